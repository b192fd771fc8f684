//! The fused instructions that stack code is translated to. They name words of the frame, locals
//! and stack alike, so most pushes and pops disappear.

use super::loader::StepId;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::index::index_type;

index_type! {
    /// A fused instruction's place among all of them.
    pub(super) struct OpId(u32);
}

/// A word of the current frame. Code that goes past the first 256 is not fused.
pub(super) type Slot = u8;

/// An instruction, and the end of the stack before it from the start of the frame.
pub(super) type Point = (StepId, u16);

/// Where fused code goes on after a call, provided that the call returns `results` values.
#[derive(Clone, Copy)]
pub(super) struct Resume {
    pub op: OpId,
    pub results: u16,
}

impl Resume {
    /// No return matches this.
    pub(super) const UNKNOWN_RESULTS: u16 = u16::MAX;
    pub(super) const NONE: Resume = Resume {
        op: OpId(0),
        results: Resume::UNKNOWN_RESULTS,
    };
}

/// `d` is written; `a` and `b` are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fused {
    /// Pays for the instructions up to the next `Fuel`. It is there only under a step limit.
    Fuel(u32),
    /// Has the machine run one instruction that is paid for.
    Execute {
        continues: bool,
    },
    /// Hands over to the machine, because there is no translation.
    Yield,
    /// Follows a call whose count of results is not known yet. It is never reached.
    Unlinked,
    Copy {
        d: Slot,
        a: Slot,
    },
    Set {
        d: Slot,
        value: i64,
    },
    Add {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    AddConst {
        d: Slot,
        a: Slot,
        value: i64,
    },
    Sub {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    Binary {
        operator: Binary,
        d: Slot,
        a: Slot,
        b: Slot,
    },
    BinaryConst {
        operator: Binary,
        d: Slot,
        a: Slot,
        value: i64,
    },
    Unary {
        operator: Unary,
        d: Slot,
        a: Slot,
    },
    Jump {
        to: OpId,
    },
    JumpLess {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpNotLess {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpEqual {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpNotEqual {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpLessConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    JumpNotLessConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    JumpEqualConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    JumpNotEqualConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    LoadGlobal {
        d: Slot,
        global: u8,
    },
    StoreGlobal {
        global: u8,
        a: Slot,
    },
    LoadSlot {
        d: Slot,
        object: Slot,
        index: Slot,
    },
    LoadSlotConst {
        d: Slot,
        object: Slot,
        index: i64,
    },
    StoreSlot {
        object: Slot,
        index: Slot,
        a: Slot,
    },
    StoreSlotConst {
        object: Slot,
        index: i64,
        a: Slot,
    },
    New {
        d: Slot,
        first: Slot,
        slots: u8,
        filled: u8,
    },
    Call {
        first: Slot,
        arguments: u8,
        locals: u8,
        results: u16,
        call: StepId,
        to: OpId,
    },
    CallValue {
        first: Slot,
        arguments: u8,
        function: Slot,
        results: u16,
        call: StepId,
    },
    ReturnOne {
        a: Slot,
    },
    Return {
        first: Slot,
        count: u8,
    },
}

impl Fused {
    pub(super) fn destination(&mut self) -> Option<&mut Slot> {
        use Fused::*;
        match self {
            Copy { d, .. }
            | Set { d, .. }
            | Add { d, .. }
            | AddConst { d, .. }
            | Sub { d, .. }
            | Binary { d, .. }
            | BinaryConst { d, .. }
            | Unary { d, .. }
            | LoadGlobal { d, .. }
            | LoadSlot { d, .. }
            | LoadSlotConst { d, .. }
            | New { d, .. } => Some(d),
            _ => None,
        }
    }

    pub(super) fn target(&mut self) -> Option<&mut OpId> {
        use Fused::*;
        match self {
            Jump { to }
            | JumpLess { to, .. }
            | JumpNotLess { to, .. }
            | JumpEqual { to, .. }
            | JumpNotEqual { to, .. }
            | JumpLessConst { to, .. }
            | JumpNotLessConst { to, .. }
            | JumpEqualConst { to, .. }
            | JumpNotEqualConst { to, .. }
            | Call { to, .. } => Some(to),
            _ => None,
        }
    }
}

/// Where a value on the stack really is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Slot(Slot),
    Const(i64),
}

/// The state to give the machine when a fused instruction traps or hands over.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub at: StepId,
    /// From the start of the frame.
    pub top: u16,
    /// The value on top of the stack, if that has not been written there.
    pub unwritten: Option<Value>,
}

/// True when `a < b`, or else `a == b`, comes out as `holds`.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub is_less: bool,
    pub a: Slot,
    pub b: Value,
    pub holds: bool,
}

impl Test {
    pub(super) fn of(operator: Binary, a: Slot, b: Value, mwrt: bool) -> Option<Test> {
        let (is_less, a, b, holds) = match (operator, b) {
            (Binary::Eq, _) => (false, a, b, true),
            (Binary::Lt, _) => (true, a, b, true),
            (Binary::Ge, _) if !mwrt => (true, a, b, false),
            // In `mwrt` it is `le`.
            (Binary::Ge, Value::Slot(b)) => (true, b, Value::Slot(a), false),
            (Binary::Ge, Value::Const(b)) => (true, a, Value::Const(b.checked_add(1)?), true),
            _ => return None,
        };
        Some(Test {
            is_less,
            a,
            b,
            holds,
        })
    }

    /// A jump that is taken when the test is `wanted`. Its target is filled in later.
    pub(super) fn jump_if(self, wanted: bool) -> Fused {
        let (a, to) = (self.a, OpId::default());
        match (self.is_less, self.holds == wanted, self.b) {
            (true, true, Value::Slot(b)) => Fused::JumpLess { a, b, to },
            (true, false, Value::Slot(b)) => Fused::JumpNotLess { a, b, to },
            (false, true, Value::Slot(b)) => Fused::JumpEqual { a, b, to },
            (false, false, Value::Slot(b)) => Fused::JumpNotEqual { a, b, to },
            (true, true, Value::Const(value)) => Fused::JumpLessConst { a, value, to },
            (true, false, Value::Const(value)) => Fused::JumpNotLessConst { a, value, to },
            (false, true, Value::Const(value)) => Fused::JumpEqualConst { a, value, to },
            (false, false, Value::Const(value)) => Fused::JumpNotEqualConst { a, value, to },
        }
    }
}
