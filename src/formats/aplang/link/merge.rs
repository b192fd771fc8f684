//! Putting the units' tables end to end, as one module. Equal entries are still apart.

use super::locals::LocalItems;
use crate::debug_info::{DebugInfo, FunctionId, FunctionInfo, Item, ItemKind};
use crate::diagnostic::RawDiagnostic;
use crate::formats::aplang::module::{ClassId, Content, Member, Module, RefId, Sort};
use crate::formats::aplang::reloc::UNTYPED;
use crate::index::Index;
use crate::link::{Concatenation, Linker, Symbols, Unit};

/// Where a definition comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub unit: usize,
    /// The definition, by its unit's own number.
    pub item: Item,
    pub is_local: bool,
}

/// A member that has no merged number yet.
struct PendingMember {
    member: Member,
    info: FunctionInfo,
    origin: Origin,
}

/// The merged module, with what the later steps of a link need. The indices in code are still
/// those of each body's own unit.
#[derive(Default)]
pub(super) struct Merge {
    pub module: Module,
    pub debug: DebugInfo,
    /// Each unit's symbols.
    pub symbols: Vec<Symbols>,
    pub member_origins: Vec<Origin>,
    pub class_origins: Vec<Origin>,
    /// The references whose types must come from the definitions that they find.
    pub untyped: Vec<RefId>,
    /// The references to methods whose parameters must come from their only overload.
    pub without_parameters: Vec<RefId>,
    /// Where each unit's references, constants and classes are.
    tables: Concatenation,
}

impl Merge {
    /// `locals` is by unit.
    pub(super) fn new(units: Vec<Unit<Module>>, locals: &[LocalItems]) -> Self {
        let mut merge = Merge::default();
        let mut add_table = |kind, count: fn(&Module) -> usize| {
            let counts = units.iter().map(|unit| count(&unit.module));
            merge.tables.add_table(kind, 0, counts);
        };
        add_table(ItemKind::Reference, |module| module.references.len());
        add_table(ItemKind::Constant, |module| module.constants.len());
        add_table(ItemKind::Class, |module| module.classes.len());

        let mut members = Vec::new();
        for (number, unit) in units.into_iter().enumerate() {
            merge.append(number, unit, &locals[number], &mut members);
        }

        // The sort is stable, so globals start in the order of the inputs.
        members.sort_by_key(|pending| pending.member.table());
        for pending in members {
            merge.add_member(pending);
        }
        merge
    }

    fn append(
        &mut self,
        number: usize,
        mut unit: Unit<Module>,
        locals: &LocalItems,
        members: &mut Vec<PendingMember>,
    ) {
        let origin = |item: Item| Origin {
            unit: number,
            item,
            is_local: locals.contains(&item),
        };
        self.shift_indices(number, &mut unit.module);
        self.tables
            .merge_items(number, &mut unit.debug, &mut self.debug);

        let first_reference = self.first(ItemKind::Reference, number);
        for reloc in &unit.symbols.relocs {
            let id = RefId(first_reference + reloc.item);
            if reloc.kind == UNTYPED {
                self.untyped.push(id);
            } else {
                self.without_parameters.push(id);
            }
        }
        for (id, member) in (0..).map(FunctionId).zip(unit.module.members) {
            members.push(PendingMember {
                info: unit.debug.take_function(id),
                origin: origin(member.item(id)),
                member,
            });
        }
        for own in 0..unit.module.classes.len() {
            self.class_origins.push(origin(ItemKind::Class.item(own)));
        }

        self.module.references.extend(unit.module.references);
        self.module.constants.extend(unit.module.constants);
        self.module.classes.extend(unit.module.classes);
        self.symbols.push(unit.symbols);
    }

    /// Turns a unit's own indices into merged ones, everywhere but in code.
    fn shift_indices(&self, unit: usize, module: &mut Module) {
        let first_reference = self.first(ItemKind::Reference, unit);
        for class in module.declared_classes_mut() {
            class.0 += first_reference;
        }
        for reference in &mut module.references {
            for part in reference.parts_mut() {
                part.0 += first_reference;
            }
        }

        let first_class = self.first(ItemKind::Class, unit);
        let shift_class = |class: ClassId| ClassId(first_class + class.0);
        for class in &mut module.classes {
            class.outer = class.outer.map(shift_class);
        }
        for member in &mut module.members {
            member.owner = member.owner.map(shift_class);
            if let Content::Constant(id) = &mut member.content {
                id.0 += self.first(ItemKind::Constant, unit);
            }
        }
    }

    fn add_member(&mut self, pending: PendingMember) {
        let PendingMember {
            member,
            info,
            origin,
        } = pending;
        if member.sort() == Sort::Field {
            let item = ItemKind::Field.item(self.module.members.len());
            self.debug.set_item(item, &info.name, info.span);
        }
        self.module.members.push(member);
        self.debug.functions.push(info);
        self.member_origins.push(origin);
    }

    /// The merged index of a unit's first reference, constant or class.
    #[inline]
    pub(super) fn first(&self, kind: ItemKind, unit: usize) -> u32 {
        self.tables.range(kind, unit).start as u32
    }

    /// The unit that a reference or constant came from. The linker makes none of its own.
    pub(super) fn unit_of(&self, kind: ItemKind, index: usize) -> usize {
        self.tables.unit_of(kind, index).unwrap_or_default()
    }

    /// Places an error about a reference: at its source line, or else in its input.
    pub(super) fn place_at_reference(
        &self,
        error: RawDiagnostic,
        id: RefId,
        linker: &Linker,
    ) -> RawDiagnostic {
        let kind = ItemKind::Reference;
        let unit = self.unit_of(kind, id.index());
        let own = kind.item((id.0 - self.first(kind, unit)) as usize);
        self.place(error.at(own), kind.item(id.index()), unit, linker)
    }

    /// Places an error about the code of a member: at its source line, or else in its input.
    pub(super) fn place_at_member(
        &self,
        error: RawDiagnostic,
        index: usize,
        linker: &Linker,
    ) -> RawDiagnostic {
        let origin = self.member_origins[index];
        let merged = ItemKind::Function.item(index);
        self.place(error.at(origin.item), merged, origin.unit, linker)
    }

    /// Source lines go by `merged` numbers by now, but byte offsets go by the unit's own, which
    /// the place of `error` must use.
    fn place(
        &self,
        error: RawDiagnostic,
        merged: Item,
        unit: usize,
        linker: &Linker,
    ) -> RawDiagnostic {
        match self.debug.span(merged) {
            Some(span) => error.at(span),
            None => linker.place_in_input(unit, &DebugInfo::default(), error),
        }
    }
}
