//! Timing the VMs on the suite in `benches/programs/`, beside Lua and wasmi.

use std::path::Path;

use crate::measure::Bench;
use crate::{Outcome, table};

const SUITE: &str = "benches/programs";

/// A VM that is compared with Lua.
struct Vm {
    name: &'static str,
    command: &'static str,
    /// What follows a program's name in that of its file.
    extension: &'static str,
}

impl Vm {
    const fn ours(name: &'static str, extension: &'static str) -> Self {
        Vm {
            name,
            command: "bcasm --run",
            extension,
        }
    }

    /// The command that runs a program, if this VM has a version of it.
    fn command_for(&self, program: &str) -> Option<String> {
        let path = format!("{SUITE}/{program}.{}", self.extension);
        let exists = Path::new(&path).exists();
        exists.then(|| format!("{} @{path}", self.command))
    }
}

/// wasmi comes first, since the others are compared with it too.
const VMS: [Vm; 5] = [
    Vm {
        name: "wasmi",
        command: "compare wasmi",
        extension: "wat",
    },
    Vm::ours("WACC", "wacc.s"),
    Vm::ours("micro-wibble", "wibble.s"),
    Vm::ours("APLang", "aplang.s"),
    Vm::ours("Wickit", "wickit.s"),
];

const PROGRAMS: [&str; 11] = [
    "collatz", "primes", "fib", "tak", "sieve", "matmul", "sort", "shapes", "strings", "trees",
    "lists",
];

/// Lua's time divided by that of each VM, for one program.
type Speeds = [Option<f64>; VMS.len()];

pub fn run(bench: &Bench) -> Outcome {
    let mut heads = vec!["Speed against Lua", "Lua 5.4"];
    heads.extend(VMS.iter().map(|vm| vm.name));
    table(&heads);

    let mut rows = Vec::new();
    for program in PROGRAMS {
        let (lua_seconds, speeds) = measure_program(bench, program)?;
        let lua_time = format!("{:.0} ms", lua_seconds * 1e3);
        print_row(&format!("`{program}`"), &lua_time, speeds);
        rows.push(speeds);
    }

    print_summary(&rows);
    println!();
    measure_start(bench)
}

/// Returns Lua's time in seconds, and the speed of each VM.
fn measure_program(bench: &Bench, program: &str) -> Outcome<(f64, Speeds)> {
    let lua = format!("lua5.4 @{SUITE}/{program}.lua");
    let others = VMS.map(|vm| vm.command_for(program));
    let mut commands = vec![lua.as_str()];
    commands.extend(others.iter().flatten().map(String::as_str));

    let times = time_twins(bench, &commands)?;
    let lua_seconds = times[0];
    let mut speeds = times[1..].iter().map(|seconds| lua_seconds / seconds);
    let speeds = others.map(|command| command.and_then(|_| speeds.next()));
    Ok((lua_seconds, speeds))
}

/// Returns the time of each command in seconds, having checked that they all print the same.
fn time_twins(bench: &Bench, commands: &[&str]) -> Outcome<Vec<f64>> {
    let reference = commands[0];
    let expected = bench.output(reference)?;
    for command in &commands[1..] {
        if bench.output(command)? != expected {
            return Err(format!("`{command}` and `{reference}` print different results").into());
        }
    }

    let costs = bench.measure(commands)?;
    Ok(costs.iter().map(|cost| cost.seconds).collect())
}

/// Prints the rows that sum up each VM, over the programs that it has.
fn print_summary(rows: &[Speeds]) {
    let means = std::array::from_fn(|vm| geometric_mean(rows.iter().filter_map(|row| row[vm])));
    print_row("**Geometric mean**", "", means);

    let least = std::array::from_fn(|vm| rows.iter().filter_map(|row| row[vm]).reduce(f64::min));
    print_row("**Least**", "", least);

    let against_wasmi = std::array::from_fn(|vm| {
        geometric_mean(rows.iter().filter_map(|row| Some(row[vm]? / row[0]?)))
    });
    print_row("Geometric mean against wasmi", "", against_wasmi);
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.map(f64::ln).collect();
    if logarithms.is_empty() {
        return None;
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    Some(mean.exp())
}

fn print_row(title: &str, lua_time: &str, speeds: Speeds) {
    let cells = speeds.map(|speed| speed.map_or(String::new(), |speed| format!("{speed:.2}x")));
    println!("| {title} | {lua_time} | {} |", cells.join(" | "));
}

/// Times a program that does almost nothing.
fn measure_start(bench: &Bench) -> Outcome {
    let lua = format!("lua5.4 @{SUITE}/hello.lua");
    let times = time_twins(bench, &[&lua, "bcasm --run @examples/hello.s"])?;

    let lua_ms = times[0] * 1e3;
    let our_ms = times[1] * 1e3;
    table(&["Starting", "Lua 5.4", "bcasm"]);
    println!("| `hello`, from source | {lua_ms:.1} ms | {our_ms:.1} ms |");
    Ok(())
}

/// Runs the `main` of a WebAssembly text on wasmi, with a host function that prints a number.
pub fn run_on_wasmi(path: &str) -> Outcome {
    let engine = wasmi::Engine::default();
    let module = wasmi::Module::new(&engine, wat::parse_file(path)?)?;
    let mut store = wasmi::Store::new(&engine, ());

    let mut linker = wasmi::Linker::new(&engine);
    linker.func_wrap("host", "print", |number: i32| println!("{number}"))?;
    let instance = linker.instantiate_and_start(&mut store, &module)?;

    let main = instance.get_typed_func::<(), ()>(&store, "main")?;
    Ok(main.call(&mut store, ())?)
}
