//! A module to source: classes, then functions, then whatever only an override can say.

mod class;
mod code;
mod instruction;
mod names;

use self::code::CodePrinter;
pub(super) use self::instruction::{describer, raw_instruction};
use self::names::ModuleNames;
use super::module::{Module, Part, PartKind};
use super::reloc::STATED_ENTRY;
use crate::debug_info::DebugInfo;
use crate::print::Listing;

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    let names = ModuleNames::new(module, debug);

    if !names.has_placeholder {
        out.line(".noplaceholder");
    }
    if let Some(import) = debug.open_items.get(&STATED_ENTRY) {
        out.line(".entry").operand().name(import);
    } else if let Some(entry) = names.functions.last()
        && !debug.lacks_entry
        && entry[..] != *b"main"
    {
        out.line(".entry").operand().name(entry);
    }

    // The assembler makes the placeholder by itself.
    let first_class = usize::from(names.has_placeholder);
    for index in first_class..module.classes.len() {
        class::print_class(module, debug, &names, index, out);
    }

    let mut printer = CodePrinter::new(module, debug, &names);
    for (id, function) in module.numbered_functions() {
        printer.print_function(id, function, out);
    }
    printer.declare_strings_before(module.strings.len(), out);

    out.layout(&module.layout, |out, part| write_part(&names, part, out));
}

/// Writes the operands of a `.place` line.
fn write_part(names: &ModuleNames, part: Part, out: &mut Listing) {
    out.operand().raw(part.kind.word());

    let index = part.index as usize;
    match part.kind {
        PartKind::Code => names.write_function(index, out.operand()),
        PartKind::Fields | PartKind::Vtable => names.write_class(index, out.operand()),
        PartKind::String => {
            // A string that stands in its instruction has no name.
            out.operand().index(index);
        }
        PartKind::FunctionTable | PartKind::ClassTable | PartKind::StringTable => {}
    }
}
