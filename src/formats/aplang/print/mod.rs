//! A module to source: declarations, pools, top-level members, and then classes.

mod code;
mod instruction;
mod member;
mod names;
mod pools;
mod uses;

pub(super) use self::instruction::{bare_number, describer, raw_instruction};
use self::member::print_member;
use self::names::{ModuleNames, write_definition_name};
use super::link::symbols;
use super::module::{ClassId, MemberId, Module, RefId, Sort};
use super::resolver::Target;
use crate::collections::IndexSet;
use crate::index::Index;
use crate::link::without_signature;
use crate::print::{Listing, Nested, PrintRequest};
use crate::source::Ident;

pub(super) fn print(module: &Module, request: &PrintRequest, out: &mut Listing) {
    let names = ModuleNames::new(module, request);

    out.gap();
    for package in &names.declared_packages {
        out.line(".package").operand().name(package);
    }
    if let Some(linkage) = request.linkage {
        // The only names that are invented here are those of constants, which never leave a file.
        linkage.print([], out);
    } else {
        for name in find_imports(&names) {
            out.line(".import").operand().name(&name);
        }
    }
    pools::print_pools(&names, out);

    out.gap();
    let definitions = list_definitions(module);
    out.print_all(
        &definitions,
        module.code_bytes(),
        &mut (),
        |(), definition, out| match *definition {
            Definition::Member(id) => print_member(&names, id, out),
            Definition::Class(id) => open_class(&names, id, out),
        },
    );
}

/// The names that must be declared for the text to assemble alone.
fn find_imports(names: &ModuleNames) -> IndexSet<Ident> {
    let module = names.module;
    let mut imports = IndexSet::default();
    for (id, _) in module.numbered_references() {
        let is_found = matches!(
            names.resolver.target(id),
            Target::Member(_) | Target::Class(_) | Target::Host(_)
        );
        if !is_found && let Some(symbol) = symbols::used_by(module, id) {
            imports.insert(Ident::new(without_signature(&symbol)));
        }
    }

    // A member that its class lacks is an error, unless that class is declared as an import.
    for (id, _) in module.numbered_references() {
        if names.resolver.target(id) == Target::Missing
            && let Some(class) = symbols::outermost_class(module, id)
        {
            imports.insert(Ident::new(module.path(class)));
        }
    }
    imports
}

enum Definition {
    Member(MemberId),
    Class(ClassId),
}

/// Returns the top-level members, and then each class followed by its own.
fn list_definitions(module: &Module) -> Vec<Nested<Definition>> {
    let members_of = |owner, depth| {
        module.members_of(owner).map(move |(id, _)| Nested {
            item: Definition::Member(id),
            depth,
        })
    };
    let mut definitions: Vec<_> = members_of(None, 0).collect();

    // A class comes right before those nested in it, so blocks close until its outer is innermost.
    let mut open_classes = Vec::new();
    for (id, class) in module.numbered_classes() {
        while let Some(&innermost) = open_classes.last()
            && Some(innermost) != class.outer
        {
            open_classes.pop();
        }

        definitions.push(Nested {
            item: Definition::Class(id),
            depth: open_classes.len(),
        });
        open_classes.push(id);
        definitions.extend(members_of(Some(id), open_classes.len()));
    }
    definitions
}

fn open_class(names: &ModuleNames, id: ClassId, out: &mut Listing) {
    let class = &names.module.classes[id.index()];
    write_definition_name(&class.name, out.open(".class").operand());
    write_supers(names, &class.supers, out);
}

fn write_supers(names: &ModuleNames, supers: &[RefId], out: &mut Listing) {
    let write_class = |out: &mut Listing, &id: &RefId| names.write_reference(id, Sort::Class, out);
    match supers {
        [] => {}
        [only] => write_class(out.attribute("parent"), only),
        _ => {
            out.attribute("parent").raw("[");
            out.list(supers, write_class).raw("]");
        }
    }
}
