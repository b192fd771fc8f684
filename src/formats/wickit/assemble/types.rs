//! Type expressions to constants.

use super::Assembler;
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{ConstId, Constant, Signature, Term, Type};
use crate::source::Span;
use crate::syntax::{Expr, Exprs, Form};

/// How deep the types of one line may nest.
const MAX_DEPTH: usize = 100;

/// Whether `expr` is `keyword()`.
fn is_empty_call(expr: Expr, keyword: &str) -> bool {
    matches!(expr.form(), Form::Call(base, items) if base.is_word(keyword) && items.count() == 0)
}

/// The two sides of `name: type`, or the name alone.
pub(super) fn annotated(expr: Expr) -> (Expr, Option<Expr>) {
    if let Form::Typed(name, ty) = expr.form() {
        (name, Some(ty))
    } else {
        (expr, None)
    }
}

impl Assembler {
    pub(super) fn ty(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Form::Index(inner) = expr.form() {
            return self.constants.reference(inner, cx);
        }
        if self.type_depth == MAX_DEPTH {
            let error = RawDiagnostic::new(
                Code::Limit,
                format!("types nest more than {MAX_DEPTH} deep"),
            );
            return Err(error.at(expr.span()).help("name a part with `.type`"));
        }
        self.type_depth += 1;
        let ty = self.union(expr, cx);
        self.type_depth -= 1;
        Ok(self.constants.intern(Constant::Type(ty?), expr.span()))
    }

    /// Like [`Assembler::ty`], but it reports an error and lets the rest of the line be read.
    pub(super) fn checked_type(&mut self, expr: Expr, cx: &mut Context) -> ConstId {
        let ty = self.ty(expr, cx);
        cx.sink().check(ty).unwrap_or_default()
    }

    /// `{}?`, which every value satisfies.
    pub(super) fn any_type(&mut self, span: Span) -> ConstId {
        let ty = Type {
            optional: true,
            ..Type::of(Term::Contract(Vec::new()))
        };
        self.constants.intern(Constant::Type(ty), span)
    }

    /// `A | B?` is the same as `(A | B)?`.
    fn union(&mut self, expr: Expr, cx: &mut Context) -> Result<Type> {
        let (mut ty, mut pending) = (Type::default(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match expr.form() {
                Form::Optional(inner) => {
                    ty.optional = true;
                    pending.push(inner);
                }
                Form::Union => pending.extend(expr.chain().into_iter().rev()),
                _ if is_empty_call(expr, keywords::EMPTY_UNION) => {}
                _ => ty.alternatives.push(self.intersection(expr, cx)?),
            }
        }
        Ok(ty)
    }

    fn intersection(&mut self, expr: Expr, cx: &mut Context) -> Result<Vec<Term>> {
        let (mut terms, mut pending) = (Vec::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match expr.form() {
                Form::Intersection => pending.extend(expr.chain().into_iter().rev()),
                Form::Union | Form::Optional(_) => {
                    let message = "a union or optional type cannot stand inside an intersection";
                    let help =
                        "write `A & C | B & C` for `(A | B) & C`, and `(A & B)?` for `A & B?`";
                    return Err(RawDiagnostic::new(Code::Unsupported, message)
                        .at(expr.span())
                        .help(help));
                }
                _ if is_empty_call(expr, keywords::EMPTY_INTERSECTION) => {}
                _ => terms.push(self.term(expr, cx)?),
            }
        }
        Ok(terms)
    }

    fn term(&mut self, expr: Expr, cx: &mut Context) -> Result<Term> {
        Ok(match expr.form() {
            Form::Name if expr.is_word(keywords::VOID) => {
                return Err(expr
                    .expected("a type")
                    .note("`void` only stands after `->`"));
            }
            Form::Name => match expr
                .word()
                .and_then(|word| self.generics.get_index_of(word))
            {
                Some(number) => Term::Parameter(number as u32),
                None => self.reference(expr, [], cx)?,
            },
            Form::Generic(path, arguments) => self.reference(path, arguments, cx)?,
            Form::Record(properties) => self.contract(properties, cx)?,
            Form::Arrow(..) => Term::Function(self.function_type(expr, cx)?),
            Form::Call(base, items) => self.keyword_term(expr, base, items, cx)?,
            Form::List(_) => return Err(expr.expected("a type").help("an array is `Array<T>`")),
            _ => return Err(expr.expected("a type")),
        })
    }

    fn keyword_term(
        &mut self,
        whole: Expr,
        base: Expr,
        mut items: Exprs,
        cx: &mut Context,
    ) -> Result<Term> {
        if base.is_word(keywords::SWITCH) {
            let cases = items.map(|case| self.function_type(case, cx));
            return cases.collect::<Result<_>>().map(Term::Switch);
        }
        match items.next() {
            Some(path) if base.is_word(keywords::REFERENCE) => self.reference(path, items, cx),
            Some(number) if base.is_word(keywords::PARAMETER) && items.next().is_none() => cx
                .int_in(number, 0..=u32::MAX, "a generic parameter's number")
                .map(Term::Parameter),
            _ => Err(whole
                .expected("a type")
                .help("a function's type is written `(A, B) -> R`")),
        }
    }

    fn reference<'a>(
        &mut self,
        path: Expr,
        arguments: impl IntoIterator<Item = Expr<'a>>,
        cx: &mut Context,
    ) -> Result<Term> {
        let id = self.name(path, "a type's name", cx)?;
        self.constants.use_as_path(id, path.span());
        let arguments = arguments.into_iter().map(|argument| self.ty(argument, cx));
        Ok(Term::Reference(id, arguments.collect::<Result<_>>()?))
    }

