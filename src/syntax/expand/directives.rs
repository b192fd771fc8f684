//! Choosing what to do for a directive, and carrying out the simple ones: `.assert`, `.error`,
//! `.equ` and `.loc`.

use std::sync::Arc;

use super::{Expander, Keyword};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Origin};
use crate::syntax::{Expr, FrontEnd, Line, Name, Operands, Value};

/// A message of `.assert` or `.error` that has more bytes than this is cut short.
const MAX_USER_MESSAGE: usize = 1000;

impl<'a> Expander<'a> {
    /// Carries out a directive that does not concern the target.
    pub(super) fn directive(
        &mut self,
        keyword: Keyword,
        line: &mut Line<'a>,
        front: &mut FrontEnd,
    ) -> Result<()> {
        // These read their own tokens, or have work to do even if their line does not parse, so
        // that one mistake gives one error.
        match keyword {
            _ if keyword.is_conditional() => return self.conditional(keyword, line, front),
            Keyword::Macro => return self.define_macro(line, front),
            Keyword::Rept => return self.repeat(line, front),
            Keyword::For => return self.repeat_for(line, front),
            Keyword::Alias => return self.define_alias(line, front),
            Keyword::Private => return self.declare_private(line, front),
            Keyword::Equ => {
                self.equates += 1;
                return equate(line, front);
            }
            _ => {}
        }

        line.parse(false)?;
        let mut operands = Operands::new(line);
        match keyword {
            Keyword::Include => self.include(line, &mut operands, front)?,
            Keyword::Assert => assert(&mut operands, front)?,
            Keyword::Error => error(&mut operands, front)?,
            Keyword::Loc => {
                self.origin = origin(&mut operands, self.origin.as_ref(), front)?;
                self.has_origins = true;
                self.origin_is_stale = true;
            }
            // The line that ends a body is read with that body, so one that arrives here ends
            // nothing.
            Keyword::Endm => return Err(unopened(keyword, Keyword::Macro, line)),
            _ => return Err(unopened(keyword, Keyword::Rept, line)),
        }
        operands.finish()
    }
}

fn unopened(closer: Keyword, opener: Keyword, line: &Line) -> RawDiagnostic {
    let message = format!("`{}` without `{}`", closer.name(), opener.name());
    RawDiagnostic::new(Code::Misplaced, message).at(line.span())
}

/// Carries out `.assert CONDITION[, "MESSAGE"]`.
fn assert(operands: &mut Operands, front: &mut FrontEnd) -> Result<()> {
    let condition = operands.next("a condition")?;
    let text = match operands.optional() {
        Some(text) => Some(front.string(text)?),
        None => None,
    };
    if front.integer(condition)? != 0 {
        return Ok(());
    }

    let reason = match text {
        Some(text) => user_message(&text),
        None => condition.ticked(),
    };
    let message = format!("assertion failed: {reason}");
    Err(RawDiagnostic::new(Code::User, message).at(condition.span()))
}

/// Carries out `.error "MESSAGE"`.
fn error(operands: &mut Operands, front: &mut FrontEnd) -> Result<()> {
    let text = front.string(operands.next("a message")?)?;
    Err(RawDiagnostic::new(Code::User, user_message(&text)).at(operands.span()))
}

fn user_message(text: &[u8]) -> String {
    if text.len() > MAX_USER_MESSAGE {
        Excerpt(text).to_string()
    } else {
        String::from_utf8_lossy(text).into_owned()
    }
}

/// Carries out `.equ NAME, VALUE`.
fn equate(line: &mut Line, front: &mut FrontEnd) -> Result<()> {
    let parsed = line.parse(false);
    let value = parsed.and_then(|()| equate_value(line));

    // The name is taken from the tokens, so that a bad line still defines it and its uses are not
    // reported too.
    match line.statement().get(1) {
        Some(name) if name.kind.is_name() => front.define(&Name::of(name), value),
        _ => value.map(drop),
    }
}

/// Checks the operands of a parsed `.equ`, and returns the second.
fn equate_value<'a>(line: &'a Line<'a>) -> Result<Expr<'a>> {
    let mut operands = Operands::new(line);
    operands.name("a name")?;
    let value = operands.next("a value")?;
    operands.finish()?;
    Ok(value)
}

/// Reads the operands of `.loc`, given the origin in force. A bare `.loc` gives none.
fn origin(
    operands: &mut Operands,
    previous: Option<&Origin>,
    front: &mut FrontEnd,
) -> Result<Option<Origin>> {
    let Some(first) = operands.optional() else {
        return Ok(None);
    };
    let (file, line) = match (front.evaluate(first)?, previous) {
        (Value::Int(_), Some(previous)) => (previous.file.clone(), first),
        (Value::Str(name), _) => (
            origin_file(&name, previous),
            operands.next("a line number")?,
        ),
        _ => return Err(first.expected("a file name, since no `.loc` is in force")),
    };

    let line = line_or_column(line, front)?;
    let column = match operands.optional() {
        Some(column) => line_or_column(column, front)?,
        None => 0,
    };
    Ok(Some(Origin { file, line, column }))
}

/// Returns a `.loc`'s file name. A compiler names the same file on line after line, so those share
/// one copy.
fn origin_file(name: &[u8], previous: Option<&Origin>) -> Arc<str> {
    match previous {
        Some(previous) if previous.file.as_bytes() == name => previous.file.clone(),
        _ => String::from_utf8_lossy(name).into(),
    }
}

fn line_or_column(operand: Expr, front: &mut FrontEnd) -> Result<u32> {
    let number = front.integer(operand)?;
    u32::try_from(number).map_err(|_| operand.expected("a line or column number"))
}
