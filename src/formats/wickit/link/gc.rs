//! Garbage collection for `--gc`: dropping what the initialiser and the entry point cannot reach.
//!
//! The initialiser mentions every function. So code that only stores a value in a static property
//! does not keep that property: the store is dropped with it, unless something may read it.

use std::ops::Range;

use super::merge::Merge;
use crate::analysis::Reachable;
use crate::collections::HashMap;
use crate::formats::wickit::ENTRY;
use crate::formats::wickit::isa::{Assignment, Opcode, OperandKind, TABLE, Width, jump_targets};
use crate::formats::wickit::module::{ConstId, DeclId, DeclKind, IndexKind, Module, Term};
use crate::formats::wickit::reloc::{Reloc, RelocKind};
use crate::formats::wickit::relocatable::RelocatableModule;
use crate::formats::wickit::scopes::{Named, ResolvedPaths, Scopes};
use crate::link::Linker;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Constant(ConstId),
    Declaration(DeclId),
    /// A name that may be looked up on any scope, which keeps every member of that name.
    PropertyName(ConstId),
}

/// An [`Assignment`] to a static property.
struct Store {
    property: DeclId,
    function: ConstId,
    /// Which of the function's relocations lie in it.
    relocs: Range<usize>,
    /// Its size in bytes.
    length: u8,
}

/// What [`mark`] has found.
pub(super) struct Liveness {
    live: Reachable<Node>,
    /// For each live function, its stores to properties that are not live.
    dead_stores: HashMap<ConstId, Vec<Store>>,
}

impl Liveness {
    pub(super) fn keeps_constant(&self, id: ConstId) -> bool {
        self.live.contains(&Node::Constant(id))
    }

    pub(super) fn keeps_declaration(&self, id: DeclId) -> bool {
        self.live.contains(&Node::Declaration(id))
    }
}

/// Decides what stays.
pub(super) fn mark(merged: &RelocatableModule, linker: &Linker) -> Liveness {
    let scopes = Scopes::new(&merged.module);
    let mut marker = Marker {
        merged,
        module: &merged.module,
        paths: scopes.resolve_all(),
        scopes,
        live: Reachable::new(),
        members_by_name: HashMap::default(),
        waiting_stores: HashMap::default(),
    };

    marker.mark_roots(linker);
    while let Some(node) = marker.live.take() {
        match node {
            Node::Constant(id) => marker.follow_constant(id),
            Node::Declaration(id) => marker.follow_declaration(id),
            Node::PropertyName(id) => {
                marker.mark_members_named(merged.module.name(id).unwrap_or_default())
            }
        }
    }

    let mut dead_stores: HashMap<ConstId, Vec<Store>> = HashMap::default();
    for store in marker.waiting_stores.into_values().flatten() {
        dead_stores.entry(store.function).or_default().push(store);
    }
    Liveness {
        live: marker.live,
        dead_stores,
    }
}

/// Drops the declarations and stores that are dead, and returns the constants that stay.
pub(super) fn sweep(merge: &mut Merge, liveness: Liveness) -> Vec<ConstId> {
    for (function, relocs) in merge.output.relocs_mut() {
        if let Some(stores) = liveness.dead_stores.get(&function) {
            delete_stores(relocs, stores);
        }

        // Indices shrink, so the widths are chosen afresh.
        for reloc in relocs {
            reloc.min_width = Width::Narrow;
        }
    }
    merge.arrange_declarations(|id| liveness.keeps_declaration(id));

    let constants = merge.output.module.constant_ids();
    constants
        .filter(|&id| liveness.keeps_constant(id))
        .collect()
}

/// Replaces the relocations of each store with one that deletes its bytes.
fn delete_stores(relocs: &mut Vec<Reloc>, stores: &[Store]) {
    // Nothing is removed until all stores are done, so that their ranges stay right.
    for store in stores {
        let deletion = Reloc {
            position: relocs[store.relocs.start].position,
            length: store.length,
            min_width: Width::Narrow,
            kind: RelocKind::Delete,
        };
        relocs[store.relocs.clone()].fill(deletion);
    }
    relocs.dedup_by_key(|reloc| reloc.position);
}

struct Marker<'a> {
    merged: &'a RelocatableModule,
    module: &'a Module,
    scopes: Scopes<'a>,
    paths: ResolvedPaths,
    live: Reachable<Node>,
    /// The members that `getprop` on a scope could find. A name is removed once it is used.
    members_by_name: HashMap<&'a str, Vec<DeclId>>,
    /// The stores in live functions, for each property that is not live so far.
    waiting_stores: HashMap<DeclId, Vec<Store>>,
}

