//! How a run ended, as its caller is told.

use super::{Place, Program, Statement};
use crate::vm::{Backtrace, Limits, Termination, TrapKind};

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The program's exit status, or its format's status for a trap.
    pub status: u8,
    /// The format's report of the trap, if there was one, without a last line feed.
    pub trap: Option<String>,
    /// The calls in progress at the trap, a line each; empty if no source lines are known.
    pub backtrace: String,
    /// The same trap as facts.
    pub trap_info: Option<TrapInfo>,
    /// The steps that the run took, with that of an instruction that trapped or was stopped.
    /// Counting takes time, so it is done only under [`Limits::steps`], which can be `u64::MAX`.
    pub steps: Option<u64>,
}

/// Why and where a program was stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrapInfo {
    /// The cause.
    pub kind: TrapKind,
    /// The cause in the format's words, without the place. The program's own text is escaped.
    pub message: String,
    /// The calls in progress, innermost first. Of a deep stack only the two ends are kept. There
    /// are none if the trap came outside any call, as while the program was loaded.
    pub frames: Vec<Frame>,
}

/// A call that was in progress at a trap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// How many calls it was waiting for: 0 for the one that trapped.
    pub depth: usize,
    /// Its function's [name](crate::Function::name).
    pub function: String,
    /// The instruction that trapped, or the call in progress. At [`TrapKind::EndOfCode`] it is the
    /// end of the function, where no instruction starts.
    pub place: Place,
    /// The source of that instruction, if it is known.
    pub statement: Option<Statement>,
}

impl Outcome {
    /// The kind of trap that ended the run, if one did.
    pub fn trap_kind(&self) -> Option<TrapKind> {
        self.trap_info.as_ref().map(|trap| trap.kind)
    }
}

impl Program {
    pub(super) fn outcome(&self, termination: Termination, limits: &Limits) -> Outcome {
        let steps = limits.steps.map(|limit| limit - termination.fuel.0);
        let report = match termination.result {
            Err(report) => report,
            Ok(status) => {
                return Outcome {
                    status,
                    trap: None,
                    backtrace: String::new(),
                    trap_info: None,
                    steps,
                };
            }
        };

        // The few steps that could not pay for the next instruction count as used.
        let steps = match report.kind {
            TrapKind::StepLimit => limits.steps,
            _ => steps,
        };
        let frames = self.frames(&report.backtrace);
        Outcome {
            status: self.target().format().trap_status,
            trap: Some(report.wording.text),
            backtrace: self.render_backtrace(&frames),
            trap_info: Some(TrapInfo {
                kind: report.kind,
                message: report.wording.message,
                frames,
            }),
            steps,
        }
    }

    fn frames(&self, backtrace: &Backtrace) -> Vec<Frame> {
        let names = self.function_names();

        let mut frames = Vec::new();
        for &(depth, place) in &backtrace.frames {
            let function = match names.get(&place.function) {
                Some(name) => name.clone(),
                None => format!("#{}", place.function.0),
            };
            frames.push(Frame {
                depth,
                function,
                place: Place(place),
                statement: self.statement_at(Place(place)),
            });
        }
        frames
    }
}
