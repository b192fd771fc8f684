//! The state of a run, and its memory.

use super::builtins::BuiltIn;
use super::load::Program;
use super::satisfies::Checks;
use super::value::{Cell, Key, Object, Tag, Value};
use crate::formats::wickit::module::{ConstId, Constant};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Handle, Heap, Host, Limits, Trace, Tracer};

const DEFAULT_DEPTH: usize = 1_000_000;

/// Why instructions stop running.
pub(super) enum Stop {
    /// The outermost call has returned, with this exit status.
    Returned(u8),
    Exit(u8),
    Error(String),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(reason: Exhausted) -> Self {
        Stop::Exhausted(reason)
    }
}

pub(super) type Result<T> = std::result::Result<T, Stop>;

#[cold]
pub(super) fn fail<T>(message: impl Into<String>) -> Result<T> {
    Err(Stop::Error(message.into()))
}

/// What to do with the result of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Then {
    /// Push it, if there is one.
    Push,
    /// Push it: an operator must have one.
    Require,
    /// There is none: leave the object under construction.
    KeepObject,
    /// Take the caller's jump if it is true.
    Branch,
    /// It is the text form that a built-in function waits for.
    Resume,
    Finish,
}

/// The slot below `base` holds `this`, or `null` if there is none.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The step in progress.
    pub at: u32,
    /// Where its locals start on the stack.
    pub base: u32,
    /// Where its operands start.
    pub floor: u32,
    pub then: Then,
}

/// All the values that a program can reach directly.
pub(super) struct Roots {
    /// Always long enough for the innermost frame.
    pub stack: Vec<Value>,
    pub top: usize,
    /// By declaration.
    pub statics: Vec<Value>,
    /// By index; `null` until it is first used.
    pub literals: Vec<Value>,
}

impl Roots {
    fn trace(&self, tracer: &mut Tracer) {
        let tables = [&self.stack[..self.top], &self.statics, &self.literals];
        tables
            .into_iter()
            .flatten()
            .for_each(|value| value.trace(tracer));
    }
}

pub(super) struct Machine<'a, 'h> {
    pub program: &'a Program<'a>,
    pub host: &'a mut Host<'h>,
    pub heap: Heap<Cell>,
    pub roots: Roots,
    pub frames: Vec<Frame>,
    /// How many frames have been paid for.
    pub frame_room: usize,
    /// The built-in functions that wait for `toString`, each with its slot.
    pub waiting: Vec<(BuiltIn, usize, Then)>,
    pub checks: Checks<'a>,
    pub fuel: Fuel,
    pub max_memory: usize,
    max_depth: usize,
}

impl<'a, 'h> Machine<'a, 'h> {
    pub(super) fn new(program: &'a Program<'a>, host: &'a mut Host<'h>) -> Self {
        let max_memory = host.limits.memory_or(Limits::DEFAULT_MEMORY);
        let nulls = |count| vec![Value::NULL; count];
        Machine {
            program,
            heap: Heap::new(max_memory),
            roots: Roots {
                stack: nulls(1),
                top: 0,
                statics: nulls(program.module.declarations.len()),
                literals: nulls(program.module.slots()),
            },
            frames: Vec::new(),
            frame_room: 0,
            waiting: Vec::new(),
            checks: Checks::default(),
            fuel: host.limits.fuel(),
            max_memory,
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            host,
        }
    }

