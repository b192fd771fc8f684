//! The directives that declare something.

use super::duplicates::{Declared, NameTable};
use super::function::FunctionName;
use super::head::Head;
use super::initialiser::{Push, StaticValue};
use super::{Assembler, OpenScope};
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{
    Access, ConstId, Constant, DeclId, DeclKind, Declaration, FREE_PATH_BYTES, MAX_NESTING,
    MAX_PATH_EXCESS, Term, Type,
};
use crate::source::Span;
use crate::syntax::Operands;

/// The directives.
impl Assembler {
    pub(super) fn open_namespace(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        self.open_scope(DeclKind::Namespace, operands, cx)
    }

    pub(super) fn open_contract(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        self.open_scope(DeclKind::Contract, operands, cx)
    }

    pub(super) fn open_template(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        self.open_scope(DeclKind::Template, operands, cx)
    }

    pub(super) fn open_switch(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.open_scope(DeclKind::Switch, operands, cx)
    }

    pub(super) fn open_func(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.open_with_code(DeclKind::Static, operands, cx)
    }

    pub(super) fn open_constructor(
        &mut self,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        self.open_with_code(DeclKind::Constructor, operands, cx)
    }

    pub(super) fn open_case(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        self.open_with_code(DeclKind::Case, operands, cx)
    }

    pub(super) fn add_alias(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = Head::read(DeclKind::Alias, operands)?;
        let Some(ty) = head.value else {
            let message = "expected `=` and a type after the name";
            return Err(RawDiagnostic::new(Code::Operand, message));
        };
        let id = self.declare(DeclKind::Alias, &head, operands, cx)?;

        let outer_generics = self.generics.len();
        self.module_mut()[id].generics = self.declare_generics(head.generics, cx);
        self.module_mut()[id].ty = self.read_type_or_report(ty, cx);
        self.generics.truncate(outer_generics);
        Ok(())
    }

    pub(super) fn add_property(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = Head::read(DeclKind::Property, operands)?;

        let mut kind = DeclKind::Property;
        if operands.flag(keywords::PARTIAL) {
            let owner = self.scopes.last().map(|scope| self.module()[scope.id].kind);
            if owner != Some(DeclKind::PartialTemplate) {
                let message = "only a partial template can have a partial property";
                let error = RawDiagnostic::new(Code::Misplaced, message);
                return Err(error.help("add `partial` to its `.template`"));
            }
            kind = DeclKind::PartialProperty;
        }

        self.declare_with_type(kind, &head, operands, cx)?;
        Ok(())
    }

    pub(super) fn add_global(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let head = Head::read(DeclKind::Static, operands)?;
        let property = self.declare_with_type(DeclKind::Static, &head, operands, cx)?;

        if let Some(value) = head.value {
            let value = self.read_initial_value(value, head.ty, cx)?;
            self.initial_values.push(StaticValue { property, value });
        }
        Ok(())
    }
}

/// What several directives share.
impl Assembler {
    fn open_scope(
        &mut self,
        mut kind: DeclKind,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let head = Head::read(kind, operands)?;
        if kind == DeclKind::Template && operands.flag(keywords::PARTIAL) {
            kind = DeclKind::PartialTemplate;
        }

        let id = self.declare(kind, &head, operands, cx)?;
        self.scopes.push(OpenScope {
            id,
            outer_generics: self.generics.len(),
        });

        if kind.has_properties() {
            self.module_mut()[id].generics = self.declare_generics(head.generics, cx);
            if let Some(parent) = operands.attribute("parent") {
                self.module_mut()[id].ty = self.read_type_or_report(parent, cx);
            }
        }
        Ok(())
    }

    pub(super) fn close_scope(&mut self) {
        let outer_generics = self.scopes.pop().map_or(0, |scope| scope.outer_generics);
        self.generics.truncate(outer_generics);
    }

    /// Declares a constructor, a case, or a static property that holds a function, and opens that.
    fn open_with_code(
        &mut self,
        kind: DeclKind,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let head = Head::read_with_code(kind, operands)?;
        let mut stated_body = None;
        if kind.has_body()
            && let Some(body) = operands.attribute("body")
        {
            stated_body = Some(self.constants.expect_reference(body, cx)?);
        }

        let id = self.declare(kind, &head, operands, cx)?;
        let outer_generics = self.generics.len();
        self.set_function_type(id, &head, operands.span(), cx);

        // With `body=`, the block's own function is never used, so it takes no name from another.
        let path = keywords::function_name(b"", self.module().path(id).as_bytes());
        let name = match stated_body {
            Some(_) => FunctionName::unlabelled(path),
            None => FunctionName::by_default(path, operands, cx),
        };
        let function = self.open_function(name, operands.span(), cx);

        // The generic parameters stay in scope until the block ends.
        let open = self.function();
        open.outer_generics = outer_generics;
        open.must_be_empty = stated_body.is_some();
        if let Some(arguments) = head.arguments {
            cx.sink().check(open.take_signature(arguments));
        }

        if kind.has_body() {
            self.module_mut()[id].body = stated_body.unwrap_or(function);
        } else {
            self.static_functions.push(StaticValue {
                property: id,
                value: Push::Constant(function),
            });
        }
        Ok(())
    }

