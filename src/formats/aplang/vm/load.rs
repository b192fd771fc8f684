//! Turning a verified module into a program that the VM can run.

use super::fuse::fuse;
use super::op::{Op, Slot};
use super::translate::{PendingOp, Translator};
use crate::collections::IndexSet;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::aplang::module::{Constant, Kind, MemberId, Module};
use crate::formats::aplang::resolver::Resolver;
use crate::formats::aplang::verify::{Analysis, Shape, Shapes};

/// Room above the deepest stack, for what one instruction pushes or keeps while it works.
const SCRATCH_SLOTS: usize = 4;

/// Whether operations are specialised and joined. Under `--plain` they are not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fusion {
    On,
    Off,
}

/// A reachable instruction, with the kinds that its frame holds before it.
pub(super) struct State {
    pub place: CodePlace,
    pub stack: Shape,
    /// A number in [`Program::register_kinds`].
    pub registers: u32,
}

/// What a call needs to know about a body.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// The number of its first operation.
    pub target: u32,
    pub frame_size: u32,
}

/// The operations of every body, and what the collector and the debugger need to read a frame.
pub(super) struct Program<'m> {
    pub resolver: Resolver<'m>,
    pub ops: Vec<Op>,
    /// How many instructions each operation stands for. Only the last of them can trap or have an
    /// effect outside the frame. It is 0 for the rest of an instruction, and for the code's end.
    pub steps: Vec<u8>,
    /// The state of each operation's first instruction. Those of its others follow that one.
    pub first_states: Vec<u32>,
    pub states: Vec<State>,
    pub shapes: Shapes,
    /// The distinct lists of kinds that a frame's registers hold.
    pub register_kinds: IndexSet<Box<[Option<Kind>]>>,
    /// The entry of each member that has code.
    pub entries: Vec<Entry>,
    /// The value of each constant.
    pub constants: Vec<u64>,
}

impl<'m> Program<'m> {
    /// Translates a module, which must have verified.
    pub(super) fn new(resolver: Resolver<'m>, fusion: Fusion) -> Self {
        let module = resolver.module;
        let mut program = Program {
            resolver,
            ops: Vec::new(),
            steps: Vec::new(),
            first_states: Vec::new(),
            states: Vec::new(),
            shapes: Shapes::default(),
            register_kinds: IndexSet::default(),
            entries: vec![Entry::default(); module.members.len()],
            constants: constant_values(module),
        };

        // Each body is verified again, for the depths and kinds that this finds.
        let mut analysis = Analysis::default();
        let no_debug = DebugInfo::default();
        for (id, member) in module.numbered_members() {
            if member.code().is_some() {
                analysis.check(&program.resolver, id, &no_debug);
                program.add_body(id, &analysis, fusion);
            }
        }

        program.resolve_calls();
        program.shapes = analysis.into_shapes();
        program
    }

    fn add_body(&mut self, id: MemberId, analysis: &Analysis, fusion: Fusion) {
        let mut translator = Translator::new(&self.resolver, &self.constants, id, analysis);
        let mut deepest = 0;
        let mut registers = 0;
        analysis.replay(|number, point, stack, kinds| {
            let depth = analysis.shapes().depth(stack);
            deepest = deepest.max(depth);
            translator.add(number, depth, self.states.len() as u32);

            registers = intern_kinds(&mut self.register_kinds, kinds, registers);
            self.states.push(State {
                place: id.at(point.position as usize),
                stack,
                registers: registers as u32,
            });
        });

        let mut pending_ops = translator.finish();
        if fusion == Fusion::On {
            pending_ops = fuse(pending_ops, analysis.registers as Slot);
        }

        self.entries[id.index()] = Entry {
            target: self.ops.len() as u32,
            frame_size: (analysis.registers + deepest + SCRATCH_SLOTS) as u32,
        };
        self.add_ops(&pending_ops);
    }

    /// Appends the operations of a body, and turns its jumps' targets from points into operations.
    fn add_ops(&mut self, pending_ops: &[PendingOp]) {
        let first = self.ops.len();
        for pending in pending_ops {
            let mut op = pending.op;
            if let Some(target) = op.jump_target_mut() {
                let offset = pending_ops.partition_point(|other| other.point < *target);
                *target = (first + offset) as u32;
            }

            self.ops.push(op);
            self.steps.push(pending.steps);
            self.first_states.push(pending.state);
        }
    }

    /// Gives each static call the entry of its method, once all entries are known.
    fn resolve_calls(&mut self) {
        for op in &mut self.ops {
            if let Op::Call {
                target, frame_size, ..
            } = op
            {
                let entry = self.entries[*target as usize];
                *target = entry.target;
                *frame_size = entry.frame_size;
            }
        }
    }
}

/// The value of each constant. Strings are the first objects in the heap, in the pool's order.
fn constant_values(module: &Module) -> Vec<u64> {
    let mut values = Vec::with_capacity(module.constants.len());
    let mut strings = 0;
    for constant in &module.constants {
        match constant {
            Constant::Number(number) => values.push(number.bits),
            Constant::String(_) => {
                strings += 1;
                values.push(strings);
            }
        }
    }
    values
}

/// Returns the number of `kinds` in `known`, adding it if it is new.
fn intern_kinds(
    known: &mut IndexSet<Box<[Option<Kind>]>>,
    kinds: &[Option<Kind>],
    previous: usize,
) -> usize {
    // Most instructions change no register's kind, which saves the hashing.
    if known
        .get_index(previous)
        .is_some_and(|last| **last == *kinds)
    {
        return previous;
    }
    if let Some(number) = known.get_index_of(kinds) {
        return number;
    }

    known.insert(kinds.into());
    known.len() - 1
}
