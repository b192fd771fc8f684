//! An instruction's place in a program, and the source that it came from.

use std::fmt;

use super::Program;
use crate::debug_info::CodePlace;
use crate::source::{CompiledFrom, Location};

/// The place of an instruction. `Display` gives `function 2, position 14`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(pub(crate) CodePlace);

impl Place {
    /// The [number](crate::Function::number) of its function.
    pub fn function(self) -> usize {
        self.0.function.index()
    }

    /// Its distance in bytes from the function's first instruction.
    pub fn position(self) -> usize {
        self.0.position as usize
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The statement that an instruction was assembled from. `Display` gives its place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// Where it is written, which may be in a macro's body or an included file.
    pub location: Location,
    /// The uses of macros, the repeats and the includes that led there, innermost first.
    pub expanded_from: Vec<Location>,
    /// The place in a compiler's own source, if a `.loc` is in force.
    pub compiled_from: Option<CompiledFrom>,
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.location)?;
        if let Some(origin) = &self.compiled_from {
            write!(f, " (compiled from {origin})")?;
        }
        Ok(())
    }
}

impl Program {
    /// Returns the source of the instruction at `place`. A binary has none without its debug file.
    pub(crate) fn statement_at(&self, place: Place) -> Option<Statement> {
        let span = self.debug.span_at(place.0)?;
        let calls = self.sources.chain(span).into_iter();
        Some(Statement {
            location: self.sources.locate(span)?,
            expanded_from: calls
                .filter_map(|(call, _)| self.sources.locate(call))
                .collect(),
            compiled_from: self.sources.origin(span).cloned().map(CompiledFrom),
        })
    }
}
