//! What a unit leaves to the linker. A file has neither names nor types, so both are fixups.

use crate::link::{Reloc, SymbolId};
use crate::source::Span;

/// The meaning of a [`Reloc`]. Stored in objects: only add at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// The first five say what the unit's next entry is. `position` is its length.
    Function,
    /// A function whose max stack is to be derived.
    UnsizedFunction,
    Frozen,
    Integer,
    Bytes,
    /// The next four mark the instruction, slot or integer at `position` of entry `item`. With no
    /// `symbol`, what is there is a number of the unit's own.
    Jump,
    /// It holds the number of an entry.
    Index,
    /// It holds a function value or a constant reference, whichever suits the entry.
    Value,
    Global,
    /// `symbol`, or else the module's `main`, is the entry point.
    Entry,
    /// The module's count of globals is as the source stated it.
    GlobalCount,
}

impl Task {
    const ALL: [Task; 11] = {
        use Task::*;
        [
            Function,
            UnsizedFunction,
            Frozen,
            Integer,
            Bytes,
            Jump,
            Index,
            Value,
            Global,
            Entry,
            GlobalCount,
        ]
    };

    /// `width` is the line's `bytes=` or `align=`, and shares a byte with the task.
    #[inline]
    pub(super) fn reloc(self, width: u8, symbol: SymbolId, span: Span) -> Reloc {
        Reloc::new(self as u8 | width << 4, symbol, span)
    }

    /// The task and its width.
    #[inline]
    pub(super) fn of(reloc: &Reloc) -> Option<(Task, u8)> {
        Some((
            *Task::ALL.get(usize::from(reloc.kind & 15))?,
            reloc.kind >> 4,
        ))
    }

    #[inline]
    pub(super) fn is_function(self) -> bool {
        matches!(self, Task::Function | Task::UnsizedFunction)
    }

    pub(super) fn defines_entry(self) -> bool {
        self as u8 <= Task::Bytes as u8
    }
}
