//! Running translated operations, and handing over to the machine when one of them stops.

use std::hint::cold_path;

use super::machine::Machine;
use super::op::{Op, OpId, Origin, ProgramPoint, STEP_FALLBACK_OPS, Source, Window};
use super::shortcuts::{Destination, load_far, store_far, try_step, try_unary, window_of};
use super::translate::Translation;
use super::trap::Result;
use super::value::{Tag, Value};
use crate::formats::wickit::isa::Opcode;
use crate::index::Index;

impl Machine<'_, '_> {
    /// Runs until the outermost call returns, or until so few steps are left that the plain
    /// interpreter must count them.
    pub(super) fn run_translated(&mut self, code: &mut Translation) -> Result<()> {
        while self.finished_with.is_none() {
            let Some(start) = code.entry(self.point(), self.program) else {
                self.run_steps(1)?;
                continue;
            };

            // The loop holds a part of the stack, and calls methods of the machine meanwhile.
            let mut stack = std::mem::take(&mut self.roots.stack);
            let stopped = self.run_ops(&mut stack, code, start);
            self.roots.stack = stack;

            let origin = code.origins[stopped.index()];
            self.go_back_to(origin);
            match code.ops[stopped.index()] {
                Op::Fuel(_) => break,
                Op::Untranslated { jump } => code.link(jump, origin.point, self.program),
                _ => self.run_steps(origin.steps_to_run)?,
            }
        }
        Ok(())
    }

    fn point(&mut self) -> ProgramPoint {
        let frame = *self.frame();
        ProgramPoint {
            pc: frame.pc,
            depth: self.roots.top as u32 - frame.floor,
        }
    }

    fn go_back_to(&mut self, origin: Origin) {
        self.frame().pc = origin.point.pc;
        self.fuel.refund(origin.prepaid.into());

        let frame = *self.frame();
        self.roots.top = (frame.floor + origin.point.depth) as usize;
        if let Some(slot) = origin.unwritten {
            let value = slot.read(window_of(&mut self.roots.stack, frame));
            self.replace_from(self.roots.top - 1, value);
        }
    }

    /// Runs `count` instructions plainly, or fewer if one of them changes the frame.
    fn run_steps(&mut self, count: u16) -> Result<()> {
        let depth = self.frames.len();
        for _ in 0..count {
            self.fuel.spend(1)?;
            self.step()?;
            if self.frames.len() != depth {
                break;
            }
        }
        Ok(())
    }

