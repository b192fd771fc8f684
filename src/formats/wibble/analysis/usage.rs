//! Counting how the functions that a listing shows use the pool and the globals.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use super::{DecodedCode, is_open_import};
use crate::collections::HashMap;
use crate::debug_info::{DebugInfo, FunctionId};
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::module::{CodeObject, FLAT_UNIT, Module};
use crate::threads;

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
}

impl<'m> CodeUsage<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        CodeUsage {
            module,
            functions: BTreeMap::new(),
            constants: HashMap::default(),
            arguments: HashMap::default(),
            global_count: 0,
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

    /// Adds each function that overlaps no earlier one: source can show each byte only once.
    pub(super) fn add_functions(&mut self, functions: Vec<CodeObject>, debug: &DebugInfo) {
        let mut added = Vec::with_capacity(functions.len());
        for function in functions {
            let extent = self.extent_of(function);
            if !self.has_code_in(extent.clone()) {
                self.functions.insert(extent.start, extent.end);
                added.push(function);
            }
        }

        let bytes = added.iter().map(|function| function.code.len()).sum();
        let mut code = DecodedCode::new(self.module.dialect);
        let list_uses = |code: &mut DecodedCode, batch: &[CodeObject]| {
            let mut uses = Vec::new();
            for function in batch {
                code.read_past_bad_bytes(function.code);
                find_uses(function.id, code, debug, &mut uses);
            }
            uses
        };
        threads::for_each_batch(&added, bytes, &mut code, list_uses, |uses| {
            for one in uses {
                self.count(one);
            }
            ControlFlow::Continue(())
        });
    }

    fn count(&mut self, one: Use) {
        match one {
            Use::Ldc(number) => self.constants.entry(number).or_default().ldc += 1,
            Use::Ldk(number) => self.constants.entry(number).or_default().ldk += 1,
            Use::Global(global) => self.global_count = self.global_count.max(global + 1),
            Use::Call { callee, passed } => {
                let most = self.arguments.entry(callee).or_default();
                *most = passed.max(*most);
            }
        }
    }
}

/// An instruction that names a pool item or a global.
enum Use {
    Ldc(i64),
    Ldk(i64),
    Global(usize),
    /// A literal call, with the number of its arguments.
    Call {
        callee: i64,
        passed: i64,
    },
}

/// Appends the uses in `code`, which is that of `function`.
fn find_uses(function: FunctionId, code: &DecodedCode, debug: &DebugInfo, uses: &mut Vec<Use>) {
    for (index, instruction) in code.instructions.iter().enumerate() {
        if let Some(loader) = code.literal_callee(index) {
            if !is_open_import(debug, function, loader) {
                uses.push(Use::Call {
                    callee: loader.operand(),
                    passed: code.literal_count(index).unwrap_or(0),
                });
            }
            continue;
        }

        let found = match instruction.opcode {
            Opcode::Ldc => Some(Use::Ldc(instruction.operand())),
            Opcode::Ldk => Some(Use::Ldk(instruction.operand())),
            _ => instruction.global().map(Use::Global),
        };
        if let Some(found) = found
            && !is_open_import(debug, function, instruction)
        {
            uses.push(found);
        }
    }
}
