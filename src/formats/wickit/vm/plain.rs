//! Running any one instruction. This is the reference.

use super::builtins::{TRUTHY, operator_key};
use super::load::Step;
use super::machine::{Frame, Machine, Result, Then, fail};
use super::value::{Cell, Object, Tag, Value};
use crate::diagnostic::plural;
use crate::formats::wickit::print::type_text;
use crate::index::Index;
use crate::source::Excerpt;

impl Machine<'_, '_> {
    /// The top `N` operands, which stay on the stack, and the slot of the first. The verifier
    /// cannot rule out too few, since it does not know which calls return a value.
    fn operands<const N: usize>(&mut self) -> Result<(usize, [Value; N])> {
        let (floor, top) = (self.frame().floor as usize, self.roots.top);
        match self.roots.stack[floor..top].last_chunk() {
            Some(&values) => Ok((top - N, values)),
            None => fail(format!(
                "this instruction needs {}, but the stack has {}: a call returned nothing",
                plural(N, "value"),
                top - floor
            )),
        }
    }

    fn pop(&mut self) -> Result<Value> {
        let (slot, [value]) = self.operands()?;
        self.roots.top = slot;
        Ok(value)
    }

    pub(super) fn step(&mut self) -> Result<()> {
        let Frame {
            at, base, floor, ..
        } = *self.frame();
        let (base, floor, mut next) = (base as usize, floor as usize, at + 1);
        let mut jump_if = |taken: bool, target| next = if taken { target } else { next };
        match self.program.steps[at as usize] {
            Step::Nop => {}
            Step::New => {
                let handle = self.allocate(Cell::Object(Object::default()))?;
                self.push(Value::on_heap(Tag::Object, handle));
            }
            Step::Store(local) => self.roots.stack[base + usize::from(local)] = self.pop()?,
            Step::Load(local) => self.push(self.roots.stack[base + usize::from(local)]),
            Step::Push(tag, bits) => self.push(Value {
                tag,
                bits: bits as u64,
            }),
            Step::Literal(id) => self.literal(id).map(|value| self.push(value))?,
            Step::Static(id) => self.push(self.roots.statics[id.index()]),
            Step::This => match self.roots.stack[base - 1] {
                Value::NULL => {
                    return fail("there is no `this`: the function is not bound to an object");
                }
                this => self.push(this),
            },
            Step::Dup => self.operands().map(|(_, [value])| self.push(value))?,
            Step::Get(key) => {
                let (slot, [owner]) = self.operands()?;
                self.roots.stack[slot] = self.get(owner, key)?;
            }
            Step::Set(key) => {
                let (slot, [owner, value]) = self.operands()?;
                self.set(owner, key, value)?;
                self.roots.top = slot;
            }
            Step::Satisfies(ty) => {
                let (slot, [value]) = self.operands()?;
                self.roots.stack[slot] = Value::bool(self.satisfies(value, ty)?);
            }
            Step::Check(ty) => {
                let (_, [value]) = self.operands()?;
                if !self.satisfies(value, ty)? {
                    let wanted = Excerpt(type_text(self.program.module, ty));
                    return fail(format!("{} does not satisfy `{wanted}`", self.noun(value)));
                }
            }
            Step::Same(wanted) => {
                let (slot, [a, b]) = self.operands()?;
                self.is_same(a, b)
                    .map(|same| self.put(slot, Value::bool(same == wanted)))?;
            }
            Step::Goto(target) => jump_if(true, target),
            Step::GotoIf(target) => match self.operands()? {
                (_, [Value { tag: Tag::Bool, .. }]) => jump_if(self.pop()?.bits == 1, target),
                (_, [other]) => return self.wrong_argument("gotoif", "a `Bool`", other),
            },
            Step::GotoIfNull(wanted, target) => {
                jump_if((self.pop()? == Value::NULL) == wanted, target)
            }
            Step::GotoIfTruthy(target) => match self.operands()? {
                (
                    slot,
                    [
                        Value {
                            tag: Tag::Object, ..
                        },
                    ],
                ) => {
                    return self.invoke_property(TRUTHY, slot, Then::Branch);
                }
                _ => jump_if(
                    ![Value::NULL, Value::bool(false)].contains(&self.pop()?),
                    target,
                ),
            },
            Step::Unary(op) => {
                let (slot, [_]) = self.operands()?;
                return self.invoke_property(operator_key(op), slot, Then::Require);
            }
            Step::Binary(op) => {
                let (slot, [_, _]) = self.operands()?;
                return self.invoke_property(operator_key(op), slot, Then::Require);
            }
            Step::Invoke => {
                return self
                    .operands::<1>()
                    .and_then(|_| self.invoke(floor, Then::Push));
            }
            Step::Construct(path) => {
                return self
                    .operands::<1>()
                    .and_then(|_| self.construct(path, floor));
            }
            Step::Return => return self.leave(None),
            Step::ReturnValue => return self.pop().and_then(|value| self.leave(Some(value))),
        }
        self.frame().at = next;
        Ok(())
    }
}
