//! Deciding where a program starts.

use super::{Rank, Reloc, ResolvedSymbol, Symbols, Unit};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, nearest};
use crate::settings::{EntryRule, EntrySymbol};
use crate::source::{Ident, Span};

/// What makes a function the entry point.
#[derive(Clone)]
pub(crate) enum Entry {
    /// It has the entry point's usual name, or the one that `--entry` gives.
    Named(ResolvedSymbol),
    /// A unit has `.entry`, which the format stores as this relocation.
    Stated { unit: usize, reloc: Reloc },
    /// A finished binary names it in its header.
    InHeader { unit: usize },
}

impl Entry {
    fn unit(&self) -> usize {
        match *self {
            Entry::Named(ResolvedSymbol { unit, .. })
            | Entry::Stated { unit, .. }
            | Entry::InHeader { unit } => unit,
        }
    }

    fn span(&self) -> Span {
        match self {
            Entry::Named(found) => found.span,
            Entry::Stated { reloc, .. } => reloc.span,
            Entry::InHeader { .. } => Span::NONE,
        }
    }
}

/// The units among which an entry point is looked for.
pub(crate) struct EntrySearch<'a> {
    pub units: &'a [&'a Unit],
    /// The rank of each unit.
    pub ranks: &'a [Rank],
    pub symbol: EntrySymbol<'a>,
}

impl EntrySearch<'_> {
    /// Returns the entry point of a link whose members are chosen, and reports its rivals.
    pub(crate) fn decide(&self, sink: &mut DiagnosticSink) -> Option<Entry> {
        for unit in self.units {
            let mut stated = entry_relocs(unit);
            if let Some(first) = stated.next() {
                for again in stated {
                    sink.push(given_twice(again.span, first.span));
                }
            }
        }

        for rank in [Rank::Plain, Rank::WholeArchive, Rank::EntryMember] {
            if let Some(entry) = self.among(rank) {
                self.report_rivals(&entry, rank, sink);
                return Some(entry);
            }
        }

        // The `.entry` of a member that is linked for another name counts for nothing.
        self.named_among(Rank::Member).map(Entry::Named)
    }

    /// Returns the entry point that the units of one rank give, if they give any.
    pub(super) fn among(&self, rank: Rank) -> Option<Entry> {
        let stated = self.of_rank(rank).find_map(|unit| self.stated_by(unit));
        let Some(named) = self.named_among(rank) else {
            return stated;
        };

        let goes_by_order = matches!(self.rule(), EntryRule::FirstInput(_));
        match stated {
            Some(stated) if !goes_by_order || stated.unit() <= named.unit => Some(stated),
            _ => Some(Entry::Named(named)),
        }
    }

    /// Returns the entry point that a unit gives by `.entry`, or in its header.
    pub(super) fn stated_by(&self, unit: usize) -> Option<Entry> {
        if self.units[unit].is_binary && self.rule() != EntryRule::ByName {
            return Some(Entry::InHeader { unit });
        }
        let reloc = entry_relocs(self.units[unit]).next()?.clone();
        Some(Entry::Stated { unit, reloc })
    }

    /// Returns a unit's definition of the entry point's name, unless that is `.local`.
    pub(super) fn exported_by(&self, unit: usize) -> Option<ResolvedSymbol> {
        let EntrySymbol { kind, name } = self.symbol;
        let definition = self.units[unit].symbols.definition(kind, name.as_bytes())?;
        (!definition.is_local()).then(|| ResolvedSymbol::new(unit, definition))
    }

    pub(super) fn of_rank(&self, rank: Rank) -> impl Iterator<Item = usize> {
        (0..self.units.len()).filter(move |&unit| self.ranks[unit] == rank)
    }

    fn rule(&self) -> EntryRule {
        self.units[0].settings.format().entry_rule
    }

    /// Finds the entry point's name among the units of one rank. An exported definition wins over
    /// a local one.
    fn named_among(&self, rank: Rank) -> Option<ResolvedSymbol> {
        let EntrySymbol { kind, name } = self.symbol;
        let defined_by = |unit: usize| {
            let definition = self.units[unit].symbols.definition(kind, name.as_bytes())?;
            Some(ResolvedSymbol::new(unit, definition))
        };

        let exported = self.of_rank(rank).find_map(|unit| self.exported_by(unit));
        exported.or_else(|| self.of_rank(rank).find_map(defined_by))
    }

    /// Reports what else claims to be the entry point, now that `entry` is taken from `rank`.
    fn report_rivals(&self, entry: &Entry, rank: Rank, sink: &mut DiagnosticSink) {
        let is_other = |&unit: &usize| unit != entry.unit();
        let stated_elsewhere = self
            .of_rank(rank)
            .filter(is_other)
            .filter_map(|unit| entry_relocs(self.units[unit]).next());

        match self.rule() {
            EntryRule::StatedOnce(_) => {
                for rival in stated_elsewhere {
                    sink.push(given_twice(rival.span, entry.span()));
                }
            }
            EntryRule::FirstInput(_) => {
                for rival in stated_elsewhere {
                    sink.warn(ignored(rival.span, entry.span()));
                }

                // Every finished binary has an entry point, even one that is meant as a library.
                if let Entry::InHeader { .. } = entry
                    && let Some(rival) = self.of_rank(rank).find_map(|unit| self.exported_by(unit))
                {
                    sink.warn(passed_over(self.symbol.name, rival.span));
                }
            }
            EntryRule::ByName => {
                // A local name gives way to an exported one, so the member would take over. If both
                // are exported, resolution reports them as duplicates.
                let is_local = self.exported_by(entry.unit()).is_none();
                let mut exported = (0..self.units.len()).filter_map(|unit| self.exported_by(unit));
                if is_local && let Some(rival) = exported.next() {
                    sink.push(given_twice(rival.span, entry.span()));
                }
            }
        }
    }
}

