//! The operations that translated code is made of.
//!
//! In all of them `d` is the slot of the result, and `a` and `b` are the slots of the operands. A
//! name that ends in a width is for that type alone, and the others serve all integers. Operands
//! are packed, so that an operation takes 16 bytes.

use super::classes::{ClassRange, FixedSlot, Rank};
use super::load::InstructionId;
use super::math::Unary;
use super::order::Outcomes;
use crate::formats::aplang::host::Native;
use crate::formats::aplang::isa::Operator;
use crate::formats::aplang::module::{ClassId, RefId};
use crate::index::index_type;
use crate::vm::{NumberType, PowerOfTwo};

/// A place in a frame: the registers come first, then the stack from the bottom.
pub(super) type Slot = u16;

/// How many places a [`Slot`] can name. An array of this length needs no check of the index.
pub(super) const FRAME_WINDOW: usize = 1 << Slot::BITS;

index_type! {
    /// The number of an operation.
    pub(super) struct OpId(u32);
}

/// A reference, as narrow as it is in a file.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShortRef(u16);

impl ShortRef {
    pub(super) fn new(id: RefId) -> Self {
        ShortRef(id.0 as u16)
    }

    #[inline(always)]
    pub(super) fn id(self) -> RefId {
        RefId(self.0.into())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OneSlot {
    pub d: Slot,
    pub a: Slot,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TwoSlots {
    pub d: Slot,
    pub a: Slot,
    pub b: Slot,
}

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(super) struct SlotAndConst {
    pub d: Slot,
    pub a: Slot,
    pub value: u64,
}

/// A jump that depends on two slots.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub a: Slot,
    pub b: Slot,
    pub to: OpId,
}

/// A jump that depends on a slot and a constant.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(super) struct ConstBranch {
    pub a: Slot,
    pub to: OpId,
    pub value: u64,
}

/// The end of a counting loop, which adds `step` to `counter` and compares that with a slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Count {
    pub counter: Slot,
    pub bound: Slot,
    pub step: i32,
    pub to: OpId,
}

/// Like [`Count`], with a constant bound.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(super) struct ConstCount {
    pub counter: Slot,
    pub bound: i32,
    pub step: i32,
    pub to: OpId,
}

/// A field of the instance in `object`, and the slot that its value goes to or comes from.
#[derive(Clone, Copy, Debug)]
pub(super) struct FieldAccess {
    pub value: Slot,
    pub object: Slot,
    /// The first access fills this in. The instances of other classes need a lookup.
    pub fixed: FixedSlot,
    pub field: ShortRef,
}

/// The question whether the object in `a` belongs to a class.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClassTest {
    pub a: Slot,
    /// The instances of these classes do. Any other object needs a lookup.
    pub known: ClassRange,
    pub class: ShortRef,
}

/// What every call of a method has.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(super) struct CallSite {
    /// The callee's frame starts here.
    pub arguments: Slot,
    /// The call copies its first argument from here. The others are in their places.
    pub first: Slot,
    pub instruction: InstructionId,
}

/// What a call needs to know of translated code.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(2))]
pub(super) struct Callable {
    pub entry: OpId,
    pub frame_size: Slot,
}

/// A call of a host function that may allocate or use the console.
#[derive(Clone, Copy, Debug)]
pub(super) struct HostCall {
    pub slots: TwoSlots,
    /// The place on the stack where the collector looks for the arguments.
    pub arguments: Slot,
    pub native: Native,
    pub method: ShortRef,
}

#[derive(Clone, Copy, Debug)]
#[repr(u8, align(16))]
pub(super) enum Op {
    /// Pays for the instructions up to the next jump or call.
    Fuel(u32),

    Copy(OneSlot),
    /// Two copies, one after the other.
    CopyTwo(OneSlot, OneSlot),
    Set {
        d: Slot,
        value: u64,
    },

    Add32(TwoSlots),
    Add64(TwoSlots),
    Sub32(TwoSlots),
    Sub64(TwoSlots),
    Mul32(TwoSlots),
    Mul64(TwoSlots),
    Div32(TwoSlots),
    Div64(TwoSlots),
    Rem32(TwoSlots),
    Rem64(TwoSlots),
    UnsignedDiv32(TwoSlots),
    UnsignedDiv64(TwoSlots),
    UnsignedRem32(TwoSlots),
    UnsignedRem64(TwoSlots),
    And(TwoSlots),
    Or(TwoSlots),
    Xor(TwoSlots),
    Shl32(TwoSlots),
    Shl64(TwoSlots),
    Shr32(TwoSlots),
    Shr64(TwoSlots),
    UnsignedShr32(TwoSlots),
    UnsignedShr64(TwoSlots),
    LogicalAnd(TwoSlots),
    LogicalOr(TwoSlots),

