//! Kinds of fault that users of other assemblers have met, one test for each. The formats' own
//! tests go further into each.

mod sources;

use bcasm::{Input, Options};

use crate::language::{in_main, output, value};
use crate::support::*;

#[track_caller]
fn disassembly(source: &str) -> String {
    let program = build(source);
    round_trip(
        &format!("x.{}", program.target().extension()),
        program.bytes(),
        &Options::new(),
    )
}

#[track_caller]
fn assert_holds(source: &str, bytes: &[u8]) {
    assert!(
        build(source)
            .bytes()
            .windows(bytes.len())
            .any(|window| window == bytes),
        "no {bytes:02x?} from {source}"
    );
    disassembly(source);
}

#[test]
fn floats_keep_their_bits() {
    for (text, bits) in [
        ("1.0", 0x3f80_0000u32),
        ("-0.0", 0x8000_0000),
        ("1e-45", 1),
        ("nan(0x7f800001)", 0x7f80_0001),
        ("-inf", 0xff80_0000),
    ] {
        assert_holds(
            &format!(".target aplang\n.method main()\nconst {text}: f32\n.end"),
            &[&[0xe0][..], &bits.to_be_bytes()].concat(),
        );
        assert_holds(
            &format!(".target esharp\n.func main()\nldc {text}: f32\nret\n.end"),
            &[&[4][..], &bits.to_be_bytes()].concat(),
        );
        assert_holds(
            &format!(".target wickit\n.func main()\nconst {text}: Float\nreturn\n.end"),
            &[&[8][..], &bits.to_le_bytes()].concat(),
        );
    }
    assert_eq!(
        error_list(".target esharp\n.func main()\nldc 1e39: f32\nret\n.end"),
        ["3:range"]
    );
}

#[test]
fn padded_varints_come_back() {
    let bytes = b"\xf0\x9f\x97\xbf\x00\x80\x00\x07\x00\x01\x10\xd4\x00\x1b\x02";
    round_trip("padded.mw", bytes, &Options::new());
    assert_eq!(
        run(
            &ok(bcasm::link(
                &[Input::new("padded.mw", *bytes)],
                &Options::new()
            )),
            b""
        )
        .text(),
        "42\n"
    );
}

#[test]
fn printed_names_parse() {
    for name in ["`a b`", "`x;y`", "`r1`", "`add`", "`é`", "`nan`", "`\\``"] {
        disassembly(&format!(
            ".target aplang\n.method {name}()\n.end\n.method {name}(i32)\ncall {name}()\n.end"
        ));
        disassembly(&format!(
            ".target esharp\n.class {name}\n.end\n.func {name}()\ncall {name}\nret\n.end"
        ));
        disassembly(&format!(
            ".target wickit\n.func {name}()\nconst {name}\ngetprop {name}\nreturn\n.end"
        ));
    }
}

#[test]
fn a_label_may_be_called_r1() {
    assert_eq!(
        output("const r1, 1\njnz r1, r1\nprint_int r1\nr1: print_bool r1"),
        "true"
    );
    assert_contains(
        &errors(&[&in_main("const r0, r1")]),
        &["expected an integer, found `r1`"],
    );
}

#[test]
fn five_thousand_jumps_push_each_other_out_of_range() {
    // Each jump passes over 126 bytes that hold the next 21 jumps. At first only the last 21 are
    // too long, and they push out those before them.
    let source = |flag: &str| {
        let label = |n: usize| {
            n.checked_sub(21)
                .map_or(String::new(), |n| format!("L{n}:\n"))
        };
        let jumps =
            (0..5000).map(|n| format!("jump L{n} {flag}\n{}{}", label(n), "nop\n".repeat(4)));
        let last_labels = (5000..5021).map(|n| "nop\n".repeat(7) + &label(n));
        format!(
            ".target aplang\n.method main()\n{}.end",
            jumps.chain(last_labels).collect::<String>()
        )
    };
    assert!(build(&source("")).bytes() == build(&source("wide")).bytes());
}

#[test]
fn a_label_after_data_is_the_real_offset() {
    let source = in_main(
        "jmp a\n.byte 0x21, 0, 0\na: jmp b\n.byte \"!\\0\\0\", \"\"\nb: jmp c\n.rept 2\n.byte '!', 0, 0\n.endr\nc: print_bool r0",
    );
    assert_eq!(run(&build(&source), b"").text(), "false");
    assert_holds(
        &source,
        &[
            0x16, 8, 0, 0, 0, 0x21, 0, 0, 0x16, 16, 0, 0, 0, 0x21, 0, 0, 0x16, 27, 0, 0, 0,
        ],
    );
}

