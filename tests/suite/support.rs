//! Helpers for driving the library and the binary.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use bcasm::{Diagnostics, Input, Limits, Options, Outcome, Program, RunOptions, Target, WordSize};

pub const BCASM: &str = env!("CARGO_BIN_EXE_bcasm");

/// A path from the top of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files below a folder of the project that have `extension`. There must be some.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let found: Vec<_> = walkdir::WalkDir::new(project(folder))
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension() == Some(OsStr::new(extension)))
        .collect();
    assert!(!found.is_empty(), "no .{extension} file in {folder}");
    found
}

/// Whether `path` is directly inside a folder of that name.
pub fn is_in(path: &Path, folder: &str) -> bool {
    path.parent().unwrap().ends_with(folder)
}

pub fn input(path: &Path) -> Input {
    Input::new(path.to_string_lossy(), fs::read(path).unwrap())
}

/// Options under which a source can include files from the disk.
pub fn reading_files() -> Options {
    Options::new().file_reader(|path| fs::read(path))
}

/// The examples that are whole programs, each with its binary. Every target has some.
pub fn examples() -> Vec<(PathBuf, Program)> {
    let mut examples = Vec::new();
    for path in files("examples", "s") {
        let is_part = is_in(&path, "linking") || is_in(&path, "tutorial");
        if !is_part {
            let program = ok(bcasm::link(&[input(&path)], &reading_files()));
            examples.push((path, program));
        }
    }

    for target in Target::all() {
        let has_example = examples.iter().any(|(_, own)| own.target() == target);
        assert!(has_example, "{target} has no example");
    }
    examples
}

/// A binary in `tests/vectors/` that runs.
pub struct Vector {
    pub path: PathBuf,
    /// States what the file does not record about itself.
    pub options: Options,
}

impl Vector {
    /// Returns the vectors with `extension` that are quick enough to run often in a debug build.
    pub fn runnable(extension: &str) -> Vec<Vector> {
        let mut vectors = Vec::new();
        for path in files("tests/vectors", extension) {
            let runs = path.with_extension("stdout").exists() && !path.ends_with("reject_jump.mw");
            let is_slow = is_in(&path, "bench") || path.ends_with("gc_roots.mw");
            if !runs || is_slow {
                continue;
            }

            let mut options = Options::new();
            if is_in(&path, "w32") {
                options = options.word_size(WordSize::Bits32);
            }
            vectors.push(Vector { path, options });
        }
        assert!(!vectors.is_empty(), "no .{extension} vector runs");
        vectors
    }

    #[track_caller]
    pub fn program(&self) -> Program {
        ok(bcasm::link(&[input(&self.path)], &self.options))
    }

    /// Checks that `program`, which was made from this vector, still prints what it should.
    #[track_caller]
    pub fn assert_same_output(&self, program: &Program) {
        let stdin = fs::read(self.path.with_extension("stdin")).unwrap_or_default();
        let expected = fs::read(self.path.with_extension("stdout")).unwrap();
        let ran = run(program, &stdin);
        assert_eq!(ran.stdout, expected, "{}", self.path.display());
    }
}

/// A WACC program whose `main` holds `body`, which starts on line 3.
pub fn wacc_main(body: &str) -> String {
    format!(".target wacc\n.func main\n{body}\nret r0\n.end\n")
}

/// Bytes from pairs of hexadecimal digits, with any spaces between them.
pub fn hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|start| u8::from_str_radix(&digits[start..start + 2], 16).unwrap())
        .collect()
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
    let inputs: Vec<_> = sources
        .iter()
        .enumerate()
        .map(|(number, text)| Input::new(format!("{number}.s"), *text))
        .collect();
    bcasm::link(&inputs, options)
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

/// The errors in a binary that must be refused.
#[track_caller]
pub fn refusal(name: &str, bytes: &[u8]) -> Diagnostics {
    bcasm::verify(&Input::new(name, bytes), &Options::new())
        .expect_err("the file should be refused")
}

/// The byte offset of the first error.
#[track_caller]
pub fn first_offset(errors: &Diagnostics) -> Option<usize> {
    errors.iter().next().unwrap().offset()
}

#[track_caller]
pub fn assert_lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "did not expect {part:?} in:\n{text}");
    }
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

/// Runs both the fast and the plain way, which must agree. E# has one way only.
#[track_caller]
pub fn run(program: &Program, stdin: &[u8]) -> Ran {
    run_limited(program, stdin, Limits::default())
}

/// Runs both ways with no input, and traps after `steps` instructions.
#[track_caller]
pub fn run_for_steps(program: &Program, steps: u64) -> Ran {
    let mut limits = Limits::default();
    limits.steps = Some(steps);
    run_limited(program, b"", limits)
}

#[track_caller]
fn run_limited(program: &Program, stdin: &[u8], limits: Limits) -> Ran {
    let mut options = RunOptions::default();
    options.limits = limits;
    let fast = ok(Execution::of(program, stdin, &options));
    if program.target().name() != "esharp" {
        options.plain = true;
        let plain = ok(Execution::of(program, stdin, &options));
        assert_eq!(fast, plain, "the fast and the plain way differ");
    }

    let mut stderr = String::from_utf8_lossy(&fast.stderr).into_owned();
    if let Some(trap) = fast.outcome.trap {
        stderr += &trap;
        stderr.push('\n');
    }
    Ran {
        status: fast.outcome.status.into(),
        stdout: fast.stdout,
        stderr,
    }
}

/// All that one run in memory gives.
#[derive(Debug, PartialEq)]
pub struct Execution {
    pub outcome: Outcome,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Execution {
    /// Fails if the program cannot start.
    pub fn of(
        program: &Program,
        mut stdin: &[u8],
        options: &RunOptions,
    ) -> Result<Self, Diagnostics> {
        let mut stdout = Vec::new();
        let mut stderr = Vec::new();
        let outcome = program.run(&mut stdin, &mut stdout, &mut stderr, options)?;
        Ok(Execution {
            outcome,
            stdout,
            stderr,
        })
    }
}

/// Disassembles and assembles again, expects the same bytes, and returns the text.
#[track_caller]
pub fn round_trip(name: &str, bytes: &[u8], options: &Options) -> String {
    let text = ok(bcasm::disassemble(&Input::new(name, bytes), options));
    let again = ok(link(&[&text], options));
    assert!(
        again.bytes() == bytes,
        "{name} does not come back from:\n{text}"
    );
    text
}

/// The text of a program, which must give the same bytes again.
#[track_caller]
pub fn disassembly(program: &Program) -> String {
    round_trip(&file_name(program), program.bytes(), &Options::new())
}

/// A name for a program's file, whose extension tells the target.
pub fn file_name(program: &Program) -> String {
    format!("a.{}", program.target().extension())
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
        let mut path = vec![Path::new(BCASM).parent().unwrap().to_owned()];
        path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));

        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", env::join_paths(path).unwrap())
            .env_remove("SOURCE_DATE_EPOCH")
            .env_remove("MAKELEVEL")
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

/// Runs a command to its end, with `stdin` as its input.
pub fn finish(command: &mut Command, stdin: &[u8]) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();

    let mut pipe = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The child may end without reading.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().unwrap()
    });

    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    let Some(status) = output.status.code() else {
        panic!("killed by a signal: {stderr}");
    };
    Ran {
        status,
        stdout: output.stdout,
        stderr,
    }
}
