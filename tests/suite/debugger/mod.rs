//! `bcasm debug`, `--trace` and `--profile`.

mod commands;
mod places;
mod targets;
mod watch;

use crate::support::*;

/// Prints 3! and leaves a pair on the heap.
const FACTORIAL: &str = "\
.target wacc
.func fact
    .arg n
    ldarg r0, n
    jnz r0, more
    const r0, 1
    ret r0
more:
    const r1, 1
    sub r1, r0, r1
    call r1, fact, r1
    mul r0, r0, r1
    ret r0
.end
.func main
    const r0, 3
    call r1, fact, r0
    newpair r2, r0, r1
    print_int r1
    exit r1
.end
";

/// Divides by zero in a call.
const TRAPS: &str = "\
.target wacc
.func ratio
    const r0, 7
    div r0, r0, r1
    ret r0
.end
.func main
    call r0, ratio
    ret r0
.end
";

/// What the debugger says, errors included, without the echo of `commands`, which `;` separates.
#[track_caller]
fn session_in(scratch: &Scratch, arguments: &str, commands: &str) -> String {
    scratch.write("commands", commands.replace(';', "\n") + "\n");
    let text = scratch
        .shell(&format!("bcasm debug {arguments} < commands 2>&1"))
        .success()
        .text();
    text.split_inclusive('\n')
        .filter(|line| !line.starts_with("(bcasm) "))
        .collect()
}

#[track_caller]
fn session(source: &str, commands: &str) -> String {
    session_in(Scratch::new().write("a.s", source), "a.s", commands)
}
