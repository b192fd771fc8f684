//! Source to a unit. Code is written with narrow placeholders for pool indices, since a name may
//! be defined later; `finish` builds the pools and fills them in.

mod constants;
mod finish;
mod instruction;
mod references;
mod registers;
mod symbol_refs;

use self::constants::Constants;
use self::registers::Registers;
use self::symbol_refs::{SymbolRefs, checked_name};
use super::module::{
    Class, ClassId, Content, MAX_ENTRIES, MAX_SHORT, Member, Module, Signature, Sort, Type,
};
use super::paths::prefixes;
use crate::asm::{Assemble, Context, Directive, Finished, IN_CODE, Opens, TOP};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{FunctionInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::Reloc;
use crate::settings::Settings;
use crate::syntax::{Expr, Form, Name, Operands};

const CLASS: &str = ".class";
const POOL: &str = ".pool";

/// A field or method whose types and code still hold symbol references in place of pool indices.
struct Definition {
    member: Member,
    info: FunctionInfo,
    /// The placeholders in its code.
    uses: Vec<Reloc>,
}

#[derive(Default)]
pub(crate) struct Assembler {
    /// In the order of the source. The last is the one whose code is open.
    definitions: Vec<Definition>,
    classes: Vec<Class>,
    /// The innermost open class, and how deep it is.
    class: Option<ClassId>,
    depth: usize,
    table_sizes: HashMap<(Option<ClassId>, Sort), usize>,
    symbol_refs: SymbolRefs,
    constants: Constants,
    packages: HashSet<Vec<u8>>,
    registers: Registers,
    in_pool: bool,
}

impl Assemble for Assembler {
    type Module = Module;

    #[rustfmt::skip]
    const DIRECTIVES: &'static [Directive<Self>] = &[
        Directive::new(".method", "NAME([name:] TYPE, ...) [-> TYPE]", &[TOP, CLASS], Self::method).opens(Opens::Code).defines()
            .help("Defines a method: static at the top level, virtual in a class."),
        Directive::new(".arg", "NAME, ...", &[IN_CODE], |this: &mut Self, operands, _| this.registers.declare_all(operands, true)).defines_list()
            .help("Names the next parameters."),
        Directive::new(".var", "NAME, ...", &[IN_CODE], |this: &mut Self, operands, _| this.registers.declare_all(operands, false)).defines_list()
            .help("Names the next registers after the parameters."),
        Directive::new(".global", "NAME: TYPE [= VALUE [pooled]]", &[TOP], Self::field).defines()
            .help("Defines a global. Without a value it starts as zero or null."),
        Directive::new(CLASS, "NAME [parent=CLASS] [parent=[CLASS, ...]]", &[TOP, CLASS], Self::class).keys(&["parent"]).opens(Opens::Block).defines()
            .help("Defines a class, with any number of supers."),
        Directive::new(".field", "NAME: TYPE [= VALUE [pooled]]", &[CLASS], Self::field).defines()
            .help("Defines a field of each instance."),
        Directive::new(".init", "NAME: TYPE", &[TOP, CLASS], Self::computed_field).opens(Opens::Code).defines()
            .help("Defines a global or field, with the code that computes its first value."),
        Directive::new(".package", "NAME, ...", &[TOP], Self::package)
            .help("Says that these names, where they come before a dot, are packages and not classes."),
        Directive::new(".const", "[NAME,] VALUE", &[TOP, POOL], |this: &mut Self, operands, cx| this.constants.declare(operands, this.in_pool, cx)).defines()
            .help("Names an entry of the constant pool. Only in `.pool` can it go without a name."),
        Directive::new(POOL, "", &[TOP], Self::pool).opens(Opens::Block)
            .help("Lists the first entries of the pools, in order. Whatever else the code names follows them."),
        Directive::new(".ref", "package|class|field|method, NAME [parent=#N] [index=N]", &[POOL], |this: &mut Self, operands, cx| this.symbol_refs.pin(operands, cx)).keys(&["parent", "index"])
            .help("Adds an entry to the reference pool, with all its types. `index` checks its number."),
    ];

    fn new(_: &Settings) -> Self {
        Assembler::default()
    }

    #[inline]
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.encode(super::isa::TABLE[row].op, operands, cx)
    }

    fn data(&mut self, _: &[u8], _: &mut Context) -> Result<()> {
        Err(RawDiagnostic::new(
            Code::Misplaced,
            "raw bytes belong in code",
        ))
    }

    fn end(&mut self, opener: &'static str, code: Option<Finished>, _: &mut Context) -> Result<()> {
        self.in_pool = false;
        if let (CLASS, Some(class)) = (opener, self.class) {
            (self.class, self.depth) = (self.classes[class.0 as usize].outer, self.depth - 1);
        }
        if let Some((Finished { code, info, relocs }, open)) = code.zip(self.definitions.last_mut())
        {
            let locals = std::mem::take(&mut self.registers).into_names();
            (open.info, open.uses) = (FunctionInfo { locals, ..info }, relocs);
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

/// The `spare` attribute.
#[inline]
fn spare(most: impl FnOnce() -> u16, operands: &mut Operands, cx: &mut Context) -> Result<u16> {
    operands.attribute("spare").map_or(Ok(0), |bits| {
        cx.int_in(bits, 0..=most(), "the spare bits here")
    })
}

impl Assembler {
    /// Counts one more entry in a table of the open class, or of the top level.
    fn make_room(&mut self, sort: Sort) -> Result<()> {
        let (limit, owner) = if self.class.is_some() {
            (MAX_SHORT, "class")
        } else {
            (MAX_ENTRIES, "file")
        };
        let size = self.table_sizes.entry((self.class, sort)).or_default();
        *size += 1;
        match *size - 1 {
            size if size < limit => Ok(()),
            size if size > limit => Err(RawDiagnostic::follow_on()),
            _ => Err(RawDiagnostic::table_full(
                &format!("{} table of this {owner}", sort.noun()),
                limit,
            )),
        }
    }

    fn define(
        &mut self,
        name: &Name,
        (signature, content): (Signature, Content),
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
        member.spare = spare(
            || if member.sort() == Sort::Method { 7 } else { 3 },
            operands,
            cx,
        )? as u8;
        self.make_room(member.sort())?;
        let info = FunctionInfo {
            span: operands.span(),
            ..FunctionInfo::default()
        };
        self.definitions.push(Definition {
            member,
            info,
            uses: Vec::new(),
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
            return Err(whole.expected(WANTED));
        };
        let signature = Signature {
            value: result,
            parameters: self.symbol_refs.parameters(parameters, cx)?,
        };
        self.registers = Registers::new(self.class.is_some(), parameters)?;
        self.define(
            &name.expect_name("a name")?,
            (signature, Content::Method(Vec::new())),
            operands,
            cx,
        )
    }

    /// `name: type`
    fn field_head<'a>(
        &mut self,
        head: Expr<'a>,
        cx: &mut Context,
    ) -> Result<(Name<'a>, Type, Signature)> {
        let Form::Typed(name, ty) = head.form() else {
            return Err(head.expected("a name with its type, such as `count: i32`"));
        };
        let ty = self.symbol_refs.ty(ty, cx)?;
        Ok((
            name.expect_name("a name")?,
            ty,
            Signature {
                value: Some(ty),
                ..Signature::default()
            },
        ))
    }

    fn field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let whole = operands.next("a name with its type")?;
        let (head, value) = match whole.form() {
            Form::Assign(head, value) => (head, Some(value)),
            _ => (whole, None),
        };
        let (name, ty, signature) = self.field_head(head, cx)?;
        let content = match value {
            Some(value) => self
                .constants
                .initial(value, ty.kind(), operands.flag("pooled"), cx)?,
            None => Content::Code(Vec::new()),
        };
        self.define(&name, (signature, content), operands, cx)
    }

    fn computed_field(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let (name, _, signature) = self.field_head(operands.next("a name with its type")?, cx)?;
        self.registers = Registers::new(self.class.is_some(), std::iter::empty())?;
        self.define(&name, (signature, Content::Code(Vec::new())), operands, cx)
    }

    fn class(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let name = checked_name(&name, name.span)?;
        let supers: Vec<_> = match operands
            .attribute("parent")
            .map(|parent| (parent, parent.form()))
        {
            Some((_, Form::List(supers))) => supers.collect(),
            one => one.map(|(parent, _)| parent).into_iter().collect(),
        };
        if supers.len() > MAX_SHORT {
            return Err(RawDiagnostic::table_full("list of supers", MAX_SHORT));
        }
        if self.depth == MAX_SHORT {
            return Err(RawDiagnostic::new(
                Code::Limit,
                format!("classes nest more than {MAX_SHORT} deep"),
            ));
        }
        let supers = supers
            .into_iter()
            .map(|parent| self.symbol_refs.read(parent, Sort::Class, cx));
        let supers = supers.collect::<Result<_>>()?;
        self.make_room(Sort::Class)?;
        cx.debug.set_item(
            ItemKind::Class.item(self.classes.len()),
            &name,
            operands.span(),
        );
        let outer = self.class.replace(ClassId(self.classes.len() as u32));
        self.classes.push(Class {
            outer,
            name,
            supers,
        });
        self.depth += 1;
        Ok(())
    }

    fn package(&mut self, operands: &mut Operands, _: &mut Context) -> Result<()> {
        let first = operands.next("a name")?;
        for operand in std::iter::once(first).chain(std::iter::from_fn(|| operands.optional())) {
            let name = operand.expect_name("a name")?;
            if name.len() > symbol_refs::MAX_PACKAGE {
                let message = format!(
                    "a package's name can have at most {} bytes",
                    symbol_refs::MAX_PACKAGE
                );
                return Err(RawDiagnostic::new(Code::Limit, message).at(name.span));
            }
            self.packages
                .extend(prefixes(&name).chain([&*name]).map(Vec::from));
        }
        Ok(())
    }

    fn pool(&mut self, _: &mut Operands, _: &mut Context) -> Result<()> {
        self.in_pool = true;
        Ok(())
    }
}
