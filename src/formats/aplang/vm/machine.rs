//! The state of a run, and the operations that may need memory.

use std::rc::Rc;

use super::heap::{Initialiser, Layout, Object, Objects, Site, handle, string_size};
use super::load::{Entry, Op, Program, Slot, State};
use super::trap::{Trap, TrapKind};
use crate::collections::HashMap;
use crate::debug_info::FunctionId;
use crate::formats::aplang::module::{ClassId, Constant, Kind, MemberId, RefId, Sort};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Heap, Host, Limits, Observer, Tracer};

const DEFAULT_DEPTH: usize = 1_000_000;
/// What one remembered result of a method lookup counts for.
const DISPATCH_ENTRY: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The current operation; for a caller, its call.
    pub pc: u32,
    /// Its first slot.
    pub base: u32,
}

/// Everything that holds values, outside the heap.
pub(super) struct Roots<'a> {
    pub program: &'a Program<'a>,
    pub slots: Vec<u64>,
    pub callers: Vec<Frame>,
    pub current: Frame,
    pub globals: Vec<u64>,
    /// How many string constants are in the heap.
    strings: u64,
    has_started: bool,
}

impl Roots<'_> {
    pub(super) fn state(&self, frame: Frame) -> &State {
        &self.program.states[self.program.first_states[frame.pc as usize] as usize]
    }

    /// The slot and kind of each value in a frame. What lies from `end` on is its callee's.
    pub(super) fn values(
        &self,
        frame: Frame,
        end: u32,
    ) -> impl Iterator<Item = (usize, Kind, u64)> {
        let State {
            stack, registers, ..
        } = *self.state(frame);
        let kinds = &self.program.register_kinds[registers as usize];
        let registers = kinds
            .iter()
            .enumerate()
            .filter_map(|(slot, kind)| Some((slot, (*kind)?)));
        let stack = self
            .program
            .shapes
            .entries(stack)
            .map(|(height, kind)| (kinds.len() + height, kind));
        let own = &self.slots[frame.base as usize..self.slots.len().min(end as usize)];
        registers
            .chain(stack)
            .filter_map(|(slot, kind)| Some((slot, kind, *own.get(slot)?)))
    }

    fn mark(&self, tracer: &mut Tracer) {
        (1..=self.strings).for_each(|value| tracer.mark(handle(value)));
        for (&value, global) in self
            .globals
            .iter()
            .zip(&self.program.resolver.module.members)
        {
            if global
                .signature
                .value
                .is_some_and(|ty| ty.kind() == Kind::Object)
            {
                tracer.mark(handle(value));
            }
        }
        let mut end = u32::MAX;
        for &frame in self
            .callers
            .iter()
            .chain(self.has_started.then_some(&self.current))
            .rev()
        {
            let objects = self
                .values(frame, end)
                .filter(|&(_, kind, _)| kind == Kind::Object);
            objects.for_each(|(.., value)| tracer.mark(handle(value)));
            if let Op::CallInitialiser { object } = self.program.ops[frame.pc as usize] {
                tracer.mark(handle(self.slots[(frame.base + object) as usize]));
            }
            end = frame.base;
        }
    }
}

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
    max_depth: usize,
    layouts: Vec<Option<Rc<Layout>>>,
    dispatch: HashMap<(ClassId, RefId), MemberId>,
}

