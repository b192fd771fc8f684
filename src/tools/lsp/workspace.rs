//! The open documents, the files on disk behind them, and the program that each belongs to.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::{Location, Range};

use super::index::Index;
use super::uri;
use crate::collections::HashMap;
use crate::driver::Options;
use crate::syntax::FileReader;
use crate::tools::runner::{LINK_EXTENSION, listed_inputs};

/// How many folders, from a file's own upwards, are searched for a list or a source that names it.
const SEARCHED_FOLDERS: usize = 2;

/// A file that is open in the editor.
pub(super) struct Document {
    /// The URI as the client writes it, which may not be how we would.
    pub uri: String,
    pub version: Option<i32>,
    pub text: Arc<String>,
}

pub(super) struct Workspace {
    options: Options,
    disk: FileReader,
    pub documents: BTreeMap<PathBuf, Document>,
    /// The program of each document that has been asked about since its files last changed.
    programs: HashMap<PathBuf, Rc<Index>>,
}

impl Workspace {
    pub(super) fn new(options: Options, disk: FileReader) -> Self {
        Workspace {
            options,
            disk,
            documents: BTreeMap::new(),
            programs: HashMap::default(),
        }
    }

    /// Forgets the programs that hold a document, after its text has changed.
    pub(super) fn forget(&mut self, path: &Path) {
        self.programs
            .retain(|document, index| document != path && index.file(path).is_none());
    }

    /// Forgets every program, after anything on disk may have changed.
    pub(super) fn forget_all(&mut self) {
        self.programs.clear();
    }

    /// Returns the URI by which the client knows a file.
    pub(super) fn uri(&self, path: &Path) -> String {
        match self.documents.get(path) {
            Some(document) => document.uri.clone(),
            None => uri::from_path(path),
        }
    }

    pub(super) fn location(&self, path: &Path, range: Range) -> Location {
        Location {
            uri: self.uri(path).into(),
            range,
        }
    }

    pub(super) fn is_open(&self, path: &Path) -> bool {
        self.documents.contains_key(path)
    }

    /// Returns a function that reads open documents as they are now, and other files from disk.
    pub(super) fn reader(&self) -> impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + use<> {
        let disk = self.disk.clone();
        let texts: HashMap<PathBuf, Arc<String>> = self
            .documents
            .iter()
            .map(|(path, document)| (path.clone(), document.text.clone()))
            .collect();

        move |path| {
            let absolute = uri::normalize(&std::path::absolute(path).unwrap_or_default());
            match texts.get(path).or_else(|| texts.get(&absolute)) {
                Some(text) => Ok(source_bytes(text)),
                None => disk(path),
            }
        }
    }

    /// Returns the options for a build that sees the open documents.
    pub(super) fn options(&self) -> Options {
        self.options.clone().file_reader(self.reader())
    }

    /// Returns the program that a document is part of.
    pub(super) fn program(&mut self, path: &Path) -> Rc<Index> {
        if let Some(known) = self.programs.get(path) {
            return known.clone();
        }

        let index = self.find_program(path);
        self.programs.insert(path.to_owned(), index.clone());
        index
    }

    fn find_program(&self, path: &Path) -> Rc<Index> {
        let own = self.program_of_source(path);
        if own.inputs.len() > 1 || own.states_target {
            return own;
        }

        // A file with no target of its own is probably included by another. A search for its name
        // is much cheaper than indexing every source nearby.
        let read = self.reader();
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let mentions_it = |other: &PathBuf| {
            other != path
                && read(other).is_ok_and(|text| memchr::memmem::find(&text, name).is_some())
        };
        let open = self.documents.keys().filter(|&other| other != path);
        let nearby = neighbours(path, "s").filter(mentions_it);

        open.cloned()
            .chain(nearby)
            .map(|other| self.program_of_source(&other))
            .find(|index| index.states_target && index.file(path).is_some())
            .unwrap_or(own)
    }

    /// Returns the program that has `path` as an input, and not as an included file.
    fn program_of_source(&self, path: &Path) -> Rc<Index> {
        let inputs = self
            .inputs_listed_with(path)
            .unwrap_or_else(|| vec![path.to_owned()]);

        match self.programs.values().find(|index| index.inputs == inputs) {
            Some(known) => known.clone(),
            None => Rc::new(Index::new(inputs, &self.options(), &self.reader())),
        }
    }

    /// Returns the inputs in the nearest `.link` file that lists `path`.
    fn inputs_listed_with(&self, path: &Path) -> Option<Vec<PathBuf>> {
        let read = self.reader();
        let read_list = |list: PathBuf| -> Option<Vec<PathBuf>> {
            let inputs = listed_inputs(&list, read(&list).ok()?).ok()?;
            Some(inputs.iter().map(|input| uri::normalize(input)).collect())
        };

        std::iter::once(path.with_extension(LINK_EXTENSION))
            .chain(neighbours(path, LINK_EXTENSION))
            .filter_map(read_list)
            .find(|inputs| inputs.iter().any(|input| input == path))
    }
}

/// Returns a document's text as the assembler is to see it.
fn source_bytes(text: &str) -> Vec<u8> {
    // The client counts a byte-order mark as a column, which the assembler would not.
    match text.strip_prefix('\u{feff}') {
        Some(rest) => format!(" {rest}").into(),
        None => text.into(),
    }
}

/// Returns the files near `path` that have `extension`, nearest first.
fn neighbours(path: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    let folders = path.ancestors().skip(1).take(SEARCHED_FOLDERS);
    folders.flat_map(move |folder| files_in(folder, extension))
}

/// Returns the files of a folder that have `extension`, in order of name.
fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(folder) else {
        return Vec::new();
    };

    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths
}
