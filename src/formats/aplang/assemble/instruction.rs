//! Reading the operands of one instruction.

use super::constants::{Written, expect_number_type, with_default_type};
use super::numbers::{Home, NumberUse};
use super::{Assembler, read_spare};
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::{
    Action, Condition, Destination, Instruction, Inverted, Mnemonic, Operator, PoolIndex, Register,
};
use crate::formats::aplang::keywords::STACK;
use crate::formats::aplang::module::{Constant, Kind, RefId, Sort};
use crate::formats::aplang::reloc::RelocKind;
use crate::formats::aplang::untyped::Untyped;
use crate::source::Span;
use crate::syntax::{Expr, Form, Operands, Value};

const PLACE: &str = "a register or `stack`";

/// Returns what stands for a pool index until it is known. A `raw` index is known already.
#[inline]
fn placeholder(raw: Option<u16>, wide_flag: &'static str, operands: &mut Operands) -> PoolIndex {
    let mut operand = PoolIndex {
        index: 0,
        wide: operands.flag(wide_flag),
    };
    operand.set(raw.unwrap_or(0));
    operand
}

impl Assembler {
    /// Reads the operands of one instruction, and appends its bytes to the open code.
    #[inline]
    pub(super) fn encode(
        &mut self,
        mnemonic: Mnemonic,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let action = match mnemonic {
            Mnemonic::If(condition) => return jump(condition, operands, cx),
            Mnemonic::Nop => Action::Nop,
            Mnemonic::Swap => Action::Swap,
            Mnemonic::Const => self.constant(operands, cx)?,
            Mnemonic::Load => Action::Load(self.read_register(operands, cx)?),
            Mnemonic::Store => Action::Store(self.read_register(operands, cx)?),
            Mnemonic::Get => self.read_get(operands, cx)?,
            Mnemonic::Put => self.read_put(operands, cx)?,
            Mnemonic::Pop => Action::Pop(count(operands, 16, cx)?),
            Mnemonic::Dup => {
                let count = count(operands, 4, cx)?;
                let below = match operands.attribute("below") {
                    Some(below) => cx.int_in(below, 0..=3, "`below`")?,
                    None => 0,
                };
                Action::Dup { count, below }
            }
            Mnemonic::Math(operator) => self.read_math(operator, operands, cx)?,
            Mnemonic::Invert { negate } => {
                let ty = operands.next("a type")?;
                let operand = read_inverted(ty)?;
                if !negate && !operand.kind().is_integer() {
                    return Err(ty.expected("an integer type or `bool`"));
                }
                Action::Invert { negate, operand }
            }
            Mnemonic::Convert => self.read_convert(operands, cx)?,
            Mnemonic::Call => {
                let method = operands.next("a method")?;
                let method = self.symbol_refs.read(method, Sort::Method, cx)?;
                self.read_call(method, operands, cx)
            }
            Mnemonic::New => {
                let init = self.symbol_refs.init(operands.next("a class")?, cx)?;
                self.read_call(init, operands, cx)
            }
            Mnemonic::Return => {
                cx.body.end_flow();
                Action::Return(self.optional_place(operands, cx)?)
            }
            Mnemonic::Test(test) => {
                let class = operands.next("a class")?;
                let class = self.symbol_refs.read(class, Sort::Class, cx)?;
                let class = self.reference(RelocKind::Reference, class, "wide", operands, cx);
                Action::Test { test, class }
            }
        };

        let spare = read_spare(|| action.max_spare(), operands, cx)?;
        Instruction { action, spare }.write(cx.body.bytes());
        Ok(())
    }

