//! The frame round each of our own files: magic, version, length, checksum and payload.

use byteorder::{LE, WriteBytesExt};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::binary::Reader;
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};

/// The version that this release writes, of all three.
const VERSION: u32 = 1;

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

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Container::Object => "an object",
            Container::Archive => "an archive",
            Container::Debug => "a debug",
        }
    }

    /// By magic; failing that by extension, so that a damaged file is refused as what it should be.
    pub(crate) fn recognize(bytes: &[u8], extension: &str) -> Option<Container> {
        let by_magic = Container::ALL
            .into_iter()
            .find(|kind| bytes.starts_with(kind.magic()));
        by_magic.or_else(|| {
            Container::ALL
                .into_iter()
                .find(|kind| kind.extension() == extension)
        })
    }

    pub(super) fn seal(self, content: &impl Serialize) -> Result<Vec<u8>> {
        let seal = || -> Result<Vec<u8>, Box<dyn std::error::Error>> {
            let payload = postcard::to_stdvec(content)?;
            let mut file = self.magic().to_vec();
            file.write_u32::<LE>(VERSION)?;
            file.write_u64::<LE>(payload.len() as u64)?;
            file.write_u32::<LE>(crc32fast::hash(&payload))?;
            file.extend(payload);
            Ok(file)
        };
        seal().map_err(|error| {
            RawDiagnostic::new(
                Code::Io,
                format!("cannot write {} file: {error}", self.noun()),
            )
        })
    }

    /// Checks the frame and returns what is inside it.
    pub(crate) fn payload<'a>(self, reader: &mut Reader<'a>) -> Result<&'a [u8]> {
        reader.magic(self.magic(), self.noun())?;
        let at = reader.offset();
        let version = reader.u32::<LE>("version")?;
        if version != VERSION {
            let age = if version > VERSION {
                "from a newer bcasm"
            } else {
                "unknown"
            };
            let message =
                format!("format version {version} is {age}: this bcasm reads version {VERSION}");
            return Err(RawDiagnostic::new(Code::Unsupported, message).at(Place::Byte(at)));
        }
        let length = reader.u64::<LE>("payload length")?;
        let at = reader.offset();
        let checksum = reader.u32::<LE>("checksum")?;
        let payload = reader.bytes(usize::try_from(length).unwrap_or(usize::MAX), "payload")?;
        if !reader.is_empty() {
            return Err(Reader::error_at(
                reader.offset(),
                "this file is damaged: bytes follow its end",
            ));
        }
        if crc32fast::hash(payload) != checksum {
            return Err(Reader::error_at(
                at,
                "this file is damaged: its checksum does not match",
            ));
        }
        Ok(payload)
    }

    pub(super) fn open<T: DeserializeOwned>(self, file: &[u8]) -> Result<T> {
        let payload = self.payload(&mut Reader::new(file, None))?;
        let damaged = |error| {
            Reader::error_at(
                file.len() - payload.len(),
                format!("this file is damaged: {error}"),
            )
        };
        postcard::from_bytes(payload).map_err(damaged)
    }
}
