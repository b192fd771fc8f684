//! Matching every use of a name with its definition.

use std::cell::LazyCell;

use super::symbols::{Definition, Key, KeyRef, without_signature};
use super::{Import, SymbolId, Unit, Visibility};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::source::{Ident, Span};

/// A definition, somewhere among the units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub unit: usize,
    /// As the target gave it to [`Symbols::define`](super::Symbols::define).
    pub index: usize,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct Resolution {
    /// By unit and symbol.
    pub(super) found: Vec<Vec<Option<Found>>>,
    /// New names for local symbols whose own names another unit has too.
    pub(super) renamed: HashMap<(usize, SymbolId), Ident>,
    /// Whether any import is left open.
    pub any_open: bool,
}

type Exports<'a> = HashMap<KeyRef<'a>, (usize, Definition)>;

impl Resolution {
    /// Imports of `tolerated` or a laxer sort may stay open.
    pub(crate) fn new(units: &[Unit], tolerated: Import, sink: &mut DiagnosticSink) -> Self {
        let exports = if units.len() > 1 {
            exports(units, sink)
        } else {
            Exports::default()
        };
        let mut resolution = Resolution::default();
        let defined = LazyCell::new(|| definitions(units));
        for (number, unit) in units.iter().enumerate() {
            let found = unit.symbols.iter().map(|(_, Key(kind, name), symbol)| {
                let own = symbol.definition.map(|definition| (number, definition));
                match own.or_else(|| exports.get(&KeyRef(*kind, name)).copied()) {
                    Some((home, definition))
                        if home != number && definition.visibility == Visibility::Private =>
                    {
                        sink.push(hidden(name, symbol.first_use, definition.span, "private"));
                    }
                    Some((unit, Definition { index, span, .. })) => {
                        return Some(Found {
                            unit,
                            index: index as usize,
                            span,
                        });
                    }
                    None if symbol.import >= tolerated => resolution.any_open = true,
                    None if sink.is_full() => {}
                    None => sink.push(undefined(
                        units,
                        &defined,
                        *kind,
                        name,
                        symbol.first_use,
                        symbol.import,
                    )),
                }
                None
            });
            let found = found.collect();
            resolution.found.push(found);
        }
        if units.len() > 1 {
            resolution.rename_clashing_locals(units);
        }
        resolution
    }

    /// For formats whose files hold names. The suffix makes a name that no unit mentions.
    fn rename_clashing_locals(&mut self, units: &[Unit]) {
        let is_local = |definition: Option<Definition>| {
            definition.is_some_and(|d| d.visibility == Visibility::Local)
        };
        let all = || {
            units
                .iter()
                .enumerate()
                .flat_map(|(number, unit)| unit.symbols.iter().map(move |entry| (number, entry)))
        };
        if !all().any(|(_, (_, _, symbol))| is_local(symbol.definition)) {
            return;
        }
        let mut mentions: HashMap<KeyRef, usize> = HashMap::default();
        all().for_each(|(_, (_, key, _))| *mentions.entry(KeyRef(key.0, &key.1)).or_default() += 1);
        let taken: HashSet<&[u8]> = mentions
            .keys()
            .map(|key| without_signature(key.1))
            .collect();
        for (number, (id, Key(kind, name), symbol)) in all() {
            if is_local(symbol.definition) && mentions[&KeyRef(*kind, name)] > 1 {
                let mut suffix = format!("${}", number + 1);
                while taken.contains(&*[without_signature(name), suffix.as_bytes()].concat()) {
                    suffix.push('$');
                }
                self.renamed.insert((number, id), Ident::new(suffix));
            }
        }
    }
}

fn exports<'a>(units: &'a [Unit], sink: &mut DiagnosticSink) -> Exports<'a> {
    let mut exports = Exports::default();
    for (number, unit) in units.iter().enumerate() {
        for (_, Key(kind, name), symbol) in unit.symbols.iter() {
            let Some(definition) = symbol
                .definition
                .filter(|d| d.visibility != Visibility::Local)
            else {
                continue;
            };
            let &mut (home, first) = exports
                .entry(KeyRef(*kind, name))
                .or_insert((number, definition));
            let shared = first.visibility == Visibility::Shared
                && definition.visibility == Visibility::Shared;
            if home != number && !shared {
                sink.push(RawDiagnostic::duplicate(
                    kind.noun(),
                    name,
                    definition.span,
                    first.span,
                ));
            }
        }
    }
    exports
}

fn hidden(name: &[u8], used: Span, defined: Span, how: &str) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Private,
        format!("{} is {how} to another file", Ident::ticked(name)),
    )
    .at(used)
    .also(defined, format!("defined here, as {how}"))
}

fn definitions(units: &[Unit]) -> Vec<(&Key, Span)> {
    let symbols = units.iter().flat_map(|unit| unit.symbols.iter());
    symbols
        .filter_map(|(_, key, symbol)| Some((key, symbol.definition?.span)))
        .collect()
}

fn undefined(
    units: &[Unit],
    defined: &[(&Key, Span)],
    kind: ItemKind,
    name: &[u8],
    used: Span,
    import: Import,
) -> RawDiagnostic {
    if units.iter().any(|unit| unit.symbols.is_excused(name)) {
        return RawDiagnostic::follow_on();
    }
    if let Some(local) = units
        .iter()
        .find_map(|unit| unit.symbols.definition(kind, name))
    {
        return hidden(name, used, local.span, "local");
    }
    let defined = || defined.iter().copied();
    let mut error = RawDiagnostic::undefined(kind.noun(), name, used);
    let inside = [b".", without_signature(name)].concat();
    let namesakes = defined().filter(|(key, _)| {
        let other = without_signature(&key.1);
        other == without_signature(name) || other.ends_with(&inside)
    });
    let namesakes: Vec<_> = namesakes.take(4).collect();
    for (Key(kind, name), span) in &namesakes {
        error = error.also(
            *span,
            format!("there is {} {}", kind.noun(), Ident::ticked(name)),
        );
    }
    let mut built_in = (units[0].settings.format().built_in_names)();
    built_in.retain(|(other, _)| *other == kind);
    let built_in = built_in.iter().map(|(_, name)| name);
    let overloads = built_in
        .clone()
        .filter(|other| without_signature(other.as_bytes()) == without_signature(name));
    let overloads: Vec<_> = overloads.map(|name| format!("`{name}`")).collect();
    if !overloads.is_empty() {
        error = error.note(format!("built in are {}", overloads.join(", ")));
    } else if namesakes.is_empty() {
        let own = defined()
            .filter(|(key, _)| key.0 == kind)
            .map(|(key, _)| &*key.1);
        error = error.suggest(name, own.chain(built_in.map(String::as_bytes)));
    }
    match import {
        Import::Implied => error,
        _ => error.help("add the file that defines it, or pass `--partial` to leave it open"),
    }
}
