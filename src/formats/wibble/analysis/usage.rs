//! Counting how the functions that a listing shows use the pool and the globals.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{DecodedCode, is_open_import};
use crate::collections::HashMap;
use crate::debug_info::DebugInfo;
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::module::{CodeObject, FLAT_UNIT, Module};

/// How many instructions of each sort name a pool item.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    pub ldc: usize,
    pub ldk: usize,
}

/// A set of functions that do not overlap, and what their code refers to.
pub(super) struct CodeUsage<'m> {
    pub module: &'m Module,
    /// Each function's number, and the first number past it.
    pub functions: BTreeMap<usize, usize>,
    /// The uses of each number that `ldc` or `ldk` names, whether or not the pool has it.
    pub constants: HashMap<i64, Uses>,
    /// The most arguments that a literal call passes to each function that has such a call.
    pub arguments: HashMap<i64, i64>,
    /// The highest possible global that the code uses, plus one.
    pub global_count: usize,
    scratch: DecodedCode,
}

impl<'m> CodeUsage<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        CodeUsage {
            module,
            functions: BTreeMap::new(),
            constants: HashMap::default(),
            arguments: HashMap::default(),
            global_count: 0,
            scratch: DecodedCode::new(module.dialect),
        }
    }

    /// The pool numbers that a function takes up. Only in a flat pool are there several.
    pub(super) fn extent_of(&self, function: CodeObject) -> Range<usize> {
        let dialect = self.module.dialect;
        let start = function.id.index();
        if !dialect.is_mwrt {
            return start..start + 1;
        }

        let bytes = dialect.code_header_bytes() + function.code.len();
        start..start + bytes.div_ceil(FLAT_UNIT)
    }

    /// Whether one of the functions takes up any of these pool numbers.
    pub(super) fn has_code_in(&self, numbers: Range<usize>) -> bool {
        let last_begun = self.functions.range(..numbers.end).next_back();
        last_begun.is_some_and(|(_, &end)| end > numbers.start)
    }

    pub(super) fn uses_of(&self, number: usize) -> Uses {
        let uses = self.constants.get(&(number as i64));
        uses.copied().unwrap_or_default()
    }

    /// Adds a function, unless it overlaps an earlier one: source can show each byte only once.
    pub(super) fn add_function(&mut self, function: CodeObject, debug: &DebugInfo) {
        let extent = self.extent_of(function);
        if self.has_code_in(extent.clone()) {
            return;
        }
        self.functions.insert(extent.start, extent.end);

        self.scratch.read_past_bad_bytes(function.code);
        for instruction in &self.scratch.instructions {
            if is_open_import(debug, function.id, instruction) {
                continue;
            }

            let number = instruction.operand();
            match instruction.opcode {
                Opcode::Ldc => self.constants.entry(number).or_default().ldc += 1,
                Opcode::Ldk => self.constants.entry(number).or_default().ldk += 1,
                _ => {}
            }
            if let Some(global) = instruction.global() {
                self.global_count = self.global_count.max(global + 1);
            }
        }

        for (index, loader) in self.scratch.literal_calls() {
            if !is_open_import(debug, function.id, loader) {
                let passed = self.scratch.literal_count(index).unwrap_or(0);
                let most = self.arguments.entry(loader.operand()).or_default();
                *most = passed.max(*most);
            }
        }
    }
}
