//! Source to a unit: the directives here, and instructions beside. Entries are numbered in the
//! order in which they begin, and a literal begins at its first use.

mod frame;
mod instruction;

use byteorder::LE;

use self::frame::Frame;
use super::module::{Dialect, Entry, FLAT_UNIT, MAX_ENTRIES, MAX_GLOBALS, Module};
use super::reloc::Task;
use super::varint;
use crate::asm::{Assemble, Context, Directive, Finished, IN_CODE, Opens, TOP};
use crate::binary::Put;
use crate::collections::HashMap;
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::{Reloc, SymbolId};
use crate::settings::Settings;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Name, Operands, Value};

const FROZEN: &str = ".frozen";

pub(crate) struct Assembler {
    /// The header; its entries are filled in at the end.
    module: Module,
    drafts: Vec<Draft>,
    literals: HashMap<Vec<u8>, usize>,
    /// The entry whose block is open.
    open: usize,
    frame: Frame,
    globals: usize,
    entry_span: Option<Span>,
}

/// An entry under construction.
struct Draft {
    task: Task,
    spacing: u8,
    bytes: Vec<u8>,
    span: Span,
}

impl Assemble for Assembler {
    type Module = Module;

    #[rustfmt::skip]
    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(".func", "NAME [args=N] [locals=N] [stack=N]", &[TOP], Self::func).keys(&["args", "locals", "stack"])
            .opens(Opens::Code).defines()
            .help("Defines a function. `args` makes room for unnamed arguments; `locals` and `stack` are derived."),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], Self::arguments)
            .defines_list()
            .help("Names the next arguments, which are the first locals."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], Self::variables)
            .defines_list()
            .help("Names the next locals after the arguments."),
        Directive::new(".global", "NAME, ...", &[TOP], Self::global)
            .defines_list()
            .help("Names the next globals. They start at 0."),
        Directive::new(".const", "NAME, VALUE", &[TOP, IN_CODE], Self::constant)
            .defines()
            .help("Adds a pool entry: the bytes of a string, or for `ldk` an integer or what a name stands for."),
        Directive::new(FROZEN, "NAME", &[TOP], Self::frozen)
            .opens(Opens::Block).defines()
            .help("Defines a frozen object, whose slots are read-only."),
        Directive::new(".slot", "VALUE, ...", &[FROZEN], Self::slots)
            .help("Adds slots: integers, functions, constants or strings."),
        Directive::new(".data", "NAME", &[TOP], Self::raw_data)
            .opens(Opens::Data).defines()
            .help("Defines a pool entry from `.byte` and `.incbin` lines."),
        Directive::new(".entry", "FUNCTION", &[TOP], Self::entry)
            .help("Starts the program at this function instead of `main`."),
        Directive::new(".header", "globals=N", &[TOP], Self::header).keys(&["globals"])
            .help("In `mwrt`, states the count of globals instead of deriving it."),
    ];

    fn new(settings: &Settings) -> Self {
        Assembler {
            module: Module::new(Dialect::of(settings)),
            drafts: Vec::new(),
            literals: HashMap::default(),
            open: 0,
            frame: Frame::new(Ident::default()),
            globals: 0,
            entry_span: None,
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode(&super::isa::TABLE[row], operands, cx)
    }

    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.drafts[self.open].bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn end(&mut self, _: &'static str, code: Option<Finished>, cx: &mut Context) -> Result<()> {
        let Some(mut finished) = code else {
            return Ok(());
        };
        let frame = std::mem::replace(&mut self.frame, Frame::new(Ident::default()));
        let locals = frame.local_count();
        let header = [
            *locals.as_ref().unwrap_or(&u8::MAX),
            frame.stack.unwrap_or(0),
            0,
            0,
        ];
        let name;
        (name, finished.info.locals) = frame.into_names();
        let code = cx.add_function(FunctionId(self.open as u32), name, finished);
        self.drafts[self.open].bytes =
            [&header[..self.dialect().code_header_bytes()], &code].concat();
        locals.map(drop)
    }

    fn finish(mut self, cx: &mut Context) -> Module {
        for Draft {
            task,
            spacing,
            bytes,
            span,
        } in self.drafts
        {
            let reloc = task.reloc(spacing, SymbolId::NONE, span);
            cx.symbols.relocs.push(Reloc {
                position: bytes.len() as u32,
                ..reloc
            });
            match self.module.dialect.mwrt {
                true => self.module.entries[0].bytes.extend(bytes),
                false => self.module.entries.push(Entry {
                    bytes,
                    length_width: 0,
                }),
            }
        }
        self.module
    }
}

