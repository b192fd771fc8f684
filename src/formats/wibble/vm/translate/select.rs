//! Choosing the operations for one instruction.
//!
//! A method that returns `None` has changed nothing, and leaves its instruction to the machine.

use super::ProgramPoint;
use super::block::{Continuation, Translator};
use crate::formats::wibble::isa::Binary;
use crate::formats::wibble::vm::load::{Action, LoadedFunction, LoadedInstruction};
use crate::formats::wibble::vm::memory::ObjectShape;
use crate::formats::wibble::vm::op::{Op, OpId, Resume, Slot, Value};

impl Translator<'_, '_> {
    /// The stack must hold the instruction's fixed operands, and have room for its results.
    pub(super) fn select(&mut self, instruction: &LoadedInstruction) -> Option<Continuation> {
        match instruction.action {
            Action::Break | Action::End | Action::Size | Action::Native(_) => return None,
            Action::If => return self.select_if(),
            Action::Jump(target) => return Some(Continuation::Join(target)),
            Action::Call(count) => return self.select_call(count, instruction),
            Action::Return(count) => return self.select_return(count, instruction),

            Action::Nop => {}
            Action::Drop => {
                self.pop();
            }
            Action::Dup => self.push(self.peek(0)),
            Action::Push(value) => self.push(Value::Const(value)),
            Action::LoadLocal(local) => self.push(Value::Slot(local)),
            Action::StoreLocal(local) => self.select_store_local(local),
            Action::LoadGlobal(global) => {
                self.emit_with_result(|dest| Op::LoadGlobal { dest, global })
            }
            Action::StoreGlobal(global) => {
                let a = self.pop_slot();
                self.emit(Op::StoreGlobal { global, a });
            }
            Action::LoadSlot(index) => self.select_load_slot(index),
            Action::StoreSlot(index) => self.select_store_slot(index),
            Action::Unary(operator) => {
                let a = self.pop_slot();
                self.emit_with_result(|dest| Op::Unary { operator, dest, a });
            }
            Action::Binary(operator) => self.select_binary(operator),
            Action::New { slots, filled } => self.select_new(slots, filled, instruction)?,
        }
        Some(Continuation::Next)
    }

    fn select_store_local(&mut self, local: Slot) {
        let value = self.pop();

        // Earlier pushes of this local stand for its old value.
        self.write_where(|_, unwritten| unwritten == Value::Slot(local));

        match self.producer_of(value).and_then(Op::dest_mut) {
            Some(dest) => *dest = local,
            None => self.emit_move(local, value),
        }
    }

    /// Returns a slot's index, from the instruction's operand or else from the stack.
    fn pop_index(&mut self, operand: Option<i64>) -> Value {
        match operand {
            Some(index) => Value::Const(index),
            None => self.pop(),
        }
    }

    fn select_load_slot(&mut self, operand: Option<i64>) {
        let index = self.pop_index(operand);
        let object = self.pop_slot();
        self.emit_with_result(|dest| match index {
            Value::Slot(index) => Op::LoadSlot {
                dest,
                object,
                index,
            },
            Value::Const(index) => Op::LoadSlotConst {
                dest,
                object,
                index,
            },
        });
    }

    fn select_store_slot(&mut self, operand: Option<i64>) {
        let a = self.pop_slot();
        let index = self.pop_index(operand);
        let object = self.pop_slot();
        self.emit(match index {
            Value::Slot(index) => Op::StoreSlot { object, index, a },
            Value::Const(index) => Op::StoreSlotConst { object, index, a },
        });
    }

