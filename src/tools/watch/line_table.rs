//! Maps places in a program's code to function names, source lines and disassembly.

use std::fmt;
use std::sync::Arc;

use crate::collections::{HashMap, IndexMap};
use crate::debug_info::{CodePlace, FunctionId};
use crate::driver::Program;
use crate::source::{Escaped, Excerpt, MacroUse, Origin, SourceFile, Span};

/// A line of assembly, or of a compiler's source. `Display` gives `file:line`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SourceLine {
    pub file: Arc<str>,
    /// The line's number, counting from 1.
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

pub(crate) struct Function<'a> {
    pub name: String,
    pub code: &'a [u8],
}

/// What the trace, the profile and the debugger know about each place in a program's code.
pub(crate) struct LineTable<'a> {
    pub program: &'a Program,
    /// The functions, in the order of the file.
    pub functions: IndexMap<FunctionId, Function<'a>>,
    disassemble: Box<dyn Fn(CodePlace) -> String + 'a>,
    /// The names of files that do not go by their own, by each file's address.
    renamed: HashMap<*const SourceFile, Arc<str>>,
}

impl<'a> LineTable<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let functions = program
            .functions()
            .into_iter()
            .map(|(id, name, code)| (id, Function { name, code }));
        LineTable {
            program,
            functions: functions.collect(),
            disassemble: program.describer(),
            renamed: HashMap::default(),
        }
    }

    /// Gives another name to the lines of `file`.
    pub(crate) fn rename(&mut self, file: &Arc<SourceFile>, name: Arc<str>) {
        self.renamed.insert(Arc::as_ptr(file), name);
    }

    /// Returns a function's name, safe to print, or its number if the decoder did not find it.
    pub(crate) fn function_name(&self, id: FunctionId) -> String {
        match self.functions.get(&id) {
            Some(function) => Excerpt(&function.name).to_string(),
            None => format!("#{}", id.0),
        }
    }

    /// Writes a place as `main+12`, which is also how the debugger reads one.
    pub(crate) fn label(&self, place: CodePlace) -> String {
        format!("{}+{}", self.function_name(place.function), place.position)
    }

    /// Returns the text of the instruction at `place`, safe to print.
    pub(crate) fn instruction(&self, place: CodePlace) -> String {
        Excerpt((self.disassemble)(place).trim()).to_string()
    }

    /// Returns the line on which `span` starts.
    pub(crate) fn line_of(&self, span: Span) -> Option<SourceLine> {
        // An empty span spares the search for the statement's end.
        let start = Span {
            end: span.start,
            ..span
        };
        let location = self.program.sources.locate(start)?;
        let file = match self.renamed.get(&Arc::as_ptr(&location.file)) {
            Some(name) => name.clone(),
            None => location.file.name.as_str().into(),
        };
        Some(SourceLine {
            file,
            number: location.line,
        })
    }

    /// Returns the line of the statement that made the code at `place`.
    pub(crate) fn assembly_line(&self, place: CodePlace) -> Option<SourceLine> {
        self.line_of(self.program.debug.span_at(place)?)
    }

    /// Returns the line that `.loc` gave for the code at `place`.
    pub(crate) fn compiled_line(&self, place: CodePlace) -> Option<SourceLine> {
        let span = self.program.debug.span_at(place)?;
        self.program.sources.origin(span).map(SourceLine::from)
    }

    /// Returns the uses of macros that made the code at `place`, outermost first. Under a `.loc`
    /// there are none, since the program's author wrote none.
    pub(crate) fn macro_uses(&self, place: CodePlace) -> Vec<MacroUse<'a>> {
        let sources = &self.program.sources;
        match self.program.debug.span_at(place) {
            Some(span) if sources.origin(span).is_none() => sources.macro_uses(span),
            _ => Vec::new(),
        }
    }

    /// Returns the line that the program's author wrote, in whichever language.
    pub(crate) fn line(&self, place: CodePlace) -> Option<SourceLine> {
        self.compiled_line(place)
            .or_else(|| self.assembly_line(place))
    }
}