/// An attribute that holds a byte. A bad value is reported, and the block still opens.
fn small(key: &'static str, operands: &mut Operands, cx: &mut Context) -> Option<u8> {
    let value = cx.int_in(operands.attribute(key)?, 0..=u8::MAX, &format!("`{key}`"));
    cx.sink().check(value)
}

fn width(expr: Expr, cx: &mut Context) -> Result<u8> {
    cx.int_in(expr, 1..=varint::MAX_BYTES, "`bytes`")
}

fn integer_entry(value: i64) -> Vec<u8> {
    let mut bytes = Vec::new();
    varint::write_signed(&mut bytes, value, 1);
    bytes
}

impl Assembler {
    #[inline]
    fn dialect(&self) -> Dialect {
        self.module.dialect
    }

    /// A word, written as signed or as unsigned.
    #[inline]
    fn word(&self, expr: Expr, cx: &mut Context) -> Result<i64> {
        cx.bits(expr, self.dialect().word_bits())
            .map(|bits| self.dialect().wrap(bits as i64))
    }

    fn add(&mut self, draft: Draft) -> Result<usize> {
        if self.drafts.len() == MAX_ENTRIES && !self.dialect().mwrt {
            return Err(RawDiagnostic::table_full("pool", MAX_ENTRIES).at(draft.span));
        }
        self.drafts.push(draft);
        Ok(self.drafts.len() - 1)
    }

    /// Equal literals of one source share an entry.
    fn literal(&mut self, bytes: &[u8], span: Span) -> Result<i64> {
        if let Some(&index) = self.literals.get(bytes) {
            return Ok(index as i64);
        }
        let index = self.add(Draft {
            task: Task::Bytes,
            spacing: 0,
            bytes: bytes.to_vec(),
            span,
        })?;
        self.literals.insert(bytes.to_vec(), index);
        Ok(index as i64)
    }

    /// How an entry is set apart from the one before: by a length, or by padding.
    fn spacing(&self, task: Task, operands: &mut Operands, cx: &mut Context) -> Result<u8> {
        if !self.dialect().mwrt {
            return operands
                .attribute("bytes")
                .map_or(Ok(0), |bytes| width(bytes, cx));
        }
        let Some(align) = operands.attribute("align") else {
            return Ok(0);
        };
        match cx.int_in(align, 1..=8u8, "`align`")? {
            1 if task == Task::Bytes => Ok(1),
            bytes if usize::from(bytes).is_multiple_of(FLAT_UNIT) => Ok(bytes),
            _ => Err(align.expected("4 or 8, or 1 for bytes")),
        }
    }

