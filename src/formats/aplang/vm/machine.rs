//! The state of a run, and the operations that may need memory.

use std::rc::Rc;

use super::heap::{InlineCache, Object, Objects, handle, string_size};
use super::layout::{Initialiser, Layout};
use super::load::{Entry, Program};
use super::op::Slot;
use super::roots::{Frame, Roots};
use super::trap::{Trap, TrapKind};
use crate::collections::HashMap;
use crate::debug_info::FunctionId;
use crate::formats::aplang::module::{ClassId, Constant, MemberId, RefId};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Heap, Host, Limits, Observer};

/// How deep calls may nest, unless the user sets a limit.
const DEFAULT_DEPTH: usize = 1_000_000;
/// The bytes that one cached result of a method lookup counts for.
const DISPATCH_ENTRY_SIZE: usize = 32;

// While fields are initialised, these slots above the new instance are in use.
/// Holds the number of the next initialiser.
const INITIALISER_NUMBER: Slot = 1;
/// Starts an initialiser's frame, and so holds its receiver and then its result.
const INITIALISER_FRAME: Slot = 2;

/// A program that is running.
pub(super) struct Machine<'a, 'h> {
    pub program: &'a Program<'a>,
    pub host: &'a mut Host<'h>,
    pub roots: Roots<'a>,
    pub objects: Objects,
    pub fuel: Fuel,
    /// There can be this many callers without a look at the limits.
    pub caller_room: usize,
    /// How far into the current operation the run stopped, in instructions.
    pub progress: usize,
    /// The globals that were stored to since an observer last saw the machine.
    pub written_globals: Vec<usize>,
    max_depth: usize,
    /// The layout of each class that has had an instance.
    layouts: Vec<Option<Rc<Layout>>>,
    /// The method that a reference finds in a class, for each pair that has been called.
    dispatch: HashMap<(ClassId, RefId), MemberId>,
}

impl<'a, 'h> Machine<'a, 'h> {
    pub(super) fn new(program: &'a Program<'a>, host: &'a mut Host<'h>) -> Self {
        let module = program.resolver.module;
        let roots = Roots::new(program);
        let mut heap = Heap::new(&host.limits, Limits::DEFAULT_MEMORY);
        heap.add_roots(roots.globals.len());

        Machine {
            program,
            roots,
            objects: Objects {
                heap,
                caches: vec![InlineCache::default(); module.references.len()],
            },
            fuel: host.limits.fuel(),
            caller_room: 0,
            progress: 0,
            written_globals: Vec::new(),
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            layouts: vec![None; module.classes.len()],
            dispatch: HashMap::default(),
            host,
        }
    }

    /// Puts the string constants in the heap. Their values count on their being its first objects.
    pub(super) fn load_strings(&mut self) -> Result<(), Exhausted> {
        for constant in &self.program.resolver.module.constants {
            if let Constant::String(text) = constant {
                self.reserve(string_size(text.len()))?;
                self.roots.strings = self.objects.add(Object::String(text[..].into()));
            }
        }
        Ok(())
    }

    /// Runs the initialisers of the globals and then `main`, and gives the exit status.
    pub(super) fn run_program(
        &mut self,
        observer: &mut Option<&mut dyn Observer>,
    ) -> Result<u8, Trap> {
        for global in 0..self.roots.globals.len() {
            match Initialiser::of(self.program, FunctionId(global as u32)) {
                Some(Initialiser::Value(bits)) => self.roots.globals[global] = bits,
                Some(Initialiser::Code(entry)) => {
                    self.roots.globals[global] = self.run_outermost(entry, observer)?
                }
                None => {}
            }
            if observer.is_some() {
                self.written_globals.push(global);
            }
        }

        let Some((id, main)) = self.program.resolver.module.main() else {
            return Ok(0);
        };
        let result = self.run_outermost(self.program.entries[id.index()], observer)?;
        Ok(main.signature.value.map_or(0, |_| result as u8))
    }

    /// Runs a body that has no caller, and returns its result.
    fn run_outermost(
        &mut self,
        entry: Entry,
        observer: &mut Option<&mut dyn Observer>,
    ) -> Result<u64, Trap> {
        self.roots.current = Frame {
            pc: entry.target,
            base: 0,
        };
        self.roots.has_started = true;
        self.make_room(0, entry.frame_size as usize)?;

        // Each case has its own copy of the loop, so that a run pays only for what it uses.
        match observer {
            Some(observer) => self.execute::<true, true>(Some(&mut **observer))?,
            None if self.host.limits.steps.is_some() => self.execute::<true, false>(None)?,
            None => self.execute::<false, false>(None)?,
        }
        Ok(self.roots.slots[0])
    }

    /// Works out which instruction of the current operation met `trap`.
    pub(super) fn locate_trap(&mut self, trap: Trap) {
        let steps = self.program.steps[self.roots.current.pc as usize];
        let last = u64::from(steps.saturating_sub(1));
        let progress = match trap {
            Trap::Exhausted(Exhausted::Steps) => self.fuel.0.min(last),
            // These stop a fused operation only before it starts.
            Trap::Exhausted(_) => 0,
            _ => last,
        };
        self.progress = progress as usize;

        if self.host.limits.steps.is_some() && trap != Trap::Exhausted(Exhausted::Steps) {
            self.fuel.refund(last - progress);
        }
    }

