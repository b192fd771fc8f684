//! The bytes that sources give, and the text that bytes give.

use bcasm::{Input, Options};

use super::*;

#[test]
fn counts_and_operands_are_derived() {
    assert_eq!(
        build(&main_of("wibble", "ld 42 / retn 1")).bytes(),
        file("00 06 0001 1054 1b02")
    );
    let text = "wibble / .global a, b / .func f args=2 / .var x / ldl x / stg b / retn 0 / .end / \
                .func main / ldc \"hi\" / ldk -1 / ldc \"hi\" / ld f / calln 2 / ld t / sizen / \
                sys io.write_int / retn 1 / .end / .frozen t / .slot f, t, -2 / .end";
    let expected = "01  08 0301 1404 1702 1b00  15 0004 1104 1d06 1104 1000 1a04 1012 1e00 210602 1b02 \
                    02 6869  01 01  18 0000000000000000 0900000000000000 feffffffffffffff";
    assert_eq!(build(&source(text)).bytes(), file(expected));
}

#[test]
fn a_flat_pool_is_aligned_to_the_word() {
    let text = " / .func main / ldc t / ldsn 0 / stg 2 / retn 0 / .end / .data d / .byte 1 / .end / \
                .frozen t / .slot d / .end";
    let code = |table| format!("03 00  0001 0800 11{table} 1200 1704 1b00");
    let wide = code("0c") + "00000000 01 00000000000000 1000000000000000";
    assert_eq!(build(&source(&format!("mwrt{text}"))).bytes(), file(&wide));
    let narrow = code("08") + "01 000000 0c000000";
    assert_eq!(
        build(&source(&format!("mwrt word_size=32{text}"))).bytes(),
        file(&narrow)
    );
}

#[test]
fn examples_come_back_with_no_override() {
    for path in files("examples/wibble", "s")
        .iter()
        .filter(|path| path.with_extension("stdout").exists())
    {
        if path.with_extension("link").exists() {
            continue;
        }
        let program = ok(bcasm::link(&[input(path)], &Options::new()));
        let name = format!("a.{}", program.target().extension());
        let narrow = path
            .ends_with("factorial.s")
            .then_some(bcasm::WordSize::Bits32);
        let text = round_trip(
            &name,
            program.bytes(),
            &Options::new().word_size(narrow.unwrap_or_default()),
        );
        for noise in [
            "bytes=", "locals=", "align=", "#", ".byte", ".entry", ".header",
        ] {
            assert!(!text.contains(noise), "{noise} in:\n{text}");
        }
        assert_eq!(
            text.contains("stack="),
            path.ends_with("shapes.s"),
            "{text}"
        );
    }
}

#[test]
fn padded_varints_come_back_and_run() {
    let bytes = file("8000  9300 0002 108000 2082008000 1c9400 1b02 1b828000");
    let text = round_trip("a.mw", &bytes, &Options::new().verify(false));
    let padded = [
        "main bytes=2",
        "ld 0 bytes=2",
        "newnn 1, 0 bytes=[2, 2]",
        "retn 1 bytes=3",
    ];
    assert_contains(&text, &padded);
    let bytes = file("8000  8a00 0001 10d48000 1b828000");
    assert_eq!(
        run(
            &ok(bcasm::link(&[Input::new("a.mw", bytes)], &Options::new())),
            b""
        )
        .text(),
        "42\n"
    );
}

#[test]
fn a_jump_that_needs_its_width_only_because_it_has_it_states_it() {
    let nops = "nop / ".repeat(61);
    let natural = build(&main_of(
        "wibble",
        &format!("jump end / {nops}end: / retn 0"),
    ));
    assert_eq!(natural.bytes()[9..11], [0x1c, 0x7e]);
    let wide = build(&main_of(
        "wibble",
        &format!("jump end bytes=2 / {nops}end: / retn 0"),
    ));
    assert_eq!(wide.bytes()[9..12], [0x1c, 0x80, 0x01]);
    assert_contains(
        &round_trip("a.mw", wide.bytes(), &Options::new()),
        &["jump L0 bytes=2"],
    );
}

#[test]
fn an_offset_that_needs_its_width_only_because_it_has_it_states_it() {
    let text = |width| {
        let main = format!("ldc t{width} / {}retn 1", "nop / ".repeat(244));
        source(&format!(
            "mwrt word_size=32 / .func main / {main} / .end / .frozen t / .slot 1 / .end"
        ))
    };
    assert_eq!(build(&text("")).bytes()[11..13], [0x11, 0x7e]);
    let wide = build(&text(" bytes=2"));
    assert_eq!(wide.bytes()[11..14], [0x11, 0x80, 0x01]);
    round_trip(
        "a.mwrt",
        wide.bytes(),
        &Options::new().word_size(bcasm::WordSize::Bits32),
    );
}

