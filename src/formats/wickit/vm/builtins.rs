//! The properties that values have without being given them, and running those that are functions.

use std::borrow::Cow;

use super::machine::{Continuation, Machine};
use super::numbers::{self, Number, OperatorError, comparison_holds, needs_integers};
use super::text::Text;
use super::trap::{Result, RunError, StackHint, Trap};
use super::value::{Key, Tag, Value};
use crate::formats::wickit::host::{HostFunction, number_name};
use crate::formats::wickit::isa::{Opcode, TABLE};
use crate::vm::NumberType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BuiltIn {
    Truthy,
    ToString,
    Call,
    Operator(Opcode),
    Length,
    Convert(NumberType),
    ToChar,
    Substring,
    SetElement,
    Push,
    Pop,
    /// This is no value's property, but is called in the same way.
    Host(HostFunction),
}

// These keys follow from the order of `BuiltIn::all`.
pub(super) const TRUTHY: Key = Key(0);
const TO_STRING: Key = Key(1);
pub(super) const CALL: Key = Key(2);
const FIRST_OPERATOR: Key = Key(3);

/// The key of the property that an operator calls. Operators have consecutive opcodes.
#[inline]
pub(super) fn operator_key(operator: Opcode) -> Key {
    Key(FIRST_OPERATOR.0 + (operator as u32 - Opcode::Add as u32))
}

impl BuiltIn {
    /// All of them, in the order of their keys.
    pub(crate) fn all() -> impl Iterator<Item = BuiltIn> {
        let operator_rows = TABLE.iter().filter(|row| row.property.is_some());
        [Self::Truthy, Self::ToString, Self::Call]
            .into_iter()
            .chain(operator_rows.map(|row| Self::Operator(row.opcode)))
            .chain([Self::Length, Self::ToChar, Self::Substring])
            .chain([Self::SetElement, Self::Push, Self::Pop])
            .chain(NumberType::ALL.map(Self::Convert))
            .chain(HostFunction::ALL.map(Self::Host))
    }

    pub(crate) fn name(self) -> Cow<'static, str> {
        Cow::Borrowed(match self {
            Self::Truthy => "truthy",
            Self::ToString => "toString",
            Self::Call => "call",
            Self::Operator(operator) => operator.row().property.unwrap_or_default(),
            Self::Length => "length",
            Self::Convert(ty) => return Cow::Owned(format!("to{}", number_name(ty))),
            Self::ToChar => "toChar",
            Self::Substring => "substring",
            Self::SetElement => "operator[]=",
            Self::Push => "push",
            Self::Pop => "pop",
            Self::Host(function) => function.name(),
        })
    }

    /// How many arguments it takes besides its receiver.
    pub(super) fn arity(self) -> usize {
        match self {
            Self::Operator(operator) => usize::from(operator.row().pops) - 1,
            Self::Substring | Self::SetElement => 2,
            Self::Host(HostFunction::ReadLine) => 0,
            Self::Push | Self::Host(_) => 1,
            _ => 0,
        }
    }

    /// Whether it wants the text form of its argument.
    fn takes_text(self, this: Value) -> bool {
        match self {
            Self::Operator(Opcode::Add | Opcode::AddEq) => this.tag == Tag::String,
            Self::Host(HostFunction::Print | HostFunction::Println) => true,
            Self::Host(HostFunction::Eprintln | HostFunction::Fail) => true,
            _ => false,
        }
    }
}

/// A call of a built-in function that goes on once its argument's `toString` has returned.
pub(super) struct WaitingBuiltIn {
    pub built_in: BuiltIn,
    pub slot: usize,
    pub continuation: Continuation,
}

impl Machine<'_, '_> {
    pub(super) fn has_built_in(&self, owner: Value, built_in: BuiltIn) -> bool {
        let tag = owner.tag;
        let is_immutable = owner.built_in_type().is_some();
        let is_array = self.elements(owner).is_some();

        match built_in {
            BuiltIn::Truthy => !matches!(tag, Tag::Null | Tag::Scope),
            BuiltIn::Call => owner.is_function(),
            BuiltIn::ToString | BuiltIn::Operator(Opcode::Equ | Opcode::Neq) => is_immutable,
            BuiltIn::Length | BuiltIn::Operator(Opcode::Index) => is_array || tag == Tag::String,
            BuiltIn::Operator(operator) => has_operator(tag, operator),
            BuiltIn::Convert(_) | BuiltIn::ToChar => tag.is_number() || tag == Tag::Char,
            BuiltIn::Substring => tag == Tag::String,
            BuiltIn::SetElement | BuiltIn::Push | BuiltIn::Pop => is_array,
            BuiltIn::Host(_) => false,
        }
    }

