//! A module to source: the overrides that the rest depends on, the declarations, and then the
//! functions that none of those holds.

mod code;
mod constants;
mod declarations;
mod initial_value;
mod instruction;
mod mentions;
mod names;
mod startup;
mod types;
mod usage;

pub(super) use self::constants::summary;
pub(super) use self::instruction::describer;
use self::names::{Home, ModuleNames};
use self::usage::ConstantUsage;
use super::keywords;
use super::module::{ConstId, Header, IndexKind, Module, Part};
use crate::collections::HashSet;
use crate::debug_info::{DebugInfo, FunctionId};
use crate::print::{Listing, PrintRequest};
use crate::threads::{self, Threads};

pub(super) fn print(module: &Module, request: &PrintRequest, out: &mut Listing) {
    // Each of these reads all the code.
    let (names, used_paths) = threads::both(
        module.code_bytes(),
        || ModuleNames::new(module, request),
        || module.used_paths().collect::<Vec<_>>(),
    );
    let mut printer = Printer {
        module,
        debug: request.debug,
        is_tidy: request.is_tidy,
        names: &names,
        constants: &names.constants,
        out,
    };

    printer.print_header();
    match request.linkage {
        // The only names that are invented here are those of constants, which never leave a file.
        Some(linkage) => linkage.print([], printer.out),
        None => printer.print_imports(&used_paths),
    }
    printer.print_constants();
    printer.out.gap();

    printer.print_declarations();
    for (id, _) in module.functions() {
        if names.home(id) == Some(Home::CodeBlock) {
            printer.print_literal(keywords::CODE, names.constants.name_of(id), id, 0);
        }
    }
    printer.print_initialiser();

    if !request.is_tidy {
        out.layout(&module.layout, |out, Part(id)| {
            names
                .constants
                .write_reference(id, IndexKind::Function, out.operand());
        });
    }
}

/// Returns each function with the name under which the file stores it, if any, and its code.
pub(super) fn functions(module: &Module) -> Vec<(FunctionId, Option<String>, &[u8])> {
    let names = ModuleNames::new(module, &PrintRequest::exact(&DebugInfo::default()));
    let stored_name = |id| {
        let name = names.default_name(id)?;
        (!name.is_empty()).then(|| name.to_string())
    };
    module
        .functions()
        .map(|(id, code)| (id.function(), stored_name(id), code))
        .collect()
}

/// Returns a type as source would write it, for a message.
pub(super) fn type_text(module: &Module, ty: ConstId) -> String {
    // A VM asks for this, and must start no thread.
    let _threads = Threads::Banned.enter();
    Listing::fragment(|out| ConstantUsage::exact(module).write_type_in_full(ty, out))
}

/// Whether `name(…)` would be read as a value, and not as a name with arguments.
fn is_call_word(name: &[u8]) -> bool {
    name.eq_ignore_ascii_case(b"incbin")
}

struct Printer<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    is_tidy: bool,
    names: &'a ModuleNames<'a>,
    constants: &'a ConstantUsage<'a>,
    out: &'a mut Listing,
}

impl Printer<'_> {
    fn print_header(&mut self) {
        let header = self.module.header;
        let default = Header::default();
        let states_version = header.major != default.major || header.minor != default.minor;
        if self.is_tidy && !states_version {
            return;
        }

        let out = self.out.line(keywords::HEADER);
        if states_version {
            out.attribute("major").int(header.major);
            out.attribute("minor").int(header.minor);
        }
        if self.is_tidy {
            return;
        }

        // Exact text always states these, since they would otherwise come from the new text.
        out.attribute("time").int(header.time);
        out.attribute("checksum")
            .show(format_args!("{:#010x}", header.checksum));

        // An `.init` block can stand only for an initialiser that is a function.
        let initialiser = self.module.initialiser;
        if initialiser.is_given() && self.module.code(initialiser).is_none() {
            out.attribute("init").index(initialiser.0);
        }
    }

    fn print_imports(&mut self, used_paths: &[&str]) {
        let mut imported = HashSet::default();
        for &path in used_paths {
            if self.names.scopes.resolve(path).is_none() && imported.insert(path) {
                self.out.line(".import").operand().name(path.as_bytes());
            }
        }
    }

    /// Prints all constants if a `.pool` is needed, and otherwise those that need a name.
    fn print_constants(&mut self) {
        let needs_pool = self.constants.needs_pool;
        if needs_pool {
            self.out.open(keywords::POOL);
        }

        for id in self.module.constant_ids() {
            // A function has a name without needing one here, since its block defines that.
            let usage = self.constants.of(id);
            let name = usage.name.as_ref().filter(|_| usage.needs_name);
            if name.is_none() && !needs_pool {
                continue;
            }

            self.out.line(keywords::CONST);
            if let Some(name) = name {
                self.out.operand().name(name);
            }
            self.constants.write_value(id, self.out.operand());
        }

        if needs_pool {
            self.out.close();
        }
    }
}
