//! What the assembler and the verifier refuse, and where they say so.

use bcasm::{Input, Options};

use super::*;

#[track_caller]
fn check_errors(target: &str, cases: &[(&str, &str, &str)]) {
    for (body, expected, words) in cases {
        let text = main_of(target, body);
        assert_eq!(error_list(&text).join(" "), *expected, "{body}");
        assert_contains(&errors(&[&text]), &[words]);
    }
}

#[test]
fn operands_are_checked() {
    check_errors(
        "wibble",
        &[
            ("ld", "3:operand", "expected an integer or a name"),
            ("binary ad", "3:undefined", "did you mean `add`"),
            ("binary le", "3:undefined", "swap the two operands"),
            ("add", "3:unknown-mnemonic", "`binary add`"),
            ("sys write", "3:undefined", "`io.write`"),
            ("sys io.wirte", "3:undefined", "did you mean `io.write`"),
            (
                ".var count / ldl cuont",
                "4:undefined",
                "did you mean `count`",
            ),
            (".var x / .arg y", "4:misplaced", "before `.var`"),
            ("ldl 255", "3:range", "0 to 254"),
            ("ldg 255", "3:range", "0 to 254"),
            ("newnn 65, 0", "3:range", "0 to 64"),
            ("ld 1 bytes=11", "3:range", "1 to 10"),
            ("ld 1 << 64", "3:range", "64 bits"),
            ("ld mian", "3:undefined", "did you mean `main`"),
        ],
    );
    check_errors(
        "wibble word_size=32",
        &[("ld 1 << 32", "3:range", "32 bits")],
    );
}

#[test]
fn independent_errors_come_in_one_run() {
    let body = "ld 1 + / ldc nowhere / lld 2 / jump lost / stg none / retn 0";
    let mut found = error_list(&main_of("wibble", body));
    found.sort();
    assert_eq!(
        found,
        [
            "3:syntax",
            "4:undefined",
            "5:unknown-mnemonic",
            "6:undefined",
            "7:undefined"
        ]
    );
}

#[test]
fn the_verifier_points_at_the_line() {
    check_errors(
        "wibble",
        &[
            (
                "ld 1 / binary add / drop / drop",
                "4:stack",
                "takes 2 values, but the stack holds 1",
            ),
            ("sys io.write", "3:stack", "`io.write` takes 1 value"),
            ("newnn 2, 3", "3:invalid", "0 to 2"),
            ("ldk main", "3:invalid", "needs an integer"),
            ("ldc #9 / sys 3, 9", "3:invalid 4:invalid", "no constant 9"),
            ("jump end / end:", "3:invalid", "the end of the function"),
            ("nop / .byte 0x22", "4:invalid", "opcode 0x22"),
            (
                "ld 1 / ld main / calln 1 / retn 0",
                "5:mismatch",
                "passes 1 argument",
            ),
            ("ld 9 / calln 0", "4:invalid", "no constant 9"),
            ("; nothing", "2:invalid", "no instructions"),
            (".rept 65536 / nop / .endr", "2:limit", "65535"),
        ],
    );
    let overflow = source("wibble / .func main stack=1 / ld 1 / dup / retn 0 / .end");
    assert_eq!(error_list(&overflow), ["4:stack"]);
    let never_called = source("wibble / .func main / retn 0 / .end / .func f / retn 1 / .end");
    assert_eq!(error_list(&never_called), ["6:stack"]);
}

#[test]
fn depths_that_disagree_are_left_to_the_run() {
    check_bodies(
        "wibble",
        &[("ld 0 / if / ld 5 / drop / retn 0", "StackUnderflow")],
    );
    check_bodies("wibble", &[("ld 1 / if / ld 5 / retn 1", "5")]);
}

#[test]
fn a_stack_that_cannot_be_derived_is_asked_for() {
    check_errors(
        "wibble",
        &[
            ("ldg 0 / calln 0 / retn 0", "4:stack", "`stack=8`"),
            (
                "again: ld 1 / jump again",
                "3:stack",
                "does a loop leave one",
            ),
            (
                "ld main / calln 0 / ldg 0 / ret",
                "4:stack",
                "computes how many values",
            ),
        ],
    );
}

#[test]
fn running_past_the_end_of_a_function_is_a_warning() {
    let warnings = |body: &str| {
        let text = source(&format!(
            "wibble / .func main / nop / .end / .func f / {body} / .end"
        ));
        build(&text)
            .warnings()
            .iter()
            .map(|warning| warning.code().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(warnings("ld 1 / if / retn 0"), ["falls-off-end"]);
    assert!(warnings("ld 1 / sys io.exit").is_empty());
}

#[test]
fn mwrt_refuses_what_it_lacks() {
    check_errors(
        "mwrt",
        &[
            (
                "ldk 1 / sizen / newn 1 / sys io.exit",
                "3:unsupported 4:unsupported 5:unsupported 6:unsupported",
                "write `size`",
            ),
            (
                "binary ge",
                "3:undefined",
                "`binary lt` and then `unary not`",
            ),
            ("ld main", "3:unsupported", "with `ldc`"),
            ("ld 1 << 62", "3:range", "wrong sign"),
            ("ldl 63 / retn 1", "2:limit", "at most 63"),
            (".rept 65536 / nop / .endr", "2:limit", "65535"),
        ],
    );
    assert_eq!(
        error_list(&source(
            "mwrt / .header globals=1 / .func main / ldg 1 / .end"
        )),
        ["4:invalid"]
    );
}

#[test]
fn portable_refuses_each_difference_at_its_line() {
    let cases = [
        ("ld 1 / ld 2 / binary ge", ":5:", "`<=`"),
        ("ld 0 / ld main / call", ":5:", "other order"),
        ("ldk 1", ":3:", "`ldk` is not portable"),
        ("ld 1 / sys io.exit", ":4:", "`sys` is not portable"),
        ("ld 1 << 62", ":3:", "immediates"),
        ("newnn 0, 0", ":3:", "0 slots"),
        ("ld 0 / ld 0 / new", ":5:", "0 slots"),
        ("newnn 3, 0 / stl 0 / ldl 0 / size", ":6:", "3 slots"),
        ("ldl 63", ":2:", "local count of 64"),
    ];
    for (body, line, words) in cases {
        let scratch = Scratch::new();
        scratch
            .write("a.s", main_of("wibble", body))
            .bcasm(&["a.s"])
            .success();
        let ran = scratch.bcasm(&["--portable", "--message-format", "short", "a.s"]);
        assert_eq!(
            (ran.status, ran.stderr.lines().count()),
            (1, 1),
            "{body}: {}",
            ran.stderr
        );
        assert_contains(&ran.stderr, &[line, words]);
    }
}

#[test]
fn bad_framing_has_an_offset() {
    let too_many = format!("00{}", "00".repeat(65537));
    let cases = [
        ("00 ffffffff0f 0000", 11),
        ("80808080808080808002", 5),
        (&too_many[..], 65542),
    ];
    for (hex, offset) in cases {
        let errors = bcasm::verify(&Input::new("a.mw", file(hex)), &Options::new()).unwrap_err();
        assert_eq!(
            errors.iter().next().unwrap().offset(),
            Some(offset),
            "{errors}"
        );
    }
}
