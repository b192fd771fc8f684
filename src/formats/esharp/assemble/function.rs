//! The directives that define, declare and close a function.

use super::constants::Reference;
use super::frame::Frame;
use super::relocate::EntryId;
use super::{Assembler, DECLARE, PLACEHOLDER};
use crate::asm::{Context, FinishedFunction};
use crate::debug_info::{FunctionId, FunctionInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::esharp::module::Function;
use crate::formats::esharp::types::{Type, TypeRef};
use crate::link::Import;
use crate::syntax::{Expr, Form, Name, Operands};

/// The parts of `name(parameters) -> result`. All but the name can be left out.
struct Signature<'a> {
    name: Expr<'a>,
    /// Whether `#` stands before the name, which is then a constant index.
    is_by_index: bool,
    parameters: Vec<Expr<'a>>,
    result: Option<Expr<'a>>,
}

impl<'a> Signature<'a> {
    fn split(whole: Expr<'a>) -> Self {
        let mut signature = Signature {
            name: whole,
            is_by_index: false,
            parameters: Vec::new(),
            result: None,
        };

        // The parser reads `#f(a) -> r` as `(#(f(a))) -> r`, so the parts come off in this order.
        if let Form::Arrow(rest, result) = signature.name.form() {
            signature.name = rest;
            signature.result = Some(result);
        }
        if let Form::Index(rest) = signature.name.form() {
            signature.name = rest;
            signature.is_by_index = true;
        }
        if let Form::Call(name, parameters) = signature.name.form() {
            signature.name = name;
            signature.parameters = parameters.collect();
        }
        signature
    }

    /// The function's name, unless it is given by index.
    fn symbol(&self) -> Option<Name<'a>> {
        if self.is_by_index {
            return None;
        }
        self.name.name()
    }
}

impl Assembler {
    pub(super) fn open_function(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        if let Some(name) = self.add_function(operands, cx)? {
            cx.define(ItemKind::Function, &name, self.current_function().index());
        }
        Ok(())
    }

    pub(super) fn declare_function(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        if let Some(name) = self.add_function(operands, cx)? {
            if self.open_class.is_some() {
                // A link never drops a method, so no other function can take its place.
                cx.define(ItemKind::Function, &name, self.current_function().index());
            } else {
                cx.symbols
                    .import(ItemKind::Function, &name, name.span, Import::Optional);
            }
        }

        let info = FunctionInfo {
            name: std::mem::take(&mut self.function_name),
            span: operands.span(),
            locals: std::mem::take(&mut self.frame).into_names(),
            ..FunctionInfo::default()
        };
        cx.debug.set_function(self.current_function(), info);
        Ok(())
    }

    pub(super) fn name_arguments(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        operands.each_name(|name| self.frame.name_next_argument(name))
    }

    pub(super) fn name_variables(
        &mut self,
        operands: &mut Operands,
        _: &mut Context,
    ) -> Result<()> {
        operands.each_name(|name| self.frame.name_next_variable(name))
    }

    pub(super) fn close_function(
        &mut self,
        mut finished: FinishedFunction,
        cx: &mut Context,
    ) -> Result<()> {
        if let Some(relocs) = self.entry_relocs.last_mut() {
            relocs.code.end = self.code_relocs.len();
        }

        let id = self.current_function();
        let name = std::mem::take(&mut self.function_name);
        finished.info.locals = std::mem::take(&mut self.frame).into_names();
        let function = &mut self.module.functions[id.index()];
        function.code = cx.add_function(id, name, finished);

        // With no code, the file would hold a declaration. An earlier error may be why it has none.
        if function.is_declaration() && !cx.sink().failed() {
            let help =
                format!("end it with a return, or use `{DECLARE}` if another file defines it");
            return Err(RawDiagnostic::new(Code::Invalid, "this function has no code").help(help));
        }
        Ok(())
    }

    fn current_function(&self) -> FunctionId {
        FunctionId(self.module.functions.len() as u32 - 1)
    }

    /// Reads a signature, and adds a function with no code. Returns its name, unless that is given
    /// by index.
    fn add_function<'a>(
        &mut self,
        operands: &mut Operands<'a>,
        cx: &mut Context,
    ) -> Result<Option<Name<'a>>> {
        let signature = Signature::split(operands.next("a name")?);
        let name = if signature.is_by_index {
            self.constants.read_index(signature.name, cx)?
        } else {
            self.constants.read_name(signature.name, "a name", cx)?
        };
        if signature.parameters.len() > u16::MAX.into() {
            let message = format!("a function can have at most {} arguments", u16::MAX);
            return Err(RawDiagnostic::new(Code::Limit, message).at(signature.name.span()));
        }

        // References are listed in the order of the file, where the result precedes the parameters.
        let mut references = vec![name];
        let result = match signature.result {
            Some(expr) => self
                .constants
                .read_type(expr, cx)?
                .split_into(&mut references),
            None => TypeRef::VOID.to_owned(),
        };
        let parameters = self.read_parameters(&signature.parameters, &mut references, cx)?;

        let entry = EntryId::Function(self.module.functions.len());
        self.add_entry_relocs(entry, references, operands, cx);
        self.module.functions.push(Function {
            owner: self.open_class,
            name: PLACEHOLDER,
            result,
            parameters,
            code: Vec::new(),
        });

        let symbol = signature.symbol();
        self.function_name = symbol.as_ref().map(Name::ident).unwrap_or_default();
        Ok(symbol)
    }

    /// Reads each `TYPE` or `NAME: TYPE`, and starts a frame that has them as its first locals.
    fn read_parameters(
        &mut self,
        parameters: &[Expr],
        references: &mut Vec<Reference>,
        cx: &mut Context,
    ) -> Result<Vec<Type>> {
        self.frame = Frame::new(parameters.len() as u32);

        let mut types = Vec::with_capacity(parameters.len());
        for (number, &parameter) in (0..).zip(parameters) {
            let mut type_expr = parameter;
            if let Form::Typed(name, ty) = parameter.form() {
                // A repeated name is reported here, so that the function's code is still checked.
                let name = name.expect_name("a name")?;
                cx.sink().check(self.frame.name_argument(&name, number));
                type_expr = ty;
            }

            let ty = self.constants.read_type(type_expr, cx)?;
            types.push(ty.split_into(references));
        }
        Ok(types)
    }
}
