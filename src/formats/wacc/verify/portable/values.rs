//! What is known of a frame's values within one basic block.
//!
//! Values are numbered, and a copy keeps its number. So when a branch tests a register that was
//! loaded from a variable, what it shows holds for the variable too.

use std::ops::{Add, Mul, Sub};

use super::range::Range;
use crate::collections::IndexMap;
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind};

/// One branch is followed back through at most this many tests.
const MAX_ASSUMPTIONS: usize = 32;

/// A word of a frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Register(u32),
    Variable(u32),
    Argument(u32),
}

impl Slot {
    /// The slot that an operand names, if it names one.
    pub(super) fn of((kind, number): (OperandKind, u32)) -> Option<Slot> {
        match kind {
            OperandKind::Dest | OperandKind::Source => Some(Slot::Register(number)),
            OperandKind::Variable => Some(Slot::Variable(number)),
            OperandKind::Argument => Some(Slot::Argument(number)),
            _ => None,
        }
    }

    /// What it holds when its function is called.
    pub(super) fn initial_value(self) -> Value {
        match self {
            Slot::Register(_) | Slot::Variable(_) => Range::ZERO.into(),
            Slot::Argument(_) => Range::ANY.into(),
        }
    }
}

/// What a word is known to be the handle of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Referent {
    Unknown,
    /// On every path, a string from `ldstr` that has not been freed.
    Literal,
    /// On some path, an array or an object.
    ArrayOrObject,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Value {
    pub range: Range,
    pub referent: Referent,
}

impl From<Range> for Value {
    fn from(range: Range) -> Self {
        Value {
            range,
            referent: Referent::Unknown,
        }
    }
}

impl Value {
    fn handle(referent: Referent) -> Self {
        Value {
            range: Range::POSITIVE,
            referent,
        }
    }

    /// What holds where two paths meet. `merge_ranges` is a union, or a widening.
    pub(super) fn merge(self, other: Value, merge_ranges: fn(Range, Range) -> Range) -> Value {
        let referent = if self.referent == other.referent {
            self.referent
        } else {
            Referent::ArrayOrObject
        };
        Value {
            range: merge_ranges(self.range, other.range),
            referent,
        }
    }
}

/// An index into [`KnownValues::definitions`].
type ValueId = usize;

#[derive(Clone, Copy)]
struct Definition {
    value: Value,
    /// The instruction that computed it in this block, if one did, with its first two sources.
    operation: Option<(Opcode, [ValueId; 2])>,
}

/// That a value is true, or that it is 0.
#[derive(Clone, Copy)]
struct Assumption {
    id: ValueId,
    is_true: bool,
}

#[derive(Clone)]
pub(super) struct KnownValues {
    definitions: Vec<Definition>,
    /// A slot that is missing may hold anything.
    slots: IndexMap<Slot, ValueId>,
    /// The values before this one are older than a `free`, so their handles may be another block's.
    first_since_free: ValueId,
    calls_may_free: bool,
}

impl KnownValues {
    /// Starts a block with the given values.
    pub(super) fn new(entry: impl Iterator<Item = (Slot, Value)>, calls_may_free: bool) -> Self {
        let mut known = KnownValues {
            definitions: Vec::new(),
            slots: IndexMap::default(),
            first_since_free: 0,
            calls_may_free,
        };
        for (slot, value) in entry {
            let id = known.define(value, None);
            known.slots.insert(slot, id);
        }
        known
    }

    /// The present values of the slots, in the order in which they were given.
    pub(super) fn state(&self) -> Vec<Value> {
        self.slots.values().map(|&id| self.value(id)).collect()
    }

    /// The values of the first two registers that an instruction reads, in the order of the source.
    pub(super) fn sources(&mut self, instruction: Instruction) -> [Value; 2] {
        self.source_ids(instruction).map(|id| self.value(id))
    }

    /// Follows an instruction. A call changes nothing in its caller's frame but its result.
    pub(super) fn apply(&mut self, instruction: Instruction) {
        let opcode = instruction.opcode();
        if opcode == Opcode::Free || (opcode.is_call() && self.calls_may_free) {
            self.first_since_free = self.definitions.len();
        }

        let sources = self.source_ids(instruction);
        let stored = instruction
            .operands()
            .filter_map(Slot::of)
            .find(|slot| !matches!(slot, Slot::Register(_)));
        let Some(destination) = instruction.operand(OperandKind::Dest) else {
            if let Some(slot) = stored {
                self.slots.insert(slot, sources[0]);
            }
            return;
        };

        let result = match stored {
            Some(slot) => self.id_in(slot),
            None if opcode == Opcode::Mov => sources[0],
            None => {
                let value = result_of(instruction, sources.map(|id| self.range(id)));
                self.define(value, Some((opcode, sources)))
            }
        };
        self.slots.insert(Slot::Register(destination), result);
    }

    /// What is known once the `jnz` that is `branch` has gone one way, or `None` if it cannot.
    pub(super) fn after_branch(mut self, branch: Instruction, is_taken: bool) -> Option<Self> {
        let [id, _] = self.source_ids(branch);
        let mut pending = vec![Assumption {
            id,
            is_true: is_taken,
        }];
        for _ in 0..MAX_ASSUMPTIONS {
            let Some(assumption) = pending.pop() else {
                break;
            };
            self.assume(assumption, &mut pending)?;
        }
        Some(self)
    }

