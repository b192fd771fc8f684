//! Showing the results of `test` as they come.

use std::io::{self, IsTerminal};

use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::diagnostic::Result;
use crate::source::Escaped;
use crate::tools::runner::{Record, Verdict};

const RED: &str = "\x1b[31m";
const GREEN: &str = "\x1b[32m";
const YELLOW: &str = "\x1b[33m";

pub(super) struct Report<'a> {
    terminal: &'a Terminal,
    colors: bool,
    shows_progress: bool,
    /// The width of the progress line now on the terminal.
    progress_width: usize,
    pub records: Vec<Record>,
    pub passed: usize,
    pub failed: usize,
    blessed: usize,
    skipped: usize,
    /// The first failure to write, kept until the end so that the run is not lost.
    written: Result<()>,
}

impl<'a> Report<'a> {
    pub(super) fn new(terminal: &'a Terminal) -> Self {
        Report {
            terminal,
            colors: terminal.colors(&io::stdout()),
            shows_progress: io::stderr().is_terminal(),
            progress_width: 0,
            records: Vec::new(),
            passed: 0,
            failed: 0,
            blessed: 0,
            skipped: 0,
            written: Ok(()),
        }
    }

    pub(super) fn progress(&mut self, ended: usize, total: usize) {
        if self.shows_progress {
            let line = format!("testing: {ended}/{total}, {} failed", self.failed);
            self.terminal.say(&format!("\r{line}"));
            self.progress_width = line.len();
        }
    }

    fn print(&mut self, text: &str) {
        let width = std::mem::take(&mut self.progress_width);
        if width > 0 {
            self.terminal.say(&format!("\r{:width$}\r", ""));
        }
        if self.written.is_ok() {
            self.written = files::print(text.as_bytes());
        }
    }

    fn paint(&self, color: &str, text: &str) -> String {
        if self.colors {
            format!("{color}{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    pub(super) fn add(&mut self, record: Record) {
        let name = Escaped(&record.name);
        match &record.verdict {
            Verdict::Passed => self.passed += 1,
            Verdict::Blessed => {
                (self.passed, self.blessed) = (self.passed + 1, self.blessed + 1);
                self.print(&format!("{} {name}\n", self.paint(GREEN, "BLESS")));
            }
            Verdict::Skipped(why) => {
                self.skipped += 1;
                self.print(&format!("{} {name}: {why}\n", self.paint(YELLOW, "SKIP")));
            }
            Verdict::Failed(report) => {
                self.failed += 1;
                let indented = |line: &str| match line.as_bytes().first() {
                    Some(b'-') => format!("    {}\n", self.paint(RED, line)),
                    Some(b'+') => format!("    {}\n", self.paint(GREEN, line)),
                    _ => format!("    {line}\n"),
                };
                let lines: String = report.lines().map(indented).collect();
                self.print(&format!("{} {name}\n{lines}", self.paint(RED, "FAIL")));
            }
            Verdict::Refused(errors) => {
                self.failed += 1;
                self.print(&format!("{} {name}\n", self.paint(RED, "FAIL")));
                self.terminal.report(errors);
            }
        }
        self.records.push(record);
    }

    pub(super) fn summarize(&mut self) -> Result<()> {
        for (count, word) in [(self.blessed, "blessed"), (self.skipped, "skipped")] {
            if count > 0 {
                self.print(&format!("{count} {word}\n"));
            }
        }
        self.print(&format!("{} passed, {} failed\n", self.passed, self.failed));
        self.written.clone()
    }
}
