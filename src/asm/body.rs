//! The code of one function while it is assembled.

use super::JumpStyle;
use super::labels::Labels;
use super::sizing::{Mark, Sketch};
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::link::Reloc;
use crate::source::{Pos, Span};
use crate::syntax::Name;

/// Its buffers are reused from one function to the next.
#[derive(Default)]
pub(crate) struct Body {
    sketch: Sketch,
    /// Each jump of the sketch is the use with the same number.
    labels: Labels,
    lines: Vec<(Mark, Pos)>,
    relocs: Vec<(Mark, Reloc)>,
    /// Whether the last instruction never passes on to the next.
    flow_ended: bool,
}

/// A function's code with its jumps filled in. Give it to
/// [`Context::add_function`](super::Context::add_function).
pub(crate) struct Finished {
    pub code: Vec<u8>,
    pub info: FunctionInfo,
    pub relocs: Vec<Reloc>,
}

impl Body {
    /// The buffer to append to. Its length is no position: jump operands are not in it yet.
    #[inline]
    pub(crate) fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.sketch.bytes
    }

    /// Says that the instruction just written never passes on to the next.
    #[inline]
    pub(crate) fn end_flow(&mut self) {
        self.flow_ended = true;
    }

    /// Asks the linker to finish the current instruction. `position` is set to its start.
    #[inline]
    pub(crate) fn add_reloc(&mut self, reloc: Reloc) {
        self.relocs.push((
            self.lines
                .last()
                .map_or(Mark::default(), |&(start, _)| start),
            reloc,
        ));
    }

    /// Starts an entry in the line table. A directive that adds instructions calls this itself.
    #[inline]
    pub(crate) fn begin_statement(&mut self, start: Pos) {
        self.lines.push((self.sketch.here(), start));
    }

    /// True once for each run of code that nothing can reach.
    #[inline]
    pub(super) fn take_flow_ended(&mut self) -> bool {
        std::mem::take(&mut self.flow_ended)
    }

    #[inline]
    pub(super) fn define_label(&mut self, name: &Name) {
        self.flow_ended = false;
        self.labels.define(name, self.sketch.here());
    }

    #[inline]
    pub(super) fn jump_to(&mut self, name: &Name, style: &'static JumpStyle, shortest_form: usize) {
        self.labels.add_use(name);
        self.sketch.jump(style, shortest_form);
    }

    /// `opened` is the line that began the function. Leaves the body empty.
    pub(super) fn finish(&mut self, opened: Span, sink: &mut DiagnosticSink) -> Finished {
        self.labels
            .resolve(sink, |jump, mark| self.sketch.jumps[jump].target = mark);
        let code = self.sketch.finish(|jump, distance| {
            if let Some((used, defined)) = self.labels.spans(jump) {
                let message = format!(
                    "this jump cannot reach its label, {} bytes away",
                    distance.abs()
                );
                sink.push(
                    RawDiagnostic::new(Code::Range, message)
                        .at(used)
                        .also(defined, "the label"),
                );
            }
        });
        let position = |mark| self.sketch.position(mark);
        let lines = self
            .lines
            .drain(..)
            .map(|(mark, pos)| (position(mark), pos))
            .collect();
        let relocs = self
            .relocs
            .drain(..)
            .map(|(mark, reloc)| Reloc {
                position: position(mark),
                ..reloc
            })
            .collect();
        let labels = self.labels.finish(position, sink);
        self.sketch.clear();
        self.flow_ended = false;
        Finished {
            code,
            info: FunctionInfo {
                span: opened,
                lines,
                labels,
                ..FunctionInfo::default()
            },
            relocs,
        }
    }
}
