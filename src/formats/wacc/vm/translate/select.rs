//! Choosing an operation for an instruction, or for two together.

use super::node::{Node, Value};
use super::simplify::Body;
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::{ClassId, Module};
use crate::formats::wacc::vm::op::{Callee, Op, OpIndex, Slot};

/// Chooses the operations for one function. In those that it returns, a jump still holds the number
/// of an instruction, and a call that of a function.
pub(super) struct Selector<'a> {
    pub module: &'a Module,
    pub body: &'a Body,
    /// Whether division and comparison are unsigned, for which only general operations exist.
    pub unsigned: bool,
}

/// An instruction on two numbers, of which only the right one may be a constant.
struct BinaryForm {
    opcode: Opcode,
    lhs: Slot,
    rhs: Value,
}

impl BinaryForm {
    /// Turns the instruction round if its first source is the constant.
    fn of(node: &Node) -> Self {
        if let Value::Slot(lhs) = node.sources[0] {
            return BinaryForm {
                opcode: node.opcode,
                lhs,
                rhs: node.sources[1],
            };
        }

        let mirrored = match node.opcode {
            Opcode::Lt => Opcode::Gt,
            Opcode::Gt => Opcode::Lt,
            Opcode::Le => Opcode::Ge,
            Opcode::Ge => Opcode::Le,
            commutative => commutative,
        };
        BinaryForm {
            opcode: mirrored,
            lhs: node.source_slot(1),
            rhs: node.sources[0],
        }
    }
}

