//! The operators of constant expressions.

use super::quota::OperatorQuota;
use super::token::Token;
use super::value::{Float, Value};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;

/// A prefix operator.
#[derive(Clone, Copy)]
pub(super) enum UnaryOp {
    Plus,
    Negate,
    Complement,
    Not,
}

impl UnaryOp {
    /// Reads the operator of a unary node.
    pub(super) fn of(token: &Token) -> UnaryOp {
        match token.text {
            b"-" => UnaryOp::Negate,
            b"~" => UnaryOp::Complement,
            b"!" => UnaryOp::Not,
            // The grammar admits only `+` besides.
            _ => UnaryOp::Plus,
        }
    }

    /// Applies the operator. An error is placed at `span`.
    pub(super) fn apply(self, value: Value, span: Span) -> Result<Value> {
        // A sign changes one bit, so a float is not rounded again.
        match (self, &value) {
            (UnaryOp::Plus, Value::Float(_)) => return Ok(value),
            (UnaryOp::Negate, Value::Float(float)) => return Ok(Value::Float(float.negated())),
            _ => {}
        }

        let value = value.int(span)?;
        let result = match self {
            UnaryOp::Plus => value,
            UnaryOp::Negate => value.checked_neg().ok_or_else(|| error(OVERFLOW, span))?,
            UnaryOp::Complement => !value,
            UnaryOp::Not => (value == 0).into(),
        };
        Ok(Value::Int(result))
    }
}

/// An infix operator.
#[derive(Clone, Copy)]
pub(super) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

impl BinaryOp {
    /// Reads the operator of a binary node.
    pub(super) fn of(token: &Token) -> BinaryOp {
        match token.text {
            b"+" => Self::Add,
            b"-" => Self::Subtract,
            b"*" => Self::Multiply,
            b"/" => Self::Divide,
            b"%" => Self::Remainder,
            b"<<" => Self::ShiftLeft,
            b">>" => Self::ShiftRight,
            b"&" => Self::BitAnd,
            b"|" => Self::BitOr,
            b"^" => Self::BitXor,
            b"==" => Self::Equal,
            b"!=" => Self::NotEqual,
            b"<" => Self::Less,
            b"<=" => Self::LessOrEqual,
            b">" => Self::Greater,
            b">=" => Self::GreaterOrEqual,
            b"&&" => Self::And,
            // The grammar admits only `||` besides.
            _ => Self::Or,
        }
    }

    /// Applies the operator. `right` is still a `Result`, since `&&` and `||` may never look at it.
    pub(super) fn apply(
        self,
        left: Value,
        right: Result<Value>,
        quota: &mut OperatorQuota,
        span: Span,
    ) -> Result<Value> {
        let has_float = matches!(left, Value::Float(_)) || matches!(right, Ok(Value::Float(_)));
        if has_float && self.takes_floats() {
            let value = self.on_floats(left.double(span)?, right?.double(span)?);
            return value.map_err(|message| error(message, span));
        }

        let has_string = matches!(left, Value::Str(_)) || matches!(right, Ok(Value::Str(_)));
        if has_string && matches!(self, Self::Add | Self::Equal | Self::NotEqual) {
            return self.on_strings(left, right?, quota, span);
        }

        let left = left.int(span)?;
        match self {
            Self::And if left == 0 => return Ok(Value::Int(0)),
            Self::Or if left != 0 => return Ok(Value::Int(1)),
            _ => {}
        }

        let right = right?.int(span)?;
        self.on_integers(left, right)
            .map(Value::Int)
            .map_err(|message| error(message, span))
    }

    /// Whether it does arithmetic or compares, and does not work on bits or truth values.
    fn takes_floats(self) -> bool {
        !matches!(
            self,
            Self::ShiftLeft
                | Self::ShiftRight
                | Self::BitAnd
                | Self::BitOr
                | Self::BitXor
                | Self::And
                | Self::Or
        )
    }

