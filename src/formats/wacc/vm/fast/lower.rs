//! Choosing an operation for each instruction that is left, or for a few together.

use super::op::{Callee, Fast, Target};
use super::simplify::{Body, Node, Slot, Value};
use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::{Op, split_field};
use crate::formats::wacc::module::{ClassId, Module};

pub(super) struct Translation {
    pub ops: Vec<Fast>,
    /// For each operation, the function and the number of the instruction that it stands for.
    pub origins: Vec<(FunctionId, u32)>,
    pub functions: Vec<Callee>,
    /// The slots that calls pass.
    pub arguments: Vec<Slot>,
}

impl Translation {
    /// With `counting`, each block starts by paying for its steps.
    pub(super) fn new(module: &Module, counting: bool, unsigned: bool) -> Self {
        let mut all = Translation {
            ops: vec![Fast::Halt],
            origins: vec![Default::default()],
            functions: Vec::new(),
            arguments: Vec::new(),
        };
        for (id, function) in module.numbered_functions() {
            let body = Body::new(function, counting);
            all.functions.push(Callee {
                start: all.ops.len() as Target,
                size: body.shape.size as u16,
            });
            Lowering {
                all: &mut all,
                module,
                id,
                body: &body,
                unsigned,
            }
            .function(counting);
        }
        for callee in all.ops.iter_mut().filter_map(Fast::callee_mut) {
            *callee = all.functions[callee.start as usize];
        }
        all
    }
}

struct Lowering<'a> {
    all: &'a mut Translation,
    module: &'a Module,
    id: FunctionId,
    body: &'a Body,
    unsigned: bool,
}

