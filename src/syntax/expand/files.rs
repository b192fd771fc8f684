//! Opening source files: the first one, and those that `.include` names.

use std::path::Path;
use std::sync::Arc;

use super::budget::COST_OF_INCLUDE;
use super::{Expander, Source};
use crate::diagnostic::{Code, Result};
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::read_ahead::ReadAhead;
use crate::syntax::token::statement_length;
use crate::syntax::{FrontEnd, Line, Operands, Scope, decode_source};

/// Files nested deeper than this get no thread to read ahead.
const MAX_READERS: usize = 3;

/// A file that is decoded and in the source map. It is loaded once, however often it is included.
#[derive(Clone, Copy)]
pub(super) struct LoadedFile<'a> {
    id: FileId,
    text: &'a Arc<Vec<u8>>,
}

/// A file whose lines are being read.
pub(super) struct OpenFile<'a> {
    id: FileId,
    pub lines: ReadAhead<'a>,
    /// The position of its first byte.
    pub base: u32,
    /// The scope of its tokens, which is that of the line that included it.
    pub scope: Scope,
}

impl<'a> Expander<'a> {
    /// Reads the file `raw` next, before the rest of what is open. It is shown as `name`, and its
    /// includes are looked for beside `path`.
    pub(crate) fn push_file(
        &mut self,
        name: &str,
        path: &Path,
        raw: Arc<Vec<u8>>,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let file = self.load(name, path, raw, front)?;
        self.outermost_texts.push(file.text);
        self.open(file, Scope::TOP, Span::NONE, front)
    }

    fn load(
        &mut self,
        name: &str,
        path: &Path,
        raw: Arc<Vec<u8>>,
        front: &mut FrontEnd,
    ) -> Result<LoadedFile<'a>> {
        let text = decode_source(raw).map_err(|error| error.in_file(name))?;
        let source = SourceFile::new(name.to_owned(), text.clone(), statement_length);
        let file = LoadedFile {
            id: front.sources.push_file(Arc::new(source.at_path(path))),
            // The tokens of a macro outlive the frame of the file that defines it.
            text: self.store.files.alloc(text),
        };
        self.files.insert(path.into(), file);
        Ok(file)
    }

    /// Makes `file` the innermost frame. `at` is the line that includes it.
    fn open(
        &mut self,
        file: LoadedFile<'a>,
        scope: Scope,
        at: Span,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let base = front.sources.add_inclusion(file.id, at)?;
        let lines = ReadAhead::new(file.text, base);
        if self.frames.len() < MAX_READERS {
            lines.start_helper();
        }

        let opened = OpenFile {
            id: file.id,
            lines,
            base,
            scope,
        };
        self.push_frame(Source::File(opened), at)
    }

    /// Carries out the parsed `.include` on `line`.
    pub(super) fn include(
        &mut self,
        line: &Line,
        operands: &mut Operands,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let at = operands.span();
        let name = operands.next("a file name")?;
        let found = match front.find_file(name) {
            Ok(found) => found,
            // Without the file, most of what follows would be undefined.
            Err(error) if error.code() == Code::Io => return Err(self.abandon(error)),
            Err(error) => return Err(error),
        };

        let path = &found.path;
        self.spend(found.bytes.len() + COST_OF_INCLUDE, at)?;
        let file = match self.files.get(path.as_os_str()) {
            Some(&file) => file,
            None => self.load(&path.to_string_lossy(), path, found.bytes, front)?,
        };

        let is_same = |source: &Source| match source {
            Source::File(open) => open.id == file.id,
            Source::Replay(_) => false,
        };
        self.check_recursion(at, is_same, || format!("`{}`", path.display()))?;

        let scope = line.head().map_or(Scope::TOP, |head| head.scope);
        self.open(file, scope, at, front)
    }
}
