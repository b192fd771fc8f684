//! Files that bcasm did not make.

use std::fs;

use bcasm::{Input, Options};

use super::{code_of, hex, in_main, text_of, unverified};
use crate::support::{assert_contains, check_vector, files, input, ok, project, round_trip};

#[track_caller]
fn refusal(bytes: &[u8]) -> bcasm::Diagnostics {
    bcasm::verify(&Input::new("bad.apvm", bytes), &Options::new())
        .expect_err("the file should be refused")
}

/// A file whose only definition is `main()`.
fn file_with_code(code: &[u8]) -> Vec<u8> {
    let head = hex("41504c41 0000 0000 0000 0001 00 046d61696e 00");
    [&head[..], &(code.len() as u32).to_be_bytes(), code, &[0, 0]].concat()
}

#[test]
fn vectors_run_and_come_back() {
    let runnable = files("tests/vectors/aplang", "stdout");
    assert_eq!(runnable.len(), 13);
    for path in runnable {
        check_vector(&path.with_extension("apvm"), &Options::new());
    }
}

#[test]
fn libraries_come_back_with_no_flag() {
    for name in ["app", "lib"] {
        let bytes = fs::read(project(&format!("tests/vectors/aplang/link/{name}.apvm"))).unwrap();
        round_trip("library.apvm", &bytes, &Options::new());
    }
}

#[test]
fn rejected_vectors_are_refused_for_their_own_reason() {
    let reasons = [
        ("eq_on_i32", "`<=>`"),
        ("jump_inside", "where no instruction starts"),
        ("no_return", "can reach its end"),
        ("stack_merge", "but another brings 0"),
        ("unset_register", "unset here"),
        ("upstream_hello", "the original compiler wrote it"),
        ("wrong_kind", "expected i32, found i64"),
    ];
    let paths = files("tests/vectors/aplang/reject", "apvm");
    assert_eq!(paths.len(), reasons.len());
    for (path, (name, reason)) in paths.iter().zip(reasons) {
        let errors = bcasm::verify(&input(path), &Options::new())
            .unwrap_err()
            .to_string();
        assert_contains(&errors, &[name, reason, "byte offset"]);
        if name != "upstream_hello" {
            text_of(&fs::read(path).unwrap());
        }
    }
}

/// The meanings in `instructions.tsv`, in our syntax.
const UPSTREAM_INSTRUCTIONS: [(&str, &str); 35] = [
    ("NOP", "nop"),
    ("CALL static, ref 3", "call #3"),
    (
        "CALL virtual, drop result, ref 258",
        "call #258 drop virtual",
    ),
    ("RETURN from the stack", "return"),
    ("RETURN r5", "return r5"),
    ("IF absolute, to 200", "jump #200 absolute"),
    ("IF absolute, to 258", "jump #258 absolute"),
    ("IF < 0, offset 5", "iflt #5"),
    ("IF != 0, offset 300", "ifne #300"),
    ("IF relative, offset -26", "jump #-26"),
    ("IF relative, offset -300", "jump #-300"),
    ("INV flip i16", "not i16"),
    ("INV negate f64", "neg f64"),
    ("INV negate boolean", "neg bool"),
    ("CONV U8 to Double", "conv u8 -> f64"),
    ("CONV I64 to U16, into r9", "conv i64 -> u16, r9"),
    ("MATH I32 -", "sub i32"),
    (
        "MATH Double **, a = r1, b = r2, into r3",
        "pow f64, r3, r1, r2",
    ),
    ("MATH U64 >>>, b = r4", "ushr u64, stack, r4"),
    ("MATH Float >=, a = r6, into r7", "ge f32, r7, r6, stack"),
    ("MATH U8 ==", "eq u8"),
    ("LOAD r1", "load r1"),
    ("STORE r255", "store r255"),
    ("POP 16 entries", "pop 16"),
    ("DUP 1 entry, on top", "dup"),
    ("SWAP", "swap"),
    ("DICT i8 -2", "const -2: i8"),
    ("DICT i16 258, into r4", "const r4, 258: i16"),
    ("DICT i32 70000", "const 70000"),
    ("DICT i64 4294967298, into r1", "const r1, 4294967298: i64"),
    ("DFCT f32 1.5", "const 1.5: f32"),
    ("DFCT f64 -2.25, into r2", "const r2, -2.25"),
    ("ICST constant 7", "const #7"),
    ("ICST constant 258, into r3", "const r3, #258"),
    (
        "ICST constant 9, into field ref 30 (wide target)",
        "const #30, #9 wide_field",
    ),
];