impl Lowering<'_> {
    fn emit(&mut self, op: Fast, instruction: usize) {
        self.all.ops.push(op);
        self.all.origins.push((self.id, instruction as u32));
    }

    /// Jumps hold instruction numbers, and calls function numbers, until all are placed.
    fn function(&mut self, counting: bool) {
        let Body { nodes, shape, .. } = self.body;
        let first = self.all.ops.len();
        if self.body.needs_zeros() {
            self.emit(
                Fast::Clear {
                    from: shape.variables as Slot,
                    to: shape.size as Slot,
                },
                0,
            );
        }
        let mut is_target = vec![false; nodes.len() + 1];
        nodes
            .iter()
            .filter_map(Node::target)
            .for_each(|target| is_target[target] = true);
        let mut starts = Vec::with_capacity(nodes.len() + 1);
        let mut done = 0;
        for (index, node) in nodes.iter().enumerate() {
            starts.push(self.all.ops.len() as Target);
            if counting && node.starts_block {
                let rest = nodes[index + 1..]
                    .iter()
                    .take_while(|node| !node.starts_block)
                    .count();
                self.emit(
                    Fast::Charge {
                        steps: rest as u32 + 1,
                    },
                    index,
                );
            }
            if node.removed || index < done {
                continue;
            }
            let (mut op, last) = self
                .pair(index)
                .unwrap_or_else(|| (self.single(node), index));
            done = last + 1;
            // `jnz over; jmp away; over:` needs only one jump.
            let away = nodes
                .get(done)
                .filter(|next| next.op == Op::Jmp && !counting && !is_target[done])
                .and_then(Node::target);
            if let Some(inverted) = away
                .filter(|_| nodes[last].target() == Some(done + 1))
                .and_then(|away| op.inverted(away as Target))
            {
                (op, done) = (inverted, done + 1);
            }
            self.emit(op, index);
        }
        starts.push(self.all.ops.len() as Target);
        self.emit(Fast::EndOfCode, nodes.len());
        let ops = &mut self.all.ops[first..];
        ops.iter_mut()
            .filter_map(Fast::target_mut)
            .for_each(|target| *target = starts[*target as usize]);
        for index in 1..ops.len() {
            ops[index - 1] = ops[index - 1]
                .with_loop_test(ops[index])
                .unwrap_or(ops[index - 1]);
        }
    }

    /// Fuses an instruction with the next, if that is the only reader of its result.
    fn pair(&self, index: usize) -> Option<(Fast, usize)> {
        let nodes = &self.body.nodes;
        let in_block = (index + 1..nodes.len()).take_while(|&next| !nodes[next].starts_block);
        let next = in_block.into_iter().find(|&next| !nodes[next].removed)?;
        let (first, second) = (&nodes[index], &nodes[next]);
        let result = first
            .dest
            .filter(|&dest| second.dest == Some(dest) || self.body.is_dead_after(next, dest))?;
        let fused = match (second.op, &second.sources[..]) {
            (Op::Jnz, &[Value::Slot(tested)]) if tested == result => {
                self.jump_if(first, second.target()? as Target)?
            }
            (Op::Add, &[Value::Slot(x), Value::Slot(y)])
                if first.op == Op::Mul && (x == result) != (y == result) =>
            {
                let (d, s) = (second.dest?, if x == result { y } else { x });
                match constant_last(first) {
                    (_, a, Value::Slot(b)) => Fast::MulAdd { d, a, b, s },
                    (_, a, Value::Constant(k)) => Fast::ScaleAdd { d, a, k, s },
                }
            }
            _ => return None,
        };
        Some((fused, next))
    }

    fn jump_if(&self, test: &Node, to: Target) -> Option<Fast> {
        let (op, a, right) = match test.op {
            Op::Not => (Op::Eq, slot(test, 0), Value::Constant(0)),
            Op::Eq | Op::Ne => constant_last(test),
            Op::Lt | Op::Le | Op::Gt | Op::Ge if !self.unsigned => constant_last(test),
            _ => return None,
        };
        let range = |low: i32, high: i32| Fast::JumpInRange {
            a,
            low: low as u32,
            span: high.wrapping_sub(low) as u32,
            to,
        };
        Some(match right {
            Value::Slot(b) => match op {
                Op::Eq => Fast::JumpEq { a, b, to },
                Op::Ne => Fast::JumpNe { a, b, to },
                Op::Lt => Fast::JumpLt { a, b, to },
                Op::Le => Fast::JumpLe { a, b, to },
                Op::Gt => Fast::JumpLt { a: b, b: a, to },
                _ => Fast::JumpLe { a: b, b: a, to },
            },
            Value::Constant(k) => match (op, k as i32) {
                (Op::Eq, k) => range(k, k),
                (Op::Ne, k) => range(k.wrapping_add(1), k.wrapping_sub(1)),
                (Op::Lt, k) => range(i32::MIN, k.checked_sub(1)?),
                (Op::Le, k) => range(i32::MIN, k),
                (Op::Gt, k) => range(k.checked_add(1)?, i32::MAX),
                (_, k) => range(k, i32::MAX),
            },
        })
    }

    fn arithmetic(&self, node: &Node, d: Slot) -> Fast {
        match constant_last(node) {
            (Op::Add, a, Value::Slot(b)) => Fast::Add { d, a, b },
            (Op::Sub, a, Value::Slot(b)) => Fast::Sub { d, a, b },
            (Op::Mul, a, Value::Slot(b)) => Fast::Mul { d, a, b },
            (op, a, Value::Slot(b)) => Fast::Binary { op, d, a, b },
            (Op::Add, a, Value::Constant(k)) => Fast::AddConstant { d, a, k },
            (Op::Sub, a, Value::Constant(k)) => Fast::AddConstant {
                d,
                a,
                k: k.wrapping_neg(),
            },
            (Op::Mul, a, Value::Constant(k)) => Fast::MulConstant { d, a, k },
            (Op::Div, a, Value::Constant(k)) if !self.unsigned && k as i32 > 0 => {
                Fast::DivConstant { d, a, k: k as i32 }
            }
            (Op::Mod, a, Value::Constant(k)) if !self.unsigned && k as i32 > 0 => {
                Fast::ModConstant { d, a, k: k as i32 }
            }
            (op, a, Value::Constant(k)) => Fast::BinaryConstant { op, d, a, k },
        }
    }

    fn call(&mut self, node: &Node, d: Slot) -> Fast {
        let (top, callee) = (
            self.body.shape.size as u16,
            Callee {
                start: node.operands[1],
                size: 0,
            },
        );
        match (node.op, node.sources.len()) {
            (Op::Call, 1) => Fast::Call1 {
                d,
                a: slot(node, 0),
                top,
                callee,
            },
            (Op::Call, 2) => Fast::Call2 {
                d,
                a: slot(node, 0),
                b: slot(node, 1),
                top,
                callee,
            },
            (op, count) => {
                let arguments = self.all.arguments.len() as u32;
                self.all
                    .arguments
                    .extend((0..count).map(|position| slot(node, position)));
                match op {
                    Op::Call => Fast::Call {
                        d,
                        count: count as u8,
                        arguments,
                        top,
                        callee,
                    },
                    _ => Fast::VirtualCall {
                        d,
                        count: count as u8,
                        arguments,
                        top,
                        slot: node.operands[1] as u16,
                    },
                }
            }
        }
    }

    fn single(&mut self, node: &Node) -> Fast {
        let d = node.dest.unwrap_or_default();
        let [x, y, z] = [0, 1, 2].map(|position| slot(node, position));
        let [_, second, third, width] = node.operands;
        let field = || {
            let (class, field) = split_field(third);
            self.module.classes[class].fields[field]
        };
        use Op::*;
        match (node.op, node.sources.first()) {
            (Mov, Some(&Value::Constant(k))) => Fast::Set { d, k },
            (Mov | Const | Ldvar | Stvar | Ldarg | Starg, _) => Fast::Move { d, a: x },
            (Add | Sub | Mul | Div | Mod | Eq | Gt | Lt | Ge | Le | Ne | And | Or, _) => {
                self.arithmetic(node, d)
            }
            (Not, _) => Fast::BinaryConstant {
                op: Eq,
                d,
                a: x,
                k: 0,
            },
            (Neg, _) => Fast::MulConstant {
                d,
                a: x,
                k: u32::MAX,
            },
            (Ord | Chr, _) => Fast::LowByte { d, a: x },
            (Jmp, _) => Fast::Jump {
                to: node.operands[0],
            },
            (Jnz, _) => Fast::JumpInRange {
                a: x,
                low: 1,
                span: u32::MAX - 1,
                to: second,
            },
            (Call | Vcall, _) => self.call(node, d),
            (Ret, _) => Fast::Return { s: x },
            (Exit, _) => Fast::Exit { s: x },
            (Aload, _) if width == 1 => Fast::LoadByte { d, a: x, b: y },
            (Aload, _) => Fast::LoadWord { d, a: x, b: y },
            (Astore, Some(&Value::Constant(k))) if width == 1 => {
                Fast::StoreByteConstant { k, a: y, b: z }
            }
            (Astore, Some(&Value::Constant(k))) => Fast::StoreWordConstant { k, a: y, b: z },
            (Astore, _) if width == 1 => Fast::StoreByte { s: x, a: y, b: z },
            (Astore, _) => Fast::StoreWord { s: x, a: y, b: z },
            (Len, _) => Fast::Length { d, a: x },
            (Getfield, _) => Fast::GetField {
                d,
                a: x,
                field: field(),
            },
            (Setfield, _) => Fast::SetField {
                s: x,
                a: y,
                field: field(),
            },
            (op @ (Getfst | Getsnd), _) => Fast::GetHalf {
                d,
                a: x,
                second: op == Getsnd,
            },
            (op @ (Setfst | Setsnd), _) => Fast::SetHalf {
                s: y,
                a: x,
                second: op == Setsnd,
            },
            (Newarray, _) => Fast::NewArray {
                d,
                width: second,
                length: third,
            },
            (Newobj, _) => Fast::NewObject {
                d,
                class: ClassId(second as u16),
            },
            (Newpair, _) => Fast::NewPair { d, a: x, b: y },
            (Ldstr, _) => Fast::NewString { d, string: second },
            (Free, _) => Fast::Free { s: x },
            (op @ (ReadInt | ReadChar), _) => Fast::Read { op, d },
            (op, _) => Fast::Print { op, s: x },
        }
    }
}

/// A source that `simplify` never turns into a constant; 0 if there is no such source.
fn slot(node: &Node, position: usize) -> Slot {
    if let Some(&Value::Slot(slot)) = node.sources.get(position) {
        slot
    } else {
        0
    }
}

/// The operator and its two sources, turned round if the first is the constant.
fn constant_last(node: &Node) -> (Op, Slot, Value) {
    let constant @ Value::Constant(_) = node.sources[0] else {
        return (node.op, slot(node, 0), node.sources[1]);
    };
    let mirrored = match node.op {
        Op::Lt => Op::Gt,
        Op::Gt => Op::Lt,
        Op::Le => Op::Ge,
        Op::Ge => Op::Le,
        symmetric => symmetric,
    };
    (mirrored, slot(node, 1), constant)
}
