//! Names for what instructions refer to, and writing one instruction with them.

use std::cell::RefCell;

use super::widths::has_label;
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::formats::wibble::decoded::Decoded;
use crate::formats::wibble::isa::{Instruction, Kind, Op};
use crate::formats::wibble::module::{CodeObject, Dialect, MAX_GLOBALS, MAX_SLOTS, Module};
use crate::formats::wibble::outline::{Outline, Part, Shape};
use crate::print::{Labels, Listing, Names};
use crate::source::Ident;

/// A trace shows a string of up to this many bytes in place.
const SHORT_TEXT: usize = 60;

/// What is needed to write any instruction of a module. Names come from debug information where it
/// has them, else from numbers.
pub(super) struct Writer<'a> {
    pub outline: Outline<'a>,
    pub part_names: Vec<Ident>,
    pub global_names: Vec<Ident>,
    debug: &'a DebugInfo,
}

/// The names inside one function.
pub(super) struct Scope<'a> {
    pub function: CodeObject<'a>,
    pub labels: Labels,
    /// For the first locals.
    pub locals: Vec<Ident>,
    /// How many of those are arguments.
    pub arguments: usize,
}

impl<'a> Scope<'a> {
    pub(super) fn new(function: CodeObject<'a>, code: &Decoded, debug: &DebugInfo) -> Self {
        let info = debug.function(function.id);
        let jumps = code
            .nodes
            .iter()
            .filter(|node| has_label(node, function.code));
        let labels = Labels::new(jumps.map(|jump| jump.operand() as u32).collect(), info);
        let named = info
            .iter()
            .flat_map(|info| &info.locals)
            .zip(0..u32::from(function.locals));
        let named = named.map_while(|(local, number)| (local.index == number).then_some(local));
        let arguments = named.clone().take_while(|local| local.is_argument).count();
        let mut used = Names::default();
        let locals = named
            .map(|it| used.choose(Some(&it.name), "", it.index as usize))
            .collect();
        Scope {
            function,
            labels,
            locals,
            arguments,
        }
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(module: &'a Module, debug: &'a DebugInfo) -> Self {
        let outline = Outline::of(module, debug);
        let known = |kind: ItemKind, number| debug.name(kind.item(number)).map(|name| &**name);
        let main = module
            .main
            .and_then(|main| outline.find(i64::try_from(main).ok()?));
        let mut used = Names::default();
        let name = |(index, part): (usize, &Part)| {
            let given =
                known(ItemKind::Function, part.number).or(known(ItemKind::Constant, part.number));
            let usual = (main == Some(index)).then_some(&b"main"[..]);
            used.choose(
                given.or(usual),
                if part.shape == Shape::Code { "f" } else { "k" },
                part.number,
            )
        };
        let part_names = outline.parts.iter().enumerate().map(name).collect();
        let named = (0..MAX_GLOBALS).rfind(|&number| known(ItemKind::Global, number).is_some());
        let mut used = Names::default();
        let global_names = (0..named.map_or(0, |highest| highest + 1).max(outline.globals))
            .map(|number| used.choose(known(ItemKind::Global, number), "g", number))
            .collect();
        Writer {
            outline,
            part_names,
            global_names,
            debug,
        }
    }

    /// Writes instruction `index` without its widths. `in_place` asks for its constant as a literal.
    #[inline]
    pub(super) fn instruction(
        &self,
        code: &Decoded,
        index: usize,
        scope: &Scope,
        in_place: bool,
        out: &mut Listing,
    ) {
        let node = &code.nodes[index];
        let (operand, place) = (node.operand(), scope.function.id.at(node.position as usize));
        let number = usize::try_from(operand).unwrap_or(usize::MAX);
        out.line(node.op.row().mnemonic);
        let name = match node.op {
            _ if self.debug.open_code.contains_key(&place) => self.debug.open_code.get(&place),
            Op::Jump => return scope.labels.refer(operand, operand, out.operand()),
            Op::Ldl | Op::Stl if number >= scope.function.locals.into() => {
                out.operand().index(operand);
                return;
            }
            Op::Ldl | Op::Stl => scope.locals.get(number),
            Op::Ldg | Op::Stg => self.global_names.get(number),
            Op::Ld if !code.dialect.mwrt && code.literal_callee(index + 1).is_some() => {
                let is_code = self
                    .outline
                    .parts
                    .get(number)
                    .is_some_and(|it| it.shape == Shape::Code);
                self.part_names.get(number).filter(|_| is_code)
            }
            Op::Ldc | Op::Ldk => match self.outline.find(operand) {
                Some(part) if in_place => return write_literal(&self.outline.parts[part], out),
                part => part.map(|part| &self.part_names[part]),
            },
            _ => None,
        };
        match name {
            Some(name) => _ = out.operand().name(name),
            None => write_numbers(node, code.dialect, out),
        }
    }
}

fn write_literal(part: &Part, out: &mut Listing) {
    match part.shape {
        Shape::Integer(value) => out.operand().int(value),
        _ => out.operand().string(part.bytes),
    };
}

/// Operands that need no names but the format's own. What the assembler would refuse gets a `#`.
#[inline]
fn write_numbers(instruction: &Instruction, dialect: Dialect, out: &mut Listing) {
    if let Some(native) = instruction.native() {
        out.operand().raw(native.name());
        return;
    }
    for (&kind, value) in instruction
        .op
        .row()
        .operands
        .iter()
        .zip(instruction.operands)
    {
        let is_word =
            || dialect.fits(value) && (!dialect.mwrt || dialect.portable_range().contains(&value));
        let is_ordinary = match kind {
            Kind::Ignored if value == 0 && instruction.widths[0] == 1 => continue,
            Kind::UnaryOperator | Kind::BinaryOperator => match kind.operator(value, dialect) {
                Some(name) => {
                    out.operand().raw(name);
                    return;
                }
                None => false,
            },
            Kind::Value | Kind::Ignored => is_word(),
            Kind::Slot => is_word() && value >= 0,
            Kind::Local | Kind::Global => (0..255).contains(&value),
            Kind::Count | Kind::NativeModule | Kind::NativeFunction => (0..=255).contains(&value),
            Kind::Size => (0..=MAX_SLOTS).contains(&value),
            Kind::Constant | Kind::Integer | Kind::Target => false,
        };
        match is_ordinary {
            true => out.operand().int(value),
            false => out.operand().index(value),
        };
    }
}

/// `bytes=`, unless both widths are 1.
#[inline]
pub(super) fn write_widths(widths: [u8; 2], out: &mut Listing) {
    match widths {
        [1, 1] => {}
        [first, 1] => _ = out.attribute("bytes").int(first),
        [first, second] => {
            _ = out
                .attribute("bytes")
                .show(format_args!("[{first}, {second}]"))
        }
    }
}

/// An instruction with numbers for all that a module would name.
pub(in crate::formats::wibble) fn raw_instruction(
    instruction: &Instruction,
    dialect: Dialect,
) -> String {
    Listing::fragment(|out| {
        write_numbers(
            instruction,
            dialect,
            out.line(instruction.op.row().mnemonic),
        )
    })
}

pub(in crate::formats::wibble) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let writer = Writer::new(module, debug);
    let seen = RefCell::new(HashMap::<FunctionId, (Decoded, Scope)>::default());
    move |place| {
        let Some(function) = module.function(place.function) else {
            return String::new();
        };
        let mut seen = seen.borrow_mut();
        let (code, scope) = seen.entry(function.id).or_insert_with(|| {
            let mut code = Decoded::new(module.dialect);
            code.load_past_faults(function.code);
            let scope = Scope::new(function, &code, debug);
            (code, scope)
        });
        let found = code
            .nodes
            .binary_search_by_key(&place.position, |node| node.position);
        let Ok(index) = found else {
            return String::new();
        };
        let node = &code.nodes[index];
        let in_place = writer.outline.find(node.operand()).is_some_and(|part| {
            let part = &writer.outline.parts[part];
            let is_literal = matches!(
                (node.op, part.shape),
                (Op::Ldc, Shape::Text) | (Op::Ldk, Shape::Integer(_))
            );
            let is_named = debug.name(ItemKind::Constant.item(part.number)).is_some();
            is_literal && !is_named && part.bytes.len() <= SHORT_TEXT
        });
        Listing::fragment(|out| writer.instruction(code, index, scope, in_place, out))
    }
}
