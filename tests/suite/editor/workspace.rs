//! Which program a file is checked with, and when that is built again.

use std::fs::File;
use std::os::unix::fs::symlink;

use serde_json::json;

use super::client::Client;

/// It has an error unless it is read as part of [`includer`], whose label it uses.
const BODY: &str = "jmp done\n";

/// Returns a source that has `line` in a function.
fn includer(line: &str) -> String {
    format!(".target wacc\n.func main\n{line}\ndone: ret r0\n.end\n")
}

/// Checks that the open file `body` is part of `source`, and that an edit to it is checked so.
fn assert_part_of(client: &mut Client, body: &str, source: &str) {
    assert_eq!(client.errors(body), [""; 0]);
    assert_eq!(
        client.places("definition", body, 0, 5),
        [format!("{source} 3:0-4")]
    );
    client.edit(body, 0, (4, 8), "gone");
    assert_eq!(client.errors(body), ["0:4-8 undefined"]);
}

#[test]
fn an_includer_is_found_anywhere_in_the_workspace_and_at_any_depth() {
    let main = includer(".include \"../../lib/outer.inc\"");
    let files = [
        ("src/app/main.s", main.as_str()),
        ("lib/outer.inc", ".include \"deep/er/body.inc\"\n"),
        ("lib/deep/er/body.inc", BODY),
    ];
    let mut client = Client::in_workspace(&[], &files);
    client.open_saved("lib/deep/er/body.inc");
    assert_part_of(&mut client, "lib/deep/er/body.inc", "src/app/main.s");
}

#[test]
fn hidden_folders_and_caches_are_not_searched() {
    let main = includer(".include \"../lib/body.inc\"");
    let files = [
        (".hidden/main.s", main.as_str()),
        ("cache/main.s", main.as_str()),
        ("cache/CACHEDIR.TAG", ""),
        ("lib/body.inc", BODY),
    ];
    let mut client = Client::in_workspace(&[], &files);
    client.open_saved("lib/body.inc");
    assert_eq!(client.places("definition", "lib/body.inc", 0, 5), [""; 0]);
}

#[test]
fn the_name_of_an_include_may_be_computed() {
    let by_macro = ".macro use name\n.include \"\\{name}.inc\"\n.endm\nuse body\n";
    for line in [
        ".include PART",
        ".include STEM + \".inc\"",
        ".include \"macro.inc\"",
    ] {
        let main = includer(line);
        let files = [
            ("main.s", main.as_str()),
            ("body.inc", BODY),
            ("macro.inc", by_macro),
        ];
        let options = ["-D", "PART=\"body.inc\"", "-D", "STEM=\"body\""];
        let mut client = Client::in_workspace(&options, &files);
        client.open_saved("body.inc");
        assert_part_of(&mut client, "body.inc", "main.s");
    }
}

#[test]
fn a_file_is_the_same_through_a_symbolic_link() {
    for (included, opened) in [
        ("folder/body.inc", "real/in/body.inc"),
        ("real/in/body.inc", "folder/body.inc"),
        ("other.inc", "real/in/body.inc"),
        ("folder/../in/body.inc", "real/in/body.inc"),
    ] {
        let main = includer(&format!(".include \"{included}\""));
        let files = [("main.s", main.as_str()), ("real/in/body.inc", BODY)];
        let mut client = Client::in_workspace(&[], &files);
        symlink("real/in", client.scratch.path("folder")).unwrap();
        symlink("real/in/body.inc", client.scratch.path("other.inc")).unwrap();
        client.open_saved(opened);
        assert_part_of(&mut client, opened, "main.s");
    }
}

#[test]
fn an_include_counts_as_soon_as_it_is_typed() {
    let mut client = Client::with("main.s", &includer(""));
    client.open("body.inc", BODY);
    assert_eq!(client.errors("body.inc").len(), 1);
    client.edit("main.s", 2, (0, 0), ".include \"body.inc\"");
    assert_part_of(&mut client, "body.inc", "main.s");
}

#[test]
fn a_header_with_the_target_is_checked_with_its_includer() {
    let files = [
        ("main.s", ".equ SIZE, 1\n.include \"head.inc\"\n"),
        ("head.inc", ".target wacc\n.assert SIZE\n"),
    ];
    let mut client = Client::in_workspace(&[], &files);
    client.open_saved("head.inc");
    assert_eq!(client.errors("head.inc"), [""; 0]);
}

