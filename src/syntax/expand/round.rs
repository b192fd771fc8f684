//! Making the lines of one macro call, or of one round of a repeat, from a template.

use super::TextStore;
use super::arguments::Argument;
use super::template::{Role, Template};
use crate::source::Span;
use crate::syntax::Scopes;
use crate::syntax::scopes::RoundScopes;
use crate::syntax::token::{Flag, Kind, Token};

/// One expansion of a template.
pub(super) struct Round<'a> {
    /// How far the copy's positions are from the template's.
    pub shift: u32,
    pub arguments: Vec<Argument<'a>>,
    pub scopes: RoundScopes,
    store: &'a TextStore,
}

impl<'a> Round<'a> {
    /// Starts a round with no arguments yet.
    pub(super) fn new(store: &'a TextStore) -> Self {
        Round {
            shift: 0,
            arguments: Vec::new(),
            scopes: RoundScopes::default(),
            store,
        }
    }

    /// Gives the copy of `template` the positions from `start`.
    pub(super) fn place(&mut self, template: &Template, start: u32) {
        self.shift = start - template.span.start;
    }

    /// Returns a token for `number`.
    pub(super) fn number(&self, number: usize) -> Token<'a> {
        let mut buffer = itoa::Buffer::new();
        let digits = self.store.keep(buffer.format(number).as_bytes());
        Token::added(Kind::Literal, digits)
    }

    /// Fills the empty `line` from the template's line that starts at token number `start`. Returns
    /// the start of the next.
    pub(super) fn expand_line(
        &mut self,
        template: &Template<'a>,
        start: usize,
        scopes: &mut Scopes,
        line: &mut Vec<Token<'a>>,
    ) -> usize {
        let mut owes_comma = false;
        for at in start..template.tokens.len() {
            let mut token = template.tokens[at];
            if token.kind == Kind::Newline {
                return at + 1;
            }
            let is_dropped = owes_comma && token.kind == Kind::Comma;
            owes_comma = false;
            if is_dropped {
                continue;
            }

            token.span = Span {
                start: token.span.start + self.shift,
                end: token.span.end + self.shift,
            };

            match template.roles[at] {
                Role::Plain => line.push(self.copy(token, scopes)),
                Role::PrivateLabel => line.push(self.copy(token, scopes).with(Flag::PrivateLabel)),
                // An empty list takes the comma before it, or else the one after it.
                Role::Parameter(index) if self.argument(index).count == 0 => {
                    owes_comma = line.pop_if(|last| last.kind == Kind::Comma).is_none();
                }
                Role::Redeclared(index) if !self.can_rename(index) => {
                    line.push(self.copy(token, scopes));
                }
                Role::Parameter(index) | Role::Redeclared(index) => {
                    substitute(&token, &self.argument(index).tokens, line);
                }
                Role::Count(index) => {
                    substitute(&token, &[self.number(self.argument(index).count)], line);
                }
                Role::Dropped => {}
                Role::Filled(entry) => line.push(self.fill(token, template, entry, scopes)),
            }
        }
        template.tokens.len()
    }

    fn argument(&self, index: u32) -> &Argument<'a> {
        &self.arguments[index as usize]
    }

    /// Whether an argument could be declared as a parameter.
    fn can_rename(&self, index: u32) -> bool {
        let name = self.argument(index).name();
        name.is_some_and(|name| name.kind != Kind::Quoted)
    }

    /// Returns the round's own copy of a token. A string needs a scope for its placeholders.
    #[inline]
    fn copy(&mut self, mut token: Token<'a>, scopes: &mut Scopes) -> Token<'a> {
        if token.kind.is_name() || token.kind == Kind::Text {
            token.scope = self.scopes.child_of(token.scope, scopes);
            token = token.with_if(Flag::BuiltFromName, false);
        }
        token
    }

    /// Returns a copy of `token` with the text of the arguments that its placeholders name.
    fn fill(
        &mut self,
        mut token: Token<'a>,
        template: &Template,
        entry: u32,
        scopes: &mut Scopes,
    ) -> Token<'a> {
        let parameters = &template.placeholders[entry as usize];
        let values: Vec<_> = parameters
            .iter()
            .map(|parameter| parameter.map(|index| self.argument(index).text_within(&token)))
            .collect();
        token.text = self.store.keep(&token.filled(&values));
        token = token.with(Flag::Built);

        // Placeholders that are left must keep the scope in which they were written.
        if token.kind != Kind::Quoted || token.has_placeholder() {
            return self.copy(token, scopes);
        }
        if template.defines_label(&token) {
            return self.copy(token, scopes).with(Flag::PrivateLabel);
        }

        // A name that is built from another belongs near that one. Two macros that are given the
        // same name can then share a label, as the two ends of a loop must.
        let mut used = parameters.iter().flatten();
        let Some(source) = used.find_map(|&index| self.argument(index).name()) else {
            return self.copy(token, scopes);
        };
        token.scope = source.scope;
        self.copy(token, scopes).with(Flag::BuiltFromName)
    }
}

/// Appends the `replacement` of the token `replaced` to `line`.
pub(super) fn substitute<'a>(
    replaced: &Token,
    replacement: &[Token<'a>],
    line: &mut Vec<Token<'a>>,
) {
    for (index, token) in replacement.iter().enumerate() {
        let mut token = token.with(Flag::Substituted);
        if index == 0 {
            token = token.with_if(Flag::Joined, replaced.has(Flag::Joined));
            token = token.with_if(Flag::OnlyHead, replaced.has(Flag::OnlyHead));
        }

        // It stands where the replaced token does, so that a span never straddles two lines.
        token.span = replaced.span;
        line.push(token);
    }
}
