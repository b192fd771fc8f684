//! Finding and reading the files that a source names.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::collections::IndexMap;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Span};

/// How the library reads a file. It does no I/O of its own.
pub(crate) type FileReader = Arc<dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync>;

/// A file that `.include` or `.incbin` named.
pub(super) struct IncludedFile {
    /// Where it was found.
    pub path: PathBuf,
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
    pub(super) fn find(&mut self, name: &[u8], from: &str, span: Span) -> Result<IncludedFile> {
        let failure = |reason: &str| {
            let message = format!("cannot include `{}`: {reason}", Excerpt(name));
            RawDiagnostic::new(Code::Io, message).at(span)
        };
        let Some(reader) = &self.reader else {
            return Err(failure("no file reader was given"));
        };
        let name = std::str::from_utf8(name).map_err(|_| failure("the name is not UTF-8"))?;

        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        let folders = std::iter::once(beside).chain(self.folders.iter().map(PathBuf::as_path));
        for folder in folders.clone() {
            let path = without_dots(&folder.join(name));
            let bytes = match self.read.get(&path) {
                Some(bytes) => bytes.clone(),
                None => match reader(&path) {
                    Ok(bytes) => Arc::new(bytes),
                    Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                    Err(error) => return Err(failure(&error.to_string())),
                },
            };
            self.read.insert(path.clone(), bytes.clone());
            return Ok(IncludedFile { path, bytes });
        }

        if self.allows_missing {
            let path = without_dots(&folders.last().unwrap_or(beside).join(name));
            let bytes = self.read.entry(path.clone()).or_default().clone();
            self.any_missing = true;
            return Ok(IncludedFile { path, bytes });
        }

        let searched: Vec<_> = folders.map(ticked_folder).collect();
        Err(failure("no such file")
            .note(format!("looked in {}", searched.join(", ")))
            .help("`-I FOLDER` adds a place to look"))
    }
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
