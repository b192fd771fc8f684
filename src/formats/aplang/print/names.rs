//! How each pool entry is written, and whether the pools must be spelled out.

use super::instruction;
use super::uses::{PoolUses, follow_uses};
use crate::collections::{HashSet, IndexSet};
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::aplang::keywords::is_reserved;
use crate::formats::aplang::module::{
    Constant, ConstantId, Kind, Module, RefId, Reference, Sort, Type,
};
use crate::formats::aplang::paths::{LONGEST_PATH, prefixes};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing, Names};
use crate::source::Ident;

#[derive(Clone, Default)]
struct Entry {
    /// The name and parameters, if each part can be named and the assembler reads them back so.
    /// A long one is left out, or two bytes of code could make any amount of text.
    text: Option<String>,
    /// No earlier entry is the same.
    is_first: bool,
}

pub(super) struct ModuleNames<'a> {
    pub module: &'a Module,
    pub debug: &'a DebugInfo,
    pub resolver: Resolver<'a>,
    pub declared_packages: IndexSet<Vec<u8>>,
    references: Vec<Entry>,
    /// `None` for a constant that stands in place.
    constant_names: Vec<Option<Ident>>,
    /// The references that some use gives as `#N`.
    used_by_number: HashSet<RefId>,
    /// Whether `.pool` must list a pool, since the assembler would not make the same by itself.
    pins_references: bool,
    pins_constants: bool,
}

impl<'a> ModuleNames<'a> {
    pub(super) fn new(module: &'a Module, debug: &'a DebugInfo) -> Self {
        let mut this = ModuleNames {
            module,
            debug,
            resolver: Resolver::new(module),
            declared_packages: IndexSet::default(),
            references: vec![Entry::default(); module.references.len()],
            constant_names: Vec::new(),
            used_by_number: HashSet::default(),
            pins_references: false,
            pins_constants: false,
        };
        this.spell_references();

        let uses = follow_uses(&this);
        this.name_constants(&uses);
        this.pins_references = !uses.reference_order.gives_all(module.references.len());
        this.used_by_number = uses.used_by_number;
        this
    }

    fn spell_references(&mut self) {
        let module = self.module;
        let mut seen = HashSet::default();
        for (entry, reference) in self.references.iter_mut().zip(&module.references) {
            entry.is_first = seen.insert(reference);
        }
        let (mut packages, order) = (module.implied_packages(), module.dependency_order());
        let is_package = |id: &&RefId| module.references[id.index()].sort == Sort::Package;
        for &id in order.iter().filter(is_package) {
            let name = self.spell(id, &packages).then(|| module.path(id));
            if let Some(name) = name.filter(|name| !packages.contains(name)) {
                packages.extend(prefixes(&name).chain([&*name]).map(Vec::from));
                self.declared_packages.insert(name);
            }
        }
        order
            .iter()
            .filter(|id| !is_package(id))
            .for_each(|&id| _ = self.spell(id, &packages));
    }

    /// The text of a reference that reads back as this very entry.
    pub(super) fn text(&self, id: RefId, sort: Sort) -> Option<&str> {
        let entry = self.references.get(id.index())?;
        entry
            .text
            .as_deref()
            .filter(|_| entry.is_first && self.module.references[id.index()].sort == sort)
    }

    fn type_text(&self, ty: Type) -> Option<&str> {
        ty.class().map_or(Some(ty.kind().name()), |class| {
            self.text(class, Sort::Class)
        })
    }

    fn spell(&mut self, id: RefId, packages: &HashSet<Vec<u8>>) -> bool {
        self.references[id.index()].text = self.compose(id, packages);
        self.references[id.index()].text.is_some()
    }

    /// Its parts must have been spelled.
    fn compose(&self, id: RefId, packages: &HashSet<Vec<u8>>) -> Option<String> {
        let reference = &self.module.references[id.index()];
        let mut text = String::new();
        if let Some(parent) = reference.parent {
            let in_class = self.module.is_in_class(reference) && reference.sort != Sort::Package;
            text += self.text(parent, if in_class { Sort::Class } else { Sort::Package })?;
            text.push('.');
            if in_class && packages.contains(&self.module.path(parent)) {
                return None;
            }
        }
        text += &Listing::fragment(|out| segment(reference, reference.parent.is_none(), out));
        if reference.sort == Sort::Method {
            let types = reference
                .signature
                .parameters
                .iter()
                .map(|&ty| self.type_text(ty));
            text = format!("{text}({})", types.collect::<Option<Vec<_>>>()?.join(", "));
        }
        let value = reference
            .signature
            .value
            .map_or(Some(""), |ty| self.type_text(ty))?;
        (text.len() + value.len() <= LONGEST_PATH).then_some(text)
    }

    /// Names the constants that cannot, or should not, stand in place at each use.
    fn name_constants(&mut self, uses: &PoolUses) {
        let mut distinct = HashSet::default();
        let mut names = Names::default();
        for (index, constant) in self.module.constants.iter().enumerate() {
            let use_count = uses.constant_counts[index];
            let known = self.debug.name(ItemKind::Constant.item(index));

            // A literal would read back as the first of the equal entries.
            let is_repeat = !distinct.insert(constant);
            // Repeating a long string would let two bytes of code make any amount of text.
            let is_long = matches!(constant, Constant::String(text) if text.len() > LONG_LITERAL);
            let needs_name = (is_repeat && use_count > 0)
                || (is_long && use_count > 1)
                || uses.mismatched_constants.contains(&index);

            let name = if needs_name || known.is_some() {
                Some(names.choose(known.map(|name| &**name), "c", index))
            } else {
                None
            };
            self.constant_names.push(name);
        }

        // The assembler merges equal constants unless `.pool` lists them.
        let count = self.module.constants.len();
        self.pins_constants = distinct.len() < count || !uses.constant_order.gives_all(count);
    }

