//! Numbers as a program prints them.

use crate::formats::aplang::module::Kind;

pub(super) fn number(kind: Kind, bits: u64) -> String {
    let value = kind.number_type().float(bits);
    match kind {
        _ if kind.is_integer() => (bits as i64).to_string(),
        _ if value.is_nan() => "NaN".to_owned(),
        _ if value.is_infinite() => if value < 0.0 { "-Infinity" } else { "Infinity" }.to_owned(),
        Kind::F32 => float(value as f32, value),
        _ => float(value, value),
    }
}

/// As the JVM does, with the fewest digits that read back as `own` at its width.
fn float(own: impl std::fmt::Display + std::fmt::UpperExp, value: f64) -> String {
    let is_plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let mut text = if is_plain {
        own.to_string()
    } else {
        format!("{own:E}")
    };
    if !text.contains('.') {
        text.insert_str(text.find('E').unwrap_or(text.len()), ".0");
    }
    text
}
