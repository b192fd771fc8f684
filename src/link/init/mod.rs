//! The order of initialisers, and the warning for a global that is read before it is set.
//!
//! A format reports what its code reads, sets and calls to an [`InitGraph`]. It gets back the order
//! in which to run its units' initialisers. Only the code that an initialiser can reach is read.

mod check;
mod flow;
mod graph;
mod order;

pub(crate) use flow::{Control, Reached, execution_order};
pub(crate) use graph::{InitGraph, Site, Store};

use self::order::Grain;
use super::Linker;
use crate::diagnostic::Code;

impl Linker<'_> {
    /// Whether an [`InitGraph`] could change the order or give a warning.
    pub(crate) fn wants_init_graph(&self) -> bool {
        self.is_member.contains(&true) || self.sink.wants(Code::InitOrder)
    }

    /// Returns the initialisers in the order in which they are to run, each by its place among
    /// those that were added to `graph`. It warns of each global that is then read too early.
    /// `name_of` returns a global's name in backticks.
    pub(crate) fn order_initialisers<Routine>(
        &mut self,
        graph: InitGraph<Routine>,
        name_of: impl Fn(usize) -> String,
    ) -> Vec<usize> {
        let startup = graph.finish();
        let as_given: Vec<_> = (0..startup.initialisers.len()).collect();
        let mut order = order::arrange(&startup, self.is_member, &as_given, Grain::Unit);
        let mut early_reads = check::find_early_reads(&startup, &order);

        // A member may both need and be needed by one unit, and then belongs in the middle of it.
        if !early_reads.is_empty() && self.is_member.contains(&true) {
            let finer = order::arrange(&startup, self.is_member, &order, Grain::Initialiser);
            let remaining = check::find_early_reads(&startup, &finer);
            if remaining.len() < early_reads.len() {
                order = finer;
                early_reads = remaining;
            }
        }

        for early_read in early_reads {
            // A finished binary has no source lines, and its user cannot mend what lies inside it.
            if !early_read.lies_in_one_binary() {
                let warning = early_read.warning(&name_of(early_read.global), self);
                self.sink.warn(warning);
            }
        }
        order
    }
}
