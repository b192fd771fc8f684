//! Fusing one run of stack code.
//!
//! A push only notes where its value is, and the instruction that pops it reads it from there. At
//! joins, calls and allocations every value is written to its own place, so the machine can take
//! over and the collector sees the same roots.

use super::Translation;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::formats::wibble::vm::loader::{Action, Loader, Step, StepId};
use crate::formats::wibble::vm::memory::Memory;
use crate::formats::wibble::vm::ops::{Fused, OpId, Origin, Point, Resume, Slot, Test, Value};
use crate::index::Index;

/// Translates from a point up to a return, or to code that is translated already.
pub(super) fn translate(out: &mut Translation, (at, top): Point, code: &Loader) -> OpId {
    let (start, frame) = (out.next_op(), vec![None; top.into()]);
    Block {
        out,
        code,
        at,
        frame,
        start,
        meter: None,
    }
    .run();
    start
}

struct Block<'a, 'm> {
    out: &'a mut Translation,
    code: &'a Loader<'m>,
    at: StepId,
    /// For each word of the frame, where its value is if it has not been written yet.
    frame: Vec<Option<Value>>,
    /// Fused instructions before this one must stay as they are.
    start: OpId,
    /// The `Fuel` that pays for the current instruction.
    meter: Option<OpId>,
}

/// Where translation goes on.
enum Then {
    Next,
    /// The next instruction, which follows an `if` and is paid for with it.
    Conditional,
    Join(StepId),
    Stop,
}

impl Block<'_, '_> {
    fn run(&mut self) {
        let mut then = Then::Join(self.at);
        loop {
            match then {
                Then::Stop => return,
                Then::Conditional => self.at = self.at.plus(1),
                Then::Next if !self.code.step(self.at.plus(1)).is_join => {
                    self.at = self.at.plus(1);
                    self.pay();
                }
                Then::Next | Then::Join(_) => {
                    self.at = if let Then::Join(at) = then {
                        at
                    } else {
                        self.at.plus(1)
                    };
                    if !self.join() {
                        return;
                    }
                    self.pay();
                }
            }
            let step = *self.code.step(self.at);
            then = self.fuse(&step).unwrap_or_else(|| self.hand_over(&step));
        }
    }

    /// Makes the current point one that others can jump to. False if that ends the run of code.
    fn join(&mut self) -> bool {
        self.write_all();
        let point = (self.at, self.top());
        if let Some(&to) = self.out.entries.get(&point) {
            self.emit(Fused::Jump { to });
            return false;
        }
        if self.out.is_spent(self.code) {
            self.emit(Fused::Yield);
            return false;
        }
        (self.start, self.meter) = (self.out.next_op(), None);
        self.out.entries.insert(point, self.start);
        true
    }

    fn pay(&mut self) {
        if !self.out.is_metered || self.code.step(self.at).action == Action::End {
            return;
        }
        let meter = self.meter.unwrap_or_else(|| self.emit(Fused::Fuel(0)));
        self.meter = Some(meter);
        if let Fused::Fuel(steps) = &mut self.out.ops[meter.index()] {
            *steps += 1;
        }
    }

    fn top(&self) -> u16 {
        self.frame.len() as u16
    }

    fn emit(&mut self, op: Fused) -> OpId {
        let id = self.out.next_op();
        let unwritten = self.frame.last().copied().flatten();
        self.out.origins.push(Origin {
            at: self.at,
            top: self.top(),
            unwritten,
        });
        self.out.ops.push(op);
        id
    }

    fn emit_jump(&mut self, op: Fused, point: Point) {
        let id = self.emit(op);
        self.out.pending.push((id, point));
    }

    fn assign(&mut self, d: Slot, value: Value) {
        self.emit(match value {
            Value::Slot(a) => Fused::Copy { d, a },
            Value::Const(value) => Fused::Set { d, value },
        });
    }

    fn write_where(&mut self, wanted: impl Fn(usize, Value) -> bool) {
        for word in 0..self.frame.len() {
            if let Some(value) = self.frame[word].take_if(|value| wanted(word, *value)) {
                self.assign(word as Slot, value);
            }
        }
    }

    fn write_all(&mut self) {
        self.write_where(|_, _| true);
    }

    /// The value `depth` places below the top.
    fn peek(&self, depth: usize) -> Value {
        let word = self.frame.len() - 1 - depth;
        self.frame[word].unwrap_or(Value::Slot(word as Slot))
    }

    fn pop(&mut self) -> Value {
        let value = self.peek(0);
        self.frame.pop();
        value
    }

    /// Pops a value that must be in some slot.
    fn pop_slot(&mut self) -> Slot {
        match self.pop() {
            Value::Slot(slot) => slot,
            constant => {
                self.assign(self.top() as Slot, constant);
                self.top() as Slot
            }
        }
    }

    /// Pushes the result of an instruction, which is given the slot to write.
    fn produce(&mut self, op: impl FnOnce(Slot) -> Fused) {
        self.emit(op(self.top() as Slot));
        self.frame.push(None);
    }

