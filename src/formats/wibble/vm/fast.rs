//! Running translated operations. Whatever is rare, such as a first call, more room for frames or
//! the last few steps under a limit, is handed to the machine, so that it is written only once.

use std::convert::Infallible;

use super::load::Action;
use super::machine::{Caller, FRAME_ROOM, Machine};
use super::memory::{Memory, ObjectShape, function_value};
use super::op::{Op, OpId, Origin, Resume, Value};
use super::operators::{binary, unary};
use super::plain;
use super::translate::{Callable, ProgramPoint, Translation};
use super::trap::Trap;
use crate::formats::wibble::dialect::Dialect;
use crate::index::Index;

pub(super) fn run(machine: &mut Machine) -> Result<Infallible, Trap> {
    let mut code = Translation::new(&machine.host.limits, machine.dialect);
    let run_ops = if machine.dialect.is_64_bit {
        run_ops::<true>
    } else {
        run_ops::<false>
    };

    let mut next = find_entry(machine, &mut code);
    loop {
        let Some(start) = next else {
            machine.step()?;
            next = find_entry(machine, &mut code);
            continue;
        };

        // A trap too needs the machine's place, for its report.
        let (stopped, outcome) = run_ops(machine, &code, start);
        let Origin {
            at, top, unwritten, ..
        } = code.origins[stopped.index()];
        machine.at = at;
        machine.top = machine.base + usize::from(top);
        if let Err(trap) = outcome {
            machine.fuel.refund(code.prepaid_steps(stopped).into());
            return Err(trap);
        }

        if let Some(value) = unwritten {
            machine.stack[machine.top - 1] = match value {
                Value::Slot(slot) => machine.stack[machine.base + usize::from(slot)],
                Value::Const(value) => value,
            };
        }

        next = match code.ops[stopped.index()] {
            // Too little fuel is left for a whole block, so the run is nearly over.
            Op::Fuel(_) => return plain::run(machine),
            Op::Yield => None,
            Op::Execute { continues: true } => {
                machine.execute()?;
                Some(OpId(stopped.0 + 1))
            }
            _ => execute_and_link(machine, &mut code)?,
        };
    }
}

/// The translated code for where the machine is.
fn find_entry(machine: &Machine, code: &mut Translation) -> Option<OpId> {
    let point = ProgramPoint {
        at: machine.at,
        top: (machine.top - machine.base) as u16,
    };
    code.entry(point, &machine.code)
}

/// Runs one instruction, and returns where to go on. If it is a call or a return, this also notes
/// what lets the next such one do without the machine.
fn execute_and_link(machine: &mut Machine, code: &mut Translation) -> Result<Option<OpId>, Trap> {
    let action = machine.current().action;
    let base_before = machine.base;
    let caller_before = machine.callers.last().copied();

    machine.execute()?;
    let Some(entry) = find_entry(machine, code) else {
        return Ok(None);
    };

    match (action, caller_before) {
        (Action::Return(_), Some(caller)) => {
            // The results start where the frame did.
            let results = machine.top - base_before;
            code.link_return(caller.resume.op, results, entry);
        }
        (Action::Call(_), _) => {
            let callee = machine.current();
            let value = function_value(callee.function.0.into(), machine.dialect);
            let locals = callee.locals;
            code.callables.insert(value, Callable { entry, locals });
        }
        _ => {}
    }
    Ok(Some(entry))
}

/// The words that a slot can name. Indexing this with a byte needs no check.
#[inline(always)]
fn frame_at(stack: &mut [i64], base: usize) -> &mut [i64; 256] {
    stack[base..]
        .first_chunk_mut()
        .expect("the stack has room past every frame")
}

/// Makes an object from the slots that start at `first`, puts it in `dest`, and returns the frame.
///
/// The collector borrows the whole stack, so the frame must be found again. If that were inlined,
/// the compiler would do it ahead of time at every jump of the hot loop.
#[inline(never)]
fn new_object<'s>(
    memory: &mut Memory,
    stack: &'s mut [i64],
    base: usize,
    dest: u8,
    first: u8,
    shape: ObjectShape,
) -> Result<&'s mut [i64; 256], Trap> {
    // The values are on top of the stack, so the collector's roots end with them.
    let first = base + usize::from(first);
    let roots = &stack[..first + usize::from(shape.filled)];
    let object = memory.allocate(shape, roots, first)?;

    let frame = frame_at(stack, base);
    frame[usize::from(dest)] = object;
    Ok(frame)
}

