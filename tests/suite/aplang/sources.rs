//! What sources assemble to, and what comes back.

use std::fmt::Write;

use bcasm::Options;

use super::{build, code_of, hex, in_main, run, source, text_of, unverified};
use crate::support::{self, assert_contains, files, input, ok, round_trip};

/// The text, which is in the printer's style, must come back as it is.
#[track_caller]
fn assert_fixed_point(text: &str) {
    assert_eq!(text_of(&unverified(text)), source(&format!("\n{text}")));
}

#[test]
fn hello_has_the_expected_bytes() {
    let expected = "41504c41 0001 06 00000002 4869 0002 01 03416e79 03 077072696e746c6e 01 000000
                    0000 0001 00 046d61696e 00 00000006 f000 1801 2000 0000";
    assert_eq!(
        build(&in_main("const \"Hi\"\ncall println(Any)\nreturn")).bytes(),
        hex(expected)
    );
}

#[test]
fn examples_come_back_with_no_override() {
    for path in files("examples/aplang", "s")
        .iter()
        .filter(|path| !path.ends_with("app.s"))
    {
        let program = ok(bcasm::link(&[input(path)], &Options::new()));
        let text = round_trip("example.apvm", program.bytes(), &Options::new());
        for word in [".pool", "#", " wide", "spare=", ".byte", ".import"] {
            assert!(!text.contains(word), "{word} in:\n{text}");
        }
    }
}

#[test]
fn field_forms_have_their_bits() {
    let cases = [
        ("get x: i32", "80 00"),
        ("get r3, x: i32 wide", "86 0000 03"),
        ("put x: i32", "88 00"),
        ("put x: i32 swapped", "89 00"),
        ("put x: i32, r4 spare=1", "8b 00 04"),
        ("const x: i8, 7: i8", "d8 00 07"),
        (
            "const x: f32, 1: f32 wide_field spare=1",
            "ee 0000 3f800000",
        ),
        ("const 7 pooled wide", "f1 0000"),
        ("cast Any", "90 00"),
        ("check Any wide", "99 0000"),
        ("checknot Any spare=1", "96 00"),
        ("dup 2 below=2", "b6"),
        ("return spare=0x7fd", "25 ff"),
        ("cmp u16, stack, stack, r1", "64 3c 01"),
    ];
    for (line, bytes) in cases {
        let file = unverified(&format!(".import x\n{}", in_main(line)));
        assert_eq!(code_of(&file), hex(bytes), "{line}");
        text_of(&file);
    }
}

#[test]
fn left_out_types_give_the_same_bytes() {
    let rest = ".global g: A\n.class A\n.method m(i8) -> A\nreturn this\n.end\n.end\n.class B parent=A\n.end";
    let with = |field: &str, method: &str| {
        build(&(in_main(&format!("get {field}\nconst 1: i8\ncall {method}")) + rest))
            .bytes()
            .to_vec()
    };
    let full = with("g: A", "B.m(i8) -> A");
    assert_eq!(with("g", "B.m(i8)"), full);
    assert_eq!(with("g", "B.m"), full);
}

#[test]
fn an_imports_type_is_written_once() {
    let program = build(&(".import f\n".to_owned() + &in_main("call f()\ncall f() -> i8\nadd i8")));
    assert_eq!(code_of(program.bytes()), hex("1800 1800 6080"));
}

#[test]
fn floats_keep_their_bits() {
    let singles = [
        0x3f80_0000u32,
        0x8000_0000,
        1,
        0x7f80_0001,
        0xffc0_0000,
        0x7f7f_ffff,
        0xff80_0000,
    ];
    let doubles = [
        1u64,
        1 << 63,
        0x7ff0_0000_0000_0001,
        0x7fef_ffff_ffff_ffff,
        0x3fb9_9999_9999_999a,
    ];
    let singles = singles.map(|bits| format!("0001 04 {bits:08x} 0000 0001 52 0178 {bits:08x} 0001 00 0166 00 00000007 f000 e0 {bits:08x}"));
    let doubles = doubles.map(|bits| format!("0001 05 {bits:016x} 0000 0001 62 0178 {bits:016x} 0001 00 0166 00 0000000b f000 e1 {bits:016x}"));
    for tables in singles.iter().chain(&doubles) {
        let text = round_trip(
            "floats.apvm",
            &hex(&format!("41504c41 {tables} 0000")),
            &Options::new(),
        );
        assert!(!text.contains(".byte"), "{text}");
    }
}

#[test]
fn awkward_names_come_back() {
    for name in [
        "`a b`", "`x;y`", "`r1`", "add", "`é`", "`i32`", "`stack`", "`this`", "`nan`", "`incbin`",
        "wide", "`f(x`", "`\\x00`",
    ] {
        assert_fixed_point(&format!(
            ".global {name}: {name}\n\n.method {name}({name})\n    const {name}, \"\"\n    get {name}\n    \
             call {name}({name})\n    new {name}\n.end\n\n.class {name}\n.end\n"
        ));
    }
}