    #[inline]
    fn read_register(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<Register> {
        self.registers.register(operands.next("a register")?, cx)
    }

    #[inline]
    fn read_get(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<Action> {
        let (d, field) = with_destination(operands, "a field")?;
        let d = match d {
            Some(d) => self.registers.place(d, cx)?,
            None => None,
        };

        let field = self.symbol_refs.read(field, Sort::Field, cx)?;
        let field = self.reference(RelocKind::Reference, field, "wide", operands, cx);
        Ok(Action::Get { field, d })
    }

    #[inline]
    fn read_put(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<Action> {
        let field = operands.next("a field")?;
        let field = self.symbol_refs.read(field, Sort::Field, cx)?;
        let a = self.optional_place(operands, cx)?;

        // A value in a register has no place on the stack to swap.
        let swapped = a.is_none() && operands.flag("swapped");
        if a.is_none() && !swapped {
            self.numbers.pop_into(field, cx);
        }

        let field = self.reference(RelocKind::Reference, field, "wide", operands, cx);
        Ok(Action::Put { field, a, swapped })
    }

    #[inline]
    fn read_math(
        &mut self,
        operator: Operator,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<Action> {
        let written = operands.next("a number type")?;
        let ty = expect_number_type(written)?;
        if !operator.accepts(ty) {
            let (message, advice) = operator.refusal(ty);
            return Err(RawDiagnostic::new(Code::Type, message)
                .at(written.span())
                .help(advice));
        }

        let registers = self.math_places(operands, cx)?;
        Ok(Action::Math {
            operator,
            ty,
            registers,
        })
    }

    #[inline]
    fn read_convert(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<Action> {
        const WANTED: &str = "two number types, as in `i32 -> f64`";
        let types = operands.next(WANTED)?;
        let Form::Arrow(from, to) = types.form() else {
            return Err(types.expected(WANTED));
        };
        Ok(Action::Convert {
            from: expect_number_type(from)?,
            to: expect_number_type(to)?,
            d: self.optional_place(operands, cx)?,
        })
    }

    /// Reads the flags of a call of `method`.
    #[inline]
    fn read_call(&self, method: RefId, operands: &mut Operands, cx: &mut Context) -> Action {
        let drop = operands.flag("drop");
        let is_static = operands.flag("static");

        // Unless the source says how to call it, that follows from the method once it is known.
        let is_stated = is_static || operands.flag("virtual");
        let kind = if is_stated {
            RelocKind::Reference
        } else {
            RelocKind::Method
        };
        let method = self.reference(kind, method, "wide", operands, cx);
        Action::Call {
            method,
            is_static,
            drop,
        }
    }

    /// Adds a relocation for `symbol_ref`, and returns the placeholder for its index.
    #[inline]
    fn reference(
        &self,
        kind: RelocKind,
        symbol_ref: RefId,
        wide_flag: &'static str,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> PoolIndex {
        cx.body.add_reloc(kind.reloc(symbol_ref.0));
        placeholder(self.symbol_refs.raw_index(symbol_ref), wide_flag, operands)
    }

    #[inline]
    fn optional_place(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<Option<Register>> {
        match operands.optional() {
            Some(operand) => self.registers.place(operand, cx),
            None => Ok(None),
        }
    }

    /// Reads `d`, `a` and `b`, from no operands, from `a, b` or from all three.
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
        let (d, operand) = with_destination(operands, "a value")?;
        let given = Given::read(operand, cx)?;
        let Recipient { d, field } = self.read_recipient(d, operands, cx)?;
        let is_pooled = operands.flag("pooled");

        let written = match given {
            Given::Written(written) => written,
            Given::Untyped(value) => {
                // A register takes any type, and a pool entry may serve several uses.
                let may_reach_field = !is_pooled && !matches!(d, Destination::Register(_));
                if may_reach_field && let Some(untyped) = Untyped::of(&value) {
                    self.note_untyped(untyped, operand.span(), field, cx);
                    let number = untyped.by_default();
                    return Ok(Action::Number { d, number });
                }
                Written::Literal(with_default_type(value, operand, cx)?)
            }
        };
        let raw = match written {
            Written::Literal(Constant::Number(number)) if !is_pooled => {
                if !matches!(d, Destination::Register(_)) {
                    self.numbers.add_stated(number, field, cx);
                }
                return Ok(Action::Number { d, number });
            }
            Written::Raw(index) => Some(index),
            _ => None,
        };

        let id = self.constants.add_use(written, operand.span());
        cx.body.add_reloc(RelocKind::Constant.reloc(id.0));
        let constant = placeholder(raw, "wide", operands);
        Ok(Action::Pooled { d, constant })
    }

    /// Notes that the current statement stores `value` in `field`, or else pushes it.
    #[inline]
    fn note_untyped(&mut self, value: Untyped, span: Span, field: Option<RefId>, cx: &mut Context) {
        let open = self.definitions.last();
        let home = match field {
            Some(field) => Home::Field(field),
            None if open.is_some_and(|open| open.member.sort() == Sort::Field) => Home::Initialiser,
            None => Home::Stack,
        };
        self.numbers.add(NumberUse { value, span, home }, cx);
    }

    /// Reads where `const` puts its value. A register hides a field of the same name.
    #[inline]
    fn read_recipient(
        &mut self,
        operand: Option<Expr>,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<Recipient> {
        let without_field = |d| Ok(Recipient { d, field: None });
        let Some(operand) = operand.filter(|operand| !operand.is_word(STACK)) else {
            return without_field(Destination::Stack);
        };
        if let Some(register) = self.registers.find(operand, cx)? {
            return without_field(Destination::Register(register));
        }

        let field = self.symbol_refs.read(operand, Sort::Field, cx)?;
        let index = self.reference(RelocKind::Reference, field, "wide_field", operands, cx);
        Ok(Recipient {
            d: Destination::Field(index),
            field: Some(field),
        })
    }
}

/// The value of a `const`.
enum Given {
    Written(Written),
    /// A literal with no type.
    Untyped(Value),
}

impl Given {
    #[inline]
    fn read(operand: Expr, cx: &mut Context) -> Result<Given> {
        // Most values are plain small numbers, which need no evaluator.
        if let Some(value) = operand.short_decimal() {
            return Ok(Given::Untyped(Value::Int(value.into())));
        }
        match Written::read_unless_untyped(operand, cx)? {
            Some(written) => Ok(Given::Written(written)),
            None => cx.value(operand).map(Given::Untyped),
        }
    }
}

/// Where a `const` puts its value.
struct Recipient {
    d: Destination,
    /// The symbol reference of the field, if `d` is one.
    field: Option<RefId>,
}

/// Splits `[d,] operand` into its two parts.
#[inline]
fn with_destination<'a>(
    operands: &mut Operands<'a>,
    what: &str,
) -> Result<(Option<Expr<'a>>, Expr<'a>)> {
    let first = operands.next(what)?;
    match operands.optional() {
        Some(second) => Ok((Some(first), second)),
        None => Ok((None, first)),
    }
}

/// Reads an optional count of stack entries, which is 1 if it is left out.
fn count(operands: &mut Operands, most: u8, cx: &mut Context) -> Result<u8> {
    match operands.optional() {
        Some(count) => cx.int_in(count, 1..=most, "a count"),
        None => Ok(1),
    }
}

fn read_inverted(ty: Expr) -> Result<Inverted> {
    if ty.is_word(Inverted::BOOLEAN) {
        return Ok(Inverted::Boolean);
    }
    Ok(Inverted::Number(Kind::of(expect_number_type(ty)?)))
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
    if matches!(target.form(), Form::Index(_)) {
        cx.body.add_reloc(RelocKind::RawJump.reloc(0));
    }

    cx.body.bytes().push(condition.first_byte());
    cx.jump(target, condition.style(), operands.flag("wide").into())
}
