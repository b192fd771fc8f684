//! Helpers for driving the library and the binary.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bcasm::{Diagnostics, Input, Options, Program, RunOptions};

pub const BCASM: &str = env!("CARGO_BIN_EXE_bcasm");

/// A path from the top of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files below a folder of the project that have `extension`. There must be some.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let walk = walkdir::WalkDir::new(project(folder))
        .sort_by_file_name()
        .into_iter();
    let paths = walk.map(|entry| entry.unwrap().into_path());
    let found: Vec<_> = paths
        .filter(|path| path.extension() == Some(OsStr::new(extension)))
        .collect();
    assert!(!found.is_empty(), "no .{extension} file in {folder}");
    found
}

pub fn input(path: &Path) -> Input {
    Input::new(path.to_string_lossy(), fs::read(path).unwrap())
}

#[track_caller]
pub fn ok<T>(result: Result<T, Diagnostics>) -> T {
    match result {
        Ok(value) => value,
        Err(errors) => panic!("{errors}"),
    }
}

/// Links sources named `0.s`, `1.s`, ….
pub fn link(sources: &[&str], options: &Options) -> Result<Program, Diagnostics> {
    let named = sources
        .iter()
        .enumerate()
        .map(|(n, text)| Input::new(format!("{n}.s"), *text));
    bcasm::link(&named.collect::<Vec<_>>(), options)
}

#[track_caller]
pub fn build(source: &str) -> Program {
    ok(link(&[source], &Options::new()))
}

/// The line and code of each error, as in `3:undefined`.
#[track_caller]
pub fn error_list(source: &str) -> Vec<String> {
    let errors = link(&[source], &Options::new()).expect_err("the source should be refused");
    errors
        .iter()
        .map(|error| format!("{}:{}", error.line().unwrap_or(0), error.code()))
        .collect()
}

/// The errors as a user sees them.
#[track_caller]
pub fn errors(sources: &[&str]) -> String {
    link(sources, &Options::new())
        .expect_err("the sources should be refused")
        .to_string()
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "expected {part:?} in:\n{text}");
    }
}

/// What a process or a program did.
#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub stdout: Vec<u8>,
    /// For a program run in memory, it ends with the trap's report.
    pub stderr: String,
}

impl Ran {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn success(self) -> Ran {
        assert_eq!(self.status, 0, "{}{}", self.text(), self.stderr);
        self
    }
}

#[track_caller]
pub fn run_with(program: &Program, mut stdin: &[u8], options: &RunOptions) -> Ran {
    let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
    let outcome = ok(program.run(&mut stdin, &mut stdout, &mut stderr, options));
    stderr.extend(
        outcome
            .trap
            .map(|trap| trap + "\n")
            .unwrap_or_default()
            .bytes(),
    );
    Ran {
        status: outcome.status.into(),
        stdout,
        stderr: String::from_utf8_lossy(&stderr).into_owned(),
    }
}

/// Runs both the fast and the plain way, which must agree.
#[track_caller]
pub fn run(program: &Program, stdin: &[u8]) -> Ran {
    let mut plain = RunOptions::default();
    plain.plain = true;
    let ran = run_with(program, stdin, &RunOptions::default());
    assert_eq!(
        ran,
        run_with(program, stdin, &plain),
        "the fast and the plain way differ"
    );
    ran
}

/// Disassembles and assembles again, expects the same bytes, and returns the text.
#[track_caller]
pub fn round_trip(name: &str, bytes: &[u8], options: &Options) -> String {
    let text = ok(bcasm::disassemble(&Input::new(name, bytes), options));
    assert!(
        ok(link(&[&text], options)).bytes() == bytes,
        "{name} does not come back from:\n{text}"
    );
    text
}

/// A binary must verify, come back through text, and run as the files beside it say.
#[track_caller]
pub fn check_vector(path: &Path, options: &Options) -> Ran {
    let program = ok(bcasm::link(&[input(path)], options));
    round_trip(&path.to_string_lossy(), program.bytes(), options);
    let ran = run(
        &program,
        &fs::read(path.with_extension("stdin")).unwrap_or_default(),
    );
    let status = fs::read_to_string(path.with_extension("exit")).unwrap();
    let stdout = fs::read(path.with_extension("stdout")).unwrap();
    assert!(
        ran.stdout == stdout,
        "{} printed:\n{}{}",
        path.display(),
        ran.text(),
        ran.stderr
    );
    assert_eq!(
        ran.status,
        status.trim().parse::<i32>().unwrap(),
        "{}",
        path.display()
    );
    ran
}

/// A folder to run the binary in. It is removed when dropped.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Copies a folder of the project here, as `to`.
    pub fn copy(&self, folder: &str, to: &str) -> &Self {
        for entry in walkdir::WalkDir::new(project(folder)) {
            let path = entry.unwrap().into_path();
            if path.is_file() {
                let name = Path::new(to).join(path.strip_prefix(project(folder)).unwrap());
                self.write(name.to_str().unwrap(), fs::read(&path).unwrap());
            }
        }
        self
    }

    /// A command that starts here, with `bcasm` on its path.
    pub fn command(&self, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let own = Path::new(BCASM).parent().map(Path::to_owned);
        let path = std::env::join_paths(own.into_iter().chain(std::env::split_paths(&inherited)));
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", path.unwrap());
        command
            .env_remove("SOURCE_DATE_EPOCH")
            .env_remove("NO_COLOR");
        command
    }

    pub fn bcasm(&self, args: &[&str]) -> Ran {
        self.bcasm_with(args, b"")
    }

    pub fn bcasm_with(&self, args: &[&str], stdin: &[u8]) -> Ran {
        finish(self.command(BCASM).args(args), stdin)
    }

    pub fn shell(&self, script: &str) -> Ran {
        finish(self.command("sh").args(["-c", script]), b"")
    }
}

pub fn finish(command: &mut Command, stdin: &[u8]) -> Ran {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The child may end without reading.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    let status = output
        .status
        .code()
        .unwrap_or_else(|| panic!("killed by a signal: {stderr}"));
    Ran {
        status,
        stdout: output.stdout,
        stderr,
    }
}
