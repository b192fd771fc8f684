//! The directives that define, declare and close a function.

use super::finish::Site;
use super::frame::Frame;
use super::{Assembler, DECLARE};
use crate::asm::{Context, Finished};
use crate::debug_info::{FunctionId, FunctionInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::esharp::module::{ConstantId, Function};
use crate::formats::esharp::types::TypeRef;
use crate::link::Import;
use crate::syntax::{Expr, Form, Name, Operands};

/// The parts of `name(parameters) -> result`, of which only the name is needed.
struct Signature<'a> {
    name: Expr<'a>,
    /// Whether `#` stands before the name. It binds less tightly than the brackets.
    by_index: bool,
    parameters: Vec<Expr<'a>>,
    result: Option<Expr<'a>>,
}

impl<'a> Signature<'a> {
    fn split(whole: Expr<'a>) -> Self {
        let (left, result) = match whole.form() {
            Form::Arrow(left, result) => (left, Some(result)),
            _ => (whole, None),
        };
        let (left, by_index) = match left.form() {
            Form::Index(inner) => (inner, true),
            _ => (left, false),
        };
        let (name, parameters) = match left.form() {
            Form::Call(name, parameters) => (name, parameters.collect()),
            _ => (left, Vec::new()),
        };
        Signature {
            name,
            by_index,
            parameters,
            result,
        }
    }
}

fn each_name(operands: &mut Operands, mut declare: impl FnMut(&Name) -> Result<()>) -> Result<()> {
    declare(&operands.name("a name")?)?;
    std::iter::from_fn(|| operands.optional())
        .try_for_each(|name| declare(&name.expect_name("a name")?))
}

impl Assembler {
    /// Adds a function with no code, and returns its name unless that is given by index.
    fn signature<'a>(
        &mut self,
        operands: &mut Operands<'a>,
        cx: &mut Context,
    ) -> Result<Option<Name<'a>>> {
        let signature = Signature::split(operands.next("a name")?);
        let mut head = vec![match signature.by_index {
            true => self.constants.index(signature.name, cx)?,
            false => self.constants.any_name(signature.name, "a name", cx)?,
        }];
        let Ok(count) = u16::try_from(signature.parameters.len()) else {
            let message = format!("a function can have at most {} arguments", u16::MAX);
            return Err(RawDiagnostic::new(Code::Limit, message).at(signature.name.span()));
        };
        let mut ty = |expr, cx: &mut Context| {
            self.constants.ty(expr, cx).map(|(ty, name)| {
                head.extend(name);
                ty
            })
        };
        let result = signature
            .result
            .map_or(Ok(TypeRef::VOID.to_owned()), |expr| ty(expr, cx))?;
        self.frame = Frame::new(count.into());
        let mut parameters = Vec::with_capacity(count.into());
        for (mut parameter, number) in signature.parameters.into_iter().zip(0..) {
            if let Form::Typed(name, ty) = parameter.form() {
                let named = self
                    .frame
                    .name_argument(&name.expect_name("a name")?, number);
                cx.sink().check(named);
                parameter = ty;
            }
            parameters.push(ty(parameter, cx)?);
        }
        self.draft(
            Site::Function(self.module.functions.len()),
            head,
            operands,
            cx,
        );
        let (owner, name, code) = (self.class, ConstantId(0), Vec::new());
        self.module.functions.push(Function {
            owner,
            name,
            result,
            parameters,
            code,
        });
        let name = signature.name.name().filter(|_| !signature.by_index);
        self.function_name = name.as_ref().map(Name::ident).unwrap_or_default();
        Ok(name)
    }

    fn last_function(&self) -> FunctionId {
        FunctionId(self.module.functions.len() as u32 - 1)
    }

    pub(super) fn func(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        if let Some(name) = self.signature(operands, cx)? {
            cx.define(ItemKind::Function, &name, self.last_function().index());
        }
        Ok(())
    }

    pub(super) fn declare(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        match self.signature(operands, cx)? {
            // Linking never drops a method, so no other function can take its place.
            Some(name) if self.class.is_some() => {
                cx.define(ItemKind::Function, &name, self.last_function().index());
            }
            Some(name) => {
                _ = cx
                    .symbols
                    .import(ItemKind::Function, &name, name.span, Import::Optional)
            }
            None => {}
        }
        let info = FunctionInfo {
            name: std::mem::take(&mut self.function_name),
            span: operands.span(),
            locals: std::mem::replace(&mut self.frame, Frame::new(0)).into_names(),
            ..FunctionInfo::default()
        };
        cx.debug.set_function(self.last_function(), info);
        Ok(())
    }

    pub(super) fn end_function(&mut self, mut finished: Finished, cx: &mut Context) -> Result<()> {
        let id = self.last_function();
        finished.info.locals = std::mem::replace(&mut self.frame, Frame::new(0)).into_names();
        let code = cx.add_function(id, std::mem::take(&mut self.function_name), finished);
        let is_empty = code.is_empty();
        self.module.functions[id.index()].code = code;
        if let Some(draft) = self.drafts.last_mut() {
            draft.code.end = self.holes.len();
        }
        if is_empty && !cx.sink().failed() {
            let help =
                format!("end it with a return, or use `{DECLARE}` if another file defines it");
            return Err(RawDiagnostic::new(Code::Invalid, "this function has no code").help(help));
        }
        Ok(())
    }

    pub(super) fn arg(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        each_name(operands, |name| self.frame.name_next_argument(name))
    }

    pub(super) fn var(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        each_name(operands, |name| self.frame.name_next_variable(name))
    }
}
