//! A program as the VM runs it.
//!
//! A value is 64 bits. Integers are sign-extended, an `f32` is in the low half, and an object is 0
//! for null or one more than its handle.

use super::fuse::fuse;
use super::translate::{PendingOp, Translator};
use crate::collections::IndexSet;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::aplang::host::Native;
use crate::formats::aplang::isa::{Condition, Inverted, Operator, Test};
use crate::formats::aplang::module::{ClassId, Constant, Kind, MemberId, RefId};
use crate::formats::aplang::resolver::Resolver;
use crate::formats::aplang::verify::{Analysis, Shape, Shapes};
use crate::vm::NumberType;

/// A place in a frame: the registers come first, then the stack from the bottom.
pub(super) type Slot = u32;

/// Room above the deepest stack, for what one instruction pushes or keeps while it works.
const SCRATCH_SLOTS: usize = 4;

/// The result of a comparison when `a` is less than, equal to and greater than `b`.
pub(super) type Outcomes = [i8; 3];

/// `unused` is the number of bits above an integer's width. A `target` is the number of an
/// operation. A callee's frame starts at `arguments`, where it also leaves its result.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Nop,
    Move {
        d: Slot,
        a: Slot,
    },
    Const {
        d: Slot,
        bits: u64,
    },
    Dup {
        top: Slot,
        count: u8,
        below: u8,
    },
    Swap {
        a: Slot,
    },
    Math {
        d: Slot,
        a: Slot,
        b: Slot,
        operator: Operator,
        ty: NumberType,
    },
    Invert {
        a: Slot,
        negate: bool,
        operand: Inverted,
    },
    Convert {
        d: Slot,
        a: Slot,
        from: NumberType,
        to: NumberType,
    },
    Jump {
        target: u32,
    },
    BranchImmediate {
        a: Slot,
        b: i32,
        condition: Condition,
        target: u32,
    },
    GetGlobal {
        d: Slot,
        global: MemberId,
    },
    PutGlobal {
        global: MemberId,
        a: Slot,
    },
    GetField {
        d: Slot,
        object: Slot,
        field: RefId,
    },
    PutField {
        object: Slot,
        field: RefId,
        a: Slot,
    },
    Test {
        object: Slot,
        test: Test,
        class: RefId,
    },
    /// Until all are translated, `target` is the number of the method.
    Call {
        arguments: Slot,
        target: u32,
        frame_size: u32,
    },
    CallVirtual {
        arguments: Slot,
        method: RefId,
    },
    CallHost {
        arguments: Slot,
        native: Native,
        method: RefId,
    },
    Return {
        a: Slot,
    },
    ReturnNothing,
    /// Always followed by the next two, which it skips if no initialiser has code. The slot above
    /// the object counts the initialisers that have run.
    New {
        d: Slot,
        class: ClassId,
    },
    CallInitialiser {
        object: Slot,
    },
    StoreInitial {
        object: Slot,
    },

    // Only `fuse` makes these.
    Add {
        d: Slot,
        a: Slot,
        b: Slot,
        unused: u8,
    },
    Sub {
        d: Slot,
        a: Slot,
        b: Slot,
        unused: u8,
    },
    Mul {
        d: Slot,
        a: Slot,
        b: Slot,
        unused: u8,
    },
    AddImmediate {
        d: Slot,
        a: Slot,
        b: i32,
        unused: u8,
    },
    MathImmediate {
        d: Slot,
        a: Slot,
        b: i32,
        operator: Operator,
        ty: NumberType,
    },
    AddDouble {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    SubDouble {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    MulDouble {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    Compare {
        d: Slot,
        a: Slot,
        b: Slot,
        outcomes: Outcomes,
    },
    CompareImmediate {
        d: Slot,
        a: Slot,
        b: i32,
        outcomes: Outcomes,
    },
    Branch {
        a: Slot,
        b: Slot,
        condition: Condition,
        target: u32,
    },
}

impl Op {
    fn jump_target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Op::Jump { target }
            | Op::Branch { target, .. }
            | Op::BranchImmediate { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// A reachable instruction, with the kinds that its frame holds before it.
pub(super) struct State {
    pub place: CodePlace,
    pub stack: Shape,
    /// A number in [`Program::register_kinds`].
    pub registers: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub target: u32,
    pub frame_size: u32,
}

pub(super) struct Program<'m> {
    pub resolver: Resolver<'m>,
    pub ops: Vec<Op>,
    /// By operation: how many instructions it stands for. Only the last of them can trap or have
    /// an effect outside the frame. 0 for the rest of an instruction, and for the end of the code.
    pub steps: Vec<u8>,
    /// By operation: the state of its first instruction. Those of the others follow it.
    pub first_states: Vec<u32>,
    pub states: Vec<State>,
    pub shapes: Shapes,
    pub register_kinds: IndexSet<Box<[Option<Kind>]>>,
    /// By member.
    pub entries: Vec<Entry>,
    /// Strings take the first handles, in order.
    pub constants: Vec<u64>,
}

impl<'m> Program<'m> {
    /// The module must have verified.
    pub(super) fn new(resolver: Resolver<'m>, fuses: bool) -> Self {
        let module = resolver.module;
        let mut strings = 1..;
        let constants = module.constants.iter().map(|constant| match constant {
            Constant::Number(number) => number.bits,
            Constant::String(_) => strings.next().unwrap_or_default(),
        });
        let constants = constants.collect();
        let (ops, steps, first_states, states, shapes, register_kinds) = Default::default();
        let entries = vec![Entry::default(); module.members.len()];
        let mut program = Program {
            resolver,
            ops,
            steps,
            first_states,
            states,
            shapes,
            register_kinds,
            entries,
            constants,
        };
        let (mut analysis, no_debug) = (Analysis::default(), DebugInfo::default());
        for (id, _) in module
            .numbered_members()
            .filter(|(_, member)| member.code().is_some())
        {
            analysis.check(&program.resolver, id, &no_debug);
            program.add_body(id, &analysis, fuses);
        }
        for op in &mut program.ops {
            if let Op::Call {
                target, frame_size, ..
            } = op
            {
                Entry {
                    target: *target,
                    frame_size: *frame_size,
                } = program.entries[*target as usize];
            }
        }
        program.shapes = analysis.into_shapes();
        program
    }

    fn add_body(&mut self, id: MemberId, analysis: &Analysis, fuses: bool) {
        let Program {
            resolver,
            constants,
            states,
            register_kinds,
            ..
        } = self;
        let mut translator = Translator::new(resolver, constants, id, analysis);
        let (mut deepest, mut registers) = (0, 0);
        analysis.replay(|number, point, stack, kinds| {
            if register_kinds
                .get_index(registers)
                .is_none_or(|last| **last != *kinds)
            {
                registers = register_kinds
                    .get_index_of(kinds)
                    .unwrap_or_else(|| register_kinds.insert_full(kinds.into()).0);
            }
            let depth = analysis.shapes().depth(stack);
            deepest = deepest.max(depth);
            translator.add(number, depth, states.len() as u32);
            states.push(State {
                place: id.at(point.position as usize),
                stack,
                registers: registers as u32,
            });
        });
        let mut pending_ops = translator.finish();
        if fuses {
            pending_ops = fuse(pending_ops, analysis.registers as Slot);
        }
        let first = self.ops.len() as u32;
        let frame_size = (analysis.registers + deepest + SCRATCH_SLOTS) as u32;
        self.entries[id.index()] = Entry {
            target: first,
            frame_size,
        };
        for &PendingOp {
            mut op,
            steps,
            state,
            ..
        } in &pending_ops
        {
            if let Some(target) = op.jump_target_mut() {
                *target =
                    first + pending_ops.partition_point(|pending| pending.point < *target) as u32;
            }
            self.ops.push(op);
            self.steps.push(steps);
            self.first_states.push(state);
        }
    }
}