/// The hot loop. It runs until an operation traps or needs the machine, and returns that one.
#[inline(never)]
fn run_ops<const IS_64_BIT: bool>(
    machine: &mut Machine,
    code: &Translation,
    start: OpId,
) -> (OpId, Result<(), Trap>) {
    // With the word size a constant, wrapping a result costs no test.
    let dialect = Dialect {
        is_64_bit: IS_64_BIT,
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
    let ops = &code.ops[..];
    let stack = &mut stack[..];

    let mut next = start.index();
    let mut base = machine.base;
    let mut frame = frame_at(stack, base);

    // `break Ok(())` leaves the current operation to the machine.
    let outcome = loop {
        /// The word in a slot of the current frame.
        macro_rules! word {
            ($slot:expr) => {
                frame[usize::from($slot)]
            };
        }

        /// Like `?`, but it leaves only the loop.
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(trap) => break Err(Trap::from(trap)),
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

        /// Enters a function, unless frames need more room first.
        macro_rules! enter {
            ($callee:expr, $first:expr, $arguments:expr, $results:expr, $call:expr) => {{
                let callee: Callable = $callee;
                let callee_base = base + usize::from($first);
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

                base = callee_base;
                next = callee.entry.index();
                frame = frame_at(stack, base);
                if $arguments < callee.locals {
                    frame[$arguments.into()..callee.locals.into()].fill(0);
                }
                continue;
            }};
        }

        /// Returns to a caller whose code expects `$count` results. `$move_results` puts them at
        /// the start of the frame, where the arguments were.
        macro_rules! leave {
            ($count:expr, $move_results:expr) => {{
                let Some(caller) = callers.pop_if(|caller| caller.resume.results == $count) else {
                    break Ok(());
                };
                $move_results;

                base = caller.base as usize;
                next = caller.resume.op.index();
                frame = frame_at(stack, base);
                continue;
            }};
        }

        match ops[next] {
            Op::Fuel(steps) => {
                if fuel.spend(steps.into()).is_err() {
                    break Ok(());
                }
            }
            Op::Execute { .. } | Op::Yield | Op::Unlinked => break Ok(()),

            Op::Copy { dest, a } => word!(dest) = word!(a),
            Op::Set { dest, value } => word!(dest) = value,
            Op::Add { dest, a, b } => word!(dest) = dialect.wrap(word!(a).wrapping_add(word!(b))),
            Op::AddConst { dest, a, value } => {
                word!(dest) = dialect.wrap(word!(a).wrapping_add(value));
            }
            Op::Sub { dest, a, b } => word!(dest) = dialect.wrap(word!(a).wrapping_sub(word!(b))),
            Op::Binary {
                operator,
                dest,
                a,
                b,
            } => {
                word!(dest) = attempt!(binary(operator, word!(a), word!(b), dialect));
            }
            Op::BinaryConst {
                operator,
                dest,
                a,
                value,
            } => {
                word!(dest) = attempt!(binary(operator, word!(a), value, dialect));
            }
            Op::Unary { operator, dest, a } => word!(dest) = unary(operator, word!(a), dialect),

            Op::Jump { to } => {
                next = to.index();
                continue;
            }
            Op::JumpLess { a, b, to } => jump_if!(word!(a) < word!(b), to),
            Op::JumpNotLess { a, b, to } => jump_if!(word!(a) >= word!(b), to),
            Op::JumpEqual { a, b, to } => jump_if!(word!(a) == word!(b), to),
            Op::JumpNotEqual { a, b, to } => jump_if!(word!(a) != word!(b), to),
            Op::JumpLessConst { a, value, to } => jump_if!(word!(a) < value, to),
            Op::JumpNotLessConst { a, value, to } => jump_if!(word!(a) >= value, to),
            Op::JumpEqualConst { a, value, to } => jump_if!(word!(a) == value, to),
            Op::JumpNotEqualConst { a, value, to } => jump_if!(word!(a) != value, to),

            Op::LoadGlobal { dest, global } => word!(dest) = memory.globals[usize::from(global)],
            Op::StoreGlobal { global, a } => memory.globals[usize::from(global)] = word!(a),
            Op::LoadSlot {
                dest,
                object,
                index,
            } => {
                word!(dest) = attempt!(memory.slot(word!(object), word!(index)));
            }
            Op::LoadSlotConst {
                dest,
                object,
                index,
            } => {
                word!(dest) = attempt!(memory.slot(word!(object), index));
            }
            Op::StoreSlot { object, index, a } => {
                attempt!(memory.set_slot(word!(object), word!(index), word!(a)));
            }
            Op::StoreSlotConst { object, index, a } => {
                attempt!(memory.set_slot(word!(object), index, word!(a)));
            }
            Op::New { dest, first, shape } => {
                frame = attempt!(new_object(memory, stack, base, dest, first, shape));
            }

            Op::Call {
                first,
                arguments,
                locals,
                results,
                call,
                to,
            } => {
                let callee = Callable { entry: to, locals };
                enter!(callee, first, arguments, results, call);
            }
            Op::CallValue {
                first,
                arguments,
                function,
                results,
                call,
            } => match code.callables.get(&word!(function)) {
                Some(&callee) if callee.locals >= arguments => {
                    enter!(callee, first, arguments, results, call)
                }
                _ => break Ok(()),
            },
            Op::ReturnOne { a } => leave!(1, frame[0] = word!(a)),
            Op::Return { first, count } => {
                let first = usize::from(first);
                let results = first..first + usize::from(count);
                leave!(u16::from(count), frame.copy_within(results, 0));
            }
        }
        next += 1;
    };

    machine.base = base;
    (OpId(next as u32), outcome)
}
