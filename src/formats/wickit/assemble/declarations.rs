//! The directives that declare something.

use super::constants::Naming;
use super::types::annotated;
use super::{Assembler, OpenScope};
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{
    Access, ConstId, Constant, DeclId, Declaration, FREE_PATH_BYTES, Kind, MAX_NESTING, Term, Type,
};
use crate::syntax::{Expr, Exprs, Form, Name, Operands};

/// How much the paths of one source may have beyond [`FREE_PATH_BYTES`] each.
const MAX_PATH_EXCESS: usize = 8 << 20;

/// The first operand of a declaration: `name<generics>(arguments) -> result`, or `name: ty = value`.
#[derive(Default)]
struct Head<'a> {
    name: Option<Name<'a>>,
    generics: Option<Exprs<'a>>,
    arguments: Option<Exprs<'a>>,
    result: Option<Expr<'a>>,
    ty: Option<Expr<'a>>,
    value: Option<Expr<'a>>,
}

impl<'a> Head<'a> {
    /// `has_code` says whether it may have a signature.
    fn read(kind: Kind, has_code: bool, operands: &mut Operands<'a>) -> Result<Self> {
        let mut head = Head::default();
        let is_flag = |expr: Expr| expr.word().is_some_and(keywords::is_flag);
        if kind.may_be_nameless() && operands.peek().is_none_or(is_flag) {
            return Ok(head);
        }
        let mut expr = operands.next("a name")?;
        if let Form::Assign(left, value) = expr.form()
            && matches!(kind, Kind::Alias | Kind::Static)
            && !has_code
        {
            (expr, head.value) = (left, Some(value));
        }
        let is_typed = has_code || kind == Kind::Static || kind.is_property();
        if is_typed && expr.parenthesized().is_none() {
            (expr, head.ty) = annotated(expr);
        }
        if has_code && head.ty.is_none() {
            if let (None, Form::Arrow(left, result)) = (expr.parenthesized(), expr.form()) {
                (expr, head.result) = (left, Some(result));
            }
            if let Some(arguments) = expr.parenthesized().filter(|_| kind.may_be_nameless()) {
                return Ok(Head {
                    arguments: Some(arguments),
                    ..head
                });
            }
            if let (None, Form::Call(base, arguments)) = (expr.parenthesized(), expr.form()) {
                (expr, head.arguments) = (base, Some(arguments));
            }
        }
        if let Form::Generic(base, generics) = expr.form()
            && (kind.has_generics() || has_code && head.ty.is_none())
        {
            (expr, head.generics) = (base, Some(generics));
        }
        if expr.parenthesized().is_some() {
            return Err(expr.expected("a name"));
        }
        head.name = (!expr.is_word(keywords::NAMELESS))
            .then(|| expr.expect_name("a name"))
            .transpose()?;
        match &head.name {
            Some(name) if name.contains(&b'.') && name.segments().len() > 1 => Err(
                RawDiagnostic::new(Code::Operand, "a declared name cannot have a dot")
                    .at(name.span)
                    .help("declare it inside a `.namespace` block"),
            ),
            _ => Ok(head),
        }
    }
}

fn access(operands: &mut Operands) -> Option<Access> {
    Access::ALL
        .into_iter()
        .find(|access| operands.flag(access.word()))
}

impl Assembler {
    fn declaration(&mut self, id: DeclId) -> &mut Declaration {
        &mut self.constants.draft.module.declarations[id.0 as usize]
    }

