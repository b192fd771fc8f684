//! Functions and their instructions.

use super::Assembler;
use super::constants::Naming;
use super::literal::immediate;
use super::types::annotated;
use crate::asm::{Context, Finished, JumpStyle, Locals, Reach};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::isa::{Op, Operand, Row};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{ConstId, Constant};
use crate::formats::wickit::relocatable::{Fill, Hole, Routine};
use crate::source::{Ident, Pos};
use crate::syntax::{Expr, Exprs, Form, Name, Operands};

const LOCALS: u32 = 1 << 16;

/// No jump can be sized before the constants have their numbers, so for now each holds the
/// position of its label in this many bytes.
const TARGET_BYTES: u8 = 4;

static UNSIZED_JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &[Reach {
        bytes: TARGET_BYTES,
        min: 0,
        max: u32::MAX as i64,
    }],
    write: |out, value, _| out.extend((value as u32).to_le_bytes()),
};

pub(super) struct OpenFunction {
    id: ConstId,
    name: Ident,
    holes: Vec<Hole>,
    jumps: u32,
    /// The arguments that have names, and then the variables.
    locals: Locals,
    named_arguments: u32,
    /// How many arguments its signature has.
    arguments: u32,
    pub outer_generics: usize,
    /// Whether `body=` gives its code, so that the block must be empty.
    pub is_shared: bool,
}

impl OpenFunction {
    /// Variables come after all the arguments, whether those have names or not.
    #[inline]
    fn slot(&self, named: u32) -> u32 {
        let unnamed = self.arguments.saturating_sub(self.named_arguments);
        if named < self.named_arguments {
            named
        } else {
            named + unnamed
        }
    }

    #[inline]
    fn local(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        match expr
            .name()
            .and_then(|name| self.locals.get(&name))
            .map(|named| self.slot(named))
        {
            Some(slot) if slot < LOCALS => Ok(slot),
            Some(_) => {
                let message = format!("a function can have at most {LOCALS} locals");
                Err(RawDiagnostic::new(Code::Limit, message).at(expr.span()))
            }
            None => self.locals.resolve(expr, cx),
        }
    }

    fn name_argument(&mut self, name: Expr) -> Result<()> {
        if self.locals.named() > self.named_arguments {
            return Err(RawDiagnostic::new(
                Code::Misplaced,
                "`.arg` must come before `.var`",
            ));
        }
        self.named_arguments = self
            .locals
            .declare(&name.expect_name("an argument's name")?)?
            + 1;
        Ok(())
    }

    /// Takes the names from `(a: Int, b: Int)`, and the count from `(Int, Int)` too.
    pub(super) fn take_signature(&mut self, arguments: Option<Exprs>) -> Result<()> {
        for argument in arguments.into_iter().flatten() {
            if let (name, Some(_)) = annotated(argument) {
                if self.arguments > self.named_arguments {
                    let message = "an argument with a name cannot follow one without";
                    return Err(RawDiagnostic::new(Code::Operand, message).at(name.span()));
                }
                self.name_argument(name)?;
            }
            self.arguments += 1;
        }
        Ok(())
    }

    #[inline]
    fn add_hole(&mut self, fill: Fill, length: u8, wide: bool, start: usize) {
        let position = start as u32 + self.jumps * u32::from(TARGET_BYTES);
        self.holes.push(Hole {
            position,
            length,
            wide,
            fill,
        });
    }

    #[inline]
    fn push_constant(&mut self, op: Op, id: ConstId, wide: bool, cx: &mut Context) {
        self.add_hole(Fill::Constant(op, id), 1, wide, cx.body.bytes().len());
        cx.body.bytes().push(op as u8);
    }
}

