//! A module whose constants have no final numbers yet. The assembler and the linker both build
//! one, choose an order for its tables, and have its code encoded to match.

use super::isa::{Instruction, JUMP, Op};
use super::module::{ConstId, Constant, DeclId, MAX_LENGTH, Module};
use crate::asm::{Rewriter, Rewritten};
use crate::debug_info::{DebugInfo, FunctionInfo, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::index::Index;
use crate::link::Linked;
use crate::source::Span;

/// Bytes of a function that are written again once its operands are known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hole {
    pub position: u32,
    pub length: u8,
    /// Whether to keep the wide form even if the operand fits the narrow.
    pub wide: bool,
    pub fill: Fill,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Fill {
    Constant(Op, ConstId),
    /// To what is now at this position.
    Jump(Op, u32),
    Nothing,
}

impl Hole {
    /// For an instruction of finished code, if its operand may have to change.
    pub(super) fn of(position: usize, instruction: Instruction) -> Option<Hole> {
        let row = instruction.row;
        let constant = instruction
            .constant()
            .map(|(id, _)| Fill::Constant(row.op, id));
        let fill = constant.or(instruction
            .target()
            .map(|target| Fill::Jump(row.op, target)))?;
        Some(Hole {
            position: position as u32,
            length: row.size() as u8,
            wide: row.wide,
            fill,
        })
    }

    pub(super) fn constant(&self) -> Option<(Op, ConstId)> {
        if let Fill::Constant(op, id) = self.fill {
            Some((op, id))
        } else {
            None
        }
    }
}

/// One function.
#[derive(Default)]
pub(super) struct Routine {
    pub code: Vec<u8>,
    /// In order of position.
    pub holes: Vec<Hole>,
    pub info: FunctionInfo,
}

impl Routine {
    pub(super) fn push(&mut self, op: Op) {
        self.code.push(op as u8);
    }

    pub(super) fn push_constant(&mut self, op: Op, id: ConstId) {
        let position = self.code.len() as u32;
        self.holes.push(Hole {
            position,
            length: 1,
            wide: false,
            fill: Fill::Constant(op, id),
        });
        self.push(op);
    }

    /// Calls a function that takes and returns nothing.
    pub(super) fn push_call(&mut self, function: ConstId) {
        self.push_constant(Op::Const, function);
        self.push(Op::Invoke);
    }

    /// Puts `before`, which has no jumps, in front of the code.
    pub(super) fn prepend(&mut self, before: Routine) {
        let by = before.code.len() as u32;
        for hole in &mut self.holes {
            hole.position += by;
            if let Fill::Jump(_, target) = &mut hole.fill {
                *target += by;
            }
        }
        self.info.move_positions(|position| position + by);
        self.info.lines.splice(..0, before.info.lines);
        self.holes.splice(..0, before.holes);
        self.code.splice(..0, before.code);
    }
}

#[derive(Default)]
pub(super) struct Draft {
    /// Its declarations may be in any order in which each follows its parent.
    pub module: Module,
    /// By index, for constants that are functions. It may be short.
    holes: Vec<Vec<Hole>>,
    pub debug: DebugInfo,
}

impl Draft {
    pub(super) fn add(&mut self, constant: Constant) -> ConstId {
        self.module.constants.push(constant);
        ConstId(self.module.constants.len() as u32)
    }

    /// Makes the constant `id` a function.
    pub(super) fn set_function(&mut self, id: ConstId, Routine { code, holes, info }: Routine) {
        self.module.constants[id.index() - 1] = Constant::Function(code);
        self.holes
            .resize_with(self.holes.len().max(id.index() + 1), Vec::new);
        self.holes[id.index()] = holes;
        self.debug.set_function(id.function(), info);
    }

    pub(super) fn holes(&self, id: ConstId) -> &[Hole] {
        self.holes.get(id.index()).map_or(&[], |holes| holes)
    }

    pub(super) fn all_holes(&mut self) -> impl Iterator<Item = (ConstId, &mut Vec<Hole>)> {
        (0..).map(ConstId).zip(&mut self.holes)
    }

    /// The declarations in the order of a file, without those that `keep` refuses and their members.
    pub(super) fn file_order(&self, keep: impl Fn(DeclId) -> bool) -> Vec<DeclId> {
        let count = self.module.declarations.len();
        let slot = |scope: Option<DeclId>| scope.map_or(count, DeclId::index);
        let (mut first_member, mut next_sibling) = (vec![None; count + 1], vec![None; count]);
        // The lists are built from their ends, and properties come first in them.
        for properties in [false, true] {
            for id in (0..count as u32).rev().map(DeclId) {
                let own = &self.module[id];
                if own.kind.is_property() == properties && keep(id) {
                    next_sibling[id.index()] = first_member[slot(own.parent)].replace(id);
                }
            }
        }
        let (mut order, mut pending) = (Vec::new(), Vec::from_iter(first_member[slot(None)]));
        while let Some(id) = pending.pop() {
            order.push(id);
            pending.extend(next_sibling[id.index()]);
            pending.extend(first_member[id.index()]);
        }
        order
    }

    /// Applies [`Draft::file_order`], and returns it.
    pub(super) fn arrange_declarations(&mut self, keep: impl Fn(DeclId) -> bool) -> Vec<DeclId> {
        let order = self.file_order(keep);
        let module = &mut self.module;
        if order.len() == module.declarations.len() && order.is_sorted() {
            return order;
        }
        let mut numbers = vec![None; module.declarations.len()];
        order
            .iter()
            .zip(0..)
            .for_each(|(old, new)| numbers[old.index()] = Some(DeclId(new)));
        module.declarations = order.iter().map(|&id| module[id].clone()).collect();
        for declaration in &mut module.declarations {
            declaration.parent = declaration
                .parent
                .and_then(|parent| numbers[parent.index()]);
        }
        renumber_items(&mut self.debug, ItemKind::Declaration, |old| {
            Some((*numbers.get(old)?)?.0)
        });
        order
    }

    /// By old index, the number that `order` gives each constant; 0 for those it leaves out.
    pub(super) fn numbering(&self, order: &[ConstId]) -> Vec<ConstId> {
        let mut numbers = vec![ConstId::NONE; self.module.slots()];
        order
            .iter()
            .zip(1..)
            .for_each(|(old, new)| numbers[old.index()] = ConstId(new));
        numbers
    }

    /// Keeps the constants in `order`, and replaces every index by its entry in `numbers`.
    pub(super) fn finish(
        mut self,
        order: &[ConstId],
        numbers: &[ConstId],
        sink: &mut DiagnosticSink,
    ) -> Linked<Module> {
        let number = |id: ConstId| numbers[id.index()];
        let mut debug = DebugInfo {
            items: std::mem::take(&mut self.debug.items),
            ..Default::default()
        };
        renumber_items(&mut debug, ItemKind::Constant, |old| {
            numbers.get(old).map(|new| new.0).filter(|&new| new != 0)
        });
        let mut constants = Vec::with_capacity(order.len());
        for &id in order {
            let slot = &mut self.module.constants[id.index() - 1];
            let mut constant = std::mem::replace(slot, Constant::Function(Vec::new()));
            match &mut constant {
                Constant::Type(ty) => ty.renumber(number),
                Constant::Function(code) => {
                    let mut info = self.debug.take_function(id.function());
                    let holes = self.holes.get_mut(id.index()).map(std::mem::take);
                    match fill(code, &holes.unwrap_or_default(), number) {
                        Ok(filled) => {
                            info.move_positions(|old| filled.new_position(old));
                            *code = filled.code;
                        }
                        Err(error) if info.span != Span::NONE => sink.push(error.at(info.span)),
                        Err(error) => {
                            sink.push(error.note(format!("it is function {}", number(id))))
                        }
                    }
                    debug.set_function(number(id).function(), info);
                }
                _ => {}
            }
            constants.push(constant);
        }
        let mut module = Module {
            constants,
            ..self.module
        };
        module
            .declarations
            .iter_mut()
            .for_each(|declaration| declaration.renumber(number));
        module.initialiser = number(module.initialiser);
        Linked { module, debug }
    }
}

fn renumber_items(debug: &mut DebugInfo, kind: ItemKind, number: impl Fn(usize) -> Option<u32>) {
    let moved = std::mem::take(&mut debug.items)
        .into_iter()
        .filter_map(|(mut item, info)| {
            if item.kind == kind {
                item.index = number(item.index as usize)?;
            }
            Some((item, info))
        });
    debug.items = moved.collect();
}

/// Encodes `code` with its holes filled.
pub(super) fn fill(
    code: &[u8],
    holes: &[Hole],
    number: impl Fn(ConstId) -> ConstId,
) -> Result<Rewritten> {
    let target = |hole: &Hole| {
        if let Fill::Jump(_, to) = hole.fill {
            Some(to as usize)
        } else {
            None
        }
    };
    let mut targets: Vec<_> = holes.iter().filter_map(target).collect();
    targets.sort_unstable();
    let mut targets = targets.into_iter().peekable();
    // The bytes between holes are copied in runs, which need only break where a jump lands.
    let mut copy = |rewriter: &mut Rewriter, mut from: usize, to: usize| {
        while from < to {
            while targets.next_if(|&target| target <= from).is_some() {}
            let end = targets.peek().map_or(to, |&target| target.min(to));
            rewriter
                .instruction(from)
                .extend_from_slice(&code[from..end]);
            from = end;
        }
    };
    let (mut rewriter, mut done) = (Rewriter::default(), 0);
    for hole in holes {
        let position = hole.position as usize;
        copy(&mut rewriter, done, position);
        done = position + usize::from(hole.length);
        let out = rewriter.instruction(position);
        match hole.fill {
            Fill::Constant(op, id) => op.write(number(id).0 as i32, hole.wide, out),
            Fill::Jump(op, target) => {
                out.push(op as u8);
                rewriter.jump(&JUMP, hole.wide.into(), target as usize);
            }
            Fill::Nothing => {}
        }
    }
    copy(&mut rewriter, done, code.len());
    match rewriter.finish(code.len()) {
        Ok(filled) if filled.code.len() <= MAX_LENGTH => Ok(filled),
        Err(error) if error.code() != Code::Limit => Err(error),
        _ => {
            let message = format!("a function can have at most {MAX_LENGTH} bytes of code");
            Err(RawDiagnostic::new(Code::Limit, message).label("this one has more"))
        }
    }
}
