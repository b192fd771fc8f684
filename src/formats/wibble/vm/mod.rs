//! The micro-wibble VM.
//!
//! `plain` runs instructions as `load` reads them, and is the reference. `fast` runs the operations
//! that `translate` makes of them. Both work on one `machine`.

mod bit_field;
mod callables;
mod fast;
mod host;
mod inspect;
mod load;
mod machine;
mod memory;
mod op;
mod operators;
mod plain;
mod translate;
mod trap;

use self::machine::Machine;
use super::module::Module;
use crate::vm::{Exhausted, Host, Inspect, Termination};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let mut machine = Machine::new(module, host);

    // Even a normal end unwinds as a trap.
    let Err(trap) = match &mut observer {
        // The frame of main counts towards the depth.
        _ if machine.host.limits.depth == Some(0) => Err(Exhausted::Depth.into()),
        Some(observer) => plain::run_observed(&mut machine, *observer),
        None if machine.host.plain => plain::run(&mut machine),
        None => fast::run(&mut machine),
    };
    trap.terminate(&machine, machine.fuel, observer, |cause| {
        trap::report(cause, machine.place(0))
    })
}
