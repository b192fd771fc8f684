//! Errors as you type.

use super::client::Client;
use crate::support::*;

const APP: &str = "\
.target wacc
.func main
    call r0, helper
    ret r0
.end
";

const LIBRARY: &str = "\
.target wacc
.func helper
    const r0, 1
    ret r0
.end
";

#[test]
fn errors_are_those_of_a_build_and_follow_the_text() {
    let source = "\
.target wacc\r
.func main\r
`é😀`: jmp nowhere\r
    rte r0\r
.end\r
";
    let mut client = Client::with("my é.s", source);
    assert_eq!(
        client.errors("my é.s"),
        ["2:11-18 undefined", "3:4-7 unknown-mnemonic"]
    );

    let built = link(&[source], &bcasm::Options::new()).unwrap_err();
    for (shown, built) in client.diagnostics("my é.s").iter().zip(&built) {
        let first_line = shown["message"].as_str().unwrap().lines().next();
        assert_eq!(first_line, Some(built.message()));
    }
    assert_contains(
        &client.diagnostics("my é.s")[1].to_string(),
        &["did you mean `ret`?"],
    );

    client.edit("my é.s", 2, (11, 18), "`é😀`");
    client.edit("my é.s", 3, (4, 999), "ldarg r0, 5");
    assert_eq!(client.errors("my é.s")[0], "3:4-15 invalid");
    client.edit("my é.s", 3, (4, 999), "ret r0");
    assert!(client.errors("my é.s").is_empty());
}

#[test]
fn closing_a_file_clears_its_errors() {
    let mut client = Client::with("a.s", "\u{feff}.target nothing\n");
    assert_eq!(client.errors("a.s"), ["0:9-16 target"]);
    client.close("a.s");
    assert!(client.errors("a.s").is_empty());
}

#[test]
fn a_library_needs_no_entry_point() {
    assert!(Client::with("lib.s", LIBRARY).errors("lib.s").is_empty());
    assert!(
        Client::with("new.s", ".target wacc\n")
            .errors("new.s")
            .is_empty()
    );
    let faulty = LIBRARY.replace("const r0, 1", "ldarg r0, 1");
    assert_eq!(
        Client::with("lib.s", &faulty).errors("lib.s"),
        ["2:4-15 invalid"]
    );
}

#[test]
fn includes_come_from_buffers_or_else_from_disk() {
    let mut client = Client::start(&["-I", "inc", "-D", "GIVEN"]);
    client
        .scratch
        .write("inc/a.inc", ".equ A, GIVEN\n.error \"on disk\"\n");
    client.open("a.s", ".target wacc\n.include \"a.inc\"\n.assert A\n");
    assert_eq!(client.errors("a.s"), ["1:0-16 user"]);
    assert_contains(
        &client.diagnostics("a.s")[0].to_string(),
        &["on disk", "a.inc:2:1"],
    );

    client.open("inc/a.inc", ".equ A, 1\n");
    assert!(client.errors("a.s").is_empty() && client.errors("inc/a.inc").is_empty());
    client.edit("inc/a.inc", 0, (8, 9), "0");
    assert_eq!(client.errors("a.s"), ["2:8-9 user"]);
}

#[test]
fn an_included_file_is_checked_as_part_of_its_includer() {
    let mut client = Client::start(&[]);
    let includer = "\
.target wacc
.func main
    .include \"body.inc\"
end: ret r0
.end";
    client.scratch.write("a.s", includer);
    client.open("body.inc", "jmp end\njmp ned\n");
    assert_eq!(client.errors("body.inc"), ["1:4-7 undefined"]);
    assert_eq!(client.places("definition", "body.inc", 0, 4), ["a.s 3:0-3"]);
}

#[test]
fn listed_files_are_linked() {
    assert_eq!(
        Client::with("app.s", APP).errors("app.s"),
        ["2:13-19 undefined"]
    );

    let mut client = Client::start(&[]);
    client
        .scratch
        .write("app.link", "app.s\nlib/lib.s\n")
        .write("lib/lib.s", LIBRARY);
    client.open("app.s", APP);
    assert!(client.errors("app.s").is_empty());
    assert_eq!(
        client.places("definition", "app.s", 2, 15),
        ["lib/lib.s 1:6-12"]
    );
    client.open("lib/lib.s", LIBRARY);
    assert_eq!(
        client.places("references", "lib/lib.s", 1, 6),
        ["app.s 2:13-19", "lib/lib.s 1:6-12"]
    );

    client.edit("lib/lib.s", 0, (12, 12), "\n.local helper");
    assert_eq!(client.errors("app.s"), ["2:13-19 private"]);
    assert!(client.places("definition", "app.s", 2, 15).is_empty());
}

#[test]
fn the_examples_are_clean() {
    let mut client = Client::start(&[]);
    client.scratch.copy("examples", "examples");
    for path in files("examples", "s") {
        let name = path.strip_prefix(project("")).unwrap().to_str().unwrap();
        client.open(name, &std::fs::read_to_string(&path).unwrap());
        assert_eq!(client.errors(name), [""; 0], "{name}");
        client.close(name);
    }
}
