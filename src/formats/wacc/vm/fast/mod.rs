//! The fast way to run. Compilers emit long chains of loads, constants and stores; `simplify`
//! removes most of them, `lower` picks fused operations for the rest, and `execute` runs those.
//!
//! Frames are laid out as in the plain VM. So at a trap, or when the step limit falls inside a
//! block, the run is handed over to it, and both ways stop at the same place by construction.

mod execute;
mod lower;
mod op;
mod simplify;

use self::execute::{State, Stop};
use self::lower::Translation;
use super::machine::{FrameShape, Machine};
use super::plain::{Frame, Plain};
use crate::vm::Termination;

/// Every frame is seen through a window of this many words, so a 16-bit slot needs no bounds check.
const WINDOW: usize = 1 << 16;

/// False for the rare programs that only the plain VM runs.
pub(super) fn can_run(machine: &Machine) -> bool {
    let functions = &machine.module.functions;
    functions[machine.entry().index()].args == 0
        && functions
            .iter()
            .all(|function| FrameShape::of(function).size < WINDOW)
}

pub(super) fn run(mut machine: Machine) -> Termination {
    let translation = Translation::new(
        machine.module,
        machine.host.limits.steps.is_some(),
        machine.unsigned,
    );
    let entry = translation.functions[machine.entry().index()];
    if machine.admit_frame(1, entry.size.into()).is_err() {
        return Plain::start(machine, None);
    }
    let mut state = State {
        words: vec![0; machine.high_water + WINDOW],
        next: entry.start as usize,
        base: 0,
        depth: 1,
    };
    let fault = match execute::run(&translation, &mut machine, &mut state) {
        Stop::Exit(status) => return Termination::Exit(status),
        Stop::Fault(fault) => Some(fault),
        Stop::ShortOfSteps => None,
    };
    let mut frames = Vec::with_capacity(state.depth);
    for _ in 0..state.depth {
        let (function, at) = translation.origins[state.next - 1];
        frames.push(Frame {
            function,
            at,
            base: state.base as u32,
        });
        (state.next, state.base) = (
            state.words[state.base] as usize,
            state.words[state.base + 1] as usize,
        );
    }
    frames.reverse();
    let mut plain = Plain::resume(machine, frames, state.words);
    match fault {
        Some(fault) => plain.trap(fault, None),
        None => plain.run(None),
    }
}
