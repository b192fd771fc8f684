//! `--trace` and `--profile`, and the views of a running program that they share with the debugger.

mod line_table;
mod profile;
mod snapshot;
mod trace;

pub(crate) use line_table::{LineTable, SourceLine};
pub(crate) use profile::Profile;
pub(crate) use snapshot::changed;
pub(crate) use trace::Trace;

use crate::vm::{Exhausted, Inspect, Observer};

/// The watchers of one run.
pub(crate) struct Watch<'a> {
    pub trace: Option<Trace<'a>>,
    pub profile: Option<Profile>,
}

impl Watch<'_> {
    /// Returns `None` if nothing is watched, which leaves the VM free to run at full speed.
    pub(crate) fn observer(&mut self) -> Option<&mut dyn Observer> {
        if self.trace.is_some() || self.profile.is_some() {
            Some(self)
        } else {
            None
        }
    }
}

impl Observer for Watch<'_> {
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        if let Some(profile) = &mut self.profile {
            profile.count(machine.place(0).function);
        }
        if let Some(trace) = &mut self.trace {
            trace.step(machine)?;
        }
        Ok(())
    }

    fn trapped(&mut self, machine: &dyn Inspect, _: &str) {
        if let Some(trace) = &mut self.trace {
            trace.trapped(machine);
        }
    }
}
