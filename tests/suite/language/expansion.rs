//! Macros, repeats, conditionals, includes and `.loc`.

use super::*;

#[test]
fn macro_arguments_keep_their_meaning() {
    let show = ".macro show reg, n\nconst reg, n * 2\nprint_int reg\n.endm";
    assert_eq!(
        output(&format!("{show}\nshow r3, 1 + 2\nshow r1, -4")),
        "6-8"
    );
    assert_eq!(
        error_list(&in_main(&format!("{show}\nshow r3"))),
        ["7:operand"]
    );
}

#[test]
fn labels_are_private_to_each_expansion() {
    let skip = ".macro skip to\njmp over\nprint_int r0\nover: jmp to\n.endm";
    assert_eq!(
        output(&format!(
            "{skip}\nskip over\nprint_int r0\nover: skip end\nend: print_bool r0"
        )),
        "false"
    );
    assert_eq!(
        output(".rept 3, i\njmp a\na: const r0, i\nprint_int r0\n.endr"),
        "012"
    );
}

#[test]
fn macros_recurse_nest_and_define_functions() {
    let down = ".macro down n\n.if n > 0\n.rept n\nconst r0, n\nprint_int r0\n.endr\ndown n - 1\n.endif\n.endm";
    assert_eq!(output(&format!("{down}\ndown 3")), "333221");
    let maker = ".macro make name, args\n.func name args=args\nret r0\n.end\n.endm\nmake f, 1\n";
    build(&(in_main("call r0, f, r0") + maker));
}

#[test]
fn conditionals_take_one_branch_and_skip_anything() {
    let source = in_main(
        ".ifndef N\n.error \"no N\"\n.elif N == 1\n.if 0\nnot @ even \" syntax\n.else\nprint_int r0\n.endif\n.else\nprint_bool r0\n.endif",
    );
    let scratch = Scratch::new();
    scratch.write("a.s", &source);
    assert_eq!(scratch.bcasm(&["--run", "a.s", "-DN"]).text(), "0");
    assert_eq!(
        scratch.bcasm(&["--run", "a.s", "-D", "N=1+1"]).text(),
        "false"
    );
    assert_contains(
        &scratch.bcasm(&["a.s"]).stderr,
        &["error[user]: no N", "a.s:4:1"],
    );
    for stray in [
        ".else", ".endif", ".endm", ".endr", ".if 1", ".macro m", ".rept 2",
    ] {
        assert_eq!(error_list(&in_main(stray)), ["3:misplaced"], "{stray}");
    }
}

#[test]
fn assertions() {
    build(&in_main(".assert 2 > 1"));
    assert_contains(
        &errors(&[&in_main(".assert 1 > 2\n.assert 0, \"why\"")]),
        &["failed: `1 > 2`", "failed: why"],
    );
}

#[test]
fn includes_are_found_beside_the_file_and_then_by_option() {
    let scratch = Scratch::new();
    scratch
        .write("src/a.s", in_main(".include \"lib.inc\"\nldstr r0, incbin(\"data\")\nprint_string r0\n.incbin \"data\", 2, 0"))
        .write("inc/lib.inc", ".include \"near.inc\"")
        .write("inc/near.inc", ".incbin \"code\", 1")
        .write("inc/code", b"\xff\x22\0\0")
        .write("src/near.inc", ".error \"the wrong one\"")
        .write("src/data", "Hi");
    assert_eq!(
        scratch
            .bcasm(&["--run", "src/a.s", "-I", "inc"])
            .success()
            .text(),
        "falseHi"
    );
    assert_contains(
        &scratch.bcasm(&["src/a.s"]).stderr,
        &["cannot include `lib.inc`", "looked in `src`"],
    );
}

#[test]
fn an_error_shows_the_chain_that_led_to_it() {
    let scratch = Scratch::new();
    scratch
        .write("a.s", in_main(".include \"b.inc\""))
        .write("b.inc", ".macro m\nadd r0\n.endm\n.rept 2\nm\n.endr\n");
    let stderr = scratch.bcasm(&["a.s"]).stderr;
    assert_contains(
        &stderr,
        &[
            "b.inc:2:7",
            "in this use of macro `m`",
            "in this repeat",
            "a.s:3:1",
            "included here",
        ],
    );
    assert_eq!(stderr.matches("error[").count(), 1, "{stderr}");
}

#[test]
fn loc_names_the_compilers_line_in_errors_and_backtraces() {
    let body = ".loc \"p.c\", 1\nconst r1, 0\n.loc 7, 3\ndiv r0, r0, r1\n.loc\n";
    assert_contains(
        &errors(&[&in_main(&body.replace("div", "dvi"))]),
        &["compiled from p.c:7:3"],
    );
    assert!(!errors(&[&in_main(&format!("{body}dvi"))]).contains("p.c"));
    let scratch = Scratch::new();
    scratch
        .write("a.s", in_main(body))
        .bcasm(&["-c", "a.s"])
        .success();
    scratch.bcasm(&["-g", "a.bco"]).success();
    for file in ["a.s", "a.bco", "a.waccc"] {
        assert_contains(
            &scratch.bcasm(&["--run", file]).stderr,
            &["main at a.s:6:1 (compiled from p.c:7:3)"],
        );
    }
}
