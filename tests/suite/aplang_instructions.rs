//! Single APLang instructions, against the bytes that the upstream compiler writes for them.

use std::fs;

use bcasm::Options;

use crate::support::*;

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

/// Returns a file whose only definition is `main()`.
fn file_with_code(code: &[u8]) -> Vec<u8> {
    let mut file = hex("41504c41 0000 0000 0000 0001 00 046d61696e 00");
    file.extend((code.len() as u32).to_be_bytes());
    file.extend(code);
    // There is no class.
    file.extend([0, 0]);
    file
}

#[test]
fn instructions_match_the_upstream_writer() {
    let unverified = Options::new().verify(false);
    let table = fs::read_to_string(project("tests/vectors/aplang/instructions.tsv")).unwrap();
    assert_eq!(table.lines().count(), UPSTREAM_INSTRUCTIONS.len());

    for (row, (meaning, ours)) in table.lines().zip(UPSTREAM_INSTRUCTIONS) {
        let (code, stated_meaning) = row.split_once('\t').unwrap();
        assert_eq!(stated_meaning, meaning);

        let source = format!(".target aplang\n.method main()\n{ours}\n.end");
        let program = ok(link(&[&source], &unverified));
        assert_eq!(program.bytes(), file_with_code(&hex(code)), "{ours}");

        let text = round_trip("a.apvm", program.bytes(), &unverified);
        assert_contains(&text, &[&format!("    {ours}")]);
    }
}

#[test]
fn every_first_byte_comes_back() {
    let unverified = Options::new().verify(false);
    let mut rng = fastrand::Rng::with_seed(1);
    for first in 0..=255 {
        let mut code = vec![first];
        for _ in 0..rng.usize(..14) {
            code.push(rng.u8(..));
        }
        round_trip("a.apvm", &file_with_code(&code), &unverified);
    }
}
