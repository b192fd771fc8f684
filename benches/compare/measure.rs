//! Timing whole processes.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Outcome;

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
/// the project, and a leading `!` says that it must fail.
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

    fn command(&self, line: &str) -> Outcome<Command> {
        let mut words = line.split(' ').map(|word| {
            Ok::<_, std::io::Error>(match word.trim_start_matches('!') {
                "bcasm" => self.project.join("target/release/bcasm"),
                "compare" => std::env::current_exe()?,
                word => word
                    .strip_prefix('@')
                    .map_or(word.into(), |path| self.project.join(path)),
            })
        });
        let mut command = Command::new(words.next().ok_or("an empty command")??);
        command
            .args(words.collect::<Result<Vec<_>, _>>()?)
            .current_dir(&self.folder)
            .stdin(Stdio::null());
        Ok(command)
    }

    /// Runs a command once, and returns what it printed.
    pub fn output(&self, line: &str) -> Outcome<Vec<u8>> {
        let output = self
            .command(line)?
            .output()
            .map_err(|error| format!("{line:.60}: {error}"))?;
        if output.status.code() != Some(line.starts_with('!').into()) {
            return Err(format!(
                "{line:.60}: {}\n{:.2000}",
                output.status,
                String::from_utf8_lossy(&output.stderr)
            )
            .into());
        }
        Ok(output.stdout)
    }

    /// The commands take turns, so that a busy moment hits them alike.
    pub fn measure(&self, lines: &[&str]) -> Outcome<Vec<Cost>> {
        let memory: Vec<_> = lines
            .iter()
            .map(|line| self.peak_memory(line))
            .collect::<Outcome<_>>()?;
        let mut times = vec![Vec::new(); lines.len()];
        let start = Instant::now();
        while times[0].len() < MIN_ROUNDS || start.elapsed().as_secs_f64() < MIN_SECONDS {
            for (line, times) in lines.iter().zip(&mut times) {
                let mut command = self.command(line)?;
                let began = Instant::now();
                command
                    .stdout(Stdio::null())
                    .stderr(Stdio::null())
                    .status()?;
                times.push(began.elapsed().as_secs_f64());
            }
        }
        let cost = |(mut times, mebibytes): (Vec<f64>, f64)| {
            times.sort_by(f64::total_cmp);
            Cost {
                seconds: times[times.len() / 2],
                mebibytes,
            }
        };
        Ok(times.into_iter().zip(memory).map(cost).collect())
    }

    /// This run also checks the exit status, and warms the file cache.
    fn peak_memory(&self, line: &str) -> Outcome<f64> {
        let mark = if line.starts_with('!') { "!" } else { "" };
        self.output(&format!(
            "{mark}time --quiet --format=%M --output=peak {line}"
        ))?;
        Ok(fs::read_to_string(self.folder.path().join("peak"))?
            .trim()
            .parse::<f64>()?
            / 1024.0)
    }
}
