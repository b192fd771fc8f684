//! From symbol references to the reference pool.
//!
//! First comes a provisional pool: the pinned entries, then one entry for each distinct thing mentioned.
//! The types that were left out are looked up in it. Then its entries get their real numbers.

use super::symbol_refs::{MAX_PACKAGE, Omitted, Path, SymbolRef, SymbolRefs};
use crate::asm::Context;
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::host::HostType;
use crate::formats::aplang::link::symbols::{UNTYPED, built_in_names};
use crate::formats::aplang::module::{
    ANY, INIT, MAX_ENTRIES, Module, RefId, Reference, STRING, Signature, Sort, Type,
};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::link::{Reloc, SymbolId, without_signature};
use crate::source::{Ident, Span};

/// Added to a raw index past the pinned entries, to keep it apart from the provisional pool's numbers.
const RAW: u32 = 1 << 31;

pub(super) struct ProvisionalPool {
    pinned: Vec<RefId>,
    /// What follows the pinned entries, with the first symbol reference of each.
    entries: IndexMap<(Reference, Omitted), Span>,
    by_symbol_ref: Vec<RefId>,
    /// `Any` and `String`.
    built_in: [RefId; 2],
    /// Entries whose type the linker must take from the definition, if there is one.
    untyped: HashSet<RefId>,
}

impl ProvisionalPool {
    pub(super) fn new(symbol_refs: SymbolRefs, packages: &HashSet<Vec<u8>>) -> Self {
        let (entries, by_symbol_ref, built_in, untyped) = Default::default();
        let mut provisional = ProvisionalPool {
            pinned: symbol_refs.pinned,
            entries,
            by_symbol_ref,
            built_in,
            untyped,
        };
        for (symbol_ref, span) in symbol_refs.list {
            let id = match symbol_ref {
                SymbolRef::Raw(index) if usize::from(index) < provisional.pinned.len() => {
                    RefId(index.into())
                }
                SymbolRef::Raw(index) => RefId(RAW + u32::from(index)),
                SymbolRef::Path(path) => provisional.add_path(path, span, packages),
                SymbolRef::Init(class) => {
                    let class = provisional.of_symbol_ref(class);
                    let mut init = Reference::scope(Sort::Method, Some(class), INIT);
                    init.signature.value = Some(Type::Object(class));
                    provisional.add(init, Omitted::default(), span)
                }
            };
            provisional.by_symbol_ref.push(id);
        }
        let class = |name| Reference::scope(Sort::Class, None, name);
        provisional.built_in =
            [ANY, STRING].map(|name| provisional.add(class(name), Omitted::default(), Span::NONE));
        provisional
            .pinned
            .iter_mut()
            .for_each(|id| *id = provisional.by_symbol_ref[id.index()]);
        provisional
    }

    #[inline]
    pub(super) fn of_symbol_ref(&self, symbol_ref: RefId) -> RefId {
        self.by_symbol_ref[symbol_ref.index()]
    }

    fn add(&mut self, reference: Reference, omitted: Omitted, span: Span) -> RefId {
        let entry = self.entries.entry((reference, omitted));
        let id = RefId((self.pinned.len() + entry.index()) as u32);
        entry.or_insert(span);
        id
    }

    fn add_path(&mut self, path: Path, span: Span, packages: &HashSet<Vec<u8>>) -> RefId {
        let Path {
            sort,
            parent,
            mut segments,
            mut signature,
            omitted,
        } = path;
        let name = segments.pop().unwrap_or_default();
        let package_parts = match sort {
            Sort::Package => segments.len(),
            _ => longest_package(&segments, packages),
        };
        let mut parent = parent.map(|parent| self.of_symbol_ref(parent));
        for (index, segment) in segments.iter().enumerate() {
            let sort = if index < package_parts {
                Sort::Package
            } else {
                Sort::Class
            };
            parent = Some(self.add(
                Reference::scope(sort, parent, segment),
                Omitted::default(),
                span,
            ));
        }
        signature
            .classes_mut()
            .for_each(|class| *class = self.of_symbol_ref(*class));
        self.add(
            Reference {
                sort,
                parent,
                name,
                signature,
            },
            omitted,
            span,
        )
    }

