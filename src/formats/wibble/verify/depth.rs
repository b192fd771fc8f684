//! The depth of the stack before each instruction, where it is certain.

use std::collections::BTreeMap;

use super::Checker;
use crate::analysis::Flow;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, plural};
use crate::formats::wibble::isa::Op;
use crate::formats::wibble::module::CodeObject;
use crate::formats::wibble::natives::Native;
use crate::formats::wibble::survey::{Callee, Results};

/// `None` where paths disagree, or an earlier instruction's effect is computed.
type Depth = Option<u32>;

enum Misfit {
    Underflow { needed: u32, held: u32 },
    Overflow { reached: u32 },
}

impl Checker<'_> {
    /// Returns whether execution can run past the last instruction.
    pub(super) fn check_depths(&mut self, function: CodeObject, sink: &mut DiagnosticSink) -> bool {
        let end = self.code.nodes.len();
        let mut flow = Flow::<Depth>::new(end, Some(0));
        let (mut misfits, mut straight_on, mut falls_off_end) = (BTreeMap::new(), None, false);
        while let Some((index, depth)) = straight_on.take().or_else(|| flow.next()) {
            let after = match self.depth_after(function, index, depth) {
                Ok(after) => after,
                Err(misfit) => {
                    misfits.insert(index, misfit);
                    continue;
                }
            };
            // A depth that was wrong on one path may since have become unknown.
            if !misfits.is_empty() {
                misfits.remove(&index);
            }
            if self.code.runs_on(index) {
                straight_on = Some((index + 1, after));
                continue;
            }
            for next in self.code.successors(index) {
                falls_off_end |= next == end && self.comes_back(function, index);
                flow.reach(next, after, |known, incoming| {
                    *known != incoming && known.take().is_some()
                });
            }
        }
        for (index, misfit) in misfits {
            sink.push(self.explain(function, index, misfit));
        }
        falls_off_end
    }

    #[inline]
    fn depth_after(
        &mut self,
        function: CodeObject,
        index: usize,
        depth: Depth,
    ) -> Result<Depth, Misfit> {
        let Some(held) = depth else { return Ok(None) };
        let node = &self.code.nodes[index];
        let (needed, pushes) = node.effect();
        let left = held
            .checked_sub(needed)
            .ok_or(Misfit::Underflow { needed, held })?;
        let pushes = match node.op {
            Op::Call | Op::New | Op::Newn => None,
            Op::Calln => match self.survey.callee(function.id, &self.code, index) {
                Callee::Known(callee) => self
                    .survey
                    .summary(callee)
                    .and_then(|it| it.fixed_results)
                    .map(u32::from),
                _ => None,
            },
            _ => Some(pushes),
        };
        match pushes.map(|pushes| left + pushes) {
            Some(reached) if reached > function.max_stack.into() => {
                Err(Misfit::Overflow { reached })
            }
            after => Ok(after),
        }
    }

    /// False for an instruction that ends the program, or calls a function that may.
    fn comes_back(&mut self, function: CodeObject, index: usize) -> bool {
        match self.survey.callee(function.id, &self.code, index) {
            Callee::Known(callee) => self
                .survey
                .summary(callee)
                .is_none_or(|it| it.results != Results::Never),
            Callee::Open => false,
            _ => self.code.nodes[index].native() != Some(Native::Exit),
        }
    }

    fn explain(&self, function: CodeObject, index: usize, misfit: Misfit) -> RawDiagnostic {
        let node = &self.code.nodes[index];
        let name = node.native().map_or(node.op.row().mnemonic, Native::name);
        let message = match misfit {
            Misfit::Underflow { needed, held } => format!(
                "stack underflow: `{name}` takes {}, but the stack holds {held}",
                plural(needed as usize, "value")
            ),
            Misfit::Overflow { reached } => format!(
                "stack overflow: `{name}` leaves {}, but the function's stack size is {}",
                plural(reached as usize, "value"),
                function.max_stack
            ),
        };
        RawDiagnostic::new(Code::Stack, message).at(function.id.at(node.position as usize))
    }
}
