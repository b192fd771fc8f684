//! Choosing the operation for one instruction.

use super::node::{Node, Value};
use super::simplify::Body;
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::{ClassId, Module};
use crate::formats::wacc::vm::load::LINK_WORDS;
use crate::formats::wacc::vm::op::{CallSite, Callee, INLINE_ARGUMENTS, Op, Slot, Sum};
use crate::vm::{Divisor32, Relation};

/// Chooses the operations for one function. In those that it returns, a call still holds the number
/// of a function.
pub(super) struct Selector<'a> {
    pub module: &'a Module,
    pub body: &'a Body,
    /// Whether division and comparison are unsigned, for which only general operations exist.
    pub unsigned: bool,
}

impl Selector<'_> {
    /// Returns the operation for an instruction that is no jump.
    pub(super) fn select(&self, node: &Node) -> Op {
        use Opcode::*;

        let opcode = node.opcode;
        let dst = node.dest.unwrap_or_default();
        let source = |position| node.source_slot(position);
        let [_, second, third, fourth] = node.operands;

        match opcode {
            Mov | Const | Ldvar | Stvar | Ldarg | Starg => match node.sources[0] {
                Value::Slot(src) => Op::Move { dst, src },
                Value::Constant(imm) => Op::Set { dst, imm },
            },

            Add | Sub | Mul | Div | Mod | Eq | Gt | Lt | Ge | Le | Ne | And | Or => {
                self.select_binary(node, dst)
            }
            Not => compare(dst, source(0), Relation::Equal, Value::Constant(0)),
            Neg => subtract_from(0, source(0), dst),
            Ord | Chr => Op::LowByte {
                dst,
                src: source(0),
            },

            Jmp | Jnz => unreachable!("a jump depends on the layout of the code"),
            Call | Vcall => self.select_call(node, dst),
            Ret => match node.sources[0] {
                Value::Slot(src) => Op::Return { result: src.into() },
                Value::Constant(imm) => Op::ReturnImm { imm },
            },
            Exit => Op::Exit { src: source(0) },

            Aload => select_load(dst, source(0), source(1).into(), fourth),
            Astore => select_store(node.sources[0], source(1), source(2).into(), fourth),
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

    /// Chooses for an instruction on two numbers, of which at most one is a constant.
    fn select_binary(&self, node: &Node, dst: Slot) -> Op {
        let (opcode, lhs, rhs) = match (node.opcode, node.sources[0]) {
            (opcode, Value::Slot(lhs)) => (opcode, lhs, node.sources[1]),
            (Opcode::Sub, Value::Constant(imm)) => {
                return subtract_from(imm, node.source_slot(1), dst);
            }
            (opcode, constant) => (mirrored(opcode), node.source_slot(1), constant),
        };

        let depends_on_sign = matches!(
            opcode,
            Opcode::Div | Opcode::Mod | Opcode::Lt | Opcode::Le | Opcode::Gt | Opcode::Ge
        );
        let special = match (relation_of(opcode), rhs) {
            _ if self.unsigned && depends_on_sign => None,
            (Some(relation), _) => Some(compare(dst, lhs, relation, rhs)),
            (None, Value::Slot(rhs)) => arithmetic(opcode, dst, lhs, rhs),
            (None, Value::Constant(imm)) => arithmetic_with_constant(opcode, dst, lhs, imm),
        };

        special.unwrap_or(match rhs {
            Value::Slot(rhs) => Op::Binary {
                opcode,
                dst,
                lhs,
                rhs,
            },
            Value::Constant(imm) => Op::BinaryImm {
                opcode,
                dst,
                lhs,
                imm,
            },
        })
    }

    /// Returns the moves for the arguments that a call cannot pass by itself. They write past the
    /// end of the frame, where that of the callee will be. No other instruction has that many
    /// sources.
    pub(super) fn pass_extra_arguments<'n>(
        &self,
        node: &'n Node,
    ) -> impl Iterator<Item = Op> + use<'n> {
        let first_argument = self.body.layout.size + LINK_WORDS;
        (INLINE_ARGUMENTS..node.sources.len()).map(move |position| Op::Move {
            dst: (first_argument + position) as Slot,
            src: node.source_slot(position),
        })
    }

    fn select_call(&self, node: &Node, dst: Slot) -> Op {
        let site = CallSite {
            dst,
            frame_size: self.body.layout.size as u16,
        };
        let mut arguments = [Sum::default(); INLINE_ARGUMENTS];
        for (argument, slot) in arguments.iter_mut().zip(node.slots_read()) {
            *argument = slot.into();
        }

        let count = node.sources.len() as u8;
        if node.opcode == Opcode::Vcall {
            let method = node.operands[1] as u16;
            return Op::VirtualCall {
                count,
                site,
                method,
                arguments,
            };
        }

        let callee = Callee {
            start: node.operands[1],
            frame_size: 0,
        };
        let [first, second, _] = arguments;
        match count {
            0 | 1 => Op::Call1 {
                site,
                callee,
                arguments: [first],
            },
            2 => Op::Call2 {
                site,
                callee,
                arguments: [first, second],
            },
            _ => Op::Call3 {
                site,
                callee,
                arguments,
            },
        }
    }
}

