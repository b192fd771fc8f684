//! Everything that a Wickit file holds.

use std::fmt;

use super::isa::instructions;
use crate::binary::Placement;
use crate::collections::HashMap;
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::index::{Index, index_type};
use crate::vm::NumberType::{self, *};

pub(super) const MAGIC: &[u8] = b"\x01\xef";
pub(super) const MAX_CONSTANTS: usize = 0xffff;
/// The longest function, name or string, in bytes.
pub(super) const MAX_LENGTH: usize = 0xffff;
/// How deep declarations may nest.
pub(super) const MAX_NESTING: usize = 256;
/// A path repeats the names of its scopes, so a small file can imply a great deal of text. What
/// paths have beyond this many bytes counts against a limit.
pub(super) const FREE_PATH_BYTES: usize = 256;
/// The byte before a partial property.
pub(super) const PARTIAL_MARK: u8 = 0xef;

/// The first byte of each sort of constant.
pub(super) mod tag {
    pub(in super::super) const NAME: u8 = 0;
    pub(in super::super) const TYPE: u8 = 1;
    pub(in super::super) const OPTIONAL_TYPE: u8 = 2;
    pub(in super::super) const FUNCTION: u8 = 3;
    pub(in super::super) const FIRST_NUMBER: u8 = 4;
    pub(in super::super) const STRING: u8 = 10;
}

/// The numbers that a constant can hold, in the order of their tags.
pub(super) const CONSTANT_NUMBERS: [NumberType; 6] = [U32, I32, U64, I64, F32, F64];

index_type! {
    /// An entry of the constant table, from 1. It has room for more than a file can hold, since
    /// the assembler and the linker drop some entries before they number the rest.
    pub(super) struct ConstId(u32);
}

impl ConstId {
    pub(super) const NONE: ConstId = ConstId(0);

    pub(super) fn function(self) -> FunctionId {
        FunctionId(self.0)
    }

    pub(super) fn item(self) -> Item {
        ItemKind::Constant.item(self.index())
    }
}

index_type! {
    /// A place in [`Module::declarations`].
    pub(super) struct DeclId(u32);
}

impl DeclId {
    pub(super) fn item(self) -> Item {
        ItemKind::Declaration.item(self.index())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(super) header: Header,
    pub(super) initialiser: ConstId,
    /// In file order: each is followed by its properties, and then by its other members.
    pub(super) declarations: Vec<Declaration>,
    /// The first has index 1.
    pub(super) constants: Vec<Constant>,
    /// Empty if the functions lie back to back in the order of their constants.
    pub(super) layout: Vec<Placement<Part>>,
}

/// A function, as a part of the code pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part(pub ConstId);

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "function {}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub major: u8,
    pub minor: u16,
    pub time: u64,
    pub checksum: u32,
}

impl Default for Header {
    fn default() -> Self {
        Header {
            major: 1,
            minor: 0,
            time: 0,
            checksum: 0,
        }
    }
}

/// In the order of their bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Public,
    Restricted,
    Private,
}

impl Access {
    pub(super) const ALL: [Access; 3] = [Access::Public, Access::Restricted, Access::Private];

    pub(super) fn word(self) -> &'static str {
        ["public", "restricted", "private"][self as usize]
    }
}

/// Those up to `Static` are in the order of their signature bytes; the others have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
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

impl Kind {
    pub(super) const SIGNED: [Kind; 8] = {
        use Kind::*;
        [
            Alias,
            Namespace,
            Contract,
            Constructor,
            Switch,
            Template,
            PartialTemplate,
            Static,
        ]
    };

