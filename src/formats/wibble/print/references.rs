//! Which words of a pool are printed as names.

use super::names::ModuleNames;
use super::widths::jump_relocs;
use crate::asm::Rewriter;
use crate::collections::HashMap;
use crate::debug_info::{ItemKind, PoolReference};
use crate::formats::wibble::analysis::{
    DecodedCode, EntryKind, PoolClassification, PoolItem, is_open_import,
};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Instruction, Opcode};
use crate::formats::wibble::layout::{Chunk, ChunkReloc, RelocTarget};
use crate::formats::wibble::module::{CodeObject, FLAT_UNIT, Module};
use crate::formats::wibble::reloc::ChunkKind;
use crate::threads;

/// The words that source wrote as names, as debug information has them. Items are named by their
/// index in [`PoolClassification::items`].
#[derive(Default)]
pub(super) struct References {
    /// The item that is named at each position of each item.
    targets: HashMap<(usize, u32), usize>,
}

impl References {
    /// Debug information is an input like any other, so a name counts only if it would assemble to
    /// the word that is there.
    pub(super) fn new(module: &Module, pool: &PoolClassification) -> Self {
        let mut targets = HashMap::default();
        for (index, item) in pool.items.iter().enumerate() {
            let Some(defined) = item.defined else {
                continue;
            };
            for &PoolReference { position, target } in &defined.references {
                if let Some(target) = pool.find_place(target as usize)
                    && let Some(value) = pool.items[target].value(module.dialect)
                    && word_at(module, item, position) == Some(value)
                {
                    targets.insert((index, position), target);
                }
            }
        }
        References { targets }
    }

    /// The item that is named at `position` of item `index`.
    #[inline]
    pub(super) fn get(&self, index: usize, position: u32) -> Option<usize> {
        self.targets.get(&(index, position)).copied()
    }
}

/// The word at `position` of an item, if source could have written a name for it.
fn word_at(module: &Module, item: &PoolItem, position: u32) -> Option<i64> {
    let dialect = module.dialect;
    let position = position as usize;
    match item.kind {
        EntryKind::Code => {
            let instruction = Instruction::at(item.function(module)?.code, position, dialect)?;

            let operand = instruction.operand();
            match instruction.opcode {
                Opcode::Ld if !dialect.is_mwrt => Some(operand),
                Opcode::Ldc if dialect.is_mwrt => operand.checked_mul(FLAT_UNIT as i64),
                _ => None,
            }
        }
        EntryKind::Frozen if position.is_multiple_of(dialect.word_bytes()) => {
            dialect.read_slot(item.bytes, position / dialect.word_bytes())
        }
        EntryKind::Integer(value) if position == 0 => Some(value),
        _ => None,
    }
}

