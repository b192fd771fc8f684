//! The kinds of values in reachable code.
//!
//! Stacks must agree where paths meet, and a register can only keep its kind or become unset. So
//! each block is checked once, with the state that reaches it first. A second pass then spreads the
//! unset registers as bit sets, without looking at instructions again.

use super::code::{Analysis, MAX_ERRORS};
use super::stacks::Stack;
use crate::analysis::Flow;
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::isa::{Action, Register};
use crate::formats::aplang::module::{Kind, Member, MemberId, Sort};
use crate::formats::aplang::resolver::Resolver;

const MAX_REGISTERS: usize = Register::MAX as usize + 1;

/// A set of registers, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct RegisterSet([u128; 2]);

impl RegisterSet {
    /// The half of the set that holds `register`, and its bit there.
    #[inline]
    fn locate(register: Register) -> (usize, u128) {
        let register = u32::from(register);
        (
            (register / u128::BITS) as usize,
            1 << (register % u128::BITS),
        )
    }

    #[inline]
    pub(crate) fn contains(&self, register: Register) -> bool {
        let (half, bit) = Self::locate(register);
        self.0[half] & bit != 0
    }

    #[inline]
    pub(crate) fn insert(&mut self, register: Register) {
        let (half, bit) = Self::locate(register);
        self.0[half] |= bit;
    }

    pub(crate) fn union(self, other: Self) -> Self {
        RegisterSet([0, 1].map(|half| self.0[half] | other.0[half]))
    }

    pub(crate) fn without(self, other: Self) -> Self {
        RegisterSet([0, 1].map(|half| self.0[half] & !other.0[half]))
    }
}

/// The two ways out of a block.
#[derive(Clone, Copy)]
enum Edge {
    FallThrough,
    Jump,
}

/// A basic block.
#[derive(Default)]
pub(super) struct Block {
    /// The number of its first point.
    first: usize,
    /// The point from which it was first reached.
    pub came_from: Option<usize>,
    /// The block that each [`Edge`] leads to.
    successors: [Option<u32>; 2],
    /// The registers that it sets.
    pub written: RegisterSet,
    /// Registers that have a kind on the first path here, and another or none on some other.
    pub unset: RegisterSet,
}

/// The path cannot be followed any further. What stopped it has been reported.
pub(super) struct Stuck;

/// The state of the walk through one body.
pub(super) struct Dataflow<'a> {
    pub analysis: &'a mut Analysis,
    pub resolver: &'a Resolver<'a>,
    pub debug: &'a DebugInfo,
    pub member: &'a Member,
    pub id: MemberId,
    /// The number of the current point.
    pub here: usize,
    pub block: usize,
    pub stack: Stack,
    pub kinds: [Option<Kind>; MAX_REGISTERS],
    /// Reads of registers that their own block has not written, with their points.
    pub inherited_reads: Vec<(usize, Register)>,
    /// Whether two paths have met that disagree about a register.
    any_conflict: bool,
    pub errors: Vec<RawDiagnostic>,
}

impl<'a> Dataflow<'a> {
    /// Follows every path through a body whose operands and jumps are valid, giving its errors.
    pub(super) fn run(
        analysis: &'a mut Analysis,
        resolver: &'a Resolver<'a>,
        id: MemberId,
        debug: &'a DebugInfo,
    ) -> Vec<RawDiagnostic> {
        let member = &resolver.module.members[id.index()];
        analysis.stacks.clear();
        make_blocks(analysis, member);

        let mut flow = Flow::new(analysis.blocks.len(), Stack::default());
        let mut this = Dataflow {
            analysis,
            resolver,
            debug,
            member,
            id,
            here: 0,
            block: 0,
            stack: Stack::default(),
            kinds: [None; MAX_REGISTERS],
            inherited_reads: Vec::new(),
            any_conflict: false,
            errors: Vec::new(),
        };
        while let Some((block, stack)) = flow.next() {
            this.block = block;
            this.stack = stack;
            // A path that is stuck ends there, and the others are still checked.
            let (Ok(()) | Err(Stuck)) = this.check_block(&mut flow);
        }

        if this.any_conflict {
            this.spread_unset_registers();
            this.check_inherited_reads();
        }
        this.errors
    }

