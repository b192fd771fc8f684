//! The loop of the fast VM.

use super::WINDOW;
use super::lower::Translation;
use super::op::{Callee, Fast};
use crate::formats::wacc::vm::fault::Fault;
use crate::formats::wacc::vm::heap::Shape;
use crate::formats::wacc::vm::machine::{LINK_WORDS, Machine, binary};

/// A frame's link holds the caller's `next` and `base`, then the word that takes the result.
pub(super) struct State {
    /// Always a whole window longer than the frames have ever been.
    pub words: Vec<u32>,
    /// One past the operation in progress.
    pub next: usize,
    pub base: usize,
    pub depth: usize,
}

pub(super) enum Stop {
    Exit(u8),
    Fault(Fault),
    /// Fewer steps are left than the next block takes.
    ShortOfSteps,
}

#[inline(always)]
fn window(words: &mut [u32], base: usize) -> &mut [u32; WINDOW] {
    words[base..]
        .first_chunk_mut()
        .expect("a window fits after every frame")
}

#[cold]
fn grow(
    machine: &mut Machine,
    words: &mut Vec<u32>,
    depth: usize,
    top: usize,
) -> Result<(), Fault> {
    machine.admit_frame(depth, top)?;
    words.resize(machine.high_water + WINDOW, 0);
    Ok(())
}

