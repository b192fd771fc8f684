//! Call analysis: which entries are known to be code, and what each function returns.

use std::sync::{Arc, OnceLock};

use super::DecodedCode;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{DebugInfo, FunctionId};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Instruction, Opcode};
use crate::formats::wibble::module::{CodeObject, Module};

/// Functions in a flat pool may overlap, which could make the work quadratic. So the analysis
/// gives up once it has read this much more than the whole pool.
const MAX_REREAD_BYTES: usize = 1 << 20;

/// How many values a function can return. The greater of two covers both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Results {
    /// It does not return.
    Never,
    AtMost(u8),
    Unknown,
}

impl Results {
    fn of_count(count: i64) -> Self {
        u8::try_from(count).map_or(Results::Unknown, Results::AtMost)
    }
}

/// What a function's callers need to know of it.
#[derive(Clone, Copy)]
pub(crate) struct FunctionSummary {
    /// The count of every `retn`, if they agree and there is no `ret`. The format lets a verifier
    /// use no more than this.
    pub fixed_results: Option<u8>,
    pub results: Results,
    /// The same, where `nop`s may stand between a count and its `ret`.
    pub results_past_nops: Results,
    /// Whether it decodes, and ends as a compiler would end it.
    pub looks_finished: bool,
}

/// What a call instruction calls.
#[derive(Clone, Copy)]
pub(crate) enum Callee<'m> {
    Known(CodeObject<'m>),
    /// A function that is known only when the call runs.
    Computed,
    /// An import that no input defines.
    Open,
    /// A literal that is no code object.
    Missing(i64),
}

/// Whether an instruction's operand only stands in for an import that no input defines.
#[inline]
pub(crate) fn is_open_import(
    debug: &DebugInfo,
    function: FunctionId,
    instruction: &Instruction,
) -> bool {
    !debug.open_code.is_empty()
        && debug
            .open_code
            .contains_key(&instruction.place_in(function))
}

/// The functions that are summarized so far.
#[derive(Clone)]
enum Summaries {
    /// A place for each entry. Copies share it, so that threads do not repeat each other's work.
    Indexed(Arc<[OnceLock<FunctionSummary>]>),
    Flat(HashMap<FunctionId, FunctionSummary>),
}

impl Summaries {
    fn new(module: &Module) -> Self {
        if module.dialect.is_mwrt {
            return Summaries::Flat(HashMap::default());
        }
        Summaries::Indexed(module.entries.iter().map(|_| OnceLock::new()).collect())
    }

    #[inline]
    fn get(&self, function: FunctionId) -> Option<FunctionSummary> {
        match self {
            Summaries::Indexed(places) => places[function.index()].get().copied(),
            Summaries::Flat(table) => table.get(&function).copied(),
        }
    }

    fn insert(&mut self, function: FunctionId, summary: FunctionSummary) {
        match self {
            Summaries::Indexed(places) => {
                places[function.index()].get_or_init(|| summary);
            }
            Summaries::Flat(table) => {
                table.insert(function, summary);
            }
        }
    }
}

/// Answers questions about calls, and summarizes each function when it is first asked about.
#[derive(Clone)]
pub(crate) struct CallAnalysis<'m> {
    pub module: &'m Module,
    pub debug: &'m DebugInfo,
    summaries: Summaries,
    scratch: DecodedCode,
    /// How many more bytes of code may be read.
    budget: usize,
}

impl<'m> CallAnalysis<'m> {
    pub(crate) fn new(module: &'m Module, debug: &'m DebugInfo) -> Self {
        CallAnalysis {
            module,
            debug,
            summaries: Summaries::new(module),
            scratch: DecodedCode::new(module.dialect),
            budget: module.pool_bytes() + MAX_REREAD_BYTES,
        }
    }

    /// Whether functions overlap so much that no more will be read.
    pub(crate) fn is_over_budget(&self) -> bool {
        self.budget == 0
    }

    /// What instruction `index` of `function` calls.
    #[inline]
    pub(crate) fn callee(
        &self,
        function: FunctionId,
        code: &DecodedCode,
        index: usize,
    ) -> Callee<'m> {
        let Some(loader) = code.literal_callee(index) else {
            return Callee::Computed;
        };
        if is_open_import(self.debug, function, loader) {
            return Callee::Open;
        }

