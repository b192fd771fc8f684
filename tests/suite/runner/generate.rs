//! `gen`.

use bcasm::Target;

use crate::support::*;

#[test]
fn a_seed_gives_one_program_that_runs() {
    let scratch = Scratch::new();
    for target in Target::all().map(Target::name) {
        let generate = |more: &[&str]| {
            scratch
                .bcasm(&[&["gen", "--target", target], more].concat())
                .success()
                .text()
        };
        let text = generate(&["--seed", "1"]);
        assert!(text.starts_with(&format!(".target {target}\n\n")));
        assert_eq!(generate(&["--seed", "1", "--size", "60", "-o", "a.s"]), "");
        assert_eq!(scratch.read("a.s"), text.as_bytes());
        assert_ne!(generate(&["--seed", "2"]), text, "{target}");
        assert!(generate(&["--seed", "1", "--size", "600"]).len() > text.len());
        assert!(!run(&build(&text), b"").stdout.is_empty());
    }
}

#[test]
fn the_word_size_is_stated_and_portable_programs_are_portable() {
    let scratch = Scratch::new();
    let ran = scratch
        .shell("bcasm gen --target wibble --seed 1 --word-size 32")
        .success();
    assert!(ran.text().starts_with(".target wibble word_size=32\n"));
    let script = "bcasm gen --target wibble --seed 1 --portable | bcasm verify --portable -";
    scratch.shell(script).success();
    assert_eq!(
        scratch.shell(&script.replacen("--portable", "", 1)).status,
        1
    );
}

#[test]
fn wrong_usage_is_refused() {
    for args in [
        "--seed 1",
        "--target wacc",
        "--target wacc --seed 1 --size 10001",
    ] {
        assert_eq!(
            Scratch::new().shell(&format!("bcasm gen {args}")).status,
            2,
            "{args}"
        );
    }
}
