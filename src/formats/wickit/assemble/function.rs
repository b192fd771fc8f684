//! Opening and closing functions, and naming their locals.

use super::Assembler;
use super::constants::Naming;
use super::head::LiteralHead;
use super::instruction::CodeRelocs;
use super::types::split_annotation;
use crate::asm::{Context, FinishedFunction, Locals};
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::isa::{Opcode, Width};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{ConstId, Constant};
use crate::formats::wickit::reloc::RelocatableFunction;
use crate::source::{Ident, Pos, Span};
use crate::syntax::{Expr, Exprs, Name, Operands};

const MAX_LOCALS: u32 = 1 << 16;

/// What a function is called, and how `#name` comes to stand for it.
pub(super) struct FunctionName {
    text: Ident,
    /// This is `None` if `#name` cannot refer to the function.
    naming: Option<Naming>,
}

impl FunctionName {
    pub(super) fn unlabelled(text: Ident) -> Self {
        FunctionName { text, naming: None }
    }

    fn written(name: &Name, naming: Naming) -> Self {
        FunctionName {
            text: name.ident(),
            naming: Some(naming),
        }
    }

    /// Returns the name that `as=` gives, or else `default`, which is empty if there is none.
    pub(super) fn by_default(default: Ident, operands: &mut Operands, cx: &mut Context) -> Self {
        if let Some(stated) = operands.attribute("as")
            && let Some(name) = cx.sink().check(stated.expect_name("a name"))
        {
            return FunctionName::written(&name, Naming::Stated);
        }

        let naming = (!default.is_empty()).then_some(Naming::Default);
        FunctionName {
            text: default,
            naming,
        }
    }
}

/// A function whose block has not ended.
pub(super) struct OpenFunction {
    id: ConstId,
    name: Ident,
    pub relocs: CodeRelocs,
    /// This numbers the arguments that have names, and then the variables.
    locals: Locals,
    arguments: ArgumentCounts,
    /// How many generic parameters are in scope outside it.
    pub outer_generics: usize,
    /// This is set if `body=` gives the code.
    pub must_be_empty: bool,
}

#[derive(Clone, Copy, Default)]
struct ArgumentCounts {
    named: u32,
    in_signature: u32,
}

impl ArgumentCounts {
    /// Returns the slot of a local from its number among those that have names.
    #[inline]
    fn slot(self, number: u32) -> u32 {
        if number < self.named {
            return number;
        }

        // Variables come after all the arguments, whether those have names or not.
        number + self.in_signature.saturating_sub(self.named)
    }
}

impl OpenFunction {
    /// Reads the operand of a `load` or `store`.
    #[inline]
    pub(super) fn read_local(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        let Some(number) = expr.name().and_then(|name| self.locals.get(&name)) else {
            return self.locals.resolve(expr, cx);
        };

        let slot = self.arguments.slot(number);
        if slot >= MAX_LOCALS {
            let message = format!("a function can have at most {MAX_LOCALS} locals");
            return Err(RawDiagnostic::new(Code::Limit, message).at(expr.span()));
        }
        Ok(slot)
    }

    pub(super) fn has_local(&self, name: &[u8]) -> bool {
        self.locals.get(name).is_some()
    }

    fn name_argument(&mut self, expr: Expr) -> Result<()> {
        let has_variables = self.locals.named() > self.arguments.named;
        if has_variables {
            return Err(RawDiagnostic::new(
                Code::Misplaced,
                "`.arg` must come before `.var`",
            ));
        }

        let name = expr.expect_name("an argument's name")?;
        self.arguments.named = self.locals.declare(&name)? + 1;
        Ok(())
    }

    /// Takes the names from `(a: Int, b: Int)`, and the count from `(Int, Int)` too.
    pub(super) fn take_signature(&mut self, arguments: Exprs) -> Result<()> {
        for argument in arguments {
            if let (name, Some(_)) = split_annotation(argument) {
                if self.arguments.in_signature > self.arguments.named {
                    let message = "an argument with a name cannot follow one without";
                    return Err(RawDiagnostic::new(Code::Operand, message).at(name.span()));
                }
                self.name_argument(name)?;
            }
            self.arguments.in_signature += 1;
        }
        Ok(())
    }

    fn finish(self, finished: FinishedFunction) -> RelocatableFunction {
        let arguments = self.arguments;
        let with_slot = |local: LocalName| LocalName {
            is_argument: local.index < arguments.named,
            index: arguments.slot(local.index),
            ..local
        };

        let mut info = finished.info;
        info.name = self.name;
        info.locals = self.locals.into_names(false).map(with_slot).collect();

        RelocatableFunction {
            relocs: self.relocs.finish(&finished.code),
            code: finished.code,
            info,
        }
    }
}

