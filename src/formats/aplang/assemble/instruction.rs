//! Reading the operands of one instruction.

use super::constants::{Written, expect_number_type};
use super::{Assembler, spare};
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::{
    Action, Condition, Destination, Instruction, Inverted, Mnemonic, PoolIndex, Register,
};
use crate::formats::aplang::keywords::STACK;
use crate::formats::aplang::module::{Constant, Kind, RefId, Sort};
use crate::link::{Reloc, SymbolId};
use crate::source::Span;
use crate::syntax::{Expr, Form, Operands};

/// The kinds of placeholder. A relocation's `item` is the number of the symbol reference or of the use.
pub(super) const REFERENCE: u8 = 0;
/// A method, which also decides whether the call is static.
pub(super) const METHOD: u8 = 1;
pub(super) const CONSTANT: u8 = 2;

const PLACE: &str = "a register or `stack`";

#[inline]
fn placeholder(kind: u8, item: u32, raw: Option<u16>, wide: bool, cx: &mut Context) -> PoolIndex {
    cx.body.add_reloc(Reloc {
        item,
        ..Reloc::new(kind, SymbolId::NONE, Span::NONE)
    });
    let mut operand = PoolIndex { index: 0, wide };
    operand.set(raw.unwrap_or(0));
    operand
}

impl Assembler {
    #[inline]
    pub(super) fn encode(
        &mut self,
        op: Mnemonic,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let action = match op {
            Mnemonic::If(condition) => return jump(condition, operands, cx),
            Mnemonic::Nop => Action::Nop,
            Mnemonic::Swap => Action::Swap,
            Mnemonic::Const => self.constant(operands, cx)?,
            Mnemonic::Load => {
                Action::Load(self.registers.register(operands.next("a register")?, cx)?)
            }
            Mnemonic::Store => {
                Action::Store(self.registers.register(operands.next("a register")?, cx)?)
            }
            Mnemonic::Get => {
                let (d, field) = with_destination(operands, "a field")?;
                let d = d.map_or(Ok(None), |d| self.registers.place(d, cx))?;
                let field = self.symbol_refs.read(field, Sort::Field, cx)?;
                Action::Get {
                    field: self.reference(REFERENCE, field, operands.flag("wide"), cx),
                    d,
                }
            }
            Mnemonic::Put => {
                let field = self
                    .symbol_refs
                    .read(operands.next("a field")?, Sort::Field, cx)?;
                let a = self.optional_place(operands, cx)?;
                let swapped = a.is_none() && operands.flag("swapped");
                Action::Put {
                    field: self.reference(REFERENCE, field, operands.flag("wide"), cx),
                    a,
                    swapped,
                }
            }
            Mnemonic::Pop => Action::Pop(count(operands, 16, cx)?),
            Mnemonic::Dup => {
                let count = count(operands, 4, cx)?;
                let below = operands
                    .attribute("below")
                    .map_or(Ok(0), |n| cx.int_in(n, 0..=3, "`below`"))?;
                Action::Dup { count, below }
            }
            Mnemonic::Math(operator) => {
                let written = operands.next("a number type")?;
                let ty = expect_number_type(written)?;
                if !operator.accepts(ty) {
                    let (message, advice) = operator.refusal(ty);
                    return Err(RawDiagnostic::new(Code::Type, message)
                        .at(written.span())
                        .help(advice));
                }
                Action::Math {
                    operator,
                    ty,
                    registers: self.math_places(operands, cx)?,
                }
            }
            Mnemonic::Invert { negate } => Action::Invert {
                negate,
                operand: inverted(operands.next("a type")?, negate)?,
            },
            Mnemonic::Convert => {
                const WANTED: &str = "two number types, as in `i32 -> f64`";
                let types = operands.next(WANTED)?;
                let Form::Arrow(from, to) = types.form() else {
                    return Err(types.expected(WANTED));
                };
                let (from, to) = (expect_number_type(from)?, expect_number_type(to)?);
                Action::Convert {
                    from,
                    to,
                    d: self.optional_place(operands, cx)?,
                }
            }
            Mnemonic::Call | Mnemonic::New => {
                let method = match op {
                    Mnemonic::New => self.symbol_refs.init(operands.next("a class")?, cx)?,
                    _ => self
                        .symbol_refs
                        .read(operands.next("a method")?, Sort::Method, cx)?,
                };
                let drop = operands.flag("drop");
                let is_static = operands.flag("static");
                let kind = if is_static || operands.flag("virtual") {
                    REFERENCE
                } else {
                    METHOD
                };
                Action::Call {
                    method: self.reference(kind, method, operands.flag("wide"), cx),
                    is_static,
                    drop,
                }
            }
            Mnemonic::Return => {
                cx.body.end_flow();
                Action::Return(self.optional_place(operands, cx)?)
            }
            Mnemonic::Test(test) => {
                let class = self
                    .symbol_refs
                    .read(operands.next("a class")?, Sort::Class, cx)?;
                Action::Test {
                    test,
                    class: self.reference(REFERENCE, class, operands.flag("wide"), cx),
                }
            }
        };
        let spare = spare(|| action.most_spare(), operands, cx)?;
        Instruction { action, spare }.write(cx.body.bytes());
        Ok(())
    }

