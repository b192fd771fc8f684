//! The common cases of the common instructions, with the machine's state held in locals. Whatever
//! could allocate, fail or cost more than one step is left to [`Machine::step`].

use super::load::{Program, Step};
use super::machine::{Frame, Machine, Roots, Then, receiver};
use super::numbers::{self, decide};
use super::value::{Callee, Cell, INT, Tag, Value};
use crate::formats::wickit::isa::Op;
use crate::index::Index;

/// Clearing this many locals or more costs extra steps.
const COSTLY_LOCALS: u32 = 256;

#[inline(always)]
fn binary(op: Op, a: Value, b: Value) -> Option<Value> {
    if a.tag == INT && b.tag == INT {
        let (x, y) = (a.bits as i32, b.bits as i32);
        let compare = |op| decide(op, Some(x.cmp(&y))).map(Value::bool);
        match op {
            Op::Add | Op::AddEq => return Some(Value::int(x.wrapping_add(y))),
            Op::Sub | Op::SubEq => return Some(Value::int(x.wrapping_sub(y))),
            Op::Mul | Op::MulEq => return Some(Value::int(x.wrapping_mul(y))),
            Op::Lst => return compare(Op::Lst),
            Op::Lte => return compare(Op::Lte),
            Op::Grt => return compare(Op::Grt),
            Op::Gte => return compare(Op::Gte),
            Op::Equ => return compare(Op::Equ),
            Op::Neq => return compare(Op::Neq),
            _ => {}
        }
    }
    match (a.tag, b.tag) {
        (Tag::Number(left), Tag::Number(right)) if op != Op::Index => {
            numbers::binary(op, (left, a.bits), (right, b.bits)).ok()
        }
        _ => None,
    }
}

#[inline(always)]
fn unary(op: Op, a: Value) -> Option<Value> {
    match op {
        Op::Inc if a.tag == INT => Some(Value::int((a.bits as i32).wrapping_add(1))),
        Op::Dec if a.tag == INT => Some(Value::int((a.bits as i32).wrapping_sub(1))),
        Op::LNot if a.tag == Tag::Bool => Some(Value::bool(a.bits == 0)),
        _ => None,
    }
}

impl Machine<'_, '_> {
    /// Runs up to the first instruction that it cannot do, which it leaves untouched.
    pub(super) fn run_fast(&mut self) {
        let Frame {
            at, base, floor, ..
        } = *self.frame();
        let (mut at, mut base, mut floor) = (at as usize, base as usize, floor as usize);
        let Program {
            steps, functions, ..
        } = self.program;
        let Machine {
            roots:
                Roots {
                    stack,
                    statics,
                    literals,
                    ..
                },
            frames,
            heap,
            ..
        } = self;
        let (steps, stack, mut top, mut fuel) =
            (&steps[..], &mut stack[..], self.roots.top, self.fuel.0);
        macro_rules! push {
            ($value:expr) => {{
                stack[top] = $value;
                top += 1;
            }};
        }
        while fuel > 0 {
            let mut next = at + 1;
            match steps[at] {
                Step::Nop => {}
                Step::Load(local) => push!(stack[base + usize::from(local)]),
                Step::Push(tag, bits) => push!(Value {
                    tag,
                    bits: bits as u64
                }),
                Step::Static(id) => push!(statics[id.index()]),
                Step::Literal(id) if literals[id.index()].tag != Tag::Null => {
                    push!(literals[id.index()])
                }
                Step::This if stack[base - 1].tag != Tag::Null => push!(stack[base - 1]),
                Step::Dup if top > floor => push!(stack[top - 1]),
                Step::Store(local) if top > floor => {
                    top -= 1;
                    stack[base + usize::from(local)] = stack[top];
                }
                Step::Goto(target) => next = target as usize,
                Step::GotoIf(target) | Step::GotoIfTruthy(target)
                    if top > floor && stack[top - 1].tag == Tag::Bool =>
                {
                    top -= 1;
                    if stack[top].bits != 0 {
                        next = target as usize;
                    }
                }
                Step::GotoIfNull(wanted, target) if top > floor => {
                    top -= 1;
                    if (stack[top].tag == Tag::Null) == wanted {
                        next = target as usize;
                    }
                }
                Step::Unary(op) if top > floor => {
                    let Some(result) = unary(op, stack[top - 1]) else {
                        break;
                    };
                    stack[top - 1] = result;
                }
                Step::Binary(op) if top > floor + 1 => {
                    let Some(result) = binary(op, stack[top - 2], stack[top - 1]) else {
                        break;
                    };
                    top -= 1;
                    stack[top - 1] = result;
                }
                Step::Get(key) if top > floor && stack[top - 1].tag == Tag::Object => {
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
                Step::Set(key) if top > floor + 1 && stack[top - 2].tag == Tag::Object => {
                    let Cell::Object(object) = &mut heap[stack[top - 2].handle()] else {
                        break;
                    };
                    let Ok(index) = object.find(key) else { break };
                    object.properties[index].1 = stack[top - 1];
                    top -= 2;
                }
                Step::Invoke if top > floor && stack[floor].is_function() => {
                    let callee = stack[floor];
                    let Callee::Code(id) = callee.callee() else {
                        break;
                    };
                    let function = functions[id.index()];
                    let fits = frames.len() < self.frame_room
                        && floor + (function.room as usize) < stack.len();
                    let Some(caller) = frames
                        .last_mut()
                        .filter(|_| fits && function.locals < COSTLY_LOCALS)
                    else {
                        break;
                    };
                    caller.at = at as u32;
                    stack[floor] = if callee.tag == Tag::Bound {
                        receiver(heap, callee.handle())
                    } else {
                        Value::NULL
                    };
                    (base, next) = (floor + 1, function.start as usize);
                    floor = base + function.locals as usize;
                    while top < floor {
                        push!(Value::NULL);
                    }
                    top = floor;
                    frames.push(Frame {
                        at: 0,
                        base: base as u32,
                        floor: floor as u32,
                        then: Then::Push,
                    });
                }
                step @ (Step::Return | Step::ReturnValue) => {
                    let [.., caller, Frame { then, .. }] = frames[..] else {
                        break;
                    };
                    match (step, then) {
                        (Step::Return, Then::Push) => top = base - 1,
                        (Step::Return, Then::KeepObject) => top = base,
                        (Step::ReturnValue, Then::Push | Then::Require) if top > floor => {
                            stack[base - 1] = stack[top - 1];
                            top = base;
                        }
                        _ => break,
                    }
                    frames.pop();
                    (next, base, floor) = (
                        caller.at as usize + 1,
                        caller.base as usize,
                        caller.floor as usize,
                    );
                }
                _ => break,
            }
            at = next;
            fuel -= 1;
        }
        (self.frame().at, self.roots.top, self.fuel.0) = (at as u32, top, fuel);
    }
}
