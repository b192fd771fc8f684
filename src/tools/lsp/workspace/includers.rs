//! Finds which files may include a given one, from their text alone.
//!
//! That is much cheaper than assembling every source, and leaves few that need to be. It may name
//! too many files, but never too few.

use std::path::{Path, PathBuf};

use super::files::{Files, Stamp};
use crate::collections::{HashMap, IndexSet};
use crate::syntax::decode_source;
use crate::syntax::literal::unescape;
use crate::syntax::token::Token;
use crate::tools::formatter::lines;
use crate::tools::lsp::file_path::FilePath;

const DIRECTIVE: &[u8] = b".include";

/// The `.include` lines of one file.
struct IncludeLines {
    /// Each place at which one of the files that they name is looked for.
    named: Vec<FilePath>,
    /// Whether some name is known only once the file is assembled.
    any_computed: bool,
    stamp: Option<Stamp>,
}

impl IncludeLines {
    /// Reads the lines of `file`. `folders` are those of `-I`.
    fn read(file: &FilePath, files: &Files, folders: &[PathBuf]) -> Self {
        let mut found = IncludeLines {
            named: Vec::new(),
            any_computed: false,
            stamp: Stamp::of(file),
        };
        let raw = files.read(file).unwrap_or_default();
        let text = decode_source(raw.into()).unwrap_or_default();
        if memchr::memmem::find(&text.to_ascii_lowercase(), DIRECTIVE).is_none() {
            return found;
        }

        for (line, _) in lines(&text, 0) {
            let is_directive = |token: &Token| token.text.eq_ignore_ascii_case(DIRECTIVE);
            let Some(at) = line.tokens.iter().position(is_directive) else {
                continue;
            };
            let Some(name) = literal_path(&line.tokens[at + 1..]) else {
                found.any_computed = true;
                continue;
            };

            let searched = folders.iter().map(PathBuf::as_path).chain(file.parent());
            let places = searched.map(|folder: &Path| FilePath::new(&folder.join(&name)));
            found.named.extend(places);
        }
        found
    }
}

/// Returns the path that `operands` give, if they are one plain string.
fn literal_path(operands: &[Token]) -> Option<String> {
    let [only] = operands else { return None };
    if only.has_placeholder() {
        return None;
    }
    let content = only.text.strip_prefix(b"\"")?.strip_suffix(b"\"")?;
    String::from_utf8(unescape(content).ok()?.into_owned()).ok()
}

/// The `.include` lines of the files that have been read, so that each is read once.
#[derive(Default)]
pub(super) struct IncludeCache(HashMap<FilePath, IncludeLines>);

impl IncludeCache {
    pub(super) fn forget(&mut self, file: &FilePath) {
        self.0.remove(file);
    }

    /// Forgets the files that have changed on disk.
    pub(super) fn refresh(&mut self) {
        self.0.retain(|file, lines| Stamp::of(file) == lines.stamp);
    }
}

/// Some files and all that they include, with the edges from each file to those that include it.
pub(super) struct IncludeGraph {
    pub files: IndexSet<FilePath>,
    includers: HashMap<FilePath, Vec<FilePath>>,
    /// The files that compute the name of an include, which may then be any.
    computing: Vec<FilePath>,
}

impl IncludeGraph {
    /// Follows the includes from `sources`. `folders` are those of `-I`.
    pub(super) fn new(
        sources: IndexSet<FilePath>,
        cache: &mut IncludeCache,
        files: &Files,
        folders: &[PathBuf],
    ) -> Self {
        let mut graph = IncludeGraph {
            files: sources,
            includers: HashMap::default(),
            computing: Vec::new(),
        };

        let mut next = 0;
        while let Some(file) = graph.files.get_index(next).cloned() {
            next += 1;
            let cached = cache.0.entry(file.clone());
            let lines = cached.or_insert_with(|| IncludeLines::read(&file, files, folders));

            for named in lines.named.iter().filter(|&named| *named != file) {
                graph.files.insert(named.clone());
                let includers = graph.includers.entry(named.clone()).or_default();
                includers.push(file.clone());
            }
            if lines.any_computed {
                graph.computing.push(file);
            }
        }
        graph
    }

    /// Whether another file names `file` in an `.include`.
    pub(super) fn is_included(&self, file: &FilePath) -> bool {
        self.includers.contains_key(file)
    }

    /// Returns the other files that may include `file`, directly or not.
    pub(super) fn possible_includers(&self, file: &FilePath) -> Vec<FilePath> {
        let mut found = IndexSet::from_iter([file]);
        found.extend(&self.computing);

        let mut next = 0;
        while let Some(&included) = found.get_index(next) {
            next += 1;
            found.extend(self.includers.get(included).into_iter().flatten());
        }
        found.into_iter().skip(1).cloned().collect()
    }
}
