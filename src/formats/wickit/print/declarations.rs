//! The lines and blocks of declarations.

use super::constants::write_name;
use super::instruction::LocalNames;
use super::names::Home;
use super::{Printer, is_call_word};
use crate::collections::HashSet;
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{
    Access, ConstId, DeclId, DeclKind, Declaration, IndexKind, Signature,
};
use crate::index::Index;
use crate::print::{Listing, Nested};
use crate::source::Ident;

/// The code of a declaration.
#[derive(Clone, Copy)]
enum Body {
    /// The declaration's block holds this function.
    Own(ConstId),
    /// This function stands elsewhere, and `body=` refers to it.
    Elsewhere(ConstId),
}

/// A declaration, with what the others decide about it.
struct Listed {
    id: DeclId,
    /// How many generic parameters those round it have.
    outer_generics: usize,
    is_duplicate: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn print_declarations(&mut self) {
        let declarations = self.list_declarations();
        let bytes = self.module.code_bytes();

        let Printer {
            module,
            debug,
            is_tidy,
            names,
            constants,
            ..
        } = *self;
        let print = |(): &mut (), listed: &Listed, out: &mut Listing| {
            let mut printer = Printer {
                module,
                debug,
                is_tidy,
                names,
                constants,
                out,
            };
            let duplicate = listed.is_duplicate.then_some(keywords::DUPLICATE);
            let flags = flags_of(&module[listed.id]).chain(duplicate);
            printer.print_declaration(listed.id, listed.outer_generics, flags);
        };
        self.out.print_all(&declarations, bytes, &mut (), print);
    }

    fn list_declarations(&self) -> Vec<Nested<Listed>> {
        let module = self.module;
        let parameter_counts = module.parameter_counts();
        let mut open_blocks: Vec<DeclId> = Vec::new();
        let mut properties = HashSet::default();

        let mut list = Vec::with_capacity(module.declarations.len());
        for (id, declaration) in module.numbered_declarations() {
            while !open_blocks.is_empty() && open_blocks.last().copied() != declaration.parent {
                open_blocks.pop();
            }

            let is_duplicate = match module.name(declaration.name) {
                Some(name) if declaration.kind.is_property() => {
                    !properties.insert((declaration.parent, name))
                }
                _ => self.names.scopes.duplicate_of(id).is_some(),
            };
            let item = Listed {
                id,
                outer_generics: parameter_counts[id.index()] - declaration.generics.len(),
                is_duplicate,
            };
            let depth = open_blocks.len();
            list.push(Nested { item, depth });

            if declaration.kind.has_members() {
                open_blocks.push(id);
            }
        }
        list
    }

    /// Prints a declaration with its code. If it can have members, its block is left open.
    fn print_declaration(
        &mut self,
        id: DeclId,
        outer_generics: usize,
        flags: impl Iterator<Item = &'static str>,
    ) {
        let declaration = &self.module[id];
        let body = self.body_of(id);
        let signature = body.and_then(|_| self.signature_of(declaration));
        let argument_count = signature.map_or(0, |signature| signature.arguments.len());
        let locals = match body {
            Some(Body::Own(function)) => self.local_names(function, argument_count),
            _ => LocalNames::default(),
        };

        let directive = match body {
            Some(_) if declaration.kind == DeclKind::Static => keywords::FUNC,
            _ => keywords::directive(declaration.kind),
        };
        if body.is_some() || declaration.kind.has_members() {
            self.out.open(directive);
        } else {
            self.out.line(directive);
        }

        self.write_declared_name(declaration, signature);
        let in_scope =
            self.write_declared_type(declaration, signature, &locals.arguments, outer_generics);
        if let Some(value) = self.names.initial_values.get(&id) {
            self.out.raw(" = ").raw(value);
        }
        for flag in flags {
            self.out.flag(flag);
        }
        self.write_name_override(declaration);

        match body {
            Some(Body::Own(function)) => {
                self.write_function_name_override(function);
                self.print_body(function, locals, argument_count, in_scope);
            }
            Some(Body::Elsewhere(function)) => {
                self.constants.write_reference(
                    function,
                    IndexKind::Function,
                    self.out.attribute("body"),
                );
                self.out.close();
            }
            None => {}
        }
    }

