//! `.assert`, `.error`, `.equ` and `.loc`.

use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::Origin;
use crate::syntax::{Expr, Front, Line, Name, Operands, Value};

pub(super) fn assert(operands: &mut Operands, front: &mut Front) -> Result<()> {
    let test = operands.next("a condition")?;
    let text = operands
        .optional()
        .map(|text| front.string(text))
        .transpose()?;
    if front.integer(test)? == 0 {
        let why = text.map_or_else(|| test.ticked(), |text| user_text(&text));
        return Err(
            RawDiagnostic::new(Code::User, format!("assertion failed: {why}")).at(test.span()),
        );
    }
    Ok(())
}

pub(super) fn error(operands: &mut Operands, front: &mut Front) -> Result<()> {
    let text = front.string(operands.next("a message")?)?;
    Err(RawDiagnostic::new(Code::User, user_text(&text)).at(operands.span()))
}

fn user_text(text: &[u8]) -> String {
    if text.len() > 1000 {
        Excerpt(text).to_string()
    } else {
        String::from_utf8_lossy(text).into_owned()
    }
}

pub(super) fn equate(line: &mut Line, front: &mut Front) -> Result<()> {
    let parsed = line.parse(false);
    let name = line
        .statement()
        .get(1)
        .filter(|token| token.kind.is_name())
        .map(Name::of);
    let mut operands = Operands::new(line);
    let value = parsed.and_then(|()| {
        operands.name("a name")?;
        let value = operands.next("a value")?;
        operands.finish().map(|()| value)
    });
    match name {
        Some(name) => front.define(&name, value),
        None => value.map(drop),
    }
}

pub(super) fn origin(
    operands: &mut Operands,
    before: Option<&Origin>,
    front: &mut Front,
) -> Result<Option<Origin>> {
    let Some(first) = operands.optional() else {
        return Ok(None);
    };
    let (file, line) = match (front.evaluate(first)?, before) {
        (Value::Int(_), Some(before)) => (before.file.clone(), first),
        (Value::Str(file), _) => {
            let same = before.filter(|before| before.file.as_bytes() == &*file);
            let file = same.map_or_else(
                || String::from_utf8_lossy(&file).into(),
                |before| before.file.clone(),
            );
            (file, operands.next("a line number")?)
        }
        _ => return Err(first.expected("a file name, since no `.loc` is in force")),
    };
    let mut number = |expr: Expr| {
        u32::try_from(front.integer(expr)?).map_err(|_| expr.expected("a line or column number"))
    };
    let line = number(line)?;
    let column = operands.optional().map_or(Ok(0), number)?;
    Ok(Some(Origin { file, line, column }))
}
