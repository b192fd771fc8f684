//! Finding the globals that an initialiser reads before they are set.
//!
//! Every global starts as zero or null, and a counter, a list or a cache may rely on that. So a
//! read is too early only if what sets the global later takes no notice of its old value.

use super::graph::{Action, Certainty, Effect, Initialiser, Startup, Store};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::link::Linker;
use crate::source::Span;

/// A read or a write, as one initialiser comes to it.
#[derive(Clone, Copy)]
struct Access {
    /// The unit whose initialiser is running.
    unit: usize,
    certainty: Certainty,
    span: Span,
    /// The outermost call that leads here, or [`Span::NONE`].
    call: Span,
}

/// A read of a global, and the write that should have come first.
pub(super) struct EarlyRead {
    pub global: usize,
    read: Access,
    write: Access,
}

impl EarlyRead {
    pub(super) fn lies_in_one_binary(&self) -> bool {
        let has_source = self.read.span != Span::NONE || self.write.span != Span::NONE;
        !has_source && self.read.unit == self.write.unit
    }

    pub(super) fn warning(&self, name: &str, linker: &Linker) -> RawDiagnostic {
        let EarlyRead { read, write, .. } = self;
        let reader = &linker.inputs[read.unit];
        let writer = &linker.inputs[write.unit];

        let verb = match read.certainty {
            Certainty::Always => "reads",
            Certainty::Conditional | Certainty::Possible => "may read",
        };
        let message = format!("an initialiser {verb} {name} before it is set");
        let mut warning = RawDiagnostic::new(Code::InitOrder, message);
        warning = if read.span == Span::NONE {
            warning.in_file(reader)
        } else {
            warning.at(read.span).label("read here")
        };
        if read.call != Span::NONE {
            warning = warning.also(read.call, "through this call");
        }
        if write.span != Span::NONE {
            warning = warning.also(write.span, "set here, later");
        }

        if read.unit == write.unit {
            return warning.note("the globals of a file get their values from top to bottom");
        }
        let reason = if linker.is_member[read.unit] || linker.is_member[write.unit] {
            "no place for the archive members suits every initialiser"
        } else {
            "inputs keep the order in which they are given"
        };
        warning.note(format!(
            "`{reader}` is initialised before `{writer}`: {reason}"
        ))
    }
}

/// Follows the initialisers in `order`, and returns each global's first early read.
pub(super) fn find_early_reads(startup: &Startup, order: &[usize]) -> Vec<EarlyRead> {
    let mut walk = Walk {
        startup,
        visited_as: vec![None; startup.routines.len()],
        globals: vec![Global::default(); startup.global_count],
        step: 0,
        last_step_with_repeat: None,
        found: Vec::new(),
    };
    for &number in order {
        let Initialiser { unit, routine } = startup.initialisers[number];
        walk.run(unit, routine);
    }
    walk.found
}

/// What has happened to a global so far.
#[derive(Clone, Default)]
struct Global {
    may_be_set: bool,
    /// The first read that cannot have found it set.
    unset_read: Option<Access>,
    /// The last step that may have read it.
    read_in_step: Option<usize>,
    /// Whether a routine has read it that may be called again.
    is_read_by_callee: bool,
}

/// A routine that is being followed.
struct Frame<'a> {
    effects: std::slice::Iter<'a, Effect>,
    certainty: Certainty,
    /// The outermost call that leads here, or [`Span::NONE`].
    call: Span,
}

struct Walk<'a> {
    startup: &'a Startup,
    /// For each routine, the highest certainty with which it has been followed.
    visited_as: Vec<Option<Certainty>>,
    globals: Vec<Global>,
    /// A step is an initialiser, or a part of one that the format has marked off.
    step: usize,
    /// The last step with a call that was not followed again, and whose reads are thus not noted.
    last_step_with_repeat: Option<usize>,
    found: Vec<EarlyRead>,
}

impl<'a> Walk<'a> {
    fn run(&mut self, unit: usize, initialiser: usize) {
        self.step += 1;
        let mut frames = Vec::new();
        self.enter(initialiser, Certainty::Always, Span::NONE, &mut frames);

        while let Some(frame) = frames.last_mut() {
            let Some(effect) = frame.effects.next() else {
                frames.pop();
                continue;
            };
            let access = Access {
                unit,
                certainty: frame.certainty.min(effect.site.certainty),
                span: effect.site.span,
                call: frame.call,
            };

            match effect.action {
                Action::EndStep => self.step += 1,
                Action::Read(global) => {
                    self.globals[global].is_read_by_callee |= frames.len() > 1;
                    self.read(global, access);
                }
                Action::Write(global, store) => self.write(global, store, access),
                Action::Call(callee) => {
                    let is_outermost = access.call == Span::NONE;
                    let call = if is_outermost {
                        access.span
                    } else {
                        access.call
                    };
                    self.enter(callee, access.certainty, call, &mut frames);
                }
            }
        }
    }

    fn enter(
        &mut self,
        routine: usize,
        certainty: Certainty,
        call: Span,
        frames: &mut Vec<Frame<'a>>,
    ) {
        // A global never becomes unset, so a second call shows more only if it is more certain.
        if self.visited_as[routine] >= Some(certainty) {
            self.last_step_with_repeat = Some(self.step);
            return;
        }
        self.visited_as[routine] = Some(certainty);

        frames.push(Frame {
            effects: self.startup.routines[routine].effects.iter(),
            certainty,
            call,
        });
    }

    fn read(&mut self, global: usize, read: Access) {
        let state = &mut self.globals[global];
        state.read_in_step = Some(self.step);
        if !state.may_be_set && read.certainty > Certainty::Possible {
            state.unset_read.get_or_insert(read);
        }
    }

    fn write(&mut self, global: usize, store: Store, write: Access) {
        let state = &mut self.globals[global];
        let shows_early_read = match store {
            Store::InitialValue => true,
            // The read got the right value, so harm is done only if this undoes a change.
            Store::BlankValue => state.may_be_set,
            Store::ByOwner | Store::ByOther => {
                let step = Some(self.step);
                let may_use_old_value = state.read_in_step == step
                    || (state.is_read_by_callee && self.last_step_with_repeat == step);
                !state.may_be_set && !may_use_old_value
            }
        };
        state.may_be_set = true;

        if shows_early_read
            && write.certainty > Certainty::Possible
            && let Some(read) = state.unset_read.take()
        {
            self.found.push(EarlyRead {
                global,
                read,
                write,
            });
        }
    }
}
