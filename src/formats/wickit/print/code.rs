//! The lines of a function.

use super::constants::name_unless;
use super::names::{Home, Plan, pushed};
use super::{Printer, is_call_word};
use crate::debug_info::{DebugInfo, FunctionInfo};
use crate::formats::wickit::isa::{Instruction, Op, Operand, instructions};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::relocatable::{Hole, fill};
use crate::print::{Labels, Listing, Names};
use crate::source::Ident;

/// The names of a function's locals, if there is debug information.
#[derive(Default)]
pub(super) struct Frame {
    pub arguments: Vec<Ident>,
    variables: Vec<Ident>,
    first_variable: usize,
}

impl Frame {
    /// `declared` is the number of arguments in the function's signature.
    pub(super) fn new(info: Option<&FunctionInfo>, declared: usize) -> Self {
        let (mut frame, mut used) = (
            Frame {
                first_variable: declared,
                ..Frame::default()
            },
            Names::default(),
        );
        for local in info.iter().flat_map(|info| &info.locals) {
            let slot = local.index as usize;
            if local.is_argument && slot == frame.arguments.len() && frame.variables.is_empty() {
                frame
                    .arguments
                    .push(used.choose(Some(&local.name), "", slot));
                frame.first_variable = declared.max(slot + 1);
            } else if slot == frame.first_variable + frame.variables.len() {
                frame
                    .variables
                    .push(used.choose(Some(&local.name), "", slot));
            }
        }
        frame
    }

    fn name(&self, slot: usize) -> Option<&Ident> {
        self.arguments
            .get(slot)
            .or_else(|| self.variables.get(slot.checked_sub(self.first_variable)?))
    }
}

/// What the operands of one function's instructions are written with.
pub(super) struct Scope {
    frame: Frame,
    labels: Labels,
    generics: usize,
}

type Decoded = Vec<(usize, Option<Instruction>)>;

/// Whether a label can stand at `target`.
fn starts_line(decoded: &Decoded, code: &[u8], target: u32) -> bool {
    target as usize == code.len()
        || decoded
            .binary_search_by_key(&(target as usize), |&(position, _)| position)
            .is_ok()
}

impl Scope {
    fn new(
        decoded: &Decoded,
        code: &[u8],
        info: Option<&FunctionInfo>,
        frame: Frame,
        generics: usize,
    ) -> Self {
        let targets = decoded
            .iter()
            .filter_map(|&(_, instruction)| instruction?.target());
        let targets = targets
            .filter(|&target| starts_line(decoded, code, target))
            .collect();
        Scope {
            frame,
            labels: Labels::new(targets, info),
            generics,
        }
    }

    /// For instructions shown on their own.
    pub(super) fn alone(code: &[u8], id: ConstId, debug: &DebugInfo) -> Self {
        let info = debug.function(id.function());
        let first_variable =
            info.and_then(|info| info.locals.iter().find(|local| !local.is_argument));
        let frame = Frame::new(info, first_variable.map_or(0, |local| local.index as usize));
        Scope::new(&instructions(code).collect(), code, info, frame, 0)
    }

    /// Writes an instruction's operand, if it has one.
    pub(super) fn operand(&self, instruction: Instruction, plan: &Plan, out: &mut Listing) {
        let value = instruction.value;
        if let Some((id, sort)) = instruction.constant() {
            return plan
                .spelling
                .operand(id, sort, self.generics, out.operand());
        }
        match instruction.row.operand {
            Operand::None => {}
            Operand::Target => self.labels.refer(value.into(), value.into(), out.operand()),
            Operand::Character if (0x20..0x7f).contains(&value) => {
                _ = out.operand().quoted(&[value as u8], b'\'')
            }
            operand => {
                match self
                    .frame
                    .name(value as usize)
                    .filter(|_| operand == Operand::Local)
                {
                    Some(name) => _ = out.operand().name(name),
                    None => _ = out.operand().int(value),
                }
            }
        }
    }
}

/// The positions of the jumps to labels that are wide, each with whether it must be told to be.
fn wide_jumps(decoded: &Decoded, code: &[u8]) -> Vec<(usize, bool)> {
    let jumps = decoded.iter().filter_map(|&(position, instruction)| {
        instruction?
            .target()
            .filter(|&target| starts_line(decoded, code, target))?;
        Hole::of(position, instruction?)
    });
    let jumps: Vec<_> = jumps.collect();
    if !jumps.iter().any(|jump| jump.wide) {
        return Vec::new();
    }
    let free: Vec<_> = jumps
        .iter()
        .map(|&jump| Hole {
            wide: false,
            ..jump
        })
        .collect();
    let forms = fill(code, &free, |id| id)
        .map(|filled| filled.forms)
        .unwrap_or_default();
    let wide = jumps.iter().zip(forms).filter(|(jump, _)| jump.wide);
    wide.map(|(jump, form)| (jump.position as usize, form == 0))
        .collect()
}