    fn entry(&self, id: RefId) -> Option<(&(Reference, Omitted), &Span)> {
        let id = self.pinned.get(id.index()).unwrap_or(&id);
        self.entries.get_index(id.index() - self.pinned.len())
    }

    /// Makes the provisional pool the pool of `module`, whose definitions must use it already.
    pub(super) fn install(&mut self, module: &mut Module, cx: &mut Context) {
        let ids = || (0..(self.pinned.len() + self.entries.len()) as u32).map(RefId);
        let entries = || ids().filter_map(|id| Some((id, self.entry(id)?)));
        module.references = entries()
            .map(|(_, ((reference, _), _))| reference.clone())
            .collect();
        let mut resolver = Resolver::new(module);
        // An import's type need be written only once.
        let identity = |resolver: &Resolver, id: RefId| {
            let reference = &module.references[id.index()];
            let owner = reference
                .parent
                .and_then(|parent| resolver.type_key(Type::Object(parent)));
            Some((owner, resolver.reference_selector(id)?))
        };
        let mut stated = HashMap::default();
        for (id, ((reference, _), _)) in
            entries().filter(|(_, ((_, omitted), _))| *omitted == Omitted::default())
        {
            identity(&resolver, id).map(|key| stated.entry(key).or_insert(&reference.signature));
        }
        let (mut completed, mut untyped) = (Vec::new(), HashSet::default());
        for (id, ((reference, omitted), &span)) in
            entries().filter(|(_, ((_, omitted), _))| *omitted != Omitted::default())
        {
            let target = match omitted.parameters {
                true => only_overload(&mut resolver, id, span, cx),
                false => resolver.target(id),
            };
            let mut signature = match (self.signature_of(module, target), identity(&resolver, id)) {
                (Some(signature), _) => signature,
                (None, Some(key)) if stated.contains_key(&key) => {
                    completed.push((id, stated[&key].clone()));
                    continue;
                }
                (None, _) => reference.signature.clone(),
            };
            if !omitted.parameters {
                signature.parameters = reference.signature.parameters.clone();
            }
            if !omitted.value {
                signature.value = reference.signature.value;
            } else if !matches!(target, Target::Member(_)) {
                untyped.insert(id);
            }
            completed.push((id, signature));
        }
        for (id, signature) in completed {
            module.references[id.index()].signature = signature;
        }
        self.untyped = untyped;
    }

    fn signature_of(&self, module: &Module, target: Target) -> Option<Signature> {
        let host_type = |ty: &HostType| match *ty {
            HostType::Number(kind) => Type::Number(kind),
            HostType::Any => Type::Object(self.built_in[0]),
            HostType::String => Type::Object(self.built_in[1]),
        };
        match target {
            Target::Member(member) => Some(module.members[member.index()].signature.clone()),
            Target::Host(function) => Some(Signature {
                value: function.result.as_ref().map(host_type),
                parameters: function.parameters.iter().map(host_type).collect(),
            }),
            _ => None,
        }
    }
}

/// How many of the first segments are a package.
fn longest_package(segments: &[Ident], packages: &HashSet<Vec<u8>>) -> usize {
    let (mut name, mut longest) = (Vec::new(), 0);
    for (index, segment) in segments.iter().enumerate() {
        name.extend_from_slice(segment);
        if name.len() > MAX_PACKAGE {
            break;
        }
        longest = if packages.contains(&name) {
            index + 1
        } else {
            longest
        };
        name.push(b'.');
    }
    longest
}

