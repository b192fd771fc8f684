//! Writes help in either of the protocol's two formats for text.

use lsp_types::{MarkupContent, MarkupKind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Markup {
    PlainText,
    Markdown,
}

impl Markup {
    /// Returns the format that the protocol calls `name`.
    pub(super) fn named(name: &str) -> Option<Markup> {
        match name {
            "plaintext" => Some(Markup::PlainText),
            "markdown" => Some(Markup::Markdown),
            _ => None,
        }
    }

    /// Labels text that is written in this format.
    pub(super) fn content(self, value: String) -> MarkupContent {
        let kind = match self {
            Markup::PlainText => MarkupKind::PlainText,
            Markup::Markdown => MarkupKind::Markdown,
        };
        MarkupContent { kind, value }
    }

    /// Writes code that stands within a sentence, and has no backticks.
    pub(super) fn code(self, code: &str) -> String {
        match self {
            Markup::PlainText => code.to_owned(),
            Markup::Markdown => format!("`{code}`"),
        }
    }

    /// Writes lines of source as a paragraph of their own.
    pub(super) fn code_block(self, code: &str) -> String {
        if self == Markup::PlainText {
            return code.to_owned();
        }

        // The fence must be longer than any run of backticks in the code.
        let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        format!("{fence}bcasm\n{code}\n{fence}")
    }
}
