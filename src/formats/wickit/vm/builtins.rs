//! The properties that values have without being given them.

use std::borrow::Cow;

use super::machine::{Machine, Result, Then, fail, growth};
use super::numbers::{self, Refusal, decide, needs_integers};
use super::value::{Key, Tag, Value};
use crate::diagnostic::plural;
use crate::formats::wickit::host::{BuiltInType, HostFunction};
use crate::formats::wickit::isa::{Op, TABLE};
use crate::vm::{Exhausted, NumberType};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BuiltIn {
    Truthy,
    ToString,
    Call,
    Operator(Op),
    Length,
    Convert(NumberType),
    ToChar,
    Substring,
    SetElement,
    Push,
    Pop,
    Host(HostFunction),
}

/// The keys follow [`BuiltIn::all`].
pub(super) const TRUTHY: Key = Key(0);
const TO_STRING: Key = Key(1);
pub(super) const CALL: Key = Key(2);

pub(super) fn operator_key(op: Op) -> Key {
    Key(CALL.0 + 1 + (op as u32 - Op::Add as u32))
}

impl BuiltIn {
    pub(super) fn all() -> impl Iterator<Item = BuiltIn> {
        use BuiltIn::*;
        let operators = TABLE
            .iter()
            .filter(|row| row.is_operator())
            .map(|row| Operator(row.op));
        ([Truthy, ToString, Call].into_iter().chain(operators))
            .chain([Length, ToChar, Substring, SetElement, Push, Pop])
            .chain(NumberType::ALL.map(Convert))
            .chain(HostFunction::ALL.map(Host))
    }

    pub(super) fn name(self) -> Cow<'static, str> {
        Cow::Borrowed(match self {
            BuiltIn::Truthy => "truthy",
            BuiltIn::ToString => "toString",
            BuiltIn::Call => "call",
            BuiltIn::Operator(op) => op.row().property,
            BuiltIn::Length => "length",
            BuiltIn::Convert(ty) => return format!("to{}", BuiltInType::Number(ty).name()).into(),
            BuiltIn::ToChar => "toChar",
            BuiltIn::Substring => "substring",
            BuiltIn::SetElement => "operator[]=",
            BuiltIn::Push => "push",
            BuiltIn::Pop => "pop",
            BuiltIn::Host(function) => function.name(),
        })
    }

    fn arity(self) -> usize {
        match self {
            BuiltIn::Operator(op) => usize::from(op.row().pops) - 1,
            BuiltIn::Substring | BuiltIn::SetElement => 2,
            BuiltIn::Host(HostFunction::ReadLine) => 0,
            BuiltIn::Push | BuiltIn::Host(_) => 1,
            _ => 0,
        }
    }

    pub(super) fn belongs_to(self, owner: Value, is_array: bool) -> bool {
        let (tag, is_immutable) = (owner.tag, owner.built_in_type().is_some());
        match self {
            BuiltIn::Truthy => !matches!(tag, Tag::Null | Tag::Scope),
            BuiltIn::Call => owner.is_function(),
            BuiltIn::ToString | BuiltIn::Operator(Op::Equ | Op::Neq) => is_immutable,
            BuiltIn::Length | BuiltIn::Operator(Op::Index) => is_array || tag == Tag::String,
            BuiltIn::Convert(_) | BuiltIn::ToChar => matches!(tag, Tag::Number(_) | Tag::Char),
            BuiltIn::Substring => tag == Tag::String,
            BuiltIn::SetElement | BuiltIn::Push | BuiltIn::Pop => is_array,
            BuiltIn::Host(_) => false,
            BuiltIn::Operator(op) => match (tag, op.without_assignment().unwrap_or(op)) {
                (_, Op::LNot) => tag == Tag::Bool,
                (Tag::Number(ty), _) => !(ty.is_float() && needs_integers(op)),
                (Tag::Char | Tag::String, Op::Grt | Op::Lst | Op::Gte | Op::Lte) => true,
                (Tag::Bool, Op::And | Op::Or | Op::Xor) => true,
                (Tag::Char, Op::Inc | Op::Dec) | (Tag::String, Op::Add) => true,
                _ => false,
            },
        }
    }

    /// Whether it wants the text form of its argument.
    fn takes_text(self, this: Value) -> bool {
        use HostFunction::*;
        match self {
            BuiltIn::Operator(Op::Add | Op::AddEq) => this.tag == Tag::String,
            other => matches!(other, BuiltIn::Host(Print | Println | Eprintln | Fail)),
        }
    }
}

