//! Source to a unit. Constants get their numbers only at the end, so a function is first kept with
//! holes for the operands that depend on them.

mod constants;
mod declarations;
mod duplicates;
mod finish;
mod function;
mod literal;
mod types;

use self::constants::{Constants, Naming};
use self::duplicates::Declared;
use self::function::OpenFunction;
use self::literal::Push;
use super::isa::TABLE;
use super::keywords::{
    self, ARG, CODE, CONST, FUNC, HEADER, INIT, LAMBDA, METHOD, POOL, VAR, directive,
};
use super::module::{ConstId, DeclId, Header, Kind, Module, Part};
use super::relocatable::Routine;
use crate::asm::{Assemble, Context, Directive, Finished, IN_CODE, LayoutBlock, Opens, TOP};
use crate::collections::IndexMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::Result;
use crate::settings::Settings;
use crate::source::Span;
use crate::syntax::{Form, Operands};

const NAMESPACE: &str = directive(Kind::Namespace);
const CONTRACT: &str = directive(Kind::Contract);
const TEMPLATE: &str = directive(Kind::Template);
const SWITCH: &str = directive(Kind::Switch);
const IN_SCOPE: &[&str] = &[TOP, NAMESPACE, CONTRACT, TEMPLATE];

struct OpenScope {
    id: DeclId,
    outer_generics: usize,
}

#[derive(Default)]
pub(crate) struct Assembler {
    constants: Constants,
    header: Header,
    checksum: Option<u32>,
    /// The open blocks of each sort, innermost last.
    scopes: Vec<OpenScope>,
    functions: Vec<OpenFunction>,
    in_pool: bool,
    /// The generic parameters in scope, by number.
    generics: IndexMap<Box<[u8]>, Span>,
    type_depth: usize,
    declared: Declared,
    path_excess: usize,
    functions_to_assign: Vec<(DeclId, ConstId)>,
    initial_values: Vec<(DeclId, Push)>,
    /// The code of the `.init` block.
    initialiser: Option<Routine>,
    stated_initialiser: Option<ConstId>,
    layout: LayoutBlock<Part>,
}

