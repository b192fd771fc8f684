//! Dotted names: as text for symbols and messages, and which of their parts are packages.

use super::module::{ClassId, Member, Module, RefId, Signature, Sort, Type};
use crate::collections::HashSet;
use crate::index::Index;
use crate::source::Ident;

/// Outer parts are left off a path that is this long, which also ends a cycle of parents. No
/// top-level name is cut.
pub(super) const LONGEST_PATH: usize = 400;

/// Joins names that are given from the innermost outwards.
fn join<'a>(names: impl Iterator<Item = &'a Ident>) -> Vec<u8> {
    let mut text = Vec::new();
    for name in names {
        if text.len() > LONGEST_PATH {
            break;
        }
        text.extend((!text.is_empty()).then_some(b'.'));
        text.extend(name.iter().rev());
    }
    text.reverse();
    text
}

impl Module {
    fn class_names(&self, class: Option<ClassId>) -> impl Iterator<Item = &Ident> {
        let outwards = std::iter::successors(class, |class| self.classes[class.index()].outer);
        outwards.map(|class| &self.classes[class.index()].name)
    }

    /// `geo.Shape.Corner`
    pub(super) fn class_name(&self, class: ClassId) -> Vec<u8> {
        join(self.class_names(Some(class)))
    }

    /// The same for any reference, without its types.
    pub(super) fn path(&self, id: RefId) -> Vec<u8> {
        let get = |id: RefId| self.references.get(id.index());
        let outwards = std::iter::successors(get(id), |reference| get(reference.parent?));
        get(id).map_or_else(
            || format!("#{id}").into_bytes(),
            |_| join(outwards.map(|reference| &reference.name)),
        )
    }

    pub(super) fn type_name(&self, ty: Type) -> Vec<u8> {
        match ty {
            Type::Number(kind) => kind.name().into(),
            Type::Object(class) => self.path(class),
        }
    }

    /// Adds the parameter types to the name of a method.
    pub(super) fn overload(&self, mut name: Vec<u8>, sort: Sort, signature: &Signature) -> Vec<u8> {
        if sort == Sort::Method {
            name.push(b'(');
            for (index, &ty) in signature.parameters.iter().enumerate() {
                name.extend_from_slice(if index > 0 { b", " } else { b"" });
                name.extend(self.type_name(ty));
            }
            name.push(b')');
        }
        name
    }

    /// `Shape.scale(f64)`
    pub(super) fn member_name(&self, member: &Member) -> Vec<u8> {
        let path = join(std::iter::once(&member.name).chain(self.class_names(member.owner)));
        self.overload(path, member.sort(), &member.signature)
    }

    /// The same for a reference, which must exist.
    pub(super) fn reference_name(&self, id: RefId) -> Vec<u8> {
        let reference = &self.references[id.index()];
        self.overload(self.path(id), reference.sort, &reference.signature)
    }

    /// The packages that need no `.package`: the dotted prefixes of top-level names, unless a
    /// class has the same name.
    pub(super) fn implied_packages(&self) -> HashSet<Vec<u8>> {
        let classes = || self.classes.iter().filter(|class| class.outer.is_none());
        let members = self.members_of(None).map(|(_, member)| &member.name);
        let names = members.chain(classes().map(|class| &class.name));
        let mut packages: HashSet<_> = names
            .flat_map(|name| prefixes(name))
            .map(Vec::from)
            .collect();
        classes().for_each(|class| _ = packages.remove(&*class.name));
        packages
    }
}

/// `a` and `a.b` for `a.b.c`.
pub(super) fn prefixes(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'.', name).map(|dot| &name[..dot])
}
