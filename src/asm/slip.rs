//! Answering a line that is written as another assembler would take it.

use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Line, Name, Operands};

/// An instruction that parses, but whose operands are wrong.
pub(crate) struct Slip<'a> {
    /// Its place in [`Format::instructions`](crate::formats::Format::instructions).
    pub row: usize,
    /// Its operands, without attributes and flags.
    pub operands: Vec<Expr<'a>>,
    pub statement: Span,
}

impl<'a> Slip<'a> {
    /// Returns `None` if the line has attributes or flags, which a correction would lose.
    pub(super) fn of(row: usize, line: &'a Line<'a>) -> Option<Self> {
        let mut rest = Operands::new(line);
        let operands: Vec<_> = std::iter::from_fn(|| rest.optional()).collect();
        (operands.len() == line.operand_count()).then_some(Slip {
            row,
            operands,
            statement: line.span(),
        })
    }
}

/// The lines to write in the stead of a [`Slip`], and why.
pub(crate) struct Correction {
    reason: String,
    lines: Vec<String>,
    /// Whether the lines can be put in as they are.
    is_definite: bool,
}

impl Correction {
    /// Makes a correction that an editor can apply.
    pub(crate) fn new(reason: impl Into<String>, lines: impl Into<Vec<String>>) -> Self {
        Correction {
            reason: reason.into(),
            lines: lines.into(),
            is_definite: true,
        }
    }

    /// Says that the author must still fill in a part, or see to the lines round it.
    pub(crate) fn into_outline(mut self) -> Self {
        self.is_definite = false;
        self
    }

    pub(crate) fn is_one_line(&self) -> bool {
        self.lines.len() == 1
    }

    /// Adds this to the error of `statement`.
    pub(crate) fn add_to(self, mut error: RawDiagnostic, statement: Span) -> RawDiagnostic {
        // This says what the line means, so no guess at an undefined name need follow.
        error.take_missing();

        let shown: Vec<_> = self
            .lines
            .iter()
            .map(|line| Ident::ticked(line.as_bytes()))
            .collect();
        let error = error.help(format!("{}: write {}", self.reason, shown.join(", then ")));
        if !self.is_definite {
            return error;
        }
        error.fix(statement, self.lines.join("\n"))
    }
}

/// Takes the name of a function, in a format that has no signatures and names arguments by `.arg`.
#[inline]
pub(crate) fn read_function_name<'a>(operands: &mut Operands<'a>) -> Result<Name<'a>> {
    let head = operands.next("a name")?;
    head.expect_name("a name")
        .map_err(|error| explain_signature(error, head, operands.span()))
}

#[cold]
fn explain_signature(error: RawDiagnostic, head: Expr, statement: Span) -> RawDiagnostic {
    let Form::Call(name, arguments) = head.form() else {
        return error;
    };
    let error = error.help("a function has no signature here: `.arg` lines name its arguments");

    // An attribute after the signature would end up on the `.arg` line.
    let is_last = head.span().end == statement.end;
    let has_other_form = arguments
        .into_iter()
        .any(|argument| argument.name().is_none());
    if !is_last || has_other_form {
        return error;
    }

    let names: Vec<_> = arguments.map(Expr::text).collect();
    let mut replacement = name.text();
    if !names.is_empty() {
        replacement += &format!("\n    .arg {}", names.join(", "));
    }
    error.fix(head.span(), replacement)
}

/// Returns the warning for a plain number that is taken for an index. `what` is such as "a class".
#[cold]
pub(crate) fn bare_index(number: Expr, what: &str) -> RawDiagnostic {
    let message = format!("{} is taken for the index of {what}", number.ticked());
    RawDiagnostic::new(Code::BareIndex, message).at(number.span())
}

/// Adds to a [`bare_index`] warning how to say that an index is meant.
pub(crate) fn offer_raw_index(warning: RawDiagnostic, number: Expr) -> RawDiagnostic {
    // `#` binds more tightly than any operator.
    let is_one_token = number.short_decimal().is_some() || number.word().is_some();
    let raw = if is_one_token {
        format!("#{}", number.text())
    } else {
        format!("#({})", number.text())
    };
    let help = format!(
        "if the index is meant, write {}",
        Ident::ticked(raw.as_bytes())
    );
    warning.help(help).fix(number.span(), raw)
}
