//! All units as one module, with nothing merged yet.

use crate::debug_info::{DebugInfo, FunctionId, Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::{PoolKind, instructions};
use crate::formats::aplang::module::{ClassId, Content, MAX_SHORT, Module, RefId, Sort};
use crate::formats::aplang::symbols::{UNTYPED, kind_of, used_by};
use crate::index::Index;
use crate::link::{Linker, Symbols, Unit, Visibility};
use crate::source::{Ident, Span};

/// Where a definition comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub unit: usize,
    pub is_local: bool,
}

/// The indices in code are still those of each body's own unit.
#[derive(Default)]
pub(super) struct Joined {
    pub module: Module,
    pub debug: DebugInfo,
    pub symbols: Vec<Symbols>,
    pub member_origins: Vec<Origin>,
    pub class_origins: Vec<Origin>,
    /// For each unit: where its references and its constants start.
    firsts: Vec<[usize; 2]>,
    pub untyped: Vec<RefId>,
}

impl Joined {
    pub(super) fn new(units: Vec<Unit<Module>>, linker: &Linker) -> Result<Self> {
        let renumbers = units.len() > 1 || linker.gc;
        let (mut this, mut members) = (Joined::default(), Vec::new());
        for (number, mut unit) in units.into_iter().enumerate() {
            let in_unit = |error: RawDiagnostic| error.in_file(&linker.inputs[number]);
            if renumbers {
                check_indices(&unit).map_err(in_unit)?;
            }
            let (member_origins, class_origins) =
                rename_locals(&mut unit, number, linker).map_err(in_unit)?;
            let Unit {
                mut module,
                mut debug,
                symbols,
                ..
            } = unit;
            let [references, constants, classes] = [
                this.module.references.len(),
                this.module.constants.len(),
                this.module.classes.len(),
            ]
            .map(|n| n as u32);
            for reloc in &symbols.relocs {
                let reference = module.references.get(reloc.item as usize);
                if reloc.kind != UNTYPED
                    || !reference.is_some_and(|reference| reference.sort.is_member())
                {
                    return Err(linker.damaged(number));
                }
                this.untyped.push(RefId(references + reloc.item));
            }
            module
                .declared_classes_mut()
                .for_each(|id| id.0 += references);
            module
                .references
                .iter_mut()
                .flat_map(|reference| reference.parts_mut())
                .for_each(|id| id.0 += references);
            let shift = |class: Option<ClassId>| class.map(|class| ClassId(class.0 + classes));
            module
                .classes
                .iter_mut()
                .for_each(|class| class.outer = shift(class.outer));
            for (item, info) in std::mem::take(&mut debug.items) {
                let (first, count) = match item.kind {
                    ItemKind::Reference => (references, module.references.len()),
                    ItemKind::Constant => (constants, module.constants.len()),
                    ItemKind::Class => (classes, module.classes.len()),
                    _ => continue,
                };
                if (item.index as usize) < count {
                    this.debug.items.insert(
                        Item {
                            index: first + item.index,
                            ..item
                        },
                        info,
                    );
                }
            }
            for ((id, mut member), origin) in (0..)
                .map(FunctionId)
                .zip(module.members)
                .zip(member_origins)
            {
                member.owner = shift(member.owner);
                if let Content::Constant(id) = &mut member.content {
                    id.0 += constants;
                }
                members.push((member, debug.take_function(id), origin));
            }
            this.firsts.push([references as usize, constants as usize]);
            this.module.references.extend(module.references);
            this.module.constants.extend(module.constants);
            this.module.classes.extend(module.classes);
            this.class_origins.extend(class_origins);
            this.symbols.push(symbols);
        }
        members.sort_by_key(|(member, ..)| member.table());
        for (index, (member, info, origin)) in members.into_iter().enumerate() {
            if member.sort() == Sort::Field {
                this.debug
                    .set_item(ItemKind::Field.item(index), &info.name, info.span);
            }
            this.module.members.push(member);
            this.debug.functions.push(info);
            this.member_origins.push(origin);
        }
        Ok(this)
    }

    /// Where a unit's pool starts in the joined one.
    #[inline]
    pub(super) fn first(&self, unit: usize, pool: PoolKind) -> usize {
        self.firsts[unit][pool as usize]
    }

    pub(super) fn unit_of(&self, pool: PoolKind, index: usize) -> usize {
        self.firsts
            .partition_point(|firsts| firsts[pool as usize] <= index)
            - 1
    }

    pub(super) fn unit_of_reference(&self, id: RefId) -> usize {
        self.unit_of(PoolKind::References, id.index())
    }

