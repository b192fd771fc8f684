//! Random types, and random literals of them.

use std::fmt;

use super::Generator;
use crate::generate::Choose;
use crate::print::Listing;
use crate::vm::NumberType;

const STRINGS: [&str; 6] = [
    r#""""#,
    r#""main""#,
    r#""a; b""#,
    r#""größe""#,
    r#""tab\there""#,
    r#""\"quoted\" \\""#,
];

/// Arrays that are no strings, each with a literal.
const ARRAYS: [(&str, &str); 3] = [
    ("[i16]", "[1, -2]"),
    ("[f32]", "[0.5, -0.0]"),
    ("[[u32]]", "bytes()"),
];

/// These bytes are also the words that continue and end a table, which must not mislead a decoder.
const OBJECT_LITERAL: &str = "bytes(0xff, 0xff, 0xf0, 0x0f)";

const EDGE_FLOATS: [f64; 9] = [
    0.0,
    -0.0,
    1.0,
    0.1,
    -2.5,
    1e-40,
    3e38,
    f64::INFINITY,
    f64::NAN,
];

/// The type of a generated value. It is displayed as source has it.
#[derive(Clone, PartialEq)]
pub(super) enum ValueType {
    Number(NumberType),
    /// `[i8]` or `[u8]`.
    String(&'static str),
    /// A type that a program cannot print, with the one literal that is used for it.
    Opaque {
        text: String,
        literal: &'static str,
    },
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            ValueType::Number(number) => number.name(),
            ValueType::String(text) => text,
            ValueType::Opaque { text, .. } => text,
        })
    }
}

impl Generator<'_> {
    pub(super) fn number_type(&mut self) -> ValueType {
        ValueType::Number(self.rng.pick(&NumberType::ALL))
    }

    pub(super) fn any_type(&mut self) -> ValueType {
        match self.rng.u8(..12) {
            0 => ValueType::String(self.rng.pick(&["[i8]", "[u8]"])),
            1 => {
                let (text, literal) = self.rng.pick(&ARRAYS);
                let text = text.to_owned();
                ValueType::Opaque { text, literal }
            }
            2 if !self.classes.is_empty() => {
                let class = self.rng.pick(&self.classes);
                let array = format!("[{class}]");
                let data = format!("data({class})");
                ValueType::Opaque {
                    text: self.rng.pick(&[class, array, data]),
                    literal: OBJECT_LITERAL,
                }
            }
            _ => self.number_type(),
        }
    }

    /// Returns a literal without its type. A number is an edge value as often as not.
    pub(super) fn literal(&mut self, ty: &ValueType) -> String {
        match *ty {
            ValueType::Number(number) if number.is_float() => self.float(number),
            ValueType::Number(number) => self.integer(number).to_string(),
            ValueType::String(_) => self.rng.pick(&STRINGS).to_owned(),
            ValueType::Opaque { literal, .. } => literal.to_owned(),
        }
    }

    fn float(&mut self, number: NumberType) -> String {
        let value = if self.rng.bool() {
            self.rng.pick(&EDGE_FLOATS)
        } else {
            self.rng.f64() * 2000.0 - 1000.0
        };
        if value.is_nan() {
            return "nan".to_owned();
        }

        let bits = number.round(value);
        Listing::fragment(|out| {
            match number {
                NumberType::F32 => out.f32(bits as u32),
                _ => out.f64(bits),
            };
        })
    }

    fn integer(&mut self, number: NumberType) -> i128 {
        // The shift makes small numbers as likely as large ones.
        let bits = self.rng.u64(..);
        let shift = self.rng.u8(..64);
        if !self.rng.bool() {
            return number.integer(bits >> shift);
        }

        let (min, max) = number.range().into_inner();
        let all_bits_set = number.integer(u64::MAX);
        self.rng.pick(&[min, max, 0, 1, all_bits_set, max / 2 + 1])
    }
}