    fn define(
        &mut self,
        task: Task,
        name: &Name,
        bytes: Vec<u8>,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<usize> {
        let spacing = self.spacing(task, operands, cx);
        let spacing = cx.sink().check(spacing).unwrap_or(0);
        let index = self.add(Draft {
            task,
            spacing,
            bytes,
            span: name.span,
        })?;
        cx.define(ItemKind::Name, name, index);
        if !task.is_function() {
            cx.debug
                .set_item(ItemKind::Constant.item(index), name, operands.span());
        }
        Ok(index)
    }

    fn frozen(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.open = self.define(
            Task::Frozen,
            &operands.name("a name")?,
            Vec::new(),
            operands,
            cx,
        )?;
        Ok(())
    }

    fn raw_data(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.open = self.define(
            Task::Bytes,
            &operands.name("a name")?,
            Vec::new(),
            operands,
            cx,
        )?;
        Ok(())
    }

    fn func(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let mut frame = Frame::new(name.ident());
        [frame.args, frame.locals, frame.stack] =
            ["args", "locals", "stack"].map(|key| small(key, operands, cx));
        let task = if frame.stack.is_some() {
            Task::Function
        } else {
            Task::UnsizedFunction
        };
        self.open = self.define(task, &name, Vec::new(), operands, cx)?;
        self.frame = frame;
        Ok(())
    }

    fn arguments(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        self.frame.declare_arguments(operands)
    }

    fn variables(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        self.frame.declare_variables(operands)
    }

    fn global(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let mut next = Some(operands.next("a name")?);
        while let Some(operand) = next {
            let name = operand.expect_name("a name")?;
            if self.globals == MAX_GLOBALS {
                return Err(
                    RawDiagnostic::table_full("table of globals", MAX_GLOBALS).at(name.span)
                );
            }
            cx.define(ItemKind::Global, &name, self.globals);
            cx.debug
                .set_item(ItemKind::Global.item(self.globals), &name, name.span);
            self.globals += 1;
            next = operands.optional();
        }
        Ok(())
    }

    fn constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let value = operands.next("a string, an integer or a name")?;
        let other = cx.symbol_name(value);
        let (task, bytes) = match other.is_none().then(|| cx.value(value)).transpose()? {
            Some(Value::Str(text)) => (Task::Bytes, text.to_vec()),
            Some(_) => (Task::Integer, integer_entry(self.word(value, cx)?)),
            None => (Task::Integer, integer_entry(0)),
        };
        let item = self.define(task, &name, bytes, operands, cx)? as u32;
        if let Some(other) = other {
            let reloc = Task::Value.reloc(1, cx.refer(ItemKind::Name, &other), other.span);
            cx.symbols.relocs.push(Reloc { item, ..reloc });
        }
        Ok(())
    }

    fn slots(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let mut next = Some(operands.next("an integer, a name or a string")?);
        while let Some(expr) = next {
            let (word, symbol) = match cx.symbol_name(expr) {
                Some(name) => (0, Some(cx.refer(ItemKind::Name, &name))),
                None => match cx.value(expr)? {
                    Value::Str(text) => (self.literal(&text, expr.span())?, Some(SymbolId::NONE)),
                    _ => (self.word(expr, cx)?, None),
                },
            };
            let bytes = &mut self.drafts[self.open].bytes;
            cx.symbols.relocs.extend(symbol.map(|symbol| Reloc {
                item: self.open as u32,
                position: bytes.len() as u32,
                ..Task::Value.reloc(1, symbol, expr.span())
            }));
            bytes.put_uint::<LE>(word as u64, self.module.dialect.word_bytes());
            next = operands.optional();
        }
        Ok(())
    }

    fn entry(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let function = operands.next("a function")?;
        if let Some(first) = self.entry_span.replace(function.span()) {
            let error = RawDiagnostic::new(Code::Duplicate, "the entry point is given twice");
            return Err(error.at(function.span()).also(first, "first given here"));
        }
        let symbol = match function.form() {
            Form::Index(number) => {
                self.module.main = Some(cx.int_in(number, 0..=u64::MAX, "a pool index")?);
                SymbolId::NONE
            }
            _ => cx.refer(ItemKind::Name, &function.expect_name("a function")?),
        };
        let width = operands
            .attribute("bytes")
            .map_or(Ok(0), |bytes| width(bytes, cx))?;
        cx.symbols
            .relocs
            .push(Task::Entry.reloc(width, symbol, function.span()));
        Ok(())
    }

    fn header(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        if !self.dialect().mwrt {
            let message = "only an `mwrt` file has a count of globals in its header";
            return Err(RawDiagnostic::new(Code::Unsupported, message));
        }
        if let Some(count) = small("globals", operands, cx) {
            self.module.globals = count;
            cx.symbols
                .relocs
                .push(Task::GlobalCount.reloc(0, SymbolId::NONE, operands.span()));
        }
        Ok(())
    }
}
