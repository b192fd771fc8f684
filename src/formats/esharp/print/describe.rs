//! Short text for messages, traces and dumps. Unlike a listing, it need not assemble.

use super::instruction::{
    IndexWriter, write_identifier, write_instruction, write_literal, write_type,
};
use crate::debug_info::{CodePlace, DebugInfo};
use crate::diagnostic::plural;
use crate::formats::esharp::isa::{Instruction, Opcode};
use crate::formats::esharp::module::{Constant, ConstantId, Module};
use crate::formats::esharp::types::TypeRef;
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing};
use crate::source::{Excerpt, Ident};

/// Describes parts of a module, which need be neither whole nor valid. Long text is cut.
#[derive(Clone, Copy)]
pub(crate) struct Describer<'a> {
    module: &'a Module,
}

impl<'a> Describer<'a> {
    pub(crate) fn new(module: &'a Module) -> Self {
        Describer { module }
    }

    /// A name as source has it, or `#3` if the constant is no string.
    pub(crate) fn name(mut self, index: ConstantId) -> String {
        Listing::fragment(|out| self.write_name(index, out))
    }

    /// A name in backticks, for a message.
    pub(crate) fn ticked_name(self, index: ConstantId) -> String {
        match self.module.text(index) {
            Some(name) => Ident::ticked(name),
            None => format!("`#{index}`"),
        }
    }

    pub(crate) fn ty(mut self, ty: TypeRef) -> String {
        Listing::fragment(|out| write_type(ty, &mut self, out))
    }

    /// A type in backticks, for a message.
    pub(crate) fn ticked_type(self, ty: TypeRef) -> String {
        Ident::ticked(self.ty(ty).as_bytes())
    }

    /// A constant as a literal, or if it is long as a summary with its size.
    pub(crate) fn constant(mut self, constant: &Constant) -> String {
        if constant.value.len() <= LONG_LITERAL {
            return Listing::fragment(|out| write_literal(constant, &mut self, out));
        }

        let size = plural(constant.value.len(), "byte");
        match constant.text() {
            Some(text) => format!("\"{}\" ({size})", Excerpt(text)),
            None => format!("{} ({size})", self.ty(constant.ty.view())),
        }
    }

    /// One line of source. `local_name` is for the local that a `push` reads.
    pub(crate) fn instruction(
        mut self,
        instruction: Instruction,
        local_name: Option<&Ident>,
    ) -> String {
        Listing::fragment(|out| write_instruction(instruction, local_name, &mut self, out))
    }
}

impl IndexWriter for Describer<'_> {
    fn write_name(&mut self, index: ConstantId, out: &mut Listing) {
        let Some(name) = self.module.text(index) else {
            out.index(index.0);
            return;
        };

        if name.len() > LONG_LITERAL {
            out.show(Ident::ticked(name));
        } else {
            write_identifier(name, out);
        }
    }

    fn write_value(&mut self, index: ConstantId, out: &mut Listing) {
        match self.module.constants.get(index.index()) {
            Some(constant) => out.raw(&self.constant(constant)),
            None => out.index(index.0),
        };
    }
}

/// Returns a function that gives any instruction of `module` as one line of source.
pub(crate) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    move |place| {
        let instruction = module
            .functions
            .get(place.function.index())
            .and_then(|function| Instruction::at(&function.code, place.position as usize));
        let Some(instruction) = instruction else {
            return String::new();
        };

        let mut local_name = None;
        if instruction.opcode() == Opcode::Push {
            let mut locals = debug.locals(place.function).iter();
            let local = locals.find(|local| local.index == u32::from(instruction.local()));
            local_name = local.map(|local| &local.name);
        }
        Describer::new(module).instruction(instruction, local_name)
    }
}