    fn body_of(&self, id: DeclId) -> Option<Body> {
        let declaration = &self.module[id];
        let function = if declaration.kind.has_body() {
            declaration.body
        } else {
            *self.names.static_functions.get(&id)?
        };

        Some(if self.names.home(function) == Some(Home::Declared(id)) {
            Body::Own(function)
        } else {
            Body::Elsewhere(function)
        })
    }

    /// The signature with which a declaration that has code can be written, in place of a type.
    fn signature_of(&self, declaration: &Declaration) -> Option<&'a Signature> {
        let signature = self.constants.plain_signature(declaration.ty)?;

        // After a constructor's name, `<T>` gives the generic parameters of the declaration itself.
        let would_be_misread = declaration.kind.has_generics() && !signature.generics.is_empty();
        (!would_be_misread).then_some(signature)
    }

    /// The text of a declaration's name, if that can stand in place.
    fn name_in_place(&self, declaration: &Declaration) -> Option<&'a str> {
        let text = self.module.name(declaration.name)?;
        (!self.constants.of(declaration.name).always_by_name).then_some(text)
    }

    fn write_declared_name(&mut self, declaration: &Declaration, signature: Option<&Signature>) {
        if let Some(name) = self.name_in_place(declaration) {
            return write_name(name.as_bytes(), is_reserved_as_declared, self.out.operand());
        }
        if declaration.kind == DeclKind::Switch {
            return;
        }

        // A constructor's arguments can stand alone, but anything else needs a name before it.
        self.out.operand();
        let starts_with_arguments = signature.is_some() && declaration.generics.is_empty();
        if !(declaration.kind.may_be_nameless() && starts_with_arguments) {
            self.out.raw(keywords::NAMELESS);
        }
    }

    /// Writes the generic parameters and the type. Returns how many parameters are then in scope.
    fn write_declared_type(
        &mut self,
        declaration: &Declaration,
        signature: Option<&Signature>,
        argument_names: &[Ident],
        outer_generics: usize,
    ) -> usize {
        let constants = self.constants;
        let in_scope = constants.write_generics(&declaration.generics, outer_generics, self.out);
        if let Some(signature) = signature {
            return constants.write_signature(signature, argument_names, in_scope, self.out);
        }

        let ty = declaration.ty;
        if declaration.kind == DeclKind::Alias {
            constants.write_type(ty, in_scope, self.out.raw(" = "));
        } else if !declaration.kind.has_members() {
            constants.write_type(ty, in_scope, self.out.raw(": "));
        } else if ty.is_given() {
            constants.write_type(ty, in_scope, self.out.attribute("parent"));
        }
        in_scope
    }

    /// Writes `copy=` or `name=`, if the text of the name does not give the right constant.
    fn write_name_override(&mut self, declaration: &Declaration) {
        let name = declaration.name;
        if self.name_in_place(declaration).is_some() {
            self.constants.write_copy(name, self.out);
        } else if name.is_given() {
            self.constants
                .write_reference(name, IndexKind::Name, self.out.attribute("name"));
        }
    }
}

fn flags_of(declaration: &Declaration) -> impl Iterator<Item = &'static str> {
    let is_partial = matches!(
        declaration.kind,
        DeclKind::PartialTemplate | DeclKind::PartialProperty
    );
    let partial = is_partial.then_some(keywords::PARTIAL);
    let access = (declaration.access != Access::Public).then_some(declaration.access.word());
    [partial, access].into_iter().flatten()
}

/// Whether a declared name needs backticks to be read as one.
fn is_reserved_as_declared(name: &[u8]) -> bool {
    name == keywords::NAMELESS.as_bytes()
        || name.contains(&b'.')
        || keywords::is_flag(name)
        || is_call_word(name)
}
