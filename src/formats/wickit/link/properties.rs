//! The paths that code reaches by `getprop` and `setprop`, for which archives are searched.
//!
//! They are no symbols: a path that nothing defines is an error only if the code runs, and access
//! levels do not apply.

use super::values::{Interpreter, interpret};
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::ItemKind;
use crate::formats::wickit::isa::Instruction;
use crate::formats::wickit::module::{ConstId, FREE_PATH_BYTES, MAX_PATH_EXCESS, Module};
use crate::link::Key;
use crate::source::Ident;

/// Returns each path that joins a scope, which a `const` pushes, to the name of a property.
pub(crate) fn reached_paths(module: &Module) -> Vec<Key> {
    let mut finder = PathFinder {
        module,
        paths: IndexSet::default(),
        joined: HashMap::default(),
        path_excess: 0,
    };
    for (_, code) in module.functions() {
        interpret(code, &mut finder);
    }

    let keys = finder.paths.into_iter();
    keys.map(|path| Key(ItemKind::Name, Ident::new(path)))
        .collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Path {
    /// A constant holds it.
    Written(ConstId),
    /// It has this place in [`PathFinder::paths`].
    Joined(usize),
}

struct PathFinder<'a> {
    module: &'a Module,
    paths: IndexSet<String>,
    /// The path for each pair of an owner and a name that has been seen.
    joined: HashMap<(Path, ConstId), Path>,
    /// The bytes that the paths so far have beyond the free length of each.
    path_excess: usize,
}

impl PathFinder<'_> {
    fn join(&mut self, owner: Path, name: ConstId) -> Option<Path> {
        if let Some(&known) = self.joined.get(&(owner, name)) {
            return Some(known);
        }

        let scope = match owner {
            Path::Written(id) => self.module.name(id)?,
            Path::Joined(index) => &self.paths[index],
        };
        let text = self.module.name(name)?;
        self.path_excess += (scope.len() + text.len()).saturating_sub(FREE_PATH_BYTES);

        // `getprop` takes its operand as one name, and no declared name has a dot.
        if self.path_excess > MAX_PATH_EXCESS || text.contains('.') {
            return None;
        }
        let path = if scope.is_empty() {
            text.to_owned()
        } else {
            format!("{scope}.{text}")
        };

        let joined = Path::Joined(self.paths.insert_full(path).0);
        self.joined.insert((owner, name), joined);
        Some(joined)
    }
}

impl Interpreter for PathFinder<'_> {
    type Value = Path;

    fn push(&mut self, instruction: Instruction) -> Option<Path> {
        instruction.pushed_constant().map(Path::Written)
    }

    fn get_property(&mut self, owner: Option<Path>, name: ConstId) -> Option<Path> {
        self.join(owner?, name)
    }

    fn set_property(&mut self, owner: Option<Path>, name: ConstId, _: Option<Path>) {
        self.get_property(owner, name);
    }
}