    /// Narrows values by an assumption, and adds those that follow from it to `pending`. Returns
    /// `None` if it cannot hold.
    fn assume(&mut self, assumption: Assumption, pending: &mut Vec<Assumption>) -> Option<()> {
        use Opcode::{And, Eq, Ge, Gt, Le, Lt, Ne, Not, Or};

        let Assumption { id, is_true } = assumption;
        if is_true {
            self.narrow(id, |range| range.unequal_to(Range::ZERO))?;
        } else {
            self.narrow(id, |range| range.within(0, 0))?;
        }

        let Some((opcode, [left, right])) = self.definitions[id].operation else {
            return Some(());
        };
        match (opcode, is_true) {
            (Not, _) => pending.push(Assumption {
                id: left,
                is_true: !is_true,
            }),
            (And, true) | (Or, false) => {
                pending.extend([left, right].map(|id| Assumption { id, is_true }));
            }
            (Lt, true) | (Ge, false) => self.assume_order(left, right, 1)?,
            (Gt, true) | (Le, false) => self.assume_order(right, left, 1)?,
            (Le, true) | (Gt, false) => self.assume_order(left, right, 0)?,
            (Ge, true) | (Lt, false) => self.assume_order(right, left, 0)?,
            (Eq, true) | (Ne, false) => {
                self.assume_order(left, right, 0)?;
                self.assume_order(right, left, 0)?;
            }
            (Ne, true) | (Eq, false) => {
                for (one, other) in [(left, right), (right, left)] {
                    let other = self.range(other);
                    self.narrow(one, |range| range.unequal_to(other))?;
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Assumes that `high` is at least `gap` more than `low`.
    fn assume_order(&mut self, low: ValueId, high: ValueId, gap: i64) -> Option<()> {
        let most = i64::from(self.range(high).max) - gap;
        let least = i64::from(self.range(low).min) + gap;
        self.narrow(low, |range| range.within(i64::MIN, most))?;
        self.narrow(high, |range| range.within(least, i64::MAX))
    }

    fn narrow(&mut self, id: ValueId, part: impl FnOnce(Range) -> Option<Range>) -> Option<()> {
        let range = &mut self.definitions[id].value.range;
        *range = part(*range)?;
        Some(())
    }

    fn range(&self, id: ValueId) -> Range {
        self.definitions[id].value.range
    }

    fn value(&self, id: ValueId) -> Value {
        let mut value = self.definitions[id].value;
        if value.referent == Referent::Literal && id < self.first_since_free {
            value.referent = Referent::ArrayOrObject;
        }
        value
    }

    fn define(&mut self, value: Value, operation: Option<(Opcode, [ValueId; 2])>) -> ValueId {
        self.definitions.push(Definition { value, operation });
        self.definitions.len() - 1
    }

    fn id_in(&mut self, slot: Slot) -> ValueId {
        if let Some(&id) = self.slots.get(&slot) {
            return id;
        }
        let id = self.define(Range::ANY.into(), None);
        self.slots.insert(slot, id);
        id
    }

    /// A source that the instruction lacks is an unknown value.
    fn source_ids(&mut self, instruction: Instruction) -> [ValueId; 2] {
        let mut registers = read_registers(instruction);
        std::array::from_fn(|_| match registers.next() {
            Some(register) => self.id_in(register),
            None => self.define(Range::ANY.into(), None),
        })
    }
}

/// The registers that an instruction reads, in the order of the source.
pub(super) fn read_registers(instruction: Instruction) -> impl Iterator<Item = Slot> {
    let sources = instruction
        .operands()
        .filter(|&(kind, _)| kind == OperandKind::Source)
        .map(|(_, register)| register);
    let arguments = instruction.arguments().map(u32::from);
    sources.chain(arguments).map(Slot::Register)
}

/// The value that an instruction computes from its first two sources.
fn result_of(instruction: Instruction, [left, right]: [Range; 2]) -> Value {
    use Opcode::{And, Chr, Eq, Ge, Gt, Le, Lt, Ne, Not, Or, Ord};

    let range = match instruction.opcode() {
        Opcode::Ldstr => return Value::handle(Referent::Literal),
        Opcode::Newarray | Opcode::Newobj => return Value::handle(Referent::ArrayOrObject),
        Opcode::Newpair => return Value::handle(Referent::Unknown),

        Opcode::Const => match instruction.operand(OperandKind::Value) {
            Some(bits) => Range::exactly(bits as i32),
            None => Range::ANY,
        },
        Opcode::Add => left.combine(right, i64::add),
        Opcode::Sub => left.combine(right, i64::sub),
        Opcode::Mul => left.combine(right, i64::mul),
        Opcode::Neg => Range::ZERO.combine(left, i64::sub),
        Opcode::Div => left.quotient(right),
        Opcode::Mod => left.remainder(right),
        Eq | Ne | Gt | Lt | Ge | Le | And | Or | Not => Range::BOOLEAN,
        Ord | Chr => Range::BYTE,
        Opcode::Aload if instruction.operand(OperandKind::Width) == Some(1) => Range::BYTE,
        // An array that is too long for this gets a warning where it is made.
        Opcode::Len => Range::NOT_NEGATIVE,
        _ => Range::ANY,
    };
    range.into()
}
