//! `test` on our own VM.

use super::{DIVIDES_BY_ZERO, SQUARE, printing};
use crate::support::*;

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
fn sources_and_binaries_are_compared_with_the_files_beside_them() {
    let scratch = Scratch::new();
    scratch
        .write("t/a.s", SQUARE)
        .write("t/a.stdin", "7")
        .write("t/a.stdout", "7\n49\n");
    scratch.bcasm(&["t/a.s"]).success();
    assert_eq!(
        scratch.bcasm(&["test", "t", "./t/a.s"]).success().text(),
        "2 passed, 0 failed\n"
    );

    scratch
        .write("t/a.stdout", "7\n48\n")
        .write("t/a.exit", "3\r\n");
    let ran = scratch.bcasm(&["test", "t/a.s"]);
    let report = "FAIL t/a.s
    the exit status is 0, not 3
    standard output differs (- expected, + this run)
    @@ line 1
     7
    -48
    +49
0 passed, 1 failed
";
    assert_eq!((ran.status, ran.text().as_str()), (1, report));
}

#[test]
fn a_trap_report_is_compared_only_if_there_is_a_file_for_it() {
    let scratch = Scratch::new();
    scratch.write("a.s", DIVIDES_BY_ZERO).write("a.stdout", "");
    let unexpected = scratch.bcasm(&["test", "a.s"]).text();
    assert_contains(
        &unexpected,
        &["status is 255, not 0", "divide by zero", "main at a.s:4:5"],
    );
    scratch
        .write("a.exit", "255")
        .bcasm(&["test", "a.s"])
        .success();
    let ran = scratch.write("a.stderr", "other\n").bcasm(&["test", "a.s"]);
    assert_contains(
        &ran.text(),
        &["standard error differs", "-other", "+divide by zero"],
    );
}

#[test]
fn a_run_that_checks_nothing_fails() {
    let scratch = Scratch::new();
    scratch
        .write("t/a.s", printing("\"a\""))
        .write("empty/notes.txt", "");
    for (path, words) in [
        ("t", "nothing was tested"),
        ("empty", "found no"),
        ("no.s", "cannot"),
    ] {
        let ran = scratch.bcasm(&["test", path]);
        assert_eq!(ran.status, 1);
        assert_contains(&ran.stderr, &[words]);
    }
    assert_contains(
        &scratch.bcasm(&["test", "t/a.s"]).text(),
        &["--bless", "0 passed, 1 failed"],
    );

    scratch
        .write("t/b.s", printing("\"b\""))
        .write("t/b.stdout", "b");
    let text = scratch.bcasm(&["test", "t"]).success().text();
    assert_contains(&text, &["SKIP t/a.s", "1 skipped\n1 passed, 0 failed\n"]);
    // With only an `.exit` file, any output is unexpected.
    assert_contains(
        &scratch.write("t/a.exit", "0").bcasm(&["test", "t"]).text(),
        &["+a"],
    );
    let ran = scratch.write("t/a.exit", "zero").bcasm(&["test", "t"]);
    assert_contains(&ran.stderr, &["a.exit", "one number"]);
}

#[test]
fn blessing_records_what_happens() {
    let scratch = Scratch::new();
    scratch
        .write("t/trap.s", DIVIDES_BY_ZERO)
        .write("t/hi.s", printing("\"hi\""));
    scratch.write("t/bad.s", ".target wacc\nnonsense\n");
    let ran = scratch.bcasm(&["test", "--bless", "t"]);
    assert_contains(
        &ran.text(),
        &["FAIL t/bad.s", "2 blessed\n2 passed, 1 failed\n"],
    );
    assert_eq!(scratch.read("t/hi.stdout"), b"hi");
    assert_eq!(scratch.read("t/trap.exit"), b"255\n");
    assert!(
        scratch
            .read("t/trap.stderr")
            .starts_with(b"divide by zero\n")
    );
    assert!(!scratch.path("t/hi.exit").exists() && !scratch.path("t/bad.stdout").exists());
    let again = scratch
        .bcasm(&["test", "--bless", "t/hi.s", "t/trap.s"])
        .success();
    assert_eq!(again.text(), "2 passed, 0 failed\n");
}

