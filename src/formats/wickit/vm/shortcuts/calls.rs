//! Calls and returns between translated functions, and the windows of their frames.

use super::objects::bound_if_function;
use crate::formats::wickit::vm::builtins::BuiltIn;
use crate::formats::wickit::vm::calls::Callable;
use crate::formats::wickit::vm::machine::{Continuation, Frame, Machine};
use crate::formats::wickit::vm::op::{
    CachedKey, CallSite, NewOrigin, OpId, ProgramPoint, Slot, WINDOW_SLOTS, Window,
};
use crate::formats::wickit::vm::translate::{CallTarget, Translation};
use crate::formats::wickit::vm::value::{Callee, Key, Tag, Value};
use crate::index::Index;

/// Where the run goes on after a call or a return.
pub(in super::super) struct Destination<'s> {
    pub op: OpId,
    pub window: &'s mut Window,
}

#[inline(always)]
fn window_at(stack: &mut [Value], start: u32) -> &mut Window {
    let start = start as usize;
    stack[start..start + WINDOW_SLOTS]
        .first_chunk_mut()
        .expect("the stack has a window to spare")
}

#[inline(always)]
pub(in super::super) fn window_of(stack: &mut [Value], frame: Frame) -> &mut Window {
    window_at(stack, frame.floor - u32::from(frame.window_floor))
}

/// Sets the slots from `first` to `last` to `null`, and perhaps a few more, which are not in use.
#[inline(always)]
fn clear_locals(window: &mut Window, first: Slot, last: Slot) {
    // Most functions have few locals, and an exact loop would take longer to set up than to run.
    const AT_ONCE: usize = 4;

    let mut next = usize::from(first);
    while next <= usize::from(last) {
        for slot in &mut window[next..next + AT_ONCE] {
            *slot = Value::NULL;
        }
        next += AT_ONCE;
    }
}

/// Copies a far slot to `dest`, and returns the window again.
#[inline(never)]
pub(in super::super) fn load_far(
    stack: &mut [Value],
    frame: Frame,
    dest: Slot,
    offset: u32,
) -> &mut Window {
    let value = stack[frame.this_slot() + offset as usize].load();
    let window = window_of(stack, frame);
    window[usize::from(dest)] = value;
    window
}