    /// Puts a problem at an item's source line, or else in its input.
    pub(super) fn place(
        &self,
        error: RawDiagnostic,
        item: Item,
        unit: usize,
        linker: &Linker,
    ) -> RawDiagnostic {
        match self.debug.span(item) {
            Some(span) => error.at(span),
            None => error.in_file(&linker.inputs[unit]),
        }
    }
}

/// Only what is whole and in range can be renumbered.
fn check_indices(unit: &Unit<Module>) -> Result<()> {
    let module = &unit.module;
    let refuse = |why: String, span: Option<Span>| {
        let error = RawDiagnostic::new(Code::Invalid, format!("this cannot be linked: {why}"));
        Err(span
            .into_iter()
            .fold(error, RawDiagnostic::at)
            .help("`bcasm verify` on this input says more"))
    };
    let types = module
        .members
        .iter()
        .flat_map(|member| member.signature.classes());
    let mut classes = types.chain(
        module
            .classes
            .iter()
            .flat_map(|class| class.supers.iter().copied()),
    );
    if module.dependency_order().len() < module.references.len()
        || classes.any(|id| id.index() >= module.references.len())
    {
        return refuse(
            "a reference does not exist or is part of itself".to_owned(),
            None,
        );
    }
    let pools = [
        (PoolKind::References, module.references.len()),
        (PoolKind::Constants, module.constants.len()),
    ];
    for (id, member) in module.numbered_members() {
        let name = || Ident::ticked(&module.member_name(member));
        if matches!(member.content, Content::Constant(id) if id.index() >= module.constants.len()) {
            return refuse(
                format!("the constant of {} does not exist", name()),
                unit.debug.span(member.item(id)),
            );
        }
        for (position, instruction, _) in instructions(member.code().unwrap_or_default()) {
            let is_sound = instruction.is_some_and(|instruction| {
                let fits = |&(pool, count)| {
                    instruction
                        .action
                        .operand(pool)
                        .is_none_or(|id| usize::from(id.index) < count)
                };
                pools.iter().all(fits)
            });
            if !is_sound {
                let why = format!(
                    "{} has a bad instruction or index at position {position}",
                    name()
                );
                return refuse(why, unit.debug.span_at(id.at(position)));
            }
        }
    }
    Ok(())
}

/// Gives a suffix to the `.local` names that clash. Returns the origins of members and classes.
fn rename_locals(
    unit: &mut Unit<Module>,
    number: usize,
    linker: &Linker,
) -> Result<(Vec<Origin>, Vec<Origin>)> {
    let Unit {
        module, symbols, ..
    } = unit;
    let origin = Origin {
        unit: number,
        is_local: false,
    };
    let (mut members, mut classes) = (
        vec![origin; module.members.len()],
        vec![origin; module.classes.len()],
    );
    let is_local = |visibility| visibility == Some(Visibility::Local);
    if !symbols
        .iter()
        .any(|(.., symbol)| is_local(symbol.definition.map(|own| own.visibility)))
    {
        return Ok((members, classes));
    }
    // All names are looked up before any changes, since a method's holds those of classes.
    let look_up = |sort: Sort, name: Option<Vec<u8>>| {
        let name = name.filter(|name| {
            is_local(
                symbols
                    .definition(kind_of(sort), name)
                    .map(|own| own.visibility),
            )
        })?;
        Some(
            symbols
                .find(kind_of(sort), &name)
                .and_then(|id| linker.suffix(number, id))
                .unwrap_or_default(),
        )
    };
    let of_members = module.members.iter().map(|member| {
        look_up(
            member.sort(),
            member.owner.is_none().then(|| module.member_name(member)),
        )
    });
    let of_classes = module.classes.iter().map(|class| {
        look_up(
            Sort::Class,
            class.outer.is_none().then(|| class.name.to_vec()),
        )
    });
    let of_references = module
        .numbered_references()
        .map(|(id, reference)| look_up(reference.sort, used_by(module, id)));
    let suffixes: Vec<_> = of_members.chain(of_classes).chain(of_references).collect();
    for (origin, suffix) in members.iter_mut().chain(&mut classes).zip(&suffixes) {
        origin.is_local = suffix.is_some();
    }
    let names = module.members.iter_mut().map(|member| &mut member.name);
    let names = names.chain(module.classes.iter_mut().map(|class| &mut class.name));
    for (name, suffix) in names
        .chain(
            module
                .references
                .iter_mut()
                .map(|reference| &mut reference.name),
        )
        .zip(suffixes)
    {
        *name = Ident::new([name, suffix.unwrap_or_default()].concat());
        if name.len() > MAX_SHORT {
            let message = format!(
                "the local name {} is too long to be made unique",
                Ident::ticked(name)
            );
            return Err(RawDiagnostic::new(Code::Limit, message));
        }
    }
    Ok((members, classes))
}