    fn select_binary(&mut self, operator: Binary) {
        let right = self.pop();
        let a = self.pop_slot();
        self.emit_with_result(|dest| match (operator, right) {
            (Binary::Add, Value::Slot(b)) => Op::Add { dest, a, b },
            (Binary::Sub, Value::Slot(b)) => Op::Sub { dest, a, b },
            (Binary::Add, Value::Const(value)) => Op::AddConst { dest, a, value },
            (Binary::Sub, Value::Const(value)) => {
                let value = value.wrapping_neg();
                Op::AddConst { dest, a, value }
            }
            (_, Value::Slot(b)) => Op::Binary {
                operator,
                dest,
                a,
                b,
            },
            (_, Value::Const(value)) => Op::BinaryConst {
                operator,
                dest,
                a,
                value,
            },
        });
    }

    /// A count from an operand, or else from a constant `depth` places below the top.
    fn known_count(&self, operand: Option<u8>, depth: usize) -> Option<u8> {
        if operand.is_some() {
            return operand;
        }
        match self.peek(depth) {
            Value::Const(count) => u8::try_from(count).ok(),
            Value::Slot(_) => None,
        }
    }

    /// Where `count` values start that lie under `above` others, if the stack holds that many.
    fn start_of_values(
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
        self.emit_with_result(|dest| Op::New { dest, first, shape });
        Some(())
    }

    fn select_call(
        &mut self,
        operand: Option<u8>,
        instruction: &LoadedInstruction,
    ) -> Option<Continuation> {
        // The function is on top, except that in `mwrt` a count on the stack lies above it.
        let is_count_on_top = operand.is_none() && self.out.dialect.is_mwrt;
        let function_depth = usize::from(is_count_on_top);
        let arguments = self.known_count(operand, 1 - function_depth)?;
        let above_arguments = if operand.is_some() { 1 } else { 2 };
        let first = self.start_of_values(arguments, above_arguments, instruction)?;

        // Code after the call can be translated only for a count of results that fits the stack.
        let callee = self.known_callee(function_depth, arguments);
        let has_room =
            |&count: &u8| usize::from(first) + usize::from(count) <= instruction.frame_size();
        let expected = callee.and_then(|callee| callee.results).filter(has_room);
        let results = expected.map_or(Resume::UNKNOWN_RESULTS, u16::from);

        let call = self.at;
        let top_word = self.frame.len() - 1;
        if let Some(callee) = callee {
            // Only the machine would read the top value, and it finds that in the origin.
            self.write_where(|word, _| word < top_word);
            let op = Op::Call {
                first,
                arguments,
                locals: callee.locals,
                results,
                call,
                to: OpId::PENDING,
            };
            let entry = ProgramPoint {
                at: callee.first,
                top: callee.locals.into(),
            };
            self.emit_jump(op, entry);
        } else {
            self.write_all();
            let function = (top_word - function_depth) as Slot;
            self.emit(Op::CallValue {
                first,
                arguments,
                function,
                results,
                call,
            });
        }

        let Some(count) = expected else {
            self.emit(Op::Unlinked);
            return Some(Continuation::Done);
        };
        self.replace_with_results(first.into(), count);
        Some(Continuation::Join(self.at.plus(1)))
    }

    /// The function `depth` places below the top, if it is a constant that names a loaded function
    /// with room for the arguments.
    fn known_callee(&self, depth: usize, arguments: u8) -> Option<LoadedFunction> {
        let Value::Const(value) = self.peek(depth) else {
            return None;
        };
        self.code
            .find(value)
            .filter(|callee| callee.locals >= arguments)
    }

    fn select_return(
        &mut self,
        operand: Option<u8>,
        instruction: &LoadedInstruction,
    ) -> Option<Continuation> {
        let count = self.known_count(operand, 0)?;
        let above_results = usize::from(operand.is_none());
        let first = self.start_of_values(count, above_results, instruction)?;

        // A single result on top can be returned from wherever it is.
        if operand == Some(1)
            && let Value::Slot(a) = self.peek(0)
        {
            self.emit(Op::ReturnOne { a });
            return Some(Continuation::Done);
        }

        self.write_where(|word, _| word >= first.into());
        self.emit(match count {
            1 => Op::ReturnOne { a: first },
            _ => Op::Return { first, count },
        });
        Some(Continuation::Done)
    }
}
