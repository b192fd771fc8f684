//! The values on the stack and in locals.

use crate::formats::esharp::intern::TypeId;
use crate::formats::esharp::module::ConstantId;
use crate::formats::esharp::types::TypeKind;
use crate::vm::NumberType;

/// A value always carries its own type. `dyn` is only a static type, which no value has.
#[derive(Clone, Copy)]
pub(super) enum Value {
    /// A number, as the bits that [`NumberType`] computes with.
    Number(NumberType, u64),
    /// An array or an object. No instruction makes or changes one, so it is always a constant.
    Constant(ConstantId, TypeId),
}

impl Value {
    pub(super) fn ty(self) -> TypeId {
        match self {
            Value::Number(number, _) => TypeId::of(TypeKind::Number(number)),
            Value::Constant(_, ty) => ty,
        }
    }

    /// The type and the bits of a value that the verifier has shown to be a number.
    #[inline]
    pub(super) fn expect_number(self) -> (NumberType, u64) {
        match self {
            Value::Number(number, bits) => (number, bits),
            Value::Constant(..) => unreachable!("the verifier has checked that this is a number"),
        }
    }
}

/// A number as `host.print` writes it. Rust's own way with floats is the format's rule: the fewest
/// digits that read back the same, and never an exponent.
pub(super) fn number_text(number: NumberType, bits: u64) -> String {
    match number {
        NumberType::F32 => f32::from_bits(bits as u32).to_string(),
        NumberType::F64 => f64::from_bits(bits).to_string(),
        _ => number.integer(bits).to_string(),
    }
}
