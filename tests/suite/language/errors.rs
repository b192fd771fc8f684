//! What one run reports.

use bcasm::Options;

use super::*;

#[test]
fn independent_errors_come_together_and_in_order() {
    let source = in_main(
        "ad r0, r0, r0\nconst r0, (1\njmp nowhere\ncall r0, nothing\nconst r0, NONE\ngetfield r0, r0, C.y",
    ) + ".class C\n.field x\n.end";
    assert_eq!(
        error_list(&source),
        [
            "3:unknown-mnemonic",
            "4:syntax",
            "5:undefined",
            "6:undefined",
            "7:undefined",
            "8:undefined"
        ]
    );
}

#[test]
fn one_slip_is_one_error() {
    let good = ".target wacc\n.equ N, 1\n.func f\n.var x\nagain: ldvar r0, x\nconst r0, N\njmp again\n.end\n.func main\ncall r0, f\nret r0\n.end\n";
    build(good);
    let slips = [
        (".func f", ".fucn f"),
        (".func f", ".func f args="),
        (".func f", ".func f args=-1"),
        (".var x", ".var x,"),
        ("N, 1", "N, 1 +"),
        ("again: ldvar r0, x", "again: ldvar r0,"),
        ("again\n.end", "again"),
        ("again\n.end", "again\n.ned"),
    ];
    for (right, wrong) in slips {
        assert_eq!(error_list(&good.replace(right, wrong)).len(), 1, "{wrong}");
    }
}

#[test]
fn near_spellings_are_suggested() {
    let text = errors(&[&in_main(
        ".equ SIZE, 1\nprintln_itn r0\nagain: jmp agian\ncall r0, Main\nconst r0, SIEZ",
    )]);
    assert_contains(
        &text,
        &[
            "mean `println_int`",
            "mean `again`",
            "mean `main`? Names are case-sensitive",
            "mean `SIZE`",
        ],
    );
}

#[test]
fn errors_are_capped() {
    let errors = link(&[&in_main(&"nonsense\n".repeat(500))], &Options::new()).unwrap_err();
    assert_eq!(errors.iter().count(), 50);
    assert_contains(&errors.to_string(), &["too many errors"]);
    assert_eq!(
        error_list(&in_main(".rept 10000000\nnonsense\n.endr")),
        ["4:unknown-mnemonic"]
    );
}

#[test]
fn a_long_line_is_shown_as_an_excerpt() {
    let text = errors(&[&in_main(&format!(
        "const r0, {}oops{}",
        "1 + ".repeat(5000),
        " + 1".repeat(5000)
    ))]);
    assert_contains(&text, &["0.s:3:20011", "…", "+ oops +"]);
    assert!(text.len() < 1000, "{text}");
}

#[test]
fn the_users_text_cannot_drive_the_terminal() {
    let text = errors(&[&in_main(
        "jmp `\\e[2J`\n.error \"\\e[2J\\u{202e}\" ; \x1b[2J",
    )]);
    assert!(!text.contains(['\x1b', '\u{202e}']), "{text:?}");
}
