//! Loading, linking and verifying, in that order.

use std::sync::Arc;

use super::load::{Loaded, Loader};
use super::object::{read_object, write_object};
use super::offsets::ByteOffsets;
use super::{Input, InputKind, Options, Program};
use crate::diagnostic::{Code, DiagnosticSink, Diagnostics, NoBinary, RawDiagnostic, Result};
use crate::formats::Completeness;
use crate::formats::Target;
use crate::link::AnyModule;
use crate::link::{Archive, Container, Import, Linked, Linker, Resolution, render_map};
use crate::settings::Settings;
use crate::source::Ident;
use crate::threads;

/// What the result of a build is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A binary to write.
    File,
    /// A program to run at once.
    Run,
    /// One part of a program, to look at: imports may be open even if its format cannot hold them.
    Part,
}

/// Assembles and links any mix of sources, objects, archives and binaries, and verifies the result.
///
/// ```
/// use bcasm::{Input, Options};
///
/// let source = ".target wacc\n.func main\n    const r0, 0\n    ret r0\n.end\n";
/// let program = bcasm::link(&[Input::new("empty.s", source)], &Options::new())?;
/// assert_eq!(program.bytes().len(), 84);
///
/// let typo = Input::new("typo.s", source.replace("ret", "rte"));
/// let errors = bcasm::link(&[typo], &Options::new()).unwrap_err();
/// let error = errors.iter().next().unwrap();
/// assert_eq!((error.code(), error.line()), ("unknown-mnemonic", Some(4)));
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub fn link(inputs: &[Input], options: &Options) -> Result<Program, Diagnostics> {
    build(inputs, options, Goal::File)
}

/// Checks one input of any kind, as a build would, and returns its warnings. Objects and archive
/// members may have open imports.
///
/// ```
/// use bcasm::{Input, Options};
///
/// let errors = bcasm::verify(&Input::new("cut.waccc", *b"WACC_VM\0"), &Options::new()).unwrap_err();
/// assert_eq!(errors.iter().next().unwrap().offset(), Some(8));
/// ```
pub fn verify(input: &Input, options: &Options) -> Result<Diagnostics, Diagnostics> {
    let options = options.clone().verify(true);
    let mut found = Diagnostics::default();
    let mut failed = false;
    for (part, goal) in parts(input, &options)? {
        let result = build(&[part], &options, goal).map(|program| program.warnings);
        failed |= result.is_err();
        found.0.extend(result.unwrap_or_else(|errors| errors).0);
    }
    if failed { Err(found) } else { Ok(found) }
}

/// The members of an archive, or else the input itself, each with the goal to examine it by.
pub(super) fn parts(input: &Input, options: &Options) -> Result<Vec<(Input, Goal)>, Diagnostics> {
    Ok(match input.kind(options.target) {
        InputKind::Ours(Container::Archive) => {
            let members = Archive::read(&input.bytes)
                .map_err(|error| error.in_file(&input.name))?
                .members;
            let member = |member: crate::link::Member| {
                Input::new(format!("{}({})", input.name, member.name), member.object)
            };
            members
                .into_iter()
                .map(|object| (member(object), Goal::Part))
                .collect()
        }
        InputKind::Ours(_) => vec![(input.clone(), Goal::Part)],
        _ => vec![(
            input.clone(),
            if options.partial {
                Goal::Part
            } else {
                Goal::File
            },
        )],
    })
}

pub(crate) fn build(
    inputs: &[Input],
    options: &Options,
    goal: Goal,
) -> Result<Program, Diagnostics> {
    finish(Loader::load(inputs, options), inputs, options, goal)
}

