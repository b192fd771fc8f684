//! The kinds of values in reachable code.
//!
//! Stacks must agree where paths meet, and a register can only keep its kind or become unset. So
//! each block is checked once, with the state that reaches it first. A second pass then spreads the
//! unset registers as bit sets, without looking at instructions again.

use super::code::{Analysis, MAX_ERRORS};
use super::stacks::{Stack, Value};
use crate::analysis::Flow;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::diagnostic::{Code, RawDiagnostic, plural};
use crate::formats::aplang::isa::{Action, Register};
use crate::formats::aplang::module::{Kind, Member, MemberId, Sort};
use crate::formats::aplang::resolver::Resolver;
use crate::source::Ident;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RegisterSet([u128; 2]);

impl RegisterSet {
    #[inline]
    pub(super) fn contains(&self, register: Register) -> bool {
        self.0[usize::from(register >> 7)] >> (register & 127) & 1 == 1
    }

    #[inline]
    pub(super) fn insert(&mut self, register: Register) {
        self.0[usize::from(register >> 7)] |= 1 << (register & 127);
    }

    fn union(self, other: Self) -> Self {
        RegisterSet([0, 1].map(|half| self.0[half] | other.0[half]))
    }

    fn without(self, other: Self) -> Self {
        RegisterSet([0, 1].map(|half| self.0[half] & !other.0[half]))
    }
}

#[derive(Default)]
pub(super) struct Block {
    first: usize,
    /// The point from which it was first reached.
    came_from: Option<usize>,
    successors: [Option<u32>; 2],
    pub written: RegisterSet,
    /// Registers that have a kind on the first path here, and another or none on some other.
    pub unset: RegisterSet,
}

/// The path cannot be followed any further. What stopped it has been reported.
pub(super) struct Stuck;

pub(super) struct Dataflow<'a> {
    pub analysis: &'a mut Analysis,
    pub resolver: &'a Resolver<'a>,
    pub debug: &'a DebugInfo,
    pub member: &'a Member,
    id: MemberId,
    /// The number of the current point.
    pub here: usize,
    pub block: usize,
    pub stack: Stack,
    pub kinds: [Option<Kind>; 256],
    /// Reads of registers that their own block has not written, with their points.
    pub inherited_reads: Vec<(usize, Register)>,
    any_conflict: bool,
    pub sink: Vec<RawDiagnostic>,
}

