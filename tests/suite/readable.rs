//! The disassembly of an ordinary file has no overrides, and still works after it is edited.

use std::fs;

use bcasm::{Options, WordSize};

use crate::support::*;

/// Returns `text` with `addition` before each line that `is_wanted` accepts.
fn insert_before(text: &str, addition: &str, is_wanted: impl Fn(&str) -> bool) -> String {
    let mut edited = String::new();
    for line in text.split_inclusive('\n') {
        if is_wanted(line) {
            edited += addition;
        }
        edited += line;
    }
    edited
}

/// Returns `text` with `addition` after each line that starts with `directive`.
fn insert_after(text: &str, addition: &str, directive: &str) -> String {
    let mut edited = String::new();
    for line in text.split_inclusive('\n') {
        edited += line;
        if line.starts_with(directive) {
            edited += addition;
        }
    }
    edited
}

fn text_of(vector: &Vector) -> String {
    ok(bcasm::disassemble(&input(&vector.path), &vector.options))
}

#[test]
fn wacc_vectors_have_no_overrides_and_survive_edits() {
    let is_instruction = |line: &str| line.starts_with("    ") && !line.contains("    .");
    for vector in Vector::runnable("waccc") {
        let text = text_of(&vector);
        assert_lacks(&text, &[".byte", ".layout", ".string", "regs=", " #"]);

        let edited = insert_before(&text, "mov r99, r99\n", is_instruction);
        assert_ne!(edited, text);
        vector.assert_same_output(&build(&edited));
    }
}

#[test]
fn wibble_vectors_have_no_overrides_and_survive_edits() {
    // These are enough to widen jumps, and to move every later item of a flat pool.
    let nops = "nop\n".repeat(70);
    for vector in ["mw", "mwrt"].into_iter().flat_map(Vector::runnable) {
        let text = text_of(&vector);
        // The start of a flat pool has no name.
        assert_lacks(&text.replace("ldc #0", "ldc"), &["bytes=", "#"]);

        let edited = insert_after(&text, &nops, ".func");
        assert_ne!(edited, text);
        vector.assert_same_output(&build(&edited));
    }
}

#[test]
fn an_aplang_vector_survives_edits() {
    let vector = Vector {
        path: project("tests/vectors/aplang/loops.apvm"),
        options: Options::new(),
    };
    let text = text_of(&vector);

    let addition = "const r99, \"new\"\n".to_owned() + &"nop\n".repeat(40);
    let edited = insert_before(&text, &addition, |line| line.starts_with("    if"));
    assert_ne!(edited, text);
    vector.assert_same_output(&build(&edited));
}

#[test]
fn only_the_linked_esharp_vector_needs_an_override() {
    for path in files("tests/vectors/esharp", "esbin") {
        let text = round_trip("a.esbin", &fs::read(&path).unwrap(), &Options::new());
        assert_lacks(&text, &[" #", ".byte"]);

        let is_linked = path.ends_with("linked.esbin");
        assert_eq!(text.contains(".pool"), is_linked, "{text}");
    }
}

#[test]
fn wickit_vectors_survive_new_instructions_and_constants() {
    let nops = "nop\n".repeat(30);
    for vector in Vector::runnable("opp") {
        let text = text_of(&vector);
        let edited = insert_after(&text, ".const \"first\"\n", ".pool");
        let edited = insert_before(&edited, &nops, |line| line.trim() == "invoke");
        assert_ne!(edited, text);
        vector.assert_same_output(&build(&edited));
    }
}

#[test]
fn wibble_examples_need_no_overrides() {
    for path in files("examples/wibble", "s") {
        if is_in(&path, "linking") {
            continue;
        }
        let mut options = Options::new();
        if path.ends_with("factorial.s") {
            options = options.word_size(WordSize::Bits32);
        }

        let program = ok(bcasm::link(&[input(&path)], &reading_files()));
        let text = round_trip(&file_name(&program), program.bytes(), &options);
        assert_lacks(&text, &["bytes=", "locals=", "align=", "#"]);
        assert_lacks(&text, &[".byte", ".entry", ".header"]);

        // A computed call hides how much stack a function needs.
        let has_computed_call = path.ends_with("shapes.s");
        assert_eq!(text.contains("stack="), has_computed_call, "{text}");
    }
}

#[test]
fn aplang_examples_need_no_overrides() {
    for path in files("examples/aplang", "s") {
        if path.ends_with("app.s") {
            continue;
        }
        let text = disassembly(&ok(bcasm::link(&[input(&path)], &Options::new())));
        assert_lacks(
            &text,
            &[".pool", "#", " wide", "spare=", ".byte", ".import"],
        );
    }
}

#[test]
fn wickit_examples_need_no_overrides() {
    let partial = reading_files().partial(true);
    for path in files("examples/wickit", "s") {
        let program = ok(bcasm::link(&[input(&path)], &partial));
        let text = round_trip("a.opp", program.bytes(), &Options::new().verify(false));
        assert_lacks(&text, &[".pool", ".const ", ".layout", ".byte"]);
        assert_lacks(&text, &["#", " wide", "copy=", "as="]);
    }
}

/// Uses the name `@` in every place where Wickit has one.
const WICKIT_NAME_EVERYWHERE: &str = ".target wickit
    .switch `@`
        .case `@`(`@`)
            .method `@`
                return
            .end
            const `@`
            invokecon `@`
            getprop `@`
            const #own
        .end
    .end
    .func `@`<T>(T, `@`<T>) -> {`@`: `@`} duplicate
        return
    .end
    .constructor `@` duplicate
    .end
    .contract `@` duplicate
        .prop `@`
        .prop `@` duplicate
    .end
    .code own
        const #own
    .end
    .import `@`";

#[test]
fn odd_wickit_names_come_back_in_every_place() {
    let no_identifiers = ["a b", "x;y", "é", ".", "", "a.b", "\\x00"];
    let look_generated = ["r1", "_", "T0", "f1", ".init", "host.x"];
    let keywords = ["add", "void", "private", "duplicate", "inf", "nan"];
    let more_keywords = ["incbin", "wide", "fn", "switch", "type", "any"];
    let names = [
        &no_identifiers[..],
        &look_generated,
        &keywords,
        &more_keywords,
    ]
    .concat();

    let unverified = Options::new().verify(false);
    for name in names {
        let source = WICKIT_NAME_EVERYWHERE.replace('@', name);
        let program = ok(link(&[&source], &unverified));
        round_trip("a.opp", program.bytes(), &unverified);
    }
}
