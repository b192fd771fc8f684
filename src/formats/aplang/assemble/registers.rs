//! The names of registers.

use crate::asm::{Context, Locals};
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::Register;
use crate::formats::aplang::keywords::{STACK, THIS, reads_as_register};
use crate::syntax::{Expr, Form, Operands};

pub(super) struct Registers {
    names: Locals,
    /// The register of each name.
    numbers: Vec<Register>,
    has_receiver: bool,
    /// The arguments that `.arg` has yet to name.
    unnamed: std::ops::Range<usize>,
    next_variable: usize,
}

impl Default for Registers {
    fn default() -> Self {
        let names = Locals::new("register", 256);
        Registers {
            names,
            numbers: Vec::new(),
            has_receiver: false,
            unnamed: 0..0,
            next_variable: 0,
        }
    }
}

impl Registers {
    /// Takes the names in parameters that are written `name: type`.
    pub(super) fn new<'a>(
        has_receiver: bool,
        parameters: impl Iterator<Item = Expr<'a>>,
    ) -> Result<Self> {
        let first = has_receiver.into();
        let mut this = Registers {
            has_receiver,
            unnamed: first..first,
            ..Registers::default()
        };
        for parameter in parameters {
            this.unnamed.end += 1;
            if let Form::Typed(name, _) = parameter.form() {
                this.declare(name, this.unnamed.end - 1)?;
                this.unnamed.start = this.unnamed.end;
            }
        }
        this.next_variable = this.unnamed.end;
        Ok(this)
    }

    fn declare(&mut self, operand: Expr, number: usize) -> Result<()> {
        let name = operand.expect_name("a name")?;
        if operand.word().is_some_and(reads_as_register) {
            let message = format!(
                "{} already has a meaning where a register can stand",
                name.ticked()
            );
            return Err(RawDiagnostic::new(Code::Duplicate, message)
                .at(name.span)
                .help("choose another name, or always write it in backticks"));
        }
        let too_many =
            |_| RawDiagnostic::new(Code::Limit, "a method has only 256 registers").at(name.span);
        let number = Register::try_from(number).map_err(too_many)?;
        self.names.declare(&name)?;
        self.numbers.push(number);
        Ok(())
    }

    /// `.arg` or `.var`.
    pub(super) fn declare_all(
        &mut self,
        operands: &mut Operands,
        are_arguments: bool,
    ) -> Result<()> {
        let first = operands.next("a name")?;
        for name in std::iter::once(first).chain(std::iter::from_fn(|| operands.optional())) {
            let number = if are_arguments {
                let message = "the method has no parameter left to name";
                self.unnamed
                    .next()
                    .ok_or_else(|| RawDiagnostic::new(Code::Mismatch, message).at(name.span()))?
            } else {
                self.next_variable += 1;
                self.next_variable - 1
            };
            self.declare(name, number)?;
        }
        Ok(())
    }

    /// The register, if the operand is the number or the name of one.
    #[inline]
    pub(super) fn find(&self, operand: Expr, cx: &Context) -> Result<Option<Register>> {
        if operand.register().is_some() {
            return cx
                .register(operand, Register::MAX.into())
                .map(|number| Some(number as Register));
        }
        if self.has_receiver && operand.is_word(THIS) {
            return Ok(Some(0));
        }
        let named = operand.name().and_then(|name| self.names.get(&name));
        Ok(named.map(|index| self.numbers[index as usize]))
    }

    #[inline]
    pub(super) fn register(&mut self, operand: Expr, cx: &mut Context) -> Result<Register> {
        match self.find(operand, cx)? {
            Some(register) => Ok(register),
            None if operand.is_word(THIS) => Err(operand
                .expected("a register")
                .note("only code in a class has a receiver")),
            None if operand.is_word(STACK) || cx.symbol_name(operand).is_none() => Err(operand
                .expected("a register")
                .note("a number must be pushed or set with `const`")),
            None => Err(self
                .names
                .resolve(operand, cx)
                .err()
                .unwrap_or_else(|| operand.expected("a register"))),
        }
    }

    /// `None` for the stack.
    #[inline]
    pub(super) fn place(&mut self, operand: Expr, cx: &mut Context) -> Result<Option<Register>> {
        if operand.is_word(STACK) {
            Ok(None)
        } else {
            self.register(operand, cx).map(Some)
        }
    }

    pub(super) fn into_names(self) -> Vec<LocalName> {
        let named = self.names.into_names(false).zip(self.numbers);
        named
            .map(|(local, number)| LocalName {
                index: number.into(),
                ..local
            })
            .collect()
    }
}
