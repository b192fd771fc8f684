//! How a run ends: the one trap type of all VMs, and the report that is made from it.

use std::fmt::Display;

use super::{Exhausted, Inspect, Observer};
use crate::debug_info::CodePlace;

/// Why a VM leaves its loop. `Kind` lists the errors that the format itself defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trap<Kind> {
    /// The program asked to stop with this status. It unwinds as a trap does, but is no error.
    Exit(u8),
    /// A limit of the run is reached.
    Exhausted(Exhausted),
    /// The program did something that its format forbids.
    Error(Kind),
}

/// Marks a format's own list of errors, so that `?` turns one into a [`Trap`].
pub(crate) trait FormatError {}

impl<Kind: FormatError> From<Kind> for Trap<Kind> {
    #[inline]
    fn from(kind: Kind) -> Self {
        Trap::Error(kind)
    }
}

impl<Kind> From<Exhausted> for Trap<Kind> {
    #[inline]
    fn from(limit: Exhausted) -> Self {
        Trap::Exhausted(limit)
    }
}

/// A trap that is no exit, as [`Trap::terminate`] asks a format to word it.
pub(crate) enum Cause<Kind> {
    Exhausted(Exhausted),
    Error(Kind),
}

impl<Kind> Trap<Kind> {
    /// Ends the run: shows the stopped machine to the observer, and takes its backtrace.
    /// `report` puts the cause in the format's own words.
    pub(crate) fn terminate(
        self,
        machine: &dyn Inspect,
        observer: Option<&mut dyn Observer>,
        report: impl FnOnce(Cause<Kind>) -> String,
    ) -> Termination {
        let (text, exhausted) = match self {
            Trap::Exit(status) => return Termination::Exit(status),
            Trap::Exhausted(limit) => (report(Cause::Exhausted(limit)), Some(limit)),
            Trap::Error(kind) => (report(Cause::Error(kind)), None),
        };

        // A machine that stops before its first call has nothing to show.
        if let Some(observer) = observer
            && machine.depth() > 0
        {
            observer.trapped(machine, &text);
        }

        Termination::Trap(TrapReport {
            text,
            backtrace: Backtrace::of(machine),
            exhausted,
        })
    }
}

/// How a run ended.
#[derive(Debug, PartialEq)]
pub(crate) enum Termination {
    Exit(u8),
    Trap(TrapReport),
}

#[derive(Debug, PartialEq)]
pub(crate) struct TrapReport {
    /// What goes to standard error, without its last line feed. The program's own text is escaped.
    pub text: String,
    pub backtrace: Backtrace,
    /// The limit that was reached, if that is the cause.
    pub exhausted: Option<Exhausted>,
}

/// The active calls, innermost first. Only the two ends of a deep stack are kept.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Backtrace {
    /// Each frame's depth from the innermost, and its instruction in progress.
    pub frames: Vec<(usize, CodePlace)>,
}

impl Backtrace {
    const INNERMOST_KEPT: usize = 12;
    const OUTERMOST_KEPT: usize = 4;

    fn of(machine: &dyn Inspect) -> Self {
        let depth = machine.depth();
        let inner = 0..depth.min(Self::INNERMOST_KEPT);
        let first_outer = depth.saturating_sub(Self::OUTERMOST_KEPT).max(inner.end);

        let kept = inner.chain(first_outer..depth);
        let frames = kept.map(|frame| (frame, machine.place(frame))).collect();
        Backtrace { frames }
    }
}

/// The report of a trap, for formats that have no words of their own for one.
pub(crate) fn trap_report(message: impl Display, function: impl Display, position: u32) -> String {
    format!("trap: {message}\n  in {function}, at position {position}")
}
