//! One instruction as a line of source.

use std::cell::RefCell;

use super::constants::write_character;
use super::names::ModuleNames;
use super::usage::ConstantUsage;
use crate::analysis::{Boundaries, Scanned};
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionInfo, LocalName};
use crate::formats::wickit::isa::{Instruction, OperandKind, instructions};
use crate::formats::wickit::module::{ConstId, Module};
use crate::print::{Labels, Listing, Names, PrintRequest};
use crate::source::Ident;

/// Returns a function that gives the text of any one instruction, for the tracer and the debugger.
pub(crate) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let module_names = ModuleNames::new(module, &PrintRequest::exact(debug));
    let names_by_function = RefCell::new(HashMap::default());

    move |place| {
        let id = ConstId(place.function.0);
        let code = module.code(id).unwrap_or_default();
        let Some(instruction) = Instruction::at(code, place.position as usize) else {
            return String::new();
        };

        let mut names_by_function = names_by_function.borrow_mut();
        let names = names_by_function
            .entry(id)
            .or_insert_with(|| OperandNames::outside_declaration(code, id, debug));
        Listing::fragment(|out| names.write_instruction(instruction, &module_names.constants, out))
    }
}

/// The names of a function's locals. There are none without debug information.
#[derive(Default)]
pub(super) struct LocalNames {
    /// These start at slot 0.
    pub arguments: Vec<Ident>,
    pub variables: Vec<Ident>,
    first_variable: usize,
}

impl LocalNames {
    /// `argument_count` is the number of arguments in the function's signature.
    pub(super) fn new(locals: &[LocalName], argument_count: usize) -> Self {
        let mut names = LocalNames {
            first_variable: argument_count,
            ..LocalNames::default()
        };
        let mut taken = Names::default();

        // `.arg` and `.var` can name only the next slot, so any other name is left out.
        for local in locals {
            let slot = local.index as usize;
            let is_next_argument =
                local.is_argument && slot == names.arguments.len() && names.variables.is_empty();
            let is_next_variable = slot == names.first_variable + names.variables.len();

            if is_next_argument {
                names
                    .arguments
                    .push(taken.choose(Some(&local.name), "", slot));
                names.first_variable = argument_count.max(slot + 1);
            } else if is_next_variable {
                names
                    .variables
                    .push(taken.choose(Some(&local.name), "", slot));
            }
        }
        names
    }

    fn get(&self, slot: usize) -> Option<&Ident> {
        if slot < self.arguments.len() {
            return self.arguments.get(slot);
        }
        self.variables.get(slot.checked_sub(self.first_variable)?)
    }
}

/// A function's code as lines: one for each instruction, and for each byte that starts none.
pub(super) struct ScannedCode {
    pub lines: Vec<Scanned<Instruction>>,
    boundaries: Boundaries,
}

impl ScannedCode {
    pub(super) fn new(code: &[u8]) -> Self {
        // Unlike `collect`, a loop has the decoder inlined into it.
        let mut lines = Vec::with_capacity(code.len() / 2);
        for line in instructions(code) {
            lines.push(line);
        }
        let boundaries = Boundaries::new(code, lines.iter().map(|line| line.position));
        ScannedCode { lines, boundaries }
    }

    /// The jumps whose target can have a label, each with its position.
    pub(super) fn jumps_to_labels(&self) -> impl Iterator<Item = (usize, Instruction)> {
        self.lines.iter().filter_map(|line| {
            let jump = line.instruction?;
            self.boundaries
                .can_label(jump.target()?)
                .then_some((line.position, jump))
        })
    }
}

/// What the operands of one function's instructions are written with.
pub(super) struct OperandNames {
    locals: LocalNames,
    pub labels: Labels,
    /// How many generic parameters can be named.
    pub generics: usize,
}

impl OperandNames {
    pub(super) fn new(
        code: &ScannedCode,
        info: Option<&FunctionInfo>,
        locals: LocalNames,
        generics: usize,
    ) -> Self {
        let targets = code.jumps_to_labels().filter_map(|(_, jump)| jump.target());
        OperandNames {
            locals,
            labels: Labels::new(targets.collect(), info),
            generics,
        }
    }

    /// Returns the names for instructions that are shown with no signature or generic parameters.
    fn outside_declaration(code: &[u8], id: ConstId, debug: &DebugInfo) -> Self {
        // The first variable comes after all arguments, and so tells how many there are.
        let locals = debug.locals(id.function());
        let first_variable = locals.iter().find(|local| !local.is_argument);
        let argument_count = first_variable.map_or(0, |local| local.index as usize);

        let locals = LocalNames::new(locals, argument_count);
        OperandNames::new(
            &ScannedCode::new(code),
            debug.function(id.function()),
            locals,
            0,
        )
    }

    /// Starts a line with an instruction and its operand, but no `wide`.
    pub(super) fn write_instruction(
        &self,
        instruction: Instruction,
        constants: &ConstantUsage,
        out: &mut Listing,
    ) {
        out.line(instruction.opcode().mnemonic());
        if let Some((id, kind)) = instruction.constant() {
            return constants.write_operand(id, kind, self.generics, out.operand());
        }

        let value = instruction.value;
        match instruction.row.operand {
            OperandKind::None => {}
            OperandKind::Target => self.labels.refer(value.into(), value.into(), out.operand()),
            OperandKind::Character => write_character(value, out.operand()),
            OperandKind::Local => {
                match self.locals.get(value as usize) {
                    Some(name) => out.operand().name(name),
                    None => out.operand().int(value),
                };
            }
            _ => {
                out.operand().int(value);
            }
        }
    }
}
