//! Matching every use of a name with its definition.

use std::cell::LazyCell;

use super::symbols::{Definition, Key, KeyRef, Symbol, without_signature};
use super::{Binaries, Import, SymbolId, Unit, Visibility};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, Sought, is_qualified};
use crate::settings::EntrySymbol;
use crate::source::{Ident, SourceMap, Span};
use crate::threads;

/// How many definitions of the same name an "undefined" error points at.
const SHOWN_NAMESAKES: usize = 4;

/// A definition, somewhere among the units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ResolvedSymbol {
    pub unit: usize,
    /// Its number in that unit's module, as given to [`Symbols::define`](super::Symbols::define).
    pub index: usize,
    pub span: Span,
}

impl ResolvedSymbol {
    pub(super) fn new(unit: usize, definition: Definition) -> Self {
        ResolvedSymbol {
            unit,
            index: definition.index as usize,
            span: definition.span,
        }
    }
}

/// The definition of every symbol of every unit.
#[derive(Default)]
pub(crate) struct Resolution {
    /// The definitions by unit and symbol; `None` for an open import, or after an error.
    pub(super) found: Vec<Vec<Option<ResolvedSymbol>>>,
    /// What to append to each local symbol whose name another unit has too.
    pub(super) suffixes: HashMap<(usize, SymbolId), Ident>,
    /// Whether any import is left open.
    pub any_open: bool,
    /// Whether any name is undefined and may not stay open.
    pub any_undefined: bool,
}

/// The first definition of a name that is not `.local`.
struct Global {
    unit: usize,
    symbol: SymbolId,
    definition: Definition,
}

type Globals<'a> = HashMap<KeyRef<'a>, Global>;

/// A definition that an error may point at.
pub(super) struct Candidate<'a> {
    key: &'a Key,
    span: Span,
}

impl Resolution {
    /// Resolves every symbol, and reports the duplicate and the undefined ones. Imports of the sort
    /// `tolerated`, or of a laxer one, may stay open.
    pub(crate) fn new(
        units: &[Unit],
        tolerated: Import,
        binaries: &Binaries,
        sources: &SourceMap,
        sink: &mut DiagnosticSink,
    ) -> Self {
        // A lone unit can only use its own definitions, so it is spared the tables.
        let mut resolution = Resolution::default();
        let mut globals = Globals::default();
        if units.len() > 1 {
            globals = collect_globals(units, binaries, sink);
            resolution.rename_clashing_locals(units);
        }

        // Only an error needs the list of all definitions.
        let candidates = LazyCell::new(|| all_definitions(units));

        let complete = find_complete(units, &globals);
        for ((number, unit), complete) in units.iter().enumerate().zip(complete) {
            if let Some(of_unit) = complete {
                resolution.found.push(of_unit);
                continue;
            }

            let mut of_unit = Vec::with_capacity(unit.symbols.iter().len());
            for (id, key, symbol) in unit.symbols.iter() {
                let mut found = None;
                if let Some(own) = symbol.definition {
                    found = Some(ResolvedSymbol::new(number, own));
                } else if let Some(global) = globals.get(&key.borrowed()) {
                    found = sink.check(global.use_from(number, key, symbol));
                } else if symbol.import >= tolerated {
                    resolution.any_open = true;
                } else {
                    resolution.any_undefined = true;
                    if !sink.is_full() {
                        let error = undefined(units, &candidates, key, symbol, sources);
                        sink.push(binaries.place(error, number, id));
                    }
                }
                of_unit.push(found);
            }
            resolution.found.push(of_unit);
        }
        resolution
    }

    /// Lets the entry point keep its name even if it is `.local`, since a file may find it by that.
    pub(crate) fn keep_name_of_entry(&mut self, units: &[Unit], unit: usize, entry: EntrySymbol) {
        if let Some(id) = units[unit].symbols.find(entry.kind, entry.name.as_bytes()) {
            self.suffixes.remove(&(unit, id));
        }
    }

