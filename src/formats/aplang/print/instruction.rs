//! Writing one instruction: for a listing, a trace or a dump.

use std::cell::RefCell;

use super::code::Body;
use super::names::ModuleNames;
use super::write_definition_name;
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::aplang::isa::{
    Action, Condition, Destination, Instruction, Inverted, Mnemonic, PoolIndex, Register,
};
use crate::formats::aplang::keywords::{STACK, THIS};
use crate::formats::aplang::module::{Constant, Kind, Member, MemberId, Module, Number, Sort};
use crate::print::{Labels, Listing, PrintRequest};
use crate::source::Ident;

/// Which of the overrides that only choose an encoding are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overrides {
    All,
    /// Only `pooled` and `absolute`, without which long code may not fit.
    ForLongCode,
    None,
}

/// The names and widths of one body.
pub(super) struct Scope {
    pub labels: Labels,
    pub registers: Vec<Option<Ident>>,
    pub has_receiver: bool,
    pub overrides: Overrides,
    /// Code with raw bytes or raw jumps must not move once it is written, so every wide operand in
    /// it says so.
    pub states_widths: bool,
    /// The ends of the jumps that are wider than the assembler would make them, in order.
    pub widened_jumps: Vec<usize>,
    /// The ends of the numbers that would take the type of a field unless they state their own.
    pub mismatched_numbers: Vec<usize>,
}

/// Whether the assembler refuses the mnemonic for this instruction.
#[inline]
pub(super) fn needs_raw_bytes(action: Action) -> bool {
    matches!(action, Action::Math { operator, ty, .. } if !operator.accepts(ty))
}

/// Writes an instruction with names for its operands. `end` is the position just after it.
#[inline]
pub(super) fn write_instruction(
    instruction: Instruction,
    end: usize,
    names: &ModuleNames,
    scope: &Scope,
    out: &mut Listing,
) {
    let mut writer = Writer {
        names: Some(names),
        scope: Some(scope),
        out,
    };
    writer.write(instruction, end);
}

/// An instruction with numbers for names, which is all that can be said of it by itself.
pub(crate) fn raw_instruction(instruction: Instruction) -> String {
    Listing::fragment(|out| {
        let mut writer = Writer {
            names: None,
            scope: None,
            out,
        };
        writer.write(instruction, 0);
    })
}

/// Returns a function that gives any instruction of `module` as one line of source.
pub(crate) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let names = ModuleNames::new(module, &PrintRequest::exact(debug));
    let scopes: RefCell<HashMap<MemberId, Scope>> = RefCell::default();

    move |place| {
        let member = module.members.get(place.function.index());
        let code = member.and_then(Member::code).unwrap_or_default();
        let Some((instruction, end)) = Instruction::at(code, place.position as usize) else {
            return "the end of the code".to_owned();
        };

        let mut scopes = scopes.borrow_mut();
        let scope = scopes
            .entry(place.function)
            .or_insert_with(|| Body::new(&names, place.function, code).scope);
        Listing::fragment(|out| write_instruction(instruction, end, &names, scope, out))
    }
}

/// Writes a number without its type.
pub(crate) fn bare_number(number: Number, out: &mut Listing) {
    match number.kind {
        Kind::F32 => out.f32(number.bits as u32),
        Kind::F64 => out.f64(number.bits),
        _ => out.int(number.bits as i64),
    };
}

/// Writes a number, with its type unless a bare literal has that type.
fn write_number(number: Number, out: &mut Listing) {
    bare_number(number, out);
    if !matches!(number.kind, Kind::I32 | Kind::F64) {
        out.raw(": ").raw(number.kind.name());
    }
}

pub(super) fn write_constant(constant: &Constant, out: &mut Listing) {
    match constant {
        Constant::Number(number) => write_number(*number, out),
        Constant::String(text) => {
            out.string(text);
        }
    }
}

/// Writes one line. Without `names` and `scope`, it writes numbers and states every override.
struct Writer<'a> {
    names: Option<&'a ModuleNames<'a>>,
    scope: Option<&'a Scope>,
    out: &'a mut Listing,
}

