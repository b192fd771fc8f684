//! The regular spacing of tokens, in which `fmt` writes a statement and `\{NAME}` an argument.

use super::token::{Kind, Token};

/// What the kinds of some tokens do not tell about their spacing.
pub(crate) trait SpacingHints {
    /// Whether token number `at` is a mnemonic or a directive, which is no value.
    fn is_head(&self, at: usize) -> bool;

    /// Whether the `=` at `at` is that of `key=value`, and not of an initial value. `depth` is
    /// the number of brackets round it.
    fn is_attribute(&self, at: usize, depth: usize) -> bool;
}

/// The sides on which a token allows a space. Two tokens get one if both allow it.
#[derive(Clone, Copy)]
enum Space {
    Neither,
    Before,
    After,
    Both,
}

/// The brackets and the `?` operators that are open at some point of a statement.
#[derive(Default)]
struct Nesting {
    /// How many `?` wait for their `:` within the innermost brackets.
    conditionals: usize,
    /// The same count for each outer level.
    outer_conditionals: Vec<usize>,
}

impl Nesting {
    fn depth(&self) -> usize {
        self.outer_conditionals.len()
    }

    #[inline]
    fn step_over(&mut self, kind: Kind) {
        match kind {
            Kind::Question => self.conditionals += 1,
            Kind::Colon => self.conditionals = self.conditionals.saturating_sub(1),
            kind if kind.opens() => {
                self.outer_conditionals.push(self.conditionals);
                self.conditionals = 0;
            }
            kind if kind.closes() => self.conditionals = self.outer_conditionals.pop().unwrap_or(0),
            _ => {}
        }
    }
}

/// Writes tokens whose type marks have been told from operators.
pub(crate) fn join(tokens: &[Token], hints: &impl SpacingHints) -> Vec<u8> {
    let mut text = Vec::new();
    write_joined(tokens, hints, &mut text);
    text
}

/// Appends to `text` what [`join`] returns.
pub(crate) fn write_joined(tokens: &[Token], hints: &impl SpacingHints, text: &mut Vec<u8>) {
    let mut nesting = Nesting::default();
    let mut previous_allows_space = false;

    for (at, token) in tokens.iter().enumerate() {
        let follows_value =
            || at > 0 && ends_operand(tokens[at - 1].kind) && !hints.is_head(at - 1);
        let space = match token.kind {
            Kind::Comma | Kind::OptionalMark => Space::After,
            Kind::Colon if nesting.conditionals == 0 => Space::After,
            Kind::Equals if hints.is_attribute(at, nesting.depth()) => Space::Neither,
            Kind::Hash | Kind::Not => Space::Before,
            Kind::Sign if !follows_value() => Space::Before,
            kind if kind.opens() && follows_value() => Space::Neither,
            kind if kind.opens() => Space::Before,
            kind if kind.closes() => Space::After,
            _ => Space::Both,
        };
        nesting.step_over(token.kind);

        if previous_allows_space && matches!(space, Space::Before | Space::Both) {
            text.push(b' ');
        }
        text.extend_from_slice(token.text);
        previous_allows_space = matches!(space, Space::After | Space::Both);
    }
}

/// Whether a value or a type can end with a token of this kind.
pub(crate) fn ends_operand(kind: Kind) -> bool {
    kind.ends_value() || matches!(kind, Kind::Text | Kind::OptionalMark)
}
