//! From symbol references to the reference pool.
//!
//! First comes a provisional pool: the pinned entries, then one entry for each distinct thing that
//! is named. The types that were left out are looked up in it. Then its entries get their real
//! numbers.

use super::symbol_refs::{MAX_PACKAGE, Omitted, Path, SymbolRef, SymbolRefs};
use crate::asm::Context;
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::debug_info::ItemKind;
use crate::diagnostic::RawDiagnostic;
use crate::formats::aplang::host::HostType;
use crate::formats::aplang::link::overloads::ambiguous;
use crate::formats::aplang::link::symbols::built_in_names;
use crate::formats::aplang::module::{
    ANY, INIT, Kind, MAX_ENTRIES, Module, RefId, Reference, STRING, Signature, Sort, Type,
};
use crate::formats::aplang::reloc::{TYPES_NUMBERS, UNTYPED, WITHOUT_PARAMETERS};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::link::{Reloc, SymbolId, without_signature};
use crate::source::{Ident, Span};

/// This is added to a raw index past the pinned entries, to keep it apart from the numbers of the
/// provisional pool.
const RAW: u32 = 1 << 31;

/// An entry of the provisional pool.
struct Entry<'a> {
    id: RefId,
    reference: &'a Reference,
    omitted: Omitted,
    span: Span,
}

pub(super) struct ProvisionalPool {
    /// For each entry of `.pool`, the later entry that holds its contents.
    pinned: Vec<RefId>,
    /// What follows the pinned entries, with the first symbol reference of each.
    entries: IndexMap<(Reference, Omitted), Span>,
    by_symbol_ref: Vec<RefId>,
    any_class: RefId,
    string_class: RefId,
    /// Entries whose type the linker must take from the definition, if there is one.
    untyped: HashSet<RefId>,
    /// Methods whose parameters the linker must take from their only overload.
    without_parameters: HashSet<RefId>,
    /// Fields whose type the linker must not give to the numbers that are stored in them.
    keep_numbers: HashSet<RefId>,
}

impl ProvisionalPool {
    pub(super) fn new(symbol_refs: SymbolRefs, packages: &HashSet<Vec<u8>>) -> Self {
        let mut pool = ProvisionalPool {
            pinned: symbol_refs.pinned,
            entries: IndexMap::default(),
            by_symbol_ref: Vec::new(),
            any_class: RefId(0),
            string_class: RefId(0),
            untyped: HashSet::default(),
            without_parameters: HashSet::default(),
            keep_numbers: HashSet::default(),
        };

        for (symbol_ref, span) in symbol_refs.list {
            let id = match symbol_ref {
                SymbolRef::Raw(index) if usize::from(index) < pool.pinned.len() => {
                    RefId(index.into())
                }
                SymbolRef::Raw(index) => RefId(RAW + u32::from(index)),
                SymbolRef::Path(path) => pool.add_path(path, span, packages),
                SymbolRef::Init(class) => {
                    let class = pool.of_symbol_ref(class);
                    let mut init = Reference::scope(Sort::Method, Some(class), INIT);
                    init.signature.value = Some(Type::Object(class));
                    pool.add(init, Omitted::default(), span)
                }
            };
            pool.by_symbol_ref.push(id);
        }

        // The types of a host function can need these, even if the source never names them.
        pool.any_class = pool.add_scope(Sort::Class, None, ANY, Span::NONE);
        pool.string_class = pool.add_scope(Sort::Class, None, STRING, Span::NONE);

        for id in &mut pool.pinned {
            *id = pool.by_symbol_ref[id.index()];
        }
        pool
    }

    #[inline]
    pub(super) fn of_symbol_ref(&self, symbol_ref: RefId) -> RefId {
        self.by_symbol_ref[symbol_ref.index()]
    }

    /// Returns the type of the field that a symbol reference names, if the source shows it. The
    /// pool must be installed in `module`.
    pub(super) fn field_kind(&self, symbol_ref: RefId, module: &Module) -> Option<Kind> {
        let id = self.of_symbol_ref(symbol_ref);
        let reference = module.references.get(id.index())?;
        if reference.sort != Sort::Field || self.untyped.contains(&id) {
            return None;
        }
        reference.signature.value.map(Type::kind)
    }

    /// Notes that the numbers stored in the fields of these symbol references state their types.
    pub(super) fn keep_numbers_of(&mut self, symbol_refs: impl Iterator<Item = RefId>) {
        self.keep_numbers = symbol_refs.map(|field| self.of_symbol_ref(field)).collect();
    }

    fn add(&mut self, reference: Reference, omitted: Omitted, span: Span) -> RefId {
        let entry = self.entries.entry((reference, omitted));
        let id = RefId((self.pinned.len() + entry.index()) as u32);
        entry.or_insert(span);
        id
    }

    fn add_scope(&mut self, sort: Sort, parent: Option<RefId>, name: &[u8], span: Span) -> RefId {
        let scope = Reference::scope(sort, parent, name);
        self.add(scope, Omitted::default(), span)
    }

