//! What the assembler and the verifier refuse, and what they say.

use std::fmt::Write;

use super::{build, in_main, source};
use crate::support::{self, assert_contains};

#[track_caller]
fn refused(text: &str, expected: &[&str], words: &[&str]) {
    let errors = support::errors(&[&source(text)]);
    assert_eq!(support::error_list(&source(text)), expected, "{errors}");
    assert_contains(&errors, words);
}

#[test]
fn a_type_error_shows_where_the_value_came_from() {
    let code = ".var big\nconst big, 1: i64\nload big\nconst 2\nswap\nadd i32";
    refused(
        &in_main(code),
        &["8:type"],
        &[
            "expected i32, found i64",
            "this gives i64",
            "`big` gets i64 here",
        ],
    );
    refused(
        ".method f(n: f32)\nadd i32, n, n\n.end",
        &["3:type"],
        &["`n` is an argument, f32"],
    );
}

#[test]
fn eq_on_other_types_suggests_cmp() {
    refused(&in_main("eq i32"), &["3:type"], &["`cmp i32`", "`<=>`"]);
}

#[test]
fn independent_errors_come_in_one_run() {
    let code = "ad i32\nconst 300: i8\ncall printn(String)\nget totl\njump nowhere\nload\ncall A.ares()\nconst MISSING";
    let text = in_main(code) + ".global total: i32\n.class A\n.method area()\n.end\n.end";
    let mut found = support::error_list(&source(&text));
    found.sort_by_key(|error| error.split(':').next().unwrap().parse::<u32>().unwrap());
    let expected = [
        "3:unknown-mnemonic",
        "4:range",
        "5:undefined",
        "6:undefined",
        "7:undefined",
        "8:operand",
        "9:undefined",
        "10:undefined",
    ];
    assert_eq!(found, expected);
    assert_contains(
        &support::errors(&[&source(&text)]),
        &["mean `add`", "mean `print", "mean `total`", "mean `area`"],
    );
}

#[test]
fn a_broken_definition_makes_no_noise() {
    let text = in_main("call f(i32)\ncall f\nget A.x")
        + ".method f(i32 ->\n.end\n.class A\n.field x\n.end";
    refused(&text, &["7:syntax", "10:operand"], &[]);
}

#[test]
fn operands_are_explained() {
    let cases = [
        ("add i32, r0", "operand", "`stack` for one that is popped"),
        ("add r0, r1, r2", "operand", "a number type"),
        ("add i32, r0, 1", "operand", "`const`"),
        ("load r256", "range", "the last is `r255`"),
        ("load this", "operand", "only code in a class"),
        ("const 3000000000", "range", "3000000000: i64"),
        ("const -1: u8", "range", "0 to 255"),
        ("const \"\\xff\"", "range", "UTF-8"),
        ("const r0, r1", "operand", "`load` and `store`"),
        ("not f32", "operand", "an integer type"),
        ("pop 17", "range", "1 to 16"),
        ("nop spare=16", "range", "0 to 15"),
        ("call println", "mismatch", "`println(i32)`"),
        ("call elsewhere", "undefined", "parameter types"),
        ("call println(i32, i32)", "undefined", "println(String)"),
        ("call String.lenght()", "undefined", "`String.length()`"),
        ("new String", "invalid", "built-in class"),
        ("call getByte() -> i64", "mismatch", "returns `i32`"),
        (".var r1", "duplicate", "backticks"),
        (".arg a", "mismatch", "no parameter left"),
    ];
    for (line, code, words) in cases {
        refused(&in_main(line), &[&format!("3:{code}")], &[words]);
    }
}

