//! Turning inputs of every kind into units for one target.

use std::path::PathBuf;
use std::sync::Arc;

use super::object::read_object;
use super::{Input, InputKind, Options};
use crate::asm::{self, Assembled, Hints};
use crate::binary::Reader;
use crate::collections::IndexSet;
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{Archive, Container, DebugFile, Symbols, Unit, select_members};
use crate::settings::EntrySymbol;
use crate::settings::Settings;
use crate::source::{SourceMap, Span};

pub(super) struct Loaded {
    pub name: String,
    pub unit: Unit,
    /// From an archive: linked only if needed.
    pub optional: bool,
    /// For a binary, the span that stands for all of it.
    pub whole: Span,
    /// For a binary, its bytes.
    pub binary: Option<Arc<Vec<u8>>>,
}

pub(super) struct Loader<'a> {
    options: &'a Options,
    hints: Hints,
    pub units: Vec<Loaded>,
    pub sources: SourceMap,
    pub sink: DiagnosticSink,
    pub included: IndexSet<PathBuf>,
    /// False if an input gave no unit, so that undefined names would be noise.
    pub complete: bool,
}

impl<'a> Loader<'a> {
    pub(super) fn load(inputs: &[Input], options: &'a Options) -> Self {
        let (units, sources, included) = Default::default();
        let sink = DiagnosticSink::new(options.warnings.clone());
        let mut loader = Loader {
            options,
            hints: options.hints(),
            units,
            sources,
            sink,
            included,
            complete: true,
        };
        if let (Some(asked), Some((implied, output))) = (options.target, &options.output_target)
            && asked != *implied
        {
            let message = format!(
                "`--target` asks for `{asked}`, but the output's name `{output}` asks for `{implied}`"
            );
            loader.fail(RawDiagnostic::new(Code::Target, message));
            return loader;
        }
        for input in inputs {
            if let Err(error) = loader.add(input) {
                loader.fail(error.in_file(&input.name));
            }
        }
        loader
    }

    fn fail(&mut self, error: RawDiagnostic) {
        self.sink.push(error);
        self.complete = false;
    }

    fn add(&mut self, input: &Input) -> Result<()> {
        let asked = self.options.target;
        match input.kind(asked) {
            InputKind::Source => self.add_source(input),
            InputKind::Binary(target) => self.add_binary(input, target),
            InputKind::Ours(Container::Object) => {
                self.add_object(input.name.clone(), &input.bytes, false)
            }
            InputKind::Ours(Container::Archive) => {
                for member in Archive::read(&input.bytes)?.members {
                    let name = format!("{}({})", input.name, member.name);
                    self.add_object(name.clone(), &member.object, true)
                        .map_err(|error| error.in_file(&name))?;
                }
                Ok(())
            }
            InputKind::Ours(Container::Debug) => Err(RawDiagnostic::new(
                Code::Unsupported,
                "a debug file is not an input: name the binary beside it",
            )),
        }
    }

    fn add_source(&mut self, input: &Input) -> Result<()> {
        let Assembled {
            unit,
            sources,
            sink,
            includes,
        } = asm::assemble(&input.name, &input.bytes, &self.hints, &self.sink);
        self.included.extend(includes.paths().cloned());
        let by = self.sources.append(sources)?;
        self.sink.absorb(sink, |mut error| {
            error.shift(by);
            Some(error)
        });
        let mut unit = unit.ok_or_else(RawDiagnostic::follow_on)?;
        unit.shift(by);
        self.push(Loaded {
            name: input.name.clone(),
            unit,
            optional: false,
            whole: Span::NONE,
            binary: None,
        })
    }

    fn add_object(&mut self, name: String, bytes: &[u8], optional: bool) -> Result<()> {
        let (mut unit, sources) = read_object(bytes)?;
        unit.shift(self.sources.append(sources)?);
        self.push(Loaded {
            name,
            unit,
            optional,
            whole: Span::NONE,
            binary: None,
        })
    }

