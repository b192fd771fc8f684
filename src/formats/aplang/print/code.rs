//! The code of one method or initialiser.

use super::instruction::{Overrides, Scope, needs_raw_bytes, write_instruction};
use super::names::ModuleNames;
use super::write_definition_name;
use crate::analysis::{Boundaries, Scanned};
use crate::collections::HashSet;
use crate::debug_info::LocalName;
use crate::formats::aplang::host::Native;
use crate::formats::aplang::isa::{
    Action, Destination, Instruction, Mnemonic, PoolIndex, instructions,
};
use crate::formats::aplang::module::{Kind, Member, MemberId, Sort};
use crate::formats::aplang::reloc::needed_jump_widths;
use crate::formats::aplang::resolver::Target;
use crate::index::Index;
use crate::print::{Labels, Listing};
use crate::source::Ident;

const REGISTER_COUNT: usize = 256;

/// Without `pooled` an instruction can be five times as long. Code of this many bytes then still
/// lies within the reach of a relative jump.
const SHORT_CODE: usize = i16::MAX as usize / 5;

/// One body, read and ready to print.
pub(super) struct Body<'a> {
    names: &'a ModuleNames<'a>,
    code: &'a [u8],
    lines: Vec<Scanned<Instruction>>,
    argument_count: usize,
    pub scope: Scope,
}

struct Jump {
    /// The position just after it.
    end: usize,
    is_wide: bool,
    /// This is `None` if no label can stand where it goes.
    target: Option<u32>,
}

impl<'a> Body<'a> {
    pub(super) fn new(names: &'a ModuleNames, id: MemberId, code: &'a [u8]) -> Self {
        // Unlike `collect`, a loop has the decoder inlined into it.
        let mut lines = Vec::with_capacity(code.len() / 2);
        for line in instructions(code) {
            lines.push(line);
        }
        let jumps = find_jumps(code, &lines);

        // The assembler can move code only if every line is an instruction and every jump a label.
        let can_move = lines.iter().all(|line| printable(line).is_some())
            && jumps.iter().all(|jump| jump.target.is_some());
        let needed_widths = if can_move && jumps.iter().any(|jump| jump.is_wide) {
            needed_jump_widths(code).unwrap_or_default()
        } else {
            Vec::new()
        };

        let mut widened_jumps = Vec::new();
        for (number, jump) in jumps.iter().enumerate() {
            let widens_by_itself = needed_widths.get(number) == Some(&true);
            if jump.is_wide && !widens_by_itself {
                widened_jumps.push(jump.end);
            }
        }

        let overrides = if !names.is_tidy || !can_move {
            Overrides::All
        } else if code.len() > SHORT_CODE {
            Overrides::ForLongCode
        } else {
            Overrides::None
        };

        let member = &names.module.members[id.index()];
        let targets = jumps.iter().filter_map(|jump| jump.target).collect();
        let scope = Scope {
            labels: Labels::new(targets, names.debug.function(id)),
            registers: register_names(member, names.debug.locals(id)),
            has_receiver: member.owner.is_some(),
            overrides,
            states_widths: !can_move,
            widened_jumps,
            mismatched_numbers: find_mismatched_numbers(member, &lines, names),
        };
        Body {
            names,
            code,
            lines,
            argument_count: member.arguments().count(),
            scope,
        }
    }

    pub(super) fn register_name(&self, register: usize) -> Option<&Ident> {
        self.scope.registers.get(register)?.as_ref()
    }

    pub(super) fn print(mut self, out: &mut Listing) {
        if let Some(variables) = self.scope.registers.get(self.argument_count..)
            && !variables.is_empty()
        {
            out.line(".var").operand();
            out.list(variables.iter().flatten(), |out, name| {
                write_definition_name(name, out)
            });
        }

        for (number, line) in self.lines.iter().enumerate() {
            self.scope.labels.define(line.position, out);
            if let Some(byte) = self.character_at(number) {
                out.line(Mnemonic::Const.mnemonic())
                    .operand()
                    .character(byte);
                continue;
            }

            match printable(line) {
                Some(instruction) => {
                    write_instruction(instruction, line.end, self.names, &self.scope, out)
                }
                None => out.bytes(&self.code[line.position..line.end]),
            }
        }
        self.scope.labels.define(self.code.len(), out);
    }

