//! Finding a module's code, and what each function returns.

use super::decoded::{Decoded, Node};
use super::isa::{Instruction, Op};
use super::module::{CodeObject, Module};
use super::natives::Native;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{DebugInfo, FunctionId};

/// Functions in a flat pool may overlap, but only until this much has been read again.
const MAX_REREAD_BYTES: usize = 1 << 20;

/// How many values a function can return.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Results {
    /// It does not return.
    Never,
    AtMost(u8),
    Unknown,
}

/// What a function's callers need to know of it.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// The count of every `retn`, if they agree and there is no `ret`: all that a verifier may use.
    pub fixed_results: Option<u8>,
    pub results: Results,
    /// Whether it decodes, and ends as a compiler would end it.
    pub looks_finished: bool,
}

/// What a call instruction calls.
#[derive(Clone, Copy)]
pub(super) enum Callee<'m> {
    Known(CodeObject<'m>),
    Computed,
    /// An import that no input defines.
    Open,
    /// A literal that is no code object.
    Missing(i64),
}

pub(super) struct Survey<'m> {
    pub module: &'m Module,
    pub debug: &'m DebugInfo,
    summaries: HashMap<FunctionId, Summary>,
    scratch: Decoded,
    /// How much more code may be read.
    allowance: usize,
}

impl<'m> Survey<'m> {
    pub(super) fn new(module: &'m Module, debug: &'m DebugInfo) -> Self {
        let (scratch, allowance) = (
            Decoded::new(module.dialect),
            module.pool_bytes() + MAX_REREAD_BYTES,
        );
        Survey {
            module,
            debug,
            summaries: HashMap::default(),
            scratch,
            allowance,
        }
    }

    /// Whether functions overlap so much that no more will be read.
    pub(super) fn is_spent(&self) -> bool {
        self.allowance == 0
    }

    /// Whether an instruction's operand only stands in for an open import.
    #[inline]
    pub(super) fn is_open(&self, function: FunctionId, node: &Node) -> bool {
        !self.debug.open_code.is_empty()
            && self
                .debug
                .open_code
                .contains_key(&function.at(node.position as usize))
    }

    /// What instruction `index` of `function` calls.
    #[inline]
    pub(super) fn callee(&self, function: FunctionId, code: &Decoded, index: usize) -> Callee<'m> {
        match code.literal_callee(index) {
            None => Callee::Computed,
            Some(loader) if self.is_open(function, loader) => Callee::Open,
            Some(loader) => {
                let number = loader.operand();
                self.module
                    .code_object(number)
                    .map_or(Callee::Missing(number), Callee::Known)
            }
        }
    }

    /// The targets of a function's literal calls.
    pub(super) fn callees(
        &self,
        function: FunctionId,
        code: &Decoded,
    ) -> impl Iterator<Item = FunctionId> {
        code.literal_calls().filter_map(move |(index, _)| {
            match self.callee(function, code, index) {
                Callee::Known(callee) => Some(callee.id),
                _ => None,
            }
        })
    }

    /// `None` once the survey [is spent](Survey::is_spent).
    #[inline]
    pub(super) fn summary(&mut self, function: CodeObject) -> Option<Summary> {
        if let Some(&known) = self.summaries.get(&function.id) {
            return Some(known);
        }
        if self.is_spent() {
            return None;
        }
        let (summary, read) = self.summarize(function.code);
        self.allowance = self.allowance.saturating_sub(read);
        self.summaries.insert(function.id, summary);
        Some(summary)
    }

    /// The roots and, again and again, the targets of the literal calls in what has been found.
    pub(super) fn known_code(&mut self) -> IndexSet<FunctionId> {
        let mut known: IndexSet<_> = self.module.roots().collect();
        let mut code = Decoded::new(self.module.dialect);
        let mut done = 0;
        while let Some(function) = known
            .get_index(done)
            .and_then(|&id| self.module.function(id))
            && self.summary(function).is_some()
        {
            code.load(function.code);
            known.extend(self.callees(function.id, &code));
            done += 1;
        }
        known
    }

    /// Also returns how many bytes decode.
    fn summarize(&mut self, code: &[u8]) -> (Summary, usize) {
        let most = |count: i64| u8::try_from(count).map_or(Results::Unknown, Results::AtMost);
        let (mut results, mut first, mut all_agree) = (Results::Never, None, true);
        let (mut position, mut has_ret, mut finishes) = (0, false, false);
        while let Some(instruction) = Instruction::at(code, position, self.module.dialect) {
            position = instruction.end();
            finishes = matches!(instruction.op, Op::Ret | Op::Retn | Op::Jump)
                || instruction.native() == Some(Native::Exit);
            has_ret |= instruction.op == Op::Ret;
            if instruction.op == Op::Retn {
                results = results.max(most(instruction.operand()));
                all_agree &= *first.get_or_insert(instruction.operand()) == instruction.operand();
            }
        }
        // Only the count of a `ret` needs the jumps to be followed.
        if has_ret {
            self.scratch.load(code);
            let rets = self
                .scratch
                .nodes
                .iter()
                .enumerate()
                .filter(|(_, node)| node.op == Op::Ret);
            let counts =
                rets.map(|(index, _)| self.scratch.count(index).map_or(Results::Unknown, most));
            results = counts.fold(results, Results::max);
        }
        let is_whole = position == code.len();
        let fixed = first.filter(|_| all_agree && is_whole && !has_ret);
        let fixed_results = fixed.and_then(|count| u8::try_from(count).ok());
        (
            Summary {
                fixed_results,
                results,
                looks_finished: is_whole && finishes,
            },
            position,
        )
    }
}
