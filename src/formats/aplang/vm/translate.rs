//! Each instruction as an operation on slots, with its reference resolved.

use super::load::{Op, Slot};
use crate::formats::aplang::isa::{Action, Destination, PoolIndex, Register};
use crate::formats::aplang::module::{Member, MemberId};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::formats::aplang::verify::Analysis;
use crate::index::Index;

/// An operation whose jump target is still the number of a point.
#[derive(Clone, Copy)]
pub(super) struct PendingOp {
    pub op: Op,
    pub steps: u8,
    /// Of its first instruction.
    pub point: u32,
    pub state: u32,
    /// Whether it can be reached other than from the operation before it.
    pub is_entered: bool,
}

pub(super) struct Translator<'a> {
    resolver: &'a Resolver<'a>,
    constants: &'a [u64],
    member: &'a Member,
    analysis: &'a Analysis,
    pending_ops: Vec<PendingOp>,
    /// The first free slot.
    top: Slot,
    /// All but the operation of the next pending.
    next: PendingOp,
}

impl<'a> Translator<'a> {
    pub(super) fn new(
        resolver: &'a Resolver,
        constants: &'a [u64],
        id: MemberId,
        analysis: &'a Analysis,
    ) -> Self {
        let next = PendingOp {
            op: Op::Nop,
            steps: 0,
            point: 0,
            state: 0,
            is_entered: false,
        };
        let (member, pending_ops) = (
            &resolver.module.members[id.index()],
            Vec::with_capacity(analysis.points.len()),
        );
        Translator {
            resolver,
            constants,
            member,
            analysis,
            pending_ops,
            top: 0,
            next,
        }
    }

    pub(super) fn finish(self) -> Vec<PendingOp> {
        self.pending_ops
    }

    /// Adds a reachable point, before which the stack has `depth` entries.
    pub(super) fn add(&mut self, number: usize, depth: usize, state: u32) {
        let (point, is_end) = (
            &self.analysis.points[number],
            number + 1 == self.analysis.points.len(),
        );
        let (steps, is_entered) = ((!is_end).into(), point.starts_block);
        self.next = PendingOp {
            op: Op::Nop,
            steps,
            point: number as u32,
            state,
            is_entered,
        };
        self.top = (self.analysis.registers + depth) as Slot;
        let op = self.translate(
            if is_end {
                Action::Return(None)
            } else {
                point.action
            },
            point.target,
        );
        self.emit(op);
    }

    fn emit(&mut self, op: Op) {
        self.pending_ops.push(PendingOp { op, ..self.next });
        self.next.steps = 0;
    }

    fn take(&mut self, register: Option<Register>) -> Slot {
        register.map_or_else(|| self.pop(1), Slot::from)
    }

    fn pop(&mut self, count: usize) -> Slot {
        self.top -= count as Slot;
        self.top
    }

    fn result(&self, register: Option<Register>) -> Slot {
        register.map_or(self.top, Slot::from)
    }

    fn global(&self, field: PoolIndex) -> Option<MemberId> {
        let Target::Member(id) = self.resolver.target(field.reference()) else {
            return None;
        };
        self.resolver.module.members[id.index()]
            .owner
            .is_none()
            .then_some(id)
    }

    fn put(&mut self, field: PoolIndex, a: Slot) -> Op {
        match self.global(field) {
            Some(global) => Op::PutGlobal { global, a },
            None => Op::PutField {
                object: self.pop(1),
                field: field.reference(),
                a,
            },
        }
    }

    fn constant(&mut self, d: Destination, bits: u64) -> Op {
        match d {
            Destination::Stack => Op::Const { d: self.top, bits },
            Destination::Register(d) => Op::Const { d: d.into(), bits },
            Destination::Field(field) => {
                self.emit(Op::Const { d: self.top, bits });
                self.put(field, self.top)
            }
        }
    }

    fn call(&mut self, method: PoolIndex) -> Op {
        let (module, method) = (self.resolver.module, method.reference());
        let is_virtual = module.is_virtual(method);
        let arguments = self.pop(
            module.references[method.index()].signature.parameters.len() + usize::from(is_virtual),
        );
        match self.resolver.target(method) {
            Target::Host(function) => Op::CallHost {
                arguments,
                native: function.native,
                method,
            },
            Target::Member(member) if !is_virtual => Op::Call {
                arguments,
                target: member.0,
                frame_size: 0,
            },
            Target::Init(class) => {
                self.emit(Op::New {
                    d: arguments,
                    class,
                });
                self.emit(Op::CallInitialiser { object: arguments });
                Op::StoreInitial { object: arguments }
            }
            _ => Op::CallVirtual { arguments, method },
        }
    }

    /// The last operation for an instruction. Any others are emitted.
    fn translate(&mut self, action: Action, target: u32) -> Op {
        match action {
            Action::Nop | Action::Pop(_) => Op::Nop,
            Action::Call { method, .. } => self.call(method),
            Action::Return(a) if self.member.signature.value.is_some() => {
                Op::Return { a: self.take(a) }
            }
            Action::Return(_) => Op::ReturnNothing,
            Action::If { condition, .. } if condition.pops() => Op::BranchImmediate {
                a: self.pop(1),
                b: 0,
                condition,
                target,
            },
            Action::If { .. } => Op::Jump { target },
            Action::Invert { negate, operand } => Op::Invert {
                a: self.pop(1),
                negate,
                operand,
            },
            Action::Convert { from, to, d } => Op::Convert {
                a: self.pop(1),
                d: self.result(d),
                from,
                to,
            },
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => Op::Math {
                b: self.take(b),
                a: self.take(a),
                d: self.result(d),
                operator,
                ty,
            },
            Action::Load(a) => Op::Move {
                d: self.top,
                a: a.into(),
            },
            Action::Store(d) => Op::Move {
                d: d.into(),
                a: self.pop(1),
            },
            Action::Get { field, d } => match self.global(field) {
                Some(global) => Op::GetGlobal {
                    d: self.result(d),
                    global,
                },
                None => Op::GetField {
                    object: self.pop(1),
                    d: self.result(d),
                    field: field.reference(),
                },
            },
            Action::Put {
                field,
                swapped: true,
                ..
            } if self.global(field).is_none() => Op::PutField {
                object: self.pop(1),
                a: self.pop(1),
                field: field.reference(),
            },
            Action::Put { field, a, .. } => {
                let a = self.take(a);
                self.put(field, a)
            }
            Action::Test { test, class } => Op::Test {
                object: self.pop(1),
                test,
                class: class.reference(),
            },
            Action::Dup { count, below } => Op::Dup {
                top: self.top,
                count,
                below,
            },
            Action::Swap => Op::Swap { a: self.pop(2) },
            Action::Number { d, number } => self.constant(d, number.bits),
            Action::Pooled { d, constant } => {
                self.constant(d, self.constants[constant.constant().index()])
            }
        }
    }
}
