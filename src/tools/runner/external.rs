//! Running a binary on someone else's VM.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::process_group::ProcessGroup;
use super::{Capture, Observed};
use crate::driver::Program;
use crate::source::Escaped;

const PLACEHOLDER: &str = "{}";

/// How many characters of the program's name the binary's name keeps.
const MAX_STEM_LENGTH: usize = 100;

/// How long output is waited for once the VM has ended. Only a process that has left the VM's
/// group can keep the pipes open for this long.
const GRACE: Duration = Duration::from_secs(2);

/// How often a wait for the VM asks whether it has been interrupted.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// When to stop waiting for a VM.
#[derive(Clone, Copy)]
pub(crate) struct Patience<'a> {
    pub timeout: Duration,
    pub is_interrupted: &'a dyn Fn() -> bool,
}

impl Patience<'_> {
    /// Returns the status of `child`, or `None` if it is still running when patience ends.
    fn wait_for(self, child: &mut Child) -> io::Result<Option<ExitStatus>> {
        let deadline = Instant::now() + self.timeout;
        loop {
            let time_left = deadline.saturating_duration_since(Instant::now());
            let status = child.wait_timeout(time_left.min(POLL_INTERVAL))?;
            if status.is_some() || time_left.is_zero() || (self.is_interrupted)() {
                return Ok(status);
            }
        }
    }
}

/// A command with `{}` for the binary.
#[derive(Clone)]
pub(crate) struct ExternalVm {
    /// The program and its arguments. There is at least one word.
    words: Vec<String>,
}

impl ExternalVm {
    /// Splits the command as a shell would, without expanding anything.
    pub(crate) fn parse(command: &str) -> Result<Self, &'static str> {
        let mut words = shlex::split(command).ok_or("a quote is not closed")?;
        if words.is_empty() {
            return Err("expected a command, such as 'myvm {}'");
        }
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            words.push(PLACEHOLDER.to_owned());
        }
        Ok(ExternalVm { words })
    }

    /// Returns the paths that the command may run or read. Not all of them need exist.
    pub(crate) fn possible_files(&self) -> Vec<PathBuf> {
        // A word may be a script for a shell, or an option with its value.
        let inner_words = self.words.iter().filter_map(|word| shlex::split(word));
        let mut paths = Vec::new();
        for word in self.words.iter().cloned().chain(inner_words.flatten()) {
            if let Some((_, value)) = word.split_once('=') {
                paths.push(value.into());
            }
            paths.push(word.into());
        }

        let program = &self.words[0];
        if !program.contains(std::path::is_separator)
            && let Some(folders) = std::env::var_os("PATH")
        {
            paths.extend(std::env::split_paths(&folders).map(|folder| folder.join(program)));
        }
        paths
    }

    /// Runs `program` on the VM. `name` is the file that the program came from.
    pub(crate) fn observe(
        &self,
        program: &Program,
        name: &Path,
        stdin: &[u8],
        patience: Patience,
    ) -> Observed {
        match self.try_observe(program, name, stdin, patience) {
            Ok(observed) => observed,
            Err(error) => Observed {
                cut_short: Some(format!("cannot run `{}`: {error}", Escaped(&self.words[0]))),
                ..Observed::default()
            },
        }
    }

    fn try_observe(
        &self,
        program: &Program,
        name: &Path,
        stdin: &[u8],
        patience: Patience,
    ) -> io::Result<Observed> {
        let folder = tempfile::Builder::new().prefix("bcasm-").tempdir()?;
        let binary = folder.path().join(harmless_stem(name));
        let binary = binary.with_extension(program.target().extension());
        fs::write(&binary, program.bytes())?;

        // A file, unlike a pipe, cannot block us if the VM never reads.
        let input = binary.with_extension("stdin");
        fs::write(&input, stdin)?;

        let mut command = Command::new(substitute(&self.words[0], &binary));
        command
            .args(self.words[1..].iter().map(|word| substitute(word, &binary)))
            .stdin(File::open(input)?);
        run_within(patience, command)
    }
}

/// Runs a command and captures its output. Nothing that it starts outlives `patience`.
fn run_within(patience: Patience, mut command: Command) -> io::Result<Observed> {
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut group = ProcessGroup::around(&mut command);
    let mut child = command.spawn()?;
    if let Some(group) = &mut group {
        group.follow(&child);
    }
    let stdout = Drain::new(child.stdout.take());
    let stderr = Drain::new(child.stderr.take());

    // An error in waiting is reported only after the processes have been ended.
    let ended = patience.wait_for(&mut child);
    drop(group);
    // Killing fails only if it has ended already.
    let _ = child.kill();
    child.wait()?;

    let deadline = Instant::now() + GRACE;
    let mut observed = Observed::captured(stdout.finish(deadline), stderr.finish(deadline));
    let why = match ended? {
        Some(status) => match status.code() {
            Some(code) => {
                observed.status = code;
                return Ok(observed);
            }
            None => format!("the VM is killed ({status})"),
        },
        None => {
            let timeout = patience.timeout;
            format!("it is still running after {timeout:?}; `--timeout` allows more")
        }
    };

    // Too much output closes a pipe, which can kill the VM. That first cause is the one to report.
    observed.cut_short.get_or_insert(why);
    Ok(observed)
}

/// Returns a name that means nothing to a shell, in case the command passes it to one.
fn harmless_stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or("program".as_ref());
    stem.to_string_lossy()
        .chars()
        .take(MAX_STEM_LENGTH)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect()
}

/// Replaces each placeholder in `word` with the binary's path, which need not be UTF-8.
fn substitute(word: &str, binary: &Path) -> OsString {
    let mut parts = word.split(PLACEHOLDER);
    let mut argument = OsString::from(parts.next().unwrap_or_default());
    for part in parts {
        argument.push(binary);
        argument.push(part);
    }
    argument
}

/// A pipe being read by a thread that is never waited for without a deadline.
struct Drain {
    captured: Arc<Mutex<Capture>>,
    done: mpsc::Receiver<()>,
}

impl Drain {
    fn new(pipe: Option<impl Read + Send + 'static>) -> Self {
        let captured = Arc::new(Mutex::new(Capture::default()));
        let (finished, done) = mpsc::channel();
        if let Some(mut pipe) = pipe {
            let mut shared = Shared(captured.clone());
            std::thread::spawn(move || {
                // Once the capture is full the pipe closes, which stops most writers.
                let _ = io::copy(&mut pipe, &mut shared);
                drop(finished);
            });
        }
        Drain { captured, done }
    }

    /// Returns what has been read by the end of the pipe, or by `deadline` if that comes first.
    fn finish(self, deadline: Instant) -> Capture {
        // Nothing is ever sent: the wait ends when the thread drops its end of the channel.
        let time_left = deadline.saturating_duration_since(Instant::now());
        let _ = self.done.recv_timeout(time_left);

        std::mem::take(&mut self.captured.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The reading thread's handle on a capture. It holds the lock only while it writes.
struct Shared(Arc<Mutex<Capture>>);

impl io::Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