    /// The last fused instruction, if it made the value just popped, which nothing else needs.
    fn producer(&mut self, popped: Value) -> Option<&mut Fused> {
        let own = self.top() as Slot;
        let last = self.out.ops[self.start.index()..].last_mut()?;
        (popped == Value::Slot(own) && last.destination().is_some_and(|d| *d == own))
            .then_some(last)
    }

    fn hand_over(&mut self, step: &Step) -> Then {
        self.write_all();
        let continues = self.fits(step) && matches!(step.action, Action::Size | Action::Native(_));
        self.emit(Fused::Execute { continues });
        if !continues {
            return Then::Stop;
        }
        self.frame
            .truncate(self.frame.len() - usize::from(step.pops));
        self.frame
            .resize(self.frame.len() + usize::from(step.pushes), None);
        // A native function spends fuel of its own, so what follows is paid for afterwards.
        self.meter = None;
        Then::Next
    }

    /// Whether the instruction finds its operands and has room for its results, all within reach.
    fn fits(&self, step: &Step) -> bool {
        let (top, pops) = (self.frame.len(), usize::from(step.pops));
        let after = top.saturating_sub(pops) + usize::from(step.pushes);
        top >= usize::from(step.locals) + pops
            && after <= step.frame_size()
            && top.max(after) <= Slot::MAX.into()
    }

    /// `None`, with nothing changed, for an instruction that is left to the machine.
    fn fuse(&mut self, step: &Step) -> Option<Then> {
        if !self.fits(step) {
            return None;
        }
        match step.action {
            Action::Break | Action::End | Action::Size | Action::Native(_) => return None,
            Action::If => return self.condition(),
            Action::Jump(target) => return Some(Then::Join(target)),
            Action::Call(count) => return self.call(count, step),
            Action::Return(count) => return self.leave(count, step),
            Action::New { slots, filled } => self.allocate(slots, filled, step)?,
            Action::Nop => {}
            Action::Drop => _ = self.pop(),
            Action::Dup => self.frame.push(Some(self.peek(0))),
            Action::Push(value) => self.frame.push(Some(Value::Const(value))),
            Action::LoadLocal(local) => self.frame.push(Some(Value::Slot(local))),
            Action::StoreLocal(local) => {
                let value = self.pop();
                self.write_where(|_, waiting| waiting == Value::Slot(local));
                match self.producer(value).and_then(Fused::destination) {
                    Some(d) => *d = local,
                    None => self.assign(local, value),
                }
            }
            Action::LoadGlobal(global) => self.produce(|d| Fused::LoadGlobal { d, global }),
            Action::StoreGlobal(global) => {
                let a = self.pop_slot();
                self.emit(Fused::StoreGlobal { global, a });
            }
            Action::LoadSlot(index) => {
                match (
                    index.map_or_else(|| self.pop(), Value::Const),
                    self.pop_slot(),
                ) {
                    (Value::Slot(index), object) => {
                        self.produce(|d| Fused::LoadSlot { d, object, index })
                    }
                    (Value::Const(index), object) => {
                        self.produce(|d| Fused::LoadSlotConst { d, object, index })
                    }
                }
            }
            Action::StoreSlot(index) => {
                let a = self.pop_slot();
                let op = match (
                    index.map_or_else(|| self.pop(), Value::Const),
                    self.pop_slot(),
                ) {
                    (Value::Slot(index), object) => Fused::StoreSlot { object, index, a },
                    (Value::Const(index), object) => Fused::StoreSlotConst { object, index, a },
                };
                self.emit(op);
            }
            Action::Unary(operator) => {
                let a = self.pop_slot();
                self.produce(|d| Fused::Unary { operator, d, a });
            }
            Action::Binary(operator) => self.binary(operator),
        }
        Some(Then::Next)
    }

    fn binary(&mut self, operator: Binary) {
        let (right, a) = (self.pop(), self.pop_slot());
        self.produce(|d| match (operator, right) {
            (Binary::Add, Value::Slot(b)) => Fused::Add { d, a, b },
            (Binary::Sub, Value::Slot(b)) => Fused::Sub { d, a, b },
            (Binary::Add, Value::Const(value)) => Fused::AddConst { d, a, value },
            (Binary::Sub, Value::Const(value)) => Fused::AddConst {
                d,
                a,
                value: value.wrapping_neg(),
            },
            (_, Value::Slot(b)) => Fused::Binary { operator, d, a, b },
            (_, Value::Const(value)) => Fused::BinaryConst {
                operator,
                d,
                a,
                value,
            },
        });
    }

    fn condition(&mut self) -> Option<Then> {
        let follower = self.code.step(self.at.plus(1)).action;
        // A second `if` would pay for its own skipped instruction on only one of the paths.
        if follower == Action::End || follower == Action::If && self.out.is_metered {
            return None;
        }
        // The next instruction is a step whether it runs or not.
        self.pay();
        let test = self.take_test();
        self.write_all();
        if let Action::Jump(target) = follower {
            self.emit_jump(test.jump_if(true), (target, self.top()));
            return Some(Then::Join(self.at.plus(2)));
        }
        self.emit_jump(test.jump_if(false), (self.at.plus(2), self.top()));
        Some(Then::Conditional)
    }

