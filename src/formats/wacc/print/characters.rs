//! Finding the constants that a function prints as characters.
//!
//! This only chooses how a number is spelt, so it reads the code in order and ignores jumps.

use crate::analysis::Scanned;
use crate::collections::{HashMap, HashSet};
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind};

pub(super) fn prints_character(instruction: Instruction) -> bool {
    matches!(
        instruction.opcode(),
        Opcode::PrintChar | Opcode::PrintlnChar
    )
}

/// Returns the position of each `const` whose register is printed as a character before it changes.
pub(super) fn find_characters(code: &[Scanned<Instruction>]) -> HashSet<usize> {
    let mut characters = HashSet::default();

    // This has the position of the `const` for each register that holds the value of one.
    let mut constants = HashMap::default();
    for scanned in code {
        let Some(instruction) = scanned.instruction else {
            continue;
        };

        if let Some(register) = instruction.operand(OperandKind::Dest) {
            if instruction.opcode() == Opcode::Const {
                constants.insert(register, scanned.position);
            } else {
                constants.remove(&register);
            }
        } else if prints_character(instruction)
            && let Some(register) = instruction.operand(OperandKind::Source)
            && let Some(&position) = constants.get(&register)
        {
            characters.insert(position);
        }
    }
    characters
}
