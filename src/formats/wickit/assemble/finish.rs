//! The end of a source: writing the initialiser, and numbering the constants.

use super::Assembler;
use super::constants::Naming;
use super::literal::Push;
use crate::asm::Context;
use crate::binary::Placement;
use crate::diagnostic::{DiagnosticSink, RawDiagnostic, Result};
use crate::formats::wickit::isa::Op;
use crate::formats::wickit::keywords::{self, ASSIGNMENTS_PER_HELPER};
use crate::formats::wickit::link::symbols;
use crate::formats::wickit::module::{ConstId, Constant, DeclId, MAX_CONSTANTS, Module, Part};
use crate::formats::wickit::relocatable::Routine;
use crate::index::Index;
use crate::link::Linked;
use crate::source::{Ident, Pos, Span};

impl Assembler {
    pub(super) fn into_module(mut self, cx: &mut Context) -> Module {
        self.write_initialiser(cx.sink());
        let Assembler {
            mut constants,
            header,
            stated_initialiser,
            layout,
            ..
        } = self;
        constants.settle_labels(cx);
        constants.draft.arrange_declarations(|_| true);
        if let Some(stated) = stated_initialiser {
            constants.kept.push(std::mem::replace(
                &mut constants.draft.module.initialiser,
                stated,
            ));
        }
        let order = constants.order();
        if let Some(&first_over) = order.get(MAX_CONSTANTS) {
            let full = RawDiagnostic::table_full("constant table", MAX_CONSTANTS);
            let needed = format!("this source needs {}", order.len());
            cx.sink()
                .push(full.at(constants.span(first_over)).note(needed));
        }
        for &id in &order {
            if constants.draft.module.ty(id).is_some() {
                let span = constants.span(id);
                constants.draft.debug.set_item(id.item(), b"", span);
            }
        }
        let numbers = constants.numbering(&order);
        let uses: Vec<_> = constants
            .path_uses()
            .map(|(id, span)| (numbers[id.index()], span))
            .collect();
        let Linked {
            mut module,
            mut debug,
        } = constants.draft.finish(&order, &numbers, cx.sink());
        module.header = header;
        module.header.checksum = self
            .checksum
            .unwrap_or_else(|| crc32fast::hash(cx.raw_source()));
        module.layout = layout.0;
        for placement in &mut module.layout {
            if let Placement::Part { part: Part(id), .. } = placement {
                *id = numbers[id.index()];
            }
        }
        let uses = uses
            .into_iter()
            .filter_map(|(id, span)| Some((module.name(id)?, span)));
        symbols::collect(
            &module,
            |id| debug.span(id.item()).unwrap_or(Span::NONE),
            uses,
            &mut cx.symbols,
        );
        debug.items.append(&mut cx.debug.items);
        cx.debug = debug;
        module
    }

    /// Puts in front of the `.init` block the code that stores each `.func`, in the order of the
    /// declarations, and then each initial value, in the order of the source.
    fn write_initialiser(&mut self, sink: &mut DiagnosticSink) {
        let mut places = vec![0; self.constants.draft.module.declarations.len()];
        let file_order = self.constants.draft.file_order(|_| true);
        file_order
            .into_iter()
            .enumerate()
            .for_each(|(place, id)| places[id.index()] = place);
        self.functions_to_assign
            .sort_by_key(|(id, _)| places[id.index()]);
        let functions = self
            .functions_to_assign
            .iter()
            .map(|&(id, code)| (id, Push::Constant(code)));
        let lists = [
            functions.collect(),
            std::mem::take(&mut self.initial_values),
        ];
        let (mut prologue, mut helpers) = (Routine::default(), 0);
        for run in lists
            .iter()
            .flat_map(|list| list.chunks(ASSIGNMENTS_PER_HELPER))
        {
            if run.len() < ASSIGNMENTS_PER_HELPER {
                sink.check(self.assign(run, &mut prologue));
                continue;
            }
            let mut helper = Routine::default();
            sink.check(self.assign(run, &mut helper));
            helpers += 1;
            let (id, mut end) = self.implied_function(keywords::helper_name(helpers));
            end.prepend(helper);
            self.constants.draft.set_function(id, end);
            prologue.push_call(id);
        }
        let (id, mut routine) = match self.initialiser.take() {
            Some(written) => (self.constants.draft.module.initialiser, written),
            None if prologue.code.is_empty() => return,
            None => self.implied_function(Ident::new(keywords::INIT)),
        };
        routine.prepend(prologue);
        self.constants.draft.set_function(id, routine);
        self.constants.draft.module.initialiser = id;
    }

    /// A new function that only returns.
    fn implied_function(&mut self, name: Ident) -> (ConstId, Routine) {
        let id = self
            .constants
            .add(Constant::Function(Vec::new()), Span::NONE);
        // A usual name gives way to any other, so this cannot fail.
        let _ = self.constants.define(&name, Naming::Usual, id, Span::NONE);
        let mut routine = Routine::default();
        routine.push(Op::Return);
        routine.info.name = name;
        (id, routine)
    }

    fn assign(&mut self, values: &[(DeclId, Push)], out: &mut Routine) -> Result<()> {
        for &(id, value) in values {
            let draft = &self.constants.draft;
            let (name, span) = (
                draft.module[id].name,
                draft.debug.span(id.item()).unwrap_or(Span::NONE),
            );
            let scope = draft.module[id]
                .parent
                .map(|parent| draft.module.path(parent));
            let scope = self
                .constants
                .name(scope.unwrap_or_default().as_bytes(), span)?;
            out.info
                .lines
                .push((out.code.len() as u32, Pos(span.start)));
            out.push_constant(Op::Const, self.constants.only_path(scope, span));
            match value {
                Push::Constant(constant) => out.push_constant(Op::Const, constant),
                Push::Immediate(op, value) => op.write(value, false, &mut out.code),
            }
            out.push_constant(Op::SetProp, name);
        }
        Ok(())
    }
}
