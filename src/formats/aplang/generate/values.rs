//! Random types and literals, with edge values made likely.

use fastrand::Rng;

use crate::formats::aplang::module::Kind;
use crate::vm::NumberType;

pub(super) const NUMBERS: [Kind; 6] = [
    Kind::I8,
    Kind::I16,
    Kind::I32,
    Kind::I64,
    Kind::F32,
    Kind::F64,
];

pub(super) fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

pub(super) fn kind(rng: &mut Rng) -> Kind {
    pick(rng, &NUMBERS)
}

/// Either reading of a kind.
pub(super) fn number_type(rng: &mut Rng, kind: Kind) -> NumberType {
    let readings: Vec<_> = NumberType::ALL
        .into_iter()
        .filter(|&ty| Kind::of(ty) == kind)
        .collect();
    pick(rng, &readings)
}

/// Without its type.
pub(super) fn literal(rng: &mut Rng, kind: Kind) -> String {
    let ty = kind.number_type();
    if ty.is_float() {
        let edges = [
            "0.0", "-0.0", "1.0", "inf", "-inf", "nan", "1e-45", "3.4e38", "1e7", "0.001",
        ];
        return match rng.u8(..3) {
            0 => pick(rng, &edges).to_owned(),
            _ => format!("{:?}", f64::from(rng.i16(..)) / 64.0),
        };
    }
    let (min, max) = ty.range().into_inner();
    match rng.u8(..3) {
        0 => pick(rng, &[0, 1, -1, min, max, min + 1, ty.bits().into()]),
        1 => rng.i128(-20..100),
        _ => rng.i128(min..=max),
    }
    .to_string()
}

pub(super) fn string(rng: &mut Rng) -> &'static str {
    pick(
        rng,
        &[
            r#""a""#,
            r#""two words""#,
            r#""é, ß""#,
            r#""tab\t; \"quoted\"""#,
        ],
    )
}
