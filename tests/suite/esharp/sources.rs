//! What source assembles to, and how it comes back.

use super::*;

/// The entry of the constant that `ldc literal` adds, which follows the name `main`.
#[track_caller]
fn constant(literal: &str) -> Vec<u8> {
    let program = build(&main_with(&format!("ldc {literal}")));
    let bytes = program.bytes();
    round_trip("c.esbin", bytes, &Options::new());
    bytes[48..usize::from(bytes[11]) - 2].to_vec()
}

#[test]
fn hello_is_the_vector() {
    let program = build(&main_with("ldc \"Hello, world!\" / call host.println"));
    let expected = std::fs::read(project("tests/vectors/esharp/hello.esbin")).unwrap();
    assert_eq!(program.bytes(), expected);
}

#[test]
fn literals_have_their_types() {
    assert_eq!(constant("-2"), b"\x02\0\0\0\x04\xff\xff\xff\xfe");
    assert_eq!(constant("'a': U8"), b"\x20\0\0\0\x01a");
    assert_eq!(
        constant("(1 << 64) - 1: u64"),
        [&b"\x23\0\0\0\x08"[..], &[0xff; 8]].concat()
    );
    assert_eq!(constant("\"é\": [u8]"), b"\x08\x20\0\0\0\x02\xc3\xa9");
    assert_eq!(
        constant("[1, -2]: [i16]"),
        b"\x08\x01\0\0\0\x04\0\x01\xff\xfe"
    );
    assert_eq!(constant("[]: [f64]"), b"\x08\x05\0\0\0\0");
    assert_eq!(
        constant("bytes(1, \"a\"): [[u32]]"),
        b"\x08\x08\x22\0\0\0\x02\x01a"
    );
    assert_eq!(constant("bytes(): data(main)"), b"\x16\0\0\0\0\0\0");
    assert_eq!(
        constant("bytes(): [function(main)]"),
        b"\x08\x07\0\0\0\0\0\0"
    );
}

#[test]
fn floats_keep_their_bits_through_text() {
    let singles = [
        ("1.0", 0x3f80_0000u32),
        ("-0.0", 1 << 31),
        ("1e-45", 1),
        ("-inf", 0xff80_0000),
    ];
    for (text, bits) in singles
        .into_iter()
        .chain([("nan(0x7f800001)", 0x7f80_0001)])
    {
        assert_eq!(
            constant(&format!("{text}: f32"))[5..],
            bits.to_be_bytes(),
            "{text}"
        );
        assert_eq!(
            constant(&format!("[{text}]: [f32]"))[6..],
            bits.to_be_bytes(),
            "{text}"
        );
    }
    let doubles = [("1.0", 0x3ffu64 << 52), ("-0.0", 1 << 63), ("5e-324", 1)];
    for (text, bits) in doubles
        .into_iter()
        .chain([("nan(0xfff0000000000001)", 0xfff << 52 | 1)])
    {
        assert_eq!(constant(text)[5..], bits.to_be_bytes(), "{text}");
    }
}

#[test]
fn the_order_of_the_source_needs_no_override() {
    let parts = [
        ".global g: [B]\n.const unused, 9\n",
        ".func main\nldc greeting\ncall A#m\nret\n.end\n.const greeting, \"hi\"\n",
        ".class A parent=B\n.func A#m([i8])\nret\n.end\n.field x: u8\n.end\n",
    ];
    let forwards = build(&source(&parts.concat()));
    let backwards = source(&[parts[2], parts[1], parts[0]].concat());
    assert_eq!(forwards.bytes(), build(&backwards).bytes());
    let expected = "\
.target esharp

.class A parent=B
    .field x: u8
    .func A#m([i8])
        ret
    .end
.end

.func main()
    ldc \"hi\"
    call A#m
    ret
.end

.global g: [B]

.const c7, 9
";
    assert_eq!(listing(&backwards, &Options::new()), expected);
}

#[test]
fn locals_go_by_name_or_number() {
    let text = source(
        ".func f(i32, i32)\n.arg a, b\n.var c\nldc 3\npop\nldc 4\npop\nldc 5\npop d\nldc 6\npop a\n\
         .macro show local\npush i32, local\ncall host.print\n.endm\n\
         show 0\nshow b\nshow c\nshow 3\nshow d\nshow a\nret\n.end\n\
         .func main\nldc 1\nldc 2\ncall f\nret\n.end",
    );
    assert_eq!(run(&build(&text), b"").text(), "123456");
    let object = ok(bcasm::assemble(
        &Input::new("f.s", &text[..]),
        &Options::new(),
    ));
    let listed = ok(bcasm::disassemble(
        &Input::new("f.bco", object.bytes()),
        &Options::new(),
    ));
    assert_contains(
        &listed,
        &[".func f(a: i32, b: i32)", "pop d", "push i32, c"],
    );
    assert_eq!(build(&listed).bytes(), build(&text).bytes());
}

