//! Refusing paths that lead to or through something private to another file.
//!
//! Symbol resolution has already refused a path that names a private declaration outright, unless
//! that is a namespace. What is left are the scopes round a declaration, and the constructors that
//! `invokecon` would run.

use super::merge::Merge;
use crate::collections::HashSet;
use crate::diagnostic::{Code, Place, RawDiagnostic};
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::module::{Access, ConstId, DeclId, DeclKind, Module};
use crate::formats::wickit::reloc::RelocKind;
use crate::formats::wickit::scopes::{ResolvedPaths, Scopes};
use crate::link::Linker;

/// One use of a path, in a type or in code.
#[derive(Clone, Copy)]
struct PathUse {
    path: ConstId,
    purpose: Purpose,
    /// The type or function that holds the use.
    user: ConstId,
    /// The position of the instruction, if the user is a function.
    position: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    /// A type refers to the declaration, or `const` reads it.
    Refer,
    /// `invokecon` runs it.
    Construct,
}

pub(super) fn check(merge: &Merge, linker: &mut Linker) {
    let module = &merge.output.module;
    let mut declarations = module.declarations.iter();
    if !declarations.any(|declaration| declaration.access == Access::Private) {
        return;
    }

    let scopes = Scopes::new(module);
    let mut checker = AccessChecker {
        merge,
        module,
        paths: scopes.resolve_all(),
        scopes,
        checked: HashSet::default(),
    };
    for user in module.constant_ids() {
        for path_use in uses_in_type(module, user).chain(uses_in_code(merge, user)) {
            checker.check_use(path_use, linker);
        }
    }
}

fn uses_in_type(module: &Module, user: ConstId) -> impl Iterator<Item = PathUse> {
    let paths = module.ty(user).into_iter().flat_map(|ty| ty.paths());
    paths.map(move |path| PathUse {
        path,
        purpose: Purpose::Refer,
        user,
        position: None,
    })
}

fn uses_in_code(merge: &Merge, user: ConstId) -> impl Iterator<Item = PathUse> {
    merge.output.relocs(user).iter().filter_map(move |reloc| {
        // `getprop` and `setprop` have only a name, so access levels never apply to them.
        let (path, purpose) = match reloc.kind {
            RelocKind::Constant(Opcode::Const, path) => (path, Purpose::Refer),
            RelocKind::Constant(Opcode::InvokeCon, path) => (path, Purpose::Construct),
            _ => return None,
        };
        let position = Some(reloc.position as usize);
        Some(PathUse {
            path,
            purpose,
            user,
            position,
        })
    })
}

struct AccessChecker<'a> {
    merge: &'a Merge,
    module: &'a Module,
    scopes: Scopes<'a>,
    paths: ResolvedPaths,
    /// A constant belongs to one unit, so all its uses for one purpose have the same answer.
    checked: HashSet<(ConstId, Purpose)>,
}

impl AccessChecker<'_> {
    fn check_use(&mut self, path_use: PathUse, linker: &mut Linker) {
        // Built-in names are public, and a path that names nothing is left to the verifier.
        let Some(target) = self.paths.declaration(path_use.path) else {
            return;
        };
        let Some(user) = self.merge.origins.constant(path_use.user) else {
            return;
        };
        let is_first_use = self.checked.insert((path_use.path, path_use.purpose));
        if !is_first_use {
            return;
        }

        let Some(hidden) = self.find_hidden(target, path_use.purpose, user.unit) else {
            return;
        };

        // Debug information goes by merged numbers, and byte offsets by the unit's own.
        let debug = &self.merge.output.debug;
        let (span, own_place) = match path_use.position {
            Some(position) => (
                debug.span_at(path_use.user.function().at(position)),
                Place::from(user.own.function().at(position)),
            ),
            None => (
                debug.span(path_use.user.item()),
                Place::from(user.own.item()),
            ),
        };
        let error = self
            .private_error(target, hidden)
            .in_file(&linker.inputs[user.unit]);
        let error = self
            .merge
            .origins
            .place(error, user.unit, own_place, span, linker);
        linker.sink.push(error);
    }

    /// Returns the first declaration that a use of `target` needs and that `unit` may not see.
    fn find_hidden(&self, target: DeclId, purpose: Purpose, unit: usize) -> Option<DeclId> {
        let mut on_path = self.module.with_ancestors(target);
        if let Some(hidden) = on_path.find(|&id| self.is_hidden(id, unit)) {
            return Some(hidden);
        }
        if purpose == Purpose::Refer {
            return None;
        }

        // Constructing a template runs its nameless constructor.
        let constructor = self.scopes.constructor_of(target).unwrap_or(target);
        if self.is_hidden(constructor, unit) {
            return Some(constructor);
        }

        // A switch that is invoked as a whole may run any of its cases.
        if self.module[constructor].kind == DeclKind::Switch {
            let mut cases = self.module.entries(constructor).map(|(case, _)| case);
            return cases.find(|&case| self.is_hidden(case, unit));
        }
        None
    }

    /// Whether `id` is private, and `unit` is not among those that declare it.
    fn is_hidden(&self, id: DeclId, unit: usize) -> bool {
        self.module[id].access == Access::Private
            && !self.merge.origins.declaration(id).includes(unit)
    }

    fn private_error(&self, target: DeclId, hidden: DeclId) -> RawDiagnostic {
        let target_path = self.module.ticked_path(target);
        let message = if hidden == target {
            format!("{target_path} is private to another file")
        } else {
            let noun = self.module[hidden].kind.noun();
            let hidden_path = self.module.ticked_path(hidden);
            format!(
                "{target_path} needs the {noun} {hidden_path}, which is private to another file"
            )
        };

        let declared_at = self.merge.origins.declaration(hidden).span;
        RawDiagnostic::new(Code::Private, message).also(declared_at, "declared here, as private")
    }
}