impl Selector<'_> {
    /// Fuses the instruction at `index` with the next, if that is the only reader of its result.
    /// Returns the operation and the index of that next instruction.
    pub(super) fn select_pair(&self, index: usize) -> Option<(Op, usize)> {
        let nodes = &self.body.nodes;
        let next = (index + 1..nodes.len())
            .take_while(|&next| !nodes[next].starts_block)
            .find(|&next| !nodes[next].is_removed)?;
        let first = &nodes[index];
        let second = &nodes[next];

        // The fused operation never stores the first result, so nothing later may need it.
        let result = first.dest?;
        if second.dest != Some(result) && !self.body.is_dead_after(next, result) {
            return None;
        }

        let fused = match (first.opcode, second.opcode) {
            (_, Opcode::Jnz) if second.sources[0] == Value::Slot(result) => {
                self.compare_and_jump(first, second.target()? as OpIndex)?
            }
            (Opcode::Mul, Opcode::Add) => multiply_and_add(first, second)?,
            _ => return None,
        };
        Some((fused, next))
    }

    /// Returns a jump that is taken if `test` gives 1.
    fn compare_and_jump(&self, test: &Node, to: OpIndex) -> Option<Op> {
        let BinaryForm { opcode, lhs, rhs } = match test.opcode {
            Opcode::Not => BinaryForm {
                opcode: Opcode::Eq,
                lhs: test.source_slot(0),
                rhs: Value::Constant(0),
            },
            Opcode::Eq | Opcode::Ne => BinaryForm::of(test),
            Opcode::Lt | Opcode::Le | Opcode::Gt | Opcode::Ge if !self.unsigned => {
                BinaryForm::of(test)
            }
            _ => return None,
        };

        match rhs {
            Value::Slot(rhs) => Some(jump_on_slots(opcode, lhs, rhs, to)),
            Value::Constant(imm) => jump_on_constant(opcode, lhs, imm as i32, to),
        }
    }

    /// Returns the operation for one instruction. A call adds what it passes to `argument_slots`.
    pub(super) fn select(&self, node: &Node, argument_slots: &mut Vec<Slot>) -> Op {
        use Opcode::*;

        let opcode = node.opcode;
        let dst = node.dest.unwrap_or_default();
        let source = |position| node.source_slot(position);
        let [first, second, third, fourth] = node.operands;

        match opcode {
            Mov | Const | Ldvar | Stvar | Ldarg | Starg => match node.sources[0] {
                Value::Slot(src) => Op::Move { dst, src },
                Value::Constant(imm) => Op::Set { dst, imm },
            },

            Add | Sub | Mul | Div | Mod | Eq | Gt | Lt | Ge | Le | Ne | And | Or => {
                self.select_binary(BinaryForm::of(node), dst)
            }
            Not => Op::BinaryImm {
                opcode: Eq,
                dst,
                lhs: source(0),
                imm: 0,
            },
            Neg => Op::MulImm {
                dst,
                lhs: source(0),
                imm: -1i32 as u32,
            },
            Ord | Chr => Op::LowByte {
                dst,
                src: source(0),
            },

            Jmp => Op::Jump { to: first },
            Jnz => jump_in_range(source(0), 1, -1, second),
            Call | Vcall => self.select_call(node, dst, argument_slots),
            Ret => Op::Return { src: source(0) },
            Exit => Op::Exit { src: source(0) },

            Aload => select_load(dst, source(0), source(1), fourth),
            Astore => select_store(node.sources[0], source(1), source(2), fourth),
            Len => Op::Length {
                dst,
                array: source(0),
            },
            Getfield => Op::GetField {
                dst,
                object: source(0),
                field: self.module.field(third),
            },
            Setfield => Op::SetField {
                src: source(0),
                object: source(1),
                field: self.module.field(third),
            },
            Getfst | Getsnd => Op::GetHalf {
                dst,
                pair: source(0),
                half: u8::from(opcode == Getsnd),
            },
            Setfst | Setsnd => Op::SetHalf {
                src: source(1),
                pair: source(0),
                half: u8::from(opcode == Setsnd),
            },

            Newarray => Op::NewArray {
                dst,
                width: second,
                length: third,
            },
            Newobj => Op::NewObject {
                dst,
                class: ClassId(second as u16),
            },
            Newpair => Op::NewPair {
                dst,
                first: source(0),
                second: source(1),
            },
            Ldstr => Op::NewString {
                dst,
                string: second,
            },
            Free => Op::Free { src: source(0) },

            ReadInt | ReadChar => Op::Read { opcode, dst },
            PrintInt | PrintBool | PrintChar | PrintString | PrintRef | PrintlnInt
            | PrintlnBool | PrintlnChar | PrintlnString | PrintlnRef => Op::Print {
                opcode,
                src: source(0),
            },
        }
    }

    fn select_binary(&self, BinaryForm { opcode, lhs, rhs }: BinaryForm, dst: Slot) -> Op {
        match rhs {
            Value::Slot(rhs) => match opcode {
                Opcode::Add => Op::Add { dst, lhs, rhs },
                Opcode::Sub => Op::Sub { dst, lhs, rhs },
                Opcode::Mul => Op::Mul { dst, lhs, rhs },
                _ => Op::Binary {
                    opcode,
                    dst,
                    lhs,
                    rhs,
                },
            },
            Value::Constant(imm) => {
                let divisor = imm as i32;
                let is_safe_divisor = !self.unsigned && divisor > 0;
                match opcode {
                    Opcode::Add => Op::AddImm { dst, lhs, imm },
                    Opcode::Sub => Op::AddImm {
                        dst,
                        lhs,
                        imm: imm.wrapping_neg(),
                    },
                    Opcode::Mul => Op::MulImm { dst, lhs, imm },
                    Opcode::Div if is_safe_divisor => Op::DivImm {
                        dst,
                        lhs,
                        imm: divisor,
                    },
                    Opcode::Mod if is_safe_divisor => Op::ModImm {
                        dst,
                        lhs,
                        imm: divisor,
                    },
                    _ => Op::BinaryImm {
                        opcode,
                        dst,
                        lhs,
                        imm,
                    },
                }
            }
        }
    }

    fn select_call(&self, node: &Node, dst: Slot, argument_slots: &mut Vec<Slot>) -> Op {
        let caller_size = self.body.layout.size as u16;
        let callee = Callee {
            start: node.operands[1],
            frame_size: 0,
        };

        // One or two arguments fit in the operation itself.
        match (node.opcode, &node.sources[..]) {
            (Opcode::Call, &[Value::Slot(first)]) => {
                return Op::Call1 {
                    dst,
                    first,
                    caller_size,
                    callee,
                };
            }
            (Opcode::Call, &[Value::Slot(first), Value::Slot(second)]) => {
                return Op::Call2 {
                    dst,
                    first,
                    second,
                    caller_size,
                    callee,
                };
            }
            _ => {}
        }

        let arguments = argument_slots.len() as u32;
        let count = node.sources.len() as u8;
        argument_slots.extend(node.slots_read());
        if node.opcode == Opcode::Call {
            return Op::Call {
                dst,
                count,
                arguments,
                caller_size,
                callee,
            };
        }
        let method = node.operands[1] as u16;
        Op::VirtualCall {
            dst,
            count,
            arguments,
            caller_size,
            method,
        }
    }
}

