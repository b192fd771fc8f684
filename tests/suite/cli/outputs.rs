//! How output files are written.
#![cfg(unix)]

use super::*;

#[test]
fn an_input_is_never_overwritten() {
    let scratch = folder();
    scratch
        .write("inc.s", ".include \"hello.s\"")
        .shell("bcasm hello.s && ln -s hello.s link && ln hello.s hard")
        .success();
    let before = scratch.read("hello.s");
    for line in [
        "hello.s -o hello.s",
        "hello.s -o ./link",
        "hello.s -o hard",
        "inc.s -o hello.s",
        "hello.s --listing hello.s",
        "hello.waccc",
        "dis hello.waccc -o hello.waccc",
    ] {
        let ran = scratch.shell(&format!("bcasm {line}"));
        assert!(
            ran.status == 1 && ran.stderr.contains("it is an input"),
            "{line}: {}",
            ran.stderr
        );
    }
    assert_eq!(scratch.read("hello.s"), before);
}

#[test]
fn permissions_are_those_of_a_plain_create() {
    let script = "umask 027; bcasm hello.s -o new; touch old; chmod 604 old; bcasm hello.s -o old; ls -l new old | cut -c1-10";
    assert_eq!(
        folder().shell(script).success().text(),
        "-rw-r-----\n-rw----r--\n"
    );
}

#[test]
fn links_are_followed_and_fifos_written_through() {
    let scratch = folder();
    scratch.shell("set -e; bcasm hello.s; mkdir d; ln -s ../real d/link; bcasm hello.s -o d/link; test -L d/link").success();
    scratch
        .shell("set -e; mkfifo pipe; cat pipe > got & bcasm hello.s -o pipe; wait; test -p pipe")
        .success();
    assert_eq!(
        [scratch.read("real"), scratch.read("got")],
        [(); 2].map(|()| scratch.read("hello.waccc"))
    );
}

#[test]
fn one_output_that_fails_leaves_all_as_they_were() {
    let scratch = folder();
    scratch.write("map", "old");
    assert_eq!(
        scratch
            .bcasm(&["hello.s", "--map", "map", "-o", "no/such/folder"])
            .status,
        1
    );
    assert_eq!(scratch.read("map"), b"old");
    assert_eq!(scratch.shell("ls -A").text(), "bad.s\nhello.s\nmap\n");
}

#[test]
fn a_closed_pipe_ends_a_program() {
    let scratch = folder();
    scratch.write("yes.s", in_main("a: println_int r0\njmp a"));
    let ran = scratch.shell("bcasm --run yes.s | head -n 1");
    assert_eq!((ran.text(), ran.stderr), ("0\n".into(), String::new()));
}