    fn contract(&mut self, properties: Exprs, cx: &mut Context) -> Result<Term> {
        let property = |property: Expr| match annotated(property) {
            (name, Some(ty)) => Ok((self.name(name, "a property's name", cx)?, self.ty(ty, cx)?)),
            _ => Err(property.expected("a property, as in `name: String`")),
        };
        properties
            .map(property)
            .collect::<Result<_>>()
            .map(Term::Contract)
    }

    /// `(A, B) -> R`, or `fn<T>(T) -> R`.
    fn function_type(&mut self, expr: Expr, cx: &mut Context) -> Result<Signature> {
        let expected = || expr.expected("a function's type, as in `(Int) -> Int`");
        let Form::Arrow(left, result) = expr.form() else {
            return Err(expected());
        };
        let (generics, arguments) = match (left.parenthesized(), left.form()) {
            (Some(arguments), _) => (None, arguments),
            (None, Form::Call(base, arguments)) => match base.form() {
                Form::Generic(base, generics) if base.is_word(keywords::FUNCTION) => {
                    (Some(generics), arguments)
                }
                _ if base.is_word(keywords::FUNCTION) => (None, arguments),
                _ => return Err(expected()),
            },
            _ => return Err(expected()),
        };
        let outer = self.generics.len();
        let generics = self.declare_generics(generics, cx);
        let signature = self.signature(generics, Some(arguments), Some(result), cx);
        self.generics.truncate(outer);
        Ok(signature)
    }

    /// Arguments may have names, which are passed over here.
    pub(super) fn signature(
        &mut self,
        generics: Vec<ConstId>,
        arguments: Option<Exprs>,
        result: Option<Expr>,
        cx: &mut Context,
    ) -> Signature {
        let types = arguments
            .into_iter()
            .flatten()
            .map(|item| annotated(item).1.unwrap_or(item));
        let arguments = types.map(|ty| self.checked_type(ty, cx)).collect();
        let result = result.filter(|result| !result.is_word(keywords::VOID));
        let result = result.map_or(ConstId::NONE, |result| self.checked_type(result, cx));
        Signature {
            result,
            arguments,
            generics,
        }
    }

    /// Brings `T, U: Bound` into scope, and returns the bounds. A bound may mention any of them.
    pub(super) fn declare_generics(
        &mut self,
        parameters: Option<Exprs>,
        cx: &mut Context,
    ) -> Vec<ConstId> {
        let parameters = || parameters.into_iter().flatten().map(annotated);
        for (name, _) in parameters() {
            let word = name
                .word()
                .ok_or_else(|| name.expected("a generic parameter's name"));
            let Some(word) = cx.sink().check(word) else {
                continue;
            };
            let first = *self.generics.entry(word.into()).or_insert(name.span());
            if first != name.span() {
                cx.sink().push(RawDiagnostic::duplicate(
                    "generic parameter",
                    word,
                    name.span(),
                    first,
                ));
            }
        }
        let bound = |(_, bound): (Expr, Option<Expr>)| {
            bound.map_or(ConstId::NONE, |ty| self.checked_type(ty, cx))
        };
        parameters().map(bound).collect()
    }
}
