//! Taking the operands of a statement one by one.

use smallvec::SmallVec;

use super::tree::{Separator, Shape};
use super::{Expr, Form, Line, Name};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Ident, Span};

/// Attributes are looked for among this many last operands: one for each bit of a mask.
const MAX_ATTRIBUTES: usize = u32::BITS as usize;

/// A cursor over the operands of a parsed line.
///
/// Take the positional operands first, then ask for each attribute (`args=1`) and flag (`wide`).
/// The assembler reports whatever is left over.
pub(crate) struct Operands<'a> {
    line: &'a Line<'a>,
    /// The index of the next positional operand.
    cursor: usize,
    /// One bit for each attribute taken. Bit 0 stands for the last operand.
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

    /// Returns the span of the whole statement.
    pub(crate) fn span(&self) -> Span {
        self.line.span()
    }

    /// Takes the next operand. `what` names it in the error, as in "a register".
    #[inline]
    pub(crate) fn next(&mut self, what: &str) -> Result<Expr<'a>> {
        match self.line.operand(self.cursor) {
            Some((operand, Separator::Comma)) => {
                self.cursor += 1;
                Ok(operand)
            }
            _ => Err(self.missing(what)),
        }
    }

    /// Takes the next operand, which must be a name.
    #[inline]
    pub(crate) fn name(&mut self, what: &str) -> Result<Name<'a>> {
        self.next(what)?.expect_name(what)
    }

    /// Takes a list of at least one operand, and passes each to `read`. `what` names one of them.
    #[inline]
    pub(crate) fn each(
        &mut self,
        what: &str,
        mut read: impl FnMut(Expr<'a>) -> Result<()>,
    ) -> Result<()> {
        read(self.next(what)?)?;
        while let Some(operand) = self.optional() {
            read(operand)?;
        }
        Ok(())
    }

    /// Takes a list of at least one name, and passes each to `read`.
    #[inline]
    pub(crate) fn each_name(&mut self, mut read: impl FnMut(&Name) -> Result<()>) -> Result<()> {
        self.each("a name", |operand| read(&operand.expect_name("a name")?))
    }

    /// Returns the next operand without taking it, unless it is an attribute.
    #[inline]
    pub(crate) fn peek(&self) -> Option<Expr<'a>> {
        self.positional(self.cursor)
    }

    /// Takes the next operand, if there is one and it is no attribute.
    #[inline]
    pub(crate) fn optional(&mut self) -> Option<Expr<'a>> {
        let operand = self.peek()?;
        self.cursor += 1;
        Some(operand)
    }

    /// Returns how many times [`Operands::optional`] would give an operand.
    pub(crate) fn remaining(&self) -> usize {
        (self.cursor..)
            .map_while(|index| self.positional(index))
            .count()
    }

    /// Returns operand number `index`, unless it is written as an attribute.
    #[inline]
    fn positional(&self, index: usize) -> Option<Expr<'a>> {
        let (expr, separator) = self.line.operand(index)?;
        let is_positional = separator == Separator::Comma && expr.shape() != Shape::Assign;
        is_positional.then_some(expr)
    }

    /// Takes the attribute `key=value`, and returns its value.
    #[inline]
    pub(crate) fn attribute(&mut self, key: &'static str) -> Option<Expr<'a>> {
        self.take_attribute(key, |operand| match operand.form() {
            Form::Assign(name, value) if name.is_word(key) => Some(value),
            _ => None,
        })
    }

    /// Takes the bare word `key`, and returns whether it follows the operands.
    #[inline]
    pub(crate) fn flag(&mut self, key: &'static str) -> bool {
        let flag = self.take_attribute(key, |operand| operand.is_word(key).then_some(operand));
        flag.is_some()
    }

    /// Takes the first operand after the cursor for which `value_of` gives a value.
    #[inline(always)]
    fn take_attribute(
        &mut self,
        key: &'static str,
        value_of: impl Fn(Expr<'a>) -> Option<Expr<'a>>,
    ) -> Option<Expr<'a>> {
        // Most statements have no attribute, and only this test is inlined for them.
        if self.cursor == self.line.operand_count() {
            return None;
        }
        self.search_attributes(key, &value_of)
    }

    #[inline(never)]
    fn search_attributes(
        &mut self,
        key: &'static str,
        value_of: &dyn Fn(Expr<'a>) -> Option<Expr<'a>>,
    ) -> Option<Expr<'a>> {
        self.offered.push(key);

        let count = self.line.operand_count();
        let first = self.cursor.max(count.saturating_sub(MAX_ATTRIBUTES));
        for index in first..count {
            let (operand, _) = self.line.operand(index)?;
            if let Some(value) = value_of(operand) {
                let from_end = count - 1 - index;
                self.taken |= 1 << from_end;
                return Some(value);
            }
        }
        None
    }

    fn is_taken_attribute(&self, index: usize) -> bool {
        let from_end = self.line.operand_count() - 1 - index;
        from_end < MAX_ATTRIBUTES && self.taken & (1 << from_end) != 0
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
        let mut rest = self.cursor..self.line.operand_count();
        let leftover = rest.find(|&index| !self.is_taken_attribute(index));
        match leftover.and_then(|index| self.line.operand(index)) {
            Some((operand, separator)) => {
                Err(self.unexpected(operand, separator).at(operand.span()))
            }
            None => Ok(()),
        }
    }

    /// Makes the error for an operand that nobody took.
    #[cold]
    fn unexpected(&self, operand: Expr, separator: Separator) -> RawDiagnostic {
        let is_spaced = separator == Separator::Space;

        // A bare word may be a misspelt flag only if the statement has attributes at all.
        let key = match operand.form() {
            Form::Assign(key, _) => key.word(),
            _ if is_spaced && !self.offered.is_empty() => operand.word(),
            _ => None,
        };

        if let Some(key) = key {
            self.unexpected_attribute(key)
        } else if is_spaced {
            let found = operand.ticked();
            let message = format!("expected `,` or the end of the line, found {found}");
            RawDiagnostic::new(Code::Operand, message)
        } else {
            let message = format!("too many operands for {}", self.ticked_head());
            RawDiagnostic::new(Code::Operand, message).label("unexpected operand")
        }
    }

    fn unexpected_attribute(&self, key: &[u8]) -> RawDiagnostic {
        let is_known = self
            .offered
            .iter()
            .any(|known| key.eq_ignore_ascii_case(known.as_bytes()));
        if is_known {
            let message = format!("`{}` is repeated or in the wrong form", Excerpt(key));
            return RawDiagnostic::new(Code::Operand, message);
        }

        let message = format!("{} has no attribute `{}`", self.ticked_head(), Excerpt(key));
        RawDiagnostic::new(Code::Operand, message).suggest(key, &self.offered)
    }

    /// Makes the error for a positional operand that is not there, or has no comma before it.
    #[cold]
    fn missing(&self, what: &str) -> RawDiagnostic {
        if let Some((expr, _)) = self.line.operand(self.cursor) {
            let message = format!("expected `,` before {}", expr.ticked());
            return RawDiagnostic::new(Code::Operand, message).at(expr.span());
        }

        let head = self.ticked_head();
        let message = format!("{head} is missing an operand: expected {what}");
        RawDiagnostic::new(Code::Operand, message)
            .at(self.span().after())
            .label(format!("expected {what}"))
    }

    fn ticked_head(&self) -> String {
        let head = self.line.head().map(|head| head.text);
        Ident::ticked(head.unwrap_or_default())
    }
}
