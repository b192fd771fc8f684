//! Computes expressions. Integers are exact, and do not wrap as the program's do.

use std::cmp::Ordering;
use std::fmt;

use super::command::Reply;
use super::expression::{Binary, Expression, Node, Unary};
use crate::vm::{Pointee, ShownValue};

/// Gives the value of a name, or says why it has none.
pub(super) type Lookup<'a> = dyn Fn(&str) -> Reply<ShownValue> + 'a;

/// The result of an expression.
enum Operand {
    Integer(i128),
    Float(f64),
    /// A reference, a string or a function. It is true, and equal to no number.
    Other(ShownValue),
}

impl From<ShownValue> for Operand {
    fn from(value: ShownValue) -> Self {
        match value.number {
            Some((ty, bits)) if ty.is_float() => Operand::Float(ty.float(bits)),
            Some((ty, bits)) => Operand::Integer(ty.integer(bits)),
            None => Operand::Other(value),
        }
    }
}

impl From<bool> for Operand {
    fn from(holds: bool) -> Self {
        Operand::Integer(holds.into())
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Operand::Integer(number) => write!(f, "{number}"),
            Operand::Float(number) => write!(f, "{number:?}"),
            Operand::Other(value) => write!(f, "{value}"),
        }
    }
}

impl Operand {
    fn is_true(&self) -> bool {
        match *self {
            Operand::Integer(number) => number != 0,
            Operand::Float(number) => number != 0.0,
            Operand::Other(_) => true,
        }
    }

    fn integer(&self) -> Reply<i128> {
        match *self {
            Operand::Integer(number) => Ok(number),
            _ => Err(format!("{self} is no integer")),
        }
    }

    fn float(&self) -> Reply<f64> {
        match *self {
            Operand::Integer(number) => Ok(number as f64),
            Operand::Float(number) => Ok(number),
            Operand::Other(_) => Err(format!("{self} is no number")),
        }
    }

    /// Returns `None` if either is NaN.
    fn compare(&self, other: &Operand) -> Reply<Option<Ordering>> {
        if let (Operand::Integer(left), Operand::Integer(right)) = (self, other) {
            return Ok(left.partial_cmp(right));
        }
        Ok(self.float()?.partial_cmp(&other.float()?))
    }

    fn equals(&self, other: &Operand) -> Reply<bool> {
        match (self, other) {
            // The text of a value may be cut short, so it cannot tell two apart.
            (Operand::Other(left), Operand::Other(right)) => match (left.pointee, right.pointee) {
                (Pointee::None, Pointee::None) => Err(format!("cannot compare {left} and {right}")),
                (left, right) => Ok(left == right),
            },
            (Operand::Other(_), _) | (_, Operand::Other(_)) => Ok(false),
            _ => Ok(self.compare(other)? == Some(Ordering::Equal)),
        }
    }
}

/// Returns what a word stands for if no variable has its name.
pub(super) fn keyword(name: &str) -> Option<i128> {
    match name {
        "null" | "false" => Some(0),
        "true" => Some(1),
        _ => None,
    }
}

impl Expression {
    pub(super) fn holds(&self, lookup: &Lookup) -> Reply<bool> {
        Ok(evaluate(&self.root, lookup)?.is_true())
    }

    /// Returns the value as text. A lone name gives what `print` shows for it, with any type.
    pub(super) fn show(&self, lookup: &Lookup) -> Reply<String> {
        if let Node::Name(name) = &self.root
            && let Ok(value) = lookup(name)
        {
            return Ok(value.text);
        }
        Ok(evaluate(&self.root, lookup)?.to_string())
    }
}

fn evaluate(node: &Node, lookup: &Lookup) -> Reply<Operand> {
    match node {
        Node::Integer(number) => Ok(Operand::Integer(*number)),
        Node::Float(number) => Ok(Operand::Float(*number)),
        Node::Name(name) => match lookup(name) {
            Ok(value) => Ok(value.into()),
            Err(missing) => keyword(name).map(Operand::Integer).ok_or(missing),
        },
        Node::Unary(operator, operand) => unary(*operator, evaluate(operand, lookup)?),
        Node::Binary(operator, left, right) => {
            let left = evaluate(left, lookup)?;
            match operator {
                Binary::And if !left.is_true() => Ok(false.into()),
                Binary::Or if left.is_true() => Ok(true.into()),
                _ => binary(*operator, &left, &evaluate(right, lookup)?),
            }
        }
    }
}

fn unary(operator: Unary, operand: Operand) -> Reply<Operand> {
    match operator {
        Unary::Not => Ok((!operand.is_true()).into()),
        Unary::Negate => binary(Binary::Multiply, &Operand::Integer(-1), &operand),
        Unary::Invert => Ok(Operand::Integer(!operand.integer()?)),
    }
}

fn binary(operator: Binary, left: &Operand, right: &Operand) -> Reply<Operand> {
    let ordered = |test: fn(Ordering) -> bool| -> Reply<Operand> {
        Ok(left.compare(right)?.is_some_and(test).into())
    };
    let on_integers = |apply: fn(i128, i128) -> Option<i128>| -> Reply<Operand> {
        let result = apply(left.integer()?, right.integer()?);
        let no_result = || format!("that operator has no result for {left} and {right}");
        result.map(Operand::Integer).ok_or_else(no_result)
    };
    let on_numbers = |exact: fn(i128, i128) -> Option<i128>, apply: fn(f64, f64) -> f64| {
        if let (Operand::Integer(_), Operand::Integer(_)) = (left, right) {
            return on_integers(exact);
        }
        Ok(Operand::Float(apply(left.float()?, right.float()?)))
    };

    match operator {
        Binary::Or => Ok((left.is_true() || right.is_true()).into()),
        Binary::And => Ok((left.is_true() && right.is_true()).into()),
        Binary::Equal => Ok(left.equals(right)?.into()),
        Binary::NotEqual => Ok((!left.equals(right)?).into()),
        Binary::Less => ordered(Ordering::is_lt),
        Binary::LessOrEqual => ordered(Ordering::is_le),
        Binary::Greater => ordered(Ordering::is_gt),
        Binary::GreaterOrEqual => ordered(Ordering::is_ge),

        Binary::BitOr => on_integers(|a, b| Some(a | b)),
        Binary::BitXor => on_integers(|a, b| Some(a ^ b)),
        Binary::BitAnd => on_integers(|a, b| Some(a & b)),
        Binary::ShiftLeft => on_integers(|a, b| a.checked_mul(power_of_two(b)?)),
        Binary::ShiftRight => on_integers(|a, b| Some(a.div_euclid(power_of_two(b)?))),
        Binary::Remainder => on_integers(i128::checked_rem),

        Binary::Add => on_numbers(i128::checked_add, |a, b| a + b),
        Binary::Subtract => on_numbers(i128::checked_sub, |a, b| a - b),
        Binary::Multiply => on_numbers(i128::checked_mul, |a, b| a * b),
        Binary::Divide => on_numbers(i128::checked_div, |a, b| a / b),
    }
}

fn power_of_two(exponent: i128) -> Option<i128> {
    2_i128.checked_pow(exponent.try_into().ok()?)
}
