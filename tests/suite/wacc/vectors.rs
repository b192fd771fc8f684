//! Files made by the original compiler.

use std::fs;
use std::path::PathBuf;

use bcasm::{Input, Options};

use crate::support::*;

/// Without the benchmarks, which take long in a debug build.
pub fn vectors() -> Vec<PathBuf> {
    let mut all = files("tests/vectors/wacc", "waccc");
    all.retain(|path| !path.parent().unwrap().ends_with("bench"));
    all
}

#[test]
fn verify_run_and_come_back() {
    for path in vectors() {
        let expected = fs::read_to_string(path.with_extension("stderr")).unwrap_or_default();
        assert_eq!(
            check_vector(&path, &Options::new()).stderr,
            expected,
            "{}",
            path.display()
        );
    }
}

#[test]
fn disassembly_has_no_bookkeeping_and_survives_edits() {
    for path in vectors() {
        let text = ok(bcasm::disassemble(&input(&path), &Options::new()));
        for noise in [".byte", ".layout", ".string", "regs=", " #"] {
            assert!(!text.contains(noise), "{noise} in:\n{text}");
        }
        let padded = |line: &str| match line.starts_with("    ") && !line.contains("    .") {
            true => format!("    mov r99, r99\n{line}\n"),
            false => format!("{line}\n"),
        };
        let edited = build(&text.lines().map(padded).collect::<String>());
        let ran = run(
            &edited,
            &fs::read(path.with_extension("stdin")).unwrap_or_default(),
        );
        assert_eq!(
            ran.stdout,
            fs::read(path.with_extension("stdout")).unwrap(),
            "{}",
            path.display()
        );
    }
}

#[test]
fn unsigned_arithmetic_is_the_originals() {
    for name in ["sign_compare", "sign_divmod"] {
        let path = project(&format!("tests/vectors/wacc/{name}.waccc"));
        let expected = fs::read(path.with_extension("unsigned.stdout")).unwrap();
        for way in [&["--run"][..], &["--run", "--plain"]] {
            let ran =
                Scratch::new().bcasm(&[way, &["--wacc-unsigned", path.to_str().unwrap()]].concat());
            assert_eq!(ran.stdout, expected);
        }
    }
}

#[test]
fn every_truncation_has_an_offset() {
    for name in ["empty", "class_inherit", "string_escapes"] {
        let bytes = fs::read(project(&format!("tests/vectors/wacc/{name}.waccc"))).unwrap();
        for length in 0..bytes.len() {
            let errors = bcasm::verify(&Input::new("cut.waccc", &bytes[..length]), &Options::new())
                .unwrap_err();
            assert!(
                errors
                    .iter()
                    .all(|error| error.offset().is_some_and(|at| at <= length)),
                "{errors}"
            );
        }
    }
}
