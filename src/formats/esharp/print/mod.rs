//! A module to source: classes, functions and globals, then whatever only an override can say.
//!
//! The text must assemble to the same bytes. So a name or a value stands in place only where the
//! assembler would find the same constant from it; `names` decides that.

mod code;
mod describe;
mod instruction;
mod names;
mod pool;
mod tidy;
mod usage;

pub(super) use self::describe::{Describer, describer};
use self::instruction::{IndexWriter, write_type};
use self::names::ModuleNames;
use super::assemble::{CLASS, FIELD, GLOBAL, HEADER, PARENT_KEY, RESERVED_KEY};
use super::intern::NameTable;
use super::isa::calls;
use super::module::{Class, ClassId, Entry, Field, Module};
use crate::collections::IndexSet;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::print::{Linkage, Listing, PrintRequest};

pub(super) fn print(module: &Module, request: &PrintRequest, out: &mut Listing) {
    if request.is_tidy
        && let Some(tidied) = tidy::tidy(module, request.debug)
    {
        print_exactly(&tidied.module, &tidied.debug, request.linkage, out);
    } else {
        print_exactly(module, request.debug, request.linkage, out);
    }
}

fn print_exactly(module: &Module, debug: &DebugInfo, linkage: Option<Linkage>, out: &mut Listing) {
    let mut printer = Printer {
        module,
        debug,
        names: ModuleNames::new(module, debug),
    };

    print_header(module, out);
    match linkage {
        // The only names that are invented here are those of constants, which never leave a file.
        Some(linkage) => linkage.with_always_local(ItemKind::Constant).print([], out),
        None => printer.print_imports(out),
    }
    for (id, class) in module.numbered_classes() {
        printer.print_class(id, class, out);
    }

    out.gap();
    printer.print_functions(None, out);

    out.gap();
    for global in &module.globals {
        printer.print_global(global, out);
    }

    // Constants come after their uses, which decide which of them need a label.
    pool::print_constants(module, &mut printer.names, out);
    out.layout(&module.layout, |out, table| {
        out.operand().raw(table.word());
    });
}

fn print_header(module: &Module, out: &mut Listing) {
    if module.reserved.iter().all(|&word| word == 0) {
        return;
    }

    out.line(HEADER).attribute(RESERVED_KEY).raw("[");
    out.list(module.reserved, |out, word| {
        out.show(format_args!("{word:#x}"));
    });
    out.raw("]");
}

struct Printer<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    names: ModuleNames<'a>,
}

impl Printer<'_> {
    /// Writes `.import` for each function that is called, but neither defined nor declared. Such a
    /// file does not verify, but its text must still assemble.
    fn print_imports(&self, out: &mut Listing) {
        let name_table = NameTable::new(self.module);
        let mut open_constants = IndexSet::default();
        for function in &self.module.functions {
            for (_, name) in calls(&function.code) {
                if name_table.callee(name).is_none() {
                    open_constants.insert(name);
                }
            }
        }

        // Several constants may hold one name. A call by index needs no import.
        let open_names: IndexSet<_> = open_constants
            .into_iter()
            .filter_map(|name| self.names.name_in_place(name))
            .collect();
        for name in open_names {
            out.line(".import").operand().name(name);
        }
    }

    fn print_class(&mut self, id: ClassId, class: &Class, out: &mut Listing) {
        self.names.start_entry(Entry::Class(class));
        out.open(CLASS).operand();
        self.names
            .write_definition(ItemKind::Class, class.name, out);
        if class.parent != class.name {
            out.attribute(PARENT_KEY);
            self.names.write_name(class.parent, out);
        }
        self.names.write_search_start(out);

        for field in &class.fields {
            self.print_field(field, out);
        }
        self.print_functions(Some(id), out);
        out.close();
    }

    fn print_field(&mut self, field: &Field, out: &mut Listing) {
        self.names.start_entry(Entry::Field(field));
        out.line(FIELD).operand();
        self.names.write_name(field.name, out);
        self.finish_field(field, out);
    }

    fn print_global(&mut self, global: &Field, out: &mut Listing) {
        self.names.start_entry(Entry::Global(global));
        out.line(GLOBAL).operand();
        self.names
            .write_definition(ItemKind::Global, global.name, out);
        self.finish_field(global, out);
    }

    /// Writes what follows the name of a field or a global.
    fn finish_field(&mut self, field: &Field, out: &mut Listing) {
        out.raw(": ");
        write_type(field.ty.view(), &mut self.names, out);
        self.names.write_search_start(out);
    }
}
