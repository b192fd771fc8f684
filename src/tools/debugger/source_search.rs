//! Finds the files of a program on disk. A stored program has only each file's name, as its build
//! saw it, and the lengths of its lines. Where those leave doubt, no file is found.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::collections::HashMap;
use crate::source::SourceFile;
use crate::syntax::decode_source;
use crate::syntax::token::statement_length;

/// Reads a file, if it is an ordinary one.
pub(super) type ReadSource<'a> = &'a dyn Fn(&Path) -> Option<Vec<u8>>;

/// How a path follows from a file's name, from the surest way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Guess {
    FromInputFolder,
    FromCurrentFolder,
    /// The name's folders are dropped, as when a source is moved with its binary.
    BesideInput,
}

/// One file of the program.
pub(super) struct WantedFile {
    pub name: Arc<str>,
    /// What the build knew of it. It knew nothing of a file that only a `.loc` names.
    pub as_built: Option<Arc<SourceFile>>,
    /// The folder of each input that names it, and does not hold its text.
    pub folders: BTreeSet<PathBuf>,
}

impl WantedFile {
    /// The file itself, if it was assembled in this run.
    fn in_hand(&self) -> Option<&Arc<SourceFile>> {
        self.as_built.as_ref().filter(|file| file.text().is_some())
    }

    fn guesses(&self, folder: &Path) -> Vec<(Guess, PathBuf)> {
        let name = Path::new(&*self.name);
        let mut guesses = vec![
            (Guess::FromInputFolder, plain(&folder.join(name))),
            (Guess::FromCurrentFolder, plain(name)),
        ];

        // With no lines to compare, only its path can show that a file is the right one.
        let beside = folder.join(name.file_name().unwrap_or_default());
        if self.as_built.is_some() || beside.ends_with(name) {
            guesses.push((Guess::BesideInput, plain(&beside)));
        }
        guesses
    }
}

/// Drops a leading `./`, so that paths can be compared.
fn plain(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}

pub(super) struct Search<'a> {
    read: ReadSource<'a>,
    pub files: Vec<WantedFile>,
    /// For each path, the files that it might be, by their index.
    claims: HashMap<PathBuf, Vec<(usize, Guess)>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(files: Vec<WantedFile>, read: ReadSource<'a>) -> Self {
        let mut claims: HashMap<PathBuf, Vec<(usize, Guess)>> = HashMap::default();
        for (index, file) in files.iter().enumerate() {
            let mut guesses = Vec::new();
            if let Some(own) = file.in_hand() {
                guesses.push((Guess::FromInputFolder, plain(own.path())));
            }
            for folder in &file.folders {
                guesses.extend(file.guesses(folder));
            }

            for (guess, path) in guesses {
                claims.entry(path).or_default().push((index, guess));
            }
        }
        Search {
            read,
            files,
            claims,
        }
    }

    /// Returns file `index` with its text, named by the path at which it was found.
    pub(super) fn find(&self, index: usize) -> Option<Arc<SourceFile>> {
        let wanted = &self.files[index];
        let mut found: Vec<_> = wanted.in_hand().into_iter().cloned().collect();
        for folder in &wanted.folders {
            found.push(self.find_from(index, folder)?);
        }
        agreed(found)
    }

    fn find_from(&self, index: usize, folder: &Path) -> Option<Arc<SourceFile>> {
        let mut found = Vec::new();
        for (guess, path) in self.files[index].guesses(folder) {
            let is_needed = guess != Guess::BesideInput || found.is_empty();
            if is_needed
                && let Some(file) = self.read_as(index, &path)
                && !self.has_rival(index, guess, &path)
            {
                found.push(file);
            }
        }
        agreed(found)
    }

    /// Reads `path`, unless its lines show that it is not file `index` as that was built.
    fn read_as(&self, index: usize, path: &Path) -> Option<Arc<SourceFile>> {
        let text = decode_source((self.read)(path)?.into()).ok()?;
        let name = path.to_string_lossy().into_owned();
        let on_disk = SourceFile::new(name, text, statement_length);

        let as_built = self.files[index].as_built.as_ref();
        let fits = as_built.is_none_or(|built| built.line_starts() == on_disk.line_starts());
        fits.then(|| Arc::new(on_disk))
    }

    /// Whether another file of the program, with lines of the same lengths, is as likely to be the
    /// one at `path`.
    fn has_rival(&self, index: usize, guess: Guess, path: &Path) -> bool {
        let lines = |index: usize| Some(self.files[index].as_built.as_ref()?.line_starts());
        let mut claims = self.claims.get(path).into_iter().flatten();
        claims.any(|&(other, its_guess)| {
            other != index && its_guess <= guess && lines(other) == lines(index)
        })
    }
}

/// Returns the first of `files`, if all have the same text.
fn agreed(files: Vec<Arc<SourceFile>>) -> Option<Arc<SourceFile>> {
    let first = files.first()?;
    let all_agree = files.iter().all(|file| file.text() == first.text());
    all_agree.then(|| first.clone())
}
