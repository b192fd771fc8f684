//! Laying out fields and vtables, which must wait for the link: a parent can be in any file.

use super::{Merge, tasks};
use crate::collections::{HashMap, IndexMap};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wacc::module::{Class, ClassId, Field, FieldLayout};
use crate::formats::wacc::reloc::Task;
use crate::link::{Reloc, SymbolId};
use crate::source::{Ident, Span};

/// Each class repeats what it inherits, so a few lines could otherwise ask for gigabytes.
const MAX_MEMBERS: usize = 1 << 26;

/// An instruction holds a field's or method's number in 16 bits.
const MAX_NAMED: usize = 1 << 16;

pub(super) enum Lookup {
    Found(usize),
    /// It may be in a file that is not part of this link.
    Open,
    Missing(RawDiagnostic),
}

impl Lookup {
    pub(super) fn map(self, change: impl FnOnce(usize) -> usize) -> Lookup {
        match self {
            Lookup::Found(number) => Lookup::Found(change(number)),
            other => other,
        }
    }
}

impl From<Option<usize>> for Lookup {
    fn from(number: Option<usize>) -> Self {
        number.map_or(Lookup::Open, Lookup::Found)
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    Waiting,
    Started,
    Done,
}

#[derive(Default)]
struct Plan<'a> {
    unit: usize,
    tasks: Vec<(Task, &'a Reloc)>,
    /// The class that it inherits from, and where that is said.
    base: Option<(usize, Span)>,
    ancestors: usize,
    /// Whether it or an ancestor has a parent that is left open.
    incomplete: bool,
    /// The members that it adds or overrides, each with its number.
    names: IndexMap<(ItemKind, &'a [u8]), (usize, Span)>,
    progress: Progress,
}

pub(super) struct Classes<'a> {
    plans: Vec<Plan<'a>>,
    /// For each method name: its slot, and another if classes disagree.
    methods: HashMap<&'a [u8], Vec<(usize, Span)>>,
    members: usize,
}

impl<'a> Classes<'a> {
    pub(super) fn lay_out(merge: &mut Merge<'a, '_>) -> Result<Self> {
        let plans = merge
            .module
            .classes
            .iter()
            .map(|_| Plan::default())
            .collect();
        let mut classes = Classes {
            plans,
            methods: HashMap::default(),
            members: 0,
        };
        for (unit, task, reloc) in tasks(merge.symbols) {
            use Task::*;
            if matches!(
                task,
                Inherit | Parent | DeriveSize | FixedField | Field | Method
            ) {
                let class = merge
                    .numbering
                    .number(ItemKind::Class, unit, reloc.item as usize);
                classes.note(
                    class.ok_or_else(|| merge.linker.damaged(unit))?,
                    unit,
                    task,
                    reloc,
                    merge,
                );
            }
        }
        for class in 0..classes.plans.len() {
            let mut chain = Vec::new();
            let mut next = Some(class);
            while let Some(class) =
                next.filter(|&class| classes.plans[class].progress == Progress::Waiting)
            {
                classes.plans[class].progress = Progress::Started;
                chain.push(class);
                next = classes.plans[class].base.map(|(base, _)| base);
            }
            for class in chain.into_iter().rev() {
                classes.complete(class, merge)?;
            }
        }
        Ok(classes)
    }

    fn note(&mut self, class: usize, unit: usize, task: Task, reloc: &'a Reloc, merge: &mut Merge) {
        let plan = &mut self.plans[class];
        plan.unit = unit;
        if !matches!(task, Task::Inherit | Task::Parent) {
            return plan.tasks.push((task, reloc));
        }
        match merge.resolve(ItemKind::Class, unit, reloc.symbol) {
            Some(parent) => {
                merge.module.classes[class].parent = ClassId(parent as u16);
                plan.base = (task == Task::Inherit).then_some((parent, reloc.span));
            }
            None => {
                plan.incomplete = true;
                merge
                    .debug
                    .open_items
                    .insert(ItemKind::Class.item(class), merge.written(unit, reloc));
            }
        }
    }

