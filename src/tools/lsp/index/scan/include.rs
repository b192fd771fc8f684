//! Follows the `.include` lines of a unit.

use std::sync::Arc;

use super::Scanner;
use crate::diagnostic::DiagnosticSink;
use crate::source::{SourceFile, Span};
use crate::syntax::token::Token;
use crate::syntax::{Constants, FrontEnd, Line, decode_source};
use crate::tools::lsp::file_path::FilePath;

/// How deep includes are followed.
const MAX_INCLUDE_DEPTH: usize = 64;

impl Scanner {
    /// Scans what the `.include` on `line` of the file `from` reads. Returns that file's number if
    /// its name is a literal.
    pub(super) fn include(&mut self, from: usize, line: u32, statement: &[Token]) -> Option<usize> {
        if self.include_depth == MAX_INCLUDE_DEPTH {
            return None;
        }

        if let Some((path, text)) = self.find_literal(from, statement) {
            let file = self.included_file(path, text);
            self.files[from].included.push(file);
            return Some(file);
        }

        // Only the assembler can work out any other name, and in a macro it may find several.
        let expansion = self.expansion()?;
        for source in expansion.included_at(&self.files[from].path, line) {
            let file = self.expanded_file(source);
            self.files[from].included.push(file);
        }
        None
    }

    /// Finds the file of an `.include` as the assembler would, if its name is a literal.
    fn find_literal(&self, from: usize, statement: &[Token]) -> Option<(FilePath, Arc<Vec<u8>>)> {
        if statement.iter().any(Token::has_placeholder) {
            return None;
        }

        // The front end must know the including file, since it searches that file's folder.
        let mut front = FrontEnd::new(
            Constants::default(),
            self.hints.includes.clone(),
            DiagnosticSink::default(),
        );
        let including = self.files[from].source.clone();
        front.sources.add_file(including, Span::NONE).ok()?;

        let mut line = Line::default();
        line.tokens.extend(statement);
        line.parse(false).ok()?;
        let raw = front.read_data(line.operand(0)?.0).ok()?;
        let found_at = front.includes.paths().last()?;
        Some((FilePath::new(found_at), decode_source(raw).ok()?))
    }

    /// Scans the files that the unit's expansion has read and the scan has not reached. They are
    /// those that a computed name in another unit's file leads to, and those with no statement.
    pub(super) fn scan_missed_includes(&mut self) {
        let expansion = if self.may_expand {
            self.expansion()
        } else {
            self.expansion.clone()
        };
        let Some(expansion) = expansion else { return };

        self.blocks.clear();
        for source in expansion.included_files() {
            self.expanded_file(source);
        }
    }

    /// Scans a file that the assembler has read, and returns its number.
    fn expanded_file(&mut self, source: &SourceFile) -> usize {
        let text = source.text().unwrap_or_default().to_vec();
        self.included_file(FilePath::new(source.path()), Arc::new(text))
    }

    fn included_file(&mut self, path: FilePath, text: Arc<Vec<u8>>) -> usize {
        self.include_depth += 1;
        let file = self.file(path, text);
        self.include_depth -= 1;
        file
    }

    /// Lets the unit see the names of a file that has been scanned, and of all that it includes.
    pub(super) fn share(&mut self, file: usize) {
        let mut waiting = vec![file];
        while let Some(file) = waiting.pop() {
            if self.symbols.share(file, self.unit) {
                waiting.extend(&self.files[file].included);
            }
        }
    }
}
