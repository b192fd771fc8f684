//! The frame round each of our own files: magic, version, length, checksum and payload.

use std::fmt::Display;
use std::sync::Arc;

use byteorder::LE;
use serde::Serialize;

use crate::binary::{Put, Reader};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};
use crate::stored::{self, Decoder};

/// The first version of every kind of file. All releases read it.
pub(super) const FIRST_VERSION: u32 = 1;

/// The inside of a file whose frame has been checked.
pub(crate) struct Payload<'a> {
    pub version: u32,
    pub bytes: &'a [u8],
}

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

    /// The latest version that this release reads and writes.
    fn latest_version(self) -> u32 {
        match self {
            Container::Archive => FIRST_VERSION,
            Container::Object | Container::Debug => 2,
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

    /// Returns a whole file of this kind and its latest version that holds `content`.
    pub(super) fn write(self, content: &impl Serialize) -> Result<Vec<u8>> {
        self.write_version(self.latest_version(), content)
    }

    /// Like [`Container::write`], for content that an earlier `version` can hold.
    pub(super) fn write_version(self, version: u32, content: &impl Serialize) -> Result<Vec<u8>> {
        let payload = postcard::to_stdvec(content).map_err(|error| {
            let message = format!("cannot write {} file: {error}", self.noun());
            RawDiagnostic::new(Code::Io, message)
        })?;

        let mut file = self.magic().to_vec();
        file.put_u32::<LE>(version);
        file.put_u64::<LE>(payload.len() as u64);
        file.put_u32::<LE>(crc32fast::hash(&payload));
        file.extend(payload);
        Ok(file)
    }

    /// Checks the frame of a whole file, and returns what `decode` makes of the version and the
    /// payload.
    pub(super) fn read<'a, T>(
        self,
        file: &'a Arc<Vec<u8>>,
        decode: impl FnOnce(u32, &mut Decoder<'a>) -> stored::Result<T>,
    ) -> Result<T> {
        let payload = self.payload(&mut Reader::new(file, None))?;
        let offset = file.len() - payload.bytes.len();
        let decoded = decode(payload.version, &mut Decoder::new(file, offset));
        decoded.map_err(|error| damaged(offset, error))
    }

    /// Checks the frame and returns what is inside it.
    pub(crate) fn payload<'a>(self, reader: &mut Reader<'a>) -> Result<Payload<'a>> {
        reader.magic(self.magic(), self.noun())?;
        let version = read_version(reader, self.latest_version())?;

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
        Ok(Payload {
            version,
            bytes: payload,
        })
    }
}

/// Reads the version, and fails unless it is `latest` or an earlier one.
fn read_version(reader: &mut Reader, latest: u32) -> Result<u32> {
    let offset = reader.offset();
    let version = reader.u32::<LE>("version")?;
    if (FIRST_VERSION..=latest).contains(&version) {
        return Ok(version);
    }

    let age = if version > latest {
        "from a newer bcasm"
    } else {
        "unknown"
    };
    let known = if latest == FIRST_VERSION {
        format!("version {latest}")
    } else {
        format!("versions {FIRST_VERSION} to {latest}")
    };
    let message = format!("format version {version} is {age}: this bcasm reads {known}");
    Err(RawDiagnostic::new(Code::Unsupported, message).at(Place::Byte(offset)))
}

fn damaged(offset: usize, reason: impl Display) -> RawDiagnostic {
    Reader::error_at(offset, format!("this file is damaged: {reason}"))
}
