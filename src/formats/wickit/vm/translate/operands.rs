//! The operand stack during translation. A push only notes where its value is, and the operation
//! that uses the value reads it from there.

use std::ops::Range;

use super::block::Block;
use crate::formats::wickit::module::{ConstId, DeclId};
use crate::formats::wickit::vm::op::{Constant, Op, Slot};
use crate::formats::wickit::vm::value::Value;

/// Where `this` is, both in a frame and in a window with no far slots.
const THIS: Slot = 0;

/// Where a value on the stack really is. It is flushed if it is in the slot of its own position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    Slot(Slot),
    Constant(Value),
    Static(DeclId),
    /// The frame's `this`. If there is none, the instruction that pushed it has yet to trap.
    This,
}

/// The last operand of an operation that has a form for constants.
#[derive(Clone, Copy)]
pub(super) enum SlotOrConstant {
    Slot(Slot),
    Constant(Constant),
}

impl Block<'_> {
    pub(super) fn push_constant(&mut self, value: Value) {
        self.stack.push(Operand::Constant(value));
    }

    pub(super) fn push_literal(&mut self, id: ConstId) {
        if let Some(number) = self.program.number(id) {
            return self.push_constant(number);
        }

        // A string is often joined to another, and only a flushed stack lets `Add` allocate.
        self.flush();
        self.push_result(|dest| Op::LoadString { dest, id });
    }

    pub(super) fn push_this(&mut self) {
        if self.layout.far_slots == 0 {
            return self.stack.push(Operand::This);
        }

        let offset = THIS.into();
        let slot = self.push_result(|dest| Op::LoadFar { dest, offset });
        self.emit(Op::RequireThis(slot));
    }

    /// Emits an operation that writes a new top operand, and returns the slot of that.
    pub(super) fn push_result(&mut self, op: impl FnOnce(Slot) -> Op) -> Slot {
        let dest = self.layout.operand_slot(self.stack.len());
        self.emit(op(dest));
        self.stack.push(Operand::Slot(dest));
        dest
    }

    pub(super) fn load(&mut self, local: u16) {
        let offset = 1 + u32::from(local);
        match self.layout.near_slot(offset) {
            Some(slot) => self.stack.push(Operand::Slot(slot)),
            None => {
                self.push_result(|dest| Op::LoadFar { dest, offset });
            }
        }
    }

    pub(super) fn store(&mut self, local: u16) {
        let offset = 1 + u32::from(local);
        let Some(dest) = self.layout.near_slot(offset) else {
            self.flush_below(1);
            let source = self.pop_slot();
            self.emit(Op::StoreFar { source, offset });
            return;
        };
        if self.store_duplicate(dest) {
            return;
        }

        // An operand below may stand for the local's old value.
        self.flush_below(1);
        let top = self.stack.len() - 1;
        let is_redirected = self.is_flushed(top) && self.redirect_result(top, dest);
        if !is_redirected {
            self.write(dest, self.stack[top]);
        }
        self.stack.pop();
    }

    /// Translates the `store` after a `dup` of a new result, by making that result in the local and
    /// nowhere else. Returns whether this is such a `store`.
    fn store_duplicate(&mut self, dest: Slot) -> bool {
        let [.., below, top] = self.stack[..] else {
            return false;
        };
        let position = self.stack.len() - 2;
        if top != below || !self.is_flushed_below(1) || !self.redirect_result(position, dest) {
            return false;
        }

        self.stack.truncate(position);
        self.stack.push(Operand::Slot(dest));
        self.set_checkpoint(Some(dest));
        true
    }

    /// Has the last operation write to `dest`, if it made the operand at `position`.
    fn redirect_result(&mut self, position: usize, dest: Slot) -> bool {
        let own_slot = self.layout.operand_slot(position);
        match self.last_op().and_then(Op::dest_mut) {
            Some(written) if *written == own_slot => {
                *written = dest;
                true
            }
            _ => false,
        }
    }

    /// The top operand. [`Block::advance`] has checked that the instruction has all it needs.
    pub(super) fn top(&self) -> Operand {
        self.stack[self.stack.len() - 1]
    }

    /// Pops an operand, and returns a slot that holds it.
    pub(super) fn pop_slot(&mut self) -> Slot {
        if self.top() == Operand::This {
            self.require_this();
        }
        self.pop_owner()
    }

    /// Like [`Self::pop_slot`], for an operation that stops at `null`, and so at a missing `this`.
    pub(super) fn pop_owner(&mut self) -> Slot {
        let operand = self.top();
        self.stack.pop();
        match operand {
            Operand::Slot(slot) => slot,
            Operand::This => THIS,
            Operand::Constant(_) | Operand::Static(_) => {
                let own_slot = self.layout.operand_slot(self.stack.len());
                self.write(own_slot, operand);
                own_slot
            }
        }
    }

    pub(super) fn pop_slot_or_constant(&mut self) -> SlotOrConstant {
        let Operand::Constant(value) = self.top() else {
            return SlotOrConstant::Slot(self.pop_slot());
        };
        self.stack.pop();
        SlotOrConstant::Constant(value.into())
    }

    fn is_flushed(&self, position: usize) -> bool {
        self.stack[position] == Operand::Slot(self.layout.operand_slot(position))
    }

    /// Whether all but the top `count` operands are flushed.
    pub(super) fn is_flushed_below(&self, count: usize) -> bool {
        let mut positions = 0..self.stack.len() - count;
        self.method.is_none() && positions.all(|position| self.is_flushed(position))
    }

    pub(super) fn flush(&mut self) {
        self.flush_below(0);
    }

    /// Flushes all but the top `count` operands. An operation that has a lasting effect needs this
    /// first, so that a checkpoint follows it.
    pub(super) fn flush_below(&mut self, count: usize) {
        self.flush_positions(0..self.stack.len() - count);
    }

    pub(super) fn flush_positions(&mut self, positions: Range<usize>) {
        for position in positions {
            let own_slot = self.layout.operand_slot(position);
            self.write(own_slot, self.stack[position]);
            self.stack[position] = Operand::Slot(own_slot);
        }
    }

    fn write(&mut self, dest: Slot, operand: Operand) {
        match operand {
            Operand::Slot(source) => self.copy(dest, source),
            Operand::Constant(value) => {
                let value = value.into();
                self.emit(Op::CopyConst { dest, value });
            }
            Operand::Static(id) => {
                self.emit(Op::LoadStatic { dest, id });
            }
            Operand::This => {
                self.require_this();
                self.copy(dest, THIS);
            }
        }
    }

    fn copy(&mut self, dest: Slot, source: Slot) {
        if dest == source {
            return;
        }

        if let Some(last) = self.last_op()
            && let Op::Copy {
                dest: first_dest,
                source: first_source,
            } = *last
        {
            *last = Op::CopyTwo {
                dests: [first_dest, dest],
                sources: [first_source, source],
            };
        } else {
            self.emit(Op::Copy { dest, source });
        }
    }

    fn require_this(&mut self) {
        if !self.since_entry.has_this {
            self.emit(Op::RequireThis(THIS));
            self.since_entry.has_this = true;
        }
    }
}
