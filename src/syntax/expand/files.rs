//! Opening source files: the first one, and those that `.include` names.

use std::sync::Arc;

use super::budget::COST_OF_EXPANSION;
use super::{Expander, Source};
use crate::diagnostic::{Code, Result};
use crate::source::{SourceFile, Span};
use crate::syntax::read_ahead::ReadAhead;
use crate::syntax::token::statement_length;
use crate::syntax::{Front, Operands, decode_source};

/// Files nested deeper than this get no thread to read ahead.
const MAX_READERS: usize = 3;

impl Expander<'_> {
    /// Reads the file `raw` next, before the rest of what is open. `at` is the line that includes
    /// it.
    pub(crate) fn push_file(
        &mut self,
        name: &str,
        raw: Arc<Vec<u8>>,
        at: Span,
        front: &mut Front,
    ) -> Result<()> {
        let text = decode_source(raw).map_err(|error| error.in_file(name))?;
        let file = SourceFile::new(name.to_owned(), text.clone(), statement_length);
        let base = front.sources.add_file(Arc::new(file), at)?;

        // The tokens of a macro outlive the frame of the file that defines it.
        let text: &Arc<_> = self.store.files.alloc(text);
        let lines = ReadAhead::new(text, base);
        if self.frames.len() < MAX_READERS {
            lines.start_helper();
        }

        let path = name.into();
        self.push_frame(Source::File { lines, path }, at)
    }

    /// Carries out `.include`.
    pub(super) fn include(&mut self, operands: &mut Operands, front: &mut Front) -> Result<()> {
        let at = operands.span();
        let name = operands.next("a file name")?;
        let file = match front.find_file(name) {
            Ok(file) => file,
            // Without the file, most of what follows would be undefined.
            Err(error) if error.code() == Code::Io => return Err(self.abandon(error)),
            Err(error) => return Err(error),
        };

        let is_same = |source: &Source| match source {
            Source::File { path, .. } => *path == file.path,
            Source::Replay(_) => false,
        };
        self.check_recursion(at, is_same, || format!("`{}`", file.path.display()))?;
        self.spend(file.bytes.len() + COST_OF_EXPANSION, at)?;
        self.push_file(&file.path.to_string_lossy(), file.bytes, at, front)
    }
}
