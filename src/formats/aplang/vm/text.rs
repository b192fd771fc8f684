//! Numbers as a program prints them.

use std::fmt::{Display, UpperExp};

use crate::formats::aplang::module::Kind;

/// The text of a number of the given kind.
pub(super) fn number(kind: Kind, bits: u64) -> String {
    if kind.is_integer() {
        return (bits as i64).to_string();
    }

    let value = kind.number_type().float(bits);
    if value.is_nan() {
        "NaN".to_owned()
    } else if value == f64::INFINITY {
        "Infinity".to_owned()
    } else if value == f64::NEG_INFINITY {
        "-Infinity".to_owned()
    } else if kind == Kind::F32 {
        finite_float(value as f32)
    } else {
        finite_float(value)
    }
}

/// Writes a float as the JVM does, with the fewest digits that read back as it at its own width.
fn finite_float(float: impl Copy + Display + UpperExp + Into<f64>) -> String {
    let value: f64 = float.into();
    let is_plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let mut text = if is_plain {
        float.to_string()
    } else {
        format!("{float:E}")
    };

    // There is always a digit after the point.
    if !text.contains('.') {
        let end_of_digits = text.find('E').unwrap_or(text.len());
        text.insert_str(end_of_digits, ".0");
    }
    text
}
