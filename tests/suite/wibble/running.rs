//! The VM: arithmetic, traps and limits. Every program runs both the fast and the plain way.

use bcasm::{Limits, RunOptions};

use super::*;

#[test]
fn edge_arithmetic_is_defined() {
    for bits in [32, 64] {
        let (least, target) = (i64::MIN >> (64 - bits), format!("wibble word_size={bits}"));
        let cases = [
            (least, "div", -1, "Arithmetic".to_owned()),
            (least, "mod", -1, "Arithmetic".to_owned()),
            (1, "div", 0, "Arithmetic".to_owned()),
            (1, "mod", 0, "Arithmetic".to_owned()),
            (-7, "div", 2, "-3".to_owned()),
            (-7, "mod", 2, "-1".to_owned()),
            (least, "sub", 1, (!least).to_string()),
            (0, "sub", least, least.to_string()),
            (least, "mul", -1, least.to_string()),
            (1, "lsl", bits + 1, "2".to_owned()),
            (1, "lsl", -1, least.to_string()),
            (-1, "lsr", 1, (!least).to_string()),
            (-1, "lsr", bits, "-1".to_owned()),
            (least, "asr", bits - 1, "-1".to_owned()),
        ];
        for (a, operator, b, expected) in cases {
            // The second operand as a constant, and then from a local.
            for through in ["", "stl 0 / ldl 0 / "] {
                let body = format!("ld {a} / ld {b} / {through}binary {operator} / retn 1");
                check_bodies(&target, &[(&body, &expected)]);
            }
        }
    }
}

#[test]
fn the_sandbox_checks_every_access() {
    check_bodies(
        "wibble",
        &[
            ("ld 0 / ldsn 0", "InvalidAddress"),
            ("ld 99 / size", "InvalidAddress"),
            ("newnn 1, 0 / ld 8 / binary add / ldsn 0", "InvalidAddress"),
            ("newnn 2, 0 / ld 4 / binary add / ldsn 0", "InvalidAddress"),
            ("newnn 3, 0 / ld -1 / lds", "OutOfBounds"),
            ("newnn 3, 0 / ld 1 / stsn 3", "OutOfBounds"),
            ("ldc \"12345678\" / ld 1 / stsn 0", "InvalidAddress"),
            ("ldc \"123456789\" / ldsn 1", "OutOfBounds"),
            ("ld 9 / ld 0 / sys bytes.new / size / retn 1", "0"),
            ("ld -1 / ld 0 / new", "InvalidSize"),
            ("ld 1 / ld 2 / new", "OutOfBounds"),
            ("ld 2 / ld 1 / new", "StackUnderflow"),
            ("ld -1 / ret", "StackUnderflow"),
            ("newnn 0, 0 / newnn 0, 0 / binary eq / retn 1", "0"),
            ("ld 5 / ld 0 / if / if / retn 1", "5"),
            ("ld 5 / ld 0 / if", ""),
        ],
    );
    check_bodies(
        "mwrt word_size=32",
        &[
            ("newnn 5, 0 / size / retn 1", "8"),
            ("ldc main / size", "InvalidAddress"),
            ("ldc main / ldsn 9", "InvalidAddress"),
            ("ldc main / ld 2 / binary add / ldsn 0", "InvalidAddress"),
        ],
    );
}

#[test]
fn computed_calls_are_checked_when_they_are_made() {
    let rest = ".func two / ld 1 / ld 2 / retn 2 / .end / .func three / ld 1 / dup / dup / retn 3 / .end / \
                .data bad / .byte 0, 0, 0xff / .end / .data calls_bad / .byte 0, 1, 0x10, 6, 0x1a, 0 / .end";
    let cases = [
        ("ld two / nop / calln 0 / retn 2", "1 2"),
        ("ld three / nop / calln 0", "StackOverflow"),
        ("ld 1 / ld two / nop / calln 1", "LocalsOverflow"),
        ("ld 3 / nop / calln 0", "InvalidCodeObject"),
        ("ld 4 / nop / calln 0", "InvalidCodeObject"),
        ("ld -1 / nop / calln 0", "InvalidCodeObject"),
    ];
    for (body, expected) in cases {
        let text = source(&format!(
            "wibble / .func main stack=2 / {body} / .end / {rest}"
        ));
        assert_eq!(outcome(&text), expected, "{body}");
    }
}

#[test]
fn one_call_can_get_different_numbers_of_results() {
    let text = "wibble / .func main stack=20 / .var n / again: / ldl n / ld some / calln 1 / ldl n / \
                ld 1 / binary add / dup / stl n / ld 6 / binary lt / if / jump again / retn 6 / .end / \
                .func some / .arg n / ldl n / dup / dup / ld 3 / binary mod / ret / .end";
    assert_eq!(outcome(&source(text)), "1 2 2 4 5 5");
}

