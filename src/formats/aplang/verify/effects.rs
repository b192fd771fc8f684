//! What each instruction takes and gives.

use super::code::MAX_ERRORS;
use super::dataflow::{Dataflow, Stuck};
use super::stacks::Value;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::isa::{Action, Destination, PoolIndex, Register, Test};
use crate::formats::aplang::module::{Kind, Reference, Type};
use crate::index::Index;

const MAX_DEPTH: usize = u16::MAX as usize;

type Step<T = ()> = Result<T, Stuck>;

fn mismatch(wanted: &str, found: Kind) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Type,
        format!("expected {wanted}, found {}", found.name()),
    )
}

impl<'a> Dataflow<'a> {
    #[inline]
    pub(super) fn apply(&mut self, action: Action) -> Step {
        match action {
            Action::Nop => Ok(()),
            Action::Call { method, drop, .. } => {
                let signature = &self.reference(method)?.signature;
                signature
                    .parameters
                    .iter()
                    .rev()
                    .try_for_each(|ty| self.pop_kind(ty.kind()))?;
                if self.resolver.module.is_virtual(method.reference()) {
                    self.pop_kind(Kind::Object)?;
                }
                signature
                    .value
                    .filter(|_| !drop)
                    .map_or(Ok(()), |ty| self.give(None, ty.kind()))
            }
            Action::Return(a) => self
                .member
                .signature
                .value
                .map_or(Ok(()), |ty| self.take(a, ty.kind())),
            Action::If { condition, .. } if condition.pops() => {
                let value = self.pop()?;
                if !value.kind.is_integer() {
                    self.wrong_entry("an integer", value);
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
            Action::Load(a) => self.read(a).and_then(|kind| self.give(None, kind)),
            Action::Store(d) => self.pop().and_then(|value| self.give(Some(d), value.kind)),
            Action::Get { field, d } => {
                let kind = self.field_kind(field)?;
                self.pop_owner(field)?;
                self.give(d, kind)
            }
            Action::Put { field, a, swapped } => {
                let kind = self.field_kind(field)?;
                if swapped {
                    self.pop_owner(field)?;
                    return self.take(a, kind);
                }
                self.take(a, kind)?;
                self.pop_owner(field)
            }
            Action::Test { test, .. } => {
                self.pop_kind(Kind::Object)?;
                self.give(
                    None,
                    if test == Test::Cast {
                        Kind::Object
                    } else {
                        Kind::I8
                    },
                )
            }
            Action::Pop(count) => (0..count).try_for_each(|_| self.pop().map(drop)),
            Action::Dup { count, below } => {
                let popped = (0..count + below).map(|_| self.pop());
                let values = popped.collect::<Step<smallvec::SmallVec<[Value; 8]>>>()?;
                let copies = values[..count.into()].iter().rev();
                copies
                    .chain(values.iter().rev())
                    .try_for_each(|&value| self.push(value))
            }
            Action::Swap => [self.pop()?, self.pop()?]
                .into_iter()
                .try_for_each(|value| self.push(value)),
            Action::Number { d, number } => self.deliver(d, number.kind),
            Action::Pooled { d, constant } => self.deliver(
                d,
                self.resolver.module.constants[constant.constant().index()].kind(),
            ),
        }
    }

    /// Nothing is known past an import whose type the linker has yet to fill in.
    #[inline]
    fn reference(&self, operand: PoolIndex) -> Step<&'a Reference> {
        let index = operand.reference().index();
        match self
            .debug
            .open_items
            .contains_key(&ItemKind::Reference.item(index))
        {
            true => Err(Stuck),
            false => Ok(&self.resolver.module.references[index]),
        }
    }

    fn field_kind(&self, field: PoolIndex) -> Step<Kind> {
        self.reference(field)?
            .signature
            .value
            .map(Type::kind)
            .ok_or(Stuck)
    }

    fn pop_owner(&mut self, field: PoolIndex) -> Step {
        match self.resolver.module.is_in_class(self.reference(field)?) {
            true => self.pop_kind(Kind::Object),
            false => Ok(()),
        }
    }

    #[inline]
    fn deliver(&mut self, d: Destination, kind: Kind) -> Step {
        match d {
            Destination::Stack => self.give(None, kind),
            Destination::Register(register) => self.give(Some(register), kind),
            Destination::Field(field) => {
                let wanted = self.field_kind(field)?;
                if wanted != kind {
                    self.report(
                        mismatch(wanted.name(), kind).label("the value does not fit the field"),
                    );
                }
                self.pop_owner(field)
            }
        }
    }

    #[inline]
    fn pop(&mut self) -> Step<Value> {
        let Some((value, below)) = self.analysis.stacks.pop(self.stack) else {
            return Err(self.stuck("this needs more entries than the stack has"));
        };
        self.stack = below;
        Ok(value)
    }

    #[inline]
    pub(super) fn pop_kind(&mut self, wanted: Kind) -> Step {
        let value = self.pop()?;
        if value.kind != wanted {
            self.wrong_entry(wanted.name(), value);
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, value: Value) -> Step {
        if self.analysis.stacks.depth(self.stack) == MAX_DEPTH {
            return Err(self.stuck(&format!(
                "the stack would hold more than {MAX_DEPTH} entries"
            )));
        }
        self.stack = self.analysis.stacks.push(self.stack, value);
        Ok(())
    }

    #[inline]
    fn read(&mut self, register: Register) -> Step<Kind> {
        let Some(kind) = self.kinds[usize::from(register)] else {
            let message = format!("{} is unset here", self.register_name(register));
            self.report(
                RawDiagnostic::new(Code::Type, message)
                    .note("a path leads here that never writes it"),
            );
            return Err(Stuck);
        };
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
            self.report(self.trace_register(
                mismatch(wanted.name(), found),
                register,
                found,
                self.here,
            ));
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
    fn wrong_entry(&mut self, wanted: &str, found: Value) {
        if self.sink.len() < MAX_ERRORS {
            self.report(self.trace(mismatch(wanted, found.kind), found));
        }
    }

    #[cold]
    fn stuck(&mut self, message: &str) -> Stuck {
        self.report(RawDiagnostic::new(Code::Stack, message));
        Stuck
    }
}
