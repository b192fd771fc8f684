//! The effect of each instruction on the kinds in the stack and the registers.

use smallvec::SmallVec;

use super::code::MAX_ERRORS;
use super::dataflow::{Dataflow, Stuck};
use super::stacks::Value;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::isa::{Action, Destination, PoolIndex, Register, Test};
use crate::formats::aplang::module::{Kind, Reference, Type};
use crate::index::Index;

/// The most entries that a stack may hold.
const MAX_DEPTH: usize = u16::MAX as usize;

/// The result of a check after which the path may be impossible to follow.
type Step<T = ()> = Result<T, Stuck>;

fn mismatch(wanted: &str, found: Kind) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Type,
        format!("expected {wanted}, found {}", found.name()),
    )
}

impl<'a> Dataflow<'a> {
    /// Checks the operands of the current instruction, and records its results.
    #[inline]
    pub(super) fn apply(&mut self, action: Action) -> Step {
        match action {
            Action::Nop => Ok(()),
            Action::Call { method, drop, .. } => match self.pop_arguments(method)? {
                Some(result) if !drop => self.give(None, result.kind()),
                _ => Ok(()),
            },
            Action::Return(a) => match self.member.signature.value {
                Some(result) => self.take(a, result.kind()),
                None => Ok(()),
            },
            Action::If { condition, .. } if condition.pops() => {
                let value = self.pop()?;
                if !value.kind.is_integer() {
                    self.report_wrong_entry("an integer", value);
                }
                Ok(())
            }
            Action::If { .. } => Ok(()),
            Action::Invert { operand, .. } => {
                self.pop_kind(operand.kind())?;
                self.give(None, operand.kind())
            }
            Action::Convert { from, to, d } => {
                self.pop_kind(Kind::of(from))?;
                self.give(d, Kind::of(to))
            }
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                self.take(b, Kind::of(ty))?;
                self.take(a, Kind::of(ty))?;
                self.give(d, operator.result(ty))
            }
            Action::Load(a) => {
                let kind = self.read(a)?;
                self.give(None, kind)
            }
            Action::Store(d) => {
                let value = self.pop()?;
                self.give(Some(d), value.kind)
            }
            Action::Get { field, d } => {
                let kind = self.field_kind(field)?;
                self.pop_owner(field)?;
                self.give(d, kind)
            }
            Action::Put { field, a, swapped } => {
                let kind = self.field_kind(field)?;
                if swapped {
                    self.pop_owner(field)?;
                    self.take(a, kind)
                } else {
                    self.take(a, kind)?;
                    self.pop_owner(field)
                }
            }
            Action::Test { test, .. } => {
                self.pop_kind(Kind::Object)?;
                let result = if test == Test::Cast {
                    Kind::Object
                } else {
                    Kind::I8
                };
                self.give(None, result)
            }
            Action::Pop(count) => {
                for _ in 0..count {
                    self.pop()?;
                }
                Ok(())
            }
            Action::Dup { count, below } => self.duplicate(count, below),
            Action::Swap => {
                let upper = self.pop()?;
                let lower = self.pop()?;
                self.push(upper)?;
                self.push(lower)
            }
            Action::Number { d, number } => self.give_constant(d, number.kind),
            Action::Pooled { d, constant } => {
                let constant = &self.resolver.module.constants[constant.constant().index()];
                self.give_constant(d, constant.kind())
            }
        }
    }

    /// Pops the arguments and any receiver of a call, and returns the method's result type.
    #[inline]
    fn pop_arguments(&mut self, method: PoolIndex) -> Step<Option<Type>> {
        let signature = &self.reference(method)?.signature;
        for parameter in signature.parameters.iter().rev() {
            self.pop_kind(parameter.kind())?;
        }
        if self.resolver.module.is_virtual(method.reference()) {
            self.pop_kind(Kind::Object)?;
        }
        Ok(signature.value)
    }

    /// Copies the top `count` entries to beneath the `below` entries that lie under them.
    fn duplicate(&mut self, count: u8, below: u8) -> Step {
        let mut popped: SmallVec<[Value; 8]> = SmallVec::new();
        for _ in 0..count + below {
            popped.push(self.pop()?);
        }

        let copies = &popped[..count.into()];
        for &value in copies.iter().rev().chain(popped.iter().rev()) {
            self.push(value)?;
        }
        Ok(())
    }

    /// The reference that an operand names. Nothing is known past an import whose type the linker
    /// has yet to fill in, so the path ends there.
    #[inline]
    fn reference(&self, operand: PoolIndex) -> Step<&'a Reference> {
        let index = operand.reference().index();
        let item = ItemKind::Reference.item(index);
        if self.debug.open_items.contains_key(&item) {
            return Err(Stuck);
        }
        Ok(&self.resolver.module.references[index])
    }

    fn field_kind(&self, field: PoolIndex) -> Step<Kind> {
        self.reference(field)?
            .signature
            .value
            .map(Type::kind)
            .ok_or(Stuck)
    }

    /// Pops the object that `field` is in. A global has none.
    fn pop_owner(&mut self, field: PoolIndex) -> Step {
        if self.resolver.module.is_in_class(self.reference(field)?) {
            self.pop_kind(Kind::Object)?;
        }
        Ok(())
    }

    /// Puts a constant on the stack, in a register or in a field.
    #[inline]
    fn give_constant(&mut self, d: Destination, kind: Kind) -> Step {
        match d {
            Destination::Stack => self.give(None, kind),
            Destination::Register(register) => self.give(Some(register), kind),
            Destination::Field(field) => {
                let wanted = self.field_kind(field)?;
                if wanted != kind {
                    let error = mismatch(wanted.name(), kind);
                    let error = error.label(format!("the field holds {}", wanted.name()));
                    self.report(self.suggest_literal_type(error, self.here, wanted));
                }
                self.pop_owner(field)
            }
        }
    }

    #[inline]
    fn pop(&mut self) -> Step<Value> {
        let Some((value, below)) = self.analysis.stacks.pop(self.stack) else {
            return Err(self.report_stuck("this needs more entries than the stack has"));
        };
        self.stack = below;
        Ok(value)
    }

    #[inline]
    pub(super) fn pop_kind(&mut self, wanted: Kind) -> Step {
        let value = self.pop()?;
        if value.kind != wanted {
            self.report_wrong_kind(wanted, value);
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, value: Value) -> Step {
        if self.analysis.stacks.depth(self.stack) == MAX_DEPTH {
            return Err(self.report_too_deep());
        }
        self.stack = self.analysis.stacks.push(self.stack, value);
        Ok(())
    }

    /// Returns the kind in a register, which must be set.
    #[inline]
    fn read(&mut self, register: Register) -> Step<Kind> {
        let Some(kind) = self.kinds[usize::from(register)] else {
            let message = format!("{} is unset here", self.register_name(register));
            let error = RawDiagnostic::new(Code::Type, message);
            self.report(error.note("a path leads here that never writes it"));
            return Err(Stuck);
        };

        // Another path to this block may yet turn out to leave the register unset.
        if !self.analysis.blocks[self.block].written.contains(register) {
            self.inherited_reads.push((self.here, register));
        }
        Ok(kind)
    }

    /// Takes an operand from a register, or else from the stack.
    #[inline]
    fn take(&mut self, register: Option<Register>, wanted: Kind) -> Step {
        let Some(register) = register else {
            return self.pop_kind(wanted);
        };

        let found = self.read(register)?;
        if found != wanted {
            let error = mismatch(wanted.name(), found);
            self.report(self.trace_register(error, register, found, self.here));
        }
        Ok(())
    }

    /// Puts a result in a register, or else on the stack.
    #[inline]
    fn give(&mut self, register: Option<Register>, kind: Kind) -> Step {
        let Some(register) = register else {
            return self.push(Value {
                kind,
                origin: self.here as u32,
            });
        };

        self.kinds[usize::from(register)] = Some(kind);
        self.analysis.blocks[self.block].written.insert(register);
        self.analysis.points[self.here].writes = Some((register, kind));
        Ok(())
    }

    #[cold]
    fn report_wrong_entry(&mut self, wanted: &str, found: Value) {
        if self.errors.len() < MAX_ERRORS {
            self.report(self.trace(mismatch(wanted, found.kind), found));
        }
    }

    #[cold]
    fn report_too_deep(&mut self) -> Stuck {
        let message = format!("the stack would hold more than {MAX_DEPTH} entries");
        self.report_stuck(&message)
    }

    #[cold]
    fn report_wrong_kind(&mut self, wanted: Kind, found: Value) {
        if self.errors.len() < MAX_ERRORS {
            let error = self.trace(mismatch(wanted.name(), found.kind), found);
            self.report(self.suggest_literal_type(error, found.origin as usize, wanted));
        }
    }

    #[cold]
    fn report_stuck(&mut self, message: &str) -> Stuck {
        self.report(RawDiagnostic::new(Code::Stack, message));
        Stuck
    }
}
