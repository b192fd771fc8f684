//! The micro-wibble VM. `machine` runs instructions as they are, and is the reference. `translate`
//! turns them into the `ops` that `fast` runs on the same state.

mod bigint;
mod fast;
mod fault;
mod inspect;
mod loader;
mod machine;
mod memory;
mod natives;
mod operators;
mod ops;
mod translate;

use std::convert::Infallible;

use self::fault::Stop;
use self::loader::Action;
use self::machine::Machine;
use super::module::Module;
use crate::vm::{Exhausted, Host, Inspect, Observer, Termination};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let mut machine = Machine::new(module, host);
    let main = module
        .main_function()
        .and_then(|main| machine.code.load(main).ok());
    let main = main.expect("a module is verified before it runs");
    (machine.at, machine.top) = (main.first, main.locals.into());
    let Err(stop) = match &mut observer {
        _ if machine.host.limits.depth == Some(0) => Err(Exhausted::Depth.into()),
        Some(observer) => run_observed(&mut machine, *observer),
        None if machine.host.plain => run_plain(&mut machine),
        None => fast::run(&mut machine),
    };
    if let Stop::Exit(status) = stop {
        return Termination::Exit(status);
    }
    let report = stop.report(machine.place(0));
    let exhausted = if let Stop::Exhausted(reason) = stop {
        Some(reason)
    } else {
        None
    };
    Termination::trap(&machine, observer, report, exhausted)
}

fn run_plain(machine: &mut Machine) -> Result<Infallible, Stop> {
    loop {
        machine.step()?;
    }
}

fn run_observed(machine: &mut Machine, observer: &mut dyn Observer) -> Result<Infallible, Stop> {
    loop {
        machine.pay()?;
        observer.step(machine)?;
        if machine.current().action == Action::Break && observer.at_break(machine)? {
            machine.at = machine.at.plus(1);
        } else {
            machine.execute()?;
        }
    }
}
