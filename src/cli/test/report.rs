//! Showing the results of `test` as they come.

use std::io::{self, IsTerminal};

use anstyle::{AnsiColor, Style};

use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::diagnostic::Result;
use crate::source::Escaped;
use crate::tools::runner::{Record, Verdict};

const RED: Style = AnsiColor::Red.on_default();
const GREEN: Style = AnsiColor::Green.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default();

pub(super) struct Report<'a> {
    terminal: &'a Terminal,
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

    /// Rewrites the progress line, if standard error is a terminal.
    pub(super) fn progress(&mut self, ended: usize, total: usize) {
        if self.shows_progress {
            let line = format!("testing: {ended}/{total}, {} failed", self.failed);
            self.terminal.say(&format!("\r{line}"));
            self.progress_width = line.len();
        }
    }

    /// Counts a result, and shows it unless it is a plain pass.
    pub(super) fn add(&mut self, record: Record) {
        let name = Escaped(&record.name);
        match &record.verdict {
            Verdict::Passed => self.passed += 1,
            Verdict::Blessed => {
                self.passed += 1;
                self.blessed += 1;
                self.print(&format!("{} {name}\n", paint(GREEN, "BLESS")));
            }
            Verdict::Skipped(why) => {
                self.skipped += 1;
                self.print(&format!("{} {name}: {why}\n", paint(YELLOW, "SKIP")));
            }
            Verdict::Failed(report) => {
                self.failed += 1;
                let details = indent(report);
                self.print(&format!("{} {name}\n{details}", paint(RED, "FAIL")));
            }
            Verdict::Refused(errors) => {
                self.failed += 1;
                self.print(&format!("{} {name}\n", paint(RED, "FAIL")));
                self.terminal.report(errors);
            }
        }
        self.records.push(record);
    }

    /// Prints the totals. It fails if any part of the report could not be written.
    pub(super) fn summarize(&mut self) -> Result<()> {
        if self.blessed > 0 {
            self.print(&format!("{} blessed\n", self.blessed));
        }
        if self.skipped > 0 {
            self.print(&format!("{} skipped\n", self.skipped));
        }
        self.print(&format!("{} passed, {} failed\n", self.passed, self.failed));
        self.written.clone()
    }

    fn print(&mut self, text: &str) {
        // Both streams may be one terminal, so the progress line is erased first.
        if self.progress_width > 0 {
            let blank = " ".repeat(self.progress_width);
            self.terminal.say(&format!("\r{blank}\r"));
            self.progress_width = 0;
        }

        if self.written.is_ok() {
            let out = self.terminal.styled(io::stdout());
            self.written = files::print_to(out, text.as_bytes());
        }
    }
}

/// Indents the report of a failure, and colours the lines of its diffs.
fn indent(report: &str) -> String {
    let mut text = String::new();
    for line in report.lines() {
        let style = match line.chars().next() {
            Some('-') => RED,
            Some('+') => GREEN,
            _ => Style::new(),
        };
        text += &format!("    {}\n", paint(style, line));
    }
    text
}

/// Colours `text`. The stream drops the colours if they are not wanted.
fn paint(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}