    fn check_block(&mut self, flow: &mut Flow<Stack>) -> Result<(), Stuck> {
        let on_entry = &self.analysis.entry_kinds[self.analysis.entry_range(self.block)];
        self.kinds[..on_entry.len()].copy_from_slice(on_entry);
        self.here = self.analysis.blocks[self.block].first;

        while self.errors.len() < MAX_ERRORS {
            let point = &mut self.analysis.points[self.here];
            point.stack = Some(self.analysis.stacks.shape(self.stack));
            let action = point.action;
            let target = point.target as usize;

            if self.analysis.is_end(self.here) {
                return self.check_end();
            }
            let ends_block = self.analysis.points[self.here + 1].starts_block;
            self.apply(action)?;

            if matches!(action, Action::If { .. }) {
                self.follow_edge(Edge::Jump, target, flow);
            }
            if action.ends_flow() {
                break;
            }
            if ends_block {
                self.follow_edge(Edge::FallThrough, self.here + 1, flow);
                break;
            }
            self.here += 1;
        }
        Ok(())
    }

    /// Checks a path that runs off the end of the code.
    fn check_end(&mut self) -> Result<(), Stuck> {
        let Some(ty) = self.member.signature.value else {
            return Ok(());
        };

        // The end is no instruction, so errors go to the one that leads there.
        if let Some(last) = self.analysis.blocks[self.block].came_from {
            self.here = last;
        }

        // A field's initialiser may leave its value on the stack.
        let is_field = self.member.sort() == Sort::Field;
        if is_field && self.analysis.stacks.depth(self.stack) > 0 {
            return self.pop_kind(ty.kind());
        }

        let wanted = ty.kind().name();
        let message = format!("this code can reach its end without giving {wanted}");
        let help = if is_field {
            "leave the field's value on the stack"
        } else {
            "a method with a result must end with `return`"
        };
        let error = RawDiagnostic::new(Code::Stack, message).label("the end comes after this");
        self.report(error.help(help));
        Ok(())
    }

    /// Takes the current state to `point`, or compares it with the state that got there first.
    fn follow_edge(&mut self, edge: Edge, point: usize, flow: &mut Flow<Stack>) {
        let analysis = &mut *self.analysis;
        let next = analysis.points[point].block as usize;
        analysis.blocks[self.block].successors[edge as usize] = Some(next as u32);

        let kinds = &self.kinds[..analysis.registers];
        let range = analysis.entry_range(next);
        let known_kinds = &mut analysis.entry_kinds[range];
        let Some(&known_stack) = flow.state(next) else {
            known_kinds.copy_from_slice(kinds);
            analysis.blocks[next].came_from = Some(self.here);
            flow.reach(next, self.stack, |_, _| false);
            return;
        };

        // Registers may disagree. That is an error only if one is then read.
        for ((known, kind), register) in known_kinds.iter().zip(kinds).zip(0..=Register::MAX) {
            if known.is_some() && known != kind {
                analysis.blocks[next].unset.insert(register);
                self.any_conflict = true;
            }
        }

        let stacks_agree = analysis.stacks.shape(known_stack) == analysis.stacks.shape(self.stack);
        if !stacks_agree {
            self.report(self.stack_mismatch(known_stack, point));
        }
    }

    /// Carries each block's unset registers on to its successors, until nothing changes.
    fn spread_unset_registers(&mut self) {
        let blocks = &mut self.analysis.blocks;
        let mut flow = Flow::new(blocks.len(), blocks[0].unset);
        while let Some((block, unset)) = flow.next() {
            blocks[block].unset = unset;
            let still_unset = unset.without(blocks[block].written);

            for next in blocks[block].successors.into_iter().flatten() {
                let incoming = still_unset.union(blocks[next as usize].unset);
                flow.reach(next as usize, incoming, |known, incoming| {
                    let before = *known;
                    *known = before.union(incoming);
                    *known != before
                });
            }
        }
    }

    /// Reports each read of a register that some path to its block leaves unset.
    fn check_inherited_reads(&mut self) {
        for (point, register) in std::mem::take(&mut self.inherited_reads) {
            let block = self.analysis.points[point].block as usize;
            let may_be_unset = self.analysis.blocks[block].unset.contains(register);
            if may_be_unset && self.errors.len() < MAX_ERRORS {
                self.here = point;
                self.report(self.maybe_unset(register));
            }
        }
    }

    /// Records an error at the current point.
    pub(super) fn report(&mut self, error: RawDiagnostic) {
        self.errors.push(error.at(self.place(self.here)));
    }
}

/// Divides the points into blocks, and puts the arguments in the first block's registers.
fn make_blocks(analysis: &mut Analysis, member: &Member) {
    analysis.blocks.clear();
    analysis.points[0].starts_block = true;
    for (first, point) in analysis.points.iter_mut().enumerate() {
        if point.starts_block {
            analysis.blocks.push(Block {
                first,
                ..Block::default()
            });
        }
        point.block = analysis.blocks.len() as u32 - 1;
    }

    let length = analysis.blocks.len() * analysis.registers;
    analysis.entry_kinds.clear();
    analysis.entry_kinds.extend(member.arguments().map(Some));
    analysis.entry_kinds.resize(length, None);
}
