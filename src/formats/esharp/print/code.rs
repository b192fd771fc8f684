//! Printing functions.

use super::Printer;
use super::instruction::{IndexWriter, write_instruction, write_type};
use crate::collections::HashMap;
use crate::debug_info::{FunctionId, ItemKind, LocalName};
use crate::formats::esharp::assemble::{DECLARE, FUNC};
use crate::formats::esharp::isa::{Opcode, instructions};
use crate::formats::esharp::module::{ClassId, Entry, Function};
use crate::print::{LONG_LITERAL, Listing, Names};
use crate::source::Ident;

/// The names of those of a function's locals that have one, by their numbers.
type LocalNames = HashMap<usize, Ident>;

/// Takes the names that source gave, and makes them differ. A long one is left out, since each
/// `push` would repeat it.
///
/// Every other local that a `pop` makes and a `push` reads gets a name too. A `pop` that an edit
/// adds moves all later locals, so a number would then silently mean another.
fn choose_local_names(function: &Function, from_source: &[LocalName]) -> LocalNames {
    let mut used = Names::default();
    let mut names = LocalNames::default();
    for local in from_source {
        if local.name.len() <= LONG_LITERAL {
            let number = local.index as usize;
            names.insert(number, used.choose(Some(&local.name), "", number));
        }
    }

    for instruction in instructions(&function.code).filter_map(|scanned| scanned.instruction) {
        if instruction.opcode() != Opcode::Push {
            continue;
        }
        let number = usize::from(instruction.local());
        if number >= function.parameters.len() {
            let invent = || used.choose(None, "local", number);
            names.entry(number).or_insert_with(invent);
        }
    }
    names
}

impl Printer<'_> {
    /// Prints the methods of a class, or with no class the top-level functions.
    pub(super) fn print_functions(&mut self, owner: Option<ClassId>, out: &mut Listing) {
        for index in self.module.functions_of(owner) {
            let function = &self.module.functions[index];
            let from_source = self.debug.locals(FunctionId(index as u32));
            let locals = choose_local_names(function, from_source);

            self.names.start_entry(Entry::Function(function));
            if function.is_declaration() {
                out.line(DECLARE);
                self.write_signature(function, &locals, out);
            } else {
                out.open(FUNC);
                self.write_signature(function, &locals, out);
                self.print_code(function, &locals, out);
                out.close();
            }
        }
    }

    fn write_signature(&mut self, function: &Function, locals: &LocalNames, out: &mut Listing) {
        let names = &mut self.names;

        out.operand();
        if function.is_import() {
            names.write_name(function.name, out);
        } else {
            names.write_definition(ItemKind::Function, function.name, out);
        }

        let parameters = function.parameters.iter().enumerate();
        out.raw("(");
        out.list(parameters, |out, (number, parameter)| {
            if let Some(name) = locals.get(&number) {
                out.name(name).raw(": ");
            }
            write_type(parameter.view(), names, out);
        });
        out.raw(")");

        if !function.returns_nothing() {
            out.raw(" -> ");
            write_type(function.result.view(), names, out);
        }
        names.write_search_start(out);
    }

    fn print_code(&mut self, function: &Function, locals: &LocalNames, out: &mut Listing) {
        let code = &function.code;
        let mut local_count = function.parameters.len();
        let mut printed_to = 0;

        for scanned in instructions(code) {
            let Some(instruction) = scanned.instruction else {
                continue;
            };
            if out.is_full() {
                return;
            }

            // Any bytes since the last instruction are none, and share their `.byte` lines.
            out.bytes(&code[printed_to..scanned.position]);
            printed_to = scanned.end;

            let local_name = match instruction.opcode() {
                // The assembler knows a local's name only once that local exists.
                Opcode::Push if usize::from(instruction.local()) < local_count => {
                    locals.get(&instruction.local().into())
                }
                Opcode::Pop => {
                    let new_local = local_count;
                    local_count += 1;
                    locals.get(&new_local)
                }
                _ => None,
            };
            write_instruction(instruction, local_name, &mut self.names, out);
        }
        out.bytes(&code[printed_to..]);
    }
}
