//! Following values through the stack and the locals of a function, to learn what each `getprop`,
//! `setprop` and `invoke` works on.
//!
//! It makes one pass, so a value that a loop may change is unknown.

use crate::collections::HashMap;
use crate::formats::wickit::isa::{Instruction, Opcode, instructions};
use crate::formats::wickit::module::ConstId;
use crate::link::{Control, Reached, execution_order};

/// How many values are remembered across a jump. The limit keeps the time linear.
const MAX_CARRIED: usize = 8;

/// What a call leaves on the stack.
pub(super) enum Returns {
    Nothing,
    Value,
    Unknown,
}

/// Gives values their meaning, and hears how they are used. `None` is a value that is unknown.
pub(super) trait Interpreter {
    type Value: Copy + PartialEq;

    /// This is called for every instruction, before any of the other methods.
    fn begin(&mut self, _reached: Reached<Instruction>) {}

    /// Returns what a `const`, or another instruction that pushes a literal, pushes.
    fn push(&mut self, instruction: Instruction) -> Option<Self::Value>;

    fn get_property(&mut self, owner: Option<Self::Value>, name: ConstId) -> Option<Self::Value>;

    fn set_property(
        &mut self,
        owner: Option<Self::Value>,
        name: ConstId,
        value: Option<Self::Value>,
    );

    fn invoke(&mut self, _callee: Option<Self::Value>) -> Returns {
        Returns::Unknown
    }

    /// The value goes where it is not followed, and may come back as any unknown one.
    fn escape(&mut self, _value: Self::Value) {}
}

/// Runs `interpreter` over the reachable instructions of a function.
pub(super) fn interpret(code: &[u8], interpreter: &mut impl Interpreter) {
    let order = execution_order(instructions(code), |instruction, _| Control {
        target: instruction.target().map(|target| target as usize),
        ends_flow: instruction.opcode().ends_flow(),
    });

    let mut walk = Walk {
        interpreter,
        stack: Stack::new(Below::Nothing),
        arriving: HashMap::default(),
        locals: HashMap::default(),
        store_counts: HashMap::default(),
        block: 0,
    };
    walk.run(&order);
}

/// What lies on the stack under the values that are followed, from the best known to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Below {
    Nothing,
    /// The result of the last call, if it had one.
    MaybeResult,
    Anything,
}

#[derive(Clone)]
struct Stack<Value> {
    below: Below,
    values: Vec<Option<Value>>,
}

impl<Value> Stack<Value> {
    fn new(below: Below) -> Self {
        let values = Vec::new();
        Stack { below, values }
    }

    fn pop(&mut self) -> Option<Value> {
        if self.values.is_empty() && self.below == Below::MaybeResult {
            self.below = Below::Nothing;
        }
        self.values.pop().flatten()
    }
}

/// The last value that was stored in a local.
struct Local<Value> {
    value: Option<Value>,
    /// The only block in which the local is sure to hold it, or `None` if it is sure to in all.
    block: Option<usize>,
}

struct Walk<'a, I: Interpreter> {
    interpreter: &'a mut I,
    stack: Stack<I::Value>,
    /// The stack with which jumps arrive at each position.
    arriving: HashMap<usize, Stack<I::Value>>,
    locals: HashMap<i32, Local<I::Value>>,
    /// How many instructions store in each local.
    store_counts: HashMap<i32, usize>,
    /// A number that changes wherever a jump arrives.
    block: usize,
}

