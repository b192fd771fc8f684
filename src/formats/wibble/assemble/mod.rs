//! Source to a unit: the table of directives, and those that concern the whole file.

mod function;
mod instruction;
mod places;
mod pool;
mod slips;
mod warnings;

use self::function::Frame;
use self::places::StatedPlaces;
use self::pool::PendingEntry;
use super::dialect::Dialect;
use super::isa::TABLE;
use super::module::{Entry, MAX_GLOBALS, Module};
use super::reloc::RelocKind;
use super::varint;
use crate::asm::{
    Assemble, Context, Correction, Directive, FinishedFunction, IN_CODE, Opens, Slip, TOP,
};
use crate::collections::HashMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::SymbolId;
use crate::settings::Settings;
use crate::source::Pos;
use crate::syntax::{Expr, Form, Operands};

const FROZEN: &str = ".frozen";

pub(crate) struct Assembler {
    /// This holds only the header until the end, when it gets `entries`.
    module: Module,
    /// The pool. Entries are numbered as they begin, and a literal begins at its first use.
    entries: Vec<PendingEntry>,
    /// The entry of each literal so far.
    literals: HashMap<Vec<u8>, usize>,
    /// The entry whose block is open.
    current: usize,
    /// The frame of the function whose block is open.
    frame: Frame,
    places: StatedPlaces,
    global_count: usize,
    /// The last statement that had an operand written as `#n`.
    last_raw_operand: Pos,
    /// The symbol of the last operand that had a relocation.
    last_symbol: Option<SymbolId>,
    /// Each `ldc` of a name whose reference is called, with that name.
    called_references: Vec<(Pos, SymbolId)>,
}

impl Assemble for Assembler {
    type Module = Module;

    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(
            ".func",
            "NAME [args=N] [locals=N] [stack=N]",
            &[TOP],
            Self::open_function,
        )
        .keys(&["args", "locals", "stack"])
        .opens(Opens::Code)
        .defines()
        .help(
            "Defines a function. `args` makes room for unnamed arguments; `locals` and \
                 `stack` are derived.",
        ),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], Self::declare_arguments)
            .defines_list()
            .help("Names the next arguments, which are the first locals."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], Self::declare_variables)
            .defines_list()
            .help("Names the next locals after the arguments."),
        Directive::new(".global", "NAME, ...", &[TOP], Self::declare_globals)
            .defines_list()
            .help("Names the next globals. They start at 0."),
        Directive::new(".const", "NAME, VALUE", &[TOP, IN_CODE], Self::add_constant)
            .defines()
            .help(
                "Adds a pool entry: the bytes of a string, or for `ldk` an integer or what a \
                 name stands for.",
            ),
        Directive::new(FROZEN, "NAME", &[TOP], Self::open_frozen)
            .opens(Opens::Block)
            .defines()
            .help("Defines a frozen object, whose slots are read-only."),
        Directive::new(".slot", "VALUE, ...", &[FROZEN], Self::add_slots)
            .help("Adds slots: integers, functions, constants or strings."),
        Directive::new(".data", "NAME", &[TOP], Self::open_data)
            .opens(Opens::Data)
            .defines()
            .help("Defines a pool entry from `.byte` and `.incbin` lines."),
        Directive::new(".entry", "FUNCTION", &[TOP], Self::set_entry)
            .help("Starts the program at this function instead of `main`."),
        Directive::new(".header", "globals=N", &[TOP], Self::set_header)
            .keys(&["globals"])
            .help("In `mwrt`, states the count of globals instead of deriving it."),
    ];

    fn new(settings: &Settings) -> Self {
        Assembler {
            module: Module::new(Dialect::of(settings)),
            entries: Vec::new(),
            literals: HashMap::default(),
            current: 0,
            frame: Frame::default(),
            places: StatedPlaces::default(),
            global_count: 0,
            last_raw_operand: Pos::default(),
            last_symbol: None,
            called_references: Vec::new(),
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.write_instruction(&TABLE[row], operands, cx)
    }

    fn correct(&mut self, slip: &Slip, _: &RawDiagnostic, cx: &mut Context) -> Option<Correction> {
        self.correct_slip(slip, cx)
    }

    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.entries[self.current].bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn end(
        &mut self,
        _: &'static str,
        code: Option<FinishedFunction>,
        cx: &mut Context,
    ) -> Result<()> {
        match code {
            Some(finished) => self.close_function(finished, cx),
            None => Ok(()),
        }
    }

    fn finish(mut self, cx: &mut Context) -> Module {
        self.finish_places(cx);
        self.warn_of_called_references(cx);

        // Padding is left to the linker, which finds each entry's kind and spacing in a relocation.
        for entry in self.entries {
            let mut reloc =
                RelocKind::Define(entry.kind).reloc(entry.spacing, SymbolId::NONE, entry.span);
            reloc.position = entry.bytes.len() as u32;
            cx.symbols.relocs.push(reloc);

            if self.module.dialect.is_mwrt {
                self.module.flat_pool_mut().extend(entry.bytes);
            } else {
                self.module.entries.push(Entry {
                    bytes: entry.bytes,
                    length_width: 0,
                });
            }
        }
        self.module
    }
}

