//! Whole-process times of bcasm and its peers, all measured in one run. Start it with `benches/run`.

mod measure;
mod shapes;
mod workload;

use std::error::Error;
use std::fs;

use measure::{Bench, Cost};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// A hundred instructions each.
const FUNCTIONS: usize = 10_000;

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
        ("assemble", assemble as fn(&Bench) -> Outcome),
        ("run", run),
        ("link", link),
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

fn table(heads: &[&str]) {
    println!("| {} |\n|{}", heads.join(" | "), "---|".repeat(heads.len()));
}

fn assemble(bench: &Bench) -> Outcome {
    bench.write("big.wat", workload::peers::wat(FUNCTIONS))?;
    bench.write("x86.s", workload::peers::x86(FUNCTIONS))?;
    let mut rows = vec![
        (
            "`wat` crate".to_owned(),
            "compare wat big.wat crate.wasm".to_owned(),
        ),
        (
            "wat2wasm".to_owned(),
            "wat2wasm big.wat -o big.wasm".to_owned(),
        ),
        ("GNU as".to_owned(), "as x86.s -o x86.o".to_owned()),
    ];
    for (target, source) in workload::TARGETS {
        bench.write(&format!("{target}.s"), source(FUNCTIONS))?;
        rows.push((format!("bcasm, `{target}`"), format!("bcasm {target}.s")));
    }
    compare(bench, "Assembling a million instructions", &rows)?;
    println!();
    let rows = [
        ("wasm2wat", "wasm2wat big.wasm -o out.wat"),
        ("bcasm, `wacc`", "bcasm dis wacc.waccc -o out.s"),
    ];
    compare(
        bench,
        "Disassembling them",
        &rows.map(|(name, command)| (name.to_owned(), command.to_owned())),
    )
}

/// The first row is the yardstick.
fn compare(bench: &Bench, title: &str, rows: &[(String, String)]) -> Outcome {
    table(&[title, "Time", "Peak memory", "Speed"]);
    let costs = bench.measure(
        &rows
            .iter()
            .map(|(_, command)| command.as_str())
            .collect::<Vec<_>>(),
    )?;
    for ((name, _), cost) in rows.iter().zip(&costs) {
        println!(
            "| {name} | {:.3} s | {:.0} MiB | {:.2}x |",
            cost.seconds,
            cost.mebibytes,
            costs[0].seconds / cost.seconds
        );
    }
    Ok(())
}

fn run(bench: &Bench) -> Outcome {
    let rows = [
        (
            "WACC `fib`",
            "@tests/vectors/wacc/bench/fib.waccc",
            "fib.lua 31",
            true,
        ),
        (
            "WACC `sieve`",
            "@tests/vectors/wacc/bench/sieve.waccc",
            "sieve.lua",
            true,
        ),
        (
            "WACC `matmul`",
            "@tests/vectors/wacc/bench/matmul.waccc",
            "matmul.lua",
            true,
        ),
        (
            "WACC `objects`",
            "@tests/vectors/wacc/bench/objects.waccc",
            "fib.lua 31",
            false,
        ),
        (
            "micro-wibble `fib`",
            "@tests/vectors/wibble/bench/fib.mw",
            "fib.lua 32",
            true,
        ),
        (
            "micro-wibble `alloc`",
            "@tests/vectors/wibble/bench/alloc.mw",
            "fib.lua 32",
            false,
        ),
        (
            "APLang `fib`",
            "@benches/programs/fib.aplang.s",
            "fib.lua 32",
            true,
        ),
        (
            "Wickit `fib`",
            "@benches/programs/fib.wickit.s",
            "fib.lua 32",
            true,
        ),
        (
            "`hello.s`, from source",
            "@examples/hello.s",
            "hello.lua",
            true,
        ),
    ];
    table(&["Running", "bcasm", "Lua 5.4", "Lua's program", "Speed"]);
    for (name, ours, theirs, same_work) in rows {
        let commands = [
            format!("bcasm --run {ours}"),
            format!("lua5.4 @benches/programs/{theirs}"),
        ];
        if same_work && bench.output(&commands[0])? != bench.output(&commands[1])? {
            return Err(format!("{name} and {theirs} print different results").into());
        }
        let costs = bench.measure(&[&commands[0], &commands[1]])?;
        let (ours, lua) = (costs[0].seconds * 1e3, costs[1].seconds * 1e3);
        println!(
            "| {name} | {ours:.1} ms | {lua:.1} ms | `{theirs}` | {:.2}x |",
            lua / ours
        );
    }
    Ok(())
}

/// Writes and assembles `count` files of ten functions. Returns the lists of sources and of objects.
fn many_files(bench: &Bench, count: usize) -> Outcome<[String; 2]> {
    for (file, text) in workload::wacc::files(10 * count, count).enumerate() {
        bench.write(&format!("{count}-{file}.s"), text)?;
        bench.output(&format!("bcasm -c {count}-{file}.s"))?;
    }
    Ok(["s", "bco"].map(|extension| {
        (0..count)
            .map(|file| format!(" {count}-{file}.{extension}"))
            .collect()
    }))
}

fn link(bench: &Bench) -> Outcome {
    table(&[
        "WACC files of 1,000 instructions",
        "Assembling and linking sources",
        "Linking objects",
        "Peak memory",
    ]);
    for count in [100, 1000] {
        let [sources, objects] =
            many_files(bench, count)?.map(|files| format!("bcasm{files} -o linked.waccc"));
        let costs = bench.measure(&[&sources, &objects])?;
        let Cost { seconds, mebibytes } = costs[1];
        println!(
            "| {count} | {:.3} s | {seconds:.3} s | {mebibytes:.0} MiB |",
            costs[0].seconds
        );
    }
    Ok(())
}

fn scale(bench: &Bench) -> Outcome {
    table(&["Ten times as many", "Target", "From", "Time", "Memory"]);
    for shapes::Shape {
        name,
        target,
        count,
        source,
    } in shapes::all()
    {
        bench.write("small.s", source(count))?;
        bench.write("large.s", source(10 * count))?;
        let refused = if name == shapes::ERRORS { "!" } else { "" };
        let [small, large] =
            ["small", "large"].map(|file| format!("{refused}bcasm --target {target} {file}.s"));
        let costs = bench.measure(&[&small, &large])?;
        let (time, memory) = (
            costs[1].seconds / costs[0].seconds,
            costs[1].mebibytes / costs[0].mebibytes,
        );
        println!("| {name} | `{target}` | {count} | {time:.1}x | {memory:.1}x |");
    }
    Ok(())
}