    /// The value that line `number` pushes, if it is a plain `const` and `putByte` is called next.
    #[inline]
    fn character_at(&self, number: usize) -> Option<i32> {
        let push = self.lines[number].instruction?;
        let Action::Number {
            d: Destination::Stack,
            number: value,
        } = push.action
        else {
            return None;
        };
        let Action::Call { method, .. } = self.lines.get(number + 1)?.instruction?.action else {
            return None;
        };

        let callee = self.names.resolver.target(method.reference());
        let puts_byte =
            matches!(callee, Target::Host(host) if matches!(host.native, Native::PutByte));
        let is_plain = value.kind == Kind::I32 && push.spare == 0;
        (puts_byte && is_plain).then_some(value.bits as i32)
    }
}

/// The line's instruction, unless only raw bytes can say it.
#[inline]
fn printable(line: &Scanned<Instruction>) -> Option<Instruction> {
    line.instruction
        .filter(|instruction| !needs_raw_bytes(instruction.action))
}

/// Returns the end of each `const` of an `i32` or an `f64` that goes to a field of another type.
fn find_mismatched_numbers(
    member: &Member,
    lines: &[Scanned<Instruction>],
    names: &ModuleNames,
) -> Vec<usize> {
    let field_type = |field: PoolIndex| {
        let reference = names.module.references.get(field.reference().index())?;
        let ty = reference.signature.value?;
        (!names.awaits_type(field.reference())).then_some(ty)
    };

    let mut ends = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let Some(Action::Number { d, number }) = action_of(line) else {
            continue;
        };
        let home = match (d, lines.get(index + 1).map(action_of)) {
            (Destination::Field(field), _) => field_type(field),
            (
                Destination::Stack,
                Some(Some(Action::Put {
                    field,
                    a: None,
                    swapped: false,
                })),
            ) => field_type(field),
            (Destination::Stack, None) if member.sort() == Sort::Field => member.signature.value,
            _ => None,
        };

        let has_default_type = matches!(number.kind, Kind::I32 | Kind::F64);
        if has_default_type && home.is_some_and(|ty| ty.kind() != number.kind) {
            ends.push(line.end);
        }
    }
    ends
}

#[inline]
fn action_of(line: &Scanned<Instruction>) -> Option<Action> {
    Some(line.instruction?.action)
}

fn find_jumps(code: &[u8], lines: &[Scanned<Instruction>]) -> Vec<Jump> {
    let boundaries = Boundaries::new(code, lines.iter().map(|line| line.position));
    let mut jumps = Vec::new();
    for line in lines {
        if let Some(instruction) = line.instruction
            && let Action::If { wide, .. } = instruction.action
            && let Some(target) = instruction.action.target(line.end)
        {
            jumps.push(Jump {
                end: line.end,
                is_wide: wide,
                target: boundaries.can_label(target).then_some(target as u32),
            });
        }
    }
    jumps
}

/// The names that source gave, as far as a signature and one `.var` can give them again.
fn register_names(member: &Member, locals: &[LocalName]) -> Vec<Option<Ident>> {
    if locals.is_empty() {
        return Vec::new();
    }

    let mut names = vec![None; REGISTER_COUNT];
    let mut taken = HashSet::default();
    for local in locals {
        let is_receiver = member.owner.is_some() && local.index == 0;
        if !is_receiver
            && taken.insert(&local.name)
            && let Some(name) = names.get_mut(local.index as usize)
        {
            *name = Some(local.name.clone());
        }
    }

    // `.var` names consecutive registers, so its list ends at the first that has no name.
    let argument_count = member.arguments().count();
    let variables = names[argument_count..].iter();
    let variable_count = variables.take_while(|name| name.is_some()).count();
    names.truncate(argument_count + variable_count);
    names
}
