//! Running fused instructions. Whatever is rare, such as a first call, more room for frames or the
//! last few steps under a limit, is handed to the machine, so that it is written only once.

use std::convert::Infallible;

use super::fault::Stop;
use super::loader::Action;
use super::machine::{Caller, FRAME_ROOM, Machine};
use super::memory::constant_reference;
use super::operators::{binary, unary};
use super::ops::{Fused, OpId, Origin, Resume, Value};
use super::translate::{Callable, Translation};
use crate::formats::wibble::module::Dialect;
use crate::index::Index;

pub(super) fn run(machine: &mut Machine) -> Result<Infallible, Stop> {
    let mut code = Translation::new(machine.host.limits.steps.is_some(), machine.dialect);
    let sprint = if machine.dialect.wide {
        sprint::<true>
    } else {
        sprint::<false>
    };
    let mut next = entry(machine, &mut code);
    loop {
        let Some(start) = next else {
            machine.step()?;
            next = entry(machine, &mut code);
            continue;
        };
        let (stopped, outcome) = sprint(machine, &code, start);
        let Origin { at, top, unwritten } = code.origins[stopped.index()];
        (machine.at, machine.top) = (at, machine.base + usize::from(top));
        outcome?;
        if let Some(value) = unwritten {
            machine.stack[machine.top - 1] = match value {
                Value::Slot(slot) => machine.stack[machine.base + usize::from(slot)],
                Value::Const(value) => value,
            };
        }
        next = match code.ops[stopped.index()] {
            Fused::Fuel(_) => return super::run_plain(machine),
            Fused::Yield => None,
            Fused::Execute { continues: true } => {
                machine.execute().map(|()| Some(OpId(stopped.0 + 1)))?
            }
            _ => execute_and_learn(machine, &mut code)?,
        };
    }
}

/// The fused code for where the machine is.
fn entry(machine: &Machine, code: &mut Translation) -> Option<OpId> {
    code.entry(
        (machine.at, (machine.top - machine.base) as u16),
        &machine.code,
    )
}

/// Runs one instruction, and notes what would let a call or a return do without the machine.
fn execute_and_learn(machine: &mut Machine, code: &mut Translation) -> Result<Option<OpId>, Stop> {
    let (action, base, caller) = (
        machine.current().action,
        machine.base,
        machine.callers.last().copied(),
    );
    machine.execute()?;
    let Some(entry) = entry(machine, code) else {
        return Ok(None);
    };
    match (action, caller) {
        (Action::Return(_), Some(caller)) => {
            code.link_return(caller.resume.op, machine.top - base, entry)
        }
        (Action::Call(_), _) => {
            let (callee, dialect) = (machine.current(), machine.dialect);
            let number = callee.function.0.into();
            let value = if dialect.mwrt {
                constant_reference(number, dialect)
            } else {
                number
            };
            code.callables.insert(
                value,
                Callable {
                    entry,
                    locals: callee.locals,
                },
            );
        }
        _ => {}
    }
    Ok(Some(entry))
}

/// The words that a slot can name. Indexing this with a byte needs no check.
#[inline(always)]
fn window(stack: &mut [i64], base: usize) -> &mut [i64; 256] {
    stack[base..]
        .first_chunk_mut()
        .expect("the stack has room past every frame")
}