#[test]
fn the_stack_and_registers_are_followed() {
    let cases = [
        ("pop", "3:stack", "more entries than the stack has"),
        ("load r0", "3:type", "`r0` is unset"),
        (
            "const 1.5\nifeq L\nL:",
            "4:type",
            "expected an integer, found f64",
        ),
        (
            "const 1\nconst 0\nifeq L\nconv i32 -> i8\nL: pop",
            "6:type",
            "brings i8 on the stack, but another brings i32",
        ),
        (
            "const r0, 1\nL: load r0\nconst r0, 1.5\nifeq L",
            "4:type",
            "may be unset",
        ),
        (
            "const r0, 1\nconst 0\nifeq L\nconst r0, \"\"\nL: jump M\nM: load r0",
            "8:type",
            "may be unset",
        ),
        (
            "const 1\n.rept 16384\ndup 1\n.endr\n.rept 12288\ndup 4\n.endr",
            "8:stack",
            "65535 entries",
        ),
        (
            "const 1\ncall println(i32) virtual",
            "4:invalid",
            "belongs to no class",
        ),
        (
            "return\n.byte 0x47",
            "4:invalid",
            "no instruction INV M=0 D=111",
        ),
        ("return\ncast #9", "4:invalid", "no reference 9"),
    ];
    for (code, error, words) in cases {
        refused(&in_main(code), &[error], &[words]);
    }
    build(&in_main(
        "const r0, 1\nL: const r0, 1.5\nconst r0, 2\nload r0\nconst r0, \"\"\nifeq L",
    ));
    build(&in_main("return\nadd i32\nload r9"));
}

#[test]
fn definitions_are_checked() {
    let cases = [
        (
            ".method f()\n.end\n.method f() -> i8\nconst 1: i8\nreturn\n.end",
            "4:duplicate",
            "first defined here",
        ),
        (
            ".class A\n.field x: i8\n.field x: i16\n.end",
            "4:duplicate",
            "`A.x`",
        ),
        (
            ".class A parent=B\n.end\n.class B parent=A\n.end",
            "4:cycle",
            "its own ancestor",
        ),
        (
            ".class A parent=[Any, Any]\n.end",
            "2:invalid",
            "listed twice",
        ),
        (
            ".class A parent=String\n.end",
            "2:invalid",
            "cannot be a super",
        ),
        (".class Any\n.end", "2:invalid", "built in"),
        (".method `<init>`()\n.end", "2:invalid", "`<init>`"),
        (
            ".const BIG, 1: i64\n.global x: i32 = BIG",
            "3:type",
            "expected i32, found i64",
        ),
        (
            ".init x: i32\nnop\n.end",
            "3:stack",
            "leave the field's value",
        ),
        (
            ".pool\n.ref package, a parent=#0\n.end",
            "3:cycle",
            "its own ancestor",
        ),
        (
            ".pool\n.ref class, Any index=1\n.end",
            "3:mismatch",
            "has the index 0",
        ),
        (
            ".import f\n.method g()\ncall f()\n.end",
            "4:undefined",
            "`-> TYPE`",
        ),
        (".global ``: i8", "2:range", "cannot be empty"),
    ];
    for (text, error, words) in cases {
        refused(text, &[error], &[words]);
    }
}

#[test]
fn inherited_methods_must_agree_on_their_result() {
    let supers =
        ".class A\n.method m()\n.end\n.end\n.class B\n.method m() -> B\nreturn this\n.end\n.end\n";
    build(supers);
    refused(
        &format!("{supers}.class C parent=[A, B]\n.end"),
        &["7:mismatch"],
        &["class `C` has both"],
    );
}

#[test]
fn limits_are_named() {
    let fields: String = (0..300)
        .map(|number| format!(".field x{number}: i8\n"))
        .collect();
    refused(
        &format!(".class A\n{fields}.end"),
        &["258:limit"],
        &["field table of this class", "255"],
    );
    refused(
        &in_main(".rept 65537\nnop\n.endr"),
        &["2:limit"],
        &["65537 bytes"],
    );
    refused(
        &(".class A\n".repeat(290) + &".end\n".repeat(290)),
        &["257:limit"],
        &["255 deep"],
    );
    refused(
        &format!(".global {}: i8", "x".repeat(256)),
        &["2:range"],
        &["256 bytes"],
    );
}

#[test]
fn a_deep_stack_with_many_branches_verifies() {
    let mut code = "const 1: i8\n.rept 3\ndup\n.endr\n.rept 16000\ndup 4\n.endr\n".to_owned();
    for number in 0..12_000 {
        writeln!(code, "dup\nifeq L{number}\nL{number}:").unwrap();
    }
    assert_eq!(super::run(&in_main(&(code + "call print(i8)"))).text(), "1");
}
