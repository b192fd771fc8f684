//! The E# VM.
//!
//! `load` turns each instruction into one `op`, and `plain` runs those on a `machine`. Nothing is
//! fused, so there is no fast interpreter beside it, and `--plain` changes nothing.

mod host;
mod inspect;
mod load;
mod machine;
mod op;
mod plain;
mod trap;
mod value;

use self::machine::Machine;
use super::module::Module;
use crate::vm::{Host, Termination};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let observer = host.observer.take();
    plain::run(Machine::new(module, host), observer)
}