/// A `Char` converts like a `UShort`.
fn convert(value: Value, to: NumberType) -> u64 {
    if let Tag::Number(from) = value.tag {
        from
    } else {
        NumberType::U16
    }
    .convert(value.bits, to)
}

impl Machine<'_, '_> {
    /// Its receiver is at `slot`, and its arguments above.
    pub(super) fn run_built_in(
        &mut self,
        built_in: BuiltIn,
        slot: usize,
        then: Then,
    ) -> Result<()> {
        let (stack, top) = (&self.roots.stack, self.roots.top);
        if top - slot - 1 != built_in.arity() {
            let (name, wanted) = (built_in.name(), plural(built_in.arity(), "argument"));
            return fail(format!(
                "`{name}` takes {wanted}, but is given {}",
                top - slot - 1
            ));
        }
        let (this, first, last) = (stack[slot], stack[(slot + 1).min(top - 1)], stack[top - 1]);
        if built_in.takes_text(this) && self.own_property(last, TO_STRING).is_some() {
            self.waiting.push((built_in, slot, then));
            self.push(last);
            return self.invoke_property(TO_STRING, top, Then::Resume);
        }
        let result = match built_in {
            BuiltIn::Truthy => Some(Value::bool(this != Value::bool(false))),
            BuiltIn::ToString if this.tag == Tag::String => Some(this),
            BuiltIn::ToString => {
                let text = self.text(this).into_owned();
                Some(self.string_of(&text)?)
            }
            BuiltIn::Operator(op) => Some(self.operate(op, this, last)?),
            BuiltIn::Convert(ty) => Some(Value::number(ty, convert(this, ty))),
            BuiltIn::ToChar => Some(Value::char(convert(this, NumberType::U16) as u16)),
            BuiltIn::Substring => Some(self.substring(this, first, last)?),
            BuiltIn::SetElement => self.set_element(this, first, last).map(|()| None)?,
            BuiltIn::Push => self.push_element(this, last).map(|()| None)?,
            BuiltIn::Pop => match self.elements_mut(this).and_then(Vec::pop) {
                None => return fail("cannot `pop` an empty array"),
                popped => popped,
            },
            BuiltIn::Host(function) => self.run_host(function, last)?,
            BuiltIn::Call | BuiltIn::Length => None,
        };
        self.deliver(result, slot, then)
    }

