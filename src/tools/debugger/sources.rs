//! The text of source files. A program holds it only for what was assembled in this run.

use std::path::Path;
use std::sync::Arc;

use crate::collections::HashMap;
use crate::driver::Program;
use crate::source::Escaped;
use crate::source::SourceFile;
use crate::syntax::decode_source;
use crate::syntax::token::statement_length;
use crate::tools::watch::SourceLine;

/// Longer lines are cut short.
const LONGEST_LINE: usize = 400;
const TAB: &str = "    ";

pub(super) struct Sources<'a> {
    program: &'a Program,
    read: &'a dyn Fn(&Path) -> Option<Vec<u8>>,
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

    /// The line, safe to print; `None` if its file cannot be had or is shorter.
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
        let more = if text.len() > LONGEST_LINE { "…" } else { "" };
        Some(format!("{}{more}", Escaped(shown.replace('\t', TAB))))
    }

    fn load(&self, name: &str) -> Option<Arc<SourceFile>> {
        let known = self
            .program
            .sources
            .files()
            .iter()
            .find(|file| file.name == name);
        if let Some(file) = known.filter(|file| file.text().is_some()) {
            return Some(file.clone());
        }
        let text = decode_source((self.read)(Path::new(name))?.into()).ok()?;
        let file = SourceFile::new(name.to_owned(), text, statement_length);
        // The lines of a file that was edited after the build would mislead.
        known
            .is_none_or(|known| known.line_starts() == file.line_starts())
            .then(|| file.into())
    }
}
