//! Source to a unit: directives and instructions.

mod constants;
mod finish;
mod frame;
mod function;
mod operands;

use self::constants::{Constants, Reference};
use self::finish::{Draft, Hole, Site};
use self::frame::Frame;
pub(super) use self::operands::{BYTES, DEFAULT_FLOAT, DEFAULT_INTEGER, MODIFIED};
use super::isa::{Kind, Op, TABLE};
use super::module::{Class, ClassId, ConstantId, Field, INDEX_SIZE, Module, Table};
use super::types::Flags;
use crate::asm::{Assemble, Context, Directive, Finished, IN_CODE, LayoutBlock, Opens, TOP};
use crate::binary::Placement;
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::index::Index;
use crate::settings::Settings;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Operands};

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

pub(crate) struct Assembler {
    module: Module,
    constants: Constants,
    drafts: Vec<Draft>,
    holes: Vec<Hole>,
    layout: LayoutBlock<Table>,
    /// The class whose block is open.
    class: Option<ClassId>,
    in_pool: bool,
    /// The name and the locals of the last function.
    function_name: Ident,
    frame: Frame,
    header: Option<Span>,
}

impl Assemble for Assembler {
    type Module = Module;

    #[rustfmt::skip]
    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(FUNC, SIGNATURE, &[TOP, CLASS], Self::func).keys(&["pool"]).opens(Opens::Code).defines()
            .help("Defines a function, or in a class a method. With no `->` it returns nothing."),
        Directive::new(DECLARE, SIGNATURE, &[TOP, CLASS], Self::declare).keys(&["pool"]).defines()
            .help("Declares a function whose code another file supplies."),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], Self::arg).defines_list()
            .help("Names the next arguments, if the signature does not."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], Self::var).defines_list()
            .help("Names the locals that the next `pop` instructions make."),
        Directive::new(CLASS, "NAME [parent=CLASS] [pool=CONSTANT]", &[TOP], Self::class).keys(&["parent", "pool"]).opens(Opens::Block).defines()
            .help("Defines a class."),
        Directive::new(FIELD, TYPED_NAME, &[CLASS], Self::field).keys(&["pool"]).defines()
            .help("Adds a field to a class."),
        Directive::new(GLOBAL, TYPED_NAME, &[TOP], Self::field).keys(&["pool"]).defines()
            .help("Adds a field to the top-level table."),
        Directive::new(CONST, "NAME, VALUE", &[TOP, CLASS, POOL, IN_CODE], Self::constant).defines()
            .help("Names a constant within this file. In `.pool` the name is optional."),
        Directive::new(POOL, "", &[TOP], Self::pool).opens(Opens::Block)
            .help("Lists the first entries of the constant table in order, repeats included."),
        Directive::new(HEADER, "reserved=[A, B, C, D]", &[TOP], Self::header).keys(&["reserved"])
            .help("Sets the header's four reserved words, which are otherwise 0."),
        Directive::LAYOUT,
        Directive::place("constants|classes|functions|fields [overlap=N]", Self::place),
    ];

    fn new(_: &Settings) -> Self {
        Assembler {
            module: Module::default(),
            constants: Constants::new(),
            drafts: Vec::new(),
            holes: Vec::new(),
            layout: LayoutBlock::default(),
            class: None,
            in_pool: false,
            function_name: Ident::default(),
            frame: Frame::new(0),
            header: None,
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let row = &TABLE[row];
        cx.body.bytes().push(row.opcode);
        for kind in row.operands {
            match kind {
                Kind::Type(_) => self.type_operand(operands.next("a type")?, cx)?,
                Kind::Local => {
                    let number = self.frame.resolve(operands.next("a local")?, cx)?;
                    cx.body.bytes().push(number);
                }
                Kind::Function => {
                    let name = self.constants.callee(operands.next("a function")?, cx)?;
                    self.append(&[0; INDEX_SIZE], Some(name), cx);
                }
                Kind::Constant => {
                    let value = self.constants.value(operands.next("a value")?, cx)?;
                    self.append(&[0; INDEX_SIZE], Some(value), cx);
                }
            }
        }
        if row.op == Op::Pop {
            self.frame.pop(operands.optional())?;
        } else if row.op.returns() {
            cx.body.end_flow();
        }
        Ok(())
    }

    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.layout.gap(bytes);
        Ok(())
    }

    fn end(
        &mut self,
        opener: &'static str,
        code: Option<Finished>,
        cx: &mut Context,
    ) -> Result<()> {
        match (opener, code) {
            (_, Some(finished)) => return self.end_function(finished, cx),
            (CLASS, _) => self.class = None,
            _ => self.in_pool = false,
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Module {
        self.into_module(cx)
    }
}

impl Assembler {
    /// Appends code, whose last bytes are to be the index of `reference`.
    #[inline]
    fn append(&mut self, bytes: &[u8], reference: Option<Reference>, cx: &mut Context) {
        // With no jumps to size, the length of the buffer is a position.
        let code = cx.body.bytes();
        code.extend_from_slice(bytes);
        if let Some(reference) = reference {
            self.holes.push(Hole {
                position: (code.len() - INDEX_SIZE) as u32,
                reference,
            });
        }
    }

    #[inline]
    fn type_operand(&mut self, expr: Expr, cx: &mut Context) -> Result<()> {
        if let Some(flags) = expr.word().and_then(Flags::of_word) {
            cx.body.bytes().push(flags.0);
        } else {
            let (ty, name) = self.constants.ty(expr, cx)?;
            self.append(ty.get().bytes(), name, cx);
        }
        Ok(())
    }

    /// Reads `pool=`, and notes what the entry at `site` lacks. The caller must then add the entry.
    fn draft(
        &mut self,
        site: Site,
        head: Vec<Reference>,
        operands: &mut Operands,
        cx: &mut Context,
    ) {
        let from = operands.attribute(POOL_KEY).and_then(|expr| {
            let index = if let Form::Index(index) = expr.form() {
                index
            } else {
                expr
            };
            let reference = self.constants.index(index, cx);
            Some((cx.sink().check(reference)?, expr.span()))
        });
        self.drafts.push(Draft {
            site,
            head,
            code: self.holes.len()..self.holes.len(),
            from,
        });
    }

    /// Records the line of a class or a field, and its symbol if other files can see it.
    fn define(item: Item, name: Expr, operands: &Operands, cx: &mut Context) {
        let name = name.name();
        cx.debug
            .set_item(item, name.as_deref().unwrap_or_default(), operands.span());
        if let Some(name) = name.filter(|_| item.owner.is_none()) {
            cx.define(item.kind, &name, item.index as usize);
        }
    }

    fn class(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let written = operands.next("a name")?;
        let name = self.constants.any_name(written, "a name", cx)?;
        let parent = match operands.attribute(PARENT_KEY) {
            Some(parent) => self.constants.mention(parent, ItemKind::Class, cx)?,
            None => name,
        };
        let id = ClassId(self.module.classes.len() as u32);
        Self::define(ItemKind::Class.item(id.index()), written, operands, cx);
        self.draft(Site::Class(id), vec![name, parent], operands, cx);
        self.module.classes.push(Class {
            name: ConstantId(0),
            parent: ConstantId(0),
            fields: Vec::new(),
        });
        self.class = Some(id);
        Ok(())
    }

    /// `.field` and `.global`.
    fn field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let whole = operands.next("`NAME: TYPE`")?;
        let Form::Typed(written, ty) = whole.form() else {
            return Err(whole.expected("`NAME: TYPE`"));
        };
        let name = self.constants.any_name(written, "a name", cx)?;
        let (ty, type_name) = self.constants.ty(ty, cx)?;
        let fields = match self.class {
            Some(class) => &mut self.module.classes[class.index()].fields,
            None => &mut self.module.globals,
        };
        let index = fields.len();
        fields.push(Field {
            name: ConstantId(0),
            ty,
        });
        let (site, item) = match self.class {
            Some(class) => (
                Site::Field(class, index),
                ItemKind::Field.member(class.index(), index),
            ),
            None => (Site::Global(index), ItemKind::Global.item(index)),
        };
        Self::define(item, written, operands, cx);
        self.draft(
            site,
            std::iter::once(name).chain(type_name).collect(),
            operands,
            cx,
        );
        Ok(())
    }

    fn constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let is_named = !self.in_pool || operands.remaining() > 1;
        let name = is_named.then(|| operands.name("a name")).transpose()?;
        let literal = self.constants.literal(operands.next("a value")?, cx)?;
        self.constants
            .define(name.as_ref(), literal, self.in_pool, cx)
    }

    fn pool(&mut self, _: &mut Operands, _: &mut Context) -> Result<()> {
        self.in_pool = true;
        Ok(())
    }

    fn header(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let Some(list) = operands.attribute(RESERVED_KEY) else {
            return Ok(());
        };
        if let Some(first) = self.header.replace(list.span()) {
            return Err(RawDiagnostic::duplicate(
                "attribute",
                RESERVED_KEY.as_bytes(),
                list.span(),
                first,
            ));
        }
        match list.form() {
            Form::List(words) if words.count() == self.module.reserved.len() => {
                for (word, expr) in self.module.reserved.iter_mut().zip(words) {
                    *word = cx.int_in(expr, 0..=u32::MAX, "a reserved word")?;
                }
                Ok(())
            }
            _ => Err(list.expected("a list of four numbers")),
        }
    }

    fn place(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let word = operands.next("a table")?;
        let table = Table::ALL
            .into_iter()
            .find(|table| word.is_word(table.word()));
        let table = table.ok_or_else(|| word.expected("a table"))?;
        let is_it = |placed: &Placement<Table>| matches!(*placed, Placement::Part { part, .. } if part == table);
        if self.layout.0.iter().any(is_it) {
            return Err(RawDiagnostic::new(
                Code::Duplicate,
                format!("{table} is placed twice"),
            ));
        }
        self.layout.place(table, operands, cx)
    }
}
