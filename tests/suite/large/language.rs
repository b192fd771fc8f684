//! The language that all targets share, tried on WACC.

use bcasm::Options;

use super::nested;
use crate::support::*;

/// Makes a file large enough that the work on it is shared between threads.
fn padding() -> String {
    "; a comment that makes the file large\n".repeat(10_000)
}

#[track_caller]
fn output(body: &str) -> String {
    run(&build(&wacc_main(body)), b"").success().text()
}

#[track_caller]
fn value(expression: &str) -> i32 {
    let printed = output(&format!("const r0, {expression}\nprint_int r0"));
    printed.parse().unwrap()
}

#[test]
fn errors_are_capped() {
    let source = wacc_main(&"nonsense\n".repeat(500));
    let errors = link(&[&source], &Options::new()).unwrap_err();
    assert_eq!(errors.iter().count(), 50);
    assert_contains(&errors.to_string(), &["too many errors"]);
}

#[test]
fn a_long_line_is_shown_as_an_excerpt() {
    let sum = nested(5000, "1 + ", "oops", " + 1");
    let text = errors(&[&wacc_main(&format!("const r0, {sum}"))]);
    assert_contains(&text, &["0.s:3:20011", "…", "+ oops +"]);
    assert!(text.len() < 1000, "{text}");
}

#[test]
fn a_long_sum_is_not_nesting() {
    let sum = "1".to_owned() + &" + 1".repeat(100_000);
    assert_eq!(value(&sum), 100_001);
}

#[test]
fn a_string_may_be_long() {
    let string = "x".repeat(1 << 20);
    let body = format!(
        "ldstr r0, \"{string}\"
         len r0, r0
         print_int r0"
    );
    assert_eq!(output(&body), "1048576");
}

#[test]
fn expressions_may_nest_far() {
    assert_eq!(value(&nested(500, "(", "7", ")")), 7);

    // Each level passes through every rank of operator, which takes the most stack.
    let worst = nested(45, "1||1&&1|1^1&1==1<1<<1+1*-(", "0", ")");
    assert_eq!(value(&worst), 1);
}

#[test]
fn deeper_nesting_gets_one_error() {
    for (open, close) in [("(", ")"), ("-", ""), ("1?1:", "")] {
        let expression = nested(100_000, open, "1", close);
        let source = wacc_main(&format!("const r0, {expression}"));
        assert_eq!(error_list(&source), ["3:limit"], "{open}");
    }
}

#[test]
fn a_large_file_expands_as_a_small_one_does() {
    let repeat = ".rept 2
        ldstr r0, \"a\"
        const r1, 1 < 2 ? 3 : 4
    .endr\n";
    let large = wacc_main(&repeat.repeat(3000)) + &padding();
    let expanded = wacc_main(&"ldstr r0, \"a\"\nconst r1, 3\n".repeat(6000));
    assert!(build(&large).bytes() == build(&expanded).bytes());
}

#[test]
fn a_large_file_reads_long_lines_as_a_small_one_does() {
    let string = "x".repeat(300);
    let zeros = "0, ".repeat(200);
    let small = wacc_main(&format!(
        "ldstr r0, \"{string}\" ; {string}
         .byte {zeros}0
         ret r0"
    ));
    let large = padding() + &small;

    let unverified = Options::new().verify(false);
    let from_small = ok(link(&[&small], &unverified));
    let from_large = ok(link(&[&large], &unverified));
    assert!(from_large.bytes() == from_small.bytes());
}

#[test]
fn a_large_file_has_the_errors_of_a_small_one() {
    let found_by_the_assembler = "add r0,, r1
        ldstr r0, \"\\q\"
        jmp away";
    let found_by_the_verifier = "ldarg r0, 3
        ret r0";
    for body in [found_by_the_assembler, found_by_the_verifier] {
        let small = wacc_main(body);
        let large = small.clone() + &padding();
        assert_eq!(errors(&[&large]), errors(&[&small]));
    }
}

#[test]
fn a_use_of_incbin_counts_once_against_the_limit() {
    let options = Options::new().file_reader(|_| Ok(vec![0; 100 << 20]));
    let uses = |count| {
        let source = wacc_main(&".assert 1, incbin(\"big\")\n".repeat(count));
        link(&[&source], &options)
    };

    ok(uses(10));
    assert_contains(&uses(11).unwrap_err().to_string(), &["at most 1 GiB"]);
}

#[test]
fn includes_that_double_are_refused() {
    // The comment makes the limit come sooner.
    let options = Options::new().file_reader(|path| {
        let level: u32 = path.to_str().unwrap().parse().unwrap();
        let include = format!(".include \"{}\"\n", level + 1);
        let lines = if level < 40 {
            include.repeat(2)
        } else {
            String::new()
        };
        Ok((lines + ";" + &"-".repeat(5000)).into_bytes())
    });

    let errors = link(&[".include \"0\""], &options).unwrap_err();
    assert_eq!(errors.iter().count(), 1);
    assert_contains(&errors.to_string(), &["more than 256 MiB"]);
}
