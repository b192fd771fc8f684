//! A program that is cut into sources, objects and archives behaves as the whole program does.
//!
//! `BCASM_CASES=N` tries N programs for each target, and a failure shows its seed and its files.

mod files;
mod program;
mod syntax;

use std::fmt::Write;

use bcasm::{Diagnostics, Input, Options, RunOptions};
use fastrand::Rng;

use self::files::{File, Given, cut};
use self::program::Program;
use self::syntax::Syntax;

#[test]
fn wacc() {
    check_many(&syntax::WACC);
}

#[test]
fn wibble() {
    check_many(&syntax::WIBBLE);
}

#[test]
fn mwrt() {
    check_many(&syntax::MWRT);
}

#[test]
fn aplang() {
    check_many(&syntax::APLANG);
}

#[test]
fn esharp() {
    check_many(&syntax::ESHARP);
}

#[test]
fn wickit() {
    check_many(&syntax::WICKIT);
}

fn check_many(syntax: &Syntax) {
    let count = match std::env::var("BCASM_CASES") {
        Ok(count) => count.parse().expect("BCASM_CASES is a number"),
        Err(_) => 50,
    };

    let mut failures = (0..count).filter_map(|seed| check(syntax, seed).err());
    if let Some(first) = failures.next() {
        let failed = 1 + failures.count();
        panic!("{failed} of {count} programs fail, and the first is {first}");
    }
}

fn check(syntax: &Syntax, seed: u64) -> Result<(), String> {
    let mut rng = Rng::with_seed(seed);
    let program = Program::generate(syntax, &mut rng);
    let expected = format!("{}\n", program.value());

    let whole = files::whole(&program, syntax);
    let output = link_and_run(&[Input::new("whole.s", whole.as_str())], false);
    assert_eq!(output.as_ref(), Ok(&expected), "seed {seed}:\n{whole}");

    let command_line = cut(&program, syntax, &mut rng);
    let report = |what: String| format!("seed {seed}: {what}\n{}", describe(&command_line));
    let inputs: Result<Vec<_>, _> = command_line.iter().map(make_input).collect();
    let inputs = inputs.map_err(|errors| report(errors.to_string()))?;

    for gc in [false, true] {
        match link_and_run(&inputs, gc) {
            Ok(output) if output == expected => {}
            Ok(output) => return Err(report(format!("gc {gc}: {output:?}, not {expected:?}"))),
            Err(errors) => return Err(report(format!("gc {gc}: {errors}"))),
        }
    }
    Ok(())
}

fn make_input(given: &Given) -> Result<Input, Diagnostics> {
    let options = Options::new();
    let source = |file: &File| Input::new(file.name.as_str(), file.text.as_str());

    Ok(match given {
        Given::Source(file) => source(file),
        Given::Object(file) => {
            let object = bcasm::assemble(&source(file), &options)?;
            Input::new(format!("{}.bco", file.name), object.bytes())
        }
        Given::Archive(members) => {
            let members: Vec<_> = members.iter().map(source).collect();
            Input::new("lib.bca", bcasm::archive(&members, &options)?)
        }
    })
}

/// Returns what the linked file prints. A warning, a trap and a status other than 0 are errors.
fn link_and_run(inputs: &[Input], gc: bool) -> Result<String, String> {
    let options = Options::new().gc(gc);
    let program = bcasm::link(inputs, &options).map_err(|errors| errors.to_string())?;
    if program.warnings().iter().next().is_some() {
        return Err(program.warnings().to_string());
    }

    let mut output = Vec::new();
    let mut input = std::io::empty();
    let mut errors = std::io::sink();
    let outcome = program.run(&mut input, &mut output, &mut errors, &RunOptions::default());
    let outcome = outcome.map_err(|errors| errors.to_string())?;
    if outcome.status != 0 {
        return Err(format!("{outcome:?}"));
    }
    Ok(String::from_utf8_lossy(&output).into_owned())
}

/// Shows the inputs in order, each with its text.
fn describe(command_line: &[Given]) -> String {
    let mut text = String::new();
    for (position, given) in command_line.iter().enumerate() {
        let (how, files) = match given {
            Given::Source(file) => ("a source", std::slice::from_ref(file)),
            Given::Object(file) => ("an object", std::slice::from_ref(file)),
            Given::Archive(members) => ("an archive", &members[..]),
        };
        for File { name, text: source } in files {
            write!(text, ";--- {name}, in input {position}, {how}\n{source}").unwrap();
        }
    }
    text
}
