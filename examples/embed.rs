//! Embeds bcasm in a program: assembles untrusted source, runs it under limits, and handles traps.
//!
//! ```sh
//! cargo run --example embed --no-default-features
//! ```

use std::io;

use bcasm::{Diagnostics, Input, Options, Program, RunOptions, TrapKind};

/// Reads a number, and divides 100 by it until nothing is left.
const SCRIPT: &str = "\
.target wacc

.func main
    read_int r0
    const r1, 100
again:
    div r1, r1, r0
    jnz r1, again
    ret r1
.end
";

fn main() {
    if let Err(errors) = run_script() {
        eprint!("{errors}");
        std::process::exit(1);
    }
}

fn run_script() -> Result<(), Diagnostics> {
    // These options have no file reader, so the script cannot include anything.
    let options = Options::new().runnable(true).threads(false);
    let program = bcasm::link(&[Input::new("script.s", SCRIPT)], &options)?;

    for input in ["3", "0", "1"] {
        println!("with {input}: {}", describe_run(&program, input)?);
    }
    Ok(())
}

/// Runs `program` on `input`, and says how that ended.
fn describe_run(program: &Program, input: &str) -> Result<String, Diagnostics> {
    let mut options = RunOptions::default();
    options.limits.steps = Some(10_000);
    options.limits.memory = Some(1 << 20);
    options.limits.depth = Some(100);

    let mut input = input.as_bytes();
    let outcome = program.run(&mut input, &mut io::stdout(), &mut io::stderr(), &options)?;
    let steps = outcome.steps.expect("steps are counted under a limit");

    let Some(trap) = outcome.trap_info else {
        return Ok(format!("done in {steps} steps"));
    };
    let innermost = trap.frames.first();
    let place = match innermost.and_then(|frame| frame.statement.as_ref()) {
        Some(statement) => statement.to_string(),
        None => "the start".to_owned(),
    };

    Ok(match trap.kind {
        TrapKind::StepLimit => format!("stopped after {steps} steps"),
        TrapKind::MemoryLimit | TrapKind::DepthLimit => format!("out of room at {place}"),
        _ => format!("{} at {place}", trap.message),
    })
}

#[test]
fn each_input_ends_in_its_own_way() -> Result<(), Diagnostics> {
    let program = bcasm::link(&[Input::new("script.s", SCRIPT)], &Options::new())?;
    assert_eq!(describe_run(&program, "3")?, "done in 13 steps");
    assert_eq!(
        describe_run(&program, "0")?,
        "divide by zero at script.s:7:5"
    );
    assert_eq!(describe_run(&program, "1")?, "stopped after 10000 steps");
    Ok(())
}