#[test]
fn the_largest_frame_works() {
    let sum = format!("{}{}", "ld 1 / ".repeat(255), "binary add / ".repeat(254));
    check_bodies(
        "wibble",
        &[(&format!("{sum}stl 254 / ldl 254 / retn 1"), "255")],
    );
}

fn limited(text: &str, set: impl Fn(&mut Limits)) -> bcasm::Outcome {
    let program = build(&source(text));
    let [fast, plain] = [false, true].map(|plain| {
        let mut options = RunOptions::default();
        options.plain = plain;
        set(&mut options.limits);
        ok(program.run(&mut &b""[..], &mut Vec::new(), &mut Vec::new(), &options))
    });
    assert_eq!(fast, plain);
    fast
}

#[test]
fn a_step_limit_stops_at_the_exact_instruction() {
    let text = "wibble / .func main / ld 0 / if / break / ld f / calln 0 / retn 0 / .end / \
                .func f / nop / retn 0 / .end";
    // The `break` that is skipped counts too.
    let places = [
        (0, 0),
        (0, 2),
        (0, 3),
        (0, 4),
        (0, 6),
        (1, 0),
        (1, 1),
        (0, 8),
    ];
    for (steps, (function, byte)) in (0..).zip(places) {
        let trap = limited(text, |limits| limits.steps = Some(steps))
            .trap
            .unwrap();
        assert_contains(
            &trap,
            &[&format!(
                "CyclesExceeded at pool index {function}, byte {byte}:"
            )],
        );
    }
    assert_eq!(limited(text, |limits| limits.steps = Some(8)).status, 0);
}

#[test]
fn native_functions_pay_for_their_work() {
    let text = "wibble / .func main / ld 100_000 / ld 7 / sys bytes.new / sys bigint.to_string / retn 0 / .end";
    let trap = limited(text, |limits| limits.steps = Some(10_000))
        .trap
        .unwrap();
    assert_contains(&trap, &["CyclesExceeded at pool index 0, byte 9"]);
}

#[test]
fn frames_are_limited_by_depth_and_by_stated_memory() {
    let nest = |frames: u32| {
        format!(
            "wibble / .func main / ld {frames} - 2 / ld f / calln 1 / retn 0 / .end / .func f / .arg n / \
             ldl n / unary not / if / retn 0 / ldl n / ld 1 / binary sub / ld f / calln 1 / retn 0 / .end"
        )
    };
    assert_eq!(limited(&nest(100_000), |_| ()).status, 0);
    let ended = limited(&nest(100_001), |_| ());
    assert_contains(&ended.trap.unwrap(), &["OutOfMemory"]);
    assert_contains(&ended.backtrace, &["f at 0.s:18", "99999: main at 0.s:5"]);
    assert_eq!(limited(&nest(5), |limits| limits.depth = Some(5)).status, 0);
    assert_eq!(
        limited(&nest(6), |limits| limits.depth = Some(5)).status,
        70
    );
    assert_eq!(
        limited(&nest(50_000), |limits| limits.memory = Some(100_000)).status,
        70
    );
}

#[test]
fn only_what_is_reachable_fills_the_heap() {
    let chain = |keep: &str| {
        format!(
            "wibble / .func main / .var list, n / again: / {keep} / newnn 2, 1 / dup / dup / stsn 1 / stl list / \
             ldl n / ld 1 / binary add / dup / stl n / ld 100 / binary lt / if / jump again / retn 0 / .end"
        )
    };
    // Each object holds itself, and costs 16 bytes and two words.
    assert_eq!(
        limited(&chain("ld 0"), |limits| limits.memory = Some(64)).status,
        0
    );
    assert_eq!(
        limited(&chain("ldl list"), |limits| limits.memory = Some(3200)).status,
        0
    );
    assert_eq!(
        limited(&chain("ldl list"), |limits| limits.memory = Some(3199)).status,
        70
    );
}

#[test]
fn the_debugger_stops_at_break_and_goes_on() {
    let scratch = Scratch::new();
    scratch.write(
        "a.s",
        main_of(
            "wibble",
            ".var pair / ld 5 / newnn 2, 1 / stl pair / ld 99 / break / ldg 1 / retn 2",
        ),
    );
    let ran = scratch.bcasm_with(
        &["debug", "a.s"],
        b"run\nprint\nprint g1\nprint @0\ncontinue\n",
    );
    assert_contains(
        &(ran.text() + &ran.stderr),
        &[
            "a.s:8",
            "pair = @0",
            "stack0 = 99",
            "[5, 0]",
            "g1 = 0",
            "\n99\n0\n",
        ],
    );
}
