//! Times whole processes of bcasm and its peers, all in one run. Start it with `benches/run`.

mod measure;
mod running;
mod shapes;
mod tools;
mod workload;

use std::error::Error;
use std::fs;

use measure::{Bench, MUST_FAIL};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    let arguments: Vec<_> = std::env::args().skip(1).collect();

    // The `wat` crate and wasmi are libraries, so this program stands in as their commands.
    match &arguments[..] {
        [command, text, binary] if command == "wat" => {
            return Ok(fs::write(binary, wat::parse_file(text)?)?);
        }
        [command, text] if command == "wasmi" => return running::run_on_wasmi(text),
        _ => {}
    }

    let bench = Bench::new()?;
    let sections = [
        ("assemble", tools::assemble as fn(&Bench) -> Outcome),
        ("run", running::run),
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
