//! Names for the locals of one function.
//!
//! The arguments are the first locals, and each `pop` adds one. Any local may go without a name.
//! None is ever overwritten, so `pop` can give an old name to a new local instead.

use std::cmp::Ordering;

use crate::asm::{Context, Locals};
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::syntax::{Expr, Name};

pub(super) struct Frame {
    /// The different names, numbered in the order in which they were first given.
    names: Locals,
    /// For each of `names`, the local that it stands for at this point of the code.
    local_of_name: Vec<u32>,
    /// Every naming of a local so far, for debug information.
    history: Vec<LocalName>,
    argument_count: u32,
    /// How many locals exist at this point of the code.
    local_count: u32,
    /// The local that `.arg` names next.
    next_argument: u32,
    /// The local that `.var` names next, unless a `pop` has made it already.
    next_variable: u32,
}

impl Default for Frame {
    fn default() -> Self {
        Frame::new(0)
    }
}

impl Frame {
    pub(super) fn new(argument_count: u32) -> Self {
        Frame {
            names: Locals::new("local", u32::MAX),
            local_of_name: Vec::new(),
            history: Vec::new(),
            argument_count,
            local_count: argument_count,
            next_argument: 0,
            next_variable: argument_count,
        }
    }

    /// Gives a local a name that must be new.
    fn declare(&mut self, name: &Name, local: u32) -> Result<()> {
        self.names.declare(name)?;
        self.local_of_name.push(local);
        self.record(name, local);
        Ok(())
    }

    fn record(&mut self, name: &Name, local: u32) {
        // Arguments are numbered together with the other locals, so none is marked as one.
        self.history.push(LocalName {
            is_argument: false,
            index: local,
            name: name.ident(),
        });
    }

    pub(super) fn name_argument(&mut self, name: &Name, local: u32) -> Result<()> {
        self.next_argument = local + 1;
        self.declare(name, local)
    }

    pub(super) fn name_next_argument(&mut self, name: &Name) -> Result<()> {
        if self.next_argument == self.argument_count {
            let message = format!(
                "no argument is left for {}: the signature has {}",
                name.ticked(),
                plural(self.argument_count as usize, "argument")
            );
            return Err(RawDiagnostic::new(Code::Mismatch, message).at(name.span));
        }
        self.name_argument(name, self.next_argument)
    }

    /// Names a local that a later `pop` will make.
    pub(super) fn name_next_variable(&mut self, name: &Name) -> Result<()> {
        let local = self.next_variable.max(self.local_count);
        self.next_variable = local + 1;
        self.declare(name, local)
    }

    /// Adds the local that a `pop` makes. `operand` is its name, if it is given one.
    #[inline]
    pub(super) fn add_local(&mut self, operand: Option<Expr>) -> Result<()> {
        let local = self.local_count;
        self.local_count += 1;

        let Some(operand) = operand else {
            return Ok(());
        };
        let name = operand.expect_name("a name for the new local")?;
        let Some(name_number) = self.names.get(&name) else {
            return self.declare(&name, local);
        };

        let named_local = self.local_of_name[name_number as usize];
        match named_local.cmp(&local) {
            // The name passes from an older local to this one.
            Ordering::Less => {
                self.local_of_name[name_number as usize] = local;
                self.record(&name, local);
                Ok(())
            }
            // `.var` has named this very local ahead.
            Ordering::Equal => Ok(()),
            Ordering::Greater => {
                let message = format!(
                    "this makes local {local}, but `.var` gave {} to local {named_local}",
                    name.ticked()
                );
                Err(RawDiagnostic::new(Code::Mismatch, message).at(name.span))
            }
        }
    }

    /// Returns the local that the operand of `push` gives, by name or by number.
    #[inline]
    pub(super) fn resolve(&mut self, expr: Expr, cx: &mut Context) -> Result<u8> {
        let local = match expr.name().and_then(|name| self.names.get(&name)) {
            Some(name_number) => self.local_of_name[name_number as usize],
            // The name is neither a local nor an `.equ`, and `Locals` has the error for that.
            None if cx.symbol_name(expr).is_some() => self.names.resolve(expr, cx)?,
            None => return cx.int_in(expr, 0..=u8::MAX, "a local's number"),
        };

        u8::try_from(local).map_err(|_| {
            let message = format!(
                "{} is local {local}, but `push` reaches only 0 to 255",
                expr.ticked()
            );
            RawDiagnostic::new(Code::Range, message).at(expr.span())
        })
    }

    pub(super) fn into_names(self) -> Vec<LocalName> {
        self.history
    }
}
