//! Writing the expected files for `test --bless`.
//!
//! Links can make an expected file the input or the expected file of another test. So nothing is
//! written until every program has run.

use std::path::{Path, PathBuf};

use super::programs::FoundProgram;
use crate::cli::files::io_error;
use crate::cli::identity::Identity;
use crate::cli::outputs::{Destination, Outputs, Role};
use crate::collections::HashMap;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::tools::runner::{Expected, Observed, Record, Stream, Verdict};

const ADVICE: &str = "give the test a file of its own there";

/// An expected file, with the content that one run calls for.
pub(super) struct ExpectedFile {
    stream: Stream,
    path: PathBuf,
    content: Vec<u8>,
}

/// A program's result before any file is written. [`Verdict::Blessed`] asks for its files.
pub(super) struct Tested {
    pub record: Record,
    pub files: Vec<ExpectedFile>,
}

/// Returns the files that record `seen`, for a program whose present files hold `old`.
pub(super) fn files_for(found: &FoundProgram, old: &Expected, seen: Observed) -> Vec<ExpectedFile> {
    let mut files = Vec::new();
    for (stream, content) in old.updates(seen) {
        files.push(ExpectedFile {
            stream,
            path: found.path.with_extension(stream.extension()),
            content,
        });
    }
    files
}

/// Writes the files of each program that asks for it, and returns the final records.
pub(super) fn write_all(tested: Vec<Tested>) -> Vec<Record> {
    let conflicts = find_conflicts(&tested);

    let mut records = Vec::new();
    for (Tested { mut record, files }, conflict) in tested.into_iter().zip(conflicts) {
        if let Verdict::Blessed = record.verdict {
            let written = match conflict {
                Some(error) => Err(error),
                None => write(files),
            };
            if let Err(error) = written {
                record.verdict = Verdict::Refused(error.into());
            }
        }
        records.push(record);
    }
    records
}

/// One program's use of an expected file.
struct Claim<'a> {
    program: usize,
    file: &'a ExpectedFile,
}

/// Returns an error for each program that shares a file with one that calls for another content.
fn find_conflicts(tested: &[Tested]) -> Vec<Option<RawDiagnostic>> {
    // The groups keep the order of the programs, so that the errors are the same on every run.
    let mut group_of: HashMap<Identity, usize> = HashMap::default();
    let mut groups: Vec<Vec<Claim>> = Vec::new();
    for (program, Tested { files, .. }) in tested.iter().enumerate() {
        for file in files {
            let Some(identity) = identity_on_disk(&file.path) else {
                continue;
            };
            let group = *group_of.entry(identity).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(Claim { program, file });
        }
    }

    let mut conflicts = vec![None; tested.len()];
    for claims in &groups {
        let first = &claims[0];
        let agrees = |claim: &Claim| claim.file.content == first.file.content;
        let Some(dissenter) = claims.iter().find(|claim| !agrees(claim)) else {
            continue;
        };

        for claim in claims {
            let rival = if agrees(claim) { dissenter } else { first };
            conflicts[claim.program].get_or_insert_with(|| conflict(claim.file, rival.file));
        }
    }
    conflicts
}

/// Returns `None` for a device, which any tests may share, and for a path that cannot be written.
fn identity_on_disk(path: &Path) -> Option<Identity> {
    let destination = Destination::of(path).ok()?;
    (!destination.is_stream()).then_some(destination.identity)
}

fn conflict(file: &ExpectedFile, rival: &ExpectedFile) -> RawDiagnostic {
    let rival = rival.path.display();
    let reason = format!("it is one file with `{rival}`, which must hold something else");
    io_error("write", &file.path, reason).help(ADVICE)
}

fn write(files: Vec<ExpectedFile>) -> Result<()> {
    let mut outputs = Outputs::default();
    for file in files {
        let role = Role {
            what: format!("the test's .{} file", file.stream.extension()),
            advice: ADVICE.to_owned(),
        };
        outputs.text(role, &file.path, file.content)?;
    }
    outputs.commit()
}
