//! Source to a unit. Constants get their indices only at the end, so until then each function is
//! kept with relocations for the operands that depend on them.

mod constants;
mod declarations;
mod duplicates;
mod finish;
mod function;
mod head;
mod initial_values;
mod initialiser;
mod instruction;
mod literal;
mod overrides;
mod slips;
mod types;

use self::constants::ConstantPool;
use self::duplicates::DeclaredNames;
use self::function::OpenFunction;
use self::initialiser::StaticValue;
use super::isa::TABLE;
use super::keywords::{ARG, CODE, CONST, FUNC, HEADER, INIT, LAMBDA, METHOD, POOL, VAR, directive};
use super::module::{ConstId, DeclId, DeclKind, Header, Module, Part};
use super::reloc::RelocatableFunction;
use crate::asm::{
    Assemble, Context, Correction, Directive, FinishedFunction, IN_CODE, LayoutBlock, Opens, Slip,
    TOP,
};
use crate::collections::IndexMap;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::settings::Settings;
use crate::source::Span;
use crate::syntax::Operands;

const ALIAS: &str = directive(DeclKind::Alias);
const CASE: &str = directive(DeclKind::Case);
const CONSTRUCTOR: &str = directive(DeclKind::Constructor);
const CONTRACT: &str = directive(DeclKind::Contract);
const GLOBAL: &str = directive(DeclKind::Static);
const NAMESPACE: &str = directive(DeclKind::Namespace);
const PROPERTY: &str = directive(DeclKind::Property);
const SWITCH: &str = directive(DeclKind::Switch);
const TEMPLATE: &str = directive(DeclKind::Template);

/// The blocks in which most declarations may stand.
const IN_SCOPE: &[&str] = &[TOP, NAMESPACE, CONTRACT, TEMPLATE];

/// A namespace, contract, template or switch whose block has not ended.
struct OpenScope {
    id: DeclId,
    /// How many generic parameters are in scope outside it.
    outer_generics: usize,
}

#[derive(Default)]
pub(crate) struct Assembler {
    /// This holds the module too, as far as it is built.
    constants: ConstantPool,

    /// The open blocks of each sort, innermost last.
    scopes: Vec<OpenScope>,
    functions: Vec<OpenFunction>,
    in_pool: bool,
    /// The generic parameters in scope, in the order of their numbers.
    generics: IndexMap<Box<[u8]>, Span>,
    /// How many types enclose the one that is being read.
    type_depth: usize,

    declared_names: DeclaredNames,
    /// The bytes that the paths so far have beyond the free length of each.
    path_excess: usize,

    /// What the initialiser must store for each `.func`, and for each `.global` with a value.
    static_functions: Vec<StaticValue>,
    initial_values: Vec<StaticValue>,
    /// The code of the `.init` block, which waits for those stores to be put in front of it.
    init_block: Option<RelocatableFunction>,

