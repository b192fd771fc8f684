//! Instructions read once, with their operands as slots of the frame.

use super::machine::{FrameShape, LINK_WORDS};
use crate::formats::wacc::isa::{Instruction, Kind, Op, instructions};
use crate::formats::wacc::module::Function;

#[derive(Clone, Copy)]
pub(super) struct Decoded<'a> {
    pub op: Op,
    /// In the order of the source. A register, variable or argument is its slot in the frame, and a
    /// label is the number of an instruction.
    pub operands: [u32; 4],
    pub position: u32,
    pub source: Instruction<'a>,
}

/// `function` must have verified.
pub(super) fn decode(function: &Function) -> Vec<Decoded<'_>> {
    let shape = FrameShape::of(function);
    let whole = instructions(&function.code)
        .filter_map(|(position, instruction)| Some((position as u32, instruction?)));
    let whole: Vec<_> = whole.collect();
    let decode = |&(position, source): &(u32, Instruction<'_>)| {
        let mut operands = [0; 4];
        for (slot, (kind, value)) in operands.iter_mut().zip(source.operands()) {
            *slot = match kind {
                Kind::Dest | Kind::Source => shape.registers as u32 + value,
                Kind::Variable => shape.variables as u32 + value,
                Kind::Argument => LINK_WORDS as u32 + value,
                Kind::Target => whole.partition_point(|&(start, _)| start < value) as u32,
                _ => value,
            };
        }
        (position, operands)
    };
    whole
        .iter()
        .map(decode)
        .zip(&whole)
        .map(|((position, operands), &(_, source))| Decoded {
            op: source.row.op,
            operands,
            position,
            source,
        })
        .collect()
}
