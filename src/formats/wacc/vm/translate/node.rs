//! An instruction seen by what it reads and writes.

use smallvec::SmallVec;

use crate::formats::wacc::isa::{Opcode, OperandKind};
use crate::formats::wacc::vm::load::{FrameLayout, LoadedInstruction};
use crate::formats::wacc::vm::op::Slot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Slot(Slot),
    Constant(u32),
}

pub(super) struct Node {
    /// Every load, store and constant has become [`Opcode::Mov`].
    pub opcode: Opcode,
    pub dest: Option<Slot>,
    pub sources: SmallVec<[Value; 3]>,
    /// The operands as in [`LoadedInstruction`], for those that are no slots.
    pub operands: [u32; 4],
    pub starts_block: bool,
    pub is_jump_target: bool,
    /// Whether a jump goes back to it.
    pub starts_loop: bool,
    /// A removed instruction keeps its place, since it still counts as a step.
    pub is_removed: bool,
}

impl Node {
    pub(super) fn new(instruction: &LoadedInstruction, layout: FrameLayout) -> Self {
        let is_store = matches!(instruction.opcode, Opcode::Stvar | Opcode::Starg);
        let is_load = matches!(
            instruction.opcode,
            Opcode::Ldvar | Opcode::Ldarg | Opcode::Const
        );

        let mut dest = None;
        let mut sources = SmallVec::new();
        for (operand, value) in instruction
            .original
            .row
            .operands
            .iter()
            .zip(instruction.operands)
        {
            let slot = value as Slot;
            match operand.kind {
                OperandKind::Dest => dest = Some(slot),
                OperandKind::Variable | OperandKind::Argument if is_store => dest = Some(slot),
                OperandKind::Source | OperandKind::Variable | OperandKind::Argument => {
                    sources.push(Value::Slot(slot));
                }
                OperandKind::Value => sources.push(Value::Constant(value)),
                _ => {}
            }
        }
        for register in instruction.original.arguments() {
            sources.push(Value::Slot(layout.first_register as Slot + register));
        }

        Node {
            opcode: if is_store || is_load {
                Opcode::Mov
            } else {
                instruction.opcode
            },
            dest,
            sources,
            operands: instruction.operands,
            starts_block: false,
            is_jump_target: false,
            starts_loop: false,
            is_removed: false,
        }
    }

    /// The number of the instruction that a jump goes to.
    pub(super) fn target(&self) -> Option<usize> {
        match self.opcode {
            Opcode::Jmp => Some(self.operands[0] as usize),
            Opcode::Jnz => Some(self.operands[1] as usize),
            _ => None,
        }
    }

    pub(super) fn slots_read(&self) -> impl Iterator<Item = Slot> {
        self.sources.iter().filter_map(|&source| match source {
            Value::Slot(slot) => Some(slot),
            Value::Constant(_) => None,
        })
    }

    /// The slot of a source that [`Node::takes_constant`] never allows to be a constant.
    pub(super) fn source_slot(&self, position: usize) -> Slot {
        match self.sources[position] {
            Value::Slot(slot) => slot,
            Value::Constant(_) => {
                unreachable!("this source of {:?} takes no constant", self.opcode)
            }
        }
    }

    /// Whether there is an operation for this instruction with a constant as source `position`.
    pub(super) fn takes_constant(&self, position: usize) -> bool {
        use Opcode::{Add, Astore, Div, Eq, Ge, Gt, Le, Lt, Mod, Mov, Mul, Ne, Ret, Sub};

        match self.opcode {
            Mov | Astore | Ret => position == 0,
            // Either source will do, but not both.
            Add | Sub | Mul | Eq | Ne | Lt | Le | Gt | Ge => {
                self.slots_read().count() == self.sources.len()
            }
            Div | Mod => position == 1,
            _ => false,
        }
    }

    /// Whether it may take more steps than one, so that the steps after it cannot be paid ahead.
    pub(super) fn has_variable_cost(&self) -> bool {
        let calls = self.opcode.is_call();
        let allocates = matches!(
            self.opcode,
            Opcode::Newarray | Opcode::Newobj | Opcode::Ldstr
        );
        let prints_text = matches!(self.opcode, Opcode::PrintString | Opcode::PrintlnString);
        let reads = matches!(self.opcode, Opcode::ReadInt | Opcode::ReadChar);
        calls || allocates || prints_text || reads
    }
}
