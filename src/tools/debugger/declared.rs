//! Finds a misspelt name when it is typed, rather than when the program reaches its use.

use std::cell::OnceCell;
use std::io;

use super::command::{Reply, unknown};
use super::evaluate::keyword;
use super::scope::find_variable;
use crate::debug_info::FunctionId;
use crate::driver::{Program, RunOptions};
use crate::vm::{Exhausted, Inspect, ShownValue, Variable, VariableKind, VmObserver};

/// What the names of slots start with, in any format, where source has given them none.
const SLOT_STEMS: [&str; 6] = ["r", "R", "arg", "var", "local", "stack"];

const RECEIVER: &str = "this";

/// The names that a program declares. They can be asked for while it is not running.
pub(super) struct Declared<'a> {
    program: &'a Program,
    options: &'a RunOptions,
    /// They are found when first needed, and are `None` if the program cannot start.
    globals: OnceCell<Option<Vec<Variable>>>,
}

impl<'a> Declared<'a> {
    pub(super) fn new(program: &'a Program, options: &'a RunOptions) -> Self {
        Declared {
            program,
            options,
            globals: OnceCell::new(),
        }
    }

    /// Whether `name` may have a value in every function.
    pub(super) fn may_be_global(&self, name: &str) -> bool {
        let has_name = |globals| find_variable(name, globals).is_some();
        keyword(name).is_some() || self.globals().is_none_or(has_name)
    }

    /// Fails if one of `names` can have a value in none of `functions`.
    pub(super) fn check(&self, names: &[String], functions: &[FunctionId]) -> Reply {
        let locals: Vec<Vec<Variable>> = functions.iter().map(|&id| self.locals(id)).collect();
        for name in names {
            let is_local = locals.iter().any(|own| find_variable(name, own).is_some());
            if is_local || is_slot(name) || self.may_be_global(name) {
                continue;
            }

            let globals = self.globals().unwrap_or_default();
            let known = locals.iter().flatten().chain(globals);
            return Err(unknown("value", name, known.map(|known| &known.name)));
        }
        Ok(())
    }

    /// Returns the variables that source has named in a function, with no values.
    fn locals(&self, function: FunctionId) -> Vec<Variable> {
        let no_value = || ShownValue::plain(String::new());
        let locals = self.program.debug.locals(function).iter();
        locals
            .map(|local| Variable::new(VariableKind::Local, &local.name, no_value()))
            .collect()
    }

    /// Only a VM knows what its globals are called, so one is started. It runs no instruction.
    fn globals(&self) -> Option<&[Variable]> {
        let globals = self.globals.get_or_init(|| {
            let mut listing = GlobalListing(None);
            let outcome = self.program.run_verified(
                &mut io::empty(),
                &mut io::sink(),
                &mut io::sink(),
                self.options,
                Some(&mut listing),
            );
            outcome.ok().and(listing.0)
        });
        globals.as_deref()
    }
}

/// Whether `name` is of the sort that a format gives to a slot. Only a run shows if there is one.
fn is_slot(name: &str) -> bool {
    let name = name.strip_prefix('$').unwrap_or(name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    name == RECEIVER || (stem != name && SLOT_STEMS.contains(&stem))
}

/// Takes the globals of a machine, and ends its run before the first instruction.
struct GlobalListing(Option<Vec<Variable>>);

impl VmObserver for GlobalListing {
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        self.0 = Some(machine.globals());
        Err(Exhausted::Host)
    }
}
