//! Files whose parts are not in the usual places.

use bcasm::Options;

use crate::support::*;

/// Built by hand: strings first, one inside another and two at one offset, then a gap, the code,
/// and the tables backwards. There is no class, and bytes follow the end.
fn scrambled() -> Vec<u8> {
    let words = |values: &[u32]| {
        values
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<_>>()
    };
    let code: Vec<u8> = (0..3)
        .flat_map(|string| [0x36, 0, 0, string, 0, 0, 0, 0x29, 0, 0])
        .chain([0x2d, 0, 0])
        .collect();
    let header = words(&[109, 1, 99, 1, 0, 0, 87, 3]);
    [
        &b"WACC_VM\0"[..],
        &header,
        b"hello\0",
        &[0xaa, 0xbb],
        &words(&[33]),
        &[1, 0],
        &code,
        &words(&[40, 43, 40, 0, 48]),
        &[7, 7],
    ]
    .concat()
}

#[test]
fn order_gaps_and_sharing_come_back_and_can_be_edited() {
    let text = round_trip("x.waccc", &scrambled(), &Options::new());
    assert_contains(
        &text,
        &[".layout", ".byte 0xaa, 0xbb", "overlap=6", "overlap=3"],
    );
    let edited = build(&text.replace("    ret r0", "    print_bool r0\n    ret r0"));
    assert_eq!(run(&edited, b"").text(), "hello\nlo\nhello\ntrue");
    assert_eq!(edited.bytes().len(), scrambled().len() + 3);
    assert_contains(
        &errors(&[&text.replace("\"lo\"", "\"la\"")]),
        &["string 1 overlaps other bytes"],
    );
}

#[test]
fn code_that_does_not_verify_comes_back() {
    let options = Options::new().verify(false);
    let source = ".target wacc\n.func main regs=0\njmp #1\ncall r9, #77\nldstr r0, #5\ngetfield r0, r0, #3, #4\n.byte 0xff, 3, 0\n.end";
    let text = round_trip("x.waccc", ok(link(&[source], &options)).bytes(), &options);
    assert_contains(&text, &["regs=0", "jmp #1", "call r9, #77", ".byte 0xff"]);
    round_trip(
        "x.waccc",
        ok(link(&[".target wacc"], &options)).bytes(),
        &options,
    );
}

#[test]
fn tables_that_share_bytes_cannot_blow_up() {
    let (count, length) = (20_000u32, 100_000u32);
    let code_at = 40 + 8 * count;
    let header = [code_at + 6 + length, 1, 40, count, 40, 0, 40, 0]
        .map(u32::to_le_bytes)
        .concat();
    let table = [0, code_at]
        .map(u32::to_le_bytes)
        .concat()
        .repeat(count as usize);
    let file = [
        b"WACC_VM\0",
        &header[..],
        &table,
        &length.to_le_bytes(),
        &vec![0; 2 + length as usize],
    ]
    .concat();
    let refused =
        bcasm::disassemble(&bcasm::Input::new("x.waccc", file), &Options::new()).unwrap_err();
    assert_contains(
        &refused.to_string(),
        &["same bytes too many times", "byte offset"],
    );
}
