//! Names for the locals of one function. Any local may go without one, and since none is ever
//! overwritten, `pop` can give an old name to a new local.

use crate::asm::{Context, Locals};
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::syntax::{Expr, Name};

pub(super) struct Frame {
    names: Locals,
    /// The local that each of `names` stands for now.
    numbers: Vec<u32>,
    given: Vec<LocalName>,
    arguments: u32,
    /// How many locals exist at this point of the code.
    count: u32,
    /// What `.arg` and `.var` name next.
    next_argument: u32,
    next_variable: u32,
}

impl Frame {
    pub(super) fn new(arguments: u32) -> Self {
        Frame {
            names: Locals::new("local", u32::MAX),
            numbers: Vec::new(),
            given: Vec::new(),
            arguments,
            count: arguments,
            next_argument: 0,
            next_variable: arguments,
        }
    }

    fn declare(&mut self, name: &Name, number: u32) -> Result<()> {
        self.names.declare(name)?;
        self.numbers.push(number);
        self.record(name, number);
        Ok(())
    }

    fn record(&mut self, name: &Name, index: u32) {
        self.given.push(LocalName {
            is_argument: false,
            index,
            name: name.ident(),
        });
    }

    pub(super) fn name_argument(&mut self, name: &Name, number: u32) -> Result<()> {
        self.next_argument = number + 1;
        self.declare(name, number)
    }

    pub(super) fn name_next_argument(&mut self, name: &Name) -> Result<()> {
        if self.next_argument == self.arguments {
            let count = plural(self.arguments as usize, "argument");
            let message = format!(
                "no argument is left for {}: the signature has {count}",
                name.ticked()
            );
            return Err(RawDiagnostic::new(Code::Mismatch, message).at(name.span));
        }
        self.name_argument(name, self.next_argument)
    }

    pub(super) fn name_next_variable(&mut self, name: &Name) -> Result<()> {
        let number = self.next_variable.max(self.count);
        self.next_variable = number + 1;
        self.declare(name, number)
    }

    #[inline]
    pub(super) fn pop(&mut self, name: Option<Expr>) -> Result<()> {
        let number = self.count;
        self.count += 1;
        let Some(name) = name else { return Ok(()) };
        let name = name.expect_name("a name for the new local")?;
        let Some(known) = self.names.get(&name) else {
            return self.declare(&name, number);
        };
        match self.numbers[known as usize] {
            planned if planned == number => {}
            planned if planned > number => {
                let message = format!(
                    "this makes local {number}, but `.var` gave {} to local {planned}",
                    name.ticked()
                );
                return Err(RawDiagnostic::new(Code::Mismatch, message).at(name.span));
            }
            _ => {
                self.numbers[known as usize] = number;
                self.record(&name, number);
            }
        }
        Ok(())
    }

    /// The operand of `push`.
    #[inline]
    pub(super) fn resolve(&mut self, expr: Expr, cx: &mut Context) -> Result<u8> {
        let number = match expr.name().and_then(|name| self.names.get(&name)) {
            Some(known) => self.numbers[known as usize],
            None if cx.symbol_name(expr).is_some() => self.names.resolve(expr, cx)?,
            None => return cx.int_in(expr, 0..=u8::MAX, "a local's number"),
        };
        u8::try_from(number).map_err(|_| {
            let message = format!(
                "{} is local {number}, but `push` reaches only 0 to 255",
                expr.ticked()
            );
            RawDiagnostic::new(Code::Range, message).at(expr.span())
        })
    }

    pub(super) fn into_names(self) -> Vec<LocalName> {
        self.given
    }
}
