//! A finished file as a unit: its relocations are recovered from what is known to be code.

use super::merge::UnitContents;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::wibble::analysis::{CallAnalysis, DecodedCode};
use crate::formats::wibble::isa::UNPADDED;
use crate::formats::wibble::layout::{Chunk, ChunkReloc, RelocTarget};
use crate::formats::wibble::module::Module;
use crate::formats::wibble::reloc::ChunkKind;

pub(super) struct Recovered {
    /// The indices and globals in its relocations are still the file's own.
    pub contents: UnitContents,
    /// The first computed call that was found in known code.
    pub computed_call: Option<CodePlace>,
}

pub(super) fn recover(module: Module) -> Recovered {
    let known = CallAnalysis::new(&module, &DebugInfo::default()).find_known_code();

    let mut code = DecodedCode::new(module.dialect);
    let mut relocs_by_entry = vec![None; module.entries.len()];
    let mut global_count = 0;
    let mut computed_call = None;
    for function in known.iter().filter_map(|&id| module.function(id)) {
        code.read(function.code);
        relocs_by_entry[function.id.index()] = Some(recover_relocs(&code));
        global_count = global_count.max(code.global_count());
        if computed_call.is_none() {
            computed_call = code
                .first_computed_call()
                .map(|call| call.place_in(function.id));
        }
    }

    // A computed call can run any entry, and its globals must not be given to another unit.
    if computed_call.is_some() {
        global_count = global_count.max(count_globals_everywhere(&module));
    }

    let mut chunks = Vec::with_capacity(module.entries.len());
    for (entry, relocs) in module.entries.into_iter().zip(relocs_by_entry) {
        let index = chunks.len() as u32;
        let kind = match relocs {
            Some(_) => ChunkKind::Function,
            None => ChunkKind::Bytes,
        };
        chunks.push(Chunk {
            kind,
            spacing: entry.length_width,
            expected_place: Some(index),
            bytes: entry.bytes,
            relocs: relocs.unwrap_or_default(),
        });
    }

    Recovered {
        contents: UnitContents {
            chunks,
            global_count,
        },
        computed_call,
    }
}

/// The highest global in any entry that decodes into whole instructions, plus one.
fn count_globals_everywhere(module: &Module) -> usize {
    let mut code = DecodedCode::new(module.dialect);
    let mut count = 0;
    for number in 0..module.entries.len() {
        let Some(function) = module.code_object(number as i64) else {
            continue;
        };
        code.read(function.code);
        if code.first_bad_byte.is_none() {
            count = count.max(code.global_count());
        }
    }
    count
}

fn recover_relocs(code: &DecodedCode) -> Vec<ChunkReloc> {
    let mut relocs = Vec::new();
    for (index, instruction) in code.instructions.iter().enumerate() {
        if let Some(target) = recover_target(code, index) {
            relocs.push(ChunkReloc {
                position: instruction.position,
                width: 1,
                target,
            });
        }
    }
    relocs
}

/// What the operand of instruction `index` names, if it needs a relocation.
fn recover_target(code: &DecodedCode, index: usize) -> Option<RelocTarget> {
    let instruction = &code.instructions[index];
    if let Some(global) = instruction.global() {
        return Some(RelocTarget::Global(global as u8));
    }

    if (instruction.opcode.names_constant() || code.names_callee(index))
        && let Ok(own) = usize::try_from(instruction.operand())
    {
        return Some(RelocTarget::Index(own));
    }

    if instruction.target.is_some() {
        return Some(RelocTarget::Jump);
    }

    // Code that changes is written in the shortest form, so padded operands are rewritten too.
    let is_padded = instruction.padded_widths() != UNPADDED;
    is_padded.then_some(RelocTarget::Unchanged)
}
