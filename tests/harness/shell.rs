//! Runs command lines in a temporary folder, with the binary under test on the path.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::{env, fs};

use libtest_mimic::Failed;
use tempfile::TempDir;

use crate::{hex, project};

/// Variables that would make results depend on who runs the tests.
const UNSET: [&str; 5] = [
    "SOURCE_DATE_EPOCH",
    "NO_COLOR",
    "MAKELEVEL",
    "CLICOLOR",
    "CLICOLOR_FORCE",
];

/// A folder that holds the binary under test as `bcasm`.
#[derive(Clone)]
pub enum Installation {
    /// Where Cargo has built it.
    Built(PathBuf),
    /// A copy of the file that the variable `BCASM` names, which may be called anything.
    Copied(Arc<TempDir>),
}

impl Installation {
    pub fn new() -> Self {
        let Some(other) = env::var_os("BCASM") else {
            let built = Path::new(env!("CARGO_BIN_EXE_bcasm"));
            return Installation::Built(built.with_file_name(""));
        };

        let folder = TempDir::new().expect("a temporary folder can be made");
        fs::copy(other, folder.path().join("bcasm")).expect("`BCASM` names a file");
        Installation::Copied(Arc::new(folder))
    }

    fn folder(&self) -> &Path {
        match self {
            Installation::Built(folder) => folder,
            Installation::Copied(folder) => folder.path(),
        }
    }
}

/// What a command did.
#[derive(PartialEq)]
pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub status: i32,
}

/// A folder to run commands in. It is removed when dropped.
pub struct Shell<'a> {
    folder: TempDir,
    bcasm: &'a Installation,
}

impl<'a> Shell<'a> {
    pub fn new(bcasm: &'a Installation) -> Result<Self, Failed> {
        let folder = TempDir::new()?;
        Ok(Shell { folder, bcasm })
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Failed> {
        let path = self.folder.path().join(name);
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent)?;
        }
        Ok(fs::write(path, bytes)?)
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, Failed> {
        fs::read(self.folder.path().join(name))
            .map_err(|error| format!("cannot read `{name}`: {error}").into())
    }

    /// Runs `hex FILE` itself, and gives any other line to `sh`.
    pub fn run(&self, line: &str) -> Result<Output, Failed> {
        if let Some(name) = line.strip_prefix("hex ") {
            return Ok(Output {
                stdout: hex::show(&self.read(name)?).into_bytes(),
                stderr: Vec::new(),
                status: 0,
            });
        }

        let output = self.sh()?.args(["-c", line]).output()?;
        let Some(status) = output.status.code() else {
            return Err(format!("`{line}` was killed: {}", output.status).into());
        };
        Ok(Output {
            stdout: output.stdout,
            stderr: output.stderr,
            status,
        })
    }

    fn sh(&self) -> Result<Command, Failed> {
        let mut path = vec![self.bcasm.folder().to_owned()];
        path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));

        let mut command = Command::new("sh");
        command
            .current_dir(self.folder.path())
            .stdin(Stdio::null())
            .env("PATH", env::join_paths(path)?)
            .env("LC_ALL", "C")
            .env("EXAMPLES", project("examples"))
            .env("VECTORS", project("tests/vectors"));
        for name in UNSET {
            command.env_remove(name);
        }
        Ok(command)
    }
}
