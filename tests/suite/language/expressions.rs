//! Literals, operators, constants and names.

use super::*;

#[test]
fn literals() {
    let cases = [
        ("1_000", 1000),
        ("0x7F", 127),
        ("0XfF", 255),
        ("0b1_01", 5),
        ("0o17", 15),
        ("010", 10),
        ("'a'", 97),
        (r"'\n'", 10),
        (r"'\''", 39),
        ("'é'", 233),
        (r"'\xff'", 255),
        ("0xffffffff", -1),
        ("-2147483648", i32::MIN),
        ("0x1e+1", 31),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text), expected, "{text}");
    }
    let string = r#""a;\t\"\\\x41\101\u{e9}\u00e9""#;
    assert_eq!(
        output(&format!("ldstr r0, {string}\nprint_string r0")),
        "a;\t\"\\AAéé"
    );
}

#[test]
fn operators_have_the_precedence_of_c() {
    let cases = [
        ("1 + 2 * 3", 7),
        ("(1 + 2) * 3", 9),
        ("10 - 3 - 2", 5),
        ("-7 / 2", -3),
        ("-7 % 2", -1),
        ("1 << 2 + 1", 8),
        ("-8 >> 1", -4),
        ("1 | 2 ^ 3 & 4", 3),
        ("1 & 2 == 2", 1),
        ("1 < 2 == 2 >= 2", 1),
        ("!0 + ~0", 0),
        ("- -3", 3),
        ("1 || 0 && 0", 1),
        ("0 ? 1 : 0 ? 2 : 3", 3),
        ("1?2:3", 2),
        ("0 && 1 / 0", 0),
        ("1 ? 5 : 1 / 0", 5),
        ("\"a\" != \"b\"", 1),
        ("(1 << 100) >> 98", 4),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn a_value_that_does_not_fit_is_an_error() {
    for line in [
        "const r0, 1 << 32",
        "const r0, -2147483649",
        ".byte 256",
        "ldvar r0, -1",
        "ret r65536",
    ] {
        assert_eq!(error_list(&in_main(line)), ["3:range"], "{line}");
    }
    for line in [
        "const r0, 12ab",
        "const r0, 0x",
        "const r0, 'ab'",
        r#"ldstr r0, "\q""#,
        "ldstr r0, \"open",
    ] {
        assert_eq!(error_list(&in_main(line)), ["3:syntax"], "{line}");
    }
}

#[test]
fn constants_may_come_after_their_use() {
    let body = "const r0, A\nprint_int r0\nldstr r0, TEXT\nprint_string r0\n.if A > 5\nprint_int r1\n.endif";
    assert_eq!(
        output(&format!(
            "{body}\n.equ A, B * 2\n.equ B, 3\n.equ TEXT, \"!\""
        )),
        "6!0"
    );
}

#[test]
fn a_constant_is_defined_once() {
    assert_contains(
        &errors(&[&in_main(".equ A, 1\n.equ A, 1")]),
        &["defined twice", "first defined here"],
    );
    assert_eq!(
        error_list(&in_main(".if A\n.equ A, 0\n.else\n.equ A, 1\n.endif")),
        ["3:undefined"]
    );
}

#[test]
fn a_constant_that_a_later_pass_skips_is_not_used() {
    let body =
        "const r0, B\n.if LATE\n.equ A, 1\n.endif\n.ifndef A\n.equ B, 2\n.endif\n.equ LATE, 1";
    assert_contains(&errors(&[&in_main(body)]), &["whether `B` is defined"]);
}

#[test]
fn no_word_is_reserved_and_any_bytes_are_a_name() {
    assert_eq!(
        output(
            "jmp ret\nprint_int r0\nret: JMP `a b;\\xff`\n`a b;\\xff`: jmp .L1\n.L1: jmp café\ncafé: Print_Bool R0"
        ),
        "false"
    );
}

#[test]
fn long_flat_lines_are_not_nesting() {
    assert_eq!(value(&("1".to_owned() + &" + 1".repeat(100_000))), 100_001);
    assert_eq!(
        output(&format!(
            "ldstr r0, \"{}\"\nlen r0, r0\nprint_int r0",
            "x".repeat(1 << 20)
        )),
        "1048576"
    );
    assert_eq!(
        value(&format!("{}7{}", "(".repeat(500), ")".repeat(500))),
        7
    );
}

/// The work on a large file is shared between threads.
#[test]
fn a_large_file_reads_as_a_small_one_does() {
    let padding = "; a comment that makes the file large\n".repeat(10_000);
    let good = in_main(&".rept 2\nldstr r0, \"a\"\nconst r1, 1 < 2 ? 3 : 4\n.endr\n".repeat(3000));
    assert!(
        build(&(good.clone() + &padding)).bytes()
            == build(&in_main(&"ldstr r0, \"a\"\nconst r1, 3\n".repeat(6000))).bytes()
    );
    let long = format!(
        "ldstr r0, \"{}\" ; {0}\n.byte {}0\nret r0",
        "x".repeat(300),
        "0, ".repeat(200)
    );
    let unchecked = |text: &str| {
        ok(link(&[text], &bcasm::Options::new().verify(false)))
            .bytes()
            .to_vec()
    };
    assert!(unchecked(&(padding.clone() + &in_main(&long))) == unchecked(&in_main(&long)));
    for bad in [
        "add r0,, r1\nldstr r0, \"\\q\"\njmp away",
        "ldarg r0, 3\nret r0",
    ]
    .map(in_main)
    {
        assert_eq!(errors(&[&(bad.clone() + &padding)]), errors(&[&bad]));
    }
}
