//! The checks on all code, reachable or not, and what verifying a body finds out about it.

use std::ops::Range;

use super::dataflow::{Block, Dataflow};
use super::expect_sort;
use super::stacks::{Shape, Shapes, Stacks};
use crate::analysis::{Boundaries, jump_off_boundary};
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::{Action, Instruction, PoolKind, Register, why_invalid};
use crate::formats::aplang::module::{Kind, MemberId, Module, RefId, Sort};
use crate::formats::aplang::resolver::Resolver;
use crate::index::Index;
use crate::source::Ident;

/// The most errors that are collected for one body. More would not be shown.
pub(super) const MAX_ERRORS: usize = 50;

/// An instruction, or the end of the code, with what is known about it.
pub(crate) struct Point {
    pub action: Action,
    pub position: u32,
    /// For a jump, the number of the point it goes to.
    pub target: u32,
    /// The stack before it, or `None` if it is unreachable.
    pub stack: Option<Shape>,
    pub starts_block: bool,
    /// The number of its basic block.
    pub(super) block: u32,
    /// The register that it sets, and the kind that it puts there.
    pub(super) writes: Option<(Register, Kind)>,
}

impl Point {
    fn new(action: Action, position: usize) -> Self {
        Point {
            action,
            position: position as u32,
            target: 0,
            stack: None,
            starts_block: false,
            block: 0,
            writes: None,
        }
    }

    /// A `nop` that stands for the end of the code, which is at `position`.
    fn end(position: usize) -> Self {
        Point {
            starts_block: true,
            ..Point::new(Action::Nop, position)
        }
    }
}

/// A jump whose target is not yet looked up.
struct Jump {
    point: usize,
    /// The position that it goes to, which may be outside the code.
    target: i64,
}

/// What is known about the body that was checked last. Buffers are reused from body to body.
#[derive(Default)]
pub(crate) struct Analysis {
    /// The instructions, and then the end of the code once for each way there: for running off the
    /// last instruction, and for each jump. Each path ends by itself, as if at its own `return`.
    pub points: Vec<Point>,
    /// How many of the points are instructions.
    pub instruction_count: usize,
    /// How many registers the body needs.
    pub registers: usize,
    pub(super) stacks: Stacks,
    pub(super) blocks: Vec<Block>,
    /// For each block, the kinds in the registers when it was first reached.
    pub(super) entry_kinds: Vec<Option<Kind>>,
    boundaries: Boundaries,
    jumps: Vec<Jump>,
}

impl Analysis {
    /// Verifies a member's code, if it has any.
    pub(crate) fn check(
        &mut self,
        resolver: &Resolver,
        id: MemberId,
        debug: &DebugInfo,
    ) -> Vec<RawDiagnostic> {
        let member = &resolver.module.members[id.index()];
        let Some(code) = member.code() else {
            return Vec::new();
        };
        self.registers = member.arguments().count();

        let mut errors = Vec::new();
        let end = self.read_points(resolver.module, id, code, &mut errors);
        if end == code.len() {
            self.resolve_jumps(id, &mut errors);
        }

        // Following the paths relies on every operand and jump being valid.
        if !errors.is_empty() {
            return errors;
        }
        Dataflow::run(self, resolver, id, debug)
    }

    /// Makes a point of each instruction and checks its operands. Returns how far it has read.
    fn read_points(
        &mut self,
        module: &Module,
        id: MemberId,
        code: &[u8],
        errors: &mut Vec<RawDiagnostic>,
    ) -> usize {
        self.points.clear();
        self.jumps.clear();
        self.boundaries.reset(code);

        let mut position = 0;
        while position < code.len() && errors.len() < MAX_ERRORS {
            let Some((Instruction { action, .. }, end)) = Instruction::at(code, position) else {
                let error = RawDiagnostic::new(Code::Invalid, why_invalid(&code[position..]));
                errors.push(error.at(id.at(position)));
                break;
            };
            if let Err(error) = check_operands(module, action) {
                errors.push(error.at(id.at(position)));
            }

            if let Some(register) = action.highest_register() {
                self.registers = self.registers.max(usize::from(register) + 1);
            }
            if let Some(target) = action.target(end) {
                let point = self.points.len();
                self.jumps.push(Jump { point, target });
            }
            self.boundaries.push(position);
            self.points.push(Point::new(action, position));
            position = end;
        }

        self.instruction_count = self.points.len();
        self.points.push(Point::end(position));
        position
    }