/// The instruction that gives the same result with its sources exchanged.
fn mirrored(opcode: Opcode) -> Opcode {
    match opcode {
        Opcode::Lt => Opcode::Gt,
        Opcode::Gt => Opcode::Lt,
        Opcode::Le => Opcode::Ge,
        Opcode::Ge => Opcode::Le,
        commutative => commutative,
    }
}

fn relation_of(opcode: Opcode) -> Option<Relation> {
    Some(match opcode {
        Opcode::Eq => Relation::Equal,
        Opcode::Ne => Relation::NotEqual,
        Opcode::Lt => Relation::Less,
        Opcode::Le => Relation::LessOrEqual,
        Opcode::Gt => Relation::Greater,
        Opcode::Ge => Relation::GreaterOrEqual,
        _ => return None,
    })
}

fn compare(dst: Slot, lhs: Slot, relation: Relation, rhs: Value) -> Op {
    match rhs {
        Value::Slot(rhs) => Op::Compare {
            relation,
            dst,
            lhs,
            rhs,
        },
        Value::Constant(imm) => Op::CompareImm {
            relation,
            dst,
            lhs,
            imm: imm as i32,
        },
    }
}

fn arithmetic(opcode: Opcode, dst: Slot, lhs: Slot, rhs: Slot) -> Option<Op> {
    Some(match opcode {
        Opcode::Add => Op::Add { dst, lhs, rhs },
        Opcode::Sub => Op::Sub { dst, lhs, rhs },
        Opcode::Mul => Op::Mul { dst, lhs, rhs },
        Opcode::Div => Op::Div { dst, lhs, rhs },
        Opcode::Mod => Op::Mod { dst, lhs, rhs },
        Opcode::And => Op::And { dst, lhs, rhs },
        Opcode::Or => Op::Or { dst, lhs, rhs },
        _ => return None,
    })
}

fn arithmetic_with_constant(opcode: Opcode, dst: Slot, lhs: Slot, imm: u32) -> Option<Op> {
    let divisor = || Divisor32::new(imm as i32);
    Some(match opcode {
        Opcode::Add => Op::AddImm { dst, lhs, imm },
        Opcode::Sub => Op::AddImm {
            dst,
            lhs,
            imm: imm.wrapping_neg(),
        },
        Opcode::Mul => Op::Affine {
            dst,
            src: lhs,
            factor: imm,
            offset: 0,
        },
        Opcode::Div => Op::DivImm {
            dst,
            lhs,
            divisor: divisor()?,
        },
        Opcode::Mod => Op::ModImm {
            dst,
            lhs,
            divisor: divisor()?,
        },
        _ => return None,
    })
}

fn subtract_from(constant: u32, src: Slot, dst: Slot) -> Op {
    Op::Affine {
        dst,
        src,
        factor: -1i32 as u32,
        offset: constant,
    }
}

fn select_load(dst: Slot, array: Slot, index: Sum, width: u32) -> Op {
    match width {
        1 => Op::LoadByte { dst, array, index },
        _ => Op::LoadWord { dst, array, index },
    }
}

fn select_store(value: Value, array: Slot, index: Sum, width: u32) -> Op {
    match (value, width) {
        (Value::Slot(src), 1) => Op::StoreByte { src, array, index },
        (Value::Slot(src), _) => Op::StoreWord { src, array, index },
        (Value::Constant(imm), 1) => Op::StoreByteImm { imm, array, index },
        (Value::Constant(imm), _) => Op::StoreWordImm { imm, array, index },
    }
}
