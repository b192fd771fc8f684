//! The public form of a place that `.loc` gives.

use std::fmt;

use super::Origin;

/// A place in a compiler's own source, as `.loc` gave it. `Display` gives `file:line:column`.
// An `Origin` is stored in files, and this keeps its encoding out of the API.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompiledFrom(pub(crate) Origin);

impl CompiledFrom {
    /// Returns the name of the compiler's source file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// Returns the line number, from 1.
    pub fn line(&self) -> usize {
        self.0.line as usize
    }

    /// Returns the column, if one was given.
    pub fn column(&self) -> Option<usize> {
        (self.0.column > 0).then_some(self.0.column as usize)
    }
}

impl fmt::Display for CompiledFrom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
