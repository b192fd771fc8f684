//! Filling in constant indices, once the whole source is read.

use std::ops::Range;

use byteorder::{BE, ByteOrder};

use super::Assembler;
use super::constants::Reference;
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::formats::esharp::link::add_symbols;
use crate::formats::esharp::module::{ClassId, ConstantId, Module, file_order};
use crate::index::Index;
use crate::source::Span;

/// An entry of the module, with functions numbered in the order of the source.
#[derive(Clone, Copy)]
pub(super) enum Site {
    Class(ClassId),
    Field(ClassId, usize),
    Function(usize),
    Global(usize),
}

/// The indices that one entry lacks.
pub(super) struct Draft {
    pub site: Site,
    /// Those outside its code, in the order of the file.
    pub head: Vec<Reference>,
    /// Its part of [`Assembler::holes`].
    pub code: Range<usize>,
    /// Its `pool=`.
    pub from: Option<(Reference, Span)>,
}

/// An index in code.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub position: u32,
    pub reference: Reference,
}

impl Assembler {
    pub(super) fn into_module(self, cx: &mut Context) -> Module {
        let Assembler {
            mut module,
            mut constants,
            mut drafts,
            holes,
            layout,
            ..
        } = self;
        drafts.sort_by_key(|draft| match draft.site {
            Site::Class(class) | Site::Field(class, _) => (file_order(Some(class)), 0),
            Site::Function(index) => (file_order(module.functions[index].owner), 1),
            Site::Global(_) => (file_order(None), 2),
        });
        let mut any_by_index = false;
        for Draft {
            site,
            head,
            code,
            from,
        } in drafts
        {
            let from =
                from.and_then(|(from, span)| cx.sink().check(constants.resolve_pinned(from, span)));
            let mut resolve = |reference| {
                any_by_index |= !matches!(reference, Reference::Literal(_));
                cx.sink()
                    .check(constants.resolve(reference, from.unwrap_or_default()))
                    .unwrap_or_default()
            };
            let mut head = head.into_iter();
            let next = |_, _| head.next().map_or(ConstantId(0), &mut resolve);
            match site {
                Site::Class(class) => module.classes[class.index()].renumber_head(next),
                Site::Field(class, index) => {
                    module.classes[class.index()].fields[index].renumber(ItemKind::Field, next)
                }
                Site::Global(index) => module.globals[index].renumber(ItemKind::Global, next),
                Site::Function(index) => {
                    let function = &mut module.functions[index];
                    function.renumber_head(next);
                    for &Hole {
                        position,
                        reference,
                    } in &holes[code]
                    {
                        BE::write_u16(
                            &mut function.code[position as usize..],
                            resolve(reference).0,
                        );
                    }
                }
            }
        }
        module.constants = constants.finish(cx);
        module.layout = layout.0;
        module.sort_functions(&mut cx.debug);
        // Names that were given by index are known only now. After an error, indices mean nothing.
        if any_by_index && !cx.sink().failed() {
            add_symbols(&module, &mut cx.symbols, |item| {
                cx.debug.span(item).unwrap_or(Span::NONE)
            });
        }
        module
    }
}
