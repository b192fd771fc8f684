//! Numbers that are written with no type, and how one becomes a number of a field's type.
//!
//! The assembler does that for the fields whose types its source shows, and the linker for the
//! rest. Code that cannot run is not checked for types, so both leave its numbers as they are.

use super::isa::Instruction;
use super::module::{Kind, Number};
use crate::analysis::Reachable;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;
use crate::syntax::Value;

/// The value of a number with no type.
#[derive(Clone, Copy)]
pub(super) enum Untyped {
    Integer(i128),
    /// The bits at each width. A literal is rounded to each from its text.
    Float {
        single: Option<u32>,
        double: u64,
    },
}

impl Untyped {
    /// Returns `None` for a string, and for a float that fits no type.
    #[inline]
    pub(super) fn of(value: &Value) -> Option<Self> {
        match *value {
            Value::Int(integer) => Some(Untyped::Integer(integer)),
            Value::Float(float) => Some(Untyped::Float {
                single: float.single_bits,
                double: float.double_bits?,
            }),
            Value::Str(_) => None,
        }
    }

    /// Undoes [`Untyped::by_default`]. Returns `None` for a number of any other type.
    pub(super) fn of_default(number: Number) -> Option<Self> {
        match number.kind {
            Kind::I32 => Some(Untyped::Integer((number.bits as i32).into())),
            Kind::F64 => Some(Untyped::Float {
                single: round_again(f64::from_bits(number.bits)),
                double: number.bits,
            }),
            _ => None,
        }
    }

    /// Returns it as an `i32` or an `f64`. An integer that is too large is cut.
    #[inline]
    pub(super) fn by_default(self) -> Number {
        match self {
            Untyped::Integer(value) => Number::new(Kind::I32, value as u64),
            Untyped::Float { double, .. } => Number::new(Kind::F64, double),
        }
    }

    #[inline]
    pub(super) fn is_too_large(self) -> bool {
        matches!(self, Untyped::Integer(value) if i32::try_from(value).is_err())
    }

    /// Fails if [`Untyped::by_default`] would cut it.
    pub(super) fn check_default(self, span: Span) -> Result<()> {
        match self {
            Untyped::Integer(value) if self.is_too_large() => {
                let message = format!("{value} is out of range for i32");
                Err(RawDiagnostic::new(Code::Range, message)
                    .at(span)
                    .help(format!("give it a type, as in `{value}: i64`"))
                    .fix(span.after(), ": i64"))
            }
            _ => Ok(()),
        }
    }

    /// Whether it can be a number of `kind`, its range aside.
    pub(super) fn can_be(self, kind: Kind) -> bool {
        match self {
            Untyped::Integer(_) => kind != Kind::Object,
            Untyped::Float { .. } => matches!(kind, Kind::F32 | Kind::F64),
        }
    }

    /// Returns it as a number of a `kind` that it can be, or `None` if it is out of range.
    pub(super) fn convert(self, kind: Kind) -> Option<Number> {
        let bits = match (self, kind) {
            (Untyped::Float { single, .. }, Kind::F32) => single?.into(),
            (Untyped::Float { double, .. }, _) => double,
            (Untyped::Integer(value), Kind::F32) => (value as f32).to_bits().into(),
            (Untyped::Integer(value), Kind::F64) => (value as f64).to_bits(),
            (Untyped::Integer(value), _) => {
                // Stored integers have no sign, so either reading of the bits will do.
                let width = kind.number_type().bits();
                let range = -(1 << (width - 1))..(1 << width);
                range.contains(&value).then_some(value as u64)?
            }
        };
        Some(Number::new(kind, bits))
    }
}

/// Returns the bits of the `f32` nearest to the literal that was rounded to `double`, or `None` if
/// it is out of range or only the literal's text could tell.
fn round_again(double: f64) -> Option<u32> {
    let single = double as f32;
    if !double.is_finite() {
        return Some(single.to_bits());
    }

    // A double halfway between two floats may have been rounded from either side.
    let is_halfway_to = |other: f32| f64::from(single).midpoint(other.into()) == double;
    let is_in_doubt = is_halfway_to(single.next_up()) || is_halfway_to(single.next_down());
    let is_in_range = single.is_finite() && (single != 0.0 || double == 0.0);
    (is_in_range && !is_in_doubt).then(|| single.to_bits())
}

/// Returns the positions that some path from the start of `code` leads to.
pub(super) fn find_reachable(code: &[u8]) -> Reachable<usize> {
    let mut reachable = Reachable::new();
    reachable.mark(0);
    while let Some(position) = reachable.take() {
        let Some((Instruction { action, .. }, end)) = Instruction::at(code, position) else {
            continue;
        };
        if !action.ends_flow() {
            reachable.mark(end);
        }
        if let Some(target) = action.target(end)
            && let Ok(target) = usize::try_from(target)
            && target < code.len()
        {
            reachable.mark(target);
        }
    }
    reachable
}