    /// Computes an operator that takes floats. The error is a sentence for the user.
    fn on_floats(self, left: f64, right: f64) -> Result<Value, &'static str> {
        let truth = |holds: bool| Ok(Value::Int(holds.into()));
        let result = match self {
            Self::Divide | Self::Remainder if right == 0.0 => return Err("division by zero"),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
            Self::Equal => return truth(left == right),
            Self::NotEqual => return truth(left != right),
            Self::Less => return truth(left < right),
            Self::LessOrEqual => return truth(left <= right),
            Self::Greater => return truth(left > right),
            // Of the operators that take floats, only `>=` is left.
            _ => return truth(left >= right),
        };

        // As with a literal, rounding may not make a value infinite or zero.
        let is_scaled = matches!(self, Self::Multiply | Self::Divide);
        let underflows = is_scaled && result == 0.0 && left != 0.0 && right != 0.0;
        if left.is_finite() && right.is_finite() && (result.is_infinite() || underflows) {
            return Err("the result does not fit an f64");
        }
        Ok(Value::Float(Float::computed(result)))
    }

    /// Computes `+`, `==` or `!=`, of which one operand is a string.
    fn on_strings(
        self,
        left: Value,
        right: Value,
        quota: &mut OperatorQuota,
        span: Span,
    ) -> Result<Value> {
        let (Value::Str(first), Value::Str(second)) = (&left, &right) else {
            let message = format!("cannot combine {} with {}", left.noun(), right.noun());
            return Err(RawDiagnostic::new(Code::Operand, message)
                .at(span)
                .help("`\"\\{NAME}\"` gives the value of a constant as a string"));
        };

        if let Self::Add = self {
            quota.join(first.len() + second.len(), span)?;
            return Ok(Value::Str([&first[..], second].concat().into()));
        }
        quota.compare(first.len().min(second.len()), span)?;
        let holds = (first == second) == matches!(self, Self::Equal);
        Ok(Value::Int(holds.into()))
    }

    /// Computes `left operator right`. The error is a sentence for the user.
    fn on_integers(self, left: i128, right: i128) -> Result<i128, &'static str> {
        let is_shift_count = (0..i128::from(i128::BITS)).contains(&right);
        match self {
            Self::Divide | Self::Remainder if right == 0 => Err("division by zero"),
            Self::ShiftLeft | Self::ShiftRight if !is_shift_count => {
                Err("a shift count must be 0 to 127")
            }
            Self::Add => left.checked_add(right).ok_or(OVERFLOW),
            Self::Subtract => left.checked_sub(right).ok_or(OVERFLOW),
            Self::Multiply => left.checked_mul(right).ok_or(OVERFLOW),
            Self::Divide => left.checked_div(right).ok_or(OVERFLOW),
            // The least integer over -1 has remainder 0, although its quotient overflows.
            Self::Remainder => Ok(left.wrapping_rem(right)),
            Self::ShiftLeft => {
                let shifted = left << right;
                let lost_bits = shifted >> right != left;
                if lost_bits {
                    Err(OVERFLOW)
                } else {
                    Ok(shifted)
                }
            }
            Self::ShiftRight => Ok(left >> right),
            Self::BitAnd => Ok(left & right),
            Self::BitOr => Ok(left | right),
            Self::BitXor => Ok(left ^ right),
            Self::Equal => Ok((left == right).into()),
            Self::NotEqual => Ok((left != right).into()),
            Self::Less => Ok((left < right).into()),
            Self::LessOrEqual => Ok((left <= right).into()),
            Self::Greater => Ok((left > right).into()),
            Self::GreaterOrEqual => Ok((left >= right).into()),
            Self::And => Ok((left != 0 && right != 0).into()),
            Self::Or => Ok((left != 0 || right != 0).into()),
        }
    }
}

const OVERFLOW: &str = "the result does not fit in 128 bits";

fn error(message: &str, span: Span) -> RawDiagnostic {
    RawDiagnostic::new(Code::Arithmetic, message).at(span)
}
