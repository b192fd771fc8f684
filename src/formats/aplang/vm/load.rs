//! Reading the instructions of a verified module, one body at a time as a run first calls it.

use super::classes::ClassTree;
use crate::collections::IndexSet;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::aplang::host::Native;
use crate::formats::aplang::isa::Action;
use crate::formats::aplang::module::{ClassId, Constant, Kind, Member, MemberId, Module, RefId};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::formats::aplang::verify::{Analysis, Shape};
use crate::index::{Index, index_type};

/// Room above the deepest stack, for what one instruction pushes or keeps while it works.
pub(super) const SCRATCH_SLOTS: usize = 4;

index_type! {
    /// The number of a loaded instruction. Those of a body follow each other in the file's order.
    pub(super) struct InstructionId(u32);
}

impl InstructionId {
    pub(super) fn next(self) -> Self {
        InstructionId(self.0 + 1)
    }
}

/// A reachable instruction, with what the verifier knows about its frame before it.
#[derive(Clone, Copy)]
pub(super) struct LoadedInstruction {
    pub action: Action,
    pub place: CodePlace,
    /// For a jump, where it goes.
    pub target: InstructionId,
    /// The first free slot. A frame holds its registers, and then its stack from the bottom.
    pub top: u32,
    stack: Shape,
    /// A number in [`Program::register_kinds`].
    registers: u32,
    pub starts_block: bool,
    /// Whether it stands for the end of the code, which returns but is no step.
    pub is_end: bool,
}

/// The loaded code of a method or an initialiser.
#[derive(Clone, Copy)]
pub(super) struct Body {
    pub first: InstructionId,
    pub length: usize,
    pub registers: usize,
    pub frame_size: usize,
}

/// What a `call` instruction runs.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Static(MemberId),
    /// The receiver's class decides.
    Virtual,
    Host(Native),
    /// It makes an instance of this class.
    Init(ClassId),
}

/// A module, and as much of its code as has been called.
pub(super) struct Program<'m> {
    pub resolver: Resolver<'m>,
    pub classes: ClassTree,
    /// The value of each constant.
    pub constants: Vec<u64>,
    instructions: Vec<LoadedInstruction>,
    /// The body of each member that has been called.
    bodies: Vec<Option<Body>>,
    /// The distinct lists of kinds that a frame's registers hold.
    register_kinds: IndexSet<Box<[Option<Kind>]>>,
    analysis: Analysis,
}

impl<'m> Program<'m> {
    /// Prepares a module, which must have verified.
    pub(super) fn new(module: &'m Module) -> Self {
        let resolver = Resolver::new(module);
        Program {
            classes: ClassTree::new(&resolver),
            resolver,
            constants: constant_values(module),
            instructions: Vec::new(),
            bodies: vec![None; module.members.len()],
            register_kinds: IndexSet::default(),
            analysis: Analysis::default(),
        }
    }

    /// Returns the body of a member that has code, which is loaded on first use.
    pub(super) fn body(&mut self, id: MemberId) -> Body {
        if let Some(body) = self.bodies[id.index()] {
            return body;
        }

        let body = self.load(id);
        self.bodies[id.index()] = Some(body);
        body
    }

    #[cold]
    fn load(&mut self, id: MemberId) -> Body {
        // The body is verified again, for the depths and kinds that this finds.
        let no_debug = DebugInfo::default();
        self.analysis.check(&self.resolver, id, &no_debug);
        let analysis = &self.analysis;

        let first = InstructionId(self.instructions.len() as u32);
        let ids = number_reachable_points(analysis, first);
        let mut highest_top = 0;
        let mut registers = 0;
        analysis.replay(|number, point, stack, kinds| {
            let top = analysis.registers + analysis.shapes().depth(stack);
            highest_top = highest_top.max(top);
            registers = intern_kinds(&mut self.register_kinds, kinds, registers);

            let is_end = analysis.is_end(number);
            self.instructions.push(LoadedInstruction {
                action: if is_end {
                    Action::Return(None)
                } else {
                    point.action
                },
                place: id.at(point.position as usize),
                target: ids[point.target as usize],
                top: top as u32,
                stack,
                registers: registers as u32,
                starts_block: point.starts_block,
                is_end,
            });
        });

        Body {
            first,
            length: self.instructions.len() - first.index(),
            registers: analysis.registers,
            frame_size: highest_top + SCRATCH_SLOTS,
        }
    }

    #[inline]
    pub(super) fn instruction(&self, id: InstructionId) -> &LoadedInstruction {
        &self.instructions[id.index()]
    }

    pub(super) fn instructions_of(&self, body: Body) -> &[LoadedInstruction] {
        &self.instructions[body.first.index()..][..body.length]
    }

    /// The kind in each register before an instruction, or `None` where it is unset.
    pub(super) fn register_kinds(&self, instruction: &LoadedInstruction) -> &[Option<Kind>] {
        &self.register_kinds[instruction.registers as usize]
    }

    /// The height and kind of each stack entry before an instruction, from the top down.
    pub(super) fn stack_kinds(
        &self,
        instruction: &LoadedInstruction,
    ) -> impl Iterator<Item = (usize, Kind)> {
        self.analysis.shapes().entries(instruction.stack)
    }

    pub(super) fn member(&self, id: MemberId) -> &'m Member {
        &self.resolver.module.members[id.index()]
    }

    /// Whether the code that an instruction belongs to has a result.
    pub(super) fn returns_value(&self, instruction: &LoadedInstruction) -> bool {
        let member = self.member(instruction.place.function);
        member.signature.value.is_some()
    }

    /// The global that `field` names, or `None` if it names a field of a class.
    pub(super) fn global(&self, field: RefId) -> Option<MemberId> {
        match self.resolver.target(field) {
            Target::Member(id) if self.member(id).owner.is_none() => Some(id),
            _ => None,
        }
    }

    pub(super) fn callee(&self, method: RefId) -> Callee {
        match self.resolver.target(method) {
            Target::Host(function) => Callee::Host(function.native),
            Target::Init(class) => Callee::Init(class),
            Target::Member(id) if !self.resolver.module.is_virtual(method) => Callee::Static(id),
            _ => Callee::Virtual,
        }
    }

    /// How many entries a call pops, counting its receiver.
    pub(super) fn argument_count(&self, method: RefId) -> usize {
        let module = self.resolver.module;
        let parameters = &module.references[method.index()].signature.parameters;
        parameters.len() + usize::from(module.is_virtual(method))
    }

    /// Whether an instruction is a `new`.
    pub(super) fn makes_instance(&self, instruction: &LoadedInstruction) -> bool {
        let Action::Call { method, .. } = instruction.action else {
            return false;
        };
        matches!(self.callee(method.reference()), Callee::Init(_))
    }
}

/// The number that each point has once loaded. Points that cannot be reached are not loaded.
fn number_reachable_points(analysis: &Analysis, first: InstructionId) -> Vec<InstructionId> {
    let mut ids = Vec::with_capacity(analysis.points.len());
    let mut id = first;
    for point in &analysis.points {
        ids.push(id);
        if point.stack.is_some() {
            id = id.next();
        }
    }
    ids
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