    /// The text form of a value that has no `toString` of its own.
    pub(super) fn text(&self, value: Value) -> Cow<'_, [u16]> {
        let text = match value.tag {
            Tag::String => return self.string(value).unwrap_or_default().into(),
            Tag::Char => return vec![value.bits as u16].into(),
            Tag::Number(ty) => &numbers::text((ty, value.bits)),
            Tag::Bool if value.bits == 0 => "false",
            Tag::Bool => "true",
            Tag::Null => "null",
            Tag::Object => "<object>",
            Tag::Function | Tag::Bound => "<function>",
            Tag::Scope => "<scope>",
        };
        text.encode_utf16().collect()
    }

    pub(super) fn wrong_argument<T>(&self, name: &str, wanted: &str, found: Value) -> Result<T> {
        fail(format!("`{name}` needs {wanted}, not {}", self.noun(found)))
    }

    /// `a` has the operator. For a unary one, `b` is `a`.
    fn operate(&mut self, op: Op, a: Value, b: Value) -> Result<Value> {
        let (name, plain) = (op.row().property, op.without_assignment().unwrap_or(op));
        let ordered = |order| Value::bool(decide(op, Some(order)) == Some(true));
        Ok(match (a.tag, plain, b.tag) {
            (_, Op::Index, _) => self.element(a, b)?,
            (Tag::Number(ty), ..) if op.row().pops == 1 => numbers::unary(op, (ty, a.bits)),
            (Tag::Number(left), _, Tag::Number(right)) => {
                match numbers::binary(op, (left, a.bits), (right, b.bits)) {
                    Ok(result) => result,
                    Err(Refusal::DivisionByZero) => return fail("division by zero"),
                    Err(Refusal::NeedsInteger) => {
                        return self.wrong_argument(name, "an integer", b);
                    }
                }
            }
            (_, Op::Equ | Op::Neq, _) => Value::bool(self.is_same(a, b)? == (op == Op::Equ)),
            (Tag::Number(_), ..) => return self.wrong_argument(name, "a number", b),
            (Tag::String, Op::Add, _) => {
                let length = self.text(a).len() + self.text(b).len();
                self.new_string(length, |own, out| {
                    [a, b]
                        .iter()
                        .for_each(|&part| out.extend_from_slice(&own.text(part)))
                })?
            }
            (own, _, other) if own != other => return self.wrong_argument(name, &self.noun(a), b),
            (Tag::String, ..) => {
                self.fuel
                    .spend_on_work(self.text(a).len().min(self.text(b).len()))?;
                ordered(self.text(a).cmp(&self.text(b)))
            }
            (_, Op::LNot, _) => Value::bool(a.bits == 0),
            (_, Op::And, _) => Value::bool(a.bits & b.bits == 1),
            (_, Op::Or, _) => Value::bool(a.bits | b.bits == 1),
            (_, Op::Xor, _) => Value::bool(a.bits != b.bits),
            (_, Op::Inc | Op::Dec, _) => {
                Value::char(numbers::unary(op, (NumberType::U16, a.bits)).bits as u16)
            }
            _ => ordered(a.bits.cmp(&b.bits)),
        })
    }

    fn index(&self, index: Value, length: usize) -> Result<usize> {
        let Some(index) = index.integer() else {
            return fail(format!(
                "an index must be an integer, not {}",
                self.noun(index)
            ));
        };
        match usize::try_from(index) {
            Ok(index) if index < length => Ok(index),
            _ => fail(format!(
                "index {index} is out of range for a length of {length}"
            )),
        }
    }

    fn elements_mut(&mut self, array: Value) -> Option<&mut Vec<Value>> {
        self.object_mut(array)?.elements.as_mut()
    }

    fn element(&self, owner: Value, index: Value) -> Result<Value> {
        if let Some(elements) = self.elements(owner) {
            return Ok(elements[self.index(index, elements.len())?]);
        }
        let units = self.string(owner).unwrap_or_default();
        Ok(Value::char(units[self.index(index, units.len())?]))
    }

    fn set_element(&mut self, array: Value, index: Value, value: Value) -> Result<()> {
        let index = self.index(index, self.elements(array).map_or(0, Vec::len))?;
        self.elements_mut(array)
            .into_iter()
            .for_each(|elements| elements[index] = value);
        Ok(())
    }

    fn push_element(&mut self, array: Value, value: Value) -> Result<()> {
        let full = self
            .elements(array)
            .filter(|elements| elements.len() == elements.capacity())
            .map(Vec::len);
        let more = full.map_or(0, growth);
        // `length` is an `Int`.
        i32::try_from(full.unwrap_or(0) + more).map_err(|_| Exhausted::Memory)?;
        self.reserve(more * size_of::<Value>())?;
        if let Some(elements) = self.elements_mut(array) {
            elements.reserve_exact(more);
            elements.push(value);
        }
        Ok(())
    }

    fn substring(&mut self, string: Value, from: Value, to: Value) -> Result<Value> {
        let bound = |value: Value| {
            value
                .integer()
                .map_or_else(|| self.wrong_argument("substring", "an integer", value), Ok)
        };
        let (from, to, length) = (bound(from)?, bound(to)?, self.text(string).len());
        if from < 0 || from > to || to > length as i128 {
            return fail(format!(
                "substring({from}, {to}) is out of range for a length of {length}"
            ));
        }
        let range = from as usize..to as usize;
        self.new_string(range.len(), |own, out| {
            out.extend_from_slice(&own.text(string)[range])
        })
    }
}