#[test]
fn odd_names_come_back() {
    let names = [
        "a b", "x;y", "r1", "ret", "größe", "I32", "void", "nan", "incbin", "bytes",
    ];
    for name in names
        .into_iter()
        .chain(["function", "modified", "pool", "a(b", "#3", ".end"])
    {
        let text = source(
            &".class `N`\n.field `N`: [`N`]\n.end\n.global `N`: function(`N`)\n\
              .func `N`(`N`) -> `N`\nldc bytes(): `N`\ncall `N`\nvret `N`\n.end"
                .replace('N', name),
        );
        let listed = listing(&text, &Options::new());
        assert!(!listed.contains(".const"), "{listed}");
    }
}

#[test]
fn what_does_not_verify_comes_back() {
    let cases = [
        (
            ".func f\nret\n.end\n.func #n\nret\n.end\n.const n, \"f\"",
            ".func #c0()",
        ),
        (
            ".class A\n.end\n.class #0\n.end\n.global g: i8\n.global #1: i8",
            ".global #c1: i8",
        ),
        (
            ".declare f\n.declare f(i8)\n.func f\nret\n.end",
            ".declare f(i8)",
        ),
        (
            ".func ``\ncall `\\xff`\nret\n.end\n.import `\\xff`",
            ".import `\\xff`",
        ),
        (
            ".func #9(#8) -> function(#7)\nldc #6\ncall #5\n.end",
            ".func #9(#8) -> function(#7)",
        ),
        (
            ".global g: modified([modified(f32, 0xa0)], 0x10)",
            "modified([modified(f32, 0xa0)], 0x10)",
        ),
        (
            ".const a, bytes(1): i32\n.const b, bytes(): dyn",
            "bytes(0x01): i32",
        ),
        (
            ".pool\n.const a, bytes(): #a\n.end",
            ".const c0, bytes(): #c0",
        ),
        (
            ".func f\n.byte 0xee\nnop\n.byte 0x1c, 0xee\n.end",
            ".byte 0xee\n    nop\n    .byte 0x1c, 0xee",
        ),
    ];
    for (text, expected) in cases {
        assert_contains(&listing(&source(text), &unverified()), &[expected]);
        assert!(link(&[&source(text)], &Options::new()).is_err(), "{text}");
    }
}

#[test]
fn a_name_can_be_a_u8_array() {
    let text = source(
        ".const name, \"f\": [u8]\n.func #name\nldc 1\ncall host.print\nret\n.end\n\
         .func main\ncall f\nret\n.end",
    );
    assert_eq!(
        run(&build(&listing(&text, &Options::new())), b"").text(),
        "1"
    );
}

#[test]
fn a_type_can_name_a_host_function_or_nothing_at_all() {
    let text = main_with("ldc 1 / call host.print")
        + ".global a: function(host.print)\n.global b: function(nowhere)\n.global c: Nowhere\n";
    assert_eq!(run(&build(&text), b"").text(), "1");
    assert_eq!(
        error_list(&text.replace("call host.print", "call nowhere")),
        ["4:undefined"]
    );
}

#[test]
fn long_constants_are_printed_once() {
    let (name, text) = ("n".repeat(5000), "t".repeat(5000));
    let program = source(&format!(
        ".func {name}\n.rept 200\nldc \"{text}\"\ncall {name}\n.endr\nret\n.end"
    ));
    let listed = listing(&program, &Options::new());
    assert_eq!(
        (listed.matches(&name).count(), listed.matches(&text).count()),
        (1, 1)
    );
}

#[test]
fn the_deepest_type_assembles_and_a_deeper_one_is_refused() {
    let nested = |levels| {
        source(&format!(
            ".global g: {}u8{}",
            "[".repeat(levels),
            "]".repeat(levels)
        ))
    };
    let scratch = Scratch::new();
    scratch.write("a.s", nested(255)).write("b.s", nested(256));
    assert_eq!(
        scratch
            .shell("bcasm a.s && bcasm dis a.esbin")
            .text()
            .matches('[')
            .count(),
        255
    );
    assert_contains(
        &scratch.bcasm(&["b.s"]).stderr,
        &["at most 255 array levels", "b.s:2"],
    );
    assert_eq!(error_list(&nested(100_000)), ["2:limit"]);
}
