//! Checking the depth of the stack before each instruction, where it is certain.

use std::collections::BTreeMap;

use super::FunctionVerifier;
use crate::analysis::Flow;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, plural};
use crate::formats::wibble::analysis::{Callee, Results};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::module::CodeObject;

#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Known(u32),
    /// Paths disagree, or an earlier instruction's effect is computed. The VM checks such code.
    Unknown,
}

impl Depth {
    /// Merges in the depth of another path, and returns whether that has changed this one.
    fn merge(&mut self, incoming: Depth) -> bool {
        let becomes_unknown = *self != incoming && *self != Depth::Unknown;
        if becomes_unknown {
            *self = Depth::Unknown;
        }
        becomes_unknown
    }
}

enum DepthError {
    Underflow { needed: u32, held: u32 },
    Overflow { reached: u32 },
}

impl FunctionVerifier<'_> {
    /// Reports wrong depths, and returns whether execution can run past the last instruction.
    pub(super) fn check_depths(&mut self, function: CodeObject, sink: &mut DiagnosticSink) -> bool {
        let end = self.code.instructions.len();
        let mut errors = BTreeMap::new();
        let mut falls_off_end = false;

        // Inside a basic block, the next instruction is taken without going through the worklist.
        let mut flow = Flow::new(end, Depth::Known(0));
        let mut next_in_block = None;
        while let Some((index, depth)) = next_in_block.take().or_else(|| flow.next()) {
            let after = match self.depth_after(function, index, depth) {
                Ok(after) => after,
                Err(error) => {
                    errors.insert(index, error);
                    continue;
                }
            };

            // A depth that was wrong on one path may since have become unknown, which is allowed.
            if !errors.is_empty() {
                errors.remove(&index);
            }

            if self.code.continues_block(index) {
                next_in_block = Some((index + 1, after));
                continue;
            }
            for successor in self.code.successors(index) {
                if successor == end && self.completes(function, index) {
                    falls_off_end = true;
                }
                flow.reach(successor, after, Depth::merge);
            }
        }

        for (index, error) in errors {
            sink.push(self.explain(function, index, error));
        }
        falls_off_end
    }

    #[inline]
    fn depth_after(
        &mut self,
        function: CodeObject,
        index: usize,
        before: Depth,
    ) -> Result<Depth, DepthError> {
        let Depth::Known(held) = before else {
            return Ok(Depth::Unknown);
        };

        let instruction = &self.code.instructions[index];
        let effect = instruction.effect();
        let needed = effect.pops;
        if needed > held {
            return Err(DepthError::Underflow { needed, held });
        }

        let pushes = match instruction.opcode {
            // These take a count from the stack.
            Opcode::Call | Opcode::New | Opcode::Newn => return Ok(Depth::Unknown),
            Opcode::Calln => match self.fixed_results(function, index) {
                Some(count) => count.into(),
                None => return Ok(Depth::Unknown),
            },
            _ => effect.pushes,
        };

        let reached = held - needed + pushes;
        if reached > function.max_stack.into() {
            return Err(DepthError::Overflow { reached });
        }
        Ok(Depth::Known(reached))
    }

    /// How many values the call at `index` pushes, if that is certain.
    #[inline]
    fn fixed_results(&mut self, function: CodeObject, index: usize) -> Option<u8> {
        match self.calls.callee(function.id, &self.code, index) {
            Callee::Known(callee) => self.calls.summary(callee)?.fixed_results,
            _ => None,
        }
    }

    /// Whether execution goes on after instruction `index`. It does not after an exit, or a call
    /// that never returns. An open import may be such a function.
    fn completes(&mut self, function: CodeObject, index: usize) -> bool {
        match self.calls.callee(function.id, &self.code, index) {
            Callee::Known(callee) => {
                let summary = self.calls.summary(callee);
                summary.is_none_or(|summary| summary.results != Results::Never)
            }
            Callee::Open => false,
            _ => self.code.instructions[index].native() != Some(Native::Exit),
        }
    }

    fn explain(&self, function: CodeObject, index: usize, error: DepthError) -> RawDiagnostic {
        let instruction = &self.code.instructions[index];
        let name = match instruction.native() {
            Some(native) => native.name(),
            None => instruction.opcode.mnemonic(),
        };

        let message = match error {
            DepthError::Underflow { needed, held } => format!(
                "stack underflow: `{name}` takes {}, but the stack holds {held}",
                plural(needed as usize, "value")
            ),
            DepthError::Overflow { reached } => format!(
                "stack overflow: `{name}` leaves {}, but the function's stack size is {}",
                plural(reached as usize, "value"),
                function.max_stack
            ),
        };
        RawDiagnostic::new(Code::Stack, message).at(instruction.place_in(function.id))
    }
}
