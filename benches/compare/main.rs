//! Times whole processes of bcasm and its peers, all in one run. Start it with `benches/run`.

mod measure;
mod shapes;
mod tools;
mod workload;

use std::error::Error;
use std::fs;

use measure::{Bench, MUST_FAIL};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [command, text, binary] = &arguments[..]
        && command == "wat"
    {
        // The `wat` crate is a library, so this program stands in as its command.
        return Ok(fs::write(binary, wat::parse_file(text)?)?);
    }

    let bench = Bench::new()?;
    let sections = [
        ("assemble", tools::assemble as fn(&Bench) -> Outcome),
        ("run", run),
        ("link", tools::link),
        ("scale", scale),
    ];
    for (name, section) in sections {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            section(&bench)?;
            println!();
        }
    }
    Ok(())
}

/// Prints the head of a Markdown table.
fn table(heads: &[&str]) {
    println!("| {} |", heads.join(" | "));
    println!("|{}", "---|".repeat(heads.len()));
}

/// The Lua program, with its arguments, that one of ours is timed against.
enum Lua {
    /// It does the same work, and must print the same.
    Twin(&'static str),
    /// It does other work, and only gives the machine's speed.
    Yardstick(&'static str),
}

/// A program for one of our VMs.
struct VmBenchmark {
    name: &'static str,
    /// The path from the project's folder.
    program: &'static str,
    lua: Lua,
}

const VM_BENCHMARKS: &[VmBenchmark] = &[
    VmBenchmark {
        name: "WACC `fib`",
        program: "tests/vectors/wacc/bench/fib.waccc",
        lua: Lua::Twin("fib.lua 31"),
    },
    VmBenchmark {
        name: "WACC `sieve`",
        program: "tests/vectors/wacc/bench/sieve.waccc",
        lua: Lua::Twin("sieve.lua"),
    },
    VmBenchmark {
        name: "WACC `matmul`",
        program: "tests/vectors/wacc/bench/matmul.waccc",
        lua: Lua::Twin("matmul.lua"),
    },
    VmBenchmark {
        name: "WACC `objects`",
        program: "tests/vectors/wacc/bench/objects.waccc",
        lua: Lua::Yardstick("fib.lua 31"),
    },
    VmBenchmark {
        name: "micro-wibble `fib`",
        program: "tests/vectors/wibble/bench/fib.mw",
        lua: Lua::Twin("fib.lua 32"),
    },
    VmBenchmark {
        name: "micro-wibble `alloc`",
        program: "tests/vectors/wibble/bench/alloc.mw",
        lua: Lua::Yardstick("fib.lua 32"),
    },
    VmBenchmark {
        name: "APLang `fib`",
        program: "benches/programs/fib.aplang.s",
        lua: Lua::Twin("fib.lua 32"),
    },
    VmBenchmark {
        name: "Wickit `fib`",
        program: "benches/programs/fib.wickit.s",
        lua: Lua::Twin("fib.lua 32"),
    },
    VmBenchmark {
        name: "`hello.s`, from source",
        program: "examples/hello.s",
        lua: Lua::Twin("hello.lua"),
    },
];

fn run(bench: &Bench) -> Outcome {
    table(&["Running", "bcasm", "Lua 5.4", "Lua's program", "Speed"]);
    for VmBenchmark { name, program, lua } in VM_BENCHMARKS {
        let (Lua::Twin(script) | Lua::Yardstick(script)) = lua;
        let ours = format!("bcasm --run @{program}");
        let theirs = format!("lua5.4 @benches/programs/{script}");
        if matches!(lua, Lua::Twin(_)) && bench.output(&ours)? != bench.output(&theirs)? {
            return Err(format!("{name} and {script} print different results").into());
        }

        let costs = bench.measure(&[&ours, &theirs])?;
        let our_ms = costs[0].seconds * 1e3;
        let lua_ms = costs[1].seconds * 1e3;
        let speed = lua_ms / our_ms;
        println!("| {name} | {our_ms:.1} ms | {lua_ms:.1} ms | `{script}` | {speed:.2}x |");
    }
    Ok(())
}

fn scale(bench: &Bench) -> Outcome {
    table(&["Ten times as many", "Target", "From", "Time", "Memory"]);
    for shape in shapes::all() {
        let shapes::Shape {
            name,
            target,
            count,
            source,
        } = shape;
        bench.write("small.s", source(count))?;
        bench.write("large.s", source(10 * count))?;

        let mark = if name == shapes::ERRORS {
            MUST_FAIL
        } else {
            ""
        };
        let command = |file| format!("{mark}bcasm --target {target} {file}");
        let costs = bench.measure(&[&command("small.s"), &command("large.s")])?;

        let time = costs[1].seconds / costs[0].seconds;
        let memory = costs[1].mebibytes / costs[0].mebibytes;
        println!("| {name} | `{target}` | {count} | {time:.1}x | {memory:.1}x |");
    }
    Ok(())
}
