//! The entries of the declaration table, and which fields each kind of them has.

use super::{ConstId, IndexKind};
use crate::debug_info::{Item, ItemKind};
use crate::index::{Index, index_type};

index_type! {
    /// A place in a module's list of declarations.
    pub(crate) struct DeclId(u32);
}

impl DeclId {
    pub(crate) fn item(self) -> Item {
        ItemKind::Declaration.item(self.index())
    }
}

/// Who may name a declaration. The discriminant is the byte in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Public,
    /// Any file of the same module, which in a link means any input.
    Restricted,
    /// Only the file that declares it.
    Private,
}

impl Access {
    pub(crate) const ALL: [Access; 3] = [Access::Public, Access::Restricted, Access::Private];

    pub(crate) fn word(self) -> &'static str {
        match self {
            Access::Public => "public",
            Access::Restricted => "restricted",
            Access::Private => "private",
        }
    }
}

/// For the kinds in [`DeclKind::WITH_SIGNATURE`], the discriminant is the signature byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeclKind {
    Alias,
    Namespace,
    Contract,
    Constructor,
    Switch,
    Template,
    PartialTemplate,
    Static,
    Case,
    Property,
    PartialProperty,
}

impl DeclKind {
    /// The kinds that start with a signature byte. The others are known by the table they are in.
    pub(crate) const WITH_SIGNATURE: [DeclKind; 8] = [
        Self::Alias,
        Self::Namespace,
        Self::Contract,
        Self::Constructor,
        Self::Switch,
        Self::Template,
        Self::PartialTemplate,
        Self::Static,
    ];

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Alias => "type alias",
            Self::Namespace => "namespace",
            Self::Contract => "contract",
            Self::Constructor => "constructor",
            Self::Switch => "switch constructor",
            Self::Template => "template",
            Self::PartialTemplate => "partial template",
            Self::Static => "static property",
            Self::Case => "case",
            Self::Property => "property",
            Self::PartialProperty => "partial property",
        }
    }

    /// Whether it is a property that a contract or template requires. A static one is not.
    pub(crate) fn is_property(self) -> bool {
        matches!(self, Self::Property | Self::PartialProperty)
    }

    pub(crate) fn is_template(self) -> bool {
        matches!(self, Self::Template | Self::PartialTemplate)
    }

    /// Whether a type can refer to it.
    pub(crate) fn is_type(self) -> bool {
        self == Self::Alias || self.has_properties()
    }

    /// Whether it is a value at run time, through which its static members are reached.
    pub(crate) fn is_scope(self) -> bool {
        self == Self::Namespace || self.has_properties()
    }

    pub(crate) fn has_properties(self) -> bool {
        self == Self::Contract || self.is_template()
    }

    pub(crate) fn has_members(self) -> bool {
        self == Self::Switch || self.is_scope()
    }

    pub(crate) fn has_type(self) -> bool {
        !matches!(self, Self::Namespace | Self::Switch)
    }

    pub(crate) fn has_body(self) -> bool {
        matches!(self, Self::Constructor | Self::Case)
    }

    pub(crate) fn has_generics(self) -> bool {
        self.is_type() || self.has_body()
    }

    /// Whether its name may be 0, which makes it the constructor of the template round it.
    pub(crate) fn may_be_nameless(self) -> bool {
        matches!(self, Self::Constructor | Self::Switch)
    }
}

/// One declaration. Fields that its kind lacks are 0 or empty.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub kind: DeclKind,
    pub access: Access,
    /// The declaration that it lies in, or `None` at the root.
    pub parent: Option<DeclId>,
    pub name: ConstId,
    /// Its type. For a contract or template, this is the type that it extends, or 0.
    pub ty: ConstId,
    /// The function that a constructor or case runs.
    pub body: ConstId,
    /// The bound of each generic parameter, or 0.
    pub generics: Vec<ConstId>,
}

impl Declaration {
    pub(crate) fn new(
        kind: DeclKind,
        access: Access,
        parent: Option<DeclId>,
        name: ConstId,
    ) -> Self {
        Declaration {
            kind,
            access,
            parent,
            name,
            ty: ConstId::NONE,
            body: ConstId::NONE,
            generics: Vec::new(),
        }
    }

    /// Visits each index that it holds. A 0 is left out only where the format allows one, so that
    /// the verifier sees the others.
    pub(crate) fn visit_indices(&self, mut visit: impl FnMut(ConstId, IndexKind)) {
        if self.name.is_given() || !self.kind.may_be_nameless() {
            visit(self.name, IndexKind::Name);
        }

        for &bound in &self.generics {
            if bound.is_given() {
                visit(bound, IndexKind::Type);
            }
        }

        // A contract or template need not extend anything.
        let needs_type = self.kind.has_type() && !self.kind.has_properties();
        if self.ty.is_given() || needs_type {
            visit(self.ty, IndexKind::Type);
        }

        if self.kind.has_body() {
            visit(self.body, IndexKind::Function);
        }
    }

    /// Replaces each index of a constant. `new_index` must leave 0 as it is.
    pub(crate) fn renumber(&mut self, new_index: impl Fn(ConstId) -> ConstId) {
        self.name = new_index(self.name);
        self.ty = new_index(self.ty);
        self.body = new_index(self.body);
        for bound in &mut self.generics {
            *bound = new_index(*bound);
        }
    }
}
