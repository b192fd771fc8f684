//! Reading type expressions into constants.

use super::Assembler;
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{ConstId, Constant, PropertyType, Signature, Term, Type};
use crate::source::Span;
use crate::syntax::{Expr, Exprs, Form};

/// How deep the types of one line may nest. This bounds the recursion here.
const MAX_DEPTH: usize = 100;

/// Returns the two sides of `name: type`, or all of `expr` if it has no colon.
pub(super) fn split_annotation(expr: Expr) -> (Expr, Option<Expr>) {
    match expr.form() {
        Form::Typed(name, ty) => (name, Some(ty)),
        _ => (expr, None),
    }
}

/// Whether `expr` is `keyword()`.
fn is_empty_call(expr: Expr, keyword: &str) -> bool {
    matches!(expr.form(), Form::Call(base, items) if base.is_word(keyword) && items.count() == 0)
}

impl Assembler {
    pub(super) fn read_type(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Form::Index(inner) = expr.form() {
            return self.constants.read_reference(inner, cx);
        }
        if self.type_depth == MAX_DEPTH {
            let message = format!("types nest more than {MAX_DEPTH} deep");
            let error = RawDiagnostic::new(Code::Limit, message).at(expr.span());
            return Err(error.help("name a part with `.type`"));
        }

        self.type_depth += 1;
        let union = self.read_union(expr, cx);
        self.type_depth -= 1;

        Ok(self.constants.intern(Constant::Type(union?), expr.span()))
    }

    /// Reads a type, or reports its error and returns 0 so that the rest of the line can be read.
    pub(super) fn read_type_or_report(&mut self, expr: Expr, cx: &mut Context) -> ConstId {
        let ty = self.read_type(expr, cx);
        cx.sink().check(ty).unwrap_or(ConstId::NONE)
    }

    /// Returns `{}?`, which every value satisfies.
    pub(super) fn any_type(&mut self, span: Span) -> ConstId {
        let mut ty = Type::of(Term::Contract(Vec::new()));
        ty.optional = true;
        self.constants.intern(Constant::Type(ty), span)
    }

    fn read_union(&mut self, whole: Expr, cx: &mut Context) -> Result<Type> {
        let mut ty = Type::default();

        // Nested unions are flattened. The stack is taken from its end, so they go on it reversed.
        let mut pending = vec![whole];
        while let Some(expr) = pending.pop() {
            match expr.form() {
                Form::Optional(inner) => {
                    // Only a whole type can be optional, so `A | B?` is the same as `(A | B)?`.
                    ty.optional = true;
                    pending.push(inner);
                }
                Form::Union => pending.extend(expr.chain().into_iter().rev()),
                _ if is_empty_call(expr, keywords::EMPTY_UNION) => {}
                _ => ty.alternatives.push(self.read_intersection(expr, cx)?),
            }
        }
        Ok(ty)
    }

    fn read_intersection(&mut self, whole: Expr, cx: &mut Context) -> Result<Vec<Term>> {
        let mut terms = Vec::new();

        let mut pending = vec![whole];
        while let Some(expr) = pending.pop() {
            match expr.form() {
                Form::Intersection => pending.extend(expr.chain().into_iter().rev()),
                Form::Union | Form::Optional(_) => return Err(union_in_intersection(expr)),
                _ if is_empty_call(expr, keywords::EMPTY_INTERSECTION) => {}
                _ => terms.push(self.read_term(expr, cx)?),
            }
        }
        Ok(terms)
    }

    fn read_term(&mut self, expr: Expr, cx: &mut Context) -> Result<Term> {
        match expr.form() {
            Form::Name => self.read_named_term(expr, cx),
            Form::Generic(path, arguments) => self.read_type_reference(path, arguments, cx),
            Form::Record(properties) => self.read_inline_contract(properties, cx),
            Form::Arrow(..) => Ok(Term::Function(self.read_function_type(expr, cx)?)),
            Form::Call(keyword, items) => self.read_keyword_term(expr, keyword, items, cx),
            Form::List(_) => Err(expr.expected("a type").help("an array is `Array<T>`")),
            _ => Err(expr.expected("a type")),
        }
    }

    /// Reads a name with no type arguments. A generic parameter hides a path of the same name.
    fn read_named_term(&mut self, name: Expr, cx: &mut Context) -> Result<Term> {
        if name.is_word(keywords::VOID) {
            return Err(name
                .expected("a type")
                .note("`void` only stands after `->`"));
        }

        let word = name.word();
        match word.and_then(|word| self.generics.get_index_of(word)) {
            Some(number) => Ok(Term::Parameter(number as u32)),
            None => self.read_type_reference(name, [], cx),
        }
    }

    /// Reads `switch(…)`, `ref(…)` or `generic(N)`.
    fn read_keyword_term(
        &mut self,
        whole: Expr,
        keyword: Expr,
        mut items: Exprs,
        cx: &mut Context,
    ) -> Result<Term> {
        if keyword.is_word(keywords::SWITCH) {
            let cases = items.map(|case| self.read_function_type(case, cx));
            return Ok(Term::Switch(cases.collect::<Result<_>>()?));
        }

        if let Some(first) = items.next() {
            if keyword.is_word(keywords::REFERENCE) {
                return self.read_type_reference(first, items, cx);
            }
            if keyword.is_word(keywords::PARAMETER) && items.next().is_none() {
                let number = cx.int_in(first, 0..=u32::MAX, "a generic parameter's number")?;
                return Ok(Term::Parameter(number));
            }
        }

        let help = "a function's type is written `(A, B) -> R`";
        Err(whole.expected("a type").help(help))
    }

