//! Assembles source into a unit.
//!
//! Code is written with narrow placeholders for pool indices, since a name may be defined later.
//! [`finish`] builds the pools and fills the placeholders in.

mod constants;
mod finish;
mod instruction;
mod numbers;
mod references;
mod registers;
mod slips;
mod symbol_refs;

use self::constants::Constants;
use self::numbers::Numbers;
use self::registers::Registers;
use self::symbol_refs::{MAX_PACKAGE, SymbolRefs, checked_name};
use super::module::{
    Class, ClassId, Content, MAX_ENTRIES, MAX_SHORT, Member, Module, Signature, Sort, Type,
};
use super::paths::prefixes;
use crate::asm::{
    Assemble, Context, Correction, Directive, FinishedFunction, IN_CODE, Opens, Slip, TOP,
};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{FunctionInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::Reloc;
use crate::settings::Settings;
use crate::syntax::{Expr, Form, Name, Operands};

const CLASS: &str = ".class";
const POOL: &str = ".pool";
const SIGNATURE: &str = "NAME([name:] TYPE, ...) [-> TYPE]";

/// A field or method whose types and code still hold symbol references in place of pool indices.
struct Definition {
    member: Member,
    info: FunctionInfo,
    /// The placeholders in its code.
    relocs: Vec<Reloc>,
}

#[derive(Default)]
pub(crate) struct Assembler {
    /// In the order of the source. The last is the one whose code is open.
    definitions: Vec<Definition>,
    classes: Vec<Class>,
    /// The innermost open class.
    class: Option<ClassId>,
    /// How many classes are open.
    depth: usize,
    /// How many fields, methods and classes each class has so far, and the top level.
    table_sizes: HashMap<(Option<ClassId>, Sort), usize>,
    symbol_refs: SymbolRefs,
    constants: Constants,
    /// The names that `.package` has declared, with all their prefixes.
    packages: HashSet<Vec<u8>>,
    registers: Registers,
    numbers: Numbers,
    in_pool: bool,
}

impl Assemble for Assembler {
    type Module = Module;

    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(".method", SIGNATURE, &[TOP, CLASS], Self::method)
            .opens(Opens::Code)
            .defines()
            .help("Defines a method: static at the top level, virtual in a class."),
        Directive::new(".func", SIGNATURE, &[TOP, CLASS], Self::method)
            .opens(Opens::Code)
            .defines()
            .help("The same as `.method`."),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], Self::arguments)
            .defines_list()
            .help("Names the next parameters."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], Self::variables)
            .defines_list()
            .help("Names the next registers after the parameters."),
        Directive::new(
            ".global",
            "NAME: TYPE [= VALUE [pooled]]",
            &[TOP],
            Self::field,
        )
        .defines()
        .help("Defines a global. Without a value it starts as zero or null."),
        Directive::new(
            CLASS,
            "NAME [parent=CLASS] [parent=[CLASS, ...]]",
            &[TOP, CLASS],
            Self::class,
        )
        .keys(&["parent"])
        .opens(Opens::Block)
        .defines()
        .help("Defines a class, with any number of supers."),
        Directive::new(
            ".field",
            "NAME: TYPE [= VALUE [pooled]]",
            &[CLASS],
            Self::field,
        )
        .defines()
        .help("Defines a field of each instance."),
        Directive::new(".init", "NAME: TYPE", &[TOP, CLASS], Self::computed_field)
            .opens(Opens::Code)
            .defines()
            .help("Defines a global or field, with the code that computes its first value."),
        Directive::new(".package", "NAME, ...", &[TOP], Self::package).help(
            "Says that these names, where they come before a dot, \
            are packages and not classes.",
        ),
        Directive::new(".const", "[NAME,] VALUE", &[TOP, POOL], Self::pool_constant)
            .defines()
            .help("Names an entry of the constant pool. Only in `.pool` can it go without a name."),
        Directive::new(POOL, "", &[TOP], Self::pool)
            .opens(Opens::Block)
            .help(
                "Lists the first entries of the pools, in order. \
            Whatever else the code names follows them.",
            ),
        Directive::new(
            ".ref",
            "package|class|field|method, NAME [parent=#N] [index=N]",
            &[POOL],
            Self::pool_reference,
        )
        .keys(&["parent", "index"])
        .help(
            "Adds an entry to the reference pool, with all its types. \
            `index` checks its number.",
        ),
    ];

    fn new(_: &Settings) -> Self {
        Assembler::default()
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode(super::isa::TABLE[row].kind, operands, cx)
    }

    fn correct(&mut self, slip: &Slip, _: &RawDiagnostic, cx: &mut Context) -> Option<Correction> {
        slips::correct_slip(slip, cx)
    }

    fn data(&mut self, _: &[u8], _: &mut Context) -> Result<()> {
        Err(RawDiagnostic::new(
            Code::Misplaced,
            "raw bytes belong in code",
        ))
    }

    fn end(
        &mut self,
        opener: &'static str,
        code: Option<FinishedFunction>,
        _: &mut Context,
    ) -> Result<()> {
        self.in_pool = false;

        if opener == CLASS
            && let Some(class) = self.class
        {
            self.class = self.classes[class.0 as usize].outer;
            self.depth -= 1;
        }

        if let Some(FinishedFunction { code, info, relocs }) = code
            && let Some(open) = self.definitions.last_mut()
        {
            let locals = std::mem::take(&mut self.registers).into_names();
            open.info = FunctionInfo { locals, ..info };
            open.relocs = relocs;
            self.numbers.end_code();
            if let Some(own) = open.member.code_mut() {
                *own = code;
            }
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Module {
        finish::finish(self, cx)
    }
}

/// Reads the `spare` attribute. It is rare, so its limit is worked out only if it is there.
#[inline]
fn read_spare(
    most: impl FnOnce() -> u16,
    operands: &mut Operands,
    cx: &mut Context,
) -> Result<u16> {
    match operands.attribute("spare") {
        Some(bits) => cx.int_in(bits, 0..=most(), "the spare bits here"),
        None => Ok(0),
    }
}

impl Assembler {
    /// Counts one more entry in a table of the open class, or of the top level.
    fn make_room(&mut self, sort: Sort) -> Result<()> {
        let (limit, owner) = match self.class {
            Some(_) => (MAX_SHORT, "class"),
            None => (MAX_ENTRIES, "file"),
        };
        let size = self.table_sizes.entry((self.class, sort)).or_default();
        let index = *size;
        *size += 1;

        if index < limit {
            return Ok(());
        }
        // Only the first entry that does not fit is reported.
        if index > limit {
            return Err(RawDiagnostic::follow_on());
        }
        let table = format!("{} table of this {owner}", sort.noun());
        Err(RawDiagnostic::table_full(&table, limit))
    }

    /// Adds a field or method to the open class, or to the top level.
    fn add_member(
        &mut self,
        name: &Name,
        signature: Signature,
        content: Content,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let name = checked_name(name, name.span)?;
        let mut member = Member {
            owner: self.class,
            name,
            signature,
            content,
            spare: 0,
        };

        // The flags of a method have three spare bits, and those of a field have two.
        let max_spare = if member.sort() == Sort::Method { 7 } else { 3 };
        member.spare = read_spare(|| max_spare, operands, cx)? as u8;
        self.make_room(member.sort())?;

        let info = FunctionInfo {
            span: operands.span(),
            ..FunctionInfo::default()
        };
        self.definitions.push(Definition {
            member,
            info,
            relocs: Vec::new(),
        });
        Ok(())
    }

    fn method(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        const WANTED: &str = "a name with its parameters, such as `twice(i32)`";
        let whole = operands.next(WANTED)?;
        let (head, result) = match whole.form() {
            Form::Arrow(head, result) => (head, self.symbol_refs.result(result, cx)?),
            _ => (whole, None),
        };
        let Form::Call(name, parameters) = head.form() else {
            let error = whole.expected(WANTED);
            if head.name().is_none() {
                return Err(error);
            }
            return Err(error
                .help("with no parameters, the name ends in `()`")
                .fix(head.span().after(), "()"));
        };

        let signature = Signature {
            value: result,
            parameters: self.symbol_refs.parameters(parameters, cx)?,
        };
        self.registers = Registers::new(self.class, parameters)?;

        let name = name.expect_name("a name")?;
        self.add_member(&name, signature, Content::Method(Vec::new()), operands, cx)
    }

    fn arguments(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        operands.each("a name", |name| self.registers.declare_argument(name))
    }

    fn variables(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        operands.each("a name", |name| self.registers.declare_variable(name))
    }

    /// Reads `name: type`.
    fn read_field_head<'a>(
        &mut self,
        head: Expr<'a>,
        cx: &mut Context,
    ) -> Result<(Name<'a>, Type)> {
        let Form::Typed(name, ty) = head.form() else {
            return Err(head.expected("a name with its type, such as `count: i32`"));
        };
        let ty = self.symbol_refs.ty(ty, cx)?;
        Ok((name.expect_name("a name")?, ty))
    }

    fn field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let whole = operands.next("a name with its type")?;
        let (head, value) = match whole.form() {
            Form::Assign(head, value) => (head, Some(value)),
            _ => (whole, None),
        };
        let (name, ty) = self.read_field_head(head, cx)?;

        let content = match value {
            Some(value) => self
                .constants
                .read_initialiser(value, ty.kind(), operands, cx)?,
            // An initialiser with no code leaves the field zero or null.
            None => Content::Code(Vec::new()),
        };
        self.add_member(&name, Signature::of_field(ty), content, operands, cx)
    }

    fn computed_field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = operands.next("a name with its type")?;
        let (name, ty) = self.read_field_head(head, cx)?;
        self.registers = Registers::new(self.class, std::iter::empty())?;

        let content = Content::Code(Vec::new());
        self.add_member(&name, Signature::of_field(ty), content, operands, cx)
    }

    fn class(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let name = checked_name(&name, name.span)?;
        let parents = match operands.attribute("parent") {
            Some(parent) => match parent.form() {
                Form::List(parents) => parents.collect(),
                _ => vec![parent],
            },
            None => Vec::new(),
        };

        if parents.len() > MAX_SHORT {
            return Err(RawDiagnostic::table_full("list of supers", MAX_SHORT));
        }
        if self.depth == MAX_SHORT {
            let message = format!("classes nest more than {MAX_SHORT} deep");
            return Err(RawDiagnostic::new(Code::Limit, message));
        }

        let mut supers = Vec::with_capacity(parents.len());
        for parent in parents {
            supers.push(self.symbol_refs.read(parent, Sort::Class, cx)?);
        }
        self.make_room(Sort::Class)?;

        let index = self.classes.len();
        let item = ItemKind::Class.item(index);
        cx.debug.set_item(item, &name, operands.span());
        self.classes.push(Class {
            outer: self.class,
            name,
            supers,
        });
        self.class = Some(ClassId(index as u32));
        self.depth += 1;
        Ok(())
    }

    fn package(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        operands.each("a name", |operand| self.add_package(operand))
    }

    fn add_package(&mut self, operand: Expr) -> Result<()> {
        let name = operand.expect_name("a name")?;
        if name.len() > MAX_PACKAGE {
            let message = format!("a package's name can have at most {MAX_PACKAGE} bytes");
            return Err(RawDiagnostic::new(Code::Limit, message).at(name.span));
        }

        // Whatever holds a package is a package too.
        self.packages.extend(prefixes(&name).map(Vec::from));
        self.packages.insert(name.to_vec());
        Ok(())
    }

    fn pool_constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        if self.in_pool {
            self.constants.pin(operands, cx)
        } else {
            self.constants.declare(operands, cx)
        }
    }

    fn pool_reference(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.symbol_refs.pin(operands, cx)
    }

    fn pool(&mut self, _: &mut Operands, _: &mut Context) -> Result<()> {
        self.in_pool = true;
        Ok(())
    }
}
