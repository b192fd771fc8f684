//! Merging equal pool entries, dropping what is dead, and renumbering the rest.

use std::hash::Hash;

use super::gc::Node;
use super::join::Joined;
use crate::analysis::Reachable;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::debug_info::{DebugInfo, FunctionId, Item, ItemKind};
use crate::diagnostic::Result;
use crate::formats::aplang::isa::{PoolKind, instructions};
use crate::formats::aplang::module::{
    ClassId, Constant, ConstantId, Content, MAX_ENTRIES, Module, RefId, Sort,
};
use crate::formats::aplang::relocate::Relocator;
use crate::formats::aplang::symbols::kind_of;
use crate::formats::aplang::{encode, print};
use crate::index::Index;
use crate::link::{Linked, Linker, MapEntry, Renumbering};
use crate::print::Listing;
use crate::source::Ident;

/// New indices for a joined pool.
struct Merged {
    /// `None` for an entry that is dropped.
    numbers: Vec<Option<u32>>,
    /// The first live one of each set of equal entries.
    kept: Renumbering,
    count: usize,
}

impl Merged {
    /// Entries with one key merge, and those with none are dropped.
    fn new<Key: Eq + Hash>(keys: impl Iterator<Item = Option<Key>>) -> Self {
        let (mut seen, mut is_first) = (IndexSet::default(), Vec::new());
        let number = |key: Option<Key>| {
            let inserted = key.map(|key| seen.insert_full(key));
            is_first.push(inserted.is_some_and(|(_, is_new)| is_new));
            inserted.map(|(number, _)| number as u32)
        };
        let numbers: Vec<_> = keys.map(number).collect();
        Merged {
            kept: Renumbering::new(numbers.len(), |old| is_first[old]),
            numbers,
            count: seen.len(),
        }
    }

    /// For an entry that something live uses.
    #[inline]
    fn number(&self, old: usize) -> u32 {
        self.numbers[old].unwrap_or_default()
    }
}

struct Plan {
    references: Merged,
    constants: Merged,
    members: Renumbering,
    classes: Renumbering,
}

pub(super) fn merge(
    mut joined: Joined,
    live: Option<&Reachable<Node>>,
    linker: &mut Linker,
) -> Result<Linked<Module>> {
    let module = &joined.module;
    let is_live = |node| live.is_none_or(|live| live.contains(&node));
    // A lone unit keeps its duplicates.
    let is_lone = joined.symbols.len() == 1;
    let identities = if is_lone {
        (0..module.references.len() as u32).map(RefId).collect()
    } else {
        identities(module)
    };
    // A stand-in for an unknown type equals no real type.
    let untyped: HashSet<_> = joined.untyped.iter().copied().collect();
    let references = (0..).map(RefId).zip(identities).map(|(id, identity)| {
        is_live(Node::Reference(id)).then(|| (identity, untyped.contains(&id)))
    });
    let constants = (0..)
        .map(ConstantId)
        .zip(&module.constants)
        .map(|(id, constant)| {
            is_live(Node::Constant(id)).then_some(if is_lone { Err(id) } else { Ok(constant) })
        });
    let plan = Plan {
        references: Merged::new(references),
        constants: Merged::new(constants),
        members: Renumbering::new(module.members.len(), |id| {
            is_live(Node::Member(FunctionId(id as u32)))
        }),
        classes: Renumbering::new(module.classes.len(), |id| {
            is_live(Node::Class(ClassId(id as u32)))
        }),
    };
    check_sizes(&joined, &plan, linker)?;
    if linker.map.is_some() {
        record(&joined, &plan, linker);
    }
    let open = joined.untyped.iter().filter_map(|&id| {
        let number = plan.references.numbers[id.index()]?;
        Some((
            ItemKind::Reference.item(number as usize),
            Ident::new(module.reference_name(id)),
        ))
    });
    joined.debug.open_items = open.collect();
    if !is_lone || live.is_some() {
        renumber_code(&mut joined, &plan, linker);
        renumber_tables(&mut joined.module, &plan);
        renumber_debug(&mut joined.debug, &plan);
    }
    Ok(Linked {
        module: joined.module,
        debug: joined.debug,
    })
}

/// For each reference, one that stands for all that are equal to it part for part.
fn identities(module: &Module) -> Vec<RefId> {
    let (mut identities, mut known) = (vec![RefId(0); module.references.len()], HashMap::default());
    for id in module.dependency_order() {
        let mut reference = module.references[id.index()].clone();
        reference
            .parts_mut()
            .for_each(|part| *part = identities[part.index()]);
        identities[id.index()] = *known.entry(reference).or_insert(id);
    }
    identities
}

fn check_sizes(joined: &Joined, plan: &Plan, linker: &Linker) -> Result<()> {
    let check = |table: &str, units: &mut dyn Iterator<Item = usize>| {
        let mut shares = vec![0; joined.symbols.len()];
        units.for_each(|unit| shares[unit] += 1);
        match shares.iter().sum() {
            needed if needed > MAX_ENTRIES => {
                Err(linker.overflow(table, MAX_ENTRIES, needed, shares))
            }
            _ => Ok(()),
        }
    };
    let pools = [
        ("constant pool", PoolKind::Constants, &plan.constants),
        ("reference pool", PoolKind::References, &plan.references),
    ];
    for (table, pool, merged) in pools
        .into_iter()
        .filter(|(.., merged)| merged.count > MAX_ENTRIES)
    {
        let kept = (0..merged.numbers.len()).filter(|&old| merged.kept.get(old).is_some());
        check(table, &mut kept.map(|old| joined.unit_of(pool, old)))?;
    }
    for (table, sort) in [
        ("table of globals", Sort::Field),
        ("method table", Sort::Method),
    ] {
        let members = joined.module.members_of(None);
        let kept = members
            .filter(|(id, member)| member.sort() == sort && plan.members.get(id.index()).is_some());
        check(
            table,
            &mut kept.map(|(id, _)| joined.member_origins[id.index()].unit),
        )?;
    }
    let classes = joined.module.numbered_classes();
    let kept = classes
        .filter(|(id, class)| class.outer.is_none() && plan.classes.get(id.index()).is_some());
    check(
        "class table",
        &mut kept.map(|(id, _)| joined.class_origins[id.index()].unit),
    )
}

