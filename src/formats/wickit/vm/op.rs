//! The operations that stack code is translated to. They name slots of the frame, locals and
//! operands alike, so most pushes and pops disappear.
//!
//! An operation never traps and never collects garbage. Where it would have to, or where it meets
//! a rare case, it changes nothing and stops. The machine then goes back to its [`Origin`].

use std::cell::Cell;

use super::outcomes::Outcomes;
use super::value::{Key, Tag, Value};
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::module::{ConstId, DeclId};
use crate::index::index_type;

index_type! {
    /// An operation's place among all of them.
    pub(super) struct OpId(u32);
}

impl OpId {
    /// Stands for code that is not translated. No jump or call goes on there.
    pub(super) const NONE: OpId = OpId(0);
}

/// A place in the window of the current frame.
pub(super) type Slot = u8;

pub(super) const WINDOW_SLOTS: usize = 1 << Slot::BITS;

/// The part of the stack that operations can name. Indexing it with a [`Slot`] needs no check.
pub(super) type Window = [Value; WINDOW_SLOTS];

/// A window has at most this many slots below the operand stack.
const NEAR_SLOTS: u32 = 192;

/// Where the operand stack starts in the window of a function with this many locals.
///
/// A window starts at the frame's `this`, unless there are too many locals. Then `this` and the
/// first of them are far.
#[inline]
pub(super) fn window_floor(locals: u32) -> Slot {
    (1 + locals).min(NEAR_SLOTS) as Slot
}

/// A value inside an operation. It is packed, so that an operation takes only 16 bytes.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(super) struct Constant {
    tag: Tag,
    bits: u64,
}

impl From<Value> for Constant {
    fn from(Value { tag, bits }: Value) -> Self {
        Constant { tag, bits }
    }
}

impl From<Constant> for Value {
    #[inline(always)]
    fn from(Constant { tag, bits }: Constant) -> Self {
        Value { tag, bits }
    }
}

/// Where an operation finds a value.
pub(super) trait Source: Copy {
    fn read(self, window: &Window) -> Value;
}

impl Source for Slot {
    #[inline(always)]
    fn read(self, window: &Window) -> Value {
        window[usize::from(self)].load()
    }
}

impl Source for Constant {
    #[inline(always)]
    fn read(self, _: &Window) -> Value {
        self.into()
    }
}

/// The operands of an arithmetic operation.
#[derive(Clone, Copy)]
pub(super) struct Binary<Rhs> {
    pub dest: Slot,
    pub lhs: Slot,
    pub rhs: Rhs,
    /// The instruction's own operator, for the rarer types. That of an `Add` may be `+=` or `++`.
    pub operator: Opcode,
    /// Whether it may make a string. It must not if a later operation could go back before it.
    pub may_allocate: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Comparison<Rhs> {
    pub outcomes: Outcomes,
    pub lhs: Slot,
    pub rhs: Rhs,
}

/// The end of a counted loop: it adds `stride` to `counter`, and compares the sum with `limit`.
///
/// It stands before the two operations that do the same for any types, and skips them if it can do
/// their work.
#[derive(Clone, Copy)]
pub(super) struct Step<Stride, Limit> {
    pub counter: Slot,
    pub stride: Stride,
    pub limit: Limit,
    pub outcomes: Outcomes,
}

pub(super) const STEP_FALLBACK_OPS: usize = 2;

/// The constant stride of a loop, which is an `Int` or a `Long`.
#[derive(Clone, Copy)]
pub(super) struct SmallStride {
    pub tag: Tag,
    pub amount: i8,
}

impl Source for SmallStride {
    #[inline(always)]
    fn read(self, _: &Window) -> Value {
        Value::new(self.tag, self.amount as u64)
    }
}

/// The constant limit of a loop. Its type does not matter, as integers compare by their values.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(super) struct SmallLimit(pub i32);

impl Source for SmallLimit {
    #[inline(always)]
    fn read(self, _: &Window) -> Value {
        Value::int(self.0)
    }
}

/// A jump that is taken if what it asks about a slot has the answer `when`.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub source: Slot,
    pub when: bool,
}

/// A property's name, with an inline cache.
pub(super) struct CachedKey {
    pub key: Key,
    /// Where it was among the properties of the last object. Objects of one kind agree on that.
    pub index: Cell<u16>,
}

impl From<Key> for CachedKey {
    fn from(key: Key) -> Self {
        CachedKey {
            key,
            index: Cell::new(0),
        }
    }
}

