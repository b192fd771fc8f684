//! The files that are open in the editor.

use std::collections::BTreeMap;

use crate::collections::HashMap;
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::uri;

pub(in crate::tools::lsp) struct Document {
    /// The URI as the client writes it, which may not be how we would.
    pub uri: String,
    pub version: Option<i32>,
    pub text: String,
}

#[derive(Default)]
pub(in crate::tools::lsp) struct Documents {
    /// The documents of each file. Through symbolic links there may be several, and then the last
    /// one to change stands for the file. That is the last in the list.
    by_file: BTreeMap<FilePath, Vec<Document>>,
    /// The file that each URI named when it was opened.
    files: HashMap<String, FilePath>,
}

impl Documents {
    /// Returns the file that a URI names, whether or not it is open.
    pub(in crate::tools::lsp) fn file(&self, uri: &str) -> FilePath {
        match self.files.get(uri) {
            Some(file) => file.clone(),
            None => FilePath::new(&uri::to_path(uri)),
        }
    }

    pub(in crate::tools::lsp) fn open_files(&self) -> impl Iterator<Item = &FilePath> {
        self.by_file.keys()
    }

    pub(in crate::tools::lsp) fn is_open(&self, file: &FilePath) -> bool {
        self.by_file.contains_key(file)
    }

    /// Returns the URI by which the client knows a file.
    pub(in crate::tools::lsp) fn uri(&self, file: &FilePath) -> String {
        match self.of_file(file) {
            Some(document) => document.uri.clone(),
            None => uri::from_path(file),
        }
    }

    pub(in crate::tools::lsp) fn version(&self, file: &FilePath) -> Option<i32> {
        self.of_file(file)?.version
    }

    /// Returns the document that is open under `uri`.
    pub(in crate::tools::lsp) fn get(&self, uri: &str) -> Option<&Document> {
        let documents = self.by_file.get(&self.file(uri))?;
        Some(&documents[place_of(uri, documents)?])
    }

    /// Returns the document that stands for a file.
    pub(super) fn of_file(&self, file: &FilePath) -> Option<&Document> {
        self.by_file.get(file)?.last()
    }

    /// Adds a document, which then stands for its file.
    pub(super) fn insert(&mut self, document: Document) {
        let file = self.file(&document.uri);
        self.remove(&document.uri);
        self.files.insert(document.uri.clone(), file.clone());
        self.by_file.entry(file).or_default().push(document);
    }

    pub(super) fn remove(&mut self, uri: &str) -> Option<Document> {
        let file = self.file(uri);
        let documents = self.by_file.get_mut(&file)?;
        let document = documents.remove(place_of(uri, documents)?);

        if documents.is_empty() {
            self.by_file.remove(&file);
        }
        self.files.remove(&document.uri);
        Some(document)
    }
}

/// Finds the document for `uri`, which the client need not always encode in the same way.
fn place_of(uri: &str, documents: &[Document]) -> Option<usize> {
    let path = uri::to_path(uri);
    documents
        .iter()
        .position(|document| uri::to_path(&document.uri) == path)
}
