//! Object files and debug files. `docs/linking.md` gives their layout, which follows from the
//! order of the fields here and in every type they hold: a change to any needs a new version.

use std::borrow::Cow;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Container, Symbols, Unit};
use crate::debug_info::DebugInfo;
use crate::diagnostic::Result;
use crate::settings::WordSize;
use crate::source::SourceMap;

/// What `-c` writes: one unit, with its module still in the target's own encoding.
#[derive(Serialize, Deserialize)]
pub(crate) struct ObjectFile<'a> {
    pub target: String,
    /// 0 if the source did not say.
    word_bits: u8,
    #[serde(with = "serde_bytes")]
    pub module: Vec<u8>,
    pub symbols: Cow<'a, Symbols>,
    pub debug: Cow<'a, DebugInfo>,
    pub sources: SourceMap,
}

impl<'a> ObjectFile<'a> {
    /// `module` is the encoding of the unit's module.
    pub(crate) fn new(unit: &'a Unit, module: Vec<u8>, sources: &SourceMap) -> Self {
        ObjectFile {
            target: unit.settings.target.name().to_owned(),
            word_bits: unit.settings.word_size.map_or(0, |size| size.bits() as u8),
            module,
            symbols: Cow::Borrowed(&unit.symbols),
            debug: Cow::Borrowed(&unit.debug),
            sources: sources.renamed(portable_name),
        }
    }

    pub(crate) fn write(&self) -> Result<Vec<u8>> {
        Container::Object.seal(self)
    }

    pub(crate) fn read(file: &[u8]) -> Result<Self> {
        Container::Object.open(file)
    }

    /// The word size that the source stated, if it stated one.
    pub(crate) fn word_size(&self) -> Option<WordSize> {
        WordSize::from_bits(self.word_bits.into())
    }
}

/// An absolute path would make the file depend on the folder it was built in.
pub(super) fn portable_name(name: &str) -> String {
    let path = Path::new(name);
    path.file_name()
        .filter(|_| path.is_absolute())
        .map_or(name.into(), |name| name.to_string_lossy())
        .into_owned()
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