    /// Finds the point that each jump goes to, and marks where basic blocks start.
    fn resolve_jumps(&mut self, id: MemberId, errors: &mut Vec<RawDiagnostic>) {
        for jump in &self.jumps {
            let Some(mut target) = self.boundaries.instruction_or_end_at(jump.target) else {
                if errors.len() >= MAX_ERRORS {
                    return;
                }
                let place = id.at(self.points[jump.point].position as usize);
                errors.push(jump_off_boundary(jump.target).at(place));
                continue;
            };

            if target == self.instruction_count {
                target = self.points.len();
                self.points.push(Point::end(jump.target as usize));
            }
            self.points[jump.point].target = target as u32;
            self.points[jump.point + 1].starts_block = true;
            self.points[target].starts_block = true;
        }
    }

    /// Whether point `number` stands for the end of the code.
    #[inline]
    pub(crate) fn is_end(&self, number: usize) -> bool {
        number >= self.instruction_count
    }

    /// Calls `visit` for each reachable point of a body that verified. It is given the point's
    /// number, the point, and the stack and the kinds in the registers before it.
    pub(crate) fn replay(&self, mut visit: impl FnMut(usize, &Point, Shape, &[Option<Kind>])) {
        let mut kinds = Vec::new();
        for (number, point) in self.points.iter().enumerate() {
            let Some(stack) = point.stack else { continue };
            if point.starts_block {
                kinds.clear();
                kinds.extend(self.kinds_on_entry(point.block as usize));
            }

            visit(number, point, stack, &kinds);
            if let Some((register, kind)) = point.writes {
                kinds[usize::from(register)] = Some(kind);
            }
        }
    }

    /// The kind in each register at the start of a block, where all paths agree on one.
    fn kinds_on_entry(&self, block: usize) -> impl Iterator<Item = Option<Kind>> {
        let on_first_path = &self.entry_kinds[self.entry_range(block)];
        let unset = &self.blocks[block].unset;
        let numbered = on_first_path.iter().zip(0..=Register::MAX);
        numbered.map(|(&kind, register)| if unset.contains(register) { None } else { kind })
    }

    /// The part of `entry_kinds` that belongs to a block.
    #[inline]
    pub(super) fn entry_range(&self, block: usize) -> Range<usize> {
        let first = block * self.registers;
        first..first + self.registers
    }

    /// The shapes of every body so far.
    pub(crate) fn shapes(&self) -> &Shapes {
        &self.stacks.shapes
    }
}

/// Checks what can be judged of an instruction without knowing how it is reached.
#[inline]
fn check_operands(module: &Module, action: Action) -> Result<()> {
    match action {
        Action::Math { operator, ty, .. } if !operator.accepts(ty) => {
            let (message, advice) = operator.refusal(ty);
            Err(RawDiagnostic::new(Code::Type, message).help(advice))
        }
        Action::Call {
            method, is_static, ..
        } => {
            let id = method.reference();
            expect_sort(module, id, Sort::Method)?;

            // `<init>` may be called in either way.
            let fits =
                is_static != module.is_virtual(id) || module.references[id.index()].is_init();
            if fits {
                Ok(())
            } else {
                Err(wrong_call(module, id))
            }
        }
        Action::Test { class, .. } => expect_sort(module, class.reference(), Sort::Class),
        Action::Pooled { constant, .. } => {
            let index = constant.constant().index();
            let count = module.constants.len();
            if index >= count {
                return Err(RawDiagnostic::no_such("constant", index, "the file", count));
            }

            // A constant can go straight to a field, and then names an entry of each pool.
            check_field_operand(module, action)
        }
        _ => check_field_operand(module, action),
    }
}

/// Checks the field that an instruction reads or writes, if it has one.
#[inline]
fn check_field_operand(module: &Module, action: Action) -> Result<()> {
    match action.operand(PoolKind::References) {
        Some(field) => expect_sort(module, field.reference(), Sort::Field),
        None => Ok(()),
    }
}

/// The error for a static call of a virtual method, or the reverse.
#[cold]
fn wrong_call(module: &Module, method: RefId) -> RawDiagnostic {
    let name = Ident::ticked(&module.reference_name(method));
    let message = if module.is_virtual(method) {
        format!("this call is static, but {name} belongs to a class")
    } else {
        format!("this call is virtual, but {name} belongs to no class")
    };
    RawDiagnostic::new(Code::Invalid, message)
}
