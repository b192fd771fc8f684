//! The open documents, the files on disk behind them, and the programs that each is part of.

mod catalog;
mod documents;
mod files;
mod includers;
mod program;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{Location, Range};

use self::catalog::{Catalog, Folders, List, is_source};
pub(super) use self::documents::{Document, Documents};
pub(super) use self::files::Files;
use self::includers::{IncludeCache, IncludeGraph};
pub(super) use self::program::{Program, build, first_error};
use super::file_path::FilePath;
use crate::collections::{HashMap, IndexSet};
use crate::diagnostic::Diagnostics;
use crate::driver::Options;
use crate::syntax::FileReader;
use crate::tools::runner::LINK_EXTENSION;

pub(super) struct Workspace {
    options: Options,
    documents: Documents,
    /// The files on disk, with the open documents in their place.
    files: Files,
    folders: Folders,
    /// This and the graph are made when first needed after a change.
    catalog: Option<Rc<Catalog>>,
    include_graph: Option<Rc<IncludeGraph>>,
    include_cache: IncludeCache,
    /// The programs that have been asked about since their files last changed, by their inputs.
    programs: HashMap<Vec<FilePath>, Rc<Program>>,
}

/// Following the editor and the disk.
impl Workspace {
    pub(super) fn new(options: Options, disk: FileReader) -> Self {
        Workspace {
            options,
            documents: Documents::default(),
            files: Files::new(disk),
            folders: Folders::default(),
            catalog: None,
            include_graph: None,
            include_cache: IncludeCache::default(),
            programs: HashMap::default(),
        }
    }

    pub(super) fn add_root(&mut self, root: PathBuf) {
        self.folders.roots.insert(root);
        self.forget_catalog();
    }

    pub(super) fn remove_root(&mut self, root: &Path) {
        self.folders.roots.remove(root);
        self.forget_catalog();
    }

    pub(super) fn open(&mut self, document: Document) {
        let file = self.documents.file(&document.uri);
        self.documents.insert(document);
        self.note_change(&file);
    }

    /// Changes the document that is open under `uri`. Returns `false` if none is.
    pub(super) fn edit(&mut self, uri: &str, change: impl FnOnce(&mut Document)) -> bool {
        let Some(mut document) = self.documents.remove(uri) else {
            return false;
        };
        change(&mut document);
        self.open(document);
        true
    }

    pub(super) fn close(&mut self, uri: &str) {
        let file = self.documents.file(uri);
        self.documents.remove(uri);
        self.note_change(&file);

        // What no open document needs would otherwise be kept for ever.
        let documents = &self.documents;
        self.programs.retain(|_, program| {
            let mut files = program.index.files.iter();
            !program.depends_on(&file) || files.any(|own| documents.is_open(&own.path))
        });
    }

    /// Forgets what was made from other content than `file` has now.
    pub(super) fn note_change(&mut self, file: &FilePath) {
        match self.documents.of_file(file) {
            Some(document) => self.files.replace(file.clone(), source_bytes(document)),
            None => self.files.restore(file),
        }

        let hash = self.files.hash(file);
        self.programs
            .retain(|_, program| !program.readings.differ(file, hash));
        self.include_cache.forget(file);
        self.include_graph = None;
        if file.has_extension(LINK_EXTENSION) {
            self.forget_catalog();
        }
    }

    /// Forgets what was made from files that have changed on disk, which a client need not report.
    pub(super) fn refresh(&mut self) {
        self.programs
            .retain(|_, program| !program.readings.differ_on_disk(&self.files));
        self.include_cache.refresh();
        self.forget_catalog();
    }

    fn forget_catalog(&mut self) {
        self.catalog = None;
        self.include_graph = None;
    }

    pub(super) fn documents(&self) -> &Documents {
        &self.documents
    }

    pub(super) fn files(&self) -> &Files {
        &self.files
    }

    /// Returns the server's options. [`Files::serve`] makes them see the open documents.
    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    pub(super) fn location(&self, file: &FilePath, range: Range) -> Location {
        Location {
            uri: self.documents.uri(file).into(),
            range,
        }
    }
}

/// Finding programs.
impl Workspace {
    /// Returns the program that a file is checked with.
    pub(super) fn program(&mut self, file: &FilePath) -> Rc<Program> {
        if file.has_extension(LINK_EXTENSION)
            && let Some(list) = List::read(file.clone(), &self.files)
        {
            return self.program_of(list.inputs);
        }

        self.search_near(file);
        if let Some(inputs) = self.catalog().lists_with(file).into_iter().next() {
            return self.program_of(inputs);
        }
        if let Some(own) = self.program_by_itself(file) {
            return own;
        }

        for includer in self.possible_includers(file) {
            if let Some(program) = self.programs_through(&includer, file).into_iter().next() {
                return program;
            }
        }
        self.program_of(vec![file.clone()])
    }

