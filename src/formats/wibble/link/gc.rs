//! Garbage collection for `--gc`: finding the chunks that the entry point cannot reach.
//!
//! Dropping a chunk renumbers those after it, and the linker can update only the places that have
//! relocations. Words have no type, so a program can also use a plain number as a pool index. An
//! entry that such a number may stand for keeps its place. Where it is not known which entries
//! those are, everything is kept.

use super::merge::Merge;
use crate::analysis::Reachable;
use crate::formats::wibble::analysis::{DecodedCode, Doubts, Places};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Instruction, Opcode};
use crate::formats::wibble::layout::{Chunk, Layout, RelocTarget};
use crate::link::{Linker, Renumbering};

/// Decides which chunks stay, and numbers them. The program starts at the chunk `main`.
pub(super) fn mark(merge: &Merge, main: Option<usize>, linker: &Linker) -> Renumbering {
    let count = merge.chunks.len();
    if linker.gc
        && let Some(root) = main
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

    let doubts = find_doubts(merge, root)?;
    let mut marker = Marker::new(merge);
    marker.reachable.mark(root);
    while let Some(chunk) = marker.reachable.take() {
        marker.visit(chunk)?;
        for doubt in doubts.of_chunk(chunk) {
            marker.keep_in_place(doubt.kind.entry().ok_or(HiddenIndex)?)?;
        }
    }

    // A computed call is taken to call a function that source named as a value. If source names
    // none, the call's function can only come from a plain number.
    if marker.has_computed_call && !marker.has_function_value {
        return Err(HiddenIndex);
    }
    Ok(marker.reachable)
}

/// Finds the plain numbers that may stand for chunks, where those are if none is dropped.
fn find_doubts(merge: &Merge, root: usize) -> Result<Doubts, HiddenIndex> {
    let chunks = &merge.chunks;
    let dialect = merge.dialect;
    if !dialect.is_mwrt {
        let find_entry = |_, index| (index < chunks.len()).then_some(index);
        return Ok(Doubts::find(chunks, Some(root), dialect, &find_entry));
    }

    let all = Renumbering::new(chunks.len(), |_| true);
    let layout = Layout::of(chunks, &all, dialect).map_err(|_| HiddenIndex)?;
    let mut places = Places::default();
    for (index, chunk) in chunks.iter().enumerate() {
        places.add(layout.places[index], index, chunk, dialect);
    }
    let find_entry = |_, offset| places.find(offset);
    Ok(Doubts::find(chunks, Some(root), dialect, &find_entry))
}

/// The state of the search for reachable chunks.
struct Marker<'a> {
    merge: &'a Merge,
    reachable: Reachable<usize>,
    /// The function that is being visited.
    code: DecodedCode,
    /// For each unit, whether all its chunks are marked already.
    is_unit_marked: Vec<bool>,
    /// This many of the first chunks are marked, and so keep their places.
    fixed_count: usize,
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
            fixed_count: 0,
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

    /// Keeps a chunk where it is, by marking it and all before it.
    fn keep_in_place(&mut self, chunk: usize) -> Result<(), HiddenIndex> {
        // In a flat pool, those before it can still shrink, as their operands do.
        if self.merge.dialect.is_mwrt && chunk > 0 {
            return Err(HiddenIndex);
        }

        while self.fixed_count <= chunk {
            self.reachable.mark(self.fixed_count);
            self.fixed_count += 1;
        }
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
            if chunk.target_at(instruction.position).is_none() {
                return Err(HiddenIndex);
            }
        }
        Ok(())
    }

    /// Allows for the functions and constants that the current function takes from the stack.
    fn follow_computed_uses(&mut self, unit: usize) -> Result<(), HiddenIndex> {
        let has_computed_call = self.code.first_computed_call().is_some();
        self.has_computed_call |= has_computed_call;

        // A finished file shows only some of its code, and no index that it keeps in data.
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
