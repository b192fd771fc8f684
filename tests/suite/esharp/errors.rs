//! Sources that are refused, and what their authors are told.

use super::*;

#[track_caller]
fn refused(text: &str, list: &[&str], words: &str) {
    assert_eq!(error_list(text), list, "{}", errors(&[text]));
    assert_contains(&errors(&[text]), &[words]);
}

#[test]
fn jumps_and_labels_are_explained() {
    refused(&main_with("jmp 3"), &["3:unknown-mnemonic"], "no branch");
    refused(&main_with("GOTO x"), &["3:unknown-mnemonic"], "no branch");
    refused(
        &main_with("nop / again: / nop"),
        &["4:unsupported"],
        "no branch",
    );
}

#[test]
fn independent_errors_come_in_one_run() {
    let text = main_with("ldc 1 + / call mian / call host.printn / ldc nothing / push i32, x");
    let mut list = error_list(&text);
    list.sort();
    assert_eq!(
        list,
        [
            "3:syntax",
            "4:undefined",
            "5:undefined",
            "6:undefined",
            "7:undefined"
        ]
    );
    assert_contains(
        &errors(&[&text]),
        &["did you mean `main`", "did you mean `host.print`"],
    );
}

#[test]
fn operands_are_checked() {
    refused(&main_with("ldc 1 << 31"), &["3:range"], "`5: i64`");
    refused(&main_with("ldc 128: i8"), &["3:range"], "-128 to 127");
    refused(&main_with("ldc [256]: [u8]"), &["3:range"], "0 to 255");
    refused(&main_with("ldc 1.5: i32"), &["3:operand"], "an `i32`");
    refused(&main_with("ldc [1]"), &["3:operand"], "[i16]");
    refused(
        &main_with("ldc 1: int"),
        &["3:operand"],
        "taken for a class",
    );
    refused(&main_with("add"), &["3:operand"], "expected a type");
    refused(
        &main_with("add [i8, i8]"),
        &["3:operand"],
        "expected a type",
    );
    refused(&main_with("push i32, 256"), &["3:range"], "0 to 255");
    refused(
        &main_with(".rept 257 / ldc 1 / pop x / .endr / push i32, x"),
        &["7:range"],
        "local 256",
    );
    refused(
        &main_with(".var a, b / ldc 1 / pop b"),
        &["5:mismatch"],
        "local 1",
    );
    refused(&main_with(".arg a"), &["3:mismatch"], "0 arguments");
    refused(&source(".func f\n.end"), &["2:invalid"], ".declare");
}

#[test]
fn overrides_are_checked() {
    refused(
        &source(".header reserved=[1]"),
        &["2:operand"],
        "four numbers",
    );
    refused(
        &source(".layout\n.place fields\n.place fields\n.end"),
        &["4:duplicate"],
        "twice",
    );
    refused(
        &source(".const a, 1\n.global g: i8 pool=a"),
        &["3:misplaced"],
        "`.pool`",
    );
    refused(
        &source(".const a, bytes(): #a"),
        &["2:misplaced"],
        "`.pool`",
    );
    let overlap = |place| {
        errors(&[&main_with(&format!(
            "ret / .end / .layout / {place} / .end / .func f"
        ))])
    };
    assert_contains(&overlap(".place classes overlap=4"), &["in the header"]);
    assert_contains(
        &overlap(".place classes / .place functions overlap=4"),
        &["differs"],
    );
}

#[test]
fn types_are_checked_at_their_lines() {
    refused(
        &main_with("ldc 1 / ldc 2: i64 / add i32 / inc i32"),
        &["5:type"],
        "finds `i64`",
    );
    refused(
        &main_with("ldc 1 / add i32 / sub i32 / pop"),
        &["4:stack"],
        "holds 1",
    );
    refused(
        &main_with("ldc 1 / cast i32, dyn / inc i32"),
        &["5:type"],
        "finds `dyn`",
    );
    refused(
        &main_with("ldc 1 / inc i33"),
        &["4:type"],
        "did you mean `i32`",
    );
    refused(
        &main_with("ldc 1 / inc dyn"),
        &["4:type"],
        "needs a number type",
    );
    refused(
        &main_with("ldc \"a\" / cast [i8], [u8]"),
        &["4:type"],
        "cannot cast",
    );
    refused(
        &main_with("ldc 1 / pop / push u32, 0 / inc i32"),
        &["5:type"],
        "has type `i32`",
    );
    refused(&main_with("push i32, 0"), &["3:invalid"], "no local 0");
    refused(
        &main_with("ldc 65 / call host.putc"),
        &["4:type"],
        "needs `u8`",
    );
    refused(
        &main_with("ldc 1 / vret i32"),
        &["4:type"],
        "returns nothing",
    );
    refused(
        &source(".func f -> u8\nret\n.end"),
        &["3:type"],
        "returns `u8`",
    );
    refused(
        &source(".func f -> dyn\nldc 1\nvret i32\n.end"),
        &["4:type"],
        "returns `dyn`",
    );
    let subtype = ".class A\n.end\n.class B parent=A\n.end\n.func f(A, B)\npush B, 1\npush B, 1\ncall f\nret\n.end";
    refused(
        &source(subtype),
        &["9:type"],
        "needs `A` as argument 1 of 2",
    );
}

#[test]
fn dead_code_is_not_typed_but_must_be_valid() {
    assert_eq!(output("ret / add f32 / push i8, 9"), "");
    refused(&main_with("ret / add void"), &["4:invalid"], "`void`");
    refused(
        &main_with("ret / call gone / .import gone"),
        &["4:undefined"],
        ".declare",
    );
    refused(
        &main_with("ret / .byte 0x07"),
        &["4:invalid"],
        "opcode 0x07",
    );
}

#[test]
fn tables_are_checked_at_their_lines() {
    refused(
        &source(".func f -> i8\nldc 1: i8\n.end"),
        &["3:invalid"],
        "add `vret i8`",
    );
    refused(
        &source(".func host.putc\nret\n.end"),
        &["2:duplicate"],
        "host function",
    );
    refused(
        &source(".declare f\n.func f\nret\n.end"),
        &["3:duplicate"],
        "first defined",
    );
    refused(
        &source(".class A\n.field x: i8\n.field x: i8\n.end"),
        &["4:duplicate"],
        "field `x`",
    );
    refused(
        &source(".class A parent=B\n.end\n.class B parent=A\n.end"),
        &["2:cycle"],
        "through `B`",
    );
    refused(&source(".global g: [void]"), &["2:invalid"], "`void`");
    refused(
        &source(".global g: modified(f32, 0x20)"),
        &["2:invalid"],
        "modifier 0x20",
    );
    refused(&source(".global ``: i8"), &["2:invalid"], "empty");
    refused(
        &main_with("ldc bytes(1, 2, 3): [u16]"),
        &["3:invalid"],
        "multiple of 2",
    );
    refused(
        &main_with("ldc bytes(): function(main)"),
        &["3:invalid"],
        "`function`",
    );
}

#[test]
fn the_constant_table_has_a_limit() {
    let text = source(".pool\n.rept 65536\n.const 1\n.endr\n.end\n.global g: i8");
    refused(&text, &["7:limit"], "constant table is full");
}