    /// Makes room for an object, which may collect garbage.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.objects
            .heap
            .reserve(bytes, |tracer| self.roots.mark(tracer))
    }

    /// Counts memory outside the heap against the limit, for the rest of the run.
    fn reserve_outside(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.objects
            .heap
            .reserve_outside(bytes, |tracer| self.roots.mark(tracer))
    }

    /// Makes sure that there can be that many callers and slots.
    fn make_room(&mut self, callers: usize, slots: usize) -> Result<(), Exhausted> {
        if callers >= self.max_depth {
            return Err(Exhausted::Depth);
        }

        if callers > self.caller_room {
            let room = with_headroom(callers).min(self.max_depth - 1);
            self.reserve_outside((room - self.caller_room) * size_of::<Frame>())?;
            self.caller_room = room;
        }

        if slots > self.roots.slots.len() {
            let room = with_headroom(slots);
            // A frame's base is kept in 32 bits.
            if u32::try_from(room).is_err() {
                return Err(Exhausted::Memory);
            }
            self.reserve_outside((room - self.roots.slots.len()) * size_of::<u64>())?;
            self.roots.slots.resize(room, 0);
        }
        Ok(())
    }

    /// A slot of the current frame.
    pub(super) fn slot(&mut self, slot: Slot) -> &mut u64 {
        &mut self.roots.slots[(self.roots.current.base + slot) as usize]
    }

    /// Calls `entry` with a frame that starts at the slot `arguments`.
    pub(super) fn enter(&mut self, arguments: Slot, entry: Entry) -> Result<(), Exhausted> {
        let base = self.roots.current.base + arguments;
        let end = base as usize + entry.frame_size as usize;
        self.make_room(self.roots.callers.len() + 1, end)?;

        self.roots.callers.push(self.roots.current);
        self.roots.current = Frame {
            pc: entry.target,
            base,
        };
        Ok(())
    }

    /// Finds the receiver's method and calls it. The inline cache keeps it for the next call.
    pub(super) fn call_virtual(&mut self, arguments: Slot, method: RefId) -> Result<(), Trap> {
        let receiver = *self.slot(arguments);
        let wrong_owner = TrapKind::Owner(method, self.objects.classify(receiver));
        let Some(Object::Instance { class, layout, .. }) = self.objects.get(receiver) else {
            return Err(wrong_owner.into());
        };
        let class = *class;

        let found = match self.dispatch.get(&(class, method)) {
            Some(&found) => found,
            None => {
                self.fuel.spend_on_work(layout.lookup_order.len())?;
                let found = layout
                    .find_method(&self.program.resolver, method)
                    .ok_or(wrong_owner)?;
                self.reserve_outside(DISPATCH_ENTRY_SIZE)?;
                self.dispatch.insert((class, method), found);
                found
            }
        };

        self.objects.caches[method.index()] = InlineCache {
            class: Some(class),
            found: found.0,
        };
        Ok(self.enter(arguments, self.program.entries[found.index()])?)
    }

    /// The layout of a class, which is made on first use.
    fn layout(&mut self, class: ClassId) -> Result<Rc<Layout>, Exhausted> {
        if let Some(layout) = &self.layouts[class.index()] {
            return Ok(Rc::clone(layout));
        }

        // This work is paid for afterwards, but the size of the file bounds it.
        let ancestry = self.program.resolver.hierarchy.ancestry(class);
        self.fuel.spend_on_work(ancestry.work)?;

        let layout = Rc::new(Layout::new(self.program, ancestry));
        self.reserve_outside(layout.size())?;
        self.layouts[class.index()] = Some(Rc::clone(&layout));
        Ok(layout)
    }

    /// Makes an instance in slot `d`, and goes on to its initialisers if any has code.
    pub(super) fn new_instance(&mut self, d: Slot, class: ClassId) -> Result<(), Exhausted> {
        let layout = self.layout(class)?;
        self.fuel.spend_on_work(layout.template.len())?;
        self.reserve(layout.instance_size())?;

        self.roots.current.pc += 1;
        if layout.initialisers.is_empty() {
            self.skip_initialiser_loop();
        }

        let slots = layout.template.clone();
        *self.slot(d) = self.objects.add(Object::Instance {
            class,
            layout,
            slots,
        });
        *self.slot(d + INITIALISER_NUMBER) = 0;
        Ok(())
    }

    /// Goes past the `CallInitialiser` that is current, and the `StoreInitial` after it.
    fn skip_initialiser_loop(&mut self) {
        self.roots.current.pc += 2;
    }

    /// Stores direct values up to the next code and calls that, or goes on after the `new`.
    pub(super) fn call_initialiser(&mut self, object: Slot) -> Result<(), Exhausted> {
        let instance = *self.slot(object);
        let done = *self.slot(object + INITIALISER_NUMBER) as usize;

        if let Object::Instance { layout, slots, .. } = &mut self.objects.heap[handle(instance)] {
            let remaining = layout.initialisers.iter().enumerate().skip(done);
            for (number, &(slot, initialiser)) in remaining {
                match initialiser {
                    Initialiser::Value(bits) => slots[slot] = bits,
                    Initialiser::Code(entry) => {
                        *self.slot(object + INITIALISER_NUMBER) = number as u64;
                        *self.slot(object + INITIALISER_FRAME) = instance;
                        return self.enter(object + INITIALISER_FRAME, entry);
                    }
                }
            }
        }

        self.skip_initialiser_loop();
        Ok(())
    }

    /// Stores the result of the initialiser that has returned, and goes back for the next.
    pub(super) fn store_initial(&mut self, object: Slot) {
        let instance = *self.slot(object);
        let number = *self.slot(object + INITIALISER_NUMBER) as usize;
        let result = *self.slot(object + INITIALISER_FRAME);
        if let Object::Instance { layout, slots, .. } = &mut self.objects.heap[handle(instance)] {
            let (slot, _) = layout.initialisers[number];
            slots[slot] = result;
        }

        *self.slot(object + INITIALISER_NUMBER) += 1;
        self.roots.current.pc -= 1;
    }
}

/// An eighth more than is `needed`, so that a stack does not grow on every call.
fn with_headroom(needed: usize) -> usize {
    needed + needed / 8
}
