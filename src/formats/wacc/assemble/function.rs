//! The `.func` block and its frame.

use super::slips::PendingSlip;
use super::{Assembler, u16_attribute};
use crate::asm::{Context, FinishedFunction, Locals, read_function_name};
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wacc::module::Function;
use crate::source::Ident;
use crate::syntax::Operands;

/// A variable or argument may have any 16-bit number; the verifier compares it with the count.
const MAX_SLOTS: u32 = 1 << 16;

/// The function whose block is open.
pub(super) struct OpenFunction {
    name: Ident,
    stated_args: Option<u16>,
    stated_vars: Option<u16>,
    stated_regs: Option<u16>,
    pub arguments: Locals,
    pub variables: Locals,
    /// The highest register used, plus one.
    pub register_count: u32,
    pub slips: Vec<PendingSlip>,
}

impl Default for OpenFunction {
    fn default() -> Self {
        OpenFunction {
            name: Ident::default(),
            stated_args: None,
            stated_vars: None,
            stated_regs: None,
            arguments: Locals::new("argument", MAX_SLOTS),
            variables: Locals::new("variable", MAX_SLOTS),
            register_count: 0,
            slips: Vec::new(),
        }
    }
}

impl Assembler {
    pub(super) fn open_function(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let name = read_function_name(operands)?;
        cx.define(ItemKind::Function, &name, self.module.functions.len());

        self.function = OpenFunction {
            name: name.ident(),
            stated_args: u16_attribute("args", operands, cx),
            stated_vars: u16_attribute("vars", operands, cx),
            stated_regs: u16_attribute("regs", operands, cx),
            ..OpenFunction::default()
        };
        Ok(())
    }

    pub(super) fn declare_arguments(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        self.function.arguments.declare_all(operands)
    }

    pub(super) fn declare_variables(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        self.function.variables.declare_all(operands)
    }

    pub(super) fn close_function(
        &mut self,
        mut finished: FinishedFunction,
        cx: &mut Context,
    ) -> Result<()> {
        let mut open = std::mem::take(&mut self.function);
        open.correct_slips(cx);

        // Callers depend on the number of arguments, so a use alone does not add one.
        let named_arguments = open.arguments.named();
        let args = stated_or_derived(open.stated_args, named_arguments);
        let vars = stated_or_derived(open.stated_vars, open.variables.count());
        let regs = stated_or_derived(open.stated_regs, open.register_count);

        let argument_names = open.arguments.into_names(true);
        let variable_names = open.variables.into_names(false);
        finished.info.locals = argument_names.chain(variable_names).collect();

        // The function is added even after an error, so that later ones keep their numbers.
        let id = FunctionId(self.module.functions.len() as u32);
        let code = cx.add_function(id, open.name, finished);
        self.module.functions.push(Function {
            args,
            vars,
            regs,
            code,
        });

        if named_arguments > args.into() {
            let message = format!(
                "this function has `args={args}`, but names {}",
                plural(named_arguments as usize, "argument")
            );
            return Err(RawDiagnostic::new(Code::Mismatch, message));
        }
        Ok(())
    }
}

/// A count that does not fit is cut, and the verifier then refuses the slot that lies beyond it.
fn stated_or_derived(stated: Option<u16>, derived: u32) -> u16 {
    stated.unwrap_or(u16::try_from(derived).unwrap_or(u16::MAX))
}