    AddConst32(SlotAndConst),
    AddConst64(SlotAndConst),
    MulConst32(SlotAndConst),
    MulConst64(SlotAndConst),
    AndConst(SlotAndConst),
    OrConst(SlotAndConst),
    XorConst(SlotAndConst),
    /// Shifts right by a count with the sign copied, and keeps the bits that the constant has.
    ShrConst(u8, SlotAndConst),
    DivPowerOfTwo(OneSlot, PowerOfTwo),
    RemPowerOfTwo(OneSlot, PowerOfTwo),
    /// These two have a number in the translation's list of divisors.
    DivConst(OneSlot, u32),
    RemConst(OneSlot, u32),
    /// Fills this many high bits with the sign of the rest.
    SignExtend(u8, OneSlot),

    AddF32(TwoSlots),
    AddF64(TwoSlots),
    SubF32(TwoSlots),
    SubF64(TwoSlots),
    MulF32(TwoSlots),
    MulF64(TwoSlots),
    DivF32(TwoSlots),
    DivF64(TwoSlots),
    AddConstF64(SlotAndConst),
    MulConstF64(SlotAndConst),
    DivConstF64(SlotAndConst),
    SignedToF64(OneSlot),
    F64To32(OneSlot),
    F64To64(OneSlot),

    /// Gives the outcome that the signed order of the operands picks.
    Compare(Outcomes, TwoSlots),
    CompareConst(Outcomes, OneSlot, i32),
    /// These three do whatever has no operation of its own.
    CompareAny(NumberType, Outcomes, TwoSlots),
    Math(Operator, NumberType, TwoSlots),
    Unary(Unary, OneSlot),

    Jump(OpId),
    JumpLess(Branch),
    JumpNotLess(Branch),
    JumpEqual(Branch),
    JumpNotEqual(Branch),
    JumpUnsignedLess(Branch),
    JumpUnsignedNotLess(Branch),
    JumpLessConst(ConstBranch),
    JumpNotLessConst(ConstBranch),
    JumpEqualConst(ConstBranch),
    JumpNotEqualConst(ConstBranch),
    JumpAnyBits(ConstBranch),
    JumpNoBits(ConstBranch),
    /// These jump if the byte has the bit of the operands' [`Order`](super::order::Order).
    JumpF32(u8, Branch),
    JumpF64(u8, Branch),
    JumpConstF64(u8, ConstBranch),
    CountLess32(Count),
    CountLess64(Count),
    CountNotGreater32(Count),
    CountNotGreater64(Count),
    CountLessConst32(ConstCount),
    CountLessConst64(ConstCount),
    CountNotLessConst32(ConstCount),
    CountNotLessConst64(ConstCount),

    GetGlobal {
        d: Slot,
        global: u32,
    },
    PutGlobal {
        a: Slot,
        global: u32,
    },
    GetField(FieldAccess),
    PutField(FieldAccess),
    Check(Slot, ClassTest),
    Cast(ClassTest),
    /// An [`Op::Initialise`] always follows, and is skipped unless an initialiser is called.
    New {
        d: Slot,
        class: ClassId,
        rank: Rank,
    },
    /// Goes on with a `new` after an initialiser has returned.
    Initialise {
        d: Slot,
    },

    Length(OneSlot, ShortRef),
    ByteAt(TwoSlots, ShortRef),
    Same(TwoSlots),
    CallHost(HostCall),

    /// A static call that has not run yet. It becomes an [`Op::Call`] when it first does.
    FirstCall(CallSite),
    Call(CallSite, Callable),
    CallVirtual(CallSite, ShortRef),
    Return(Slot),
    ReturnConst(u64),
    ReturnNothing,
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    /// Replaces the target, if it is a jump.
    pub(super) fn retarget(&mut self, new_target: impl FnOnce(OpId) -> OpId) {
        use Op::*;
        match self {
            Jump(to) => *to = new_target(*to),
            JumpLess(jump)
            | JumpNotLess(jump)
            | JumpEqual(jump)
            | JumpNotEqual(jump)
            | JumpUnsignedLess(jump)
            | JumpUnsignedNotLess(jump)
            | JumpF32(_, jump)
            | JumpF64(_, jump) => jump.to = new_target(jump.to),
            JumpLessConst(jump)
            | JumpNotLessConst(jump)
            | JumpEqualConst(jump)
            | JumpNotEqualConst(jump)
            | JumpAnyBits(jump)
            | JumpNoBits(jump)
            | JumpConstF64(_, jump) => jump.to = new_target(jump.to),
            CountLess32(jump)
            | CountLess64(jump)
            | CountNotGreater32(jump)
            | CountNotGreater64(jump) => jump.to = new_target(jump.to),
            CountLessConst32(jump)
            | CountLessConst64(jump)
            | CountNotLessConst32(jump)
            | CountNotLessConst64(jump) => jump.to = new_target(jump.to),
            _ => {}
        }
    }
}
