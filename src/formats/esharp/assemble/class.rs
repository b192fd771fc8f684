//! The `.class` block, and fields both in a class and at the top level.

use super::relocate::EntryId;
use super::{Assembler, PARENT_KEY, PLACEHOLDER};
use crate::asm::Context;
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::Result;
use crate::formats::esharp::module::{Class, ClassId, Field};
use crate::index::Index;
use crate::syntax::{Expr, Form, Operands};

impl Assembler {
    pub(super) fn open_class(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name_expr = operands.next("a name")?;
        let name = self.constants.read_name(name_expr, "a name", cx)?;
        let parent = match operands.attribute(PARENT_KEY) {
            Some(expr) => self.constants.read_weak_name(expr, ItemKind::Class, cx)?,
            // A class that extends nothing is its own parent.
            None => name,
        };

        let id = ClassId(self.module.classes.len() as u32);
        self.module.classes.push(Class::default());
        self.open_class = Some(id);

        define_item(ItemKind::Class.item(id.index()), name_expr, operands, cx);
        self.add_entry_relocs(EntryId::Class(id), vec![name, parent], operands, cx);
        Ok(())
    }

    /// Reads `.field` or `.global`, which differ only in the table that they add to.
    pub(super) fn add_field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        const WANTED: &str = "`NAME: TYPE`";
        let whole = operands.next(WANTED)?;
        let Form::Typed(name_expr, type_expr) = whole.form() else {
            return Err(whole.expected(WANTED));
        };

        let mut references = vec![self.constants.read_name(name_expr, "a name", cx)?];
        let ty = self.constants.read_type(type_expr, cx)?;
        let field = Field {
            name: PLACEHOLDER,
            ty: ty.split_into(&mut references),
        };

        let (entry, item) = self.push_field(field);
        define_item(item, name_expr, operands, cx);
        self.add_entry_relocs(entry, references, operands, cx);
        Ok(())
    }

    /// Appends to the open class's fields, or else to the globals, and says where the field went.
    fn push_field(&mut self, field: Field) -> (EntryId, Item) {
        let Some(class) = self.open_class else {
            let index = self.module.globals.len();
            self.module.globals.push(field);
            return (EntryId::Global(index), ItemKind::Global.item(index));
        };

        let fields = &mut self.module.classes[class.index()].fields;
        let index = fields.len();
        fields.push(field);
        let item = ItemKind::Field.member(class.index(), index);
        (EntryId::Field(class, index), item)
    }
}

/// Records the line that defines a class, field or global, and its symbol if it has one.
fn define_item(item: Item, name_expr: Expr, operands: &Operands, cx: &mut Context) {
    let name = name_expr.name();
    let text = name.as_deref().unwrap_or_default();
    cx.debug.set_item(item, text, operands.span());

    // A class's field is no symbol. A name that is given by index becomes one only at the end.
    if let Some(name) = name
        && item.owner.is_none()
    {
        cx.define(item.kind, &name, item.index as usize);
    }
}
