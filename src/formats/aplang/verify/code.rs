//! The checks on all code, reachable or not, and what verifying a body finds out about it.

use super::dataflow::{Block, Dataflow};
use super::stacks::{Shape, Shapes, Stacks};
use super::{expect_sort, no_such};
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::{Action, Instruction, PoolKind, Register, why_invalid};
use crate::formats::aplang::module::{Kind, MemberId, Module, Sort};
use crate::formats::aplang::resolver::Resolver;
use crate::index::Index;
use crate::source::Ident;

/// More would not be shown.
pub(super) const MAX_ERRORS: usize = 50;

pub(crate) struct Point {
    pub action: Action,
    pub position: u32,
    /// For a jump, the number of the point it goes to.
    pub target: u32,
    /// The stack before it; `None` if it is unreachable.
    pub stack: Option<Shape>,
    pub starts_block: bool,
    pub(super) block: u32,
    pub(super) writes: Option<(Register, Kind)>,
}

impl Point {
    fn new(action: Action, position: usize) -> Self {
        let (target, stack, starts_block, block, writes) = Default::default();
        Point {
            action,
            position: position as u32,
            target,
            stack,
            starts_block,
            block,
            writes,
        }
    }
}

/// Its buffers are reused from one body to the next.
#[derive(Default)]
pub(crate) struct Analysis {
    /// The instructions, and a `nop` that stands for the end of the code.
    pub points: Vec<Point>,
    /// How many registers the body needs.
    pub registers: usize,
    pub(super) stacks: Stacks,
    pub(super) blocks: Vec<Block>,
    /// For each block, the kinds in the registers when it was first reached.
    pub(super) entry_kinds: Vec<Option<Kind>>,
    jumps: Vec<(usize, i64)>,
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
        let sink = self.split(resolver.module, id, code);
        if sink.is_empty() {
            Dataflow::run(self, resolver, id, debug)
        } else {
            sink
        }
    }

    fn split(&mut self, module: &Module, id: MemberId, code: &[u8]) -> Vec<RawDiagnostic> {
        self.points.clear();
        self.jumps.clear();
        let (mut sink, mut position) = (Vec::new(), 0);
        while position < code.len() && sink.len() < MAX_ERRORS {
            let Some((Instruction { action, .. }, end)) = Instruction::at(code, position) else {
                sink.push(
                    RawDiagnostic::new(Code::Invalid, why_invalid(&code[position..]))
                        .at(id.at(position)),
                );
                break;
            };
            if let Err(error) = check_operands(module, action) {
                sink.push(error.at(id.at(position)));
            }
            if let Some(register) = action.highest_register() {
                self.registers = self.registers.max(usize::from(register) + 1);
            }
            if let Some(target) = action.target(end) {
                self.jumps.push((self.points.len(), target));
            }
            self.points.push(Point::new(action, position));
            position = end;
        }
        if position < code.len() {
            return sink;
        }
        self.points.push(Point {
            starts_block: true,
            ..Point::new(Action::Nop, position)
        });
        for &(jump, target) in &self.jumps {
            match self
                .points
                .binary_search_by_key(&target, |point| point.position.into())
            {
                Ok(found) => {
                    self.points[jump].target = found as u32;
                    self.points[jump + 1].starts_block = true;
                    self.points[found].starts_block = true;
                }
                Err(_) if sink.len() >= MAX_ERRORS => break,
                Err(_) => {
                    let message =
                        format!("this jump goes to position {target}, where no instruction starts");
                    let place = id.at(self.points[jump].position as usize);
                    sink.push(RawDiagnostic::new(Code::Invalid, message).at(place));
                }
            }
        }
        sink
    }

    /// Calls `visit` for each reachable point of a body that verified, with its number and the
    /// kinds in the registers before it.
    pub(crate) fn replay(&self, mut visit: impl FnMut(usize, &Point, Shape, &[Option<Kind>])) {
        let mut kinds = Vec::new();
        for (number, point) in self.points.iter().enumerate() {
            let Some(stack) = point.stack else { continue };
            if point.starts_block {
                let block = point.block as usize;
                let first = self.entry_kinds[block * self.registers..]
                    .iter()
                    .take(self.registers);
                let unset = &self.blocks[block].unset;
                kinds.clear();
                kinds.extend(
                    first
                        .zip(0..=u8::MAX)
                        .map(|(kind, r)| kind.filter(|_| !unset.contains(r))),
                );
            }
            visit(number, point, stack, &kinds);
            if let Some((register, kind)) = point.writes {
                kinds[usize::from(register)] = Some(kind);
            }
        }
    }

    /// The shapes of every body so far.
    pub(crate) fn shapes(&self) -> &Shapes {
        &self.stacks.shapes
    }

    pub(crate) fn into_shapes(self) -> Shapes {
        self.stacks.shapes
    }
}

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
            if is_static != module.is_virtual(id) || module.references[id.index()].is_init() {
                return Ok(());
            }
            let (call, place) = if is_static {
                ("static", "a")
            } else {
                ("virtual", "no")
            };
            let name = Ident::ticked(&module.reference_name(id));
            let message = format!("this call is {call}, but {name} belongs to {place} class");
            Err(RawDiagnostic::new(Code::Invalid, message))
        }
        Action::Test { class, .. } => expect_sort(module, class.reference(), Sort::Class),
        Action::Pooled { constant, .. }
            if constant.constant().index() >= module.constants.len() =>
        {
            Err(no_such(
                "constant",
                constant.index.into(),
                module.constants.len(),
            ))
        }
        _ => match action.operand(PoolKind::References) {
            Some(field) => expect_sort(module, field.reference(), Sort::Field),
            None => Ok(()),
        },
    }
}
