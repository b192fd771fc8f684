//! The values of expressions, and of literals.

use std::borrow::Cow;
use std::sync::Arc;

use super::literal;
use super::token::Token;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Span};

/// What an expression evaluates to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// An integer, wide enough for every operand, signed or not, so that arithmetic never wraps.
    Int(i128),
    Float(Float),
    Str(Arc<[u8]>),
}

impl Value {
    /// Returns the value of a literal token that [`Line::parse`](super::Line::parse) has checked.
    #[inline]
    pub(super) fn of_literal(token: &Token) -> Result<Value> {
        if let [quote @ (b'"' | b'\''), inner @ .., _] = token.text {
            // Parsing has refused wrong escapes and characters, so neither default is used.
            let bytes = literal::unescape(inner).unwrap_or_default();
            return Ok(match quote {
                b'"' => Value::Str(bytes.into()),
                _ => Value::Int(literal::character(&bytes).unwrap_or_default().into()),
            });
        }

        let reason = match literal::integer(token.text) {
            Ok(integer) => return Ok(Value::Int(integer)),
            Err(reason) => reason,
        };
        if let Some(float) = Float::parse(token.text) {
            return Ok(Value::Float(float));
        }

        let message = format!("`{}` is not a number: {reason}", Excerpt(token.text));
        Err(RawDiagnostic::new(Code::Syntax, message).at(token.span))
    }

    /// Returns "an integer", "a float" or "a string".
    pub(crate) fn noun(&self) -> &'static str {
        match self {
            Value::Int(_) => "an integer",
            Value::Float(_) => "a float",
            Value::Str(_) => "a string",
        }
    }

    /// Returns what a placeholder shows for it: a string's bytes, or a number in decimal.
    pub(super) fn text(&self, span: Span) -> Result<Cow<'_, [u8]>> {
        let digits = match self {
            Value::Str(text) => return Ok(Cow::Borrowed(text)),
            Value::Int(value) => value.to_string(),
            // Rust writes a NaN with capitals, which bcasm does not.
            Value::Float(_) => format!("{:?}", self.double(span)?).to_lowercase(),
        };
        Ok(Cow::Owned(digits.into_bytes()))
    }

    /// Returns the number as an `f64`, or an error at `span` if it is none or does not fit.
    pub(super) fn double(&self, span: Span) -> Result<f64> {
        match self {
            Value::Int(value) => Ok(*value as f64),
            Value::Float(float) => float.double_bits.map(f64::from_bits).ok_or_else(|| {
                RawDiagnostic::new(Code::Range, "a float here does not fit an f64").at(span)
            }),
            Value::Str(_) => {
                let message = "expected a number, found a string";
                Err(RawDiagnostic::new(Code::Operand, message).at(span))
            }
        }
    }

    /// Returns the integer, or an error at `span` if this is something else.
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

/// A float at both widths. Those of a literal are each rounded once from the text. A width is
/// `None` if the value does not fit it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Float {
    pub single_bits: Option<u32>,
    pub double_bits: Option<u64>,
}

impl Float {
    pub(super) const INFINITY: Float = Float {
        single_bits: Some(f32::INFINITY.to_bits()),
        double_bits: Some(f64::INFINITY.to_bits()),
    };

    /// The quiet NaN with no payload. Its bits are spelled out, since Rust does not fix those of
    /// its own.
    pub(super) const NAN: Float = Float {
        single_bits: Some(0x7fc0_0000),
        double_bits: Some(0x7ff8_0000_0000_0000),
    };

    /// Returns the value of `nan(bits)`, which fits the width at which those bits are a NaN.
    pub(super) fn nan_with(bits: i128) -> Option<Float> {
        let single_bits = u32::try_from(bits)
            .ok()
            .filter(|&bits| f32::from_bits(bits).is_nan());
        let double_bits = u64::try_from(bits)
            .ok()
            .filter(|&bits| f64::from_bits(bits).is_nan());

        let is_nan = single_bits.is_some() || double_bits.is_some();
        is_nan.then_some(Float {
            single_bits,
            double_bits,
        })
    }

    /// Returns the result of arithmetic, which is done at the wider width.
    pub(super) fn computed(double: f64) -> Float {
        // Processors differ in the NaN that they give.
        if double.is_nan() {
            return Float::NAN;
        }

        let single = double as f32;
        let fits = single.is_finite() == double.is_finite() && (single == 0.0) == (double == 0.0);
        Float {
            single_bits: fits.then(|| single.to_bits()),
            double_bits: Some(double.to_bits()),
        }
    }

    fn parse(text: &[u8]) -> Option<Float> {
        // Without a point or an exponent, it is an integer, however large.
        if !text.iter().any(|byte| b".eE".contains(byte)) {
            return None;
        }

        let text: String = text
            .iter()
            .filter(|&&byte| byte != b'_')
            .map(|&byte| char::from(byte))
            .collect();
        let single = text.parse::<f32>().ok()?;
        let double = text.parse::<f64>().ok()?;

        // A value fits unless it rounds to infinity, or to a zero that was not written.
        let mut mantissa = text.chars().take_while(|c| !matches!(c, 'e' | 'E'));
        let is_zero = !mantissa.any(|c| matches!(c, '1'..='9'));
        let fits = |rounded: f64| rounded.is_finite() && (rounded == 0.0) == is_zero;
        Some(Float {
            single_bits: fits(single.into()).then(|| single.to_bits()),
            double_bits: fits(double).then(|| double.to_bits()),
        })
    }

    /// Flips the sign bit, and so keeps the payload of a NaN.
    pub(super) fn negated(self) -> Float {
        Float {
            single_bits: self.single_bits.map(|bits| bits ^ (1 << 31)),
            double_bits: self.double_bits.map(|bits| bits ^ (1 << 63)),
        }
    }
}