#[test]
fn instructions_match_the_upstream_writer() {
    let table = fs::read_to_string(project("tests/vectors/aplang/instructions.tsv")).unwrap();
    assert_eq!(table.lines().count(), UPSTREAM_INSTRUCTIONS.len());
    for (row, (meaning, ours)) in table.lines().zip(UPSTREAM_INSTRUCTIONS) {
        let (bytes, stated) = row.split_once('\t').unwrap();
        assert_eq!(stated, meaning);
        let file = unverified(&in_main(ours));
        assert_eq!(code_of(&file), hex(bytes), "{ours}");
        assert_contains(&text_of(&file), &[&format!("    {ours}")]);
    }
}

#[test]
fn every_first_byte_comes_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for first in 0..=255 {
        let code: Vec<_> = [first]
            .into_iter()
            .chain((0..rng.usize(..14)).map(|_| rng.u8(..)))
            .collect();
        text_of(&file_with_code(&code));
    }
}

#[test]
fn every_truncation_is_refused_with_an_offset() {
    let bytes = fs::read(project("tests/vectors/aplang/classes.apvm")).unwrap();
    for length in 4..bytes.len() {
        let offset = refusal(&bytes[..length]).iter().next().unwrap().offset();
        assert!(offset.is_some_and(|offset| offset <= length), "{length}");
    }
}

#[test]
fn malformed_tables_are_refused_at_their_byte() {
    let cases = [
        ("0001 07", 6, "no constant tag 7"),
        ("0001 06 ffffffff 41", 11, "needs 4294967295 bytes"),
        ("0001 06 00000002 41ff", 12, "not UTF-8"),
        ("ffff 0001", 8, "ends too soon"),
        ("0000 0001 01 00", 9, "cannot be empty"),
        (
            "0000 0001 09 0141",
            8,
            "R bit of a class reference must be 0",
        ),
        (
            "0000 0001 02 0141",
            8,
            "R bit of a field reference must be 1",
        ),
        ("0000 0001 33 0141", 8, "the R bit is 0"),
        ("0000 0001 03 0141 01 07", 12, "no type code 7"),
        ("0000 0000 0001 33", 10, "form 3"),
        ("0000 0000 0001 02", 10, "cannot have a direct value"),
        (
            "0000 0000 0000 0001 00 0141 00 ffffffff",
            16,
            "the limit is 65536",
        ),
        ("0000 0000 0000 0000 0000 00", 14, "goes on for 1 byte"),
    ];
    for (tables, offset, words) in cases {
        let errors = refusal(&[b"APLA", &hex(tables)[..]].concat());
        assert_contains(&errors.to_string(), &[words]);
        assert_eq!(
            errors.iter().next().unwrap().offset(),
            Some(offset),
            "{tables}"
        );
    }
}

#[test]
fn classes_nest_255_deep_and_no_deeper() {
    let nested = |depth: usize| {
        hex(&format!(
            "41504c41 0000 0000 0000 0000 0001 {} 0141 00000000",
            "0141 00000001".repeat(depth - 1)
        ))
    };
    round_trip("deep.apvm", &nested(255), &Options::new());
    for depth in [256, 100_000] {
        assert_contains(
            &refusal(&nested(depth)).to_string(),
            &["nest more than 255 deep"],
        );
    }
}

#[test]
fn a_long_chain_of_parents_makes_a_short_text() {
    let mut bytes = hex("41504c41 0000 0fa0");
    for parent in 1..4000u16 {
        bytes.extend([&[4], &parent.to_be_bytes()[..], b"\x01p"].concat());
    }
    bytes.extend(hex("00 0170 0000 0000 0000"));
    assert!(round_trip("chain.apvm", &bytes, &Options::new()).len() < 20 * bytes.len());
}

#[test]
fn a_disassembly_still_works_after_instructions_are_inserted() {
    let path = project("tests/vectors/aplang/loops.apvm");
    let text = ok(bcasm::disassemble(&input(&path), &Options::new()));
    let padded = text.replace(
        "\n    if",
        "\n    const r99, \"new\"\n    .rept 40\n    nop\n    .endr\n    if",
    );
    assert_ne!(padded, text);
    let ran = crate::support::run(&crate::support::build(&padded), b"");
    assert_eq!(ran.stdout, fs::read(path.with_extension("stdout")).unwrap());
}
