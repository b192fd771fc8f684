//! `test --vm`.

use super::{SQUARE, printing};
use crate::support::*;

fn square() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.s", SQUARE).write("a.stdin", "5");
    scratch
}

#[test]
fn another_vm_is_compared_with_the_files_or_else_with_ours() {
    let scratch = square();
    for vm in ["bcasm --run {}", "bcasm --run", "sh -c 'bcasm --run {}'"] {
        let ran = scratch.bcasm(&["test", "--vm", vm, "."]).success();
        assert_eq!(ran.text(), "1 passed, 0 failed\n");
    }
    let wrong = "sh -c 'echo 5; echo 26' {}";
    let text = scratch.bcasm(&["test", "--vm", wrong, "."]).text();
    assert_contains(
        &text,
        &["- bcasm's VM", "-25\n", "+26\n", "0 passed, 1 failed"],
    );
    scratch
        .write("a.stdout", "5\n26\n")
        .bcasm(&["test", "--vm", wrong, "."])
        .success();
}

#[test]
fn file_names_are_never_shell_text() {
    let scratch = Scratch::new();
    scratch.write("-a b; touch made $(touch made) '\".s", printing("\"hi\""));
    for vm in ["bcasm --run {}", "sh -c 'bcasm --run {}'"] {
        scratch.bcasm(&["test", "--vm", vm, "."]).success();
    }
    assert!(!scratch.path("made").exists());
}

#[test]
fn a_vm_that_misbehaves_fails_the_test() {
    for (vm, timeout, words) in [
        (
            "sh -c 'sleep 600; true' {}",
            "0.2",
            "still running after 200ms",
        ),
        ("sh -c 'kill -9 $$' {}", "60", "is killed"),
        ("yes {}", "60", "more than 64 MiB"),
        ("./no-such-vm {}", "60", "cannot run `./no-such-vm`"),
    ] {
        let ran = square().bcasm(&["test", "--vm", vm, "--timeout", timeout, "a.s"]);
        assert_contains(&ran.text(), &[words, "0 passed, 1 failed"]);
    }
    for vm in ["", "vm 'open"] {
        assert_eq!(square().bcasm(&["test", "--vm", vm, "a.s"]).status, 2);
    }
}

#[test]
fn what_a_vm_leaves_running_is_ended() {
    // `cat` ends only when no process holds descriptor 3, which `sleep` inherits.
    let script = "bcasm test --vm \"sh -c 'sleep 600 & bcasm --run {}'\" a.s 3>&1 | cat";
    assert_eq!(square().shell(script).text(), "1 passed, 0 failed\n");
}
