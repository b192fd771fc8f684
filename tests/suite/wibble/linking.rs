//! Joining sources, objects and finished files.

use std::fs;

use bcasm::{Input, Options};

use super::*;

fn vector(name: &str) -> Input {
    input(&project(&format!("tests/vectors/wibble/{name}.mw")))
}

#[test]
fn finished_files_link_to_the_expected_bytes() {
    let linked = ok(bcasm::link(
        &[vector("link/first"), vector("link/second")],
        &Options::new(),
    ));
    assert_eq!(
        linked.bytes(),
        fs::read(project("tests/vectors/wibble/link/linked.mw")).unwrap()
    );
    let collected = ok(bcasm::link(
        &[vector("link/first"), vector("link/second")],
        &Options::new().gc(true),
    ));
    assert_eq!(run(&collected, b""), run(&linked, b""));
}

#[test]
fn a_finished_file_that_cannot_move_is_refused() {
    let errors = bcasm::link(
        &[vector("link/second"), vector("link/first")],
        &Options::new(),
    )
    .unwrap_err();
    assert_contains(&errors.to_string(), &["computed call", "first.mw"]);
    let flat = input(&project("tests/vectors/wibble/mwrt/profile.mwrt"));
    assert_contains(
        &bcasm::link(&[flat.clone(), flat], &Options::new())
            .unwrap_err()
            .to_string(),
        &["`-c`"],
    );
}

#[test]
fn a_finished_file_loses_its_padding_only_where_it_changes() {
    let first = Input::new("a.mw", file("00 8500 0000 1b8000"));
    let second = Input::new("b.mw", file("00 8800 0001 118000 1b8000"));
    let linked = ok(bcasm::link(&[first, second], &Options::new()));
    assert_eq!(
        linked.bytes(),
        file("00 8500 0000 1b8000  06 0001 1102 1b00")
    );
}

/// The library's entries and globals come after enough of the application's to widen its operands.
fn far_apart(target: &str) -> [String; 2] {
    let load = if target.starts_with("mwrt") {
        "ldc"
    } else {
        "ld"
    };
    let filler: String = (0..70)
        .map(|n| format!(".global g{n} / .frozen t{n} / .slot {n} / .end / "))
        .collect();
    let app = format!(
        "{target} / {filler}.func main / {load} total / calln 0 / ldg calls / retn 2 / .end"
    );
    let library = format!(
        "{target} / .global calls / .func total / .var sum / again: / {}ldl sum / ldc t9 / ldsn 0 / \
         binary add / stl sum / ldg calls / ld 1 / binary add / dup / stg calls / ld 3 / binary lt / \
         if / jump again / jump end / end: ldl sum / retn 1 / .end",
        "nop / ".repeat(32)
    );
    [source(&app), source(&library)]
}

#[test]
fn objects_give_the_same_bytes_as_sources_and_gc_keeps_behaviour() {
    for target in ["wibble", "wibble word_size=32", "mwrt", "mwrt word_size=32"] {
        let sources = far_apart(target).map(|text| Input::new("part.s", text));
        let object = |source| {
            Input::new(
                "part.bco",
                ok(bcasm::assemble(source, &Options::new())).bytes(),
            )
        };
        let sizes = [false, true].map(|gc| {
            let options = Options::new().gc(gc);
            let program = ok(bcasm::link(&sources, &options));
            assert_eq!(
                program.bytes(),
                ok(bcasm::link(&sources.each_ref().map(object), &options)).bytes()
            );
            assert_eq!(run(&program, b"").text(), "27\n3\n", "{target}");
            program.bytes().len()
        });
        assert!(sizes[1] + 69 * 4 <= sizes[0], "{target}: {sizes:?}");
    }
}