/// Returns the relocations that stand for a unit's `.entry` lines.
fn entry_relocs(unit: &Unit) -> impl Iterator<Item = &Reloc> {
    let stored_as = match unit.settings.format().entry_rule {
        EntryRule::ByName => None,
        EntryRule::StatedOnce(kind) | EntryRule::FirstInput(kind) => Some(kind),
    };
    stored_as.into_iter().flat_map(|kind| {
        let relocs = unit.symbols.relocs.iter();
        relocs.filter(move |reloc| reloc.kind & kind.mask == kind.number)
    })
}

fn given_twice(again: Span, first: Span) -> RawDiagnostic {
    RawDiagnostic::new(Code::Duplicate, "the entry point is given twice")
        .at(again)
        .also(first, "first given here")
}

fn ignored(stated: Span, taken: Span) -> RawDiagnostic {
    let message = "this `.entry` has no effect, since an earlier input has an entry point";
    RawDiagnostic::new(Code::Ignored, message)
        .at(stated)
        .also(taken, "the program starts here")
}

fn passed_over(name: &str, defined: Span) -> RawDiagnostic {
    let message =
        format!("the program does not start at `{name}`, since a finished binary comes first");
    RawDiagnostic::new(Code::Ignored, message)
        .at(defined)
        .help("to start here, name this input before the binary")
}

/// Returns the error for a program that has neither `.entry` nor a function called `name`.
pub(super) fn missing<'s>(name: &str, symbols: impl Iterator<Item = &'s Symbols>) -> RawDiagnostic {
    let message = format!("the program has no `{name}` to start at");
    let mut error = RawDiagnostic::new(Code::Entry, message);

    if let Some(near) = nearest(name.as_bytes(), symbols.flat_map(Symbols::defined_names)) {
        let near = Ident::ticked(near);
        error = error.note(format!(
            "there is {near}, but names are exact and case-sensitive"
        ));
    }
    error.help("define it, name another with `.entry`, or make an object with `-c`")
}
