//! Words for the places in a program's code.

use std::fmt;
use std::sync::Arc;

use crate::collections::IndexMap;
use crate::debug_info::{CodePlace, FunctionId};
use crate::driver::Program;
use crate::source::{Escaped, Excerpt};
use crate::source::{Origin, Span};

/// A line of assembly, or of a compiler's source. `Display` gives `file:line`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SourceLine {
    pub file: Arc<str>,
    /// From 1.
    pub number: usize,
}

impl From<&Origin> for SourceLine {
    fn from(origin: &Origin) -> Self {
        SourceLine {
            file: origin.file.clone(),
            number: origin.line as usize,
        }
    }
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", Escaped(&*self.file), self.number)
    }
}

pub(crate) struct Atlas<'a> {
    pub program: &'a Program,
    /// Each function's name and code, in the order of the file.
    pub functions: IndexMap<FunctionId, (String, &'a [u8])>,
    describe: Box<dyn Fn(CodePlace) -> String + 'a>,
}

impl<'a> Atlas<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let functions = program
            .functions()
            .into_iter()
            .map(|(id, name, code)| (id, (name, code)));
        Atlas {
            program,
            functions: functions.collect(),
            describe: program.describer(),
        }
    }

    pub(crate) fn function(&self, id: FunctionId) -> String {
        let name = self
            .functions
            .get(&id)
            .map(|(name, _)| Excerpt(name).to_string());
        name.unwrap_or_else(|| format!("#{}", id.0))
    }

    /// `main+12`, which is also how the debugger reads a place.
    pub(crate) fn label(&self, place: CodePlace) -> String {
        format!("{}+{}", self.function(place.function), place.position)
    }

    pub(crate) fn instruction(&self, place: CodePlace) -> String {
        Excerpt((self.describe)(place).trim()).to_string()
    }

    pub(crate) fn line_of(&self, span: Span) -> Option<SourceLine> {
        // An empty span spares the search for the statement's end.
        let location = self.program.sources.locate(Span {
            end: span.start,
            ..span
        })?;
        Some(SourceLine {
            file: location.file.name.as_str().into(),
            number: location.line,
        })
    }

    pub(crate) fn assembly_line(&self, place: CodePlace) -> Option<SourceLine> {
        self.line_of(self.program.debug.span_at(place)?)
    }

    /// The line that `.loc` gave.
    pub(crate) fn compiled_line(&self, place: CodePlace) -> Option<SourceLine> {
        self.program
            .sources
            .origin(self.program.debug.span_at(place)?)
            .map(SourceLine::from)
    }

    /// The line that the program's author wrote.
    pub(crate) fn line(&self, place: CodePlace) -> Option<SourceLine> {
        self.compiled_line(place)
            .or_else(|| self.assembly_line(place))
    }
}
