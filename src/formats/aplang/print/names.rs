//! The text by which a listing refers to each pool entry.

use super::uses::{PoolUses, follow_uses};
use crate::collections::{HashSet, IndexSet};
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::aplang::keywords::is_reserved;
use crate::formats::aplang::module::{Constant, ConstantId, Module, RefId, Sort, Type};
use crate::formats::aplang::paths::{LONGEST_PATH, prefixes};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::print::{LONG_LITERAL, Listing, Names, PrintRequest};
use crate::source::Ident;

pub(super) struct ModuleNames<'a> {
    pub module: &'a Module,
    pub debug: &'a DebugInfo,
    pub is_tidy: bool,
    is_object: bool,
    pub resolver: Resolver<'a>,
    /// The packages that need a `.package` line.
    pub declared_packages: IndexSet<Vec<u8>>,

    /// Each reference's name and parameters, if the assembler would read them back the same. A
    /// long text is left out, or two bytes of code could make any amount of listing.
    pub reference_texts: Vec<Option<String>>,
    /// Whether each reference is the first of its equals, which is the one that a name finds.
    is_first: Vec<bool>,
    /// The references that some use gives as `#N`.
    pub used_by_number: HashSet<RefId>,
    /// Each constant's name, or `None` for one that stands in place.
    pub constant_names: Vec<Option<Ident>>,

    /// Whether `.pool` must list the references, since the assembler would number them otherwise.
    pub pins_references: bool,
    /// The same for the constants.
    pub pins_constants: bool,
}

impl<'a> ModuleNames<'a> {
    pub(super) fn new(module: &'a Module, request: &PrintRequest<'a>) -> Self {
        // Equal references mean the same, so in tidy text each may stand for the first. The pool
        // must stay only if some use has no text, and so needs a number.
        if request.is_tidy {
            let all_first = vec![true; module.references.len()];
            let mut names = ModuleNames::with_firsts(module, request, all_first);
            if names.used_by_number.is_empty() {
                names.pins_references = false;
                return names;
            }
        }

        let mut distinct = HashSet::default();
        let is_first = module.numbered_references().map(|(id, reference)| {
            distinct.insert((reference, module.lacks_parameters(id, request.debug)))
        });
        ModuleNames::with_firsts(module, request, is_first.collect())
    }

    fn with_firsts(module: &'a Module, request: &PrintRequest<'a>, is_first: Vec<bool>) -> Self {
        let mut names = ModuleNames {
            module,
            debug: request.debug,
            is_tidy: request.is_tidy,
            is_object: request.linkage.is_some(),
            resolver: Resolver::new(module),
            declared_packages: IndexSet::default(),
            reference_texts: vec![None; module.references.len()],
            is_first,
            used_by_number: HashSet::default(),
            constant_names: Vec::new(),
            pins_references: false,
            pins_constants: false,
        };
        names.name_references();

        let uses = follow_uses(&names);
        names.name_constants(&uses);
        names.pins_references = !uses.reference_order.gives_all(module.references.len());
        names.used_by_number = uses.used_by_number;
        names
    }

    fn name_references(&mut self) {
        let module = self.module;
        let (package_refs, other_refs): (Vec<_>, Vec<_>) = module
            .dependency_order()
            .into_iter()
            .partition(|id| module.references[id.index()].sort == Sort::Package);

        // Packages come first, since declaring one changes how other dotted names are read.
        let mut packages = module.implied_packages();
        for id in package_refs {
            let Some(text) = self.compose_text(id, &packages) else {
                continue;
            };
            self.reference_texts[id.index()] = Some(text);

            let name = module.path(id);
            if packages.insert(name.clone()) {
                packages.extend(prefixes(&name).map(Vec::from));
                self.declared_packages.insert(name);
            }
        }

        for id in other_refs {
            self.reference_texts[id.index()] = self.compose_text(id, &packages);
        }
    }

    /// Makes a reference's text from those of its parts, or returns `None` if it can have none.
    fn compose_text(&self, id: RefId, packages: &HashSet<Vec<u8>>) -> Option<String> {
        let reference = &self.module.references[id.index()];
        let mut text = match reference.parent {
            Some(parent) => {
                let outer = self.parent_text(id, parent, packages)?;
                Listing::fragment(|out| {
                    out.raw(outer).raw(".").segment(&reference.name);
                })
            }
            None => Listing::fragment(|out| write_first_segment(&reference.name, out)),
        };

        if reference.sort == Sort::Method && !self.module.lacks_parameters(id, self.debug) {
            let mut types = Vec::new();
            for &ty in &reference.signature.parameters {
                types.push(self.type_text(ty)?);
            }
            text = format!("{text}({})", types.join(", "));
        }

        // The type is no part of the text, but some uses write it too.
        let value_length = match reference.signature.value {
            Some(ty) => self.type_text(ty)?.len(),
            None => 0,
        };

        // An import with no type cannot be listed in `.pool`, so an object spells out every member.
        let is_short = text.len() + value_length <= LONGEST_PATH;
        (is_short || (self.is_object && reference.sort.is_member())).then_some(text)
    }

