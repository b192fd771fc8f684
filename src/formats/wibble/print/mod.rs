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
use super::module::Module;
use crate::debug_info::DebugInfo;
use crate::print::{Listing, PrintRequest};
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
    let mut printer = Printer {
        module,
        debug: request.debug,
        pool,
        names: &names,
        calls: CallAnalysis::new(module, request.debug),
        code: DecodedCode::new(dialect),
        is_tidy: request.is_tidy,
        may_change_sizes: request.is_tidy && !sizes_matter,
        states_all_widths: dialect.is_mwrt && !widths::is_natural_layout(&chunks, pool, dialect),
        is_literal: literals::choose_literals(module, &names, &chunks, &keeps_place, request),
        doubts,
        keeps_place,
        out,
    };
    printer.print_header(request.linkage);
    printer.print_pool();
}

/// Items are named by their index in [`PoolClassification::items`].
struct Printer<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    pool: &'a PoolClassification<'a>,
    names: &'a ModuleNames<'a>,
    calls: CallAnalysis<'a>,
    /// The function that is being printed.
    code: DecodedCode,
    is_tidy: bool,
    /// Whether the text is tidy, and can do without the overrides that fix the sizes of items.
    may_change_sizes: bool,
    /// Whether the linker would find a tighter layout, so that every wide operand must say its
    /// width.
    states_all_widths: bool,
    /// The plain numbers that may stand for items.
    doubts: Doubts,
    /// For each item, whether the listing states its index or offset.
    keeps_place: Vec<bool>,
    /// For each item, whether it is printed where it is used.
    is_literal: Vec<bool>,
    out: &'a mut Listing,
}

impl Printer<'_> {
    fn print_pool(&mut self) {
        let mut empty_items = self.unlisted_empty_items().into_iter().peekable();
        for (index, item) in self.pool.items.iter().enumerate() {
            while let Some(empty) = empty_items.next_if(|empty| empty.offset <= item.offset) {
                self.print_empty_item(empty);
            }

            match item.function(self.module) {
                Some(function) => self.print_function(index, function),
                None if self.is_literal[index] => {}
                None => self.print_data(index),
            }
        }

        for empty in empty_items {
            self.print_empty_item(empty);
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
