//! `--gc`. The initialiser mentions every function, so code that only stores a value in a static
//! property does not keep that property: it goes too, unless something else may read it.

use std::ops::Range;

use super::map::{self, Fate};
use super::merge::Joined;
use crate::analysis::Reachable;
use crate::collections::HashMap;
use crate::formats::wickit::ENTRY;
use crate::formats::wickit::isa::{Assignment, Op, Operand, TABLE, jump_targets};
use crate::formats::wickit::module::{ConstId, DeclId, Kind, Sort, Term};
use crate::formats::wickit::relocatable::{Draft, Fill, Hole};
use crate::formats::wickit::scopes::{Named, Paths, Scopes};
use crate::index::Index;
use crate::link::Linker;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Constant(ConstId),
    Declaration(DeclId),
    /// A name that may be looked up on any scope.
    Property(ConstId),
}

/// Code that stores a value in a static property.
struct Store {
    function: ConstId,
    holes: Range<usize>,
    length: u8,
}

/// Drops the declarations that the program cannot reach, and returns the constants that it can.
pub(super) fn collect(joined: &mut Joined, linker: &mut Linker) -> Vec<ConstId> {
    let (live, dead_stores) = mark(&joined.draft, linker);
    let Joined { draft, origins } = &mut *joined;
    let removed = |node, unit| (!live.contains(&node)).then_some(Fate { index: None, unit });
    map::record(
        &draft.module,
        &draft.debug,
        linker,
        |id| {
            removed(
                Node::Declaration(id),
                Some(origins.declarations[id.index()].unit),
            )
        },
        |id| removed(Node::Constant(id), origins.unit_of(id)),
    );
    let mut by_function: HashMap<ConstId, Vec<Store>> = HashMap::default();
    dead_stores
        .into_iter()
        .for_each(|store| by_function.entry(store.function).or_default().push(store));
    for (id, holes) in draft.all_holes() {
        for Store {
            holes: range,
            length,
            ..
        } in by_function.remove(&id).unwrap_or_default()
        {
            let position = holes[range.start].position;
            holes[range].fill(Hole {
                position,
                length,
                wide: false,
                fill: Fill::Nothing,
            });
        }
        holes.dedup_by_key(|hole| hole.position);
        // Indices have shrunk, so the widths are chosen afresh.
        holes.iter_mut().for_each(|hole| hole.wide = false);
    }
    joined.arrange(|id| live.contains(&Node::Declaration(id)));
    let constants = joined.draft.module.numbered_constants().map(|(id, _)| id);
    constants
        .filter(|&id| live.contains(&Node::Constant(id)))
        .collect()
}

/// Returns what is live, and the stores in live functions to properties that are not.
fn mark(draft: &Draft, linker: &Linker) -> (Reachable<Node>, Vec<Store>) {
    let module = &draft.module;
    let scopes = Scopes::new(module);
    let (by_name, stores) = Default::default();
    let mut marker = Marker {
        draft,
        paths: scopes.resolve_all(),
        scopes,
        live: Reachable::new(),
        by_name,
        stores,
    };
    for (id, declaration) in module.numbered_declarations() {
        if linker.partial {
            marker.live.mark(Node::Declaration(id));
        } else if declaration.kind == Kind::Static || declaration.kind.is_scope() {
            marker
                .by_name
                .entry(module.name(declaration.name).unwrap_or_default())
                .or_default()
                .push(id);
        }
    }
    marker.live.mark(Node::Constant(module.initialiser));
    marker.named(marker.scopes.resolve(linker.entry.unwrap_or(ENTRY)));
    TABLE
        .iter()
        .filter(|row| row.is_operator())
        .for_each(|row| marker.property(row.property));
    while let Some(node) = marker.live.take() {
        match node {
            Node::Constant(id) => marker.constant(id),
            Node::Declaration(id) => marker.declaration(id),
            Node::Property(id) => marker.property(module.name(id).unwrap_or_default()),
        }
    }
    (marker.live, marker.stores.into_values().flatten().collect())
}

