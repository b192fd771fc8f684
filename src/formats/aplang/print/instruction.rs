//! One instruction as text.

use super::definition_name;
use super::spelling::Spelling;
use crate::formats::aplang::isa::{
    Action, Condition, Destination, Instruction, Inverted, Op, Operand, Register,
};
use crate::formats::aplang::module::{Constant, Kind, Number, Sort};
use crate::formats::aplang::words::{STACK, THIS};
use crate::print::{Labels, Listing};
use crate::source::Ident;

/// The names and widths of one body.
pub(super) struct Scope {
    pub labels: Labels,
    pub registers: Vec<Option<Ident>>,
    pub has_receiver: bool,
    /// Code with raw bytes or raw jumps must not move once it is written, so every wide operand in
    /// it says so.
    pub states_widths: bool,
    /// The ends of the jumps that are wider than the assembler would make them.
    pub widened_jumps: Vec<usize>,
}

/// Whether the assembler refuses the mnemonic for this.
#[inline]
pub(super) fn is_raw(action: Action) -> bool {
    matches!(action, Action::Math { operator, ty, .. } if !operator.accepts(ty))
}

/// With indices in place of names.
pub(crate) fn raw_instruction(instruction: Instruction) -> String {
    Listing::fragment(|out| write(instruction, 0, None, out))
}

/// Without its type.
pub(crate) fn bare_number(Number { kind, bits }: Number, out: &mut Listing) {
    match kind {
        Kind::F32 => out.f32(bits as u32),
        Kind::F64 => out.f64(bits),
        _ => out.int(bits as i64),
    };
}

fn number(number: Number, out: &mut Listing) {
    bare_number(number, out);
    if !matches!(number.kind, Kind::I32 | Kind::F64) {
        out.raw(": ").raw(number.kind.name());
    }
}

pub(super) fn constant(constant: &Constant, out: &mut Listing) {
    match constant {
        Constant::Number(value) => number(*value, out),
        Constant::String(text) => _ = out.string(text),
    }
}

/// `end` is the position after the instruction.
#[inline]
pub(super) fn write(
    instruction: Instruction,
    end: usize,
    names: Option<(&Spelling, &Scope)>,
    out: &mut Listing,
) {
    let mut writer = Writer {
        spelling: names.map(|names| names.0),
        scope: names.map(|names| names.1),
        out,
    };
    writer.action(instruction.action, end);
    if instruction.spare != 0 {
        out.attribute("spare").int(instruction.spare);
    }
}

struct Writer<'a> {
    spelling: Option<&'a Spelling<'a>>,
    scope: Option<&'a Scope>,
    out: &'a mut Listing,
}

