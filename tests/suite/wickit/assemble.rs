//! The source language and its errors.

use super::*;

#[test]
fn header_has_the_source_checksum_and_a_chosen_time() {
    let (scratch, text) = (Scratch::new(), program("", ""));
    scratch
        .write("a.s", &text)
        .shell("SOURCE_DATE_EPOCH=258 bcasm a.s && bcasm a.s -o zero.opp")
        .success();
    let mut header = vec![0x01, 0xef, 1, 0, 0, 2, 1, 0, 0, 0, 0, 0, 0];
    header.extend(crc32fast::hash(text.as_bytes()).to_le_bytes());
    assert_eq!(scratch.read("a.opp")[..17], header);
    assert_eq!(scratch.read("zero.opp")[5..13], [0; 8]);
    scratch
        .shell("bcasm dis zero.opp | SOURCE_DATE_EPOCH=9 bcasm - -o - | cmp - zero.opp")
        .success();
}

#[test]
fn forms_are_chosen_by_the_operand() {
    let code = "iconst -128 / iconst 128 / uconst 255 / chconst 256 / store 255 / store 256 / iconstw 1 / load 1 wide";
    let built = build(&source(&format!(
        ".init\n{}\nreturn\n.end",
        code.replace(" / ", "\n")
    )));
    let expected = [
        0x4a, 0x80, 0x4b, 0x80, 0, 0x48, 0xff, 0x53, 0, 1, 3, 0xff, 4, 0, 1, 0x4b, 1, 0, 6, 1, 0,
        0x55,
    ];
    assert!(built.bytes().ends_with(&expected), "{:x?}", built.bytes());
}

#[test]
fn variables_follow_all_arguments() {
    let declarations = ".func pick(Int, Int) -> Int / .arg a / .var t / load a / store t / load 1 / load 2 / sub / vreturn / .end";
    assert_results(
        declarations,
        &[("const pick / iconst 3 / iconst 10 / invoke", "7")],
    );
}

#[test]
fn initial_values_take_the_declared_type() {
    let declarations =
        ".global a: Byte = -3 / .global b: Float? = 1 / .global c: Char = 'x' / .global d = true
        .global e: ULong = 1 << 63 / .global f = \"text\" / .global g = f / .global h";
    assert_results(
        declarations,
        &[
            ("const a / satisfies Byte", "true"),
            ("const b", "1.0"),
            ("const c", "x"),
            ("const d", "true"),
            ("const e", "9223372036854775808"),
            ("const g", "text"),
            ("const h", "null"),
        ],
    );
}

#[test]
fn named_constants_may_come_after_their_uses() {
    let declarations =
        ".const big, 1 << 40: i64 / .const whole, type(Int | Long) / .global shadowed = 1
        .const shadowed, 2 / .code twice(n) / load n / dup / add / vreturn / .end";
    assert_results(
        declarations,
        &[
            ("const twice / const big / invoke", "2199023255552"),
            ("const #big / satisfies #whole", "true"),
            ("const shadowed", "2"),
            ("const `shadowed`", "1"),
            ("const #main / const main / refequ", "true"),
        ],
    );
}

#[test]
fn independent_errors_come_in_one_run() {
    let text = ".func main(a: Strng)\nconst host.pritnln\nload b\niconst 40000\ngoto nowhere\npop\nconst #k\n.end\n.global main";
    let mut found = error_list(&source(text));
    found.sort_by_key(|error| error.split(':').next().unwrap().parse::<u32>().unwrap());
    let expected = "2:undefined 3:undefined 4:undefined 5:range 6:undefined 7:unknown-mnemonic 8:undefined 10:duplicate";
    assert_eq!(found.join(" "), expected);
    assert_contains(
        &errors(&[&source(text)]),
        &[
            "`String`?",
            "`host.println`?",
            "`const N: Int`",
            "spare locals",
        ],
    );
}

#[test]
fn a_value_lost_to_a_call_is_explained() {
    let text = program("", "iconst 1 / const main / invoke / add");
    assert_eq!(error_list(&text), ["6:stack"]);
    assert_contains(
        &errors(&[&text]),
        &[
            "the stack has 0 or 1 value",
            "this call takes the whole stack",
        ],
    );
    assert_traps(
        "",
        &[(
            "const host.println / const main / invoke / store 0",
            "a call returned nothing",
        )],
    );
    assert_traps(
        "",
        &[(
            "iconst 1 / const main / invoke",
            "cannot call an `Int` (a call takes the whole",
        )],
    );
}

