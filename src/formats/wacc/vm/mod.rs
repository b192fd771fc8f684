//! The WACC VM. `plain` runs instructions as they are, and is the reference; `fast` translates them first.

mod decoded;
mod fast;
mod fault;
mod heap;
mod inspect;
mod io;
mod machine;
mod plain;

use self::machine::Machine;
use super::module::Module;
use crate::settings::Switch;
use crate::vm::{Host, Termination};

pub(super) const UNSIGNED: Switch = Switch {
    name: "wacc-unsigned",
    help: "Divide and compare as unsigned numbers, as the original WACC VM does",
};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let observer = host.observer.take();
    let machine = Machine::new(module, host);
    if machine.host.plain || !fast::can_run(&machine) {
        plain::Plain::start(machine, observer)
    } else {
        fast::run(machine)
    }
}
