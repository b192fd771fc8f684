//! Timing whole processes.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Outcome;

/// Stands before a command that must end with status 1.
pub const MUST_FAIL: &str = "!";

const MIN_ROUNDS: usize = 15;
/// Short commands are repeated until this much time has gone.
const MIN_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Cost {
    /// The median wall time.
    pub seconds: f64,
    /// The peak resident memory.
    pub mebibytes: f64,
}

/// Runs commands in a scratch folder. A command is words with spaces between; `@` starts a path in
/// the project, `<FILE` and `>FILE` redirect, and a leading `!` says that it must fail.
pub struct Bench {
    project: PathBuf,
    folder: tempfile::TempDir,
}

impl Bench {
    pub fn new() -> Outcome<Self> {
        Ok(Bench {
            project: std::env::current_dir()?,
            folder: tempfile::tempdir()?,
        })
    }

    pub fn write(&self, name: &str, text: String) -> Outcome {
        Ok(fs::write(self.folder.path().join(name), text)?)
    }

    /// Returns the program or argument that one word of a command stands for.
    fn expand(&self, word: &str) -> Outcome<PathBuf> {
        if let Some(path) = word.strip_prefix('@') {
            return Ok(self.project.join(path));
        }
        Ok(match word {
            "bcasm" => self.project.join("target/release/bcasm"),
            "compare" => std::env::current_exe()?,
            _ => word.into(),
        })
    }

    fn command(&self, line: &str) -> Outcome<Command> {
        let mut words = line.trim_start_matches(MUST_FAIL).split(' ');
        let program = words.next().ok_or("an empty command")?;

        let mut command = Command::new(self.expand(program)?);
        command.current_dir(&self.folder).stdin(Stdio::null());
        for word in words {
            if let Some(name) = word.strip_prefix('<') {
                command.stdin(File::open(self.folder.path().join(name))?);
            } else if let Some(name) = word.strip_prefix('>') {
                command.stdout(File::create(self.folder.path().join(name))?);
            } else {
                command.arg(self.expand(word)?);
            }
        }
        Ok(command)
    }

    /// Runs a command once, and returns what it printed.
    pub fn output(&self, line: &str) -> Outcome<Vec<u8>> {
        let output = self
            .command(line)?
            .output()
            .map_err(|error| format!("{line:.60}: {error}"))?;

        let expected_status = if line.starts_with(MUST_FAIL) { 1 } else { 0 };
        if output.status.code() != Some(expected_status) {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{line:.60}: {}\n{errors:.2000}", output.status).into());
        }
        Ok(output.stdout)
    }

    /// Returns the cost of each command.
    pub fn measure(&self, lines: &[&str]) -> Outcome<Vec<Cost>> {
        // This first run also checks the exit status, and warms the file cache.
        let mut memory = Vec::new();
        for line in lines {
            memory.push(self.peak_memory(line)?);
        }

        // The commands take turns, so that a busy moment hits them alike.
        let mut times = vec![Vec::new(); lines.len()];
        let start = Instant::now();
        while times[0].len() < MIN_ROUNDS || start.elapsed().as_secs_f64() < MIN_SECONDS {
            for (line, times) in lines.iter().zip(&mut times) {
                times.push(self.time(line)?);
            }
        }

        let costs = times
            .into_iter()
            .zip(memory)
            .map(|(times, mebibytes)| Cost {
                seconds: median(times),
                mebibytes,
            });
        Ok(costs.collect())
    }

    /// Runs a command once, and returns its wall time in seconds.
    fn time(&self, line: &str) -> Outcome<f64> {
        let mut command = self.command(line)?;
        command.stderr(Stdio::null());
        if !line.contains(" >") {
            command.stdout(Stdio::null());
        }

        let start = Instant::now();
        command.status()?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Runs a command once under GNU time, and returns its peak memory in MiB.
    fn peak_memory(&self, line: &str) -> Outcome<f64> {
        let (mark, command) = match line.strip_prefix(MUST_FAIL) {
            Some(command) => (MUST_FAIL, command),
            None => ("", line),
        };
        self.output(&format!(
            "{mark}time --quiet --format=%M --output=peak {command}"
        ))?;

        let report = fs::read_to_string(self.folder.path().join("peak"))?;
        let kibibytes: f64 = report.trim().parse()?;
        Ok(kibibytes / 1024.0)
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