#[test]
fn a_stale_binary_does_not_overrule_its_source() {
    let scratch = Scratch::new();
    scratch
        .write("a.s", printing("\"old\""))
        .bcasm(&["a.s"])
        .success();
    let ran = scratch
        .write("a.s", printing("\"new\""))
        .bcasm(&["test", "--bless", "a.waccc", "a.s"]);
    assert_contains(&ran.text(), &["BLESS a.s", "FAIL a.waccc"]);
    assert_eq!(scratch.read("a.stdout"), b"new");
}

#[test]
fn results_come_in_order_whatever_the_threads() {
    let scratch = Scratch::new();
    for n in 10..40 {
        scratch.write(&format!("{n}.s"), printing(&format!("\"{n}\"")));
        scratch.write(&format!("{n}.stdout"), (n / 2 * 2).to_string());
    }
    let serial = scratch.bcasm(&["test", "-j1", "."]);
    assert!(serial.text().ends_with("15 passed, 15 failed\n"));
    assert_eq!(scratch.bcasm(&["test", "-j8", "."]), serial);
}

#[test]
fn reports_are_escaped() {
    let scratch = Scratch::new();
    scratch
        .write("a&b.s", printing(r#""\x1b[2J<\xff>\xef\xbf\xbf""#))
        .write("a&b.stdout", "x \n");
    scratch
        .write("broken.s", ".target wacc\n\"\x07")
        .write("skipped.s", printing("\"\""));
    let text = scratch.bcasm(&["test", ".", "--junit", "out.xml"]).text();
    assert_contains(&text, &["-x \\n\n", "+\\u{1b}[2J<\\xff>", "(no line feed)"]);
    let xml = String::from_utf8(scratch.read("out.xml")).unwrap();
    assert_contains(
        &xml,
        &["tests=\"3\" failures=\"1\" errors=\"1\"", "skipped=\"1\""],
    );
    assert_contains(
        &xml,
        &[
            "a&amp;b.s",
            "[2J&lt;\\xff&gt;\\u{ffff}",
            "<error message=",
            "<skipped ",
        ],
    );
    assert!(!xml.contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn a_difference_in_long_output_is_shown_briefly() {
    let scratch = Scratch::new();
    let text = |end: &str| format!("{}{}{end}\n", "same\n".repeat(2000), "x".repeat(5000));
    let literal = format!("{:?}", text("new"));
    scratch
        .write("a.s", printing(&literal))
        .write("a.stdout", text("old") + &"more\n".repeat(99));
    let report = scratch.bcasm(&["test", "a.s"]).text();
    assert_contains(&report, &["@@ line 1999", "xxold\n", "xxnew\n"]);
    assert!(report.len() < 1000, "{report}");
}

#[test]
fn endless_programs_are_stopped() {
    let scratch = Scratch::new();
    scratch.write(
        "loop.s",
        ".target wacc\n.func main\nagain:\n jmp again\n.end\n",
    );
    let ran = scratch
        .write("loop.stdout", "")
        .bcasm(&["test", "loop.s", "--max-steps", "1000"]);
    assert_contains(&ran.text(), &["step limit", "0 passed, 1 failed"]);

    let line = "x".repeat(60_000);
    let body = format!("ldstr r0, \"{line}\"\nagain:\n print_string r0\n jmp again");
    scratch.write(
        "flood.s",
        format!(".target wacc\n.func main\n{body}\n.end\n"),
    );
    let ran = scratch.bcasm(&["test", "--bless", "flood.s"]);
    assert_contains(&ran.text(), &["more than 64 MiB", "0 passed, 1 failed"]);
    assert!(!scratch.path("flood.stdout").exists());
}
