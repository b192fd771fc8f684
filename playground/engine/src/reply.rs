//! The library's results in the form that the page takes. `src/protocol.ts` explains each field.

use bcasm::{Diagnostics, DumpRow, Location, Outcome, Program, Severity, Statement};
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Place {
    file: String,
    line: usize,
    column: usize,
    end_column: usize,
}

impl Place {
    fn new(location: &Location) -> Self {
        Place {
            file: location.file().to_owned(),
            line: location.line(),
            column: location.column(),
            end_column: location.end_column(),
        }
    }
}

/// Returns a statement's own place, and then those of the lines that led to it.
fn places(statement: Option<&Statement>) -> Vec<Place> {
    let Some(statement) = statement else {
        return Vec::new();
    };
    let locations = std::iter::once(&statement.location).chain(&statement.expanded_from);
    locations.map(Place::new).collect()
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Label {
    place: Place,
    message: String,
    is_primary: bool,
}

impl Label {
    fn new(label: &bcasm::Label) -> Self {
        Label {
            place: Place::new(label.location()),
            message: label.message().to_owned(),
            is_primary: label.is_primary(),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Diagnostic {
    is_error: bool,
    code: &'static str,
    message: String,
    notes: Vec<String>,
    labels: Vec<Label>,
    offset: Option<usize>,
}

impl Diagnostic {
    fn new(diagnostic: &bcasm::Diagnostic) -> Self {
        Diagnostic {
            is_error: diagnostic.severity() == Severity::Error,
            code: diagnostic.code(),
            message: diagnostic.message().to_owned(),
            notes: diagnostic.notes().to_vec(),
            labels: diagnostic.labels().iter().map(Label::new).collect(),
            offset: diagnostic.offset(),
        }
    }
}

pub(crate) fn diagnostics(all: &Diagnostics) -> Vec<Diagnostic> {
    all.iter().map(Diagnostic::new).collect()
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum RowKind {
    Group,
    Field,
    Unexplained,
}

#[derive(Serialize)]
struct Row {
    start: usize,
    end: usize,
    depth: usize,
    kind: RowKind,
    name: String,
    value: String,
}

impl Row {
    fn new(row: &DumpRow) -> Self {
        let name = row.name();
        let kind = match name {
            None => RowKind::Unexplained,
            Some(_) if row.is_group() => RowKind::Group,
            Some(_) => RowKind::Field,
        };
        Row {
            start: row.range().start,
            end: row.range().end,
            depth: row.depth(),
            kind,
            name: name.unwrap_or_default(),
            value: row.value().unwrap_or_default(),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Dump {
    rows: Vec<Row>,
    is_cut: bool,
    error: Option<Diagnostic>,
}

impl Dump {
    pub(crate) fn new(dump: &bcasm::Dump, max_rows: usize) -> Self {
        Dump {
            rows: dump.rows().iter().take(max_rows).map(Row::new).collect(),
            is_cut: dump.rows().len() > max_rows,
            error: dump.error().as_ref().map(Diagnostic::new),
        }
    }

    /// Returns the offset of the last row that is shown.
    fn last_offset(&self) -> usize {
        self.rows.iter().map(|row| row.start).max().unwrap_or(0)
    }
}

#[derive(Serialize)]
struct Instruction {
    start: usize,
    end: usize,
    function: String,
    position: usize,
    text: String,
    places: Vec<Place>,
}

impl Instruction {
    fn new(function: bcasm::Function, instruction: bcasm::Instruction) -> Self {
        Instruction {
            start: instruction.offset(),
            end: instruction.offset() + instruction.bytes().len(),
            function: function.name().to_owned(),
            position: instruction.place().position(),
            text: instruction.text(),
            places: places(instruction.statement().as_ref()),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Binary {
    name: String,
    dump: Dump,
    instructions: Vec<Instruction>,
}

impl Binary {
    /// Describes `program`, with those of its instructions that `dump` reaches.
    pub(crate) fn new(name: String, program: &Program, dump: Dump) -> Self {
        let last_offset = dump.last_offset();
        let view = program.view();

        let mut instructions = Vec::new();
        for function in view.functions() {
            let shown = function
                .instructions()
                .take_while(|instruction| instruction.offset() <= last_offset);
            instructions.extend(shown.map(|instruction| Instruction::new(function, instruction)));
        }

        Binary {
            name,
            dump,
            instructions,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Build {
    pub diagnostics: Vec<Diagnostic>,
    pub binary: Option<Binary>,
}

#[derive(Serialize)]
pub(crate) struct SourceText {
    text: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

impl SourceText {
    pub(crate) fn new(result: Result<String, Diagnostics>) -> Self {
        match result {
            Ok(text) => SourceText {
                text: Some(text),
                diagnostics: Vec::new(),
            },
            Err(errors) => SourceText {
                text: None,
                diagnostics: diagnostics(&errors),
            },
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Inspection {
    pub dump: Dump,
    pub disassembly: SourceText,
}

#[derive(Serialize)]
pub(crate) struct Trap {
    text: String,
    places: Vec<Place>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Ending {
    Refused {
        diagnostics: Vec<Diagnostic>,
    },
    TooMuchOutput,
    Finished {
        status: u8,
        steps: u64,
        trap: Option<Trap>,
    },
}

impl Ending {
    pub(crate) fn finished(outcome: Outcome) -> Self {
        let trap_info = outcome.trap_info.as_ref();
        let innermost = trap_info.and_then(|trap| trap.frames.first());
        let trap = outcome.trap.map(|report| Trap {
            text: format!("{report}\n{}", outcome.backtrace),
            places: places(innermost.and_then(|frame| frame.statement.as_ref())),
        });

        Ending::Finished {
            status: outcome.status,
            steps: outcome.steps.unwrap_or_default(),
            trap,
        }
    }
}
