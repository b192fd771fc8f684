//! Writing types.
//!
//! A file does not name generic parameters, so they are called `T0`, `T1` and so on. `in_scope` is
//! always how many of them can be named where the type stands.

use super::constants::write_name;
use super::usage::ConstantUsage;
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{ConstId, IndexKind, PropertyType, Signature, Term, Type};
use crate::print::Listing;
use crate::source::Ident;

impl ConstantUsage<'_> {
    pub(super) fn write_type(&self, id: ConstId, in_scope: usize, out: &mut Listing) {
        if out.is_full() {
            return;
        }
        match self.module.ty(id) {
            Some(ty) if !self.of(id).always_by_name => self.write_union(ty, in_scope, out),
            _ => self.write_reference(id, IndexKind::Type, out),
        }
    }

    /// Writes out even a type that is otherwise written by name.
    pub(super) fn write_type_in_full(&self, id: ConstId, out: &mut Listing) {
        if let Some(ty) = self.module.ty(id) {
            self.write_union(ty, 0, out);
        }
    }

    fn write_union(&self, ty: &Type, in_scope: usize, out: &mut Listing) {
        let is_compound = ty.alternatives.len() > 1 || ty.terms().nth(1).is_some();
        let needs_parentheses = ty.optional && is_compound;

        // A function's result would take in any operator that follows it.
        let write_term = |term: &Term, out: &mut Listing| {
            if matches!(term, Term::Function(_)) && (is_compound || ty.optional) {
                self.write_term(term, in_scope, out.raw("("));
                out.raw(")");
            } else {
                self.write_term(term, in_scope, out);
            }
        };

        if needs_parentheses {
            out.raw("(");
        }
        write_joined(
            &ty.alternatives,
            " | ",
            keywords::EMPTY_UNION,
            out,
            |terms, out| {
                write_joined(terms, " & ", keywords::EMPTY_INTERSECTION, out, write_term);
            },
        );
        if needs_parentheses {
            out.raw(")");
        }
        if ty.optional {
            out.raw("?");
        }
    }

    fn write_term(&self, term: &Term, in_scope: usize, out: &mut Listing) {
        match term {
            Term::Contract(properties) => {
                out.raw("{");
                out.list(properties, |out, &property| {
                    self.write_property(property, in_scope, out)
                });
                out.raw("}");
            }
            Term::Function(signature) => self.write_function_type(signature, in_scope, out),
            Term::Switch(cases) => {
                out.raw(keywords::SWITCH).raw("(");
                out.list(cases, |out, case| {
                    self.write_function_type(case, in_scope, out)
                });
                out.raw(")");
            }
            Term::Reference(path, arguments) => {
                self.write_named_type(*path, arguments, in_scope, out)
            }
            &Term::Parameter(number) if (number as usize) < in_scope => {
                out.raw("T").int(number);
            }
            &Term::Parameter(number) => {
                out.raw(keywords::PARAMETER).raw("(").int(number).raw(")");
            }
        }
    }

    fn write_property(&self, property: PropertyType, in_scope: usize, out: &mut Listing) {
        if let Some(name) = self.plain_name(property.name) {
            out.name(name.as_bytes());
        } else {
            self.write_reference(property.name, IndexKind::Name, out);
        }
        self.write_type(property.ty, in_scope, out.raw(": "));
    }

    /// Writes `path<A, B>`, or `ref(#path, A, B)` if the path cannot stand in place.
    fn write_named_type(
        &self,
        path: ConstId,
        arguments: &[ConstId],
        in_scope: usize,
        out: &mut Listing,
    ) {
        let Some(text) = self.plain_name(path) else {
            out.raw(keywords::REFERENCE).raw("(");
            self.write_reference(path, IndexKind::Name, out);
            for &argument in arguments {
                self.write_type(argument, in_scope, out.raw(", "));
            }
            out.raw(")");
            return;
        };

        write_name(text.as_bytes(), is_reserved_in_type, out);
        if !arguments.is_empty() {
            out.raw("<");
            out.list(arguments, |out, &argument| {
                self.write_type(argument, in_scope, out)
            });
            out.raw(">");
        }
    }

    fn write_function_type(&self, signature: &Signature, in_scope: usize, out: &mut Listing) {
        if !signature.generics.is_empty() {
            out.raw(keywords::FUNCTION);
        }
        self.write_signature(signature, &[], in_scope, out);

        // Only the arrow makes it a type, so that cannot be left out as in a declaration.
        if !signature.result.is_given() {
            out.raw(" -> ").raw(keywords::VOID);
        }
    }

    /// Writes `<T0>(a: A, B) -> R`, with no result for `void`. The first arguments get `names`.
    /// Returns how many generic parameters are in scope inside it.
    pub(super) fn write_signature(
        &self,
        signature: &Signature,
        names: &[Ident],
        outer: usize,
        out: &mut Listing,
    ) -> usize {
        let in_scope = self.write_generics(&signature.generics, outer, out);

        out.raw("(");
        out.list(
            signature.arguments.iter().enumerate(),
            |out, (number, &ty)| {
                if let Some(name) = names.get(number) {
                    out.name(name).raw(": ");
                }
                self.write_type(ty, in_scope, out);
            },
        );
        out.raw(")");

        if signature.result.is_given() {
            self.write_type(signature.result, in_scope, out.raw(" -> "));
        }
        in_scope
    }

    /// Writes `<T0, T1: Bound>`, if there are any. Returns how many are then in scope.
    pub(super) fn write_generics(
        &self,
        bounds: &[ConstId],
        outer: usize,
        out: &mut Listing,
    ) -> usize {
        if bounds.is_empty() {
            return outer;
        }

        let in_scope = outer + bounds.len();
        out.raw("<");
        out.list((outer..).zip(bounds), |out, (number, &bound)| {
            out.raw("T").int(number);
            if bound.is_given() {
                self.write_type(bound, in_scope, out.raw(": "));
            }
        });
        out.raw(">");
        in_scope
    }
}

/// Writes `items` with `separator` between them, or `keyword_if_empty()` if there are none.
fn write_joined<T>(
    items: &[T],
    separator: &str,
    keyword_if_empty: &str,
    out: &mut Listing,
    write_item: impl Fn(&T, &mut Listing),
) {
    let Some((first, rest)) = items.split_first() else {
        out.raw(keyword_if_empty).raw("()");
        return;
    };

    write_item(first, out);
    for item in rest {
        write_item(item, out.raw(separator));
    }
}

/// Whether a path would be read as `void`, or as one of the generic parameters.
fn is_reserved_in_type(path: &[u8]) -> bool {
    match path {
        [b'T', digits @ ..] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
        _ => path.eq_ignore_ascii_case(keywords::VOID.as_bytes()),
    }
}
