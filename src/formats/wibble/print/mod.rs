//! A module to source: the header's overrides, the globals, and then the pool in order.

mod function;
mod operands;
mod widths;

use self::operands::Writer;
pub(super) use self::operands::{describer, raw_instruction};
use super::decoded::Decoded;
use super::module::{FLAT_UNIT, Module};
use super::outline::{Outline, Part, Shape};
use super::survey::Survey;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::print::Listing;

const OPERANDS_PER_LINE: usize = 8;

pub(super) fn print(module: &Module, debug: &DebugInfo, out: &mut Listing) {
    let writer = Writer::new(module, debug);
    let outline = &writer.outline;
    let mut printer = Printer {
        module,
        debug,
        outline,
        writer: &writer,
        survey: Survey::new(module, debug),
        code: Decoded::new(module.dialect),
        states_all_widths: module.dialect.mwrt && !widths::offsets_follow(module, outline, debug),
        needs_name: vec![false; outline.parts.len()],
        literals: HashMap::default(),
        next_part: 0,
        out,
    };
    printer.header();
    while let Some(part) = outline.parts.get(printer.next_part) {
        printer.next_part += 1;
        let function = module.function(FunctionId(part.number as u32));
        match function.filter(|_| part.shape == Shape::Code) {
            Some(function) => printer.function(printer.next_part - 1, function),
            None => printer.constant(printer.next_part - 1),
        }
    }
}

struct Printer<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    outline: &'a Outline<'a>,
    writer: &'a Writer<'a>,
    survey: Survey<'a>,
    code: Decoded,
    /// The assembler would find a tighter layout, so every wide operand must say its width.
    states_all_widths: bool,
    /// The parts that have been mentioned by name, and so cannot become literals.
    needs_name: Vec<bool>,
    /// The part that the assembler has made for each literal so far.
    literals: HashMap<&'a [u8], usize>,
    /// The part that the assembler will make next.
    next_part: usize,
    out: &'a mut Listing,
}

impl Printer<'_> {
    fn header(&mut self) {
        let Printer {
            module,
            debug,
            outline,
            writer,
            out,
            ..
        } = self;
        let imports: IndexSet<_> = debug
            .open_code
            .values()
            .chain(debug.open_items.values())
            .collect();
        for name in imports {
            out.line(".import").operand().name(name);
        }
        if let Some(number) = module.main {
            let part = i64::try_from(number)
                .ok()
                .and_then(|number| outline.find(number));
            let name = part.map(|part| &writer.part_names[part]);
            if module.main_width > 0 || name.is_none_or(|name| &**name != b"main") {
                match name {
                    Some(name) => out.line(".entry").operand().name(name),
                    None => out.line(".entry").operand().index(number),
                };
                if module.main_width > 0 {
                    out.attribute("bytes").int(module.main_width);
                }
            }
            part.into_iter()
                .for_each(|part| self.needs_name[part] = true);
        }
        if module.dialect.mwrt && usize::from(module.globals) != outline.globals {
            out.line(".header").attribute("globals").int(module.globals);
        }
        for row in writer.global_names.chunks(OPERANDS_PER_LINE) {
            out.line(".global")
                .operand()
                .list(row, |out, name| _ = out.name(name));
        }
    }

    /// The override that sets a part apart from the one before.
    fn spacing(&mut self, part: &Part) {
        if part.spacing > 0 {
            let key = if self.module.dialect.mwrt {
                "align"
            } else {
                "bytes"
            };
            self.out.attribute(key).int(part.spacing);
        }
    }

    fn constant(&mut self, index: usize) {
        let (part, names, debug) = (
            &self.outline.parts[index],
            &self.writer.part_names,
            self.debug,
        );
        let open = |slot| {
            debug
                .open_items
                .get(&ItemKind::Constant.member(part.number, slot))
        };
        let open_integer = open(0).filter(|_| part.shape != Shape::Frozen);
        if open_integer.is_some() || matches!(part.shape, Shape::Integer(_) | Shape::Text) {
            let out = self
                .out
                .line(".const")
                .operand()
                .name(&names[index])
                .operand();
            match (open_integer, part.shape) {
                (Some(import), _) => out.name(import),
                (_, Shape::Integer(value)) => out.int(value),
                _ => out.string(part.bytes),
            };
            return self.spacing(part);
        }
        let directive = if part.shape == Shape::Frozen {
            ".frozen"
        } else {
            ".data"
        };
        self.out.open(directive).operand().name(&names[index]);
        self.spacing(part);
        if part.shape != Shape::Frozen {
            self.out.bytes(part.bytes);
            return self.out.close();
        }
        let dialect = self.module.dialect;
        for (slot, value) in (0..).map_while(|slot| Some((slot, dialect.word(part.bytes, slot)?))) {
            if slot % OPERANDS_PER_LINE == 0 {
                self.out.line(".slot");
            }
            match open(slot).or(self.function_at(value).map(|other| &names[other])) {
                Some(name) => self.out.operand().name(name),
                None => self.out.operand().int(value),
            };
        }
        self.out.close();
    }

    /// The function whose offset a slot of a flat pool holds. The slot must follow it when the text
    /// is edited.
    fn function_at(&self, offset: i64) -> Option<usize> {
        let could_be = self.module.dialect.mwrt && offset > 0 && offset % FLAT_UNIT as i64 == 0;
        let index = self
            .outline
            .find(offset / FLAT_UNIT as i64)
            .filter(|_| could_be)?;
        let part = &self.outline.parts[index];
        (part.shape == Shape::Code && self.module.main != Some(part.number as u64)).then_some(index)
    }
}