#[test]
fn two_definitions_alike_come_back() {
    assert_fixed_point(
        ".method f()\n    call f()\n.end\n\n.method f()\n.end\n\n.class A\n.end\n\n.class A\n.end\n",
    );
}

#[test]
fn a_label_can_look_like_a_register() {
    assert_eq!(
        code_of(build(&in_main("jump r1\nnop\nr1:")).bytes()),
        hex("3701 00")
    );
}

#[test]
fn a_register_hides_a_global_unless_it_is_typed() {
    let code =
        ".var x\nconst x, 1\nconst x: i32, 2\nload x\ncall print(i32)\nget x\ncall print(i32)";
    assert_eq!(
        run(&format!(".global x: i32\n{}", in_main(code))).text(),
        "12"
    );
}

#[test]
fn packages_and_classes_with_one_name_stay_apart() {
    let text = ".method main()\n    new `a.B`\n    call print(Any)\n    new a.B\n    get a.B.x\n    call print(i32)\n.end\n\n\
                .class a.B\n.end\n\n.class a\n    .class B\n        .field x: i32 = 4\n    .end\n.end\n";
    assert_fixed_point(text);
    assert_eq!(run(text).text(), "<a.B>4");
}

#[test]
fn open_imports_are_declared() {
    assert_fixed_point(
        ".package geo\n.import geo.Point\n.import log\n.import String.trim\n.import A\n\n.method main()\n    \
         new geo.Point\n    get geo.Point.x: f64\n    call log(f64) -> ()\n    call String.trim() -> String\n    \
         call A.later() -> ()\n.end\n\n.class A\n.end\n",
    );
}

#[test]
fn spelled_out_pools_keep_repeated_unused_and_broken_entries() {
    assert_fixed_point(
        ".pool\n    .const \"a\"\n    .const 1: i8\n    .const c2, \"a\"\n    .ref method, println(String)\n    \
         .ref class, String\n    .ref class, String index=2\n    .ref method, print(#2) index=3\n    \
         .ref class, Loop parent=#4 index=4\n.end\n\n.method main()\n    const c2\n    call #3\n    \
         const \"a\"\n    call println(String)\n.end\n",
    );
}

#[test]
fn a_long_string_is_printed_once() {
    let long = "x".repeat(1000);
    let text = text_of(build(&in_main(&format!("const r0, \"{long}\"\n").repeat(100))).bytes());
    assert_eq!(
        (text.matches(&long).count(), text.contains(".pool")),
        (1, false)
    );
}

#[test]
fn indices_widen_by_themselves_and_jumps_follow() {
    let mut text = String::new();
    let mut code = "const 0\n".to_owned();
    for number in 0..400 {
        writeln!(text, ".global g{number}: i32 = {number} pooled").unwrap();
        writeln!(
            code,
            "jump L{number} absolute\nconst \"{number}\"\nL{number}: get g{number}\nadd i32"
        )
        .unwrap();
    }
    let text = text + &in_main(&(code + "call println(i32)"));
    assert_eq!(run(&text).text(), "79800\n");
    assert!(!text_of(build(&text).bytes()).contains(" wide"));
}

/// Each jump is one byte from needing to widen, and holds the next.
#[test]
fn five_thousand_branches_cascade() {
    let mut code = String::new();
    for number in 0..5000 {
        if number >= 12 {
            writeln!(code, "L{}:", number - 12).unwrap();
        }
        let padding = [9, 9, 9, 9, 9, 9, 9, 9, 9, 8, 8, 8][number % 12];
        writeln!(code, "jump L{number}\n.rept {padding}\nnop\n.endr").unwrap();
    }
    let ends: String = (4988..5000).map(|number| format!("L{number}:\n")).collect();
    let length = |tail: usize| {
        let tail = format!(".rept {tail}\nnop\n.endr\n");
        code_of(build(&in_main(&[&*code, &tail, &ends].concat())).bytes()).len()
    };
    assert_eq!(length(130) - length(0), 130 + 5000);
}

#[test]
fn names_from_debug_information_come_back() {
    let scratch = support::Scratch::new();
    let text = "\n.const GREETING, \"hi\"\n\n.method f(i8, `r1`: i32)\n    .var x\nagain:\n    const x, GREETING\n    load `r1`\n    ifeq again\n.end\n";
    scratch.write("a.s", source(text));
    scratch.bcasm(&["-g", "a.s"]).success();
    assert_eq!(
        scratch.bcasm(&["dis", "a.apvm"]).success().text(),
        source(text)
    );
    assert_contains(
        &scratch.bcasm(&["dump", "a.apvm"]).success().text(),
        &["ICST T=01 g=0 W=0", "ifeq #-7"],
    );
}
