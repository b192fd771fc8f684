//! Type constants. A type holds the types inside it by their indices.

use super::{ConstId, IndexKind};

/// A union of alternatives, each of which is an intersection of terms.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    /// Whether `null` satisfies it too.
    pub optional: bool,
    pub alternatives: Vec<Vec<Term>>,
}

/// One member of an intersection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// An inline contract, which lists the properties that a value must have.
    Contract(Vec<PropertyType>),
    Function(Signature),
    /// A switch function, with the signature of each case.
    Switch(Vec<Signature>),
    /// The path of a declared or built-in type, and its type arguments.
    Reference(ConstId, Vec<ConstId>),
    /// A generic parameter, counted from the first of the outermost scope.
    Parameter(u32),
}

/// What the first byte of a [`Term`] says. The discriminant is that byte.
#[derive(Clone, Copy)]
pub(crate) enum TermTag {
    Contract,
    Function,
    Switch,
    Reference,
    Parameter,
}

impl TermTag {
    pub(crate) const ALL: [TermTag; 5] = [
        Self::Contract,
        Self::Function,
        Self::Switch,
        Self::Reference,
        Self::Parameter,
    ];

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Contract => "inline contract",
            Self::Function => "function",
            Self::Switch => "switch function",
            Self::Reference => "reference",
            Self::Parameter => "generic parameter",
        }
    }
}

/// One property of an inline contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PropertyType {
    pub name: ConstId,
    pub ty: ConstId,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    /// This is 0 for `void`.
    pub result: ConstId,
    pub arguments: Vec<ConstId>,
    /// The bound of each generic parameter, or 0.
    pub generics: Vec<ConstId>,
}

impl Signature {
    /// The types that it mentions, in the order in which source writes them.
    pub(crate) fn types(&self) -> impl Iterator<Item = ConstId> {
        let bounds = self
            .generics
            .iter()
            .copied()
            .filter(|bound| bound.is_given());
        let arguments = self.arguments.iter().copied();
        let result = self.result.is_given().then_some(self.result);
        bounds.chain(arguments).chain(result)
    }

    fn renumber(&mut self, new_index: &impl Fn(ConstId) -> ConstId) {
        self.result = new_index(self.result);
        for id in self.arguments.iter_mut().chain(&mut self.generics) {
            *id = new_index(*id);
        }
    }
}

impl Term {
    /// The signatures of a function or a switch function. Other terms have none.
    pub(crate) fn signatures(&self) -> &[Signature] {
        match self {
            Term::Function(signature) => std::slice::from_ref(signature),
            Term::Switch(cases) => cases,
            _ => &[],
        }
    }

    pub(crate) fn visit_indices(&self, mut visit: impl FnMut(ConstId, IndexKind)) {
        match self {
            Term::Contract(properties) => {
                for property in properties {
                    visit(property.name, IndexKind::Name);
                    visit(property.ty, IndexKind::Type);
                }
            }
            Term::Function(_) | Term::Switch(_) => {
                for id in self.signatures().iter().flat_map(Signature::types) {
                    visit(id, IndexKind::Type);
                }
            }
            Term::Reference(path, arguments) => {
                visit(*path, IndexKind::Name);
                for &argument in arguments {
                    visit(argument, IndexKind::Type);
                }
            }
            Term::Parameter(_) => {}
        }
    }

    fn renumber(&mut self, new_index: &impl Fn(ConstId) -> ConstId) {
        match self {
            Term::Contract(properties) => {
                for property in properties {
                    property.name = new_index(property.name);
                    property.ty = new_index(property.ty);
                }
            }
            Term::Function(signature) => signature.renumber(new_index),
            Term::Switch(cases) => {
                for case in cases {
                    case.renumber(new_index);
                }
            }
            Term::Reference(path, arguments) => {
                *path = new_index(*path);
                for argument in arguments {
                    *argument = new_index(*argument);
                }
            }
            Term::Parameter(_) => {}
        }
    }
}

impl Type {
    /// The type that is just `term`.
    pub(crate) fn of(term: Term) -> Type {
        Type {
            optional: false,
            alternatives: vec![vec![term]],
        }
    }

    /// The terms of all its alternatives.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.alternatives.iter().flatten()
    }

    /// Its one term, if it has no other and is not optional.
    pub(crate) fn only_term(&self) -> Option<&Term> {
        match &self.alternatives[..] {
            [terms] if terms.len() == 1 && !self.optional => terms.first(),
            _ => None,
        }
    }

    /// The paths of its references, without those inside other types.
    pub(crate) fn paths(&self) -> impl Iterator<Item = ConstId> {
        self.terms().filter_map(|term| match term {
            Term::Reference(path, _) => Some(*path),
            _ => None,
        })
    }

    pub(crate) fn visit_indices(&self, mut visit: impl FnMut(ConstId, IndexKind)) {
        for term in self.terms() {
            term.visit_indices(&mut visit);
        }
    }

    /// Replaces each index of a constant. `new_index` must leave 0 as it is.
    pub(crate) fn renumber(&mut self, new_index: impl Fn(ConstId) -> ConstId) {
        for term in self.alternatives.iter_mut().flatten() {
            term.renumber(&new_index);
        }
    }
}
