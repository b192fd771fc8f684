//! Source to a unit: the directives here, and instructions beside.

mod instruction;

use super::module::{Class, ClassId, Field, Function, Module, PartKind};
use super::reloc::{Task, member};
use crate::asm::{
    Assemble, Context, Directive, Finished, IN_CODE, LayoutBlock, Locals, Opens, TOP,
};
use crate::binary::Placement;
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::link::{Reloc, SymbolId};
use crate::settings::Settings;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Name, Operands};

const FUNC: &str = ".func";
const CLASS: &str = ".class";

/// A variable or argument may have any 16-bit number; the verifier compares it with the count.
const SLOTS: u32 = 1 << 16;

pub(crate) struct Assembler {
    module: Module,
    function: OpenFunction,
    /// The class whose block is open.
    class_name: Ident,
    layout: LayoutBlock<(PartKind, Reference, Span)>,
}

struct OpenFunction {
    name: Ident,
    /// As stated.
    args: Option<u16>,
    vars: Option<u16>,
    regs: Option<u16>,
    arguments: Locals,
    variables: Locals,
    /// The highest register used, plus one.
    registers: u32,
}

impl OpenFunction {
    fn new(name: Ident) -> Self {
        let (arguments, variables) = (
            Locals::new("argument", SLOTS),
            Locals::new("variable", SLOTS),
        );
        OpenFunction {
            name,
            args: None,
            vars: None,
            regs: None,
            arguments,
            variables,
            registers: 0,
        }
    }
}

/// A function, class or string: by name, or by its number in the finished file.
#[derive(Clone, Copy)]
struct Reference {
    symbol: SymbolId,
    number: u32,
}

impl Reference {
    /// `#3` and `3` are both numbers.
    #[inline]
    fn read(expr: Expr, kind: ItemKind, last: u32, cx: &mut Context) -> Result<Reference> {
        Ok(match expr.name() {
            Some(name) => Reference {
                symbol: cx.refer(kind, &name),
                number: 0,
            },
            None => Reference {
                symbol: SymbolId::NONE,
                number: raw_number(expr, last, &format!("a {}", kind.noun()), cx)?,
            },
        })
    }
}

fn raw_number(expr: Expr, last: u32, what: &str, cx: &mut Context) -> Result<u32> {
    match expr.form() {
        Form::Index(number) => cx.int_in(number, 0..=last, what),
        _ => cx.int_in(expr, 0..=last, what),
    }
}

/// An attribute that holds 16 bits. A bad value is reported, and the block still opens.
fn short(key: &'static str, operands: &mut Operands, cx: &mut Context) -> Option<u16> {
    let value = cx.int_in(operands.attribute(key)?, 0..=u16::MAX, &format!("`{key}`"));
    cx.sink().check(value)
}

