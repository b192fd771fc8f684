//! The fast way to run: a loop over translated operations.
//!
//! Frames are laid out as in the plain interpreter. So at a trap, or when the step limit falls
//! inside a block, the run is handed over to it, and both ways stop at the same place by
//! construction.

use super::heap::BlockKind::{ByteArray, Object, Pair, WordArray};
use super::load::{FrameLayout, LINK_WORDS};
use super::machine::{Machine, binary};
use super::op::{CallSite, Callee, Op, Sum};
use super::plain::{self, Frame, Interpreter};
use super::translate::Translation;
use super::trap::{RunError, Trap};
use crate::formats::wacc::isa::Opcode;
use crate::vm::{Cursor, Termination, record};

/// Every frame is seen through a window of this many words, so a 16-bit slot needs no bounds check.
const WINDOW: usize = 1 << 16;

/// How far past the end of its own frame a call may write arguments.
const ARGUMENT_ROOM: usize = LINK_WORDS + u8::MAX as usize;

// The words of a frame's link: the caller's next operation, the start of the caller's frame, and
// the caller's slot that takes the result.
const RETURN_TO: usize = 0;
const CALLER_BASE: usize = 1;
const RESULT_SLOT: usize = 2;

/// Returns false for the rare programs that only the plain interpreter runs: those with a frame
/// that fills the window, or an entry point that declares arguments, whose use may trap.
pub(super) fn can_run(machine: &Machine) -> bool {
    let fits_window = |function| FrameLayout::of(function).size + ARGUMENT_ROOM < WINDOW;
    let entry = machine.function(machine.entry_point());
    entry.args == 0 && machine.module.functions.iter().all(fits_window)
}

pub(super) fn run(mut machine: Machine) -> Termination {
    let mut translation = Translation::new(&machine);
    let entry = translation.callee(machine.entry_point(), &machine);
    if machine.admit_frame(1, entry.frame_size.into()).is_err() {
        // The plain interpreter meets the same limit, and reports it.
        return plain::run(machine, None);
    }

    // The entry point's link is all zeros, so it returns to operation 0, which halts.
    let mut state = State {
        words: vec![0; machine.peak_frame_words + WINDOW],
        next: entry.start as usize,
        base: 0,
        depth: 1,
        trap: None,
    };
    loop {
        run_ops(&translation, &mut machine, &mut state);
        let Op::Stub { function } = translation.ops[state.next - 1] else {
            break;
        };
        let callee = translation.callee(function, &machine);
        link_call(&mut translation, &mut state, callee);
    }

    match state.trap {
        Some(Trap::Exit(status)) => Termination::exit(status, machine.fuel),
        Some(trap) => {
            let origin = translation.origins[state.next - 1];
            machine.fuel.refund(origin.prepaid_steps.into());
            hand_over(machine, &translation, state).terminate(trap, None)
        }
        // Fewer steps are left than the next block takes.
        None => hand_over(machine, &translation, state).run(None),
    }
}

struct State {
    /// The slots of all frames. It is always a whole window longer than they have ever been.
    words: Vec<u32>,
    /// One past the operation in progress.
    next: usize,
    /// Where the innermost frame starts in `words`.
    base: u32,
    /// The number of calls in progress.
    depth: usize,
    /// What stopped the loop.
    trap: Option<Trap>,
}

/// Lets the call in progress, which has reached a stub, go on at its callee. From then on it goes
/// there directly. A virtual call needs no change, as it looks its callee up each time.
fn link_call(translation: &mut Translation, state: &mut State, callee: Callee) {
    let after_call = state.words[state.base as usize + RETURN_TO] as usize;
    if let Some(stub) = translation.ops[after_call - 1].callee_mut() {
        *stub = callee;
    }
    state.next = callee.start as usize;
}

/// Makes a plain interpreter that stands where the fast loop stopped.
fn hand_over<'a, 'h>(
    machine: Machine<'a, 'h>,
    translation: &Translation,
    state: State,
) -> Interpreter<'a, 'h> {
    let State {
        words,
        mut next,
        mut base,
        depth,
        ..
    } = state;

    let mut frames = Vec::with_capacity(depth);
    for _ in 0..depth {
        let origin = translation.origins[next - 1];
        frames.push(Frame {
            function: origin.function,
            instruction: origin.instruction,
            base,
        });
        let link = &words[base as usize..];
        next = link[RETURN_TO] as usize;
        base = link[CALLER_BASE];
    }

    frames.reverse();
    Interpreter::new(machine, frames, words)
}

