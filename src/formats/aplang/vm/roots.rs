//! The frames and globals of a run, and finding the objects that they hold.

use super::heap::{handle, holds_object};
use super::load::{Body, InstructionId, Program};
use super::op::{FRAME_WINDOW, OpId};
use crate::formats::aplang::module::{Kind, Module, Sort};
use crate::vm::Tracer;

/// A call in progress.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The current instruction. For a caller, that is its call.
    pub at: InstructionId,
    /// Its first slot.
    pub base: u32,
}

impl Frame {
    pub(super) fn at_start_of(body: Body, base: u32) -> Self {
        Frame {
            at: body.first,
            base,
        }
    }
}

/// A frame that is waiting for a call to return.
#[derive(Clone, Copy, Default)]
pub(super) struct Caller {
    pub frame: Frame,
    /// Where it goes on, if it runs translated code.
    pub resume: OpId,
}

/// A register or stack entry that is set.
pub(super) struct SlotValue {
    /// Its place in its frame.
    pub slot: usize,
    pub kind: Kind,
    pub bits: u64,
}

/// Everything that holds values, outside the heap.
pub(super) struct Roots {
    /// The slots of all frames, and then [`FRAME_WINDOW`] more that are never used.
    pub slots: Vec<u64>,
    /// There can be as many callers as this has entries without a look at the limits.
    pub callers: Vec<Caller>,
    pub caller_count: usize,
    pub current: Frame,
    pub globals: Vec<u64>,
    /// How many string constants are in the heap.
    pub strings: u64,
    /// The instance whose initialiser the current frame is about to call.
    pub unfinished: Option<u64>,
    /// Whether any code has been entered. Until then, `current` is no frame.
    pub has_started: bool,
}

impl Roots {
    pub(super) fn new(module: &Module) -> Self {
        // Globals are the first members, so a global's member number is its index here.
        let top_level = module.members_of(None);
        let globals = top_level.take_while(|(_, member)| member.sort() == Sort::Field);
        Roots {
            slots: vec![0; FRAME_WINDOW],
            callers: Vec::new(),
            caller_count: 0,
            current: Frame::default(),
            globals: vec![0; globals.count()],
            strings: 0,
            unfinished: None,
            has_started: false,
        }
    }

    /// The values in a frame. The slots from `end` on are its callee's, and are left out.
    pub(super) fn values(
        &self,
        program: &Program,
        frame: Frame,
        end: u32,
    ) -> impl Iterator<Item = SlotValue> {
        let instruction = program.instruction(frame.at);
        let kinds = program.register_kinds(instruction);
        let registers = kinds
            .iter()
            .enumerate()
            .filter_map(|(slot, &kind)| Some((slot, kind?)));
        let entries = program.stack_kinds(instruction);
        let stack = entries.map(|(height, kind)| (kinds.len() + height, kind));

        let end = self.slots.len().min(end as usize);
        let own_slots = &self.slots[frame.base as usize..end];
        registers.chain(stack).filter_map(|(slot, kind)| {
            let bits = *own_slots.get(slot)?;
            Some(SlotValue { slot, kind, bits })
        })
    }

    /// Marks every object that the program can reach without going through another.
    pub(super) fn mark(&self, program: &Program, tracer: &mut Tracer) {
        for value in (1..=self.strings).chain(self.unfinished) {
            tracer.mark(handle(value));
        }

        let members = &program.resolver.module.members;
        for (&value, global) in self.globals.iter().zip(members) {
            if holds_object(global) {
                tracer.mark(handle(value));
            }
        }

        if self.has_started {
            self.mark_frame(program, self.current, u32::MAX, tracer);
        }
        let mut end = self.current.base;
        for &Caller { frame, .. } in self.callers[..self.caller_count].iter().rev() {
            self.mark_frame(program, frame, end, tracer);
            end = frame.base;

            // An unfinished instance is not yet on the stack that the verifier knows.
            let call = program.instruction(frame.at);
            if program.makes_instance(call) {
                tracer.mark(handle(self.slots[(frame.base + call.top) as usize]));
            }
        }
    }

    fn mark_frame(&self, program: &Program, frame: Frame, end: u32, tracer: &mut Tracer) {
        for value in self.values(program, frame, end) {
            if value.kind == Kind::Object {
                tracer.mark(handle(value.bits));
            }
        }
    }
}
