//! The instructions that are written again once constants have their final indices.
//!
//! A new index can need the wide form, which moves the code after it and so can widen jumps too.
//! These relocations are never stored: a Wickit object holds finished code, from which the linker
//! finds them again.

use super::isa::{Instruction, JUMP, Opcode, Width};
use super::module::{ConstId, MAX_LENGTH};
use crate::asm::{Rewriter, Rewritten};
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// Some bytes of a function, and what is to replace them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reloc {
    pub position: u32,
    /// How many bytes are replaced.
    pub length: u8,
    /// [`Width::Wide`] keeps the wide form even if the operand fits the narrow.
    pub min_width: Width,
    pub kind: RelocKind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum RelocKind {
    /// An instruction whose operand is this constant.
    Constant(Opcode, ConstId),
    /// A jump to the instruction that is at this position before relocation.
    Jump(Opcode, u32),
    /// The bytes are dropped.
    Delete,
}

impl Reloc {
    /// Returns the relocation for an instruction of finished code, if its operand may change.
    pub(super) fn for_instruction(position: usize, instruction: Instruction) -> Option<Reloc> {
        let kind = match instruction.constant() {
            Some((id, _)) => RelocKind::Constant(instruction.opcode(), id),
            None => RelocKind::Jump(instruction.opcode(), instruction.target()?),
        };
        Some(Reloc {
            position: position as u32,
            length: instruction.row.size() as u8,
            min_width: instruction.row.width,
            kind,
        })
    }

    pub(super) fn constant(&self) -> Option<ConstId> {
        match self.kind {
            RelocKind::Constant(_, id) => Some(id),
            _ => None,
        }
    }
}

/// A function's code with its relocations.
#[derive(Default)]
pub(super) struct RelocatableFunction {
    pub code: Vec<u8>,
    /// They are in order of position.
    pub relocs: Vec<Reloc>,
    pub info: FunctionInfo,
}

impl RelocatableFunction {
    /// Appends an instruction that has no operand.
    pub(super) fn push(&mut self, opcode: Opcode) {
        self.code.push(opcode as u8);
    }

    /// Appends an instruction whose operand is a constant. Only its opcode takes room for now.
    pub(super) fn push_with_constant(&mut self, opcode: Opcode, id: ConstId) {
        self.relocs.push(Reloc {
            position: self.code.len() as u32,
            length: 1,
            min_width: Width::Narrow,
            kind: RelocKind::Constant(opcode, id),
        });
        self.push(opcode);
    }

    /// Appends a call of a function that takes and returns nothing.
    pub(super) fn push_call(&mut self, function: ConstId) {
        self.push_with_constant(Opcode::Const, function);
        self.push(Opcode::Invoke);
    }

    /// Puts `prologue`, which must have no jumps, in front of the code.
    pub(super) fn prepend(&mut self, prologue: RelocatableFunction) {
        let shift = prologue.code.len() as u32;
        for reloc in &mut self.relocs {
            reloc.position += shift;
            if let RelocKind::Jump(_, target) = &mut reloc.kind {
                *target += shift;
            }
        }
        self.info.move_positions(|position| position + shift);

        self.info
            .lines
            .splice(..0, prologue.info.lines.iter().copied());
        self.relocs.splice(..0, prologue.relocs);
        self.code.splice(..0, prologue.code);
    }
}

/// Encodes `code` with its relocations applied. `new_index` gives each constant's final index.
pub(super) fn relocate(
    code: &[u8],
    relocs: &[Reloc],
    new_index: impl Fn(ConstId) -> ConstId,
    rewriter: &mut Rewriter,
) -> Result<Rewritten> {
    let mut rewrite = rewriter.start(code);
    for reloc in relocs {
        let position = reloc.position as usize;
        let out = rewrite.replace(position..position + usize::from(reloc.length));
        match reloc.kind {
            RelocKind::Constant(opcode, id) => {
                opcode.write(new_index(id).0 as i32, reloc.min_width, out);
            }
            RelocKind::Jump(opcode, target) => {
                out.push(opcode as u8);
                rewrite.jump(&JUMP, reloc.min_width as usize, target as usize);
            }
            RelocKind::Delete => {}
        }
    }

    match rewrite.finish() {
        Ok(rewritten) if rewritten.code.len() > MAX_LENGTH => Err(function_too_long()),
        // A wide jump reaches all of the longest function, so one that does not fit means the same.
        Err(error) if error.code() == Code::Limit => Err(function_too_long()),
        result => result,
    }
}

fn function_too_long() -> RawDiagnostic {
    let message = format!("a function can have at most {MAX_LENGTH} bytes of code");
    RawDiagnostic::new(Code::Limit, message).label("this one has more")
}