/// The part that all calls have. The arguments are in their slots, above the callee's.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(super) struct CallSite {
    pub arguments: u8,
    /// The number of the instruction that makes the call.
    pub pc: u32,
}

/// The origin that a constructor gives its object.
#[derive(Clone, Copy)]
pub(super) enum NewOrigin {
    None,
    Template(DeclId),
    PartialTemplate(DeclId),
}

/// A variant that ends in `Const` has a constant as its last operand. An [`OpId`] is where to jump.
#[repr(u8)]
#[rustfmt::skip]
pub(super) enum Op {
    /// Pays for the instructions up to the next `Fuel`. It is there only under a step limit.
    Fuel(u32),
    /// Always leaves its instruction to the machine.
    Interpret,
    /// Stands for the target of `jump` until that jump is first taken.
    Untranslated { jump: OpId },

    Copy { dest: Slot, source: Slot },
    /// Two copies, one after the other.
    CopyTwo { dests: [Slot; 2], sources: [Slot; 2] },
    CopyConst { dest: Slot, value: Constant },
    /// Reads a slot that is below the window. `offset` counts from the frame's `this`.
    LoadFar { dest: Slot, offset: u32 },
    StoreFar { source: Slot, offset: u32 },
    LoadStatic { dest: Slot, id: DeclId },
    StoreStatic { source: Slot, id: DeclId },
    /// Reads a string constant, once the machine has made it.
    LoadString { dest: Slot, id: ConstId },
    /// Stops if the slot, which holds `this`, is `null`.
    RequireThis(Slot),

    Add(Binary<Slot>),
    Sub(Binary<Slot>),
    Mul(Binary<Slot>),
    Div(Binary<Slot>),
    Mod(Binary<Slot>),
    And(Binary<Slot>),
    Or(Binary<Slot>),
    Xor(Binary<Slot>),
    Shl(Binary<Slot>),
    Shr(Binary<Slot>),
    AddConst(Binary<Constant>),
    SubConst(Binary<Constant>),
    MulConst(Binary<Constant>),
    DivConst(Binary<Constant>),
    ModConst(Binary<Constant>),
    AndConst(Binary<Constant>),
    OrConst(Binary<Constant>),
    XorConst(Binary<Constant>),
    ShlConst(Binary<Constant>),
    ShrConst(Binary<Constant>),
    DivByPowerOfTwo(Binary<Constant>),
    ModByPowerOfTwo(Binary<Constant>),
    Unary { dest: Slot, source: Slot, operator: Opcode },
    Compare { dest: Slot, comparison: Comparison<Slot> },
    CompareConst { dest: Slot, comparison: Comparison<Constant> },
    Same { dest: Slot, lhs: Slot, rhs: Slot, negated: bool },

    Jump(OpId),
    JumpLess(Comparison<Slot>, OpId),
    JumpLessOrEqual(Comparison<Slot>, OpId),
    JumpGreater(Comparison<Slot>, OpId),
    JumpGreaterOrEqual(Comparison<Slot>, OpId),
    JumpEqual(Comparison<Slot>, OpId),
    JumpNotEqual(Comparison<Slot>, OpId),
    JumpLessConst(Comparison<Constant>, OpId),
    JumpLessOrEqualConst(Comparison<Constant>, OpId),
    JumpGreaterConst(Comparison<Constant>, OpId),
    JumpGreaterOrEqualConst(Comparison<Constant>, OpId),
    JumpEqualConst(Comparison<Constant>, OpId),
    JumpNotEqualConst(Comparison<Constant>, OpId),
    Step(Step<Slot, Slot>, OpId),
    StepToConst(Step<Slot, SmallLimit>, OpId),
    StepByConst(Step<SmallStride, Slot>, OpId),
    StepByConstToConst(Step<SmallStride, SmallLimit>, OpId),
    JumpBool(Test, OpId),
    JumpTruthy(Test, OpId),
    JumpNull(Test, OpId),
    /// Asks whether the tested slot is the same as the other, as `refequ` does.
    JumpSame(Test, Slot, OpId),

    New { dest: Slot },
    Get { dest: Slot, owner: Slot, key: CachedKey },
    Set { owner: Slot, source: Slot, key: CachedKey },
    /// This is `Get` of `length`.
    Length { dest: Slot, owner: Slot, key: CachedKey },
    Satisfies { dest: Slot, source: Slot, ty: ConstId },
    CheckType { source: Slot, ty: ConstId },
    /// Runs the constructor of a template that has none.
    AddOrigin { object: Slot, template: DeclId },