impl<I: Interpreter> Walk<'_, I> {
    fn run(&mut self, order: &[Reached<Instruction>]) {
        for Reached { instruction, .. } in order {
            if instruction.opcode() == Opcode::Store {
                *self.store_counts.entry(instruction.value).or_default() += 1;
            }
        }

        let mut falls_through = true;
        for (number, &reached) in order.iter().enumerate() {
            self.arrive(reached.position, falls_through);
            self.interpreter.begin(reached);
            self.execute(reached);

            let instruction = reached.instruction;
            if let Some(target) = instruction.target() {
                self.carry_to(target as usize);
            }

            // The order may put the target of a jump before the instruction that follows the jump.
            let goes_on = !instruction.opcode().ends_flow();
            let next = order.get(number + 1);
            falls_through = goes_on && next.is_some_and(|next| next.position == reached.end);
            if goes_on && !falls_through {
                self.carry_to(reached.end);
            }
        }
    }

    /// Makes the stack what all the paths to `position` agree on.
    fn arrive(&mut self, position: usize, falls_through: bool) {
        if falls_through && self.arriving.contains_key(&position) {
            self.carry_to(position);
        }
        if let Some(stack) = self.arriving.remove(&position) {
            self.stack = stack;
            self.block += 1;
        }
    }

    fn carry_to(&mut self, position: usize) {
        if self.stack.values.len() > MAX_CARRIED {
            self.clear_stack(Below::Anything);
        }

        let stack = &self.stack;
        let known = self
            .arriving
            .entry(position)
            .or_insert_with(|| stack.clone());
        known.below = known.below.max(stack.below);

        let mut lost = Vec::new();
        if known.values.len() == stack.values.len() {
            for (known, &value) in known.values.iter_mut().zip(&stack.values) {
                if *known != value {
                    lost.extend([known.take(), value]);
                }
            }
        } else {
            known.below = Below::Anything;
            lost.append(&mut known.values);
            lost.extend(&stack.values);
        }
        for value in lost {
            self.escape(value);
        }
    }

    fn execute(&mut self, reached: Reached<Instruction>) {
        let instruction = reached.instruction;
        match instruction.opcode() {
            Opcode::Store => self.store(instruction.value, reached.is_conditional),
            Opcode::Load => {
                let local = self.locals.get(&instruction.value);
                let sure = local.filter(|local| local.block.is_none_or(|own| own == self.block));
                self.stack.values.push(sure.and_then(|local| local.value));
            }
            Opcode::Dup => {
                let value = self.stack.pop();
                self.stack.values.extend([value, value]);
            }
            Opcode::CheckType => {
                let value = self.stack.pop();
                self.stack.values.push(value);
            }
            Opcode::GetProp => {
                let owner = self.stack.pop();
                let value = self.interpreter.get_property(owner, instruction.index());
                self.stack.values.push(value);
            }
            Opcode::SetProp => {
                let value = self.stack.pop();
                let owner = self.stack.pop();
                self.interpreter
                    .set_property(owner, instruction.index(), value);
            }
            Opcode::Invoke => self.invoke(),
            Opcode::InvokeCon => {
                self.clear_stack(Below::Nothing);
                self.stack.values.push(None);
            }
            _ if instruction.pushes_literal() => {
                let value = self.interpreter.push(instruction);
                self.stack.values.push(value);
            }
            _ => {
                for _ in 0..instruction.row.pops {
                    let value = self.stack.pop();
                    self.escape(value);
                }
                for _ in 0..instruction.row.pushes {
                    self.stack.values.push(None);
                }
            }
        }
    }

    fn store(&mut self, slot: i32, is_conditional: bool) {
        let value = self.stack.pop();
        let is_final = !is_conditional && self.store_counts[&slot] == 1;
        if !is_final {
            self.escape(value);
        }

        let block = (!is_final).then_some(self.block);
        self.locals.insert(slot, Local { value, block });
    }

    fn invoke(&mut self) {
        // The callee is at the bottom. If the last call may have left a result there, it mostly has
        // not, but that result may also be the callee, with all the rest as its arguments.
        let mut callee = None;
        if self.stack.below != Below::Anything
            && let Some(bottom) = self.stack.values.first_mut()
        {
            callee = bottom.take();
        }
        let may_call_result = self.stack.below == Below::MaybeResult && callee.is_some();
        self.clear_stack(Below::Nothing);

        let returns = self.interpreter.invoke(callee);
        if may_call_result {
            self.escape(callee);
            self.interpreter.invoke(None);
        }
        match returns {
            Returns::Nothing => {}
            Returns::Value => self.stack.values.push(None),
            Returns::Unknown => self.stack.below = Below::MaybeResult,
        }
    }

    /// Stops following the values on the stack.
    fn clear_stack(&mut self, below: Below) {
        while let Some(value) = self.stack.values.pop() {
            self.escape(value);
        }
        self.stack.below = below;
    }

    fn escape(&mut self, value: Option<I::Value>) {
        if let Some(value) = value {
            self.interpreter.escape(value);
        }
    }
}
