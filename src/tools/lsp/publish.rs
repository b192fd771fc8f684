//! Works out which diagnostics the client must be sent after a change.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use lsp_types::{Diagnostic, PublishDiagnosticsParams};

use super::client::Client;
use super::diagnostics::{self, FileDiagnostic};
use super::file_path::FilePath;
use super::workspace::{Program, Workspace};
use crate::collections::IndexMap;

type DiagnosticsByUri = BTreeMap<String, Vec<Diagnostic>>;

/// A program with its diagnostics, as they are shown while the same files are open.
struct CheckedProgram {
    program: Rc<Program>,
    diagnostics: Vec<FileDiagnostic>,
}

impl CheckedProgram {
    fn concerns(&self, file: &FilePath) -> bool {
        let mut shown = self.diagnostics.iter();
        self.program.depends_on(file) || shown.any(|found| found.file == *file)
    }
}

#[derive(Default)]
pub(super) struct Publisher {
    /// The programs of the open documents, by their addresses. A program is replaced whenever one
    /// of its files changes, and no other can get its address while it is held here.
    checked: IndexMap<*const Program, CheckedProgram>,
    /// What the client shows.
    published: DiagnosticsByUri,
    /// The URIs of the documents that have changed since then, or `None` if nothing at all has.
    changed: Option<BTreeSet<String>>,
}

impl Publisher {
    /// Notes that the document at `uri` has been opened, changed or closed.
    pub(super) fn note_change(&mut self, uri: &str, workspace: &Workspace) {
        let file = workspace.documents().file(uri);
        self.checked.retain(|_, checked| !checked.concerns(&file));
        self.changed.get_or_insert_default().insert(uri.to_owned());
    }

    pub(super) fn note_change_on_disk(&mut self) {
        self.changed.get_or_insert_default();
    }

    /// Returns what was last published for a file.
    pub(super) fn diagnostics_in(&self, file: &FilePath) -> impl Iterator<Item = &FileDiagnostic> {
        self.diagnostics().filter(move |found| found.file == *file)
    }

    fn diagnostics(&self) -> impl Iterator<Item = &FileDiagnostic> {
        let programs = self.checked.values();
        programs.flat_map(|checked| &checked.diagnostics)
    }

    /// Builds the programs that have changed, and returns the notifications that bring the client
    /// up to date.
    pub(super) fn updates(
        &mut self,
        workspace: &mut Workspace,
        client: &Client,
    ) -> Vec<PublishDiagnosticsParams> {
        let Some(mut outdated) = self.changed.take() else {
            return Vec::new();
        };

        self.check_programs(workspace, client);
        let current = self.diagnostics_by_uri(workspace);

        // A change to one file can add or remove diagnostics in others.
        for uri in current.keys().chain(self.published.keys()) {
            if current.get(uri) != self.published.get(uri) {
                outdated.insert(uri.clone());
            }
        }
        self.published = current;

        let update = |uri: String| {
            let document = workspace.documents().get(&uri);
            PublishDiagnosticsParams {
                version: document.and_then(|document| document.version),
                diagnostics: self.published.get(&uri).cloned().unwrap_or_default(),
                uri: uri.into(),
            }
        };
        outdated.into_iter().map(update).collect()
    }

    /// Checks the program of each open document, unless it is as it was when last checked.
    fn check_programs(&mut self, workspace: &mut Workspace, client: &Client) {
        let mut earlier = std::mem::take(&mut self.checked);
        let open_files: Vec<FilePath> = workspace.documents().open_files().cloned().collect();

        for file in open_files {
            let program = workspace.program(&file);
            let address = Rc::as_ptr(&program);
            if self.checked.contains_key(&address) {
                continue;
            }

            let checked = match earlier.swap_remove(&address) {
                Some(unchanged) => unchanged,
                None => CheckedProgram {
                    diagnostics: diagnostics::check(&program, workspace, client),
                    program,
                },
            };
            self.checked.insert(address, checked);
        }
    }

    fn diagnostics_by_uri(&self, workspace: &Workspace) -> DiagnosticsByUri {
        let mut by_uri = DiagnosticsByUri::new();
        for found in self.diagnostics() {
            let uri = workspace.documents().uri(&found.file);
            let list = by_uri.entry(uri).or_default();
            // A file may be part of several programs.
            if !list.contains(&found.diagnostic) {
                list.push(found.diagnostic.clone());
            }
        }
        by_uri
    }
}
