//! Debug files, which `-g` writes beside a binary. `docs/object-files.md` gives their layout, which
//! follows from the order of the fields here and in every type they hold: a change to any needs a
//! new version.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Container;
use super::object::portable_name;
use crate::debug_info::{DebugInfo, PoolEntryInfo};
use crate::diagnostic::Result;
use crate::settings::{FormatOption, Settings, WordSize};
use crate::source::SourceMap;
use crate::stored::{self, Decoder};

/// The payload of version 1, with which that of every later version starts.
#[derive(Serialize)]
struct Version1<'a> {
    binary_length: u64,
    binary_checksum: u32,
    debug: Cow<'a, DebugInfo>,
    sources: SourceMap,
}

impl Version1<'_> {
    fn read(stored: &mut Decoder) -> stored::Result<Self> {
        Ok(Version1 {
            binary_length: stored.value()?,
            binary_checksum: stored.value()?,
            debug: Cow::Owned(DebugInfo::read(stored)?),
            sources: SourceMap::read(stored)?,
        })
    }
}

/// What version 2 appends: the facts that a binary needs and may not record.
#[derive(Serialize, Deserialize)]
struct Version2<'a> {
    target: String,
    /// The word size in bits, or 0 for a format that has no choice.
    word_bits: u8,
    pool: Cow<'a, [PoolEntryInfo]>,
}

/// The content of a debug file of any version.
pub(crate) struct DebugFile {
    pub debug: DebugInfo,
    pub sources: SourceMap,
    /// The name of the binary's target, if the file has it.
    pub target: Option<String>,
    pub word_size: Option<WordSize>,
}

impl DebugFile {
    /// Returns the debug file for `binary`.
    pub(crate) fn write(
        binary: &[u8],
        settings: &Settings,
        debug: &DebugInfo,
        sources: &SourceMap,
    ) -> Result<Vec<u8>> {
        let first = Version1 {
            binary_length: binary.len() as u64,
            binary_checksum: crc32fast::hash(binary),
            debug: Cow::Borrowed(debug),
            sources: sources.renamed(portable_name),
        };

        let word_bits = if settings.format().takes(FormatOption::WORD_SIZE) {
            settings.word_size().bits() as u8
        } else {
            0
        };
        let second = Version2 {
            target: settings.target.name().to_owned(),
            word_bits,
            pool: Cow::Borrowed(&debug.pool),
        };
        Container::Debug.write(&(first, second))
    }

    /// Reads the debug file for `binary`. Returns `None` if it is damaged or was written for other
    /// bytes, since a binary works without it.
    pub(crate) fn read(file: &Arc<Vec<u8>>, binary: &[u8]) -> Option<Self> {
        let parts = Container::Debug.read(file, |version, stored| {
            let first = Version1::read(stored)?;
            let second = (version >= 2).then(|| stored.value::<Version2>());
            Ok((first, second.transpose()?))
        });
        let (first, second) = parts.ok()?;

        let is_for_binary = first.binary_length == binary.len() as u64
            && first.binary_checksum == crc32fast::hash(binary);
        if !is_for_binary {
            return None;
        }

        let mut content = DebugFile {
            debug: first.debug.into_owned(),
            sources: first.sources,
            target: None,
            word_size: None,
        };
        if let Some(second) = second {
            content.target = Some(second.target);
            content.word_size = WordSize::from_bits(second.word_bits.into());
            content.debug.pool = second.pool.into_owned();
        }
        Some(content)
    }
}