    pub(super) fn noun(self) -> &'static str {
        match self {
            Kind::Alias => "type alias",
            Kind::Namespace => "namespace",
            Kind::Contract => "contract",
            Kind::Constructor => "constructor",
            Kind::Switch => "switch constructor",
            Kind::Template => "template",
            Kind::PartialTemplate => "partial template",
            Kind::Static => "static property",
            Kind::Case => "case",
            Kind::Property => "property",
            Kind::PartialProperty => "partial property",
        }
    }

    pub(super) fn is_property(self) -> bool {
        matches!(self, Kind::Property | Kind::PartialProperty)
    }

    pub(super) fn is_template(self) -> bool {
        matches!(self, Kind::Template | Kind::PartialTemplate)
    }

    pub(super) fn has_properties(self) -> bool {
        self == Kind::Contract || self.is_template()
    }

    /// Whether it is a value at run time, through which its static members are reached.
    pub(super) fn is_scope(self) -> bool {
        self == Kind::Namespace || self.has_properties()
    }

    pub(super) fn has_members(self) -> bool {
        self == Kind::Switch || self.is_scope()
    }

    pub(super) fn has_type(self) -> bool {
        !matches!(self, Kind::Namespace | Kind::Switch)
    }

    pub(super) fn has_body(self) -> bool {
        matches!(self, Kind::Constructor | Kind::Case)
    }

    pub(super) fn has_generics(self) -> bool {
        self == Kind::Alias || self.has_body() || self.has_properties()
    }

    pub(super) fn may_be_nameless(self) -> bool {
        matches!(self, Kind::Constructor | Kind::Switch)
    }
}

/// Fields that its kind lacks are 0 or empty.
#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub kind: Kind,
    pub access: Access,
    pub parent: Option<DeclId>,
    pub name: ConstId,
    /// For a contract or template, what it extends.
    pub ty: ConstId,
    pub body: ConstId,
    /// The bound of each generic parameter, or 0.
    pub generics: Vec<ConstId>,
}

impl Declaration {
    pub(super) fn new(kind: Kind, access: Access, parent: Option<DeclId>, name: ConstId) -> Self {
        let (ty, body, generics) = Default::default();
        Declaration {
            kind,
            access,
            parent,
            name,
            ty,
            body,
            generics,
        }
    }

    /// Visits each index that it holds, except a 0 where that stands for "none".
    pub(super) fn references(&self, mut visit: impl FnMut(ConstId, Sort)) {
        let given = |id| id != ConstId::NONE;
        if given(self.name) || !self.kind.may_be_nameless() {
            visit(self.name, Sort::Name);
        }
        self.generics
            .iter()
            .filter(|&&id| given(id))
            .for_each(|&id| visit(id, Sort::Type));
        if given(self.ty) || self.kind.has_type() && !self.kind.has_properties() {
            visit(self.ty, Sort::Type);
        }
        if self.kind.has_body() {
            visit(self.body, Sort::Function);
        }
    }

    pub(super) fn renumber(&mut self, number: impl Fn(ConstId) -> ConstId) {
        let fields = [&mut self.name, &mut self.ty, &mut self.body];
        fields
            .into_iter()
            .chain(&mut self.generics)
            .for_each(|id| *id = number(*id));
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    /// A name, or a path of names joined by dots.
    Name(Box<str>),
    Type(Type),
    Function(Vec<u8>),
    /// One of [`CONSTANT_NUMBERS`], with its bits extended to 64.
    Number(NumberType, u64),
    /// UTF-16, in which surrogates need not be paired.
    String(Vec<u16>),
}

/// What an index must point at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Name,
    Type,
    Function,
    /// Anything but a type.
    Value,
}

impl Sort {
    pub(super) fn noun(self) -> &'static str {
        [
            "a name",
            "a type",
            "a function",
            "a literal, function or path",
        ][self as usize]
    }
}

impl Constant {
    #[inline]
    pub(super) fn is(&self, sort: Sort) -> bool {
        match self {
            Constant::Type(_) => sort == Sort::Type,
            Constant::Name(_) => matches!(sort, Sort::Name | Sort::Value),
            Constant::Function(_) => matches!(sort, Sort::Function | Sort::Value),
            Constant::Number(..) | Constant::String(_) => sort == Sort::Value,
        }
    }

