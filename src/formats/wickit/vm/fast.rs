//! The hot loop: the common cases of the common operations, with the machine's state in locals.
//!
//! Whatever could allocate, trap or cost more than one step is left to [`Machine::step`].

use super::machine::{Continuation, Frame, Machine, receiver};
use super::numbers::{self, Number};
use super::op::Op;
use super::value::{Callee, Cell, INT, Tag, Value};
use crate::formats::wickit::isa::Opcode;
use crate::index::Index;

/// Clearing this many locals or more costs extra steps.
const COSTLY_LOCALS: u32 = 256;

/// Applies a binary operator to two numbers. Returns `None` for other values, and for a trap.
#[inline(always)]
fn binary(operator: Opcode, lhs: Value, rhs: Value) -> Option<Value> {
    if lhs.tag == INT && rhs.tag == INT {
        let lhs = lhs.bits as i32;
        let rhs = rhs.bits as i32;
        match operator {
            Opcode::Add | Opcode::AddEq => return Some(Value::int(lhs.wrapping_add(rhs))),
            Opcode::Sub | Opcode::SubEq => return Some(Value::int(lhs.wrapping_sub(rhs))),
            Opcode::Mul | Opcode::MulEq => return Some(Value::int(lhs.wrapping_mul(rhs))),
            Opcode::Lst => return Some(Value::bool(lhs < rhs)),
            Opcode::Lte => return Some(Value::bool(lhs <= rhs)),
            Opcode::Grt => return Some(Value::bool(lhs > rhs)),
            Opcode::Gte => return Some(Value::bool(lhs >= rhs)),
            Opcode::Equ => return Some(Value::bool(lhs == rhs)),
            Opcode::Neq => return Some(Value::bool(lhs != rhs)),
            _ => {}
        }
    }

    // `[]` is the one binary operator that no number has.
    match (Number::of(lhs), Number::of(rhs)) {
        (Some(lhs), Some(rhs)) if operator != Opcode::Index => {
            numbers::binary(operator, lhs, rhs).ok()
        }
        _ => None,
    }
}

/// Applies one of the commonest unary operators. Returns `None` for any other case.
#[inline(always)]
fn unary(operator: Opcode, value: Value) -> Option<Value> {
    match operator {
        Opcode::Inc if value.tag == INT => Some(Value::int((value.bits as i32).wrapping_add(1))),
        Opcode::Dec if value.tag == INT => Some(Value::int((value.bits as i32).wrapping_sub(1))),
        Opcode::LNot if value.tag == Tag::Bool => Some(Value::bool(value.bits == 0)),
        _ => None,
    }
}

