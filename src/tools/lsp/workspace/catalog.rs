//! Finds the sources and the lists of inputs in the folders that are searched.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::files::Files;
use crate::collections::{HashMap, HashSet};
use crate::tools::lsp::file_path::FilePath;
use crate::tools::runner::{LINK_EXTENSION, ListExpansion};

/// A build takes a source of any name, but only these are looked for.
const SOURCE_EXTENSIONS: [&str; 3] = ["s", "S", "asm"];

/// How many folders, from a file's own upwards, count as near it.
const NEARBY_FOLDERS: usize = 2;

/// The search below a root stops after so many entries, since a root may be a home folder.
const MAX_ENTRIES: usize = 50_000;

/// The folders that are searched.
#[derive(Default)]
pub(super) struct Folders {
    /// The client's workspace folders, which are searched with all below them.
    pub roots: BTreeSet<PathBuf>,
    /// Those near a file that the client has asked about. Only their own files count.
    nearby: BTreeSet<PathBuf>,
}

impl Folders {
    /// Adds the folders near `file`, and returns whether any is new.
    pub(super) fn add_near(&mut self, file: &Path) -> bool {
        let known = self.nearby.len();
        let folders = file.ancestors().skip(1).take(NEARBY_FOLDERS);
        self.nearby.extend(folders.map(Path::to_owned));
        self.nearby.len() > known
    }
}

/// A `NAME.link` file, with what it names directly or not.
pub(super) struct List {
    file: FilePath,
    pub inputs: Vec<FilePath>,
    inner_lists: Vec<FilePath>,
}

impl List {
    /// Returns `None` if it cannot be read.
    pub(super) fn read(file: FilePath, files: &Files) -> Option<List> {
        let mut expansion = ListExpansion::default();
        let read = |path: &Path| files.read(&FilePath::new(path));
        expansion.add(&file, &read).ok()?;

        let inputs = expansion.inputs.iter();
        let inner_lists = expansion.lists.iter().skip(1);
        Some(List {
            file,
            inputs: inputs.map(|path| FilePath::new(path)).collect(),
            inner_lists: inner_lists.map(|path| FilePath::new(path)).collect(),
        })
    }
}

/// What the searched folders hold.
pub(super) struct Catalog {
    pub sources: Vec<PathBuf>,
    lists: Vec<List>,
    /// The places in `lists` of those that name each file.
    lists_by_input: HashMap<FilePath, Vec<usize>>,
    /// Whether every root was searched to its end.
    pub is_complete: bool,
}

impl Catalog {
    /// Searches `folders`. The `open` files count too, since they may never have been saved.
    pub(super) fn search<'a>(
        folders: &Folders,
        open: impl Iterator<Item = &'a FilePath>,
        files: &Files,
    ) -> Catalog {
        let mut paths: Vec<PathBuf> = open.map(|file| file.to_path_buf()).collect();
        for folder in &folders.nearby {
            let entries = WalkDir::new(folder).max_depth(1).into_iter().flatten();
            paths.extend(entries.map(DirEntry::into_path));
        }

        let mut is_complete = true;
        for root in &folders.roots {
            let walk = WalkDir::new(root).into_iter();
            let mut entries = walk.filter_entry(is_searched).flatten();
            paths.extend(entries.by_ref().take(MAX_ENTRIES).map(DirEntry::into_path));
            is_complete &= entries.next().is_none();
        }

        let mut catalog = Catalog {
            sources: with_extension(&paths, &SOURCE_EXTENSIONS),
            lists: Vec::new(),
            lists_by_input: HashMap::default(),
            is_complete,
        };
        let lists: Vec<List> = with_extension(&paths, &[LINK_EXTENSION])
            .iter()
            .filter_map(|path| List::read(FilePath::new(path), files))
            .collect();

        // A list that another names is only a part of a program.
        let inner_lists = lists.iter().flat_map(|list| &list.inner_lists);
        let inner_lists: HashSet<FilePath> = inner_lists.cloned().collect();
        for list in lists {
            if !inner_lists.contains(&list.file) {
                catalog.add_list(list);
            }
        }
        catalog
    }

    fn add_list(&mut self, list: List) {
        for input in &list.inputs {
            let lists = self.lists_by_input.entry(input.clone()).or_default();
            lists.push(self.lists.len());
        }
        self.lists.push(list);
    }

    /// Returns every file that some list names.
    pub(super) fn listed_files(&self) -> impl Iterator<Item = &FilePath> {
        self.lists.iter().flat_map(|list| &list.inputs)
    }

    /// Returns the inputs of each list that names `file`. The list of its own name comes first, and
    /// then the nearest.
    pub(super) fn lists_with(&self, file: &FilePath) -> Vec<Vec<FilePath>> {
        let Some(places) = self.lists_by_input.get(file) else {
            return Vec::new();
        };

        let own = file.with_extension(LINK_EXTENSION);
        let mut lists: Vec<&List> = places.iter().map(|&place| &self.lists[place]).collect();
        lists.sort_by_key(|list| (*list.file != *own, file.distance_to(&list.file)));
        lists.iter().map(|list| list.inputs.clone()).collect()
    }
}

/// Hidden folders hold the data of other tools, and so do those that are tagged as caches.
fn is_searched(entry: &DirEntry) -> bool {
    if entry.depth() == 0 || !entry.file_type().is_dir() {
        return true;
    }
    let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
    !is_hidden && !entry.path().join("CACHEDIR.TAG").exists()
}

pub(super) fn is_source(path: &Path) -> bool {
    has_extension(path, &SOURCE_EXTENSIONS)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|extension| own == *extension)
}

/// Returns the paths that have one of `extensions`, in order and each once.
fn with_extension(paths: &[PathBuf], extensions: &[&str]) -> Vec<PathBuf> {
    let mut found: Vec<PathBuf> = paths
        .iter()
        .filter(|path| has_extension(path, extensions))
        .cloned()
        .collect();
    found.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    found.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
    found
}
