//! One instruction as text.

use super::definition_name;
use super::names::ModuleNames;
use crate::formats::aplang::isa::{
    Action, Condition, Destination, Instruction, Inverted, Mnemonic, PoolIndex, Register,
};
use crate::formats::aplang::keywords::{STACK, THIS};
use crate::formats::aplang::module::{Constant, Kind, Number, Sort};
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
    names: Option<(&ModuleNames, &Scope)>,
    out: &mut Listing,
) {
    let mut writer = Writer {
        names: names.map(|names| names.0),
        scope: names.map(|names| names.1),
        out,
    };
    writer.action(instruction.action, end);
    if instruction.spare != 0 {
        out.attribute("spare").int(instruction.spare);
    }
}

struct Writer<'a> {
    names: Option<&'a ModuleNames<'a>>,
    scope: Option<&'a Scope>,
    out: &'a mut Listing,
}

impl Writer<'_> {
    #[inline]
    fn start(&mut self, op: Mnemonic) -> &mut Self {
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

    fn width(&mut self, flag: &str, operand: PoolIndex) -> &mut Self {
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

    fn reference(&mut self, operand: PoolIndex, sort: Sort) -> &mut Self {
        match self.names {
            Some(names) => names.reference(operand.reference(), sort, self.out.operand()),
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
        let hidden = self.names.zip(self.scope).and_then(|(names, scope)| {
            let path = names.module.path(field.reference());
            let is_hidden = scope.registers.iter().flatten().any(|name| **name == *path);
            is_hidden.then(|| names.typed_field(field.reference()))?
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
            Action::Nop => _ = self.start(Mnemonic::Nop),
            Action::Swap => _ = self.start(Mnemonic::Swap),
            Action::Load(a) => _ = self.start(Mnemonic::Load).register(Some(a)),
            Action::Store(d) => _ = self.start(Mnemonic::Store).register(Some(d)),
            Action::Return(a) => _ = self.start(Mnemonic::Return).register(a),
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
                self.start(Mnemonic::If(if is_absolute {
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
                self.start(Mnemonic::Invert { negate })
                    .out
                    .operand()
                    .raw(ty);
            }
            Action::Convert { from, to, d } => {
                self.start(Mnemonic::Convert)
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
                self.start(Mnemonic::Math(operator))
                    .out
                    .operand()
                    .raw(ty.name());
                self.register(d);
                for source in [a, b].into_iter().filter(|_| d.or(a).or(b).is_some()) {
                    match source {
                        Some(_) => _ = self.register(source),
                        None => _ = self.out.operand().raw(STACK),
                    }
                }
            }
            Action::Get { field, d } => {
                self.start(Mnemonic::Get)
                    .register(d)
                    .reference(field, Sort::Field)
                    .width("wide", field);
            }
            Action::Put { field, a, swapped } => {
                self.start(Mnemonic::Put)
                    .reference(field, Sort::Field)
                    .register(a);
                self.flag("swapped", swapped).width("wide", field);
            }
            Action::Test { test, class } => {
                self.start(Mnemonic::Test(test))
                    .reference(class, Sort::Class)
                    .width("wide", class);
            }
            Action::Pop(count) => self.start(Mnemonic::Pop).count(count),
            Action::Dup { count, below } => {
                self.start(Mnemonic::Dup).count(count);
                if below > 0 {
                    self.out.attribute("below").int(below);
                }
            }
            Action::Number { d, number: value } => {
                number(
                    value,
                    self.start(Mnemonic::Const).destination(d).out.operand(),
                );
                self.destination_width(d);
            }
            Action::Pooled {
                d,
                constant: operand,
            } => {
                self.start(Mnemonic::Const).destination(d).out.operand();
                match self
                    .names
                    .map(|names| (names, names.literal(operand.constant())))
                {
                    Some((_, Some(literal))) => {
                        constant(literal, self.out);
                        self.flag("pooled", literal.kind() != Kind::Object);
                    }
                    Some((names, None)) => names.constant_name(operand.constant(), self.out),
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

    fn call(&mut self, method: PoolIndex, is_static: bool, drop: bool) {
        match self
            .names
            .and_then(|names| Some((names, names.made_class(method.reference())?)))
        {
            Some((names, class)) => {
                names.reference(class, Sort::Class, self.start(Mnemonic::New).out.operand())
            }
            None => _ = self.start(Mnemonic::Call).reference(method, Sort::Method),
        }
        let is_implied = self
            .names
            .is_some_and(|names| names.module.is_virtual(method.reference()) != is_static);
        self.flag("drop", drop)
            .flag(if is_static { "static" } else { "virtual" }, !is_implied)
            .width("wide", method);
    }
}