    /// A use of a reference, without the type that the assembler can find.
    pub(super) fn reference(&self, id: RefId, sort: Sort, out: &mut Listing) {
        let Some(text) = self.text(id, sort) else {
            out.index(id.0);
            return;
        };
        out.raw(text);
        let value = self.module.references[id.index()].signature.value;
        let is_implied = match self.resolver.target(id) {
            _ if !sort.is_member() => true,
            _ if self.resolver.hierarchy.is_exhausted() => false,
            Target::Member(member) => self.module.members[member.index()].signature.value == value,
            Target::Host(_) => self.resolver.has_right_type(id) == Some(true),
            _ => self
                .debug
                .open_items
                .contains_key(&ItemKind::Reference.item(id.index())),
        };
        match value {
            _ if is_implied => {}
            Some(ty) => self.ty(ty, out.raw(type_mark(sort))),
            None => _ = out.raw(" -> ()"),
        }
    }

    pub(super) fn typed_field(&self, id: RefId) -> Option<String> {
        let text = self.text(id, Sort::Field)?;
        Some(format!(
            "{text}: {}",
            self.type_text(self.module.references[id.index()].signature.value?)?
        ))
    }

    pub(super) fn ty(&self, ty: Type, out: &mut Listing) {
        match ty {
            Type::Number(kind) => _ = out.raw(Kind::name(kind)),
            Type::Object(class) => self.reference(class, Sort::Class, out),
        }
    }

    /// The class, if `new` makes this reference.
    pub(super) fn made_class(&self, id: RefId) -> Option<RefId> {
        let reference = self
            .text(id, Sort::Method)
            .map(|_| &self.module.references[id.index()])?;
        let (class, signature) = (reference.parent?, &reference.signature);
        let is_usual =
            signature.parameters.is_empty() && signature.value == Some(Type::Object(class));
        (reference.is_init() && is_usual).then_some(class)
    }

    /// The constant, if it stands in place.
    pub(super) fn literal(&self, id: ConstantId) -> Option<&Constant> {
        self.module
            .constants
            .get(id.index())
            .filter(|_| self.constant_names[id.index()].is_none())
    }

    pub(super) fn constant_name(&self, id: ConstantId, out: &mut Listing) {
        match self.constant_names.get(id.index()) {
            Some(Some(name)) => super::definition_name(name, out),
            _ => _ = out.index(id.0),
        }
    }

    /// The named constants, and a `.pool` if the assembler would not make the same by itself.
    pub(super) fn pools(&self, out: &mut Listing) {
        let constants = |out: &mut Listing| {
            for (constant, name) in self.module.constants.iter().zip(&self.constant_names) {
                if name.is_some() || self.pins_constants {
                    out.line(".const");
                    name.iter()
                        .for_each(|name| super::definition_name(name, out.operand()));
                    instruction::constant(constant, out.operand());
                }
            }
        };
        if !self.pins_constants {
            constants(out);
        }
        if self.pins_constants || self.pins_references {
            out.open(".pool");
            if self.pins_constants {
                constants(out);
            }
            if self.pins_references {
                self.pinned_references(out);
            }
            out.close();
        }
    }

    fn pinned_references(&self, out: &mut Listing) {
        let entries = || self.module.references.iter().zip(&self.references);
        let unspelled = entries().filter(|(_, entry)| entry.text.is_none());
        let numbered: HashSet<_> = unspelled
            .flat_map(|(reference, _)| reference.parts())
            .collect();
        for (index, (reference, entry)) in entries().enumerate() {
            let ty =
                |out: &mut Listing, &ty: &Type| match ty.class().filter(|_| entry.text.is_none()) {
                    Some(class) => _ = out.index(class.0),
                    None => self.ty(ty, out),
                };
            out.line(".ref")
                .operand()
                .raw(reference.sort.noun())
                .operand();
            if let Some(text) = &entry.text {
                out.raw(text);
            } else {
                segment(reference, true, out);
                if reference.sort == Sort::Method {
                    out.raw("(")
                        .list(&reference.signature.parameters, ty)
                        .raw(")");
                }
            }
            reference
                .signature
                .value
                .iter()
                .for_each(|value| ty(out.raw(type_mark(reference.sort)), value));
            if let (Some(parent), None) = (reference.parent, &entry.text) {
                out.attribute("parent").index(parent.0);
            }

            let id = RefId(index as u32);
            if self.used_by_number.contains(&id) || numbered.contains(&id) {
                out.attribute("index").int(index);
            }
        }
    }
}

fn type_mark(sort: Sort) -> &'static str {
    if sort == Sort::Method { " -> " } else { ": " }
}

/// A reference's own name. A keyword needs backticks only where it could stand alone.
fn segment(reference: &Reference, is_first: bool, out: &mut Listing) {
    match is_first && is_reserved(&reference.name) {
        true => out.quoted_name(&reference.name),
        false => out.segment(&reference.name),
    };
}
