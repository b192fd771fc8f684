//! What the fuzz targets check.

#[path = "refusal.rs"]
mod refusal;

use bcasm::{
    Diagnostic, Diagnostics, Input, Options, Program, RunOptions, Severity, Target, WordSize,
};

use self::refusal::{check_errors, check_source_errors};

/// Runs both ways under small limits, which must agree. E# has one way only.
fn run(program: &Program) {
    let run_with = |plain: bool| {
        let mut options = RunOptions::default();
        options.plain = plain;
        options.limits.steps = Some(5_000);
        options.limits.memory = Some(8 << 20);
        options.limits.depth = Some(200);
        let mut output = Vec::new();
        let ran = program.run(
            &mut &b"12 x\n"[..],
            &mut output,
            &mut std::io::sink(),
            &options,
        );
        (ran.map_err(|errors| errors.to_string()), output)
    };

    let fast = run_with(false);
    if program.target().name() == "esharp" {
        return;
    }
    let plain = run_with(true);

    // APLang programs can print the time.
    let reads_the_clock = || program.bytes().windows(7).any(|name| name == b"timeNow");
    assert!(fast == plain || reads_the_clock());
}

/// A binary is refused with an offset or comes back exactly; if it verifies, it runs and links.
pub fn binary(target: &str, bytes: &[u8]) {
    if bytes.starts_with(b"\x7fBC") {
        // One of our own files, whatever its name says.
        return;
    }
    let target = Target::from_name(target).unwrap();
    let size = if bytes.len().is_multiple_of(2) {
        WordSize::Bits64
    } else {
        WordSize::Bits32
    };
    let options = Options::new().target(target).word_size(size);
    let input = Input::new(format!("fuzz.{}", target.extension()), bytes);

    match bcasm::disassemble(&input, &options) {
        Ok(text) => {
            let again = bcasm::link(
                &[Input::new("fuzz.s", text)],
                &options.clone().verify(false),
            );
            assert!(again.unwrap().bytes() == bytes);
        }
        Err(errors) => {
            for error in &errors {
                assert!(
                    error.offset().is_some() || error.code() == "target",
                    "{error}"
                );
                assert_ne!(error.code(), "inexact", "{error}");
            }
            return;
        }
    }

    if let Ok(program) = bcasm::link(std::slice::from_ref(&input), &options) {
        run(&program);
    }
    if let Ok(program) = bcasm::link(&[input], &options.gc(true)) {
        run(&program);
    }
}

/// A source gets errors at its own lines, or makes a binary that passes [`binary`].
pub fn source(text: &[u8]) {
    if text.starts_with(b"\x7fBC") {
        // One of our own files, whose errors have no line.
        return;
    }
    match bcasm::link(&[Input::new("fuzz.s", text)], &Options::new().verify(false)) {
        Ok(program) => binary(program.target().name(), program.bytes()),
        Err(errors) => check_source_errors(&errors, "fuzz.s", text),
    }
}

/// An object or archive, with its length and checksum mended so that its content is read.
pub fn objects(file: &[u8]) {
    let Some((frame, payload)) = file.split_at_checked(20) else {
        return;
    };
    let length = payload.len() as u64;
    let checksum = crc32fast::hash(payload);
    let mended = [
        &frame[..8],
        &length.to_le_bytes(),
        &checksum.to_le_bytes(),
        payload,
    ]
    .concat();

    let inputs = [Input::new("fuzz.bco", mended), Input::new("empty.s", "")];
    if let Err(errors) = bcasm::disassemble(&inputs[0], &Options::new()) {
        check_errors(&errors);
    }
    for (count, gc) in [(1, false), (2, true)] {
        match bcasm::link(&inputs[..count], &Options::new().gc(gc)) {
            Ok(program) => run(&program),
            Err(errors) => check_errors(&errors),
        }
    }
}
