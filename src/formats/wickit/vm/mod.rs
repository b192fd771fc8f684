//! The Wickit VM.
//!
//! `load` resolves the names in a module. `plain` runs its instructions one at a time, and is the
//! reference. `translate` turns them into operations on frame slots, which `fast` runs with the
//! help of `shortcuts`. An operation does only the common cases, and leaves the rest to `plain`.
//! Both work on one `machine`.

mod action;
mod assumptions;
mod builtins;
mod calls;
mod code;
mod constructors;
mod fast;
mod generics;
mod host;
mod inspect;
mod load;
mod machine;
mod numbers;
mod op;
mod outcomes;
mod plain;
mod properties;
mod satisfies;
mod sequences;
mod shortcuts;
mod text;
mod translate;
mod trap;
mod type_cache;
mod value;

pub(super) use self::builtins::BuiltIn;
use self::load::{Member, Program};
use self::machine::{Continuation, Machine};
use self::translate::Translation;
use self::trap::{Result, RunError};
use self::value::{Callee, Value};
use super::ENTRY;
use super::module::Module;
use crate::index::Index;
use crate::source::Ident;
use crate::vm::{Host, Termination, VmObserver};

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    // Only an observer can look at locals that no instruction uses.
    let mut observer = host.observer.take();
    let program = Program::new(module, observer.is_some().then_some(host.debug));

    let mut machine = Machine::new(&program, host);
    match machine.run_program(&mut observer) {
        Ok(status) => Termination::exit(status, machine.fuel),
        Err(trap) => trap.terminate(&machine, machine.fuel, observer, |cause| {
            trap::report(cause, &machine)
        }),
    }
}

impl Machine<'_, '_> {
    /// Calls the initialiser and then the entry point, and returns the exit status.
    fn run_program(&mut self, observer: &mut Option<&mut dyn VmObserver>) -> Result<u8> {
        let mut translation =
            (!self.host.plain).then(|| Translation::new(self.program, &self.host.limits));

        let initialiser = self.program.module.initialiser;
        if initialiser.is_given() {
            let function = Value::function(Callee::Code(initialiser));
            self.run_call(function, translation.as_mut(), observer)?;
        }

        // The entry point is read only now, since it is the initialiser that stores it.
        match self.find_entry()? {
            Some(entry) => self.run_call(entry, translation.as_mut(), observer),
            None => Ok(0),
        }
    }

    /// Returns `None` if no entry point was asked for and there is no static property `main`.
    fn find_entry(&self) -> Result<Option<Value>> {
        let path = self.host.entry.unwrap_or(ENTRY);
        let ticked_path = || Ident::ticked(path.as_bytes());

        let named = self.program.scopes.resolve(path);
        let entry = match named.and_then(|named| self.program.member(named)) {
            Some(Member::Static(id)) => self.roots.statics[id.index()],
            _ if self.host.entry.is_none() => return Ok(None),
            Some(Member::Fixed(value)) => value,
            None => {
                return Err(RunError::NoEntry {
                    path: ticked_path(),
                }
                .into());
            }
        };

        if self.as_callable(entry).is_none() {
            let found = self.noun(entry);
            return Err(RunError::EntryNotCallable {
                path: ticked_path(),
                found,
            }
            .into());
        }
        Ok(Some(entry))
    }

    /// Calls `function` with no arguments, and returns the exit status that its result gives.
    fn run_call(
        &mut self,
        function: Value,
        translation: Option<&mut Translation>,
        observer: &mut Option<&mut dyn VmObserver>,
    ) -> Result<u8> {
        self.replace_from(0, function);
        self.invoke(0, Continuation::Finish)?;
        if let Some(translation) = translation {
            self.run_translated(translation)?;
        }

        loop {
            if let Some(status) = self.finished_with.take() {
                return Ok(status);
            }

            self.fuel.spend(1)?;
            if let Some(observer) = observer {
                observer.step(self)?;
            }
            self.step()?;
        }
    }
}
