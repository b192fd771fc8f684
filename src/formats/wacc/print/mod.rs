//! A module to source: classes, then functions, then whatever only an override can say.

mod characters;
mod class;
mod code;
mod instruction;
mod names;
mod object;
mod strings;

use self::code::CodePrinter;
pub(super) use self::instruction::{describer, raw_instruction};
use self::names::ModuleNames;
use self::strings::StringPrinter;
use super::module::{Module, Part, PartKind};
use crate::print::{Listing, PrintRequest};

pub(super) fn print(module: &Module, request: &PrintRequest, out: &mut Listing) {
    let names = ModuleNames::new(module, request);

    // The text of an object has only the source's own names, so there are no others to hide.
    if let Some(linkage) = request.linkage {
        linkage.print([], out);
    }
    if let Some(object) = &names.object {
        object.print_header(out);
        object.print_classes(module, &names, out);
    } else {
        print_header(&names, out);

        // The assembler makes the placeholder by itself.
        let first_class = usize::from(names.has_placeholder);
        for index in first_class..module.classes.len() {
            class::print_class(module, &names, index, out);
        }
    }

    // A raw `#3` in any file of a link counts on the order of an object's strings.
    let strings = if request.is_tidy && names.object.is_none() {
        StringPrinter::tidy(module, &names, out)
    } else {
        StringPrinter::in_order(module, &names)
    };
    CodePrinter::new(request, &names, strings).print_functions(module, out);

    match &names.object {
        _ if request.is_tidy => {}
        Some(object) => object.print_layout(out),
        None => out.layout(&module.layout, |out, part| write_part(&names, part, out)),
    }
}

fn print_header(names: &ModuleNames, out: &mut Listing) {
    if !names.has_placeholder {
        out.line(".noplaceholder");
    }
    if let Some(entry) = names.functions.last()
        && entry[..] != *b"main"
    {
        out.line(".entry").operand().name(entry);
    }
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
