//! Turning inputs of every kind into units for one target.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::sync::Arc;

use super::content::{Content, read_each};
use super::{Input, Options};
use crate::asm::{Assembled, Hints};
use crate::binary::Reader;
use crate::collections::IndexSet;
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{
    Archive, Cause, EntrySearch, Import, Provenance, Rank, Symbols, Unit, select_members,
};
use crate::settings::{Settings, TargetInfo};
use crate::source::{SourceMap, Span};

/// A unit, with what the driver knows of where it came from.
pub(super) struct Loaded {
    /// The name of its input or archive member.
    pub name: String,
    pub unit: Unit,
    pub rank: Rank,
    /// The positions that its sources were given, if it is an object.
    positions: Option<RangeInclusive<u32>>,
    /// The file, if the unit is a finished binary.
    pub binary: Option<BinaryFile>,
}

impl Loaded {
    fn new(input: &Input, unit: Unit) -> Self {
        Loaded {
            name: input.name.clone(),
            unit,
            rank: Rank::Plain,
            positions: None,
            binary: None,
        }
    }

    /// Returns a copy, whose module has gone through the target's encoding as that of an object
    /// does. Fails if the module is too large for that.
    fn duplicate(&self) -> Result<Loaded> {
        let unit = &self.unit;
        let backend = Target::of(&unit.settings).backend();
        let bytes = backend.encode(&*unit.module)?;
        let module = backend.decode(&mut Reader::new(&bytes, None), &unit.settings)?;

        Ok(Loaded {
            name: self.name.clone(),
            unit: Unit {
                module,
                settings: unit.settings,
                symbols: unit.symbols.clone(),
                debug: unit.debug.clone(),
                is_binary: unit.is_binary,
            },
            rank: self.rank,
            positions: self.positions.clone(),
            binary: self.binary.clone(),
        })
    }
}

/// A finished binary among the inputs.
#[derive(Clone)]
pub(super) struct BinaryFile {
    pub bytes: Arc<Vec<u8>>,
    /// The span that stands for all of it, since its symbols have no source lines.
    span: Span,
}

/// The units of one build, with the source map and the diagnostics that they share.
pub(super) struct Loader<'a> {
    options: &'a Options,
    hints: Hints,
    pub units: Vec<Loaded>,
    pub sources: SourceMap,
    pub provenance: Provenance,
    pub sink: DiagnosticSink,
    /// Every file that a source has included.
    pub included: IndexSet<PathBuf>,
    /// Whether every input gave its units. If not, reports of undefined names would be noise.
    pub is_complete: bool,
}

impl<'a> Loader<'a> {
    /// Loads every input. One that fails is reported in the sink, and the rest are still loaded.
    pub(super) fn load(inputs: &[Input], options: &'a Options) -> Self {
        let mut loader = Loader {
            options,
            hints: options.hints(),
            units: Vec::new(),
            sources: SourceMap::default(),
            provenance: Provenance::default(),
            sink: DiagnosticSink::new(options.warnings.clone()),
            included: IndexSet::default(),
            is_complete: true,
        };

        if let Err(error) = options.check_targets_agree() {
            loader.fail(error);
            return loader;
        }

        // A source with no `.target` takes that of the first unit. Once there is one, no input
        // depends on another.
        let mut rest = inputs;
        while loader.units.is_empty()
            && let Some(first) = rest.split_off(..1)
        {
            loader.add_all(first);
        }
        loader.add_all(rest);
        loader
    }

    /// Adds inputs in their order, though they may be read in any.
    fn add_all(&mut self, inputs: &[Input]) {
        let asked = self.options.target;
        let hints = self.hints.clone();
        let levels = self.sink.fork();
        let read = |input: &Input| Content::read(input, asked, &hints, &levels);

        read_each(inputs, &read, &mut |input, content| {
            if let Err(error) = content.and_then(|content| self.add(input, content, Rank::Plain)) {
                self.fail(input.blame(error));
            }
            ControlFlow::Continue(())
        });
    }

    /// Returns a copy for a second link, or `None` if a unit is too large for its format.
    pub(super) fn duplicate(&self) -> Option<Self> {
        let units = self.units.iter().map(Loaded::duplicate);
        Some(Loader {
            options: self.options,
            hints: self.options.hints(),
            units: units.collect::<Result<_>>().ok()?,
            sources: self.sources.clone(),
            provenance: self.provenance.clone(),
            sink: self.sink.clone(),
            included: self.included.clone(),
            is_complete: self.is_complete,
        })
    }

