//! Printing `.const` lines: only those that are needed, or else the whole table as `.pool`.

use super::instruction::{write_literal, write_type};
use super::names::ModuleNames;
use crate::formats::esharp::assemble::{CONST, POOL};
use crate::formats::esharp::module::{ConstantId, Module};
use crate::index::Index;
use crate::print::Listing;

pub(super) fn print_constants(module: &Module, names: &mut ModuleNames, out: &mut Listing) {
    names.start_constants();

    // A type can refer to an earlier line by its label, which that line must then show. Writing
    // each such type once, to nowhere, gives out those labels in time.
    for constant in &module.constants {
        let ty = constant.ty.view();
        if ty.name().is_some() {
            Listing::fragment(|nowhere| write_type(ty, names, nowhere));
        }
    }

    out.gap();
    match used_count_in_default_order(module, names) {
        Some(used_count) => print_needed_lines(module, names, used_count, out),
        None => print_pool(module, names, out),
    }
}

/// Prints the constants that have a label, and those that nothing else in the text would create.
fn print_needed_lines(
    module: &Module,
    names: &mut ModuleNames,
    used_count: usize,
    out: &mut Listing,
) {
    for (index, constant) in module.numbered_constants() {
        let is_unused = index.index() >= used_count;
        if is_unused || names.has_label(index) {
            out.line(CONST);
            names.write_label(index, out.operand());
            write_literal(constant, names, out.operand());
        }
    }
}

fn print_pool(module: &Module, names: &mut ModuleNames, out: &mut Listing) {
    out.open(POOL);
    for (index, constant) in module.numbered_constants() {
        out.line(CONST);
        if names.has_label(index) {
            names.write_label(index, out.operand());
        }
        write_literal(constant, names, out.operand());
    }
    out.close();
}

/// Returns how many constants are used, if the assembler would build this very table by itself.
///
/// The assembler stores each different constant once, in the order of first use, and puts the
/// unused ones last.
fn used_count_in_default_order(module: &Module, names: &ModuleNames) -> Option<usize> {
    if names.usage.has_repeats {
        return None;
    }

    let mut replay = Replay {
        module,
        names,
        count: 0,
    };
    for &index in &names.usage.first_uses {
        replay.add_constant(index)?;
    }

    let used_count = replay.count;
    for (index, _) in module.numbered_constants().skip(used_count) {
        replay.add_constant(index)?;
    }
    Some(used_count)
}

/// Goes through the steps by which the assembler would number the constants. Each step returns
/// `None` if it would give a constant another index than the one that it has.
struct Replay<'a> {
    module: &'a Module,
    names: &'a ModuleNames<'a>,
    /// How many constants the assembler's table has so far.
    count: usize,
}

impl Replay<'_> {
    fn add_constant(&mut self, index: ConstantId) -> Option<()> {
        // The name in a constant's type is added before the constant.
        let ty = self.module.constants[index.index()].ty.view();
        if let Some((name, _)) = ty.name()
            && name.index() < self.module.constants.len()
        {
            // A label there would have to be in `.pool`.
            self.names.name_in_place(name)?;
            self.add_index(name)?;
        }
        self.add_index(index)
    }

    /// An index is right if it is in the table already, or is the next.
    fn add_index(&mut self, index: ConstantId) -> Option<()> {
        if index.index() > self.count {
            return None;
        }
        self.count = self.count.max(index.index() + 1);
        Some(())
    }
}
