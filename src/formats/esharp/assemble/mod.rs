//! Source to a unit. This file has the table of directives, and those that stand alone.
//!
//! Source gives names and values in place, but the file holds only constant indices. So while the
//! source is read, every index in the module is a placeholder. `constants` collects what each is to
//! stand for, and `relocate` fills them in at the end.

mod class;
mod constants;
mod frame;
mod function;
mod instruction;
mod literal;
mod reference;
mod relocate;
mod slips;
mod types;

use self::constants::Constants;
use self::frame::Frame;
pub(super) use self::literal::{BYTES, DEFAULT_FLOAT, DEFAULT_INTEGER};
use self::relocate::{CodeReloc, EntryRelocs};
pub(super) use self::types::MODIFIED;
use super::isa::TABLE;
use super::module::{ClassId, ConstantId, Module, Table};
use crate::asm::{
    Assemble, Context, Correction, Directive, FinishedFunction, IN_CODE, LayoutBlock, Opens, Slip,
    TOP,
};
use crate::binary::Placement;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::settings::Settings;
use crate::source::{Ident, Span};
use crate::syntax::{Form, Operands};

// The words that the printer writes too.
pub(super) const FUNC: &str = ".func";
pub(super) const DECLARE: &str = ".declare";
pub(super) const CLASS: &str = ".class";
pub(super) const FIELD: &str = ".field";
pub(super) const GLOBAL: &str = ".global";
pub(super) const CONST: &str = ".const";
pub(super) const POOL: &str = ".pool";
pub(super) const HEADER: &str = ".header";
pub(super) const PARENT_KEY: &str = "parent";
pub(super) const POOL_KEY: &str = "pool";
pub(super) const RESERVED_KEY: &str = "reserved";

const SIGNATURE: &str = "NAME([ARGUMENT:] TYPE, ...) [-> TYPE] [pool=CONSTANT]";
const TYPED_NAME: &str = "NAME: TYPE [pool=CONSTANT]";

/// Where the search for an equal constant starts, unless `pool=` says otherwise.
pub(super) const TABLE_START: ConstantId = ConstantId(0);

/// What a constant index holds until it is filled in.
const PLACEHOLDER: ConstantId = ConstantId(0);

pub(crate) struct Assembler {
    /// Its functions are in the order of the source until the end.
    module: Module,
    constants: Constants,
    entry_relocs: Vec<EntryRelocs>,
    /// The indices in all code, one function after another.
    code_relocs: Vec<CodeReloc>,
    layout: LayoutBlock<Table>,
    /// The class whose block is open.
    open_class: Option<ClassId>,
    /// Whether a `.pool` block is open.
    in_pool: bool,
    /// The name of the current function. It is empty if the source gives it by index.
    function_name: Ident,
    /// The locals of the current function.
    frame: Frame,
    /// Where the reserved words were given, if they were.
    reserved_span: Option<Span>,
}

