//! Which constants can stand in place, and the `.const` lines for the others.

use super::spell::{Spell, write_name};
use crate::collections::HashMap;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::esharp::assemble::{CONST, POOL, POOL_KEY};
use crate::formats::esharp::module::{ConstantId, Entry, Module, Role};
use crate::formats::esharp::types::TypeRef;
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing, Names};
use crate::source::Ident;

/// How often a long name is written out. Each is used by its definition at least.
const LONG_NAME_USES: usize = 16;

#[derive(Clone, Default)]
struct Facts {
    uses_as_name: usize,
    uses_as_value: usize,
    /// The nearest equal constant before it.
    previous: Option<ConstantId>,
    /// Its text as a name, if that may stand in place.
    name: Option<String>,
    /// The same as a literal.
    literal: Option<String>,
    /// Its name in `.const`, once something refers to it that way.
    label: Option<Ident>,
}

pub(super) struct Constants<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    facts: Vec<Facts>,
    labels: Names,
    /// If the table is in the order that the assembler would choose: where unused constants start.
    natural: Option<usize>,
    any_repeats: bool,
    /// The `pool=` of the entry being printed.
    from: ConstantId,
}

impl<'a> Constants<'a> {
    pub(super) fn new(module: &'a Module, debug: &'a DebugInfo) -> Self {
        let mut facts = vec![Facts::default(); module.constants.len()];
        let mut first_uses = Vec::new();
        for (_, entry) in module.entries() {
            entry.indices(|index, role| {
                let Some(facts) = facts.get_mut(index.index()) else {
                    return;
                };
                if facts.uses_as_name + facts.uses_as_value == 0 {
                    first_uses.push(index);
                }
                facts.uses_as_value += usize::from(role == Role::Value);
                facts.uses_as_name += usize::from(role != Role::Value);
            });
        }
        let mut latest = HashMap::default();
        for (index, constant) in module.numbered_constants() {
            facts[index.index()].previous = latest.insert(constant, index);
            if let Some(named) = constant
                .ty
                .get()
                .name()
                .and_then(|(name, _)| facts.get_mut(name.index()))
            {
                named.uses_as_name += 1;
            }
        }
        let any_repeats = latest.len() < facts.len();
        let (labels, from) = Default::default();
        let mut constants = Constants {
            module,
            debug,
            facts,
            labels,
            natural: None,
            any_repeats,
            from,
        };
        constants.prepare_texts();
        constants.natural = constants.natural_order(first_uses).filter(|_| !any_repeats);
        constants
    }

    fn prepare_texts(&mut self) {
        for (facts, constant) in self.facts.iter_mut().zip(&self.module.constants) {
            if facts.uses_as_name > 0 && constant.ty.get() == TypeRef::STRING {
                let text = Listing::fragment(|out| write_name(&constant.value, out));
                let is_cheap = text.len() <= LONG_LITERAL || facts.uses_as_name <= LONG_NAME_USES;
                facts.name = is_cheap.then_some(text);
            }
        }
        for (index, constant) in self.module.constants.iter().enumerate() {
            let uses = self.facts[index].uses_as_value;
            if uses > 0 && self.debug.name(ItemKind::Constant.item(index)).is_none() {
                let text = Listing::fragment(|out| self.literal(constant, out));
                self.facts[index].literal =
                    (text.len() <= LONG_LITERAL || uses == 1).then_some(text);
            }
        }
    }

    /// Numbers the constants as the assembler would: by first use, a type's name before its
    /// constant, and unused ones last.
    fn natural_order(&self, first_uses: Vec<ConstantId>) -> Option<usize> {
        let is_due = |index: ConstantId, next: &mut usize| {
            *next += usize::from(index.index() == *next);
            index.index() < *next
        };
        let place = |mut next: usize, index: ConstantId| {
            let name = self.module.constants[index.index()].ty.get().name();
            let name_is_due = name.is_none_or(|(name, _)| {
                self.facts
                    .get(name.index())
                    .is_none_or(|facts| facts.name.is_some() && is_due(name, &mut next))
            });
            (name_is_due && is_due(index, &mut next)).then_some(next)
        };
        let used = first_uses.into_iter().try_fold(0, place)?;
        self.module
            .numbered_constants()
            .skip(used)
            .map(|(index, _)| index)
            .try_fold(used, place)?;
        Some(used)
    }

