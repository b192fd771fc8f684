//! Choosing the operations for one instruction.
//!
//! A method that returns `None` has changed nothing, and leaves its instruction to the machine.

use super::block::{Continuation, Translator};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::vm::bit_field::BitField;
use crate::formats::wibble::vm::load::{Action, LoadedInstruction};
use crate::formats::wibble::vm::memory::ObjectShape;
use crate::formats::wibble::vm::op::{Move, Op, Slot, Sum, Value};

impl Translator<'_, '_> {
    /// The stack must hold the instruction's fixed operands, and have room for its results.
    pub(super) fn select(&mut self, instruction: &LoadedInstruction) -> Option<Continuation> {
        match instruction.action {
            Action::Break | Action::End => return None,
            Action::If => return self.select_if(),
            Action::Jump(target) => return Some(Continuation::Jump(target)),
            Action::Call(count) => return self.select_call(count, instruction),
            Action::Return(count) => return self.select_return(count, instruction),

            Action::Nop => {}
            Action::Drop => {
                self.pop();
            }
            Action::Dup => self.push(self.peek(0)),
            Action::Push(value) => self.push(Value::Const(value)),
            Action::LoadLocal(local) => self.push(Value::Slot(local)),
            Action::StoreLocal(local) => self.select_store_local(local, instruction),
            Action::LoadGlobal(global) => {
                self.emit_with_result(|dest| Op::LoadGlobal { dest, global })
            }
            Action::StoreGlobal(global) => {
                let a = self.pop_slot();
                self.emit(Op::StoreGlobal { global, a });
            }
            Action::LoadSlot(index) => self.select_load_slot(index),
            Action::StoreSlot(index) => self.select_store_slot(index),
            Action::Size => {
                let object = self.pop_slot();
                self.emit_with_result(|dest| Op::Size { dest, object });
            }
            Action::Native(native) => self.select_native(native)?,
            Action::Unary(operator) => self.select_unary(operator),
            Action::Binary(operator) => self.select_binary(operator),
            Action::New { slots, filled } => self.select_new(slots, filled, instruction)?,
        }
        Some(Continuation::Next)
    }

    fn select_store_local(&mut self, local: Slot, instruction: &LoadedInstruction) {
        let value = self.pop();

        // Earlier pushes of this local stand for its old value.
        self.write_where(|_, unwritten| unwritten == Value::Slot(local));

        let Value::Slot(slot) = value else {
            return self.emit_move(local, value);
        };
        if slot >= instruction.locals && self.redirect_result(slot, local) {
            return;
        }

        match self.take_moves() {
            [Move::NONE] => self.emit_move(local, value),
            [earlier] => {
                let copy = Move {
                    dest: local,
                    value: Sum { slot, offset: 0 },
                };
                self.emit(Op::Move2 {
                    moves: [earlier, copy],
                });
            }
        }
    }

    /// Has the last operation write `local` in place of the stack's word `slot`, if it can.
    fn redirect_result(&mut self, slot: Slot, local: Slot) -> bool {
        // Only words above it can stand for a word of the stack, so the top one is free to move.
        let word = usize::from(slot);
        if word + 1 < self.frame.len() {
            return false;
        }
        match self.block().last_mut().and_then(Op::dest_mut) {
            Some(dest) if *dest == slot => *dest = local,
            _ => return false,
        }

        // After a `dup` the value is still on the stack.
        if let Some(top) = self.frame.get_mut(word) {
            *top = Some(Value::Slot(local));
        }
        true
    }

    /// Returns a slot's index, from the instruction's operand or else from the stack.
    fn pop_index(&mut self, operand: Option<i64>) -> Value {
        match operand {
            Some(index) => Value::Const(index),
            None => self.pop(),
        }
    }

    /// Returns the index in `slot`, and takes back the addition of a constant that made it.
    /// `others` are the slots that the instruction reads besides.
    fn index_in(&mut self, slot: Slot, others: &[Slot]) -> Sum {
        match self.producer_of(slot).and_then(Op::as_move) {
            Some(addition) if !others.contains(&slot) => {
                self.retract();
                addition.value
            }
            _ => Sum { slot, offset: 0 },
        }
    }

    /// Like [`Self::index_in`], for an index that is some of the bits of a word. Changes nothing if
    /// it is not.
    fn take_bit_field(&mut self, slot: Slot, others: &[Slot]) -> Option<BitField> {
        if others.contains(&slot) {
            return None;
        }
        let field = BitField::computed_by(self.producer_of(slot)?, self.out.dialect)?;
        self.retract();
        Some(field)
    }

