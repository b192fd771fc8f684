//! The state of a run, entering and leaving frames, and making instances.
//!
//! All frames lie in one array, each as its registers and then its stack. A callee's frame starts
//! at its arguments, where it also leaves its result.
//!
//! A value is 64 bits. Integers are sign-extended, an `f32` is in the low half, and an object is 0
//! for null or one more than its handle.

use std::rc::Rc;

use super::heap::{Object, Objects, string_size};
use super::layout::{Initialiser, Layout};
use super::load::{LoadedInstruction, Program};
use super::op::{FRAME_WINDOW, OpId};
use super::roots::{Caller, Frame, Roots};
use super::trap::{RunError, Trap};
use crate::collections::HashMap;
use crate::debug_info::FunctionId;
use crate::formats::aplang::module::{ClassId, Constant, MemberId, Module, RefId};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Heap, Host, Limits};

/// How deep calls may nest, unless the user sets a limit.
const DEFAULT_DEPTH: usize = 1_000_000;
/// The bytes that one cached result of a method lookup counts for.
const DISPATCH_ENTRY_SIZE: usize = 32;

// While fields are initialised, these slots above the new instance are in use.
/// Holds the number of the initialiser that is running.
const INITIALISER_NUMBER: usize = 1;
/// Starts an initialiser's frame, and so holds its receiver and then its result.
const INITIALISER_FRAME: usize = 2;

/// How far a `new` has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Construction {
    /// The instance is complete, and lies in the slot that was the first free one.
    Done,
    /// The frame of an initialiser is current. Once it is left, [`Machine::store_initial`] goes on.
    InInitialiser,
}

/// A program that is running.
pub(super) struct Machine<'a, 'h> {
    pub program: Program<'a>,
    pub host: &'a mut Host<'h>,
    pub roots: Roots,
    pub objects: Objects,
    pub fuel: Fuel,
    /// Frames can use this many slots without a look at the limits.
    pub slot_room: usize,
    /// The globals that were stored to since an observer last saw the machine.
    pub written_globals: Vec<usize>,
    max_depth: usize,
    /// The method that a reference finds in a class, for each pair that has been called.
    dispatch: HashMap<(ClassId, RefId), MemberId>,
}

impl<'a, 'h> Machine<'a, 'h> {
    pub(super) fn new(module: &'a Module, host: &'a mut Host<'h>) -> Self {
        let roots = Roots::new(module);
        let mut heap = Heap::new(&host.limits, Limits::DEFAULT_MEMORY);
        heap.add_roots(roots.globals.len());

        Machine {
            program: Program::new(module),
            roots,
            objects: Objects {
                heap,
                layouts: vec![None; module.classes.len()],
            },
            fuel: host.limits.fuel(),
            slot_room: 0,
            written_globals: Vec::new(),
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            dispatch: HashMap::default(),
            host,
        }
    }

    /// Puts the string constants in the heap. Their values count on their being its first objects.
    pub(super) fn load_strings(&mut self) -> Result<(), Exhausted> {
        for constant in &self.program.resolver.module.constants {
            if let Constant::String(text) = constant {
                self.reserve(string_size(text.len()))?;
                self.roots.strings = self.objects.add(Object::string(text));
            }
        }
        Ok(())
    }

    /// Runs the initialisers of the globals and then `main`, and gives the exit status.
    /// `interpret` runs the current frame until it returns.
    pub(super) fn run_program(
        &mut self,
        mut interpret: impl FnMut(&mut Self) -> Result<(), Trap>,
    ) -> Result<u8, Trap> {
        for global in 0..self.roots.globals.len() {
            match Initialiser::of(&self.program, FunctionId(global as u32)) {
                Some(Initialiser::Value(bits)) => self.roots.globals[global] = bits,
                Some(Initialiser::Code(id)) => {
                    self.enter_outermost(id)?;
                    interpret(self)?;
                    self.roots.globals[global] = *self.slot(0);
                }
                None => {}
            }
            self.written_globals.push(global);
        }

        let Some((id, main)) = self.program.resolver.module.main() else {
            return Ok(0);
        };
        self.enter_outermost(id)?;
        interpret(self)?;
        Ok(main.signature.value.map_or(0, |_| *self.slot(0) as u8))
    }

    /// The instruction in progress.
    #[inline]
    pub(super) fn current(&self) -> &LoadedInstruction {
        self.program.instruction(self.roots.current.at)
    }

    /// A slot of the current frame.
    #[inline]
    pub(super) fn slot(&mut self, slot: usize) -> &mut u64 {
        &mut self.roots.slots[self.roots.current.base as usize + slot]
    }