#[inline(always)]
fn window(words: &mut [u32], base: u32) -> &mut [u32; WINDOW] {
    let base = base as usize;
    let window = words[base..base + WINDOW].as_mut_array();
    window.expect("the slice has that length")
}

/// Makes room for frame number `depth`, which ends at word `end`, if the limits allow it.
#[cold]
#[inline(never)]
fn grow(machine: &mut Machine, words: &mut Vec<u32>, depth: usize, end: usize) -> Result<(), Trap> {
    machine.admit_frame(depth, end)?;
    words.resize(machine.peak_frame_words + WINDOW, 0);
    Ok(())
}

/// Keeps the choice among all opcodes out of the hot loop, which seldom needs it.
#[inline(never)]
fn any_binary(machine: &Machine, opcode: Opcode, lhs: u32, rhs: u32) -> Result<u32, Trap> {
    binary(opcode, lhs, rhs, machine.unsigned)
}

/// The hot loop. It keeps the state in local variables, so that they can live in registers, and
/// uses macros where a function would have to borrow them. Operands of several fields are matched
/// by reference, since a copy is loaded whole and then has to be taken apart.
#[rustfmt::skip]
#[inline(never)]
fn run_ops(translation: &Translation, machine: &mut Machine, state: &mut State) {
    let State { ref mut words, next, mut base, mut depth, ref mut trap } = *state;
    let mut cursor = Cursor::new(&translation.ops, next);
    let mut frame = window(words, base);

    loop {
        macro_rules! slot {
            ($slot:expr) => {
                frame[usize::from($slot)]
            };
        }

        macro_rules! signed {
            ($slot:expr) => {
                slot!($slot) as i32
            };
        }

        macro_rules! sum {
            ($sum:expr) => {{
                let sum: &Sum = $sum;
                slot!(sum.slot).wrapping_add_signed(sum.offset.into())
            }};
        }

        // Like `?`, but it leaves the loop, after which the state is saved.
        macro_rules! or_trap {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(cause) => break record(trap, cause.into()),
                }
            };
        }

        // Reads or writes a block. Only when that fails is it worth finding out why.
        macro_rules! access {
            ($block:expr, $kind:expr, $method:ident($($operand:expr),*)) => {{
                let handle = slot!($block);
                match machine.heap.$method(handle, $($operand),*) {
                    Some(value) => value,
                    None => break record(trap, machine.heap.explain_access(handle, $kind)),
                }
            }};
        }

        macro_rules! divisor {
            ($slot:expr) => {
                match signed!($slot) {
                    0 => break record(trap, RunError::DivideByZero.into()),
                    divisor => divisor,
                }
            };
        }

        macro_rules! call {
            ($site:expr, $callee:expr, $($argument:expr),*) => {{
                let CallSite { dst, frame_size: caller_size } = $site;
                let Callee { start, frame_size } = $callee;
                let arguments = [$(sum!($argument)),*];

                let callee_base = base as usize + usize::from(caller_size);
                let end = callee_base + usize::from(frame_size);
                if end > machine.peak_frame_words || depth >= machine.max_depth {
                    or_trap!(grow(machine, words, depth + 1, end));
                }

                frame = window(words, callee_base as u32);
                frame[RETURN_TO] = cursor.position() as u32;
                frame[CALLER_BASE] = base;
                frame[RESULT_SLOT] = dst.into();
                *frame[LINK_WORDS..].first_chunk_mut().expect("a window is long") = arguments;

                cursor.jump(start as usize);
                base = callee_base as u32;
                depth += 1;
            }};
        }

        macro_rules! leave {
            ($result:expr) => {{
                let result = $result;
                let dst = frame[RESULT_SLOT] as u16;
                cursor.jump(frame[RETURN_TO] as usize);
                base = frame[CALLER_BASE];
                depth -= 1;

                frame = window(words, base);
                slot!(dst) = result;
            }};
        }

        macro_rules! jump_if {
            ($condition:expr, $to:expr) => {
                cursor.branch($condition, $to as usize, 0)
            };
        }

        macro_rules! add_and_jump_if {
            ($counter:ident += $addend:expr, $condition:expr, $to:expr) => {{
                slot!($counter) = slot!($counter).wrapping_add($addend);
                cursor.branch($condition, $to as usize, 1);
            }};
        }

        match *cursor.fetch() {
            Op::Halt => break record(trap, Trap::Exit(0)),
            Op::Stub { .. } => break,
            Op::Exit { src } => break record(trap, Trap::Exit(slot!(src) as u8)),
            Op::EndOfCode => break record(trap, RunError::EndOfCode.into()),
            Op::Charge { steps } => {
                if machine.fuel.spend(steps.into()).is_err() {
                    break;
                }
            }
            Op::ChargeFrame { steps } => or_trap!(machine.fuel.spend(steps.into())),
            Op::Clear { start, end } => frame[start.into()..end.into()].fill(0),

            Op::Move { dst, src } => slot!(dst) = slot!(src),
            Op::Move2 { ref dst, ref src } => {
                slot!(dst[0]) = slot!(src[0]);
                slot!(dst[1]) = slot!(src[1]);
            }
            Op::Set { dst, imm } => slot!(dst) = imm,
            Op::Add { dst, lhs, rhs } => slot!(dst) = slot!(lhs).wrapping_add(slot!(rhs)),
            Op::Sub { dst, lhs, rhs } => slot!(dst) = slot!(lhs).wrapping_sub(slot!(rhs)),
            Op::Mul { dst, lhs, rhs } => slot!(dst) = slot!(lhs).wrapping_mul(slot!(rhs)),
            Op::Div { dst, lhs, rhs } => {
                slot!(dst) = signed!(lhs).wrapping_div(divisor!(rhs)) as u32;
            }
            Op::Mod { dst, lhs, rhs } => {
                slot!(dst) = signed!(lhs).wrapping_rem(divisor!(rhs)) as u32;
            }
            Op::AddImm { dst, lhs, imm } => slot!(dst) = slot!(lhs).wrapping_add(imm),
            Op::DivImm { dst, lhs, ref divisor } => {
                slot!(dst) = divisor.quotient(signed!(lhs)) as u32;
            }
            Op::ModImm { dst, lhs, ref divisor } => {
                slot!(dst) = divisor.remainder(signed!(lhs)) as u32;
            }
            Op::Affine { dst, src, factor, offset } => {
                slot!(dst) = slot!(src).wrapping_mul(factor).wrapping_add(offset);
            }
            Op::MulAdd { dst, lhs, rhs, addend } => {
                slot!(dst) = slot!(lhs).wrapping_mul(slot!(rhs)).wrapping_add(slot!(addend));
            }
            Op::MulImmAdd { dst, lhs, imm, addend } => {
                slot!(dst) = slot!(lhs).wrapping_mul(imm).wrapping_add(slot!(addend));
            }
            Op::Compare { relation, dst, lhs, rhs } => {
                slot!(dst) = relation.holds(signed!(lhs), signed!(rhs)).into();
            }
            Op::CompareImm { relation, dst, lhs, imm } => {
                slot!(dst) = relation.holds(signed!(lhs), imm).into();
            }
            Op::And { dst, lhs, rhs } => slot!(dst) = (slot!(lhs) != 0 && slot!(rhs) != 0).into(),
            Op::Or { dst, lhs, rhs } => slot!(dst) = (slot!(lhs) != 0 || slot!(rhs) != 0).into(),
            Op::LowByte { dst, src } => slot!(dst) = slot!(src) & 0xff,
            Op::Binary { opcode, dst, lhs, rhs } => {
                slot!(dst) = or_trap!(any_binary(machine, opcode, slot!(lhs), slot!(rhs)));
            }
            Op::BinaryImm { opcode, dst, lhs, imm } => {
                slot!(dst) = or_trap!(any_binary(machine, opcode, slot!(lhs), imm));
            }

            Op::Jump { to } => cursor.jump(to as usize),
            Op::JumpEq { lhs, rhs, to } => jump_if!(slot!(lhs) == slot!(rhs), to),
            Op::JumpNe { lhs, rhs, to } => jump_if!(slot!(lhs) != slot!(rhs), to),
            Op::JumpLt { lhs, rhs, to } => jump_if!(signed!(lhs) < signed!(rhs), to),
            Op::JumpLe { lhs, rhs, to } => jump_if!(signed!(lhs) <= signed!(rhs), to),
            Op::JumpInside { src, interval, to } => jump_if!(interval.contains(slot!(src)), to),
            Op::JumpOnBits { if_any, src, mask, to } => {
                jump_if!((slot!(src) & mask != 0) == if_any, to);
            }

            Op::AddImmJumpNe { counter, imm, lhs, rhs, to } => {
                add_and_jump_if!(counter += imm, slot!(lhs) != slot!(rhs), to);
            }
            Op::AddImmJumpLt { counter, imm, lhs, rhs, to } => {
                add_and_jump_if!(counter += imm, signed!(lhs) < signed!(rhs), to);
            }
            Op::AddImmJumpLe { counter, imm, lhs, rhs, to } => {
                add_and_jump_if!(counter += imm, signed!(lhs) <= signed!(rhs), to);
            }
            Op::AddImmJumpInside { counter, imm, src, interval, to } => {
                add_and_jump_if!(counter += imm, interval.contains(slot!(src)), to);
            }
            Op::AddJumpLt { counter, stride, lhs, rhs, to } => {
                add_and_jump_if!(counter += slot!(stride), signed!(lhs) < signed!(rhs), to);
            }
            Op::AddJumpLe { counter, stride, lhs, rhs, to } => {
                add_and_jump_if!(counter += slot!(stride), signed!(lhs) <= signed!(rhs), to);
            }
            Op::AddJumpInside { counter, stride, src, interval, to } => {
                add_and_jump_if!(counter += slot!(stride), interval.contains(slot!(src)), to);
            }

            Op::Call1 { site, callee, arguments: [ref first] } => call!(site, callee, first),
            Op::Call2 { site, callee, arguments: [ref first, ref second] } => {
                call!(site, callee, first, second);
            }
            Op::Call3 { site, callee, arguments: [ref first, ref second, ref third] } => {
                call!(site, callee, first, second, third);
            }
            Op::VirtualCall { count, site, method, ref arguments } => {
                let [own, second, third] = arguments;
                let receiver = sum!(own);
                let method = usize::from(method);
                let Some(function) = machine.try_find_method(receiver, method, count.into()) else {
                    break record(trap, machine.explain_method(receiver, method));
                };
                call!(site, translation.functions[function.index()], own, second, third);
            }
            Op::Return { ref result } => leave!(sum!(result)),
            Op::ReturnImm { imm } => leave!(imm),

            Op::LoadByte { dst, array, ref index } => {
                slot!(dst) = access!(array, ByteArray, try_element(ByteArray, sum!(index)));
            }
            Op::LoadWord { dst, array, ref index } => {
                slot!(dst) = access!(array, WordArray, try_element(WordArray, sum!(index)));
            }
            Op::StoreByte { src, array, ref index } => {
                access!(array, ByteArray, try_set_element(ByteArray, sum!(index), slot!(src)));
            }
            Op::StoreWord { src, array, ref index } => {
                access!(array, WordArray, try_set_element(WordArray, sum!(index), slot!(src)));
            }
            Op::StoreByteImm { imm, array, ref index } => {
                access!(array, ByteArray, try_set_element(ByteArray, sum!(index), imm));
            }
            Op::StoreWordImm { imm, array, ref index } => {
                access!(array, WordArray, try_set_element(WordArray, sum!(index), imm));
            }
            Op::Length { dst, array } => slot!(dst) = or_trap!(machine.array_length(slot!(array))),
            Op::GetField { dst, object, field } => {
                slot!(dst) = access!(object, Object, try_field(field));
            }
            Op::SetField { src, object, field } => {
                access!(object, Object, try_set_field(field, slot!(src)));
            }
            Op::GetHalf { dst, pair, half } => {
                slot!(dst) = access!(pair, Pair, try_element(Pair, half.into()));
            }
            Op::SetHalf { src, pair, half } => {
                access!(pair, Pair, try_set_element(Pair, half.into(), slot!(src)));
            }

            Op::NewArray { dst, width, length } => {
                slot!(dst) = or_trap!(machine.new_array(width, length));
            }
            Op::NewObject { dst, class } => slot!(dst) = or_trap!(machine.new_object(class)),
            Op::NewPair { dst, first, second } => {
                slot!(dst) = or_trap!(machine.new_pair(slot!(first), slot!(second)));
            }
            Op::NewString { dst, string } => slot!(dst) = or_trap!(machine.new_string(string)),
            Op::Free { src } => or_trap!(machine.heap.free(slot!(src))),

            Op::Print { opcode, src } => or_trap!(machine.print(opcode, slot!(src))),
            Op::Read { opcode, dst } => slot!(dst) = or_trap!(machine.read(opcode)),
        }
    }

    state.next = cursor.position();
    state.base = base;
    state.depth = depth;
}
