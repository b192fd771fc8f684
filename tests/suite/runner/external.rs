//! `test --vm`, with VMs that hang, die or leave processes behind.

use crate::support::*;

/// Returns a folder with a program `a.s`, which echoes a number, and its input.
fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.s", wacc_main("read_int r1\nprintln_int r1"));
    scratch.write("a.stdin", "5");
    scratch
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
        let ran = folder().bcasm(&["test", "--vm", vm, "--timeout", timeout, "a.s"]);
        assert_contains(&ran.text(), &[words, "0 passed, 1 failed"]);
    }
}

#[test]
fn what_a_vm_leaves_running_is_ended() {
    // `cat` ends only when no process holds descriptor 3, which `sleep` inherits.
    let script = "bcasm test --vm \"sh -c 'sleep 600 & bcasm --run {}'\" a.s 3>&1 | cat";
    assert_eq!(folder().shell(script).text(), "1 passed, 0 failed\n");
}

#[test]
fn a_process_group_that_the_vm_makes_is_ended() {
    // `timeout` moves itself and its command to a new group.
    let vm = "timeout 600 sh -c 'sleep 600; true' {}";
    let script = format!("bcasm test --timeout 0.5 --vm \"{vm}\" a.s 3>&1 | cat");
    assert_contains(&folder().shell(&script).text(), &["0 passed, 1 failed"]);
}