impl Writer<'_> {
    #[inline]
    fn start(&mut self, op: Op) -> &mut Self {
        self.out.line(op.mnemonic());
        self
    }

    #[inline]
    fn flag(&mut self, flag: &str, is_set: bool) -> &mut Self {
        if is_set {
            self.out.flag(flag);
        }
        self
    }

    fn width(&mut self, flag: &str, operand: Operand) -> &mut Self {
        let is_stated =
            operand.index <= 0xff || self.scope.is_some_and(|scope| scope.states_widths);
        self.flag(flag, operand.wide && is_stated)
    }

    /// Nothing for `None`.
    #[inline]
    fn register(&mut self, register: Option<Register>) -> &mut Self {
        let Some(register) = register else {
            return self;
        };
        let out = self.out.operand();
        match self.scope.map(|scope| {
            (
                scope.has_receiver,
                scope.registers.get(usize::from(register)),
            )
        }) {
            Some((_, Some(Some(name)))) => definition_name(name, out),
            Some((true, _)) if register == 0 => _ = out.raw(THIS),
            _ => _ = out.register(register.into()),
        }
        self
    }

    fn reference(&mut self, operand: Operand, sort: Sort) -> &mut Self {
        match self.spelling {
            Some(spelling) => spelling.reference(operand.reference(), sort, self.out.operand()),
            None => _ = self.out.operand().index(operand.index),
        }
        self
    }

    fn destination(&mut self, d: Destination) -> &mut Self {
        let field = match d {
            Destination::Stack => return self,
            Destination::Register(register) => return self.register(Some(register)),
            Destination::Field(field) => field,
        };
        // A global that has the name of a register is told apart by its type.
        let hidden = self.spelling.zip(self.scope).and_then(|(spelling, scope)| {
            let path = spelling.module.path(field.reference());
            let is_hidden = scope.registers.iter().flatten().any(|name| **name == *path);
            is_hidden.then(|| spelling.typed_field(field.reference()))?
        });
        match hidden {
            Some(text) => _ = self.out.operand().raw(&text),
            None => _ = self.reference(field, Sort::Field),
        }
        self
    }

    fn destination_width(&mut self, d: Destination) {
        if let Destination::Field(field) = d {
            self.width("wide_field", field);
        }
    }

    #[inline]
    fn action(&mut self, action: Action, end: usize) {
        match action {
            Action::Nop => _ = self.start(Op::Nop),
            Action::Swap => _ = self.start(Op::Swap),
            Action::Load(a) => _ = self.start(Op::Load).register(Some(a)),
            Action::Store(d) => _ = self.start(Op::Store).register(Some(d)),
            Action::Return(a) => _ = self.start(Op::Return).register(a),
            Action::Call {
                method,
                is_static,
                drop,
            } => self.call(method, is_static, drop),
            Action::If {
                condition,
                offset,
                wide,
            } => {
                let is_absolute = condition == Condition::ABSOLUTE;
                self.start(Op::If(if is_absolute {
                    Condition::ALWAYS
                } else {
                    condition
                }));
                match self.scope.zip(action.target(end)) {
                    Some((scope, target)) => {
                        scope
                            .labels
                            .refer(target, offset.into(), self.out.operand())
                    }
                    None => _ = self.out.operand().index(offset),
                }
                let wide = self.scope.map_or(wide, |scope| {
                    scope.widened_jumps.binary_search(&end).is_ok()
                });
                self.flag("absolute", is_absolute).flag("wide", wide);
            }
            Action::Invert { negate, operand } => {
                let ty = if operand == Inverted::Boolean {
                    Inverted::BOOLEAN
                } else {
                    operand.kind().name()
                };
                self.start(Op::Invert { negate }).out.operand().raw(ty);
            }
            Action::Convert { from, to, d } => {
                self.start(Op::Convert)
                    .out
                    .operand()
                    .raw(from.name())
                    .raw(" -> ")
                    .raw(to.name());
                self.register(d);
            }
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                self.start(Op::Math(operator)).out.operand().raw(ty.name());
                self.register(d);
                for source in [a, b].into_iter().filter(|_| d.or(a).or(b).is_some()) {
                    match source {
                        Some(_) => _ = self.register(source),
                        None => _ = self.out.operand().raw(STACK),
                    }
                }
            }
            Action::Get { field, d } => {
                self.start(Op::Get)
                    .register(d)
                    .reference(field, Sort::Field)
                    .width("wide", field);
            }
            Action::Put { field, a, swapped } => {
                self.start(Op::Put)
                    .reference(field, Sort::Field)
                    .register(a);
                self.flag("swapped", swapped).width("wide", field);
            }
            Action::Test { test, class } => {
                self.start(Op::Test(test))
                    .reference(class, Sort::Class)
                    .width("wide", class);
            }
            Action::Pop(count) => self.start(Op::Pop).count(count),
            Action::Dup { count, below } => {
                self.start(Op::Dup).count(count);
                if below > 0 {
                    self.out.attribute("below").int(below);
                }
            }
            Action::Number { d, number: value } => {
                number(value, self.start(Op::Const).destination(d).out.operand());
                self.destination_width(d);
            }
            Action::Pooled {
                d,
                constant: operand,
            } => {
                self.start(Op::Const).destination(d).out.operand();
                match self
                    .spelling
                    .map(|spelling| (spelling, spelling.literal(operand.constant())))
                {
                    Some((_, Some(literal))) => {
                        constant(literal, self.out);
                        self.flag("pooled", literal.kind() != Kind::Object);
                    }
                    Some((spelling, None)) => spelling.constant_name(operand.constant(), self.out),
                    None => _ = self.out.index(operand.index),
                }
                self.width("wide", operand).destination_width(d);
            }
        }
    }

    fn count(&mut self, count: u8) {
        if count > 1 {
            self.out.operand().int(count);
        }
    }

    fn call(&mut self, method: Operand, is_static: bool, drop: bool) {
        match self
            .spelling
            .and_then(|spelling| Some((spelling, spelling.made_class(method.reference())?)))
        {
            Some((spelling, class)) => {
                spelling.reference(class, Sort::Class, self.start(Op::New).out.operand())
            }
            None => _ = self.start(Op::Call).reference(method, Sort::Method),
        }
        let is_implied = self
            .spelling
            .is_some_and(|spelling| spelling.module.is_virtual(method.reference()) != is_static);
        self.flag("drop", drop)
            .flag(if is_static { "static" } else { "virtual" }, !is_implied)
            .width("wide", method);
    }
}
