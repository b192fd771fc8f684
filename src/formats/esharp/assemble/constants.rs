//! Building the table of constants.
//!
//! Only the lines of `.pool` get their indices as they are read. Other constants get theirs at the
//! end, so that they follow the order of the file rather than that of the source, and so that a
//! `.const` may come after its uses.

use smallvec::SmallVec;

use super::{PLACEHOLDER, POOL, TABLE_START};
use crate::asm::{Context, Pool};
use crate::collections::IndexMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result, Sought};
use crate::formats::esharp::module::{CONSTANT_TABLE, Constant, ConstantId, MAX_CONSTANTS};
use crate::formats::esharp::types::TypeRef;
use crate::index::{Index, index_type};
use crate::link::Visibility;
use crate::source::{Ident, Span};
use crate::syntax::Name;

index_type! {
    /// One of the different literals and names in the source.
    pub(super) struct LiteralId(u32);
}

index_type! {
    /// One of the names that `.const` lines have.
    pub(super) struct LabelId(u32);
}

/// A constant, as the source refers to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reference {
    /// By its index, as in `#3`, whether it exists or not.
    Number(ConstantId),
    /// By its value, or by the name that it holds.
    Literal(LiteralId),
    /// By the name of its `.const` line.
    Label(LabelId),
}

/// A constant as the source gives it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub constant: Constant,
    /// What the index in its type is to be, if its type names a class or a function.
    pub type_name: Option<Reference>,
}

/// Where one literal is, in the source and in the table.
struct Occurrences {
    first_use: Span,
    /// The entries that hold it, in rising order. Only `.pool` can make more than one.
    indices: SmallVec<[ConstantId; 2]>,
}

/// What a `.const` line stands for.
#[derive(Clone, Copy)]
pub(super) enum Definition {
    /// A line in `.pool` is one particular entry.
    Pinned(ConstantId),
    /// Any other line is its value, whichever entry comes to hold that.
    Unpinned(LiteralId),
}

struct Label {
    definition: Option<Definition>,
    /// Its definition, or else its first use.
    span: Span,
}

pub(super) struct Constants {
    literals: Pool<Literal>,
    /// One for each of `literals`.
    occurrences: Vec<Occurrences>,
    labels: IndexMap<Ident, Label>,
    /// The `.const` lines outside `.pool`. Their values are kept even if nothing uses them.
    unpinned: Vec<LiteralId>,
    /// The table so far.
    table: Vec<LiteralId>,
}

/// The methods that are called while the source is read.
impl Constants {
    pub(super) fn new() -> Self {
        Constants {
            literals: Pool::new(CONSTANT_TABLE, MAX_CONSTANTS),
            occurrences: Vec::new(),
            labels: IndexMap::default(),
            unpinned: Vec::new(),
            table: Vec::new(),
        }
    }

    /// Returns the same ID for equal literals. It does not yet add an entry to the table.
    #[inline]
    pub(super) fn intern(&mut self, literal: Literal, span: Span) -> Result<LiteralId> {
        let interned = self.literals.intern(literal);
        let number = interned.map_err(|error| error.at(span))?;

        let is_new = number == self.occurrences.len();
        if is_new {
            self.occurrences.push(Occurrences {
                first_use: span,
                indices: SmallVec::new(),
            });
        }
        Ok(LiteralId(number as u32))
    }

    /// A name is stored as a string, and shares its entry with an equal one.
    #[inline]
    pub(super) fn intern_name(&mut self, name: &Name) -> Result<Reference> {
        let literal = Literal {
            constant: Constant::string(name),
            type_name: None,
        };
        self.intern(literal, name.span).map(Reference::Literal)
    }

    /// Notes a use of the name of a `.const`, which may be defined later.
    pub(super) fn refer_to_label(&mut self, name: &Name) -> LabelId {
        if let Some(number) = self.labels.get_index_of(&name[..]) {
            return LabelId(number as u32);
        }

        let label = Label {
            definition: None,
            span: name.span,
        };
        let (number, _) = self.labels.insert_full(name.ident(), label);
        LabelId(number as u32)
    }

    /// Adds a line of `.pool`. It takes the next index, even if it repeats an earlier line.
    pub(super) fn add_pinned(&mut self, literal: LiteralId) -> Result<Definition> {
        self.append(literal).map(Definition::Pinned)
    }

    /// Adds a `.const` line that stands outside `.pool`.
    pub(super) fn add_unpinned(&mut self, literal: LiteralId) -> Definition {
        self.unpinned.push(literal);
        Definition::Unpinned(literal)
    }

    pub(super) fn define_label(
        &mut self,
        name: &Name,
        definition: Definition,
        cx: &mut Context,
    ) -> Result<()> {
        // The symbol catches a second definition. Nothing reads its index.
        cx.symbols
            .define_as(ItemKind::Constant, name, 0, name.span, Visibility::Local)?;

        let label = self.refer_to_label(name);
        self.labels[label.index()] = Label {
            definition: Some(definition),
            span: name.span,
        };
        Ok(())
    }

    fn append(&mut self, literal: LiteralId) -> Result<ConstantId> {
        let Some(index) = ConstantId::from_index(self.table.len()) else {
            return Err(RawDiagnostic::table_full(CONSTANT_TABLE, MAX_CONSTANTS));
        };
        self.table.push(literal);
        self.occurrences[literal.index()].indices.push(index);
        Ok(index)
    }
}