#[test]
fn definitions_that_never_end_get_one_error() {
    let cases = [
        (".equ A, B\n.equ B, A\nconst r0, A", "through `B`"),
        (
            ".macro m\nn\n.endm\n.macro n\nm\n.endm\nm",
            "in this use of macro `n`",
        ),
        (".macro m\n.if 1\nm\n.endif\n.endm\nm", "nest more than 256"),
        (
            ".macro m a\n.if 1\nm (a, a)\n.endif\n.endm\nm 1",
            "more than 256 MiB",
        ),
        (
            ".rept 100000\n.rept 1000\na: jmp a\n.endr\n.endr",
            "more than 256 MiB",
        ),
        (".rept 1 << 60\nret r0\n.endr", "more than 256 MiB"),
        (
            ".rept 1000000\n.rept 100000000\nret r0\n.endr\n.endr",
            "in this repeat",
        ),
    ];
    for (body, words) in cases {
        let text = errors(&[&in_main(body)]);
        assert!(
            text.contains(words) && text.matches("error[").count() == 1,
            "{text}"
        );
    }
    let scratch = Scratch::new();
    scratch
        .write("a.s", ".include \"b.inc\"")
        .write("b.inc", ".include \"./a.s\"");
    assert_contains(
        &scratch.bcasm(&["a.s"]).stderr,
        &["`a.s` reaches itself", "b.inc:1:1", "included here"],
    );
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |open: &str, inner: &str, close: &str| {
        open.repeat(100_000) + inner + &close.repeat(100_000)
    };
    let sources = [
        in_main(&format!("const r0, {}", nested("(", "1", ")"))),
        in_main(&format!("const r0, {}", nested("-", "1", ""))),
        in_main(&format!("const r0, {}", nested("1?1:", "1", ""))),
        format!(".target esharp\n.global x: {}", nested("[", "i8", "]")),
        format!(".target wickit\n{}", nested(".namespace a\n", "", ".end\n")),
    ];
    for source in sources {
        let errors = error_list(&source);
        assert!(
            errors.len() == 1 && errors[0].ends_with(":limit"),
            "{errors:?}"
        );
    }
    let worst = "1||1&&1|1^1&1==1<1<<1+1*-(".repeat(45) + "0" + &")".repeat(45);
    assert_eq!(value(&worst), 1);
}

#[test]
fn a_small_file_cannot_ask_for_huge_memory() {
    let header = [40, 1, 40, u32::MAX, 40, 0, 40, 0]
        .map(u32::to_le_bytes)
        .concat();
    let errors = bcasm::verify(
        &Input::new("x.waccc", [b"WACC_VM\0", &header[..]].concat()),
        &Options::new(),
    )
    .unwrap_err();
    assert_eq!(
        errors
            .iter()
            .map(|error| error.offset())
            .collect::<Vec<_>>(),
        [Some(40)]
    );
}

#[test]
#[cfg(unix)]
fn failure_never_looks_like_success() {
    let scratch = Scratch::new();
    scratch
        .write("good.s", in_main(&"const r0, 1\n".repeat(1000)))
        .write("bad.s", ".target wacc\n\n.end")
        .write("out", "old");
    // The limit on a file's size stands in for a full disk.
    for line in [
        "bcasm good.s bad.s -o out",
        "bcasm good.s gone.s -o out",
        "bcasm verify good.s bad.s good.s",
        "trap '' XFSZ; ulimit -f 1; bcasm good.s -o out",
    ] {
        assert_eq!(scratch.shell(line).status, 1, "{line}");
        assert_eq!(scratch.read("out"), b"old");
    }
    assert_eq!(scratch.shell("ls -A").text(), "bad.s\ngood.s\nout\n");
}

#[test]
fn every_mode_gives_the_same_error() {
    let scratch = Scratch::new();
    scratch.write("a.s", in_main("jmp nowhere"));
    for mode in [
        "-o out",
        "--run",
        "-c",
        "--no-verify",
        "verify",
        "roundtrip",
        "debug",
    ] {
        let ran = scratch.shell(&format!("bcasm {mode} a.s --message-format short"));
        assert_eq!(
            ran.stderr, "a.s:3:5: error: undefined label `nowhere`\n",
            "{mode}"
        );
    }
}

#[test]
fn a_full_table_is_named_with_its_inputs() {
    let half = |file: usize| {
        let function = |f: usize| {
            format!(
                ".func f{f}()\n{}return\n.end\n",
                (0..4096)
                    .map(|n| format!("const {}\n", f * 4096 + n))
                    .collect::<String>()
            )
        };
        format!(
            ".target wickit\n{}",
            (8 * file..8 * file + 8).map(function).collect::<String>()
        )
    };
    assert_contains(
        &errors(&[&half(0), &half(1)]),
        &["constant table", "65535", "0.s", "1.s"],
    );
}

#[test]
fn a_reserved_index_gets_a_diagnostic() {
    let errors = error_list(".target wickit\n.func main()\nnull\nsatisfies #0\nreturn\n.end");
    assert!(
        errors.len() == 1 && errors[0].starts_with("4:"),
        "{errors:?}"
    );
}

#[test]
fn edge_arithmetic_is_defined() {
    assert_eq!(value("-2147483648 / -1 == 1 << 31"), 1);
    assert_eq!(value("-9223372036854775808 % -1"), 0);
    for text in [
        "1 / 0",
        "1 % 0",
        "1 << 128",
        "1 >> -1",
        "1 << 127",
        "(-1 << 127) / -1",
    ] {
        assert_eq!(
            error_list(&in_main(&format!("const r0, {text}"))),
            ["3:arithmetic"],
            "{text}"
        );
    }
    assert_eq!(
        output(
            "const r0, -1 << 31\nconst r1, -1\ndiv r2, r0, r1\nprintln_int r2\nmod r2, r0, r1\nprint_int r2"
        ),
        "-2147483648\n0"
    );
}

#[test]
fn errors_in_generated_text_say_what_and_where() {
    let scratch = Scratch::new();
    assert_contains(
        &scratch
            .bcasm_with(&["-"], in_main("add r0, r1").as_bytes())
            .stderr,
        &["<stdin>:3:11", "expected a register"],
    );
    scratch
        .write("a.s", in_main(".macro m\ncall r0, gone\n.endm\nm"))
        .bcasm(&["-c", "a.s"])
        .success();
    assert_contains(
        &scratch.bcasm(&["a.bco"]).stderr,
        &["a.s:4:10", "a.s:6:1: in this use of macro `m`"],
    );
}