    /// Makes room for an object, which may collect garbage.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.objects
            .heap
            .reserve(bytes, |tracer| self.roots.mark(&self.program, tracer))
    }

    /// Counts memory outside the heap against the limit, for the rest of the run.
    fn reserve_outside(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.objects
            .heap
            .reserve_outside(bytes, |tracer| self.roots.mark(&self.program, tracer))
    }

    /// Makes sure that there can be that many callers and slots.
    fn make_room(&mut self, callers: usize, slots: usize) -> Result<(), Exhausted> {
        if callers >= self.max_depth {
            return Err(Exhausted::Depth);
        }

        let caller_room = self.roots.callers.len();
        if callers > caller_room {
            let room = with_headroom(callers).min(self.max_depth - 1);
            self.reserve_outside((room - caller_room) * size_of::<Frame>())?;
            self.roots.callers.resize(room, Caller::default());
        }

        if slots > self.slot_room {
            let room = with_headroom(slots);
            // A frame's base is kept in 32 bits.
            if u32::try_from(room).is_err() {
                return Err(Exhausted::Memory);
            }
            self.reserve_outside((room - self.slot_room) * size_of::<u64>())?;
            self.roots.slots.resize(room + FRAME_WINDOW, 0);
            self.slot_room = room;
        }
        Ok(())
    }

    /// Starts the code of a member, with no caller.
    fn enter_outermost(&mut self, id: MemberId) -> Result<(), Exhausted> {
        let body = self.program.body(id);
        self.roots.current = Frame::at_start_of(body, 0);
        self.roots.has_started = true;
        self.make_room(0, body.frame_size)
    }

    /// Calls the code of a member, with a frame that starts at the slot `arguments`.
    pub(super) fn enter(&mut self, arguments: usize, id: MemberId) -> Result<(), Exhausted> {
        let body = self.program.body(id);
        let base = self.roots.current.base as usize + arguments;
        let depth = self.roots.caller_count;
        self.make_room(depth + 1, base + body.frame_size)?;

        self.roots.callers[depth] = Caller {
            frame: self.roots.current,
            resume: OpId::default(),
        };
        self.roots.caller_count += 1;
        self.roots.current = Frame::at_start_of(body, base as u32);
        Ok(())
    }

    /// Leaves a frame that has a caller, whose call becomes the current instruction again.
    pub(super) fn leave(&mut self) {
        self.roots.caller_count -= 1;
        self.roots.current = self.roots.callers[self.roots.caller_count].frame;
    }

    /// Finds the method that a virtual call runs on `receiver`. Only the first search for a class
    /// is paid for.
    pub(super) fn find_method(&mut self, receiver: u64, method: RefId) -> Result<MemberId, Trap> {
        let wrong_owner = RunError::Owner(method, self.objects.classify(receiver));
        let layout = self.objects.layout(receiver).ok_or(wrong_owner)?;
        let key = (layout.class, method);
        if let Some(&found) = self.dispatch.get(&key) {
            return Ok(found);
        }

        self.fuel.spend_on_work(layout.lookup_order.len())?;
        let found = layout
            .find_method(&self.program.resolver, method)
            .ok_or(wrong_owner)?;
        self.reserve_outside(DISPATCH_ENTRY_SIZE)?;
        self.dispatch.insert(key, found);
        Ok(found)
    }

    /// The layout of a class, which is made on first use.
    fn layout(&mut self, class: ClassId) -> Result<Rc<Layout>, Exhausted> {
        let rank = self.program.classes.rank(class);
        if let Some(layout) = &self.objects.layouts[rank.index()] {
            return Ok(Rc::clone(layout));
        }

        // This work is paid for afterwards, but the size of the file bounds it.
        let ancestry = self.program.resolver.hierarchy.ancestry(class);
        self.fuel.spend_on_work(ancestry.work)?;

        let layout = Rc::new(Layout::new(&self.program, class, ancestry));
        self.reserve_outside(layout.size())?;
        self.objects.layouts[rank.index()] = Some(Rc::clone(&layout));
        Ok(layout)
    }

    /// Starts the `new` that is the current instruction.
    pub(super) fn new_instance(&mut self, class: ClassId) -> Result<Construction, Exhausted> {
        let layout = self.layout(class)?;
        self.fuel.spend_on_work(layout.template.len())?;
        self.reserve(layout.instance_size())?;

        let object = self.current().top as usize;
        let instance = Object::instance(self.program.classes.rank(class), &layout);
        *self.slot(object) = self.objects.add(instance);
        self.initialise_from(&layout, 0)
    }

    /// Stores the result of an initialiser that has returned, and goes on with the current `new`.
    pub(super) fn store_initial(&mut self) -> Result<Construction, Exhausted> {
        let object = self.current().top as usize;
        let instance = *self.slot(object);
        let number = *self.slot(object + INITIALISER_NUMBER) as usize;
        let result = *self.slot(object + INITIALISER_FRAME);

        let layout = self.objects.layout(instance).map(Rc::clone);
        let layout = layout.expect("an instance is kept while it is initialised");
        let (slot, _) = layout.initialisers[number];
        *self.objects.slot(instance, slot) = result;
        self.initialise_from(&layout, number + 1)
    }

    /// Stores the direct values from initialiser `first` up to the next code, and enters that.
    fn initialise_from(
        &mut self,
        layout: &Layout,
        first: usize,
    ) -> Result<Construction, Exhausted> {
        let object = self.current().top as usize;
        let instance = *self.slot(object);

        for (number, &(slot, initialiser)) in layout.initialisers.iter().enumerate().skip(first) {
            match initialiser {
                Initialiser::Value(bits) => *self.objects.slot(instance, slot) = bits,
                Initialiser::Code(id) => {
                    *self.slot(object + INITIALISER_NUMBER) = number as u64;
                    *self.slot(object + INITIALISER_FRAME) = instance;

                    // Making room for the frame may collect, before any frame holds the instance.
                    self.roots.unfinished = Some(instance);
                    self.enter(object + INITIALISER_FRAME, id)?;
                    self.roots.unfinished = None;
                    return Ok(Construction::InInitialiser);
                }
            }
        }
        Ok(Construction::Done)
    }
}

/// An eighth more than is `needed`, so that a stack does not grow on every call.
fn with_headroom(needed: usize) -> usize {
    needed + needed / 8
}
