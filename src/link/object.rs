//! Object files and debug files. `docs/linking.md` gives their layout, which follows from the
//! order of the fields here and in every type they hold: a change to any needs a new version.

use std::borrow::Cow;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Container, Symbols, Unit};
use crate::binary::Reader;
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, Problem, Result};
use crate::syntax::SourceMap;
use crate::target::{Settings, Target, WordSize};

#[derive(Serialize, Deserialize)]
struct Object<'a> {
    target: String,
    /// 0 if the source did not say.
    word_bits: u8,
    #[serde(with = "serde_bytes")]
    module: Vec<u8>,
    symbols: Cow<'a, Symbols>,
    debug: Cow<'a, DebugInfo>,
    sources: SourceMap,
}

/// An absolute path would make the file depend on the folder it was built in.
pub(super) fn portable_name(name: &str) -> String {
    let path = Path::new(name);
    path.file_name()
        .filter(|_| path.is_absolute())
        .map_or(name.into(), |name| name.to_string_lossy())
        .into_owned()
}

pub(crate) fn write_object(unit: &Unit, sources: &SourceMap) -> Result<Vec<u8>> {
    let Settings {
        target, word_size, ..
    } = unit.settings;
    Container::Object.seal(&Object {
        target: target.name().to_owned(),
        word_bits: word_size.map_or(0, |size| size.bits() as u8),
        module: target.backend().encode(&*unit.module)?,
        symbols: Cow::Borrowed(&unit.symbols),
        debug: Cow::Borrowed(&unit.debug),
        sources: sources.renamed(portable_name),
    })
}

/// The unit's spans belong to the map that comes with it.
pub(crate) fn read_object(file: &[u8]) -> Result<(Unit, SourceMap)> {
    let object: Object = Container::Object.open(file)?;
    let target = Target::from_name(&object.target).ok_or_else(|| {
        Problem::new(
            Code::Target,
            format!(
                "this object is for `{}`, which this bcasm lacks",
                object.target
            ),
        )
    })?;
    let word_size = WordSize::from_bits(object.word_bits.into());
    let settings = Settings {
        word_size,
        ..Settings::new(target)
    };
    let module = target
        .backend()
        .decode(&mut Reader::new(&object.module, None), &settings)
        .map_err(|problem| {
            Problem::new(
                Code::Malformed,
                format!("this object is damaged: {}", problem.message()),
            )
        })?;
    let (symbols, debug) = (object.symbols.into_owned(), object.debug.into_owned());
    Ok((
        Unit {
            module,
            settings,
            symbols,
            debug,
            is_binary: false,
        },
        object.sources,
    ))
}

/// What `-g` writes beside a binary.
#[derive(Serialize, Deserialize)]
pub(crate) struct DebugFile<'a> {
    binary_length: u64,
    binary_checksum: u32,
    pub debug: Cow<'a, DebugInfo>,
    pub sources: SourceMap,
}

impl DebugFile<'_> {
    pub(crate) fn write(binary: &[u8], debug: &DebugInfo, sources: &SourceMap) -> Result<Vec<u8>> {
        Container::Debug.seal(&DebugFile {
            binary_length: binary.len() as u64,
            binary_checksum: crc32fast::hash(binary),
            debug: Cow::Borrowed(debug),
            sources: sources.renamed(portable_name),
        })
    }

    /// `None` if `file` is damaged or was written for other bytes: a binary works without it.
    pub(crate) fn read(file: &[u8], binary: &[u8]) -> Option<Self> {
        let read: Self = Container::Debug.open(file).ok()?;
        let matches = read.binary_length == binary.len() as u64
            && read.binary_checksum == crc32fast::hash(binary);
        matches.then_some(read)
    }
}