impl Assemble for Assembler {
    type Module = Module;

    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(FUNC, "NAME [args=N] [vars=N] [regs=N]", &[TOP], Self::func).keys(&["args", "vars", "regs"]).opens(Opens::Code).defines().help("Defines a function. `args` defaults to the number of `.arg` names; `vars` and `regs` are counted."),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], |this: &mut Self, operands, _| this.function.arguments.declare_all(operands)).defines_list().help("Names the next arguments."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], |this: &mut Self, operands, _| this.function.variables.declare_all(operands)).defines_list().help("Names the next variables."),
        Directive::new(CLASS, "NAME [parent=CLASS] [size=N] [standalone]", &[TOP], Self::class).keys(&["parent", "size"]).opens(Opens::Block).defines().help("Defines a class. It starts with its parent's fields and methods, unless it is `standalone`."),
        Directive::new(".field", "NAME [width=N] [offset=N]", &[CLASS], Self::field).keys(&["width", "offset"]).defines().help("Adds a field of 4 bytes, or of 1, after the others and aligned to its width."),
        Directive::new(".method", "NAME[, FUNCTION]", &[CLASS], Self::method).defines().help("Adds or overrides a virtual method. The function defaults to `CLASS.NAME`."),
        Directive::new(".string", "NAME, \"TEXT\"", &[TOP, IN_CODE], Self::string).defines().help("Adds a string that several `ldstr` can share."),
        Directive::new(".entry", "FUNCTION", &[TOP], Self::entry).help("Puts this function last, where the program starts, instead of `main`."),
        Directive::new(".noplaceholder", "", &[TOP], Self::no_placeholder).help("Leaves out the empty class 0, so that the first class defined is number 0."),
        Directive::LAYOUT,
        Directive::place("functions|classes|strings|code|fields|vtable|string[, OWNER] [overlap=N]", Self::place),
    ];

    fn new(_: &Settings) -> Self {
        let (module, class_name, layout) = Default::default();
        Assembler {
            module,
            function: OpenFunction::new(Ident::default()),
            class_name,
            layout,
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode(&super::isa::TABLE[row], operands, cx)
    }

    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.layout.gap(bytes);
        Ok(())
    }

    fn end(&mut self, _: &'static str, code: Option<Finished>, cx: &mut Context) -> Result<()> {
        let Some(mut finished) = code else {
            return Ok(());
        };
        let open = std::mem::replace(&mut self.function, OpenFunction::new(Ident::default()));
        let fit = |count: u32| u16::try_from(count).unwrap_or(u16::MAX);
        let named = open.arguments.named();
        let args = open.args.unwrap_or(fit(named));
        let vars = open.vars.unwrap_or(fit(open.variables.count()));
        finished.info.locals = open
            .arguments
            .into_names(true)
            .chain(open.variables.into_names(false))
            .collect();
        let code = cx.add_function(
            FunctionId(self.module.functions.len() as u32),
            open.name,
            finished,
        );
        self.module.functions.push(Function {
            args,
            vars,
            regs: open.regs.unwrap_or(fit(open.registers)),
            code,
        });
        if named > args.into() {
            let message = format!(
                "this function has `args={args}`, but names {}",
                plural(named as usize, "argument")
            );
            return Err(RawDiagnostic::new(Code::Mismatch, message));
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Module {
        cx.symbols
            .relocs
            .extend(self.layout.0.into_iter().map(|placement| match placement {
                Placement::Gap(bytes) => Reloc {
                    member: member(&bytes),
                    ..Task::Gap.reloc(SymbolId::NONE, Span::NONE)
                },
                Placement::Part {
                    part: (kind, owner, span),
                    overlap,
                } => Reloc {
                    item: owner.number,
                    position: overlap as u32,
                    ..Task::Place(kind).reloc(owner.symbol, span)
                },
            }));
        self.module
    }
}

impl Assembler {
    fn func(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        cx.define(ItemKind::Function, &name, self.module.functions.len());
        let [args, vars, regs] = ["args", "vars", "regs"].map(|key| short(key, operands, cx));
        self.function = OpenFunction {
            args,
            vars,
            regs,
            ..OpenFunction::new(name.ident())
        };
        Ok(())
    }

    /// A fixup about the class that is open.
    fn class_task(&self, task: Task, symbol: SymbolId, span: Span) -> Reloc {
        Reloc {
            item: self.module.classes.len() as u32 - 1,
            ..task.reloc(symbol, span)
        }
    }

    fn class(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let written = operands.attribute("parent");
        let parent = written
            .map(|parent| Reference::read(parent, ItemKind::Class, u16::MAX.into(), cx))
            .transpose()?;
        let size = short("size", operands, cx);
        let relation = if operands.flag("standalone") {
            Task::Parent
        } else {
            Task::Inherit
        };
        let index = self.module.classes.len();
        cx.define(ItemKind::Class, &name, index);
        cx.debug
            .set_item(ItemKind::Class.item(index), &name, operands.span());
        self.class_name = name.ident();
        let number = ClassId(parent.map_or(0, |parent| parent.number as u16));
        self.module.classes.push(Class {
            parent: number,
            size: size.unwrap_or(0),
            ..Class::default()
        });
        if let Some((parent, written)) = parent
            .filter(|parent| parent.symbol != SymbolId::NONE)
            .zip(written)
        {
            cx.symbols
                .relocs
                .push(self.class_task(relation, parent.symbol, written.span()));
        }
        if size.is_none() {
            cx.symbols
                .relocs
                .push(self.class_task(Task::DeriveSize, SymbolId::NONE, name.span));
        }
        Ok(())
    }

    fn add_member(
        &mut self,
        task: Task,
        name: &Name,
        symbol: SymbolId,
        cx: &mut Context,
        add: impl FnOnce(&mut Class) -> usize,
    ) {
        let Some(position) = self.module.classes.last_mut().map(add) else {
            return;
        };
        let reloc = self.class_task(task, symbol, name.span);
        cx.symbols.relocs.push(Reloc {
            position: position as u32 - 1,
            member: member(name),
            ..reloc
        });
    }

    fn field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let (width, offset) = (short("width", operands, cx), short("offset", operands, cx));
        self.add_member(
            if offset.is_some() {
                Task::FixedField
            } else {
                Task::Field
            },
            &name,
            SymbolId::NONE,
            cx,
            |class| {
                class.fields.push(Field {
                    offset: offset.unwrap_or(0),
                    width: width.unwrap_or(4),
                });
                class.fields.len()
            },
        );
        Ok(())
    }

    fn method(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let function = match operands.optional() {
            Some(function) => Reference::read(function, ItemKind::Function, u32::MAX, cx)?,
            None => {
                let usual = [&self.class_name[..], b".", &name[..]].concat();
                Reference {
                    symbol: cx.symbols.refer(ItemKind::Function, &usual, name.span),
                    number: 0,
                }
            }
        };
        self.add_member(Task::Method, &name, function.symbol, cx, |class| {
            class.vtable.push(FunctionId(function.number));
            class.vtable.len()
        });
        Ok(())
    }

    fn string(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let text = cx.string(operands.next("a string")?)?;
        let index = self.module.strings.len();
        cx.define(ItemKind::String, &name, index);
        cx.debug
            .set_item(ItemKind::String.item(index), &name, operands.span());
        self.module.strings.push(text.to_vec());
        Ok(())
    }

    fn entry(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a function")?;
        let function = cx.refer(ItemKind::Function, &name);
        cx.symbols
            .relocs
            .push(Task::Entry.reloc(function, name.span));
        Ok(())
    }

    fn no_placeholder(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        cx.symbols
            .relocs
            .push(Task::NoPlaceholder.reloc(SymbolId::NONE, operands.span()));
        Ok(())
    }

    fn place(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let word = operands.next("a part of the file")?;
        let kind = PartKind::ALL
            .into_iter()
            .find(|kind| word.is_word(kind.word()));
        let kind = kind.ok_or_else(|| word.expected("a part of the file"))?;
        let owner = match kind.owner() {
            Some(owner) => Reference::read(
                operands.next(&format!("a {}", owner.noun()))?,
                owner,
                u32::MAX,
                cx,
            )?,
            None => Reference {
                symbol: SymbolId::NONE,
                number: 0,
            },
        };
        self.layout
            .place((kind, owner, operands.span()), operands, cx)
    }
}
