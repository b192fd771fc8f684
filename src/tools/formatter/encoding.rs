//! Writing text back in the encoding that it was read from.

use std::sync::Arc;

use crate::syntax::decode_source;

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Encoding {
    scheme: Scheme,
    has_byte_order_mark: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Scheme {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

impl Scheme {
    const ALL: [Scheme; 5] = [
        Scheme::Utf8,
        Scheme::Utf16Le,
        Scheme::Utf16Be,
        Scheme::Utf32Le,
        Scheme::Utf32Be,
    ];
}

impl Encoding {
    /// Finds the encoding in which `text` has the bytes `raw`, by trying each.
    pub(super) fn of(raw: &[u8], text: &[u8]) -> Encoding {
        if raw == text {
            return Encoding::default();
        }

        for scheme in Scheme::ALL {
            for has_byte_order_mark in [false, true] {
                let encoding = Encoding {
                    scheme,
                    has_byte_order_mark,
                };
                if encoding.convert(text) == raw {
                    return encoding;
                }
            }
        }
        Encoding::default()
    }

    /// Encodes `text`. It adds a byte-order mark only if the text would be misread without one.
    pub(super) fn encode(mut self, text: Vec<u8>) -> Vec<u8> {
        let text = Arc::new(text);
        let raw = if self == Encoding::default() {
            text.clone()
        } else {
            Arc::new(self.convert(&text))
        };
        if decode_source(raw.clone()).is_ok_and(|read| read == text) {
            // Without a second owner, the bytes need no copy.
            drop(text);
            return Arc::unwrap_or_clone(raw);
        }

        self.has_byte_order_mark = true;
        self.convert(&text)
    }

    fn convert(self, text: &[u8]) -> Vec<u8> {
        let mut utf8 = Vec::new();
        if self.has_byte_order_mark {
            utf8.extend_from_slice(BYTE_ORDER_MARK.as_bytes());
        }
        utf8.extend_from_slice(text);

        match self.scheme {
            // Bytes that are not UTF-8 pass through unchanged.
            Scheme::Utf8 => utf8,
            Scheme::Utf16Le => to_utf16(&utf8, u16::to_le_bytes),
            Scheme::Utf16Be => to_utf16(&utf8, u16::to_be_bytes),
            Scheme::Utf32Le => to_utf32(&utf8, u32::to_le_bytes),
            Scheme::Utf32Be => to_utf32(&utf8, u32::to_be_bytes),
        }
    }
}

fn to_utf16(utf8: &[u8], unit_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    let text = String::from_utf8_lossy(utf8);
    text.encode_utf16().flat_map(unit_bytes).collect()
}

fn to_utf32(utf8: &[u8], unit_bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let text = String::from_utf8_lossy(utf8);
    text.chars().map(u32::from).flat_map(unit_bytes).collect()
}
