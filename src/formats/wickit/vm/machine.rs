//! The state of a run, and its memory.
//!
//! All frames share one stack of values. A call's slots are its `this`, its locals, and then its
//! operands. The slot of `this` is where the caller had pushed the callee.

use super::builtins::WaitingBuiltIn;
use super::load::Program;
use super::op::{Slot, WINDOW_SLOTS};
use super::satisfies::TypeChecks;
use super::trap::Result;
use super::type_cache::TypeCache;
use super::value::{Cell, Key, Object, Tag, Value};
use crate::formats::wickit::module::{ConstId, Constant, DeclId};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Handle, Heap, Host, Limits, Trace, Tracer};

const DEFAULT_DEPTH: usize = 1_000_000;

/// A list of properties or elements grows by at least this many.
pub(super) const MIN_GROWTH: usize = 4;

/// What to do with the result of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Continuation {
    /// Push it, if there is one.
    Push,
    /// Push it, and trap if there is none, as for an operator.
    PushRequired,
    /// A constructor has none: leave the object under construction.
    KeepObject,
    /// It comes from `truthy`: take the caller's jump if it is true.
    Branch,
    /// It comes from `toString`: go on with the built-in function that waits for it.
    ResumeBuiltIn,
    /// This is the outermost call: make an exit status of it.
    Finish,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The number of the instruction in progress.
    pub pc: u32,
    /// The slot of its first local. The one below holds `this`, or `null` if there is none.
    pub base: u32,
    /// The slot of the bottom of its operand stack.
    pub floor: u32,
    pub continuation: Continuation,
    /// Where `floor` is in the window through which operations see the frame.
    pub window_floor: Slot,
}

impl Frame {
    #[inline]
    pub(super) fn this_slot(self) -> usize {
        self.base as usize - 1
    }

    /// Whether it is a constructor that runs on `object`.
    #[inline]
    pub(super) fn constructs(self, object: Value, stack: &[Value]) -> bool {
        self.continuation == Continuation::KeepObject && stack[self.this_slot()] == object
    }
}

/// All the values that a program can reach directly.
pub(super) struct Roots {
    /// It is always long enough for the innermost frame, so a push needs no check. It also has a
    /// whole window of slots to spare, which do not count as memory.
    pub stack: Vec<Value>,
    /// The first slot that is not in use.
    pub top: usize,
    /// The value of each static property, by its declaration.
    pub statics: Vec<Value>,
    /// The value of each number or string constant, by its index. It is `null` until first used.
    pub literals: Vec<Value>,
}

impl Roots {
    fn trace(&self, tracer: &mut Tracer) {
        for values in [&self.stack[..self.top], &self.statics, &self.literals] {
            for value in values {
                value.trace(tracer);
            }
        }
    }
}

pub(super) struct Machine<'a, 'h> {
    pub program: &'a Program<'a>,
    pub host: &'a mut Host<'h>,
    pub heap: Heap<Cell>,
    pub roots: Roots,
    pub frames: Vec<Frame>,
    /// How many frames have been charged as memory. This is never above the limit on depth.
    pub frame_capacity: usize,
    /// How many slots of the stack frames may use without paying for more.
    pub slot_capacity: usize,
    /// The built-in functions that wait for a `toString`, innermost last.
    pub waiting: Vec<WaitingBuiltIn>,
    /// The exit status, once the outermost call has returned.
    pub finished_with: Option<u8>,
    /// The static property that was stored to last, for the tracer.
    pub last_written: Option<DeclId>,
    pub checks: TypeChecks<'a>,
    pub type_cache: TypeCache,
    pub fuel: Fuel,
    pub max_memory: usize,
    max_depth: usize,
}

impl<'a, 'h> Machine<'a, 'h> {
    pub(super) fn new(program: &'a Program<'a>, host: &'a mut Host<'h>) -> Self {
        let max_memory = host.limits.memory_or(Limits::DEFAULT_MEMORY);
        let roots = Roots {
            // The outermost callee needs a slot before there is any frame.
            stack: vec![Value::NULL; 1 + WINDOW_SLOTS],
            top: 0,
            statics: vec![Value::NULL; program.module.declarations.len()],
            literals: vec![Value::NULL; program.module.slot_count()],
        };

        let mut heap = Heap::new(&host.limits, Limits::DEFAULT_MEMORY);
        heap.add_roots(roots.statics.len() + roots.literals.len());

        Machine {
            program,
            heap,
            roots,
            frames: Vec::new(),
            frame_capacity: 0,
            slot_capacity: 1,
            waiting: Vec::new(),
            finished_with: None,
            last_written: None,
            checks: TypeChecks::default(),
            type_cache: TypeCache::default(),
            fuel: host.limits.fuel(),
            max_memory,
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            host,
        }
    }

