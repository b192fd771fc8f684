//! The fast way to run: a loop over translated operations.
//!
//! Frames are laid out as in the plain interpreter. So at a trap, or when the step limit falls
//! inside a block, the run is handed over to it, and both ways stop at the same place by
//! construction.

use super::heap::BlockKind::{ByteArray, Pair, WordArray};
use super::load::{FrameLayout, LINK_WORDS};
use super::machine::{Machine, binary};
use super::op::{Callee, Op};
use super::plain::{self, Frame, Interpreter};
use super::translate::Translation;
use super::trap::{Trap, TrapKind};
use crate::vm::Termination;

/// Every frame is seen through a window of this many words, so a 16-bit slot needs no bounds check.
const WINDOW: usize = 1 << 16;

// The words of a frame's link: the caller's next operation, the start of the caller's frame, and
// the caller's slot that takes the result.
const RETURN_TO: usize = 0;
const CALLER_BASE: usize = 1;
const RESULT_SLOT: usize = 2;

/// Returns false for the rare programs that only the plain interpreter runs: those with a frame
/// that fills the window, or an entry point that declares arguments, whose use may trap.
pub(super) fn can_run(machine: &Machine) -> bool {
    let fits_window = |function| FrameLayout::of(function).size < WINDOW;
    let entry = machine.function(machine.entry_point());
    entry.args == 0 && machine.module.functions.iter().all(fits_window)
}

pub(super) fn run(mut machine: Machine) -> Termination {
    let translation = Translation::new(&machine);
    let entry = translation.functions[machine.entry_point().index()];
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
    };
    match run_ops(&translation, &mut machine, &mut state) {
        LoopExit::Trap(Trap::Exit(status)) => Termination::exit(status, machine.fuel),
        LoopExit::Trap(trap) => {
            let origin = translation.origins[state.next - 1];
            machine.fuel.refund(origin.prepaid_steps.into());
            hand_over(machine, &translation, state).terminate(trap, None)
        }
        LoopExit::ShortOfSteps => hand_over(machine, &translation, state).run(None),
    }
}

struct State {
    /// The slots of all frames. It is always a whole window longer than they have ever been.
    words: Vec<u32>,
    /// One past the operation in progress.
    next: usize,
    /// Where the innermost frame starts in `words`.
    base: usize,
    /// The number of calls in progress.
    depth: usize,
}

enum LoopExit {
    Trap(Trap),
    /// Fewer steps are left than the next block takes.
    ShortOfSteps,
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
    } = state;

    let mut frames = Vec::with_capacity(depth);
    for _ in 0..depth {
        let origin = translation.origins[next - 1];
        frames.push(Frame {
            function: origin.function,
            instruction: origin.instruction,
            base: base as u32,
        });
        next = words[base + RETURN_TO] as usize;
        base = words[base + CALLER_BASE] as usize;
    }

    frames.reverse();
    Interpreter::new(machine, frames, words)
}

#[inline(always)]
fn window(words: &mut [u32], base: usize) -> &mut [u32; WINDOW] {
    let window = words[base..].first_chunk_mut();
    window.expect("a window fits after every frame")
}

/// Makes room for frame number `depth`, which ends at word `end`, if the limits allow it.
#[cold]
fn grow(machine: &mut Machine, words: &mut Vec<u32>, depth: usize, end: usize) -> Result<(), Trap> {
    machine.admit_frame(depth, end)?;
    words.resize(machine.peak_frame_words + WINDOW, 0);
    Ok(())
}

