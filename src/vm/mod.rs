//! What VMs share: I/O, limits, traps, hooks for tools, a collected heap, number types and parts of
//! hot loops.

mod console;
mod dispatch;
mod divisor;
mod footprint;
mod heap;
mod limits;
mod number;
mod observe;
mod relation;
mod trap;
mod trap_kind;
mod variables;

pub(crate) use console::{Buffering, Console};
pub(crate) use dispatch::{Cursor, record};
pub(crate) use divisor::{Divisor32, Divisor64, PowerOfTwo};
pub(crate) use footprint::allocated_size;
pub(crate) use heap::{Handle, Heap, Trace, Tracer};
pub use limits::Limits;
pub(crate) use limits::{Exhausted, Fuel};
pub(crate) use number::{Arithmetic, NumberType};
pub(crate) use observe::{Inspect, VmObserver};
pub(crate) use relation::Relation;
pub(crate) use trap::{Backtrace, Cause, FormatError, Termination, Trap, Wording, trap_report};
pub use trap_kind::TrapKind;
pub use variables::Variable;
pub(crate) use variables::{
    Pointee, SHOWN_ENTRIES, ShownValue, SlotNames, VariableKind, list_entries,
};

use std::time::Duration;

use crate::debug_info::DebugInfo;
use crate::settings::FormatOption;

/// Everything that a run needs besides its module.
pub(crate) struct Host<'a> {
    pub console: Console<'a>,
    pub limits: Limits,
    pub debug: &'a DebugInfo,
    /// Whether to run instructions one at a time, as decoded, without the translation that makes
    /// them fast. It is always set when there is an observer.
    pub plain: bool,
    /// The formats' own flags that are on.
    pub switches: &'a [FormatOption],
    /// Another entry point, for a format that allows one.
    pub entry: Option<&'a str>,
    /// Returns the time since 1970, for a format whose programs can ask for it.
    pub clock: fn() -> Duration,
    /// The tracer, profiler or debugger. A VM looks at this once, to choose its loop.
    pub observer: Option<&'a mut dyn VmObserver>,
}
