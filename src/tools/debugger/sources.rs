//! The text of source files. A program holds it only for what was assembled in this run.

use std::path::Path;
use std::sync::Arc;

use crate::collections::HashMap;
use crate::driver::Program;
use crate::source::{Escaped, SourceFile};
use crate::syntax::decode_source;
use crate::syntax::token::statement_length;
use crate::tools::watch::SourceLine;

/// Longer lines are cut short.
const LONGEST_LINE: usize = 400;
const TAB: &str = "    ";

pub(super) struct Sources<'a> {
    program: &'a Program,
    read: &'a dyn Fn(&Path) -> Option<Vec<u8>>,
    /// Each file that has been asked for, or `None` if it could not be had.
    files: HashMap<Arc<str>, Option<Arc<SourceFile>>>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(program: &'a Program, read: &'a dyn Fn(&Path) -> Option<Vec<u8>>) -> Self {
        Sources {
            program,
            read,
            files: HashMap::default(),
        }
    }

    /// Returns a line, safe to print, or `None` if its file cannot be had or is shorter.
    pub(super) fn text(&mut self, line: &SourceLine) -> Option<String> {
        if !self.files.contains_key(&line.file) {
            self.files.insert(line.file.clone(), self.load(&line.file));
        }
        let file = self.files[&line.file].as_ref()?;
        let text = file.line_text(line.number)?;

        // What follows the last line end is not a line.
        if text.is_empty() && file.line_text(line.number + 1).is_none() {
            return None;
        }

        let shown = String::from_utf8_lossy(&text[..text.len().min(LONGEST_LINE)]);
        let ellipsis = if text.len() > LONGEST_LINE { "…" } else { "" };
        Some(format!("{}{ellipsis}", Escaped(shown.replace('\t', TAB))))
    }

    fn load(&self, name: &str) -> Option<Arc<SourceFile>> {
        let files = self.program.sources.files();
        let as_built = files.iter().find(|file| file.name == name);
        if let Some(file) = as_built
            && file.text().is_some()
        {
            return Some(file.clone());
        }

        let raw = (self.read)(Path::new(name))?;
        let text = decode_source(raw.into()).ok()?;
        let on_disk = SourceFile::new(name.to_owned(), text, statement_length);

        // The lines of a file that was edited after the build would mislead.
        if as_built.is_some_and(|built| built.line_starts() != on_disk.line_starts()) {
            return None;
        }
        Some(Arc::new(on_disk))
    }
}
