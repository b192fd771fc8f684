//! The constant table while a source is read. Indices are given only at the end, so that they follow
//! the order of the file and not that of the source, and so that `.const` may come after its uses.

use smallvec::SmallVec;

use super::POOL;
use crate::asm::{Context, Pool};
use crate::collections::IndexMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::esharp::module::{CONSTANT_TABLE, Constant, ConstantId, MAX_CONSTANTS};
use crate::formats::esharp::types::TypeRef;
use crate::index::{Index, index_type};
use crate::link::Visibility;
use crate::source::{Ident, Span};
use crate::syntax::Name;

index_type! {
    /// One for each different literal or name.
    pub(super) struct LiteralId(u32);
}

index_type! {
    /// One for each name of a `.const`.
    pub(super) struct LabelId(u32);
}

/// A constant index as the source gives it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reference {
    Raw(ConstantId),
    Literal(LiteralId),
    Label(LabelId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub constant: Constant,
    /// What the index in its type is to be.
    pub type_name: Option<Reference>,
}

#[derive(Clone, Copy)]
enum Meaning {
    /// A line of `.pool`.
    Pinned(ConstantId),
    Value(LiteralId),
}

struct Label {
    meaning: Option<Meaning>,
    /// Its definition, or else its first use.
    span: Span,
}

pub(super) struct Constants {
    literals: Pool<Literal>,
    /// By [`LiteralId`]: its first use, and its indices in rising order.
    places: Vec<(Span, SmallVec<[ConstantId; 2]>)>,
    labels: IndexMap<Ident, Label>,
    /// The `.const` lines outside `.pool`. Their values are kept even if nothing uses them.
    values: Vec<LiteralId>,
    table: Vec<LiteralId>,
}

impl Constants {
    pub(super) fn new() -> Self {
        let (places, labels, values, table) = Default::default();
        Constants {
            literals: Pool::new(CONSTANT_TABLE, MAX_CONSTANTS),
            places,
            labels,
            values,
            table,
        }
    }

    #[inline]
    pub(super) fn intern(&mut self, literal: Literal, span: Span) -> Result<LiteralId> {
        let index = self
            .literals
            .intern(literal)
            .map_err(|error| error.at(span))?;
        if index == self.places.len() {
            self.places.push((span, SmallVec::new()));
        }
        Ok(LiteralId(index as u32))
    }

    #[inline]
    pub(super) fn name(&mut self, name: &Name) -> Result<Reference> {
        let literal = Literal {
            constant: Constant::string(name),
            type_name: None,
        };
        self.intern(literal, name.span).map(Reference::Literal)
    }

    pub(super) fn label(&mut self, name: &Name) -> LabelId {
        let index = self.labels.get_index_of(&**name).unwrap_or_else(|| {
            self.labels
                .insert_full(
                    name.ident(),
                    Label {
                        meaning: None,
                        span: name.span,
                    },
                )
                .0
        });
        LabelId(index as u32)
    }

    /// A `.const` line. In `.pool` it is `pinned`: it takes the next index, even if it is a repeat.
    pub(super) fn define(
        &mut self,
        name: Option<&Name>,
        literal: LiteralId,
        pinned: bool,
        cx: &mut Context,
    ) -> Result<()> {
        let meaning = if pinned {
            Meaning::Pinned(self.append(literal)?)
        } else {
            self.values.push(literal);
            Meaning::Value(literal)
        };
        if let Some(name) = name {
            cx.symbols
                .define_as(ItemKind::Constant, name, 0, name.span, Visibility::Local)?;
            let label = self.label(name);
            self.labels[label.index()] = Label {
                meaning: Some(meaning),
                span: name.span,
            };
        }
        Ok(())
    }

    fn append(&mut self, literal: LiteralId) -> Result<ConstantId> {
        let full = || RawDiagnostic::table_full(CONSTANT_TABLE, MAX_CONSTANTS);
        let index = ConstantId::from_index(self.table.len()).ok_or_else(full)?;
        self.table.push(literal);
        self.places[literal.index()].1.push(index);
        Ok(index)
    }

