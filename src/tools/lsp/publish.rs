//! Works out which diagnostics the client must be sent after a change.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{Diagnostic, PublishDiagnosticsParams};

use super::diagnostics::{self, FileDiagnostic};
use super::index::Index;
use super::uri;
use super::workspace::Workspace;

type DiagnosticsByUri = BTreeMap<String, Vec<Diagnostic>>;

/// A program as it was last built. Its index is replaced whenever one of its files changes.
struct CheckedProgram {
    index: Rc<Index>,
    diagnostics: Vec<FileDiagnostic>,
}

#[derive(Default)]
pub(super) struct Publisher {
    checked: Vec<CheckedProgram>,
    /// What the client shows.
    published: DiagnosticsByUri,
    /// The URIs of the documents that have changed since then, or `None` if nothing at all has.
    changed: Option<BTreeSet<String>>,
}

impl Publisher {
    /// Notes that something has changed: the document at `uri`, or else a file on disk.
    pub(super) fn note_change(&mut self, uri: Option<&str>) {
        let changed = self.changed.get_or_insert_default();
        if let Some(uri) = uri {
            changed.insert(uri.to_owned());
        }
    }

    /// Builds the programs that have changed, and returns the notifications that bring the client
    /// up to date.
    pub(super) fn updates(&mut self, workspace: &mut Workspace) -> Vec<PublishDiagnosticsParams> {
        let Some(mut outdated) = self.changed.take() else {
            return Vec::new();
        };

        self.check_programs(workspace);
        let current = self.diagnostics_by_uri(workspace);

        // A change to one file can add or remove diagnostics in others.
        for uri in current.keys().chain(self.published.keys()) {
            if current.get(uri) != self.published.get(uri) {
                outdated.insert(uri.clone());
            }
        }
        self.published = current;

        let update = |uri: String| {
            let document = workspace.documents.get(&uri::to_path(&uri));
            PublishDiagnosticsParams {
                version: document.and_then(|document| document.version),
                diagnostics: self.published.get(&uri).cloned().unwrap_or_default(),
                uri: uri.into(),
            }
        };
        outdated.into_iter().map(update).collect()
    }

    /// Checks the program of each open document, unless it is as it was when last checked.
    fn check_programs(&mut self, workspace: &mut Workspace) {
        let mut earlier = std::mem::take(&mut self.checked);
        let open_paths: Vec<PathBuf> = workspace.documents.keys().cloned().collect();

        for path in open_paths {
            let index = workspace.program(&path);
            let is_same = |checked: &CheckedProgram| Rc::ptr_eq(&checked.index, &index);
            if self.checked.iter().any(is_same) {
                continue;
            }

            let checked = match earlier.iter().position(is_same) {
                Some(at) => earlier.swap_remove(at),
                None => CheckedProgram {
                    diagnostics: diagnostics::check(&index.inputs, workspace),
                    index,
                },
            };
            self.checked.push(checked);
        }
    }

    fn diagnostics_by_uri(&self, workspace: &Workspace) -> DiagnosticsByUri {
        let mut by_uri = DiagnosticsByUri::new();
        for found in self.checked.iter().flat_map(|checked| &checked.diagnostics) {
            let list = by_uri.entry(workspace.uri(&found.path)).or_default();
            // A file may be part of several programs.
            if !list.contains(&found.diagnostic) {
                list.push(found.diagnostic.clone());
            }
        }
        by_uri
    }
}