#[test]
fn gc_follows_tables_and_spares_programs_that_use_bare_indices() {
    let rest = ".func unused / retn 0 / .end / .func f / ldc \"hi\" / sys io.write / retn 0 / .end / \
                .frozen table / .slot f / .end / .const indirect, f";
    let cases = [
        ("ldc table / ldsn 0 / calln 0", true),
        ("ldk indirect / calln 0", true),
        ("ld 2 / calln 0", false),
        ("ld 2 / nop / calln 0", false),
    ];
    for (body, shrinks) in cases {
        let text = source(&format!(
            "wibble / .func main stack=1 / {body} / retn 0 / .end / {rest}"
        ));
        let collected = ok(link(&[&text], &Options::new().gc(true)));
        assert_eq!(run(&collected, b"").text(), "hi");
        assert_eq!(
            collected.bytes().len() < build(&text).bytes().len(),
            shrinks,
            "{body}"
        );
    }
}

#[test]
fn numbered_globals_and_raw_indices_belong_to_their_file() {
    let app = main_of("wibble", "ld 1 / stg 0 / ld f / calln 0 / ldg 0 / retn 1");
    let library = source(
        "wibble / .func f / ld 2 / stg 0 / ldc #1 / sys io.write / retn 0 / .end / .const s, \"s\"",
    );
    assert_eq!(
        run(&ok(link(&[&app, &library], &Options::new())), b"").text(),
        "s1\n"
    );
}

#[test]
fn a_trap_in_code_that_was_widened_has_its_line() {
    let [app, _] = far_apart("wibble");
    let library = source(
        "wibble / .global calls / .func total / ldg calls / ldc t69 / ldg calls / break / .end",
    );
    let program = ok(link(&[&app, &library], &Options::new()));
    let ended = ok(program.run(
        &mut &b""[..],
        &mut Vec::new(),
        &mut Vec::new(),
        &Default::default(),
    ));
    assert_contains(&ended.trap.unwrap(), &["Break at pool index 71, byte 9"]);
    assert_contains(&ended.backtrace, &["total at 1.s:7"]);
}

#[test]
fn link_errors_name_their_cause() {
    let main = main_of("wibble", "ld 1 / ld f / calln 1 / ldg 200 / retn 0");
    let library = |text: &str| source(&format!("wibble{text} / retn 0 / .end"));
    assert_contains(
        &errors(&[&main, &library(" / .func f")]),
        &["passes 1 argument", "0.s:5", "1.s:2"],
    );
    assert_contains(
        &errors(&[&main, &library(" word_size=32 / .func f args=1")]),
        &["mixed word sizes"],
    );
    assert_contains(
        &errors(&[&main, &library(" / .func f args=1 / ldg 54")]),
        &["256", "255", "0.s (201)"],
    );
    assert_contains(
        &errors(&[&library(" / .func mian")]),
        &["no `main`", "`mian`"],
    );
    let half = Input::new(
        "half.mw",
        file(&format!("00 04 0000 1b00{}", "00".repeat(32768))),
    );
    let errors = bcasm::link(&[half.clone(), half], &Options::new()).unwrap_err();
    assert_contains(
        &errors.to_string(),
        &["pool would have 65538", "half.mw (32769)"],
    );
}

#[test]
fn an_object_shows_its_imports_and_the_map_what_was_dropped() {
    let scratch = Scratch::new();
    scratch
        .copy("examples/wibble/linking", ".")
        .bcasm(&["-c", "app.s"])
        .success();
    let text = scratch.bcasm(&["dis", "app.bco"]).success().text();
    assert_contains(
        &text,
        &[
            ".import push",
            "ld push",
            "ldg pushed",
            "ldc title",
            ".func main\n",
        ],
    );
    assert_contains(
        &scratch.bcasm(&["--partial", "app.bco"]).stderr,
        &["cannot leave an import open"],
    );
    scratch
        .bcasm(&["app.bco", "list.s", "--gc", "--map", "map", "-o", "app.mw"])
        .success();
    let map = String::from_utf8(scratch.read("map")).unwrap();
    let (kept, removed) = map.split_once("removed").unwrap();
    assert_contains(
        kept,
        &[
            "global\t0\t0\tlist.s\tpushed",
            "constant\t2\t21\tlist.s\ttitle",
        ],
    );
    assert_contains(removed, &["first", "the list is empty"]);
}