fn finish(
    mut loader: Loader,
    inputs: &[Input],
    options: &Options,
    goal: Goal,
) -> Result<Program, Diagnostics> {
    let lone_binary = matches!((inputs, &loader.units[..]), ([_], [only]) if only.unit.is_binary);
    let untouched = lone_binary && !options.gc && !options.wants_map;
    if goal == Goal::Part {
        loader
            .units
            .iter_mut()
            .for_each(|loaded| loaded.optional = false);
    }
    if loader.complete && !untouched {
        loader.name_binaries();
        loader.select_members();
    }
    let settings = if loader.complete {
        loader.settle()
    } else {
        Err(RawDiagnostic::follow_on())
    };
    let Loader {
        mut units,
        sources,
        mut sink,
        included,
        ..
    } = loader;
    let name = inputs
        .first()
        .filter(|_| inputs.len() == 1)
        .map(|input| input.name.clone());
    let merged = sink
        .check(settings)
        .and_then(|settings| match units.pop_if(|_| untouched) {
            Some(Loaded { unit, .. }) => Some((
                settings,
                Linked {
                    module: unit.module,
                    debug: unit.debug,
                },
                Completeness::Open,
                None,
            )),
            None => merge(units, settings, options, goal, &mut sink),
        });
    let Some((settings, Linked { module, debug }, completeness, map)) =
        merged.filter(|_| !sink.failed())
    else {
        return Err(Diagnostics::resolve(
            sink.in_file(name.as_deref()),
            &sources,
            &NoBinary,
        ));
    };
    let (bytes, warnings) = Default::default();
    let included = included.into_iter().collect();
    let mut program = Program {
        name,
        settings,
        entry: options.entry.clone(),
        module,
        debug,
        sources,
        bytes,
        warnings,
        map,
        included,
        checked: None,
    };
    program.checked = match goal {
        Goal::Run => Some(Completeness::Runnable),
        _ => (!options.skip_verify).then_some(completeness),
    };
    let mut found = sink.fork();
    let verify = || {
        program
            .checked
            .into_iter()
            .for_each(|level| program.check(level, &mut found))
    };
    let encode = || match untouched {
        true => Ok(inputs[0].bytes.clone()),
        false => Target::of(&settings)
            .backend()
            .encode(&*program.module)
            .map(Arc::new),
    };
    let size = if untouched {
        0
    } else {
        inputs.iter().map(|input| input.bytes.len()).sum()
    };
    let encoded = threads::both(size, verify, encode);
    // Warnings are for authors; a binary's user can do nothing about them.
    if !lone_binary || found.failed() {
        sink.absorb(found, Some);
    }
    if goal != Goal::Part && !sink.failed() {
        sink.check(program.check_closed());
    }
    program.bytes = sink.check(encoded).unwrap_or_default();
    let failed = sink.failed();
    program.warnings = program.resolve(sink);
    if failed {
        Err(program.warnings)
    } else {
        Ok(program)
    }
}

type Merged = (Settings, Linked<AnyModule>, Completeness, Option<String>);

fn merge(
    units: Vec<Loaded>,
    settings: Settings,
    options: &Options,
    goal: Goal,
    sink: &mut DiagnosticSink,
) -> Option<Merged> {
    let offsets: Vec<_> = units
        .iter()
        .map(|loaded| Some(ByteOffsets::new(loaded.binary.clone()?, settings)))
        .collect();
    let (inputs, units): (Vec<_>, Vec<_>) = units
        .into_iter()
        .map(|loaded| (loaded.name, loaded.unit))
        .unzip();
    let partial = goal == Goal::Part || options.partial && goal != Goal::Run;
    let tolerated = match units.len() {
        _ if partial => Import::Implied,
        1 if goal != Goal::Run => Import::Declared,
        _ => Import::Optional,
    };
    let resolution = Resolution::new(&units, tolerated, sink);
    let lone_binary = matches!(&units[..], [only] if only.is_binary);
    let completeness = match goal {
        Goal::Part => Completeness::Part,
        _ if partial || resolution.any_open || lone_binary => Completeness::Open,
        _ => Completeness::Closed,
    };
    // After errors, the merge runs only for the names that it alone can find undefined.
    let after_errors = sink.failed();
    let mut found = sink.fork();
    let mut linker = Linker {
        settings,
        entry: options.entry.as_deref(),
        gc: options.gc && !after_errors,
        partial,
        verifying: !options.skip_verify,
        sink: &mut found,
        resolution,
        inputs: &inputs,
        offset_in_input: &|unit, place| offsets[unit].as_ref()?.of(place),
        map: options.wants_map.then(Vec::new),
    };
    let linked = Target::of(&settings).backend().link(units, &mut linker);
    let map = linker.map.map(|entries| render_map(entries, &inputs));
    let linked = found.check(linked);
    sink.absorb(found, |error| {
        (!after_errors || error.code() == Code::Undefined).then_some(error)
    });
    Some((settings, linked?, completeness, map))
}

