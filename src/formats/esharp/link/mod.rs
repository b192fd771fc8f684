//! Merging E# units. Tables are joined in input order and no constant is merged, so only indices
//! change. Calls go by name and need no patching.

mod gc;
mod inputs;
mod symbols;

pub(super) use self::symbols::add_symbols;
use super::module::{CONSTANT_TABLE, ClassId, ConstantId, Function, MAX_CONSTANTS, Module};
use super::names::{NameTable, TypeTable};
use super::print::Brief;
use crate::collections::HashMap;
use crate::debug_info::{DebugInfo, Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::index::Index;
use crate::link::{Linked, Linker, Renumbering, Symbols, Unit};
use crate::source::Excerpt;
use crate::source::Span;

#[derive(Default)]
struct Merged {
    module: Module,
    debug: DebugInfo,
    /// For each unit, the index of its first constant.
    first_constants: Vec<usize>,
    symbols: Vec<Symbols>,
}

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    let is_lone = units.len() == 1;
    if linker.verifying && !linker.partial {
        inputs::check_calls(&units, linker);
    }
    if linker.verifying && (!is_lone || linker.gc) {
        inputs::check_structures(&units, linker);
    }
    for (number, unit) in units.iter_mut().enumerate() {
        symbols::rename_locals(number, unit, linker);
    }
    let shares = || units.iter().map(|unit| unit.module.constants.len());
    if shares().sum::<usize>() > MAX_CONSTANTS {
        return Err(linker.overflow(CONSTANT_TABLE, MAX_CONSTANTS, shares().sum(), shares()));
    }
    let mut merged = Merged::default();
    if let ([only], false) = (&mut units[..], linker.gc) {
        merged.module.reserved = only.module.reserved;
        merged.module.layout = std::mem::take(&mut only.module.layout);
    }
    units.into_iter().for_each(|unit| merged.append(unit));
    merged.module.sort_functions(&mut merged.debug);
    if !is_lone {
        merged.drop_declarations(linker);
    }
    gc::finish(&mut merged, linker);
    Ok(Linked {
        module: merged.module,
        debug: merged.debug,
    })
}

impl Merged {
    fn append(
        &mut self,
        Unit {
            mut module,
            mut debug,
            symbols,
            ..
        }: Unit<Module>,
    ) {
        let all = &mut self.module;
        let [constants, classes, globals] =
            [all.constants.len(), all.classes.len(), all.globals.len()].map(|count| count as u32);
        if constants > 0 {
            // Only an index that was out of range can pass the last.
            let moved =
                |old: ConstantId| u16::try_from(u32::from(old.0) + constants).unwrap_or(u16::MAX);
            module.renumber(|old, _| ConstantId(moved(old)));
        }
        for (item, info) in debug.items {
            let moved =
                |index: u32, count: usize, first| ((index as usize) < count).then(|| first + index);
            let class = |index| moved(index, module.classes.len(), classes);
            let renumbered = |index: Option<u32>| index.map(|index| Item { index, ..item });
            let item = match item.kind {
                ItemKind::Constant => {
                    renumbered(moved(item.index, module.constants.len(), constants))
                }
                ItemKind::Class => renumbered(class(item.index)),
                ItemKind::Global => renumbered(moved(item.index, module.globals.len(), globals)),
                _ => item.owner.and_then(class).map(|owner| Item {
                    owner: Some(owner),
                    ..item
                }),
            };
            self.debug.items.extend(item.map(|item| (item, info)));
        }
        debug
            .functions
            .resize_with(module.functions.len(), Default::default);
        self.debug.functions.extend(debug.functions);
        all.functions
            .extend(module.functions.into_iter().map(|function| Function {
                owner: function.owner.map(|owner| ClassId(owner.0 + classes)),
                ..function
            }));
        all.constants.extend(module.constants);
        all.classes.extend(module.classes);
        all.globals.extend(module.globals);
        self.first_constants.push(constants as usize);
        self.symbols.push(symbols);
    }

    /// The unit that a constant came from, and so the unit of whatever it is the name of.
    fn unit_of(&self, constant: ConstantId) -> usize {
        self.first_constants
            .partition_point(|&first| first <= constant.index())
            - 1
    }

    /// A function's line, or its file if that is a binary.
    fn span_of(&self, function: usize) -> Span {
        self.debug
            .span(ItemKind::Function.item(function))
            .unwrap_or_else(|| {
                let symbols = &self.symbols[self.unit_of(self.module.functions[function].name)];
                symbols
                    .iter()
                    .next()
                    .map_or(Span::NONE, |(_, _, symbol)| symbol.first_use)
            })
    }

    /// Drops each top-level declaration whose name another function keeps.
    fn drop_declarations(&mut self, linker: &mut Linker) {
        let functions = &self.module.functions;
        let names = NameTable::new(&self.module);
        let mut keepers = HashMap::default();
        for imports in [false, true] {
            for (index, function) in functions
                .iter()
                .enumerate()
                .filter(|(_, f)| f.is_import() == imports)
            {
                keepers.entry(names.get(function.name)).or_insert(index);
            }
        }
        let mut types = TypeTable::default();
        let kept = Renumbering::new(functions.len(), |index| {
            let function = &functions[index];
            let name = names.get(function.name);
            let keeper = keepers[&name];
            if !function.is_import() || name.is_none() || keeper == index {
                return true;
            }
            let other = &functions[keeper];
            let agree = function.parameters.len() == other.parameters.len()
                && function
                    .signature()
                    .zip(other.signature())
                    .all(|(a, b)| types.id(a, &names) == types.id(b, &names));
            if !agree && !linker.sink.is_full() {
                linker.sink.push(self.mismatch(index, keeper));
            }
            false
        });
        kept.retain(&mut self.module.functions);
        kept.retain(&mut self.debug.functions);
    }

    fn mismatch(&self, declaration: usize, other: usize) -> RawDiagnostic {
        const SHOWN_PARAMETERS: usize = 50;
        let brief = Brief(&self.module.constants);
        let signature = |index: usize| {
            let mut types = self.module.functions[index]
                .signature()
                .map(|ty| brief.type_text(ty));
            let result = types.next().unwrap_or_default();
            let parameters: Vec<_> = types.take(SHOWN_PARAMETERS).collect();
            format!(
                "`{}`",
                Excerpt(format!("({}) -> {result}", parameters.join(", ")))
            )
        };
        let message = format!(
            "{} is declared as {}, but elsewhere it is {}",
            brief.ticked_name(self.module.functions[declaration].name),
            signature(declaration),
            signature(other)
        );
        RawDiagnostic::new(Code::Mismatch, message)
            .at(self.span_of(declaration))
            .also(self.span_of(other), "the other signature")
    }
}
