//! The interpreter's loop. It runs fused operations, and under `--plain` unfused ones.

use super::heap::NULL;
use super::load::Entry;
use super::machine::Machine;
use super::math;
use super::op::{Op, Outcomes};
use super::roots::{Frame, Roots};
use super::trap::{Trap, TrapKind};
use crate::formats::aplang::isa::Test;
use crate::vm::{Exhausted, Observer};

/// Why the inner loop stopped.
enum Pause {
    /// The current operation is paid for, and needs the whole machine.
    Slow,
    /// One operation has run, and the observer is to see the next.
    Stepped,
    /// The outermost frame has returned.
    Finished,
    Trap(Trap),
}

/// Fills the `unused` high bits of `value` with its sign.
#[inline(always)]
fn sign_extend(value: u64, unused: u8) -> u64 {
    (value as i64)
        .wrapping_shl(unused.into())
        .wrapping_shr(unused.into()) as u64
}

/// Picks the result that the order of `a` and `b` calls for.
#[inline(always)]
fn outcome(outcomes: Outcomes, a: i64, b: i64) -> u64 {
    outcomes[usize::from(a >= b) + usize::from(a > b)] as u64
}

impl Machine<'_, '_> {
    /// Runs until the outermost frame returns. Steps are counted if `METERED`, and `observer` sees
    /// each instruction if `OBSERVED`.
    pub(super) fn execute<const METERED: bool, const OBSERVED: bool>(
        &mut self,
        mut observer: Option<&mut dyn Observer>,
    ) -> Result<(), Trap> {
        loop {
            // An operation that costs no step starts no instruction, so it is not shown.
            if OBSERVED
                && let Some(observer) = &mut observer
                && self.program.steps[self.roots.current.pc as usize] > 0
            {
                observer.step(self)?;
                self.written_globals.clear();
            }
            if OBSERVED
                && let Op::PutGlobal { global, .. } =
                    self.program.ops[self.roots.current.pc as usize]
            {
                self.written_globals.push(global.index());
            }

            match self.run_ops::<METERED, OBSERVED>() {
                Pause::Slow => self.run_slow_op()?,
                Pause::Stepped => {}
                Pause::Finished => return Ok(()),
                Pause::Trap(trap) => return Err(trap),
            }
        }
    }

    /// Runs the current operation, which may allocate or use the host.
    fn run_slow_op(&mut self) -> Result<(), Trap> {
        match self.program.ops[self.roots.current.pc as usize] {
            Op::Call {
                arguments,
                target,
                frame_size,
            } => self.enter(arguments, Entry { target, frame_size })?,
            Op::CallVirtual { arguments, method } => self.call_virtual(arguments, method)?,
            Op::New { d, class } => self.new_instance(d, class)?,
            Op::CallInitialiser { object } => self.call_initialiser(object)?,
            Op::StoreInitial { object } => self.store_initial(object),
            Op::CallHost {
                arguments,
                native,
                method,
            } => {
                let values = [*self.slot(arguments), *self.slot(arguments + 1)];
                *self.slot(arguments) = self.call_host(native, method, values)?;
                self.roots.current.pc += 1;
            }
            // `run_ops` hands over no other operation.
            _ => {}
        }
        Ok(())
    }

    /// Runs the operations that need no memory, with the machine's state in local variables.
    #[inline(never)]
    fn run_ops<const METERED: bool, const OBSERVED: bool>(&mut self) -> Pause {
        let Machine {
            program,
            roots,
            objects,
            caller_room,
            ..
        } = self;
        let Roots {
            slots,
            callers,
            globals,
            current,
            ..
        } = roots;
        let ops = &program.ops[..];
        let slots = &mut slots[..];
        let caller_room = *caller_room;
        let mut pc = current.pc as usize;
        let mut base = current.base as usize;
        let mut fuel = self.fuel;

        // A slot of the current frame.
        macro_rules! at {
            ($slot:expr) => {
                slots[base + $slot as usize]
            };
        }

        let pause = loop {
            // These are macros because they leave or restart the loop.
            macro_rules! attempt {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(kind) => break Pause::Trap(Trap::Error(kind)),
                    }
                };
            }

            macro_rules! go_to {
                ($target:expr) => {{
                    pc = $target as usize;
                    if OBSERVED {
                        break Pause::Stepped;
                    } else {
                        continue;
                    }
                }};
            }

            macro_rules! call {
                ($arguments:expr, $target:expr, $frame_size:expr) => {{
                    let callee = base + $arguments as usize;
                    if callers.len() >= caller_room || callee + $frame_size as usize > slots.len() {
                        // Growing either stack needs a look at the limits.
                        break Pause::Slow;
                    }

                    callers.push(Frame {
                        pc: pc as u32,
                        base: base as u32,
                    });
                    base = callee;
                    go_to!($target)
                }};
            }

            macro_rules! leave {
                () => {{
                    let Some(caller) = callers.pop() else {
                        break Pause::Finished;
                    };
                    pc = caller.pc as usize;
                    base = caller.base as usize;
                }};
            }