    pub(super) fn noun(&self) -> &'static str {
        match self {
            Constant::Name(_) => Sort::Name.noun(),
            Constant::Type(_) => Sort::Type.noun(),
            Constant::Function(_) => Sort::Function.noun(),
            Constant::Number(..) => "a number",
            Constant::String(_) => "a string",
        }
    }

    /// Visits each index in a type, or in a function's code.
    pub(super) fn references(&self, mut visit: impl FnMut(ConstId, Sort)) {
        match self {
            Constant::Type(ty) => ty.references(visit),
            Constant::Function(code) => instructions(code)
                .filter_map(|(_, instruction)| instruction?.constant())
                .for_each(|(id, sort)| visit(id, sort)),
            _ => {}
        }
    }
}

/// A union of intersections.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Type {
    pub optional: bool,
    pub alternatives: Vec<Vec<Term>>,
}

/// One member of an intersection. They are in the order of their signature bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    /// The name and type of each property.
    Contract(Vec<(ConstId, ConstId)>),
    Function(Signature),
    Switch(Vec<Signature>),
    /// A path, and type arguments.
    Reference(ConstId, Vec<ConstId>),
    /// Counted from the first parameter of the outermost scope.
    Parameter(u32),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    /// 0 for `void`.
    pub result: ConstId,
    pub arguments: Vec<ConstId>,
    /// The bound of each generic parameter, or 0.
    pub generics: Vec<ConstId>,
}

impl Signature {
    /// The types that it mentions.
    pub(super) fn types(&self) -> impl Iterator<Item = ConstId> {
        let given = |id: &ConstId| *id != ConstId::NONE;
        let bounds = self.generics.iter().copied().filter(given);
        bounds
            .chain(self.arguments.iter().copied())
            .chain(Some(self.result).filter(given))
    }
}

impl Term {
    pub(super) fn signatures(&self) -> &[Signature] {
        match self {
            Term::Function(signature) => std::slice::from_ref(signature),
            Term::Switch(cases) => cases,
            _ => &[],
        }
    }

    pub(super) fn references(&self, visit: &mut impl FnMut(ConstId, Sort)) {
        match self {
            Term::Contract(properties) => {
                for &(name, ty) in properties {
                    visit(name, Sort::Name);
                    visit(ty, Sort::Type);
                }
            }
            Term::Reference(path, arguments) => {
                visit(*path, Sort::Name);
                arguments.iter().for_each(|&id| visit(id, Sort::Type));
            }
            _ => {
                let types = self.signatures().iter().flat_map(Signature::types);
                types.for_each(|id| visit(id, Sort::Type));
            }
        }
    }
}

impl Type {
    pub(super) fn of(term: Term) -> Type {
        Type {
            optional: false,
            alternatives: vec![vec![term]],
        }
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.alternatives.iter().flatten()
    }

    /// Its one term, if it has no other and is not optional.
    pub(super) fn only_term(&self) -> Option<&Term> {
        match &self.alternatives[..] {
            [terms] if terms.len() == 1 && !self.optional => terms.first(),
            _ => None,
        }
    }

    /// The paths of its references, without those inside other types.
    pub(super) fn paths(&self) -> impl Iterator<Item = ConstId> {
        self.terms().filter_map(|term| match term {
            Term::Reference(path, _) => Some(*path),
            _ => None,
        })
    }

    pub(super) fn references(&self, mut visit: impl FnMut(ConstId, Sort)) {
        self.terms().for_each(|term| term.references(&mut visit));
    }