    #[inline]
    fn reference(&self, kind: u8, symbol_ref: RefId, wide: bool, cx: &mut Context) -> PoolIndex {
        placeholder(
            kind,
            symbol_ref.0,
            self.symbol_refs.raw_index(symbol_ref),
            wide,
            cx,
        )
    }

    #[inline]
    fn optional_place(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<Option<Register>> {
        operands
            .optional()
            .map_or(Ok(None), |operand| self.registers.place(operand, cx))
    }

    /// `d`, `a` and `b`, from no operands, from `a, b` or from all three.
    #[inline]
    fn math_places(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<[Option<Register>; 3]> {
        let Some(first) = operands.optional() else {
            return Ok([None; 3]);
        };
        let first = self.registers.place(first, cx)?;
        let second = operands.next(PLACE).map_err(|error| {
            error.help("name both operands, with `stack` for one that is popped")
        })?;
        let second = self.registers.place(second, cx)?;
        Ok(match operands.optional() {
            Some(third) => [first, second, self.registers.place(third, cx)?],
            None => [None, first, second],
        })
    }

    #[inline]
    fn constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<Action> {
        let (d, value) = with_destination(operands, "a value")?;
        let written = Written::read(value, Kind::Object, cx)?;
        let d = match d.filter(|d| !d.is_word(STACK)) {
            None => Destination::Stack,
            Some(d) => match self.registers.find(d, cx)? {
                Some(register) => Destination::Register(register),
                None => {
                    let field = self.symbol_refs.read(d, Sort::Field, cx)?;
                    Destination::Field(self.reference(
                        REFERENCE,
                        field,
                        operands.flag("wide_field"),
                        cx,
                    ))
                }
            },
        };
        let raw = match (&written, operands.flag("pooled")) {
            (&Written::Literal(Constant::Number(number)), false) => {
                return Ok(Action::Number { d, number });
            }
            (&Written::Raw(index), _) => Some(index),
            _ => None,
        };
        let id = self.constants.add_use(written, value.span());
        Ok(Action::Pooled {
            d,
            constant: placeholder(CONSTANT, id.0, raw, operands.flag("wide"), cx),
        })
    }
}

/// `[d,] operand`
#[inline]
fn with_destination<'a>(
    operands: &mut Operands<'a>,
    what: &str,
) -> Result<(Option<Expr<'a>>, Expr<'a>)> {
    let first = operands.next(what)?;
    Ok(operands
        .optional()
        .map_or((None, first), |second| (Some(first), second)))
}

fn count(operands: &mut Operands, most: u8, cx: &mut Context) -> Result<u8> {
    operands
        .optional()
        .map_or(Ok(1), |count| cx.int_in(count, 1..=most, "a count"))
}

fn inverted(ty: Expr, negate: bool) -> Result<Inverted> {
    if ty.is_word(Inverted::BOOLEAN) {
        return Ok(Inverted::Boolean);
    }
    match expect_number_type(ty)? {
        number if number.is_float() && !negate => Err(ty.expected("an integer type or `bool`")),
        number => Ok(Inverted::Number(Kind::of(number))),
    }
}

#[inline]
fn jump(mut condition: Condition, operands: &mut Operands, cx: &mut Context) -> Result<()> {
    let target = operands.next("a label")?;
    if condition == Condition::ALWAYS {
        cx.body.end_flow();
        if operands.flag("absolute") {
            condition = Condition::ABSOLUTE;
        }
    }
    cx.body.bytes().push(condition.first_byte());
    cx.jump(target, condition.style(), operands.flag("wide").into())
}
