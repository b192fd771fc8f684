//! The code of one method or initialiser.

use super::definition_name;
use super::instruction::{self, Scope};
use super::names::ModuleNames;
use crate::analysis::{Boundaries, Scanned};
use crate::collections::HashSet;
use crate::debug_info::FunctionInfo;
use crate::formats::aplang::isa::{Action, Instruction, instructions};
use crate::formats::aplang::module::{Member, MemberId};
use crate::formats::aplang::reloc::needed_jump_widths;
use crate::print::{Labels, Listing};
use crate::source::Ident;

pub(super) struct Body<'a> {
    names: &'a ModuleNames<'a>,
    code: &'a [u8],
    lines: Vec<Scanned<Instruction>>,
    arguments: usize,
    pub scope: Scope,
}

impl<'a> Body<'a> {
    pub(super) fn new(names: &'a ModuleNames, id: MemberId, code: &'a [u8]) -> Self {
        let mut lines = Vec::with_capacity(code.len() / 2);
        lines.extend(instructions(code));
        let boundaries = Boundaries::new(code, lines.iter().map(|line| line.position));

        let (mut targets, mut wide_jumps, mut is_regular) = (Vec::new(), Vec::new(), true);
        for &Scanned {
            instruction, end, ..
        } in &lines
        {
            is_regular &=
                instruction.is_some_and(|instruction| !instruction::is_raw(instruction.action));
            let Some(action @ Action::If { wide, .. }) = instruction.map(|line| line.action) else {
                continue;
            };
            let target = action
                .target(end)
                .filter(|&target| boundaries.can_label(target));
            is_regular &= target.is_some();
            targets.extend(target.map(|target| target as u32));
            wide_jumps.push((end, wide));
        }
        if is_regular && wide_jumps.iter().any(|&(_, wide)| wide) {
            let needed = needed_jump_widths(code).unwrap_or_default();
            wide_jumps
                .iter_mut()
                .zip(needed)
                .for_each(|((_, wide), needed)| *wide &= !needed);
        }
        let (member, info) = (&names.module.members[id.index()], names.debug.function(id));
        let scope = Scope {
            labels: Labels::new(targets, info),
            registers: register_names(member, info),
            has_receiver: member.owner.is_some(),
            states_widths: !is_regular,
            widened_jumps: wide_jumps
                .into_iter()
                .filter_map(|(end, wide)| wide.then_some(end))
                .collect(),
        };
        Body {
            names,
            code,
            lines,
            arguments: member.arguments().count(),
            scope,
        }
    }

    pub(super) fn register_name(&self, register: usize) -> Option<&Ident> {
        self.scope.registers.get(register)?.as_ref()
    }

    pub(super) fn print(mut self, out: &mut Listing) {
        if let Some(variables @ [_, ..]) = self.scope.registers.get(self.arguments..) {
            out.line(".var")
                .operand()
                .list(variables.iter().flatten(), |out, name| {
                    definition_name(name, out)
                });
        }
        for Scanned {
            position: start,
            end,
            instruction,
        } in self.lines
        {
            self.scope.labels.define(start, out);
            match instruction.filter(|instruction| !instruction::is_raw(instruction.action)) {
                Some(instruction) => {
                    instruction::write(instruction, end, Some((self.names, &self.scope)), out)
                }
                None => out.bytes(&self.code[start..end]),
            }
        }
        self.scope.labels.define(self.code.len(), out);
    }
}

/// The names that source gave, as far as a signature and one `.var` can give them again.
fn register_names(member: &Member, info: Option<&FunctionInfo>) -> Vec<Option<Ident>> {
    let Some(info) = info.filter(|info| !info.locals.is_empty()) else {
        return Vec::new();
    };
    let (mut names, mut used) = (vec![None; 256], HashSet::default());
    for local in info
        .locals
        .iter()
        .filter(|local| member.owner.is_none() || local.index > 0)
    {
        if let Some(name) = names
            .get_mut(local.index as usize)
            .filter(|_| used.insert(&local.name))
        {
            *name = Some(local.name.clone());
        }
    }
    let arguments = member.arguments().count();
    names.truncate(
        arguments
            + names[arguments..]
                .iter()
                .take_while(|name| name.is_some())
                .count(),
    );
    names
}
