//! `gen`.

use bcasm::Target;

use crate::support::*;

#[test]
fn a_seed_gives_one_program_that_runs() {
    let scratch = Scratch::new();
    for target in Target::all().take(1).map(Target::name) {
        let generate = |more: &[&str]| {
            scratch.bcasm(&[&["gen", "--target", target], more].concat()).success().text()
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
fn wrong_usage_is_refused() {
    for args in ["--seed 1", "--target wacc", "--target wacc --seed 1 --size 100001"] {
        assert_eq!(Scratch::new().shell(&format!("bcasm gen {args}")).status, 2, "{args}");
    }
}
