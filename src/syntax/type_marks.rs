//! Telling the `<`, `>` and `?` of a type from the operators with the same text.
//!
//! Spacing decides: `List<T?>` is a type, and `a < b ? c : d` is arithmetic.

use super::Line;
use super::token::{Flag, Kind, Token};

impl Line<'_> {
    /// Turns `<`, `>` and `?` into their type forms where they touch a type.
    pub(crate) fn mark_types(&mut self) {
        let may_have_marks = self
            .tokens
            .iter()
            .any(|token| matches!(token.text, b"<" | b"?"));
        if !may_have_marks {
            return;
        }

        let mut open_angles = 0;
        for mut token in std::mem::take(&mut self.tokens) {
            let touched = self.tokens.last().filter(|last| last.touches(&token));
            let is_after_name = touched.is_some_and(|last| last.kind.is_name());
            let is_after_type = is_after_name || touched.is_some_and(|last| last.kind.closes());

            match token.text {
                b"<" if is_after_name => {
                    token.kind = Kind::OpenAngle;
                    open_angles += 1;
                }
                b"?" if is_after_type => token.kind = Kind::OptionalMark,
                b">" if open_angles > 0 => {
                    token.kind = Kind::CloseAngle;
                    open_angles -= 1;
                }
                // The lexer took the end of `A<B<C>>` for a shift.
                b">>" if open_angles > 1 => {
                    self.tokens.push(half_of_shift(token, 0));
                    token = half_of_shift(token, 1).with(Flag::Joined);
                    open_angles -= 2;
                }
                _ => {}
            }
            self.tokens.push(token);
        }
    }
}

/// Makes a closing angle bracket of byte `index` of a `>>`.
fn half_of_shift(shift: Token<'_>, index: usize) -> Token<'_> {
    // Both halves have the last byte as their text, so that they end where the shift does.
    Token {
        kind: Kind::CloseAngle,
        text: &shift.text[1..],
        span: shift.span.part(index..index + 1),
        ..shift
    }
}
