//! `test` on our own VM, with many programs or much output.

use crate::support::*;

/// Returns a program that prints `text` and exits with 0.
fn printing(text: &str) -> String {
    wacc_main(&format!(
        "ldstr r1, {text:?}
         print_string r1"
    ))
}

#[test]
fn the_examples_pass_and_come_back() {
    let scratch = Scratch::new();
    scratch.copy("examples", "examples");
    let programs = files("examples", "s")
        .iter()
        .filter(|source| source.with_extension("stdout").exists())
        .count();

    for command in ["test", "roundtrip"] {
        let ran = scratch.bcasm(&[command, "examples"]).success();
        assert_eq!(ran.text(), format!("{programs} passed, 0 failed\n"));
    }
}

#[test]
fn results_come_in_order_whatever_the_threads() {
    // Only the programs with even numbers pass.
    let scratch = Scratch::new();
    for number in 10..40 {
        let even = number / 2 * 2;
        scratch.write(&format!("{number}.s"), printing(&number.to_string()));
        scratch.write(&format!("{number}.stdout"), even.to_string());
    }

    let serial = scratch.bcasm(&["test", "-j1", "."]);
    assert!(serial.text().ends_with("15 passed, 15 failed\n"));
    assert_eq!(scratch.bcasm(&["test", "-j8", "."]), serial);
}

#[test]
fn a_difference_in_long_output_is_shown_briefly() {
    let common = "same\n".repeat(2000) + &"x".repeat(5000);
    let scratch = Scratch::new();
    scratch.write("a.s", printing(&format!("{common}new\n")));
    scratch.write("a.stdout", format!("{common}old\n{}", "more\n".repeat(99)));

    let report = scratch.bcasm(&["test", "a.s"]).text();
    assert_contains(&report, &["@@ line 1999", "xxold\n", "xxnew\n"]);
    assert!(report.len() < 1000, "{report}");
}

#[test]
fn endless_output_is_stopped_and_not_blessed() {
    let line = "x".repeat(60_000);
    let source = format!(
        ".target wacc
        .func main
            ldstr r0, \"{line}\"
        again:
            print_string r0
            jmp again
        .end"
    );
    let scratch = Scratch::new();
    scratch.write("flood.s", source);

    let ran = scratch.bcasm(&["test", "--bless", "flood.s"]);
    assert_contains(&ran.text(), &["more than 64 MiB", "0 passed, 1 failed"]);
    assert!(!scratch.path("flood.stdout").exists());
}
