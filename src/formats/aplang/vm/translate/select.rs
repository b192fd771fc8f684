//! Choosing the operations for the nodes of a block.

use super::blocks::BlockId;
use super::node::{Node, Operand, Work};
use super::{Origin, Translation};
use crate::formats::aplang::host::Native;
use crate::formats::aplang::module::RefId;
use crate::formats::aplang::resolver::Target;
use crate::formats::aplang::vm::classes::{ClassRange, FixedSlot};
use crate::formats::aplang::vm::load::{Body, Callee, Program};
use crate::formats::aplang::vm::op::{
    CallSite, ClassTest, FieldAccess, HostCall, OneSlot, Op, OpId, ShortRef, Slot, TwoSlots,
};

pub(super) struct Selector<'a, 'm> {
    pub out: &'a mut Translation,
    program: &'a Program<'m>,
    pub block: BlockId,
    /// Other code can jump to this operation, so those before it must stay as they are.
    block_start: OpId,
    /// Two slots at the end of the frame that no node uses, one for each operand.
    pub scratch: [Slot; 2],
    /// The origin of the current node.
    origin: Origin,
    /// How many steps the last [`Op::Fuel`] pays for.
    paid_steps: u32,
}

impl<'a, 'm> Selector<'a, 'm> {
    pub(super) fn new(
        out: &'a mut Translation,
        program: &'a Program<'m>,
        body: Body,
        block: BlockId,
    ) -> Self {
        let end = body.frame_size as Slot;
        Selector {
            block_start: out.next_op(),
            out,
            program,
            block,
            scratch: [end - 2, end - 1],
            origin: Origin::default(),
            paid_steps: 0,
        }
    }

    pub(super) fn select(&mut self, node: &Node) {
        let Node { a, b, .. } = *node;
        let d = node.result.unwrap_or_default();
        self.origin = Origin {
            instruction: node.origin,
            steps_ahead: self.paid_steps.saturating_sub(node.step),
        };

        match node.work {
            Work::Fuel { steps, .. } => {
                self.paid_steps = steps;
                self.emit(Op::Fuel(steps));
            }
            Work::Move => self.assign(d, a),
            Work::Unary(unary) => self.unary(unary, d, a),
            Work::Math(operator, ty) => self.math(operator, ty, d, a, b),
            Work::Compare(ty, outcomes) => self.compare(ty, outcomes, d, a, b),

            Work::GetGlobal(global) => self.emit(Op::GetGlobal {
                d,
                global: global.0,
            }),
            Work::PutGlobal(global) => {
                let a = self.first_slot(a);
                self.emit(Op::PutGlobal {
                    a,
                    global: global.0,
                });
            }
            Work::GetField(field) => {
                let access = self.field_access(field, a, d);
                self.emit(Op::GetField(access));
            }
            Work::PutField(field) => {
                let value = self.second_slot(b);
                let access = self.field_access(field, a, value);
                self.emit(Op::PutField(access));
            }
            Work::Check(class) => {
                let test = self.class_test(class, a);
                self.emit(Op::Check(d, test));
            }
            Work::Cast(class) => {
                let test = self.class_test(class, a);
                self.emit(Op::Cast(test));
            }

            Work::New { class, .. } => {
                let rank = self.program.classes.rank(class);
                self.emit(Op::New { d, class, rank });
                self.emit(Op::Initialise { d });
            }
            Work::CallHost {
                native,
                method,
                arguments,
            } => {
                self.call_host(native, method, arguments, node);
            }
            Work::Call {
                method, arguments, ..
            } => self.call(method, arguments, a),

            Work::Jump(target) => self.jump(target),
            Work::Branch(ty, outcomes, targets) => self.branch(ty, outcomes, targets, a, b),
            Work::BranchOnBits(bits, targets) => self.branch_on_bits(bits, targets, a),
            Work::Return => self.emit(match a {
                Operand::Slot(a) => Op::Return(a),
                Operand::Const(value) => Op::ReturnConst(value),
            }),
            Work::ReturnNothing => self.emit(Op::ReturnNothing),
        }
    }

    pub(super) fn emit(&mut self, op: Op) {
        self.out.push(op, self.origin);
    }

    /// The last operation, if it is in this block and so can be changed.
    pub(super) fn last_op(&mut self) -> Option<&mut Op> {
        self.out.ops_from(self.block_start).last_mut()
    }

    pub(super) fn assign(&mut self, d: Slot, value: Operand) {
        let a = match value {
            Operand::Const(value) => return self.emit(Op::Set { d, value }),
            Operand::Slot(a) if a == d => return,
            Operand::Slot(a) => a,
        };

        let copy = OneSlot { d, a };
        match self.last_op() {
            Some(last @ &mut Op::Copy(first)) => *last = Op::CopyTwo(first, copy),
            _ => self.emit(Op::Copy(copy)),
        }
    }

    /// The slot of an operand. A constant is first put in `spare`.
    fn slot_of(&mut self, operand: Operand, spare: Slot) -> Slot {
        match operand {
            Operand::Slot(slot) => slot,
            Operand::Const(_) => {
                self.assign(spare, operand);
                spare
            }
        }
    }

    pub(super) fn first_slot(&mut self, a: Operand) -> Slot {
        self.slot_of(a, self.scratch[0])
    }

    pub(super) fn second_slot(&mut self, b: Operand) -> Slot {
        self.slot_of(b, self.scratch[1])
    }

    pub(super) fn two_slots(&mut self, d: Slot, a: Operand, b: Operand) -> TwoSlots {
        TwoSlots {
            d,
            a: self.first_slot(a),
            b: self.second_slot(b),
        }
    }

    fn field_access(&mut self, field: RefId, object: Operand, value: Slot) -> FieldAccess {
        FieldAccess {
            value,
            object: self.first_slot(object),
            fixed: FixedSlot::default(),
            field: ShortRef::new(field),
        }
    }

    fn class_test(&mut self, class: RefId, object: Operand) -> ClassTest {
        let known = match self.program.resolver.target(class) {
            Target::Class(class) => self.program.classes.range(class),
            _ => ClassRange::default(),
        };
        ClassTest {
            a: self.first_slot(object),
            known,
            class: ShortRef::new(class),
        }
    }

    fn call_host(&mut self, native: Native, method: RefId, arguments: Slot, node: &Node) {
        // An argument that the function lacks is not worth an operation to set.
        let count = self.program.argument_count(method);
        let anything = Operand::Slot(arguments);
        let a = if count > 0 { node.a } else { anything };
        let b = if count > 1 { node.b } else { anything };
        let slots = self.two_slots(node.result.unwrap_or(arguments), a, b);

        let method = ShortRef::new(method);
        self.emit(match native {
            Native::Length => Op::Length(
                OneSlot {
                    d: slots.d,
                    a: slots.a,
                },
                method,
            ),
            Native::ByteAt => Op::ByteAt(slots, method),
            Native::Same => Op::Same(slots),
            _ => Op::CallHost(HostCall {
                slots,
                arguments,
                native,
                method,
            }),
        });
    }

    fn call(&mut self, method: RefId, arguments: Slot, first: Operand) {
        let site = CallSite {
            arguments,
            first: self.slot_of(first, arguments),
            instruction: self.origin.instruction,
        };
        self.emit(match self.program.callee(method) {
            Callee::Virtual => Op::CallVirtual(site, ShortRef::new(method)),
            _ => Op::FirstCall(site),
        });
    }
}
