//! The `.class` block.
//!
//! A parent can be in any file, so a class here holds only its own members, and relocations tell
//! the linker how to complete it.

use super::reference::Reference;
use super::{Assembler, u16_attribute};
use crate::asm::Context;
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::formats::wacc::module::{Class, ClassId, Field};
use crate::formats::wacc::reloc::RelocKind;
use crate::link::{Reloc, SymbolId};
use crate::syntax::Operands;

impl Assembler {
    pub(super) fn open_class(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let parent_operand = operands.attribute("parent");
        let parent = match parent_operand {
            Some(operand) => Reference::read(operand, ItemKind::Class, u16::MAX.into(), cx)?,
            None => Reference::by_number(0),
        };
        let size = u16_attribute("size", operands, cx);
        let relation = if operands.flag("standalone") {
            RelocKind::Parent
        } else {
            RelocKind::Inherit
        };

        let index = self.module.classes.len();
        cx.define(ItemKind::Class, &name, index);
        cx.debug
            .set_item(ItemKind::Class.item(index), &name, operands.span());
        self.class_name = name.ident();
        self.module.classes.push(Class {
            parent: ClassId(parent.number as u16),
            size: size.unwrap_or(0),
            ..Class::default()
        });

        if let Some(operand) = parent_operand
            && parent.is_named()
        {
            self.add_class_reloc(relation.reloc(parent.symbol, operand.span()), 0, cx);
        }
        if size.is_none() {
            let reloc = RelocKind::DeriveSize.reloc(SymbolId::NONE, name.span);
            self.add_class_reloc(reloc, 0, cx);
        }
        Ok(())
    }

    pub(super) fn add_field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let width = u16_attribute("width", operands, cx);
        let offset = u16_attribute("offset", operands, cx);

        let fields = &mut self.current_class().fields;
        let position = fields.len();
        fields.push(Field {
            offset: offset.unwrap_or(0),
            width: width.unwrap_or(Field::DEFAULT_WIDTH),
        });

        let kind = match offset {
            Some(_) => RelocKind::FixedField,
            None => RelocKind::Field,
        };
        let reloc = kind.reloc_with_member(SymbolId::NONE, &name, name.span);
        self.add_class_reloc(reloc, position, cx);
        Ok(())
    }

    pub(super) fn add_method(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let function = match operands.optional() {
            Some(operand) => Reference::read(operand, ItemKind::Function, u32::MAX, cx)?,
            None => {
                let usual_name = [&self.class_name[..], b".", &name[..]].concat();
                Reference::by_name(cx.symbols.refer(ItemKind::Function, &usual_name, name.span))
            }
        };

        let vtable = &mut self.current_class().vtable;
        let position = vtable.len();
        vtable.push(FunctionId(function.number));

        let reloc = RelocKind::Method.reloc_with_member(function.symbol, &name, name.span);
        self.add_class_reloc(reloc, position, cx);
        Ok(())
    }

    fn current_class(&mut self) -> &mut Class {
        let class = self.module.classes.last_mut();
        class.expect("a member's directive runs only in a class that has opened")
    }

    /// Adds a relocation for the current class, or for the member at `position` in it.
    fn add_class_reloc(&self, reloc: Reloc, position: usize, cx: &mut Context) {
        cx.symbols.relocs.push(Reloc {
            item: self.module.classes.len() as u32 - 1,
            position: position as u32,
            ..reloc
        });
    }
}