    fn parent_text(&self, id: RefId, parent: RefId, packages: &HashSet<Vec<u8>>) -> Option<&str> {
        let reference = &self.module.references[id.index()];
        if self.resolver.reads_as_string_method(id) {
            // The assembler would take the built-in class, even where there is such a package.
            return self.text(parent, Sort::Class);
        }
        if reference.sort == Sort::Package || !self.module.is_in_class(reference) {
            return self.text(parent, Sort::Package);
        }

        // Before a dot, the assembler would take a class for the package of the same name.
        let text = self.text(parent, Sort::Class)?;
        let is_hidden = packages.contains(&self.module.path(parent));
        (!is_hidden).then_some(text)
    }

    /// Names the constants that cannot, or should not, stand in place at each use.
    fn name_constants(&mut self, uses: &PoolUses) {
        let mut distinct = HashSet::default();
        let mut names = Names::default();
        for (index, constant) in self.module.constants.iter().enumerate() {
            let use_count = uses.constant_counts[index];
            let known = self.debug.name(ItemKind::Constant.item(index));

            // A literal would read back as the first of the equal entries.
            let is_repeat = !self.is_tidy && !distinct.insert(constant);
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
        let is_default_pool = distinct.len() == count && uses.constant_order.gives_all(count);
        self.pins_constants = !self.is_tidy && !is_default_pool;
    }

    /// The text that reads back as this very entry, in a place that calls for `sort`.
    pub(super) fn text(&self, id: RefId, sort: Sort) -> Option<&str> {
        let text = self.reference_texts.get(id.index())?.as_deref()?;
        let reads_back =
            self.is_first[id.index()] && self.module.references[id.index()].sort == sort;
        reads_back.then_some(text)
    }

    fn type_text(&self, ty: Type) -> Option<&str> {
        match ty {
            Type::Number(kind) => Some(kind.name()),
            Type::Object(class) => self.text(class, Sort::Class),
        }
    }

    /// Writes a use of a reference, with its type only if the assembler could not find that.
    pub(super) fn write_reference(&self, id: RefId, sort: Sort, out: &mut Listing) {
        let Some(text) = self.text(id, sort) else {
            out.index(id.0);
            return;
        };

        out.raw(text);
        if sort.is_member() && !self.is_type_inferred(id) {
            out.raw(type_separator(sort));
            if let Some(ty) = self.module.references[id.index()].signature.value {
                self.write_type(ty, out);
            } else {
                out.raw("()");
            }
        }
    }

    /// Whether the assembler would give a field or method reference the type that it has.
    fn is_type_inferred(&self, id: RefId) -> bool {
        if self.resolver.hierarchy.is_exhausted() {
            return false;
        }
        match self.resolver.target(id) {
            Target::Member(member) => {
                let stated = self.module.references[id.index()].signature.value;
                stated == self.module.members[member.index()].signature.value
            }
            Target::Host(_) => self.resolver.has_right_type(id) == Some(true),
            // The stand-in for a method's result is none, so any other is what source has stated.
            _ if self.module.lacks_parameters(id, self.debug) => {
                self.module.references[id.index()].signature.value.is_none()
            }
            // An import that still waits for its type has only a stand-in, which is not shown.
            _ => self.awaits_type(id),
        }
    }

    /// Whether a reference is an import of an object, and was written without its type.
    pub(super) fn awaits_type(&self, id: RefId) -> bool {
        let item = ItemKind::Reference.item(id.index());
        self.debug.open_items.contains_key(&item)
    }

    /// The text of a field with its type, as in `total: i32`.
    pub(super) fn typed_field(&self, id: RefId) -> Option<String> {
        let text = self.text(id, Sort::Field)?;
        let ty = self.type_text(self.module.references[id.index()].signature.value?)?;
        Some(format!("{text}: {ty}"))
    }

    pub(super) fn write_type(&self, ty: Type, out: &mut Listing) {
        match ty {
            Type::Number(kind) => {
                out.raw(kind.name());
            }
            Type::Object(class) => self.write_reference(class, Sort::Class, out),
        }
    }

    /// The class for which `new` would make this very reference, if there is one.
    pub(super) fn made_class(&self, id: RefId) -> Option<RefId> {
        self.text(id, Sort::Method)?;
        let reference = &self.module.references[id.index()];
        let class = reference.parent?;

        let is_usual_init = reference.is_init()
            && reference.signature.parameters.is_empty()
            && reference.signature.value == Some(Type::Object(class));
        is_usual_init.then_some(class)
    }

    /// The constant, if it stands in place.
    pub(super) fn literal(&self, id: ConstantId) -> Option<&Constant> {
        match self.constant_names.get(id.index())? {
            Some(_) => None,
            None => self.module.constants.get(id.index()),
        }
    }

    pub(super) fn write_constant_name(&self, id: ConstantId, out: &mut Listing) {
        if let Some(Some(name)) = self.constant_names.get(id.index()) {
            write_definition_name(name, out);
        } else {
            out.index(id.0);
        }
    }
}

/// What stands between the name of a member and its type.
pub(super) fn type_separator(sort: Sort) -> &'static str {
    if sort == Sort::Method { " -> " } else { ": " }
}

/// Writes a name whose dots are part of it, in backticks if it would read as a keyword.
pub(super) fn write_definition_name(name: &[u8], out: &mut Listing) {
    if is_reserved(name) {
        out.quoted_name(name);
    } else {
        out.name(name);
    }
}

/// Writes the start of a dotted name. Only there can a segment stand alone, and be a keyword.
pub(super) fn write_first_segment(name: &[u8], out: &mut Listing) {
    if is_reserved(name) {
        out.quoted_name(name);
    } else {
        out.segment(name);
    }
}