impl Marker<'_> {
    fn mark_roots(&mut self, linker: &Linker) {
        for (id, declaration) in self.module.numbered_declarations() {
            if linker.partial {
                // A later link may use any declaration.
                self.live.mark(Node::Declaration(id));
            } else if declaration.kind == DeclKind::Static || declaration.kind.is_scope() {
                let name = self.module.name(declaration.name).unwrap_or_default();
                self.members_by_name.entry(name).or_default().push(id);
            }
        }

        self.live.mark(Node::Constant(self.module.initialiser));
        if let Some(Named::Declared(entry)) = self.scopes.resolve(linker.entry.unwrap_or(ENTRY)) {
            self.live.mark(Node::Declaration(entry));
        }

        // An operator looks up its property with no constant that holds the name.
        for name in TABLE.iter().filter_map(|row| row.property) {
            self.mark_members_named(name);
        }
    }

    fn mark_members_named(&mut self, name: &str) {
        for id in self.members_by_name.remove(name).unwrap_or_default() {
            self.live.mark(Node::Declaration(id));
        }
    }

    fn mark_target_of(&mut self, path: ConstId) {
        if let Some(id) = self.paths.declaration(path) {
            self.live.mark(Node::Declaration(id));
        }
    }

    fn follow_declaration(&mut self, id: DeclId) {
        let declaration = &self.module[id];
        declaration.visit_indices(|constant, _| self.live.mark(Node::Constant(constant)));
        if declaration.kind.is_property() {
            // A type test looks the name up, and may do so on a scope.
            self.live.mark(Node::PropertyName(declaration.name));
        }

        // Its properties, cases and own constructor are part of it. Other members stand alone.
        for (entry, _) in self.module.entries(id) {
            self.live.mark(Node::Declaration(entry));
        }
        if let Some(constructor) = self.scopes.constructor_of(id) {
            self.live.mark(Node::Declaration(constructor));
        }
        if let Some(parent) = declaration.parent {
            self.live.mark(Node::Declaration(parent));
        }

        for store in self.waiting_stores.remove(&id).unwrap_or_default() {
            self.follow_relocs(&self.merged.relocs(store.function)[store.relocs]);
        }
    }

    fn follow_constant(&mut self, id: ConstId) {
        if let Some(code) = self.module.code(id) {
            self.follow_function(id, code);
        }
        if let Some(ty) = self.module.ty(id) {
            for term in ty.terms() {
                self.follow_term(term);
            }
        }
    }

    fn follow_term(&mut self, term: &Term) {
        term.visit_indices(|id, kind| {
            self.live.mark(Node::Constant(id));
            match (kind, term) {
                (IndexKind::Name, Term::Reference(..)) => self.mark_target_of(id),
                (IndexKind::Name, _) => self.live.mark(Node::PropertyName(id)),
                _ => {}
            }
        });
    }

    fn follow_function(&mut self, function: ConstId, code: &[u8]) {
        let relocs = self.merged.relocs(function);
        let targets = jump_targets(code);

        let mut next = 0;
        while next < relocs.len() {
            let Some(store) = self.find_store(function, code, next, &targets) else {
                self.follow_relocs(&relocs[next..=next]);
                next += 1;
                continue;
            };

            next = store.relocs.end;
            if self.live.contains(&Node::Declaration(store.property)) {
                self.follow_relocs(&relocs[store.relocs]);
            } else {
                self.waiting_stores
                    .entry(store.property)
                    .or_default()
                    .push(store);
            }
        }
    }

    /// Returns the store that starts at relocation number `first` of a function, if one does.
    fn find_store(
        &self,
        function: ConstId,
        code: &[u8],
        first: usize,
        targets: &[u32],
    ) -> Option<Store> {
        // The indices in `code` are still the unit's own. Only the relocations have merged ones.
        let relocs = self.merged.relocs(function);
        let scope = self.paths.get(relocs[first].constant()?)?;
        let position = relocs[first].position as usize;
        let assignment = Assignment::at(code, position, targets)?;

        // Of the instructions that only push, `this` alone can trap, so it must not be dropped.
        if assignment.value.opcode() == Opcode::This {
            return None;
        }

        // The scope and the name have a relocation each, and the value may have one between them.
        let value_relocs = usize::from(assignment.value.constant().is_some());
        let last = first + value_relocs + 1;
        let name = relocs.get(last)?.constant()?;
        Some(Store {
            property: self.scopes.static_property(scope, name)?,
            function,
            relocs: first..last + 1,
            length: (assignment.end - position) as u8,
        })
    }

    fn follow_relocs(&mut self, relocs: &[Reloc]) {
        for reloc in relocs {
            let RelocKind::Constant(opcode, id) = reloc.kind else {
                continue;
            };

            self.live.mark(Node::Constant(id));
            let operand = opcode.row().operand;
            if operand == OperandKind::Property {
                self.live.mark(Node::PropertyName(id));
            } else if operand.takes_path() {
                self.mark_target_of(id);
            }
        }
    }
}
