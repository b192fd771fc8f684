//! The last changes to a line before it is carried out: filling in constants, and replacing aliases
//! and private names.
//!
//! Names in the arguments of a macro are left as they are. They keep their scopes, so they are
//! resolved, to the same effect, in the lines that they end up in. `meaning` sees to that.

use std::ops::Range;

use super::binding::is_attribute_key;
use super::meaning::Meaning;
use super::renaming::Usage;
use super::round::substitute;
use super::{Expander, Keyword, function_types, header};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Ident, Substitute};
use crate::syntax::placeholder::Placeholder;
use crate::syntax::token::{Flag, Kind, Token};
use crate::syntax::{FrontEnd, Line, Name};

impl<'a> Expander<'a> {
    /// Brings `line` into the form in which it is carried out. Errors go to the sink.
    #[inline(never)]
    pub(super) fn resolve_line(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) {
        self.end_aliases(front);
        ungroup_statement(line);
        self.restore_head(line, front);

        // A condition that cannot matter raises no errors.
        let keyword = self.keyword(line);
        if keyword == Some(Keyword::Elif) && !self.conditions.is_seeking() {
            return;
        }

        function_types::warn_of_split_arguments(line, front);
        let may_change = |token: &Token| token.has(Flag::Built) || token.has_placeholder();
        if line.tokens.iter().any(may_change) {
            self.finish_built_text(line, keyword, front);
        }
        if self.has_names() {
            let replaced = self.replace_names(line, front);
            front.sink.check(replaced);
        }
        self.restore_length(line, front);
    }

    /// Takes back the argument that replaced the first word of a statement, if only the parameter's
    /// own name makes sense there. A parameter can then be spelled as a mnemonic is.
    fn restore_head(&self, line: &mut Line<'a>, front: &FrontEnd) {
        let Some(&first) = line.statement().first() else {
            return;
        };
        if !first.has(Flag::Substituted) || self.starts_statement(first.text) {
            return;
        }

        // A name that the macro has no other use for was meant as a mnemonic, and is misspelled.
        if first.has(Flag::OnlyHead) && first.kind.is_name() {
            return;
        }

        let Some(replaced) = front.sources.substitution_in(first.span) else {
            return;
        };
        if !self.starts_statement(&replaced.name) {
            return;
        }

        let start = line.tokens.len() - line.statement().len();
        let is_of_argument = |token: &&Token| token.span == first.span;
        let length = line.statement().iter().take_while(is_of_argument).count();
        let head = Token {
            span: first.span,
            scope: first.scope,
            ..Token::added(Kind::Word, self.store.keep(&replaced.name))
        };
        line.tokens.splice(start..start + length, [head]);
    }

    /// Takes back each value that replaced the `len` of `len(…)`, since a value cannot be called.
    /// A parameter, a counter or an alias can then have the name of that function.
    fn restore_length(&self, line: &mut Line<'a>, front: &FrontEnd) {
        let is_called = |pair: &[Token]| {
            pair[1].kind == Kind::OpenParen
                && pair[0].has(Flag::Substituted)
                && pair[0].span != pair[1].span
        };
        if !line.tokens.windows(2).any(is_called) {
            return;
        }

        // A function may be spelled as a constant is, and the arguments of a macro may be either.
        let head = line.head().map_or(&[][..], |head| head.text);
        let may_name_function =
            self.macros.contains_key(head) || self.target.is_some_and(|t| t.takes_signature(head));
        let is_value = |replacement: &[Token]| match replacement {
            [only] if only.kind.is_name() => {
                let name = Name::of(only);
                let is_constant = !may_name_function && front.constants.is_defined(&name);
                is_constant || (only.kind == Kind::Word && name.is_spelled_as_register())
            }
            [.., last] if last.kind == Kind::CloseParen => last.has(Flag::Added),
            [.., last] => matches!(last.kind, Kind::Literal | Kind::Text),
            [] => false,
        };

        let first_operand = line.tokens.len() - line.statement().len() + 1;
        let mut restored = Vec::new();
        let mut end = 0;
        for replacement in line.tokens.chunk_by(|left, right| left.span == right.span) {
            let is_operand = end >= first_operand;
            end += replacement.len();

            let first = replacement[0];
            if is_operand
                && line.tokens.get(end - 1..=end).is_some_and(is_called)
                && is_value(replacement)
                && let Some(replaced) = front.sources.substitution_in(first.span)
                && replaced.name.eq_ignore_ascii_case(b"len")
            {
                restored.push(Token {
                    span: first.span,
                    ..Token::added(Kind::Word, b"len")
                });
            } else {
                restored.extend_from_slice(replacement);
            }
        }
        line.tokens = restored;
    }

