//! The Wickit VM. `plain` can run every instruction, and `fast` takes over the common cases.

mod builtins;
mod calls;
mod fast;
mod host;
mod inspect;
mod load;
mod machine;
mod numbers;
mod plain;
mod properties;
mod satisfies;
mod value;

use self::load::{Member, Program};
use self::machine::{Machine, Result, Stop, Then, fail};
use self::value::{Callee, Value};
use super::ENTRY;
use super::module::{ConstId, Module};
use crate::debug_info::ItemKind;
use crate::index::Index;
use crate::source::Ident;
use crate::vm::{Host, Inspect, Observer, Termination, trap_report};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let program = Program::new(module, observer.is_some().then_some(host.debug));
    let mut machine = Machine::new(&program, host);
    let (message, exhausted) = match machine.run_program(&mut observer) {
        Ok(status) | Err(Stop::Exit(status) | Stop::Returned(status)) => {
            return Termination::Exit(status);
        }
        Err(Stop::Error(message)) => (message, None),
        Err(Stop::Exhausted(reason)) => (reason.message().to_owned(), Some(reason)),
    };
    let report = match (machine.depth() > 0).then(|| machine.place(0)) {
        Some(place) => trap_report(
            message,
            ItemKind::Function.item(place.function.index()),
            place.position,
        ),
        None => format!("trap: {message}"),
    };
    Termination::trap(&machine, observer, report, exhausted)
}

impl Machine<'_, '_> {
    fn run_program(&mut self, observer: &mut Option<&mut dyn Observer>) -> Result<u8> {
        let (program, asked) = (self.program, self.host.entry);
        if program.module.initialiser != ConstId::NONE {
            self.run_call(
                Value::function(Callee::Code(program.module.initialiser)),
                observer,
            )?;
        }
        let path = asked.unwrap_or(ENTRY);
        let entry = match program
            .scopes
            .resolve(path)
            .and_then(|named| program.member(named))
        {
            Some(Member::Static(id)) => self.roots.statics[id.index()],
            _ if asked.is_none() => return Ok(0),
            Some(Member::Fixed(value)) => value,
            None => {
                return fail(format!(
                    "there is no static property {} to start at",
                    Ident::ticked(path.as_bytes())
                ));
            }
        };
        if self.callable(entry).is_none() {
            return fail(format!(
                "cannot start at {}, which is {}",
                Ident::ticked(path.as_bytes()),
                self.noun(entry)
            ));
        }
        self.run_call(entry, observer)
    }

    /// Calls `function` with no arguments, and returns the exit status that its result gives.
    fn run_call(
        &mut self,
        function: Value,
        observer: &mut Option<&mut dyn Observer>,
    ) -> Result<u8> {
        self.put(0, function);
        let stopped = self.invoke(0, Then::Finish).and_then(|()| {
            loop {
                if !self.host.plain {
                    self.run_fast();
                }
                self.fuel.spend(1)?;
                if let Some(observer) = observer {
                    observer.step(self)?;
                }
                self.step()?;
            }
        });
        if let Err(Stop::Returned(status)) = stopped {
            Ok(status)
        } else {
            stopped
        }
    }
}