impl Printer<'_> {
    pub(super) fn frame(&self, id: ConstId, declared: usize) -> Frame {
        Frame::new(self.debug.function(id.function()), declared)
    }

    /// ` as=NAME`, if the function cannot have the name that its directive would give it.
    pub(super) fn rename(&mut self, id: ConstId) {
        let name = self.plan.spelling.usage(id).name.as_ref();
        if let Some(name) =
            name.filter(|&name| Some(name) != self.plan.placed(id).map(|own| &own.usual_name))
        {
            self.out.attribute("as").name(name);
        }
    }

    /// A `.lambda`, `.method` or `.code` block.
    pub(super) fn literal(
        &mut self,
        directive: &str,
        name: Option<&[u8]>,
        id: ConstId,
        generics: usize,
    ) {
        let frame = self.frame(id, 0);
        self.out.open(directive);
        if name.is_some() || !frame.arguments.is_empty() {
            self.out.operand();
        }
        name.into_iter()
            .for_each(|name| name_unless(name, is_call_word(name), self.out));
        if !frame.arguments.is_empty() {
            self.out
                .raw("(")
                .list(&frame.arguments, |out, name| _ = out.name(name))
                .raw(")");
        }
        if directive == keywords::METHOD {
            self.rename(id);
        }
        let named = frame.arguments.len();
        self.body(id, frame, named, generics);
    }

    /// The rest of a block whose first line has named `named` arguments.
    pub(super) fn body(&mut self, id: ConstId, frame: Frame, named: usize, generics: usize) {
        let plan = self.plan;
        let module = plan.spelling.module;
        let code = module.code(id).unwrap_or_default();
        let arguments = frame.arguments.get(named..).unwrap_or_default();
        for (directive, names) in [
            (keywords::ARG, arguments),
            (keywords::VAR, &frame.variables),
        ] {
            if !names.is_empty() {
                self.out
                    .line(directive)
                    .operand()
                    .list(names, |out, name| _ = out.name(name));
            }
        }
        let decoded: Decoded = instructions(code).collect();
        let mut scope = Scope::new(
            &decoded,
            code,
            self.debug.function(id.function()),
            frame,
            generics,
        );
        let mut wide_jumps = wide_jumps(&decoded, code).into_iter().peekable();
        let start = if plan.home(id) == Some(Home::Initialiser) {
            plan.prologue_end
        } else {
            0
        };
        let mut rest = &decoded[decoded.partition_point(|&(position, _)| position < start)..];
        let placed = |found: Option<Instruction>, home| {
            found
                .and_then(pushed)
                .filter(|&id| plan.home(id) == Some(home))
        };
        while let Some((&(position, instruction), after)) =
            rest.split_first().filter(|_| !self.out.is_full())
        {
            scope.labels.define(position, self.out);
            rest = after;
            if let [(_, value), (_, Some(set)), beyond @ ..] = after
                && let Some(method) = placed(*value, Home::Method)
            {
                let name = module.name(ConstId(set.value as u32)).map(str::as_bytes);
                self.literal(keywords::METHOD, name, method, generics);
                rest = beyond;
            } else if let Some(lambda) = placed(instruction, Home::Lambda) {
                self.literal(
                    keywords::LAMBDA,
                    plan.spelling.usage(lambda).name.as_deref(),
                    lambda,
                    generics,
                );
            } else if let Some(instruction) = instruction {
                scope.operand(
                    instruction,
                    plan,
                    self.out.line(instruction.row.op.row().mnemonic),
                );
                let jump = wide_jumps.next_if(|&(jump, _)| jump == position);
                if jump.map_or(instruction.is_padded(), |(_, is_forced)| is_forced) {
                    self.out.flag("wide");
                }
            } else {
                self.out.bytes(&code[position..=position]);
            }
        }
        scope.labels.define(code.len(), self.out);
        self.out.close();
    }

    /// The `.init` block, unless the assembler would write all of it.
    pub(super) fn initialiser(&mut self) {
        let (module, start) = (self.plan.spelling.module, self.plan.prologue_end);
        let Some(code) = module.code(module.initialiser) else {
            return;
        };
        if start == 0 || code[start..] != [Op::Return as u8] {
            self.out.open(keywords::INIT);
            self.body(module.initialiser, self.frame(module.initialiser, 0), 0, 0);
        }
    }
}