    /// Chooses a suffix for each `.local` name that another unit has too, for the formats whose
    /// files hold names. With its suffix, the name is one that no unit has.
    fn rename_clashing_locals(&mut self, units: &[Unit]) {
        let all_symbols = || units.iter().flat_map(|unit| unit.symbols.iter());
        if !units.iter().any(|unit| unit.symbols.has_local()) {
            return;
        }

        let mut units_with_name: HashMap<KeyRef, usize> = HashMap::default();
        for (_, key, _) in all_symbols() {
            *units_with_name.entry(key.borrowed()).or_default() += 1;
        }
        let taken: HashSet<&[u8]> = units_with_name
            .keys()
            .map(|KeyRef(_, name)| without_signature(name))
            .collect();

        for (number, unit) in units.iter().enumerate() {
            for (id, key, symbol) in unit.symbols.iter() {
                if symbol.is_local() && units_with_name[&key.borrowed()] > 1 {
                    let suffix = free_suffix(without_signature(key.name()), number, &taken);
                    self.suffixes.insert((number, id), suffix);
                }
            }
        }
    }
}

impl Global {
    /// Resolves `user`'s symbol to this definition, unless it is private to another unit.
    fn use_from(&self, user: usize, key: &Key, symbol: &Symbol) -> Result<ResolvedSymbol> {
        if self.unit != user && self.definition.visibility == Visibility::Private {
            return Err(hidden(
                key.name(),
                symbol.first_use,
                self.definition.span,
                "private",
            ));
        }
        Ok(ResolvedSymbol::new(self.unit, self.definition))
    }
}

/// Returns the definitions of each unit's symbols, if it has no open import and nothing to report.
/// Such units do not depend on each other, so they are shared among the cores.
fn find_complete(units: &[Unit], globals: &Globals) -> Vec<Option<Vec<Option<ResolvedSymbol>>>> {
    let numbered: Vec<_> = units.iter().enumerate().collect();
    let symbol_count: usize = units.iter().map(|unit| unit.symbols.iter().len()).sum();
    let bytes = symbol_count * size_of::<Symbol>();

    threads::map(&numbered, bytes, &mut (), |(), &(number, unit)| {
        let mut of_unit = Vec::with_capacity(unit.symbols.iter().len());
        for (_, key, symbol) in unit.symbols.iter() {
            let found = match symbol.definition {
                Some(own) => ResolvedSymbol::new(number, own),
                None => {
                    let global = globals.get(&key.borrowed())?;
                    global.use_from(number, key, symbol).ok()?
                }
            };
            of_unit.push(Some(found));
        }
        Some(of_unit)
    })
}

/// Returns `$` and the unit's number from 1, with as many more `$` as make the name a new one.
fn free_suffix(name: &[u8], unit: usize, taken: &HashSet<&[u8]>) -> Ident {
    let mut suffix = format!("${}", unit + 1);
    while taken.contains([name, suffix.as_bytes()].concat().as_slice()) {
        suffix.push('$');
    }
    Ident::new(suffix)
}

/// Gathers the definitions that are not `.local`, and reports the names that two units define.
fn collect_globals<'a>(
    units: &'a [Unit],
    binaries: &Binaries,
    sink: &mut DiagnosticSink,
) -> Globals<'a> {
    let mut globals = Globals::default();
    for (number, unit) in units.iter().enumerate() {
        for (id, key, symbol) in unit.symbols.iter() {
            let Some(definition) = symbol.global_definition() else {
                continue;
            };

            let first = globals.entry(key.borrowed()).or_insert(Global {
                unit: number,
                symbol: id,
                definition,
            });
            let first_visibility = first.definition.visibility;
            if first.unit != number && !first_visibility.can_coexist_with(definition.visibility) {
                let error = RawDiagnostic::duplicate(
                    key.kind().noun(),
                    key.name(),
                    definition.span,
                    first.definition.span,
                );
                let error = binaries.add_first(error, first.unit, first.symbol);
                sink.push(binaries.place(error, number, id));
            }
        }
    }
    globals
}

pub(super) fn all_definitions<M>(units: &[Unit<M>]) -> Vec<Candidate<'_>> {
    let mut candidates = Vec::new();
    for (_, key, symbol) in units.iter().flat_map(|unit| unit.symbols.iter()) {
        if let Some(Definition { span, .. }) = symbol.definition {
            candidates.push(Candidate { key, span });
        }
    }
    candidates
}