    fn starts_statement(&self, word: &[u8]) -> bool {
        let is_of_target = self.target.is_some_and(|target| target.has_word(word));
        is_of_target || Keyword::named(word).is_some() || self.macros.contains_key(word)
    }

    /// Fills the placeholders that name no parameter, and takes the backticks off a built name that
    /// is of no use with them.
    fn finish_built_text(
        &mut self,
        line: &mut Line<'a>,
        keyword: Option<Keyword>,
        front: &mut FrontEnd,
    ) {
        let head = line.tokens.len() - line.statement().len();
        let macro_name = match keyword {
            Some(Keyword::Macro) => header::macro_name(line.statement()).map(|at| head + at),
            _ => None,
        };

        // The placeholders in a default may name parameters, so they wait for a call.
        let end = macro_name.map_or(line.tokens.len(), |name| name + 1);
        self.fill_placeholders(&mut line.tokens[..end], front);

        for (index, token) in line.tokens[..end].iter_mut().enumerate() {
            if token.kind != Kind::Quoted || !token.has(Flag::Built) {
                continue;
            }
            let name = Name::of(token);
            let must_be_word = index == head || Some(index) == macro_name;
            if name.is_spelled_as_register() || (must_be_word && Ident::is_plain(&name)) {
                token.kind = Kind::Word;
                token.text = self.store.keep(&name);
            }
        }
    }