impl<'a, 'h> Machine<'a, 'h> {
    pub(super) fn new(program: &'a Program<'a>, host: &'a mut Host<'h>) -> Self {
        let module = program.resolver.module;
        let globals = module
            .members_of(None)
            .take_while(|(_, member)| member.sort() == Sort::Field);
        let (slots, callers, current, strings, has_started) = Default::default();
        Machine {
            program,
            roots: Roots {
                program,
                slots,
                callers,
                current,
                globals: vec![0; globals.count()],
                strings,
                has_started,
            },
            objects: Objects {
                heap: Heap::new(host.limits.memory_or(Limits::DEFAULT_MEMORY)),
                sites: vec![Site::default(); module.references.len()],
            },
            fuel: host.limits.fuel(),
            caller_room: 0,
            progress: 0,
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            layouts: vec![None; module.classes.len()],
            dispatch: HashMap::default(),
            host,
        }
    }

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
        }
        let Some((id, main)) = self.program.resolver.module.main() else {
            return Ok(0);
        };
        let result = self.run_outermost(self.program.entries[id.index()], observer)?;
        Ok(main.signature.value.map_or(0, |_| result as u8))
    }

    fn run_outermost(
        &mut self,
        entry: Entry,
        observer: &mut Option<&mut dyn Observer>,
    ) -> Result<u64, Trap> {
        (self.roots.current, self.roots.has_started) = (
            Frame {
                pc: entry.target,
                base: 0,
            },
            true,
        );
        self.make_room(0, entry.frame_size as usize)?;
        match observer {
            Some(observer) => self.execute::<true, true>(Some(&mut **observer))?,
            None if self.host.limits.steps.is_some() => self.execute::<true, false>(None)?,
            None => self.execute::<false, false>(None)?,
        }
        Ok(self.roots.slots[0])
    }

    /// Works out which instruction of the current operation met `trap`.
    pub(super) fn point_at(&mut self, trap: Trap) {
        let last = self.program.steps[self.roots.current.pc as usize]
            .saturating_sub(1)
            .into();
        self.progress = match trap {
            Trap::Exhausted(Exhausted::Steps) => self.fuel.0.min(last),
            // These stop a fused operation only before it starts.
            Trap::Exhausted(_) => 0,
            _ => last,
        } as usize;
    }

    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.objects
            .heap
            .reserve(bytes, |tracer| self.roots.mark(tracer))
    }

    fn reserve_for_good(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.objects
            .heap
            .reserve_outside(bytes, |tracer| self.roots.mark(tracer))
    }

    /// Makes sure that there can be that many callers and slots.
    fn make_room(&mut self, callers: usize, slots: usize) -> Result<(), Exhausted> {
        if callers >= self.max_depth {
            return Err(Exhausted::Depth);
        }
        let ample = |needed: usize| needed + needed / 8;
        if callers > self.caller_room {
            let room = ample(callers).min(self.max_depth - 1);
            self.reserve_for_good((room - self.caller_room) * size_of::<Frame>())?;
            self.caller_room = room;
        }
        if slots > self.roots.slots.len() {
            u32::try_from(ample(slots)).map_err(|_| Exhausted::Memory)?;
            self.reserve_for_good((ample(slots) - self.roots.slots.len()) * size_of::<u64>())?;
            self.roots.slots.resize(ample(slots), 0);
        }
        Ok(())
    }

    pub(super) fn slot(&mut self, slot: Slot) -> &mut u64 {
        &mut self.roots.slots[(self.roots.current.base + slot) as usize]
    }

    pub(super) fn enter(&mut self, arguments: Slot, entry: Entry) -> Result<(), Exhausted> {
        let base = self.roots.current.base + arguments;
        self.make_room(
            self.roots.callers.len() + 1,
            base as usize + entry.frame_size as usize,
        )?;
        self.roots.callers.push(std::mem::replace(
            &mut self.roots.current,
            Frame {
                pc: entry.target,
                base,
            },
        ));
        Ok(())
    }

    pub(super) fn call_virtual(&mut self, arguments: Slot, method: RefId) -> Result<(), Trap> {
        let (resolver, receiver) = (&self.program.resolver, *self.slot(arguments));
        let refusal = TrapKind::Owner(method, self.objects.classify(receiver));
        let Some(&Object::Instance {
            class, ref layout, ..
        }) = self.objects.get(receiver)
        else {
            return Err(refusal.into());
        };
        let found = match self.dispatch.get(&(class, method)) {
            Some(&found) => found,
            None => {
                self.fuel.spend_on_work(layout.lookup_order.len())?;
                let selector = resolver
                    .reference_selector(method)
                    .filter(|_| layout.has(resolver, method))
                    .ok_or(refusal)?;
                let defined = |&class: &ClassId| resolver.hierarchy.defined(Some(class), selector);
                let found = layout
                    .lookup_order
                    .iter()
                    .find_map(defined)
                    .ok_or(refusal)?;
                self.reserve_for_good(DISPATCH_ENTRY)?;
                *self.dispatch.entry((class, method)).or_insert(found)
            }
        };
        self.objects.sites[method.index()] = Site {
            class: Some(class),
            found: found.0,
        };
        Ok(self.enter(arguments, self.program.entries[found.index()])?)
    }

    fn layout(&mut self, class: ClassId) -> Result<Rc<Layout>, Exhausted> {
        if let Some(layout) = &self.layouts[class.index()] {
            return Ok(layout.clone());
        }
        // This work is paid for afterwards, but the size of the file bounds it.
        let ancestry = self.program.resolver.hierarchy.ancestry(class);
        self.fuel.spend_on_work(ancestry.work)?;
        let layout = Rc::new(Layout::new(self.program, ancestry));
        self.reserve_for_good(layout.size())?;
        Ok(self.layouts[class.index()].insert(layout).clone())
    }

    pub(super) fn new_instance(&mut self, d: Slot, class: ClassId) -> Result<(), Exhausted> {
        let layout = self.layout(class)?;
        self.fuel.spend_on_work(layout.template.len())?;
        self.reserve(layout.instance_size())?;
        self.roots.current.pc += if layout.initialisers.is_empty() { 3 } else { 1 };
        let slots = layout.template.clone();
        *self.slot(d) = self.objects.add(Object::Instance {
            class,
            layout,
            slots,
        });
        *self.slot(d + 1) = 0;
        Ok(())
    }

    /// Stores direct values up to the next code and calls that, or goes on after the `new`.
    pub(super) fn call_initialiser(&mut self, object: Slot) -> Result<(), Exhausted> {
        let (value, done) = (*self.slot(object), *self.slot(object + 1) as usize);
        if let Object::Instance { layout, slots, .. } = &mut self.objects.heap[handle(value)] {
            for (number, &(slot, initialiser)) in layout.initialisers.iter().enumerate().skip(done)
            {
                match initialiser {
                    Initialiser::Value(bits) => slots[slot] = bits,
                    Initialiser::Code(entry) => {
                        (*self.slot(object + 1), *self.slot(object + 2)) = (number as u64, value);
                        return self.enter(object + 2, entry);
                    }
                }
            }
        }
        self.roots.current.pc += 2;
        Ok(())
    }

    pub(super) fn store_initial(&mut self, object: Slot) {
        let [value, number, result] = [0, 1, 2].map(|above| *self.slot(object + above));
        if let Object::Instance { layout, slots, .. } = &mut self.objects.heap[handle(value)] {
            slots[layout.initialisers[number as usize].0] = result;
        }
        *self.slot(object + 1) += 1;
        self.roots.current.pc -= 1;
    }
}