/// Runs until a fused instruction traps or needs the machine, and returns that one.
#[inline(never)]
fn sprint<const WIDE: bool>(
    machine: &mut Machine,
    code: &Translation,
    start: OpId,
) -> (OpId, Result<(), Stop>) {
    let dialect = Dialect {
        wide: WIDE,
        ..machine.dialect
    };
    let Machine {
        memory,
        fuel,
        stack,
        callers,
        caller_room,
        ..
    } = machine;
    let (ops, stack) = (&code.ops[..], &mut stack[..]);
    let (mut next, mut base) = (start.index(), machine.base);
    let mut frame = window(stack, base);
    let outcome = loop {
        macro_rules! word {
            ($slot:expr) => {
                frame[usize::from($slot)]
            };
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(stop) => break Err(stop),
                }
            };
        }
        macro_rules! jump_if {
            ($test:expr, $to:expr) => {
                if $test {
                    next = $to.index();
                    continue;
                }
            };
        }
        macro_rules! call {
            ($first:expr, $arguments:expr, $callee:expr, $results:expr, $call:expr) => {{
                let (callee, callee_base) = ($callee, base + usize::from($first));
                if callers.len() >= *caller_room || callee_base + FRAME_ROOM > stack.len() {
                    break Ok(());
                }
                let resume = Resume {
                    op: OpId(next as u32 + 1),
                    results: $results,
                };
                callers.push(Caller {
                    base: base as u32,
                    call: $call,
                    resume,
                });
                (base, next) = (callee_base, callee.entry.index());
                frame = window(stack, base);
                if $arguments < callee.locals {
                    frame[$arguments.into()..callee.locals.into()].fill(0);
                }
                continue;
            }};
        }
        macro_rules! leave {
            ($count:expr, $move_results:expr) => {{
                let Some(caller) = callers.pop_if(|caller| caller.resume.results == $count) else {
                    break Ok(());
                };
                $move_results;
                (base, next) = (caller.base as usize, caller.resume.op.index());
                frame = window(stack, base);
                continue;
            }};
        }
        match ops[next] {
            Fused::Fuel(steps) if fuel.spend(steps.into()).is_ok() => {}
            Fused::Fuel(_) | Fused::Execute { .. } | Fused::Yield | Fused::Unlinked => break Ok(()),
            Fused::Copy { d, a } => word!(d) = word!(a),
            Fused::Set { d, value } => word!(d) = value,
            Fused::Add { d, a, b } => word!(d) = dialect.wrap(word!(a).wrapping_add(word!(b))),
            Fused::AddConst { d, a, value } => {
                word!(d) = dialect.wrap(word!(a).wrapping_add(value))
            }
            Fused::Sub { d, a, b } => word!(d) = dialect.wrap(word!(a).wrapping_sub(word!(b))),
            Fused::Binary { operator, d, a, b } => {
                word!(d) = attempt!(binary(operator, word!(a), word!(b), dialect))
            }
            Fused::BinaryConst {
                operator,
                d,
                a,
                value,
            } => word!(d) = attempt!(binary(operator, word!(a), value, dialect)),
            Fused::Unary { operator, d, a } => word!(d) = unary(operator, word!(a), dialect),
            Fused::Jump { to } => jump_if!(true, to),
            Fused::JumpLess { a, b, to } => jump_if!(word!(a) < word!(b), to),
            Fused::JumpNotLess { a, b, to } => jump_if!(word!(a) >= word!(b), to),
            Fused::JumpEqual { a, b, to } => jump_if!(word!(a) == word!(b), to),
            Fused::JumpNotEqual { a, b, to } => jump_if!(word!(a) != word!(b), to),
            Fused::JumpLessConst { a, value, to } => jump_if!(word!(a) < value, to),
            Fused::JumpNotLessConst { a, value, to } => jump_if!(word!(a) >= value, to),
            Fused::JumpEqualConst { a, value, to } => jump_if!(word!(a) == value, to),
            Fused::JumpNotEqualConst { a, value, to } => jump_if!(word!(a) != value, to),
            Fused::LoadGlobal { d, global } => word!(d) = memory.globals[usize::from(global)],
            Fused::StoreGlobal { global, a } => memory.globals[usize::from(global)] = word!(a),
            Fused::LoadSlot { d, object, index } => {
                word!(d) = attempt!(memory.slot(word!(object), word!(index)))
            }
            Fused::LoadSlotConst { d, object, index } => {
                word!(d) = attempt!(memory.slot(word!(object), index))
            }
            Fused::StoreSlot { object, index, a } => {
                attempt!(memory.set_slot(word!(object), word!(index), word!(a)))
            }
            Fused::StoreSlotConst { object, index, a } => {
                attempt!(memory.set_slot(word!(object), index, word!(a)))
            }
            Fused::New {
                d,
                first,
                slots,
                filled,
            } => {
                let (first, filled) = (base + usize::from(first), usize::from(filled));
                let object = attempt!(memory.allocate(
                    slots.into(),
                    &stack[..first + filled],
                    first,
                    filled
                ));
                frame = window(stack, base);
                word!(d) = object;
            }
            Fused::Call {
                first,
                arguments,
                locals,
                results,
                call,
                to,
            } => {
                call!(
                    first,
                    arguments,
                    Callable { entry: to, locals },
                    results,
                    call
                )
            }
            Fused::CallValue {
                first,
                arguments,
                function,
                results,
                call,
            } => {
                let known = code.callables.get(&word!(function));
                let Some(&callee) = known.filter(|callee| callee.locals >= arguments) else {
                    break Ok(());
                };
                call!(first, arguments, callee, results, call)
            }
            Fused::ReturnOne { a } => leave!(1, frame[0] = word!(a)),
            Fused::Return { first, count } => {
                let results = usize::from(first)..usize::from(first) + usize::from(count);
                leave!(u16::from(count), frame.copy_within(results, 0))
            }
        }
        next += 1;
    };
    machine.base = base;
    (OpId(next as u32), outcome)
}
