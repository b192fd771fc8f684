//! How each constant is written: in place where that gives the same index, and else by name.

use crate::collections::HashSet;
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, Constant, Module, Signature, Sort, Term, Type};
use crate::formats::wickit::{keywords, utf16};
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing};
use crate::source::Excerpt;
use crate::source::Ident;
use crate::vm::NumberType;

/// Types written in place nest at most this deep.
const MAX_DEPTH: usize = 32;
/// A long name or string is written out this many times at most.
const MAX_REPEATS: usize = 4;
/// About what the punctuation of a term, or a name that stands for a constant, adds to a type.
const SHORT_TEXT: usize = 6;

#[derive(Clone, Default)]
pub(super) struct Usage {
    pub uses: usize,
    /// Which it is among the entries that equal it, from 1.
    pub copy: usize,
    /// Whether it is written by name everywhere.
    pub by_name: bool,
    /// Whether it has to have a name for some use.
    pub needs_name: bool,
    pub name: Option<Ident>,
}

pub(super) struct Spelling<'m> {
    pub module: &'m Module,
    /// By index.
    usage: Vec<Usage>,
    /// Whether the assembler would make another constant table unless `.pool` spells it out.
    pub needs_pool: bool,
    /// The names that `const` would read as a constant, and not as a path.
    pub defined: HashSet<Ident>,
}

/// A few words on a constant, for dumps and maps.
pub(in super::super) fn summary(constant: &Constant) -> String {
    match constant {
        Constant::Name(name) => Ident::ticked(name.as_bytes()),
        Constant::String(units) => format!("\"{}\"", Excerpt(utf16::start_of(units))),
        Constant::Number(ty, bits) => Listing::fragment(|out| number(*ty, *bits, out)),
        Constant::Type(_) | Constant::Function(_) => constant.noun().to_owned(),
    }
}

fn number(ty: NumberType, bits: u64, out: &mut Listing) {
    match ty {
        NumberType::F32 => out.f32(bits as u32),
        NumberType::F64 => out.f64(bits),
        _ => out.int(ty.integer(bits)),
    };
    if !matches!(ty, NumberType::I32 | NumberType::F64) {
        out.raw(": ").raw(BuiltInType::Number(ty).name());
    }
}

/// Writes a name, in backticks if it is reserved where it stands.
pub(super) fn name_unless(name: &[u8], is_reserved: bool, out: &mut Listing) {
    if is_reserved {
        out.quoted_name(name)
    } else {
        out.name(name)
    };
}

fn text_length(constant: &Constant) -> usize {
    match constant {
        Constant::Name(name) => name.len(),
        Constant::String(units) => units.len(),
        _ => 0,
    }
}

