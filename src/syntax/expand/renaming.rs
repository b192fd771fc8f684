//! Deciding which tokens mean a private name, and giving them its suffix.
//!
//! A property, or a member after a dot, is named by its spelling alone. Whether it means a private
//! name therefore depends on what that name is declared as.

use super::budget::COST_OF_TOKEN;
use super::meaning::Meaning;
use super::{Expander, Keyword};
use crate::diagnostic::Result;
use crate::syntax::private_names::Declaration;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{FrontEnd, Line, Name};

/// What a name does in its place on a line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    Declares(Declaration),
    /// It names a property of whatever object the code works on.
    Property,
    Other,
}

/// One of the names between the dots of a path.
pub(super) struct PathPart<'a> {
    /// Its text in the token, with any backticks.
    written: &'a [u8],
    pub name: &'a [u8],
}

/// Splits a name at its dots. Those in backticks count too, since a built path is all in backticks.
pub(super) fn path_parts<'a>(token: &Token<'a>) -> impl Iterator<Item = PathPart<'a>> + use<'a> {
    token.text.split(|&byte| byte == b'.').map(|written| {
        let name = written.strip_prefix(b"`").unwrap_or(written);
        let name = name.strip_suffix(b"`").unwrap_or(name);
        PathPart { written, name }
    })
}

impl<'a> Expander<'a> {
    /// Returns the usage of the name that is token number `index` of `line`. `bracket` is the
    /// innermost one that is open there.
    pub(super) fn usage(
        &self,
        line: &Line,
        index: usize,
        bracket: Option<Kind>,
        front: &FrontEnd,
    ) -> Usage {
        let head_index = line.tokens.len() - line.statement().len();
        let Some(head) = line.head().filter(|_| index > head_index) else {
            // Only a label stands before the statement.
            return Usage::Declares(Declaration::Local);
        };
        let is_first = index == head_index + 1;
        if is_first && self.keyword(line) == Some(Keyword::Equ) {
            return Usage::Declares(Declaration::Local);
        }
        let Some(target) = self.target else {
            return Usage::Other;
        };

        // After an operator, the name would be a constant in an expression.
        let next = line.tokens.get(index + 1).map(|next| next.kind);
        let is_alone = matches!(
            next,
            None | Some(Kind::Word | Kind::Comma | Kind::OpenParen)
        );
        let is_key = bracket == Some(Kind::OpenBrace) && next == Some(Kind::Colon);
        if is_key || (is_first && is_alone && target.takes_property(head.text)) {
            return Usage::Property;
        }

        if !target.declares_names(head.text) {
            Usage::Other
        } else if !is_first || front.blocks.is_code {
            // This takes in the types of a signature, whose own declarations outrank it.
            Usage::Declares(Declaration::Local)
        } else if front.blocks.depth == 0 {
            Usage::Declares(Declaration::TopLevel)
        } else {
            Usage::Declares(Declaration::Member)
        }
    }

    /// Gives its suffix to the name of a private macro that `line` defines or calls. `head` is the
    /// place of the statement's first token.
    pub(super) fn rename_macro(
        &mut self,
        line: &mut Line<'a>,
        head: usize,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let is_definition = self.keyword(line) == Some(Keyword::Macro);
        let at = if is_definition { head + 1 } else { head };
        let Some(name) = line.tokens.get(at).filter(|token| token.kind.is_name()) else {
            return Ok(());
        };
        let usage = if is_definition {
            Usage::Declares(Declaration::Local)
        } else {
            Usage::Other
        };

        // A private variable may be spelled as a mnemonic is.
        if let Some(renamed) = self.private_form(name, usage, front)?
            && (is_definition || self.macros.contains_key(renamed.text))
        {
            line.tokens[at] = renamed;
        }
        Ok(())
    }

    /// Returns the name with its suffix if it is private, or the path with the suffixes of its
    /// private parts if it has any.
    pub(super) fn private_form(
        &mut self,
        token: &Token<'a>,
        usage: Usage,
        front: &mut FrontEnd,
    ) -> Result<Option<Token<'a>>> {
        if !self.has_private_names() {
            return Ok(None);
        }
        let text = match self.private_suffix(&Name::of(token), token, front) {
            Some(suffix) => private_name(token, suffix, usage, front),
            None => self.private_path(token, front),
        };
        let Some(text) = text else {
            return Ok(None);
        };

        self.spend(COST_OF_TOKEN + text.len(), token.span)?;
        Ok(Some(Token {
            text: self.store.keep(&text),
            ..*token
        }))
    }

    fn private_suffix(&self, name: &[u8], token: &Token, front: &FrontEnd) -> Option<&'a [u8]> {
        match self.meaning(name, token, front)? {
            Meaning::Private(suffix) => Some(suffix),
            Meaning::Alias(_) => None,
        }
    }

    /// Returns the text of a dotted path with its suffixes, unless no part of it is private.
    fn private_path(&self, token: &Token, front: &mut FrontEnd) -> Option<Vec<u8>> {
        // A directive starts with a dot, and is no path.
        if memchr::memchr(b'.', token.text)? == 0 {
            return None;
        }

        let mut text = Vec::new();
        for (index, part) in path_parts(token).enumerate() {
            if index > 0 {
                text.push(b'.');
            }
            text.extend_from_slice(part.written);

            // Only what is declared inside a class or a namespace can follow a dot.
            if let Some(suffix) = self.private_suffix(part.name, token, front)
                && (index == 0 || front.private_names.is_member(suffix))
            {
                text.extend_from_slice(suffix);
            }
        }
        (text.len() > token.text.len()).then_some(text)
    }
}

/// Returns the text of a private name with its `suffix`, unless that name cannot be meant here.
fn private_name(
    token: &Token,
    suffix: &[u8],
    usage: Usage,
    front: &mut FrontEnd,
) -> Option<Vec<u8>> {
    match usage {
        Usage::Declares(declaration) => front.private_names.declare(suffix, declaration),
        Usage::Property if front.private_names.is_local(suffix) => return None,
        Usage::Property | Usage::Other => {}
    }
    Some([token.text, suffix].concat())
}
