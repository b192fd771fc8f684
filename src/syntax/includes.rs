//! Finding and reading the files that a source names.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::collections::{HashMap, IndexMap};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Span};

/// How the library reads a file. It does no I/O of its own.
pub(crate) type FileReader = Arc<dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync>;

/// A file that `.include` or `.incbin` named.
#[derive(Clone)]
pub(super) struct IncludedFile {
    /// Where it was found.
    pub path: Arc<Path>,
    pub bytes: Arc<Vec<u8>>,
}

/// Where to look for included files, and those that have been read.
#[derive(Clone, Default)]
pub(crate) struct Includes {
    reader: Option<FileReader>,
    /// The folders given with `-I`.
    folders: Vec<PathBuf>,
    /// Each file is read once, however often it is named.
    read: IndexMap<PathBuf, Arc<Vec<u8>>>,
    /// The result of each search, by the file that asked and then by the name that it gave.
    found: HashMap<OsString, HashMap<Vec<u8>, IncludedFile>>,
    /// Whether a file that is not found is read as empty.
    allows_missing: bool,
    any_missing: bool,
}

impl Includes {
    pub(crate) fn new(reader: Option<FileReader>, folders: Vec<PathBuf>) -> Self {
        Includes {
            reader,
            folders,
            ..Includes::default()
        }
    }

    /// Takes each file that is not found to be still ungenerated, in the last folder searched.
    pub(crate) fn allow_missing(&mut self) {
        self.allows_missing = true;
    }

    /// Whether some file has been read as empty because it was not found.
    pub(crate) fn any_missing(&self) -> bool {
        self.any_missing
    }

    /// Every file read so far, in order.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.read.keys()
    }

    /// Looks for the file `name` beside the file `from`, then in each `-I` folder. An error is
    /// placed at `span`.
    pub(super) fn find(&mut self, name: &[u8], from: &Path, span: Span) -> Result<IncludedFile> {
        let searches = self.found.get(from.as_os_str());
        if let Some(file) = searches.and_then(|searches| searches.get(name)) {
            return Ok(file.clone());
        }

        let file = self.search(name, from).map_err(|error| error.at(span))?;
        let searches = self.found.entry(from.into()).or_default();
        searches.insert(name.to_vec(), file.clone());
        Ok(file)
    }

    fn search(&mut self, name: &[u8], from: &Path) -> Result<IncludedFile> {
        let failure = |reason: &str| {
            let message = format!("cannot include `{}`: {reason}", Excerpt(name));
            RawDiagnostic::new(Code::Io, message)
        };
        let Some(reader) = &self.reader else {
            return Err(failure("no file reader was given"));
        };
        let name = path_of(name).ok_or_else(|| failure("the name is not UTF-8"))?;

        let beside = from.parent().unwrap_or(Path::new(""));
        let folders = std::iter::once(beside).chain(self.folders.iter().map(PathBuf::as_path));
        let mut reason = "no such file";
        for folder in folders.clone() {
            let path = without_dots(&folder.join(name));
            let bytes = match self.read.get(&path) {
                Some(bytes) => Ok(bytes.clone()),
                None => reader(&path).map(Arc::new),
            };

            // Neither a folder of that name, nor a file in place of a folder, ends the search.
            match bytes {
                Ok(bytes) => {
                    self.read.insert(path.clone(), bytes.clone());
                    let path = path.into();
                    return Ok(IncludedFile { path, bytes });
                }
                Err(error) => match error.kind() {
                    io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {}
                    io::ErrorKind::IsADirectory => reason = "it is a folder",
                    _ => return Err(failure(&error.to_string())),
                },
            }
        }

        if self.allows_missing {
            let path = without_dots(&folders.last().unwrap_or(beside).join(name));
            let bytes = self.read.entry(path.clone()).or_default().clone();
            self.any_missing = true;
            let path = path.into();
            return Ok(IncludedFile { path, bytes });
        }

        let searched: Vec<_> = folders.map(ticked_folder).collect();
        Err(failure(reason)
            .note(format!("looked in {}", searched.join(", ")))
            .help("`-I FOLDER` adds a place to look"))
    }
}

/// Returns the path that a string names. Here a path may be any bytes.
#[cfg(unix)]
fn path_of(name: &[u8]) -> Option<&Path> {
    use std::os::unix::ffi::OsStrExt;
    Some(Path::new(std::ffi::OsStr::from_bytes(name)))
}

/// Returns the path that a string names, if it is text.
#[cfg(not(unix))]
fn path_of(name: &[u8]) -> Option<&Path> {
    std::str::from_utf8(name).ok().map(Path::new)
}

/// Drops the `.` components of a path, so that `./a.s` and `a.s` count as one file.
fn without_dots(path: &Path) -> PathBuf {
    // `components` drops every `.` but a leading one.
    let path: PathBuf = path.components().collect();
    path.strip_prefix(".").map(Path::to_owned).unwrap_or(path)
}

fn ticked_folder(folder: &Path) -> String {
    if folder.as_os_str().is_empty() {
        "`.`".to_owned()
    } else {
        format!("`{}`", folder.display())
    }
}
