//! Running a program, and reporting how it ended.

use std::fmt::Write as _;
use std::io::{self, BufRead, Write};

use super::Program;
use crate::debug_info::CodePlace;
use crate::diagnostic::{Code, DiagnosticSink, Diagnostics, RawDiagnostic};
use crate::formats::Completeness;
use crate::source::Excerpt;
use crate::vm::{Backtrace, Console, Exhausted, Host, Limits, Observer, Termination};

/// How to run a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Bounds on the run.
    pub limits: Limits,
    /// Runs instructions one at a time as they are in the file, instead of translating them first.
    /// The results are the same.
    pub plain: bool,
    pub(crate) switches: Vec<String>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The program's exit status, or its format's status for a trap.
    pub status: u8,
    /// The format's report of the trap, if there was one, without a last line feed.
    pub trap: Option<String>,
    /// The calls in progress at the trap, a line each; empty if no source lines are known.
    pub backtrace: String,
    pub(crate) exhausted: Option<Exhausted>,
}

impl Program {
    /// Runs the program. It fails, before anything runs, if the program does not verify or is
    /// incomplete, and later if a stream fails. A trap is an [`Outcome`], and is not printed.
    ///
    /// ```
    /// use bcasm::{Input, Options, RunOptions};
    ///
    /// let source = ".target wacc\n.func main\n read_int r0\n mul r0, r0, r0\n print_int r0\n ret r0\n.end";
    /// let program = bcasm::link(&[Input::new("square.s", source)], &Options::new())?;
    /// let mut options = RunOptions::default();
    /// options.limits.steps = Some(1000);
    /// let mut output = Vec::new();
    /// let outcome = program.run(&mut "12".as_bytes(), &mut output, &mut std::io::sink(), &options)?;
    /// assert_eq!((outcome.status, output.as_slice()), (0, &b"144"[..]));
    /// # Ok::<(), bcasm::Diagnostics>(())
    /// ```
    pub fn run(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        errors: &mut dyn Write,
        options: &RunOptions,
    ) -> Result<Outcome, Diagnostics> {
        self.check_runnable()?;
        Ok(self
            .run_observed(input, output, errors, options, None)
            .map_err(RawDiagnostic::of_streams)?)
    }

    /// Call [`Program::check_runnable`] first.
    pub(crate) fn run_observed(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        errors: &mut dyn Write,
        options: &RunOptions,
        observer: Option<&mut dyn Observer>,
    ) -> io::Result<Outcome> {
        let mut host = Host {
            console: Console::new(input, output, errors, observer.is_none()),
            limits: options.limits,
            debug: &self.debug,
            plain: options.plain || observer.is_some(),
            switches: &options.switches,
            entry: self.entry.as_deref(),
            observer: observer.map(|observer| observer as &mut dyn Observer),
        };
        let termination = self.target().backend().run(&*self.module, &mut host);
        host.console.finish()?;
        Ok(match termination {
            Termination::Exit(status) => Outcome {
                status,
                trap: None,
                backtrace: String::new(),
                exhausted: None,
            },
            Termination::Trap(trap) => Outcome {
                status: self.target().format().trap_status,
                trap: Some(trap.text),
                backtrace: self.backtrace(&trap.backtrace),
                exhausted: trap.exhausted,
            },
        })
    }

    /// The checks that come before anything runs.
    pub(crate) fn check_runnable(&self) -> Result<(), Diagnostics> {
        let mut sink = DiagnosticSink::default();
        if self.checked != Some(Completeness::Runnable) {
            self.check(Completeness::Runnable, &mut sink);
        }
        if self.entry.is_some() && !self.target().format().has_entry_option {
            let message = format!(
                "`--entry` does not apply: a {} file fixes its own entry point",
                self.target()
            );
            sink.push(RawDiagnostic::new(Code::Unsupported, message));
        }
        if sink.failed() {
            Err(self.resolve(sink))
        } else {
            Ok(())
        }
    }

    /// `file:line:column` of an instruction with its `.loc`, if source lines are known.
    pub(crate) fn source_place(&self, place: CodePlace) -> Option<String> {
        let span = self.debug.span_at(place)?;
        let origin = self
            .sources
            .origin(span)
            .map(|origin| format!(" (compiled from {origin})"));
        Some(format!(
            "{}{}",
            self.sources.locate(span)?,
            origin.unwrap_or_default()
        ))
    }

    fn backtrace(&self, backtrace: &Backtrace) -> String {
        if backtrace
            .frames
            .iter()
            .all(|&(_, place)| self.source_place(place).is_none())
        {
            return String::new();
        }
        let names = self.function_names();
        let mut text = "backtrace:\n".to_owned();
        let mut expected = 0;
        // Writing to a string cannot fail.
        for &(depth, place) in &backtrace.frames {
            if depth > expected {
                let _ = writeln!(text, "      ... {} more", depth - expected);
            }
            expected = depth + 1;
            let name = names
                .get(&place.function)
                .cloned()
                .unwrap_or_else(|| format!("#{}", place.function.0));
            let at = self
                .source_place(place)
                .unwrap_or_else(|| format!("position {}", place.position));
            let _ = writeln!(text, "{depth:>4}: {} at {at}", Excerpt(name));
            let Some(span) = self.debug.span_at(place) else {
                continue;
            };
            let location = self.sources.locate(span);
            if let Some(line) = location
                .as_ref()
                .and_then(|at| at.file.line_text(at.line)?.get(at.bytes.clone()))
            {
                let _ = writeln!(
                    text,
                    "          {}",
                    Excerpt(String::from_utf8_lossy(line).replace('\t', " "))
                );
            }
            for (call, words) in self.sources.chain(span).into_iter().take(4) {
                let _ = self
                    .sources
                    .locate(call)
                    .map(|call| writeln!(text, "      {words}: {call}"));
            }
        }
        text
    }
}
