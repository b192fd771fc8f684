//! Object files. `docs/object-files.md` gives their layout, which follows from the order of the
//! fields here and in every type they hold: a change to any needs a new version.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::container::FIRST_VERSION;
use super::{Container, Symbols, Unit};
use crate::debug_info::DebugInfo;
use crate::diagnostic::Result;
use crate::settings::{FormatInfo, WordSize};
use crate::source::SourceMap;

/// What `-c` writes: one unit, with its module still in the target's own encoding.
#[derive(Serialize)]
pub(crate) struct ObjectFile<'a> {
    pub target: &'a str,
    /// The word size in bits, or 0 if the source did not state one.
    word_bits: u8,
    #[serde(with = "serde_bytes")]
    pub module: &'a [u8],
    pub symbols: Cow<'a, Symbols>,
    pub debug: Cow<'a, DebugInfo>,
    pub sources: SourceMap,
}

impl<'a> ObjectFile<'a> {
    /// Makes the object for `unit`, whose module is encoded as `module`.
    pub(crate) fn new(unit: &'a Unit, module: &'a [u8], sources: &SourceMap) -> Self {
        ObjectFile {
            target: unit.settings.target.name(),
            word_bits: unit.settings.word_size.map_or(0, |size| size.bits() as u8),
            module,
            symbols: Cow::Borrowed(&unit.symbols),
            debug: Cow::Borrowed(&unit.debug),
            sources: sources.renamed(portable_name),
        }
    }

    /// Returns the file, in the earliest version that can hold it, so that the most releases read
    /// it. `format` is that of its target.
    pub(crate) fn write(&self, format: &FormatInfo) -> Result<Vec<u8>> {
        let mut relocs = self.symbols.relocs.iter();
        if relocs.any(|reloc| format.version_2_relocs.contains(&reloc.kind)) {
            return Container::Object.write(self);
        }
        Container::Object.write_version(FIRST_VERSION, self)
    }

    /// Reads an object of any version, since all have one layout.
    pub(crate) fn read(file: &'a Arc<Vec<u8>>) -> Result<Self> {
        Container::Object.read(file, |_, stored| {
            Ok(ObjectFile {
                target: stored.value()?,
                word_bits: stored.value()?,
                module: stored.value()?,
                symbols: stored.value()?,
                debug: Cow::Owned(DebugInfo::read(stored)?),
                sources: SourceMap::read(stored)?,
            })
        })
    }

    /// The word size that the source stated, if it stated one.
    pub(crate) fn word_size(&self) -> Option<WordSize> {
        WordSize::from_bits(self.word_bits.into())
    }
}

/// Returns the name under which a file is stored. Of an absolute path only the last part is kept,
/// or the output would depend on the folder it was built in.
pub(crate) fn portable_name(name: &str) -> String {
    let (file, member) = split_member(name);
    let path = Path::new(file);
    match path.file_name() {
        Some(file_name) if path.is_absolute() => format!("{}{member}", file_name.display()),
        _ => name.to_owned(),
    }
}

/// Splits a name such as `lib.bca(src/list.s)` into the path of the file and the member in its
/// brackets, whose slashes are no part of that path. Any other name has an empty member.
pub(crate) fn split_member(name: &str) -> (&str, &str) {
    let Some(unclosed) = name.strip_suffix(')') else {
        return (name, "");
    };

    // Both parts may have brackets of their own.
    let mut depth = 1;
    for (at, bracket) in unclosed.rmatch_indices(['(', ')']) {
        depth += if bracket == ")" { 1 } else { -1 };
        if depth == 0 && !name[..at].ends_with(std::path::is_separator) {
            return name.split_at(at);
        }
    }
    (name, "")
}
