//! Printing functions.

use super::characters::{find_characters, prints_character};
use super::instruction::{write_character_constant, write_instruction};
use super::names::{FunctionNames, ModuleNames};
use super::strings::StringPrinter;
use crate::analysis::{Boundaries, Scanned};
use crate::collections::HashSet;
use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::{Instruction, OperandKind, instructions};
use crate::formats::wacc::module::{Function, Module};
use crate::print::{Listing, PrintRequest};
use crate::source::Ident;

pub(super) struct CodePrinter<'a> {
    request: &'a PrintRequest<'a>,
    names: &'a ModuleNames<'a>,
    strings: StringPrinter<'a>,
    // These two describe the current function, and are kept to reuse their memory.
    scanned: Vec<Scanned<Instruction<'a>>>,
    boundaries: Boundaries,
}

impl<'a> CodePrinter<'a> {
    pub(super) fn new(
        request: &'a PrintRequest,
        names: &'a ModuleNames,
        strings: StringPrinter<'a>,
    ) -> Self {
        CodePrinter {
            request,
            names,
            strings,
            scanned: Vec::new(),
            boundaries: Boundaries::default(),
        }
    }

    pub(super) fn print_functions(mut self, module: &'a Module, out: &mut Listing) {
        for (id, function) in module.numbered_functions() {
            self.print_function(id, function, out);
        }
        self.strings.finish(out);
    }

    fn print_function(&mut self, id: FunctionId, function: &'a Function, out: &mut Listing) {
        let code = &function.code[..];
        self.scanned.clear();
        self.scanned.extend(instructions(code));
        self.boundaries.reset(code);
        self.boundaries
            .extend(self.scanned.iter().map(|scanned| scanned.position));

        // A jump that no label can stand for is printed as a number.
        let mut usage = Usage::of(&self.scanned);
        usage
            .targets
            .retain(|&target| self.boundaries.can_label(target));
        let mut locals = FunctionNames::new(id, function, usage.targets, self.request.debug);
        let characters = if usage.prints_characters {
            find_characters(&self.scanned)
        } else {
            HashSet::default()
        };

        self.strings.before_function(&self.scanned, out);
        out.open(".func")
            .operand()
            .name(&self.names.functions[id.index()]);
        let variable_count = usage.variable_count.max(locals.variables.len() as u32);
        write_override("args", function.args, locals.arguments.len() as u32, out);
        if !self.request.is_tidy {
            // In code that verifies, these can only add slots that nothing uses.
            write_override("vars", function.vars, variable_count, out);
            write_override("regs", function.regs, usage.register_count, out);
        }
        write_declaration(".arg", &locals.arguments, out);
        write_declaration(".var", &locals.variables, out);

        for number in 0..self.scanned.len() {
            let scanned = self.scanned[number];
            locals.labels.define(scanned.position, out);
            let Some(instruction) = scanned.instruction else {
                out.bytes(&code[scanned.position..scanned.end]);
                continue;
            };

            if usage.prints_characters && characters.contains(&scanned.position) {
                write_character_constant(instruction, out);
                continue;
            }

            let place = id.at(scanned.position);
            let strings = self.strings.before_instruction(instruction, place, out);
            write_instruction(instruction, place, self.names, &locals, strings, out);
        }
        locals.labels.define(code.len(), out);
        out.close();
    }
}

/// What a function's instructions use, from which the assembler would derive its frame.
#[derive(Default)]
struct Usage {
    register_count: u32,
    variable_count: u32,
    targets: Vec<u32>,
    prints_characters: bool,
}

impl Usage {
    fn of(code: &[Scanned<Instruction>]) -> Self {
        let mut usage = Usage::default();
        for instruction in code.iter().filter_map(|scanned| scanned.instruction) {
            usage.prints_characters |= prints_character(instruction);
            for (kind, value) in instruction.operands() {
                match kind {
                    OperandKind::Dest | OperandKind::Source => usage.add_register(value),
                    OperandKind::Variable => usage.add_variable(value),
                    OperandKind::Target => usage.targets.push(value),
                    _ => {}
                }
            }
            for register in instruction.arguments() {
                usage.add_register(register.into());
            }
        }
        usage
    }

    fn add_register(&mut self, number: u32) {
        self.register_count = self.register_count.max(number + 1);
    }

    fn add_variable(&mut self, number: u32) {
        self.variable_count = self.variable_count.max(number + 1);
    }
}

/// Writes `key=stated`, unless the assembler would derive that number anyway.
fn write_override(key: &str, stated: u16, derived: u32, out: &mut Listing) {
    if u32::from(stated) != derived {
        out.attribute(key).int(stated);
    }
}

fn write_declaration(directive: &str, names: &[Ident], out: &mut Listing) {
    if names.is_empty() {
        return;
    }
    out.line(directive);
    for name in names {
        out.operand().name(name);
    }
}
