//! Under any step limit, the fast VM stops at the same instruction as the plain one.
//! `run_for_steps` runs both and compares them.

use std::fs;

use bcasm::Options;

use crate::support::*;

/// The status of a trap in every format but WACC.
const TRAPPED: i32 = 70;

#[test]
fn wacc_vectors_stop_alike() {
    for vector in Vector::runnable("waccc") {
        let program = vector.program();
        for steps in 0..60 {
            run_for_steps(&program, steps);
        }
    }
}

#[test]
fn a_wickit_example_stops_alike() {
    let program = build(&fs::read_to_string(project("examples/wickit/vectors.s")).unwrap());
    let mut steps = 0;
    while run_for_steps(&program, steps).status == TRAPPED {
        steps += 1;
    }
    assert!(steps > 100, "the example ends after {steps} steps");
}

const APLANG_FIBONACCI: &str = ".target aplang
    .method fib(n: i32) -> i32
        load n
        const 2
        lt i32
        ifeq more
        load n
        return
    more:
        load n
        const 1
        sub i32
        call fib
        const 2
        sub i32, n, stack
        call fib
        add i32
        return
    .end
    .class A
        .init x: i32
            const 3
            call fib
        .end
        .field y: i32 = 1
    .end
    .method main()
        new A
        dup
        const A.y, 5
        get A.x
        call print(i32)
    .end";

#[test]
fn aplang_stops_alike_and_counts_exactly() {
    // Two calls that recurse take 13 steps, three that do not take 6, and 7 are outside `fib`.
    const STEPS: u64 = 2 * 13 + 3 * 6 + 7;

    let program = build(APLANG_FIBONACCI);
    for steps in 0..STEPS {
        let ran = run_for_steps(&program, steps);
        assert_eq!(ran.status, TRAPPED, "after {steps} steps");
        assert_eq!(ran.text(), "", "after {steps} steps");
    }
    assert_eq!(run_for_steps(&program, STEPS).text(), "2");
}

#[test]
fn random_wibble_programs_verify_survive_gc_and_stop_alike() {
    let scratch = Scratch::new();
    for (target, flag) in [("wibble", ""), ("wibble", "--portable"), ("mwrt", "")] {
        for (seed, bits) in [(1, 32), (2, 64), (3, 32), (4, 64)] {
            let choices = format!("--target {target} --seed {seed} --word-size {bits} {flag}");
            let text = scratch
                .shell(&format!("bcasm gen {choices}"))
                .success()
                .text();
            scratch.write("a.s", &text);
            scratch.shell(&format!("bcasm verify a.s {flag}")).success();

            let program = build(&text);
            let whole = run(&program, b"").success();
            assert!(!whole.stdout.is_empty(), "{choices}");

            let collected = ok(link(&[&text], &Options::new().gc(true)));
            assert!(collected.bytes().len() < program.bytes().len(), "{choices}");
            assert_eq!(run(&collected, b""), whole, "{choices}");

            for steps in (0..400).step_by(37) {
                run_for_steps(&program, steps);
            }
        }
    }
}