/// Fuses a multiplication with an addition that reads its result once.
fn multiply_and_add(multiply: &Node, add: &Node) -> Option<Op> {
    let product = multiply.dest?;
    let addend = match add.sources[..] {
        [Value::Slot(lhs), Value::Slot(rhs)] if lhs == product && rhs != product => rhs,
        [Value::Slot(lhs), Value::Slot(rhs)] if rhs == product && lhs != product => lhs,
        _ => return None,
    };

    let dst = add.dest?;
    let BinaryForm { lhs, rhs, .. } = BinaryForm::of(multiply);
    Some(match rhs {
        Value::Slot(rhs) => Op::MulAdd {
            dst,
            lhs,
            rhs,
            addend,
        },
        Value::Constant(imm) => Op::MulImmAdd {
            dst,
            lhs,
            imm,
            addend,
        },
    })
}

fn jump_on_slots(comparison: Opcode, lhs: Slot, rhs: Slot, to: OpIndex) -> Op {
    match comparison {
        Opcode::Eq => Op::JumpEq { lhs, rhs, to },
        Opcode::Ne => Op::JumpNe { lhs, rhs, to },
        Opcode::Lt => Op::JumpLt { lhs, rhs, to },
        Opcode::Le => Op::JumpLe { lhs, rhs, to },
        Opcode::Gt => Op::JumpLt {
            lhs: rhs,
            rhs: lhs,
            to,
        },
        _ => Op::JumpLe {
            lhs: rhs,
            rhs: lhs,
            to,
        },
    }
}

/// Returns `None` for a comparison that is never true, since a range cannot be empty.
fn jump_on_constant(comparison: Opcode, src: Slot, constant: i32, to: OpIndex) -> Option<Op> {
    let (low, high) = match comparison {
        Opcode::Eq => (constant, constant),
        Opcode::Ne => (constant.wrapping_add(1), constant.wrapping_sub(1)),
        Opcode::Lt => (i32::MIN, constant.checked_sub(1)?),
        Opcode::Le => (i32::MIN, constant),
        Opcode::Gt => (constant.checked_add(1)?, i32::MAX),
        _ => (constant, i32::MAX),
    };
    Some(jump_in_range(src, low, high, to))
}

/// Jumps if `src` is one of the numbers from `low` up to `high`, wrapping round if need be.
fn jump_in_range(src: Slot, low: i32, high: i32, to: OpIndex) -> Op {
    Op::JumpInRange {
        src,
        low: low as u32,
        span: high.wrapping_sub(low) as u32,
        to,
    }
}

fn select_load(dst: Slot, array: Slot, index: Slot, width: u32) -> Op {
    match width {
        1 => Op::LoadByte { dst, array, index },
        _ => Op::LoadWord { dst, array, index },
    }
}

fn select_store(value: Value, array: Slot, index: Slot, width: u32) -> Op {
    match (value, width) {
        (Value::Slot(src), 1) => Op::StoreByte { src, array, index },
        (Value::Slot(src), _) => Op::StoreWord { src, array, index },
        (Value::Constant(imm), 1) => Op::StoreByteImm { imm, array, index },
        (Value::Constant(imm), _) => Op::StoreWordImm { imm, array, index },
    }
}
