//! Deciding how a listing refers to each constant: by its text in place, or by a label.

use super::instruction::{IndexWriter, write_identifier, write_literal};
use super::usage::ConstantUsage;
use crate::collections::HashSet;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::esharp::assemble::{POOL_KEY, TABLE_START};
use crate::formats::esharp::module::{ConstantId, Entry, Module};
use crate::formats::esharp::types::TypeRef;
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing, Names};
use crate::source::Ident;

/// A long name stands in place only if it has at most this many uses. Otherwise a small file could
/// give a listing of quadratic size.
const MAX_LONG_NAME_USES: usize = 16;

/// The ways to write one constant.
#[derive(Clone, Default)]
struct Notations {
    /// Its text as a name, if that may stand in place.
    name: Option<String>,
    /// Its text as a literal, if that may stand in place.
    literal: Option<String>,
    /// The name of its `.const` line, once something refers to it that way.
    label: Option<Ident>,
}

/// Writes constant indices so that the assembler arrives at the same numbers.
pub(super) struct ModuleNames<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    pub usage: ConstantUsage,
    /// One for each constant.
    notations: Vec<Notations>,
    used_labels: Names,
    /// The symbols that the text defines so far.
    defined: HashSet<(ItemKind, &'a [u8])>,
    /// The `pool=` of the entry that is being printed.
    search_start: ConstantId,
}

impl<'a> ModuleNames<'a> {
    pub(super) fn new(module: &'a Module, debug: &'a DebugInfo) -> Self {
        let mut names = ModuleNames {
            module,
            debug,
            usage: ConstantUsage::of(module),
            notations: vec![Notations::default(); module.constants.len()],
            used_labels: Names::default(),
            defined: HashSet::default(),
            search_start: TABLE_START,
        };

        // Names come first, since the type of a literal may hold one.
        for index in 0..module.constants.len() {
            names.notations[index].name = names.prepare_name(index);
        }
        for index in 0..module.constants.len() {
            names.notations[index].literal = names.prepare_literal(index);
        }
        names
    }

    fn prepare_name(&self, index: usize) -> Option<String> {
        let constant = &self.module.constants[index];
        let uses = self.usage.by_constant[index].as_name;

        // The assembler stores a name as an `[i8]`, so a `[u8]` must be given by its label.
        if uses == 0 || constant.ty.view() != TypeRef::STRING {
            return None;
        }

        let text = Listing::fragment(|out| write_identifier(&constant.value, out));
        let is_cheap = text.len() <= LONG_LITERAL || uses <= MAX_LONG_NAME_USES;
        is_cheap.then_some(text)
    }

    fn prepare_literal(&mut self, index: usize) -> Option<String> {
        let uses = self.usage.by_constant[index].as_value;
        let has_source_name = || self.debug.name(ItemKind::Constant.item(index)).is_some();
        if uses == 0 || has_source_name() {
            return None;
        }

        let constant = &self.module.constants[index];
        let text = Listing::fragment(|out| write_literal(constant, self, out));
        let is_cheap = text.len() <= LONG_LITERAL || uses == 1;
        is_cheap.then_some(text)
    }

    /// The bytes of a name, if it may stand in place.
    pub(super) fn name_in_place(&self, index: ConstantId) -> Option<&'a [u8]> {
        self.notations.get(index.index())?.name.as_ref()?;
        self.module.text(index)
    }

    /// Whether the text so far refers to a constant by its label.
    pub(super) fn has_label(&self, index: ConstantId) -> bool {
        self.notations[index.index()].label.is_some()
    }

    /// Prepares to print an entry, by choosing its `pool=`.
    ///
    /// The assembler takes the first equal constant. If the entry uses a later repeat, as all but
    /// the first input of a link may, that search must start at the entry's own constants.
    pub(super) fn start_entry(&mut self, entry: Entry) {
        self.search_start = TABLE_START;
        if !self.usage.has_repeats {
            return;
        }

        let mut lowest = entry.name();
        let mut uses_repeat = false;
        entry.visit_indices(|index, _| {
            lowest = lowest.min(index);
            uses_repeat |= self.usage.previous_equal(index).is_some();
        });
        if uses_repeat {
            self.search_start = lowest;
        }
    }

    /// Prepares to print `.const` lines, which have no `pool=`.
    pub(super) fn start_constants(&mut self) {
        self.search_start = TABLE_START;
    }

    /// Ends the first line of an entry with its `pool=`, if it needs one.
    pub(super) fn write_search_start(&mut self, out: &mut Listing) {
        if self.search_start != TABLE_START {
            out.attribute(POOL_KEY);
            self.write_label(self.search_start, out);
        }
    }

    /// Writes the name that a class, function or global defines. The assembler refuses to define a
    /// name twice, so a second entry of that name gives it by index.
    pub(super) fn write_definition(&mut self, kind: ItemKind, name: ConstantId, out: &mut Listing) {
        let is_first = match self.name_in_place(name) {
            Some(text) => self.defined.insert((kind, text)),
            None => false,
        };

        if is_first {
            self.write_name(name, out);
        } else {
            self.write_index(name, out);
        }
    }

    /// Writes the label of a constant that exists, and chooses one if it has none yet.
    pub(super) fn write_label(&mut self, index: ConstantId, out: &mut Listing) {
        let number = index.index();
        let label = self.notations[number].label.get_or_insert_with(|| {
            let source_name = self.debug.name(ItemKind::Constant.item(number));
            let wanted = source_name
                .filter(|name| name.len() <= LONG_LITERAL)
                .map(|name| &name[..]);
            self.used_labels.choose(wanted, "c", number)
        });
        write_identifier(label, out);
    }

    fn exists(&self, index: ConstantId) -> bool {
        index.index() < self.notations.len()
    }

    /// Writes `#c3`, or `#3` if there is no such constant.
    fn write_index(&mut self, index: ConstantId, out: &mut Listing) {
        if self.exists(index) {
            out.raw("#");
            self.write_label(index, out);
        } else {
            out.index(index.0);
        }
    }

    /// The ways to write a constant, if the assembler would find this very one from its text.
    #[inline]
    fn findable(&self, index: ConstantId) -> Option<&Notations> {
        let previous = self.usage.previous_equal(index);
        let is_hidden = previous.is_some_and(|previous| previous >= self.search_start);
        if is_hidden {
            return None;
        }
        self.notations.get(index.index())
    }
}

impl IndexWriter for ModuleNames<'_> {
    #[inline]
    fn write_name(&mut self, index: ConstantId, out: &mut Listing) {
        if let Some(notations) = self.findable(index)
            && let Some(name) = &notations.name
        {
            out.raw(name);
        } else {
            self.write_index(index, out);
        }
    }

    #[inline]
    fn write_value(&mut self, index: ConstantId, out: &mut Listing) {
        if let Some(notations) = self.findable(index)
            && let Some(literal) = &notations.literal
        {
            out.raw(literal);
        } else if self.exists(index) {
            // After `ldc`, a bare name is a label already, and needs no `#`.
            self.write_label(index, out);
        } else {
            out.index(index.0);
        }
    }
}
