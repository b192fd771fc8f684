//! Laying out fields and vtables, which must wait for the link: a parent can be in any file.

use super::merge::Merge;
use super::symbols::{UnitReloc, relocs};
use crate::analysis::post_order;
use crate::collections::{HashMap, IndexMap};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wacc::module::{Class, ClassId, FieldLayout};
use crate::formats::wacc::reloc::RelocKind;
use crate::link::{SymbolId, Symbols};
use crate::source::{Ident, Span};

/// Each class repeats what it inherits, so a few lines could otherwise ask for gigabytes.
const MAX_MEMBERS_IN_ALL: usize = 1 << 26;

/// An instruction holds a field's or method's number in 16 bits.
const MAX_USABLE_MEMBERS: usize = 1 << 16;

/// The result of looking for the number that a name stands for.
pub(super) enum Lookup {
    Found(usize),
    /// It may be in a file that is not part of this link.
    Open,
    Missing(RawDiagnostic),
}

impl Lookup {
    pub(super) fn and_then(self, next: impl FnOnce(usize) -> Lookup) -> Lookup {
        match self {
            Lookup::Found(number) => next(number),
            other => other,
        }
    }
}

impl From<Option<usize>> for Lookup {
    fn from(number: Option<usize>) -> Self {
        number.map_or(Lookup::Open, Lookup::Found)
    }
}

/// A field's number or a method's slot, and the line that gave it.
#[derive(Clone, Copy)]
struct Member {
    number: usize,
    span: Span,
}

/// The class that another inherits from, and where that is said.
#[derive(Clone, Copy)]
struct Base {
    class: usize,
    span: Span,
}

/// What the linker knows of one class.
#[derive(Default)]
struct ClassLayout<'a> {
    base: Option<Base>,
    /// The relocations for its own members and its size, in the order of the source.
    pending: Vec<UnitReloc<'a>>,
    ancestor_count: usize,
    /// Whether it or an ancestor has a parent that is left open, and so may have more members.
    has_open_ancestor: bool,
    /// The members that it adds or overrides.
    own_members: IndexMap<(ItemKind, &'a [u8]), Member>,
    is_complete: bool,
}

/// The members of every class, by name.
pub(super) struct ClassLayouts<'a> {
    classes: Vec<ClassLayout<'a>>,
    /// For each method name: its slot, and a second one if classes disagree.
    method_slots: HashMap<&'a [u8], Vec<Member>>,
    /// The fields and methods of all complete classes, inherited ones included.
    member_count: usize,
}

impl<'a> ClassLayouts<'a> {
    /// Turns each class's own members into its full lists.
    pub(super) fn complete(merge: &mut Merge<'a, '_>) -> Result<Self> {
        let count = merge.module.classes.len();
        let mut layouts = ClassLayouts {
            classes: (0..count).map(|_| ClassLayout::default()).collect(),
            method_slots: HashMap::default(),
            member_count: 0,
        };
        for found in relocs(merge.symbols) {
            layouts.note_reloc(merge, found)?;
        }

        // A cycle is reported by `inherit`, when it finds a base that is not complete.
        let base_of = |class: usize, successors: &mut Vec<usize>| {
            if let Some(base) = layouts.classes[class].base {
                successors.push(base.class);
            }
        };
        for class in post_order(count, 0..count, base_of, |_| {}) {
            layouts.complete_class(merge, class)?;
        }
        Ok(layouts)
    }

    /// Files a relocation under its class, if it is about one.
    fn note_reloc(&mut self, merge: &mut Merge, found: UnitReloc<'a>) -> Result<()> {
        let UnitReloc { unit, kind, reloc } = found;
        let names_parent = match kind {
            RelocKind::Inherit | RelocKind::Parent => true,
            RelocKind::DeriveSize
            | RelocKind::FixedField
            | RelocKind::Field
            | RelocKind::Method => false,
            _ => return Ok(()),
        };
        let Some(class) = merge.number(ItemKind::Class, unit, reloc.item as usize) else {
            return Err(merge.linker.damaged(unit));
        };

        let layout = &mut self.classes[class];
        if !names_parent {
            layout.pending.push(found);
            return Ok(());
        }

        let Some(parent) = merge.resolve(ItemKind::Class, unit, reloc.symbol) else {
            layout.has_open_ancestor = true;
            let name = merge.written_name(unit, reloc);
            merge
                .debug
                .open_items
                .insert(ItemKind::Class.item(class), name);
            return Ok(());
        };
        merge.module.classes[class].parent = ClassId(parent as u16);
        layout.base = (kind == RelocKind::Inherit).then_some(Base {
            class: parent,
            span: reloc.span,
        });
        Ok(())
    }