        match self.module.code_object(loader.operand()) {
            Some(callee) => Callee::Known(callee),
            None => Callee::Missing(loader.operand()),
        }
    }

    /// The functions that the literal calls of `function` lead to.
    pub(crate) fn callees(
        &self,
        function: FunctionId,
        code: &DecodedCode,
    ) -> impl Iterator<Item = FunctionId> {
        code.literal_calls().filter_map(move |(index, _)| {
            match self.callee(function, code, index) {
                Callee::Known(callee) => Some(callee.id),
                _ => None,
            }
        })
    }

    /// Returns `None` for a new function once the analysis [is over budget](Self::is_over_budget).
    #[inline]
    pub(crate) fn summary(&mut self, function: CodeObject) -> Option<FunctionSummary> {
        match self.summaries.get(function.id) {
            Some(known) => Some(known),
            None => self.add_summary(function),
        }
    }

    fn add_summary(&mut self, function: CodeObject) -> Option<FunctionSummary> {
        if self.is_over_budget() {
            return None;
        }

        let summary = self.summarize(function.code);
        self.summaries.insert(function.id, summary);
        Some(summary)
    }

    /// Returns the module's roots and all that their literal calls lead to, nearest first.
    pub(crate) fn find_known_code(mut self) -> IndexSet<FunctionId> {
        let module = self.module;
        let mut known: IndexSet<_> = module.roots().collect();
        let mut code = DecodedCode::new(module.dialect);

        // The set is its own queue.
        let mut done = 0;
        while let Some(function) = known.get_index(done).and_then(|&id| module.function(id)) {
            if self.is_over_budget() {
                break;
            }

            code.read(function.code);
            let bytes_read = code.first_bad_byte.unwrap_or(function.code.len());
            self.budget = self.budget.saturating_sub(bytes_read);

            known.extend(self.callees(function.id, &code));
            done += 1;
        }
        known
    }

    /// Reads a function as far as it decodes, and takes that much from the budget.
    fn summarize(&mut self, code: &[u8]) -> FunctionSummary {
        let mut results = Results::Never;
        let mut first_count = None;
        let mut counts_agree = true;
        let mut has_ret = false;
        let mut ends_well = false;

        let mut position = 0;
        while let Some(instruction) = Instruction::at(code, position, self.module.dialect) {
            position = instruction.end();
            ends_well = matches!(
                instruction.opcode,
                Opcode::Ret | Opcode::Retn | Opcode::Jump
            ) || instruction.native() == Some(Native::Exit);
            has_ret |= instruction.opcode == Opcode::Ret;

            if instruction.opcode == Opcode::Retn {
                let count = instruction.operand();
                results = results.max(Results::of_count(count));
                let first = *first_count.get_or_insert(count);
                counts_agree &= count == first;
            }
        }
        self.budget = self.budget.saturating_sub(position);

        // Only the count of a `ret` needs the jumps to be followed, and most code has none.
        let mut results_past_nops = results;
        if has_ret {
            self.scratch.read(code);
            let mut of_rets = results_of_rets(&self.scratch);
            results = results.max(of_rets);

            if of_rets == Results::Unknown {
                of_rets = results_of_rets(&self.scratch.without_nops());
            }
            results_past_nops = results_past_nops.max(of_rets);
        }

        let decodes = position == code.len();
        let fixed_results = match first_count {
            Some(count) if counts_agree && decodes && !has_ret => u8::try_from(count).ok(),
            _ => None,
        };
        FunctionSummary {
            fixed_results,
            results,
            results_past_nops,
            looks_finished: decodes && ends_well,
        }
    }
}

/// The most that any `ret` in `code` returns.
fn results_of_rets(code: &DecodedCode) -> Results {
    let mut most = Results::Never;
    for (index, instruction) in code.instructions.iter().enumerate() {
        if instruction.opcode == Opcode::Ret {
            let count = code.literal_count(index);
            most = most.max(count.map_or(Results::Unknown, Results::of_count));
        }
    }
    most
}