struct Marker<'a> {
    draft: &'a Draft,
    scopes: Scopes<'a>,
    paths: Paths,
    live: Reachable<Node>,
    /// The members that `getprop` on a scope could find, until their name is used.
    by_name: HashMap<&'a str, Vec<DeclId>>,
    /// The stores that wait for their property to be live.
    stores: HashMap<DeclId, Vec<Store>>,
}

impl Marker<'_> {
    fn named(&mut self, named: Option<Named>) {
        if let Some(Named::Declared(id)) = named {
            self.live.mark(Node::Declaration(id));
        }
    }

    fn property(&mut self, name: &str) {
        let members = self.by_name.remove(name).unwrap_or_default();
        members
            .into_iter()
            .for_each(|id| self.live.mark(Node::Declaration(id)));
    }

    fn declaration(&mut self, id: DeclId) {
        let module = &self.draft.module;
        let declaration = &module[id];
        declaration.references(|constant, _| self.live.mark(Node::Constant(constant)));
        if declaration.kind.is_property() {
            self.live.mark(Node::Property(declaration.name));
        }
        let parts = module
            .entries(id)
            .map(|(entry, _)| entry)
            .chain(self.scopes.constructor_of(id));
        parts
            .chain(declaration.parent)
            .for_each(|other| self.live.mark(Node::Declaration(other)));
        for store in self.stores.remove(&id).unwrap_or_default() {
            self.holes(&self.draft.holes(store.function)[store.holes]);
        }
    }

    fn constant(&mut self, id: ConstId) {
        let module = &self.draft.module;
        if let Some(code) = module.code(id) {
            self.function(id, code);
        }
        for term in module.ty(id).into_iter().flat_map(|ty| ty.terms()) {
            term.references(&mut |inner, sort| {
                self.live.mark(Node::Constant(inner));
                match (sort, term) {
                    (Sort::Name, Term::Reference(..)) => self.named(self.paths.get(inner)),
                    (Sort::Name, _) => self.live.mark(Node::Property(inner)),
                    _ => {}
                }
            });
        }
    }

    fn function(&mut self, function: ConstId, code: &[u8]) {
        let (holes, targets) = (self.draft.holes(function), jump_targets(code));
        let mut next = 0;
        while next < holes.len() {
            let found = self.store(code, &holes[next..], &targets);
            let range = next..next + found.map_or(1, |(_, count, _)| count);
            next = range.end;
            match found.filter(|&(id, ..)| !self.live.contains(&Node::Declaration(id))) {
                Some((id, _, length)) => self.stores.entry(id).or_default().push(Store {
                    function,
                    holes: range,
                    length,
                }),
                None => self.holes(&holes[range]),
            }
        }
    }

    /// If a store starts at the first hole: its property, and how many holes and bytes it has.
    fn store(&self, code: &[u8], holes: &[Hole], targets: &[u32]) -> Option<(DeclId, usize, u8)> {
        let (position, scope) = (
            holes[0].position as usize,
            self.paths.get(holes[0].constant()?.1)?,
        );
        // Of the instructions that only push, `this` alone can fail.
        let assignment = Assignment::at(code, position, targets)
            .filter(|found| found.value.row.op != Op::This)?;
        let count = 2 + usize::from(assignment.value.constant().is_some());
        let id = self
            .scopes
            .static_property(scope, holes.get(count - 1)?.constant()?.1)?;
        Some((id, count, (assignment.end - position) as u8))
    }

    fn holes(&mut self, holes: &[Hole]) {
        for (op, id) in holes.iter().filter_map(Hole::constant) {
            self.live.mark(Node::Constant(id));
            match op.row().operand {
                Operand::Property => self.live.mark(Node::Property(id)),
                Operand::Type => {}
                _ => self.named(self.paths.get(id)),
            }
        }
    }
}
