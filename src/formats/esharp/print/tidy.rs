//! Making the module that tidy text stands for: the same entries, with the usual layout and the
//! table of constants that the assembler would choose.

use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::esharp::module::{Constant, ConstantId, Module};
use crate::formats::esharp::reloc::Role;
use crate::index::Index;
use crate::link::Linked;

/// Returns a module that behaves as the verified `module` does, unless its constants would not fit.
pub(super) fn tidy(module: &Module, debug: &DebugInfo) -> Option<Linked<Module>> {
    let mut table = NewTable {
        module,
        constants: IndexSet::default(),
        names: HashMap::default(),
        values: HashMap::default(),
    };
    for (_, entry) in module.entries() {
        entry.visit_indices(|old, role| {
            table.new_index(old, role);
        });
    }

    // A `[u8]` that is both a name and a value has become two constants.
    ConstantId::from_index(table.constants.len().saturating_sub(1))?;

    let mut tidied = Module {
        reserved: module.reserved,
        classes: module.classes.clone(),
        functions: module.functions.clone(),
        globals: module.globals.clone(),
        ..Module::default()
    };
    tidied.renumber(|old, role| table.new_index(old, role));
    tidied.constants = table.constants.into_iter().collect();

    let mut debug = debug.clone();
    debug.renumber_items(|kind, old| match kind {
        ItemKind::Constant => Some(table.values.get(&ConstantId::from_index(old)?)?.index()),
        _ => Some(old),
    });
    Some(Linked {
        module: tidied,
        debug,
    })
}

/// The constants that are used, each once and in the order of first use.
struct NewTable<'a> {
    module: &'a Module,
    constants: IndexSet<Constant>,
    // These two have the new index for each old one, as a name and as a value.
    names: HashMap<ConstantId, ConstantId>,
    values: HashMap<ConstantId, ConstantId>,
}

impl NewTable<'_> {
    fn new_index(&mut self, old: ConstantId, role: Role) -> ConstantId {
        match role {
            Role::Name(_) => self.name(old),
            Role::Value => self.value(old),
        }
    }

    fn name(&mut self, old: ConstantId) -> ConstantId {
        if let Some(&new) = self.names.get(&old) {
            return new;
        }

        // Only the text of a name matters, so it gets the type that the assembler gives to names.
        let text = self.module.text(old).unwrap_or_default();
        let new = self.add(Constant::string(text));
        self.names.insert(old, new);
        new
    }

    fn value(&mut self, old: ConstantId) -> ConstantId {
        if let Some(&new) = self.values.get(&old) {
            return new;
        }
        let Some(mut constant) = self.module.constants.get(old.index()).cloned() else {
            return old;
        };

        constant.ty.renumber(|name, _| self.name(name));
        let new = self.add(constant);
        self.values.insert(old, new);
        new
    }

    /// An index that does not fit is 0. The table is then too long, and is not used.
    fn add(&mut self, constant: Constant) -> ConstantId {
        let (index, _) = self.constants.insert_full(constant);
        ConstantId::from_index(index).unwrap_or_default()
    }
}
