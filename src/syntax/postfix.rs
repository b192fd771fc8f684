//! Expressions in postfix order.
//!
//! This form borrows nothing from its line, so a constant can keep it until the names that it needs
//! have values. Neither making it nor evaluating it recurses, however long the expression.

use smallvec::SmallVec;

use super::arithmetic::{BinaryOp, UnaryOp};
use super::quota::OperatorQuota;
use super::tree::Shape;
use super::value::{Float, Value};
use super::{Expr, Exprs, Name};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Ident, Span};

/// One operation on a stack of values.
enum Op {
    Push(Value),
    /// Pushes the value of a constant.
    Load(Ident),
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `test ? yes : no`
    Choose,
    /// `nan(bits)`
    Nan,
    /// `len(string)`
    Length,
}

/// An operation, and the place of its errors.
pub(super) struct Step {
    op: Op,
    span: Span,
}

impl Step {
    /// Returns the name of the constant that this step reads.
    pub(super) fn constant(&self) -> Option<&Ident> {
        match &self.op {
            Op::Load(name) => Some(name),
            _ => None,
        }
    }
}

pub(super) type Postfix = Vec<Step>;

/// Puts an expression in postfix order. `read_file` gives the value of `incbin("path")`.
pub(super) fn compile(
    root: Expr,
    mut read_file: impl FnMut(Expr) -> Result<Value>,
) -> Result<Postfix> {
    // Visiting a node and then its children from the right gives postfix order backwards.
    let mut steps = Vec::new();
    let mut pending = vec![root];
    while let Some(expr) = pending.pop() {
        let expr = expr.bare();
        let mut operands = expr.children();
        let mut span = expr.span();
        let op = match expr.shape() {
            Shape::Literal => Op::Push(Value::of_literal(expr.first_token())?),
            Shape::Name if expr.is_word("inf") => Op::Push(Value::Float(Float::INFINITY)),
            Shape::Name if expr.is_word("nan") => Op::Push(Value::Float(Float::NAN)),
            Shape::Name => Op::Load(Name::of(expr.first_token()).ident()),
            Shape::Unary => Op::Unary(UnaryOp::of(expr.first_token())),
            Shape::Binary => {
                span = expr.operator().span;
                Op::Binary(BinaryOp::of(expr.operator()))
            }
            Shape::Choice => Op::Choose,
            Shape::Call => compile_call(expr, &mut operands, &mut read_file)?,
            _ => return Err(not_a_value(expr)),
        };
        steps.push(Step { op, span });
        pending.extend(operands);
    }

    steps.reverse();
    Ok(steps)
}

/// Compiles `nan(bits)`, `len(string)` or `incbin("path")`. It leaves in `children` only those that
/// must be evaluated first.
fn compile_call(
    call: Expr,
    children: &mut Exprs,
    read_file: impl FnOnce(Expr) -> Result<Value>,
) -> Result<Op> {
    let function = children.next();
    let arguments = *children;
    let has_one_argument = arguments.count() == 1;
    match function {
        Some(function) if has_one_argument && function.is_word("nan") => Ok(Op::Nan),
        Some(function) if has_one_argument && function.is_word("len") => Ok(Op::Length),
        Some(function) if has_one_argument && function.is_word("incbin") => {
            let path = children.next().ok_or_else(|| not_a_value(call))?;
            read_file(path).map(Op::Push)
        }
        _ => Err(not_a_value(call)),
    }
}

fn not_a_value(expr: Expr) -> RawDiagnostic {
    expr.expected("a number, a string or a constant")
}

/// A constant that an expression reads.
pub(super) struct ConstantUse<'a> {
    pub name: &'a Ident,
    pub span: Span,
    /// Whether an earlier step of the expression has failed.
    pub is_after_error: bool,
}

/// Evaluates an expression. `load` gives the value of each constant.
pub(super) fn evaluate(
    steps: &[Step],
    quota: &mut OperatorQuota,
    mut load: impl FnMut(ConstantUse) -> Result<Value>,
) -> Result<Value> {
    let mut stack = Stack::default();
    let mut is_after_error = false;
    for &Step { ref op, span } in steps {
        let value = match op {
            Op::Push(value) => Ok(value.clone()),
            Op::Load(name) => load(ConstantUse {
                name,
                span,
                is_after_error,
            }),
            Op::Unary(operator) => stack.pop().and_then(|value| operator.apply(value, span)),
            Op::Binary(operator) => stack.binary(*operator, quota, span),
            Op::Choose => stack.choose(span),
            Op::Nan => stack.nan(span),
            Op::Length => stack.length(span),
        };
        is_after_error |= value.is_err();
        stack.0.push(value);
    }
    stack.pop()
}

/// The operands that wait for their operator. Errors are among them, and count only if they are
/// used, so that `0 && 1 / 0` is 0.
#[derive(Default)]
struct Stack(SmallVec<[Result<Value>; 8]>);

impl Stack {
    fn pop(&mut self) -> Result<Value> {
        // Every operator follows its operands, so the stack is never empty here.
        self.0
            .pop()
            .unwrap_or_else(|| Err(RawDiagnostic::follow_on()))
    }

    fn binary(
        &mut self,
        operator: BinaryOp,
        quota: &mut OperatorQuota,
        span: Span,
    ) -> Result<Value> {
        let right = self.pop();
        let left = self.pop()?;
        operator.apply(left, right, quota, span)
    }

    fn choose(&mut self, span: Span) -> Result<Value> {
        let no = self.pop();
        let yes = self.pop();
        let test = self.pop()?.int(span)?;
        if test != 0 { yes } else { no }
    }

    fn length(&mut self, span: Span) -> Result<Value> {
        match self.pop()? {
            Value::Str(text) => Ok(Value::Int(text.len() as i128)),
            other => {
                let message = format!("`len` takes a string, but has {}", other.noun());
                Err(RawDiagnostic::new(Code::Operand, message).at(span))
            }
        }
    }

    fn nan(&mut self, span: Span) -> Result<Value> {
        let bits = self.pop()?.int(span)?;
        let Some(nan) = Float::nan_with(bits) else {
            let message = "these bits are not a NaN, as an f32 or as an f64";
            return Err(RawDiagnostic::new(Code::Range, message).at(span));
        };
        Ok(Value::Float(nan))
    }
}