    /// The hot loop. It runs until an operation stops, and returns that one.
    #[inline(never)]
    fn run_ops(&mut self, stack: &mut [Value], code: &Translation, start: OpId) -> OpId {
        let ops = &code.ops[..];
        let mut next = start.index();
        let mut window: &mut Window = window_of(stack, *self.frame());

        loop {
            macro_rules! read {
                ($source:expr) => {
                    $source.read(window)
                };
            }

            macro_rules! set {
                ($dest:expr, $value:expr) => {{
                    let value: Value = $value;
                    window[usize::from($dest)] = value;
                }};
            }

            /// Like `?`, but it stops the operation.
            macro_rules! attempt {
                ($option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => break,
                    }
                };
            }

            macro_rules! jump_if {
                ($holds:expr, $to:expr) => {{
                    if $holds {
                        next = $to.index();
                        continue;
                    }

                    // The hint keeps this a branch. With a conditional move, the next dispatch
                    // would have to wait for the condition.
                    cold_path();
                }};
            }

            /// Goes on in another frame, or after a call.
            macro_rules! transfer {
                ($destination:expr) => {{
                    let destination: Destination = attempt!($destination);
                    next = destination.op.index();
                    window = destination.window;
                    continue;
                }};
            }

            macro_rules! arithmetic {
                ($operator:ident, $binary:expr) => {
                    attempt!(self.try_arithmetic(Opcode::$operator, $binary, window))
                };
            }

            /// `$on_integers` is what the comparison's outcomes come to for two integers.
            macro_rules! branch {
                ($on_integers:tt, $comparison:expr, $to:expr) => {{
                    let lhs = read!($comparison.lhs);
                    let rhs = read!($comparison.rhs);
                    if lhs.tag.both_fit_long(rhs.tag) {
                        jump_if!((lhs.bits as i64) $on_integers (rhs.bits as i64), $to);
                    } else {
                        cold_path();
                        jump_if!(attempt!(self.try_compare($comparison, window)), $to);
                    }
                }};
            }

            macro_rules! step {
                ($step:expr, $to:expr) => {
                    if let Some(holds) = try_step($step, window) {
                        jump_if!(holds, $to);
                        next += STEP_FALLBACK_OPS;
                    }
                };
            }

            match ops[next] {
                Op::Fuel(steps) => attempt!(self.fuel.spend(steps.into()).ok()),
                Op::Interpret | Op::Untranslated { .. } => break,

                Op::Copy { dest, source } => set!(dest, read!(source)),
                Op::CopyTwo { dests, sources } => {
                    set!(dests[0], read!(sources[0]));
                    set!(dests[1], read!(sources[1]));
                }
                Op::CopyConst { dest, value } => set!(dest, read!(value)),
                Op::LoadFar { dest, offset } => {
                    window = load_far(stack, *self.frame(), dest, offset);
                }
                Op::StoreFar { source, offset } => {
                    window = store_far(stack, *self.frame(), source, offset);
                }
                Op::LoadStatic { dest, id } => set!(dest, self.roots.statics[id.index()].load()),
                Op::StoreStatic { source, id } => self.roots.statics[id.index()] = read!(source),
                Op::LoadString { dest, id } => {
                    let string = self.roots.literals[id.index()];
                    if string.tag == Tag::Null {
                        break;
                    }
                    set!(dest, string);
                }
                Op::RequireThis(slot) => {
                    if read!(slot).tag == Tag::Null {
                        break;
                    }
                }

                Op::Add(ref binary) => arithmetic!(Add, binary),
                Op::Sub(ref binary) => arithmetic!(Sub, binary),
                Op::Mul(ref binary) => arithmetic!(Mul, binary),
                Op::Div(ref binary) => arithmetic!(Div, binary),
                Op::Mod(ref binary) => arithmetic!(Mod, binary),
                Op::And(ref binary) => arithmetic!(And, binary),
                Op::Or(ref binary) => arithmetic!(Or, binary),
                Op::Xor(ref binary) => arithmetic!(Xor, binary),
                Op::Shl(ref binary) => arithmetic!(Shl, binary),
                Op::Shr(ref binary) => arithmetic!(Shr, binary),
                Op::AddConst(ref binary) => arithmetic!(Add, binary),
                Op::SubConst(ref binary) => arithmetic!(Sub, binary),
                Op::MulConst(ref binary) => arithmetic!(Mul, binary),
                Op::DivConst(ref binary) => arithmetic!(Div, binary),
                Op::ModConst(ref binary) => arithmetic!(Mod, binary),
                Op::AndConst(ref binary) => arithmetic!(And, binary),
                Op::OrConst(ref binary) => arithmetic!(Or, binary),
                Op::XorConst(ref binary) => arithmetic!(Xor, binary),
                Op::ShlConst(ref binary) => arithmetic!(Shl, binary),
                Op::ShrConst(ref binary) => arithmetic!(Shr, binary),
                Op::DivByPowerOfTwo(ref binary) => {
                    attempt!(self.try_divide_by_power_of_two(Opcode::Div, binary, window))
                }
                Op::ModByPowerOfTwo(ref binary) => {
                    attempt!(self.try_divide_by_power_of_two(Opcode::Mod, binary, window))
                }
                Op::Unary {
                    dest,
                    source,
                    operator,
                } => set!(dest, attempt!(try_unary(operator, read!(source)))),
                Op::Compare {
                    dest,
                    ref comparison,
                } => set!(
                    dest,
                    attempt!(self.try_compare(comparison, window).map(Value::bool))
                ),
                Op::CompareConst {
                    dest,
                    ref comparison,
                } => set!(
                    dest,
                    attempt!(self.try_compare(comparison, window).map(Value::bool))
                ),
                Op::Same {
                    dest,
                    lhs,
                    rhs,
                    negated,
                } => {
                    let is_same = attempt!(self.try_is_same(read!(lhs), read!(rhs)));
                    set!(dest, Value::bool(is_same != negated));
                }

                Op::Jump(to) => {
                    next = to.index();
                    continue;
                }
                Op::JumpLess(ref comparison, to) => branch!(<, comparison, to),
                Op::JumpLessOrEqual(ref comparison, to) => branch!(<=, comparison, to),
                Op::JumpGreater(ref comparison, to) => branch!(>, comparison, to),
                Op::JumpGreaterOrEqual(ref comparison, to) => branch!(>=, comparison, to),
                Op::JumpEqual(ref comparison, to) => branch!(==, comparison, to),
                Op::JumpNotEqual(ref comparison, to) => branch!(!=, comparison, to),
                Op::JumpLessConst(ref comparison, to) => branch!(<, comparison, to),
                Op::JumpLessOrEqualConst(ref comparison, to) => branch!(<=, comparison, to),
                Op::JumpGreaterConst(ref comparison, to) => branch!(>, comparison, to),
                Op::JumpGreaterOrEqualConst(ref comparison, to) => branch!(>=, comparison, to),
                Op::JumpEqualConst(ref comparison, to) => branch!(==, comparison, to),
                Op::JumpNotEqualConst(ref comparison, to) => branch!(!=, comparison, to),
                Op::Step(ref step, to) => step!(step, to),
                Op::StepToConst(ref step, to) => step!(step, to),
                Op::StepByConst(ref step, to) => step!(step, to),
                Op::StepByConstToConst(ref step, to) => step!(step, to),
                Op::JumpBool(test, to) => {
                    let value = read!(test.source);
                    if value.tag != Tag::Bool {
                        break;
                    }
                    jump_if!(value == Value::bool(test.when), to);
                }
                Op::JumpTruthy(test, to) => {
                    let is_truthy = attempt!(self.try_is_truthy(read!(test.source)));
                    jump_if!(is_truthy == test.when, to);
                }
                Op::JumpNull(test, to) => {
                    let is_null = read!(test.source).tag == Tag::Null;
                    jump_if!(is_null == test.when, to);
                }
                Op::JumpSame(test, other, to) => {
                    let is_same = attempt!(self.try_is_same(read!(test.source), read!(other)));
                    jump_if!(is_same == test.when, to);
                }

                Op::New { dest } => set!(dest, attempt!(self.try_new_object())),
                Op::Get {
                    dest,
                    owner,
                    ref key,
                } => set!(dest, attempt!(self.try_get(read!(owner), key))),
                Op::Set {
                    owner,
                    source,
                    ref key,
                } => attempt!(self.try_set(read!(owner), key, read!(source))),
                Op::Length {
                    dest,
                    owner,
                    ref key,
                } => set!(dest, attempt!(self.try_length(read!(owner), key))),
                Op::Satisfies { dest, source, ty } => {
                    let holds = attempt!(self.try_satisfies(read!(source), ty));
                    set!(dest, Value::bool(holds));
                }
                Op::CheckType { source, ty } => attempt!(self.try_check_type(read!(source), ty)),
                Op::AddOrigin { object, template } => {
                    attempt!(self.try_add_origin(read!(object), template));
                }

                Op::MakeArray { object, count } => {
                    let elements = &window[usize::from(object) + 1..][..usize::from(count)];
                    attempt!(self.try_make_array(read!(object), elements));
                }
                Op::Element { dest, owner, index } => {
                    set!(dest, attempt!(self.try_element(read!(owner), read!(index))));
                }
                Op::ElementConst { dest, owner, index } => {
                    set!(dest, attempt!(self.try_element(read!(owner), read!(index))));
                }
                Op::SetElement {
                    array,
                    index,
                    source,
                } => attempt!(self.try_set_element(read!(array), read!(index), read!(source))),
                Op::SetElementConst {
                    array,
                    index,
                    value,
                } => attempt!(self.try_set_element(read!(array), read!(index), read!(value))),
                Op::Push { array, source } => attempt!(self.try_push(read!(array), read!(source))),
                Op::Pop { dest, array } => set!(dest, attempt!(self.try_pop(read!(array)))),
                Op::Substring {
                    dest,
                    string,
                    from,
                    to,
                } => {
                    let part = self.try_substring(read!(string), read!(from), read!(to));
                    set!(dest, attempt!(part));
                }
                Op::Convert { dest, source, to } => {
                    set!(dest, attempt!(self.try_convert(read!(source), to)));
                }
                Op::ToString { dest, source } => {
                    set!(dest, attempt!(self.try_to_string(read!(source))));
                }

                Op::Call { callee, ref site } => {
                    let callee = read!(callee);
                    transfer!(self.try_call(stack, code, callee, site));
                }
                Op::CallStatic { ref site, id } => {
                    let callee = self.roots.statics[id.index()].load();
                    transfer!(self.try_call(stack, code, callee, site));
                }
                Op::CallMethod {
                    owner,
                    ref site,
                    ref key,
                } => {
                    let owner = read!(owner);
                    transfer!(self.try_call_method(stack, code, owner, key, site));
                }
                Op::Construct {
                    ref site,
                    body,
                    origin,
                } => {
                    transfer!(self.try_construct(stack, code, body, origin, site));
                }
                Op::Return => transfer!(self.try_return(stack, code, None)),
                Op::ReturnValue(source) => {
                    let result = read!(source);
                    transfer!(self.try_return(stack, code, Some(result)));
                }
            }
            next += 1;
        }

        OpId(next as u32)
    }
}