impl Program {
    /// Fails if placeholders stand for imports that the format cannot hold.
    fn check_closed(&self) -> Result<()> {
        let in_code = self
            .debug
            .open_code
            .iter()
            .map(|(&place, name)| (place.into(), name));
        let in_tables = self
            .debug
            .open_items
            .iter()
            .map(|(&item, name)| (item.into(), name));
        let Some((place, name)): Option<(crate::diagnostic::Place, _)> =
            in_code.chain(in_tables).next()
        else {
            return Ok(());
        };
        let message = format!(
            "{} is undefined, and a {} file cannot leave an import open",
            Ident::ticked(name),
            self.target()
        );
        Err(RawDiagnostic::new(Code::Undefined, message)
            .at(place)
            .help("add the file that defines it, or make an object with `-c`"))
    }
}

/// An assembled source that is not yet linked: the content of a `.bco` file.
#[derive(Debug)]
pub struct Object {
    bytes: Vec<u8>,
    /// The source linked alone, for listings.
    pub(crate) alone: Program,
}

impl Object {
    /// The object file. Pass it to [`link`] as an [`Input`].
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The warnings of its source.
    pub fn warnings(&self) -> &Diagnostics {
        &self.alone.warnings
    }
}

/// Assembles one source to an object, and verifies what can be verified before linking.
///
/// ```
/// use bcasm::{Input, Options};
///
/// let options = Options::new();
/// let library = Input::new("lib.s", ".target wacc\n.func one\n const r0, 1\n ret r0\n.end");
/// let object = bcasm::assemble(&library, &options)?;
/// let app = Input::new("app.s", ".target wacc\n.func main\n call r0, one\n ret r0\n.end");
/// let from_object = bcasm::link(&[app.clone(), Input::new("lib.bco", object.bytes())], &options)?;
/// assert_eq!(from_object.bytes(), bcasm::link(&[app, library], &options)?.bytes());
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub fn assemble(source: &Input, options: &Options) -> Result<Object, Diagnostics> {
    if source.kind(options.target) != InputKind::Source {
        return Err(RawDiagnostic::new(
            Code::Unsupported,
            "only a source can be assembled to an object",
        )
        .in_file(&source.name)
        .into());
    }
    let inputs = std::slice::from_ref(source);
    let options = &options.clone().gc(false);
    let mut loader = Loader::load(inputs, options);
    let unit = loader.units.first().filter(|_| !loader.sink.failed());
    let written = unit.map(|loaded| write_object(&loaded.unit, &loader.sources));
    let bytes = written
        .and_then(|written| loader.sink.check(written))
        .unwrap_or_default();
    Ok(Object {
        bytes,
        alone: finish(loader, inputs, options, Goal::Part)?,
    })
}

/// Bundles objects into an archive, whose members [`link`] takes only when they are needed.
/// A source is assembled first, and an archive gives its members.
pub fn archive(inputs: &[Input], options: &Options) -> Result<Vec<u8>, Diagnostics> {
    let mut archive = Archive::default();
    let mut first_target = None;
    for input in inputs {
        let refuse = |error: RawDiagnostic| Diagnostics::from(error.in_file(&input.name));
        let start = archive.members.len();
        match input.kind(options.target) {
            InputKind::Source => archive.add(&input.name, assemble(input, options)?.bytes),
            InputKind::Ours(Container::Object) => archive.add(&input.name, input.bytes.to_vec()),
            InputKind::Ours(Container::Archive) => archive
                .members
                .extend(Archive::read(&input.bytes).map_err(refuse)?.members),
            _ => {
                return Err(refuse(
                    RawDiagnostic::new(Code::Unsupported, "an archive holds objects")
                        .help("make one from a source with `-c`"),
                ));
            }
        }
        for member in &archive.members[start..] {
            let target = read_object(&member.object)
                .map_err(refuse)?
                .0
                .settings
                .target;
            let (wanted, who) = *first_target.get_or_insert((target, &input.name));
            if wanted != target {
                let message = format!(
                    "mixed targets: `{}` is for `{target}`, but `{who}` is for `{wanted}`",
                    input.name
                );
                return Err(refuse(RawDiagnostic::new(Code::Target, message)));
            }
        }
    }
    Ok(archive.write()?)
}
