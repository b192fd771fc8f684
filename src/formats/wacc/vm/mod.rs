//! The WACC VM.
//!
//! `plain` runs instructions as `load` reads them, and is the reference. `fast` runs the operations
//! that `translate` makes of them. Both work on one `machine`.

mod fast;
mod free_handles;
mod heap;
mod host;
mod inspect;
mod load;
mod machine;
mod op;
mod plain;
mod translate;
mod trap;

use self::machine::Machine;
use super::module::Module;
use crate::settings::FormatOption;
use crate::vm::{Host, Termination};

pub(super) const UNSIGNED: FormatOption = FormatOption {
    name: "wacc-unsigned",
    help: "Divide and compare as unsigned numbers, as the original WACC VM does",
};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let observer = host.observer.take();
    let machine = Machine::new(module, host);
    if machine.host.plain || !fast::can_run(&machine) {
        plain::run(machine, observer)
    } else {
        fast::run(machine)
    }
}
