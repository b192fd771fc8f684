//! The directives that state what the assembler would otherwise choose: the constant table, the
//! header and the layout.

use super::Assembler;
use super::constants::Naming;
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::Result;
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{ConstId, Part};
use crate::syntax::{Expr, Form, Operands};

impl Assembler {
    pub(super) fn open_pool(&mut self, _: &mut Operands, _: &mut Context) -> Result<()> {
        self.in_pool = true;
        Ok(())
    }

    pub(super) fn add_constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let first = operands.next("a value")?;
        let (name, value) = match operands.optional() {
            Some(value) => (Some(first.expect_name("a name")?), value),
            None => (None, first),
        };

        let mut id = self.read_constant(value, cx)?;
        let is_reference = self.constants.resolve(id) != id;
        if name.is_some() && is_reference {
            let note = "a constant cannot be another name for one";
            return Err(value.expected("a value").note(note));
        }

        if self.in_pool {
            id = self.constants.list_in_pool(id, value.span());
        }
        self.constants.keep(id);

        if let Some(name) = name {
            self.constants
                .define(&name, Naming::Defined, id, name.span)?;
        }
        Ok(())
    }

    /// Reads the value of a `.const`, which is `type(TYPE)` or anything that `const` takes.
    fn read_constant(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Form::Call(base, mut items) = expr.form()
            && base.is_word(keywords::TYPE)
            && let Some(ty) = items.next()
            && items.next().is_none()
        {
            return self.read_type(ty, cx);
        }
        self.read_value(expr, cx)
    }

    pub(super) fn set_header(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        if let Some(major) = operands.attribute("major") {
            self.header.major = cx.int_in(major, 0..=u8::MAX, "a major version")?;
        }
        if let Some(minor) = operands.attribute("minor") {
            self.header.minor = cx.int_in(minor, 0..=u16::MAX, "a minor version")?;
        }
        if let Some(time) = operands.attribute("time") {
            self.header.time = cx.int_in(time, 0..=u64::MAX, "a time")?;
        }
        if let Some(checksum) = operands.attribute("checksum") {
            self.stated_checksum = Some(cx.int_in(checksum, 0..=u32::MAX, "a checksum")?);
        }
        if let Some(initialiser) = operands.attribute("init") {
            self.stated_initialiser = Some(self.constants.expect_reference(initialiser, cx)?);
        }

        // The verifier's errors about the header then point at this line.
        cx.debug
            .set_item(ItemKind::Header.item(0), b"", operands.span());
        Ok(())
    }

    pub(super) fn place_function(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let expr = operands.next("a function")?;
        let function = self.constants.expect_reference(expr, cx)?;
        self.layout.place(Part(function), operands, cx)
    }
}