    fn complete_class(&mut self, merge: &mut Merge, class: usize) -> Result<()> {
        let inherited = self.inherit(merge, class)?;
        let mut field_layout = FieldLayout::after(inherited.as_ref());
        let own = std::mem::take(&mut merge.module.classes[class]);
        let mut full = Class {
            parent: own.parent,
            size: own.size,
            ..inherited.unwrap_or_default()
        };

        let mut size_derived_at = None;
        for found in std::mem::take(&mut self.classes[class].pending) {
            let UnitReloc { unit, kind, reloc } = found;
            let Some(name) = reloc.member.as_deref() else {
                // Of these relocations, only the one for the size names no member.
                size_derived_at = Some(reloc.span);
                continue;
            };
            let position = reloc.position as usize;
            let damaged = || merge.linker.damaged(unit);

            if kind == RelocKind::Method {
                let stated = *own.vtable.get(position).ok_or_else(damaged)?;
                let slot = self.add_method(merge, class, name, reloc.span, full.vtable.len());
                let function = method_function(merge, class, slot, found).unwrap_or(stated);
                match full.vtable.get_mut(slot) {
                    Some(overridden) => *overridden = function,
                    None => full.vtable.push(function),
                }
            } else {
                let mut field = *own.fields.get(position).ok_or_else(damaged)?;
                if kind == RelocKind::Field {
                    field.offset =
                        fit_in_object(field_layout.next_offset(field.width), reloc.span)?;
                }
                field_layout.add(field);

                let member = Member {
                    number: full.fields.len(),
                    span: reloc.span,
                };
                self.name_member(merge, class, ItemKind::Field, name, member);
                full.fields.push(field);
            }
        }
        if let Some(span) = size_derived_at {
            full.size = fit_in_object(field_layout.size(), span)?;
        }

        self.member_count += full.fields.len() + full.vtable.len();
        if self.member_count > MAX_MEMBERS_IN_ALL {
            let message = format!(
                "the classes have more than {MAX_MEMBERS_IN_ALL} fields and methods in all"
            );
            let defined = merge.debug.span(ItemKind::Class.item(class));
            return Err(RawDiagnostic::new(Code::Limit, message).at(defined.unwrap_or(Span::NONE)));
        }

        merge.module.classes[class] = full;
        self.classes[class].is_complete = true;
        Ok(())
    }

    /// Returns a copy of the class's base, if it has one.
    fn inherit(&mut self, merge: &Merge, class: usize) -> Result<Option<Class>> {
        let Some(base) = self.classes[class].base else {
            return Ok(None);
        };
        let ClassLayout {
            is_complete,
            ancestor_count,
            has_open_ancestor,
            ..
        } = self.classes[base.class];
        let name = || merge.debug.describe(ItemKind::Class.item(class));

        // Bases are completed first, so one that is not must be waiting for this class.
        if !is_complete {
            let message = format!("{} is its own ancestor", name());
            return Err(RawDiagnostic::new(Code::Cycle, message).at(base.span));
        }
        if ancestor_count == Class::MAX_ANCESTORS {
            let message = format!("{} has more than {ancestor_count} ancestors", name());
            return Err(RawDiagnostic::new(Code::Limit, message).at(base.span));
        }

        let layout = &mut self.classes[class];
        layout.ancestor_count = ancestor_count + 1;
        layout.has_open_ancestor = has_open_ancestor;
        Ok(Some(merge.module.classes[base.class].clone()))
    }

    /// Gives a method its slot: that of the method which it overrides, or else `next_slot`.
    fn add_method(
        &mut self,
        merge: &mut Merge,
        class: usize,
        name: &'a Ident,
        span: Span,
        next_slot: usize,
    ) -> usize {
        let number = self
            .number_of(class, ItemKind::Method, name)
            .unwrap_or(next_slot);
        let member = Member { number, span };
        self.name_member(merge, class, ItemKind::Method, name, member);

        // Two different slots are enough to show that the bare name is ambiguous.
        let slots = self.method_slots.entry(name).or_default();
        if slots.len() < 2 && slots.iter().all(|known| known.number != number) {
            slots.push(member);
        }
        number
    }

    fn name_member(
        &mut self,
        merge: &mut Merge,
        class: usize,
        kind: ItemKind,
        name: &'a Ident,
        member: Member,
    ) {
        merge
            .debug
            .set_item(kind.member(class, member.number), name, member.span);

        if let Some(first) = self.classes[class].own_members.insert((kind, name), member) {
            let error = RawDiagnostic::duplicate(kind.noun(), name, member.span, first.span);
            merge.linker.sink.push(error);
        }
    }

