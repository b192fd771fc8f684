//! What each instruction must satisfy by itself, reachable or not.

use super::{FunctionVerifier, why_no_entry, why_no_function};
use crate::analysis::jump_off_boundary;
use crate::debug_info::{FunctionInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wibble::analysis::{Callee, DecodedInstruction, is_open_import};
use crate::formats::wibble::isa::{Binary, Opcode, Unary};
use crate::formats::wibble::module::{CodeObject, MAX_COUNT, MAX_GLOBALS, MAX_SLOTS};
use crate::formats::wibble::varint;

impl FunctionVerifier<'_> {
    #[inline]
    pub(super) fn check_operands(&self, function: CodeObject, index: usize) -> Result<()> {
        let instruction = &self.code.instructions[index];
        let [operand, second] = instruction.operands;
        self.check_word(operand)?;

        match instruction.opcode {
            // An operand that waits for an import holds only a placeholder.
            Opcode::Ldc | Opcode::Ldk | Opcode::Ldg | Opcode::Stg
                if is_open_import(self.calls.debug, function.id, instruction) =>
            {
                Ok(())
            }

            Opcode::Ldl | Opcode::Stl => {
                check_index("local", operand, function.locals.into(), "this function")
            }
            Opcode::Ldg | Opcode::Stg => self.check_global(operand),
            Opcode::Ldc => self.find_entry(operand).map(drop),
            Opcode::Ldk => self.check_integer(operand),
            Opcode::Ldsn | Opcode::Stsn if operand < 0 => Err(invalid(format!(
                "a slot number cannot be negative, but this is {operand}"
            ))),

            Opcode::Unary if Unary::from_number(operand).is_none() => {
                Err(invalid(format!("there is no unary operator {operand}")))
            }
            Opcode::Binary if Binary::from_number(operand).is_none() => {
                Err(invalid(format!("there is no binary operator {operand}")))
            }
            Opcode::Sys if instruction.native().is_none() => Err(invalid(format!(
                "there is no native function {second} in module {operand}"
            ))),

            Opcode::Retn => check_at_most("a count", operand, MAX_COUNT),
            Opcode::Call | Opcode::Calln => self.check_call(function, index),
            Opcode::Newn | Opcode::Newnn => {
                check_at_most("the number of slots", operand, MAX_SLOTS)?;
                check_at_most("the number of slots to fill", second, operand)
            }
            Opcode::Jump => self.check_jump(function, instruction),
            _ => Ok(()),
        }
    }

    #[inline]
    fn check_word(&self, value: i64) -> Result<()> {
        if self.code.dialect.fits(value) {
            return Ok(());
        }
        let bits = self.code.dialect.word_bits();
        Err(invalid(format!(
            "{value} does not fit a word of {bits} bits"
        )))
    }

    #[inline]
    fn check_global(&self, number: i64) -> Result<()> {
        // Only an `mwrt` header has a count. Elsewhere, all globals always exist.
        let module = self.calls.module;
        let count = if module.dialect.is_mwrt {
            module.globals.into()
        } else {
            MAX_GLOBALS
        };
        check_index("global", number, count, "the program")
    }

    #[inline]
    fn find_entry(&self, number: i64) -> Result<&[u8]> {
        let module = self.calls.module;
        module
            .entry(number)
            .ok_or_else(|| invalid(why_no_entry(module, number.into())))
    }

    fn check_integer(&self, number: i64) -> Result<()> {
        let Some(value) = varint::read_integer_entry(self.find_entry(number)?) else {
            let entry = self
                .calls
                .debug
                .describe(ItemKind::Constant.item(number as usize));
            return Err(invalid(format!(
                "`ldk` needs an integer, but {entry} is not one"
            )));
        };
        self.check_word(value)
    }

    fn check_call(&self, function: CodeObject, index: usize) -> Result<()> {
        // `call` has no operand, which reads as 0: the VM checks the count that it pops.
        let passed = self.code.instructions[index].operand();
        check_at_most("a count", passed, MAX_COUNT)?;

        let debug = self.calls.debug;
        match self.calls.callee(function.id, &self.code, index) {
            Callee::Missing(number) => Err(invalid(why_no_function(
                self.calls.module,
                number.into(),
                debug,
            ))),
            Callee::Known(callee) if passed > callee.locals.into() => {
                let message = format!(
                    "this call passes {}, but {} has {}",
                    plural(passed as usize, "argument"),
                    debug.describe(callee.item()),
                    plural(callee.locals.into(), "local")
                );
                Err(RawDiagnostic::new(Code::Mismatch, message)
                    .also(callee.item(), "defined here")
                    .note("arguments become the first locals: `.arg` or `args=N` makes room"))
            }
            Callee::Known(callee) => self.check_named_arguments(callee, index),
            Callee::Computed | Callee::Open => Ok(()),
        }
    }

    /// Fails with a warning if the call at `index` passes more than source has made room for.
    #[inline]
    fn check_named_arguments(&self, callee: CodeObject, index: usize) -> Result<()> {
        let debug = self.calls.debug;
        if let Some(expected) = debug.function(callee.id).and_then(expected_arguments)
            && let Some(passed) = self.code.literal_count(index)
            && passed > expected.into()
        {
            let message = format!(
                "this call passes {}, but {} takes {expected}",
                plural(passed as usize, "argument"),
                debug.describe(callee.item())
            );
            return Err(RawDiagnostic::new(Code::ExtraArguments, message)
                .also(callee.item(), "defined here")
                .note("an extra argument becomes the first value of a variable")
                .help("pass fewer, or name each argument with `.arg`"));
        }
        Ok(())
    }

    #[inline]
    fn check_jump(&self, function: CodeObject, jump: &DecodedInstruction) -> Result<()> {
        if jump.target.is_some() {
            return Ok(());
        }

        // Past a byte that does not decode, nobody knows where instructions start.
        let position = jump.operand();
        if let Some(bad_byte) = self.code.first_bad_byte
            && position >= bad_byte as i64
        {
            return Ok(());
        }

        if position == function.code.len() as i64 {
            let message = "this jump goes to the end of the function, where no instruction is";
            return Err(RawDiagnostic::new(Code::Invalid, message).help("put one after the label"));
        }
        Err(jump_off_boundary(position))
    }
}

/// Returns how many arguments a function takes, if it has names for its locals.
#[inline]
fn expected_arguments(function: &FunctionInfo) -> Option<u32> {
    if function.locals.is_empty() {
        return None;
    }
    if let Some(count) = function.argument_count {
        return Some(count.into());
    }

    // An object does not store the count, but its first variable comes after all arguments.
    let first_variable = function.locals.iter().find(|local| !local.is_argument)?;
    Some(first_variable.index)
}

#[cold]
fn invalid(message: String) -> RawDiagnostic {
    RawDiagnostic::new(Code::Invalid, message)
}

/// Checks that `number` is one of the `count` things called `noun` that `owner` has.
#[inline]
fn check_index(noun: &str, number: i64, count: usize, owner: &str) -> Result<()> {
    if (0..count as i64).contains(&number) {
        return Ok(());
    }
    Err(RawDiagnostic::no_such(noun, number, owner, count))
}

#[inline]
fn check_at_most(what: &str, number: i64, most: i64) -> Result<()> {
    if (0..=most).contains(&number) {
        return Ok(());
    }
    Err(invalid(format!("{what} must be 0 to {most}, not {number}")))
}
