//! The APLang VM.
//!
//! `plain` runs instructions as `load` reads them, and is the reference. `fast` runs the operations
//! that `translate` makes of them. Both work on one `machine`.

mod cache;
mod classes;
mod fast;
mod handover;
mod heap;
mod host;
mod inspect;
mod layout;
mod load;
mod machine;
mod math;
mod op;
mod order;
mod packed;
mod plain;
mod roots;
mod text;
mod translate;
mod trap;

use self::machine::Machine;
use self::translate::Translation;
use self::trap::Trap;
use super::module::Module;
use crate::vm::{Host, Inspect, Termination};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let mut machine = Machine::new(module, host);

    if let Err(limit) = machine.load_strings() {
        return Termination::before_start(limit, machine.fuel);
    }

    let outcome = match &mut observer {
        Some(observer) => machine.run_program(|machine| plain::run_observed(machine, *observer)),
        None if machine.host.plain => machine.run_program(plain::run),
        None => {
            let mut code = Translation::new(&machine.program, &machine.host.limits);
            machine.run_program(|machine| handover::run(machine, &mut code))
        }
    };
    let trap = match outcome {
        Ok(status) | Err(Trap::Exit(status)) => return Termination::exit(status, machine.fuel),
        Err(trap) => trap,
    };

    let place = machine.place(0);
    trap.terminate(&machine, machine.fuel, observer, |cause| {
        trap::report(cause, place, module)
    })
}
