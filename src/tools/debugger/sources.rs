//! The files of a program: a name that tells each from the others, and its text.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::source_search::{ReadSource, Search, WantedFile};
use crate::collections::{HashMap, IndexMap};
use crate::driver::Program;
use crate::link::split_member;
use crate::source::{Escaped, SourceFile, Span};
use crate::tools::watch::{LineTable, SourceLine};

/// Longer lines are cut short.
const LONGEST_LINE: usize = 400;
const TAB: &str = "    ";

pub(super) struct Sources<'a> {
    search: Search<'a>,
    /// The index of each file in the search, by the name that the user sees.
    indices: HashMap<Arc<str>, usize>,
    /// Each file that has been asked for, or `None` if it could not be had.
    texts: HashMap<usize, Option<Arc<SourceFile>>>,
}

/// What makes two entries of a source map the same file.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    name: &'a str,
    line_starts: &'a [u32],
    /// Many objects may include one file, but each was assembled from a source of its own. For
    /// such a source, this is its position.
    stored_source: Option<u32>,
}

/// The files of a program, and for each its entries in the source map.
struct Catalogue<'a> {
    files: Vec<WantedFile>,
    entries: Vec<Vec<&'a Arc<SourceFile>>>,
}

impl<'a> Sources<'a> {
    /// Lists the files of a program. Those that share a name get new ones in `line_table`.
    pub(super) fn new(line_table: &mut LineTable, read: ReadSource<'a>) -> Self {
        let Catalogue { files, entries } = catalogue(line_table.program);
        let mut namesakes: HashMap<Arc<str>, usize> = HashMap::default();
        for file in &files {
            *namesakes.entry(file.name.clone()).or_default() += 1;
        }

        let mut sources = Sources {
            search: Search::new(files, read),
            indices: HashMap::default(),
            texts: HashMap::default(),
        };

        // Files that keep their names come first, so that no new name can take one of those.
        let mut ambiguous = Vec::new();
        for (index, file) in sources.search.files.iter().enumerate() {
            if namesakes[&file.name] == 1 {
                sources.indices.insert(file.name.clone(), index);
            } else {
                ambiguous.push(index);
            }
        }
        for index in ambiguous {
            let name = sources.distinct_name(index);
            for entry in &entries[index] {
                line_table.rename(entry, name.clone());
            }
            sources.indices.insert(name, index);
        }
        sources
    }

    /// Returns the path at which a file is found, or else its name with a number.
    fn distinct_name(&self, index: usize) -> Arc<str> {
        match self.search.find(index) {
            Some(found) if !self.indices.contains_key(&*found.name) => found.name.as_str().into(),
            _ => format!("{}#{}", self.search.files[index].name, index + 1).into(),
        }
    }

    /// Returns the name that the build gave to the file that the user sees as `name`.
    pub(super) fn name_as_built<'n>(&'n self, name: &'n str) -> &'n str {
        match self.indices.get(name) {
            Some(&index) => &self.search.files[index].name,
            None => name,
        }
    }

    /// Returns a line, safe to print, or `None` if its file cannot be had or is shorter.
    pub(super) fn text(&mut self, line: &SourceLine) -> Option<String> {
        let index = *self.indices.get(&line.file)?;
        let file = self.texts.entry(index);
        let file = file.or_insert_with(|| self.search.find(index)).as_ref()?;
        let text = file.line_text(line.number)?;

        // What follows the last line end is not a line.
        if text.is_empty() && file.line_text(line.number + 1).is_none() {
            return None;
        }

        let shown = String::from_utf8_lossy(&text[..text.len().min(LONGEST_LINE)]);
        let ellipsis = if text.len() > LONGEST_LINE { "…" } else { "" };
        Some(format!("{}{ellipsis}", Escaped(shown.replace('\t', TAB))))
    }
}

/// Lists the files that were assembled, and then those that only a `.loc` names.
fn catalogue(program: &Program) -> Catalogue<'_> {
    let mut indices: HashMap<Identity, usize> = HashMap::default();
    let mut files: Vec<WantedFile> = Vec::new();
    let mut entries: Vec<Vec<_>> = Vec::new();
    for (file, start) in program.sources.inclusions() {
        let is_stored = file.text().is_none();
        let is_included = !program.sources.chain(start).is_empty();
        let identity = Identity {
            name: &file.name,
            line_starts: file.line_starts(),
            stored_source: (is_stored && !is_included).then_some(start.start),
        };

        let index = *indices.entry(identity).or_insert(files.len());
        if index == files.len() {
            files.push(WantedFile {
                name: file.name.as_str().into(),
                as_built: Some(file.clone()),
                folders: BTreeSet::new(),
            });
            entries.push(Vec::new());
        }
        entries[index].push(file);
        if is_stored {
            files[index].folders.insert(input_folder(program, start));
        } else {
            files[index].as_built = Some(file.clone());
        }
    }

    let mut compiled: IndexMap<&Arc<str>, BTreeSet<PathBuf>> = IndexMap::default();
    for (origin, start) in program.sources.origins() {
        let folders = compiled.entry(&origin.file).or_default();
        folders.insert(input_folder(program, start));
    }
    for file in &files {
        compiled.swap_remove(&file.name);
    }
    for (name, folders) in compiled {
        files.push(WantedFile {
            name: name.clone(),
            as_built: None,
            folders,
        });
    }
    Catalogue { files, entries }
}

/// Returns the folder of the input that `span` came from.
fn input_folder(program: &Program, span: Span) -> PathBuf {
    let (file, _) = split_member(program.input_at(span).unwrap_or_default());
    let input = Path::new(file);
    input.parent().unwrap_or(input).to_owned()
}