/// Returns the error for a use of another file's name, which `how` says is "local" or "private".
fn hidden(name: &[u8], used: Span, defined: Span, how: &str) -> RawDiagnostic {
    let message = format!("{} is {how} to another file", Ident::ticked(name));
    RawDiagnostic::new(Code::Private, message)
        .at(used)
        .also(defined, format!("defined here, as {how}"))
}

/// Returns the error for a symbol that no unit exports, with hints at what may have been meant.
pub(super) fn undefined<M>(
    units: &[Unit<M>],
    candidates: &[Candidate],
    key: &Key,
    symbol: &Symbol,
    sources: &SourceMap,
) -> RawDiagnostic {
    let kind = key.kind();
    let name = key.name();
    if units.iter().any(|unit| unit.symbols.is_excused(name)) {
        return RawDiagnostic::follow_on();
    }

    // The name is not among the globals, so any definition of it is a local one.
    if let Some(local) = units
        .iter()
        .find_map(|unit| unit.symbols.definition(kind, name))
    {
        return hidden(name, symbol.first_use, local.span, "local");
    }

    let mut error = RawDiagnostic::undefined(kind.noun(), name, symbol.first_use)
        .sought(Sought::Item(kind), name);
    let namesakes = namesakes(name, candidates);
    for Candidate { key, span } in &namesakes {
        let words = format!(
            "there is {} {}",
            key.kind().noun(),
            Ident::ticked(key.name())
        );
        error = error.also(*span, words);
    }

    let bare = without_signature(name);
    let built_in = built_in_names(&units[0], kind);
    let overloads: Vec<_> = built_in
        .iter()
        .filter(|other| without_signature(other.as_bytes()) == bare)
        .map(|overload| format!("`{overload}`"))
        .collect();
    if !overloads.is_empty() {
        // The name is right, so nothing more need be said of what it may mean.
        error.take_missing();
        error = error.note(format!("built in are {}", overloads.join(", ")));
    } else if namesakes
        .iter()
        .all(|namesake| is_qualified(without_signature(namesake.key.name()), bare))
    {
        // Nothing has this very name, so it may be misspelt or lack a prefix. What the same line
        // defines cannot be meant: a class is not its own parent.
        let own_line = defined_on_line_of(symbol.first_use, candidates, sources);
        let defined = candidates
            .iter()
            .filter(|candidate| candidate.key.kind() == kind && Some(candidate.span) != own_line)
            .map(|candidate| candidate.key.name());
        let known = defined.chain(built_in.iter().map(String::as_bytes));
        error = if name == bare {
            error.suggest(name, known.map(without_signature))
        } else {
            error.suggest(name, known)
        };
    }

    if symbol.import == Import::Implied {
        return error;
    }
    error.help("add the file that defines it, or pass `--partial` to leave it open")
}

/// Returns the place of the last definition before `used`, if the two are on one line.
fn defined_on_line_of(used: Span, candidates: &[Candidate], sources: &SourceMap) -> Option<Span> {
    let spans = candidates.iter().map(|candidate| candidate.span);
    let earlier = spans.filter(|span| span.start <= used.start);
    let defined = earlier.max_by_key(|span| span.start)?;

    let definition = sources.locate(defined)?;
    let usage = sources.locate(used)?;
    definition.is_on_line_of(&usage).then_some(defined)
}

/// Returns the first few definitions of `name` as another kind, with another signature, or as the
/// last part of a dotted name.
fn namesakes<'a>(name: &[u8], candidates: &'a [Candidate<'a>]) -> Vec<&'a Candidate<'a>> {
    let name = without_signature(name);
    let is_namesake = |candidate: &&Candidate| {
        let other = without_signature(candidate.key.name());
        other == name || is_qualified(other, name)
    };
    candidates
        .iter()
        .filter(is_namesake)
        .take(SHOWN_NAMESAKES)
        .collect()
}

/// Returns the names of one kind that the unit's format supplies by itself.
fn built_in_names<M>(unit: &Unit<M>, kind: ItemKind) -> Vec<String> {
    let all = (unit.settings.format().built_in_names)();
    all.into_iter()
        .filter(|(other, _)| *other == kind)
        .map(|(_, name)| name)
        .collect()
}
