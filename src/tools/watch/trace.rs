//! Writes a line for each instruction that runs, with the values that it changed.

use std::io::{self, Write};
use std::ops::ControlFlow;

use super::LineTable;
use super::snapshot::{Change, Snapshot};
use crate::collections::HashMap;
use crate::debug_info::CodePlace;
use crate::vm::Inspect;

/// The widths of the columns, which a longer entry pushes aside.
const LABEL_WIDTH: usize = 14;
const LINE_WIDTH: usize = 22;
const INSTRUCTION_WIDTH: usize = 28;

pub(crate) struct Trace<'a> {
    line_table: LineTable<'a>,
    out: &'a mut dyn Write,
    /// The fixed columns of each instruction that has run so far.
    prefixes: HashMap<CodePlace, String>,
    /// The instruction in progress. Its line waits until its effects can be seen.
    pending: Option<CodePlace>,
    snapshot: Snapshot,
    /// The first error of `out`, after which nothing more is written.
    failure: Option<io::Error>,
}

impl<'a> Trace<'a> {
    /// Each line goes to `out` in one write, so it keeps its place among the program's output.
    pub(crate) fn new(line_table: LineTable<'a>, out: &'a mut dyn Write) -> Self {
        Trace {
            line_table,
            out,
            prefixes: HashMap::default(),
            pending: None,
            snapshot: Snapshot::default(),
            failure: None,
        }
    }

    /// Notes that an instruction is about to run. It stops the run if the trace cannot be written.
    pub(super) fn step(&mut self, machine: &dyn Inspect) -> ControlFlow<()> {
        let changes = self.snapshot.advance(machine);
        self.write_pending(&changes);
        self.pending = Some(machine.place(0));

        if self.failure.is_some() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// Writes the line of the instruction that trapped, while its effects can still be seen.
    pub(super) fn trapped(&mut self, machine: &dyn Inspect) {
        let changes = self.snapshot.advance(machine);
        self.write_pending(&changes);
    }

    /// Writes the line of the instruction that ended the program.
    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.write_pending(&[]);
        self.failure.map_or(Ok(()), Err)
    }

    fn write_pending(&mut self, changes: &[Change]) {
        let Some(place) = self.pending.take() else {
            return;
        };
        if self.failure.is_some() {
            return;
        }

        let prefix = self
            .prefixes
            .entry(place)
            .or_insert_with(|| prefix(&self.line_table, place));
        let mut line = match changes {
            [] => prefix.trim_end().to_owned(),
            _ => prefix.clone(),
        };
        for (index, change) in changes.iter().enumerate() {
            let separator = if index == 0 { " ; " } else { ", " };
            line.extend([separator, &change.name, " = ", &change.value]);
        }
        line.push('\n');

        self.failure = self.out.write_all(line.as_bytes()).err();
    }
}

/// Returns the columns that are the same each time that an instruction runs.
fn prefix(line_table: &LineTable, place: CodePlace) -> String {
    let mut text = format!("{:LABEL_WIDTH$} ", line_table.label(place));
    if let Some(line) = line_table.line(place) {
        // The line of a macro's body follows that of the outermost use.
        let outermost = line_table.macro_uses(place).first().copied();
        let lines = match outermost.and_then(|used| line_table.line_of(used.call)) {
            Some(used) => format!("{used}>{line}"),
            None => line.to_string(),
        };
        text += &format!("{lines:LINE_WIDTH$} ");
    }
    text += &format!("{:INSTRUCTION_WIDTH$}", line_table.instruction(place));
    text
}
