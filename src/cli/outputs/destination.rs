//! Finding where the path of an output leads, and writing to what cannot be replaced.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::cli::descriptor::{self, Descriptor};
use crate::cli::files::{self, io_error};
use crate::cli::identity::Identity;
use crate::diagnostic::Result;

/// How many symbolic links are followed to an output.
const MAX_LINKS: usize = 40;

/// Where the path of an output leads.
pub(in crate::cli) struct Destination {
    pub identity: Identity,
    pub(super) route: Route,
    /// What is there now.
    pub(super) old: Option<Metadata>,
}

/// How an output gets to its destination.
pub(super) enum Route {
    /// A new file is renamed to this path, which has no symbolic link in it.
    Replace(PathBuf),
    Through(Stream),
}

/// A destination that is written to as it is.
pub(super) enum Stream {
    /// A descriptor of this process, whatever it leads to.
    Inherited(Descriptor),
    /// A device or a FIFO.
    Special,
    /// A regular file that is named by a descriptor of another process.
    Appended,
}

impl Destination {
    pub(in crate::cli) fn of(path: &Path) -> io::Result<Self> {
        if files::is_standard(path) {
            let old = Descriptor::STDOUT.metadata().ok();
            let route = Route::Through(Stream::Inherited(Descriptor::STDOUT));
            return Ok(Destination::new(path, route, old));
        }

        let real_path = follow_links(path)?;
        if let Some(descriptor) = Descriptor::named_by(&real_path) {
            let old = descriptor.metadata()?;
            let route = Route::Through(Stream::Inherited(descriptor));
            return Ok(Destination::new(&real_path, route, Some(old)));
        }

        let old = match fs::metadata(&real_path) {
            Ok(old) => Some(old),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let route = match &old {
            Some(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Some(old) if !old.is_file() => Route::Through(Stream::Special),
            Some(_) if descriptor::is_listed(&real_path) => Route::Through(Stream::Appended),
            _ => Route::Replace(real_path.clone()),
        };
        Ok(Destination::new(&real_path, route, old))
    }

    fn new(real_path: &Path, route: Route, old: Option<Metadata>) -> Self {
        let identity = match &old {
            Some(old) => Identity::of(real_path, old),
            None => Identity::Path(real_path.to_owned()),
        };
        Destination {
            identity,
            route,
            old,
        }
    }

    /// Whether it is written through, and so has no folder in which other files belong.
    pub(in crate::cli) fn is_stream(&self) -> bool {
        matches!(self.route, Route::Through(_))
    }

    /// Whether it is a descriptor of this process, as `-` and `/dev/stdin` are.
    pub(in crate::cli) fn is_descriptor(&self) -> bool {
        matches!(self.route, Route::Through(Stream::Inherited(_)))
    }

    pub(super) fn is_terminal(&self, path: &Path) -> bool {
        match &self.route {
            Route::Through(Stream::Inherited(Descriptor::STDOUT)) => io::stdout().is_terminal(),
            // Only a device is opened to ask, since closing a FIFO would end its reader's input.
            Route::Through(stream) if self.is_character_device() => {
                stream.open(path).is_ok_and(|device| device.is_terminal())
            }
            _ => false,
        }
    }

    #[cfg(unix)]
    pub(super) fn is_character_device(&self) -> bool {
        use std::os::unix::fs::FileTypeExt;

        let old = self.old.as_ref();
        old.is_some_and(|old| old.file_type().is_char_device())
    }

    #[cfg(not(unix))]
    pub(super) fn is_character_device(&self) -> bool {
        false
    }
}

impl Stream {
    pub(super) fn write(&self, path: &Path, content: &[u8]) -> Result<()> {
        if let Stream::Inherited(Descriptor::STDOUT) = self {
            return files::print(content);
        }
        self.open(path)
            .and_then(|mut stream| stream.write_all(content))
            .map_err(|error| io_error("write", path, error))
    }

    fn open(&self, path: &Path) -> io::Result<File> {
        match self {
            Stream::Inherited(descriptor) => descriptor.duplicate(),
            Stream::Special => File::options().write(true).open(path),
            Stream::Appended => File::options().append(true).open(path),
        }
    }
}

/// Returns the one spelling of the file that `path` leads to, which need not exist. It stops at the
/// name of a descriptor, which looks like a link to the file that is open there.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    // The dot gives a bare name a folder.
    let mut path = Path::new(".").join(path);
    for _ in 0..=MAX_LINKS {
        check_names_a_file(&path)?;
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(ErrorKind::IsADirectory.into());
        };
        let folder = fs::canonicalize(folder)?;
        let real_path = folder.join(name);

        match fs::read_link(&real_path) {
            Ok(link) if !descriptor::is_listed(&real_path) => path = folder.join(link),
            _ => return Ok(real_path),
        }
    }
    Err(io::Error::other("too many symbolic links"))
}

/// Fails for a path such as `out/` or `out/.`, which `Path` would take for a file named `out`.
fn check_names_a_file(path: &Path) -> io::Result<()> {
    let text = path.as_os_str().as_encoded_bytes();
    let mut parts = text.rsplit(|&byte| std::path::is_separator(byte.into()));
    match parts.next() {
        Some(b"" | b"." | b"..") => Err(ErrorKind::IsADirectory.into()),
        _ => Ok(()),
    }
}