fn renumber_code(joined: &mut Joined, plan: &Plan, linker: &mut Linker) {
    let mut relocator = Relocator::default();
    for index in (0..joined.module.members.len()).filter(|&index| plan.members.get(index).is_some())
    {
        let unit = joined.member_origins[index].unit;
        let pools = [
            (PoolKind::References, &plan.references),
            (PoolKind::Constants, &plan.constants),
        ];
        let pools = pools.map(|(pool, merged)| (pool, merged, joined.first(unit, pool)));
        let Some(code) = joined.module.members[index].code_mut() else {
            continue;
        };
        for (start, instruction, end) in instructions(code) {
            let Some(old) = instruction else { continue };
            let mut new = old;
            for (pool, merged, first) in pools {
                if let Some(operand) = new.action.operand_mut(pool) {
                    operand.set(merged.number(first + usize::from(operand.index)) as u16);
                }
            }
            if new != old {
                relocator.replace(start, end, new);
            }
        }
        if let Err(error) = relocator.apply(code, &mut joined.debug.functions[index]) {
            let name = Ident::ticked(&joined.module.member_name(&joined.module.members[index]));
            let error = error.note(format!("linking has widened operands in {name}"));
            linker
                .sink
                .push(joined.place(error, ItemKind::Function.item(index), unit, linker));
        }
    }
}

fn renumber_tables(module: &mut Module, plan: &Plan) {
    plan.references.kept.retain(&mut module.references);
    plan.constants.kept.retain(&mut module.constants);
    plan.members.retain(&mut module.members);
    plan.classes.retain(&mut module.classes);
    let renumber = |id: &mut RefId| id.0 = plan.references.number(id.index());
    module
        .references
        .iter_mut()
        .flat_map(|reference| reference.parts_mut())
        .for_each(renumber);
    module.declared_classes_mut().for_each(renumber);
    let moved = |class: Option<ClassId>| ClassId::from_index(plan.classes.get(class?.index())?);
    module
        .classes
        .iter_mut()
        .for_each(|class| class.outer = moved(class.outer));
    for member in &mut module.members {
        member.owner = moved(member.owner);
        if let Content::Constant(id) = &mut member.content {
            id.0 = plan.constants.number(id.index());
        }
    }
}

fn renumber_debug(debug: &mut DebugInfo, plan: &Plan) {
    plan.members.retain(&mut debug.functions);
    let items = std::mem::take(&mut debug.items)
        .into_iter()
        .filter_map(|(item, info)| {
            let table = match item.kind {
                ItemKind::Reference => &plan.references.kept,
                ItemKind::Constant => &plan.constants.kept,
                ItemKind::Class => &plan.classes,
                _ => &plan.members,
            };
            Some((
                Item {
                    index: table.get(item.index as usize)? as u32,
                    ..item
                },
                info,
            ))
        });
    debug.items = items.collect();
}

/// A class's size leaves out its members, which have lines of their own.
fn record(joined: &Joined, plan: &Plan, linker: &mut Linker) {
    let module = &joined.module;
    let mut add = |kind, name: &[u8], index, size, unit| {
        let name = String::from_utf8_lossy(name).into_owned();
        linker.record(|| MapEntry {
            kind,
            name,
            index,
            size,
            unit: Some(unit),
        });
    };
    for ((id, member), origin) in module.numbered_members().zip(&joined.member_origins) {
        let (name, size) = (
            module.member_name(member),
            encode::size(member, encode::member),
        );
        add(
            kind_of(member.sort()),
            &name,
            plan.members.get(id.index()),
            size,
            origin.unit,
        );
    }
    for ((id, class), origin) in module.numbered_classes().zip(&joined.class_origins) {
        let size = encode::size(class, encode::class) + 3;
        add(
            ItemKind::Class,
            &module.class_name(id),
            plan.classes.get(id.index()),
            size,
            origin.unit,
        );
    }
    // An entry that merged into another gets no line.
    let fate = |merged: &Merged, old| {
        Some(merged.kept.get(old)).filter(|kept| kept.is_some() || merged.numbers[old].is_none())
    };
    for (old, constant) in module.constants.iter().enumerate() {
        let Some(index) = fate(&plan.constants, old) else {
            continue;
        };
        let name = match (joined.debug.name(ItemKind::Constant.item(old)), constant) {
            (Some(name), _) => name.to_string(),
            (None, Constant::String(text)) => MapEntry::literal(text),
            (None, Constant::Number(number)) => {
                Listing::fragment(|out| print::bare_number(*number, out))
            }
        };
        let (size, unit) = (
            encode::size(constant, encode::constant),
            joined.unit_of(PoolKind::Constants, old),
        );
        add(ItemKind::Constant, name.as_bytes(), index, size, unit);
    }
    for (id, reference) in module.numbered_references() {
        let Some(index) = fate(&plan.references, id.index()) else {
            continue;
        };
        let size = encode::size(reference, encode::reference);
        add(
            ItemKind::Reference,
            &module.reference_name(id),
            index,
            size,
            joined.unit_of_reference(id),
        );
    }
}
