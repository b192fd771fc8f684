//! Printing what an object leaves to the linker: its classes, its layout and its operands.
//!
//! Offsets and slots depend on parents in other files, and a number means an entry of the finished
//! file. So these are printed from the relocations, just as the source gave them.

use super::names::ModuleNames;
use crate::binary::Placement;
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, FunctionId};
use crate::formats::wacc::isa::{FieldRef, OperandKind};
use crate::formats::wacc::module::{Class, Field, Module, PartKind};
use crate::formats::wacc::reloc::RelocKind;
use crate::link::{Reloc, SymbolId, Symbols};
use crate::print::Listing;

/// The relocations of an object, by what they belong to.
pub(super) struct ObjectRelocs<'a> {
    symbols: &'a Symbols,
    operands: HashMap<CodePlace, &'a Reloc>,
    /// Those of each class and its members, in the order of the source.
    classes: HashMap<usize, Vec<(RelocKind, &'a Reloc)>>,
    entry_points: Vec<&'a Reloc>,
    omits_placeholder: bool,
    layout: Vec<Placement<(PartKind, &'a Reloc)>>,
}

impl<'a> ObjectRelocs<'a> {
    pub(super) fn new(symbols: &'a Symbols) -> Self {
        let mut relocs = ObjectRelocs {
            symbols,
            operands: HashMap::default(),
            classes: HashMap::default(),
            entry_points: Vec::new(),
            omits_placeholder: false,
            layout: Vec::new(),
        };
        for reloc in &symbols.relocs {
            if let Some(kind) = RelocKind::of(reloc) {
                relocs.add(kind, reloc);
            }
        }
        relocs
    }

    fn add(&mut self, kind: RelocKind, reloc: &'a Reloc) {
        match kind {
            RelocKind::Operand => {
                let place = FunctionId(reloc.item).at(reloc.position as usize);
                self.operands.insert(place, reloc);
            }
            RelocKind::Entry => self.entry_points.push(reloc),
            RelocKind::NoPlaceholder => self.omits_placeholder = true,
            RelocKind::Gap => self.layout.push(Placement::Gap(member(reloc).to_vec())),
            RelocKind::Place(part) => self.layout.push(Placement::Part {
                part: (part, reloc),
                overlap: reloc.position as usize,
            }),
            RelocKind::Inherit
            | RelocKind::Parent
            | RelocKind::DeriveSize
            | RelocKind::FixedField
            | RelocKind::Field
            | RelocKind::Method => {
                let of_class = self.classes.entry(reloc.item as usize).or_default();
                of_class.push((kind, reloc));
            }
        }
    }

    /// Prints `.noplaceholder` and `.entry`, if the source had them.
    pub(super) fn print_header(&self, out: &mut Listing) {
        if self.omits_placeholder {
            out.line(".noplaceholder");
        }
        for reloc in &self.entry_points {
            out.line(".entry").operand();
            out.name(self.symbols.name(reloc.symbol));
        }
    }

    pub(super) fn print_classes(&self, module: &Module, names: &ModuleNames, out: &mut Listing) {
        for (index, class) in module.classes.iter().enumerate() {
            let relocs = self.classes.get(&index).map_or(&[][..], Vec::as_slice);
            out.open(".class")
                .operand()
                .name(&names.classes[index].name);
            self.write_class_attributes(class, relocs, out);
            for &(kind, reloc) in relocs {
                self.print_member(class, kind, reloc, out);
            }
            out.close();
        }
    }

    fn write_class_attributes(
        &self,
        class: &Class,
        relocs: &[(RelocKind, &Reloc)],
        out: &mut Listing,
    ) {
        let find = |wanted| relocs.iter().find(|(kind, _)| *kind == wanted);
        if let Some((kind, reloc)) = find(RelocKind::Inherit).or(find(RelocKind::Parent)) {
            out.attribute("parent")
                .name(self.symbols.name(reloc.symbol));
            if *kind == RelocKind::Parent {
                out.flag("standalone");
            }
        } else if class.parent.0 != 0 {
            out.attribute("parent").index(class.parent.0);
        }

        if find(RelocKind::DeriveSize).is_none() {
            out.attribute("size").int(class.size);
        }
    }

    /// Prints the field or method that a relocation is for, if it is for one.
    fn print_member(&self, class: &Class, kind: RelocKind, reloc: &Reloc, out: &mut Listing) {
        let position = reloc.position as usize;
        if matches!(kind, RelocKind::Field | RelocKind::FixedField)
            && let Some(field) = class.fields.get(position)
        {
            out.line(".field").operand().name(member(reloc));
            if field.width != Field::DEFAULT_WIDTH {
                out.attribute("width").int(field.width);
            }
            if kind == RelocKind::FixedField {
                out.attribute("offset").int(field.offset);
            }
        } else if kind == RelocKind::Method
            && let Some(function) = class.vtable.get(position)
        {
            out.line(".method").operand().name(member(reloc));
            self.write_symbol_or_number(reloc.symbol, function.0, out.operand());
        }
    }

    pub(super) fn print_layout(&self, out: &mut Listing) {
        out.layout(&self.layout, |out, (part, reloc)| {
            out.operand().raw(part.word());
            if part.owner().is_some() {
                self.write_symbol_or_number(reloc.symbol, reloc.item, out.operand());
            }
        });
    }

    /// Whether the `ldstr` at `place` was written with a literal.
    pub(super) fn is_literal(&self, place: CodePlace) -> bool {
        let reloc = self.operands.get(&place);
        reloc.is_some_and(|reloc| reloc.symbol == SymbolId::NONE)
    }

    /// Writes the operand of the instruction at `place` that refers to a table, and holds `value`.
    pub(super) fn write_operand(
        &self,
        kind: OperandKind,
        value: u32,
        place: CodePlace,
        out: &mut Listing,
    ) {
        let reloc = self.operands.get(&place);
        let symbol = reloc.map_or(SymbolId::NONE, |reloc| reloc.symbol);

        if let Some(member) = reloc.and_then(|reloc| reloc.member.as_deref()) {
            if symbol != SymbolId::NONE {
                out.name(self.symbols.name(symbol)).raw(".");
            }
            out.segment(member);
        } else if kind == OperandKind::Field {
            let FieldRef { class, field } = FieldRef::from_operand(value);
            self.write_symbol_or_number(symbol, class as u32, out);
            out.operand().index(field);
        } else {
            self.write_symbol_or_number(symbol, value, out);
        }
    }

    fn write_symbol_or_number(&self, symbol: SymbolId, number: u32, out: &mut Listing) {
        if symbol == SymbolId::NONE {
            out.index(number);
        } else {
            out.name(self.symbols.name(symbol));
        }
    }
}

/// The bytes that a relocation carries. Only in a damaged object can they be missing.
fn member(reloc: &Reloc) -> &[u8] {
    reloc.member.as_deref().map_or(&[], |name| name)
}