/// The methods that are called once the whole source is read.
impl Constants {
    /// Returns the index that `reference` stands for, and adds its constant if the table lacks it.
    #[inline]
    pub(super) fn resolve(
        &mut self,
        reference: Reference,
        search_start: ConstantId,
    ) -> Result<ConstantId> {
        match reference {
            Reference::Number(index) => Ok(index),
            Reference::Literal(literal) => self.find_or_append(literal, search_start),
            Reference::Label(label) => match self.labels[label.index()].definition {
                Some(Definition::Pinned(index)) => Ok(index),
                Some(Definition::Unpinned(literal)) => self.find_or_append(literal, search_start),
                // `report_undefined_labels` reports it once, however often it is used.
                None => Err(RawDiagnostic::follow_on()),
            },
        }
    }

    /// Like [`Constants::resolve`], for the places where a `.const` must have its index before
    /// other constants get theirs: in `pool=`, and in the type of a constant.
    pub(super) fn resolve_pinned(
        &mut self,
        reference: Reference,
        span: Span,
    ) -> Result<ConstantId> {
        if let Reference::Label(id) = reference
            && let Some((name, label)) = self.labels.get_index(id.index())
            && let Some(Definition::Unpinned(_)) = label.definition
        {
            let name = Ident::ticked(name);
            let message = format!("to be used here, {name} must be in `{POOL}`");
            return Err(RawDiagnostic::new(Code::Misplaced, message)
                .at(span)
                .also(label.span, "defined here"));
        }
        self.resolve(reference, TABLE_START)
    }

    /// Returns the first entry from `search_start` on that holds `literal`, or else the first of
    /// all, or else a new one.
    #[inline]
    fn find_or_append(
        &mut self,
        literal: LiteralId,
        search_start: ConstantId,
    ) -> Result<ConstantId> {
        let Occurrences { first_use, indices } = &self.occurrences[literal.index()];
        let earlier_count = indices.partition_point(|&index| index < search_start);
        if let Some(&index) = indices.get(earlier_count).or(indices.first()) {
            return Ok(index);
        }
        let first_use = *first_use;

        // The name in a constant's type comes before the constant. A name is a plain string, so
        // this goes one level down at most.
        let type_name = self.literals.entries()[literal.index()].type_name;
        if let Some(Reference::Literal(name)) = type_name {
            self.find_or_append(name, search_start)?;
        }
        self.append(literal).map_err(|error| error.at(first_use))
    }

    /// Returns the finished table. Every reference outside it must have been resolved.
    pub(super) fn finish(mut self, cx: &mut Context) -> Vec<Constant> {
        self.report_undefined_labels(cx);

        // A `.const` that nothing has used goes after all that is used.
        for literal in std::mem::take(&mut self.unpinned) {
            cx.sink().check(self.find_or_append(literal, TABLE_START));
        }

        // The table still grows here, if a type in `.pool` has a name that is not in the pool.
        let mut constants = Vec::with_capacity(self.table.len());
        while constants.len() < self.table.len() {
            let constant = self.finish_entry(constants.len(), cx);
            constants.push(constant);
        }

        self.record_labels(cx);
        constants
    }

    /// Fills in the type of one entry, and records its place in the source.
    fn finish_entry(&mut self, index: usize, cx: &mut Context) -> Constant {
        let id = self.table[index];
        let literal = &self.literals.entries()[id.index()];
        let span = self.occurrences[id.index()].first_use;

        let mut constant = literal.constant.clone();
        if let Some(reference) = literal.type_name {
            let name = cx.sink().check(self.resolve_pinned(reference, span));
            constant.ty.set_name(name.unwrap_or(PLACEHOLDER));
        }

        // The verifier never refuses a number or a string, so those need no place.
        let is_always_valid = constant.number().is_some() || constant.ty.view() == TypeRef::STRING;
        if !is_always_valid {
            cx.debug.set_item(ItemKind::Constant.item(index), b"", span);
        }
        constant
    }

    /// Puts the names of `.const` lines into debug information.
    fn record_labels(&self, cx: &mut Context) {
        for (name, label) in &self.labels {
            let index = match &label.definition {
                Some(Definition::Pinned(index)) => Some(index),
                Some(Definition::Unpinned(id)) => self.occurrences[id.index()].indices.first(),
                None => None,
            };
            if let Some(index) = index {
                let item = ItemKind::Constant.item(index.index());
                cx.debug.set_item(item, name, label.span);
            }
        }
    }

    fn report_undefined_labels(&self, cx: &mut Context) {
        for (name, label) in &self.labels {
            if label.definition.is_some() || cx.symbols.is_excused(name) || cx.sink().is_full() {
                continue;
            }

            let defined = self
                .labels
                .iter()
                .filter(|(_, other)| other.definition.is_some())
                .map(|(other_name, _)| other_name);
            let error = RawDiagnostic::undefined("constant", name, label.span)
                .label("no `.const` or `.equ` in this file has this name")
                .sought(Sought::Constant, name)
                .suggest(name, defined);
            cx.sink().push(error);
        }
    }
}
