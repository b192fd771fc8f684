//! How a run ends: the one trap type of all VMs, and the report that is made from it.

use std::fmt::Display;

use super::{Exhausted, Fuel, Inspect, TrapKind, VmObserver};
use crate::debug_info::CodePlace;

/// Why a VM leaves its loop. `Error` lists the errors that the format itself defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trap<Error> {
    /// The program asked to stop with this status. It unwinds as a trap does, but is no error.
    Exit(u8),
    /// A limit of the run is reached.
    Exhausted(Exhausted),
    /// The program did something that its format forbids.
    Error(Error),
}

/// A format's own list of errors. `?` turns one into a [`Trap`].
pub(crate) trait FormatError {
    /// Returns the kind, among those of all formats, that this error is.
    fn kind(&self) -> TrapKind;
}

impl<Error: FormatError> From<Error> for Trap<Error> {
    #[inline]
    fn from(error: Error) -> Self {
        Trap::Error(error)
    }
}

impl<Error> From<Exhausted> for Trap<Error> {
    #[inline]
    fn from(limit: Exhausted) -> Self {
        Trap::Exhausted(limit)
    }
}

/// A trap that is no exit, as [`Trap::terminate`] asks a format to word it.
pub(crate) enum Cause<Error> {
    Exhausted(Exhausted),
    Error(Error),
}

impl<Error: FormatError> Trap<Error> {
    /// Ends the run: shows the stopped machine to the observer, and takes its backtrace.
    /// `report` puts the cause in the format's own words. For `fuel`, see [`Termination::fuel`].
    pub(crate) fn terminate(
        self,
        machine: &dyn Inspect,
        fuel: Fuel,
        observer: Option<&mut dyn VmObserver>,
        report: impl FnOnce(Cause<Error>) -> Wording,
    ) -> Termination {
        let (kind, wording) = match self {
            Trap::Exit(status) => return Termination::exit(status, fuel),
            Trap::Exhausted(limit) => (limit.into(), report(Cause::Exhausted(limit))),
            Trap::Error(error) => (error.kind(), report(Cause::Error(error))),
        };

        // A machine that stops before its first call has nothing to show.
        if let Some(observer) = observer
            && machine.depth() > 0
        {
            observer.trapped(machine, &wording.text);
        }

        let report = TrapReport {
            kind,
            wording,
            backtrace: Backtrace::of(machine),
        };
        Termination {
            result: Err(report),
            fuel,
        }
    }
}

/// How a run ended.
pub(crate) struct Termination {
    /// The exit status, or the trap.
    pub result: Result<u8, TrapReport>,
    /// The steps that are left. Under a step limit it is exact, however the VM ran: an instruction
    /// that traps is paid for, and what was paid in advance for later ones is given back.
    pub fuel: Fuel,
}

impl Termination {
    pub(crate) fn exit(status: u8, fuel: Fuel) -> Self {
        Termination {
            result: Ok(status),
            fuel,
        }
    }

    /// Ends a run that met a limit before any code ran, and so has no place.
    pub(crate) fn before_start(limit: Exhausted, fuel: Fuel) -> Self {
        let report = TrapReport {
            kind: limit.into(),
            wording: Wording::without_place(limit.message()),
            backtrace: Backtrace::default(),
        };
        Termination {
            result: Err(report),
            fuel,
        }
    }
}

pub(crate) struct TrapReport {
    pub kind: TrapKind,
    pub wording: Wording,
    pub backtrace: Backtrace,
}

/// A trap in a format's words. The program's own text is escaped.
pub(crate) struct Wording {
    /// What went wrong, without the place.
    pub message: String,
    /// All that goes to standard error, without its last line feed.
    pub text: String,
}

impl Wording {
    pub(crate) fn without_place(message: impl Display) -> Self {
        Wording {
            message: message.to_string(),
            text: format!("trap: {message}"),
        }
    }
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
pub(crate) fn trap_report(message: impl Display, function: impl Display, position: u32) -> Wording {
    Wording {
        message: message.to_string(),
        text: format!("trap: {message}\n  in {function}, at position {position}"),
    }
}
