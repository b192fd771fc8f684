//! Questions about the instructions that come next. Each looks only a short way.

use smallvec::SmallVec;

use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::vm::action::Action;
use crate::formats::wickit::vm::load::Program;
use crate::formats::wickit::vm::numbers::{self, Number};
use crate::formats::wickit::vm::value::{Tag, Value};

/// How many instructions one question may look at.
const REACH: u16 = 24;

/// The numbers and actions of the instructions from `pc` on, in the order of the file.
fn actions_from<'a>(program: &'a Program, pc: u32) -> impl Iterator<Item = (u32, Action)> + 'a {
    let actions = program.code.actions[pc as usize..].iter().copied();
    (pc..).zip(actions).take(REACH.into())
}

/// A conditional jump on a `Bool`, with any `lnot` before it.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub target: u32,
    /// The instruction after the jump.
    pub next: u32,
    /// Whether it jumps on false.
    pub is_negated: bool,
}

/// Returns the jump at `pc`, if all that happens to a `Bool` on top of the stack is that jump.
pub(super) fn branch_on_bool(program: &Program, pc: u32) -> Option<Branch> {
    let mut is_negated = false;
    for (pc, action) in actions_from(program, pc) {
        match action {
            Action::Unary(Opcode::LNot) => is_negated = !is_negated,
            Action::GotoIf(target) | Action::GotoIfTruthy(target) => {
                return Some(Branch {
                    target,
                    next: pc + 1,
                    is_negated,
                });
            }
            _ => return None,
        }
    }
    None
}

/// Whether the code at `pc` only works out arguments, with no lasting effect, and then invokes the
/// one value that is on the stack before it.
pub(super) fn only_invokes(program: &Program, pc: u32) -> bool {
    let mut arguments = 0;
    for (_, action) in actions_from(program, pc) {
        let pushes = match action {
            Action::Invoke => return true,
            Action::Push(..) | Action::Load(_) | Action::Static(_) | Action::This => 1,
            Action::Literal(id) if program.number(id).is_some() => 1,
            Action::Get(_) | Action::Unary(_) | Action::Binary(_) | Action::Same { .. } => 1,
            Action::Dup => 2,
            _ => return false,
        };
        if arguments < action.pops() {
            return false;
        }
        arguments = arguments - action.pops() + pushes;
    }
    false
}

/// How many instructions run from `pc` up to and including a conditional jump or a return, if few.
pub(super) fn steps_to_branch(program: &Program, mut pc: u32) -> Option<u16> {
    for steps in 1..=REACH {
        match program.code.actions[pc as usize] {
            Action::GotoIf(_)
            | Action::GotoIfTruthy(_)
            | Action::GotoIfNull { .. }
            | Action::Return
            | Action::ReturnValue => return Some(steps),
            Action::Goto(target) => pc = target,
            _ => pc += 1,
        }
    }
    None
}

/// Where a run is after some instructions that have no effect.
pub(super) struct Skipped {
    pub pc: u32,
    pub steps: u16,
}

/// Runs the code at `pc` as far as it works only on its own constants, and returns the last point
/// at which none of them is left on the stack.
///
/// A simple compiler turns a comparison into 0 or 1 with a branch, and then branches on that. The
/// second branch disappears here.
pub(super) fn skip_constant_code(program: &Program, mut pc: u32) -> Skipped {
    let mut skipped = Skipped { pc, steps: 0 };
    let mut stack = ConstantStack::new();

    for steps in 1..=REACH {
        let Some(next) = run_on_constants(program, pc, &mut stack) else {
            break;
        };
        pc = next;
        if stack.is_empty() {
            skipped = Skipped { pc, steps };
        }
    }
    skipped
}

type ConstantStack = SmallVec<[Value; 4]>;

/// Runs one instruction, and returns the next. Returns `None` if it needs more than `stack`.
fn run_on_constants(program: &Program, pc: u32, stack: &mut ConstantStack) -> Option<u32> {
    match program.code.actions[pc as usize] {
        Action::Nop => {}
        Action::Goto(target) => return Some(target),
        Action::Push(tag, bits) => stack.push(Value::new(tag, bits as u64)),
        Action::Literal(id) => stack.push(program.number(id)?),
        Action::Unary(Opcode::LNot) => {
            let holds = pop_bool(stack)?;
            stack.push(Value::bool(!holds));
        }
        Action::Binary(operator) if operator != Opcode::Index => {
            let rhs = Number::of(stack.pop()?)?;
            let lhs = Number::of(stack.pop()?)?;
            stack.push(numbers::binary(operator, lhs, rhs).ok()?);
        }
        Action::GotoIf(target) | Action::GotoIfTruthy(target) => {
            return Some(if pop_bool(stack)? { target } else { pc + 1 });
        }
        _ => return None,
    }
    Some(pc + 1)
}

fn pop_bool(stack: &mut ConstantStack) -> Option<bool> {
    let value = stack.pop()?;
    (value.tag == Tag::Bool).then_some(value.bits != 0)
}
