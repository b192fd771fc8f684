//! The frame round each of our own files: magic, version, length, checksum and payload.

use std::fmt::Display;

use byteorder::LE;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::binary::{Put, Reader};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};

/// The version of objects, archives and debug files that this release writes.
const VERSION: u32 = 1;

/// A kind of file that bcasm itself defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    Object,
    Archive,
    Debug,
}

impl Container {
    const ALL: [Container; 3] = [Container::Object, Container::Archive, Container::Debug];

    fn magic(self) -> &'static [u8] {
        match self {
            Container::Object => b"\x7fBCO",
            Container::Archive => b"\x7fBCA",
            Container::Debug => b"\x7fBCD",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Container::Object => "bco",
            Container::Archive => "bca",
            Container::Debug => "bcd",
        }
    }

    /// Returns the words that go before "file" in a message.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Container::Object => "an object",
            Container::Archive => "an archive",
            Container::Debug => "a debug",
        }
    }

    /// Tells a file's kind by its magic. Failing that it goes by the extension, so that a damaged
    /// file is refused as what it should be.
    pub(crate) fn recognize(bytes: &[u8], extension: &str) -> Option<Container> {
        let kinds = || Container::ALL.into_iter();
        let by_magic = kinds().find(|kind| bytes.starts_with(kind.magic()));
        by_magic.or_else(|| kinds().find(|kind| kind.extension() == extension))
    }

    /// Returns a whole file of this kind that holds `content`.
    pub(super) fn write(self, content: &impl Serialize) -> Result<Vec<u8>> {
        let payload = postcard::to_stdvec(content).map_err(|error| {
            let message = format!("cannot write {} file: {error}", self.noun());
            RawDiagnostic::new(Code::Io, message)
        })?;

        let mut file = self.magic().to_vec();
        file.put_u32::<LE>(VERSION);
        file.put_u64::<LE>(payload.len() as u64);
        file.put_u32::<LE>(crc32fast::hash(&payload));
        file.extend(payload);
        Ok(file)
    }

    /// Returns the content of a whole file of this kind.
    pub(super) fn read<T: DeserializeOwned>(self, file: &[u8]) -> Result<T> {
        let payload = self.payload(&mut Reader::new(file, None))?;
        let payload_offset = file.len() - payload.len();
        postcard::from_bytes(payload).map_err(|error| damaged(payload_offset, error))
    }

    /// Checks the frame and returns what is inside it.
    pub(crate) fn payload<'a>(self, reader: &mut Reader<'a>) -> Result<&'a [u8]> {
        reader.magic(self.magic(), self.noun())?;
        check_version(reader)?;

        let length = reader.u64::<LE>("payload length")?;
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        let checksum_offset = reader.offset();
        let checksum = reader.u32::<LE>("checksum")?;
        let payload = reader.bytes(length, "payload")?;

        if !reader.is_empty() {
            return Err(damaged(reader.offset(), "bytes follow its end"));
        }
        if crc32fast::hash(payload) != checksum {
            return Err(damaged(checksum_offset, "its checksum does not match"));
        }
        Ok(payload)
    }
}

/// Reads the version, and fails unless this release knows it.
fn check_version(reader: &mut Reader) -> Result<()> {
    let offset = reader.offset();
    let version = reader.u32::<LE>("version")?;
    if version == VERSION {
        return Ok(());
    }

    let age = if version > VERSION {
        "from a newer bcasm"
    } else {
        "unknown"
    };
    let message = format!("format version {version} is {age}: this bcasm reads version {VERSION}");
    Err(RawDiagnostic::new(Code::Unsupported, message).at(Place::Byte(offset)))
}

fn damaged(offset: usize, reason: impl Display) -> RawDiagnostic {
    Reader::error_at(offset, format!("this file is damaged: {reason}"))
}
