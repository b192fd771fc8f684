//! Telling when two paths are one file, and remembering which files this process has read.
//!
//! Every read of an input is recorded here, so no command has to list its inputs to protect them.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::collections::HashSet;

/// What is the same for every spelling of a file's name.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Identity {
    #[cfg(unix)]
    Inode { device: u64, number: u64 },
    /// The canonical path, for a file that does not exist yet or a system with no inodes.
    Path(PathBuf),
}

impl Identity {
    /// Returns the identity of the file at `path`, which `metadata` describes.
    #[cfg(unix)]
    pub(super) fn of(_path: &Path, metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        Identity::Inode {
            device: metadata.dev(),
            number: metadata.ino(),
        }
    }

    #[cfg(not(unix))]
    pub(super) fn of(path: &Path, _metadata: &Metadata) -> Self {
        Identity::Path(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
    }
}

fn inputs() -> MutexGuard<'static, HashSet<Identity>> {
    static INPUTS: LazyLock<Mutex<HashSet<Identity>>> = LazyLock::new(Mutex::default);
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Records that the file at `path`, which `metadata` describes, must not be overwritten.
pub(super) fn record_input(path: &Path, metadata: &Metadata) {
    // A terminal, a socket or `/dev/null` may well be both read and written.
    if metadata.is_file() {
        inputs().insert(Identity::of(path, metadata));
    }
}

pub(super) fn is_input(identity: &Identity) -> bool {
    inputs().contains(identity)
}