/// The hot loop. It keeps the state in local variables, so that they can live in registers, and
/// uses macros where a function would have to borrow them.
fn run_ops(translation: &Translation, machine: &mut Machine, state: &mut State) -> LoopExit {
    let ops = &translation.ops[..];
    let State {
        ref mut words,
        mut next,
        mut base,
        mut depth,
    } = *state;
    let mut frame = window(words, base);

    let exit = loop {
        macro_rules! slot {
            ($slot:expr) => {
                frame[usize::from($slot)]
            };
        }

        // Like `?`, but it leaves the loop, after which the state is saved.
        macro_rules! or_trap {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(trap) => break LoopExit::Trap(trap),
                }
            };
        }

        // Opens the callee's frame. Its arguments are still to be written.
        macro_rules! enter {
            ($dst:expr, $caller_size:expr, $callee:expr) => {
                let Callee { start, frame_size } = $callee;
                let callee_base = base + usize::from($caller_size);
                let end = callee_base + usize::from(frame_size);
                if end > machine.peak_frame_words || depth >= machine.max_depth {
                    or_trap!(grow(machine, words, depth + 1, end));
                }

                frame = window(words, callee_base);
                frame[RETURN_TO] = next as u32;
                frame[CALLER_BASE] = base as u32;
                frame[RESULT_SLOT] = $dst.into();

                next = start as usize;
                base = callee_base;
                depth += 1;
            };
        }

        // Copies slots of the caller to the arguments of the frame that was just opened.
        macro_rules! pass_arguments {
            ($slots:expr, $caller_size:expr) => {
                let caller_base = base - usize::from($caller_size);
                for (parameter, &argument) in (base + LINK_WORDS..).zip($slots) {
                    words[parameter] = words[caller_base + usize::from(argument)];
                }
                frame = window(words, base);
            };
        }

        // Jumps, or else goes on after skipping some operations.
        macro_rules! jump_if {
            ($condition:expr, $to:expr $(, skip $skipped:literal)?) => {
                if $condition {
                    next = $to as usize;
                } else {
                    // The hint keeps this a branch, which the processor can run ahead of, and not
                    // a conditional move.
                    std::hint::cold_path();
                    $(next += $skipped;)?
                }
            };
        }

        let op = &ops[next];
        next += 1;
        match *op {
            Op::Halt => break LoopExit::Trap(Trap::Exit(0)),
            Op::Exit { src } => break LoopExit::Trap(Trap::Exit(slot!(src) as u8)),
            Op::EndOfCode => break LoopExit::Trap(TrapKind::EndOfCode.into()),
            Op::Charge { steps } => {
                if machine.fuel.spend(steps.into()).is_err() {
                    break LoopExit::ShortOfSteps;
                }
            }
            Op::ChargeFrame { steps } => {
                or_trap!(machine.fuel.spend(steps.into()).map_err(Trap::from));
            }
            Op::Clear { start, end } => frame[start.into()..end.into()].fill(0),

            Op::Move { dst, src } => slot!(dst) = slot!(src),
            Op::Set { dst, imm } => slot!(dst) = imm,
            Op::Add { dst, lhs, rhs } => slot!(dst) = slot!(lhs).wrapping_add(slot!(rhs)),
            Op::Sub { dst, lhs, rhs } => slot!(dst) = slot!(lhs).wrapping_sub(slot!(rhs)),
            Op::Mul { dst, lhs, rhs } => slot!(dst) = slot!(lhs).wrapping_mul(slot!(rhs)),
            Op::AddImm { dst, lhs, imm } => slot!(dst) = slot!(lhs).wrapping_add(imm),
            Op::MulImm { dst, lhs, imm } => slot!(dst) = slot!(lhs).wrapping_mul(imm),
            // The divisor is positive already. Saying so removes the checks for 0 and overflow.
            Op::DivImm { dst, lhs, imm } => slot!(dst) = (slot!(lhs) as i32 / imm.max(1)) as u32,
            Op::ModImm { dst, lhs, imm } => slot!(dst) = (slot!(lhs) as i32 % imm.max(1)) as u32,
            Op::MulAdd {
                dst,
                lhs,
                rhs,
                addend,
            } => {
                let product = slot!(lhs).wrapping_mul(slot!(rhs));
                slot!(dst) = product.wrapping_add(slot!(addend));
            }
            Op::MulImmAdd {
                dst,
                lhs,
                imm,
                addend,
            } => {
                let product = slot!(lhs).wrapping_mul(imm);
                slot!(dst) = product.wrapping_add(slot!(addend));
            }
            Op::Binary {
                opcode,
                dst,
                lhs,
                rhs,
            } => {
                slot!(dst) = or_trap!(binary(opcode, slot!(lhs), slot!(rhs), machine.unsigned));
            }
            Op::BinaryImm {
                opcode,
                dst,
                lhs,
                imm,
            } => {
                slot!(dst) = or_trap!(binary(opcode, slot!(lhs), imm, machine.unsigned));
            }
            Op::LowByte { dst, src } => slot!(dst) = slot!(src) & 0xff,

            Op::Jump { to } => next = to as usize,
            Op::JumpEq { lhs, rhs, to } => jump_if!(slot!(lhs) == slot!(rhs), to),
            Op::JumpNe { lhs, rhs, to } => jump_if!(slot!(lhs) != slot!(rhs), to),
            Op::JumpLt { lhs, rhs, to } => jump_if!((slot!(lhs) as i32) < slot!(rhs) as i32, to),
            Op::JumpLe { lhs, rhs, to } => jump_if!(slot!(lhs) as i32 <= slot!(rhs) as i32, to),
            Op::JumpInRange { src, low, span, to } => {
                jump_if!(slot!(src).wrapping_sub(low) <= span, to);
            }
            Op::AddImmJumpLt {
                counter,
                imm,
                limit,
                to,
            } => {
                slot!(counter) = slot!(counter).wrapping_add(imm);
                jump_if!((slot!(counter) as i32) < slot!(limit) as i32, to, skip 1);
            }
            Op::AddJumpLt {
                counter,
                stride,
                limit,
                to,
            } => {
                slot!(counter) = slot!(counter).wrapping_add(slot!(stride));
                jump_if!((slot!(counter) as i32) < slot!(limit) as i32, to, skip 1);
            }
            Op::AddImmJumpInRange {
                counter,
                imm,
                low,
                span,
                to,
            } => {
                slot!(counter) = slot!(counter).wrapping_add_signed(imm.into());
                jump_if!(slot!(counter).wrapping_sub(low) <= span, to, skip 1);
            }

            Op::Call1 {
                dst,
                first,
                caller_size,
                callee,
            } => {
                let first = slot!(first);
                enter!(dst, caller_size, callee);
                frame[LINK_WORDS] = first;
            }
            Op::Call2 {
                dst,
                first,
                second,
                caller_size,
                callee,
            } => {
                let first = slot!(first);
                let second = slot!(second);
                enter!(dst, caller_size, callee);
                frame[LINK_WORDS] = first;
                frame[LINK_WORDS + 1] = second;
            }
            Op::Call {
                dst,
                count,
                arguments,
                caller_size,
                callee,
            } => {
                enter!(dst, caller_size, callee);
                pass_arguments!(translation.arguments(arguments, count), caller_size);
            }
            Op::VirtualCall {
                dst,
                count,
                arguments,
                caller_size,
                method,
            } => {
                let passed = translation.arguments(arguments, count);
                let receiver = slot!(passed[0]);
                let function = or_trap!(machine.find_method(receiver, method.into(), passed.len()));
                enter!(dst, caller_size, translation.functions[function.index()]);
                pass_arguments!(passed, caller_size);
            }
            Op::Return { src } => {
                let result = slot!(src);
                let dst = frame[RESULT_SLOT] as u16;
                next = frame[RETURN_TO] as usize;
                base = frame[CALLER_BASE] as usize;
                depth -= 1;

                frame = window(words, base);
                slot!(dst) = result;
            }

            Op::LoadByte { dst, array, index } => {
                slot!(dst) = or_trap!(machine.heap.element(slot!(array), ByteArray, slot!(index)));
            }
            Op::LoadWord { dst, array, index } => {
                slot!(dst) = or_trap!(machine.heap.element(slot!(array), WordArray, slot!(index)));
            }
            Op::StoreByte { src, array, index } => {
                let heap = &mut machine.heap;
                or_trap!(heap.set_element(slot!(array), ByteArray, slot!(index), slot!(src)));
            }
            Op::StoreWord { src, array, index } => {
                let heap = &mut machine.heap;
                or_trap!(heap.set_element(slot!(array), WordArray, slot!(index), slot!(src)));
            }
            Op::StoreByteImm { imm, array, index } => {
                or_trap!(
                    machine
                        .heap
                        .set_element(slot!(array), ByteArray, slot!(index), imm)
                );
            }
            Op::StoreWordImm { imm, array, index } => {
                or_trap!(
                    machine
                        .heap
                        .set_element(slot!(array), WordArray, slot!(index), imm)
                );
            }
            Op::Length { dst, array } => slot!(dst) = or_trap!(machine.array_length(slot!(array))),
            Op::GetField { dst, object, field } => {
                slot!(dst) = or_trap!(machine.heap.field(slot!(object), field));
            }
            Op::SetField { src, object, field } => {
                or_trap!(machine.heap.set_field(slot!(object), field, slot!(src)));
            }
            Op::GetHalf { dst, pair, half } => {
                slot!(dst) = or_trap!(machine.heap.element(slot!(pair), Pair, half.into()));
            }
            Op::SetHalf { src, pair, half } => {
                or_trap!(
                    machine
                        .heap
                        .set_element(slot!(pair), Pair, half.into(), slot!(src))
                );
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
    };

    state.next = next;
    state.base = base;
    state.depth = depth;
    exit
}
