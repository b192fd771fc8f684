//! A module to source: the header's overrides, the globals, and then the pool in order.

mod code;
mod data;
mod instruction;
mod names;
mod widths;

pub(super) use self::instruction::{describer, raw_instruction};
use self::names::ModuleNames;
use super::analysis::{CallAnalysis, DecodedCode, PoolClassification, PoolItem};
use super::module::Module;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::DebugInfo;
use crate::print::Listing;
use crate::source::Ident;

const OPERANDS_PER_LINE: usize = 8;

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    let names = ModuleNames::new(module, debug);
    let pool = &names.pool;
    let mut printer = Printer {
        module,
        debug,
        pool,
        names: &names,
        calls: CallAnalysis::new(module, debug),
        code: DecodedCode::new(module.dialect),
        states_all_widths: module.dialect.is_mwrt
            && !widths::is_natural_layout(module, pool, debug),
        needs_name: vec![false; pool.items.len()],
        literals: HashMap::default(),
        next_item: 0,
        out,
    };

    printer.print_imports();
    printer.print_entry();
    printer.print_globals();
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
    /// Whether the linker would find a tighter layout, so that every wide operand must say its
    /// width.
    states_all_widths: bool,
    /// For each item, whether it has been referred to by name, and so cannot become a literal.
    needs_name: Vec<bool>,
    /// The item that the assembler will have made for each literal so far.
    literals: HashMap<&'a [u8], usize>,
    /// The item that the assembler will make next.
    next_item: usize,
    out: &'a mut Listing,
}

impl Printer<'_> {
    fn print_imports(&mut self) {
        let in_code = self.debug.open_code.values();
        let in_data = self.debug.open_items.values();
        let imports: IndexSet<_> = in_code.chain(in_data).collect();
        for name in imports {
            self.out.line(".import").operand().name(name);
        }
    }

    fn print_entry(&mut self) {
        let Some(number) = self.module.main else {
            return;
        };
        let item = self.pool.find(number);
        if let Some(item) = item {
            self.needs_name[item] = true;
        }

        let name = item.map(|item| &self.names.items[item]);
        let is_padded = self.module.main_width > 0;
        let is_called_main = name.is_some_and(|name| name[..] == *b"main");
        if is_called_main && !is_padded {
            return;
        }

        let out = self.out.line(".entry").operand();
        match name {
            Some(name) => out.name(name),
            None => out.index(number),
        };
        if is_padded {
            self.out.attribute("bytes").int(self.module.main_width);
        }
    }

    fn print_globals(&mut self) {
        let count = self.module.globals;
        if self.module.dialect.is_mwrt && usize::from(count) != self.pool.global_count {
            self.out.line(".header").attribute("globals").int(count);
        }

        for names in self.names.globals.chunks(OPERANDS_PER_LINE) {
            self.print_names(".global", names);
        }
    }

    fn print_pool(&mut self) {
        // A function moves `next_item` on past the items that it shows as literals.
        while let Some(item) = self.pool.items.get(self.next_item) {
            let index = self.next_item;
            self.next_item += 1;
            match item.function(self.module) {
                Some(function) => self.print_function(index, function),
                None => self.print_data(index),
            }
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

    /// Writes the override that sets an item apart from the one before, if it needs one.
    fn write_spacing(&mut self, item: &PoolItem) {
        if item.spacing > 0 {
            let key = if self.module.dialect.is_mwrt {
                "align"
            } else {
                "bytes"
            };
            self.out.attribute(key).int(item.spacing);
        }
    }
}