    pub(super) fn renumber(&mut self, number: impl Fn(ConstId) -> ConstId) {
        let change = |id: &mut ConstId| *id = number(*id);
        let change_signature = |Signature {
                                    result,
                                    arguments,
                                    generics,
                                }: &mut Signature| {
            arguments
                .iter_mut()
                .chain(generics)
                .chain([result])
                .for_each(change);
        };
        for term in self.alternatives.iter_mut().flatten() {
            match term {
                Term::Contract(properties) => {
                    properties
                        .iter_mut()
                        .flat_map(|(name, ty)| [name, ty])
                        .for_each(change);
                }
                Term::Function(signature) => change_signature(signature),
                Term::Switch(cases) => cases.iter_mut().for_each(change_signature),
                Term::Reference(path, arguments) => {
                    arguments.iter_mut().chain([path]).for_each(change);
                }
                Term::Parameter(_) => {}
            }
        }
    }
}

impl Module {
    #[inline]
    pub(super) fn constant(&self, id: ConstId) -> Option<&Constant> {
        self.constants.get(id.index().wrapping_sub(1))
    }

    #[inline]
    pub(super) fn name(&self, id: ConstId) -> Option<&str> {
        if let Constant::Name(name) = self.constant(id)? {
            Some(name)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn ty(&self, id: ConstId) -> Option<&Type> {
        if let Constant::Type(ty) = self.constant(id)? {
            Some(ty)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn code(&self, id: ConstId) -> Option<&[u8]> {
        if let Constant::Function(code) = self.constant(id)? {
            Some(code)
        } else {
            None
        }
    }

    /// The signature, if `id` is the type of a plain function.
    pub(super) fn signature(&self, id: ConstId) -> Option<&Signature> {
        if let Term::Function(signature) = self.ty(id)?.only_term()? {
            Some(signature)
        } else {
            None
        }
    }

    /// The length of a table that has a slot for every constant's index, and one for 0.
    pub(super) fn slots(&self) -> usize {
        self.constants.len() + 1
    }

    pub(super) fn numbered_constants(&self) -> impl Iterator<Item = (ConstId, &Constant)> {
        (1..).map(ConstId).zip(&self.constants)
    }

    pub(super) fn types(&self) -> impl Iterator<Item = (ConstId, &Type)> {
        self.numbered_constants()
            .filter_map(|(id, _)| Some((id, self.ty(id)?)))
    }

    pub(super) fn functions(&self) -> impl Iterator<Item = (ConstId, &[u8])> {
        self.numbered_constants()
            .filter_map(|(id, _)| Some((id, self.code(id)?)))
    }

    pub(super) fn numbered_declarations(&self) -> impl Iterator<Item = (DeclId, &Declaration)> {
        (0..).map(DeclId).zip(&self.declarations)
    }

    /// The properties of a contract or template, or the cases of a switch constructor.
    pub(super) fn entries(&self, owner: DeclId) -> impl Iterator<Item = (DeclId, &Declaration)> {
        let following = (owner.0 + 1..)
            .map(DeclId)
            .zip(&self.declarations[owner.index() + 1..]);
        following.take_while(move |(_, entry)| {
            entry.parent == Some(owner) && (entry.kind.is_property() || entry.kind == Kind::Case)
        })
    }

    /// For each declaration, how many generic parameters are in scope inside it, its own included.
    pub(super) fn parameter_counts(&self) -> Vec<usize> {
        let mut counts = Vec::with_capacity(self.declarations.len());
        for Declaration {
            parent, generics, ..
        } in &self.declarations
        {
            counts.push(parent.map_or(0, |parent| counts[parent.index()]) + generics.len());
        }
        counts
    }

    /// By index, the first constant with the same content. A function equals only itself.
    pub(super) fn first_equals(&self) -> Vec<ConstId> {
        let mut seen = HashMap::default();
        let firsts = self
            .numbered_constants()
            .map(|(id, constant)| match constant {
                Constant::Function(_) => id,
                _ => *seen.entry(constant).or_insert(id),
            });
        [ConstId::NONE].into_iter().chain(firsts).collect()
    }
}

impl std::ops::Index<DeclId> for Module {
    type Output = Declaration;

    fn index(&self, id: DeclId) -> &Declaration {
        &self.declarations[id.index()]
    }
}