    /// Calls a built-in function whose receiver is at `slot`, with its arguments above.
    pub(super) fn run_built_in(
        &mut self,
        built_in: BuiltIn,
        slot: usize,
        continuation: Continuation,
    ) -> Result<()> {
        let arguments = self.arguments(slot);
        if arguments.len() != built_in.arity() {
            return Err(wrong_argument_count(built_in, arguments.len()));
        }

        // There are at most two arguments. With none, the receiver stands in for them.
        let this = self.roots.stack[slot];
        let first = arguments.first().copied().unwrap_or(this);
        let last = arguments.last().copied().unwrap_or(this);

        // An object's own `toString` is code of the program, which must run in a frame first.
        if built_in.takes_text(this) && self.own_property(last, TO_STRING).is_some() {
            self.waiting.push(WaitingBuiltIn {
                built_in,
                slot,
                continuation,
            });
            let to_string_slot = self.roots.top;
            self.push(last);
            return self.invoke_property(TO_STRING, to_string_slot, Continuation::ResumeBuiltIn);
        }

        let result = match built_in {
            BuiltIn::Truthy => Some(Value::bool(this != Value::bool(false))),
            BuiltIn::ToString if this.tag == Tag::String => Some(this),
            BuiltIn::ToString => Some(self.new_string_from(&Text::of_non_string(this))?),
            BuiltIn::Operator(operator) => Some(self.apply_operator(operator, this, last)?),
            BuiltIn::Convert(ty) => Some(Value::number(ty, convert(this, ty))),
            BuiltIn::ToChar => Some(Value::char(convert(this, NumberType::U16) as u16)),
            BuiltIn::Substring => Some(self.substring(this, first, last)?),
            BuiltIn::SetElement => {
                self.set_element(this, first, last)?;
                None
            }
            BuiltIn::Push => {
                self.push_element(this, last)?;
                None
            }
            BuiltIn::Pop => Some(self.pop_element(this)?),
            BuiltIn::Host(function) => self.run_host(function, last)?,
            // Lookup gives these two as values, so they are never called.
            BuiltIn::Call | BuiltIn::Length => None,
        };
        self.finish_call(result, slot, continuation)
    }

    #[cold]
    pub(super) fn wrong_argument(&self, operation: &str, wanted: &str, found: Value) -> Trap {
        let kind = RunError::WrongArgument {
            operation: operation.to_owned(),
            wanted: wanted.to_owned(),
            found: self.noun(found),
        };
        kind.into()
    }

    #[cold]
    fn wrong_operand(&self, operator: Opcode, wanted: &str, found: Value) -> Trap {
        self.wrong_argument(&BuiltIn::Operator(operator).name(), wanted, found)
    }

    /// Applies an operator that `lhs` is known to have. For a unary one, `rhs` is `lhs` again.
    fn apply_operator(&mut self, operator: Opcode, lhs: Value, rhs: Value) -> Result<Value> {
        if operator == Opcode::Index {
            return self.element(lhs, rhs);
        }
        if let (Some(left), Some(right)) = (Number::of(lhs), Number::of(rhs)) {
            if operator.row().pops == 1 {
                return Ok(numbers::unary(operator, left));
            }
            return numbers::binary(operator, left, right).map_err(|error| match error {
                OperatorError::DivisionByZero => RunError::DivisionByZero.into(),
                OperatorError::NeedsInteger => self.wrong_operand(operator, "an integer", rhs),
            });
        }

        // Equality and a string's `+` take any argument. The rest need one of the receiver's type.
        match (lhs.tag, operator.without_assignment()) {
            (_, Opcode::Equ) => Ok(Value::bool(self.is_same(lhs, rhs)?)),
            (_, Opcode::Neq) => Ok(Value::bool(!self.is_same(lhs, rhs)?)),
            (Tag::String, Opcode::Add) => self.concatenate(lhs, rhs),
            (tag, _) if tag.is_number() => Err(self.wrong_operand(operator, "a number", rhs)),
            (tag, _) if tag != rhs.tag => Err(self.wrong_operand(operator, &self.noun(lhs), rhs)),
            (Tag::String, comparison) => {
                let order = self.compare_strings(lhs, rhs)?;
                Ok(Value::bool(comparison_holds(comparison, Some(order))))
            }
            (Tag::Bool, plain) => Ok(bool_operator(plain, lhs.bits != 0, rhs.bits != 0)),
            (_, plain) => Ok(char_operator(plain, lhs.bits as u16, rhs.bits as u16)),
        }
    }
}

/// Whether values with this tag have an operator other than `==`, `!=` and `[]`.
pub(super) fn has_operator(tag: Tag, operator: Opcode) -> bool {
    match (tag, operator.without_assignment()) {
        (_, Opcode::LNot) => tag == Tag::Bool,
        (Tag::Float | Tag::Double, _) => !needs_integers(operator),
        (Tag::Char | Tag::String, Opcode::Grt | Opcode::Lst | Opcode::Gte | Opcode::Lte) => true,
        (Tag::Bool, Opcode::And | Opcode::Or | Opcode::Xor) => true,
        (Tag::Char, Opcode::Inc | Opcode::Dec) => true,
        (Tag::String, Opcode::Add) => true,
        _ => tag.is_number(),
    }
}

pub(super) fn bool_operator(operator: Opcode, lhs: bool, rhs: bool) -> Value {
    Value::bool(match operator {
        Opcode::And => lhs & rhs,
        Opcode::Or => lhs | rhs,
        Opcode::Xor => lhs ^ rhs,
        _ => !lhs,
    })
}

pub(super) fn char_operator(operator: Opcode, lhs: u16, rhs: u16) -> Value {
    match operator {
        Opcode::Inc => Value::char(lhs.wrapping_add(1)),
        Opcode::Dec => Value::char(lhs.wrapping_sub(1)),
        comparison => Value::bool(comparison_holds(comparison, Some(lhs.cmp(&rhs)))),
    }
}

/// Converts a number or a `Char`, which converts like a `UShort`.
pub(super) fn convert(value: Value, to: NumberType) -> u64 {
    let from = value.tag.number_type().unwrap_or(NumberType::U16);
    from.convert(value.bits, to)
}

#[cold]
fn wrong_argument_count(built_in: BuiltIn, given: usize) -> Trap {
    let kind = RunError::ArgumentCount {
        callee: format!("`{}`", built_in.name()),
        wanted: built_in.arity(),
        given,
        hint: StackHint {
            applies: given > built_in.arity(),
        },
    };
    kind.into()
}
