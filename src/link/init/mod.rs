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

use super::Linker;
use crate::diagnostic::Code;

impl Linker<'_> {
    /// Whether an [`InitGraph`] could change the order or give a warning.
    pub(crate) fn wants_init_graph(&self) -> bool {
        self.is_member.contains(&true) || self.sink.wants(Code::InitOrder)
    }

    /// Returns the units in the order in which their initialisers are to run, and warns of each
    /// global that is then read too early. `name_of` returns a global's name in backticks.
    pub(crate) fn order_initialisers<Routine>(
        &mut self,
        graph: InitGraph<Routine>,
        name_of: impl Fn(usize) -> String,
    ) -> Vec<usize> {
        let startup = graph.finish();
        let order = order::order_units(&startup, self.is_member);

        for early_read in check::find_early_reads(&startup, &order) {
            // A finished binary has no source lines, and its user cannot mend what lies inside it.
            if !early_read.lies_in_one_binary() {
                let warning = early_read.warning(&name_of(early_read.global), self);
                self.sink.warn(warning);
            }
        }
        order
    }
}
