//! The code of one function while it is assembled.

use indexmap::map::Entry;

use super::JumpStyle;
use super::sizing::{Mark, Sketch};
use crate::collections::IndexMap;
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, Problem, Problems};
use crate::link::Fixup;
use crate::syntax::token::Scope;
use crate::syntax::{Ident, Name, Pos, Span};

type LabelName = (Scope, Ident);

struct Label {
    mark: Mark,
    span: Span,
    used: bool,
}

/// Its buffers are reused from one function to the next.
#[derive(Default)]
pub(crate) struct Body {
    sketch: Sketch,
    /// Labels and the names in jumps are only listed at first. Matching them in tight loops at the
    /// end lets the processor overlap the cache misses of a huge function.
    definitions: Vec<(LabelName, Label)>,
    jumps: Vec<(LabelName, Span)>,
    labels: IndexMap<LabelName, Label>,
    lines: Vec<(Mark, Pos)>,
    fixups: Vec<(Mark, Fixup)>,
    /// Whether the last instruction never passes on to the next.
    flow_ended: bool,
}

/// A function's code with its jumps filled in. Give it to
/// [`Context::add_function`](super::Context::add_function).
pub(crate) struct Finished {
    pub code: Vec<u8>,
    pub info: FunctionInfo,
    pub fixups: Vec<Fixup>,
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
    pub(crate) fn add_fixup(&mut self, fixup: Fixup) {
        self.fixups.push((self.lines.last().map_or(Mark::default(), |&(start, _)| start), fixup));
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
        let label = Label { mark: self.sketch.here(), span: name.span, used: false };
        self.definitions.push(((name.scope, name.ident()), label));
    }

    #[inline]
    pub(super) fn jump_to(&mut self, name: &Name, style: &'static JumpStyle, shortest_form: usize) {
        self.jumps.push(((name.scope, name.ident()), name.span));
        self.sketch.jump(style, shortest_form);
    }

    fn match_labels(&mut self, problems: &mut Problems) {
        self.labels.reserve(self.definitions.len());
        for (name, label) in self.definitions.drain(..) {
            match self.labels.entry(name) {
                Entry::Vacant(free) => _ = free.insert(label),
                Entry::Occupied(first) => {
                    problems.push(Problem::duplicate(
                        "label",
                        &first.key().1,
                        label.span,
                        first.get().span,
                    ));
                }
            }
        }
        for (jump, (name, span)) in self.sketch.jumps.iter_mut().zip(&self.jumps) {
            match self.labels.get_mut(name) {
                Some(label) => (jump.target, label.used) = (label.mark, true),
                None if problems.is_full() => {}
                None => problems.push(undefined_label(&name.1, *span, &self.labels)),
            }
        }
    }

    /// `opened` is the line that began the function. Leaves the body empty.
    pub(super) fn finish(&mut self, opened: Span, problems: &mut Problems) -> Finished {
        self.match_labels(problems);
        let code = self.sketch.finish(|jump, distance| {
            let (name, span) = &self.jumps[jump];
            if let Some(label) = self.labels.get(name) {
                let message =
                    format!("this jump cannot reach its label, {} bytes away", distance.abs());
                problems.push(
                    Problem::new(Code::Range, message).at(*span).also(label.span, "the label"),
                );
            }
        });
        let position = |mark| self.sketch.position(mark);
        let lines = self.lines.drain(..).map(|(mark, pos)| (position(mark), pos)).collect();
        let fixups = self
            .fixups
            .drain(..)
            .map(|(mark, fixup)| Fixup { position: position(mark), ..fixup })
            .collect();
        let mut labels = Vec::with_capacity(self.labels.len());
        let warn = problems.wants(Code::UnusedLabel);
        for ((_, name), Label { mark, span, used }) in self.labels.drain(..) {
            if warn && !used {
                let message = format!("label {} is never used", Ident::ticked(&name));
                problems.warn(Problem::new(Code::UnusedLabel, message).at(span));
            }
            labels.push((position(mark), name));
        }
        // Emptying a large table costs as much each time, however few labels follow.
        self.labels.shrink_to(64);
        self.jumps.clear();
        self.sketch.clear();
        self.flow_ended = false;
        Finished {
            code,
            info: FunctionInfo { span: opened, lines, labels, ..FunctionInfo::default() },
            fixups,
        }
    }
}

fn undefined_label(name: &Ident, span: Span, labels: &IndexMap<LabelName, Label>) -> Problem {
    let problem = Problem::undefined("label", name, span);
    match labels.iter().find(|((_, other), _)| other == name) {
        Some((_, private)) => problem.also(private.span, "this one is private to its expansion"),
        None => {
            problem.label("not in this function").suggest(name, labels.keys().map(|(_, name)| name))
        }
    }
}
