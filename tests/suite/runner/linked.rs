//! Programs of several files, for `test` and `roundtrip`.

use super::DIVIDES_BY_ZERO;
use crate::support::*;

fn linked() -> Scratch {
    let scratch = Scratch::new();
    let app = ".target wacc\n.func main\n call r0, seven\n println_int r0\n sub r0, r0, r0\n ret r0\n.end\n";
    scratch
        .write("p/app/app.s", app)
        .write("p/app/app.stdout", "7\n");
    scratch.write("p/app/app.link", "\u{feff}app.s\r\n\r\n../my lib.s\r\n");
    scratch.write(
        "p/my lib.s",
        ".target wacc\n.func seven\n const r0, 7\n ret r0\n.end\n",
    );
    scratch
}

#[test]
fn listed_files_are_linked_and_are_no_programs_themselves() {
    let scratch = linked();
    for command in ["test", "roundtrip"] {
        for path in ["p", "p/app/app.s", "p/app/app.link"] {
            assert_eq!(
                scratch.bcasm(&[command, path]).success().text(),
                "1 passed, 0 failed\n"
            );
        }
    }
}

#[test]
fn a_bad_list_fails() {
    for (list, words) in [
        ("", "is empty"),
        ("../my lib.s", "does not list"),
        ("app.s\ngone.s", "gone.s"),
    ] {
        for command in ["test", "roundtrip"] {
            let ran = linked()
                .write("p/app/app.link", list)
                .bcasm(&[command, "p/app"]);
            assert!(ran.status == 1 && ran.text().ends_with("0 passed, 1 failed\n"));
            assert_contains(&ran.stderr, &[words]);
        }
    }
}

#[test]
fn roundtrip_goes_on_after_a_failure() {
    let scratch = linked();
    scratch
        .write("p/cut.waccc", "WACC_VM\0")
        .write("p/trap.s", DIVIDES_BY_ZERO);
    assert_eq!(
        scratch.bcasm(&["roundtrip", "p"]).text(),
        "2 passed, 1 failed\n"
    );
    let ran = scratch.bcasm(&["roundtrip", "--run", "p"]);
    assert_eq!(
        (ran.status, ran.text().as_str()),
        (1, "1 passed, 2 failed\n")
    );
    assert_contains(&ran.stderr, &["cut.waccc", "divide by zero"]);
}
