//! Assembling, disassembling, formatting and linking a million instructions, beside the peers.

use std::thread;

use crate::measure::{Bench, Cost};
use crate::{Outcome, table, workload};

/// How many functions the large program has. Each has a hundred instructions.
const FUNCTIONS: usize = 10_000;

/// How many files it is cut into for linking.
const FILES: usize = 1000;

/// One row of a table that compares tools.
struct Tool {
    name: String,
    command: String,
}

fn tool(name: &str, command: &str) -> Tool {
    Tool {
        name: name.to_owned(),
        command: command.to_owned(),
    }
}

/// Returns a row of bcasm for each target. `command` is given the target's name.
fn for_each_target(command: impl Fn(&str) -> String) -> Vec<Tool> {
    let row = |(target, _)| tool(&format!("bcasm, `{target}`"), &command(target));
    workload::TARGETS.into_iter().map(row).collect()
}

/// Measures the rows of several tables in the same rounds, and returns the costs of each table.
fn measure<const N: usize>(bench: &Bench, tables: [&[Tool]; N]) -> Outcome<[Vec<Cost>; N]> {
    let tools = tables.into_iter().flatten();
    let commands: Vec<&str> = tools.map(|tool| tool.command.as_str()).collect();

    let mut costs = bench.measure(&commands)?.into_iter();
    Ok(tables.map(|tools| costs.by_ref().take(tools.len()).collect()))
}

/// Prints the cost of each tool, and a last column that `ratio` works out from the row's number.
fn print_costs(heads: [&str; 2], tools: &[Tool], costs: &[Cost], ratio: impl Fn(usize) -> f64) {
    let [title, ratio_name] = heads;
    table(&[title, "Time", "Peak memory", ratio_name]);
    for (row, (tool, cost)) in tools.iter().zip(costs).enumerate() {
        println!(
            "| {} | {:.3} s | {:.0} MiB | {:.2}x |",
            tool.name,
            cost.seconds,
            cost.mebibytes,
            ratio(row)
        );
    }
}

/// Prints the cost of each tool, and its speed against the first.
fn print_speeds(title: &str, tools: &[Tool], costs: &[Cost]) {
    let speed = |row: usize| costs[0].seconds / costs[row].seconds;
    print_costs([title, "Speed"], tools, costs, speed);
}

/// Measures the work on one large file.
pub fn assemble(bench: &Bench) -> Outcome {
    bench.write("big.wat", workload::peers::wat(FUNCTIONS))?;
    bench.write("x86.s", workload::peers::x86(FUNCTIONS))?;
    for (target, source) in workload::TARGETS {
        bench.write(&format!("{target}.s"), source(FUNCTIONS))?;
    }

    let mut assemblers = vec![
        tool("`wat` crate", "compare wat big.wat crate.wasm"),
        tool("wat2wasm", "wat2wasm big.wat -o big.wasm"),
        tool("GNU as", "as x86.s -o x86.o"),
    ];
    let peer_count = assemblers.len();
    assemblers.extend(for_each_target(|target| {
        format!("bcasm {target}.s -o {target}.bin")
    }));

    // These read what the assemblers have just written.
    let mut disassemblers = vec![tool("wasm2wat", "wasm2wat big.wasm -o out.wat")];
    disassemblers.extend(for_each_target(|target| {
        format!("bcasm dis {target}.bin -o out.s")
    }));

    // Formatting in place would leave the later rounds nothing to change.
    let formatters = for_each_target(|target| format!("bcasm fmt - <{target}.s >out.s"));

    let [assembling, disassembling, formatting] =
        measure(bench, [&assemblers, &disassemblers, &formatters])?;
    let title = "Assembling a million instructions";
    print_speeds(title, &assemblers, &assembling);
    println!();
    print_speeds("Disassembling them", &disassemblers, &disassembling);
    println!();

    let heads = ["Formatting them", "Time against assembling"];
    print_costs(heads, &formatters, &formatting, |row| {
        formatting[row].seconds / assembling[peer_count + row].seconds
    });
    Ok(())
}

/// Measures the work on many small files.
pub fn link(bench: &Bench) -> Outcome {
    bench.write("whole.s", workload::wacc::source(FUNCTIONS))?;
    for (number, text) in workload::wacc::files(FUNCTIONS, FILES).enumerate() {
        bench.write(&format!("{number}.s"), text)?;
    }
    make_wasm_objects(bench)?;

    let sources = file_names("s");
    let builds = [
        tool("one file", "bcasm whole.s -o linked.waccc"),
        tool(
            "1,000 files, linked",
            &format!("bcasm {sources} -o linked.waccc"),
        ),
        tool("1,000 files, with `-c`", &format!("bcasm -c {sources}")),
    ];

    // Like bcasm, the peer is to keep every function and write no names.
    let wasm_ld = "wasm-ld --no-entry --no-gc-sections --strip-all";
    let linkers = [
        tool(
            "wasm-ld",
            &format!("{wasm_ld} {} -o linked.wasm", file_names("o")),
        ),
        tool(
            "bcasm, `wacc`",
            &format!("bcasm {} -o linked.waccc", file_names("bco")),
        ),
    ];

    // The builds come first, since they make the objects that bcasm links.
    let [building, linking] = measure(bench, [&builds, &linkers])?;
    print_speeds("Linking 1,000 objects", &linkers, &linking);
    println!();

    let heads = ["Assembling the WACC sources", "Time against one file"];
    print_costs(heads, &builds, &building, |row| {
        building[row].seconds / building[0].seconds
    });
    Ok(())
}

/// Returns the names of all the small files that have `extension`, with spaces between.
fn file_names(extension: &str) -> String {
    let names: Vec<_> = (0..FILES).map(|n| format!("{n}.{extension}")).collect();
    names.join(" ")
}

/// Makes the peer's objects. llvm-mc takes one file at a time and is slow to start, so every core
/// runs it.
fn make_wasm_objects(bench: &Bench) -> Outcome {
    let mut commands = Vec::new();
    for (number, text) in workload::peers::llvm_files(FUNCTIONS, FILES).enumerate() {
        bench.write(&format!("{number}.asm"), text)?;
        commands.push(format!(
            "llvm-mc -triple=wasm32 -filetype=obj {number}.asm -o {number}.o"
        ));
    }

    let run_all = |commands: &[String]| -> Result<(), String> {
        for command in commands {
            bench.output(command).map_err(|error| error.to_string())?;
        }
        Ok(())
    };
    let share = FILES.div_ceil(thread::available_parallelism()?.get());
    thread::scope(|scope| {
        let shares = commands.chunks(share);
        let runs: Vec<_> = shares.map(|own| scope.spawn(|| run_all(own))).collect();
        for run in runs {
            run.join().expect("a panic aborts the process")?;
        }
        Ok(())
    })
}