    /// Makes room for `bytes` more. This may collect whatever the roots do not reach.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.fuel.spend_on_work(bytes)?;
        Ok(self
            .heap
            .reserve(bytes, |tracer| self.roots.trace(tracer))?)
    }

    /// Makes room for one more frame, which reaches up to `end` on the stack.
    pub(super) fn admit_frame(&mut self, end: usize) -> Result<()> {
        if self.frames.len() >= self.max_depth {
            return Err(Exhausted::Depth.into());
        }
        let grown = |needed: usize, own: usize| {
            if needed > own {
                needed + needed / 8
            } else {
                own
            }
        };
        let frames = grown(self.frames.len() + 1, self.frame_room).min(self.max_depth);
        let slots = grown(end, self.roots.stack.len());
        u32::try_from(slots).map_err(|_| Exhausted::Memory)?;
        let bytes = (frames - self.frame_room) * size_of::<Frame>()
            + (slots - self.roots.stack.len()) * size_of::<Value>();
        if bytes > 0 {
            self.heap
                .reserve_outside(bytes, |tracer| self.roots.trace(tracer))?;
            self.frames.reserve_exact(frames - self.frames.len());
            self.roots
                .stack
                .reserve_exact(slots - self.roots.stack.len());
            self.roots.stack.resize(slots, Value::NULL);
            self.frame_room = frames;
        }
        Ok(())
    }

    /// What `cell` refers to must be among the roots.
    pub(super) fn allocate(&mut self, cell: Cell) -> Result<Handle> {
        self.reserve(cell.size())?;
        Ok(self.heap.insert(cell))
    }

    /// `write` appends `length` units, once there is room for them.
    pub(super) fn new_string(
        &mut self,
        length: usize,
        write: impl FnOnce(&Self, &mut Vec<u16>),
    ) -> Result<Value> {
        i32::try_from(length).map_err(|_| Exhausted::Memory)?;
        self.reserve(Cell::SIZE + 2 * length)?;
        let mut units = Vec::with_capacity(length);
        write(self, &mut units);
        Ok(Value::on_heap(
            Tag::String,
            self.heap.insert(Cell::String(units.into())),
        ))
    }

    pub(super) fn string_of(&mut self, units: &[u16]) -> Result<Value> {
        self.new_string(units.len(), |_, out| out.extend_from_slice(units))
    }

    pub(super) fn literal(&mut self, id: ConstId) -> Result<Value> {
        if self.roots.literals[id.index()].tag == Tag::Null {
            self.roots.literals[id.index()] = match self.program.module.constant(id) {
                Some(Constant::String(units)) => self.string_of(units)?,
                Some(&Constant::Number(ty, bits)) => Value::number(ty, bits),
                _ => Value::NULL,
            };
        }
        Ok(self.roots.literals[id.index()])
    }

    pub(super) fn string(&self, value: Value) -> Option<&[u16]> {
        match (value.tag == Tag::String).then(|| &self.heap[value.handle()])? {
            Cell::String(units) => Some(units),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn object(&self, value: Value) -> Option<&Object> {
        match (value.tag == Tag::Object).then(|| &self.heap[value.handle()])? {
            Cell::Object(object) => Some(object),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn object_mut(&mut self, value: Value) -> Option<&mut Object> {
        match (value.tag == Tag::Object).then(|| &mut self.heap[value.handle()])? {
            Cell::Object(object) => Some(object),
            _ => None,
        }
    }

    pub(super) fn elements(&self, value: Value) -> Option<&Vec<Value>> {
        self.object(value)?.elements.as_ref()
    }

    pub(super) fn own_property(&self, owner: Value, key: Key) -> Option<Value> {
        self.object(owner)?.get(key)
    }

    /// The receiver of a function; `null` if it has none.
    #[inline]
    pub(super) fn receiver(&self, function: Value) -> Value {
        if function.tag == Tag::Bound {
            receiver(&self.heap, function.handle())
        } else {
            Value::NULL
        }
    }

    pub(super) fn push(&mut self, value: Value) {
        self.roots.stack[self.roots.top] = value;
        self.roots.top += 1;
    }

    /// Replaces all from `slot` up with `value`.
    pub(super) fn put(&mut self, slot: usize, value: Value) {
        self.roots.top = slot;
        self.push(value);
    }

    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames
            .last_mut()
            .expect("an instruction runs in a frame")
    }
}

#[inline]
pub(super) fn receiver(heap: &Heap<Cell>, handle: Handle) -> Value {
    match heap[handle] {
        Cell::Receiver(value) => value,
        Cell::Object(_) => Value::on_heap(Tag::Object, handle),
        Cell::String(_) => Value::on_heap(Tag::String, handle),
    }
}

/// How many entries to add to a full vector of `length`. They are paid for first.
pub(super) fn growth(length: usize) -> usize {
    (length / 2).max(4)
}
