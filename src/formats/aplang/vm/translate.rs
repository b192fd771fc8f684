//! Translating each instruction to an operation on slots, with its reference resolved.

use super::op::{Op, Slot};
use crate::formats::aplang::isa::{Action, Destination, PoolIndex, Register};
use crate::formats::aplang::module::{Member, MemberId};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::formats::aplang::verify::Analysis;
use crate::index::Index;

/// An operation whose jump target is still the number of a point.
#[derive(Clone, Copy)]
pub(super) struct PendingOp {
    pub op: Op,
    /// How many instructions it stands for.
    pub steps: u8,
    /// The point of its first instruction.
    pub point: u32,
    /// The number of that instruction's state.
    pub state: u32,
    /// Whether it can be reached other than from the operation before it.
    pub is_entered: bool,
}

/// Translates one body.
pub(super) struct Translator<'a> {
    resolver: &'a Resolver<'a>,
    constants: &'a [u64],
    member: &'a Member,
    analysis: &'a Analysis,
    pending_ops: Vec<PendingOp>,
    /// The first free slot.
    top: Slot,
    /// What the next operation is emitted with. Its own `op` is not used.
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
        Translator {
            resolver,
            constants,
            member: &resolver.module.members[id.index()],
            analysis,
            pending_ops: Vec::with_capacity(analysis.points.len()),
            top: 0,
            next,
        }
    }

    pub(super) fn finish(self) -> Vec<PendingOp> {
        self.pending_ops
    }

    /// Adds a reachable point, before which the stack has `depth` entries.
    pub(super) fn add(&mut self, number: usize, depth: usize, state: u32) {
        let point = &self.analysis.points[number];
        let is_end = self.analysis.is_end(number);
        self.top = (self.analysis.registers + depth) as Slot;
        self.next = PendingOp {
            op: Op::Nop,
            steps: if is_end { 0 } else { 1 },
            point: number as u32,
            state,
            is_entered: point.starts_block,
        };

        // The end of the code returns, but is no instruction and so costs no step.
        let action = if is_end {
            Action::Return(None)
        } else {
            point.action
        };
        let op = self.translate(action, point.target);
        self.emit(op);
    }

    fn emit(&mut self, op: Op) {
        self.pending_ops.push(PendingOp { op, ..self.next });
        // An instruction's first operation pays for all of it.
        self.next.steps = 0;
    }

    /// The slot of an operand: its register, or else the top of the stack, which is popped.
    fn take(&mut self, register: Option<Register>) -> Slot {
        match register {
            Some(register) => register.into(),
            None => self.pop(1),
        }
    }

    /// Pops `count` entries, and returns the slot of the lowest.
    fn pop(&mut self, count: usize) -> Slot {
        self.top -= count as Slot;
        self.top
    }

    /// The slot of a result: its register, or else the first free one. Operands are taken first.
    fn result(&self, register: Option<Register>) -> Slot {
        register.map_or(self.top, Slot::from)
    }

    /// The global that `field` names, or `None` if it names a field of a class.
    fn global(&self, field: PoolIndex) -> Option<MemberId> {
        match self.resolver.target(field.reference()) {
            Target::Member(id) if self.resolver.module.members[id.index()].owner.is_none() => {
                Some(id)
            }
            _ => None,
        }
    }

    /// The operation that stores slot `a` in a global, or in a field of the object on the stack.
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
        let module = self.resolver.module;
        let method = method.reference();
        let is_virtual = module.is_virtual(method);
        let parameters = module.references[method.index()].signature.parameters.len();
        let arguments = self.pop(parameters + usize::from(is_virtual));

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

    /// Returns the last operation for an instruction, after emitting any others.
    ///
    /// Fields are evaluated as they are written, so their order here is the order of the pops.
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
