//! What each instruction must satisfy by itself, reachable or not.

use super::{Checker, no_entry, no_function};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wibble::isa::{Binary, Op, Unary};
use crate::formats::wibble::module::{CodeObject, MAX_GLOBALS, MAX_SLOTS};
use crate::formats::wibble::survey::Callee;
use crate::formats::wibble::varint;

#[cold]
fn invalid(message: String) -> Result<()> {
    Err(RawDiagnostic::new(Code::Invalid, message))
}

#[inline]
fn below(number: i64, count: usize, noun: &str, owner: &str) -> Result<()> {
    if (number as u64) < count as u64 {
        return Ok(());
    }
    invalid(format!(
        "there is no {noun} {number}: {owner} has {}",
        plural(count, noun)
    ))
}

#[inline]
fn at_most(number: i64, most: i64, what: &str) -> Result<()> {
    if (0..=most).contains(&number) {
        return Ok(());
    }
    invalid(format!("{what} must be 0 to {most}, not {number}"))
}

impl Checker<'_> {
    #[inline]
    pub(super) fn check_operands(&self, function: CodeObject, index: usize) -> Result<()> {
        let (node, module) = (&self.code.nodes[index], self.survey.module);
        let [operand, second] = node.operands;
        self.check_word(operand)?;
        match node.op {
            Op::Ldc | Op::Ldk | Op::Ldg | Op::Stg if self.survey.is_open(function.id, node) => {
                Ok(())
            }
            Op::Ldl | Op::Stl => below(operand, function.locals.into(), "local", "this function"),
            Op::Ldg | Op::Stg => {
                let count = if module.dialect.mwrt {
                    module.globals.into()
                } else {
                    MAX_GLOBALS
                };
                below(operand, count, "global", "the program")
            }
            Op::Ldc | Op::Ldk => match module.entry(operand) {
                None => invalid(no_entry(module, operand.into())),
                Some(bytes) if node.op == Op::Ldk => self.check_integer(operand as usize, bytes),
                Some(_) => Ok(()),
            },
            Op::Ldsn | Op::Stsn if operand < 0 => invalid(format!(
                "a slot number cannot be negative, but this is {operand}"
            )),
            Op::Unary if Unary::from_number(operand).is_none() => {
                invalid(format!("there is no unary operator {operand}"))
            }
            Op::Binary if Binary::from_number(operand).is_none() => {
                invalid(format!("there is no binary operator {operand}"))
            }
            Op::Sys if node.native().is_none() => invalid(format!(
                "there is no native function {second} in module {operand}"
            )),
            Op::Retn => at_most(operand, 255, "a count"),
            Op::Call | Op::Calln => {
                at_most(operand, 255, "a count")?;
                self.check_call(function, index)
            }
            Op::Newn | Op::Newnn => {
                at_most(operand, MAX_SLOTS, "the number of slots")?;
                at_most(second, operand, "the number of slots to fill")
            }
            // Past a fault, nobody knows where instructions start.
            Op::Jump if self.code.fault.is_some_and(|fault| operand >= fault as i64) => Ok(()),
            Op::Jump if operand == function.code.len() as i64 => {
                let message = "this jump goes to the end of the function, where no instruction is";
                Err(RawDiagnostic::new(Code::Invalid, message).help("put one after the label"))
            }
            Op::Jump if node.target.is_none() => invalid(format!(
                "this jump goes to position {operand}, where no instruction starts"
            )),
            _ => Ok(()),
        }
    }

    #[inline]
    fn check_word(&self, value: i64) -> Result<()> {
        if self.code.dialect.fits(value) {
            return Ok(());
        }
        invalid(format!(
            "{value} does not fit a word of {} bits",
            self.code.dialect.word_bits()
        ))
    }

    fn check_integer(&self, number: usize, bytes: &[u8]) -> Result<()> {
        let Some(value) = varint::whole_signed(bytes) else {
            let entry = self.survey.debug.describe(ItemKind::Constant.item(number));
            return invalid(format!("`ldk` needs an integer, but {entry} is not one"));
        };
        self.check_word(value)
    }

    fn check_call(&self, function: CodeObject, index: usize) -> Result<()> {
        let (passed, debug) = (self.code.nodes[index].operand(), self.survey.debug);
        match self.survey.callee(function.id, &self.code, index) {
            Callee::Missing(number) => {
                invalid(no_function(self.survey.module, number.into(), debug))
            }
            Callee::Known(callee) if passed > callee.locals.into() => {
                let item = ItemKind::Function.item(callee.id.index());
                let message = format!(
                    "this call passes {}, but {} has {}",
                    plural(passed as usize, "argument"),
                    debug.describe(item),
                    plural(callee.locals.into(), "local")
                );
                Err(RawDiagnostic::new(Code::Mismatch, message)
                    .also(item, "defined here")
                    .note("arguments become the first locals: `.arg` or `args=N` makes room"))
            }
            _ => Ok(()),
        }
    }
}
