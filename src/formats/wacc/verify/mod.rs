//! The verifier. What it accepts, the VM runs without checking any index in the code.

mod code;
mod portable;
mod tables;

use self::code::{FunctionVerifier, Scratch};
use self::portable::PortabilityCheck;
use super::module::{Function, Module};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::{Completeness, Verifier};

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    if module.entry_point().is_none() && verifier.completeness > Completeness::Part {
        let error = RawDiagnostic::new(Code::Entry, "the file has no function to start at");
        verifier.sink.push(error.at(ItemKind::Header.item(0)));
    }

    tables::verify_classes(module, verifier);

    let checks_portability = verifier.settings.portable && verifier.sink.wants(Code::NotPortable);
    let portability =
        checks_portability.then(|| PortabilityCheck::new(module, verifier.completeness));

    let functions: Vec<_> = module.numbered_functions().collect();
    let sizes = functions.iter().map(|(_, function)| function.code.len());
    verifier.check_in_batches(&functions, sizes.sum(), |functions, verifier| {
        verify_functions(module, functions, portability.as_ref(), verifier);
    });
}

fn verify_functions(
    module: &Module,
    functions: &[(FunctionId, &Function)],
    portability: Option<&PortabilityCheck>,
    verifier: &mut Verifier,
) {
    let mut scratch = Scratch::default();
    for &(id, function) in functions {
        if verifier.sink.is_full() {
            return;
        }

        let function_verifier = FunctionVerifier {
            module,
            id,
            function,
            verifier,
            scratch: &mut scratch,
        };
        function_verifier.verify();

        if let Some(portability) = portability
            && !verifier.sink.is_full()
        {
            portability.check(id, function, verifier.sink);
        }
    }
}

/// Checks that `number` is one of the `count` things called `noun` that `owner` has.
#[inline]
fn check_index(noun: &str, number: usize, count: usize, owner: &str) -> Result<()> {
    if number >= count {
        return Err(RawDiagnostic::no_such(noun, number, owner, count));
    }
    Ok(())
}

/// Checks that the file has function, class or string `number`.
#[inline]
fn check_item(module: &Module, kind: ItemKind, number: usize) -> Result<()> {
    check_index(kind.noun(), number, module.count(kind), "the file")
}

fn check_width(width: u32) -> Result<()> {
    if width != 1 && width != 4 {
        let message = format!("a width must be 1 or 4, not {width}");
        return Err(RawDiagnostic::new(Code::Invalid, message));
    }
    Ok(())
}
