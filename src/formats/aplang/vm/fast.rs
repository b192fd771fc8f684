//! The hot loop, which runs translated operations until one traps or needs the machine.

use std::hint::cold_path;

use super::cache::MemberCache;
use super::classes::Rank;
use super::heap::{Object, Objects};
use super::load::Program;
use super::machine::Machine;
use super::math;
use super::op::{Callable, ClassTest, FRAME_WINDOW, Op, OpId};
use super::order::Order;
use super::packed::Packed;
use super::roots::{Caller, Frame};
use super::translate::Translation;
use super::trap::{RunError, Trap};
use crate::formats::aplang::module::RefId;
use crate::index::Index;
use crate::vm::Fuel;

/// Why the hot loop stopped at an operation.
pub(super) enum Pause {
    /// The operation is still to be done.
    NeedsMachine,
    /// The outermost frame has returned.
    Finished,
    Trap(Trap),
}

/// Runs from `start`, and returns the operation that it stopped at.
#[inline(never)]
pub(super) fn run_ops(machine: &mut Machine, code: &mut Translation, start: OpId) -> (OpId, Pause) {
    // The length is a power of two. Masking the index in place of checking it leaves the dispatch
    // with no branch but its own.
    let mask = code.ops.len() - 1;
    let ops = &code.ops[..=mask];
    let roots = &mut machine.roots;
    let objects = &mut machine.objects;

    let mut next = start.index();
    let mut frame = frame_at(&mut roots.slots, roots.current.base);

    let pause = loop {
        /// The value in a slot of the current frame.
        macro_rules! slot {
            ($slot:expr) => {
                frame[usize::from($slot)]
            };
        }

        /// Like `?`, but it leaves only the loop.
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(trap) => {
                        cold_path();
                        break Pause::Trap(Trap::from(trap));
                    }
                }
            };
        }

        /// Unwraps an option, or leaves the operation to the machine.
        macro_rules! or_hand_over {
            ($option:expr) => {{
                let Some(value) = $option else {
                    cold_path();
                    break Pause::NeedsMachine;
                };
                value
            }};
        }

        /// Sets the result to what `$body` makes of two slots, which it sees as `$ty`.
        macro_rules! binary {
            ($op:ident, |$a:ident, $b:ident: $ty:ty| $body:expr) => {{
                let $a = <$ty>::unpack(slot!($op.a));
                let $b = <$ty>::unpack(slot!($op.b));
                slot!($op.d) = $body.pack();
            }};
        }

        /// Like `binary`, with the operation's constant as the second operand.
        macro_rules! with_const {
            ($op:ident, |$a:ident, $b:ident: $ty:ty| $body:expr) => {{
                let $a = <$ty>::unpack(slot!($op.a));
                let $b = <$ty>::unpack($op.value);
                slot!($op.d) = $body.pack();
            }};
        }

        /// Like `binary`, with one slot.
        macro_rules! unary {
            ($op:ident, |$a:ident: $ty:ty| $body:expr) => {{
                let $a = <$ty>::unpack(slot!($op.a));
                slot!($op.d) = $body.pack();
            }};
        }

        /// Like `binary`, for a method of integers that needs a divisor other than 0.
        macro_rules! divide {
            ($op:ident, $ty:ident :: $method:ident) => {{
                if $ty::unpack(slot!($op.b)) == 0 {
                    cold_path();
                    break Pause::Trap(RunError::DivideByZero.into());
                }
                binary!($op, |a, b: $ty| a.$method(b))
            }};
        }

        macro_rules! go_to {
            ($to:expr) => {
                next = $to.index()
            };
        }

        macro_rules! jump_if {
            ($op:ident, $test:expr) => {
                if $test {
                    go_to!($op.to);
                } else {
                    // Without a hint this becomes a conditional move, which cannot be predicted.
                    cold_path();
                }
            };
        }

        /// Compares two slots as `$ty`, and jumps if that holds.
        macro_rules! branch {
            ($op:ident, $ty:ident, $compare:tt) => {
                jump_if!($op, $ty::unpack(slot!($op.a)) $compare $ty::unpack(slot!($op.b)))
            };
        }

        /// Steps a counter of type `$ty`, and jumps if the comparison with `$bound` holds. Widening
        /// takes no operation, so the bound may have 64 bits whatever the counter has.
        macro_rules! count {
            ($op:ident, $ty:ident, $compare:tt $bound:expr) => {{
                let counter = $ty::unpack(slot!($op.counter)).wrapping_add($ty::from($op.step));
                slot!($op.counter) = counter.pack();
                jump_if!($op, i64::from(counter) $compare $bound)
            }};
        }

        /// The place of a field.
        macro_rules! field {
            ($op:ident) => {
                *match objects.fixed_field(slot!($op.object), &$op.fixed) {
                    Some(field) => field,
                    None => {
                        cold_path();
                        if $op.fixed.classes.is_empty() {
                            break Pause::NeedsMachine;
                        }
                        let object = slot!($op.object);
                        let cache = &mut code.fields;
                        attempt!(find_field(
                            objects,
                            cache,
                            &machine.program,
                            object,
                            $op.field.id()
                        ))
                    }
                }
            };
        }

        /// Enters a method whose arguments are in place, unless frames need more room first.
        macro_rules! enter {
            ($site:ident, $callee:expr) => {{
                let callee: Callable = $callee;
                let base = roots.current.base;
                let callee_base = base + u32::from($site.arguments);
                if callee_base as usize + usize::from(callee.frame_size) > machine.slot_room {
                    cold_path();
                    break Pause::NeedsMachine;
                }

                *or_hand_over!(roots.callers.get_mut(roots.caller_count)) = Caller {
                    frame: Frame {
                        at: $site.instruction,
                        base,
                    },
                    resume: OpId(next as u32),
                };
                roots.caller_count += 1;
                roots.current.base = callee_base;
                frame = frame_at(&mut roots.slots, callee_base);
                go_to!(callee.entry);
            }};
        }

        macro_rules! leave {
            () => {{
                let remaining = roots.caller_count.wrapping_sub(1);
                let Some(caller) = roots.callers.get(remaining) else {
                    cold_path();
                    break Pause::Finished;
                };
                roots.caller_count = remaining;
                roots.current.base = caller.frame.base;
                frame = frame_at(&mut roots.slots, caller.frame.base);
                go_to!(caller.resume);
            }};
        }

        let op = &ops[next & mask];
        next += 1;
        match op {
            Op::Fuel(steps) => or_hand_over!(machine.fuel.spend((*steps).into()).ok()),

            Op::Copy(op) => slot!(op.d) = slot!(op.a),
            Op::CopyTwo(first, second) => {
                slot!(first.d) = slot!(first.a);
                slot!(second.d) = slot!(second.a);
            }
            Op::Set { d, value } => slot!(*d) = *value,

            Op::Add32(op) => binary!(op, |a, b: i32| a.wrapping_add(b)),
            Op::Add64(op) => binary!(op, |a, b: i64| a.wrapping_add(b)),
            Op::Sub32(op) => binary!(op, |a, b: i32| a.wrapping_sub(b)),
            Op::Sub64(op) => binary!(op, |a, b: i64| a.wrapping_sub(b)),
            Op::Mul32(op) => binary!(op, |a, b: i32| a.wrapping_mul(b)),
            Op::Mul64(op) => binary!(op, |a, b: i64| a.wrapping_mul(b)),
            Op::Div32(op) => divide!(op, i32::wrapping_div),
            Op::Div64(op) => divide!(op, i64::wrapping_div),
            Op::Rem32(op) => divide!(op, i32::wrapping_rem),
            Op::Rem64(op) => divide!(op, i64::wrapping_rem),
            Op::UnsignedDiv32(op) => divide!(op, u32::wrapping_div),
            Op::UnsignedDiv64(op) => divide!(op, u64::wrapping_div),
            Op::UnsignedRem32(op) => divide!(op, u32::wrapping_rem),
            Op::UnsignedRem64(op) => divide!(op, u64::wrapping_rem),
            Op::And(op) => binary!(op, |a, b: u64| a & b),
            Op::Or(op) => binary!(op, |a, b: u64| a | b),
            Op::Xor(op) => binary!(op, |a, b: u64| a ^ b),
            Op::Shl32(op) => binary!(op, |a, b: i32| a.wrapping_shl(b as u32)),
            Op::Shl64(op) => binary!(op, |a, b: i64| a.wrapping_shl(b as u32)),
            Op::Shr32(op) => binary!(op, |a, b: i32| a.wrapping_shr(b as u32)),
            Op::Shr64(op) => binary!(op, |a, b: i64| a.wrapping_shr(b as u32)),
            Op::UnsignedShr32(op) => binary!(op, |a, b: u32| a.wrapping_shr(b)),
            Op::UnsignedShr64(op) => binary!(op, |a, b: u64| a.wrapping_shr(b as u32)),
            Op::LogicalAnd(op) => binary!(op, |a, b: u64| u64::from(a != 0) & u64::from(b != 0)),
            Op::LogicalOr(op) => binary!(op, |a, b: u64| u64::from(a | b != 0)),

            Op::AddConst32(op) => with_const!(op, |a, b: i32| a.wrapping_add(b)),
            Op::AddConst64(op) => with_const!(op, |a, b: i64| a.wrapping_add(b)),
            Op::MulConst32(op) => with_const!(op, |a, b: i32| a.wrapping_mul(b)),
            Op::MulConst64(op) => with_const!(op, |a, b: i64| a.wrapping_mul(b)),
            Op::AndConst(op) => with_const!(op, |a, b: u64| a & b),
            Op::OrConst(op) => with_const!(op, |a, b: u64| a | b),
            Op::XorConst(op) => with_const!(op, |a, b: u64| a ^ b),
            Op::ShrConst(count, op) => with_const!(op, |a, mask: i64| a >> count & mask),
            Op::DivPowerOfTwo(op, divisor) => unary!(op, |a: i64| divisor.quotient(a)),
            Op::RemPowerOfTwo(op, divisor) => unary!(op, |a: i64| divisor.remainder(a)),
            Op::DivConst(op, n) => unary!(op, |a: i64| code.divisors[*n as usize].quotient(a)),
            Op::RemConst(op, n) => unary!(op, |a: i64| code.divisors[*n as usize].remainder(a)),
            Op::SignExtend(unused, op) => unary!(op, |a: i64| a << unused >> unused),

            Op::AddF32(op) => binary!(op, |a, b: f32| a + b),
            Op::AddF64(op) => binary!(op, |a, b: f64| a + b),
            Op::SubF32(op) => binary!(op, |a, b: f32| a - b),
            Op::SubF64(op) => binary!(op, |a, b: f64| a - b),
            Op::MulF32(op) => binary!(op, |a, b: f32| a * b),
            Op::MulF64(op) => binary!(op, |a, b: f64| a * b),
            Op::DivF32(op) => binary!(op, |a, b: f32| a / b),
            Op::DivF64(op) => binary!(op, |a, b: f64| a / b),
            Op::AddConstF64(op) => with_const!(op, |a, b: f64| a + b),
            Op::MulConstF64(op) => with_const!(op, |a, b: f64| a * b),
            Op::DivConstF64(op) => with_const!(op, |a, b: f64| a / b),
            Op::SignedToF64(op) => unary!(op, |a: i64| a as f64),
            Op::F64To32(op) => unary!(op, |a: f64| a as i32),
            Op::F64To64(op) => unary!(op, |a: f64| a as i64),

            Op::Compare(outcomes, op) => binary!(op, |a, b: i64| outcomes.pick(a, b)),
            Op::CompareConst(outcomes, op, value) => {
                slot!(op.d) = outcomes.pick(i64::unpack(slot!(op.a)), (*value).into());
            }
            Op::CompareAny(ty, outcomes, op) => {
                binary!(op, |a, b: u64| outcomes.pick_as(*ty, a, b))
            }
            Op::Math(operator, ty, op) => {
                slot!(op.d) = attempt!(math::apply(*operator, *ty, slot!(op.a), slot!(op.b)));
            }
            Op::Unary(unary, op) => slot!(op.d) = unary.apply(slot!(op.a)),

            Op::Jump(to) => go_to!(to),
            Op::JumpLess(op) => branch!(op, i64, <),
            Op::JumpNotLess(op) => branch!(op, i64, >=),
            Op::JumpEqual(op) => branch!(op, i64, ==),
            Op::JumpNotEqual(op) => branch!(op, i64, !=),
            Op::JumpUnsignedLess(op) => branch!(op, u64, <),
            Op::JumpUnsignedNotLess(op) => branch!(op, u64, >=),
            Op::JumpLessConst(op) => jump_if!(op, (slot!(op.a) as i64) < op.value as i64),
            Op::JumpNotLessConst(op) => jump_if!(op, slot!(op.a) as i64 >= op.value as i64),
            Op::JumpEqualConst(op) => jump_if!(op, slot!(op.a) == op.value),
            Op::JumpNotEqualConst(op) => jump_if!(op, slot!(op.a) != op.value),
            Op::JumpAnyBits(op) => jump_if!(op, slot!(op.a) & op.value != 0),
            Op::JumpNoBits(op) => jump_if!(op, slot!(op.a) & op.value == 0),
            Op::JumpF32(orders, op) => {
                jump_if!(op, is_in::<f32>(*orders, slot!(op.a), slot!(op.b)))
            }
            Op::JumpF64(orders, op) => {
                jump_if!(op, is_in::<f64>(*orders, slot!(op.a), slot!(op.b)))
            }
            Op::JumpConstF64(orders, op) => {
                jump_if!(op, is_in::<f64>(*orders, slot!(op.a), op.value))
            }
            Op::CountLess32(op) => count!(op, i32, < i64::unpack(slot!(op.bound))),
            Op::CountLess64(op) => count!(op, i64, < i64::unpack(slot!(op.bound))),
            Op::CountNotGreater32(op) => count!(op, i32, <= i64::unpack(slot!(op.bound))),
            Op::CountNotGreater64(op) => count!(op, i64, <= i64::unpack(slot!(op.bound))),
            Op::CountLessConst32(op) => count!(op, i32, < i64::from(op.bound)),
            Op::CountLessConst64(op) => count!(op, i64, < i64::from(op.bound)),
            Op::CountNotLessConst32(op) => count!(op, i32, >= i64::from(op.bound)),
            Op::CountNotLessConst64(op) => count!(op, i64, >= i64::from(op.bound)),

            Op::GetGlobal { d, global } => slot!(*d) = roots.globals[*global as usize],
            Op::PutGlobal { a, global } => roots.globals[*global as usize] = slot!(*a),
            Op::GetField(op) => slot!(op.value) = field!(op),
            Op::PutField(op) => field!(op) = slot!(op.value),
            Op::Check(d, op) => {
                let object = slot!(op.a);
                let is_instance = is_known_instance(objects, object, op)
                    || objects.is_instance(object, machine.program.resolver.target(op.class.id()));
                slot!(*d) = is_instance.into();
            }
            Op::Cast(op) => {
                if !is_known_instance(objects, slot!(op.a), op) {
                    attempt!(objects.cast(&machine.program.resolver, slot!(op.a), op.class.id()));
                }
            }
            Op::New { d, rank, .. } => {
                slot!(*d) = or_hand_over!(new_simple_instance(objects, *rank));
                next += 1;
            }
            Op::Initialise { .. } | Op::CallHost(_) => break Pause::NeedsMachine,

            Op::Length(op, method) => {
                slot!(op.d) = attempt!(objects.receiver(method.id(), slot!(op.a))).len() as u64;
            }
            Op::ByteAt(op, method) => {
                let byte = attempt!(objects.byte_at(method.id(), slot!(op.a), slot!(op.b)));
                slot!(op.d) = byte.into();
            }
            Op::Same(op) => {
                let are_same = objects.are_same(slot!(op.a), slot!(op.b), &mut machine.fuel);
                slot!(op.d) = attempt!(are_same).into();
            }

            Op::FirstCall(site) => {
                slot!(site.arguments) = slot!(site.first);
                break Pause::NeedsMachine;
            }
            Op::Call(site, callee) => {
                slot!(site.arguments) = slot!(site.first);
                enter!(site, *callee);
            }
            Op::CallVirtual(site, method) => {
                let receiver = slot!(site.first);
                slot!(site.arguments) = receiver;
                let class = or_hand_over!(objects.class(receiver));
                enter!(site, *or_hand_over!(code.methods.get(class, method.id())));
            }
            Op::Return(a) => {
                frame[0] = slot!(*a);
                leave!();
            }
            Op::ReturnConst(value) => {
                frame[0] = *value;
                leave!();
            }
            Op::ReturnNothing => leave!(),
        }
    };

    (OpId(next as u32 - 1), pause)
}