    /// Pops the operand of an `if`, taking back the comparison and the `not`s that made it.
    fn take_test(&mut self) -> Test {
        let (mut slot, mut holds, mwrt) = (self.pop_slot(), true, self.out.dialect.mwrt);
        loop {
            let producer = self.producer(Value::Slot(slot)).copied();
            let test = match producer {
                Some(Fused::Binary { operator, a, b, .. }) => {
                    Test::of(operator, a, Value::Slot(b), mwrt)
                }
                Some(Fused::BinaryConst {
                    operator, a, value, ..
                }) => Test::of(operator, a, Value::Const(value), mwrt),
                _ => None,
            };
            match (test, producer) {
                (Some(_), _) => {}
                (
                    _,
                    Some(Fused::Unary {
                        operator: Unary::Not,
                        a,
                        ..
                    }),
                ) => (slot, holds) = (a, !holds),
                _ => {
                    return Test {
                        is_less: false,
                        a: slot,
                        b: Value::Const(0),
                        holds: !holds,
                    };
                }
            }
            self.out.ops.pop();
            self.out.origins.pop();
            if let Some(test) = test {
                return Test {
                    holds: test.holds == holds,
                    ..test
                };
            }
        }
    }

    /// A count from an operand, or from a constant `depth` places down the stack.
    fn count(&self, operand: Option<u8>, depth: usize) -> Option<u8> {
        operand.or_else(|| match self.peek(depth) {
            Value::Const(count) => u8::try_from(count).ok(),
            Value::Slot(_) => None,
        })
    }

    /// Where `count` values start that lie under `above` others, if the stack holds that many.
    fn run_under(&self, above: usize, count: u8, step: &Step) -> Option<Slot> {
        let first = self.frame.len().checked_sub(above + usize::from(count))?;
        (first >= step.locals.into()).then_some(first as Slot)
    }

    fn allocate(&mut self, slots: Option<u8>, filled: Option<u8>, step: &Step) -> Option<()> {
        let above = usize::from(slots.is_none()) + usize::from(filled.is_none());
        let (slots, filled) = (self.count(slots, 1)?, self.count(filled, 0)?);
        Memory::object_shape(slots.into(), filled.into()).ok()?;
        let first = self.run_under(above, filled, step)?;
        self.frame.truncate(self.frame.len() - above);
        self.write_all();
        self.frame.truncate(first.into());
        self.produce(|d| Fused::New {
            d,
            first,
            slots,
            filled,
        });
        Some(())
    }

    fn call(&mut self, count: Option<u8>, step: &Step) -> Option<Then> {
        let count_on_top = count.is_none() && self.out.dialect.mwrt;
        let arguments = self.count(count, usize::from(!count_on_top))?;
        let first = self.run_under(1 + usize::from(count.is_none()), arguments, step)?;
        let (call, top) = (self.at, self.frame.len() - 1);
        let callee = match self.peek(count_on_top.into()) {
            Value::Const(value) => {
                Some(self.code.loaded(value).filter(|it| it.locals >= arguments))
            }
            Value::Slot(_) => None,
        };
        let has_room = |&count: &u8| usize::from(first) + usize::from(count) <= step.frame_size();
        let returned = callee
            .flatten()
            .and_then(|callee| callee.results)
            .filter(has_room);
        let results = returned.map_or(Resume::UNKNOWN_RESULTS, u16::from);
        if let Some(callee) = callee.flatten() {
            self.write_where(|word, _| word < top);
            let (locals, to) = (callee.locals, OpId::default());
            let op = Fused::Call {
                first,
                arguments,
                locals,
                results,
                call,
                to,
            };
            self.emit_jump(op, (callee.first, locals.into()));
        } else {
            self.write_all();
            let function = (top - usize::from(count_on_top)) as Slot;
            self.emit(Fused::CallValue {
                first,
                arguments,
                function,
                results,
                call,
            });
        }
        let Some(returned) = returned else {
            self.emit(Fused::Unlinked);
            return Some(Then::Stop);
        };
        self.frame.truncate(first.into());
        self.frame
            .resize(usize::from(first) + usize::from(returned), None);
        Some(Then::Join(self.at.plus(1)))
    }

    fn leave(&mut self, operand: Option<u8>, step: &Step) -> Option<Then> {
        let count = self.count(operand, 0)?;
        let first = self.run_under(operand.is_none().into(), count, step)?;
        if operand == Some(1)
            && let Value::Slot(a) = self.peek(0)
        {
            self.emit(Fused::ReturnOne { a });
        } else {
            self.write_where(|word, _| word >= first.into());
            self.emit(if count == 1 {
                Fused::ReturnOne { a: first }
            } else {
                Fused::Return { first, count }
            });
        }
        Some(Then::Stop)
    }
}
