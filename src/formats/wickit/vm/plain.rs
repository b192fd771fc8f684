//! Running any one instruction. This is the reference for what each does.
//!
//! Operands stay on the stack while an instruction allocates, so that they are among the roots.

use super::action::Action;
use super::builtins::{TRUTHY, operator_key};
use super::machine::{Continuation, Machine};
use super::trap::{Result, RunError};
use super::value::{Cell, Object, Tag, Value};
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::print::type_text;
use crate::index::Index;
use crate::source::Excerpt;

impl Machine<'_, '_> {
    /// Runs the instruction in progress. One that starts a call ends only when that returns.
    pub(super) fn step(&mut self) -> Result<()> {
        let frame = *self.frame();
        let base = frame.base as usize;
        let floor = frame.floor as usize;

        let mut next = frame.pc + 1;
        match self.program.code.actions[frame.pc as usize] {
            Action::Nop => {}
            Action::New => {
                let handle = self.allocate(Cell::Object(Object::default()))?;
                self.push(Value::on_heap(Tag::Object, handle));
            }
            Action::Store(local) => self.roots.stack[base + usize::from(local)] = self.pop()?,
            Action::Load(local) => self.push(self.roots.stack[base + usize::from(local)]),
            Action::Push(tag, bits) => self.push(Value::new(tag, bits as u64)),
            Action::Literal(id) => {
                let value = self.literal(id)?;
                self.push(value);
            }
            Action::Static(id) => self.push(self.roots.statics[id.index()]),
            Action::This => match self.roots.stack[frame.this_slot()] {
                Value::NULL => return Err(RunError::NoThis.into()),
                this => self.push(this),
            },
            Action::Dup => {
                let (_, [value]) = self.peek()?;
                self.push(value);
            }

            Action::Get(key) => {
                let (slot, [owner]) = self.peek()?;
                self.roots.stack[slot] = self.get_property(owner, key)?;
            }
            Action::Set(key) => {
                let (slot, [owner, value]) = self.peek()?;
                self.set_property(owner, key, value)?;
                self.roots.top = slot;
            }
            Action::Satisfies(ty) => {
                let (slot, [value]) = self.peek()?;
                self.roots.stack[slot] = Value::bool(self.satisfies(value, ty)?);
            }
            Action::CheckType(ty) => self.check_type(ty)?,
            Action::Same { negated } => {
                let (slot, [lhs, rhs]) = self.peek()?;
                let is_same = self.is_same(lhs, rhs)?;
                self.replace_from(slot, Value::bool(is_same != negated));
            }

            Action::Goto(target) => next = target,
            Action::GotoIf(target) => {
                let (slot, [condition]) = self.peek()?;
                if condition.tag != Tag::Bool {
                    return Err(self.wrong_argument("gotoif", "a `Bool`", condition));
                }
                self.roots.top = slot;
                if condition == Value::bool(true) {
                    next = target;
                }
            }
            Action::GotoIfNull { negated, target } => {
                let is_null = self.pop()? == Value::NULL;
                if is_null != negated {
                    next = target;
                }
            }
            Action::GotoIfTruthy(target) => {
                // Only an object can have a `truthy` of its own. Even 0 and "" are truthy.
                let (slot, [value]) = self.peek()?;
                if value.tag == Tag::Object {
                    return self.invoke_property(TRUTHY, slot, Continuation::Branch);
                }
                self.roots.top = slot;
                if value != Value::NULL && value != Value::bool(false) {
                    next = target;
                }
            }

            Action::Unary(operator) => {
                let (slot, [_]) = self.peek()?;
                return self.invoke_property(
                    operator_key(operator),
                    slot,
                    Continuation::PushRequired,
                );
            }
            Action::Binary(operator) => {
                let (slot, [_, _]) = self.peek()?;
                return self.invoke_property(
                    operator_key(operator),
                    slot,
                    Continuation::PushRequired,
                );
            }
            Action::Invoke => {
                self.peek::<1>()?;
                return self.invoke(floor, Continuation::Push);
            }
            Action::Construct(path) => {
                self.peek::<1>()?;
                return self.construct(path, floor);
            }
            Action::Return => return self.leave(None),
            Action::ReturnValue => {
                let result = self.pop()?;
                return self.leave(Some(result));
            }
        }

        self.frame().pc = next;
        Ok(())
    }

    /// Returns the slot of the first of the top `N` operands, and their values. The verifier cannot
    /// rule out too few, since it does not know which calls return a value.
    fn peek<const N: usize>(&mut self) -> Result<(usize, [Value; N])> {
        let floor = self.frame().floor as usize;
        let operands = &self.roots.stack[floor..self.roots.top];

        match operands.last_chunk() {
            Some(&values) => Ok((self.roots.top - N, values)),
            None => Err(RunError::StackUnderflow {
                needed: N,
                depth: operands.len(),
            }
            .into()),
        }
    }

    fn pop(&mut self) -> Result<Value> {
        let (slot, [value]) = self.peek()?;
        self.roots.top = slot;
        Ok(value)
    }

    fn check_type(&mut self, ty: ConstId) -> Result<()> {
        let (_, [value]) = self.peek()?;
        if self.satisfies(value, ty)? {
            return Ok(());
        }

        let ty = Excerpt(type_text(self.program.module, ty)).to_string();
        Err(RunError::TypeMismatch {
            found: self.noun(value),
            ty,
        }
        .into())
    }
}