    fn fail(&mut self, error: RawDiagnostic) {
        self.sink.push(error);
        self.is_complete = false;
        self.options.targets_seen.add_unknown();
    }

    fn add(&mut self, input: &Input, content: Content, rank: Rank) -> Result<()> {
        let mut loaded = match content {
            Content::Source(assembled) => self.load_source(input, *assembled)?,
            Content::Binary(target) => self.load_binary(input, target)?,
            Content::Object(object) => self.load_object(input, *object)?,
            Content::Archive => return self.add_archive(input),
        };
        loaded.rank = rank;
        self.push(loaded)
    }

    fn add_archive(&mut self, archive: &Input) -> Result<()> {
        let rank = if archive.is_whole_archive {
            Rank::WholeArchive
        } else {
            Rank::Member
        };
        let members = Archive::read(&archive.bytes)?.members.into_iter();
        let members: Vec<_> = members.map(|member| archive.member(member)).collect();

        let mut outcome = Ok(());
        read_each(&members, &Content::read_object, &mut |member, content| {
            if let Err(error) = content.and_then(|content| self.add(member, content, rank)) {
                outcome = Err(member.blame(error));
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        outcome
    }

    fn load_source(&mut self, input: &Input, assembled: Assembled) -> Result<Loaded> {
        let Assembled {
            unit,
            sources,
            sink,
            includes,
        } = assembled;
        self.included.extend(includes.paths().cloned());

        // The source has a map of its own, so its spans move when that joins the build's map.
        let distance = self.sources.append(sources)?;
        self.sink.absorb(sink, |mut diagnostic| {
            diagnostic.shift(distance);
            Some(diagnostic)
        });

        let mut unit = unit.ok_or_else(RawDiagnostic::follow_on)?;
        unit.shift(distance);
        Ok(Loaded::new(input, unit))
    }

    fn load_object(&mut self, input: &Input, object: (Unit, SourceMap)) -> Result<Loaded> {
        let (mut unit, sources) = object;
        let distance = self.sources.append(sources)?;
        unit.shift(distance);

        let mut loaded = Loaded::new(input, unit);
        loaded.positions = Some(distance.saturating_add(1)..=self.sources.end());
        Ok(loaded)
    }

    fn load_binary(&mut self, input: &Input, target: Target) -> Result<Loaded> {
        let (settings, debug_file) = input.binary_settings(target, self.options);
        let mut reader = Reader::new(&input.bytes, None);
        let module = target.backend().decode(&mut reader, &settings)?;
        let span = self.sources.add_binary(&input.name)?;
        let mut unit = Unit {
            module,
            settings,
            symbols: Symbols::default(),
            debug: DebugInfo::default(),
            is_binary: true,
        };

        if let Some(debug_file) = debug_file {
            unit.debug = debug_file.debug;
            let distance = self.sources.append(debug_file.sources)?;
            unit.shift(distance);
        }

        let mut loaded = Loaded::new(input, unit);
        loaded.binary = Some(BinaryFile {
            bytes: input.bytes.clone(),
            span,
        });
        Ok(loaded)
    }

    /// Adds a unit, unless it is for another target than the build.
    fn push(&mut self, loaded: Loaded) -> Result<()> {
        let target = loaded.unit.settings.target;
        if let Some((wanted, decided_by)) = self.decided_target()
            && wanted != target
        {
            let message = format!(
                "mixed targets: `{}` is for `{target}`, but {decided_by} is for `{wanted}`",
                loaded.name
            );
            return Err(RawDiagnostic::new(Code::Target, message));
        }

        self.provenance
            .add(&loaded.name, loaded.positions.clone(), self.sources.end());

        // A later source with no `.target` takes this one.
        self.hints.fallback = Some(target);
        self.options
            .targets_seen
            .add(Target::of(&loaded.unit.settings));
        self.units.push(loaded);
        Ok(())
    }

    /// Returns the build's target, with words for the option or the first input that decided it.
    fn decided_target(&self) -> Option<(TargetInfo, String)> {
        if let Some(required) = &self.hints.required {
            return Some(required.clone());
        }
        let first = self.units.first()?;
        Some((first.unit.settings.target, format!("`{}`", first.name)))
    }

    /// Whether there is exactly one unit, and it is a finished binary.
    pub(super) fn holds_one_binary(&self) -> bool {
        matches!(&self.units[..], [only] if only.unit.is_binary)
    }

    /// Keeps every archive member, whether or not anything needs it.
    pub(super) fn require_all_members(&mut self) {
        for loaded in &mut self.units {
            loaded.rank = Rank::Plain;
        }
    }

    /// Gives the binaries their symbols, which only a real link needs.
    pub(super) fn read_symbols_of_binaries(&mut self) {
        for loaded in &mut self.units {
            let Some(binary) = &loaded.binary else {
                continue;
            };

            let unit = &mut loaded.unit;
            let backend = Target::of(&unit.settings).backend();
            match backend.symbols(&*unit.module, &unit.settings, binary.span) {
                Ok(symbols) => unit.symbols = symbols,
                Err(error) => {
                    self.sink.push(error.in_file(&loaded.name));
                    self.is_complete = false;
                }
            }
        }
    }

    /// Lets the format tell apart the symbols that are written alike and mean different things.
    pub(super) fn make_symbols_exact(&mut self) {
        let Some(first) = self.units.first() else {
            return;
        };
        let backend = Target::of(&first.unit.settings).backend();
        let Some(tables) = backend.exact_symbols(&units_of(&self.units)) else {
            return;
        };

        for (loaded, table) in self.units.iter_mut().zip(tables) {
            loaded.unit.symbols.replace_names(table);
        }
    }

    /// Drops the archive members that nothing needs, and puts the rest where the format wants them.
    pub(super) fn select_members(&mut self) {
        let Some(first_member) = self.units.iter().find(|loaded| loaded.rank != Rank::Plain) else {
            return;
        };
        let format = first_member.unit.settings.format();
        for Loaded { unit, .. } in &mut self.units {
            let backend = Target::of(&unit.settings).backend();
            unit.symbols.looked_up = backend.looked_up_names(&*unit.module);
        }

        let entry = self.options.entry_point();
        let ranks: Vec<_> = self.units.iter().map(|loaded| loaded.rank).collect();
        let inputs = EntrySearch {
            units: &units_of(&self.units),
            ranks: &ranks,
            symbol: entry.symbol(format),
        };
        let tolerated = if self.options.partial {
            Import::Implied
        } else {
            Import::Optional
        };
        let selection = select_members(&inputs, tolerated);

        for extraction in selection.extractions {
            if matches!(extraction.cause, Cause::StatedEntry) {
                self.units[extraction.unit].rank = Rank::EntryMember;
            }
            self.provenance.record(extraction);
        }

        let mut all: Vec<_> = self.units.drain(..).map(Some).collect();
        let chosen = selection.order.into_iter();
        let chosen: Vec<_> = chosen.filter_map(|unit| all[unit].take()).collect();
        let rest = all.into_iter().flatten();
        let plain = rest.filter(|loaded| loaded.rank == Rank::Plain);
        self.units = if format.libraries_first {
            chosen.into_iter().chain(plain).collect()
        } else {
            plain.chain(chosen).collect()
        };
    }

    /// Returns the settings of the whole build, and gives them to every unit. Fails if there is no
    /// unit, or if the word sizes differ.
    pub(super) fn agree_on_settings(&mut self) -> Result<Settings> {
        let Some(first) = self.units.first() else {
            let message = "there is nothing to link: no input is needed or defines an entry point";
            return Err(RawDiagnostic::new(Code::Entry, message));
        };
        let mut settings = self.options.settings(Target::of(&first.unit.settings));

        // A binary does not record its word size. Without a debug file it takes that of the others.
        let with_word_size = self.units.iter().filter(|loaded| {
            let unit = &loaded.unit;
            !unit.is_binary || unit.settings.word_size.is_some()
        });
        let mut decided_by = settings.word_size.map(|_| "`--word-size`".to_owned());
        for Loaded { name, unit, .. } in with_word_size {
            let own = unit.settings.word_size();
            let Some(decider) = &decided_by else {
                settings.word_size = Some(own);
                decided_by = Some(format!("`{name}`"));
                continue;
            };

            let wanted = settings.word_size();
            if own != wanted {
                let message = format!(
                    "mixed word sizes: `{name}` has {own} bits, but {decider} has {wanted}"
                );
                return Err(RawDiagnostic::new(Code::Target, message).in_file(name));
            }
        }

        for loaded in &mut self.units {
            loaded.unit.settings = settings;
        }
        Ok(settings)
    }
}

fn units_of(list: &[Loaded]) -> Vec<&Unit> {
    list.iter().map(|loaded| &loaded.unit).collect()
}
