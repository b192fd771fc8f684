//! Garbage collection for `--gc`: finding the chunks that the entry point cannot reach.
//!
//! Dropping a chunk renumbers those after it, and the linker can update only the places that have
//! relocations. Words have no type, so a program can also use a plain number as a pool index. Where
//! reachable code shows signs of that, everything is kept.

use super::merge::Merge;
use super::symbols::{EntryPoint, EntryTarget};
use crate::analysis::Reachable;
use crate::formats::wibble::analysis::DecodedCode;
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Instruction, Opcode};
use crate::formats::wibble::layout::{Chunk, RelocTarget};
use crate::link::{Linker, Renumbering};

/// Decides which chunks stay, and numbers them.
pub(super) fn mark(merge: &Merge, entry: Option<EntryPoint>, linker: &Linker) -> Renumbering {
    let count = merge.chunks.len();
    if linker.gc
        && let Some(entry) = entry
        && let EntryTarget::Chunk(root) = entry.target
        && let Ok(reachable) = reachable(merge, root)
    {
        return Renumbering::new(count, |chunk| reachable.contains(&chunk));
    }
    Renumbering::new(count, |_| true)
}

/// The program may use a pool index that has no relocation, so no chunk may move.
struct HiddenIndex;

/// Returns the chunks that a run from `root` can use.
fn reachable(merge: &Merge, root: usize) -> Result<Reachable<usize>, HiddenIndex> {
    // Data that is run as code has no relocations on its operands.
    if !merge.chunks[root].kind.is_function() {
        return Err(HiddenIndex);
    }

    let mut marker = Marker::new(merge);
    marker.reachable.mark(root);
    while let Some(chunk) = marker.reachable.take() {
        marker.visit(chunk)?;
    }

    // A computed call is taken to call a function that source named as a value. If source names
    // none, the call's function can only come from a plain number.
    if marker.has_computed_call && !marker.has_function_value {
        return Err(HiddenIndex);
    }
    Ok(marker.reachable)
}

/// The state of the search for reachable chunks.
struct Marker<'a> {
    merge: &'a Merge,
    reachable: Reachable<usize>,
    /// The function that is being visited.
    code: DecodedCode,
    /// For each unit, whether all its chunks are marked already.
    is_unit_marked: Vec<bool>,
    /// Whether some reachable code makes a computed call.
    has_computed_call: bool,
    /// Whether some reachable chunk names a function other than in a literal call.
    has_function_value: bool,
}

impl<'a> Marker<'a> {
    fn new(merge: &'a Merge) -> Self {
        Marker {
            merge,
            reachable: Reachable::new(),
            code: DecodedCode::new(merge.dialect),
            is_unit_marked: vec![false; merge.headers.len()],
            has_computed_call: false,
            has_function_value: false,
        }
    }

    /// Marks all that a reachable chunk can lead to.
    fn visit(&mut self, index: usize) -> Result<(), HiddenIndex> {
        let chunk = &self.merge.chunks[index];
        let functions_named = self.follow_relocs(chunk)?;

        let mut literal_calls = 0;
        if chunk.kind.is_function() {
            self.code.read(chunk.code(self.merge.dialect));
            self.check_indices_can_move(chunk)?;
            self.follow_computed_uses(self.merge.unit_of(index))?;
            literal_calls = self.code.literal_calls().count();
        }

        // Each literal call names one function, so any more are named as values.
        self.has_function_value |= functions_named > literal_calls;
        Ok(())
    }

    /// Marks what a chunk's relocations name, and returns how many of them name a function.
    fn follow_relocs(&mut self, chunk: &Chunk) -> Result<usize, HiddenIndex> {
        let mut functions_named = 0;
        for reloc in &chunk.relocs {
            // An index past the end of its own unit may land in a later one.
            if matches!(reloc.target, RelocTarget::OutOfPool(_)) {
                return Err(HiddenIndex);
            }

            if let Some(target) = reloc.target.chunk() {
                self.reachable.mark(target);
                if self.merge.chunks[target].kind.is_function() {
                    functions_named += 1;
                }
            }
        }
        Ok(functions_named)
    }

    /// Checks that every literal call and every `ldc` of the current function has a relocation.
    fn check_indices_can_move(&self, chunk: &Chunk) -> Result<(), HiddenIndex> {
        let callees = self.code.literal_calls().map(|(_, loader)| loader);

        // `ldc #0` is the start of a flat pool, wherever the items are.
        let constants =
            self.code.instructions.iter().filter(|instruction| {
                instruction.opcode == Opcode::Ldc && instruction.operand() != 0
            });

        for instruction in callees.chain(constants) {
            let reloc = chunk
                .relocs
                .binary_search_by_key(&instruction.position, |reloc| reloc.position);
            if reloc.is_err() {
                return Err(HiddenIndex);
            }
        }
        Ok(())
    }

    /// Allows for the functions and constants that the current function takes from the stack.
    fn follow_computed_uses(&mut self, unit: usize) -> Result<(), HiddenIndex> {
        let has_computed_call = self.code.first_computed_call().is_some();
        self.has_computed_call |= has_computed_call;

        // In an assembled unit, each value that was written as a name has a relocation. A finished
        // file has none on the indices that it keeps in data or in numbers.
        if !self.merge.headers[unit].is_binary {
            return Ok(());
        }
        if has_computed_call {
            return Err(HiddenIndex);
        }

        let mut instructions = self.code.instructions.iter();
        if instructions.any(|instruction| follows_reference(instruction)) {
            self.mark_unit(unit);
        }
        Ok(())
    }

    fn mark_unit(&mut self, unit: usize) {
        // Doing this again for each function of the unit would take quadratic time.
        if self.is_unit_marked[unit] {
            return;
        }
        self.is_unit_marked[unit] = true;

        for chunk in self.merge.chunks_of(unit) {
            self.reachable.mark(chunk);
        }
    }
}

/// Whether an instruction may read a constant through a reference on the stack.
fn follows_reference(instruction: &Instruction) -> bool {
    match instruction.native() {
        Some(Native::WriteInt | Native::WriteByte | Native::ReadByte | Native::Exit) => false,
        Some(_) => true,
        None => matches!(
            instruction.opcode,
            Opcode::Lds | Opcode::Ldsn | Opcode::Size | Opcode::Sizen
        ),
    }
}
