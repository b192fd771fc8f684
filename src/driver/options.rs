//! The choices for a build.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::EntryPoint;
use super::format_options::TargetsSeen;
use crate::asm::Hints;
use crate::diagnostic::{Code, RawDiagnostic, Result, WarningLevels};
use crate::formats::{Registry, Target};
use crate::settings::{FormatOption, Settings, WordSize};
use crate::source::Ident;
use crate::syntax::{FileReader, Includes};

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
    /// The defined constants, as `.equ` lines.
    definitions: String,
    include_folders: Vec<PathBuf>,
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
