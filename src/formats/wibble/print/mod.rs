//! A module to source: the header's overrides, the globals, and then the pool in order.

mod code;
mod data;
mod header;
mod instruction;
mod literals;
mod names;
mod places;
mod references;
mod widths;

pub(super) use self::instruction::{describer, raw_instruction};
use self::names::ModuleNames;
use super::analysis::{CallAnalysis, DecodedCode, Doubts, PoolClassification};
use super::layout::Chunk;
use super::module::Module;
use crate::debug_info::{DebugInfo, EmptyItem};
use crate::print::{Listing, Nested, PrintRequest};
use crate::source::Ident;

const OPERANDS_PER_LINE: usize = 8;

pub(super) fn print(module: &Module, request: &PrintRequest, out: &mut Listing) {
    let dialect = module.dialect;
    let names = ModuleNames::new(module, request);
    let pool = &names.pool;

    let chunks = names.chunks_as_printed(module);
    let doubts = places::find_doubts(module, &names, &chunks);
    let keeps_place = places::items_to_keep_in_place(pool, &doubts, dialect, request.is_tidy);

    // An item of a flat pool keeps its place only while those before it keep their sizes.
    let sizes_matter = dialect.is_mwrt && keeps_place.contains(&true);
    let states_all_widths = dialect.is_mwrt && !widths::is_natural_layout(&chunks, pool, dialect);
    let is_literal = literals::choose_literals(module, &names, &chunks, &keeps_place, request);

    let print_part = |scratch: &mut Scratch, part: &Part, out: &mut Listing| {
        let mut printer = Printer {
            module,
            debug: request.debug,
            pool,
            names: &names,
            chunks: &chunks,
            calls: &mut scratch.calls,
            code: &mut scratch.code,
            is_tidy: request.is_tidy,
            may_change_sizes: request.is_tidy && !sizes_matter,
            states_all_widths,
            doubts: &doubts,
            keeps_place: &keeps_place,
            is_literal: &is_literal,
            out,
        };
        match *part {
            Part::Header => printer.print_header(request.linkage),
            Part::Item(index) => printer.print_item(index),
            Part::EmptyItem(empty) => printer.print_empty_item(empty),
        }
    };

    let mut scratch = Scratch {
        calls: CallAnalysis::new(module, request.debug),
        code: DecodedCode::new(dialect),
    };
    let bytes = module.shareable(module.pool_bytes());
    out.print_all(&list_parts(&names), bytes, &mut scratch, print_part);
}

/// What a thread keeps from one part to the next.
#[derive(Clone)]
struct Scratch<'m> {
    calls: CallAnalysis<'m>,
    code: DecodedCode,
}

/// A piece of the listing that can be printed by itself.
enum Part<'a> {
    Header,
    Item(usize),
    EmptyItem(&'a EmptyItem),
}

fn list_parts<'a>(names: &ModuleNames<'a>) -> Vec<Nested<Part<'a>>> {
    let mut parts = vec![Part::Header];
    let mut empty_items = data::unlisted_empty_items(names).into_iter().peekable();
    for (index, item) in names.pool.items.iter().enumerate() {
        while let Some(empty) = empty_items.next_if(|empty| empty.offset <= item.offset) {
            parts.push(Part::EmptyItem(empty));
        }
        parts.push(Part::Item(index));
    }
    parts.extend(empty_items.map(Part::EmptyItem));

    let at_top_level = |item| Nested { item, depth: 0 };
    parts.into_iter().map(at_top_level).collect()
}

/// Items are named by their index in [`PoolClassification::items`].
struct Printer<'a, 'm> {
    module: &'a Module,
    debug: &'a DebugInfo,
    pool: &'a PoolClassification<'a>,
    names: &'a ModuleNames<'a>,
    /// The pool as the linker would get it from the listing.
    chunks: &'a [Chunk],
    calls: &'a mut CallAnalysis<'m>,
    /// The function that is being printed.
    code: &'a mut DecodedCode,
    is_tidy: bool,
    /// Whether the text is tidy, and can do without the overrides that fix the sizes of items.
    may_change_sizes: bool,
    /// Whether the linker would find a tighter layout, so that every wide operand must say its
    /// width.
    states_all_widths: bool,
    /// The plain numbers that may stand for items.
    doubts: &'a Doubts,
    /// For each item, whether the listing states its index or offset.
    keeps_place: &'a [bool],
    /// For each item, whether it is printed where it is used.
    is_literal: &'a [bool],
    out: &'a mut Listing,
}

impl Printer<'_, '_> {
    fn print_item(&mut self, index: usize) {
        match self.pool.items[index].function(self.module) {
            Some(function) => self.print_function(index, function),
            None if self.is_literal[index] => {}
            None => self.print_data(index),
        }
    }

    /// Prints a directive that declares `names`, unless there are none.
    fn print_names(&mut self, directive: &'static str, names: &[Ident]) {
        if names.is_empty() {
            return;
        }
        self.out.line(directive).operand().list(names, |out, name| {
            out.name(name);
        });
    }
}