impl Writer<'_> {
    #[inline]
    fn overrides(&self) -> Overrides {
        self.scope.map_or(Overrides::All, |scope| scope.overrides)
    }

    #[inline]
    fn write(&mut self, instruction: Instruction, end: usize) {
        self.write_action(instruction.action, end);
        if instruction.spare != 0 && self.overrides() == Overrides::All {
            self.out.attribute("spare").int(instruction.spare);
        }
    }

    #[inline]
    fn write_action(&mut self, action: Action, end: usize) {
        match action {
            Action::Nop => self.start(Mnemonic::Nop),
            Action::Swap => self.start(Mnemonic::Swap),
            Action::Load(a) => {
                self.start(Mnemonic::Load);
                self.write_register(a);
            }
            Action::Store(d) => {
                self.start(Mnemonic::Store);
                self.write_register(d);
            }
            Action::Return(a) => {
                self.start(Mnemonic::Return);
                self.write_optional_register(a);
            }
            Action::Call {
                method,
                is_static,
                drop,
            } => {
                self.start_call(method);
                self.write_flag_if("drop", drop);

                let is_implied = self
                    .names
                    .is_some_and(|names| names.module.is_virtual(method.reference()) != is_static);
                let form = if is_static { "static" } else { "virtual" };
                self.write_flag_if(form, !is_implied);
                self.write_width("wide", method);
            }
            Action::If {
                condition,
                offset,
                wide,
            } => {
                let is_absolute = condition == Condition::ABSOLUTE;
                let shown = if is_absolute {
                    Condition::ALWAYS
                } else {
                    condition
                };
                self.start(Mnemonic::If(shown));

                let mut states_width = wide;
                if let Some(scope) = self.scope
                    && let Some(target) = action.target(end)
                {
                    scope
                        .labels
                        .refer(target, offset.into(), self.out.operand());
                    states_width = scope.widened_jumps.binary_search(&end).is_ok();
                } else {
                    self.out.operand().index(offset);
                }
                let overrides = self.overrides();
                self.write_flag_if("absolute", is_absolute && overrides != Overrides::None);
                self.write_flag_if("wide", states_width && overrides == Overrides::All);
            }
            Action::Invert { negate, operand } => {
                self.start(Mnemonic::Invert { negate });
                self.out.operand().raw(match operand {
                    Inverted::Boolean => Inverted::BOOLEAN,
                    Inverted::Number(kind) => kind.name(),
                });
            }
            Action::Convert { from, to, d } => {
                self.start(Mnemonic::Convert);
                self.out.operand().raw(from.name());
                self.out.raw(" -> ").raw(to.name());
                self.write_optional_register(d);
            }
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                self.start(Mnemonic::Math(operator));
                self.out.operand().raw(ty.name());

                // Once any register is named, both operands must be.
                if d.is_some() || a.is_some() || b.is_some() {
                    self.write_optional_register(d);
                    self.write_place(a);
                    self.write_place(b);
                }
            }
            Action::Get { field, d } => {
                self.start(Mnemonic::Get);
                self.write_optional_register(d);
                self.write_reference(field, Sort::Field);
                self.write_width("wide", field);
            }
            Action::Put { field, a, swapped } => {
                self.start(Mnemonic::Put);
                self.write_reference(field, Sort::Field);
                self.write_optional_register(a);
                self.write_flag_if("swapped", swapped);
                self.write_width("wide", field);
            }
            Action::Test { test, class } => {
                self.start(Mnemonic::Test(test));
                self.write_reference(class, Sort::Class);
                self.write_width("wide", class);
            }
            Action::Pop(count) => {
                self.start(Mnemonic::Pop);
                self.write_count(count);
            }
            Action::Dup { count, below } => {
                self.start(Mnemonic::Dup);
                self.write_count(count);
                if below > 0 {
                    self.out.attribute("below").int(below);
                }
            }
            Action::Number { d, number } => {
                self.start_const(d);
                let is_mismatched = self
                    .scope
                    .is_some_and(|scope| scope.mismatched_numbers.binary_search(&end).is_ok());
                write_number(number, self.out.operand());
                if is_mismatched {
                    self.out.raw(": ").raw(number.kind.name());
                }
                self.write_destination_width(d);
            }
            Action::Pooled { d, constant } => {
                self.start_const(d);
                self.write_pooled(constant);
                self.write_width("wide", constant);
                self.write_destination_width(d);
            }
        }
    }

    #[inline]
    fn start(&mut self, mnemonic: Mnemonic) {
        self.out.line(mnemonic.mnemonic());
    }

    fn start_call(&mut self, method: PoolIndex) {
        if let Some(names) = self.names
            && let Some(class) = names.made_class(method.reference())
        {
            self.start(Mnemonic::New);
            names.write_reference(class, Sort::Class, self.out.operand());
        } else {
            self.start(Mnemonic::Call);
            self.write_reference(method, Sort::Method);
        }
    }

    fn start_const(&mut self, d: Destination) {
        self.start(Mnemonic::Const);
        match d {
            Destination::Stack => {}
            Destination::Register(register) => self.write_register(register),
            Destination::Field(field) => match self.hidden_field_text(field) {
                Some(text) => {
                    self.out.operand().raw(&text);
                }
                None => self.write_reference(field, Sort::Field),
            },
        }
    }

    /// The text with a type for a field that a register's name hides. The type tells them apart.
    fn hidden_field_text(&self, field: PoolIndex) -> Option<String> {
        let names = self.names?;
        let path = names.module.path(field.reference());
        let mut registers = self.scope?.registers.iter().flatten();
        if !registers.any(|name| **name == *path) {
            return None;
        }
        names.typed_field(field.reference())
    }

    fn write_pooled(&mut self, operand: PoolIndex) {
        self.out.operand();
        let Some(names) = self.names else {
            self.out.index(operand.index);
            return;
        };

        match names.literal(operand.constant()) {
            Some(literal) => {
                // A string is always pooled, but a number would go into the instruction.
                write_constant(literal, self.out);
                let is_number = literal.kind() != Kind::Object;
                self.write_flag_if("pooled", is_number && self.overrides() != Overrides::None);
            }
            None => names.write_constant_name(operand.constant(), self.out),
        }
    }

    fn write_reference(&mut self, operand: PoolIndex, sort: Sort) {
        let out = self.out.operand();
        if let Some(names) = self.names {
            names.write_reference(operand.reference(), sort, out);
        } else {
            out.index(operand.index);
        }
    }

    #[inline]
    fn write_register(&mut self, register: Register) {
        let out = self.out.operand();
        let name = self
            .scope
            .and_then(|scope| scope.registers.get(usize::from(register))?.as_ref());
        if let Some(name) = name {
            write_definition_name(name, out);
        } else if register == 0 && self.scope.is_some_and(|scope| scope.has_receiver) {
            out.raw(THIS);
        } else {
            out.register(register.into());
        }
    }

    #[inline]
    fn write_optional_register(&mut self, register: Option<Register>) {
        if let Some(register) = register {
            self.write_register(register);
        }
    }

    /// Writes a register, or else `stack`.
    #[inline]
    fn write_place(&mut self, register: Option<Register>) {
        if let Some(register) = register {
            self.write_register(register);
        } else {
            self.out.operand().raw(STACK);
        }
    }

    fn write_count(&mut self, count: u8) {
        if count > 1 {
            self.out.operand().int(count);
        }
    }

    /// Writes `flag` for a wide operand, unless the assembler can be left to widen it.
    fn write_width(&mut self, flag: &str, operand: PoolIndex) {
        if self.overrides() != Overrides::All {
            return;
        }
        let could_be_narrow = operand.index <= u8::MAX.into();
        let must_not_move = self.scope.is_some_and(|scope| scope.states_widths);
        self.write_flag_if(flag, operand.wide && (could_be_narrow || must_not_move));
    }

    fn write_destination_width(&mut self, d: Destination) {
        if let Destination::Field(field) = d {
            self.write_width("wide_field", field);
        }
    }

    #[inline]
    fn write_flag_if(&mut self, flag: &str, is_set: bool) {
        if is_set {
            self.out.flag(flag);
        }
    }
}
