//! What VMs share: I/O, limits, traps, hooks for tools, a collected heap and number types.

mod console;
mod heap;
mod limits;
mod number;
mod observe;

use std::fmt::Display;

pub(crate) use console::Console;
pub(crate) use heap::{Handle, Heap, Trace, Tracer};
pub use limits::Limits;
pub(crate) use limits::{Exhausted, Fuel};
pub(crate) use number::{Arithmetic, NumberType};
pub(crate) use observe::{Inspect, Observer, Variable};

use crate::debug_info::{CodePlace, DebugInfo};

/// Everything that a run needs besides its module.
pub(crate) struct Host<'a> {
    pub console: Console<'a>,
    pub limits: Limits,
    pub debug: &'a DebugInfo,
    /// Run instructions one at a time, as decoded, without the translation that makes them fast.
    /// Always set when there is an observer.
    pub plain: bool,
    /// The target's own [`Switch`](crate::target::Switch)es that are on.
    pub switches: &'a [String],
    /// Another entry point, for a format that allows one.
    pub entry: Option<&'a str>,
    /// The tracer, profiler or debugger. A VM looks at this once, to choose its loop.
    pub observer: Option<&'a mut dyn Observer>,
}

/// How a run ended.
#[derive(Debug, PartialEq)]
pub(crate) enum Ending {
    Exit(u8),
    Trap(Trap),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Trap {
    /// What goes to standard error, without its last line feed. The program's own text is escaped.
    pub report: String,
    pub backtrace: Backtrace,
    /// The limit that was reached, if that is the cause.
    pub exhausted: Option<Exhausted>,
}

/// The active calls, innermost first. Only the two ends of a deep stack are kept.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Backtrace {
    /// Each with its depth from the innermost.
    pub frames: Vec<(usize, CodePlace)>,
}

impl Ending {
    /// Shows the stopped machine to the observer, and takes its backtrace.
    pub(crate) fn trap(
        machine: &dyn Inspect,
        observer: Option<&mut dyn Observer>,
        report: String,
        exhausted: Option<Exhausted>,
    ) -> Ending {
        const INNER: usize = 12;
        const OUTER: usize = 4;
        let depth = machine.depth();
        if let Some(observer) = observer.filter(|_| depth > 0) {
            observer.trapped(machine, &report);
        }
        let shown = (0..depth.min(INNER)).chain(depth.saturating_sub(OUTER).max(INNER)..depth);
        let frames = shown.map(|frame| (frame, machine.place(frame))).collect();
        Ending::Trap(Trap {
            report,
            backtrace: Backtrace { frames },
            exhausted,
        })
    }
}

/// The report of a trap, for formats that have no words of their own for one.
pub(crate) fn trap_report(message: impl Display, function: impl Display, position: u32) -> String {
    format!("trap: {message}\n  in {function}, at position {position}")
}
