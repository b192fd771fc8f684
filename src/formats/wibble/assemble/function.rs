//! A function's block: its header, and its locals, of which the arguments come first.

use super::warnings::check_guarded_macros;
use super::{Assembler, read_byte_attribute};
use crate::asm::{Context, FinishedFunction, Locals, read_function_name};
use crate::debug_info::{FunctionId, LocalName};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wibble::module::MAX_LOCALS;
use crate::formats::wibble::reloc::ChunkKind;
use crate::source::Ident;
use crate::syntax::{Expr, Operands};

impl Assembler {
    pub(super) fn open_function(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let name = read_function_name(operands)?;
        let frame = Frame {
            function_name: name.ident(),
            stated_args: read_byte_attribute("args", operands, cx),
            stated_locals: read_byte_attribute("locals", operands, cx),
            stated_stack: read_byte_attribute("stack", operands, cx),
            ..Frame::default()
        };

        let kind = match frame.stated_stack {
            Some(_) => ChunkKind::Function,
            None => ChunkKind::UnsizedFunction,
        };
        self.current = self.define_entry(kind, &name, operands, cx)?;
        self.frame = frame;
        Ok(())
    }

    pub(super) fn close_function(
        &mut self,
        mut finished: FinishedFunction,
        cx: &mut Context,
    ) -> Result<()> {
        let mut frame = std::mem::take(&mut self.frame);
        check_guarded_macros(&finished, cx);

        // A function with too many locals is still added, so that this is its only error. The
        // linker fills in a stack size that is not stated, and the length that `mwrt` has.
        let local_count = frame.local_count();
        let locals = local_count.as_ref().copied().unwrap_or(MAX_LOCALS);
        let header = [locals, frame.stated_stack.unwrap_or(0), 0, 0];
        let header = &header[..self.dialect().code_header_bytes()];

        finished.info.argument_count = frame.argument_count(locals);
        finished.info.locals = frame.take_local_names();
        let id = FunctionId(self.current as u32);
        let code = cx.add_function(id, frame.function_name, finished);
        self.entries[self.current].bytes = [header, &code].concat();

        local_count?;
        Ok(())
    }

    pub(super) fn declare_arguments(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        self.frame.declare_arguments(operands)
    }

    pub(super) fn declare_variables(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        self.frame.names.declare_all(operands)
    }
}

/// What source has said so far about the frame of one function.
pub(super) struct Frame {
    function_name: Ident,
    stated_args: Option<u8>,
    stated_locals: Option<u8>,
    stated_stack: Option<u8>,
    /// The names of arguments and then of variables, numbered without gaps.
    names: Locals,
    /// How many of the names are those of arguments.
    named_arguments: u32,
    /// The highest local that is used by number, plus one.
    numbered_locals: u32,
}

fn no_names() -> Locals {
    Locals::new("local", MAX_LOCALS.into())
}

impl Default for Frame {
    fn default() -> Self {
        Frame {
            function_name: Ident::default(),
            stated_args: None,
            stated_locals: None,
            stated_stack: None,
            names: no_names(),
            named_arguments: 0,
            numbered_locals: 0,
        }
    }
}

impl Frame {
    fn declare_arguments(&mut self, operands: &mut Operands) -> Result<()> {
        // Misplaced names are declared all the same, so that their uses are no errors too.
        let follows_variables = self.names.named() > self.named_arguments;
        let declared = self.names.declare_all(operands);
        if follows_variables {
            let message = "`.arg` must come before `.var`: arguments are the first locals";
            return Err(RawDiagnostic::new(Code::Misplaced, message));
        }

        self.named_arguments = self.names.named();
        if let Some(args) = self.stated_args
            && self.named_arguments > args.into()
        {
            let named = plural(self.named_arguments as usize, "argument");
            let message = format!("this function has `args={args}`, but names {named}");
            return Err(RawDiagnostic::new(Code::Mismatch, message));
        }
        declared
    }

    pub(super) fn has_stated_stack(&self) -> bool {
        self.stated_stack.is_some()
    }

    pub(super) fn has_name(&self, name: &[u8]) -> bool {
        self.names.get(name).is_some()
    }

    /// How many of its `locals` are arguments. If all go by number, that is not known.
    fn argument_count(&self, locals: u8) -> Option<u8> {
        let is_known = self.stated_args.is_some() || self.names.named() > 0 || locals == 0;
        is_known.then(|| self.stated_args.unwrap_or(self.named_arguments as u8))
    }

    /// The local that name number `index` stands for.
    #[inline]
    fn local_of_name(&self, index: u32) -> u32 {
        if index < self.named_arguments {
            return index;
        }

        // Arguments without names lie between the named ones and the variables.
        let arguments = u32::from(self.stated_args.unwrap_or(0));
        index + arguments.saturating_sub(self.named_arguments)
    }

    /// Evaluates the operand of `ldl` or `stl`.
    #[inline]
    pub(super) fn resolve_local(&mut self, expr: Expr, cx: &mut Context) -> Result<i64> {
        if let Some(name) = expr.name() {
            if let Some(index) = self.names.get(&name) {
                return Ok(self.local_of_name(index).into());
            }
            // The name is neither a local nor a constant, so this gives the error.
            if cx.symbol_name(expr).is_some() {
                return self.names.resolve(expr, cx).map(i64::from);
            }
        }

        let number = cx.int_in(expr, 0..=u32::from(MAX_LOCALS) - 1, "a local")?;
        self.numbered_locals = self.numbered_locals.max(number + 1);
        Ok(number.into())
    }

    /// The count for the function's header.
    fn local_count(&self) -> Result<u8> {
        if let Some(stated) = self.stated_locals {
            return Ok(stated);
        }

        let past_the_named = self.local_of_name(self.names.named());
        let needed = past_the_named.max(self.numbered_locals);
        u8::try_from(needed).map_err(|_| {
            let message =
                format!("this function has {needed} locals, but the limit is {MAX_LOCALS}");
            RawDiagnostic::new(Code::Limit, message)
        })
    }

    /// Returns the names of the locals, with their numbers in the frame.
    fn take_local_names(&mut self) -> Vec<LocalName> {
        let names = std::mem::replace(&mut self.names, no_names());
        let in_frame = |local: LocalName| LocalName {
            is_argument: local.index < self.named_arguments,
            index: self.local_of_name(local.index),
            name: local.name,
        };
        names.into_names(false).map(in_frame).collect()
    }
}