impl Assemble for Assembler {
    type Module = Module;

    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(FUNC, SIGNATURE, &[TOP, CLASS], Self::open_function)
            .keys(&[POOL_KEY])
            .opens(Opens::Code)
            .defines()
            .help("Defines a function, or in a class a method. With no `->` it returns nothing."),
        Directive::new(DECLARE, SIGNATURE, &[TOP, CLASS], Self::declare_function)
            .keys(&[POOL_KEY])
            .defines()
            .declares_function()
            .help(
                "Declares a function with no code. At the top level, another file can supply it.",
            ),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], Self::name_arguments)
            .defines_list()
            .help("Names the next arguments, if the signature does not."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], Self::name_variables)
            .defines_list()
            .help("Names the locals that the next `pop` instructions make."),
        Directive::new(
            CLASS,
            "NAME [parent=CLASS] [pool=CONSTANT]",
            &[TOP],
            Self::open_class,
        )
        .keys(&[PARENT_KEY, POOL_KEY])
        .opens(Opens::Block)
        .defines()
        .help("Defines a class."),
        Directive::new(FIELD, TYPED_NAME, &[CLASS], Self::add_field)
            .keys(&[POOL_KEY])
            .defines()
            .help("Adds a field to a class."),
        Directive::new(GLOBAL, TYPED_NAME, &[TOP], Self::add_field)
            .keys(&[POOL_KEY])
            .defines()
            .help("Adds a field to the top-level table."),
        Directive::new(
            CONST,
            "NAME, VALUE",
            &[TOP, CLASS, POOL, IN_CODE],
            Self::add_constant,
        )
        .defines()
        .help("Names a constant within this file. In `.pool` the name is optional."),
        Directive::new(POOL, "", &[TOP], Self::open_pool)
            .opens(Opens::Block)
            .help("Lists the first entries of the constant table in order, repeats included."),
        Directive::new(HEADER, "reserved=[A, B, C, D]", &[TOP], Self::set_header)
            .keys(&[RESERVED_KEY])
            .help("Sets the header's four reserved words, which are otherwise 0."),
        Directive::LAYOUT,
        Directive::place(
            "constants|classes|functions|fields [overlap=N]",
            Self::place_table,
        ),
    ];

    fn new(_: &Settings) -> Self {
        Assembler {
            module: Module::default(),
            constants: Constants::new(),
            entry_relocs: Vec::new(),
            code_relocs: Vec::new(),
            layout: LayoutBlock::default(),
            open_class: None,
            in_pool: false,
            function_name: Ident::default(),
            frame: Frame::default(),
            reserved_span: None,
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode_instruction(&TABLE[row], operands, cx)
    }

    fn correct(&mut self, slip: &Slip, _: &RawDiagnostic, cx: &mut Context) -> Option<Correction> {
        slips::correct_slip(slip, cx)
    }

    /// The only block that holds data is `.layout`, where bytes are a gap between tables.
    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.layout.gap(bytes);
        Ok(())
    }

    fn end(
        &mut self,
        opener: &'static str,
        code: Option<FinishedFunction>,
        cx: &mut Context,
    ) -> Result<()> {
        if let Some(finished) = code {
            return self.close_function(finished, cx);
        }

        match opener {
            CLASS => self.open_class = None,
            POOL => self.in_pool = false,
            _ => {}
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Module {
        self.into_module(cx)
    }
}

impl Assembler {
    fn open_pool(&mut self, _: &mut Operands, _: &mut Context) -> Result<()> {
        self.in_pool = true;
        Ok(())
    }

    fn add_constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let has_name = !self.in_pool || operands.remaining() > 1;
        let name = if has_name {
            Some(operands.name("a name")?)
        } else {
            None
        };
        let literal = self.constants.read_literal(operands.next("a value")?, cx)?;

        let definition = if self.in_pool {
            self.constants.add_pinned(literal)?
        } else {
            self.constants.add_unpinned(literal)
        };
        if let Some(name) = name {
            self.constants.define_label(&name, definition, cx)?;
        }
        Ok(())
    }

    fn set_header(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let Some(list) = operands.attribute(RESERVED_KEY) else {
            return Ok(());
        };

        let span = list.span();
        let earlier = self.reserved_span.replace(span);
        if let Some(earlier) = earlier {
            let key = RESERVED_KEY.as_bytes();
            return Err(RawDiagnostic::duplicate("attribute", key, span, earlier));
        }

        let words = match list.form() {
            Form::List(words) if words.count() == self.module.reserved.len() => words,
            _ => return Err(list.expected("a list of four numbers")),
        };
        for (word, expr) in self.module.reserved.iter_mut().zip(words) {
            *word = cx.int_in(expr, 0..=u32::MAX, "a reserved word")?;
        }
        Ok(())
    }

    fn place_table(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        const WANTED: &str = "a table";
        let word = operands.next(WANTED)?;
        let is_named = |table: &Table| word.is_word(table.word());
        let Some(table) = Table::ALL.into_iter().find(is_named) else {
            return Err(word.expected(WANTED));
        };

        let is_placed = self.layout.0.iter().any(|placement| match *placement {
            Placement::Part { part, .. } => part == table,
            Placement::Gap(_) => false,
        });
        if is_placed {
            let message = format!("{table} is placed twice");
            return Err(RawDiagnostic::new(Code::Duplicate, message));
        }
        self.layout.place(table, operands, cx)
    }
}
