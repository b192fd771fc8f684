//! Writing text back in the encoding that it was read from.

use std::sync::Arc;

use crate::syntax::decode_source;

#[derive(Clone, Copy, Default)]
pub(super) struct Encoding {
    unit: Unit,
    big_endian: bool,
    marked: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Unit {
    #[default]
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The encoding in which `text` is `raw`.
    pub(super) fn of(raw: &[u8], text: &[u8]) -> Encoding {
        let variants = [(false, false), (false, true), (true, false), (true, true)];
        let mut all = [Unit::Utf8, Unit::Utf16, Unit::Utf32]
            .into_iter()
            .flat_map(|unit| {
                variants.map(|(big_endian, marked)| Encoding {
                    unit,
                    big_endian,
                    marked,
                })
            });
        all.find(|encoding| encoding.convert(text) == raw)
            .unwrap_or_default()
    }

    /// Adds a byte-order mark only if the new text would be misread without one.
    pub(super) fn encode(self, text: Vec<u8>) -> Vec<u8> {
        let raw = Arc::new(self.convert(&text));
        if decode_source(raw.clone()).is_ok_and(|read| *read == text) {
            return Arc::unwrap_or_clone(raw);
        }
        Encoding {
            marked: true,
            ..self
        }
        .convert(&text)
    }

    fn convert(self, text: &[u8]) -> Vec<u8> {
        let mark = if self.marked { "\u{feff}" } else { "" };
        let text = [mark.as_bytes(), text].concat();
        if self.unit == Unit::Utf8 {
            return text;
        }
        let text = String::from_utf8_lossy(&text);
        let (mut raw, width): (Vec<u8>, _) = match self.unit {
            Unit::Utf16 => (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), 2),
            _ => (
                text.chars()
                    .flat_map(|c| u32::from(c).to_le_bytes())
                    .collect(),
                4,
            ),
        };
        if self.big_endian {
            raw.chunks_mut(width).for_each(<[u8]>::reverse);
        }
        raw
    }
}
