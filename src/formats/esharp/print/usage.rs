//! Counting how a module uses its constants.

use crate::collections::HashMap;
use crate::formats::esharp::module::{ConstantId, Module};
use crate::formats::esharp::reloc::Role;
use crate::index::Index;

/// How one constant is used.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub as_name: usize,
    pub as_value: usize,
    /// The nearest equal constant before it, if it repeats one.
    pub previous_equal: Option<ConstantId>,
}

/// How all constants are used. Indices that are out of range are not counted.
pub(super) struct ConstantUsage {
    pub by_constant: Vec<Uses>,
    /// The constants that entries use, in the order in which the file first does so.
    pub first_uses: Vec<ConstantId>,
    /// Whether any two constants are equal.
    pub has_repeats: bool,
}

impl ConstantUsage {
    pub(super) fn of(module: &Module) -> Self {
        let mut usage = ConstantUsage {
            by_constant: vec![Uses::default(); module.constants.len()],
            first_uses: Vec::new(),
            has_repeats: false,
        };
        for (_, entry) in module.entries() {
            entry.visit_indices(|index, role| usage.add_use(index, role));
        }

        let mut latest = HashMap::default();
        for (index, constant) in module.numbered_constants() {
            let previous_equal = latest.insert(constant, index);
            usage.by_constant[index.index()].previous_equal = previous_equal;
            usage.has_repeats |= previous_equal.is_some();

            if let Some((name, _)) = constant.ty.view().name()
                && let Some(uses) = usage.by_constant.get_mut(name.index())
            {
                uses.as_name += 1;
            }
        }
        usage
    }

    #[inline]
    fn add_use(&mut self, index: ConstantId, role: Role) {
        let Some(uses) = self.by_constant.get_mut(index.index()) else {
            return;
        };

        if uses.as_name == 0 && uses.as_value == 0 {
            self.first_uses.push(index);
        }
        match role {
            Role::Name(_) => uses.as_name += 1,
            Role::Value => uses.as_value += 1,
        }
    }

    /// The nearest equal constant before `index`, if there is one.
    #[inline]
    pub(super) fn previous_equal(&self, index: ConstantId) -> Option<ConstantId> {
        self.by_constant.get(index.index())?.previous_equal
    }
}