/// The places that a slot can name.
#[inline(always)]
fn frame_at(slots: &mut [u64], base: u32) -> &mut [u64; FRAME_WINDOW] {
    let base = base as usize;
    slots[base..base + FRAME_WINDOW]
        .first_chunk_mut()
        .expect("the slice has the length of the array")
}

/// Whether `orders` has the bit for the order of two values of type `T`.
#[inline(always)]
fn is_in<T: Packed + PartialOrd>(orders: u8, a: u64, b: u64) -> bool {
    orders >> Order::number(T::unpack(a), T::unpack(b)) & 1 == 1
}

#[inline(always)]
fn is_known_instance(objects: &Objects, value: u64, test: &ClassTest) -> bool {
    let class = objects.class(value);
    class.is_some_and(|class| test.known.contains(class))
}

/// The place of a field whose slot depends on the class of the instance.
#[inline(never)]
fn find_field<'o>(
    objects: &'o mut Objects,
    cache: &mut MemberCache<u32>,
    program: &Program,
    value: u64,
    field: RefId,
) -> Result<&'o mut u64, RunError> {
    let class = objects.class(value);
    if let Some(&slot) = class.and_then(|class| cache.get(class, field)) {
        return Ok(objects.slot(value, slot as usize));
    }

    let slot = objects.find_slot(&program.resolver, value, field)?;
    if let Some(class) = class {
        cache.insert(class, field, slot as u32);
    }
    Ok(objects.slot(value, slot))
}

/// Makes an instance, if that takes no new layout, no code, no extra step and no collection.
#[inline(never)]
fn new_simple_instance(objects: &mut Objects, class: Rank) -> Option<u64> {
    let layout = objects.layouts[class.index()].as_ref()?;
    let is_simple = layout.initialisers.is_empty() && Fuel::steps_for(layout.template.len()) == 0;
    if !is_simple
        || !objects
            .heap
            .reserve_without_collecting(layout.instance_size())
    {
        return None;
    }

    let instance = Object::instance(class, layout);
    Some(objects.add(instance))
}