    /// Pays for `bytes` more of the heap. This may collect whatever the roots do not reach.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.fuel.spend_on_work(bytes)?;
        self.heap
            .reserve(bytes, |tracer| self.roots.trace(tracer))?;
        Ok(())
    }

    /// Checks that there is memory for `bytes` of working space. This too may collect.
    pub(super) fn admit_scratch(&mut self, bytes: usize) -> Result<()> {
        self.heap
            .admit_scratch(bytes, |tracer| self.roots.trace(tracer))?;
        Ok(())
    }

    /// Checks the limits and makes room for one more frame, whose slots end at `end`.
    pub(super) fn admit_frame(&mut self, end: usize) -> Result<()> {
        if self.frames.len() >= self.max_depth {
            return Err(Exhausted::Depth.into());
        }

        let frames = grown_capacity(self.frame_capacity, self.frames.len() + 1).min(self.max_depth);
        let slots = grown_capacity(self.slot_capacity, end);

        // A frame holds its slots' numbers in 32 bits.
        u32::try_from(slots).map_err(|_| Exhausted::Memory)?;

        let new_frames = frames - self.frame_capacity;
        let new_slots = slots - self.slot_capacity;
        let bytes = new_frames * size_of::<Frame>() + new_slots * size_of::<Value>();
        if bytes > 0 {
            self.heap
                .reserve_outside(bytes, |tracer| self.roots.trace(tracer))?;
            self.frames.reserve_exact(frames - self.frames.len());
            self.frame_capacity = frames;
            self.roots.stack.reserve_exact(new_slots);
            self.roots.stack.resize(slots + WINDOW_SLOTS, Value::NULL);
            self.slot_capacity = slots;
        }
        Ok(())
    }

    /// Puts `cell` on the heap. What it refers to must be among the roots.
    pub(super) fn allocate(&mut self, cell: Cell) -> Result<Handle> {
        self.reserve(cell.size())?;
        Ok(self.heap.insert(cell))
    }

    /// Makes a string of `length` units, which `write` appends once they are paid for.
    pub(super) fn new_string(
        &mut self,
        length: usize,
        write: impl FnOnce(&Self, &mut Vec<u16>),
    ) -> Result<Value> {
        // A string's `length` property is an `Int`.
        i32::try_from(length).map_err(|_| Exhausted::Memory)?;
        self.reserve(Cell::SIZE + length * size_of::<u16>())?;

        let mut units = Vec::with_capacity(length);
        write(self, &mut units);
        let handle = self.heap.insert(Cell::String(units.into()));
        Ok(Value::on_heap(Tag::String, handle))
    }

    pub(super) fn new_string_from(&mut self, units: &[u16]) -> Result<Value> {
        self.new_string(units.len(), |_, out| out.extend_from_slice(units))
    }

    /// Returns the value of a number or string constant, which is made on its first use.
    pub(super) fn literal(&mut self, id: ConstId) -> Result<Value> {
        if self.roots.literals[id.index()].tag == Tag::Null {
            self.roots.literals[id.index()] = match self.program.module.constant(id) {
                Some(Constant::String(units)) => self.new_string_from(units)?,
                _ => self.program.number(id).unwrap_or(Value::NULL),
            };
        }
        Ok(self.roots.literals[id.index()])
    }

    /// The units of `value`, if it is a string.
    #[inline]
    pub(super) fn string(&self, value: Value) -> Option<&[u16]> {
        if value.tag == Tag::String
            && let Some(Cell::String(units)) = self.heap.get(value.handle())
        {
            return Some(units);
        }
        None
    }

    #[inline]
    pub(super) fn object(&self, value: Value) -> Option<&Object> {
        if value.tag == Tag::Object
            && let Some(Cell::Object(object)) = self.heap.get(value.handle())
        {
            return Some(object);
        }
        None
    }

    #[inline]
    pub(super) fn object_mut(&mut self, value: Value) -> Option<&mut Object> {
        if value.tag == Tag::Object
            && let Some(Cell::Object(object)) = self.heap.get_mut(value.handle())
        {
            return Some(object);
        }
        None
    }

    /// The elements of `value`, if it is an array.
    #[inline]
    pub(super) fn elements(&self, value: Value) -> Option<&Vec<Value>> {
        self.object(value)?.elements.as_ref()
    }

    /// A property that was set on an object, as against a built-in or static one.
    #[inline]
    pub(super) fn own_property(&self, owner: Value, key: Key) -> Option<Value> {
        self.object(owner)?.get(key)
    }

    #[inline]
    pub(super) fn push(&mut self, value: Value) {
        self.roots.stack[self.roots.top] = value;
        self.roots.top += 1;
    }

    /// Replaces all values from `slot` up with `value`.
    #[inline]
    pub(super) fn replace_from(&mut self, slot: usize, value: Value) {
        self.roots.top = slot;
        self.push(value);
    }

    /// The arguments of a call whose callee is at `slot`.
    #[inline]
    pub(super) fn arguments(&self, slot: usize) -> &[Value] {
        &self.roots.stack[slot + 1..self.roots.top]
    }

    /// The innermost frame.
    #[inline]
    pub(super) fn frame(&mut self) -> &mut Frame {
        let frame = self.frames.last_mut();
        frame.expect("an instruction runs in a frame")
    }
}

/// The receiver of a function, or `null` if it has none.
#[inline]
pub(super) fn receiver(heap: &Heap<Cell>, function: Value) -> Value {
    if function.tag != Tag::Bound {
        return Value::NULL;
    }

    let handle = function.handle();
    match heap[handle] {
        Cell::Receiver(value) => value,
        Cell::Object(_) => Value::on_heap(Tag::Object, handle),
        Cell::String(_) => Value::on_heap(Tag::String, handle),
    }
}

/// Returns a capacity for `needed` frames or slots. One that grows gets an eighth to spare.
#[inline]
fn grown_capacity(capacity: usize, needed: usize) -> usize {
    if needed > capacity {
        needed + needed / 8
    } else {
        capacity
    }
}

/// How many entries to add to `list` before a push. The VM grows lists itself, to pay first.
#[inline]
pub(super) fn growth_for_push<T>(list: &Vec<T>) -> usize {
    if list.len() < list.capacity() {
        0
    } else {
        (list.len() / 2).max(MIN_GROWTH)
    }
}
