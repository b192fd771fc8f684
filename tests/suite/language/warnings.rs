//! Warnings and their switches.

use super::*;

#[test]
fn each_warning_can_be_turned_on_off_or_into_an_error() {
    let scratch = Scratch::new();
    scratch.write(
        "a.s",
        ".target wacc\n.func main\nunused: jmp on\nconst r0, 1\non: const r0, 2\n.end\n",
    );
    let lines = |flags: &[&str]| {
        let ran = scratch.bcasm(&[&["a.s", "--message-format", "short"], flags].concat());
        let heads = ran
            .stderr
            .lines()
            .map(|line| line.split(": ").take(2).collect::<Vec<_>>().join(" "));
        (ran.status, heads.collect::<Vec<_>>().join(", "))
    };
    assert_eq!(lines(&[]), (0, "a.s:2:1 warning".into()));
    assert_eq!(lines(&["-Wno-falls-off-end"]), (0, String::new()));
    assert_eq!(
        lines(&["-Wall"]),
        (
            0,
            "a.s:2:1 warning, a.s:3:1 warning, a.s:4:1 warning".into()
        )
    );
    assert_eq!(
        lines(&["-Wno-all", "-Werror=unreachable"]),
        (1, "a.s:4:1 error".into())
    );
    assert_eq!(lines(&["-Werror"]), (1, "a.s:2:1 error".into()));
    assert_eq!(lines(&["-Wnonsense"]).0, 2);
}

#[test]
fn a_label_at_the_end_that_nothing_reaches_is_no_fault() {
    assert!(
        build(".target wacc\n.func main\nret r0\njmp end\nend:\n.end")
            .warnings()
            .is_empty()
    );
}
