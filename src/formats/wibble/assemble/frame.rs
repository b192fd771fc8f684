//! The locals of the function being assembled: arguments first, then the rest.

use crate::asm::{Context, Locals};
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::source::Ident;
use crate::syntax::{Expr, Operands};

const MAX_LOCALS: u32 = u8::MAX as u32;

pub(super) struct Frame {
    name: Ident,
    /// As stated.
    pub args: Option<u8>,
    pub locals: Option<u8>,
    pub stack: Option<u8>,
    names: Locals,
    /// How many of the names are those of arguments.
    named_arguments: u32,
    /// The highest local used by number, plus one.
    numbered: u32,
}

impl Frame {
    pub(super) fn new(name: Ident) -> Self {
        let names = Locals::new("local", MAX_LOCALS);
        Frame {
            name,
            args: None,
            locals: None,
            stack: None,
            names,
            named_arguments: 0,
            numbered: 0,
        }
    }

    pub(super) fn declare_arguments(&mut self, operands: &mut Operands) -> Result<()> {
        let is_late = self.names.named() > self.named_arguments;
        let declared = self.names.declare_all(operands);
        if is_late {
            let message = "`.arg` must come before `.var`: arguments are the first locals";
            return Err(RawDiagnostic::new(Code::Misplaced, message));
        }
        self.named_arguments = self.names.named();
        match self.args {
            Some(args) if self.named_arguments > args.into() => {
                let named = plural(self.named_arguments as usize, "argument");
                let message = format!("this function has `args={args}`, but names {named}");
                Err(RawDiagnostic::new(Code::Mismatch, message))
            }
            _ => declared,
        }
    }

    pub(super) fn declare_variables(&mut self, operands: &mut Operands) -> Result<()> {
        self.names.declare_all(operands)
    }

    /// The local that name number `index` has. Arguments without names lie between the two sorts.
    #[inline]
    fn slot(&self, index: u32) -> u32 {
        let unnamed = u32::from(self.args.unwrap_or(0)).saturating_sub(self.named_arguments);
        if index < self.named_arguments {
            index
        } else {
            index + unnamed
        }
    }

    #[inline]
    pub(super) fn resolve(&mut self, expr: Expr, cx: &mut Context) -> Result<i64> {
        if let Some(name) = expr.name() {
            if let Some(index) = self.names.get(&name) {
                return Ok(self.slot(index).into());
            }
            if cx.symbol_name(expr).is_some() {
                return self.names.resolve(expr, cx).map(i64::from);
            }
        }
        let number = cx.int_in(expr, 0..=MAX_LOCALS - 1, "a local")?;
        self.numbered = self.numbered.max(number + 1);
        Ok(number.into())
    }

    pub(super) fn local_count(&self) -> Result<u8> {
        let needed = self.slot(self.names.named()).max(self.numbered);
        self.locals.or(u8::try_from(needed).ok()).ok_or_else(|| {
            let message =
                format!("this function has {needed} locals, but the limit is {MAX_LOCALS}");
            RawDiagnostic::new(Code::Limit, message)
        })
    }

    /// The function's name, and those of its locals by their numbers in the frame.
    pub(super) fn into_names(mut self) -> (Ident, Vec<LocalName>) {
        let names = std::mem::replace(&mut self.names, Locals::new("", 0)).into_names(false);
        let place = |local: LocalName| LocalName {
            is_argument: local.index < self.named_arguments,
            index: self.slot(local.index),
            ..local
        };
        let locals = names.map(place).collect();
        (self.name, locals)
    }
}
