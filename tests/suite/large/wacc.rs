//! WACC.

use bcasm::{Input, Options};

use super::lines_for;
use crate::support::*;

#[test]
fn functions_that_share_their_code_cannot_blow_up() {
    const HEADER_SIZE: u32 = 40;
    const FUNCTIONS: u32 = 20_000;
    const CODE_LENGTH: u32 = 100_000;
    let code_offset = HEADER_SIZE + 8 * FUNCTIONS;
    let file_size = code_offset + 6 + CODE_LENGTH;

    // After the size and the version come an offset and a count for each of the three tables.
    let mut words = vec![file_size, 1];
    words.extend([HEADER_SIZE, FUNCTIONS, HEADER_SIZE, 0, HEADER_SIZE, 0]);
    for _ in 0..FUNCTIONS {
        words.extend([0, code_offset]);
    }
    words.push(CODE_LENGTH);

    let mut file = b"WACC_VM\0".to_vec();
    file.extend(words.into_iter().flat_map(u32::to_le_bytes));
    file.resize(file_size as usize, 0);

    let errors = bcasm::disassemble(&Input::new("a.waccc", file), &Options::new()).unwrap_err();
    assert_contains(
        &errors.to_string(),
        &["same bytes too many times", "byte offset"],
    );
}

#[test]
fn all_classes_together_have_2_to_the_26_members() {
    const FIELDS: usize = 1 << 15;
    const CLASSES_THAT_FIT: usize = 1 << 11;

    let fields = lines_for(0..FIELDS, |number| format!(".field f{number} width=1"));
    let heirs = lines_for(1..CLASSES_THAT_FIT, |number| {
        format!(".class C{number} parent=Base\n.end")
    });
    let source = wacc_main("")
        + &format!(".class Base\n{fields}.end\n{heirs}.class Last\n.field one\n.end\n");

    let line_of_last = source.lines().count() - 2;
    assert_eq!(error_list(&source), [format!("{line_of_last}:limit")]);
}