impl<'m> Spelling<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let mut usage = vec![Usage::default(); module.slots()];
        let mut is_irregular = false;
        let mut count = |id: ConstId, sort| match module.constant(id) {
            Some(constant) if constant.is(sort) => usage[id.index()].uses += 1,
            other => is_irregular |= other.is_some(),
        };
        module
            .declarations
            .iter()
            .for_each(|declaration| declaration.references(&mut count));
        module
            .constants
            .iter()
            .for_each(|constant| constant.references(&mut count));
        count(module.initialiser, Sort::Function);
        let (firsts, mut copies) = (module.first_equals(), vec![0; module.slots()]);
        for (id, constant) in module.numbered_constants() {
            let (own, copies) = (
                &mut usage[id.index()],
                &mut copies[firsts[id.index()].index()],
            );
            *copies += 1;
            own.copy = *copies;
            own.by_name = match constant {
                Constant::Type(_) => own.copy > 1,
                _ => own.uses > MAX_REPEATS && text_length(constant) > LONG_LITERAL,
            };
            is_irregular |= own.copy > 1;
        }
        let references = |id, out: &mut Vec<ConstId>| {
            module
                .constant(id)
                .into_iter()
                .for_each(|own| own.references(|id, _| out.push(id)));
        };
        let needs_pool = is_irregular
            || !module
                .usual_order(&[], |id| id, references)
                .into_iter()
                .eq(module.numbered_constants().map(|(id, _)| id));
        let mut spelling = Spelling {
            module,
            usage,
            needs_pool,
            defined: HashSet::default(),
        };
        spelling.name_awkward_types();
        spelling
            .usage
            .iter_mut()
            .for_each(|own| own.needs_name |= own.by_name);
        spelling
    }

    /// Those that contain themselves, nest too deep, or are long and used more than once.
    fn name_awkward_types(&mut self) {
        let Spelling { module, usage, .. } = self;
        let order = module.types_inside_out(|id| usage[id.index()].by_name = true);
        let mut extents = vec![(0, 0); module.slots()];
        for (id, ty) in order
            .into_iter()
            .filter_map(|id| Some((id, module.ty(id)?)))
        {
            let generics = ty
                .terms()
                .flat_map(Term::signatures)
                .map(|own| 1 + own.generics.len());
            let parts = ty.alternatives.len() + ty.terms().count() + generics.sum::<usize>();
            let (mut length, mut depth) = (SHORT_TEXT * parts, 1);
            ty.references(|inner, sort| {
                length += 2;
                let Some(constant) = module.constant(inner).filter(|own| own.is(sort)) else {
                    return;
                };
                let own = &mut usage[inner.index()];
                if own.by_name || own.copy > 1 {
                    own.needs_name = true;
                    length += SHORT_TEXT;
                } else {
                    let (inner_length, inner_depth) = extents[inner.index()];
                    length += inner_length + text_length(constant);
                    depth = depth.max(inner_depth + 1);
                }
            });
            let own = &mut usage[id.index()];
            own.by_name |= depth > MAX_DEPTH || length > LONG_LITERAL && own.uses > 1;
            extents[id.index()] = (length, depth);
        }
    }

    /// `id` must be a constant of the module.
    pub(super) fn usage(&self, id: ConstId) -> &Usage {
        &self.usage[id.index()]
    }

    pub(super) fn set_name(&mut self, id: ConstId, name: Ident) {
        self.usage[id.index()].name = Some(name);
    }

    /// The text of a name that can stand in place with no override.
    pub(super) fn plain_name(&self, id: ConstId) -> Option<&'m str> {
        self.module
            .name(id)
            .filter(|_| !self.usage(id).by_name && self.usage(id).copy == 1)
    }

    /// `#name`, or `#3` for an index that does not point at a constant of this sort.
    pub(super) fn reference(&self, id: ConstId, sort: Sort, out: &mut Listing) {
        let fits = self
            .module
            .constant(id)
            .is_some_and(|constant| constant.is(sort));
        match fits.then(|| self.usage(id).name.as_ref()).flatten() {
            Some(name) => out.raw("#").name(name),
            None => out.index(id.0),
        };
    }

    /// A constant as the value of `.const`.
    pub(super) fn value(&self, id: ConstId, out: &mut Listing) {
        match self.module.constant(id) {
            Some(Constant::Name(path)) if path.is_empty() => _ = out.raw(keywords::ROOT),
            Some(Constant::Name(path)) => {
                let is_reserved =
                    **path == *keywords::ROOT || self.defined.contains(path.as_bytes());
                name_unless(path.as_bytes(), is_reserved, out);
            }
            Some(Constant::String(units)) => _ = out.string(&utf16::to_bytes(units)),
            Some(Constant::Number(ty, bits)) => number(*ty, *bits, out),
            Some(Constant::Type(_)) => {
                self.whole_type(id, out.raw(keywords::TYPE).raw("("));
                out.raw(")");
            }
            Some(Constant::Function(_)) | None => self.reference(id, Sort::Function, out),
        }
    }

    /// ` copy=N`, after a constant written in place, unless it is the first with its value.
    pub(super) fn copy(&self, id: ConstId, out: &mut Listing) {
        if self.usage(id).copy > 1 {
            out.attribute("copy").int(self.usage(id).copy);
        }
    }

    /// An instruction's operand. `scope` is the number of generic parameters in scope.
    pub(super) fn operand(&self, id: ConstId, sort: Sort, scope: usize, out: &mut Listing) {
        match self.module.constant(id) {
            _ if sort == Sort::Type => return self.ty(id, scope, out),
            Some(constant) if constant.is(sort) && !self.usage(id).by_name => match constant {
                Constant::Name(name) if sort == Sort::Name => _ = out.name(name.as_bytes()),
                _ => self.value(id, out),
            },
            _ => return self.reference(id, sort, out),
        }
        self.copy(id, out);
    }

    /// The signature, if `id` is the type of a plain function and can stand in place.
    pub(super) fn plain_signature(&self, id: ConstId) -> Option<&'m Signature> {
        self.module
            .signature(id)
            .filter(|_| !self.usage(id).by_name)
    }

    pub(super) fn ty(&self, id: ConstId, scope: usize, out: &mut Listing) {
        match self.module.ty(id) {
            _ if out.is_full() => {}
            Some(ty) if !self.usage(id).by_name => self.union(ty, scope, out),
            _ => self.reference(id, Sort::Type, out),
        }
    }

    /// Writes out even a type that is otherwise written by name.
    pub(super) fn whole_type(&self, id: ConstId, out: &mut Listing) {
        self.module
            .ty(id)
            .into_iter()
            .for_each(|ty| self.union(ty, 0, out));
    }

    fn union(&self, ty: &Type, scope: usize, out: &mut Listing) {
        let is_compound = ty.alternatives.len() > 1 || ty.terms().nth(1).is_some();
        let bracketed = |wanted: bool, out: &mut Listing, write: &dyn Fn(&mut Listing)| {
            write(out.raw(if wanted { "(" } else { "" }));
            out.raw(if wanted { ")" } else { "" });
        };
        bracketed(ty.optional && is_compound, out, &|out| {
            if ty.alternatives.is_empty() {
                out.raw(keywords::EMPTY_UNION).raw("()");
            }
            for (number, terms) in ty.alternatives.iter().enumerate() {
                out.raw(if number > 0 { " | " } else { "" });
                if terms.is_empty() {
                    out.raw(keywords::EMPTY_INTERSECTION).raw("()");
                }
                for (number, term) in terms.iter().enumerate() {
                    let is_exposed =
                        matches!(term, Term::Function(_)) && (is_compound || ty.optional);
                    let out = out.raw(if number > 0 { " & " } else { "" });
                    bracketed(is_exposed, out, &|out| self.term(term, scope, out));
                }
            }
        });
        out.raw(if ty.optional { "?" } else { "" });
    }

    fn term(&self, term: &Term, scope: usize, out: &mut Listing) {
        match term {
            Term::Contract(properties) => {
                out.raw("{").list(properties, |out, &(name, ty)| {
                    match self.plain_name(name) {
                        Some(name) => _ = out.name(name.as_bytes()),
                        None => self.reference(name, Sort::Name, out),
                    }
                    self.ty(ty, scope, out.raw(": "));
                });
                out.raw("}");
            }
            Term::Function(signature) => self.function_type(signature, scope, out),
            Term::Switch(cases) => {
                let out = out.raw(keywords::SWITCH).raw("(");
                out.list(cases, |out, case| self.function_type(case, scope, out))
                    .raw(")");
            }
            Term::Reference(path, arguments) => self.named_type(*path, arguments, scope, out),
            &Term::Parameter(number) if (number as usize) < scope => _ = out.raw("T").int(number),
            &Term::Parameter(number) => {
                _ = out.raw(keywords::PARAMETER).raw("(").int(number).raw(")")
            }
        }
    }

    fn named_type(&self, path: ConstId, arguments: &[ConstId], scope: usize, out: &mut Listing) {
        let Some(text) = self.plain_name(path) else {
            self.reference(path, Sort::Name, out.raw(keywords::REFERENCE).raw("("));
            arguments
                .iter()
                .for_each(|&argument| self.ty(argument, scope, out.raw(", ")));
            out.raw(")");
            return;
        };
        let digits = text.strip_prefix('T').filter(|digits| !digits.is_empty());
        let is_parameter = digits.is_some_and(|digits| digits.bytes().all(|b| b.is_ascii_digit()));
        name_unless(
            text.as_bytes(),
            is_parameter || text.eq_ignore_ascii_case(keywords::VOID),
            out,
        );
        if !arguments.is_empty() {
            out.raw("<")
                .list(arguments, |out, &argument| self.ty(argument, scope, out))
                .raw(">");
        }
    }

    fn function_type(&self, signature: &Signature, scope: usize, out: &mut Listing) {
        out.raw(if signature.generics.is_empty() {
            ""
        } else {
            keywords::FUNCTION
        });
        self.signature(signature, &[], scope, out);
        if signature.result == ConstId::NONE {
            out.raw(" -> ").raw(keywords::VOID);
        }
    }

    /// `<T0>(a: A, B) -> R`, with no result for `void`. Returns the scope inside it.
    pub(super) fn signature(
        &self,
        signature: &Signature,
        names: &[Ident],
        scope: usize,
        out: &mut Listing,
    ) -> usize {
        let scope = self.generics(&signature.generics, scope, out);
        out.raw("(").list(
            signature.arguments.iter().enumerate(),
            |out, (number, &ty)| {
                names
                    .get(number)
                    .into_iter()
                    .for_each(|name| _ = out.name(name).raw(": "));
                self.ty(ty, scope, out);
            },
        );
        out.raw(")");
        if signature.result != ConstId::NONE {
            self.ty(signature.result, scope, out.raw(" -> "));
        }
        scope
    }

    /// `<T0, T1: Bound>`, if there are any. Returns the scope inside them.
    pub(super) fn generics(&self, bounds: &[ConstId], outer: usize, out: &mut Listing) -> usize {
        let scope = outer + bounds.len();
        if !bounds.is_empty() {
            out.raw("<")
                .list((outer..).zip(bounds), |out, (number, &bound)| {
                    out.raw("T").int(number);
                    if bound != ConstId::NONE {
                        self.ty(bound, scope, out.raw(": "));
                    }
                });
            out.raw(">");
        }
        scope
    }
}
