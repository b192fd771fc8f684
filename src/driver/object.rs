//! Assembling a source to an object file, and reading such a file back.

use std::path::PathBuf;
use std::sync::Arc;

use super::archive_text::{assemble_members, is_archive_text};
use super::build::finish;
use super::content::total_size;
use super::load::Loader;
use super::{Goal, Input, InputKind, Options, Program};
use crate::binary::Reader;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{ObjectFile, Unit};
use crate::settings::Settings;
use crate::source::SourceMap;
use crate::threads;

/// An assembled source that is not yet linked: the content of a `.bco` file.
#[derive(Debug)]
pub struct Object {
    pub(super) bytes: Vec<u8>,
    /// The source linked alone, for listings.
    pub(crate) alone: Program,
}

impl Object {
    /// The object file. Pass it to [`link`](crate::link()) as an [`Input`].
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The warnings of its source.
    pub fn warnings(&self) -> &Diagnostics {
        &self.alone.warnings
    }

    /// Every file that its source included.
    pub fn included_files(&self) -> &[PathBuf] {
        self.alone.included_files()
    }
}

/// Assembles one source to an object, and verifies what can be verified before linking. The
/// text that [`disassemble`](crate::disassemble) gives for an archive becomes an archive again.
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
    let _threads = options.threads.enter();
    if is_archive_text(source, options) {
        return assemble_members(source, options);
    }
    assemble_source(source, options)
}

/// Calls [`assemble`] for each source, and returns the results in the same order. The sources are
/// shared among the cores, unless [`Options::threads`] forbids it.
pub fn assemble_all(sources: &[Input], options: &Options) -> Vec<Result<Object, Diagnostics>> {
    let _threads = options.threads.enter();
    threads::map(sources, total_size(sources), &mut (), |(), source| {
        assemble(source, options)
    })
}

/// Does the work of [`assemble`] for a source that is one unit.
pub(super) fn assemble_source(source: &Input, options: &Options) -> Result<Object, Diagnostics> {
    if source.kind(options.target) != InputKind::Source {
        let message = "only a source can be assembled to an object";
        return Err(source.refuse(RawDiagnostic::new(Code::Unsupported, message)));
    }

    // What is garbage cannot be known until the whole program is linked.
    let options = options.clone().gc(false);
    let inputs = std::slice::from_ref(source);
    let mut loader = Loader::load(inputs, &options);

    // The object is written first, because linking consumes the unit.
    let mut bytes = Vec::new();
    if let Some(loaded) = loader.units.first()
        && !loader.sink.failed()
    {
        let written = write_object(&loaded.unit, &loader.sources);
        bytes = loader.sink.check(written).unwrap_or_default();
    }

    let alone = finish(loader, inputs, &options, Goal::Part)?;
    Ok(Object { bytes, alone })
}

/// Returns the object file for a unit whose spans belong to `sources`.
fn write_object(unit: &Unit, sources: &SourceMap) -> Result<Vec<u8>> {
    let backend = Target::of(&unit.settings).backend();
    let module = backend.encode(&*unit.module)?;
    ObjectFile::new(unit, &module, sources).write(unit.settings.target.format)
}

/// Returns the unit in an object file, and the source map that its spans belong to.
pub(crate) fn read_object(file: &Arc<Vec<u8>>) -> Result<(Unit, SourceMap)> {
    let object = ObjectFile::read(file)?;
    let Some(target) = Target::from_name(object.target) else {
        let message = format!(
            "this object is for `{}`, which this bcasm lacks",
            object.target
        );
        return Err(RawDiagnostic::new(Code::Target, message));
    };
    let settings = Settings {
        word_size: object.word_size(),
        ..Settings::new(target.info())
    };

    let mut reader = Reader::new(object.module, None);
    let decoded = target.backend().decode(&mut reader, &settings);
    let module = decoded.map_err(|error| {
        let message = format!("this object is damaged: {}", error.message());
        RawDiagnostic::new(Code::Malformed, message)
    })?;

    let unit = Unit {
        module,
        settings,
        symbols: object.symbols.into_owned(),
        debug: object.debug.into_owned(),
        is_binary: false,
    };
    Ok((unit, object.sources))
}
