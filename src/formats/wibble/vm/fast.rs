//! Running translated operations. Whatever is rare, such as a first call, more room for frames or
//! the last few steps under a limit, is handed to the machine, so that it is written only once.

use std::convert::Infallible;

use super::callables::Callable;
use super::load::Action;
use super::machine::{Caller, FRAME_ROOM, Machine};
use super::memory::{Memory, ObjectShape, function_value};
use super::op::{CallSite, Move, Op, OpId, Origin, Resume, Sum, Value};
use super::operators::binary;
use super::plain;
use super::translate::{ProgramPoint, Translation};
use super::trap::{RunError, Trap};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::Binary;
use crate::index::Index;
use crate::vm::{Cursor, record};

/// A call clears this many words at once if that covers its locals, which is quicker than counting.
const FEW_LOCALS: usize = 8;

/// The words from the start of a frame on. Indexing this with a byte needs no check.
type Frame = [i64; FRAME_ROOM];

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

#[inline(always)]
fn frame_at(stack: &mut [i64], base: u32) -> &mut Frame {
    let base = base as usize;
    let frame = stack[base..base + FRAME_ROOM].as_mut_array();
    frame.expect("the slice has that length")
}

/// Sets the locals that are no arguments to 0. It may clear words of the empty stack after them.
#[inline(always)]
fn clear_locals(frame: &mut Frame, arguments: u8, locals: u8) {
    let first = usize::from(arguments);
    match usize::from(locals - arguments) {
        0 => {}
        1..=FEW_LOCALS => {
            let words = frame[first..].first_chunk_mut().expect("a frame is long");
            *words = [0; FEW_LOCALS];
        }
        count => frame[first..][..count].fill(0),
    }
}

/// Makes an object from the slots that start at `first`, puts it in `dest`, and returns the frame.
///
/// The collector borrows the whole stack, so the frame must be found again. If that were inlined,
/// the compiler would do it ahead of time at every jump of the hot loop.
#[inline(never)]
fn new_object<'s>(
    memory: &mut Memory,
    stack: &'s mut [i64],
    base: u32,
    dest: u8,
    first: u8,
    shape: ObjectShape,
) -> Result<&'s mut Frame, Trap> {
    // The values are on top of the stack, so the collector's roots end with them.
    let first = base as usize + usize::from(first);
    let roots = &stack[..first + usize::from(shape.filled)];
    let object = memory.allocate(shape, roots, first)?;

    let frame = frame_at(stack, base);
    frame[usize::from(dest)] = object;
    Ok(frame)
}

/// Keeps the choice among all operators out of the hot loop, which seldom needs it.
#[inline(never)]
fn any_binary(operator: Binary, a: i64, b: i64, dialect: Dialect) -> Result<i64, RunError> {
    binary(operator, a, b, dialect)
}

/// Reads a slot of a frozen object, or traps. Being cold, it costs the hot loop no registers.
#[cold]
#[inline(never)]
fn other_slot(memory: &Memory, object: i64, index: i64) -> Result<i64, RunError> {
    memory.slot(object, index)
}

