//! A signal ends a command, with no file left behind and no process left running.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::support::*;

/// A VM that says through a FIFO when it has started, and then never ends. The subshell keeps
/// it alive if the FIFO's reader has gone.
const ENDLESS_VM: &str = "sh -c '(echo > started); exec sleep 600' {}";

fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("a.s", wacc_main(""))
        .write("b.s", wacc_main(""));
    scratch.shell("mkdir temporary; mkfifo started").success();
    scratch
}

/// Starts a script that ends in `exec`, and waits until something is written to `started`.
fn start(scratch: &Scratch, script: &str) -> Child {
    let child = scratch
        .command("sh")
        .args(["-c", script])
        .env("TMPDIR", scratch.path("temporary"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    scratch.read("started");
    child
}

fn send(scratch: &Scratch, signal: &str, child: &Child) {
    let script = format!("kill -s {signal} {}", child.id());
    scratch.shell(&script).success();
}

#[test]
fn a_build_that_waits_for_a_fifo_has_made_no_file() {
    let scratch = folder();
    scratch.write("out", "old").shell("mkfifo unread").success();
    let script = "exec bcasm a.s -o out --listing started --map unread";
    let mut child = start(&scratch, script);

    send(&scratch, "TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(scratch.read("out"), b"old");
    let left = scratch.shell("ls -A").text();
    assert_eq!(left, "a.s\nb.s\nout\nstarted\ntemporary\nunread\n");
}

#[test]
fn an_interrupted_test_ends_its_vms_and_removes_their_files() {
    let scratch = folder();
    let script = format!("exec bcasm test a.s b.s -j 2 --timeout 600 --vm \"{ENDLESS_VM}\" 3>&1");
    let child = start(&scratch, &script);

    // The output ends only when no process holds descriptor 3, which the VMs inherit.
    send(&scratch, "TERM", &child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(15));
    assert_eq!(output.stdout, b"");
    assert_eq!(fs::read_dir(scratch.path("temporary")).unwrap().count(), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_that_is_ignored_stays_so() {
    let scratch = folder();
    scratch.shell("mkfifo resume").success();
    let vm = "sh -c 'echo > started; read line < resume' {}";
    let script = format!("trap '' HUP; exec bcasm test a.s --timeout 600 --vm \"{vm}\"");
    let child = start(&scratch, &script);

    send(&scratch, "HUP", &child);
    let mut resume = scratch
        .command("sh")
        .args(["-c", "echo > resume"])
        .spawn()
        .unwrap();
    let output = child.wait_with_output().unwrap();

    // It is still waiting for a reader if the signal has ended the VM.
    resume.kill().unwrap();
    resume.wait().unwrap();
    assert_eq!(output.stdout, b"1 passed, 0 failed\n");
}
