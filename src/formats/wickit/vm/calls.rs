//! Starting calls, and passing on their results.
//!
//! A call is known by its `slot` on the stack, which holds the callee with all arguments above it.
//! Nothing here recurses with the program: a call only pushes a frame.

use super::action::Action;
use super::builtins::CALL;
use super::machine::{Continuation, Frame, Machine, receiver};
use super::op::window_floor;
use super::trap::{Result, RunError, StackHint, Trap};
use super::value::{Callee, Key, Tag, Value};
use crate::formats::wickit::module::ConstId;
use crate::index::Index;

/// What calling a value runs.
#[derive(Clone, Copy)]
pub(super) struct Callable {
    pub callee: Callee,
    /// This is `null` if there is no receiver.
    pub this: Value,
}

impl Machine<'_, '_> {
    /// A function can be called, and so can an object with a function in its own `call`.
    #[inline]
    pub(super) fn as_callable(&self, value: Value) -> Option<Callable> {
        let function = self.own_property(value, CALL).unwrap_or(value);
        if !function.is_function() {
            return None;
        }

        // `call` is fetched as by `getprop`, so it binds to its object unless it is bound already.
        let binds = value.tag == Tag::Object && function.tag == Tag::Function;
        Some(Callable {
            callee: function.callee(),
            this: if binds {
                value
            } else {
                receiver(&self.heap, function)
            },
        })
    }

    /// Calls the value at `slot`.
    pub(super) fn invoke(&mut self, slot: usize, continuation: Continuation) -> Result<()> {
        let value = self.roots.stack[slot];
        let Some(callable) = self.as_callable(value) else {
            let mut arguments = self.arguments(slot).iter();
            let applies = arguments.any(|&argument| self.as_callable(argument).is_some());
            let hint = StackHint { applies };
            return Err(RunError::NotCallable {
                found: self.noun(value),
                hint,
            }
            .into());
        };
        self.start(callable, slot, continuation)
    }

    /// Calls a property of the value at `slot`.
    pub(super) fn invoke_property(
        &mut self,
        key: Key,
        slot: usize,
        continuation: Continuation,
    ) -> Result<()> {
        let owner = self.roots.stack[slot];
        let found = self.find_property(owner, key)?;
        let Some(mut callable) = self.as_callable(found.value) else {
            let property = self.program.ticked(key);
            let found = self.noun(found.value);
            return Err(RunError::PropertyNotCallable { property, found }.into());
        };

        // No bound function is made for this, since that could need the heap.
        if found.binds {
            callable.this = owner;
        }
        self.start(callable, slot, continuation)
    }

    fn start(&mut self, callable: Callable, slot: usize, continuation: Continuation) -> Result<()> {
        self.roots.stack[slot] = callable.this;
        match callable.callee {
            Callee::Code(id) => self.enter(id, slot, continuation),
            Callee::BuiltIn(key) => {
                self.run_built_in(self.program.built_ins[key.index()], slot, continuation)
            }
        }
    }

    /// Pushes a frame for a function whose `this` is at `slot` already.
    pub(super) fn enter(
        &mut self,
        id: ConstId,
        slot: usize,
        continuation: Continuation,
    ) -> Result<()> {
        let function = self.program.code.functions[id.index()];
        let base = slot + 1;
        let floor = base + function.locals as usize;
        self.fuel.spend_on_work(function.locals as usize)?;
        self.admit_frame(base + function.frame_size as usize)?;

        // The arguments become the first locals where they are. Extra ones are dropped.
        let arguments_end = self.roots.top.min(floor);
        self.roots.stack[arguments_end..floor].fill(Value::NULL);
        self.roots.top = floor;

        self.frames.push(Frame {
            pc: function.start,
            base: base as u32,
            floor: floor as u32,
            continuation,
            window_floor: window_floor(function.locals),
        });
        Ok(())
    }

    /// Returns from the innermost frame.
    pub(super) fn leave(&mut self, result: Option<Value>) -> Result<()> {
        let frame = *self.frame();
        self.frames.pop();
        self.finish_call(result, frame.this_slot(), frame.continuation)
    }

    /// Ends the call at `slot`, and with it the caller's instruction.
    pub(super) fn finish_call(
        &mut self,
        result: Option<Value>,
        slot: usize,
        continuation: Continuation,
    ) -> Result<()> {
        self.roots.top = slot;
        match (continuation, result) {
            (Continuation::Push | Continuation::PushRequired, Some(value)) => self.push(value),
            (Continuation::Push, None) => {}
            (Continuation::PushRequired, None) => {
                return Err(RunError::OperatorReturnedNothing.into());
            }
            (Continuation::KeepObject, _) => self.roots.top = slot + 1,
            (Continuation::Branch, _) => return self.finish_branch(result),
            (Continuation::ResumeBuiltIn, _) => return self.resume_built_in(result, slot),
            (Continuation::Finish, _) => {
                // The status is the low 8 bits of an integer result, and otherwise 0.
                let status = result.and_then(Value::integer).unwrap_or(0);
                self.finished_with = Some(status as u8);
                return Ok(());
            }
        }

        self.frame().pc += 1;
        Ok(())
    }

    /// Ends a `gotoiftruthy` with what the object's `truthy` has returned.
    fn finish_branch(&mut self, result: Option<Value>) -> Result<()> {
        let Some(answer) = result.filter(|value| value.tag == Tag::Bool) else {
            return Err(self.wrong_result("truthy", "Bool", result));
        };

        let pc = self.frame().pc;
        self.frame().pc = match self.program.code.actions[pc as usize] {
            Action::GotoIfTruthy(target) if answer == Value::bool(true) => target,
            _ => pc + 1,
        };
        Ok(())
    }

    /// Runs the waiting built-in function again, with the result of the `toString` at `slot`.
    fn resume_built_in(&mut self, result: Option<Value>, slot: usize) -> Result<()> {
        let Some(text) = result.filter(|value| value.tag == Tag::String) else {
            return Err(self.wrong_result("toString", "String", result));
        };

        // The text takes the place of the object, which was the last argument.
        self.replace_from(slot - 1, text);
        match self.waiting.pop() {
            Some(waiting) => {
                self.run_built_in(waiting.built_in, waiting.slot, waiting.continuation)
            }
            None => Ok(()),
        }
    }

    #[cold]
    fn wrong_result(
        &self,
        method: &'static str,
        wanted: &'static str,
        result: Option<Value>,
    ) -> Trap {
        let found = match result {
            Some(value) => self.noun(value),
            None => "nothing".to_owned(),
        };
        RunError::WrongResult {
            method,
            wanted,
            found,
        }
        .into()
    }
}
