//! The open documents, the files on disk behind them, and the program that each belongs to.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::index::Index;
use super::uri;
use crate::collections::HashMap;
use crate::driver::Options;
use crate::syntax::FileReader;
use crate::tools::runner::{LINK_EXTENSION, listed_inputs};

/// How many folders, from a file's own upwards, are searched for a list or a source that names it.
const SEARCHED_FOLDERS: usize = 2;

pub(super) struct Document {
    /// As the client writes it.
    pub uri: String,
    pub version: Option<i64>,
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

    /// Call when the text of one document has changed.
    pub(super) fn forget(&mut self, path: &Path) {
        self.programs
            .retain(|own, index| own != path && index.file(path).is_none());
    }

    /// Call when anything on disk may have changed.
    pub(super) fn forget_all(&mut self) {
        self.programs.clear();
    }

    pub(super) fn uri(&self, path: &Path) -> String {
        self.documents
            .get(path)
            .map_or_else(|| uri::from_path(path), |open| open.uri.clone())
    }

    /// Reads open documents as they are now, and other files from disk.
    pub(super) fn reader(&self) -> impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + use<> {
        let texts = self
            .documents
            .iter()
            .map(|(path, open)| (path.clone(), open.text.clone()));
        let (texts, disk): (HashMap<_, _>, _) = (texts.collect(), self.disk.clone());
        move |path| {
            let whole = std::path::absolute(path).unwrap_or_default();
            match texts
                .get(path)
                .or_else(|| texts.get(&uri::normalize(&whole)))
            {
                // The client counts a byte-order mark as a column, which the assembler would not.
                Some(text) => Ok(match text.strip_prefix('\u{feff}') {
                    Some(rest) => format!(" {rest}").into(),
                    None => text.as_bytes().to_vec(),
                }),
                None => disk(path),
            }
        }
    }

    pub(super) fn options(&self) -> Options {
        self.options.clone().file_reader(self.reader())
    }

    /// The program that a document is part of.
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
        // A file with no target of its own is probably included by another.
        let read = self.reader();
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let mentions_it = |other: &PathBuf| {
            other != path
                && read(other).is_ok_and(|text| memchr::memmem::find(&text, name).is_some())
        };
        let open = self
            .documents
            .keys()
            .filter(|&other| other != path)
            .cloned();
        let others = open.chain(neighbours(path, "s").filter(mentions_it));
        let mut programs = others.map(|other| self.program_of_source(&other));
        programs
            .find(|index| index.states_target && index.file(path).is_some())
            .unwrap_or(own)
    }

    fn program_of_source(&self, path: &Path) -> Rc<Index> {
        let read = self.reader();
        let own_list = path.with_extension(LINK_EXTENSION);
        let mut lists = std::iter::once(own_list).chain(neighbours(path, LINK_EXTENSION));
        let listed = lists.find_map(|list| {
            let inputs = listed_inputs(&list, read(&list).ok()?).ok()?;
            let inputs: Vec<_> = inputs.iter().map(|input| uri::normalize(input)).collect();
            inputs.iter().any(|input| input == path).then_some(inputs)
        });
        let inputs = listed.unwrap_or_else(|| vec![path.to_owned()]);
        match self.programs.values().find(|index| index.inputs == inputs) {
            Some(known) => known.clone(),
            None => Rc::new(Index::new(inputs, &self.options(), &read)),
        }
    }
}

/// The files near `path` that have `extension`, nearest first.
fn neighbours(path: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    path.ancestors()
        .skip(1)
        .take(SEARCHED_FOLDERS)
        .flat_map(move |folder| {
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
            paths.retain(|path| path.extension().is_some_and(|own| own == extension));
            paths.sort();
            paths
        })
}