/// The hot loop. It runs until an operation traps or needs the machine, and returns that one.
///
/// Operands of several fields are matched by reference, since a copy is loaded whole and then has
/// to be taken apart.
#[rustfmt::skip]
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
    let Machine { memory, fuel, stack, callers, caller_room, .. } = machine;
    let stack = &mut stack[..];
    let caller_room = *caller_room;

    let mut cursor = Cursor::new(&code.ops, start.index());
    let mut base = machine.base as u32;
    let mut frame = frame_at(stack, base);
    let mut trap: Option<Trap> = None;

    // A `break` with no trap leaves the current operation to the machine.
    loop {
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
                    Err(cause) => break record(&mut trap, cause.into()),
                }
            };
        }

        macro_rules! sum {
            ($sum:expr) => {{
                let sum: &Sum = $sum;
                dialect.wrap(word!(sum.slot).wrapping_add(sum.offset.into()))
            }};
        }

        macro_rules! make_moves {
            ($moves:expr) => {
                for Move { dest, value } in $moves {
                    word!(*dest) = sum!(value);
                }
            };
        }

        /// Applies a fixed operator, so no choice is left to make at run time.
        macro_rules! apply {
            ($operator:expr, $dest:expr, $a:expr, $b:expr) => {
                word!($dest) = attempt!(binary($operator, word!($a), $b, dialect))
            };
        }

        macro_rules! multiply_and_add {
            ($dest:expr, $a:expr, $factor:expr, $addend:expr) => {
                word!($dest) = dialect.wrap(word!($a).wrapping_mul($factor).wrapping_add($addend))
            };
        }

        /// Reads a slot of an object, with the common case kept apart from all that can fail.
        macro_rules! slot_of {
            ($object:expr, $index:expr) => {{
                let object = $object;
                let index = $index;
                match memory.heap_slot(object, index) {
                    Some(value) => value,
                    None => attempt!(other_slot(memory, object, index)),
                }
            }};
        }

        macro_rules! jump_if {
            ($test:expr, $to:expr) => {
                cursor.branch($test, $to.index(), 0)
            };
        }

        macro_rules! move_and_jump_if {
            ($step:expr, $test:expr, $to:expr) => {{
                make_moves!([$step]);
                jump_if!($test, $to);
            }};
        }

        macro_rules! add_and_jump_if {
            ($counter:ident += $stride:ident, $test:expr, $to:expr) => {{
                apply!(Binary::Add, $counter, $counter, word!($stride));
                jump_if!($test, $to);
            }};
        }

        /// Enters a function, unless frames need more room first.
        macro_rules! enter {
            ($callee:expr, $site:expr, $resume:expr) => {{
                let Callable { entry, locals } = $callee;
                let &CallSite { first, arguments, results, call } = $site;
                let callee_base = base + u32::from(first);
                if callers.len() >= caller_room || callee_base as usize + FRAME_ROOM > stack.len() {
                    break;
                }

                let resume = Resume { op: $resume, results };
                callers.push(Caller { base, call, resume });

                base = callee_base;
                cursor.jump(entry.index());
                frame = frame_at(stack, base);
                clear_locals(frame, arguments, locals);
            }};
        }

        macro_rules! call {
            ($moves:expr, $site:expr, $to:expr, $locals:expr) => {{
                make_moves!($moves);
                let resume = OpId(cursor.position() as u32);
                enter!(Callable { entry: $to, locals: $locals }, $site, resume);
            }};
        }

        /// Returns to a caller whose code expects `$count` results. `$move_results` puts them at
        /// the start of the frame, where the arguments were.
        macro_rules! leave {
            ($count:expr $(, $move_results:expr)?) => {{
                let caller = match callers.last() {
                    Some(&caller) if caller.resume.results == $count => caller,
                    _ => break,
                };
                callers.pop();
                $($move_results;)?

                base = caller.base;
                cursor.jump(caller.resume.op.index());
                frame = frame_at(stack, base);
            }};
        }

        match *cursor.fetch() {
            Op::Fuel(steps) => {
                if fuel.spend(steps.into()).is_err() {
                    break;
                }
            }
            Op::Execute { .. } | Op::Yield | Op::Unlinked => break,

            Op::Copy { dest, a } => word!(dest) = word!(a),
            Op::Move2 { ref moves } => make_moves!(moves),
            Op::Set { dest, value } => word!(dest) = value,
            Op::Add { dest, a, b } => apply!(Binary::Add, dest, a, word!(b)),
            Op::Sub { dest, a, b } => apply!(Binary::Sub, dest, a, word!(b)),
            Op::Mul { dest, a, b } => apply!(Binary::Mul, dest, a, word!(b)),
            Op::Div { dest, a, b } => apply!(Binary::Div, dest, a, word!(b)),
            Op::Mod { dest, a, b } => apply!(Binary::Mod, dest, a, word!(b)),
            Op::And { dest, a, b } => apply!(Binary::And, dest, a, word!(b)),
            Op::Or { dest, a, b } => apply!(Binary::Or, dest, a, word!(b)),
            Op::Xor { dest, a, b } => apply!(Binary::Xor, dest, a, word!(b)),
            Op::AddConst { dest, a, value } => apply!(Binary::Add, dest, a, value),
            Op::DivConst { dest, a, ref divisor } => word!(dest) = divisor.quotient(word!(a)),
            Op::ModConst { dest, a, ref divisor } => word!(dest) = divisor.remainder(word!(a)),
            Op::DivPower { dest, a, ref divisor } => word!(dest) = divisor.quotient(word!(a)),
            Op::ModPower { dest, a, ref divisor } => word!(dest) = divisor.remainder(word!(a)),
            Op::AndConst { dest, a, value } => apply!(Binary::And, dest, a, value),
            Op::OrConst { dest, a, value } => apply!(Binary::Or, dest, a, value),
            Op::XorConst { dest, a, value } => apply!(Binary::Xor, dest, a, value),
            Op::LsrConst { dest, a, value } => apply!(Binary::Lsr, dest, a, value),
            Op::AsrConst { dest, a, value } => apply!(Binary::Asr, dest, a, value),
            Op::Affine { dest, a, factor, offset } => multiply_and_add!(dest, a, factor, offset),
            Op::MulAdd { dest, a, b, addend } => {
                multiply_and_add!(dest, a, word!(b), word!(addend));
            }
            Op::MulAddConst { dest, a, addend, factor } => {
                multiply_and_add!(dest, a, factor, word!(addend));
            }
            Op::Compare { relation, dest, a, b } => {
                word!(dest) = relation.holds(word!(a), word!(b)).into();
            }
            Op::CompareConst { relation, dest, a, value } => {
                word!(dest) = relation.holds(word!(a), value).into();
            }
            Op::Binary { operator, dest, a, b } => {
                word!(dest) = attempt!(any_binary(operator, word!(a), word!(b), dialect));
            }
            Op::BinaryConst { operator, dest, a, value } => {
                word!(dest) = attempt!(any_binary(operator, word!(a), value, dialect));
            }

            Op::Jump { to } => cursor.jump(to.index()),
            Op::JumpLess { a, b, to } => jump_if!(word!(a) < word!(b), to),
            Op::JumpNotLess { a, b, to } => jump_if!(word!(a) >= word!(b), to),
            Op::JumpEqual { a, b, to } => jump_if!(word!(a) == word!(b), to),
            Op::JumpNotEqual { a, b, to } => jump_if!(word!(a) != word!(b), to),
            Op::JumpLessConst { a, value, to } => jump_if!(word!(a) < value, to),
            Op::JumpNotLessConst { a, value, to } => jump_if!(word!(a) >= value, to),
            Op::JumpEqualConst { a, value, to } => jump_if!(word!(a) == value, to),
            Op::JumpNotEqualConst { a, value, to } => jump_if!(word!(a) != value, to),
            Op::JumpOnBits { if_any, a, mask, to } => {
                jump_if!((word!(a) & mask != 0) == if_any, to);
            }

            Op::MoveJumpLess { ref step, a, b, to } => {
                move_and_jump_if!(step, word!(a) < word!(b), to);
            }
            Op::MoveJumpNotLess { ref step, a, b, to } => {
                move_and_jump_if!(step, word!(a) >= word!(b), to);
            }
            Op::MoveJumpNotEqual { ref step, a, b, to } => {
                move_and_jump_if!(step, word!(a) != word!(b), to);
            }
            Op::MoveJumpLessConst { ref step, a, value, to } => {
                move_and_jump_if!(step, word!(a) < value, to);
            }
            Op::MoveJumpNotLessConst { ref step, a, value, to } => {
                move_and_jump_if!(step, word!(a) >= value, to);
            }
            Op::MoveJumpNotEqualConst { ref step, a, value, to } => {
                move_and_jump_if!(step, word!(a) != value, to);
            }
            Op::AddJumpLess { counter, stride, a, b, to } => {
                add_and_jump_if!(counter += stride, word!(a) < word!(b), to);
            }
            Op::AddJumpNotLess { counter, stride, a, b, to } => {
                add_and_jump_if!(counter += stride, word!(a) >= word!(b), to);
            }
            Op::AddJumpLessConst { counter, stride, a, value, to } => {
                add_and_jump_if!(counter += stride, word!(a) < value, to);
            }

            Op::LoadGlobal { dest, global } => word!(dest) = memory.globals[usize::from(global)],
            Op::StoreGlobal { global, a } => memory.globals[usize::from(global)] = word!(a),
            Op::LoadSlot { dest, object, ref index } => {
                word!(dest) = slot_of!(word!(object), sum!(index));
            }
            Op::LoadSlotConst { dest, object, index } => {
                word!(dest) = slot_of!(word!(object), index);
            }
            Op::LoadSlotByBits { dest, object, ref index } => {
                let index = index.extract(word!(index.slot));
                word!(dest) = slot_of!(word!(object), index);
            }
            Op::StoreSlot { object, ref index, a } => {
                attempt!(memory.set_slot(word!(object), sum!(index), word!(a)));
            }
            Op::StoreSlotConst { object, index, a } => {
                attempt!(memory.set_slot(word!(object), index, word!(a)));
            }
            Op::StoreSlotByBits { object, a, ref index } => {
                let index = index.extract(word!(index.slot));
                attempt!(memory.set_slot(word!(object), index, word!(a)));
            }
            Op::SetSlot { object, ref index, value } => {
                attempt!(memory.set_slot(word!(object), sum!(index), value));
            }
            Op::Size { dest, object } => {
                word!(dest) = attempt!(memory.slot_count(word!(object))) as i64;
            }
            Op::LoadByte { dest, array, ref index } => {
                word!(dest) = attempt!(memory.byte(word!(array), sum!(index)));
            }
            Op::StoreByte { array, ref index, a } => {
                attempt!(memory.set_byte(word!(array), sum!(index), word!(a)));
            }
            Op::SetByte { array, ref index, value } => {
                attempt!(memory.set_byte(word!(array), sum!(index), value));
            }
            Op::Length { dest, array } => {
                word!(dest) = attempt!(memory.bytes(word!(array))).len() as i64;
            }
            Op::New { ref moves, dest, first, shape } => {
                make_moves!(moves);
                frame = attempt!(new_object(memory, stack, base, dest, first, shape));
            }

            Op::Call1 { locals, ref moves, ref site, to } => call!(moves, site, to, locals),
            Op::Call2 { locals, ref moves, ref site, to } => call!(moves, site, to, locals),
            Op::Call3 { locals, ref moves, ref site, to } => call!(moves, site, to, locals),
            Op::CallValue { function, ref moves, ref site, resume } => {
                make_moves!(moves);
                match code.callables.get(word!(function)) {
                    Some(callee) if callee.locals >= site.arguments => {
                        enter!(*callee, site, resume);
                    }
                    _ => break,
                }
            }
            Op::ReturnOne { a } => leave!(1, frame[0] = word!(a)),
            Op::ReturnConst { value } => leave!(1, frame[0] = value),
            Op::Return { count: 0, .. } => leave!(0),
            Op::Return { first, count } => {
                let first = usize::from(first);
                let results = first..first + usize::from(count);
                leave!(u16::from(count), frame.copy_within(results, 0));
            }
        }
    }

    machine.base = base as usize;
    (OpId(cursor.position() as u32 - 1), trap.map_or(Ok(()), Err))
}
