//! How a module uses its pools, and whether the assembler would number them the same way.
//!
//! The assembler numbers entries by first use. This file goes through the uses in the order of
//! `assemble/finish.rs`, and must change with it.

use std::ops::ControlFlow;

use super::names::ModuleNames;
use crate::collections::HashSet;
use crate::formats::aplang::isa::{Action, Instruction, PoolKind, instructions};
use crate::formats::aplang::module::{Constant, ConstantId, Content, Member, RefId, Sort, Type};
use crate::index::Index;
use crate::threads;

/// Compares the order in which entries are first used with their order in the file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstUseOrder {
    /// So far the assembler would have made this many entries, each with the file's index.
    Matches(usize),
    Differs,
}

impl FirstUseOrder {
    fn add(&mut self, index: usize) {
        *self = match *self {
            Self::Matches(next) if next == index => Self::Matches(next + 1),
            _ => Self::Differs,
        };
    }

    /// Whether the assembler would make all `count` entries of the pool, in the file's order.
    pub(super) fn gives_all(self, count: usize) -> bool {
        self == Self::Matches(count)
    }
}

pub(super) struct PoolUses {
    pub reference_order: FirstUseOrder,
    pub constant_order: FirstUseOrder,
    /// The references that some use must give as `#N`.
    pub used_by_number: HashSet<RefId>,
    /// How often each constant is used.
    pub constant_counts: Vec<usize>,
    /// The constants that initialise a field of another kind. A literal there would take the
    /// field's kind.
    pub mismatched_constants: HashSet<usize>,
    is_reference_numbered: Vec<bool>,
}

/// Goes through every use of a pool entry. `names` must have the text of each reference already.
pub(super) fn follow_uses(names: &ModuleNames) -> PoolUses {
    let module = names.module;
    let mut uses = PoolUses {
        reference_order: FirstUseOrder::Matches(0),
        constant_order: FirstUseOrder::Matches(0),
        used_by_number: HashSet::default(),
        constant_counts: vec![0; module.constants.len()],
        mismatched_constants: HashSet::default(),
        is_reference_numbered: vec![false; module.references.len()],
    };

    let bytes = module.code_bytes();
    let list_uses = |(): &mut (), members: &[Member]| uses_in_code(members);
    threads::for_each_batch(&module.members, bytes, &mut (), list_uses, |in_code| {
        for one in in_code {
            match one {
                Use::Reference(id, sort) => uses.add_reference(names, id, sort),
                Use::Constant(id) => uses.add_constant(id),
            }
        }
        ControlFlow::Continue(())
    });

    for class in module.declared_classes() {
        uses.add_reference(names, class, Sort::Class);
    }

    for member in &module.members {
        if let Content::Constant(id) = member.content {
            uses.add_constant(id);
            let constant_kind = module.constants.get(id.index()).map(Constant::kind);
            if constant_kind != member.signature.value.map(Type::kind) {
                uses.mismatched_constants.insert(id.index());
            }
        }
    }
    uses
}

/// An operand that is an index into a pool.
enum Use {
    /// A reference, with the sort that its instruction calls for.
    Reference(RefId, Sort),
    Constant(ConstantId),
}

/// Returns the uses in the code of `members`, in order.
fn uses_in_code(members: &[Member]) -> Vec<Use> {
    let mut uses = Vec::new();
    for code in members.iter().filter_map(Member::code) {
        for scanned in instructions(code) {
            let Some(Instruction { action, .. }) = scanned.instruction else {
                continue;
            };

            if let Some(operand) = action.operand(PoolKind::References) {
                let sort = match action {
                    Action::Call { .. } => Sort::Method,
                    Action::Test { .. } => Sort::Class,
                    _ => Sort::Field,
                };
                uses.push(Use::Reference(operand.reference(), sort));
            }
            if let Some(operand) = action.operand(PoolKind::Constants) {
                uses.push(Use::Constant(operand.constant()));
            }
        }
    }
    uses
}

impl PoolUses {
    fn add_constant(&mut self, id: ConstantId) {
        // An index past the pool is printed as a number, and makes no entry.
        let Some(count) = self.constant_counts.get_mut(id.index()) else {
            return;
        };
        if *count == 0 {
            self.constant_order.add(id.index());
        }
        *count += 1;
    }

    /// Adds a use of `id` in a place that calls for `sort`.
    fn add_reference(&mut self, names: &ModuleNames, id: RefId, sort: Sort) {
        let references = &names.module.references;
        let Some(reference) = references.get(id.index()) else {
            return;
        };

        // A number means this entry only if the whole pool is listed.
        if names.text(id, sort).is_none() {
            self.used_by_number.insert(id);
            self.reference_order = FirstUseOrder::Differs;
            return;
        }

        if self.is_reference_numbered[id.index()] {
            return;
        }
        self.is_reference_numbered[id.index()] = true;

        // The assembler numbers the parts first. A reference has a text only if its parts do, and
        // their texts are short. So they exist, and this recursion is shallow.
        for part in reference.parts() {
            self.add_reference(names, part, references[part.index()].sort);
        }
        self.reference_order.add(id.index());
    }
}
