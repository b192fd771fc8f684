//! The operations that the fast VM runs.

use super::simplify::Slot;
use crate::formats::wacc::isa::Op;
use crate::formats::wacc::module::{ClassId, Field};

/// An index into the program's operations.
pub(super) type Target = u32;

/// Where a function starts, and the size of its frame.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(2))]
pub(super) struct Callee {
    pub start: Target,
    pub size: u16,
}

/// `d` is written, and `a`, `b` and `s` are read. `k` is a constant, and `top` is the size of the
/// caller's frame.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fast {
    /// What the entry function returns to.
    Halt,
    /// Pays for the block that follows.
    Charge {
        steps: u32,
    },
    Clear {
        from: Slot,
        to: Slot,
    },
    EndOfCode,
    Exit {
        s: Slot,
    },

    Move {
        d: Slot,
        a: Slot,
    },
    Set {
        d: Slot,
        k: u32,
    },
    Add {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    Sub {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    Mul {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    AddConstant {
        d: Slot,
        a: Slot,
        k: u32,
    },
    MulConstant {
        d: Slot,
        a: Slot,
        k: u32,
    },
    /// `k` is positive in these two.
    DivConstant {
        d: Slot,
        a: Slot,
        k: i32,
    },
    ModConstant {
        d: Slot,
        a: Slot,
        k: i32,
    },
    /// `d = a * b + s`
    MulAdd {
        d: Slot,
        a: Slot,
        b: Slot,
        s: Slot,
    },
    /// `d = a * k + s`
    ScaleAdd {
        d: Slot,
        a: Slot,
        k: u32,
        s: Slot,
    },
    Binary {
        op: Op,
        d: Slot,
        a: Slot,
        b: Slot,
    },
    BinaryConstant {
        op: Op,
        d: Slot,
        a: Slot,
        k: u32,
    },
    LowByte {
        d: Slot,
        a: Slot,
    },

    Jump {
        to: Target,
    },
    JumpEq {
        a: Slot,
        b: Slot,
        to: Target,
    },
    JumpNe {
        a: Slot,
        b: Slot,
        to: Target,
    },
    JumpLt {
        a: Slot,
        b: Slot,
        to: Target,
    },
    JumpLe {
        a: Slot,
        b: Slot,
        to: Target,
    },
    /// Jumps if `a - low`, unsigned, is at most `span`: any comparison with a constant.
    JumpInRange {
        a: Slot,
        low: u32,
        span: u32,
        to: Target,
    },
    /// The end of a loop: an addition to `d`, and the jump after it, which is then skipped.
    StepLt {
        d: Slot,
        k: u32,
        b: Slot,
        to: Target,
    },
    StrideLt {
        d: Slot,
        a: Slot,
        b: Slot,
        to: Target,
    },
    StepInRange {
        d: Slot,
        k: i8,
        low: u32,
        span: u32,
        to: Target,
    },

    Call1 {
        d: Slot,
        a: Slot,
        top: u16,
        callee: Callee,
    },
    Call2 {
        d: Slot,
        a: Slot,
        b: Slot,
        top: u16,
        callee: Callee,
    },
    /// The `count` slots to pass start at `arguments` in the translation's list.
    Call {
        d: Slot,
        count: u8,
        arguments: u32,
        top: u16,
        callee: Callee,
    },
    VirtualCall {
        d: Slot,
        count: u8,
        arguments: u32,
        top: u16,
        slot: u16,
    },
    Return {
        s: Slot,
    },

    LoadByte {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    LoadWord {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    StoreByte {
        s: Slot,
        a: Slot,
        b: Slot,
    },
    StoreWord {
        s: Slot,
        a: Slot,
        b: Slot,
    },
    StoreByteConstant {
        k: u32,
        a: Slot,
        b: Slot,
    },
    StoreWordConstant {
        k: u32,
        a: Slot,
        b: Slot,
    },
    Length {
        d: Slot,
        a: Slot,
    },
    GetField {
        d: Slot,
        a: Slot,
        field: Field,
    },
    SetField {
        s: Slot,
        a: Slot,
        field: Field,
    },
    GetHalf {
        d: Slot,
        a: Slot,
        second: bool,
    },
    SetHalf {
        s: Slot,
        a: Slot,
        second: bool,
    },
    NewArray {
        d: Slot,
        width: u32,
        length: u32,
    },
    NewObject {
        d: Slot,
        class: ClassId,
    },
    NewPair {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    NewString {
        d: Slot,
        string: u32,
    },
    Free {
        s: Slot,
    },
    Print {
        op: Op,
        s: Slot,
    },
    Read {
        op: Op,
        d: Slot,
    },
}

impl Fast {
    pub(super) fn target_mut(&mut self) -> Option<&mut Target> {
        use Fast::*;
        match self {
            Jump { to }
            | JumpEq { to, .. }
            | JumpNe { to, .. }
            | JumpLt { to, .. }
            | JumpLe { to, .. }
            | JumpInRange { to, .. } => Some(to),
            _ => None,
        }
    }

    pub(super) fn callee_mut(&mut self) -> Option<&mut Callee> {
        match self {
            Fast::Call1 { callee, .. } | Fast::Call2 { callee, .. } | Fast::Call { callee, .. } => {
                Some(callee)
            }
            _ => None,
        }
    }

    /// The jump to `to` that is taken exactly when this one is not.
    pub(super) fn inverted(self, to: Target) -> Option<Fast> {
        use Fast::*;
        Some(match self {
            JumpEq { a, b, .. } => JumpNe { a, b, to },
            JumpNe { a, b, .. } => JumpEq { a, b, to },
            JumpLt { a, b, .. } => JumpLe { a: b, b: a, to },
            JumpLe { a, b, .. } => JumpLt { a: b, b: a, to },
            JumpInRange { a, low, span, .. } => JumpInRange {
                a,
                low: low.wrapping_add(span).wrapping_add(1),
                span: (!span).checked_sub(1)?,
                to,
            },
            _ => return None,
        })
    }

    /// One operation that does the work of this one and `next`, which stays for jumps to it.
    pub(super) fn with_loop_test(self, next: Fast) -> Option<Fast> {
        use Fast::*;
        Some(match (self, next) {
            (AddConstant { d, a, k }, JumpLt { a: tested, b, to }) if a == d && tested == d => {
                StepLt { d, k, b, to }
            }
            (Add { d, a, b: stride }, JumpLt { a: tested, b, to }) if a == d && tested == d => {
                StrideLt {
                    d,
                    a: stride,
                    b,
                    to,
                }
            }
            (
                AddConstant { d, a, k },
                JumpInRange {
                    a: tested,
                    low,
                    span,
                    to,
                },
            ) if a == d && tested == d => StepInRange {
                d,
                k: i8::try_from(k as i32).ok()?,
                low,
                span,
                to,
            },
            _ => return None,
        })
    }
}
