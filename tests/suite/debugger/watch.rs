//! `--trace` and `--profile`.

use super::*;

/// The run, with single spaces between the columns of its standard error.
fn watch(source: &str, flags: &[&str]) -> Ran {
    let mut ran = Scratch::new()
        .write("a.s", source)
        .bcasm(&[&["--run", "a.s"], flags].concat());
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    ran.stderr = ran.stderr.lines().map(squeezed).collect();
    ran
}

#[test]
fn a_trace_has_a_line_for_each_instruction_with_what_it_changed() {
    let ran = watch(
        &FACTORIAL.replace("const r0, 3", "const r0, 1"),
        &["--trace"],
    );
    let expected = "\
main+0 a.s:16 const r0, 1 ; r0 = 1
main+7 a.s:17 call r1, fact, r0
fact+0 a.s:4 ldarg r0, n ; r0 = 1
fact+5 a.s:5 jnz r0, more
fact+22 a.s:9 const r1, 1 ; r1 = 1
fact+29 a.s:10 sub r1, r0, r1 ; r1 = 0
fact+36 a.s:11 call r1, fact, r1
fact+0 a.s:4 ldarg r0, n
fact+5 a.s:5 jnz r0, more
fact+12 a.s:6 const r0, 1 ; r0 = 1
fact+19 a.s:7 ret r0 ; r1 = 1
fact+46 a.s:12 mul r0, r0, r1
fact+53 a.s:13 ret r0 ; r1 = 1
main+17 a.s:18 newpair r2, r0, r1 ; r2 = 1
main+24 a.s:19 print_int r1
main+27 a.s:20 exit r1
";
    assert_eq!(
        (ran.status, ran.text().as_str(), ran.stderr.as_str()),
        (1, "1", expected)
    );
}

#[test]
fn a_trace_shows_changes_to_the_heap() {
    let source = ".target wacc\n.func main\n newpair r0, r1, r1\n const r1, 9\n setsnd r0, r1\n \
                  free r0\n ret r0\n.end";
    let trace = watch(source, &["--trace"]).stderr;
    assert_contains(
        &trace,
        &[
            "setsnd r0, r1 ; @1 = pair (0, 9)\n",
            "free r0 ; @1 = freed\n",
        ],
    );
}

#[test]
fn a_profile_counts_by_function() {
    // Three calls of 7 instructions, and the last of 4.
    let expected = "instructions share function\n25 83.3% fact\n5 16.7% main\n30 in all\n";
    let ran = watch(FACTORIAL, &["--profile"]);
    assert_eq!(
        (ran.status, ran.text().as_str(), ran.stderr.as_str()),
        (6, "6", expected)
    );
}

#[test]
fn a_trap_comes_after_the_trace_and_before_the_profile() {
    let ran = watch(TRAPS, &["--trace", "--profile"]);
    assert_contains(
        &ran.stderr,
        &["ratio+7 a.s:4 div r0, r0, r1\ndivide by zero\n"],
    );
    assert!(
        ran.stderr
            .ends_with("2 66.7% ratio\n1 33.3% main\n3 in all\n"),
        "{}",
        ran.stderr
    );
    assert_eq!(ran.status, 255);
}

#[test]
fn a_step_limit_ends_the_trace_at_the_last_instruction_that_ran() {
    let ran = watch(FACTORIAL, &["--trace", "--max-steps", "1"]);
    assert!(
        ran.stderr
            .starts_with("main+0 a.s:16 const r0, 3 ; r0 = 3\nstep limit"),
        "{ran:?}"
    );
}

#[test]
fn a_trace_that_nobody_reads_ends_the_run() {
    let scratch = Scratch::new();
    scratch.write("a.s", ".target wacc\n.func main\nagain: jmp again\n.end");
    let ran = scratch.shell("bcasm --run --trace a.s 2>&1 | head -n 2");
    assert_eq!(ran.text().matches("jmp again").count(), 2);
}

#[test]
fn both_need_a_run() {
    for flag in ["--trace", "--profile"] {
        let ran = Scratch::new().write("a.s", FACTORIAL).bcasm(&["a.s", flag]);
        assert_eq!(ran.status, 2);
        assert_contains(&ran.stderr, &["--run"]);
    }
}