    /// Adds a declaration with its name and access level, or finds the namespace that it reopens.
    fn declare(
        &mut self,
        kind: Kind,
        head: &Head,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<DeclId> {
        if self.scopes.len() == MAX_NESTING && !kind.is_property() {
            let message = format!("declarations nest more than {MAX_NESTING} deep");
            return Err(RawDiagnostic::new(Code::Limit, message));
        }
        if self.path_excess > MAX_PATH_EXCESS {
            return Err(RawDiagnostic::follow_on());
        }
        let span = head.name.as_ref().map_or(operands.span(), |name| name.span);
        let written = head
            .name
            .as_ref()
            .map(|name| self.constants.name(name, span))
            .transpose()?;
        let access = access(operands);
        let copy =
            self.constants
                .copy(written.unwrap_or_default(), operands.attribute("copy"), cx)?;
        let stated = operands
            .attribute("name")
            .map(|name| self.constants.expect_reference(name, cx));
        let name = stated.transpose()?.map_or(copy, |stated| {
            Some(self.constants.resolve(stated))
                .filter(|&id| id != ConstId::NONE)
                .unwrap_or(stated)
        });
        let is_unique = !operands.flag(keywords::DUPLICATE);
        let module = &mut self.constants.draft.module;
        let id = DeclId(module.declarations.len() as u32);
        let parent = self.scopes.last().map(|scope| scope.id);
        module.declarations.push(Declaration::new(
            kind,
            access.unwrap_or(Access::Public),
            parent,
            name,
        ));
        if let Some((written, name)) = written.zip(head.name.as_ref()).filter(|_| is_unique) {
            let home = (module.owner(id), kind.is_property());
            let can_grow = |scope| {
                module[scope].kind == Kind::Namespace
                    || self.scopes.iter().any(|open| open.id == scope)
            };
            let (first, first_span) = self.declared.claim(home, written, (id, span), can_grow);
            if first != id && kind == Kind::Namespace && module[first].kind == kind {
                module.declarations.pop();
                if access.is_some_and(|access| access != module[first].access) {
                    let error = RawDiagnostic::new(
                        Code::Mismatch,
                        "this changes the namespace's access level",
                    );
                    cx.sink().push(
                        error
                            .at(operands.span())
                            .also(first_span, "first opened here"),
                    );
                }
                return Ok(first);
            } else if first != id {
                cx.sink().push(RawDiagnostic::duplicate(
                    kind.noun(),
                    name,
                    span,
                    first_span,
                ));
            }
        }
        let path = module.path(id);
        self.path_excess += path.len().saturating_sub(FREE_PATH_BYTES);
        if self.path_excess > MAX_PATH_EXCESS {
            let message = format!(
                "what paths have beyond {FREE_PATH_BYTES} bytes each may total at most 8 MiB"
            );
            cx.sink()
                .push(RawDiagnostic::new(Code::Limit, message).at(span));
        }
        self.constants
            .draft
            .debug
            .set_item(id.item(), path.as_bytes(), span);
        Ok(id)
    }

    /// A namespace, contract, template or switch constructor.
    pub(super) fn scope(
        &mut self,
        mut kind: Kind,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let head = Head::read(kind, false, operands)?;
        if kind == Kind::Template && operands.flag(keywords::PARTIAL) {
            kind = Kind::PartialTemplate;
        }
        let id = self.declare(kind, &head, operands, cx)?;
        self.scopes.push(OpenScope {
            id,
            outer_generics: self.generics.len(),
        });
        if kind.has_properties() {
            self.declaration(id).generics = self.declare_generics(head.generics, cx);
            if let Some(parent) = operands.attribute("parent") {
                self.declaration(id).ty = self.checked_type(parent, cx);
            }
        }
        Ok(())
    }

    pub(super) fn alias(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = Head::read(Kind::Alias, false, operands)?;
        let ty = head.value.ok_or_else(|| {
            RawDiagnostic::new(Code::Operand, "expected `=` and a type after the name")
        })?;
        let id = self.declare(Kind::Alias, &head, operands, cx)?;
        let outer = self.generics.len();
        self.declaration(id).generics = self.declare_generics(head.generics, cx);
        self.declaration(id).ty = self.checked_type(ty, cx);
        self.generics.truncate(outer);
        Ok(())
    }

    pub(super) fn property(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = Head::read(Kind::Property, false, operands)?;
        let kind = if operands.flag(keywords::PARTIAL) {
            Kind::PartialProperty
        } else {
            Kind::Property
        };
        let owner = self
            .scopes
            .last()
            .map(|scope| self.constants.draft.module[scope.id].kind);
        if kind == Kind::PartialProperty && owner != Some(Kind::PartialTemplate) {
            let message = "only a partial template can have a partial property";
            return Err(RawDiagnostic::new(Code::Misplaced, message)
                .help("add `partial` to its `.template`"));
        }
        self.typed(kind, &head, operands, cx).map(drop)
    }

    pub(super) fn global(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = Head::read(Kind::Static, false, operands)?;
        let id = self.typed(Kind::Static, &head, operands, cx)?;
        if let Some(value) = head.value {
            let push = self.initial_value(value, head.ty, cx)?;
            self.initial_values.push((id, push));
        }
        Ok(())
    }

    fn typed(
        &mut self,
        kind: Kind,
        head: &Head,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<DeclId> {
        let id = self.declare(kind, head, operands, cx)?;
        self.declaration(id).ty = match head.ty {
            Some(ty) => self.checked_type(ty, cx),
            None => self.any_type(operands.span()),
        };
        Ok(id)
    }

    /// A static property that holds a function, a constructor, or a case.
    pub(super) fn with_code(
        &mut self,
        kind: Kind,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let head = Head::read(kind, true, operands)?;
        let shared = kind
            .has_body()
            .then(|| operands.attribute("body"))
            .flatten();
        let shared = shared
            .map(|body| self.constants.expect_reference(body, cx))
            .transpose()?;
        let id = self.declare(kind, &head, operands, cx)?;
        let outer_generics = self.generics.len();
        let mut generics = self.declare_generics(head.generics, cx);
        if kind.has_generics() {
            self.declaration(id).generics = std::mem::take(&mut generics);
        }
        self.declaration(id).ty = match head.ty {
            Some(ty) => self.checked_type(ty, cx),
            None => {
                let signature = self.signature(generics, head.arguments, head.result, cx);
                let ty = Constant::Type(Type::of(Term::Function(signature)));
                self.constants.intern(ty, operands.span())
            }
        };
        let name = keywords::function_name(b"", self.constants.draft.module.path(id).as_bytes());
        let naming = shared.is_none().then_some(Naming::Usual);
        let function = self.open_function(name, naming, operands, cx);
        self.function().outer_generics = outer_generics;
        self.function().is_shared = shared.is_some();
        let named = self.function().take_signature(head.arguments);
        cx.sink().check(named);
        match kind {
            Kind::Static => self.functions_to_assign.push((id, function)),
            _ => self.declaration(id).body = shared.unwrap_or(function),
        }
        Ok(())
    }
}