    /// Brings the generic parameters of `head` into scope, and gives `id` its type.
    fn set_function_type(&mut self, id: DeclId, head: &Head, span: Span, cx: &mut Context) {
        let bounds = self.declare_generics(head.generics, cx);

        // A static property has no table of generic parameters, so there they go in the signature.
        let mut signature_bounds = Vec::new();
        if self.module()[id].kind.has_generics() {
            self.module_mut()[id].generics = bounds;
        } else {
            signature_bounds = bounds;
        }

        self.module_mut()[id].ty = match head.ty {
            Some(ty) => self.read_type_or_report(ty, cx),
            None => {
                let signature =
                    self.read_signature(signature_bounds, head.arguments, head.result, cx);
                let ty = Type::of(Term::Function(signature));
                self.constants.intern(Constant::Type(ty), span)
            }
        };
    }

    fn declare_with_type(
        &mut self,
        kind: DeclKind,
        head: &Head,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<DeclId> {
        let id = self.declare(kind, head, operands, cx)?;
        self.module_mut()[id].ty = match head.ty {
            Some(ty) => self.read_type_or_report(ty, cx),
            None => self.any_type(operands.span()),
        };
        Ok(id)
    }

    /// Adds a declaration with its name and access level, or finds the namespace that it reopens.
    fn declare(
        &mut self,
        kind: DeclKind,
        head: &Head,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<DeclId> {
        self.check_limits(kind)?;

        let span = head.name.as_ref().map_or(operands.span(), |name| name.span);
        let written_name = match &head.name {
            Some(name) => self.constants.intern_name(name, span)?,
            None => ConstId::NONE,
        };
        let access = Access::ALL
            .into_iter()
            .find(|access| operands.flag(access.word()));
        let stored_name = self.apply_name_overrides(written_name, operands, cx)?;
        let may_repeat_name = operands.flag(keywords::DUPLICATE);

        let id = self.module().next_declaration();
        let parent = self.scopes.last().map(|scope| scope.id);
        let declaration =
            Declaration::new(kind, access.unwrap_or(Access::Public), parent, stored_name);
        self.module_mut().declarations.push(declaration);

        if !may_repeat_name
            && let Some(name) = &head.name
            && let Some(first) = self.find_earlier(written_name, Declared { id, span })
        {
            if kind == DeclKind::Namespace && self.module()[first.id].kind == kind {
                self.module_mut().declarations.pop();
                cx.sink()
                    .check(self.check_reopening(first, access, operands.span()));
                return Ok(first.id);
            }
            cx.sink().push(RawDiagnostic::duplicate(
                kind.noun(),
                name,
                span,
                first.span,
            ));
        }

        self.record_path(id, span, cx);
        Ok(id)
    }

    fn check_limits(&self, kind: DeclKind) -> Result<()> {
        // A property is a part of its owner, and no level of its own.
        if self.scopes.len() == MAX_NESTING && !kind.is_property() {
            let message = format!("declarations nest more than {MAX_NESTING} deep");
            return Err(RawDiagnostic::new(Code::Limit, message));
        }

        // This was reported at the declaration that went over the limit.
        if self.path_excess > MAX_PATH_EXCESS {
            return Err(RawDiagnostic::follow_on());
        }
        Ok(())
    }

    /// Returns the constant to store as a declaration's name, after `copy=` and `name=`.
    fn apply_name_overrides(
        &mut self,
        written: ConstId,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<ConstId> {
        let copy = self
            .constants
            .choose_copy(written, operands.attribute("copy"), cx)?;
        let Some(stated) = operands.attribute("name") else {
            return Ok(copy);
        };

        // Paths are built from the text of names, which a placeholder lacks.
        let placeholder = self.constants.expect_reference(stated, cx)?;
        let resolved = self.constants.resolve(placeholder);
        Ok(if resolved.is_given() {
            resolved
        } else {
            placeholder
        })
    }

    /// Records that `new` is called `name`. Returns an earlier one of that name in the same scope.
    fn find_earlier(&mut self, name: ConstId, new: Declared) -> Option<Declared> {
        let module = &self.constants.output.module;
        let table = NameTable {
            scope: module.owner(new.id),
            holds_properties: module[new.id].kind.is_property(),
        };

        // Only a namespace can be opened again once its block has ended.
        let can_grow = |scope: DeclId| {
            module[scope].kind == DeclKind::Namespace
                || self.scopes.iter().any(|open| open.id == scope)
        };
        let first = self.declared_names.claim(table, name, new, can_grow);
        (first.id != new.id).then_some(first)
    }

    /// A namespace that is opened again may repeat its access level, or leave it out.
    fn check_reopening(&self, first: Declared, access: Option<Access>, span: Span) -> Result<()> {
        if access.is_some_and(|access| access != self.module()[first.id].access) {
            let message = "this changes the namespace's access level";
            let error = RawDiagnostic::new(Code::Mismatch, message).at(span);
            return Err(error.also(first.span, "first opened here"));
        }
        Ok(())
    }

    /// Puts a declaration's path in the debug information, and counts it against the limit.
    fn record_path(&mut self, id: DeclId, span: Span, cx: &mut Context) {
        let path = self.module().path(id);
        self.constants
            .output
            .debug
            .set_item(id.item(), path.as_bytes(), span);

        self.path_excess += path.len().saturating_sub(FREE_PATH_BYTES);
        if self.path_excess > MAX_PATH_EXCESS {
            let message = format!(
                "what paths have beyond {FREE_PATH_BYTES} bytes each may total at most 8 MiB"
            );
            cx.sink()
                .push(RawDiagnostic::new(Code::Limit, message).at(span));
        }
    }
}