impl<'a> Dataflow<'a> {
    pub(super) fn run(
        analysis: &'a mut Analysis,
        resolver: &'a Resolver<'a>,
        id: MemberId,
        debug: &'a DebugInfo,
    ) -> Vec<RawDiagnostic> {
        analysis.stacks.clear();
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
        let member = &resolver.module.members[id.index()];
        analysis.entry_kinds.clear();
        analysis.entry_kinds.extend(member.arguments().map(Some));
        analysis
            .entry_kinds
            .resize(analysis.blocks.len() * analysis.registers, None);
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
            kinds: [None; 256],
            inherited_reads: Vec::new(),
            any_conflict: false,
            sink: Vec::new(),
        };
        while let Some((block, stack)) = flow.next() {
            (this.block, this.stack) = (block, stack);
            let (Ok(()) | Err(Stuck)) = this.check_block(&mut flow);
        }
        if this.any_conflict {
            this.spread_unset_registers();
        }
        this.sink
    }

    fn check_block(&mut self, flow: &mut Flow<Stack>) -> Result<(), Stuck> {
        let count = self.analysis.registers;
        self.kinds[..count]
            .copy_from_slice(&self.analysis.entry_kinds[self.block * count..][..count]);
        self.here = self.analysis.blocks[self.block].first;
        while self.sink.len() < MAX_ERRORS {
            let (shape, points) = (
                self.analysis.stacks.shape(self.stack),
                &mut self.analysis.points,
            );
            points[self.here].stack = Some(shape);
            let (action, target) = (points[self.here].action, points[self.here].target);
            let Some(next_starts_block) = points.get(self.here + 1).map(|next| next.starts_block)
            else {
                return self.check_end();
            };
            self.apply(action)?;
            if matches!(action, Action::If { .. }) {
                self.pass_to(target as usize, 1, flow);
            }
            if action.ends_flow() {
                break;
            }
            if next_starts_block {
                self.pass_to(self.here + 1, 0, flow);
                break;
            }
            self.here += 1;
        }
        Ok(())
    }

    fn check_end(&mut self) -> Result<(), Stuck> {
        let Some(ty) = self.member.signature.value else {
            return Ok(());
        };
        let last = self.analysis.blocks[self.block].came_from;
        self.here = last.unwrap_or(self.here);
        if self.member.sort() == Sort::Field && self.analysis.stacks.depth(self.stack) > 0 {
            return self.pop_kind(ty.kind());
        }
        let message = format!(
            "this code can reach its end without giving {}",
            ty.kind().name()
        );
        let error = RawDiagnostic::new(Code::Stack, message).label("the end comes after this");
        self.report(error.help(match self.member.sort() {
            Sort::Field => "leave the field's value on the stack",
            _ => "a method with a result must end with `return`",
        }));
        Ok(())
    }

    /// Follows an edge from the current point. `slot` tells the two edges of a branch apart.
    fn pass_to(&mut self, point: usize, slot: usize, flow: &mut Flow<Stack>) {
        let Analysis {
            points,
            blocks,
            entry_kinds,
            registers,
            stacks,
            ..
        } = &mut *self.analysis;
        let (next, kinds) = (points[point].block as usize, &self.kinds[..*registers]);
        blocks[self.block].successors[slot] = Some(next as u32);
        let known_kinds = &mut entry_kinds[next * *registers..][..*registers];
        let Some(&known) = flow.state(next) else {
            known_kinds.copy_from_slice(kinds);
            blocks[next].came_from = Some(self.here);
            return flow.reach(next, self.stack, |_, _| false);
        };
        for ((known, kind), register) in known_kinds.iter().zip(kinds).zip(0..=u8::MAX) {
            if known.is_some() && known != kind {
                blocks[next].unset.insert(register);
                self.any_conflict = true;
            }
        }
        // The end of a method drops the stack, as `return` does.
        let is_dropped = point + 1 == points.len() && self.member.sort() == Sort::Method;
        if stacks.shape(known) != stacks.shape(self.stack) && !is_dropped {
            self.report(self.disagreement(known, point));
        }
    }

    #[cold]
    fn disagreement(&self, known: Stack, meeting: usize) -> RawDiagnostic {
        let stacks = &self.analysis.stacks;
        let mut pairs = stacks.values(self.stack).zip(stacks.values(known));
        let (depth, known_depth) = (stacks.depth(self.stack), stacks.depth(known));
        let error = match pairs.find(|(a, b)| depth == known_depth && a.kind != b.kind) {
            Some((found, wanted)) => {
                let (a, b) = (found.kind.name(), wanted.kind.name());
                let message = format!("this path brings {a} on the stack, but another brings {b}");
                self.trace(
                    self.trace(RawDiagnostic::new(Code::Type, message), found),
                    wanted,
                )
            }
            None => {
                let entries = plural(depth, "stack entry");
                let message =
                    format!("this path brings {entries}, but another brings {known_depth}");
                RawDiagnostic::new(Code::Stack, message)
            }
        };
        error.also(self.place(meeting), "they meet here")
    }

    fn spread_unset_registers(&mut self) {
        let blocks = &mut self.analysis.blocks;
        let mut flow = Flow::new(blocks.len(), blocks[0].unset);
        while let Some((block, unset)) = flow.next() {
            blocks[block].unset = unset;
            for next in blocks[block].successors.into_iter().flatten() {
                let incoming = unset
                    .without(blocks[block].written)
                    .union(blocks[next as usize].unset);
                flow.reach(next as usize, incoming, |known, incoming| {
                    std::mem::replace(known, known.union(incoming)) != *known
                });
            }
        }
        for (point, register) in std::mem::take(&mut self.inherited_reads) {
            let block = &self.analysis.blocks[self.analysis.points[point].block as usize];
            if block.unset.contains(register) && self.sink.len() < MAX_ERRORS {
                self.here = point;
                let message = format!("{} may be unset here", self.register_name(register));
                let error = RawDiagnostic::new(Code::Type, message)
                    .note("every path here must leave the same kind of value in it");
                self.report(match self.last_write(register, point) {
                    Some(write) => error.also(self.place(write), "one path sets it here"),
                    None => error,
                });
            }
        }
    }

    /// The instruction that set a register on the first path to `point`; `None` for an argument.
    pub(super) fn last_write(&self, register: Register, point: usize) -> Option<usize> {
        let Analysis { points, blocks, .. } = &*self.analysis;
        let previous = |&point: &usize| match points[point].starts_block {
            true => blocks[points[point].block as usize].came_from,
            false => Some(point - 1),
        };
        std::iter::successors(previous(&point), previous).find(|&point| {
            points[point]
                .writes
                .is_some_and(|(written, _)| written == register)
        })
    }

    /// Adds where a value on the stack came from.
    pub(super) fn trace(
        &self,
        error: RawDiagnostic,
        Value { kind, origin }: Value,
    ) -> RawDiagnostic {
        let origin = origin as usize;
        let error = error.also(self.place(origin), format!("this gives {}", kind.name()));
        match self.analysis.points[origin].action {
            Action::Load(register) => self.trace_register(error, register, kind, origin),
            _ => error,
        }
    }

    /// Adds where the value that a register has at `point` came from.
    pub(super) fn trace_register(
        &self,
        error: RawDiagnostic,
        register: Register,
        kind: Kind,
        point: usize,
    ) -> RawDiagnostic {
        let (name, kind) = (self.register_name(register), kind.name());
        match self.last_write(register, point) {
            Some(write) => error.also(self.place(write), format!("{name} gets {kind} here")),
            None => error.also(
                self.member.item(self.id),
                format!("{name} is an argument, {kind}"),
            ),
        }
    }

    pub(super) fn register_name(&self, register: Register) -> String {
        let mut locals = self
            .debug
            .function(self.id)
            .into_iter()
            .flat_map(|info| &info.locals);
        match locals.find(|local| local.index == u32::from(register)) {
            Some(local) => Ident::ticked(&local.name),
            None => format!("`r{register}`"),
        }
    }

    fn place(&self, point: usize) -> CodePlace {
        self.id.at(self.analysis.points[point].position as usize)
    }

    pub(super) fn report(&mut self, error: RawDiagnostic) {
        self.sink.push(error.at(self.place(self.here)));
    }
}