#[test]
fn five_thousand_jumps_push_each_other_out_of_reach() {
    // Only jumps before a label can move it, and a two-byte operand reaches byte 8191. So the chain
    // is 2,000 long: its first label is just out of reach, and each other is one byte earlier.
    const CHAIN: usize = 2000;
    let mut body: String = (0..CHAIN)
        .map(|label| format!("jump L{label} / "))
        .collect();
    body += &"nop / ".repeat(8192 - 3 * CHAIN - (CHAIN - 1));
    (0..CHAIN)
        .rev()
        .for_each(|label| body += &format!("L{label}: nop / "));
    body += "ld 7 / retn 1 / ";
    // These follow the chain out of reach.
    (CHAIN..5000).for_each(|jump| body += &format!("jump L{} / ", jump % CHAIN));
    let program = build(&main_of("wibble", &(body + "nop")));
    assert_eq!(
        program.bytes().len(),
        11 + (8193 + CHAIN) + 4 + 4 * 3000 + 1
    );
    assert_eq!(run(&program, b"").text(), "7\n");
    assert!(!round_trip("a.mw", program.bytes(), &Options::new()).contains("bytes="));
}

#[test]
fn odd_files_come_back() {
    let cases = [
        ("a.mw", "05", ".entry #5"),
        ("a.mw", "00 01 07", ".data main"),
        ("a.mw", "00 07 0000 ff 1c00 1080", ".byte 0xff"),
        ("a.mw", "00 0d 0100 1402 1601 1101 1940 210800", "ldl #1"),
        (
            "a.mw",
            "00 06 0002 1104 1102  01 61  01 61",
            ".const k2, \"a\"",
        ),
        ("a.mw", "00 06 0002 1d02 1102  01 61", "ldk k1"),
        ("a.mw", "00 04 0001 1d02  02 8000", ".data k1"),
        ("a.mw", "00 04 0000 1c04", "jump L0"),
        ("a.mwrt", "09 00 0000 0200 1b00 0000", ".header globals=9"),
        ("a.mwrt", "00 01 07070707 0000 0200 1b00 ff", "align=4"),
        (
            "a.mwrt",
            "00 00 0001 0a00 1102 1a00 0000 0000 1b00",
            "ldc #1",
        ),
        (
            "a.mwrt",
            "00 00 0001 0b00 1080808080808080808001",
            "ld #4611686018427387904",
        ),
    ];
    for (name, hex, part) in cases {
        assert_contains(
            &round_trip(name, &file(hex), &Options::new().verify(false)),
            &[part],
        );
    }
}

#[test]
fn a_long_string_with_many_uses_is_printed_once() {
    let body = format!("ldc \"{}\" / drop / ", "x".repeat(1000)).repeat(50) + "retn 0";
    let text = round_trip(
        "a.mw",
        build(&main_of("wibble", &body)).bytes(),
        &Options::new(),
    );
    assert_eq!(text.matches(&"x".repeat(1000)).count(), 1);
}

#[test]
fn names_that_need_quoting_come_back_through_debug_files() {
    let scratch = Scratch::new();
    let text = "wibble / .global `a b`, add / .entry `x;y` / .const `é`, \"s\" / .func `x;y` / \
                .var r1, `nan` / `1`: ldl `nan` / stg `a b` / ldc `é` / stl r1 / ld ret / calln 0 / \
                if / jump `1` / retn 0 / .end / .func ret / ldg add / retn 1 / .end";
    scratch
        .write("a.s", source(text))
        .bcasm(&["-g", "a.s"])
        .success();
    let listing = scratch.bcasm(&["dis", "a.mw"]).success().text();
    assert_contains(
        &listing,
        &[
            ".entry `x;y`",
            "stg `a b`",
            "ldl `nan`",
            "jump `1`",
            "ld ret",
        ],
    );
    assert_eq!(build(&listing).bytes(), scratch.read("a.mw"));
}

#[test]
fn overlapping_functions_cannot_blow_up_the_work() {
    // Every four bytes of the data are the header of a function of 2,560 bytes.
    let calls: String = (0..600)
        .map(|n| format!("ldc #{} / calln 0 / ", 1000 + n))
        .collect();
    let sled = ".data sled / .rept 2000 / .byte 0, 0, 0, 0x0a / .endr / .end";
    let text = source(&format!(
        "mwrt / .func main stack=9 / {calls}retn 0 / .end / {sled}"
    ));
    assert_contains(&errors(&[&text]), &["share the same bytes too many times"]);
}