pub(super) fn run(code: &Translation, machine: &mut Machine, state: &mut State) -> Stop {
    let ops = &code.ops[..];
    let State {
        ref mut words,
        mut next,
        mut base,
        mut depth,
    } = *state;
    let mut frame = window(words, base);
    let stop = loop {
        macro_rules! slot {
            ($slot:expr) => {
                frame[usize::from($slot)]
            };
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(fault) => break Stop::Fault(fault),
                }
            };
        }
        // Opens the callee's frame. Its arguments are still to be written.
        macro_rules! enter {
            ($dest:expr, $top:expr, $callee:expr) => {
                let Callee { start, size } = $callee;
                let inner = base + usize::from($top);
                if inner + usize::from(size) > machine.high_water || depth >= machine.max_depth {
                    attempt!(grow(machine, words, depth + 1, inner + usize::from(size)));
                }
                frame = window(words, inner);
                (frame[0], frame[1], frame[2]) = (next as u32, base as u32, $dest.into());
                (next, base, depth) = (start as usize, inner, depth + 1);
            };
        }
        macro_rules! pass {
            ($slots:expr, $top:expr) => {
                let outer = base - usize::from($top);
                for (to, &from) in (base + LINK_WORDS..).zip($slots) {
                    words[to] = words[outer + usize::from(from)];
                }
                frame = window(words, base);
            };
        }
        // The hint keeps this a branch, which the processor can run ahead of, not a select.
        macro_rules! jump_if {
            ($test:expr, $to:expr, $skip:literal) => {
                if $test {
                    next = $to as usize;
                } else {
                    std::hint::cold_path();
                    next += $skip;
                }
            };
        }
        let op = &ops[next];
        next += 1;
        match *op {
            Fast::Halt => break Stop::Exit(0),
            Fast::Exit { s } => break Stop::Exit(slot!(s) as u8),
            Fast::EndOfCode => break Stop::Fault(Fault::EndOfCode),
            Fast::Charge { steps } => {
                if machine.fuel.spend(steps.into()).is_err() {
                    break Stop::ShortOfSteps;
                }
            }
            Fast::Clear { from, to } => frame[from.into()..to.into()].fill(0),

            Fast::Move { d, a } => slot!(d) = slot!(a),
            Fast::Set { d, k } => slot!(d) = k,
            Fast::Add { d, a, b } => slot!(d) = slot!(a).wrapping_add(slot!(b)),
            Fast::Sub { d, a, b } => slot!(d) = slot!(a).wrapping_sub(slot!(b)),
            Fast::Mul { d, a, b } => slot!(d) = slot!(a).wrapping_mul(slot!(b)),
            Fast::AddConstant { d, a, k } => slot!(d) = slot!(a).wrapping_add(k),
            Fast::MulConstant { d, a, k } => slot!(d) = slot!(a).wrapping_mul(k),
            Fast::DivConstant { d, a, k } => slot!(d) = (slot!(a) as i32 / k.max(1)) as u32,
            Fast::ModConstant { d, a, k } => slot!(d) = (slot!(a) as i32 % k.max(1)) as u32,
            Fast::MulAdd { d, a, b, s } => {
                slot!(d) = slot!(a).wrapping_mul(slot!(b)).wrapping_add(slot!(s))
            }
            Fast::ScaleAdd { d, a, k, s } => {
                slot!(d) = slot!(a).wrapping_mul(k).wrapping_add(slot!(s))
            }
            Fast::Binary { op, d, a, b } => {
                slot!(d) = attempt!(binary(op, slot!(a), slot!(b), machine.unsigned))
            }
            Fast::BinaryConstant { op, d, a, k } => {
                slot!(d) = attempt!(binary(op, slot!(a), k, machine.unsigned))
            }
            Fast::LowByte { d, a } => slot!(d) = slot!(a) & 0xff,

            Fast::Jump { to } => next = to as usize,
            Fast::JumpEq { a, b, to } => jump_if!(slot!(a) == slot!(b), to, 0),
            Fast::JumpNe { a, b, to } => jump_if!(slot!(a) != slot!(b), to, 0),
            Fast::JumpLt { a, b, to } => jump_if!((slot!(a) as i32) < slot!(b) as i32, to, 0),
            Fast::JumpLe { a, b, to } => jump_if!(slot!(a) as i32 <= slot!(b) as i32, to, 0),
            Fast::JumpInRange { a, low, span, to } => {
                jump_if!(slot!(a).wrapping_sub(low) <= span, to, 0)
            }
            Fast::StepLt { d, k, b, to } => {
                slot!(d) = slot!(d).wrapping_add(k);
                jump_if!((slot!(d) as i32) < slot!(b) as i32, to, 1);
            }
            Fast::StrideLt { d, a, b, to } => {
                slot!(d) = slot!(d).wrapping_add(slot!(a));
                jump_if!((slot!(d) as i32) < slot!(b) as i32, to, 1);
            }
            Fast::StepInRange {
                d,
                k,
                low,
                span,
                to,
            } => {
                slot!(d) = slot!(d).wrapping_add_signed(k.into());
                jump_if!(slot!(d).wrapping_sub(low) <= span, to, 1);
            }

            Fast::Call1 { d, a, top, callee } => {
                let first = slot!(a);
                enter!(d, top, callee);
                frame[LINK_WORDS] = first;
            }
            Fast::Call2 {
                d,
                a,
                b,
                top,
                callee,
            } => {
                let both = (slot!(a), slot!(b));
                enter!(d, top, callee);
                (frame[LINK_WORDS], frame[LINK_WORDS + 1]) = both;
            }
            Fast::Call {
                d,
                count,
                arguments,
                top,
                callee,
            } => {
                enter!(d, top, callee);
                pass!(&code.arguments[arguments as usize..][..count.into()], top);
            }
            Fast::VirtualCall {
                d,
                count,
                arguments,
                top,
                slot,
            } => {
                let passed = &code.arguments[arguments as usize..][..count.into()];
                let function =
                    attempt!(machine.method(slot!(passed[0]), slot.into(), passed.len()));
                enter!(d, top, code.functions[function.index()]);
                pass!(passed, top);
            }
            Fast::Return { s } => {
                let (result, dest) = (slot!(s), frame[2] as u16);
                (next, base, depth) = (frame[0] as usize, frame[1] as usize, depth - 1);
                frame = window(words, base);
                slot!(dest) = result;
            }

            Fast::LoadByte { d, a, b } => {
                slot!(d) = attempt!(machine.heap.element(slot!(a), Shape::Bytes, slot!(b)))
            }
            Fast::LoadWord { d, a, b } => {
                slot!(d) = attempt!(machine.heap.element(slot!(a), Shape::Words, slot!(b)))
            }
            Fast::StoreByte { s, a, b } => {
                attempt!(
                    machine
                        .heap
                        .set_element(slot!(a), Shape::Bytes, slot!(b), slot!(s))
                )
            }
            Fast::StoreWord { s, a, b } => {
                attempt!(
                    machine
                        .heap
                        .set_element(slot!(a), Shape::Words, slot!(b), slot!(s))
                )
            }
            Fast::StoreByteConstant { k, a, b } => {
                attempt!(
                    machine
                        .heap
                        .set_element(slot!(a), Shape::Bytes, slot!(b), k)
                )
            }
            Fast::StoreWordConstant { k, a, b } => {
                attempt!(
                    machine
                        .heap
                        .set_element(slot!(a), Shape::Words, slot!(b), k)
                )
            }
            Fast::Length { d, a } => slot!(d) = attempt!(machine.length(slot!(a))),
            Fast::GetField { d, a, field } => {
                slot!(d) = attempt!(machine.heap.field(slot!(a), field))
            }
            Fast::SetField { s, a, field } => {
                attempt!(machine.heap.set_field(slot!(a), field, slot!(s)))
            }
            Fast::GetHalf { d, a, second } => {
                slot!(d) = attempt!(machine.heap.element(slot!(a), Shape::Pair, second.into()))
            }
            Fast::SetHalf { s, a, second } => {
                attempt!(
                    machine
                        .heap
                        .set_element(slot!(a), Shape::Pair, second.into(), slot!(s))
                )
            }
            Fast::NewArray { d, width, length } => {
                slot!(d) = attempt!(machine.new_array(width, length))
            }
            Fast::NewObject { d, class } => slot!(d) = attempt!(machine.new_object(class)),
            Fast::NewPair { d, a, b } => slot!(d) = attempt!(machine.new_pair(slot!(a), slot!(b))),
            Fast::NewString { d, string } => slot!(d) = attempt!(machine.new_string(string)),
            Fast::Free { s } => attempt!(machine.heap.free(slot!(s))),
            Fast::Print { op, s } => attempt!(machine.print(op, slot!(s))),
            Fast::Read { op, d } => slot!(d) = attempt!(machine.read(op)),
        }
    };
    (state.next, state.base, state.depth) = (next, base, depth);
    stop
}
