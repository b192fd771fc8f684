//! A line for each instruction.

use std::io::{self, Write};

use super::Atlas;
use super::snapshot::Snapshot;
use crate::collections::HashMap;
use crate::debug_info::CodePlace;
use crate::vm::{Inspect, Variable};

/// The widths of the columns, which a longer entry pushes aside.
const LABEL_WIDTH: usize = 14;
const LINE_WIDTH: usize = 22;
const INSTRUCTION_WIDTH: usize = 28;

pub(crate) struct Trace<'a> {
    atlas: Atlas<'a>,
    out: &'a mut dyn Write,
    /// The fixed part of each line so far.
    heads: HashMap<CodePlace, String>,
    /// The instruction in progress. Its line waits until its effects can be seen.
    pending: Option<CodePlace>,
    snapshot: Snapshot,
    failure: Option<io::Error>,
}

impl<'a> Trace<'a> {
    /// Each line goes to `out` in one write, so it keeps its place among the program's output.
    pub(crate) fn new(atlas: Atlas<'a>, out: &'a mut dyn Write) -> Self {
        let (heads, pending, snapshot, failure) = Default::default();
        Trace {
            atlas,
            out,
            heads,
            pending,
            snapshot,
            failure,
        }
    }

    pub(super) fn step(&mut self, machine: &dyn Inspect) -> Result<(), ()> {
        let changes = self.snapshot.advance(machine);
        self.write_pending(&changes);
        self.pending = Some(machine.place(0));
        if self.failure.is_some() {
            Err(())
        } else {
            Ok(())
        }
    }

    pub(super) fn trapped(&mut self, machine: &dyn Inspect) {
        let changes = self.snapshot.advance(machine);
        self.write_pending(&changes);
    }

    /// Writes the line of the instruction that ended the program.
    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.write_pending(&[]);
        self.failure.map_or(Ok(()), Err)
    }

    fn write_pending(&mut self, changes: &[Variable]) {
        let Some(place) = self.pending.take().filter(|_| self.failure.is_none()) else {
            return;
        };
        let head = self
            .heads
            .entry(place)
            .or_insert_with(|| head(&self.atlas, place));
        let mut line = if changes.is_empty() {
            head.trim_end()
        } else {
            head
        }
        .to_owned();
        for (index, Variable { name, value }) in changes.iter().enumerate() {
            line.extend([if index == 0 { " ; " } else { ", " }, name, " = ", value]);
        }
        line.push('\n');
        self.failure = self.out.write_all(line.as_bytes()).err();
    }
}

fn head(atlas: &Atlas, place: CodePlace) -> String {
    let line = atlas
        .line(place)
        .map(|line| format!("{:LINE_WIDTH$} ", line.to_string()));
    let (label, instruction) = (atlas.label(place), atlas.instruction(place));
    format!(
        "{label:LABEL_WIDTH$} {}{instruction:INSTRUCTION_WIDTH$}",
        line.unwrap_or_default()
    )
}
