//! Recognising an initialiser that reads nothing, as most do. It is spared the search for early
//! reads, which would otherwise add to the cost of every `.func`.

use std::cell::LazyCell;

use crate::analysis::Reachable;
use crate::formats::wickit::isa::{Assignment, Instruction, Opcode};
use crate::formats::wickit::module::{ConstId, Module};
use crate::formats::wickit::scopes::{Named, Scopes};

/// Whether the initialiser does no more than store literals in scopes, by itself or through
/// helpers.
pub(crate) fn only_stores_literals(module: &Module) -> bool {
    let scopes = LazyCell::new(|| Scopes::new(module));
    let is_scope = |path: &str| match scopes.resolve(path) {
        Some(Named::Declared(id)) => module[id].kind.is_scope(),
        _ => false,
    };
    let stores_literal = |assignment: &Assignment| {
        let path_in = |push: Instruction| module.name(push.pushed_constant()?);
        let has_scope =
            path_in(assignment.owner).is_some_and(|path| path.is_empty() || is_scope(path));
        has_scope && path_in(assignment.value).is_none()
    };

    let mut functions = Reachable::new();
    functions.mark(module.initialiser);
    while let Some(function) = functions.take() {
        let code = module.code(function).unwrap_or_default();
        let mut position = 0;
        while code
            .get(position)
            .is_some_and(|&byte| byte != Opcode::Return as u8)
        {
            if let Some(assignment) = Assignment::at(code, position, &[])
                && stores_literal(&assignment)
            {
                position = assignment.end;
            } else if let Some((helper, end)) = find_call(code, position)
                && module.code(helper).is_some()
            {
                functions.mark(helper);
                position = end;
            } else {
                return false;
            }
        }
    }
    true
}

/// If a constant is called at `position`, returns it and where the call ends.
pub(super) fn find_call(code: &[u8], position: usize) -> Option<(ConstId, usize)> {
    let push = Instruction::at(code, position)?;
    let callee = push.pushed_constant()?;
    let invoke_position = position + push.row.size();

    let is_call = code.get(invoke_position) == Some(&(Opcode::Invoke as u8));
    is_call.then_some((callee, invoke_position + 1))
}
