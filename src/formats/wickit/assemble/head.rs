//! Taking apart the first operand of a declaration or a function literal.
//!
//! The parser reads it as one expression, so the parts are peeled off from the outside in.

use super::types::split_annotation;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::DeclKind;
use crate::syntax::{Expr, Exprs, Form, Name, Operands};

/// The parts of `name<generics>(arguments) -> result`, or of `name: ty = value`.
#[derive(Default)]
pub(super) struct Head<'a> {
    pub name: Option<Name<'a>>,
    pub generics: Option<Exprs<'a>>,
    pub arguments: Option<Exprs<'a>>,
    pub result: Option<Expr<'a>>,
    pub ty: Option<Expr<'a>>,
    pub value: Option<Expr<'a>>,
}

impl<'a> Head<'a> {
    /// Reads the head of a declaration that has no code.
    pub(super) fn read(kind: DeclKind, operands: &mut Operands<'a>) -> Result<Self> {
        let mut head = Head::default();
        if is_left_out(kind, operands) {
            return Ok(head);
        }

        let mut rest = operands.next("a name")?;
        if matches!(kind, DeclKind::Alias | DeclKind::Static) {
            rest = head.take_value(rest);
        }
        if kind == DeclKind::Static || kind.is_property() {
            rest = head.take_type(rest);
        }
        if kind.has_generics() {
            rest = head.take_generics(rest);
        }

        head.name = read_declared_name(rest)?;
        Ok(head)
    }

    /// Reads the head of a `.func`, `.constructor` or `.case`, which has a signature or a type.
    pub(super) fn read_with_code(kind: DeclKind, operands: &mut Operands<'a>) -> Result<Self> {
        let mut head = Head::default();
        if is_left_out(kind, operands) {
            return Ok(head);
        }

        let mut rest = head.take_type(operands.next("a name")?);
        let has_signature = head.ty.is_none();
        if has_signature {
            rest = head.take_result(rest);
            if kind.may_be_nameless()
                && let Some(arguments) = rest.parenthesized()
            {
                head.arguments = Some(arguments);
                return Ok(head);
            }
            rest = head.take_arguments(rest);
        }

        // A `.func` has generic parameters only as a part of its signature.
        if has_signature || kind.has_generics() {
            rest = head.take_generics(rest);
        }

        head.name = read_declared_name(rest)?;
        Ok(head)
    }

    // Each of these records one part, if `expr` ends with it, and returns what stands before it.

    fn take_value(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let Form::Assign(rest, value) = expr.form() else {
            return expr;
        };
        self.value = Some(value);
        rest
    }

    fn take_type(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let Some(Form::Typed(rest, ty)) = form_outside_parentheses(expr) else {
            return expr;
        };
        self.ty = Some(ty);
        rest
    }

    fn take_result(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let Some(Form::Arrow(rest, result)) = form_outside_parentheses(expr) else {
            return expr;
        };
        self.result = Some(result);
        rest
    }

    fn take_arguments(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let Some(Form::Call(rest, arguments)) = form_outside_parentheses(expr) else {
            return expr;
        };
        self.arguments = Some(arguments);
        rest
    }

    fn take_generics(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let Form::Generic(rest, generics) = expr.form() else {
            return expr;
        };
        self.generics = Some(generics);
        rest
    }
}

/// [`Expr::form`] sees through parentheses, but in a head they enclose a list of arguments.
fn form_outside_parentheses(expr: Expr<'_>) -> Option<Form<'_>> {
    expr.parenthesized().is_none().then(|| expr.form())
}

/// Whether a declaration that needs no name has no head at all, but at most flags.
fn is_left_out(kind: DeclKind, operands: &mut Operands) -> bool {
    let is_flag = |expr: Expr| expr.word().is_some_and(keywords::is_flag);
    kind.may_be_nameless() && operands.peek().is_none_or(is_flag)
}

/// Returns `None` for `_`.
fn read_declared_name(expr: Expr<'_>) -> Result<Option<Name<'_>>> {
    if expr.parenthesized().is_some() {
        return Err(expr.expected("a name"));
    }
    if expr.is_word(keywords::NAMELESS) {
        return Ok(None);
    }

    // A dot inside backticks passes here, so that `dis` can print a file that does not verify.
    let name = expr.expect_name("a name")?;
    if name.contains(&b'.') && name.segments().len() > 1 {
        return Err(
            RawDiagnostic::new(Code::Operand, "a declared name cannot have a dot")
                .at(name.span)
                .help("declare it inside a `.namespace` block"),
        );
    }
    Ok(Some(name))
}

/// The head of a function literal: `NAME`, `NAME(a, b)` or `(a, b)`.
#[derive(Default)]
pub(super) struct LiteralHead<'a> {
    pub name: Option<Name<'a>>,
    pub arguments: Option<Exprs<'a>>,
}

impl<'a> LiteralHead<'a> {
    pub(super) fn read(expr: Expr<'a>) -> Result<Self> {
        let (name, arguments) = match (expr.parenthesized(), expr.form()) {
            (Some(arguments), _) => (None, Some(arguments)),
            (None, Form::Call(name, arguments)) => (Some(name), Some(arguments)),
            (None, Form::Arrow(..) | Form::Typed(..)) => return Err(unwanted_type(expr)),
            (None, _) => (Some(expr), None),
        };

        for argument in arguments.into_iter().flatten() {
            if let (_, Some(ty)) = split_annotation(argument) {
                return Err(unwanted_type(ty));
            }
        }

        let name = name.map(|name| name.expect_name("a name")).transpose()?;
        Ok(LiteralHead { name, arguments })
    }

    /// Reads a head that must have a name. Returns that and the arguments.
    pub(super) fn read_named(operands: &mut Operands<'a>) -> Result<(Name<'a>, Option<Exprs<'a>>)> {
        let expr = operands.next("a name")?;
        let head = LiteralHead::read(expr)?;
        let name = head.name.ok_or_else(|| expr.expected("a name"))?;
        Ok((name, head.arguments))
    }
}

fn unwanted_type(expr: Expr) -> RawDiagnostic {
    RawDiagnostic::new(Code::Operand, "a function literal has no type")
        .at(expr.span())
        .help("give only the names of its arguments, as in `(a, b)`")
}