impl Machine<'_, '_> {
    /// Runs up to the first operation that it cannot do, which it leaves untouched.
    pub(super) fn run_ops(&mut self) {
        let frame = *self.frame();
        let mut pc = frame.pc as usize;
        let mut base = frame.base as usize;
        let mut floor = frame.floor as usize;
        let mut top = self.roots.top;
        let mut fuel = self.fuel.0;

        let ops = &self.program.code.ops[..];
        let functions = &self.program.code.functions;
        let stack = &mut self.roots.stack[..];
        let statics = &self.roots.statics;
        let literals = &self.roots.literals;
        let frames = &mut self.frames;
        let heap = &mut self.heap;

        macro_rules! push {
            ($value:expr) => {{
                stack[top] = $value;
                top += 1;
            }};
        }

        // The guards that compare `top` with `floor` check that the operands are there.
        while fuel > 0 {
            let mut next = pc + 1;
            match ops[pc] {
                Op::Nop => {}
                Op::Load(local) => push!(stack[base + usize::from(local)]),
                Op::Push(tag, bits) => push!(Value::new(tag, bits as u64)),
                Op::Static(id) => push!(statics[id.index()]),
                Op::Literal(id) if literals[id.index()].tag != Tag::Null => {
                    push!(literals[id.index()])
                }
                Op::This if stack[base - 1].tag != Tag::Null => push!(stack[base - 1]),
                Op::Dup if top > floor => push!(stack[top - 1]),
                Op::Store(local) if top > floor => {
                    top -= 1;
                    stack[base + usize::from(local)] = stack[top];
                }

                Op::Goto(target) => next = target as usize,
                Op::GotoIf(target) | Op::GotoIfTruthy(target)
                    if top > floor && stack[top - 1].tag == Tag::Bool =>
                {
                    top -= 1;
                    if stack[top].bits != 0 {
                        next = target as usize;
                    }
                }
                Op::GotoIfNull { negated, target } if top > floor => {
                    top -= 1;
                    let is_null = stack[top].tag == Tag::Null;
                    if is_null != negated {
                        next = target as usize;
                    }
                }

                Op::Unary(operator) if top > floor => {
                    let Some(result) = unary(operator, stack[top - 1]) else {
                        break;
                    };
                    stack[top - 1] = result;
                }
                Op::Binary(operator) if top > floor + 1 => {
                    let Some(result) = binary(operator, stack[top - 2], stack[top - 1]) else {
                        break;
                    };
                    top -= 1;
                    stack[top - 1] = result;
                }

                Op::Get(key) if top > floor && stack[top - 1].tag == Tag::Object => {
                    let owner = stack[top - 1].handle();
                    let Cell::Object(object) = &heap[owner] else {
                        break;
                    };
                    let Some(value) = object.get(key) else { break };
                    stack[top - 1] = if value.tag == Tag::Function {
                        value.bound_to(owner)
                    } else {
                        value
                    };
                }
                Op::Set(key) if top > floor + 1 && stack[top - 2].tag == Tag::Object => {
                    let Cell::Object(object) = &mut heap[stack[top - 2].handle()] else {
                        break;
                    };

                    // A new property may need memory.
                    let Ok(index) = object.find(key) else { break };
                    object.properties[index].value = stack[top - 1];
                    top -= 2;
                }

                Op::Invoke if top > floor && stack[floor].is_function() => {
                    let callee = stack[floor];
                    let Callee::Code(id) = callee.callee() else {
                        break;
                    };
                    let function = functions[id.index()];
                    let is_paid_for = frames.len() < self.frame_capacity
                        && floor + (function.frame_size as usize) < stack.len()
                        && function.locals < COSTLY_LOCALS;
                    if !is_paid_for {
                        break;
                    }
                    let Some(caller) = frames.last_mut() else {
                        break;
                    };
                    caller.pc = pc as u32;

                    // The arguments become the first locals where they are. Extra ones are dropped.
                    stack[floor] = receiver(heap, callee);
                    base = floor + 1;
                    floor = base + function.locals as usize;
                    while top < floor {
                        push!(Value::NULL);
                    }
                    top = floor;

                    // The frame gets its `pc` when it makes a call, or when this loop ends.
                    next = function.start as usize;
                    frames.push(Frame {
                        pc: 0,
                        base: base as u32,
                        floor: floor as u32,
                        continuation: Continuation::Push,
                    });
                }
                op @ (Op::Return | Op::ReturnValue) => {
                    let [.., caller, callee] = frames[..] else {
                        break;
                    };
                    match (op, callee.continuation) {
                        (Op::Return, Continuation::Push) => top = base - 1,
                        (Op::Return, Continuation::KeepObject) => top = base,
                        (Op::ReturnValue, Continuation::Push | Continuation::PushRequired)
                            if top > floor =>
                        {
                            stack[base - 1] = stack[top - 1];
                            top = base;
                        }
                        _ => break,
                    }

                    frames.pop();
                    next = caller.pc as usize + 1;
                    base = caller.base as usize;
                    floor = caller.floor as usize;
                }
                _ => break,
            }
            pc = next;
            fuel -= 1;
        }

        self.frame().pc = pc as u32;
        self.roots.top = top;
        self.fuel.0 = fuel;
    }
}
