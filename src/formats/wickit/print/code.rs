//! The blocks of functions.

use super::constants::write_name;
use super::instruction::{LocalNames, OperandNames, ScannedCode};
use super::names::Home;
use super::{Printer, is_call_word};
use crate::analysis::Scanned;
use crate::asm::Rewriter;
use crate::formats::wickit::isa::{Instruction, Opcode, Width};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::reloc::{Reloc, relocate};
use crate::print::Listing;
use crate::source::Ident;

/// `.method` stands for a `this`, a `const` and a `setprop`.
const METHOD_INSTRUCTIONS: usize = 3;

impl Printer<'_> {
    pub(super) fn local_names(&self, function: ConstId, argument_count: usize) -> LocalNames {
        LocalNames::new(self.debug.locals(function.function()), argument_count)
    }

    /// Writes ` as=NAME`, if the function cannot have the name that its directive would give it.
    pub(super) fn write_function_name_override(&mut self, function: ConstId) {
        if let Some(name) = &self.constants.of(function).name
            && Some(name) != self.names.default_name(function)
        {
            self.out.attribute("as").name(name);
        }
    }

    /// Prints the `.init` block, unless the assembler would write all of it.
    pub(super) fn print_initialiser(&mut self) {
        let initialiser = self.names.initialiser;
        let Some(code) = self.module.code(initialiser) else {
            return;
        };

        let prologue_end = self.names.prologue_end;
        let is_implied = prologue_end > 0 && code[prologue_end..] == [Opcode::Return as u8];
        if !is_implied {
            self.out.open(keywords::INIT);
            self.print_body(initialiser, self.local_names(initialiser, 0), 0, 0);
        }
    }

    /// Prints a `.lambda`, `.method` or `.code` block, with `generics` parameters in scope.
    pub(super) fn print_literal(
        &mut self,
        directive: &str,
        name: Option<&[u8]>,
        function: ConstId,
        generics: usize,
    ) {
        let locals = self.local_names(function, 0);
        let argument_count = locals.arguments.len();

        self.out.open(directive);
        if name.is_some() || argument_count > 0 {
            self.out.operand();
        }
        if let Some(name) = name {
            write_name(name, is_call_word, self.out);
        }
        if argument_count > 0 {
            write_names(&locals.arguments, self.out.raw("("));
            self.out.raw(")");
        }
        if directive == keywords::METHOD {
            self.write_function_name_override(function);
        }

        self.print_body(function, locals, argument_count, generics);
    }

    /// Prints the rest of a block whose first line has room for `arguments_in_head` names.
    pub(super) fn print_body(
        &mut self,
        function: ConstId,
        locals: LocalNames,
        arguments_in_head: usize,
        generics: usize,
    ) {
        let other_arguments = locals
            .arguments
            .get(arguments_in_head..)
            .unwrap_or_default();
        self.print_names(keywords::ARG, other_arguments);
        self.print_names(keywords::VAR, &locals.variables);

        let code = self.module.code(function).unwrap_or_default();
        let scanned = ScannedCode::new(code);
        let info = self.debug.function(function.function());
        let mut names = OperandNames::new(&scanned, info, locals, generics);
        let mut wide_jumps = find_wide_jumps(&scanned, code).into_iter().peekable();

        let mut next = self.first_printed_line(function, &scanned);
        while next < scanned.lines.len() && !self.out.is_full() {
            let line = scanned.lines[next];
            names.labels.define(line.position, self.out);

            let place = function.function().at(line.position);
            if self.names.omitted.contains(&place) {
                next += 1;
                continue;
            }

            if let Some((method, property)) = self.find_method(&scanned.lines[next..]) {
                let name = self.module.name(property).map(str::as_bytes);
                self.print_literal(keywords::METHOD, name, method, names.generics);
                next += METHOD_INSTRUCTIONS;
                continue;
            }

            if let Some(lambda) = self.pushed_literal(line, Home::Lambda) {
                self.print_literal(
                    keywords::LAMBDA,
                    self.constants.name_of(lambda),
                    lambda,
                    names.generics,
                );
            } else if let Some(instruction) = line.instruction {
                names.write_instruction(instruction, self.constants, self.out);
                let needs_flag = match wide_jumps.next_if(|jump| jump.position == line.position) {
                    Some(jump) => jump.needs_flag,
                    None => instruction.is_padded(),
                };
                if needs_flag && !self.is_tidy {
                    self.out.flag("wide");
                }
            } else {
                self.out.bytes(&code[line.position..line.end]);
            }
            next += 1;
        }

        names.labels.define(code.len(), self.out);
        self.out.close();
    }

    fn print_names(&mut self, directive: &str, names: &[Ident]) {
        if !names.is_empty() {
            write_names(names, self.out.line(directive).operand());
        }
    }

    /// The initialiser is printed without the prologue, which the `.func` blocks stand for.
    fn first_printed_line(&self, function: ConstId, code: &ScannedCode) -> usize {
        if self.names.home(function) != Some(Home::Initialiser) {
            return 0;
        }
        code.lines
            .partition_point(|line| line.position < self.names.prologue_end)
    }

    /// If `lines` start with what a `.method` stands for, returns its function and its property.
    fn find_method(&self, lines: &[Scanned<Instruction>]) -> Option<(ConstId, ConstId)> {
        // A function has this home only if its one use lies between a `this` and a `setprop`.
        let &[_, value, setter] = lines.first_chunk::<METHOD_INSTRUCTIONS>()?;
        let method = self.pushed_literal(value, Home::Method)?;
        Some((method, setter.instruction?.index()))
    }

    /// The function that `line` pushes, if it has the given home.
    fn pushed_literal(&self, line: Scanned<Instruction>, home: Home) -> Option<ConstId> {
        let id = line.instruction?.pushed_constant()?;
        (self.names.home(id) == Some(home)).then_some(id)
    }
}

fn write_names(names: &[Ident], out: &mut Listing) {
    out.list(names, |out, name| {
        out.name(name);
    });
}

/// A jump to a label that has the wide form.
struct WideJump {
    position: usize,
    /// Whether the assembler would choose the narrow form unless it is told `wide`.
    needs_flag: bool,
}

/// Returns the wide jumps in order. One's operand does not tell whether it needs `wide`, since its
/// label may be far only because of other wide jumps. So all are sized as the assembler would.
fn find_wide_jumps(scanned: &ScannedCode, code: &[u8]) -> Vec<WideJump> {
    let jumps: Vec<_> = scanned
        .jumps_to_labels()
        .filter_map(|(position, jump)| Reloc::for_instruction(position, jump))
        .collect();
    if jumps.iter().all(|jump| jump.min_width == Width::Narrow) {
        return Vec::new();
    }

    let unforced: Vec<_> = jumps
        .iter()
        .map(|&jump| Reloc {
            min_width: Width::Narrow,
            ..jump
        })
        .collect();
    let mut rewriter = Rewriter::default();
    if relocate(code, &unforced, |id| id, &mut rewriter).is_err() {
        return Vec::new();
    }

    let mut wide_jumps = Vec::new();
    for (jump, form) in jumps.iter().zip(rewriter.forms()) {
        if jump.min_width == Width::Wide {
            wide_jumps.push(WideJump {
                position: jump.position as usize,
                needs_flag: form == Width::Narrow as usize,
            });
        }
    }
    wide_jumps
}
