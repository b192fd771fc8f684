//! The code of one function while it is assembled.

use super::JumpStyle;
use super::sizing::{Mark, Sketch};
use crate::collections::IndexMap;
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, Problem, Problems, Result};
use crate::link::Fixup;
use crate::syntax::token::Scope;
use crate::syntax::{Ident, Name, Pos, Span};

#[derive(Default)]
struct Label {
    definition: Option<(Mark, Span)>,
    used: bool,
}

/// Its buffers are reused from one function to the next.
#[derive(Default)]
pub(crate) struct Body {
    sketch: Sketch,
    labels: IndexMap<(Scope, Ident), Label>,
    /// The label of each jump, and where it is named.
    jumps: Vec<(usize, Span)>,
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
    fn label(&mut self, name: &Name) -> (usize, &mut Label) {
        let entry = self.labels.entry((name.scope, name.ident()));
        (entry.index(), entry.or_default())
    }

    pub(super) fn define_label(&mut self, name: &Name) -> Result<()> {
        self.flow_ended = false;
        let here = self.sketch.here();
        let (_, label) = self.label(name);
        if let Some((_, first)) = label.definition {
            return Err(Problem::duplicate("label", name, name.span, first));
        }
        label.definition = Some((here, name.span));
        Ok(())
    }

    #[inline]
    pub(super) fn jump_to(&mut self, name: &Name, style: &'static JumpStyle, shortest_form: usize) {
        let (index, label) = self.label(name);
        label.used = true;
        self.jumps.push((index, name.span));
        self.sketch.jump(style, shortest_form);
    }

    /// `opened` is the line that began the function. Leaves the body empty.
    pub(super) fn finish(&mut self, opened: Span, problems: &mut Problems) -> Finished {
        for (jump, &(label, span)) in self.sketch.jumps.iter_mut().zip(&self.jumps) {
            match self.labels[label].definition {
                Some((mark, _)) => jump.target = mark,
                None if problems.is_full() => {}
                None => problems.push(undefined_label(&self.labels, label, span)),
            }
        }
        let code = self.sketch.finish(|jump, distance| {
            let (label, span) = self.jumps[jump];
            if let Some((_, target)) = self.labels[label].definition {
                let message =
                    format!("this jump cannot reach its label, {} bytes away", distance.abs());
                problems
                    .push(Problem::new(Code::Range, message).at(span).also(target, "the label"));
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
        for ((_, name), Label { definition, used }) in self.labels.drain(..) {
            let Some((mark, span)) = definition else { continue };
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

fn undefined_label(labels: &IndexMap<(Scope, Ident), Label>, index: usize, span: Span) -> Problem {
    let Some(((_, name), _)) = labels.get_index(index) else { return Problem::follow_on() };
    let defined =
        || labels.iter().filter_map(|((_, name), label)| Some((name, label.definition?.1)));
    let problem = Problem::undefined("label", name, span);
    match defined().find(|&(other, _)| other == name) {
        Some((_, private)) => problem.also(private, "this one is private to its expansion"),
        None => {
            problem.label("not in this function").suggest(name, defined().map(|(name, _)| name))
        }
    }
}
