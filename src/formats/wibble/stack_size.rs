//! Deriving a function's max stack. Where the verifier gives up on a depth, this still finds an
//! upper bound: it takes the deeper of two paths, and reads counts from an `ld` just before.

use super::decoded::Decoded;
use super::isa::Op;
use super::survey::{Callee, Results, Survey};
use crate::analysis::Flow;
use crate::debug_info::FunctionId;
use crate::diagnostic::{Code, RawDiagnostic};

/// Why there is no bound, with the position of the instruction to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unbounded {
    ComputedCall(u32),
    ComputedReturn(u32),
    TooDeep(u32),
    /// It calls an open import, so a later link will know.
    Open,
}

pub(super) fn derive(
    function: FunctionId,
    code: &Decoded,
    survey: &mut Survey,
) -> Result<u8, Unbounded> {
    // A debugger goes on after `break`, unless what follows shows that it is meant as a trap.
    bound(function, code, survey, true).or_else(|unbounded| match unbounded {
        Unbounded::Open => Err(unbounded),
        _ => bound(function, code, survey, false),
    })
}

fn bound(
    function: FunctionId,
    code: &Decoded,
    survey: &mut Survey,
    passes_breaks: bool,
) -> Result<u8, Unbounded> {
    let limit = u32::from(code.dialect.frame_limit());
    let mut flow = Flow::new(code.nodes.len(), 0u32);
    let (mut deepest, mut straight_on) = (0, None);
    while let Some((index, depth)) = straight_on.take().or_else(|| flow.next()) {
        let node = &code.nodes[index];
        let (mut pops, mut pushes) = node.effect();
        if matches!(node.op, Op::Call | Op::New | Op::Newn) {
            pops += code
                .count(index)
                .map_or(0, |count| count.clamp(0, 256) as u32);
        }
        if node.op.is_call() {
            let results = match survey.callee(function, code, index) {
                Callee::Known(callee) => survey.summary(callee).map(|summary| summary.results),
                Callee::Computed => return Err(Unbounded::ComputedCall(node.position)),
                Callee::Open => return Err(Unbounded::Open),
                Callee::Missing(_) => Some(Results::Never),
            };
            match results {
                Some(Results::Never) => continue,
                Some(Results::AtMost(count)) => pushes = count.into(),
                Some(Results::Unknown) | None => {
                    return Err(Unbounded::ComputedReturn(node.position));
                }
            }
        }
        // Too few values are the verifier's to report.
        let after = depth.saturating_sub(pops) + pushes;
        if after > limit {
            return Err(Unbounded::TooDeep(node.position));
        }
        deepest = deepest.max(after);
        if code.runs_on(index) {
            straight_on = Some((index + 1, after));
            continue;
        }
        let is_passed = passes_breaks && node.op == Op::Break;
        for next in if is_passed {
            index + 1..index + 2
        } else {
            code.successors(index)
        } {
            flow.reach(next, after, |known, incoming| {
                incoming > std::mem::replace(known, incoming.max(*known))
            });
        }
    }
    Ok(deepest as u8)
}

impl Unbounded {
    /// The error, and the position that it is about. `name` describes the function.
    pub(super) fn explain(self, name: &str, limit: u8) -> Option<(RawDiagnostic, u32)> {
        let (position, reason) = match self {
            Unbounded::ComputedCall(at) => (
                at,
                "the function called here, and so its results, are unknown".to_owned(),
            ),
            Unbounded::ComputedReturn(at) => (
                at,
                "the function called here computes how many values it returns".to_owned(),
            ),
            Unbounded::TooDeep(at) => (
                at,
                format!("the stack can pass {limit} values here: does a loop leave one on it?"),
            ),
            Unbounded::Open => return None,
        };
        let error = RawDiagnostic::new(
            Code::Stack,
            format!("cannot derive the stack size of {name}"),
        )
        .label(reason)
        .help("state it on the `.func` line, as in `stack=8`");
        Some((error, position))
    }
}
