//! The verifier. What it accepts, the VM runs without checking any index, depth or kind.

mod code;
mod dataflow;
mod effects;
mod explain;
mod overrides;
mod references;
mod stacks;
mod tables;

pub(super) use self::code::Analysis;
pub(super) use self::dataflow::RegisterSet;
pub(super) use self::stacks::Shape;
use super::module::{Member, MemberId, Module, RefId, Signature, Sort};
use super::resolver::Resolver;
use crate::debug_info::Item;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::Verifier;
use crate::index::Index;
use crate::source::Ident;

/// Checks the tables, and then the code of every field and method.
pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let resolver = Resolver::new(module);
    tables::check(&resolver, verifier);

    let members: Vec<_> = module.numbered_members().collect();
    verifier.check_in_batches(&members, module.code_bytes(), |members, verifier| {
        check_code(&resolver, members, verifier);
    });
}

fn check_code(resolver: &Resolver, members: &[(MemberId, &Member)], verifier: &mut Verifier) {
    let module = resolver.module;
    let mut analysis = Analysis::default();
    for &(id, member) in members {
        if verifier.sink.is_full() {
            return;
        }

        for mut error in analysis.check(resolver, id, verifier.debug) {
            // With no source line to show, the member's name tells the reader where to look.
            if verifier.debug.span_at(id.at(0)).is_none() {
                let name = Ident::ticked(&module.member_name(member));
                error = error.note(format!("this is in {name}"));
            }
            verifier.sink.push(error);
        }
    }
}

/// Checks that reference `id` exists and names a thing of the given sort.
#[inline]
fn expect_sort(module: &Module, id: RefId, sort: Sort) -> Result<()> {
    match module.references.get(id.index()) {
        Some(reference) if reference.sort == sort => Ok(()),
        Some(reference) => {
            let wanted = sort.noun();
            let found = reference.sort.noun();
            let name = Ident::ticked(&module.path(id));
            let message = format!("expected a {wanted}, but reference {id} is the {found} {name}");
            Err(RawDiagnostic::new(Code::Invalid, message))
        }
        None => Err(RawDiagnostic::no_such(
            "reference",
            id.index(),
            "the file",
            module.references.len(),
        )),
    }
}

/// Checks that each object type in `signature` names a class.
fn check_types(module: &Module, signature: &Signature) -> Result<()> {
    for class in signature.classes() {
        expect_sort(module, class, Sort::Class)?;
    }
    Ok(())
}

/// A field's type or a method's result, as a message shows it.
fn value_name(module: &Module, signature: &Signature) -> String {
    match signature.value {
        Some(ty) => Ident::ticked(&module.type_name(ty)),
        None => "nothing".to_owned(),
    }
}

/// Reports an error, at `item` unless it has a place already.
///
/// `check` is not run once the sink is full, since spelling out a name can take long.
fn check_item(verifier: &mut Verifier, item: Item, check: impl FnOnce() -> Result<()>) {
    if !verifier.sink.is_full()
        && let Err(error) = check()
    {
        verifier.sink.push(error.or_at(item));
    }
}
