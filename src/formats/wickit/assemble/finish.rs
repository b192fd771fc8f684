//! The end of a source: numbering the constants, and making the module and its symbols.

use super::Assembler;
use super::constants::ConstantPool;
use crate::asm::Context;
use crate::binary::Placement;
use crate::diagnostic::{DiagnosticSink, RawDiagnostic, Result};
use crate::formats::wickit::link::symbols;
use crate::formats::wickit::module::{ConstId, DeclId, MAX_CONSTANTS, Module, Part};
use crate::formats::wickit::relocatable::ConstantOrder;
use crate::link::Linked;
use crate::source::Span;

impl Assembler {
    pub(super) fn into_module(mut self, cx: &mut Context) -> Module {
        self.check_aliased_numbers(cx.sink());
        self.write_initialiser(cx.sink());
        self.apply_stated_initialiser(cx.sink());

        let mut constants = self.constants;
        constants.report_undefined_labels(cx);
        constants.redirect_defined_names();

        // The default order of constants follows that of the declarations.
        constants.output.arrange_declarations(|_| true);
        let order = constants.order();
        cx.sink().check(check_table_size(&constants, &order));
        record_spans_of_types(&mut constants, &order);

        let path_uses: Vec<_> = constants
            .path_uses()
            .map(|(id, span)| (order.new_index(id), span))
            .collect();
        let mut linked = constants
            .output
            .finish(&order, |_, error| cx.sink().push(error));
        collect_symbols(&linked, path_uses, cx);
        linked.debug.items.append(&mut cx.debug.items);
        cx.debug = linked.debug;

        let mut module = linked.module;
        module.header = self.header;
        module.header.checksum = self
            .stated_checksum
            .unwrap_or_else(|| crc32fast::hash(cx.raw_source()));
        module.layout = self.layout.0;
        for placement in &mut module.layout {
            if let Placement::Part { part: Part(id), .. } = placement {
                *id = order.new_index(*id);
            }
        }
        module
    }

    /// Lets `.header init=` win. The function that it displaces still goes into the file.
    fn apply_stated_initialiser(&mut self, sink: &mut DiagnosticSink) {
        if let Some(stated) = self.stated_initialiser {
            self.check_displaced_initialiser(stated, sink);
            self.constants.keep(self.module().initialiser);
            self.module_mut().initialiser = stated;
        }
    }
}

fn check_table_size(constants: &ConstantPool, order: &ConstantOrder) -> Result<()> {
    let Some(&first_too_many) = order.kept.get(MAX_CONSTANTS) else {
        return Ok(());
    };
    Err(RawDiagnostic::table_full("constant table", MAX_CONSTANTS)
        .at(constants.span(first_too_many))
        .note(format!("this source needs {}", order.kept.len())))
}

/// The verifier reports an error in a type at its constant, which therefore needs a source line.
fn record_spans_of_types(constants: &mut ConstantPool, order: &ConstantOrder) {
    for &id in &order.kept {
        if constants.output.module.ty(id).is_some() {
            let span = constants.span(id);
            constants.output.debug.set_item(id.item(), b"", span);
        }
    }
}

fn collect_symbols(linked: &Linked<Module>, path_uses: Vec<(ConstId, Span)>, cx: &mut Context) {
    let Linked { module, debug } = linked;
    let span_of = |id: DeclId| debug.span(id.item()).unwrap_or(Span::NONE);

    // The operand of a `const` may have turned out to be a literal, which is no path.
    let uses = path_uses
        .into_iter()
        .filter_map(|(id, span)| Some((module.name(id)?, span)));
    symbols::collect(module, span_of, uses, &mut cx.symbols);
}
