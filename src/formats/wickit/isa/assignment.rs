//! Recognising code that only sets a property, as `.func`, `.global` and `.method` produce it.

use super::{Instruction, Opcode};
use crate::formats::wickit::module::ConstId;

/// Three instructions in a row: one pushes the owner, one pushes the value, and one is `setprop`.
#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    /// This is a `const` or a `this`.
    pub owner: Instruction,
    pub value: Instruction,
    /// The name of the property.
    pub name: ConstId,
    /// The position just after the `setprop`.
    pub end: usize,
    /// Whether any of the three is wider than it need be.
    pub is_padded: bool,
}

impl Assignment {
    /// Returns the assignment that starts at `position`, unless a jump leads into the middle of it.
    /// `jump_targets` must be sorted.
    pub(crate) fn at(code: &[u8], position: usize, jump_targets: &[u32]) -> Option<Assignment> {
        let owner = Instruction::at(code, position)?;
        if !matches!(owner.opcode(), Opcode::Const | Opcode::This) {
            return None;
        }

        let value_position = position + owner.row.size();
        let value = Instruction::at(code, value_position)?;
        let only_pushes = value.row.pops == 0 && value.row.pushes == 1;
        if !only_pushes {
            return None;
        }

        let setter_position = value_position + value.row.size();
        let setter = Instruction::at(code, setter_position)?;
        if setter.opcode() != Opcode::SetProp {
            return None;
        }

        let end = setter_position + setter.row.size();
        let passed = jump_targets.partition_point(|&target| target as usize <= position);
        let next_target = jump_targets.get(passed);
        if next_target.is_some_and(|&target| (target as usize) < end) {
            return None;
        }

        Some(Assignment {
            owner,
            value,
            name: setter.index(),
            end,
            is_padded: owner.is_padded() || value.is_padded() || setter.is_padded(),
        })
    }
}