    /// Turns a class's own members into its full lists. Its base is done, unless they form a cycle.
    fn complete(&mut self, class: usize, merge: &mut Merge) -> Result<()> {
        let name = || merge.debug.describe(ItemKind::Class.item(class));
        let mut inherited = None;
        if let Some((base, span)) = self.plans[class].base {
            let Plan {
                progress,
                ancestors,
                incomplete,
                ..
            } = self.plans[base];
            if progress != Progress::Done {
                return Err(RawDiagnostic::new(
                    Code::Cycle,
                    format!("{} is its own ancestor", name()),
                )
                .at(span));
            }
            if ancestors == FieldLayout::MAX_ANCESTORS {
                return Err(RawDiagnostic::new(
                    Code::Limit,
                    format!("{} has more than {ancestors} ancestors", name()),
                )
                .at(span));
            }
            (self.plans[class].ancestors, self.plans[class].incomplete) =
                (ancestors + 1, incomplete);
            inherited = Some(merge.module.classes[base].clone());
        }
        let mut layout = FieldLayout::after(inherited.as_ref());
        let own = std::mem::take(&mut merge.module.classes[class]);
        let mut full = Class {
            parent: own.parent,
            size: own.size,
            ..inherited.unwrap_or_default()
        };
        let unit = self.plans[class].unit;
        let too_large = |span| {
            RawDiagnostic::new(Code::Limit, "an object can have at most 65535 bytes").at(span)
        };
        let mut derive_size = None;
        for (task, reloc) in std::mem::take(&mut self.plans[class].tasks) {
            let Some(name) = reloc.member.as_deref() else {
                derive_size = Some(reloc.span);
                continue;
            };
            let damaged = || merge.linker.damaged(unit);
            if task == Task::Method {
                let stated = *own
                    .vtable
                    .get(reloc.position as usize)
                    .ok_or_else(damaged)?;
                self.add_method(class, name, reloc, stated, &mut full.vtable, merge);
                continue;
            }
            let mut field: Field = *own
                .fields
                .get(reloc.position as usize)
                .ok_or_else(damaged)?;
            if task == Task::Field {
                field.offset = layout
                    .next_offset(field.width)
                    .try_into()
                    .map_err(|_| too_large(reloc.span))?;
            }
            layout.add(field);
            self.name_member(
                ItemKind::Field,
                class,
                name,
                (full.fields.len(), reloc.span),
                merge,
            );
            full.fields.push(field);
        }
        if let Some(span) = derive_size {
            full.size = layout.size().try_into().map_err(|_| too_large(span))?;
        }
        self.members += full.fields.len() + full.vtable.len();
        if self.members > MAX_MEMBERS {
            return Err(RawDiagnostic::new(
                Code::Limit,
                format!("the classes have more than {MAX_MEMBERS} fields and methods in all"),
            ));
        }
        merge.module.classes[class] = full;
        self.plans[class].progress = Progress::Done;
        Ok(())
    }

    fn add_method(
        &mut self,
        class: usize,
        name: &'a Ident,
        reloc: &Reloc,
        stated: FunctionId,
        vtable: &mut Vec<FunctionId>,
        merge: &mut Merge,
    ) {
        let unit = self.plans[class].unit;
        let slot = self
            .find(ItemKind::Method, class, name)
            .unwrap_or(vtable.len());
        let named = merge
            .resolve(ItemKind::Function, unit, reloc.symbol)
            .map(|function| FunctionId(function as u32));
        if named.is_none() && reloc.symbol != SymbolId::NONE {
            merge.debug.open_items.insert(
                ItemKind::Method.member(class, slot),
                Ident::new(merge.symbols[unit].name(reloc.symbol)),
            );
        }
        vtable.resize(vtable.len().max(slot + 1), stated);
        vtable[slot] = named.unwrap_or(stated);
        self.name_member(ItemKind::Method, class, name, (slot, reloc.span), merge);
        let slots = self.methods.entry(name).or_default();
        if slots.len() < 2 && slots.iter().all(|&(known, _)| known != slot) {
            slots.push((slot, reloc.span));
        }
    }