/// `NAME`, `NAME(a, b)` or `(a, b)`.
fn literal_head<'a>(head: Option<Expr<'a>>) -> Result<(Option<Name<'a>>, Option<Exprs<'a>>)> {
    let Some(head) = head else {
        return Ok((None, None));
    };
    let typed = |expr: Expr| {
        RawDiagnostic::new(Code::Operand, "a function literal has no type")
            .at(expr.span())
            .help("give only the names of its arguments, as in `(a, b)`")
    };
    let (name, arguments) = match (head.parenthesized(), head.form()) {
        (Some(arguments), _) => (None, Some(arguments)),
        (None, Form::Call(name, arguments)) => (Some(name), Some(arguments)),
        (None, Form::Arrow(..) | Form::Typed(..)) => return Err(typed(head)),
        (None, _) => (Some(head), None),
    };
    if let Some(ty) = arguments
        .into_iter()
        .flatten()
        .find_map(|argument| annotated(argument).1)
    {
        return Err(typed(ty));
    }
    Ok((
        name.map(|name| name.expect_name("a name")).transpose()?,
        arguments,
    ))
}

impl Assembler {
    #[inline]
    pub(super) fn function(&mut self) -> &mut OpenFunction {
        self.functions
            .last_mut()
            .expect("code stands only in a block that opened a function")
    }

