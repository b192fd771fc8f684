//! Taking the operands of a statement one by one.

use smallvec::SmallVec;

use super::{Expr, Form, Line, Name};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::Span;

/// Attributes are looked for among this many last operands.
const MAX_ATTRIBUTES: usize = 32;

/// Take the positional operands first, then ask for each attribute (`args=1`) and flag (`wide`).
/// The assembler reports whatever is left over.
pub(crate) struct Operands<'a> {
    line: &'a Line<'a>,
    cursor: usize,
    /// One bit for each attribute taken, counted from the end.
    taken: u32,
    /// The attributes asked for, kept only while there are operands left to explain.
    offered: SmallVec<[&'static str; 4]>,
}

impl<'a> Operands<'a> {
    #[inline]
    pub(crate) fn new(line: &'a Line<'a>) -> Self {
        Operands {
            line,
            cursor: 0,
            taken: 0,
            offered: SmallVec::new(),
        }
    }

    /// The whole statement.
    pub(crate) fn span(&self) -> Span {
        self.line.span()
    }

    /// The next operand. `what` is such as "a register".
    #[inline]
    pub(crate) fn next(&mut self, what: &str) -> Result<Expr<'a>> {
        match self.line.operand(self.cursor) {
            Some((operand, false)) => {
                self.cursor += 1;
                Ok(operand)
            }
            _ => Err(self.missing(what)),
        }
    }

    /// The next operand, which must be a name.
    #[inline]
    pub(crate) fn name(&mut self, what: &str) -> Result<Name<'a>> {
        self.next(what)?.expect_name(what)
    }

    /// The next operand without taking it, unless it is an attribute.
    #[inline]
    pub(crate) fn peek(&self) -> Option<Expr<'a>> {
        let (operand, spaced) = self.line.operand(self.cursor)?;
        (!spaced && operand.shape() != super::tree::Shape::Assign).then_some(operand)
    }

    /// The next operand, if there is one and it is no attribute.
    #[inline]
    pub(crate) fn optional(&mut self) -> Option<Expr<'a>> {
        self.peek().inspect(|_| self.cursor += 1)
    }

    /// How many times [`Operands::optional`] would give an operand.
    pub(crate) fn remaining(&self) -> usize {
        let mut rest = Operands {
            cursor: self.cursor,
            ..Operands::new(self.line)
        };
        std::iter::from_fn(|| rest.optional()).count()
    }

    /// The value in `key=value`.
    #[inline]
    pub(crate) fn attribute(&mut self, key: &'static str) -> Option<Expr<'a>> {
        self.take(key, |operand| match operand.form() {
            Form::Assign(name, value) if name.is_word(key) => Some(value),
            _ => None,
        })
    }

    /// Whether the bare word `key` follows the operands.
    #[inline]
    pub(crate) fn flag(&mut self, key: &'static str) -> bool {
        self.take(key, |operand| operand.is_word(key).then_some(operand))
            .is_some()
    }

    #[inline]
    fn take(
        &mut self,
        key: &'static str,
        pick: impl Fn(Expr<'a>) -> Option<Expr<'a>>,
    ) -> Option<Expr<'a>> {
        let count = self.line.operand_count();
        if self.cursor == count {
            return None;
        }
        self.offered.push(key);
        (self.cursor.max(count.saturating_sub(MAX_ATTRIBUTES))..count).find_map(|index| {
            let value = pick(self.line.operand(index)?.0)?;
            self.taken |= 1 << (count - 1 - index);
            Some(value)
        })
    }

    /// Fails if an operand was not taken.
    #[inline]
    pub(crate) fn finish(&self) -> Result<()> {
        if self.cursor == self.line.operand_count() {
            Ok(())
        } else {
            self.check_leftovers()
        }
    }

    fn check_leftovers(&self) -> Result<()> {
        let count = self.line.operand_count();
        let taken = |index: usize| {
            count - index <= MAX_ATTRIBUTES && self.taken >> (count - 1 - index) & 1 == 1
        };
        let left = (self.cursor..count).find(|&index| !taken(index));
        let Some((operand, spaced)) = left.and_then(|index| self.line.operand(index)) else {
            return Ok(());
        };
        let key = match operand.form() {
            Form::Assign(key, _) => key.word(),
            _ => operand
                .word()
                .filter(|_| spaced && !self.offered.is_empty()),
        };
        let head = self.head();
        let error = |message: String| RawDiagnostic::new(Code::Operand, message).at(operand.span());
        Err(match key {
            Some(key)
                if self
                    .offered
                    .iter()
                    .any(|known| key.eq_ignore_ascii_case(known.as_bytes())) =>
            {
                error(format!(
                    "`{}` is repeated or in the wrong form",
                    Excerpt(key)
                ))
            }
            Some(key) => error(format!("{head} has no attribute `{}`", Excerpt(key)))
                .suggest(key, &self.offered),
            None if spaced => error(format!(
                "expected `,` or the end of the line, found {}",
                operand.ticked()
            )),
            None => error(format!("too many operands for {head}")).label("unexpected operand"),
        })
    }

    fn head(&self) -> String {
        format!(
            "`{}`",
            Excerpt(self.line.head().map_or(&b""[..], |head| head.text))
        )
    }

    #[cold]
    fn missing(&self, what: &str) -> RawDiagnostic {
        match self.line.operand(self.cursor) {
            Some((operand, _)) => RawDiagnostic::new(
                Code::Operand,
                format!("expected `,` before {}", operand.ticked()),
            )
            .at(operand.span()),
            None => RawDiagnostic::new(
                Code::Operand,
                format!("{} is missing an operand: expected {what}", self.head()),
            )
            .at(self.span().after())
            .label(format!("expected {what}")),
        }
    }
}
