//! What a run should do, and how it differs from what it did.

use std::fmt::Write;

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

/// Each part is `None` if its file is missing.
pub(crate) struct Expected {
    /// Missing means empty.
    pub stdout: Option<Vec<u8>>,
    /// Missing means 0.
    pub status: Option<i32>,
    /// Missing means anything.
    pub stderr: Option<Vec<u8>>,
}

/// The number in an `.exit` file.
pub(crate) fn parse_status(text: &[u8]) -> Option<i32> {
    std::str::from_utf8(text)
        .ok()?
        .trim_start_matches('\u{feff}')
        .trim()
        .parse()
        .ok()
}

impl Expected {
    /// For another VM to match. The wording of its traps is its own affair.
    pub(crate) fn same_as(ours: Observed) -> Self {
        Expected {
            stdout: Some(ours.stdout),
            status: Some(ours.status),
            stderr: None,
        }
    }

    pub(crate) fn is_missing(&self) -> bool {
        self.stdout.is_none() && self.status.is_none() && self.stderr.is_none()
    }

    /// A report of every difference, safe to print, or `None` if there is none. Its first line
    /// stands alone. `origin` names where the expectation comes from.
    pub(crate) fn differences(&self, seen: &Observed, origin: &str) -> Option<String> {
        // Writing to a string cannot fail.
        let mut report = String::new();
        let mut stderr_shown = false;
        if let Some(why) = &seen.cut_short {
            let _ = writeln!(report, "{why}");
        } else {
            let status = self.status.unwrap_or(0);
            if status != seen.status {
                let _ = writeln!(report, "the exit status is {}, not {status}", seen.status);
            }
            let mut compare = |stream: &str, wanted: &[u8], got: &[u8]| {
                if wanted != got {
                    let lines = diff(wanted, got);
                    let _ = write!(report, "{stream} differs (- {origin}, + this run)\n{lines}");
                }
                wanted != got
            };
            compare(
                "standard output",
                self.stdout.as_deref().unwrap_or_default(),
                &seen.stdout,
            );
            if let Some(wanted) = &self.stderr {
                stderr_shown = compare("standard error", wanted, &seen.stderr);
            }
        }
        if report.is_empty() {
            return None;
        }
        if !stderr_shown && !seen.stderr.is_empty() {
            let lines = seen.stderr.trim_ascii_end().rsplit(|&byte| byte == b'\n');
            let last: Vec<_> = lines.take(SHOWN_ERROR_LINES).collect();
            report += "standard error ends with\n";
            for line in last.into_iter().rev() {
                let _ = writeln!(report, "  {}", Excerpt(line));
            }
        }
        Some(report + &seen.backtrace)
    }

    /// The files that record `seen`. Those that would say nothing are written only if they exist.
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
