//! Runs each file in `tests/cases/` and each binary in `tests/vectors/` as a test of its own.
//! `tests/README.md` describes how to write a case.

mod case;
mod check;
mod hex;
mod optional;
mod shell;
mod transcript;
mod vector;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use walkdir::WalkDir;

use crate::shell::Installation;

fn main() -> ExitCode {
    let arguments = Arguments::from_args();
    let bcasm = Installation::new();

    let mut trials = Vec::new();
    for path in files_below("tests/cases") {
        trials.extend(case_trial(path, &bcasm));
    }
    for path in files_below("tests/vectors") {
        trials.extend(vector::trial(path, &bcasm));
    }

    libtest_mimic::run(&arguments, trials).exit_code()
}

/// Returns the test for a file in `tests/cases/`. A snapshot has none, unless its case is missing.
fn case_trial(path: PathBuf, bcasm: &Installation) -> Option<Trial> {
    if has_extension(&path, "s") {
        let name = test_name(&path.with_extension(""));
        let bcasm = bcasm.clone();
        let is_skipped = drives_a_terminal(&path) && optional::is_missing("zsh");
        let trial = Trial::test(name, move || check::case(&path, &bcasm));
        return Some(trial.with_ignored_flag(is_skipped));
    }

    if has_extension(&path, "snap") && path.with_extension("s").exists() {
        return None;
    }
    let stray = || {
        Err(Failed::from(
            "this is neither a case nor the snapshot of one",
        ))
    };
    Some(Trial::test(test_name(&path), stray))
}

/// Whether a case uses zsh's module for pseudo-terminals.
fn drives_a_terminal(case: &Path) -> bool {
    let text = std::fs::read(case).unwrap_or_default();
    String::from_utf8_lossy(&text).contains("zmodload zsh/zpty")
}

/// Returns a path that is given from the top of the project.
fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Lists the files below a folder of the project, leaving out hidden ones such as an editor's.
fn files_below(folder: &str) -> Vec<PathBuf> {
    WalkDir::new(project(folder))
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.expect("the tests can be listed"))
        .filter(|entry| entry.file_type().is_file())
        .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(walkdir::DirEntry::into_path)
        .collect()
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

/// A test is named by its path below `tests/`.
fn test_name(path: &Path) -> String {
    let below = path.strip_prefix(project("tests")).unwrap_or(path);
    below.display().to_string()
}
