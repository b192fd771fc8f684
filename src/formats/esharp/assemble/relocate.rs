//! Noting the constant indices that each entry lacks, and filling them in at the end.
//!
//! These relocations never leave the assembler: a unit's indices are all final within that unit.

use std::ops::Range;

use super::constants::{Constants, Reference};
use super::{Assembler, PLACEHOLDER, POOL_KEY, TABLE_START};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::formats::esharp::link::add_symbols;
use crate::formats::esharp::module::{ClassId, ConstantId, FileOrder, Module};
use crate::index::Index;
use crate::source::Span;
use crate::syntax::{Expr, Form, Operands};

/// An entry of the module. Functions are numbered in the order of the source.
#[derive(Clone, Copy)]
pub(super) enum EntryId {
    Class(ClassId),
    Field(ClassId, usize),
    Function(usize),
    Global(usize),
}

impl EntryId {
    /// A key by which a stable sort puts entries into the order of the file.
    fn file_order(self, module: &Module) -> (FileOrder, u8) {
        // A class has its fields before its methods, but globals follow the top-level functions.
        match self {
            EntryId::Class(class) | EntryId::Field(class, _) => (FileOrder::InClass(class), 0),
            EntryId::Function(index) => (FileOrder::of(module.functions[index].owner), 1),
            EntryId::Global(_) => (FileOrder::TopLevel, 2),
        }
    }
}

/// The indices that one entry lacks.
pub(super) struct EntryRelocs {
    entry: EntryId,
    /// Those outside its code, in the order of the file.
    head: Vec<Reference>,
    /// Those in its code, as a part of [`Assembler::code_relocs`].
    pub code: Range<usize>,
    /// The value of its `pool=`, and where that is.
    search_start: Option<(Reference, Span)>,
}

/// An index that a function's code lacks.
#[derive(Clone, Copy)]
pub(super) struct CodeReloc {
    pub position: u32,
    pub reference: Reference,
}

impl Assembler {
    /// Notes what a new entry lacks outside its code, and reads the `pool=` of its line.
    pub(super) fn add_entry_relocs(
        &mut self,
        entry: EntryId,
        head: Vec<Reference>,
        operands: &mut Operands,
        cx: &mut Context,
    ) {
        let search_start = operands
            .attribute(POOL_KEY)
            .and_then(|expr| self.read_search_start(expr, cx));

        let next_in_code = self.code_relocs.len();
        self.entry_relocs.push(EntryRelocs {
            entry,
            head,
            code: next_in_code..next_in_code,
            search_start,
        });
    }

    /// Reads the value of `pool=`, where `#` is optional. A bad value is reported here rather than
    /// returned, so that a block still opens and its lines are checked.
    fn read_search_start(&mut self, expr: Expr, cx: &mut Context) -> Option<(Reference, Span)> {
        let index = match expr.form() {
            Form::Index(index) => index,
            _ => expr,
        };
        let read = self.constants.read_index(index, cx);
        Some((cx.sink().check(read)?, expr.span()))
    }

    pub(super) fn into_module(self, cx: &mut Context) -> Module {
        let mut module = self.module;

        // A constant gets its index when it is first resolved, so this order is that of the table.
        let mut entry_relocs = self.entry_relocs;
        entry_relocs.sort_by_key(|relocs| relocs.entry.file_order(&module));

        let mut relocator = Relocator {
            constants: self.constants,
            code_relocs: &self.code_relocs,
            search_start: TABLE_START,
            saw_index: false,
        };
        for relocs in entry_relocs {
            relocator.relocate_entry(relocs, &mut module, cx);
        }

        module.constants = relocator.constants.finish(cx);
        module.layout = self.layout.0;
        module.sort_functions(&mut cx.debug);

        // Names that were given by index are known only here. After an error, indices mean nothing.
        if relocator.saw_index && !cx.sink().failed() {
            let span_of = |item| cx.debug.span(item).unwrap_or(Span::NONE);
            add_symbols(&module, &mut cx.symbols, span_of);
        }
        module
    }
}

struct Relocator<'a> {
    constants: Constants,
    code_relocs: &'a [CodeReloc],
    /// Where the current entry's search for an equal constant starts.
    search_start: ConstantId,
    /// Whether any constant was given by its number or its label, rather than in place.
    saw_index: bool,
}

impl Relocator<'_> {
    fn relocate_entry(&mut self, relocs: EntryRelocs, module: &mut Module, cx: &mut Context) {
        self.search_start = TABLE_START;
        if let Some((reference, span)) = relocs.search_start {
            let resolved = self.constants.resolve_pinned(reference, span);
            self.search_start = cx.sink().check(resolved).unwrap_or(TABLE_START);
        }

        // Renumbering meets the placeholders in the order in which `head` lists their references.
        let mut head = relocs.head.into_iter();
        let next_index = |_, _| {
            let reference = head.next().expect("each placeholder has a reference");
            self.resolve(reference, cx)
        };
        match relocs.entry {
            EntryId::Class(class) => module.classes[class.index()].renumber_head(next_index),
            EntryId::Field(class, index) => {
                let field = &mut module.classes[class.index()].fields[index];
                field.renumber(ItemKind::Field, next_index);
            }
            EntryId::Global(index) => module.globals[index].renumber(ItemKind::Global, next_index),
            EntryId::Function(index) => {
                let function = &mut module.functions[index];
                function.renumber_head(next_index);
                for reloc in &self.code_relocs[relocs.code] {
                    let constant = self.resolve(reloc.reference, cx);
                    function.set_index(reloc.position as usize, constant);
                }
            }
        }
    }

    #[inline]
    fn resolve(&mut self, reference: Reference, cx: &mut Context) -> ConstantId {
        self.saw_index |= !matches!(reference, Reference::Literal(_));
        let resolved = self.constants.resolve(reference, self.search_start);
        cx.sink().check(resolved).unwrap_or(PLACEHOLDER)
    }
}