    /// Returns every program that has `file` as an input or includes it.
    pub(super) fn programs_with(&mut self, file: &FilePath) -> Vec<Rc<Program>> {
        let mut programs = vec![self.program(file)];
        for inputs in self.catalog().lists_with(file) {
            programs.push(self.program_of(inputs));
        }
        for includer in self.possible_includers(file) {
            programs.extend(self.programs_through(&includer, file));
        }

        let mut seen = IndexSet::default();
        programs.retain(|program| seen.insert(Rc::as_ptr(program)));
        programs
    }

    /// Returns the errors and warnings of a program's build.
    pub(super) fn diagnostics<'a>(&self, program: &'a Program) -> &'a Diagnostics {
        program.diagnostics(&self.files, &self.options)
    }

    /// Returns every input that the search finds, and every file that they name in an `.include`.
    pub(super) fn known_files(&mut self) -> Vec<FilePath> {
        self.include_graph().files.iter().cloned().collect()
    }

    /// Whether the workspace is small enough for all of it to be searched.
    pub(super) fn is_fully_searched(&mut self) -> bool {
        self.catalog().is_complete
    }

    fn program_of(&mut self, inputs: Vec<FilePath>) -> Rc<Program> {
        let known = self.programs.entry(inputs).or_insert_with_key(|inputs| {
            Rc::new(Program::new(inputs.clone(), &self.files, &self.options))
        });
        known.clone()
    }

    /// Returns the program of one file, if its extension and its `.target` show it to be one.
    fn program_by_itself(&mut self, file: &FilePath) -> Option<Rc<Program>> {
        if !is_source(file) {
            return None;
        }
        let program = self.program_of(vec![file.clone()]);
        program.index.states_target.then_some(program)
    }

    /// Returns the programs that have `input` as an input, and that include `file`.
    fn programs_through(&mut self, input: &FilePath, file: &FilePath) -> Vec<Rc<Program>> {
        let lists = self.catalog().lists_with(input).into_iter();
        let mut programs: Vec<_> = lists.map(|inputs| self.program_of(inputs)).collect();

        if programs.is_empty() {
            let alone = if self.include_graph().is_included(input) {
                self.program_by_itself(input)
            } else {
                Some(self.program_of(vec![input.clone()]))
            };

            // A file with no target is itself a part of something.
            if let Some(alone) = alone
                && (alone.index.states_target || self.options.target.is_some())
            {
                programs.push(alone);
            }
        }

        programs.retain(|program| program.index.file(file).is_some());
        programs
    }

    /// Returns the files that may include `file`: sources before others, then those that are open,
    /// then the nearest.
    fn possible_includers(&mut self, file: &FilePath) -> Vec<FilePath> {
        let mut includers = self.include_graph().possible_includers(file);
        includers.sort();
        includers.sort_by_cached_key(|includer| {
            let is_open = self.documents.is_open(includer);
            (!is_source(includer), !is_open, file.distance_to(includer))
        });
        includers
    }

    fn search_near(&mut self, file: &FilePath) {
        if self.folders.add_near(file) {
            self.forget_catalog();
        }
    }

    fn catalog(&mut self) -> Rc<Catalog> {
        let catalog = self.catalog.get_or_insert_with(|| {
            let open = self.documents.open_files();
            Rc::new(Catalog::search(&self.folders, open, &self.files))
        });
        catalog.clone()
    }

    fn include_graph(&mut self) -> Rc<IncludeGraph> {
        if let Some(graph) = &self.include_graph {
            return graph.clone();
        }

        let catalog = self.catalog();
        let mut sources: IndexSet<FilePath> = self.documents.open_files().cloned().collect();
        sources.extend(catalog.listed_files().cloned());
        sources.extend(catalog.sources.iter().map(|path| FilePath::new(path)));

        let folders = &self.options.include_folders;
        let graph = IncludeGraph::new(sources, &mut self.include_cache, &self.files, folders);
        self.include_graph.insert(Rc::new(graph)).clone()
    }
}

/// Returns a document's text as the assembler is to see it.
fn source_bytes(document: &Document) -> Vec<u8> {
    // The client counts a byte-order mark as a column, which the assembler would not.
    match document.text.strip_prefix('\u{feff}') {
        Some(rest) => format!(" {rest}").into(),
        None => document.text.clone().into(),
    }
}
