//! Finding operands that are wider than the assembler would make them. A jump or an offset can be
//! so without padding, when only its own width puts its target out of reach of a shorter form.

use crate::asm::Rewriter;
use crate::formats::wibble::analysis::{DecodedCode, DecodedInstruction, PoolClassification};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::layout::{
    Chunk, ChunkReloc, Layout, NewOperand, RelocTarget, reencode,
};
use crate::link::Renumbering;

/// The jumps that are printed with a label: those to an instruction, or to the end of `bytes`.
pub(super) fn labelled_jumps<'a>(
    code: &'a DecodedCode,
    bytes: &[u8],
) -> impl Iterator<Item = &'a DecodedInstruction> + use<'a> {
    let end = bytes.len() as i64;
    code.instructions.iter().filter(move |instruction| {
        let jumps_to_end = instruction.opcode == Opcode::Jump && instruction.operand() == end;
        instruction.target.is_some() || jumps_to_end
    })
}

/// Returns a relocation for each labelled jump, with the width that it must state, or else 1.
pub(super) fn jump_relocs(
    code: &DecodedCode,
    bytes: &[u8],
    rewriter: &mut Rewriter,
) -> Vec<ChunkReloc> {
    let unpadded = |jump: &DecodedInstruction| ChunkReloc {
        position: jump.position,
        width: 1,
        target: RelocTarget::Jump,
    };
    let mut relocs: Vec<_> = labelled_jumps(code, bytes).map(unpadded).collect();

    // No jump is shorter than one byte, so most functions need no trial.
    if labelled_jumps(code, bytes).all(|jump| jump.widths[0] == 1) {
        return relocs;
    }

    let shortest = |_: &ChunkReloc| NewOperand {
        value: None,
        least_width: 1,
    };
    let is_sized = reencode(bytes, &relocs, shortest, code.dialect, rewriter).is_some();
    let mut natural_forms = rewriter.forms();
    for (index, jump) in labelled_jumps(code, bytes).enumerate() {
        let natural_width = natural_forms.next().map(|form| form + 1);
        if !is_sized || natural_width != Some(jump.widths[0].into()) {
            relocs[index].width = jump.widths[0];
        }
    }
    relocs
}

/// Whether the linker, given the usual overrides, puts each item of a flat pool where it is.
pub(super) fn is_natural_layout(
    chunks: &[Chunk],
    pool: &PoolClassification,
    dialect: Dialect,
) -> bool {
    let all = Renumbering::new(chunks.len(), |_| true);
    let Ok(layout) = Layout::of(chunks, &all, dialect) else {
        return false;
    };
    let offsets = pool.items.iter().map(|item| &item.offset);
    layout.relocated.iter().all(Option::is_none) && layout.places.iter().eq(offsets)
}
