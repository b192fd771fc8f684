//! Finding operands that are wider than the assembler would make them. A jump or an offset can be
//! so without padding, when only its own width puts its target out of reach of a shorter form.

use crate::debug_info::DebugInfo;
use crate::formats::wibble::analysis::{
    DecodedCode, DecodedInstruction, PoolClassification, is_open_import,
};
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::layout::{
    Chunk, ChunkReloc, Layout, NewOperand, RelocTarget, reencode,
};
use crate::formats::wibble::module::{CodeObject, Module};
use crate::formats::wibble::reloc::ChunkKind;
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
pub(super) fn jump_relocs(code: &DecodedCode, bytes: &[u8]) -> Vec<ChunkReloc> {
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
    let natural_forms = match reencode(bytes, &relocs, shortest, code.dialect) {
        Some(natural) => natural.forms,
        None => Vec::new(),
    };
    for (index, jump) in labelled_jumps(code, bytes).enumerate() {
        let natural_width = natural_forms.get(index).map(|form| form + 1);
        if natural_width != Some(jump.widths[0].into()) {
            relocs[index].width = jump.widths[0];
        }
    }
    relocs
}

/// Whether the linker, given the usual overrides, puts each item of a flat pool where it is.
pub(super) fn is_natural_layout(
    module: &Module,
    pool: &PoolClassification,
    debug: &DebugInfo,
) -> bool {
    let mut code = DecodedCode::new(module.dialect);
    let mut chunks = Vec::with_capacity(pool.items.len());
    for item in &pool.items {
        let mut chunk = Chunk {
            kind: ChunkKind::Bytes,
            spacing: item.spacing,
            bytes: item.bytes.to_vec(),
            relocs: Vec::new(),
        };
        if let Some(function) = item.function(module) {
            code.read_past_bad_bytes(function.code);
            chunk.kind = ChunkKind::Function;
            chunk.relocs = relocs_as_printed(function, &code, pool, debug);
        }
        chunks.push(chunk);
    }

    let all = Renumbering::new(chunks.len(), |_| true);
    let Ok(layout) = Layout::of(&chunks, &all, module.dialect) else {
        return false;
    };
    let offsets = pool.items.iter().map(|item| &item.offset);
    layout.relocated.iter().all(Option::is_none) && layout.places.iter().eq(offsets)
}

/// The relocations that the assembler would make for a function's listing.
fn relocs_as_printed(
    function: CodeObject,
    code: &DecodedCode,
    pool: &PoolClassification,
    debug: &DebugInfo,
) -> Vec<ChunkReloc> {
    let mut relocs = jump_relocs(code, function.code);
    for instruction in &code.instructions {
        if instruction.opcode == Opcode::Ldc
            && !is_open_import(debug, function.id, instruction)
            && let Some(item) = pool.find(instruction.operand())
        {
            relocs.push(ChunkReloc {
                position: instruction.position,
                width: instruction.padded_widths()[0],
                target: RelocTarget::Index(item),
            });
        }
    }

    relocs.sort_unstable_by_key(|reloc| reloc.position);
    relocs
}