impl Assembler {
    #[inline]
    fn dialect(&self) -> Dialect {
        self.module.dialect
    }

    /// Evaluates a word, which may be written as signed or as unsigned.
    #[inline]
    fn read_word(&self, expr: Expr, cx: &mut Context) -> Result<i64> {
        let bits = cx.bits(expr, self.dialect().word_bits())?;
        Ok(self.dialect().wrap(bits as i64))
    }

    fn declare_globals(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        operands.each_name(|name| {
            if self.global_count == MAX_GLOBALS {
                let error = RawDiagnostic::table_full("table of globals", MAX_GLOBALS);
                return Err(error.at(name.span));
            }

            let number = self.global_count;
            self.global_count += 1;
            cx.define(ItemKind::Global, name, number);
            cx.debug
                .set_item(ItemKind::Global.item(number), name, name.span);
            Ok(())
        })
    }

    fn set_entry(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let function = operands.next("a function")?;
        let span = function.span();

        let symbol = match function.form() {
            Form::Index(number) => {
                self.module.main = Some(cx.int_in(number, 0..=u64::MAX, "a pool index")?);
                SymbolId::NONE
            }
            _ => cx.refer(ItemKind::Name, &function.expect_name("a function")?),
        };
        let width = read_optional_width(operands, cx)?;
        cx.symbols
            .relocs
            .push(RelocKind::Entry.reloc(width, symbol, span));
        Ok(())
    }

    fn set_header(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        if !self.dialect().is_mwrt {
            let message = "only an `mwrt` file has a count of globals in its header";
            return Err(RawDiagnostic::new(Code::Unsupported, message));
        }

        if let Some(count) = read_byte_attribute("globals", operands, cx) {
            self.module.globals = count;
            let reloc = RelocKind::GlobalCount.reloc(0, SymbolId::NONE, operands.span());
            cx.symbols.relocs.push(reloc);
        }
        Ok(())
    }
}

/// Reads an attribute that holds a byte. A bad value is reported here, so that a block still opens.
fn read_byte_attribute(key: &'static str, operands: &mut Operands, cx: &mut Context) -> Option<u8> {
    let expr = operands.attribute(key)?;
    let value = cx.int_in(expr, 0..=u8::MAX, &format!("`{key}`"));
    cx.sink().check(value)
}

/// Evaluates the width of a varint.
fn read_width(expr: Expr, cx: &mut Context) -> Result<u8> {
    cx.int_in(expr, 1..=varint::MAX_BYTES, "`bytes`")
}

/// Reads a directive's `bytes=`. Returns 0 if it has none.
fn read_optional_width(operands: &mut Operands, cx: &mut Context) -> Result<u8> {
    match operands.attribute("bytes") {
        Some(expr) => read_width(expr, cx),
        None => Ok(0),
    }
}
