//! Finding and reading the files that a source names.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::collections::IndexMap;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::Span;

/// How the library reads a file. It does no I/O of its own.
pub(crate) type FileReader = Arc<dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Includes {
    reader: Option<FileReader>,
    folders: Vec<PathBuf>,
    read: IndexMap<PathBuf, Arc<Vec<u8>>>,
}

impl Includes {
    pub(crate) fn new(reader: Option<FileReader>, folders: Vec<PathBuf>) -> Self {
        Includes {
            reader,
            folders,
            read: IndexMap::default(),
        }
    }

    /// Every file read so far, in order.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.read.keys()
    }

    /// Looks beside the file `from`, then in each `-I` folder.
    pub(super) fn find(
        &mut self,
        name: &[u8],
        from: &str,
        span: Span,
    ) -> Result<(PathBuf, Arc<Vec<u8>>)> {
        let failure = |why: String| {
            RawDiagnostic::new(
                Code::Io,
                format!("cannot include `{}`: {why}", Excerpt(name)),
            )
            .at(span)
        };
        let reader = self
            .reader
            .as_ref()
            .ok_or_else(|| failure("no file reader was given".into()))?;
        let name =
            std::str::from_utf8(name).map_err(|_| failure("the name is not UTF-8".into()))?;
        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        let folders = || std::iter::once(beside).chain(self.folders.iter().map(PathBuf::as_path));
        for folder in folders() {
            let path: PathBuf = folder.join(name).components().collect();
            let path = path.strip_prefix(".").map(Path::to_owned).unwrap_or(path);
            let bytes = match self.read.get(&path) {
                Some(bytes) => bytes.clone(),
                None => match reader(&path) {
                    Ok(bytes) => Arc::new(bytes),
                    Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                    Err(error) => return Err(failure(error.to_string())),
                },
            };
            self.read.insert(path.clone(), bytes.clone());
            return Ok((path, bytes));
        }
        let shown = |folder: &Path| match folder.as_os_str().is_empty() {
            true => "`.`".to_owned(),
            false => format!("`{}`", folder.display()),
        };
        let looked: Vec<_> = folders().map(shown).collect();
        Err(failure("no such file".into())
            .note(format!("looked in {}", looked.join(", ")))
            .help("`-I FOLDER` adds a place to look"))
    }
}
