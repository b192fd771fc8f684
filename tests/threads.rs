//! `Options::threads(false)` holds through every entry point of the library.
//!
//! This counts the threads of the whole process, so it must be the only test in its file.

use std::{io, thread};

use bcasm::{Diagnostics, Dump, Input, Options, RunOptions};

/// Returns the number of a new thread. The standard library gives them out in order.
fn next_thread_number() -> u64 {
    let id = thread::spawn(|| thread::current().id()).join().unwrap();
    let text = format!("{id:?}");
    let digits = text.trim_matches(|c: char| !c.is_ascii_digit());
    digits.parse().unwrap()
}

/// Returns how many threads `work` starts.
fn threads_started(work: impl FnOnce() -> Result<(), Diagnostics>) -> u64 {
    let before = next_thread_number();
    work().unwrap();
    next_thread_number() - before - 1
}

/// Returns a source whose text and binary are both large enough to be shared among cores. It is
/// micro-wibble, where even the decoder would use them.
fn large_source() -> Input {
    let body = "ld 1000000000\ndrop\n".repeat(600);
    let mut text = ".target wibble\n.func main\nld 0\nretn 1\n.end\n".to_owned();
    for number in 0..35 {
        text += &format!(".func f{number}\n{body}ld 0\nretn 1\n.end\n");
    }
    Input::new("large.s", text)
}

fn use_everything(options: &Options) -> Result<(), Diagnostics> {
    let sources = [large_source()];
    bcasm::included_files(&sources, options)?;
    bcasm::format_source(&sources[0], options)?;
    bcasm::archive(&sources, options)?;

    let program = bcasm::link(&sources, options)?;
    let run_options = RunOptions::default();
    program.run(
        &mut io::empty(),
        &mut io::sink(),
        &mut io::sink(),
        &run_options,
    )?;
    program.listing();

    let view = program.view();
    view.symbols();
    let function = view.functions().next().unwrap();
    function.instructions().next().unwrap().text();

    let binary = Input::new("large.mw", program.bytes());
    bcasm::verify(&binary, options)?;
    bcasm::disassemble(&binary, options)?;
    Dump::read(&binary, options);
    Ok(())
}

#[test]
fn no_job_starts_a_thread_when_that_is_forbidden() {
    // A deep line takes a thread on any machine, which shows that the count works.
    let value = format!("{}1{}", "(".repeat(50), ")".repeat(50));
    let deep = Input::new("deep.s", format!(".target wacc\n.equ A, {value}\n"));
    let assemble_deep = || bcasm::assemble(&deep, &Options::new()).map(drop);
    assert!(threads_started(assemble_deep) > 0);

    let alone = Options::new().threads(false);
    assert_eq!(threads_started(|| use_everything(&alone)), 0);
}