    /// Prepares to print an entry. If it uses a repeat of an earlier constant, as all but the first
    /// input of a link may, its lookups must start further on.
    pub(super) fn begin(&mut self, entry: Entry) {
        let (mut lowest, mut uses_repeat) = (ConstantId(u16::MAX), false);
        if self.any_repeats {
            entry.indices(|index, _| {
                lowest = lowest.min(index);
                uses_repeat |= self
                    .facts
                    .get(index.index())
                    .is_some_and(|facts| facts.previous.is_some());
            });
        }
        self.from = if uses_repeat { lowest } else { ConstantId(0) };
    }

    /// Ends the first line of an entry.
    pub(super) fn write_start(&mut self, out: &mut Listing) {
        if self.from != ConstantId(0) {
            self.label(self.from, out.attribute(POOL_KEY));
        }
    }

    /// The facts of a constant that the assembler would find from its text.
    fn findable(&self, index: ConstantId) -> Option<&Facts> {
        self.facts
            .get(index.index())
            .filter(|facts| facts.previous < Some(self.from))
    }

    pub(super) fn may_stand_as_name(&self, index: ConstantId) -> bool {
        self.facts
            .get(index.index())
            .is_some_and(|facts| facts.name.is_some())
    }

    fn label(&mut self, index: ConstantId, out: &mut Listing) {
        let wanted = self.debug.name(ItemKind::Constant.item(index.index()));
        let wanted = wanted
            .map(|name| &**name)
            .filter(|name| name.len() <= LONG_LITERAL);
        let label = self.facts[index.index()]
            .label
            .get_or_insert_with(|| self.labels.choose(wanted, "c", index.index()));
        write_name(label, out);
    }

    /// `#c3`, or `#3` if there is no such constant.
    pub(super) fn index(&mut self, index: ConstantId, out: &mut Listing) {
        if index.index() < self.facts.len() {
            self.label(index, out.raw("#"));
        } else {
            out.index(index.0);
        }
    }

    /// Comes last, when it is known which constants need a name.
    pub(super) fn write_table(mut self, out: &mut Listing) {
        self.from = ConstantId(0);
        let module = self.module;
        for constant in &module.constants {
            // A type can refer to an earlier line, which must have its label by then.
            if constant.ty.get().name().is_some() {
                Listing::fragment(|out| self.ty(constant.ty.get(), out));
            }
        }
        out.gap();
        if self.natural.is_none() {
            out.open(POOL);
        }
        for (index, constant) in module.numbered_constants() {
            let is_unused = self.natural.is_some_and(|unused| index.index() >= unused);
            if is_unused || self.facts[index.index()].label.is_some() {
                self.label(index, out.line(CONST).operand());
            } else if self.natural.is_none() {
                out.line(CONST);
            } else {
                continue;
            }
            self.literal(constant, out.operand());
        }
        if self.natural.is_none() {
            out.close();
        }
    }
}

impl Spell for Constants<'_> {
    #[inline]
    fn name(&mut self, index: ConstantId, out: &mut Listing) {
        match self.findable(index).and_then(|facts| facts.name.as_ref()) {
            Some(text) => _ = out.raw(text),
            None => self.index(index, out),
        }
    }

    #[inline]
    fn value(&mut self, index: ConstantId, out: &mut Listing) {
        match self
            .findable(index)
            .and_then(|facts| facts.literal.as_ref())
        {
            Some(text) => _ = out.raw(text),
            None if index.index() < self.facts.len() => self.label(index, out),
            None => _ = out.index(index.0),
        }
    }
}
