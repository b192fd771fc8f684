//! Random programs in each profile and word size.

use bcasm::{Options, RunOptions};

use crate::support::*;

#[test]
fn every_variant_verifies_ends_and_stops_alike_under_any_step_limit() {
    let scratch = Scratch::new();
    for variant in [&["wibble"][..], &["wibble", "--portable"], &["mwrt"]] {
        for (seed, bits) in [("1", "32"), ("2", "64"), ("3", "32"), ("4", "64")] {
            let choices = ["gen", "--seed", seed, "--word-size", bits, "--target"];
            let text = scratch
                .bcasm(&[&choices, variant].concat())
                .success()
                .text();
            scratch
                .write("a.s", &text)
                .bcasm(&[&["verify", "a.s"], &variant[1..]].concat())
                .success();
            let program = build(&text);
            let whole = run(&program, b"").success();
            assert!(!whole.stdout.is_empty());
            let collected = ok(link(&[&text], &Options::new().gc(true)));
            assert!(collected.bytes().len() < program.bytes().len());
            assert_eq!(run(&collected, b""), whole);
            for steps in (0..400).step_by(37) {
                let [fast, plain] = [false, true].map(|plain| {
                    let mut options = RunOptions::default();
                    (options.plain, options.limits.steps) = (plain, Some(steps));
                    run_with(&program, b"", &options)
                });
                assert_eq!(fast, plain);
            }
        }
    }
}
