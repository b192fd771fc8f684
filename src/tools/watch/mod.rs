//! `--trace` and `--profile`, and the views of a running program that they share with the debugger.

mod line_table;
mod profile;
mod snapshot;
mod trace;

pub(crate) use line_table::{LineTable, SourceLine};
pub(crate) use profile::Profile;
pub(crate) use snapshot::changed;
pub(crate) use trace::Trace;

use std::ops::ControlFlow;

use crate::driver::{Machine, Observer};

/// The watchers of one run.
pub(crate) struct Watch<'a> {
    pub trace: Option<Trace<'a>>,
    pub profile: Option<Profile>,
}

impl Observer for Watch<'_> {
    fn step(&mut self, machine: &Machine) -> ControlFlow<()> {
        if let Some(profile) = &mut self.profile {
            profile.count(machine.place().0.function);
        }
        match &mut self.trace {
            Some(trace) => trace.step(machine.0),
            None => ControlFlow::Continue(()),
        }
    }

    fn trapped(&mut self, machine: &Machine) {
        if let Some(trace) = &mut self.trace {
            trace.trapped(machine.0);
        }
    }
}
