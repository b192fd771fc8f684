//! Turning the instructions of a block into nodes.
//!
//! Every instruction still writes its own slot, but an operand that is a copy or a constant is read
//! from its source. That leaves most of the writes unread, and `simplify` drops them.

use super::blocks::{BlockId, Blocks};
use super::node::{Node, Operand, Targets, Work};
use crate::formats::aplang::isa::{Action, Condition, Destination, Operator, Register, Test};
use crate::formats::aplang::module::{Kind, RefId};
use crate::formats::aplang::resolver::Target;
use crate::formats::aplang::vm::load::{Body, Callee, InstructionId, LoadedInstruction, Program};
use crate::formats::aplang::vm::math::Unary;
use crate::formats::aplang::vm::op::Slot;
use crate::formats::aplang::vm::order::Outcomes;
use crate::index::Index;
use crate::vm::NumberType;

/// A block takes in copies of the blocks that surely follow it, up to this many instructions. That
/// saves the jump after an `if`, and puts the test of a loop at its bottom.
const MAX_COPIED: usize = 24;

/// The last write to a slot.
#[derive(Clone, Copy, Default)]
struct Write {
    /// How many writes of the body had been lowered, with this one.
    time: usize,
    /// What it was a copy of, if that may be read instead.
    source: Option<Operand>,
}

pub(super) struct Lowering<'a, 'm> {
    program: &'a Program<'m>,
    blocks: &'a Blocks,
    first_stack_slot: Slot,
    is_metered: bool,
    nodes: Vec<Node>,
    /// The instruction that is being lowered.
    at: InstructionId,
    /// The first free slot.
    top: Slot,
    /// The last write to each slot.
    writes: Vec<Write>,
    time: usize,
    /// The time at which the block began. Other paths lead there, so older writes tell nothing.
    block_time: usize,
    /// The result of the last node that was no move.
    last_computed: Option<Slot>,
    /// The number of the [`Work::Fuel`] that pays for the current instruction.
    fuel_node: Option<usize>,
    /// How many steps that node pays for so far.
    step: u32,
}

impl<'a, 'm> Lowering<'a, 'm> {
    pub(super) fn new(
        program: &'a Program<'m>,
        body: Body,
        blocks: &'a Blocks,
        is_metered: bool,
    ) -> Self {
        Lowering {
            program,
            blocks,
            first_stack_slot: body.registers as Slot,
            is_metered,
            nodes: Vec::new(),
            at: body.first,
            top: 0,
            writes: vec![Write::default(); body.frame_size],
            time: 0,
            block_time: 0,
            last_computed: None,
            fuel_node: None,
            step: 0,
        }
    }

    /// Returns the nodes of a block. The last of them, and no other, leaves it.
    pub(super) fn lower(&mut self, block: BlockId) -> &[Node] {
        self.nodes.clear();
        self.block_time = self.time;
        self.last_computed = None;
        self.fuel_node = None;
        self.at = self.blocks.get(block).first;

        let mut copied = 0;
        while let Some(next) = self.lower_current() {
            if self.program.instruction(next).starts_block {
                let successor = self.blocks.owner(next);
                copied += self.blocks.get(successor).length;
                if copied > MAX_COPIED {
                    self.emit(Work::Jump(successor), Operand::UNUSED, Operand::UNUSED);
                    break;
                }
            }
            self.at = next;
        }
        &self.nodes
    }

