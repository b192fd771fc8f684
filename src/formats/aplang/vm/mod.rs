//! The APLang VM.
//!
//! The verifier knows the stack's depth at every instruction, so registers and stack entries are
//! all slots of a frame. `translate` gives each instruction its slots and what it refers to.
//! `fuse` then joins neighbours, unless the run is to be plain. `execute` runs either result.

mod execute;
mod fault;
mod fuse;
mod image;
mod inspect;
mod machine;
mod math;
mod natives;
mod objects;
mod text;
mod translate;

use self::fault::Fault;
use self::image::Image;
use self::machine::Machine;
use super::catalog::Catalog;
use super::module::Module;
use crate::source::Escaped;
use crate::vm::{Backtrace, Host, Inspect, Termination, TrapReport, trap_report};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let image = Image::new(Catalog::new(module), !host.plain);
    let mut machine = Machine::new(&image, host);
    if let Err(limit) = machine.load_strings() {
        let (report, backtrace) = (format!("trap: {}", limit.message()), Backtrace::default());
        return Termination::Trap(TrapReport {
            text: report,
            backtrace,
            exhausted: Some(limit),
        });
    }
    let fault = match machine.run_program(&mut observer) {
        Ok(status) | Err(Fault::Exit(status)) => return Termination::Exit(status),
        Err(fault) => fault,
    };
    machine.point_at(fault);
    let place = machine.place(0);
    let name = Escaped(module.member_name(&module.members[place.function.index()]));
    let report = trap_report(fault.message(module), name, place.position);
    let exhausted = if let Fault::Exhausted(limit) = fault {
        Some(limit)
    } else {
        None
    };
    Termination::trap(&machine, observer, report, exhausted)
}
