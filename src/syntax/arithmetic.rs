//! The values of expressions, and the operators on them.

use std::sync::Arc;

use super::literal;
use super::token::Token;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// Wide enough for every operand, signed or not, so arithmetic never wraps.
    Int(i128),
    Float(Float),
    Str(Arc<[u8]>),
}

/// A float literal at both widths, each rounded once from the text. `None` where it does not fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Float {
    pub single_bits: Option<u32>,
    pub double_bits: Option<u64>,
}

impl Float {
    pub(super) const INFINITY: Float = Float::of_bits(0x7f80_0000, 0x7ff0 << 48);
    pub(super) const NAN: Float = Float::of_bits(0x7fc0_0000, 0x7ff8 << 48);

    const fn of_bits(single: u32, double: u64) -> Float {
        Float {
            single_bits: Some(single),
            double_bits: Some(double),
        }
    }

    /// `nan(bits)`: it fits the width at which those bits are a NaN.
    pub(super) fn nan_with(bits: i128) -> Option<Float> {
        let single_bits = u32::try_from(bits)
            .ok()
            .filter(|&bits| f32::from_bits(bits).is_nan());
        let double_bits = u64::try_from(bits)
            .ok()
            .filter(|&bits| f64::from_bits(bits).is_nan());
        (single_bits.is_some() || double_bits.is_some()).then_some(Float {
            single_bits,
            double_bits,
        })
    }

    fn parse(text: &[u8]) -> Option<Float> {
        let text: String = text
            .iter()
            .filter(|&&byte| byte != b'_')
            .map(|&b| char::from(b))
            .collect();
        let (single, double) = (text.parse::<f32>().ok()?, text.parse::<f64>().ok()?);
        let zero = !text
            .chars()
            .take_while(|c| !matches!(c, 'e' | 'E'))
            .any(|c| matches!(c, '1'..='9'));
        Some(Float {
            single_bits: (single.is_finite() && zero == (single == 0.0)).then(|| single.to_bits()),
            double_bits: (double.is_finite() && zero == (double == 0.0)).then(|| double.to_bits()),
        })
    }

    fn negated(self) -> Float {
        Float {
            single_bits: self.single_bits.map(|bits| bits ^ (1 << 31)),
            double_bits: self.double_bits.map(|bits| bits ^ (1 << 63)),
        }
    }
}

impl Value {
    /// The value of a literal token that [`Line::parse`](super::Line::parse) has checked.
    #[inline]
    pub(super) fn of_literal(token: &Token) -> Result<Value> {
        if let [quote @ (b'"' | b'\''), inner @ .., _] = token.text {
            let bytes = literal::unescape(inner).unwrap_or_default();
            return Ok(match quote {
                b'"' => Value::Str(bytes.into()),
                _ => Value::Int(literal::character(&bytes).unwrap_or_default().into()),
            });
        }
        literal::integer(token.text).map(Value::Int).or_else(|why| {
            let float =
                Float::parse(token.text).filter(|_| token.text.iter().any(|b| b".eE".contains(b)));
            float.map(Value::Float).ok_or_else(|| {
                let message = format!("`{}` is not a number: {why}", Excerpt(token.text));
                RawDiagnostic::new(Code::Syntax, message).at(token.span)
            })
        })
    }

    /// "an integer", "a float" or "a string".
    pub(crate) fn noun(&self) -> &'static str {
        match self {
            Value::Int(_) => "an integer",
            Value::Float(_) => "a float",
            Value::Str(_) => "a string",
        }
    }

    pub(super) fn int(&self, span: Span) -> Result<i128> {
        match self {
            Value::Int(value) => Ok(*value),
            other => {
                let message = format!("expected an integer, found {}", other.noun());
                Err(RawDiagnostic::new(Code::Operand, message).at(span))
            }
        }
    }
}

/// An operator as written, padded with a space.
pub(super) type Operator = [u8; 2];

pub(super) fn operator(token: &Token) -> Operator {
    [token.text[0], token.text.get(1).copied().unwrap_or(b' ')]
}

fn overflow(span: Span) -> RawDiagnostic {
    RawDiagnostic::new(Code::Arithmetic, "the result does not fit in 128 bits").at(span)
}

pub(super) fn unary(operator: Operator, value: Value, span: Span) -> Result<Value> {
    Ok(match (&operator, value) {
        (b"+ ", value @ Value::Float(_)) => value,
        (b"- ", Value::Float(float)) => Value::Float(float.negated()),
        (b"- ", value) => Value::Int(
            value
                .int(span)?
                .checked_neg()
                .ok_or_else(|| overflow(span))?,
        ),
        (b"~ ", value) => Value::Int(!value.int(span)?),
        (b"! ", value) => Value::Int((value.int(span)? == 0).into()),
        (_, value) => Value::Int(value.int(span)?),
    })
}

/// `right` is still a `Result`, since `&&` and `||` may never look at it.
pub(super) fn binary(
    operator: Operator,
    left: Value,
    right: Result<Value>,
    span: Span,
) -> Result<Value> {
    if let (b"==" | b"!=", Value::Str(a), Ok(Value::Str(b))) = (&operator, &left, &right) {
        return Ok(Value::Int(((a == b) == (&operator == b"==")).into()));
    }
    let a = left.int(span)?;
    match &operator {
        b"&&" if a == 0 => return Ok(Value::Int(0)),
        b"||" if a != 0 => return Ok(Value::Int(1)),
        _ => {}
    }
    let b = right?.int(span)?;
    let refuse = |message| Err(RawDiagnostic::new(Code::Arithmetic, message).at(span));
    let result = match &operator {
        b"/ " | b"% " if b == 0 => return refuse("division by zero"),
        b"<<" | b">>" if !(0..128).contains(&b) => return refuse("a shift count must be 0 to 127"),
        b"+ " => a.checked_add(b),
        b"- " => a.checked_sub(b),
        b"* " => a.checked_mul(b),
        b"/ " => a.checked_div(b),
        b"% " => Some(a.wrapping_rem(b)),
        b"<<" => Some(a << b).filter(|shifted| shifted >> b == a),
        b">>" => Some(a >> b),
        b"& " => Some(a & b),
        b"| " => Some(a | b),
        b"^ " => Some(a ^ b),
        b"==" => Some((a == b).into()),
        b"!=" => Some((a != b).into()),
        b"< " => Some((a < b).into()),
        b"<=" => Some((a <= b).into()),
        b"> " => Some((a > b).into()),
        b">=" => Some((a >= b).into()),
        // `&&` or `||`, which the left side did not settle.
        _ => Some((b != 0).into()),
    };
    result.map(Value::Int).ok_or_else(|| overflow(span))
}
