//! Writing one instruction.

use super::names::{Naming, name_or_number};
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::formats::wacc::isa::{Instruction, Kind, split_field};
use crate::formats::wacc::module::{Function, Module};
use crate::print::{Labels, Listing, local_names};
use crate::source::Ident;

/// The names that belong to one function.
pub(super) struct Scope<'a> {
    pub id: FunctionId,
    pub labels: Labels,
    pub arguments: Vec<Ident>,
    pub variables: Vec<Ident>,
    debug: &'a DebugInfo,
}

impl<'a> Scope<'a> {
    pub(super) fn new(
        id: FunctionId,
        function: &Function,
        labels: Labels,
        debug: &'a DebugInfo,
    ) -> Self {
        let arguments = local_names(debug.function(id), true, function.args.into());
        Scope {
            id,
            labels,
            arguments,
            variables: local_names(debug.function(id), false, function.vars.into()),
            debug,
        }
    }
}

impl Naming {
    /// With `strings`, a string stands in place instead of its name.
    #[inline]
    pub(super) fn instruction(
        &self,
        instruction: Instruction,
        position: usize,
        scope: &Scope,
        strings: Option<&[Vec<u8>]>,
        out: &mut Listing,
    ) {
        let open = || scope.debug.open_code.get(&scope.id.at(position));
        write(instruction, out, |kind, value, out| {
            let number = value as usize;
            match kind {
                Kind::Target => scope.labels.refer(value.into(), value.into(), out),
                Kind::Variable | Kind::Argument => {
                    let names = if kind == Kind::Variable {
                        &scope.variables
                    } else {
                        &scope.arguments
                    };
                    match names.get(number) {
                        Some(name) => out.name(name),
                        None => out.int(value),
                    };
                }
                _ if open().is_some() => name_or_number(open(), number, out),
                Kind::Function => self.function(number, out),
                Kind::Class => self.class(number, out),
                Kind::Slot => match self.slots.get(number).and_then(Option::as_ref) {
                    Some(name) => _ = out.segment(name),
                    None => _ = out.index(value),
                },
                Kind::Field => self.field(split_field(value), out),
                _ => match strings.and_then(|strings| strings.get(number)) {
                    Some(text) => _ = out.string(text),
                    None => {
                        name_or_number(self.strings.get(number).map(|(name, _)| name), number, out)
                    }
                },
            }
        });
    }

    fn field(&self, (class, field): (usize, usize), out: &mut Listing) {
        self.class(class, out);
        match self
            .class_names(class)
            .and_then(|class| class.fields.get(field))
        {
            Some(name) => out.raw(".").segment(name),
            None => out.operand().index(field),
        };
    }
}

/// Writes the line, and asks `named` for each operand that can have a name.
#[inline]
fn write(
    instruction: Instruction,
    out: &mut Listing,
    mut named: impl FnMut(Kind, u32, &mut Listing),
) {
    out.line(instruction.row.mnemonic);
    for (kind, value) in instruction.operands() {
        out.operand();
        match kind {
            Kind::Dest | Kind::Source => _ = out.register(value),
            Kind::Value => _ = out.int(value as i32),
            Kind::Width | Kind::Length => _ = out.int(value),
            _ => named(kind, value, out),
        }
    }
    instruction
        .arguments()
        .for_each(|register| _ = out.operand().register(register.into()));
}

/// With numbers for names: all that can be said of an instruction by itself.
pub(in crate::formats::wacc) fn raw_instruction(instruction: Instruction) -> String {
    Listing::fragment(|out| {
        write(instruction, out, |kind, value, out| match kind {
            Kind::Variable | Kind::Argument => _ = out.int(value),
            Kind::Field => {
                _ = out
                    .index(split_field(value).0)
                    .operand()
                    .index(split_field(value).1)
            }
            _ => _ = out.index(value),
        });
    })
}

pub(in crate::formats::wacc) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let naming = Naming::new(module, debug);
    let scope = |(id, function): (FunctionId, &Function)| {
        let instructions = crate::formats::wacc::isa::instructions(&function.code);
        let targets = instructions
            .filter_map(|(_, instruction)| instruction?.target())
            .collect();
        Scope::new(
            id,
            function,
            Labels::new(targets, debug.function(id)),
            debug,
        )
    };
    let scopes: Vec<_> = module.numbered_functions().map(scope).collect();
    move |CodePlace { function, position }| {
        let code = module
            .functions
            .get(function.index())
            .map_or(&[][..], |function| &function.code);
        let Some(instruction) = Instruction::at(code, position as usize) else {
            return "(no instruction)".to_owned();
        };
        Listing::fragment(|out| {
            naming.instruction(
                instruction,
                position as usize,
                &scopes[function.index()],
                Some(&module.strings),
                out,
            )
        })
    }
}
