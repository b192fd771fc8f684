//! What a run should do, and how it differs from what it did.

use super::{Observed, diff};
use crate::source::Excerpt;

/// Lines of standard error that are shown to explain a failure.
const SHOWN_ERROR_LINES: usize = 10;

/// One of the things that are compared. Each has a file beside the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stream {
    Stdout,
    Exit,
    Stderr,
}

impl Stream {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Stream::Stdout => "stdout",
            Stream::Exit => "exit",
            Stream::Stderr => "stderr",
        }
    }
}

/// What a run should do. Each part is `None` if its file is missing.
pub(crate) struct Expected {
    /// Without it, the output must be empty.
    pub stdout: Option<Vec<u8>>,
    /// Without it, the status must be 0.
    pub status: Option<i32>,
    /// Without it, anything may be written to standard error.
    pub stderr: Option<Vec<u8>>,
}

/// Reads the number in an `.exit` file.
pub(crate) fn parse_status(text: &[u8]) -> Option<i32> {
    let text = std::str::from_utf8(text).ok()?;
    text.trim_start_matches('\u{feff}').trim().parse().ok()
}

impl Expected {
    /// Expects another VM to do what ours did. The wording of its traps is its own affair.
    pub(crate) fn same_as(ours: Observed) -> Self {
        Expected {
            stdout: Some(ours.stdout),
            status: Some(ours.status),
            stderr: None,
        }
    }

    /// Whether the program has no expected file at all.
    pub(crate) fn is_missing(&self) -> bool {
        self.stdout.is_none() && self.status.is_none() && self.stderr.is_none()
    }

    /// Returns a report of every difference, safe to print, or `None` if there is none. Its first
    /// line stands alone. `origin` names where the expectation comes from.
    pub(crate) fn differences(&self, seen: &Observed, origin: &str) -> Option<String> {
        // The output of a run that was cut short is not worth comparing.
        if let Some(why) = &seen.cut_short {
            let stderr = last_lines(&seen.stderr);
            return Some(format!("{why}\n{stderr}{}", seen.backtrace));
        }

        let stream_differs = |stream: &str, wanted: &[u8], got: &[u8]| {
            let lines = diff(wanted, got);
            format!("{stream} differs (- {origin}, + this run)\n{lines}")
        };
        let mut report = String::new();

        let status = self.status.unwrap_or(0);
        if seen.status != status {
            report += &format!("the exit status is {}, not {status}\n", seen.status);
        }
        let stdout = self.stdout.as_deref().unwrap_or_default();
        if seen.stdout != stdout {
            report += &stream_differs("standard output", stdout, &seen.stdout);
        }

        if let Some(stderr) = &self.stderr
            && seen.stderr != *stderr
        {
            report += &stream_differs("standard error", stderr, &seen.stderr);
        } else if report.is_empty() {
            return None;
        } else {
            // Standard error is as it should be, but may explain the other differences.
            report += &last_lines(&seen.stderr);
        }
        Some(report + &seen.backtrace)
    }

    /// Returns the files that record `seen`. Those that would say nothing are written only if they
    /// exist.
    pub(crate) fn updates(&self, seen: Observed) -> Vec<(Stream, Vec<u8>)> {
        let mut files = vec![(Stream::Stdout, seen.stdout)];
        if seen.status != 0 || self.status.is_some() {
            files.push((Stream::Exit, format!("{}\n", seen.status).into_bytes()));
        }
        if !seen.stderr.is_empty() || self.stderr.is_some() {
            files.push((Stream::Stderr, seen.stderr));
        }
        files
    }
}

/// Quotes the end of a run's standard error under a heading, or returns nothing if it is empty.
fn last_lines(stderr: &[u8]) -> String {
    if stderr.is_empty() {
        return String::new();
    }

    let lines_from_end = stderr.trim_ascii_end().rsplit(|&byte| byte == b'\n');
    let shown: Vec<&[u8]> = lines_from_end.take(SHOWN_ERROR_LINES).collect();
    let mut text = "standard error ends with\n".to_owned();
    for line in shown.into_iter().rev() {
        text += &format!("  {}\n", Excerpt(line));
    }
    text
}
