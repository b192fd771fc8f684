//! Merging WACC units. Functions, classes and strings are joined in input order, behind one class
//! 0, with the entry point moved to the end. No operand changes size.

mod classes;
mod gc;

use self::classes::{Classes, Lookup};
use super::isa::{Instruction, Kind, join_field, split_field};
use super::module::{Class, Module, PartKind};
use super::reloc::Task;
use crate::binary::Placement;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::{Linked, Linker, Reloc, SymbolId, Symbols, Unit};
use crate::source::Ident;

const MAX_CLASSES: usize = 1 << 16;

/// Where each unit's entries go.
struct Numbering {
    /// For each unit and one more: its first function, class and string.
    firsts: Vec<[usize; 3]>,
    /// The entry point's number before it moves.
    entry: Option<usize>,
}

const KINDS: [ItemKind; 3] = [ItemKind::Function, ItemKind::Class, ItemKind::String];

fn column(kind: ItemKind) -> usize {
    KINDS.iter().take_while(|&&other| other != kind).count()
}

impl Numbering {
    fn total(&self, kind: ItemKind) -> usize {
        self.firsts[self.firsts.len() - 1][column(kind)]
    }

    /// The final number of one of a unit's own entries, if it has that many.
    #[inline]
    fn number(&self, kind: ItemKind, unit: usize, index: usize) -> Option<usize> {
        let joined = self.firsts[unit][column(kind)] + index;
        (joined < self.firsts[unit + 1][column(kind)]).then(|| match self.entry {
            Some(entry) if kind == ItemKind::Function && joined == entry => self.total(kind) - 1,
            Some(entry) if kind == ItemKind::Function && joined > entry => joined - 1,
            _ => joined,
        })
    }
}

/// What the steps of one link share.
struct Merge<'a, 'l> {
    linker: &'a mut Linker<'l>,
    symbols: &'a [Symbols],
    numbering: Numbering,
    module: Module,
    debug: DebugInfo,
}

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    let symbols: Vec<_> = units
        .iter_mut()
        .map(|unit| std::mem::take(&mut unit.symbols))
        .collect();
    let mut module = Module::default();
    if !tasks(&symbols).any(|(_, task, _)| task == Task::NoPlaceholder) {
        module.classes.push(Class::PLACEHOLDER);
    }
    let mut firsts = vec![[0, module.classes.len(), 0]];
    for Unit { module: own, .. } in &units {
        let [functions, classes, strings] = firsts[firsts.len() - 1];
        firsts.push([
            functions + own.functions.len(),
            classes + own.classes.len(),
            strings + own.strings.len(),
        ]);
    }
    let mut numbering = Numbering {
        firsts,
        entry: None,
    };
    if numbering.total(ItemKind::Class) > MAX_CLASSES {
        let shares = units.iter().map(|unit| unit.module.classes.len());
        return Err(linker.overflow(
            "class table",
            MAX_CLASSES,
            numbering.total(ItemKind::Class),
            shares,
        ));
    }
    numbering.entry = find_entry(&symbols, &numbering, linker);
    let mut merge = Merge {
        linker,
        symbols: &symbols,
        numbering,
        module,
        debug: DebugInfo::default(),
    };
    merge.join(units);
    let classes = Classes::lay_out(&mut merge)?;
    for (unit, task, reloc) in tasks(&symbols) {
        match task {
            Task::Operand => merge.fill_operand(unit, reloc, &classes)?,
            // Where parts lie means nothing once others join them, or some are dropped.
            Task::Gap | Task::Place(_) if symbols.len() == 1 && !merge.linker.gc => {
                merge.place(task, reloc)
            }
            _ => {}
        }
    }
    gc::finish(&mut merge);
    Ok(Linked {
        module: merge.module,
        debug: merge.debug,
    })
}

/// Every fixup with its unit and meaning.
fn tasks(symbols: &[Symbols]) -> impl Iterator<Item = (usize, Task, &Reloc)> {
    let relocs = symbols
        .iter()
        .enumerate()
        .flat_map(|(unit, symbols)| symbols.relocs.iter().map(move |reloc| (unit, reloc)));
    relocs.filter_map(|(unit, reloc)| Some((unit, Task::of(reloc)?, reloc)))
}

fn find_entry(symbols: &[Symbols], numbering: &Numbering, linker: &mut Linker) -> Option<usize> {
    let mut stated = tasks(symbols).filter(|&(_, task, _)| task == Task::Entry);
    if let Some((unit, _, first)) = stated.next() {
        for (_, _, again) in stated {
            let error = RawDiagnostic::new(Code::Duplicate, "the entry point is given twice");
            linker
                .sink
                .push(error.at(again.span).also(first.span, "first given here"));
        }
        let found = linker.find(unit, first.symbol)?;
        return numbering.number(ItemKind::Function, found.unit, found.index);
    }
    let found = linker.find_entry(symbols);
    if found.is_none() && !linker.partial && linker.verifying {
        linker.sink.push(
            linker
                .no_entry(symbols)
                .help("define it, name another with `.entry`, or make an object with `-c`"),
        );
    }
    numbering.number(ItemKind::Function, found?.unit, found?.index)
}