/// Without the verifier, which would find them too.
#[test]
fn a_name_is_remembered_while_other_scopes_use_it() {
    let repeats_on = |text: &str| {
        let source = format!(".target wickit\n{}", text.replace(" / ", "\n"));
        let errors = link(&[&source], &bcasm::Options::new().verify(false)).err()?;
        let first = errors.iter().next().unwrap();
        assert_eq!(first.code(), "duplicate");
        first.line()
    };
    for (text, line) in [
        (
            ".contract C / .prop a / .contract D / .prop a / .end / .prop a / .end",
            Some(7),
        ),
        (
            ".global a / .contract C / .prop a / .global a / .end / .global a",
            Some(7),
        ),
        (
            ".namespace n / .global a / .end / .global a / .namespace n / .global a / .end",
            Some(7),
        ),
        (
            ".contract C / .prop a / .end / .contract D / .prop a / .global a / .end",
            None,
        ),
    ] {
        assert_eq!(repeats_on(text), line, "{text}");
    }
}

#[test]
fn faults_point_at_their_lines() {
    for (text, expected, words) in [
        (".global x: #0", "2:invalid", "constants count from 1"),
        (".global x: ref(#0)", "2:invalid", "constants count from 1"),
        (".global x: Array", "2:mismatch", "takes 1 type argument"),
        (
            ".global x\n.global y: x",
            "3:mismatch",
            "`x` is a static property",
        ),
        (
            ".global x: generic(0)",
            "2:invalid",
            "only 0 generic parameters",
        ),
        (
            ".global x: (A | B) & {}\n.import A, B",
            "2:unsupported",
            "inside an intersection",
        ),
        (".global Int", "2:duplicate", "built in"),
        (".global a.b", "2:operand", ".namespace"),
        (".global `a.b`", "2:invalid", "has a dot"),
        (".global ``", "2:invalid", "empty"),
        (".global `\\xff`", "2:range", "UTF-8"),
        (".type A = Int?", "2:invalid", "optional"),
        (".type A = Int | A", "2:cycle", "circle"),
        (".const t, type({a: #t})", "2:cycle", "contains itself"),
        (".const t, type(any())", "2:invalid", "cannot be empty"),
        (
            ".contract C<T, T>\n.end",
            "2:duplicate",
            "generic parameter",
        ),
        (
            ".contract C\n.prop a\n.prop a\n.end",
            "4:duplicate",
            "property `a`",
        ),
        (
            ".template T\n.prop a partial\n.end",
            "3:misplaced",
            "partial template",
        ),
        (".constructor\nreturn\n.end", "2:invalid", "needs a name"),
        (
            ".constructor c: Int\nreturn\n.end",
            "2:invalid",
            "one function",
        ),
        (
            ".constructor c\nnull\nvreturn\n.end",
            "4:invalid",
            "cannot return a value",
        ),
        (".switch s\n.end", "2:invalid", "needs a case"),
        (
            ".init\nconst Int\nreturn\n.end",
            "3:mismatch",
            "built-in type",
        ),
        (
            ".init\nnew\ninvokecon host\nreturn\n.end",
            "4:mismatch",
            "is a namespace",
        ),
        (
            ".init\nconst 1: Byte\nreturn\n.end",
            "3:unsupported",
            "bconst",
        ),
        (".init\nconst 1 << 31\nreturn\n.end", "3:range", "Long"),
        (
            ".init\nreturn\n.end\n.init\nreturn\n.end",
            "5:duplicate",
            "only one",
        ),
        (".func f()\n.end", "2:invalid", "cannot be empty"),
        (
            ".namespace n\n.end\n.namespace n private\n.end",
            "4:mismatch",
            "access",
        ),
        (".header init=#9", "2:invalid", "no constant 9"),
    ] {
        assert_eq!(error_list(&source(text)), [expected], "{text}");
        assert_contains(&errors(&[&source(text)]), &[words]);
    }
}