    /// Lowers an instruction, and returns the next one if that is certain.
    fn lower_current(&mut self) -> Option<InstructionId> {
        let instruction = self.program.instruction(self.at);
        self.top = instruction.top as Slot;
        if self.is_metered && !instruction.is_end {
            self.charge_step();
        }

        match instruction.action {
            Action::Nop | Action::Pop(_) => {}
            Action::Dup { count, below } => self.duplicate(count.into(), below.into()),
            Action::Swap => {
                // This is a copy of the top entry beneath the other, with the original dropped.
                self.duplicate(1, 1);
            }

            Action::Load(a) => {
                let kind = self.program.register_kinds(instruction)[usize::from(a)];
                self.assign(self.top, self.read(a.into()), kind);
            }
            Action::Store(d) => {
                let top_entry = self.program.stack_kinds(instruction).next();
                let value = self.pop();
                self.assign(d.into(), value, top_entry.map(|(_, kind)| kind));
            }
            Action::Number { d, number } => self.constant(d, number.bits, number.kind),
            Action::Pooled { d, constant } => {
                let number = constant.constant().index();
                let kind = self.program.resolver.module.constants[number].kind();
                self.constant(d, self.program.constants[number], kind);
            }

            Action::Invert { negate, operand } => {
                self.unary(Unary::Invert { operand, negate }, None);
            }
            Action::Convert { from, to, d } => self.unary(Unary::Convert { from, to }, d),
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                let b = self.take(b);
                let a = self.take(a);
                self.compute(self.destination(d), math_work(operator, ty), a, b);
            }

            Action::Get { field, d } => self.get(field.reference(), d),
            Action::Put {
                field,
                swapped: true,
                ..
            } if self.program.global(field.reference()).is_none() => {
                let object = self.pop();
                let value = self.pop();
                self.emit(Work::PutField(field.reference()), object, value);
            }
            Action::Put { field, a, .. } => {
                let value = self.take(a);
                self.put(field.reference(), value);
            }
            Action::Test { test, class } => self.test(test, class.reference()),

            Action::Call { method, .. } => self.call(method.reference()),
            Action::If { condition, .. } if condition.pops() => {
                return self.branch(condition, instruction);
            }
            Action::If { .. } => return Some(instruction.target),
            Action::Return(a) if self.program.returns_value(instruction) => {
                let value = self.take(a);
                self.emit(Work::Return, value, Operand::UNUSED);
                return None;
            }
            Action::Return(_) => {
                self.emit(Work::ReturnNothing, Operand::UNUSED, Operand::UNUSED);
                return None;
            }
        }
        Some(self.at.next())
    }

    /// Adds one step to what is paid ahead.
    fn charge_step(&mut self) {
        let number = self.fuel_node.unwrap_or(self.nodes.len());
        if self.fuel_node.is_none() {
            let top = self.top;
            self.emit(
                Work::Fuel { steps: 0, top },
                Operand::UNUSED,
                Operand::UNUSED,
            );
            self.fuel_node = Some(number);
        }
        if let Work::Fuel { steps, .. } = &mut self.nodes[number].work {
            *steps += 1;
            self.step = *steps;
        }
    }

    fn duplicate(&mut self, count: Slot, below: Slot) {
        let lowest = self.top - count - below;
        for slot in (lowest..self.top).rev() {
            self.assign(slot + count, self.read(slot), None);
        }

        // With nothing between them, the originals can stand for the copies.
        if below > 0 {
            for offset in 0..count {
                self.assign(lowest + offset, self.read(self.top + offset), None);
            }
        }
    }

    fn constant(&mut self, d: Destination, bits: u64, kind: Kind) {
        let value = Operand::Const(bits);
        match d {
            Destination::Stack => self.assign(self.top, value, Some(kind)),
            Destination::Register(d) => self.assign(d.into(), value, Some(kind)),
            Destination::Field(field) => self.put(field.reference(), value),
        }
    }

    fn unary(&mut self, unary: Unary, d: Option<Register>) {
        let a = self.pop();
        let d = self.destination(d);
        match unary {
            Unary::Convert { from, to } if keeps_bits(from, to) => {
                self.assign(d, a, Some(Kind::of(to)));
            }
            _ => self.compute(d, Work::Unary(unary), a, Operand::UNUSED),
        }
    }

    fn get(&mut self, field: RefId, d: Option<Register>) {
        let (work, object) = match self.program.global(field) {
            Some(global) => (Work::GetGlobal(global), Operand::UNUSED),
            None => (Work::GetField(field), self.pop()),
        };
        let node = self.node(work, object, Operand::UNUSED);
        self.emit_with_result(node, self.destination(d), self.value_kind(field));
    }

    /// Stores a value in a global, or in a field of the object on the stack.
    fn put(&mut self, field: RefId, value: Operand) {
        if let Some(global) = self.program.global(field) {
            self.emit(Work::PutGlobal(global), value, Operand::UNUSED);
        } else {
            let object = self.pop();
            self.emit(Work::PutField(field), object, value);
        }
    }

    fn test(&mut self, test: Test, class: RefId) {
        let object = self.pop();
        let d = self.top;
        let is_any = self.program.resolver.target(class) == Target::Any;
        let not_zero = math_work(Operator::Ne, NumberType::I64);
        let is_zero = math_work(Operator::Eq, NumberType::I64);

        match test {
            Test::Cast if is_any => {}
            Test::Cast => self.emit(Work::Cast(class), object, Operand::UNUSED),
            // Every object but null is an `Any`.
            _ if is_any => self.compute(d, not_zero, object, Operand::ZERO),
            _ => self.compute(d, Work::Check(class), object, Operand::UNUSED),
        }
        if test == Test::CheckNot {
            self.compute(d, is_zero, self.read(d), Operand::ZERO);
        }
    }

    fn call(&mut self, method: RefId) {
        let top = self.top;
        let arguments = top - self.program.argument_count(method) as Slot;
        let [a, b] = [arguments, arguments + 1].map(|slot| {
            if slot < top {
                self.read(slot)
            } else {
                Operand::UNUSED
            }
        });

        let node = match self.program.callee(method) {
            Callee::Init(class) => self.node(Work::New { class, top }, a, b),
            Callee::Host(native) => self.node(
                Work::CallHost {
                    native,
                    method,
                    arguments,
                },
                a,
                b,
            ),
            Callee::Static(_) | Callee::Virtual => {
                // With no argument, the call has nothing to copy.
                let first = if arguments < top {
                    a
                } else {
                    Operand::Slot(arguments)
                };
                self.node(
                    Work::Call {
                        method,
                        arguments,
                        top,
                    },
                    first,
                    Operand::UNUSED,
                )
            }
        };
        self.emit_with_result(node, arguments, self.value_kind(method));

        // A call spends steps of its own, so what follows is paid for afterwards.
        self.fuel_node = None;
    }

    /// Lowers a conditional jump, and returns where it goes if that is known.
    fn branch(&mut self, condition: Condition, jump: &LoadedInstruction) -> Option<InstructionId> {
        let value = self.pop();
        if let Operand::Const(bits) = value {
            let is_taken = condition.holds(bits as i64, 0);
            return Some(if is_taken {
                jump.target
            } else {
                self.at.next()
            });
        }

        let targets = Targets {
            if_true: self.blocks.owner(jump.target),
            if_false: self.blocks.owner(self.at.next()),
        };
        let outcomes = Outcomes::of_condition(condition);
        self.emit(
            Work::Branch(NumberType::I64, outcomes, targets),
            value,
            Operand::ZERO,
        );
        None
    }

    /// The kind of a field, or of a method's result if it has one.
    fn value_kind(&self, member: RefId) -> Option<Kind> {
        let reference = &self.program.resolver.module.references[member.index()];
        reference.signature.value.map(|ty| ty.kind())
    }

    /// Where the value of a slot is best read from.
    fn read(&self, slot: Slot) -> Operand {
        let write = self.writes[usize::from(slot)];
        let is_still_equal = |source: &Operand| match *source {
            Operand::Slot(source) => self.writes[usize::from(source)].time < write.time,
            Operand::Const(_) => true,
        };
        match write.source {
            Some(source) if write.time > self.block_time && is_still_equal(&source) => source,
            _ => Operand::Slot(slot),
        }
    }

    fn pop(&mut self) -> Operand {
        self.top -= 1;
        self.read(self.top)
    }

    /// Takes an operand from a register, or else from the stack.
    fn take(&mut self, register: Option<Register>) -> Operand {
        match register {
            Some(register) => self.read(register.into()),
            None => self.pop(),
        }
    }

    /// The slot of a result: its register, or else the first free one. Operands are taken first.
    fn destination(&self, register: Option<Register>) -> Slot {
        register.map_or(self.top, Slot::from)
    }

    /// Copies a value to `d`. If its kind is not given, it may be an object.
    fn assign(&mut self, d: Slot, value: Operand, kind: Option<Kind>) {
        if value == Operand::Slot(d) {
            return;
        }

        let can_stand_in = match value {
            Operand::Const(_) => true,
            // An entry that lies above `d` may be popped first, and a callee may then overwrite it.
            Operand::Slot(source) if source >= self.first_stack_slot => source < d,
            // A result that only passes through a register is better computed straight into `d`.
            Operand::Slot(source) => {
                d >= self.first_stack_slot || self.last_computed != Some(source)
            }
        };

        let last_computed = self.last_computed;
        self.emit_with_result(self.node(Work::Move, value, Operand::UNUSED), d, kind);
        self.last_computed = last_computed;
        self.writes[usize::from(d)].source = can_stand_in.then_some(value);
    }

    /// Computes a number into `d`, before the run if that is possible.
    fn compute(&mut self, d: Slot, work: Work, a: Operand, b: Operand) {
        // All that matters of the kind is that it is no object.
        let kind = Some(Kind::I64);
        let node = self.node(work, a, b);
        match node.constant_result() {
            Some(value) => self.assign(d, Operand::Const(value), kind),
            None => self.emit_with_result(node, d, kind),
        }
    }

    fn node(&self, work: Work, a: Operand, b: Operand) -> Node {
        Node {
            work,
            a,
            b,
            result: None,
            gives_object: false,
            origin: self.at,
            step: self.step,
        }
    }

    fn emit(&mut self, work: Work, a: Operand, b: Operand) {
        self.nodes.push(self.node(work, a, b));
    }

    fn emit_with_result(&mut self, node: Node, d: Slot, kind: Option<Kind>) {
        self.nodes.push(Node {
            result: Some(d),
            gives_object: matches!(kind, None | Some(Kind::Object)),
            ..node
        });

        self.time += 1;
        self.last_computed = Some(d);
        self.writes[usize::from(d)] = Write {
            time: self.time,
            source: None,
        };
    }
}

fn math_work(operator: Operator, ty: NumberType) -> Work {
    // Equality does not depend on the sign, and signed comparisons have more operations.
    let is_equality = matches!(operator, Operator::Eq | Operator::Ne);
    match Outcomes::of_operator(operator) {
        Some(outcomes) if is_equality => Work::Compare(NumberType::I64, outcomes),
        Some(outcomes) => Work::Compare(ty, outcomes),
        None => Work::Math(operator, ty),
    }
}

/// Whether a conversion changes nothing, given that integers are held sign-extended.
fn keeps_bits(from: NumberType, to: NumberType) -> bool {
    let widens_with_sign = from.is_signed_integer() && !to.is_float() && to.bits() > from.bits();
    widens_with_sign || Kind::of(from) == Kind::of(to)
}
