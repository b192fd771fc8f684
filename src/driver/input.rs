//! One input, and telling what it is.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Options;
use crate::asm::SourceInput;
use crate::diagnostic::{Diagnostics, RawDiagnostic};
use crate::formats::Target;
use crate::link::{Container, DebugFile, Member};
use crate::settings::Settings;

/// A source, object, archive or binary, in memory. Its content tells which.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    /// Where the file is, if that was given apart from its name.
    pub(crate) path: Option<PathBuf>,
    pub(crate) bytes: Arc<Vec<u8>>,
    /// For a binary, the debug file that `-g` wrote beside it.
    pub(crate) debug_file: Option<Arc<Vec<u8>>>,
    /// For an archive, whether every member is linked, needed or not.
    pub(crate) is_whole_archive: bool,
}

/// What an input turns out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputKind {
    Source,
    Binary(Target),
    /// One of bcasm's own files: an object, an archive or a debug file.
    Container(Container),
}

impl Input {
    /// The name that the command gives to standard input.
    pub(crate) const STDIN_NAME: &str = "<stdin>";

    /// Makes an input. `name` is shown in diagnostics, and `.include` looks beside it.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Input {
            name: name.into(),
            path: None,
            bytes: Arc::new(bytes.into()),
            debug_file: None,
            is_whole_archive: false,
        }
    }

    /// Makes the input for the file at `path`, which need not be UTF-8 as a name must. The caller
    /// has read `bytes` from it.
    pub fn of_file(path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        let path = path.as_ref();
        Input {
            path: Some(path.to_owned()),
            ..Input::new(path.to_string_lossy(), bytes)
        }
    }

    /// Gives a binary the debug file that was made with it, and so its names and source lines. One
    /// that is damaged, or belongs to other bytes, is ignored.
    #[must_use]
    pub fn with_debug_file(self, bytes: impl Into<Vec<u8>>) -> Self {
        Input {
            debug_file: Some(Arc::new(bytes.into())),
            ..self
        }
    }

    /// Has every member of this archive linked, needed or not.
    #[must_use]
    pub fn whole_archive(self) -> Self {
        Input {
            is_whole_archive: true,
            ..self
        }
    }

    /// Whether it is taken for a source, by its content and its name.
    pub fn is_source(&self) -> bool {
        self.kind(None) == InputKind::Source
    }

    /// Whether it is taken for a finished binary, which may be damaged.
    pub fn is_binary(&self) -> bool {
        matches!(self.kind(None), InputKind::Binary(_))
    }

    /// Returns the input as the assembler takes it.
    pub(crate) fn as_source(&self) -> SourceInput<'_> {
        SourceInput {
            name: &self.name,
            path: self.path.as_deref().unwrap_or(Path::new(&self.name)),
            raw: &self.bytes,
        }
    }

    /// Returns a member of this archive as an input of its own, named as in `lib.bca(list.bco)`.
    pub(super) fn member(&self, member: Member) -> Input {
        Input::new(format!("{}({})", self.name, member.name), member.object)
    }

    /// Attaches this input's name to an error that names no file yet.
    pub(super) fn blame(&self, error: RawDiagnostic) -> RawDiagnostic {
        error.in_file(&self.name)
    }

    /// Returns what a job fails with when one error in this input stops it.
    pub(super) fn refuse(&self, error: RawDiagnostic) -> Diagnostics {
        self.blame(error).into()
    }

    /// Returns the extension of the name, which is empty if there is none.
    pub(super) fn extension(&self) -> &str {
        Path::new(&self.name)
            .extension()
            .and_then(|extension| extension.to_str())
            .unwrap_or_default()
    }

    /// Returns the settings for a binary whose magic suits `target`, and its debug file if that
    /// matches. The debug file supplies what neither the options nor the extension say.
    pub(crate) fn binary_settings(
        &self,
        target: Target,
        options: &Options,
    ) -> (Settings, Option<DebugFile>) {
        let mut settings = options.settings(target);
        let bytes = self.debug_file.as_ref();
        let Some(debug_file) = bytes.and_then(|bytes| DebugFile::read(bytes, &self.bytes)) else {
            return (settings, None);
        };

        let is_chosen =
            options.target.is_some() || Target::from_extension(self.extension()) == Some(target);
        if !is_chosen
            && let Some(recorded) = debug_file.target.as_deref().and_then(Target::from_name)
            && recorded.magic() == target.magic()
        {
            settings.target = recorded.info();
        }
        settings.word_size = settings.word_size.or(debug_file.word_size);
        (settings, Some(debug_file))
    }

    /// Tells what the input is, by its magic if it has one. `asked` is the user's choice of target.
    pub(crate) fn kind(&self, asked: Option<Target>) -> InputKind {
        let extension = self.extension();
        let by_extension = Target::from_extension(extension);

        // The profiles of a format share its magic, so the likelier targets are tried first.
        let candidates = || asked.into_iter().chain(by_extension).chain(Target::all());
        if let Some(target) = candidates().find(|target| self.bytes.starts_with(target.magic())) {
            return InputKind::Binary(target);
        }
        if let Some(container) = Container::recognize(&self.bytes, extension) {
            return InputKind::Container(container);
        }

        // A binary whose magic is damaged or cut short is still taken for one, so that the error
        // is about its magic and not about its syntax as a source.
        if let Some(target) = by_extension {
            return InputKind::Binary(target);
        }
        if self.bytes.is_empty() || extension == "s" {
            return InputKind::Source;
        }
        match candidates().find(|target| target.magic().starts_with(&self.bytes)) {
            Some(target) => InputKind::Binary(target),
            None => InputKind::Source,
        }
    }
}
