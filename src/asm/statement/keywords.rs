//! The directives that every target has, apart from those that the expander handles.

use super::Statements;
use crate::asm::{Opens, target};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Pos, Span};
use crate::syntax::expand::Keyword;
use crate::syntax::{Line, Operands};

impl Statements {
    pub(super) fn keyword(&mut self, keyword: Keyword, line: &Line) -> Result<()> {
        let mut operands = Operands::new(line);
        match keyword {
            Keyword::Target => {
                return target::confirm(&mut operands, self.assemblers, &mut self.cx);
            }
            Keyword::Local => operands.each_name(|name| {
                self.locals.push((name.ident(), name.span));
                Ok(())
            })?,
            Keyword::Import => operands.each_name(|name| {
                self.imports.push(name.ident());
                Ok(())
            })?,
            Keyword::Incbin => self.incbin(&mut operands, line.span())?,
            // The expander and `.end` take all the others, which leaves raw bytes.
            _ => self.byte(&mut operands, line.span())?,
        }
        operands.finish()
    }

    /// Assembles `.incbin FILE, SKIP, COUNT`, of which the last two are optional.
    fn incbin(&mut self, operands: &mut Operands, span: Span) -> Result<()> {
        let file = self.cx.front.read_data(operands.next("a file name")?)?;
        let mut bytes = &file[..];

        if let Some(skip) = operands.optional() {
            let skip = self
                .cx
                .int_in(skip, 0..=bytes.len() as u64, "an offset in this file")?;
            bytes = &bytes[skip as usize..];
        }
        if let Some(count) = operands.optional() {
            let count =
                self.cx
                    .int_in(count, 0..=bytes.len() as u64, "what is left of this file")?;
            bytes = &bytes[..count as usize];
        }
        self.append_data(bytes, span)
    }

    /// Assembles `.byte`, which takes one or more integers and strings.
    fn byte(&mut self, operands: &mut Operands, span: Span) -> Result<()> {
        let mut bytes = Vec::new();
        operands.each("an integer or a string", |operand| {
            self.cx.append_bytes(operand, &mut bytes)
        })?;
        self.append_data(&bytes, span)
    }

    /// Appends raw bytes to the innermost block.
    fn append_data(&mut self, bytes: &[u8], span: Span) -> Result<()> {
        if self.blocks.skipping() {
            return Ok(());
        }

        match self.blocks.holds() {
            Opens::Code => {
                self.cx.body.begin_statement(Pos(span.start));
                self.cx.body.bytes().extend_from_slice(bytes);
                Ok(())
            }
            Opens::Data => self.assembler.data(bytes, &mut self.cx),
            Opens::Block | Opens::Nothing => Err(self.misplaced_data(span)),
        }
    }

    fn misplaced_data(&self, span: Span) -> RawDiagnostic {
        let directives = self.vocabulary.directives.iter();
        let holders: Vec<_> = directives
            .filter(|directive| matches!(directive.opens, Opens::Code | Opens::Data))
            .map(|directive| format!("`{}`", directive.name))
            .collect();

        let message = format!("raw bytes belong in {}", holders.join(" or "));
        RawDiagnostic::new(Code::Misplaced, message).at(span)
    }
}
