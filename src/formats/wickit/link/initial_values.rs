//! The warning for a number whose type is an alias from another unit, which the assembler could not
//! see through.

use super::merge::Merge;
use super::prologue::find_call;
use crate::analysis::Reachable;
use crate::diagnostic::Code;
use crate::formats::wickit::aliases::AliasCheck;
use crate::formats::wickit::isa::{Assignment, Instruction};
use crate::formats::wickit::module::{ConstId, DeclId, DeclKind};
use crate::formats::wickit::scopes::Scopes;
use crate::link::Linker;

/// A constant that an initialiser stores in a static property.
struct InitialValue {
    property: DeclId,
    value: ConstId,
}

/// Warns of each such number. `initialisers` has one for each unit, which is 0 if it has none.
pub(super) fn check(merge: &Merge, initialisers: &[ConstId], linker: &mut Linker) {
    let module = &merge.output.module;
    let mut declarations = module.declarations.iter();
    let has_alias = declarations.any(|declaration| declaration.kind == DeclKind::Alias);
    if !has_alias || !linker.sink.wants(Code::InitialValue) {
        return;
    }

    let scopes = Scopes::new(module);
    let mut aliases = AliasCheck::new(module);
    for (unit, &initialiser) in initialisers.iter().enumerate() {
        // The user of a finished binary cannot mend what lies inside it.
        if merge.origins.is_binary(unit) {
            continue;
        }

        let is_own = |id: DeclId| merge.origins.declaration(id).unit == unit;
        for InitialValue { property, value } in find_values(merge, &scopes, unit, initialiser) {
            // The assembler has warned if every alias is the unit's own.
            if is_own(property)
                && let Some(mismatch) = aliases.find_mismatch(property, value)
                && !mismatch.aliases.iter().copied().all(is_own)
            {
                let span = merge.origins.declaration(property).span;
                linker.sink.warn(mismatch.warning(module).at(span));
            }
        }
    }
}

/// Returns the stores of constants with which `initialiser` begins, by itself or through helpers.
fn find_values(
    merge: &Merge,
    scopes: &Scopes,
    unit: usize,
    initialiser: ConstId,
) -> Vec<InitialValue> {
    // The indices in code are still those of its own unit.
    let module = &merge.output.module;
    let shift = merge.origins.shift(unit);
    let pushed_by = |push: Instruction| Some(shift.apply(push.pushed_constant()?));
    let stored_by = |assignment: Assignment| {
        let scope = scopes.resolve(module.name(pushed_by(assignment.owner)?)?)?;
        Some(InitialValue {
            property: scopes.static_property(scope, shift.apply(assignment.name))?,
            value: pushed_by(assignment.value)?,
        })
    };

    let mut values = Vec::new();
    let mut functions = Reachable::new();
    functions.mark(initialiser);
    while let Some(function) = functions.take() {
        let code = module.code(function).unwrap_or_default();
        let mut position = 0;
        loop {
            if let Some(assignment) = Assignment::at(code, position, &[]) {
                if let Some(value) = stored_by(assignment) {
                    values.push(value);
                }
                position = assignment.end;
            } else if let Some((helper, end)) = find_call(code, position) {
                functions.mark(shift.apply(helper));
                position = end;
            } else {
                break;
            }
        }
    }
    values
}
