//! Disassembly that is both readable and exact.

use bcasm::Options;

use super::*;

/// Written as `dis` writes it.
const NATURAL: &str = "\
.import other.Shape

.type Pair<T0, T1: {}> = {first: T0, `a b`: T1?} restricted

.namespace geo
    .global count: (Int | Long & other.Shape)? private
    .contract Box<T0> parent=Pair<T0, Array<Array<T0>>>
        .prop map: fn<T1: T0>((T0) -> T1) -> geo.Box<T1>?
        .prop any: (() -> void)?
        .prop pick: switch((Int) -> Int, () -> void) | (() -> `T0`) private
    .end
    .func same<T0>(T0, Int) -> T0
        load 0
        checktype T0
        vreturn
    .end
    .template Point partial
        .prop x: Int partial
        .switch
            .case origin()
                .method `operator\\\\-`
                    .lambda
                        return
                    .end
                    vreturn
                .end
                return
            .end
        .end
        .constructor copy<T0>(T0) -> Int restricted
            return
        .end
    .end
.end

.type T0 = Int

.init
L0:
    const .
    chconst 'x'
    refequ
    gotoif L0
    const \"\\xed\\xa0\\x80 é\\n\"
    const -5: Long
    const 4294967295: UInt
    return
.end
";

fn body(text: &str) -> &str {
    text.splitn(3, '\n').nth(2).unwrap()
}

#[track_caller]
fn comes_back(text: &str) -> String {
    disassembly(&ok(link(&[&source(text)], &Options::new().verify(false))))
}

#[test]
fn natural_source_comes_back_as_written() {
    assert_eq!(body(&disassembly(&build(&source(NATURAL)))), NATURAL);
}

#[test]
fn examples_need_no_overrides() {
    for path in files("examples/wickit", "s") {
        let text = disassembly(&ok(bcasm::link(
            &[input(&path)],
            &Options::new().partial(true),
        )));
        for noise in [
            ".pool", ".const ", ".layout", ".byte", "#", " wide", "copy=", "as=",
        ] {
            assert!(!text.contains(noise), "{noise} in:\n{text}");
        }
    }
}

#[test]
fn the_order_of_the_source_does_not_matter() {
    let (a, b) = (
        ".namespace n\n.func a()\nconst 1.5\nreturn\n.end\n.end\n",
        ".namespace n\n.func b()\nreturn\n.end\n.end\n",
    );
    let (init, other) = (
        ".init\nconst \"x\"\nreturn\n.end\n",
        ".func c()\nreturn\n.end\n",
    );
    let texts = [[a, b, other, init], [init, a, other, b]].map(|parts| comes_back(&parts.concat()));
    assert_eq!(body(&texts[0]), body(&texts[1]));
    assert!(!texts[0].contains(".pool"));
}

#[test]
fn floats_keep_their_bits() {
    for (literal, tag, bits) in [
        ("1.0", 9, 0x3ff0_0000_0000_0000_u64),
        ("-0.0", 9, 1 << 63),
        ("5e-324", 9, 1),
        ("nan(0xfff0000000000001)", 9, 0xfff0_0000_0000_0001),
        ("-inf: Float", 8, 0xff80_0000),
        ("1e-45: Float", 8, 1),
        ("nan(0x7f800001): Float", 8, 0x7f80_0001),
    ] {
        let built = build(&source(&format!(".const {literal}")));
        assert_eq!(
            built.bytes()[27..],
            [&[tag], &bits.to_le_bytes()[..if tag == 8 { 4 } else { 8 }]].concat()
        );
        assert_contains(&disassembly(&built), &[&format!(".const {literal}\n")]);
    }
}

#[test]
fn odd_names_come_back() {
    let names = "a b|x;y|r1|add|é|_|.||a.b|void|T0|private|duplicate|inf|nan|incbin|wide|fn|switch|type|any|f1|.init|\\x00|host.x";
    for name in names.split('|') {
        comes_back(
            &".switch `@`\n.case `@`(`@`)\n.method `@`\nreturn\n.end\nconst `@`\ninvokecon `@`\ngetprop `@`\nconst #own\n.end\n.end
            .func `@`<T>(T, `@`<T>) -> {`@`: `@`} duplicate\nreturn\n.end\n.constructor `@` duplicate\n.end
            .contract `@` duplicate\n.prop `@`\n.prop `@` duplicate\n.end\n.code own\nconst #own\n.end\n.import `@`"
                .replace('@', name),
        );
    }
}

#[test]
fn each_override_is_printed_where_it_is_needed() {
    for (text, printed) in [
        (
            ".init\niconst 1 wide\nagain:\ngotow again\n.end",
            "goto L0 wide",
        ),
        (
            ".init\ngoto #1\n.byte 0xff, 0x4b\n.end",
            "goto #1\n    .byte 0xff\n    .byte 0x4b",
        ),
        (
            ".pool\n.const \"a\"\n.const \"a\"\n.end\n.init\nconst \"a\" copy=2\n.end",
            "const \"a\" copy=2",
        ),
        (
            ".pool\n.const Int\n.const b, Int\n.end\n.global x: ref(#b)",
            "x: ref(#Int_2)",
        ),
        (
            ".pool\n.const 5\n.end\n.global _: #1 name=#1",
            ".global _: #1 name=#1",
        ),
        (".const t, type({a: #t})\n.global x: #t", "type({a: #t"),
        (
            ".global x: (all() | generic(7) & any)?\n.import any",
            "(all() | generic(7) & any)?",
        ),
        (
            ".constructor a\nreturn\n.end\n.constructor b body=#a\n.end",
            ".constructor b() body=#a",
        ),
        (".func f: Int\nreturn\n.end", ".func f: Int"),
        (
            ".namespace n\n.end\n.namespace n duplicate\n.end",
            ".namespace n duplicate",
        ),
        (
            ".header major=2 minor=300 time=1 << 63 init=#7",
            "major=2 minor=300 time=9223372036854775808",
        ),
        (
            ".code a\nnop\nreturn\n.end\n.code b\nreturn\n.end\n.layout\n.byte 9\n.place #a\n.place #b overlap=1\n.end",
            ".byte 0x09\n    .place #f1\n    .place #f2 overlap=1",
        ),
    ] {
        assert_contains(&comes_back(text), &[printed]);
    }
}

#[test]
fn debug_information_brings_names_back() {
    let scratch = Scratch::new();
    scratch.copy("examples/wickit", ".");
    let text = scratch
        .shell("bcasm -g vectors.s && bcasm dis vectors.opp")
        .success()
        .text();
    assert_contains(
        &text,
        &[
            ".constructor (x: Int, y: Int)",
            "`operator+`(other)",
            ".var a, b, describe",
            "store describe",
        ],
    );
}

#[test]
fn an_import_may_share_a_constants_name() {
    let text =
        ".import f1\n.code spare\nnew\ninvokecon f1\nreturn\n.end\n.pool\n.const #spare\n.end";
    let text = round_trip("x.opp", build(&source(text)).bytes(), &Options::new());
    assert_contains(&text, &[".import f1", ".code f1"]);
}
