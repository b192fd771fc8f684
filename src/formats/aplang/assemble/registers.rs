//! The names of registers, and the reading of operands that stand for one.

use crate::asm::{Context, Locals};
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::Register;
use crate::formats::aplang::keywords::{STACK, THIS, reads_as_register};
use crate::formats::aplang::module::ClassId;
use crate::syntax::{Expr, Form};

/// The registers of the open code: the receiver if there is one, the parameters, and variables.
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
    /// Starts on code in `owner`, and takes the names of parameters that are written `name: type`.
    pub(super) fn new<'a>(
        owner: Option<ClassId>,
        parameters: impl Iterator<Item = Expr<'a>>,
    ) -> Result<Self> {
        let has_receiver = owner.is_some();
        let mut registers = Registers {
            has_receiver,
            ..Registers::default()
        };

        let mut next = usize::from(has_receiver);
        let mut first_unnamed = next;
        for parameter in parameters {
            if let Form::Typed(name, _) = parameter.form() {
                registers.declare(name, next)?;
                first_unnamed = next + 1;
            }
            next += 1;
        }

        registers.unnamed = first_unnamed..next;
        registers.next_variable = next;
        Ok(registers)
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

    /// Names the next parameter, for `.arg`.
    pub(super) fn declare_argument(&mut self, name: Expr) -> Result<()> {
        let Some(number) = self.unnamed.next() else {
            let message = "the method has no parameter left to name";
            return Err(RawDiagnostic::new(Code::Mismatch, message).at(name.span()));
        };
        self.declare(name, number)
    }

    /// Names the next register after the parameters, for `.var`.
    pub(super) fn declare_variable(&mut self, name: Expr) -> Result<()> {
        let number = self.next_variable;
        self.next_variable += 1;
        self.declare(name, number)
    }

    /// The register, if the operand is the number or the name of one.
    #[inline]
    pub(super) fn find(&self, operand: Expr, cx: &Context) -> Result<Option<Register>> {
        if operand.register().is_some() {
            let number = cx.register(operand, Register::MAX.into())?;
            return Ok(Some(number as Register));
        }
        if self.has_receiver && operand.is_word(THIS) {
            return Ok(Some(0));
        }
        let named = operand.name().and_then(|name| self.names.get(&name));
        Ok(named.map(|index| self.numbers[index as usize]))
    }

    /// Reads an operand that must be a register.
    #[inline]
    pub(super) fn register(&mut self, operand: Expr, cx: &mut Context) -> Result<Register> {
        match operand.register().map(Register::try_from) {
            Some(Ok(register)) => Ok(register),
            _ => self.look_up(operand, cx),
        }
    }

    /// Does the work of [`Registers::register`] for anything but a valid number.
    fn look_up(&mut self, operand: Expr, cx: &mut Context) -> Result<Register> {
        if let Some(register) = self.find(operand, cx)? {
            return Ok(register);
        }

        let error = operand.expected("a register");
        if operand.is_word(THIS) {
            return Err(error.note("only code in a class has a receiver"));
        }
        if operand.is_word(STACK) || cx.symbol_name(operand).is_none() {
            return Err(error.note("a number must be pushed or set with `const`"));
        }

        // The name is unknown, and looking it up gives the error that says so.
        self.names.resolve(operand, cx)?;
        Err(error)
    }

    /// Reads a register, or `stack`, for which it returns `None`.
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