    header: Header,
    stated_checksum: Option<u32>,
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
            Self::open_func,
        )
        .bare_parameters_are_names()
        .opens(Opens::Code)
        .defines()
        .help("Declares a static property that holds this function from the start."),
        Directive::new(ARG, "NAME, ...", &[IN_CODE], Self::name_arguments)
            .defines_list()
            .help("Names the next arguments."),
        Directive::new(VAR, "NAME, ...", &[IN_CODE], Self::name_variables)
            .defines_list()
            .help("Names the next locals after the arguments."),
        Directive::new(LAMBDA, "[NAME][(a, ...)]", &[IN_CODE], Self::open_lambda)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .help("Pushes a function literal. It captures nothing."),
        Directive::new(METHOD, "NAME[(a, ...)]", &[IN_CODE], Self::open_method)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .defines()
            .takes_property()
            .help("Stores a function literal as a property of `this`."),
        Directive::new(GLOBAL, "NAME[: TYPE] [= VALUE]", IN_SCOPE, Self::add_global)
            .defines()
            .help("Declares a static property. Without a value it starts as `null`."),
        Directive::new(INIT, "", &[TOP], Self::open_init)
            .opens(Opens::Code)
            .help("Code that runs before `main`, once functions and initial values are stored."),
        Directive::new(NAMESPACE, "NAME", IN_SCOPE, Self::open_namespace)
            .opens(Opens::Block)
            .defines()
            .help("Opens a namespace. It may be opened again, in this file or another."),
        Directive::new(ALIAS, "NAME[<T>] = TYPE", IN_SCOPE, Self::add_alias)
            .defines()
            .help("Declares another name for a type."),
        Directive::new(
            CONTRACT,
            "NAME[<T>] [parent=TYPE]",
            IN_SCOPE,
            Self::open_contract,
        )
        .keys(&["parent"])
        .opens(Opens::Block)
        .defines()
        .help("Declares a type that any value with the right properties satisfies."),
        Directive::new(
            TEMPLATE,
            "NAME[<T>] [parent=TYPE] [partial]",
            IN_SCOPE,
            Self::open_template,
        )
        .keys(&["parent"])
        .opens(Opens::Block)
        .defines()
        .help("Like a contract, but an object must also have been through its constructor."),
        Directive::new(
            PROPERTY,
            "NAME[: TYPE] [partial]",
            &[CONTRACT, TEMPLATE],
            Self::add_property,
        )
        .defines()
        .help("Requires a property. A partial one is for whatever extends the template to supply."),
        Directive::new(
            CONSTRUCTOR,
            "[NAME][<T>][(a: A, ...)]",
            IN_SCOPE,
            Self::open_constructor,
        )
        .bare_parameters_are_names()
        .opens(Opens::Code)
        .defines()
        .help("Declares a constructor. One without a name is its template's own."),
        Directive::new(SWITCH, "[NAME]", IN_SCOPE, Self::open_switch)
            .opens(Opens::Block)
            .defines()
            .help("Declares a constructor that runs the first case that its arguments satisfy."),
        Directive::new(CASE, "NAME[<T>][(a: A, ...)]", &[SWITCH], Self::open_case)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .defines()
            .help("Adds a case, which can also be run by name."),
        Directive::new(CONST, "[NAME,] VALUE", &[TOP, POOL], Self::add_constant)
            .defines()
            .help("Adds a constant: a literal, a path or `type(TYPE)`."),
        Directive::new(CODE, "NAME[(a, ...)]", &[TOP], Self::open_code)
            .bare_parameters_are_names()
            .opens(Opens::Code)
            .defines()
            .help("Adds a function literal as a named constant, with no declaration."),
        Directive::new(POOL, "", &[TOP], Self::open_pool)
            .opens(Opens::Block)
            .help("Lists constants in the order of the table, from index 1. The others follow."),
        Directive::new(
            HEADER,
            "[major=N] [minor=N] [time=N] [checksum=N] [init=#CONSTANT]",
            &[TOP],
            Self::set_header,
        )
        .keys(&["major", "minor", "time", "checksum", "init"])
        .help("States fields of the header."),
        Directive::LAYOUT,
        Directive::place("#FUNCTION [overlap=N]", Self::place_function),
    ];

    fn new(settings: &Settings) -> Self {
        let mut assembler = Assembler::default();
        assembler.header.time = settings.timestamp;
        assembler
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode_instruction(&TABLE[row], operands, cx)
    }

    fn correct(&mut self, slip: &Slip, _: &RawDiagnostic, cx: &mut Context) -> Option<Correction> {
        self.correct_slip(slip, cx)
    }

    /// The only block that holds data is `.layout`, where bytes are a gap between functions.
    fn data(&mut self, bytes: &[u8], _: &mut Context) -> Result<()> {
        self.layout.gap(bytes);
        Ok(())
    }

    fn end(
        &mut self,
        opener: &'static str,
        code: Option<FinishedFunction>,
        _: &mut Context,
    ) -> Result<()> {
        if let Some(finished) = code {
            return self.close_function(finished);
        }

        match opener {
            NAMESPACE | CONTRACT | TEMPLATE | SWITCH => self.close_scope(),
            _ => self.in_pool = false,
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Module {
        self.into_module(cx)
    }
}

impl Assembler {
    fn module(&self) -> &Module {
        &self.constants.output.module
    }

    fn module_mut(&mut self) -> &mut Module {
        &mut self.constants.output.module
    }
}
