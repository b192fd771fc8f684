//! Dotted names: as text for symbols and messages, and which of their parts are packages.

use std::iter;

use super::module::{ClassId, Member, Module, RefId, Signature, Sort, Type};
use crate::collections::HashSet;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::index::Index;
use crate::source::Ident;

/// Outer parts are left off a path that is this long, which also ends a cycle of parents. No
/// top-level name is cut.
pub(super) const LONGEST_PATH: usize = 400;

impl Module {
    /// The names of a class and of those that it is nested in, from the innermost outwards.
    fn enclosing_names(&self, class: Option<ClassId>) -> impl Iterator<Item = &Ident> {
        let outwards = iter::successors(class, |class| self.classes[class.index()].outer);
        outwards.map(|class| &self.classes[class.index()].name)
    }

    /// The dotted name of a class, such as `geo.Shape.Corner`.
    pub(super) fn class_name(&self, class: ClassId) -> Vec<u8> {
        join_outwards(self.enclosing_names(Some(class)))
    }

    /// The dotted name of a reference, without its types. A bad index is shown as `#N`.
    pub(super) fn path(&self, id: RefId) -> Vec<u8> {
        let Some(innermost) = self.references.get(id.index()) else {
            return format!("#{id}").into_bytes();
        };
        let outwards = iter::successors(Some(innermost), |reference| {
            self.references.get(reference.parent?.index())
        });
        join_outwards(outwards.map(|reference| &reference.name))
    }

    pub(super) fn type_name(&self, ty: Type) -> Vec<u8> {
        match ty {
            Type::Number(kind) => kind.name().into(),
            Type::Object(class) => self.path(class),
        }
    }

    /// The dotted name of a member, with a method's parameter types: `Shape.scale(f64)`.
    pub(super) fn member_name(&self, member: &Member) -> Vec<u8> {
        let outwards = iter::once(&member.name).chain(self.enclosing_names(member.owner));
        let mut name = join_outwards(outwards);
        if member.sort() == Sort::Method {
            self.append_parameters(&member.signature, &mut name);
        }
        name
    }

    /// Like [`Module::member_name`], for a reference. The reference must exist.
    pub(super) fn reference_name(&self, id: RefId) -> Vec<u8> {
        let reference = &self.references[id.index()];
        let mut name = self.path(id);
        if reference.sort == Sort::Method {
            self.append_parameters(&reference.signature, &mut name);
        }
        name
    }

    /// Whether a reference is a method that a later link is to give its parameters.
    pub(super) fn lacks_parameters(&self, id: RefId, debug: &DebugInfo) -> bool {
        let open_name = debug.open_items.get(&ItemKind::Reference.item(id.index()));
        open_name.is_some_and(|name| {
            self.references[id.index()].sort == Sort::Method && **name == *self.path(id)
        })
    }

    fn append_parameters(&self, signature: &Signature, name: &mut Vec<u8>) {
        name.push(b'(');
        for (index, &ty) in signature.parameters.iter().enumerate() {
            if index > 0 {
                name.extend_from_slice(b", ");
            }
            name.extend(self.type_name(ty));
        }
        name.push(b')');
    }

    /// The packages that need no `.package`: the dotted prefixes of top-level names, unless a
    /// class has the same name.
    pub(super) fn implied_packages(&self) -> HashSet<Vec<u8>> {
        let member_names = self.members_of(None).map(|(_, member)| &member.name);
        let classes = self.classes.iter().filter(|class| class.outer.is_none());
        let class_names = classes.map(|class| &class.name);

        let mut packages = HashSet::default();
        for name in member_names.chain(class_names.clone()) {
            packages.extend(prefixes(name).map(Vec::from));
        }
        for name in class_names {
            packages.remove(&**name);
        }
        packages
    }
}

/// Joins with dots names that are given from the innermost outwards.
fn join_outwards<'a>(names: impl Iterator<Item = &'a Ident>) -> Vec<u8> {
    // The text is built backwards, so that it can stop at any length with its inner end whole.
    let mut text = Vec::new();
    for name in names {
        if text.len() > LONGEST_PATH {
            break;
        }
        if !text.is_empty() {
            text.push(b'.');
        }
        text.extend(name.iter().rev());
    }
    text.reverse();
    text
}

/// What comes before each dot of a name: `a` and `a.b` for `a.b.c`.
pub(super) fn prefixes(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'.', name).map(|dot| &name[..dot])
}
