//! Resolving the symbols of loaded units, and having their format merge them.

use super::load::Loaded;
use super::offsets::ByteOffsets;
use super::{Goal, Options};
use crate::diagnostic::{Code, DiagnosticSink, Place};
use crate::formats::{Completeness, Target};
use crate::link::{
    Adviser, AnyModule, Binaries, Entry, EntrySearch, Import, Linked, Linker, Rank, Resolution,
    Unit, render_map,
};
use crate::settings::Settings;
use crate::source::SourceMap;

/// The one module that the inputs make, before it is verified and encoded.
pub(super) struct Merged {
    pub settings: Settings,
    pub linked: Linked<AnyModule>,
    /// How much of a program the verifier may expect it to be.
    pub completeness: Completeness,
    /// The text of the link map, if one was asked for.
    pub map: Option<String>,
}

impl Merged {
    /// Takes a finished binary as it is, without the linker.
    pub(super) fn unchanged(binary: Unit) -> Self {
        Merged {
            settings: binary.settings,
            linked: Linked {
                module: binary.module,
                debug: binary.debug,
            },
            completeness: Completeness::Open,
            map: None,
        }
    }
}

/// Links the units into one module. There may be errors in `sink` even if it returns one.
pub(super) fn merge(
    loaded_units: Vec<Loaded>,
    settings: Settings,
    options: &Options,
    goal: Goal,
    sources: &SourceMap,
    sink: &mut DiagnosticSink,
) -> Option<Merged> {
    let mut names = Vec::new();
    let mut units = Vec::new();
    let mut ranks = Vec::new();
    let mut offsets = Vec::new();
    for loaded in loaded_units {
        names.push(loaded.name);
        units.push(loaded.unit);
        ranks.push(loaded.rank);
        offsets.push(
            loaded
                .binary
                .map(|binary| ByteOffsets::new(binary.bytes, settings)),
        );
    }

    let is_partial = match goal {
        Goal::Part => true,
        Goal::File => options.partial,
        Goal::Run => false,
    };
    let tolerated = if is_partial || settings.format().judges_open_imports {
        Import::Implied
    } else if units.len() == 1 && goal != Goal::Run {
        Import::Declared
    } else {
        Import::Optional
    };
    let offset_in_input = |unit: usize, place| offsets[unit].as_ref()?.of(place);
    let binaries = Binaries {
        units: &units,
        inputs: &names,
        offset_in_input: &offset_in_input,
    };
    let mut resolution = Resolution::new(&units, tolerated, &binaries, sources, sink);
    explain_undefined(&units, settings, sources, sink);

    let entry = options.entry_point();
    let search = EntrySearch {
        units: &units.iter().collect::<Vec<_>>(),
        ranks: &ranks,
        symbol: entry.symbol(settings.format()),
    };
    let entry_point = search.decide(sink);
    if let Some(Entry::Named(found)) = entry_point {
        resolution.keep_name_of_entry(&units, found.unit, search.symbol);
    }

    let is_lone_binary = matches!(&units[..], [only] if only.is_binary);
    let completeness = if goal == Goal::Part {
        Completeness::Part
    } else if is_partial || resolution.any_open || is_lone_binary {
        Completeness::Open
    } else {
        Completeness::Closed
    };

    // After errors, the merge runs only for the names that it alone can find undefined.
    let is_after_errors = sink.failed();
    let is_member: Vec<_> = ranks.iter().map(|&rank| rank != Rank::Plain).collect();
    let mut linker_sink = sink.fork();
    let mut linker = Linker {
        settings,
        entry: entry.requested(),
        entry_point,
        gc: options.gc && !is_after_errors,
        partial: is_partial,
        verifying: !options.skip_verify,
        sink: &mut linker_sink,
        resolution,
        inputs: &names,
        sources,
        is_member: &is_member,
        offset_in_input: &offset_in_input,
        map: options.wants_map.then(Vec::new),
    };
    let result = Target::of(&settings).backend().link(units, &mut linker);
    let map = linker.map.map(|entries| render_map(entries, &names));

    let linked = linker_sink.check(result);
    explain_undefined(&[], settings, sources, &mut linker_sink);
    sink.absorb(linker_sink, |diagnostic| {
        let is_worth_reporting = !is_after_errors || diagnostic.code() == Code::Undefined;
        is_worth_reporting.then_some(diagnostic)
    });

    Some(Merged {
        settings,
        linked: linked?,
        completeness,
        map,
    })
}

/// Adds to each error about an undefined name what that name may mean instead.
fn explain_undefined(
    units: &[Unit],
    settings: Settings,
    sources: &SourceMap,
    sink: &mut DiagnosticSink,
) {
    let adviser = Adviser {
        target: settings.target,
        units,
        sources,
    };
    let backend = Target::of(&settings).backend();

    sink.amend(|mut error| {
        let (Some(missing), Some(Place::Source(used))) = (error.take_missing(), error.place())
        else {
            return error;
        };
        let error = adviser.advise(error, &missing, used);
        backend.explain_undefined(error, &missing, used, units)
    });
}
