//! `gen`.

use bcasm::Target;

use crate::support::*;

#[test]
fn a_seed_gives_one_program_that_runs() {
    let scratch = Scratch::new();
    for target in Target::all().map(Target::name) {
        let generate = |options: &str| {
            let line = format!("bcasm gen --target {target} {options}");
            scratch.shell(&line).success().text()
        };

        let text = generate("--seed 1");
        assert!(text.starts_with(&format!(".target {target}\n\n")));
        assert!(!run(&build(&text), b"").stdout.is_empty(), "{target}");

        // 60 is the default size.
        assert_eq!(generate("--seed 1 --size 60 -o a.s"), "");
        assert_eq!(scratch.read("a.s"), text.as_bytes());

        assert_ne!(generate("--seed 2"), text, "{target}");
        assert!(generate("--seed 1 --size 600").len() > text.len());
    }
}
