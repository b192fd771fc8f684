//! The choices for a build.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Goal;
use super::entry::EntryPoint;
use super::format_options::TargetsSeen;
use crate::asm::{Hints, LineTables};
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic, Result, WarningLevel, WarningLevels};
use crate::formats::{Registry, Target};
use crate::settings::{FormatOption, Settings, WordSize};
use crate::source::Ident;
use crate::syntax::{FileReader, Includes};
use crate::threads::Threads;

/// How to assemble, link and verify. Start from [`Options::new`] and chain what differs.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) target: Option<Target>,
    /// The target that the output's extension implies, and that output's name.
    pub(crate) output_target: Option<(Target, String)>,
    pub(crate) word_size: Option<WordSize>,
    pub(crate) skip_verify: bool,
    pub(crate) portable: bool,
    pub(crate) partial: bool,
    pub(crate) gc: bool,
    pub(crate) tidy: bool,
    pub(crate) wants_map: bool,
    /// The name that `--entry` gives. The driver reads it through [`Options::entry_point`].
    pub(crate) entry: Option<String>,
    /// The formats' own flags with which the program is to be run.
    pub(crate) switches: Vec<FormatOption>,
    pub(crate) targets_seen: TargetsSeen,
    pub(crate) timestamp: u64,
    pub(crate) warnings: WarningLevels,
    pub(crate) threads: Threads,
    /// Whether the program is linked in order to be run.
    pub(super) is_for_run: bool,
    pub(crate) line_tables: LineTables,
    /// The defined constants, as `.equ` lines.
    definitions: String,
    pub(crate) include_folders: Vec<PathBuf>,
    reader: Option<FileReader>,
}

impl Options {
    /// The command line's defaults, except that no file can be included.
    pub fn new() -> Self {
        Options::default()
    }

    /// The target, for sources with no `.target`. Inputs for another are refused.
    pub fn target(self, target: Target) -> Self {
        Options {
            target: Some(target),
            ..self
        }
    }

    /// The word size, for a format that has a choice.
    pub fn word_size(self, size: WordSize) -> Self {
        Options {
            word_size: Some(size),
            ..self
        }
    }

    /// Whether to verify what is built. On by default; a program is always verified before it runs.
    pub fn verify(self, verify: bool) -> Self {
        Options {
            skip_verify: !verify,
            ..self
        }
    }

    /// Whether to leave imports open, where the format can hold them.
    pub fn partial(self, partial: bool) -> Self {
        Options { partial, ..self }
    }

    /// Whether to drop what the program cannot reach.
    pub fn gc(self, gc: bool) -> Self {
        Options { gc, ..self }
    }

    /// Whether [`disassemble`](crate::disassemble) leaves out the overrides that only fix the
    /// layout. The text then behaves the same, but need not assemble to the same bytes.
    pub fn tidy(self, tidy: bool) -> Self {
        Options { tidy, ..self }
    }

    /// Whether [`link`](crate::link()) refuses what could not be run, such as a program with no
    /// entry point, as `--run` does. The program is then not verified again at each run.
    pub fn runnable(self, runnable: bool) -> Self {
        Options {
            is_for_run: runnable,
            ..self
        }
    }

    /// Whether to report what the format's upstream VM would run differently. The verifier finds
    /// that, so it must be [on](Options::verify).
    pub fn portable(self, portable: bool) -> Self {
        Options { portable, ..self }
    }

    /// The function to start at, for a format whose files leave that open.
    pub fn entry(self, name: impl Into<String>) -> Self {
        Options {
            entry: Some(name.into()),
            ..self
        }
    }

    /// Turns on an option that a format has for itself. [`Target::switches`] lists them, and any
    /// other name is an error.
    pub fn switch(mut self, name: &str) -> Result<Self, Diagnostics> {
        let mut known = Target::all().flat_map(Target::switches);
        let Some(switch) = known.find(|switch| switch.name == name) else {
            let message = format!(
                "no format has the switch {}",
                Ident::ticked(name.as_bytes())
            );
            return Err(RawDiagnostic::new(Code::Unsupported, message).into());
        };

        if !self.switches.contains(&switch) {
            self.switches.push(switch);
        }
        Ok(self)
    }

    /// Sets the level of the warning with this [code](crate::Diagnostic::code), or of `all`. Any
    /// other name is an error. The last choice for a warning holds.
    pub fn warning(mut self, name: &str, level: WarningLevel) -> Result<Self, Diagnostics> {
        self.warnings.set(name, level)?;
        Ok(self)
    }

