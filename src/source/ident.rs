//! Owned names, and how a name is written.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Excerpt, write_quoted};

/// A name: any bytes. Short ones need no allocation. `Display` writes it as source text.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Ident(SmallVec<[u8; 16]>);

impl Ident {
    #[inline]
    pub(crate) fn new(name: impl AsRef<[u8]>) -> Self {
        Ident(SmallVec::from_slice(name.as_ref()))
    }

    /// Whether `name` can be written without quotes. `inf` and `nan` cannot: they are floats.
    pub(crate) fn is_plain(name: &[u8]) -> bool {
        let starts = |byte: &u8| byte.is_ascii_alphabetic() || b"_$.".contains(byte);
        let continues = |byte: &u8| starts(byte) || byte.is_ascii_digit() || *byte == b'#';
        let is_word = name.first().is_some_and(starts) && name.iter().all(continues);
        let is_float = name.eq_ignore_ascii_case(b"inf") || name.eq_ignore_ascii_case(b"nan");
        is_word && !is_float
    }

    /// Writes `name` so that it reads back the same, in backticks if need be.
    pub(crate) fn write(name: &[u8], out: &mut Vec<u8>) {
        if Ident::is_plain(name) {
            out.extend_from_slice(name)
        } else {
            write_quoted(name, b'`', out)
        }
    }

    /// Returns `name` in backticks for a message: escaped, and cut short if it is very long.
    pub(crate) fn ticked(name: &[u8]) -> String {
        format!("`{}`", Excerpt(name))
    }
}

impl Deref for Ident {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for Ident {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Borrow<[u8]> for Ident {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self
    }
}

/// A name hashes as its bytes do, so that a table of names can be searched with a slice.
impl Hash for Ident {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_slice().hash(state);
    }
}

impl fmt::Display for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        Ident::write(self, &mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
