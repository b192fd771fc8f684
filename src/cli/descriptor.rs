//! The open files that the process inherited, which paths such as `/dev/stdout` stand for.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

/// The folders in which a process finds its own descriptors.
const OWN_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

/// The number of an open file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Descriptor(i32);

impl Descriptor {
    pub(super) const STDIN: Descriptor = Descriptor(0);
    pub(super) const STDOUT: Descriptor = Descriptor(1);

    /// Returns the descriptor of this process that `real_path` names. Its folder must be canonical.
    pub(super) fn named_by(real_path: &Path) -> Option<Self> {
        if !is_listed(real_path) {
            return None;
        }
        let number = real_path.file_name()?.to_str()?.parse().ok()?;
        let folder = real_path.parent()?;

        let is_folder = |own: &&str| fs::canonicalize(own).is_ok_and(|own| own == folder);
        let is_own = OWN_FOLDERS.iter().any(is_folder);
        is_own.then_some(Descriptor(number))
    }

    /// Returns a handle that shares the descriptor's position in its file. On Linux, opening its
    /// name would give one with a position of its own, and two writers would overwrite each other.
    #[cfg(unix)]
    pub(super) fn duplicate(self) -> io::Result<File> {
        filedescriptor::FileDescriptor::dup(&self.0)
            .and_then(|duplicate| duplicate.as_file())
            .map_err(|_| io::Error::other(format!("descriptor {} is not open", self.0)))
    }

    #[cfg(not(unix))]
    pub(super) fn duplicate(self) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn metadata(self) -> io::Result<Metadata> {
        self.duplicate()?.metadata()
    }
}

/// Whether `real_path` is an entry in the list of some process's descriptors.
pub(super) fn is_listed(real_path: &Path) -> bool {
    let Some(folder) = real_path.parent() else {
        return false;
    };
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}
