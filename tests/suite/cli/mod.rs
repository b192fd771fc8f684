//! The command line: targets, exit statuses, message formats and output files.

mod builds;
mod outputs;

use serde_json::{Value, json};

use crate::language::in_main;
use crate::support::*;

/// A folder with `hello.s` and `bad.s`.
fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "hello.s",
        std::fs::read(project("examples/hello.s")).unwrap(),
    );
    scratch.write("bad.s", in_main("é: jmp nowhere"));
    scratch
}

#[test]
fn hello_builds_silently_and_runs() {
    let scratch = folder();
    assert_eq!(
        scratch.bcasm(&["hello.s"]),
        Ran {
            status: 0,
            stdout: Vec::new(),
            stderr: String::new()
        }
    );
    assert_eq!(
        scratch.bcasm(&["--run", "hello.waccc"]).success().text(),
        "Hello, world!\n9\n4\n1\n"
    );
    assert_eq!(
        scratch
            .shell("bcasm - < hello.s | bcasm dis - | bcasm - -o -")
            .success()
            .stdout,
        scratch.read("hello.waccc")
    );
}

#[test]
fn exit_statuses() {
    let scratch = folder();
    scratch
        .write("seven.s", in_main("const r0, 7\nexit r0"))
        .write("trap.s", in_main("div r0, r0, r0"))
        .write("empty/x.txt", "");
    let cases = [
        ("bad.s", 1),
        ("missing.s", 1),
        ("--run bad.s", 65),
        ("--run missing.s", 65),
        ("--run seven.s", 7),
        ("--run trap.s", 255),
        ("--nonsense", 2),
        ("", 2),
        ("-c hello.s bad.s -o x", 2),
        ("-c bad.s hello.s", 1),
        ("-c trap.s seven.s", 0),
        ("--run seven.bco", 7),
        ("- -", 2),
        ("dis hello.s", 1),
        ("verify hello.s", 0),
        ("roundtrip hello.s trap.s", 0),
        ("roundtrip --run hello.s trap.s", 1),
        ("roundtrip empty", 1),
    ];
    for (line, status) in cases {
        assert_eq!(
            scratch
                .bcasm(&line.split_whitespace().collect::<Vec<_>>())
                .status,
            status,
            "{line}"
        );
    }
}

#[test]
fn the_target_comes_from_one_of_three_places() {
    let scratch = folder();
    scratch.write("bare.s", ".func main\nret r0\n.end\n");
    scratch.bcasm(&["bare.s", "--target", "wacc"]).success();
    scratch.bcasm(&["bare.s", "-o", "x.waccc"]).success();
    assert_contains(
        &scratch.bcasm(&["bare.s"]).stderr,
        &["no target is given", "wickit"],
    );
    assert_contains(
        &scratch.bcasm(&["hello.s", "-o", "x.mw"]).stderr,
        &["`wacc`", "`x.mw` asks for `wibble`"],
    );
    assert_contains(
        &scratch.bcasm(&["hello.s", "--target", "aplang"]).stderr,
        &["`wacc`", "`--target` asks for `aplang`"],
    );
    assert_contains(
        &scratch
            .bcasm(&["bare.s", "--target", "wacc", "-o", "x.opp"])
            .stderr,
        &["`wacc`", "`wickit`"],
    );
}

#[test]
fn message_formats() {
    let scratch = folder();
    assert_eq!(
        scratch
            .bcasm(&["bad.s", "--message-format", "short"])
            .stderr,
        "bad.s:3:8: error: undefined label `nowhere`\n"
    );
    let parse = |args: &[&str]| serde_json::from_str::<Value>(&scratch.bcasm(args).stderr).unwrap();
    let span = json!({"file": "bad.s", "line": 3, "column": 8, "end_column": 15, "primary": true, "label": "not in this function"});
    let expected = json!({
        "severity": "error", "code": "undefined", "message": "undefined label `nowhere`", "file": "bad.s",
        "offset": null, "within": null, "origin": null, "notes": [], "spans": [span],
    });
    assert_eq!(
        parse(&["verify", "bad.s", "--message-format", "json"]),
        expected
    );
    assert_eq!(
        parse(&["--message-format", "json", "verify", "bad.s"]),
        expected
    );
    scratch.write("cut.waccc", "WACC_VM\0");
    assert_eq!(
        parse(&["dis", "cut.waccc", "--message-format=json"])["offset"],
        8
    );
}

#[test]
fn colour_is_asked_for() {
    let scratch = folder();
    assert!(!scratch.bcasm(&["bad.s"]).stderr.contains('\x1b'));
    assert!(
        scratch
            .shell("NO_COLOR=1 bcasm bad.s --color always")
            .stderr
            .contains('\x1b')
    );
}

#[test]
fn limits_end_a_run() {
    let scratch = folder();
    scratch
        .write("loop.s", in_main("a: jmp a"))
        .write("deep.s", in_main("call r0, main"))
        .write("fat.s", in_main("a: newpair r0, r0, r0\njmp a"));
    for (line, message) in [
        ("loop.s --max-steps 9", "step limit"),
        ("deep.s --max-depth 9", "call stack is exhausted"),
        ("fat.s --max-memory 1M", "out of memory"),
        ("deep.s --max-memory 4k", "out of memory"),
    ] {
        let ran = scratch.shell(&format!("bcasm --run {line}"));
        assert!(
            ran.status == 255 && ran.stderr.starts_with(message),
            "{line}: {}",
            ran.stderr
        );
    }
}
