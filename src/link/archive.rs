//! Archive files.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Container;
use super::object::portable_name;
use crate::diagnostic::Result;

/// One object in an archive.
#[derive(Serialize, Deserialize)]
pub(crate) struct Member {
    pub name: String,
    /// A whole object file.
    #[serde(with = "serde_bytes")]
    pub object: Vec<u8>,
}

/// The content of a `.bca` file.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Archive {
    pub members: Vec<Member>,
}

impl Archive {
    pub(crate) fn add(&mut self, name: &str, object: Vec<u8>) {
        self.members.push(Member {
            name: portable_name(name),
            object,
        });
    }

    pub(crate) fn write(&self) -> Result<Vec<u8>> {
        Container::Archive.write(self)
    }

    pub(crate) fn read(file: &Arc<Vec<u8>>) -> Result<Archive> {
        Container::Archive.read(file, |_, stored| stored.value())
    }
}