/// What a method that is named without parameters finds.
fn only_overload(resolver: &mut Resolver, id: RefId, span: Span, cx: &mut Context) -> Target {
    let (module, overloads) = (resolver.module, resolver.overloads(id));
    let name = module.path(id);
    let error = match overloads[..] {
        [only] => return only,
        _ if cx.sink().is_full() || cx.symbols.is_excused(&name) => RawDiagnostic::follow_on(),
        [] => {
            let built_in = built_in_names()
                .into_iter()
                .map(|(_, name)| name.into_bytes());
            let known = module
                .members
                .iter()
                .map(|member| module.member_name(member))
                .chain(built_in);
            RawDiagnostic::undefined("method", &name, span)
                .suggest(&name, known.map(|name| without_signature(&name).to_vec()))
                .note("a method of another file needs its parameter types, as in `twice(i32)`")
        }
        _ => {
            let shown = overloads.iter().take(10).map(|&target| match target {
                Target::Member(member) => {
                    Ident::ticked(&module.member_name(&module.members[member.index()]))
                }
                Target::Host(function) => Ident::ticked(function.symbol().as_bytes()),
                _ => String::new(),
            });
            let message = format!(
                "{} is overloaded, so it needs its parameter types",
                Ident::ticked(&name)
            );
            let shown = shown.collect::<Vec<_>>().join(", ");
            RawDiagnostic::new(Code::Mismatch, message)
                .at(span)
                .note(format!("there are {shown}"))
        }
    };
    cx.sink().push(error);
    // So that it is not reported again as a symbol.
    cx.symbols.excuse(&name);
    Target::Broken
}

/// Gives the provisional pool's entries their real numbers, in the order in which they are asked for, with
/// each after its parts.
pub(super) struct Numbering<'a> {
    provisional: &'a ProvisionalPool,
    completed: Vec<Reference>,
    numbers: Vec<Option<u16>>,
    pub pool: Vec<Reference>,
    first: HashMap<Reference, u16>,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(
        provisional: &'a ProvisionalPool,
        completed: Vec<Reference>,
        cx: &mut Context,
    ) -> Self {
        let mut numbers = vec![None; completed.len()];
        for (index, id) in (0..=u16::MAX).zip(&provisional.pinned) {
            numbers[usize::from(index)] = Some(index);
            numbers[id.index()].get_or_insert(index);
        }
        let pool = completed[..provisional.pinned.len()].to_vec();
        let mut this = Numbering {
            provisional,
            completed,
            numbers,
            pool,
            first: HashMap::default(),
        };
        for index in 0..provisional.pinned.len() as u16 {
            let reference = this.with_numbered_parts(RefId(index.into()), cx);
            this.first.entry(reference.clone()).or_insert(index);
            this.pool[usize::from(index)] = reference;
            this.note_place(RefId(index.into()), index, cx);
        }
        this
    }

    fn with_numbered_parts(&mut self, id: RefId, cx: &mut Context) -> Reference {
        let mut reference = self.completed[id.index()].clone();
        reference
            .parts_mut()
            .for_each(|part| *part = RefId(self.number(*part, cx).into()));
        reference
    }

    fn span(&self, id: RefId) -> Span {
        self.provisional
            .entry(id)
            .map_or(Span::NONE, |(_, &span)| span)
    }

    fn note_place(&self, id: RefId, index: u16, cx: &mut Context) {
        cx.debug
            .set_item(ItemKind::Reference.item(index.into()), b"", self.span(id));
    }

    #[inline]
    pub(super) fn number(&mut self, id: RefId, cx: &mut Context) -> u16 {
        match self.numbers.get(id.index()) {
            None => (id.0 - RAW) as u16,
            Some(&Some(number)) => number,
            Some(None) => self.add(id, cx),
        }
    }

    fn add(&mut self, id: RefId, cx: &mut Context) -> u16 {
        let reference = self.with_numbered_parts(id, cx);
        let number = match self.first.get(&reference) {
            Some(&number) => number,
            None if self.pool.len() == MAX_ENTRIES => {
                if !cx.sink().failed() {
                    cx.sink().push(
                        RawDiagnostic::table_full("reference pool", MAX_ENTRIES).at(self.span(id)),
                    );
                }
                0
            }
            None => {
                let number = self.pool.len() as u16;
                self.first.insert(reference.clone(), number);
                self.pool.push(reference);
                self.note_place(id, number, cx);
                if self.provisional.untyped.contains(&id) {
                    let reloc = Reloc::new(UNTYPED, SymbolId::NONE, self.span(id));
                    cx.symbols.relocs.push(Reloc {
                        item: number.into(),
                        ..reloc
                    });
                }
                number
            }
        };
        self.numbers[id.index()] = Some(number);
        number
    }
}