    /// Makes `object` an array of the `count` slots above it.
    MakeArray { object: Slot, count: u8 },
    Element { dest: Slot, owner: Slot, index: Slot },
    ElementConst { dest: Slot, owner: Slot, index: Constant },

    // These stand for the `getprop` and the `invoke` of a built-in function that nothing overrides.
    SetElement { array: Slot, index: Slot, source: Slot },
    SetElementConst { array: Slot, index: Slot, value: Constant },
    Push { array: Slot, source: Slot },
    Pop { dest: Slot, array: Slot },
    Substring { dest: Slot, string: Slot, from: Slot, to: Slot },
    Convert { dest: Slot, source: Slot, to: Tag },
    ToString { dest: Slot, source: Slot },

    Call { callee: Slot, site: CallSite },
    CallStatic { site: CallSite, id: DeclId },
    /// A `getprop` and the `invoke` of its result.
    CallMethod { owner: Slot, site: CallSite, key: CachedKey },
    /// Runs the constructor whose function has the index `body`, on the bottom of the stack.
    Construct { site: CallSite, body: u16, origin: NewOrigin },
    Return,
    ReturnValue(Slot),
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    /// The slot that it writes, if that is all that it writes and could be any other.
    pub(super) fn dest_mut(&mut self) -> Option<&mut Slot> {
        use Op::*;
        match self {
            Add(binary) | Sub(binary) | Mul(binary) | Div(binary) | Mod(binary) | And(binary)
            | Or(binary) | Xor(binary) | Shl(binary) | Shr(binary) => Some(&mut binary.dest),
            AddConst(binary)
            | SubConst(binary)
            | MulConst(binary)
            | DivConst(binary)
            | ModConst(binary)
            | AndConst(binary)
            | OrConst(binary)
            | XorConst(binary)
            | ShlConst(binary)
            | ShrConst(binary)
            | DivByPowerOfTwo(binary)
            | ModByPowerOfTwo(binary) => Some(&mut binary.dest),
            LoadFar { dest, .. }
            | LoadString { dest, .. }
            | Unary { dest, .. }
            | Compare { dest, .. }
            | CompareConst { dest, .. }
            | Same { dest, .. }
            | New { dest }
            | Get { dest, .. }
            | Length { dest, .. }
            | Satisfies { dest, .. }
            | Element { dest, .. }
            | ElementConst { dest, .. }
            | Pop { dest, .. }
            | Substring { dest, .. }
            | Convert { dest, .. }
            | ToString { dest, .. } => Some(dest),
            _ => None,
        }
    }

    /// The operation that it jumps to, if it is a jump.
    pub(super) fn target_mut(&mut self) -> Option<&mut OpId> {
        match self {
            Op::Jump(to)
            | Op::JumpLess(_, to)
            | Op::JumpLessOrEqual(_, to)
            | Op::JumpGreater(_, to)
            | Op::JumpGreaterOrEqual(_, to)
            | Op::JumpEqual(_, to)
            | Op::JumpNotEqual(_, to)
            | Op::JumpLessConst(_, to)
            | Op::JumpLessOrEqualConst(_, to)
            | Op::JumpGreaterConst(_, to)
            | Op::JumpGreaterOrEqualConst(_, to)
            | Op::JumpEqualConst(_, to)
            | Op::JumpNotEqualConst(_, to)
            | Op::Step(_, to)
            | Op::StepToConst(_, to)
            | Op::StepByConst(_, to)
            | Op::StepByConstToConst(_, to)
            | Op::JumpBool(_, to)
            | Op::JumpTruthy(_, to)
            | Op::JumpNull(_, to)
            | Op::JumpSame(_, _, to) => Some(to),
            _ => None,
        }
    }
}

/// An instruction, with one depth of the operand stack before it.
#[derive(Clone, Copy, Default)]
pub(super) struct ProgramPoint {
    pub pc: u32,
    pub depth: u32,
}

/// Where the machine takes over when an operation stops. Whatever the operations since then have
/// done, the machine can do again with the same result.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub point: ProgramPoint,
    /// The local that holds the top of the stack, if that has not been written to its own slot.
    pub unwritten: Option<Slot>,
    /// How many instructions of its block come before `point`.
    pub step: u16,
    /// How many instructions the machine must run to get past the operation.
    pub steps_to_run: u16,
    /// How many steps from `point` on have been paid for ahead.
    pub prepaid: u16,
}