impl Assemble for Assembler {
    type Module = Module;

    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(
            FUNC,
            "NAME[<T>][(a: A, ...)] [-> RESULT]",
            IN_SCOPE,
            |this: &mut Self, operands, cx| this.with_code(Kind::Static, operands, cx),
        )
        .bare_parameters_are_names()
        .opens(Opens::Code)
        .defines()
        .help("Declares a static property that holds this function from the start."),
        Directive::new(ARG, "NAME, ...", &[IN_CODE], Self::arg)
            .defines_list()
            .help("Names the next arguments."),
        Directive::new(VAR, "NAME, ...", &[IN_CODE], Self::var)
            .defines_list()
            .help("Names the next locals after the arguments."),
        Directive::new(LAMBDA, "[NAME][(a, ...)]", &[IN_CODE], Self::lambda)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .help("Pushes a function literal. It captures nothing."),
        Directive::new(METHOD, "NAME[(a, ...)]", &[IN_CODE], Self::method)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .defines()
            .help("Stores a function literal as a property of `this`."),
        Directive::new(
            directive(Kind::Static),
            "NAME[: TYPE] [= VALUE]",
            IN_SCOPE,
            Self::global,
        )
        .defines()
        .help("Declares a static property. Without a value it starts as `null`."),
        Directive::new(INIT, "", &[TOP], Self::init)
            .opens(Opens::Code)
            .help("Code that runs before `main`, once functions and initial values are stored."),
        Directive::new(
            NAMESPACE,
            "NAME",
            IN_SCOPE,
            |this: &mut Self, operands, cx| this.scope(Kind::Namespace, operands, cx),
        )
        .opens(Opens::Block)
        .defines()
        .help("Opens a namespace. It may be opened again, in this file or another."),
        Directive::new(
            directive(Kind::Alias),
            "NAME[<T>] = TYPE",
            IN_SCOPE,
            Self::alias,
        )
        .defines()
        .help("Declares another name for a type."),
        Directive::new(
            CONTRACT,
            "NAME[<T>] [parent=TYPE]",
            IN_SCOPE,
            |this: &mut Self, operands, cx| this.scope(Kind::Contract, operands, cx),
        )
        .keys(&["parent"])
        .opens(Opens::Block)
        .defines()
        .help("Declares a type that any value with the right properties satisfies."),
        Directive::new(
            TEMPLATE,
            "NAME[<T>] [parent=TYPE] [partial]",
            IN_SCOPE,
            |this: &mut Self, operands, cx| this.scope(Kind::Template, operands, cx),
        )
        .keys(&["parent"])
        .opens(Opens::Block)
        .defines()
        .help("Like a contract, but an object must also have been through its constructor."),
        Directive::new(
            directive(Kind::Property),
            "NAME[: TYPE] [partial]",
            &[CONTRACT, TEMPLATE],
            Self::property,
        )
        .defines()
        .help("Requires a property. A partial one is for whatever extends the template to supply."),
        Directive::new(
            directive(Kind::Constructor),
            "[NAME][<T>][(a: A, ...)]",
            IN_SCOPE,
            |this: &mut Self, operands, cx| this.with_code(Kind::Constructor, operands, cx),
        )
        .bare_parameters_are_names()
        .opens(Opens::Code)
        .defines()
        .help("Declares a constructor. One without a name is its template's own."),
        Directive::new(
            SWITCH,
            "[NAME]",
            IN_SCOPE,
            |this: &mut Self, operands, cx| this.scope(Kind::Switch, operands, cx),
        )
        .opens(Opens::Block)
        .defines()
        .help("Declares a constructor that runs the first case that its arguments satisfy."),
        Directive::new(
            directive(Kind::Case),
            "NAME[<T>][(a: A, ...)]",
            &[SWITCH],
            |this: &mut Self, operands, cx| this.with_code(Kind::Case, operands, cx),
        )
        .bare_parameters_are_names()
        .opens(Opens::Code)
        .defines()
        .help("Adds a case, which can also be run by name."),
        Directive::new(CONST, "[NAME,] VALUE", &[TOP, POOL], Self::constant)
            .defines()
            .help("Adds a constant: a literal, a path or `type(TYPE)`."),
        Directive::new(CODE, "NAME[(a, ...)]", &[TOP], Self::code)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .defines()
            .help("Adds a function literal as a named constant, with no declaration."),
        Directive::new(POOL, "", &[TOP], Self::pool)
            .opens(Opens::Block)
            .help("Lists constants in the order of the table, from index 1. The others follow."),
        Directive::new(
            HEADER,
            "[major=N] [minor=N] [time=N] [checksum=N] [init=#CONSTANT]",
            &[TOP],
            Self::header,
        )
        .keys(&["major", "minor", "time", "checksum", "init"])
        .help("States fields of the header."),
        Directive::LAYOUT,
        Directive::place("#FUNCTION [overlap=N]", Self::place),
    ];

    fn new(settings: &Settings) -> Self {
        Assembler {
            header: Header {
                time: settings.timestamp,
                ..Header::default()
            },
            ..Self::default()
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode(&TABLE[row], operands, cx)
    }

    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.layout.gap(bytes);
        Ok(())
    }

    fn end(&mut self, opener: &'static str, code: Option<Finished>, _: &mut Context) -> Result<()> {
        match (opener, code) {
            (_, Some(finished)) => match self.close_function(finished)? {
                (id, routine) if id == self.constants.draft.module.initialiser => {
                    self.initialiser = Some(routine)
                }
                (id, routine) => self.constants.draft.set_function(id, routine),
            },
            (NAMESPACE | CONTRACT | TEMPLATE | SWITCH, None) => {
                self.generics
                    .truncate(self.scopes.pop().map_or(0, |scope| scope.outer_generics));
            }
            _ => self.in_pool = false,
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Module {
        self.into_module(cx)
    }
}

impl Assembler {
    fn pool(&mut self, _: &mut Operands, _: &mut Context) -> Result<()> {
        self.in_pool = true;
        Ok(())
    }

    fn constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let first = operands.next("a value")?;
        let (name, value) = match operands.optional() {
            Some(value) => (Some(first.expect_name("a name")?), value),
            None => (None, first),
        };
        let mut id = match value.form() {
            Form::Call(base, mut items) if base.is_word(keywords::TYPE) && items.count() == 1 => {
                self.ty(items.next().unwrap_or(value), cx)?
            }
            _ => self.value(value, cx)?,
        };
        if name.is_some() && self.constants.resolve(id) != id {
            return Err(value
                .expected("a value")
                .note("a constant cannot be another name for one"));
        }
        if self.in_pool {
            id = self.constants.place(id, value.span());
        }
        self.constants.kept.push(id);
        name.map_or(Ok(()), |name| {
            self.constants.define(&name, Naming::Defined, id, name.span)
        })
    }

    fn header(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        if let Some(major) = operands.attribute("major") {
            self.header.major = cx.int_in(major, 0..=u8::MAX, "a major version")?;
        }
        if let Some(minor) = operands.attribute("minor") {
            self.header.minor = cx.int_in(minor, 0..=u16::MAX, "a minor version")?;
        }
        if let Some(time) = operands.attribute("time") {
            self.header.time = cx.int_in(time, 0..=u64::MAX, "a time")?;
        }
        if let Some(checksum) = operands.attribute("checksum") {
            self.checksum = Some(cx.int_in(checksum, 0..=u32::MAX, "a checksum")?);
        }
        if let Some(initialiser) = operands.attribute("init") {
            self.stated_initialiser = Some(self.constants.expect_reference(initialiser, cx)?);
        }
        cx.debug
            .set_item(ItemKind::Header.item(0), b"", operands.span());
        Ok(())
    }

    fn place(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let function = self
            .constants
            .expect_reference(operands.next("a function")?, cx)?;
        self.layout.place(Part(function), operands, cx)
    }
}