    /// Adds an entry for each part of a dotted name, and returns that of the last.
    fn add_path(&mut self, mut path: Path, span: Span, packages: &HashSet<Vec<u8>>) -> RefId {
        let name = path.segments.pop().unwrap_or_default();
        let package_parts = match path.sort {
            Sort::Package => path.segments.len(),
            _ => longest_package(&path.segments, packages),
        };

        let mut parent = path.parent.map(|parent| self.of_symbol_ref(parent));
        for (index, segment) in path.segments.iter().enumerate() {
            let sort = if index < package_parts {
                Sort::Package
            } else {
                Sort::Class
            };
            parent = Some(self.add_scope(sort, parent, segment, span));
        }

        for class in path.signature.classes_mut() {
            *class = self.of_symbol_ref(*class);
        }
        let reference = Reference {
            sort: path.sort,
            parent,
            name,
            signature: path.signature,
        };
        self.add(reference, path.omitted, span)
    }

    fn entry(&self, id: RefId) -> Option<Entry<'_>> {
        let holder = self.pinned.get(id.index()).unwrap_or(&id);
        let index = holder.index() - self.pinned.len();
        let (&(ref reference, omitted), &span) = self.entries.get_index(index)?;
        Some(Entry {
            id,
            reference,
            omitted,
            span,
        })
    }

    fn all_entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let count = self.pinned.len() + self.entries.len();
        (0..count as u32).filter_map(|index| self.entry(RefId(index)))
    }

    /// Makes this the pool of `module`, whose definitions must use it already, and fills in the
    /// types that were left out.
    pub(super) fn install(&mut self, module: &mut Module, cx: &mut Context) {
        module.references = self
            .all_entries()
            .map(|entry| entry.reference.clone())
            .collect();
        self.prefer_string_methods(module);
        let mut resolver = Resolver::new(module);

        // An import's type need be written only once, so entries for one member share a key.
        let member_key = |resolver: &Resolver, entry: &Entry| {
            let parent = entry.reference.parent;
            let owner = parent.and_then(|parent| resolver.type_key(Type::Object(parent)));
            Some((owner, resolver.reference_selector(entry.id)?))
        };
        let mut stated = HashMap::default();
        for entry in self.all_entries() {
            if entry.omitted == Omitted::default()
                && let Some(key) = member_key(&resolver, &entry)
            {
                stated.entry(key).or_insert(&entry.reference.signature);
            }
        }

        let mut completed = Vec::new();
        let mut untyped = HashSet::default();
        let mut without_parameters = HashSet::default();
        for entry in self.all_entries() {
            if entry.omitted == Omitted::default() {
                continue;
            }

            let target = if entry.omitted.parameters {
                only_overload(&mut resolver, entry.id, entry.span, cx)
            } else {
                resolver.target(entry.id)
            };
            let lacks_parameters = entry.omitted.parameters && target == Target::Import;
            if lacks_parameters {
                without_parameters.insert(entry.id);
            }

            let found = self.signature_of(module, target);
            if found.is_none()
                && !lacks_parameters
                && let Some(key) = member_key(&resolver, &entry)
                && let Some(&signature) = stated.get(&key)
            {
                completed.push((entry.id, signature.clone()));
                continue;
            }

            // What the source does say is kept, even if the definition differs.
            let written = &entry.reference.signature;
            let mut signature = found.unwrap_or_else(|| written.clone());
            if !entry.omitted.parameters {
                signature.parameters = written.parameters.clone();
            }
            if !entry.omitted.value {
                signature.value = written.value;
            } else if !matches!(target, Target::Member(_)) {
                untyped.insert(entry.id);
            }
            completed.push((entry.id, signature));
        }

        for (id, signature) in completed {
            module.references[id.index()].signature = signature;
        }
        self.untyped = untyped;
        self.without_parameters = without_parameters;
    }

    /// Moves the uses of `String`'s methods into that class, if they were taken to lie in a package
    /// of the same name.
    fn prefer_string_methods(&self, module: &mut Module) {
        let package = Reference::scope(Sort::Package, None, STRING);
        let Some(index) = self.entries.get_index_of(&(package, Omitted::default())) else {
            return;
        };
        let package = RefId((self.pinned.len() + index) as u32);

        let mut resolver = Resolver::new(module);
        let mut built_in = Vec::new();
        for entry in self.all_entries() {
            if entry.reference.parent != Some(package) {
                continue;
            }
            let is_built_in = if entry.omitted.parameters {
                resolver.reads_as_any_string_method(entry.id)
            } else {
                resolver.reads_as_string_method(entry.id)
            };
            if is_built_in {
                built_in.push(entry.id);
            }
        }

        for id in built_in {
            module.references[id.index()].parent = Some(self.string_class);
        }
    }

    fn signature_of(&self, module: &Module, target: Target) -> Option<Signature> {
        let host_type = |ty: &HostType| match *ty {
            HostType::Number(kind) => Type::Number(kind),
            HostType::Any => Type::Object(self.any_class),
            HostType::String => Type::Object(self.string_class),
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
    let mut name = Vec::new();
    let mut longest = 0;
    for (index, segment) in segments.iter().enumerate() {
        name.extend_from_slice(segment);
        if name.len() > MAX_PACKAGE {
            break;
        }
        if packages.contains(&name) {
            longest = index + 1;
        }
        name.push(b'.');
    }
    longest
}

/// Finds the method for a name without parameters, and reports an error unless there is just one.
/// If there is none and another file may have it, the result is [`Target::Import`].
fn only_overload(resolver: &mut Resolver, id: RefId, span: Span, cx: &mut Context) -> Target {
    let module = resolver.module;
    let overloads = resolver.overloads(id);
    match overloads[..] {
        [only] => return only,
        [] if resolver.target(id) == Target::Import => return Target::Import,
        _ => {}
    }

    let name = module.path(id);
    let error = if cx.sink().is_full() || cx.symbols.is_excused(&name) {
        RawDiagnostic::follow_on()
    } else if overloads.is_empty() {
        undefined_method(module, &name, span)
    } else {
        let names = overloads
            .iter()
            .map(|&target| overload_name(module, target));
        ambiguous(&name, names).at(span)
    };
    cx.sink().push(error);

    // This keeps it from being reported again as an undefined symbol.
    cx.symbols.excuse(&name);
    Target::Broken
}

fn undefined_method(module: &Module, name: &[u8], span: Span) -> RawDiagnostic {
    let defined = module
        .members
        .iter()
        .map(|member| module.member_name(member));
    let built_in = built_in_names()
        .into_iter()
        .map(|(_, name)| name.into_bytes());
    let known = defined
        .chain(built_in)
        .map(|name| without_signature(&name).to_vec());

    RawDiagnostic::undefined("method", name, span).suggest(name, known)
}

fn overload_name(module: &Module, overload: Target) -> Vec<u8> {
    match overload {
        Target::Member(member) => module.member_name(&module.members[member.index()]),
        Target::Host(function) => function.symbol().into_bytes(),
        _ => Vec::new(),
    }
}

/// Gives the provisional pool's entries their real numbers, in the order in which they are asked
/// for, with each after its parts.
pub(super) struct Numbering<'a> {
    provisional: &'a ProvisionalPool,
    /// The provisional entries, with all their types.
    completed: Vec<Reference>,
    /// The real number of each, once it has one.
    numbers: Vec<Option<u16>>,
    pub pool: Vec<Reference>,
    /// The first index in `pool` of each distinct reference. The flag keeps a method that still
    /// lacks its parameters apart from one that has none.
    first: HashMap<(Reference, bool), u16>,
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

        // The pinned entries take their places first, so that the parts they need follow them.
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
            this.first
                .entry((reference.clone(), false))
                .or_insert(index);
            this.pool[usize::from(index)] = reference;
            this.record_span(RefId(index.into()), index, cx);
        }
        this
    }

    fn with_numbered_parts(&mut self, id: RefId, cx: &mut Context) -> Reference {
        let mut reference = self.completed[id.index()].clone();
        for part in reference.parts_mut() {
            *part = RefId(self.number(*part, cx).into());
        }
        reference
    }

    fn span(&self, id: RefId) -> Span {
        self.provisional
            .entry(id)
            .map_or(Span::NONE, |entry| entry.span)
    }

    fn record_span(&self, id: RefId, index: u16, cx: &mut Context) {
        cx.debug
            .set_item(ItemKind::Reference.item(index.into()), b"", self.span(id));
    }

    /// Adds a relocation of `kind` for the entry `id`, whose real index is `index`.
    fn leave_to_linker(&self, kind: u8, id: RefId, index: u16, cx: &mut Context) {
        let is_field = self.pool[usize::from(index)].sort == Sort::Field;
        let types_numbers = is_field && !self.provisional.keep_numbers.contains(&id);
        cx.symbols.relocs.push(Reloc {
            item: index.into(),
            position: if types_numbers { TYPES_NUMBERS } else { 0 },
            ..Reloc::new(kind, SymbolId::NONE, self.span(id))
        });
    }

    /// Returns the real index of an entry, and adds it to the pool if it is not there yet.
    #[inline]
    pub(super) fn number(&mut self, id: RefId, cx: &mut Context) -> u16 {
        match self.numbers.get(id.index()) {
            // Only a raw index lies past the provisional pool.
            None => (id.0 - RAW) as u16,
            Some(&Some(number)) => number,
            Some(None) => self.add(id, cx),
        }
    }

    fn add(&mut self, id: RefId, cx: &mut Context) -> u16 {
        let reference = self.with_numbered_parts(id, cx);
        let lacks_parameters = self.provisional.without_parameters.contains(&id);
        let key = (reference, lacks_parameters);
        let number = match self.first.get(&key) {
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
                self.pool.push(key.0.clone());
                self.first.insert(key, number);
                self.record_span(id, number, cx);
                if self.provisional.untyped.contains(&id) {
                    self.leave_to_linker(UNTYPED, id, number, cx);
                }
                if lacks_parameters {
                    self.leave_to_linker(WITHOUT_PARAMETERS, id, number, cx);
                }
                number
            }
        };
        self.numbers[id.index()] = Some(number);
        number
    }
}