    fn select_load_slot(&mut self, operand: Option<i64>) {
        let index = self.pop_index(operand);
        let object = self.pop_slot();
        match index {
            Value::Const(index) => {
                self.emit_with_result(|dest| Op::LoadSlotConst {
                    dest,
                    object,
                    index,
                });
            }
            Value::Slot(slot) if let Some(index) = self.take_bit_field(slot, &[object]) => {
                self.emit_with_result(|dest| Op::LoadSlotByBits {
                    dest,
                    object,
                    index,
                });
            }
            Value::Slot(index) => {
                let index = self.index_in(index, &[object]);
                self.emit_with_result(|dest| Op::LoadSlot {
                    dest,
                    object,
                    index,
                });
            }
        }
    }

    fn select_store_slot(&mut self, operand: Option<i64>) {
        let has_fixed_index = operand.is_some() || matches!(self.peek(1), Value::Const(_));
        let value = if has_fixed_index {
            Value::Slot(self.pop_slot())
        } else {
            self.pop()
        };
        let index = self.pop_index(operand);
        let object = self.pop_slot();

        let op = match (index, value) {
            (Value::Const(index), Value::Slot(a)) => Op::StoreSlotConst { object, a, index },
            (Value::Slot(slot), Value::Slot(a)) => match self.take_bit_field(slot, &[object, a]) {
                Some(index) => Op::StoreSlotByBits { object, a, index },
                None => {
                    let index = self.index_in(slot, &[object, a]);
                    Op::StoreSlot { object, index, a }
                }
            },
            (Value::Slot(index), Value::Const(value)) => {
                let index = self.index_in(index, &[object]);
                Op::SetSlot {
                    object,
                    index,
                    value,
                }
            }
            (Value::Const(_), Value::Const(_)) => unreachable!("the value was put in a slot"),
        };
        self.emit(op);
    }

    /// The native functions that take one step and allocate nothing have operations of their own.
    fn select_native(&mut self, native: Native) -> Option<()> {
        match native {
            Native::BytesLength => {
                let array = self.pop_slot();
                self.emit_with_result(|dest| Op::Length { dest, array });
            }
            Native::BytesGet => {
                let index = self.pop_slot();
                let array = self.pop_slot();
                let index = self.index_in(index, &[array]);
                self.emit_with_result(|dest| Op::LoadByte { dest, array, index });
            }
            Native::BytesSet => self.select_store_byte(),
            _ => return None,
        }
        Some(())
    }

    fn select_store_byte(&mut self) {
        let value = self.pop();
        let index = self.pop_slot();
        let array = self.pop_slot();

        let op = match value {
            Value::Slot(a) => {
                let index = self.index_in(index, &[array, a]);
                Op::StoreByte { array, index, a }
            }
            Value::Const(value) => {
                let index = self.index_in(index, &[array]);
                Op::SetByte {
                    array,
                    index,
                    value,
                }
            }
        };
        self.emit(op);
    }

    /// A count from an operand, or else from a constant `depth` places below the top.
    pub(super) fn known_count(&self, operand: Option<u8>, depth: usize) -> Option<u8> {
        if operand.is_some() {
            return operand;
        }
        match self.peek(depth) {
            Value::Const(count) => u8::try_from(count).ok(),
            Value::Slot(_) => None,
        }
    }

    /// Where `count` values start that lie under `above` others, if the stack holds that many.
    pub(super) fn start_of_values(
        &self,
        count: u8,
        above: usize,
        instruction: &LoadedInstruction,
    ) -> Option<Slot> {
        let first = self.frame.len().checked_sub(above + usize::from(count))?;
        (first >= instruction.locals.into()).then_some(first as Slot)
    }

    fn select_new(
        &mut self,
        slots: Option<u8>,
        filled: Option<u8>,
        instruction: &LoadedInstruction,
    ) -> Option<()> {
        let counts_on_stack = usize::from(slots.is_none()) + usize::from(filled.is_none());
        let slots = self.known_count(slots, 1)?;
        let filled = self.known_count(filled, 0)?;
        let shape = ObjectShape::checked(slots.into(), filled.into()).ok()?;
        let first = self.start_of_values(filled, counts_on_stack, instruction)?;

        self.frame.truncate(self.frame.len() - counts_on_stack);
        self.write_all();
        self.frame.truncate(first.into());
        let moves = self.take_moves();
        self.emit_with_result(|dest| Op::New {
            moves,
            dest,
            first,
            shape,
        });
        Some(())
    }
}
