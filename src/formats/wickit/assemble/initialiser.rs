//! Writing the code that gives static properties their values.
//!
//! The format has no declaration for a function or an initial value, so the initialiser stores
//! them.

use super::Assembler;
use super::constants::Naming;
use crate::diagnostic::{DiagnosticSink, Result};
use crate::formats::wickit::isa::{Opcode, Width};
use crate::formats::wickit::keywords::{self, ASSIGNMENTS_PER_HELPER};
use crate::formats::wickit::module::{ConstId, Constant, DeclId};
use crate::formats::wickit::reloc::RelocatableFunction;
use crate::index::Index;
use crate::source::{Ident, Pos, Span};

/// The instruction that pushes a value.
#[derive(Clone, Copy)]
pub(super) enum Push {
    Constant(ConstId),
    /// An instruction that needs no constant, with its operand or 0.
    Immediate(Opcode, i32),
}

/// A static property, and the value that it starts with.
pub(super) struct StaticValue {
    pub property: DeclId,
    pub value: Push,
}

impl Assembler {
    /// Puts code in front of the `.init` block that stores each `.func`, and then each initial
    /// value in the order of the source. Makes an initialiser if that is needed and there is none.
    pub(super) fn write_initialiser(&mut self, sink: &mut DiagnosticSink) {
        let prologue = self.write_prologue(sink);

        let (id, mut function) = match self.init_block.take() {
            Some(block) => (self.module().initialiser, block),
            None if prologue.code.is_empty() => return,
            None => self.add_empty_function(Ident::new(keywords::INIT)),
        };
        function.prepend(prologue);
        self.constants.output.set_function(id, function);
        self.module_mut().initialiser = id;
    }

    fn write_prologue(&mut self, sink: &mut DiagnosticSink) -> RelocatableFunction {
        let functions = self.take_functions_in_file_order();
        let values = std::mem::take(&mut self.initial_values);
        let function_batches = functions.chunks(ASSIGNMENTS_PER_HELPER);
        let value_batches = values.chunks(ASSIGNMENTS_PER_HELPER);

        let mut prologue = RelocatableFunction::default();
        let mut helper_count = 0;
        for batch in function_batches.chain(value_batches) {
            if batch.len() == ASSIGNMENTS_PER_HELPER {
                helper_count += 1;
                let helper = self.add_helper(helper_count, batch, sink);
                prologue.push_call(helper);
            } else {
                sink.check(self.write_stores(batch, &mut prologue));
            }
        }
        prologue
    }

    /// `dis` prints declarations in file order, so only stores in that order survive a round trip.
    fn take_functions_in_file_order(&mut self) -> Vec<StaticValue> {
        let mut ranks = vec![0; self.module().declarations.len()];
        let file_order = self.constants.output.file_order(|_| true);
        for (rank, id) in file_order.into_iter().enumerate() {
            ranks[id.index()] = rank;
        }

        let mut functions = std::mem::take(&mut self.static_functions);
        functions.sort_by_key(|function| ranks[function.property.index()]);
        functions
    }

    /// Adds a function that stores `batch` for the initialiser.
    fn add_helper(
        &mut self,
        number: usize,
        batch: &[StaticValue],
        sink: &mut DiagnosticSink,
    ) -> ConstId {
        let mut stores = RelocatableFunction::default();
        sink.check(self.write_stores(batch, &mut stores));

        let (id, mut helper) = self.add_empty_function(keywords::helper_name(number));
        helper.prepend(stores);
        self.constants.output.set_function(id, helper);
        id
    }

    /// Adds the constant for a function that source does not have, and returns it with code that
    /// only returns.
    fn add_empty_function(&mut self, name: Ident) -> (ConstId, RelocatableFunction) {
        let id = self.constants.add(Constant::EMPTY_FUNCTION, Span::NONE);

        // A default name gives way to any other, so this cannot fail.
        let _ = self
            .constants
            .define(&name, Naming::Default, id, Span::NONE);

        let mut function = RelocatableFunction::default();
        function.push(Opcode::Return);
        function.info.name = name;
        (id, function)
    }

    fn write_stores(&mut self, batch: &[StaticValue], out: &mut RelocatableFunction) -> Result<()> {
        for &StaticValue { property, value } in batch {
            let debug = &self.constants.output.debug;
            let span = debug.span(property.item()).unwrap_or(Span::NONE);
            let scope = self.intern_scope_of(property, span)?;

            // The debugger and traps show each store at the line of its declaration.
            out.info
                .lines
                .push((out.code.len() as u32, Pos(span.start)));

            out.push_with_constant(Opcode::Const, scope);
            match value {
                Push::Constant(id) => out.push_with_constant(Opcode::Const, id),
                Push::Immediate(opcode, operand) => {
                    opcode.write(operand, Width::Narrow, &mut out.code)
                }
            }
            out.push_with_constant(Opcode::SetProp, self.module()[property].name);
        }
        Ok(())
    }

    /// Returns the operand with which `const` pushes the scope that holds `property`.
    fn intern_scope_of(&mut self, property: DeclId, span: Span) -> Result<ConstId> {
        let path = match self.module()[property].parent {
            Some(parent) => self.module().path(parent),
            None => String::new(),
        };
        let id = self.constants.intern_name(path.as_bytes(), span)?;
        Ok(self.constants.force_path(id, span))
    }
}