    /// Whether every warning about an input counts as an error, as with `-W error`.
    pub fn warnings_as_errors(mut self, are_errors: bool) -> Self {
        self.warnings.all_are_errors = are_errors;
        self
    }

    /// Whether to make the link map, for [`Program::map`](crate::Program::map).
    pub fn map(self, wanted: bool) -> Self {
        Options {
            wants_map: wanted,
            ..self
        }
    }

    /// The name that the result will be written to. If it has the extension of a target, that is
    /// the target, as with [`Options::target`].
    pub fn output_name(self, path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let target = Target::from_path(path);
        Options {
            output_target: target.map(|target| (target, path.display().to_string())),
            ..self
        }
    }

    /// The time in seconds since 1970, for a header that holds one. The default is 0.
    pub fn timestamp(self, seconds: u64) -> Self {
        Options {
            timestamp: seconds,
            ..self
        }
    }

    /// Whether large inputs may be shared with other threads, which they are by default. Results
    /// are the same without threads, except that outside WebAssembly a line may nest only 40 levels
    /// deep. The choice holds for the methods of the resulting [`Program`](crate::Program) too.
    ///
    /// To choose how many threads to use, the library asks the system for its cores and, on Linux,
    /// reads `/proc/self/limits`.
    pub fn threads(self, allowed: bool) -> Self {
        let threads = if allowed {
            Threads::Allowed
        } else {
            Threads::Banned
        };
        Options { threads, ..self }
    }

    /// Defines a constant in every source. `value` is an expression, as after `.equ NAME,`.
    pub fn define(mut self, name: &str, value: &str) -> Self {
        // A line break would end the `.equ`, and make a statement of what follows it.
        let value = value.replace(['\r', '\n'], " ");
        let line = format!(".equ {}, {value}\n", Ident::new(name));
        self.definitions.push_str(&line);
        self
    }

    /// Adds a folder in which `.include` looks, after the including file's own.
    pub fn include_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.include_folders.push(folder.into());
        self
    }

    /// How included files are read; `|path| std::fs::read(path)` is the usual way. An error of
    /// kind `NotFound` makes the search go on to the next folder.
    pub fn file_reader(
        self,
        read: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        Options {
            reader: Some(Arc::new(read)),
            ..self
        }
    }

    /// Returns what [`link`](crate::link()) builds for.
    pub(super) fn goal(&self) -> Goal {
        if self.is_for_run {
            Goal::Run
        } else {
            Goal::File
        }
    }

    pub(super) fn entry_point(&self) -> EntryPoint {
        EntryPoint::new(self.entry.clone())
    }

    /// Returns the target that every input must have, with words for the option that asks for it.
    pub(crate) fn required_target(&self) -> Option<(Target, String)> {
        if let Some(target) = self.target {
            return Some((target, "`--target`".to_owned()));
        }
        let (target, output) = self.output_target.as_ref()?;
        Some((*target, format!("the output's name `{output}`")))
    }

    /// Fails if `--target` and the output's extension ask for different targets.
    pub(super) fn check_targets_agree(&self) -> Result<()> {
        if let Some(asked) = self.target
            && let Some((implied, output)) = &self.output_target
            && asked != *implied
        {
            let message = format!(
                "`--target` asks for `{asked}`, \
                 but the output's name `{output}` asks for `{implied}`"
            );
            return Err(RawDiagnostic::new(Code::Target, message));
        }
        Ok(())
    }

    /// Returns the settings for a job on `target`.
    pub(crate) fn settings(&self, target: Target) -> Settings {
        Settings {
            target: target.info(),
            word_size: self.word_size,
            portable: self.portable,
            timestamp: self.timestamp,
        }
    }

    /// Returns what the assembler needs to know before it reads a source.
    pub(crate) fn hints(&self) -> Hints {
        Hints {
            assemblers: &Registry,
            required: self
                .required_target()
                .map(|(target, who)| (target.info(), who)),
            fallback: None,
            word_size: self.word_size,
            portable: self.portable,
            timestamp: self.timestamp,
            definitions: self.definitions.clone(),
            includes: Includes::new(self.reader.clone(), self.include_folders.clone()),
            line_tables: self.line_tables,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("target", &self.target)
            .finish_non_exhaustive()
    }
}
