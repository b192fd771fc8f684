//! The verifier. What it accepts, the VM runs without checking any index, depth or kind.

mod code;
mod dataflow;
mod effects;
mod stacks;
mod tables;

pub(super) use self::code::Analysis;
pub(super) use self::stacks::{Shape, Shapes};
use super::module::{Module, RefId, Sort};
use super::resolver::Resolver;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::Verifier;
use crate::index::Index;
use crate::source::Ident;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let resolver = Resolver::new(module);
    tables::check(&resolver, verifier);
    let mut analysis = Analysis::default();
    for (id, member) in module.numbered_members() {
        if verifier.sink.is_full() {
            return;
        }
        for error in analysis.check(&resolver, id, verifier.debug) {
            verifier.sink.push(match verifier.debug.span_at(id.at(0)) {
                Some(_) => error,
                None => error.note(format!(
                    "this is in {}",
                    Ident::ticked(&module.member_name(member))
                )),
            });
        }
    }
}

fn no_such(noun: &str, index: usize, count: usize) -> RawDiagnostic {
    let message = format!(
        "there is no {noun} {index}: the file has {}",
        plural(count, noun)
    );
    RawDiagnostic::new(Code::Invalid, message)
}

#[inline]
fn expect_sort(module: &Module, id: RefId, sort: Sort) -> Result<()> {
    match module.references.get(id.index()) {
        Some(reference) if reference.sort == sort => Ok(()),
        Some(reference) => {
            let (wanted, found) = (sort.noun(), reference.sort.noun());
            let name = Ident::ticked(&module.path(id));
            let message = format!("expected a {wanted}, but reference {id} is the {found} {name}");
            Err(RawDiagnostic::new(Code::Invalid, message))
        }
        None => Err(no_such("reference", id.index(), module.references.len())),
    }
}