impl Assembler {
    /// The innermost open function.
    #[inline]
    pub(super) fn function(&mut self) -> &mut OpenFunction {
        let function = self.functions.last_mut();
        function.expect("code stands only in a block that opened a function")
    }

    /// Starts a function, and returns its constant.
    pub(super) fn open_function(
        &mut self,
        name: FunctionName,
        span: Span,
        cx: &mut Context,
    ) -> ConstId {
        let id = self.constants.add(Constant::EMPTY_FUNCTION, span);
        if let Some(naming) = name.naming {
            cx.sink()
                .check(self.constants.define(&name.text, naming, id, span));
        }

        self.functions.push(OpenFunction {
            id,
            name: name.text,
            relocs: CodeRelocs::default(),
            locals: Locals::new("local", MAX_LOCALS),
            arguments: ArgumentCounts::default(),
            outer_generics: self.generics.len(),
            must_be_empty: false,
        });
        id
    }

    pub(super) fn close_function(&mut self, finished: FinishedFunction) -> Result<()> {
        let open = self.functions.pop().ok_or_else(RawDiagnostic::follow_on)?;
        self.generics.truncate(open.outer_generics);
        if open.must_be_empty && !finished.code.is_empty() {
            let message = "`body=` gives this constructor's code, so its block must be empty";
            return Err(RawDiagnostic::new(Code::Misplaced, message));
        }

        let id = open.id;
        let function = open.finish(finished);
        if id == self.module().initialiser {
            self.init_block = Some(function);
        } else {
            self.constants.output.set_function(id, function);
        }
        Ok(())
    }

    /// Starts a function literal, whose arguments are plain names.
    fn open_literal(
        &mut self,
        name: FunctionName,
        arguments: Option<Exprs>,
        span: Span,
        cx: &mut Context,
    ) -> ConstId {
        let id = self.open_function(name, span, cx);
        for argument in arguments.into_iter().flatten() {
            cx.sink().check(self.function().name_argument(argument));
        }
        id
    }

    /// Starts a statement in the function round the one just opened, and returns its relocations.
    fn begin_outer_statement(&mut self, span: Span, cx: &mut Context) -> &mut CodeRelocs {
        // `cx.body` is still the outer function's, until the directive has returned.
        cx.body.begin_statement(Pos(span.start));
        let outer = self.functions.len() - 2;
        &mut self.functions[outer].relocs
    }

    pub(super) fn open_lambda(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = match operands.optional() {
            Some(expr) => LiteralHead::read(expr)?,
            None => LiteralHead::default(),
        };
        let name = match &head.name {
            Some(name) => FunctionName::written(name, Naming::Stated),
            None => FunctionName::unlabelled(Ident::default()),
        };
        let id = self.open_literal(name, head.arguments, operands.span(), cx);

        let outer = self.begin_outer_statement(operands.span(), cx);
        outer.emit_with_constant(Opcode::Const, id, Width::Narrow, cx);
        Ok(())
    }

    pub(super) fn open_method(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let (name, arguments) = LiteralHead::read_named(operands)?;
        let property = self.constants.intern_name(&name, name.span)?;

        let default = keywords::function_name(&self.function().name, &name);
        let function_name = FunctionName::by_default(default, operands, cx);
        let id = self.open_literal(function_name, arguments, operands.span(), cx);

        let outer = self.begin_outer_statement(operands.span(), cx);
        cx.body.bytes().push(Opcode::This as u8);
        outer.emit_with_constant(Opcode::Const, id, Width::Narrow, cx);
        outer.emit_with_constant(Opcode::SetProp, property, Width::Narrow, cx);
        Ok(())
    }

    pub(super) fn open_code(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let (name, arguments) = LiteralHead::read_named(operands)?;
        let name = FunctionName::written(&name, Naming::Defined);
        let id = self.open_literal(name, arguments, operands.span(), cx);
        self.constants.keep(id);
        Ok(())
    }

    pub(super) fn open_init(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = FunctionName::by_default(Ident::new(keywords::INIT), operands, cx);
        let id = self.open_function(name, operands.span(), cx);

        let first = self.module().initialiser;
        if first.is_given() {
            // The function is open, so the directive must not fail.
            let error = RawDiagnostic::new(Code::Duplicate, "a file can have only one `.init`")
                .at(operands.span())
                .also(self.constants.span(first), "the first");
            cx.sink().push(error);
        } else {
            self.module_mut().initialiser = id;
        }
        Ok(())
    }

    pub(super) fn name_arguments(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        let function = self.function();
        operands.each("a name", |name| function.name_argument(name))
    }

    pub(super) fn name_variables(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        self.function().locals.declare_all(operands)
    }
}