impl ModuleNames<'_> {
    /// The item whose name or literal is the operand of instruction `index` of `function`.
    #[inline(always)]
    pub(super) fn operand_item(
        &self,
        function: CodeObject,
        code: &DecodedCode,
        index: usize,
    ) -> Option<usize> {
        let instruction = &code.instructions[index];
        let operand = instruction.operand();
        let is_flat = code.dialect.is_mwrt;
        match instruction.opcode {
            // A later link moves a name in a flat pool, and leaves a number as it is.
            Opcode::Ldc if is_flat && self.is_object => {
                let holder = self.pool.find(function.id.0)?;
                self.references.get(holder, instruction.position)
            }
            Opcode::Ldc if is_flat && operand == 0 => self.first_item(function, code, index),
            Opcode::Ldc | Opcode::Ldk => self.pool.find(operand),
            Opcode::Ld if is_flat => None,
            // For an entry that is no function, `ld` of the name would push a constant reference.
            // In an object a name would also follow its function through a link, as no number does.
            Opcode::Ld if code.names_callee(index) && !self.is_object => {
                let callee = self.pool.find(operand)?;
                (self.pool.items[callee].kind == EntryKind::Code).then_some(callee)
            }
            Opcode::Ld => self
                .references
                .get(function.id.index(), instruction.position),
            _ => None,
        }
    }

    /// `ldc 0` pushes both the start of a flat pool and its first item. This returns the item where
    /// that is sure to be what is meant.
    fn first_item(&self, function: CodeObject, code: &DecodedCode, index: usize) -> Option<usize> {
        let holder = self.pool.find(function.id.0)?;
        if self.pool.items[holder].defined.is_some() {
            let position = code.instructions[index].position;
            return self.references.get(holder, position);
        }

        let first = &self.pool.items[0];
        let reads_own_slot = code.instructions.get(index + 1).is_some_and(|next| {
            let slot = code.dialect.read_slot(first.bytes, next.operand() as usize);
            next.opcode == Opcode::Ldsn && first.kind != EntryKind::Code && slot.is_some()
        });
        (reads_own_slot || code.names_callee(index)).then_some(0)
    }

    /// The pool as the linker would get it from the listing.
    pub(super) fn chunks_as_printed(&self, module: &Module) -> Vec<Chunk> {
        let indices: Vec<_> = (0..self.pool.items.len()).collect();
        let mut buffers = (DecodedCode::new(module.dialect), Rewriter::default());
        let make_chunk = |(code, rewriter): &mut (DecodedCode, Rewriter), &index: &usize| {
            self.chunk_as_printed(module, index, code, rewriter)
        };
        threads::map(&indices, module.pool_bytes(), &mut buffers, make_chunk)
    }

    fn chunk_as_printed(
        &self,
        module: &Module,
        index: usize,
        code: &mut DecodedCode,
        rewriter: &mut Rewriter,
    ) -> Chunk {
        let dialect = module.dialect;
        let item = &self.pool.items[index];
        let (kind, relocs) = match (item.function(module), item.kind) {
            (Some(function), _) => {
                code.read_past_bad_bytes(function.code);
                (
                    ChunkKind::Function,
                    self.code_relocs(function, code, rewriter),
                )
            }
            (None, EntryKind::Integer(_)) => (ChunkKind::Integer, self.data_relocs(index, dialect)),
            (None, EntryKind::Frozen) => (ChunkKind::Frozen, self.data_relocs(index, dialect)),
            (None, _) => (ChunkKind::Bytes, Vec::new()),
        };
        Chunk {
            kind,
            spacing: item.spacing,
            expected_place: None,
            bytes: item.bytes.to_vec(),
            relocs,
        }
    }

    fn code_relocs(
        &self,
        function: CodeObject,
        code: &DecodedCode,
        rewriter: &mut Rewriter,
    ) -> Vec<ChunkReloc> {
        let mut relocs = jump_relocs(code, function.code, rewriter);
        for (index, instruction) in code.instructions.iter().enumerate() {
            let target = if is_open_import(self.debug, function.id, instruction) {
                RelocTarget::OpenImport
            } else if let Some(item) = self.operand_item(function, code, index) {
                match instruction.opcode {
                    Opcode::Ld => self.value_target(item),
                    _ => RelocTarget::Index(item),
                }
            } else {
                continue;
            };
            relocs.push(ChunkReloc {
                position: instruction.position,
                width: instruction.padded_widths()[0],
                target,
            });
        }

        relocs.sort_unstable_by_key(|reloc| reloc.position);
        relocs
    }

    fn data_relocs(&self, index: usize, dialect: Dialect) -> Vec<ChunkReloc> {
        let Some(defined) = self.pool.items[index].defined else {
            return Vec::new();
        };

        let mut relocs = Vec::new();
        for &PoolReference { position, .. } in &defined.references {
            if let Some(item) = self.references.get(index, position) {
                relocs.push(ChunkReloc {
                    position,
                    width: 1,
                    target: self.value_target(item),
                });
            }
        }

        let slot = |number| ItemKind::Constant.member(self.pool.items[index].number, number);
        let all_slots = slot(0)..=slot(u32::MAX as usize);
        for (open_slot, _) in self.debug.open_items.range(all_slots) {
            relocs.push(ChunkReloc {
                position: open_slot.index * dialect.word_bytes() as u32,
                width: 1,
                target: RelocTarget::OpenImport,
            });
        }

        relocs.sort_unstable_by_key(|reloc| reloc.position);
        relocs
    }

    fn value_target(&self, item: usize) -> RelocTarget {
        if self.pool.items[item].kind == EntryKind::Code {
            RelocTarget::FunctionValue(item)
        } else {
            RelocTarget::Reference(item)
        }
    }
}
