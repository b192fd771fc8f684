//! Names for what instructions refer to. They come from debug information where it has them, and
//! otherwise from numbers.

use super::references::References;
use super::widths::labelled_jumps;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::wibble::analysis::{DecodedCode, EntryKind, PoolClassification};
use crate::formats::wibble::module::{CodeObject, MAX_GLOBALS, Module};
use crate::print::{Labels, Names, PrintRequest};
use crate::source::Ident;

/// The names of a module's pool items and globals.
pub(super) struct ModuleNames<'a> {
    pub pool: PoolClassification<'a>,
    /// There is one for each item of `pool`.
    pub items: Vec<Ident>,
    pub globals: Vec<Ident>,
    pub references: References,
    pub debug: &'a DebugInfo,
    pub is_object: bool,
}

impl<'a> ModuleNames<'a> {
    pub(super) fn new(module: &'a Module, request: &PrintRequest<'a>) -> Self {
        let debug = request.debug;
        let is_object = request.linkage.is_some();
        let pool = if is_object {
            PoolClassification::of_object(module, debug)
        } else {
            PoolClassification::of(module, debug)
        };

        ModuleNames {
            items: name_items(module, &pool, request),
            globals: name_globals(pool.global_count, request),
            references: References::new(module, &pool),
            pool,
            debug,
            is_object,
        }
    }
}

fn source_name(debug: &DebugInfo, kind: ItemKind, number: usize) -> Option<&[u8]> {
    debug.name(kind.item(number)).map(|name| &name[..])
}

fn name_items(module: &Module, pool: &PoolClassification, request: &PrintRequest) -> Vec<Ident> {
    let debug = request.debug;

    // In an object, a function that came to be called `main` could become another's entry point.
    let main = match request.linkage {
        Some(_) => None,
        None => module.main.and_then(|number| pool.find(number)),
    };

    let mut taken = request.top_level_names();
    let mut names = Vec::with_capacity(pool.items.len());
    for (index, item) in pool.items.iter().enumerate() {
        let as_function = source_name(debug, ItemKind::Function, item.number);
        let as_constant = source_name(debug, ItemKind::Constant, item.number);
        let mut wanted = as_function.or(as_constant).filter(|_| item.has_number());
        if wanted.is_none() && main == Some(index) {
            wanted = Some(b"main");
        }

        let stem = if item.kind == EntryKind::Code {
            "f"
        } else {
            "k"
        };
        names.push(taken.choose(wanted, stem, item.number));
    }
    names
}

/// `.global` numbers its names from 0, so every global up to the last that matters gets one.
fn name_globals(used_count: usize, request: &PrintRequest) -> Vec<Ident> {
    let wanted = |number| source_name(request.debug, ItemKind::Global, number);
    let last_named = (0..MAX_GLOBALS).rfind(|&number| wanted(number).is_some());
    let count = last_named.map_or(0, |last| last + 1).max(used_count);

    let mut taken = request.top_level_names();
    (0..count)
        .map(|number| taken.choose(wanted(number), "g", number))
        .collect()
}

/// The names inside one function.
pub(super) struct FunctionNames<'a> {
    pub function: CodeObject<'a>,
    pub labels: Labels,
    /// The names of the first locals. The others go by their numbers.
    pub locals: Vec<Ident>,
    /// How many of `locals` are arguments.
    pub argument_count: usize,
}

impl<'a> FunctionNames<'a> {
    pub(super) fn new(function: CodeObject<'a>, code: &DecodedCode, debug: &DebugInfo) -> Self {
        let targets = labelled_jumps(code, function.code).map(|jump| jump.operand() as u32);
        let labels = Labels::new(targets.collect(), debug.function(function.id));

        let mut taken = Names::default();
        let mut locals = Vec::new();
        let mut argument_count = 0;
        let named = debug
            .locals(function.id)
            .iter()
            .take(function.locals.into());
        for (number, local) in named.enumerate() {
            // `.arg` and `.var` number their names from 0, so the names end at the first gap.
            if local.index as usize != number {
                break;
            }
            if local.is_argument && argument_count == number {
                argument_count += 1;
            }
            locals.push(taken.choose(Some(&local.name), "", number));
        }

        FunctionNames {
            function,
            labels,
            locals,
            argument_count,
        }
    }
}
