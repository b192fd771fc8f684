//! The frames and globals of a run, and finding the objects that they hold.

use super::heap::{handle, holds_object};
use super::load::{Program, State};
use super::op::Op;
use crate::formats::aplang::module::{Kind, Sort};
use crate::vm::Tracer;

/// A call in progress.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The current operation. For a caller, that is its call.
    pub pc: u32,
    /// Its first slot.
    pub base: u32,
}

/// A register or stack entry that is set.
pub(super) struct SlotValue {
    /// Its place in its frame.
    pub slot: usize,
    pub kind: Kind,
    pub bits: u64,
}

/// Everything that holds values, outside the heap.
pub(super) struct Roots<'a> {
    pub program: &'a Program<'a>,
    pub slots: Vec<u64>,
    pub callers: Vec<Frame>,
    pub current: Frame,
    pub globals: Vec<u64>,
    /// How many string constants are in the heap.
    pub strings: u64,
    /// Whether any code has been entered. Until then, `current` is no frame.
    pub has_started: bool,
}

impl<'a> Roots<'a> {
    pub(super) fn new(program: &'a Program<'a>) -> Self {
        // Globals are the first members, so a global's member number is its index here.
        let top_level = program.resolver.module.members_of(None);
        let globals = top_level.take_while(|(_, member)| member.sort() == Sort::Field);
        Roots {
            program,
            slots: Vec::new(),
            callers: Vec::new(),
            current: Frame::default(),
            globals: vec![0; globals.count()],
            strings: 0,
            has_started: false,
        }
    }

    /// What the verifier knows about a frame before its current operation.
    pub(super) fn state(&self, frame: Frame) -> &State {
        let number = self.program.first_states[frame.pc as usize];
        &self.program.states[number as usize]
    }

    /// The values in a frame. The slots from `end` on are its callee's, and are left out.
    pub(super) fn values(&self, frame: Frame, end: u32) -> impl Iterator<Item = SlotValue> {
        let state = self.state(frame);
        let kinds = &self.program.register_kinds[state.registers as usize];
        let registers = kinds
            .iter()
            .enumerate()
            .filter_map(|(slot, &kind)| Some((slot, kind?)));
        let entries = self.program.shapes.entries(state.stack);
        let stack = entries.map(|(height, kind)| (kinds.len() + height, kind));

        let end = self.slots.len().min(end as usize);
        let own_slots = &self.slots[frame.base as usize..end];
        registers.chain(stack).filter_map(|(slot, kind)| {
            let bits = *own_slots.get(slot)?;
            Some(SlotValue { slot, kind, bits })
        })
    }

    /// Marks every object that the program can reach without going through another.
    pub(super) fn mark(&self, tracer: &mut Tracer) {
        for string in 1..=self.strings {
            tracer.mark(handle(string));
        }

        let members = &self.program.resolver.module.members;
        for (&value, global) in self.globals.iter().zip(members) {
            if holds_object(global) {
                tracer.mark(handle(value));
            }
        }

        let mut end = u32::MAX;
        if self.has_started {
            self.mark_frame(self.current, end, tracer);
            end = self.current.base;
        }
        for &caller in self.callers.iter().rev() {
            self.mark_frame(caller, end, tracer);
            end = caller.base;
        }
    }

    fn mark_frame(&self, frame: Frame, end: u32, tracer: &mut Tracer) {
        for value in self.values(frame, end) {
            if value.kind == Kind::Object {
                tracer.mark(handle(value.bits));
            }
        }

        // An instance that is being initialised is not yet on the stack that the verifier knows.
        if let Op::CallInitialiser { object } = self.program.ops[frame.pc as usize] {
            tracer.mark(handle(self.slots[(frame.base + object) as usize]));
        }
    }
}
