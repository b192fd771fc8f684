//! What the verifier refuses, and where it points.

use bcasm::{Input, Options};

use crate::language::in_main;
use crate::support::*;

#[test]
fn each_fault_is_found_at_its_line_and_at_its_byte() {
    let cases = [
        ("ldarg r0, 0", "no argument 0"),
        ("call r0, #1", "no function 1"),
        ("call r0, main, r0", "takes 0 arguments"),
        ("vcall r0, #0", "needs an object"),
        ("newobj r0, #1", "no class 1"),
        ("getfield r0, r0, #0, #0", "no field 0"),
        ("ldstr r0, #0", "no string 0"),
        ("newarray r0, 2, 1", "1 or 4"),
        ("jmp #1", "no instruction starts"),
        (".byte 55", "no opcode 0x37"),
        (".byte 0x18, 0, 0, 0, 0", "no variable 0"),
        (".byte 0x17, 9, 0", "no register 9"),
        (".byte 3", "cut short"),
    ];
    for (line, words) in cases {
        let source = in_main(&format!("free r0\n{line}"));
        assert_contains(&errors(&[&source]), &[words, "0.s:4:1"]);
        let binary = Input::new(
            "x.waccc",
            ok(link(&[&source], &Options::new().verify(false))).bytes(),
        );
        let refused = bcasm::verify(&binary, &Options::new())
            .unwrap_err()
            .to_string();
        assert_contains(
            &refused,
            &[words, "x.waccc, function 0, position 3, byte offset 69"],
        );
    }
}
