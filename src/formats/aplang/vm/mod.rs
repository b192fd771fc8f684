//! The APLang VM.
//!
//! The verifier knows the stack's depth at every instruction, so registers and stack entries are
//! all slots of a frame. `translate` gives each instruction its slots and what it refers to, `fuse`
//! joins neighbours, and `fast` runs the result.
//!
//! There is no separate plain interpreter. `--plain` skips `fuse` and runs the same loop, so it is
//! a check on fusion only, and none on the translation or the loop.

mod fast;
mod fuse;
mod heap;
mod host;
mod inspect;
mod layout;
mod load;
mod machine;
mod math;
mod op;
mod roots;
mod text;
mod translate;
mod trap;

use self::load::{Fusion, Program};
use self::machine::Machine;
use self::trap::Trap;
use super::module::Module;
use super::resolver::Resolver;
use crate::vm::{Host, Inspect, Termination};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let fusion = if host.plain { Fusion::Off } else { Fusion::On };
    let program = Program::new(Resolver::new(module), fusion);
    let mut machine = Machine::new(&program, host);

    if let Err(limit) = machine.load_strings() {
        return Termination::before_start(limit, machine.fuel);
    }

    let trap = match machine.run_program(&mut observer) {
        Ok(status) | Err(Trap::Exit(status)) => return Termination::exit(status, machine.fuel),
        Err(trap) => trap,
    };
    machine.locate_trap(trap);
    let place = machine.place(0);
    trap.terminate(&machine, machine.fuel, observer, |cause| {
        trap::report(cause, place, module)
    })
}
