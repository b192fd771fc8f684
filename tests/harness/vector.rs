//! Checks one binary in `tests/vectors/` against the files beside it.
//!
//! Those files were made without bcasm, so `BLESS=1` never rewrites them.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Failed, Trial};

use crate::check::Interpreters;
use crate::shell::{Installation, Output, Shell};
use crate::{check, has_extension, test_name, transcript};

const BINARY_EXTENSIONS: [&str; 6] = ["waccc", "mw", "mwrt", "apvm", "esbin", "opp"];

/// Returns the test for a file in `tests/vectors/`, if it is a binary.
pub fn trial(path: PathBuf, bcasm: &Installation) -> Option<Trial> {
    if !BINARY_EXTENSIONS
        .iter()
        .any(|extension| has_extension(&path, extension))
    {
        return None;
    }

    // A benchmark takes minutes in a debug build.
    let is_benchmark = is_in(&path, "bench");
    let bcasm = bcasm.clone();
    let trial = Trial::test(test_name(&path), move || {
        Vector::new(&path, &bcasm)?.check()
    });
    Some(trial.with_ignored_flag(is_benchmark))
}

fn is_in(path: &Path, folder: &str) -> bool {
    path.parent().is_some_and(|parent| parent.ends_with(folder))
}

struct Vector<'a> {
    path: &'a Path,
    /// A folder with a copy of the binary, and its standard input as `stdin`.
    shell: Shell<'a>,
    /// The binary's name, and the options that reading it needs.
    arguments: String,
}

impl<'a> Vector<'a> {
    fn new(path: &'a Path, bcasm: &'a Installation) -> Result<Self, Failed> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let stdin = fs::read(path.with_extension("stdin")).unwrap_or_default();
        let shell = Shell::new(bcasm)?;
        shell.write(&name, &fs::read(path)?)?;
        shell.write("stdin", &stdin)?;

        let mut arguments = name.into_owned();
        if is_in(path, "w32") {
            arguments += " --word-size 32";
        }
        Ok(Vector {
            path,
            shell,
            arguments,
        })
    }

    fn check(&self) -> Result<(), Failed> {
        // The reason for each refusal is in the snapshot of a case.
        let is_invalid = is_in(self.path, "reject")
            || is_in(self.path, "invalid")
            || self.arguments.starts_with("reject_");
        if is_invalid {
            return self.expect_status("verify", 1);
        }

        self.expect_status("dis", 0)?;
        self.expect_status("verify", 0)?;

        let is_library = is_in(self.path, "link") && !self.path.with_extension("stdout").exists();
        if is_library {
            return Ok(());
        }
        self.expect_run("", "stdout")?;
        if self.path.with_extension("unsigned.stdout").exists() {
            self.expect_run("--wacc-unsigned", "unsigned.stdout")?;
        }
        Ok(())
    }

    fn expect_status(&self, subcommand: &str, status: i32) -> Result<(), Failed> {
        let command = format!("bcasm {subcommand} {}", self.arguments);
        let output = check::run(&self.shell, &command, Interpreters::of(self.path))?;
        if output.status == status {
            return Ok(());
        }
        let actual = transcript::entry(&command, &output);
        Err(format!("expected status {status}:\n{actual}").into())
    }

    fn expect_run(&self, flag: &str, stdout_extension: &str) -> Result<(), Failed> {
        let command = format!("bcasm --run {} {flag} < stdin", self.arguments);
        let actual = check::run(&self.shell, &command, Interpreters::of(self.path))?;

        // Only WACC has an upstream VM whose trap reports we match.
        let stderr = if has_extension(self.path, "waccc") {
            self.beside("stderr").unwrap_or_default()
        } else {
            actual.stderr.clone()
        };
        let expected = Output {
            stdout: self.beside(stdout_extension)?,
            stderr,
            status: String::from_utf8(self.beside("exit")?)?.trim().parse()?,
        };
        if actual == expected {
            return Ok(());
        }

        let expected = transcript::entry(&command, &expected);
        let actual = transcript::entry(&command, &actual);
        Err(format!("expected:\n{expected}\nbut got:\n{actual}").into())
    }

    fn beside(&self, extension: &str) -> Result<Vec<u8>, Failed> {
        let path = self.path.with_extension(extension);
        fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()).into())
    }
}