    fn name_member(
        &mut self,
        kind: ItemKind,
        class: usize,
        name: &'a Ident,
        (number, span): (usize, Span),
        merge: &mut Merge,
    ) {
        merge.debug.set_item(kind.member(class, number), name, span);
        if let Some((_, first)) = self.plans[class].names.insert((kind, name), (number, span)) {
            merge
                .linker
                .sink
                .push(RawDiagnostic::duplicate(kind.noun(), name, span, first));
        }
    }

    /// The class, then its ancestors.
    fn lineage(&self, class: usize) -> impl Iterator<Item = &Plan<'a>> {
        std::iter::successors(Some(&self.plans[class]), |plan| {
            plan.base.map(|(base, _)| &self.plans[base])
        })
    }

    fn find(&self, kind: ItemKind, class: usize, name: &[u8]) -> Option<usize> {
        self.lineage(class).find_map(|plan| {
            let names: &IndexMap<(ItemKind, &[u8]), _> = &plan.names;
            names.get(&(kind, name)).map(|&(number, _)| number)
        })
    }

    pub(super) fn member(
        &self,
        kind: ItemKind,
        class: usize,
        name: &[u8],
        span: Span,
        merge: &Merge,
    ) -> Lookup {
        match self.find(kind, class, name) {
            Some(number) => fit(number, kind, span),
            None if self.plans[class].incomplete => Lookup::Open,
            None => {
                let known = self
                    .lineage(class)
                    .flat_map(|plan| plan.names.keys())
                    .filter(|key| key.0 == kind)
                    .map(|key| key.1);
                let class = merge.debug.describe(ItemKind::Class.item(class));
                Lookup::Missing(
                    missing(kind, name, span, known, merge).label(format!("not in {class}")),
                )
            }
        }
    }

    /// A method named without its class.
    pub(super) fn any_method(&self, name: &[u8], span: Span, merge: &Merge) -> Lookup {
        match self.methods.get(name).map(Vec::as_slice) {
            Some(&[(slot, _)]) => fit(slot, ItemKind::Method, span),
            Some(&[(one, first), (other, second)]) => Lookup::Missing(
                RawDiagnostic::new(
                    Code::Mismatch,
                    format!(
                        "method {} has different slots in different classes",
                        Ident::ticked(name)
                    ),
                )
                .at(span)
                .also(first, format!("slot {one}"))
                .also(second, format!("slot {other}"))
                .help("name the class too, as in `Shape.area`"),
            ),
            _ if merge.linker.partial => Lookup::Open,
            _ => Lookup::Missing(missing(
                ItemKind::Method,
                name,
                span,
                self.methods.keys().copied(),
                merge,
            )),
        }
    }
}

fn fit(number: usize, kind: ItemKind, span: Span) -> Lookup {
    if number < MAX_NAMED {
        return Lookup::Found(number);
    }
    Lookup::Missing(
        RawDiagnostic::new(
            Code::Limit,
            format!(
                "only the first {MAX_NAMED} {}s of a class can be used",
                kind.noun()
            ),
        )
        .at(span),
    )
}

fn missing<'n>(
    kind: ItemKind,
    name: &[u8],
    span: Span,
    known: impl Iterator<Item = &'n [u8]>,
    merge: &Merge,
) -> RawDiagnostic {
    if merge.linker.sink.is_full() || merge.symbols.iter().any(|symbols| symbols.is_excused(name)) {
        return RawDiagnostic::follow_on();
    }
    RawDiagnostic::undefined(kind.noun(), name, span).suggest(name, known)
}
