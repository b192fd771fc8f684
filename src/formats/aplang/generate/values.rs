//! Random types and literals, with edge values made likely.

use fastrand::Rng;

use crate::formats::aplang::module::Kind;
use crate::generate::Choose;
use crate::vm::NumberType;

pub(super) const NUMBERS: [Kind; 6] = [
    Kind::I8,
    Kind::I16,
    Kind::I32,
    Kind::I64,
    Kind::F32,
    Kind::F64,
];

pub(super) fn kind(rng: &mut Rng) -> Kind {
    rng.pick(&NUMBERS)
}

/// Returns a number type of `kind`, which for an integer can be signed or unsigned.
pub(super) fn number_type(rng: &mut Rng, kind: Kind) -> NumberType {
    let readings: Vec<_> = NumberType::ALL
        .into_iter()
        .filter(|&ty| Kind::of(ty) == kind)
        .collect();
    rng.pick(&readings)
}

/// Returns a literal that fits `kind`, without its type.
pub(super) fn literal(rng: &mut Rng, kind: Kind) -> String {
    let ty = kind.number_type();
    if ty.is_float() {
        let edges = [
            "0.0", "-0.0", "1.0", "inf", "-inf", "nan", "1e-45", "3.4e38", "1e7", "0.001",
        ];
        return match rng.u8(..3) {
            0 => rng.pick(&edges).to_owned(),
            _ => format!("{:?}", f64::from(rng.i16(..)) / 64.0),
        };
    }

    let (min, max) = ty.range().into_inner();
    let value = match rng.u8(..3) {
        0 => rng.pick(&[0, 1, -1, min, max, min + 1, ty.bits().into()]),
        1 => rng.i128(-20..100),
        _ => rng.i128(min..=max),
    };
    value.to_string()
}

pub(super) fn string(rng: &mut Rng) -> &'static str {
    rng.pick(&[
        r#""a""#,
        r#""two words""#,
        r#""é, ß""#,
        r#""tab\t; \"quoted\"""#,
    ])
}