    /// The class, and then its ancestors.
    fn lineage(&self, class: usize) -> impl Iterator<Item = &ClassLayout<'a>> {
        std::iter::successors(Some(&self.classes[class]), |layout| {
            Some(&self.classes[layout.base?.class])
        })
    }

    /// The number of a member of the class or, failing that, of its nearest ancestor.
    fn number_of(&self, class: usize, kind: ItemKind, name: &[u8]) -> Option<usize> {
        self.lineage(class).find_map(|layout| {
            // The annotation shortens the keys' lifetime to that of `name`.
            let members: &IndexMap<(ItemKind, &[u8]), Member> = &layout.own_members;
            Some(members.get(&(kind, name))?.number)
        })
    }

    /// Looks up `Class.name`, as used at `span`.
    pub(super) fn find_member(
        &self,
        merge: &Merge,
        class: usize,
        kind: ItemKind,
        name: &[u8],
        span: Span,
    ) -> Lookup {
        if let Some(number) = self.number_of(class, kind, name) {
            return usable_member(kind, number, span);
        }
        if self.classes[class].has_open_ancestor {
            return Lookup::Open;
        }

        let known = self
            .lineage(class)
            .flat_map(|layout| layout.own_members.keys())
            .filter(|(known_kind, _)| *known_kind == kind)
            .map(|&(_, known_name)| known_name);
        let class = merge.debug.describe(ItemKind::Class.item(class));
        let error = undefined_member(merge, kind, name, span, known);
        Lookup::Missing(error.label(format!("not in {class}")))
    }

    /// Looks up a method that is named without its class. All classes must agree on its slot.
    pub(super) fn find_method_of_any_class(
        &self,
        merge: &Merge,
        name: &[u8],
        span: Span,
    ) -> Lookup {
        match self.method_slots.get(name).map(Vec::as_slice) {
            Some([only]) => usable_member(ItemKind::Method, only.number, span),
            Some([first, second]) => {
                let message = format!(
                    "method {} has different slots in different classes",
                    Ident::ticked(name)
                );
                let error = RawDiagnostic::new(Code::Mismatch, message)
                    .at(span)
                    .also(first.span, format!("slot {}", first.number))
                    .also(second.span, format!("slot {}", second.number))
                    .help("name the class too, as in `Shape.area`");
                Lookup::Missing(error)
            }
            _ if merge.linker.partial => Lookup::Open,
            _ => {
                let known = self.method_slots.keys().copied();
                Lookup::Missing(undefined_member(merge, ItemKind::Method, name, span, known))
            }
        }
    }
}

/// The function that a `.method` line names. There is none if the line gave a number, or if the
/// name is open, which is then noted.
fn method_function(
    merge: &mut Merge,
    class: usize,
    slot: usize,
    method: UnitReloc,
) -> Option<FunctionId> {
    let symbol = method.reloc.symbol;
    if let Some(function) = merge.resolve(ItemKind::Function, method.unit, symbol) {
        return Some(FunctionId(function as u32));
    }

    if symbol != SymbolId::NONE {
        let name = Ident::new(merge.symbols[method.unit].name(symbol));
        merge
            .debug
            .open_items
            .insert(ItemKind::Method.member(class, slot), name);
    }
    None
}

/// Checks that an offset or a size fits the 16 bits that the file has for it.
fn fit_in_object(bytes: u32, span: Span) -> Result<u16> {
    u16::try_from(bytes).map_err(|_| {
        RawDiagnostic::new(Code::Limit, "an object can have at most 65535 bytes").at(span)
    })
}

fn usable_member(kind: ItemKind, number: usize, span: Span) -> Lookup {
    if number < MAX_USABLE_MEMBERS {
        return Lookup::Found(number);
    }
    let message = format!(
        "only the first {MAX_USABLE_MEMBERS} {}s of a class can be used",
        kind.noun()
    );
    Lookup::Missing(RawDiagnostic::new(Code::Limit, message).at(span))
}

fn undefined_member<'n>(
    merge: &Merge,
    kind: ItemKind,
    name: &[u8],
    span: Span,
    known: impl Iterator<Item = &'n [u8]>,
) -> RawDiagnostic {
    // The line that would have defined the name may have an error of its own.
    let is_excused = |symbols: &Symbols| symbols.is_excused(name);
    if merge.linker.sink.is_full() || merge.symbols.iter().any(is_excused) {
        return RawDiagnostic::follow_on();
    }
    RawDiagnostic::undefined(kind.noun(), name, span).suggest(name, known)
}