            macro_rules! double {
                ($d:expr, $a:ident $operator:tt $b:ident) => {
                    at!($d) = (f64::from_bits(at!($a)) $operator f64::from_bits(at!($b))).to_bits()
                };
            }

            if METERED && fuel.spend(program.steps[pc].into()).is_err() {
                break Pause::Trap(Exhausted::Steps.into());
            }
            match ops[pc] {
                Op::Nop => {}
                Op::Move { d, a } => at!(d) = at!(a),
                Op::Const { d, bits } => at!(d) = bits,
                Op::Dup {
                    top,
                    count: 1,
                    below: 0,
                } => at!(top) = at!(top - 1),
                Op::Dup { top, count, below } => {
                    duplicate(slots, base + top as usize, count.into(), below.into())
                }
                Op::Swap { a } => slots.swap(base + a as usize, base + a as usize + 1),
                Op::Add { d, a, b, unused } => {
                    at!(d) = sign_extend(at!(a).wrapping_add(at!(b)), unused)
                }
                Op::Sub { d, a, b, unused } => {
                    at!(d) = sign_extend(at!(a).wrapping_sub(at!(b)), unused)
                }
                Op::Mul { d, a, b, unused } => {
                    at!(d) = sign_extend(at!(a).wrapping_mul(at!(b)), unused)
                }
                Op::AddImmediate { d, a, b, unused } => {
                    at!(d) = sign_extend(at!(a).wrapping_add(b as u64), unused)
                }
                Op::AddDouble { d, a, b } => double!(d, a + b),
                Op::SubDouble { d, a, b } => double!(d, a - b),
                Op::MulDouble { d, a, b } => double!(d, a * b),
                Op::Math {
                    d,
                    a,
                    b,
                    operator,
                    ty,
                } => at!(d) = attempt!(math::apply(operator, ty, at!(a), at!(b))),
                Op::MathImmediate {
                    d,
                    a,
                    b,
                    operator,
                    ty,
                } => {
                    at!(d) = attempt!(math::apply(operator, ty, at!(a), b as u64));
                }
                Op::Compare { d, a, b, outcomes } => {
                    at!(d) = outcome(outcomes, at!(a) as i64, at!(b) as i64)
                }
                Op::CompareImmediate { d, a, b, outcomes } => {
                    at!(d) = outcome(outcomes, at!(a) as i64, b.into())
                }
                Op::Invert { a, negate, operand } => at!(a) = math::invert(operand, negate, at!(a)),
                Op::Convert { d, a, from, to } => at!(d) = math::convert(from, to, at!(a)),
                Op::Jump { target } => go_to!(target),
                Op::Branch {
                    a,
                    b,
                    condition,
                    target,
                } => {
                    if condition.holds(at!(a) as i64, at!(b) as i64) {
                        go_to!(target)
                    }
                }
                Op::BranchImmediate {
                    a,
                    b,
                    condition,
                    target,
                } => {
                    if condition.holds(at!(a) as i64, b.into()) {
                        go_to!(target)
                    }
                }
                Op::GetGlobal { d, global } => at!(d) = globals[global.index()],
                Op::PutGlobal { global, a } => globals[global.index()] = at!(a),
                Op::GetField { d, object, field } => {
                    at!(d) = *attempt!(objects.field(&program.resolver, at!(object), field));
                }
                Op::PutField { object, field, a } => {
                    *attempt!(objects.field(&program.resolver, at!(object), field)) = at!(a);
                }
                Op::Test {
                    object,
                    test,
                    class,
                } => {
                    let is_instance =
                        objects.is_instance(at!(object), program.resolver.target(class));
                    if test != Test::Cast {
                        at!(object) = (is_instance == (test == Test::Check)).into();
                    } else if !is_instance && at!(object) != NULL {
                        let found = objects.classify(at!(object));
                        break Pause::Trap(TrapKind::Cast(class, found).into());
                    }
                }
                Op::Call {
                    arguments,
                    target,
                    frame_size,
                } => call!(arguments, target, frame_size),
                Op::CallVirtual { arguments, method } => {
                    let Some(found) = objects.cached_method(at!(arguments), method) else {
                        break Pause::Slow;
                    };
                    call!(
                        arguments,
                        program.entries[found].target,
                        program.entries[found].frame_size
                    )
                }
                Op::Return { a } => {
                    // The frame's first slot is where the caller expects the result.
                    at!(0) = at!(a);
                    leave!()
                }
                Op::ReturnNothing => leave!(),
                Op::CallHost { .. }
                | Op::New { .. }
                | Op::CallInitialiser { .. }
                | Op::StoreInitial { .. } => {
                    break Pause::Slow;
                }
            }
            go_to!(pc + 1)
        };

        *current = Frame {
            pc: pc as u32,
            base: base as u32,
        };
        self.fuel = fuel;
        pause
    }
}

/// Copies the top `count` entries to beneath the `below` under them. `top` is the first free slot.
fn duplicate(slots: &mut [u64], top: usize, count: usize, below: usize) {
    let lowest = top - count - below;
    slots.copy_within(lowest..top, lowest + count);
    slots.copy_within(top..top + count, lowest);
}
