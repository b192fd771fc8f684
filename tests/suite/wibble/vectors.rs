//! Files that bcasm did not make.

use std::fs;
use std::path::PathBuf;

use bcasm::{Input, Options, WordSize};

use crate::support::*;

/// Those that verify and are quick in a debug build, each with the options it needs.
fn vectors() -> Vec<(PathBuf, Options)> {
    let mut all = files("tests/vectors/wibble", "mw");
    all.extend(files("tests/vectors/wibble", "mwrt"));
    let left_out = ["reject_jump.mw", "gc_roots.mw", "fib.mw", "alloc.mw"];
    all.retain(|path| !left_out.iter().any(|name| path.ends_with(name)));
    let options = |path: &PathBuf| match path.ends_with("wrap.mw") {
        true => Options::new().word_size(WordSize::Bits32),
        false => Options::new(),
    };
    all.into_iter()
        .map(|path| (path.clone(), options(&path)))
        .collect()
}

#[test]
fn verify_run_and_come_back() {
    for (path, options) in vectors() {
        check_vector(&path, &options);
    }
}

#[test]
fn the_collector_keeps_every_kind_of_root() {
    let path = project("tests/vectors/wibble/gc_roots.mw");
    let program = ok(bcasm::link(&[input(&path)], &Options::new()));
    let ran = run_with(&program, b"", &Default::default()).success();
    assert_eq!(ran.stdout, fs::read(path.with_extension("stdout")).unwrap());
}

#[test]
fn a_jump_into_an_instruction_is_refused_but_comes_back() {
    let path = project("tests/vectors/wibble/reject_jump.mw");
    let ran = Scratch::new().bcasm(&["--run", path.to_str().unwrap()]);
    assert_eq!((ran.status, ran.text()), (65, String::new()));
    assert_contains(
        &ran.stderr,
        &["position 1, where no instruction starts", "byte offset 15"],
    );
    let text = round_trip(
        "a.mw",
        &fs::read(path).unwrap(),
        &Options::new().verify(false),
    );
    assert_contains(&text, &["jump #1"]);
}

#[test]
fn disassembly_survives_inserted_instructions() {
    for (path, options) in vectors() {
        let text = ok(bcasm::disassemble(&input(&path), &options));
        assert!(!text.contains("bytes=") && !text.contains('#'), "{text}");
        // Enough to widen jumps, and to move every later item of a flat pool.
        let padded = |line: &str| match line.starts_with(".func") {
            true => format!("{line}\n{}", "nop\n".repeat(70)),
            false => format!("{line}\n"),
        };
        let ran = run(&build(&text.lines().map(padded).collect::<String>()), b"");
        let expected = fs::read(path.with_extension("stdout")).unwrap();
        assert_eq!(ran.stdout, expected, "{}", path.display());
    }
}

#[test]
fn every_truncation_is_refused_with_an_offset() {
    let bytes = fs::read(project("tests/vectors/wibble/bench/fib.mw")).unwrap();
    for length in 1..bytes.len() {
        let cut = Input::new("cut.mw", &bytes[..length]);
        let errors = bcasm::verify(&cut, &Options::new()).unwrap_err();
        assert!(
            errors
                .iter()
                .all(|error| error.offset().is_some_and(|at| at <= length)),
            "{errors}"
        );
    }
}

#[test]
fn portable_accepts_what_the_older_mwrt_ran() {
    let scratch = Scratch::new();
    scratch.copy("tests/vectors/wibble", ".");
    let names = [
        "arith.mw",
        "calls.mw",
        "control.mw",
        "objects.mw",
        "gc_roots.mw",
        "link/linked.mw",
    ];
    scratch
        .bcasm(&[&["verify", "--portable"][..], &names].concat())
        .success();
    assert_eq!(
        scratch
            .bcasm(&["verify", "--portable", "spec_only.mw"])
            .status,
        1
    );
}

#[test]
fn dump_spells_out_varints() {
    let scratch = Scratch::new();
    scratch.write("a.mw", super::file("8000 07 0001 10d804 1b02"));
    let text = scratch.bcasm(&["dump", "a.mw"]).success().text();
    assert_contains(
        &text,
        &[
            "0 + 0*2^7 = 0, padded",
            "ld 300 (varint 88 + 4*2^7 = 600, zigzag for 300)",
        ],
    );
}