    fn add_binary(&mut self, input: &Input, target: Target) -> Result<()> {
        let settings = self.options.settings(target);
        let module = target
            .backend()
            .decode(&mut Reader::new(&input.bytes, None), &settings)?;
        let whole = self.sources.add_binary(&input.name)?;
        let mut unit = Unit {
            module,
            settings,
            symbols: Symbols::default(),
            debug: DebugInfo::default(),
            is_binary: true,
        };
        if let Some(file) = input
            .debug_file
            .as_ref()
            .and_then(|file| DebugFile::read(file, &input.bytes))
        {
            unit.debug = file.debug.into_owned();
            unit.shift(self.sources.append(file.sources)?);
        }
        self.push(Loaded {
            name: input.name.clone(),
            unit,
            optional: false,
            whole,
            binary: Some(input.bytes.clone()),
        })
    }

    fn push(&mut self, loaded: Loaded) -> Result<()> {
        let target = loaded.unit.settings.target;
        let earlier = self
            .units
            .first()
            .map(|first| (first.unit.settings.target, format!("`{}`", first.name)));
        if let Some((wanted, who)) = self
            .hints
            .required
            .clone()
            .or(earlier)
            .filter(|&(wanted, _)| wanted != target)
        {
            let message = format!(
                "mixed targets: `{}` is for `{target}`, but {who} is for `{wanted}`",
                loaded.name
            );
            return Err(RawDiagnostic::new(Code::Target, message));
        }
        self.hints.fallback = Some(target);
        self.units.push(loaded);
        Ok(())
    }

    /// Drops the archive members that nothing needs, and puts the rest where the target wants them.
    pub(super) fn select_members(&mut self) {
        let Some(first) = self.units.iter().find(|loaded| loaded.optional) else {
            return;
        };
        let traits = first.unit.settings.format();
        let (members, units): (Vec<_>, Vec<_>) = std::mem::take(&mut self.units)
            .into_iter()
            .partition(|loaded| loaded.optional);
        fn units_of(list: &[Loaded]) -> Vec<&Unit> {
            list.iter().map(|loaded| &loaded.unit).collect()
        }
        let entry = EntrySymbol {
            name: self.options.entry.as_deref().unwrap_or(traits.entry.name),
            ..traits.entry
        };
        let chosen = select_members(&units_of(&units), &units_of(&members), entry);
        let mut members: Vec<_> = members.into_iter().map(Some).collect();
        let chosen = chosen.into_iter().filter_map(|index| members[index].take());
        self.units = if traits.libraries_first {
            chosen.chain(units).collect()
        } else {
            units.into_iter().chain(chosen).collect()
        };
    }

    /// The settings that all units agree on. A binary does not record its word size, so it takes
    /// that of the others.
    pub(super) fn settle(&mut self) -> Result<Settings> {
        let nothing = || {
            RawDiagnostic::new(
                Code::Entry,
                "there is nothing to link: no input is needed or defines an entry point",
            )
        };
        let mut settings = self.options.settings(Target::of(
            &self.units.first().ok_or_else(nothing)?.unit.settings,
        ));
        let mut decider = settings.word_size.map(|_| "`--word-size`".to_owned());
        for Loaded { name, unit, .. } in self.units.iter().filter(|loaded| !loaded.unit.is_binary) {
            let (own, wanted) = (unit.settings.word_size(), settings.word_size());
            match &decider {
                None => (settings.word_size, decider) = (Some(own), Some(format!("`{name}`"))),
                Some(who) if own != wanted => {
                    let message = format!(
                        "mixed word sizes: `{name}` has {own} bits, but {who} has {wanted}"
                    );
                    return Err(RawDiagnostic::new(Code::Target, message).in_file(name));
                }
                Some(_) => {}
            }
        }
        self.units
            .iter_mut()
            .for_each(|loaded| loaded.unit.settings = settings);
        Ok(settings)
    }

    /// Gives the binaries their symbols, which only a real link needs.
    pub(super) fn name_binaries(&mut self) {
        for Loaded {
            name, unit, whole, ..
        } in self.units.iter_mut().filter(|loaded| loaded.unit.is_binary)
        {
            match Target::of(&unit.settings).backend().symbols(
                &*unit.module,
                &unit.settings,
                *whole,
            ) {
                Ok(symbols) => unit.symbols = symbols,
                Err(error) => {
                    self.sink.push(error.in_file(name));
                    self.complete = false;
                }
            }
        }
    }
}