/// Copies `source` to a far slot, and returns the window again.
#[inline(never)]
pub(in super::super) fn store_far(
    stack: &mut [Value],
    frame: Frame,
    source: Slot,
    offset: u32,
) -> &mut Window {
    stack[frame.this_slot() + offset as usize] =
        window_of(stack, frame)[usize::from(source)].load();
    window_of(stack, frame)
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub(in super::super) fn try_call<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        callee: Value,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        match code.call_target(callee) {
            Some(target) => self.try_enter(stack, target, Value::NULL, site),
            None => self.try_call_any(stack, code, callee, site),
        }
    }

    /// Calls a property of `owner`.
    #[inline(always)]
    pub(in super::super) fn try_call_method<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        owner: Value,
        key: &CachedKey,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        if let Some(object) = self.object(owner)
            && let Some(function) = key.hit(object)
            && let Some(target) = code.call_target(function)
        {
            return self.try_enter(stack, target, owner, site);
        }

        self.try_call_uncached_method(stack, code, owner, key, site)
    }

    #[cold]
    #[inline(never)]
    fn try_call_uncached_method<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        owner: Value,
        key: &CachedKey,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        let Some(object) = self.object(owner) else {
            let callee = self.try_get_uncached(owner, key)?;
            return self.try_call_any(stack, code, callee, site);
        };
        let Ok(index) = key.search(object) else {
            return self.try_call_built_in(stack, code, key.key, owner, site);
        };

        let function = object.properties[index].value.load();
        match code.call_target(function) {
            Some(target) => self.try_enter(stack, target, owner, site),
            None => self.try_call_any(stack, code, bound_if_function(function, owner), site),
        }
    }

    /// Calls a function that may be bound or built in, or an object with a `call`.
    #[cold]
    #[inline(never)]
    fn try_call_any<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        callee: Value,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        let Callable { callee, this } = self.as_callable(callee)?;
        match callee {
            Callee::Code(id) => self.try_enter(stack, &code.call_targets[id.index()], this, site),
            Callee::BuiltIn(key) => self.try_call_built_in(stack, code, key, this, site),
        }
    }

    #[inline(always)]
    fn try_enter<'s>(
        &mut self,
        stack: &'s mut [Value],
        target: &CallTarget,
        this: Value,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        let slot = self.try_admit(target, site)?;
        let destination = self.push_frame(stack, slot, target, site, Continuation::Push);
        destination.window[0] = this;
        Some(destination)
    }

    /// Runs the constructor whose function has the index `body`, on the bottom of the stack.
    #[inline(always)]
    pub(in super::super) fn try_construct<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        body: u16,
        origin: NewOrigin,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        let target = &code.call_targets[usize::from(body)];
        let slot = self.try_admit(target, site)?;
        let object = stack[slot as usize].load();

        match origin {
            NewOrigin::None if object.tag == Tag::Object => {}
            NewOrigin::Template(template) => self.try_add_origin(object, template)?,
            NewOrigin::PartialTemplate(template) if self.frame().constructs(object, stack) => {
                self.try_add_origin(object, template)?;
            }
            _ => return None,
        }
        Some(self.push_frame(stack, slot, target, site, Continuation::KeepObject))
    }

    /// Returns the slot of the callee, if `target` is translated and its frame is paid for.
    #[inline(always)]
    fn try_admit(&mut self, target: &CallTarget, site: &CallSite) -> Option<u32> {
        let depth = self.frames.len();
        let caller = self.frames.get_mut(depth.wrapping_sub(1))?;

        // While operations run, a frame's `pc` is only needed once it makes a call.
        caller.pc = site.pc;

        let end = u64::from(caller.floor) + u64::from(target.frame_size);
        let is_paid_for = depth < self.frame_capacity && end < self.slot_capacity as u64;
        is_paid_for.then_some(caller.floor)
    }

    #[inline(always)]
    fn push_frame<'s>(
        &mut self,
        stack: &'s mut [Value],
        slot: u32,
        target: &CallTarget,
        site: &CallSite,
        continuation: Continuation,
    ) -> Destination<'s> {
        let base = slot + 1;
        self.frames.push(Frame {
            pc: 0,
            base,
            floor: base + u32::from(target.locals),
            continuation,
            window_floor: target.locals + 1,
        });

        // The arguments become the first locals where they are. Extra ones are dropped.
        let window = window_at(stack, slot);
        clear_locals(window, site.arguments + 1, target.locals);

        Destination {
            op: target.entry,
            window,
        }
    }

    /// Calls a built-in function of an array, in a call that could have been of anything.
    #[inline]
    fn try_call_built_in<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        key: Key,
        array: Value,
        site: &CallSite,
    ) -> Option<Destination<'s>> {
        let built_in = self.program.built_in(key)?;
        let op = code.entries.get(ProgramPoint {
            pc: site.pc + 1,
            depth: u32::from(built_in == BuiltIn::Pop),
        })?;

        let frame = *self.frame();
        let slot = frame.floor as usize;
        match (built_in, &stack[slot + 1..][..usize::from(site.arguments)]) {
            (BuiltIn::SetElement, [index, value]) => {
                self.try_set_element(array, index.load(), value.load())?;
            }
            (BuiltIn::Push, [value]) => self.try_push(array, value.load())?,
            (BuiltIn::Pop, []) => stack[slot] = self.try_pop(array)?,
            _ => return None,
        }

        let window = window_of(stack, frame);
        Some(Destination { op, window })
    }

    /// Returns to a caller whose code is translated for what it gets.
    #[inline(always)]
    pub(in super::super) fn try_return<'s>(
        &mut self,
        stack: &'s mut [Value],
        code: &Translation,
        result: Option<Value>,
    ) -> Option<Destination<'s>> {
        let [.., caller, callee] = self.frames[..] else {
            return None;
        };

        // The result takes the place of `this`, where a constructor leaves its object.
        let top = match (callee.continuation, result) {
            (Continuation::Push, None) => callee.base - 1,
            (Continuation::KeepObject, None) => callee.base,
            (Continuation::Push | Continuation::PushRequired, Some(_)) => callee.base,
            _ => return None,
        };
        let depth = top - caller.floor;
        let op = code.entries.get(ProgramPoint {
            pc: caller.pc + 1,
            depth,
        })?;

        self.frames.pop();
        let window = window_of(stack, caller);
        if let Some(value) = result {
            // Code has an entry only for a stack that fits the window.
            let slot = caller.window_floor + (depth - 1) as Slot;
            window[usize::from(slot)] = value;
        }
        Some(Destination { op, window })
    }
}