    /// Starts a function. `naming` says whether and how `#name` comes to stand for it.
    pub(super) fn open_function(
        &mut self,
        mut name: Ident,
        mut naming: Option<Naming>,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> ConstId {
        let stated = (naming == Some(Naming::Usual))
            .then(|| operands.attribute("as"))
            .flatten();
        if let Some(stated) =
            stated.and_then(|stated| cx.sink().check(stated.expect_name("a name")))
        {
            (name, naming) = (stated.ident(), Some(Naming::Stated));
        }
        let id = self
            .constants
            .add(Constant::Function(Vec::new()), operands.span());
        if let Some(naming) = naming.filter(|&naming| naming != Naming::Usual || !name.is_empty()) {
            cx.sink()
                .check(self.constants.define(&name, naming, id, operands.span()));
        }
        self.functions.push(OpenFunction {
            id,
            name,
            holes: Vec::new(),
            jumps: 0,
            locals: Locals::new("local", LOCALS),
            named_arguments: 0,
            arguments: 0,
            outer_generics: self.generics.len(),
            is_shared: false,
        });
        id
    }

    /// Returns the function, with its constant.
    pub(super) fn close_function(&mut self, finished: Finished) -> Result<(ConstId, Routine)> {
        let Finished { code, mut info, .. } = finished;
        let mut open = self.functions.pop().ok_or_else(RawDiagnostic::follow_on)?;
        self.generics.truncate(open.outer_generics);
        if open.is_shared && !code.is_empty() {
            let message = "`body=` gives this constructor's code, so its block must be empty";
            return Err(RawDiagnostic::new(Code::Misplaced, message));
        }
        for hole in &mut open.holes {
            if let Fill::Jump(_, target) = &mut hole.fill {
                let operand = code[hole.position as usize + 1..].first_chunk();
                *target = operand.map_or(0, |&bytes| u32::from_le_bytes(bytes));
            }
        }
        let locals = std::mem::replace(&mut open.locals, Locals::new("", 0));
        info.locals = locals.into_names(false).collect();
        for local in &mut info.locals {
            local.is_argument = local.index < open.named_arguments;
            local.index = open.slot(local.index);
        }
        info.name = open.name;
        Ok((
            open.id,
            Routine {
                code,
                holes: open.holes,
                info,
            },
        ))
    }

    /// Opens a function literal whose arguments are plain names.
    fn open_literal(
        &mut self,
        (name, naming): (Ident, Option<Naming>),
        arguments: Option<Exprs>,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> ConstId {
        let id = self.open_function(name, naming, operands, cx);
        for argument in arguments.into_iter().flatten() {
            let named = self.function().name_argument(argument);
            cx.sink().check(named);
        }
        id
    }

    /// The function round the one just opened, ready for a statement's instructions.
    fn enclosing(&mut self, operands: &Operands, cx: &mut Context) -> &mut OpenFunction {
        cx.body.begin_statement(Pos(operands.span().start));
        let outer = self.functions.len() - 2;
        &mut self.functions[outer]
    }

    pub(super) fn lambda(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let (name, arguments) = literal_head(operands.optional())?;
        let naming = name.map_or((Ident::default(), None), |name| {
            (name.ident(), Some(Naming::Stated))
        });
        let id = self.open_literal(naming, arguments, operands, cx);
        self.enclosing(operands, cx)
            .push_constant(Op::Const, id, false, cx);
        Ok(())
    }

    pub(super) fn method(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let (name, arguments) = named_literal_head(operands)?;
        let property = self.constants.name(&name, name.span)?;
        let usual = keywords::function_name(&self.function().name, &name);
        let id = self.open_literal((usual, Some(Naming::Usual)), arguments, operands, cx);
        let outer = self.enclosing(operands, cx);
        cx.body.bytes().push(Op::This as u8);
        outer.push_constant(Op::Const, id, false, cx);
        outer.push_constant(Op::SetProp, property, false, cx);
        Ok(())
    }

    pub(super) fn code(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let (name, arguments) = named_literal_head(operands)?;
        let id = self.open_literal(
            (name.ident(), Some(Naming::Defined)),
            arguments,
            operands,
            cx,
        );
        self.constants.kept.push(id);
        Ok(())
    }

    pub(super) fn init(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let id = self.open_function(
            Ident::new(keywords::INIT),
            Some(Naming::Usual),
            operands,
            cx,
        );
        let module = &mut self.constants.draft.module;
        if module.initialiser == ConstId::NONE {
            module.initialiser = id;
            return Ok(());
        }
        let first = module.initialiser;
        let error = RawDiagnostic::new(Code::Duplicate, "a file can have only one `.init`")
            .at(operands.span());
        cx.sink()
            .push(error.also(self.constants.span(first), "the first"));
        Ok(())
    }

    pub(super) fn arg(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        let first = operands.next("a name")?;
        let mut names = [first]
            .into_iter()
            .chain(std::iter::from_fn(|| operands.optional()));
        names.try_for_each(|name| self.function().name_argument(name))
    }

    pub(super) fn var(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        self.function().locals.declare_all(operands)
    }

    #[inline]
    pub(super) fn encode(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let op = row.op;
        if op.ends_flow() {
            cx.body.end_flow();
        }
        if row.operand == Operand::None {
            cx.body.bytes().push(op as u8);
            return Ok(());
        }
        let expr = operands.next(row.operand.wanted())?;
        let wide = (row.operand.can_be_wide() && operands.flag("wide")) | row.wide;
        let value = match row.operand {
            Operand::Local => self.function().local(expr, cx)? as i32,
            Operand::Integer(_) | Operand::Character => immediate(op, expr, cx)?,
            Operand::Target => match expr.form() {
                Form::Index(raw) => cx.int_in(raw, 0..=u16::MAX.into(), "a jump's operand")?,
                _ => return self.jump(op, expr, wide, cx),
            },
            operand => {
                let id = self.constant_operand(operand, expr, operands, cx)?;
                self.function().push_constant(op, id, wide, cx);
                return Ok(());
            }
        };
        op.write(value, wide, cx.body.bytes());
        Ok(())
    }

    #[inline]
    fn jump(&mut self, op: Op, label: Expr, wide: bool, cx: &mut Context) -> Result<()> {
        let start = cx.body.bytes().len();
        cx.body.bytes().push(op as u8);
        cx.jump(label, &UNSIZED_JUMP, 0)?;
        let function = self.function();
        function.add_hole(Fill::Jump(op, 0), 1 + TARGET_BYTES, wide, start);
        function.jumps += 1;
        Ok(())
    }

    #[inline]
    fn constant_operand(
        &mut self,
        operand: Operand,
        expr: Expr,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<ConstId> {
        let first = match operand {
            Operand::Type => return self.ty(expr, cx),
            Operand::Value => self.value(expr, cx)?,
            _ => self.name(expr, operand.wanted(), cx)?,
        };
        let mut id = self.constants.copy(first, operands.attribute("copy"), cx)?;
        if operand == Operand::Value && expr.word().is_none() && expr.name().is_some() {
            id = self.constants.only_path(id, expr.span());
        }
        if operand.takes_path() {
            self.constants.use_as_path(id, expr.span());
        }
        Ok(id)
    }
}

fn named_literal_head<'a>(operands: &mut Operands<'a>) -> Result<(Name<'a>, Option<Exprs<'a>>)> {
    let head = operands.next("a name")?;
    let (name, arguments) = literal_head(Some(head))?;
    Ok((name.ok_or_else(|| head.expected("a name"))?, arguments))
}