    /// Fills every placeholder among `tokens` with the value of a constant or the text of an alias.
    fn fill_placeholders(&mut self, tokens: &mut [Token<'a>], front: &mut FrontEnd) {
        for token in tokens.iter_mut().filter(|token| token.has_placeholder()) {
            let filled = self.filled_text(token, front);
            match front.sink.check(filled) {
                Some(text) => {
                    *token = token.with(Flag::Built);
                    token.text = text;
                }
                // The line goes on, since it may open a block or define a constant.
                None => token.kind = Kind::Unfilled,
            }
        }
    }

    fn filled_text(&mut self, token: &Token<'a>, front: &mut FrontEnd) -> Result<&'a [u8]> {
        let mut values = Vec::new();
        let mut paid = 0;
        for placeholder in token.placeholders() {
            let value = self.placeholder_value(&placeholder, token, front)?;
            paid += value.len();
            values.push(Some(token.escaped(&value)));
        }

        // Escapes can make the text longer than its values.
        let text = token.filled(&values);
        self.spend(text.len().saturating_sub(paid), token.span)?;
        Ok(self.store.keep(&text))
    }

    /// Returns the text for one placeholder of `token`, and pays for it.
    fn placeholder_value(
        &mut self,
        placeholder: &Placeholder,
        token: &Token,
        front: &mut FrontEnd,
    ) -> Result<Vec<u8>> {
        // Only a token that is as it was written has its bytes where its span says.
        let span = if token.is_computed() {
            token.span
        } else {
            token.span.part(placeholder.bytes.clone())
        };

        let constant = match self.meaning(placeholder.name, token, front) {
            Some(Meaning::Alias(operand)) => {
                self.spend(operand.cost, span)?;
                return Ok(operand.text());
            }
            Some(Meaning::Private(suffix)) => Ident::new([placeholder.name, suffix].concat()),
            None => Ident::new(placeholder.name),
        };
        let value = front.constant(&constant, span).map_err(|error| {
            if error.code() != Code::Undefined {
                return error;
            }
            error.label("no parameter, counter or constant has this name")
        })?;

        let text = value.text(span)?;
        self.spend(text.len(), span)?;
        Ok(text.into_owned())
    }

    /// Replaces the aliases and private names on `line`.
    fn replace_names(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> Result<()> {
        let head = line.tokens.len() - line.statement().len();
        self.rename_macro(line, head, front)?;
        let operands = self.resolved_operands(line);

        // The new tokens are gathered only from the first change on, since most lines have none.
        let mut changed = Vec::new();
        let mut copied = 0;
        let mut brackets = Vec::new();
        for (index, token) in line.tokens.iter().enumerate() {
            if token.kind.opens() {
                brackets.push(token.kind);
            } else if token.kind.closes() {
                brackets.pop();
            }

            let is_label = index == 0 && head > 0;
            let is_operand = operands.contains(&index) && !is_attribute_key(&line.tokens, index);
            if !token.kind.is_name() || !(is_label || is_operand) {
                continue;
            }

            let name = Name::of(token);
            match self.meaning(&name, token, front) {
                Some(Meaning::Alias(operand)) if is_operand => {
                    self.spend(operand.cost, token.span)?;
                    front
                        .sources
                        .add_substitution(token.span, &name, Substitute::Operand);
                    changed.extend_from_slice(&line.tokens[copied..index]);

                    let next = line.tokens.get(index + 1);
                    let grouped = function_types::grouped(&operand.tokens, next);
                    let replacement = grouped.as_ref().unwrap_or(&operand.tokens);
                    substitute(token, replacement, &mut changed);
                }
                Some(Meaning::Alias(_)) => {
                    front.sink.push(hidden_label(&name));
                    continue;
                }
                meaning => {
                    // Most names are not private, and for a path the usage does not matter.
                    let usage = match meaning {
                        Some(_) => self.usage(line, index, brackets.last().copied(), front),
                        None => Usage::Other,
                    };
                    let Some(renamed) = self.private_form(token, usage, front)? else {
                        continue;
                    };
                    changed.extend_from_slice(&line.tokens[copied..index]);
                    changed.push(renamed);
                }
            }
            copied = index + 1;
        }

        if copied > 0 {
            line.tokens.splice(..copied, changed);
            line.is_parsed = false;
        }
        Ok(())
    }

    /// Returns the places of the tokens that are used by this line itself. The others are declared
    /// by it, or handed to a body.
    fn resolved_operands(&self, line: &Line) -> Range<usize> {
        let end = line.tokens.len();
        let first = end - line.statement().len() + 1;
        let is_call = |head: &Token| self.macros.contains_key(head.text);

        match self.keyword(line) {
            Some(Keyword::Macro | Keyword::For | Keyword::Private | Keyword::Target) => 0..0,
            Some(Keyword::Alias) => first + 1..end,
            Some(Keyword::Rept) => first..end - Keyword::Rept.declared(line.statement()).len(),
            None if line.head().is_some_and(is_call) => 0..0,
            _ => first..end,
        }
    }
}

/// Makes the error for a label that has the name of an alias.
fn hidden_label(name: &Name) -> RawDiagnostic {
    let message = format!("label {} has the name of an alias", name.ticked());
    RawDiagnostic::new(Code::Duplicate, message)
        .at(name.span)
        .note("a jump to it would use the alias's operand")
}

/// Drops the parentheses that an argument such as `ld -1` was given for its operator, if it has
/// come to start a statement.
fn ungroup_statement(line: &mut Line) {
    let statement = line.statement();
    let is_added = |token: &Token, kind| token.kind == kind && token.has(Flag::Added);
    let first = statement.first();
    if !first.is_some_and(|first| is_added(first, Kind::OpenParen)) {
        return;
    }

    let start = line.tokens.len() - statement.len();
    let mut open = 0usize;
    for (offset, token) in statement.iter().enumerate() {
        if is_added(token, Kind::OpenParen) {
            open += 1;
        } else if is_added(token, Kind::CloseParen) {
            open -= 1;
        }

        if open == 0 {
            line.tokens.remove(start + offset);
            line.tokens.remove(start);
            return;
        }
    }
}
