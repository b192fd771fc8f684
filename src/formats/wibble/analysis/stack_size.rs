//! Deriving a function's max stack. Where the verifier gives up on a depth, this still finds an
//! upper bound: it takes the deeper of two paths, and reads counts from an `ld` just before.

use super::{CallAnalysis, Callee, DecodedCode, Results};
use crate::analysis::Flow;
use crate::debug_info::FunctionId;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::wibble::isa::{Opcode, StackEffect, clamp_count};

/// Why a stack has no bound. `position` is that of the instruction to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unbounded {
    ComputedCall {
        position: u32,
    },
    ComputedReturn {
        position: u32,
    },
    TooDeep {
        position: u32,
    },
    /// The function calls an open import, so a later link will know.
    Open,
}

/// Whether execution is taken to go on after `break`.
#[derive(Clone, Copy, PartialEq)]
enum AfterBreak {
    Resume,
    Trap,
}

/// Whether a literal function or count still counts as one if `nop`s follow it.
#[derive(Clone, Copy, PartialEq)]
enum Nops {
    EndLiterals,
    Ignored,
}

/// Returns a depth that the stack of `function` never passes.
pub(crate) fn derive_stack_size(
    function: FunctionId,
    code: &DecodedCode,
    calls: &mut CallAnalysis,
) -> Result<u8, Unbounded> {
    // Ignoring `nop`s can give a lower bound, and the size is part of a source's bytes. So that is
    // tried only where the format's own rule for literals gives none.
    match find_bound(function, code, calls, Nops::EndLiterals) {
        Ok(depth) => Ok(depth),
        Err(Unbounded::Open) => Err(Unbounded::Open),
        Err(_) => find_bound(function, &code.without_nops(), calls, Nops::Ignored),
    }
}

fn find_bound(
    function: FunctionId,
    code: &DecodedCode,
    calls: &mut CallAnalysis,
    nops: Nops,
) -> Result<u8, Unbounded> {
    // A debugger goes on after `break`, unless what follows shows that it is meant as a trap.
    match find_deepest(function, code, calls, nops, AfterBreak::Resume) {
        Ok(depth) => Ok(depth),
        Err(Unbounded::Open) => Err(Unbounded::Open),
        Err(_) => find_deepest(function, code, calls, nops, AfterBreak::Trap),
    }
}

fn find_deepest(
    function: FunctionId,
    code: &DecodedCode,
    calls: &mut CallAnalysis,
    nops: Nops,
    after_break: AfterBreak,
) -> Result<u8, Unbounded> {
    let limit = u32::from(code.dialect.frame_limit());
    let mut deepest = 0;

    // Inside a basic block, the next instruction is taken without going through the worklist.
    let mut flow = Flow::new(code.instructions.len(), 0u32);
    let mut next_in_block = None;
    while let Some((index, depth)) = next_in_block.take().or_else(|| flow.next()) {
        let instruction = &code.instructions[index];
        let Some(effect) = worst_effect(function, code, index, calls, nops)? else {
            continue;
        };

        // Too few values are the verifier's to report.
        let after = depth.saturating_sub(effect.pops) + effect.pushes;
        if after > limit {
            let position = instruction.position;
            return Err(Unbounded::TooDeep { position });
        }
        deepest = deepest.max(after);

        if code.continues_block(index) {
            next_in_block = Some((index + 1, after));
        } else if instruction.opcode == Opcode::Break && after_break == AfterBreak::Resume {
            flow.reach(index + 1, after, keep_deeper);
        } else {
            for successor in code.successors(index) {
                flow.reach(successor, after, keep_deeper);
            }
        }
    }
    Ok(deepest as u8)
}

/// Merges the depths of two paths, and returns whether `known` has changed.
fn keep_deeper(known: &mut u32, incoming: u32) -> bool {
    let is_deeper = incoming > *known;
    if is_deeper {
        *known = incoming;
    }
    is_deeper
}

/// The fewest values that instruction `index` pops, and the most that it pushes. It is `None` for a
/// call that never returns.
#[inline]
fn worst_effect(
    function: FunctionId,
    code: &DecodedCode,
    index: usize,
    calls: &mut CallAnalysis,
    nops: Nops,
) -> Result<Option<StackEffect>, Unbounded> {
    let instruction = &code.instructions[index];
    let mut effect = instruction.effect();
    if matches!(
        instruction.opcode,
        Opcode::Call | Opcode::New | Opcode::Newn
    ) {
        effect.pops += code.literal_count(index).map_or(0, clamp_count);
    }
    if !instruction.opcode.is_call() {
        return Ok(Some(effect));
    }

    let position = instruction.position;
    let results = match calls.callee(function, code, index) {
        Callee::Known(callee) => match calls.summary(callee) {
            Some(summary) if nops == Nops::Ignored => summary.results_past_nops,
            Some(summary) => summary.results,
            None => Results::Unknown,
        },
        // The verifier reports a missing function, but not past a `nop`.
        Callee::Missing(_) if nops == Nops::EndLiterals => Results::Never,
        Callee::Missing(_) | Callee::Computed => return Err(Unbounded::ComputedCall { position }),
        Callee::Open => return Err(Unbounded::Open),
    };
    match results {
        Results::Never => Ok(None),
        Results::AtMost(count) => {
            effect.pushes = count.into();
            Ok(Some(effect))
        }
        Results::Unknown => Err(Unbounded::ComputedReturn { position }),
    }
}

impl Unbounded {
    /// Returns the error and the position that it is about, or `None` if this is no error. `name`
    /// describes the function.
    pub(crate) fn explain(self, name: &str, limit: u8) -> Option<(RawDiagnostic, u32)> {
        let error = |reason: &str| {
            let message = format!("cannot derive the stack size of {name}");
            RawDiagnostic::new(Code::Stack, message)
                .label(reason.to_owned())
                .help("state it on the `.func` line, as in `stack=8`")
        };

        match self {
            Unbounded::ComputedCall { position } => {
                let reason = "the function called here, and so its results, are unknown";
                Some((error(reason), position))
            }
            Unbounded::ComputedReturn { position } => {
                let reason = "the function called here computes how many values it returns";
                Some((error(reason), position))
            }
            Unbounded::TooDeep { position } => {
                let reason =
                    format!("the stack can pass {limit} values here: does a loop leave one on it?");
                Some((error(&reason), position))
            }
            Unbounded::Open => None,
        }
    }
}
