//! micro-wibble, in both profiles.

use bcasm::{Input, Options, RunOptions};

use super::lines_for;
use crate::support::*;

/// The magic, the version and an entry point of 0.
const HEADER: &str = "f09f97bf 00 00";

fn in_main(body: &str) -> String {
    format!(".target wibble\n.func main\n{body}\n.end\n")
}

#[test]
fn a_pool_has_at_most_65536_entries() {
    // Each zero is an empty entry.
    let file = [hex(HEADER), vec![0; 65_537]].concat();
    assert_eq!(first_offset(&refusal("a.mw", &file)), Some(65_542));
}

#[test]
fn a_full_pool_names_its_inputs() {
    let main = hex("04 0000 1b00");
    let half = Input::new("half.mw", [hex(HEADER), main, vec![0; 32_768]].concat());
    let errors = bcasm::link(&[half.clone(), half], &Options::new()).unwrap_err();
    assert_contains(
        &errors.to_string(),
        &["pool would have 65538", "half.mw (32769)"],
    );
}

#[test]
fn five_thousand_jumps_push_each_other_out_of_reach() {
    // Only jumps before a label can move it, and a two-byte operand reaches byte 8191. So the chain
    // is 2,000 long: its first label is just out of reach, and each other is one byte earlier.
    const CHAIN: usize = 2000;
    let mut body = lines_for(0..CHAIN, |label| format!("jump L{label}"));
    body += &"nop\n".repeat(8192 - 3 * CHAIN - (CHAIN - 1));
    body += &lines_for((0..CHAIN).rev(), |label| format!("L{label}: nop"));
    body += "ld 7\nretn 1\n";

    // These follow the chain out of reach.
    body += &lines_for(CHAIN..5000, |jump| format!("jump L{}", jump % CHAIN));
    body += "nop";

    let program = build(&in_main(&body));
    let expected_size = 11 + (8193 + CHAIN) + 4 + 4 * 3000 + 1;
    assert_eq!(program.bytes().len(), expected_size);
    assert_eq!(run(&program, b"").text(), "7\n");
    assert_lacks(&disassembly(&program), &["bytes="]);
}

#[test]
fn a_long_string_with_many_uses_is_printed_once() {
    let string = "x".repeat(1000);
    let body = format!("ldc \"{string}\"\ndrop\n").repeat(50) + "retn 0";
    let text = disassembly(&build(&in_main(&body)));
    assert_eq!(text.matches(&string).count(), 1);
}

#[test]
fn overlapping_functions_cannot_blow_up_the_work() {
    let calls = lines_for(1000..1600, |offset| format!("ldc #{offset}\ncalln 0"));
    let source = format!(
        ".target mwrt
        .func main stack=9
            {calls}
            retn 0
        .end

        ; Every four bytes here are the header of a function of 2,560 bytes.
        .data sled
            .rept 2000
                .byte 0, 0, 0, 0x0a
            .endr
        .end"
    );
    assert_contains(
        &errors(&[&source]),
        &["share the same bytes too many times"],
    );
}

/// Returns a program with enough entries and globals to widen the operands of a library that is
/// linked after it.
fn crowded_app(target: &str) -> String {
    let load_function = if target.starts_with("mwrt") {
        "ldc"
    } else {
        "ld"
    };
    let filler = lines_for(0..70, |number| {
        format!(
            ".global g{number}
            .frozen t{number}
                .slot {number}
            .end"
        )
    });
    format!(
        ".target {target}
        {filler}
        .func main
            {load_function} total
            calln 0
            ldg calls
            retn 2
        .end"
    )
}

/// Adds up the table `t9` three times.
const LIBRARY: &str = "
    .global calls
    .func total
        .var sum
    again:
        .rept 32
            nop
        .endr
        ldl sum
        ldc t9
        ldsn 0
        binary add
        stl sum

        ldg calls
        ld 1
        binary add
        dup
        stg calls
        ld 3
        binary lt
        if
        jump again
        jump end
    end:
        ldl sum
        retn 1
    .end";

#[test]
fn widened_objects_give_the_same_bytes_as_sources_and_survive_gc() {
    for target in ["wibble", "wibble word_size=32", "mwrt", "mwrt word_size=32"] {
        let sources = [
            Input::new("app.s", crowded_app(target)),
            Input::new("lib.s", format!(".target {target}{LIBRARY}")),
        ];
        let objects = sources.each_ref().map(|source| {
            let object = ok(bcasm::assemble(source, &Options::new()));
            Input::new("part.bco", object.bytes())
        });
        let linked_size = |options: Options| {
            let program = ok(bcasm::link(&sources, &options));
            assert_eq!(program.bytes(), ok(bcasm::link(&objects, &options)).bytes());
            assert_eq!(run(&program, b"").text(), "27\n3\n", "{target}");
            program.bytes().len()
        };

        // All but one of the tables are unused, and each takes at least four bytes.
        let whole = linked_size(Options::new());
        let collected = linked_size(Options::new().gc(true));
        assert!(
            collected + 69 * 4 <= whole,
            "{target}: {collected} of {whole}"
        );
    }
}

#[test]
fn a_trap_in_code_that_was_widened_has_its_line() {
    let library = ".target wibble
        .global calls
        .func total
            ldg calls
            ldc t69
            ldg calls
            break
        .end";
    let program = ok(link(&[&crowded_app("wibble"), library], &Options::new()));

    let outcome = ok(Execution::of(&program, b"", &RunOptions::default())).outcome;
    assert_contains(&outcome.trap.unwrap(), &["Break at pool index 71, byte 9"]);
    assert_contains(&outcome.backtrace, &["total at 1.s:7"]);
}
