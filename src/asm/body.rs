//! The code of one function while it is assembled.

use super::JumpStyle;
use super::buffer::{CodeBuffer, UnsizedPosition};
use super::labels::Labels;
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::link::Reloc;
use crate::source::{Pos, Span};
use crate::syntax::{FrontEnd, Name, Scopes};

/// The function being assembled. Its buffers are reused from one function to the next.
#[derive(Default)]
pub(crate) struct Body {
    buffer: CodeBuffer,
    /// Each jump in the buffer is the use of a label with the same number.
    labels: Labels,
    /// Where each statement starts, in the code and in the source.
    lines: Vec<(UnsizedPosition, Pos)>,
    /// Each relocation, with the start of its instruction.
    relocs: Vec<(UnsizedPosition, Reloc)>,
    /// Whether the last instruction never passes on to the next.
    flow_ended: bool,
}

/// What becomes of the position of each statement and label. No byte of a binary depends on them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum LineTables {
    #[default]
    Keep,
    /// This saves time and memory, but a later error can point only at a whole function.
    Discard,
}

/// A function's code with its jumps filled in. Give it to
/// [`Context::add_function`](super::Context::add_function).
pub(crate) struct FinishedFunction {
    pub code: Vec<u8>,
    pub info: FunctionInfo,
    pub relocs: Vec<Reloc>,
}

/// The statement before the one that is being assembled.
pub(crate) struct PreviousStatement {
    pub start: Pos,
    /// Its first byte.
    pub opcode: u8,
    pub has_reloc: bool,
}

impl Body {
    /// Returns the bytes to append to. Their length is no position, as they lack the jumps'
    /// operands.
    #[inline]
    pub(crate) fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.buffer.bytes
    }

    /// Says that the instruction just written never passes on to the next.
    #[inline]
    pub(crate) fn end_flow(&mut self) {
        self.flow_ended = true;
    }

    /// Asks the linker to finish the current instruction. `position` is set to its start.
    #[inline]
    pub(crate) fn add_reloc(&mut self, reloc: Reloc) {
        let start = self.lines.last().map(|&(start, _)| start);
        self.relocs.push((start.unwrap_or_default(), reloc));
    }

    /// Like [`Body::add_reloc`], for the statement before the current one, which has none yet.
    pub(crate) fn add_reloc_to_previous(&mut self, reloc: Reloc) {
        if let [.., (start, _), _] = self.lines[..] {
            self.relocs.push((start, reloc));
        }
    }

    /// Starts an entry in the line table. A directive that adds instructions calls this itself.
    #[inline]
    pub(crate) fn begin_statement(&mut self, start: Pos) {
        self.lines.push((self.buffer.here(), start));
    }

    /// Returns how many statements have begun, the current one included.
    #[inline]
    pub(crate) fn statement_count(&self) -> usize {
        self.lines.len()
    }

    /// Returns where the current statement starts in the source.
    #[inline]
    pub(crate) fn statement_start(&self) -> Pos {
        self.lines
            .last()
            .map(|&(_, start)| start)
            .unwrap_or_default()
    }

    /// Returns the statement before the current one, if it has any bytes.
    #[inline]
    pub(crate) fn previous_statement(&self) -> Option<PreviousStatement> {
        let &[.., (position, start), (next, _)] = &self.lines[..] else {
            return None;
        };
        let bytes = self
            .buffer
            .bytes
            .get(position.fixed as usize..next.fixed as usize)?;
        Some(PreviousStatement {
            start,
            opcode: *bytes.first()?,
            has_reloc: self.relocs.last().is_some_and(|&(at, _)| at == position),
        })
    }

    /// Whether the next instruction is unreachable. It is true only once for each such run of code.
    #[inline]
    pub(super) fn take_flow_ended(&mut self) -> bool {
        std::mem::take(&mut self.flow_ended)
    }

    #[inline]
    pub(super) fn define_label(&mut self, name: &Name) {
        self.flow_ended = false;
        self.labels.define(name, self.buffer.here());
    }

    /// Ends the current instruction with a jump to the label `name`, in `shortest_form` or a longer
    /// one.
    #[inline]
    pub(super) fn jump_to(&mut self, name: &Name, style: &'static JumpStyle, shortest_form: usize) {
        self.labels.add_use(name);
        self.buffer.jump(style, shortest_form);
    }

    /// Takes the finished function, and leaves the body empty. `opened` is the line that began it.
    pub(super) fn finish(
        &mut self,
        opened: Span,
        line_tables: LineTables,
        front: &mut FrontEnd,
    ) -> FinishedFunction {
        let sink = &mut front.sink;
        let code = self.link_jumps(&front.scopes, sink);

        // The jumps have their sizes, so every position is known.
        let position = |at| self.buffer.position(at);
        let mut relocs = Vec::with_capacity(self.relocs.len());
        for (start, mut reloc) in self.relocs.drain(..) {
            reloc.position = position(start);
            relocs.push(reloc);
        }
        let labels = self.labels.finish(position, sink);

        let mut info = FunctionInfo {
            span: opened,
            ..FunctionInfo::default()
        };
        if line_tables == LineTables::Keep {
            let lines = self.lines.iter();
            let lines: Vec<_> = lines.map(|&(start, at)| (position(start), at)).collect();
            info.lines = lines.into();
            info.labels = labels.into();
        }

        self.buffer.clear();
        self.lines.clear();
        self.flow_ended = false;
        FinishedFunction { code, info, relocs }
    }

    /// Points each jump at its label, and returns the code with the jumps' operands in it.
    fn link_jumps(&mut self, scopes: &Scopes, sink: &mut DiagnosticSink) -> Vec<u8> {
        let jumps = &mut self.buffer.jumps;
        self.labels
            .resolve(scopes, sink, |jump, target| jumps[jump].target = target);

        self.buffer.finish(|jump, distance| {
            // A jump with no label has been reported already.
            if let Some((used, defined)) = self.labels.spans(jump) {
                sink.push(out_of_reach(distance, used, defined));
            }
        })
    }
}

fn out_of_reach(distance: i64, used: Span, defined: Span) -> RawDiagnostic {
    let bytes = distance.abs();
    let message = format!("this jump cannot reach its label, {bytes} bytes away");
    RawDiagnostic::new(Code::Range, message)
        .at(used)
        .also(defined, "the label")
}