impl Merge<'_, '_> {
    fn join(&mut self, units: Vec<Unit<Module>>) {
        for (
            number,
            Unit {
                module, mut debug, ..
            },
        ) in units.into_iter().enumerate()
        {
            self.debug.functions.extend(
                (0..module.functions.len() as u32).map(|own| debug.take_function(FunctionId(own))),
            );
            for (item, info) in debug
                .items
                .into_iter()
                .filter(|(item, _)| KINDS[1..].contains(&item.kind))
            {
                let moved = self
                    .numbering
                    .number(item.kind, number, item.index as usize);
                self.debug
                    .items
                    .extend(moved.map(|index| (item.kind.item(index), info)));
            }
            self.module.functions.extend(module.functions);
            self.module.classes.extend(module.classes);
            self.module.strings.extend(module.strings);
        }
        if let Some(entry) = self.numbering.entry {
            self.module.functions[entry..].rotate_left(1);
            self.debug.functions[entry..].rotate_left(1);
        }
    }

    /// The final number of what a symbol names; `None` if it is open.
    #[inline]
    fn resolve(&self, kind: ItemKind, unit: usize, symbol: SymbolId) -> Option<usize> {
        let found = self.linker.find(unit, symbol)?;
        self.numbering.number(kind, found.unit, found.index)
    }

    /// The name that a fixup uses, as it was written.
    fn written(&self, unit: usize, reloc: &Reloc) -> Ident {
        let symbol =
            (reloc.symbol != SymbolId::NONE).then(|| self.symbols[unit].name(reloc.symbol));
        let parts: Vec<&[u8]> = symbol
            .into_iter()
            .chain(reloc.member.as_deref().map(|member| &**member))
            .collect();
        Ident::new(parts.join(&b'.'))
    }

    fn fill_operand(&mut self, unit: usize, reloc: &Reloc, classes: &Classes) -> Result<()> {
        let site = self
            .numbering
            .number(ItemKind::Function, unit, reloc.item as usize)
            .and_then(|function| {
                let instruction = Instruction::at(
                    &self.module.functions[function].code,
                    reloc.position as usize,
                )?;
                let named = |kind| {
                    matches!(
                        kind,
                        Kind::Function | Kind::Slot | Kind::Class | Kind::Field | Kind::String
                    )
                };
                let operand = *instruction
                    .row
                    .operands
                    .iter()
                    .find(|operand| named(operand.kind))?;
                Some((function, operand, operand.read(instruction.bytes)))
            });
        let Some((function, operand, old)) = site else {
            // An instruction with an error may have left its fixup and no bytes.
            self.linker.sink.push(self.linker.damaged(unit));
            return Ok(());
        };
        let class = || self.resolve(ItemKind::Class, unit, reloc.symbol);
        let value = match (operand.kind, reloc.member.as_deref()) {
            (Kind::Function, _) => self.resolve(ItemKind::Function, unit, reloc.symbol).into(),
            (Kind::String, _) if reloc.symbol == SymbolId::NONE => self
                .numbering
                .number(ItemKind::String, unit, old as usize)
                .into(),
            (Kind::String, _) => self.resolve(ItemKind::String, unit, reloc.symbol).into(),
            (Kind::Slot, Some(name)) if reloc.symbol == SymbolId::NONE => {
                classes.any_method(name, reloc.span, self)
            }
            (Kind::Slot, Some(name)) => class().map_or(Lookup::Open, |class| {
                classes.member(ItemKind::Method, class, name, reloc.span, self)
            }),
            (Kind::Field, Some(name)) => class().map_or(Lookup::Open, |class| {
                classes
                    .member(ItemKind::Field, class, name, reloc.span, self)
                    .map(|field| join_field(class, field) as usize)
            }),
            (Kind::Field, None) => class()
                .map(|class| join_field(class, split_field(old).1) as usize)
                .into(),
            _ => class().into(),
        };
        match value {
            Lookup::Found(value) => operand.write(
                &mut self.module.functions[function].code[reloc.position as usize..],
                value as u32,
            ),
            Lookup::Open => {
                _ = self.debug.open_code.insert(
                    FunctionId(function as u32).at(reloc.position as usize),
                    self.written(unit, reloc),
                )
            }
            Lookup::Missing(error) => self.linker.sink.push(error),
        }
        Ok(())
    }

    fn place(&mut self, task: Task, reloc: &Reloc) {
        let Task::Place(kind) = task else {
            return self.module.layout.push(Placement::Gap(
                reloc
                    .member
                    .as_deref()
                    .map_or(Vec::new(), |bytes| bytes.to_vec()),
            ));
        };
        let index = match PartKind::owner(kind) {
            Some(owner) if reloc.symbol != SymbolId::NONE => self.resolve(owner, 0, reloc.symbol),
            _ => Some(reloc.item as usize),
        };
        self.module
            .layout
            .extend(index.map(|index| Placement::Part {
                part: kind.part(index),
                overlap: reloc.position as usize,
            }));
    }
}