    /// The first equal entry at or after `from`, or else the first of all, or else a new one.
    #[inline]
    fn place(&mut self, literal: LiteralId, from: ConstantId) -> Result<ConstantId> {
        let (span, indices) = &self.places[literal.index()];
        let later = indices.get(indices.partition_point(|&index| index < from));
        if let Some(&index) = later.or(indices.first()) {
            return Ok(index);
        }
        let span = *span;
        // A name has no name in its own type, so this goes one level down at most.
        if let Some(Reference::Literal(name)) = self.literals.entries()[literal.index()].type_name {
            self.place(name, from)?;
        }
        self.append(literal).map_err(|error| error.at(span))
    }

    #[inline]
    pub(super) fn resolve(&mut self, reference: Reference, from: ConstantId) -> Result<ConstantId> {
        match reference {
            Reference::Raw(index) => Ok(index),
            Reference::Literal(literal) => self.place(literal, from),
            Reference::Label(label) => match self.labels[label.index()].meaning {
                Some(Meaning::Pinned(index)) => Ok(index),
                Some(Meaning::Value(literal)) => self.place(literal, from),
                None => Err(RawDiagnostic::follow_on()),
            },
        }
    }

    /// For places where a `.const` must have its index before others get theirs.
    pub(super) fn resolve_pinned(
        &mut self,
        reference: Reference,
        span: Span,
    ) -> Result<ConstantId> {
        if let Reference::Label(label) = reference
            && let Some((
                name,
                Label {
                    meaning: Some(Meaning::Value(_)),
                    span: defined,
                },
            )) = self.labels.get_index(label.index())
        {
            let message = format!(
                "to be used here, {} must be in `{POOL}`",
                Ident::ticked(name)
            );
            return Err(RawDiagnostic::new(Code::Misplaced, message)
                .at(span)
                .also(*defined, "defined here"));
        }
        self.resolve(reference, ConstantId(0))
    }

    /// Call it once everything else is resolved.
    pub(super) fn finish(mut self, cx: &mut Context) -> Vec<Constant> {
        self.report_undefined(cx);
        for literal in std::mem::take(&mut self.values) {
            cx.sink().check(self.place(literal, ConstantId(0)));
        }
        let mut constants = Vec::with_capacity(self.table.len());
        // The table grows here if a type in `.pool` has a name that is not in it.
        while let Some(&literal) = self.table.get(constants.len()) {
            let Literal {
                mut constant,
                type_name,
            } = self.literals.entries()[literal.index()].clone();
            let span = self.places[literal.index()].0;
            if let Some(name) = type_name {
                let index = cx.sink().check(self.resolve_pinned(name, span));
                constant.ty.rename(|_, _| index.unwrap_or_default());
            }
            // The verifier has nothing to say about a number or a string.
            if constant.number().is_none() && constant.ty.get() != TypeRef::STRING {
                cx.debug
                    .set_item(ItemKind::Constant.item(constants.len()), b"", span);
            }
            constants.push(constant);
        }
        for (name, label) in &self.labels {
            let index = match label.meaning {
                Some(Meaning::Pinned(index)) => Some(index),
                Some(Meaning::Value(literal)) => self.places[literal.index()].1.first().copied(),
                None => None,
            };
            if let Some(index) = index {
                cx.debug
                    .set_item(ItemKind::Constant.item(index.index()), name, label.span);
            }
        }
        constants
    }

    fn report_undefined(&self, cx: &mut Context) {
        let defined = || {
            self.labels
                .iter()
                .filter(|(_, label)| label.meaning.is_some())
        };
        for (name, label) in self
            .labels
            .iter()
            .filter(|(_, label)| label.meaning.is_none())
        {
            if !cx.symbols.is_excused(name) && !cx.sink().is_full() {
                let error = RawDiagnostic::undefined("constant", name, label.span)
                    .label("no `.const` or `.equ` in this file has this name");
                cx.sink()
                    .push(error.suggest(name, defined().map(|(name, _)| name)));
            }
        }
    }
}