#[test]
fn changes_on_disk_are_followed() {
    let mut client = Client::with("main.s", &includer(".include \"body.inc\""));
    assert_eq!(client.errors("main.s"), ["2:9-19 io"]);

    // Saving any file is a reason to look.
    client.scratch.write("body.inc", BODY);
    client.notify(
        "textDocument/didSave",
        json!({"textDocument": {"uri": client.uri("main.s")}}),
    );
    assert_eq!(client.errors("main.s"), [""; 0]);

    client.scratch.write("body.inc", "jmp gone\n");
    let changes = json!([{"uri": client.uri("body.inc"), "type": 2}]);
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": changes}),
    );
    assert_eq!(client.errors("body.inc"), ["0:4-8 undefined"]);
}

#[test]
fn opening_a_file_builds_no_unrelated_program() {
    let main = includer(".include \"body.inc\"");
    let mut client = Client::in_workspace(&[], &[("main.s", &main), ("body.inc", BODY)]);
    client.open_saved("main.s");
    assert_eq!(client.errors("main.s"), [""; 0]);

    // This change keeps the file's length and time, so only another build could find it.
    let path = client.scratch.path("body.inc");
    let modified = path.metadata().unwrap().modified().unwrap();
    client.scratch.write("body.inc", "jmp gone\n");
    File::open(path).unwrap().set_modified(modified).unwrap();

    client.open("other.s", &includer(""));
    client.open("orphan.inc", BODY);
    client.close("other.s");
    assert_eq!(client.errors("main.s"), [""; 0]);
    client.edit("main.s", 4, (4, 4), " ");
    assert_eq!(client.errors("main.s"), ["2:0-19 undefined"]);
}

#[test]
fn a_list_within_a_list_is_only_a_part() {
    let main = includer("call r0, outer");
    let files = [
        ("app.link", "main.s\nlib/part.link\ninner.s\n"),
        ("main.s", &main),
        ("inner.s", ".target wacc\n.func inner\nret r0\n.end\n"),
        ("lib/part.link", "part.s\n"),
        (
            "lib/part.s",
            ".target wacc\n.func outer\ncall r0, inner\nret r0\n.end\n",
        ),
    ];
    let mut client = Client::in_workspace(&[], &files);
    client.open_saved("lib/part.s");
    assert_eq!(client.errors("lib/part.s"), [""; 0]);
}

const ARCHIVE: &str = r#"; Two members.
.member "src/one.s"
.target wacc
.include "size.inc"
.equ OWN, 1
.func one
    const r0, OWN + SIZE
    ret r0
.end
.member "src/two.s"
.target wacc
.equ OWN, 2
.macro define name
    .equ name, OWN
.endm
define MADE
.func two
    const r0, OWN + MADE
    call r0, one
    ret r0
.end
"#;

#[test]
fn each_member_of_an_archive_is_a_source_of_its_own() {
    let files = [("lib.s", ARCHIVE), ("size.inc", ".equ SIZE, 4\n")];
    let mut client = Client::in_workspace(&[], &files);
    client.open_saved("lib.s");
    assert_eq!(client.errors("lib.s"), [""; 0]);
    for (line, column, expected) in [
        (6, 15, "lib.s 4:5-8"),
        (6, 21, "size.inc 0:5-9"),
        (17, 15, "lib.s 11:5-8"),
        (17, 21, "lib.s 15:7-11"),
        (18, 14, "lib.s 5:6-9"),
    ] {
        assert_eq!(
            client.places("definition", "lib.s", line, column),
            [expected]
        );
    }
    let offered = client.ask("completion", "lib.s", 17, 14).to_string();
    assert!(offered.contains("MADE") && !offered.contains("SIZE"));
    assert!(client.ask("formatting", "lib.s", 0, 0).is_array());

    client.edit("lib.s", 17, (20, 24), "SIZE");
    assert_eq!(client.errors("lib.s"), ["17:20-24 undefined"]);
}

#[test]
fn a_link_error_in_a_member_is_at_its_line_of_the_file() {
    let library = ARCHIVE.replace("r0, one", "r0, lost");
    let main = includer("call r0, two");
    let files = [
        ("app.link", "main.s\nlib.s\n"),
        ("main.s", &main),
        ("lib.s", &library),
        ("size.inc", ".equ SIZE, 4\n"),
    ];
    let mut client = Client::in_workspace(&[], &files);
    client.open_saved("lib.s");
    assert_eq!(client.errors("lib.s"), ["18:13-17 undefined"]);
}