    fn read_type_reference<'a>(
        &mut self,
        path: Expr,
        arguments: impl IntoIterator<Item = Expr<'a>>,
        cx: &mut Context,
    ) -> Result<Term> {
        let id = self.read_name(path, "a type's name", cx)?;
        self.constants.use_as_path(id, path.span());

        let arguments = arguments
            .into_iter()
            .map(|argument| self.read_type(argument, cx));
        Ok(Term::Reference(id, arguments.collect::<Result<_>>()?))
    }

    fn read_inline_contract(&mut self, items: Exprs, cx: &mut Context) -> Result<Term> {
        let mut properties = Vec::new();
        for item in items {
            let (name, Some(ty)) = split_annotation(item) else {
                return Err(item.expected("a property, as in `name: String`"));
            };
            properties.push(PropertyType {
                name: self.read_name(name, "a property's name", cx)?,
                ty: self.read_type(ty, cx)?,
            });
        }
        Ok(Term::Contract(properties))
    }

    /// Reads `(A, B) -> R`, or `fn<T>(T) -> R`.
    fn read_function_type(&mut self, expr: Expr, cx: &mut Context) -> Result<Signature> {
        let Some(parts) = FunctionType::split(expr) else {
            return Err(expr.expected("a function's type, as in `(Int) -> Int`"));
        };

        let outer_generics = self.generics.len();
        let bounds = self.declare_generics(parts.generics, cx);
        let signature = self.read_signature(bounds, Some(parts.arguments), Some(parts.result), cx);
        self.generics.truncate(outer_generics);
        Ok(signature)
    }

    /// Reads the types of a signature. Its arguments may have names, which are passed over.
    pub(super) fn read_signature(
        &mut self,
        bounds: Vec<ConstId>,
        arguments: Option<Exprs>,
        result: Option<Expr>,
        cx: &mut Context,
    ) -> Signature {
        let mut signature = Signature {
            generics: bounds,
            ..Signature::default()
        };

        for argument in arguments.into_iter().flatten() {
            let (_, annotation) = split_annotation(argument);
            let ty = self.read_type_or_report(annotation.unwrap_or(argument), cx);
            signature.arguments.push(ty);
        }

        if let Some(result) = result
            && !result.is_word(keywords::VOID)
        {
            signature.result = self.read_type_or_report(result, cx);
        }
        signature
    }

    /// Brings `T, U: Bound` into scope, and returns the bound of each, or 0.
    pub(super) fn declare_generics(
        &mut self,
        parameters: Option<Exprs>,
        cx: &mut Context,
    ) -> Vec<ConstId> {
        let Some(parameters) = parameters else {
            return Vec::new();
        };

        // A bound may mention any of the parameters, so all are declared first.
        for (name, _) in parameters.map(split_annotation) {
            cx.sink().check(self.declare_generic(name));
        }

        let read_bound = |parameter| match split_annotation(parameter) {
            (_, Some(bound)) => self.read_type_or_report(bound, cx),
            (_, None) => ConstId::NONE,
        };
        parameters.map(read_bound).collect()
    }

    fn declare_generic(&mut self, name: Expr) -> Result<()> {
        let Some(word) = name.word() else {
            return Err(name.expected("a generic parameter's name"));
        };

        let first = *self.generics.entry(word.into()).or_insert(name.span());
        if first != name.span() {
            return Err(RawDiagnostic::duplicate(
                "generic parameter",
                word,
                name.span(),
                first,
            ));
        }
        Ok(())
    }
}

/// The parts of `fn<generics>(arguments) -> result`, in which `fn` is needed only before generics.
struct FunctionType<'a> {
    generics: Option<Exprs<'a>>,
    arguments: Exprs<'a>,
    result: Expr<'a>,
}

impl<'a> FunctionType<'a> {
    fn split(expr: Expr<'a>) -> Option<Self> {
        let Form::Arrow(left, result) = expr.form() else {
            return None;
        };
        if let Some(arguments) = left.parenthesized() {
            return Some(FunctionType {
                generics: None,
                arguments,
                result,
            });
        }

        let Form::Call(base, arguments) = left.form() else {
            return None;
        };
        let (keyword, generics) = match base.form() {
            Form::Generic(keyword, generics) => (keyword, Some(generics)),
            _ => (base, None),
        };
        keyword.is_word(keywords::FUNCTION).then_some(FunctionType {
            generics,
            arguments,
            result,
        })
    }
}

fn union_in_intersection(expr: Expr) -> RawDiagnostic {
    let message = "a union or optional type cannot stand inside an intersection";
    RawDiagnostic::new(Code::Unsupported, message)
        .at(expr.span())
        .help("write `A & C | B & C` for `(A | B) & C`, and `(A & B)?` for `A & B?`")
}
