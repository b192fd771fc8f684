//! The text form of values.

use std::ops::Deref;

use smallvec::{SmallVec, smallvec};

use super::machine::Machine;
use super::numbers::Number;
use super::value::{Tag, Value};

/// The text of any integer fits this many units, and so needs no allocation.
const INLINE_UNITS: usize = 20;

/// The UTF-16 units of a value's text form.
pub(super) enum Text<'a> {
    OnHeap(&'a [u16]),
    Made(SmallVec<[u16; INLINE_UNITS]>),
}

impl Text<'static> {
    /// The text form of a value that is no string, and has no `toString` of its own.
    pub(super) fn of_non_string(value: Value) -> Self {
        if value.tag.fits_long() {
            return Text::from_ascii(itoa::Buffer::new().format(value.bits as i64));
        }
        if let Some(number) = Number::of(value) {
            return Text::from_ascii(&number.text());
        }

        Text::from_ascii(match value.tag {
            Tag::Char => return Text::Made(smallvec![value.bits as u16]),
            Tag::Bool if value.bits == 0 => "false",
            Tag::Bool => "true",
            Tag::Null => "null",
            Tag::Function | Tag::Bound => "<function>",
            Tag::Scope => "<scope>",
            _ => "<object>",
        })
    }

    #[inline]
    fn from_ascii(text: &str) -> Self {
        Text::Made(text.bytes().map(u16::from).collect())
    }
}

impl Deref for Text<'_> {
    type Target = [u16];

    #[inline]
    fn deref(&self) -> &[u16] {
        match self {
            Text::OnHeap(units) => units,
            Text::Made(units) => units,
        }
    }
}

impl Machine<'_, '_> {
    /// The text form of a value that has no `toString` of its own.
    #[inline]
    pub(super) fn text(&self, value: Value) -> Text<'_> {
        match self.string(value) {
            Some(units) => Text::OnHeap(units),
            None => Text::of_non_string(value),
        }
    }
}
