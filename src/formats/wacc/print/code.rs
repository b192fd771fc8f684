//! Printing functions, and the strings that they use.

use super::instruction::{StringStyle, write_instruction};
use super::names::{FunctionNames, ModuleNames};
use crate::analysis::{Boundaries, Scanned};
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind, instructions};
use crate::formats::wacc::module::{Function, Module};
use crate::print::Listing;
use crate::source::Ident;

pub(super) struct CodePrinter<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    names: &'a ModuleNames<'a>,
    /// The number that the assembler will give to the next string it meets.
    next_string: usize,
    // These two describe the current function, and are kept to reuse their memory.
    scanned: Vec<Scanned<Instruction<'a>>>,
    boundaries: Boundaries,
}

impl<'a> CodePrinter<'a> {
    pub(super) fn new(module: &'a Module, debug: &'a DebugInfo, names: &'a ModuleNames) -> Self {
        CodePrinter {
            module,
            debug,
            names,
            next_string: 0,
            scanned: Vec::new(),
            boundaries: Boundaries::default(),
        }
    }

    pub(super) fn print_function(
        &mut self,
        id: FunctionId,
        function: &'a Function,
        out: &mut Listing,
    ) {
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
        let mut locals = FunctionNames::new(id, function, usage.targets, self.debug);

        out.open(".func")
            .operand()
            .name(&self.names.functions[id.index()]);
        let variable_count = usage.variable_count.max(locals.variables.len() as u32);
        write_override("args", function.args, locals.arguments.len() as u32, out);
        write_override("vars", function.vars, variable_count, out);
        write_override("regs", function.regs, usage.register_count, out);
        write_declaration(".arg", &locals.arguments, out);
        write_declaration(".var", &locals.variables, out);

        for number in 0..self.scanned.len() {
            let scanned = self.scanned[number];
            locals.labels.define(scanned.position, out);
            let Some(instruction) = scanned.instruction else {
                out.bytes(&code[scanned.position..scanned.end]);
                continue;
            };

            let place = id.at(scanned.position);
            let strings = self.prepare_string(instruction, place, out);
            write_instruction(instruction, place, self.names, &locals, strings, out);
        }
        locals.labels.define(code.len(), out);
        out.close();
    }

    /// Decides how an instruction shows its string, if it has one.
    ///
    /// The assembler numbers strings in the order in which it meets them. So a literal can stand in
    /// its one use only if its turn has not passed, and those before it are declared first.
    #[inline]
    fn prepare_string(
        &mut self,
        instruction: Instruction,
        place: CodePlace,
        out: &mut Listing,
    ) -> StringStyle {
        if instruction.opcode() == Opcode::Ldstr
            && let Some(index) = instruction.operand(OperandKind::String)
            && let Some(string) = self.names.strings.get(index as usize)
            && string.can_be_literal
            && index as usize >= self.next_string
            && !self.debug.open_code.contains_key(&place)
        {
            self.declare_strings_before(index as usize, out);
            self.next_string += 1;
            return StringStyle::Literal;
        }
        StringStyle::Name
    }

    /// Writes a `.string` line for each string below `end` that the text does not have yet.
    pub(super) fn declare_strings_before(&mut self, end: usize, out: &mut Listing) {
        for index in self.next_string..end {
            out.line(".string")
                .operand()
                .name(&self.names.strings[index].name);
            out.operand().string(&self.module.strings[index]);
        }
        self.next_string = end;
    }
}

/// What a function's instructions use, from which the assembler would derive its frame.
#[derive(Default)]
struct Usage {
    register_count: u32,
    variable_count: u32,
    targets: Vec<u32>,
}

impl Usage {
    fn of(code: &[Scanned<Instruction>]) -> Self {
        let mut usage = Usage::default();
        for instruction in code.iter().filter_map(|scanned| scanned.instruction) {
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
