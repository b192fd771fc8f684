//! The indices in the output: equal pool entries share one, and what is dead gets none.

use std::hash::Hash;

use super::gc::Node;
use super::merge::Merge;
use crate::analysis::Reachable;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::formats::aplang::module::{ClassId, ConstantId, MAX_ENTRIES, Module, RefId, Sort};
use crate::index::Index;
use crate::link::{Linker, Renumbering};

/// The new indices for one merged pool.
pub(super) struct PoolNumbering {
    /// The new index of each entry, or `None` for one that is dropped.
    pub indices: Vec<Option<u32>>,
    /// The entries that are written: the first live one of each set of equal ones.
    pub kept: Renumbering,
}

impl PoolNumbering {
    /// Entries with equal keys share an index, and those without a key are dropped.
    fn new<Key: Eq + Hash>(keys: impl Iterator<Item = Option<Key>>) -> Self {
        let mut distinct = IndexSet::default();
        let mut indices = Vec::new();
        let mut is_first = Vec::new();
        for key in keys {
            let inserted = key.map(|key| distinct.insert_full(key));
            indices.push(inserted.map(|(index, _)| index as u32));
            is_first.push(inserted.is_some_and(|(_, is_new)| is_new));
        }

        let kept = Renumbering::new(indices.len(), |old| is_first[old]);
        PoolNumbering { indices, kept }
    }

    /// The new index of an entry that something live uses, and that is therefore live itself.
    #[inline]
    pub(super) fn index_of_live(&self, old: usize) -> u32 {
        self.indices[old].unwrap_or_default()
    }

    fn kept_entries(&self) -> impl Iterator<Item = usize> {
        (0..self.indices.len()).filter(|&old| self.kept.get(old).is_some())
    }
}

pub(super) struct Numbering {
    pub references: PoolNumbering,
    pub constants: PoolNumbering,
    pub members: Renumbering,
    pub classes: Renumbering,
}

impl Numbering {
    /// `live` is what `--gc` keeps, if it ran.
    pub(super) fn new(merge: &Merge, live: Option<&Reachable<Node>>) -> Self {
        let module = &merge.module;
        let is_live = |node| live.is_none_or(|live| live.contains(&node));
        let keeps_duplicates = merge.symbols.len() == 1;

        let representatives = if keeps_duplicates {
            module.numbered_references().map(|(id, _)| id).collect()
        } else {
            find_representatives(module)
        };
        // The stand-in for an unknown type must not make a reference equal to one with that type.
        let untyped: HashSet<_> = merge.untyped.iter().copied().collect();
        let reference_keys = module.numbered_references().map(|(id, _)| {
            let key = (representatives[id.index()], untyped.contains(&id));
            is_live(Node::Reference(id)).then_some(key)
        });

        let numbered_constants = (0..).map(ConstantId).zip(&module.constants);
        let constant_keys = numbered_constants.map(|(id, constant)| {
            // With its own index in its key, a constant equals no other.
            let key = (keeps_duplicates.then_some(id), constant);
            is_live(Node::Constant(id)).then_some(key)
        });

        let is_live_member = |index| is_live(Node::Member(FunctionId(index as u32)));
        let is_live_class = |index| is_live(Node::Class(ClassId(index as u32)));
        Numbering {
            references: PoolNumbering::new(reference_keys),
            constants: PoolNumbering::new(constant_keys),
            members: Renumbering::new(module.members.len(), is_live_member),
            classes: Renumbering::new(module.classes.len(), is_live_class),
        }
    }

    /// Checks that the pools and the top-level tables fit a file. A class's tables never grow.
    pub(super) fn check_limits(&self, merge: &Merge, linker: &Linker) -> Result<()> {
        let constants = self.constants.kept_entries();
        let units = constants.map(|old| merge.unit_of(ItemKind::Constant, old));
        check_limit("constant pool", units, merge, linker)?;

        let references = self.references.kept_entries();
        let units = references.map(|old| merge.unit_of(ItemKind::Reference, old));
        check_limit("reference pool", units, merge, linker)?;

        for (table, sort) in [
            ("table of globals", Sort::Field),
            ("method table", Sort::Method),
        ] {
            let units = merge
                .module
                .members_of(None)
                .filter(|(id, member)| {
                    member.sort() == sort && self.members.get(id.index()).is_some()
                })
                .map(|(id, _)| merge.member_origins[id.index()].unit);
            check_limit(table, units, merge, linker)?;
        }

        let units = merge
            .module
            .numbered_classes()
            .filter(|(id, class)| class.outer.is_none() && self.classes.get(id.index()).is_some())
            .map(|(id, _)| merge.class_origins[id.index()].unit);
        check_limit("class table", units, merge, linker)
    }
}

/// `units` has the unit of each of the table's entries.
fn check_limit(
    table: &str,
    units: impl Iterator<Item = usize>,
    merge: &Merge,
    linker: &Linker,
) -> Result<()> {
    let mut shares = vec![0; merge.symbols.len()];
    for unit in units {
        shares[unit] += 1;
    }

    let needed = shares.iter().sum();
    if needed > MAX_ENTRIES {
        return Err(linker.overflow(table, MAX_ENTRIES, needed, shares));
    }
    Ok(())
}

/// Returns for each reference the one that stands for all that equal it part for part.
fn find_representatives(module: &Module) -> Vec<RefId> {
    let mut representatives = vec![RefId(0); module.references.len()];
    let mut known = HashMap::default();
    for id in module.dependency_order() {
        let mut reference = module.references[id.index()].clone();
        for part in reference.parts_mut() {
            *part = representatives[part.index()];
        }
        representatives[id.index()] = *known.entry(reference).or_insert(id);
    }
    representatives
}
