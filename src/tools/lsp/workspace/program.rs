//! One program of the workspace, with what has been worked out about it.

use std::cell::OnceCell;

use super::files::{Files, Readings};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, RawDiagnostic, Severity};
use crate::driver::{self, Goal, Input, Options};
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::index::Index;

/// It holds for as long as the files that were read for it stay as they are.
pub(in crate::tools::lsp) struct Program {
    pub index: Index,
    /// They are worked out when first needed, since most programs are only searched.
    diagnostics: OnceCell<Diagnostics>,
    pub(super) readings: Readings,
}

impl Program {
    pub(super) fn new(inputs: Vec<FilePath>, files: &Files, options: &Options) -> Self {
        let readings = Readings::default();
        Program {
            index: Index::new(inputs, &files.recording(&readings), options),
            diagnostics: OnceCell::new(),
            readings,
        }
    }

    /// Whether it depends on the content of `file`, or on there being no such file.
    pub(in crate::tools::lsp) fn depends_on(&self, file: &FilePath) -> bool {
        self.readings.contains(file)
    }

    /// Returns the errors and warnings of its build.
    pub(super) fn diagnostics(&self, files: &Files, options: &Options) -> &Diagnostics {
        let files = files.recording(&self.readings);
        self.diagnostics
            .get_or_init(|| check(&self.index.inputs, &files, options))
    }
}

fn check(inputs: &[FilePath], files: &Files, options: &Options) -> Diagnostics {
    let build_as = |goal| match build(inputs, files, options, goal) {
        Ok(program) => program.warnings,
        Err(errors) => errors,
    };

    let mut diagnostics = build_as(Goal::File);
    let lacks_entry = |found: &Diagnostic| found.code == Code::Entry && found.location().is_none();
    if !diagnostics.iter().any(lacks_entry) {
        return diagnostics;
    }

    // A program with no entry point is taken for a library. Its other errors stand.
    diagnostics.0.retain(|found| !lacks_entry(found));
    if first_error(&diagnostics).is_some() {
        return diagnostics;
    }
    build_as(Goal::Part)
}

pub(in crate::tools::lsp) fn first_error(diagnostics: &Diagnostics) -> Option<&Diagnostic> {
    diagnostics
        .iter()
        .find(|found| found.severity == Severity::Error)
}

/// Builds the program that `paths` make, as they are in `files`.
pub(in crate::tools::lsp) fn build(
    paths: &[FilePath],
    files: &Files,
    options: &Options,
    goal: Goal,
) -> Result<driver::Program, Diagnostics> {
    let mut inputs = Vec::new();
    for path in paths {
        let bytes = files.read(path).map_err(|error| {
            let message = format!("cannot read `{}`: {error}", path.display());
            RawDiagnostic::new(Code::Io, message)
        })?;
        inputs.push(Input::of_file(path, bytes));
    }
    driver::build(&inputs, &files.serve(options), goal)
}
