//! Reading a function's instructions once, with their operands as slots of the frame.

use crate::analysis::Boundaries;
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind, instructions};
use crate::formats::wacc::module::Function;
use crate::vm::Fuel;

/// The words at the start of a frame that lead back to its caller.
pub(super) const LINK_WORDS: usize = 3;

/// A frame is one run of words: the link, the arguments, the variables and the registers.
#[derive(Clone, Copy)]
pub(super) struct FrameLayout {
    pub first_variable: usize,
    pub first_register: usize,
    pub size: usize,
}

impl FrameLayout {
    pub(super) fn of(function: &Function) -> Self {
        let first_variable = LINK_WORDS + usize::from(function.args);
        let first_register = first_variable + usize::from(function.vars);
        FrameLayout {
            first_variable,
            first_register,
            size: first_register + usize::from(function.regs),
        }
    }

    /// The steps that a call pays for clearing the variables and registers. They are due even if
    /// the fast loop finds that it need not clear them.
    pub(super) fn clearing_steps(self) -> u64 {
        Fuel::steps_for(self.size - self.first_variable)
    }
}

#[derive(Clone, Copy)]
pub(super) struct LoadedInstruction<'a> {
    pub opcode: Opcode,
    /// The operands in the order of the source. A register, variable or argument is its slot in the
    /// frame, and a label is the number of an instruction.
    pub operands: [u32; 4],
    pub position: u32,
    /// The instruction as the file has it.
    pub original: Instruction<'a>,
}

/// `function` must have verified.
pub(super) fn load(function: &Function) -> Vec<LoadedInstruction<'_>> {
    let code = &function.code;
    let layout = FrameLayout::of(function);
    let boundaries = Boundaries::new(code, instructions(code).map(|scanned| scanned.position));

    let mut loaded = Vec::with_capacity(boundaries.count());
    for scanned in instructions(code) {
        let original = scanned.instruction.expect("verified code decodes");

        let mut operands = [0; 4];
        for (operand, (kind, value)) in operands.iter_mut().zip(original.operands()) {
            *operand = match kind {
                OperandKind::Dest | OperandKind::Source => layout.first_register as u32 + value,
                OperandKind::Variable => layout.first_variable as u32 + value,
                OperandKind::Argument => LINK_WORDS as u32 + value,
                OperandKind::Target => boundaries.instruction_from(value) as u32,
                _ => value,
            };
        }

        loaded.push(LoadedInstruction {
            opcode: original.opcode(),
            operands,
            position: scanned.position as u32,
            original,
        });
    }
    loaded
}
