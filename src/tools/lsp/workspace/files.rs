//! Reads files as the editor has them, and remembers what has been read.

use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use crate::collections::HashMap;
use crate::driver::Options;
use crate::syntax::FileReader;
use crate::tools::lsp::file_path::FilePath;

/// The files on disk, with other text in the place of some. A clone is cheap, and a change to it
/// leaves the original as it is.
#[derive(Clone)]
pub(in crate::tools::lsp) struct Files {
    disk: FileReader,
    replaced: Arc<HashMap<FilePath, Arc<[u8]>>>,
    /// Where each reading is recorded, if anywhere.
    readings: Option<Readings>,
}

impl Files {
    pub(super) fn new(disk: FileReader) -> Self {
        Files {
            disk,
            replaced: Arc::default(),
            readings: None,
        }
    }

    pub(in crate::tools::lsp) fn replace(&mut self, file: FilePath, text: Vec<u8>) {
        Arc::make_mut(&mut self.replaced).insert(file, text.into());
    }

    /// Lets a file be read from disk again.
    pub(super) fn restore(&mut self, file: &FilePath) {
        Arc::make_mut(&mut self.replaced).remove(file);
    }

    /// Returns the same files, which record in `readings` what is read from them.
    pub(super) fn recording(&self, readings: &Readings) -> Files {
        Files {
            readings: Some(readings.clone()),
            ..self.clone()
        }
    }

    pub(in crate::tools::lsp) fn read(&self, file: &FilePath) -> io::Result<Vec<u8>> {
        let Some(readings) = &self.readings else {
            return self.read_unrecorded(file);
        };

        // The stamp is taken first, so that a change during the read is noticed later.
        let stamp = Stamp::of(file);
        let content = self.read_unrecorded(file);
        let reading = Reading {
            stamp,
            hash: hash(&content),
        };
        readings.lock().entry(file.clone()).or_insert(reading);
        content
    }

    fn read_unrecorded(&self, file: &FilePath) -> io::Result<Vec<u8>> {
        match self.replaced.get(file) {
            Some(text) => Ok(text.to_vec()),
            None => (self.disk)(file),
        }
    }

    /// Returns `options` for a build that includes from these files.
    pub(in crate::tools::lsp) fn serve(&self, options: &Options) -> Options {
        let files = self.clone();
        let reader = move |path: &Path| files.read(&FilePath::new(path));
        options.clone().file_reader(reader)
    }

    /// Returns a hash of a file's content, or `None` if it cannot be read.
    pub(super) fn hash(&self, file: &FilePath) -> Option<u64> {
        hash(&self.read_unrecorded(file))
    }
}

fn hash(content: &io::Result<Vec<u8>>) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    hasher.write(content.as_ref().ok()?);
    Some(hasher.finish())
}

/// What tells, without reading a file on disk, whether it has changed.
#[derive(PartialEq)]
pub(super) struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// Returns `None` if there is no such file.
    pub(super) fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp {
            length: metadata.len(),
            modified: metadata.modified().ok(),
        })
    }
}

/// A file as it was when it was read.
struct Reading {
    stamp: Option<Stamp>,
    hash: Option<u64>,
}

/// The files that some result was made from, with those that were looked for and not found.
#[derive(Clone, Default)]
pub(super) struct Readings(Arc<Mutex<HashMap<FilePath, Reading>>>);

impl Readings {
    fn lock(&self) -> MutexGuard<'_, HashMap<FilePath, Reading>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn contains(&self, file: &FilePath) -> bool {
        self.lock().contains_key(file)
    }

    /// Whether `file` was read, and then had other content than that with `hash`.
    pub(super) fn differ(&self, file: &FilePath, hash: Option<u64>) -> bool {
        let readings = self.lock();
        readings.get(file).is_some_and(|read| read.hash != hash)
    }

    /// Whether any of them that `files` takes from disk has changed there.
    pub(super) fn differ_on_disk(&self, files: &Files) -> bool {
        let readings = self.lock();
        readings.iter().any(|(file, reading)| {
            !files.replaced.contains_key(file) && Stamp::of(file) != reading.stamp
        })
    }
}
