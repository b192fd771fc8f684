//! A name as it stands in a line, bare or in backticks.

use std::borrow::Cow;
use std::ops::Deref;

use super::Scope;
use super::literal::{self, NameRun};
use super::token::{Flag, Kind, Token};
use crate::source::{Ident, Span};

/// A name as it stands in a line. It dereferences to its bytes, with quotes resolved.
#[derive(Clone, Debug)]
pub(crate) struct Name<'a> {
    /// The bytes are borrowed for a bare name, and owned for a quoted one.
    bytes: Cow<'a, [u8]>,
    /// The token's text, with its backticks and escapes.
    written: &'a [u8],
    pub span: Span,
    /// Where the name was written. Of a target's names, only labels heed this.
    pub scope: Scope,
    /// Whether the macro or repeat in which it is written defines it as a label.
    pub is_private_label: bool,
}

impl<'a> Name<'a> {
    /// Reads a name token.
    #[inline]
    pub(crate) fn of(token: &Token<'a>) -> Self {
        let bytes = match token.kind {
            Kind::Quoted => Cow::Owned(unquote(token.text)),
            _ => Cow::Borrowed(token.text),
        };
        Name {
            bytes,
            written: token.text,
            span: token.span,
            scope: token.scope,
            is_private_label: token.has(Flag::PrivateLabel),
        }
    }

    /// Returns a copy that can outlive the line.
    pub(crate) fn ident(&self) -> Ident {
        Ident::new(&self.bytes)
    }

    /// Whether any part is in backticks. Such a name is never a register or a keyword.
    pub(crate) fn is_quoted(&self) -> bool {
        matches!(self.bytes, Cow::Owned(_))
    }

    /// Whether it is an `r` and a number, in backticks or not.
    pub(crate) fn is_spelled_as_register(&self) -> bool {
        let [b'r' | b'R', digits @ ..] = &self.bytes[..] else {
            return false;
        };
        !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
    }

    /// Returns the parts between dots. A dot inside backticks does not split, so `` a.`b.c` `` has
    /// two parts.
    pub(crate) fn segments(&self) -> Vec<Ident> {
        let mut segments = Vec::new();
        let mut current = Vec::new();
        for run in literal::name_runs(self.written) {
            for &byte in unescape(&run).iter() {
                if byte == b'.' && !run.is_quoted {
                    segments.push(Ident::new(&current));
                    current.clear();
                } else {
                    current.push(byte);
                }
            }
        }
        segments.push(Ident::new(current));
        segments
    }

    /// Returns the name in backticks, for a message.
    pub(crate) fn ticked(&self) -> String {
        Ident::ticked(self)
    }
}

impl Deref for Name<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

#[cold]
fn unquote(text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for run in literal::name_runs(text) {
        bytes.extend_from_slice(&unescape(&run));
    }
    bytes
}

/// Resolves the escapes of a run. A run with a wrong one stays as written: parsing its line reports
/// that.
fn unescape<'a>(run: &NameRun<'a>) -> Cow<'a, [u8]> {
    literal::unescape(run.text).unwrap_or(Cow::Borrowed(run.text))
}
