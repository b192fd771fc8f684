//! Running any one operation. This is the reference for what each does.
//!
//! Operands stay on the stack while an operation allocates, so that they are among the roots.

use super::builtins::{TRUTHY, operator_key};
use super::machine::{Continuation, Machine};
use super::op::Op;
use super::trap::{Result, TrapKind};
use super::value::{Cell, Object, Tag, Value};
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::print::type_text;
use crate::index::Index;
use crate::source::Excerpt;

impl Machine<'_, '_> {
    /// Runs the operation in progress. One that starts a call ends only when that returns.
    pub(super) fn step(&mut self) -> Result<()> {
        let frame = *self.frame();
        let base = frame.base as usize;
        let floor = frame.floor as usize;

        let mut next = frame.pc + 1;
        match self.program.code.ops[frame.pc as usize] {
            Op::Nop => {}
            Op::New => {
                let handle = self.allocate(Cell::Object(Object::default()))?;
                self.push(Value::on_heap(Tag::Object, handle));
            }
            Op::Store(local) => self.roots.stack[base + usize::from(local)] = self.pop()?,
            Op::Load(local) => self.push(self.roots.stack[base + usize::from(local)]),
            Op::Push(tag, bits) => self.push(Value::new(tag, bits as u64)),
            Op::Literal(id) => {
                let value = self.literal(id)?;
                self.push(value);
            }
            Op::Static(id) => self.push(self.roots.statics[id.index()]),
            Op::This => match self.roots.stack[frame.this_slot()] {
                Value::NULL => return Err(TrapKind::NoThis.into()),
                this => self.push(this),
            },
            Op::Dup => {
                let (_, [value]) = self.peek()?;
                self.push(value);
            }

            Op::Get(key) => {
                let (slot, [owner]) = self.peek()?;
                self.roots.stack[slot] = self.get_property(owner, key)?;
            }
            Op::Set(key) => {
                let (slot, [owner, value]) = self.peek()?;
                self.set_property(owner, key, value)?;
                self.roots.top = slot;
            }
            Op::Satisfies(ty) => {
                let (slot, [value]) = self.peek()?;
                self.roots.stack[slot] = Value::bool(self.satisfies(value, ty)?);
            }
            Op::CheckType(ty) => self.check_type(ty)?,
            Op::Same { negated } => {
                let (slot, [lhs, rhs]) = self.peek()?;
                let is_same = self.is_same(lhs, rhs)?;
                self.replace_from(slot, Value::bool(is_same != negated));
            }

            Op::Goto(target) => next = target,
            Op::GotoIf(target) => {
                let (slot, [condition]) = self.peek()?;
                if condition.tag != Tag::Bool {
                    return Err(self.wrong_argument("gotoif", "a `Bool`", condition));
                }
                self.roots.top = slot;
                if condition == Value::bool(true) {
                    next = target;
                }
            }
            Op::GotoIfNull { negated, target } => {
                let is_null = self.pop()? == Value::NULL;
                if is_null != negated {
                    next = target;
                }
            }
            Op::GotoIfTruthy(target) => {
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

            Op::Unary(operator) => {
                let (slot, [_]) = self.peek()?;
                return self.invoke_property(
                    operator_key(operator),
                    slot,
                    Continuation::PushRequired,
                );
            }
            Op::Binary(operator) => {
                let (slot, [_, _]) = self.peek()?;
                return self.invoke_property(
                    operator_key(operator),
                    slot,
                    Continuation::PushRequired,
                );
            }
            Op::Invoke => {
                self.peek::<1>()?;
                return self.invoke(floor, Continuation::Push);
            }
            Op::Construct(path) => {
                self.peek::<1>()?;
                return self.construct(path, floor);
            }
            Op::Return => return self.leave(None),
            Op::ReturnValue => {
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
            None => Err(TrapKind::StackUnderflow {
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
        Err(TrapKind::TypeMismatch {
            found: self.noun(value),
            ty,
        }
        .into())
    }
}
