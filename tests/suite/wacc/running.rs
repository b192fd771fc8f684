//! Traps, input and limits.

use bcasm::{Options, RunOptions};

use super::vectors::vectors;
use crate::language::{in_main, output};
use crate::support::*;

#[test]
fn each_trap_has_its_words_and_position() {
    let classes = ".class A\n.method m, main\n.end\n.class B\n.field x\n.end";
    let cases = [
        ("getfst r0, r1", "null pointer", 5),
        ("const r1, 9\nprint_ref r1", "no such reference", 12),
        ("print_string r0", "heap content is not matched", 5),
        (
            "newarray r0, 4, 1\naload r0, r0, r1, 1",
            "heap content is not matched",
            13,
        ),
        (
            "newarray r1, 4, 1\nastore r0, r1, r0, 4",
            "array index out of bound",
            13,
        ),
        ("getfield r1, r0, B.x", "field access is out of bound", 5),
        ("vcall r1, #1, r0", "invalid virtual table index", 5),
        ("vcall r1, m, r0", "function arguments are unmatch", 13),
        ("newarray r0, 4, 0xffffffff", "out of memory", 5),
    ];
    for (body, words, position) in cases {
        let ran = run(
            &build(&(in_main(&format!("newobj r0, A\n{body}")) + classes)),
            b"",
        );
        assert_eq!(
            (ran.status, ran.stderr),
            (
                255,
                format!("{words}\nat function: 0\nat position: {position}\n")
            )
        );
    }
    let entry = build(".target wacc\n.func main args=1\nldarg r0, 0\nret r0\n.end");
    assert!(
        run(&entry, b"")
            .stderr
            .starts_with("argument index is out of bound")
    );
}

#[test]
fn a_failed_read_lasts() {
    let program = build(&in_main(
        ".rept 3\nread_int r0\nprintln_int r0\n.endr\nread_char r0\nprint_int r0",
    ));
    assert_eq!(run(&program, b" +1\n-2 3 \xe9").text(), "1\n-2\n3\n-23");
    assert_eq!(
        run(&program, b"1 -99999999999999999999 3 x").text(),
        "1\n-2147483648\n0\n0"
    );
    assert_eq!(run(&program, b"- 1").text(), "0\n0\n0\n0");
}

#[test]
fn references_print_as_handles() {
    assert_eq!(
        output("println_ref r0\nnewpair r0, r0, r0\nprint_ref r0"),
        "null\n0x00000001"
    );
}

#[test]
fn a_million_frames_fit() {
    let down = ".func down args=1\nldarg r0, 0\njnz r0, more\nret r0\nmore: const r1, 1\nsub r0, r0, r1\ncall r0, down, r0\nadd r0, r0, r1\nret r0\n.end";
    let program = build(&(in_main("const r0, 1000000\ncall r0, down, r0\nprint_int r0") + down));
    assert_eq!(
        run_with(&program, b"", &RunOptions::default()).text(),
        "1000000"
    );
}

#[test]
fn the_largest_frame_works() {
    assert_eq!(
        output("const r65534, 5\nstvar r65534, 65534\nldvar r0, 65534\nprint_int r0"),
        "5"
    );
}

#[test]
fn both_ways_stop_alike_at_every_step_limit() {
    for path in vectors() {
        let program = ok(bcasm::link(&[input(&path)], &Options::new()));
        for steps in 0..60 {
            let [fast, plain] = [false, true].map(|plain| {
                let mut options = RunOptions::default();
                (options.plain, options.limits.steps) = (plain, Some(steps));
                run_with(&program, b"", &options)
            });
            assert_eq!(fast, plain, "{} after {steps} steps", path.display());
        }
    }
}

#[test]
fn a_trap_in_source_has_a_backtrace() {
    let scratch = Scratch::new();
    scratch.write(
        "a.s",
        in_main("print_int r0\ncall r0, f") + ".func f\n  mod r0, r0, r0 ; oops\nret r0\n.end",
    );
    let ran = scratch.bcasm(&["--run", "a.s"]);
    let trace = "   0: f at a.s:8:3\n          mod r0, r0, r0\n   1: main at a.s:4:1\n          call r0, f\n";
    assert_eq!(
        (ran.text(), ran.stderr),
        (
            "0".into(),
            format!("divide by zero\nat function: 0\nat position: 0\nbacktrace:\n{trace}")
        )
    );
}
