//! Everything that an APLang file holds. Nested definitions are kept flat, so nothing recurses.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::analysis::post_order;
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::index::{Index, index_type};
use crate::source::Ident;
use crate::vm::NumberType;

pub(super) const MAGIC: &[u8] = b"APLA";
/// The most bytes of code in one method or initialiser.
pub(super) const MAX_CODE: usize = 1 << 16;
/// The most entries in the pools and the top-level tables.
pub(super) const MAX_ENTRIES: usize = u16::MAX as usize;
/// The limit on a name's bytes, on parameters, on the tables of a class, and on nested classes.
pub(super) const MAX_SHORT: usize = u8::MAX as usize;

pub(super) const INIT: &[u8] = b"<init>";
pub(super) const MAIN: &[u8] = b"main";
pub(super) const ANY: &[u8] = b"Any";
pub(super) const STRING: &[u8] = b"String";

index_type! {
    /// An index into the reference pool. It is wider than in a file, since the assembler and the
    /// linker collect entries before they merge.
    pub(super) struct RefId(u32);
}
index_type! { pub(super) struct ConstantId(u32); }
index_type! { pub(super) struct ClassId(u32); }

/// Fields and methods are numbered together, since both can hold code.
pub(super) type MemberId = FunctionId;

/// What a register, field or stack entry holds. The order is that of the type codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Object,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
}

impl Kind {
    pub(super) const ALL: [Kind; 7] = [
        Kind::Object,
        Kind::I8,
        Kind::I16,
        Kind::I32,
        Kind::I64,
        Kind::F32,
        Kind::F64,
    ];

    #[inline]
    pub(super) fn of(number: NumberType) -> Kind {
        match number {
            NumberType::I8 | NumberType::U8 => Kind::I8,
            NumberType::I16 | NumberType::U16 => Kind::I16,
            NumberType::I32 | NumberType::U32 => Kind::I32,
            NumberType::I64 | NumberType::U64 => Kind::I64,
            NumberType::F32 => Kind::F32,
            NumberType::F64 => Kind::F64,
        }
    }

    /// The number type that has this kind's bits, with integers read as signed.
    #[inline]
    pub(super) fn number_type(self) -> NumberType {
        match self {
            Kind::Object => NumberType::U64,
            Kind::I8 => NumberType::I8,
            Kind::I16 => NumberType::I16,
            Kind::I32 => NumberType::I32,
            Kind::I64 => NumberType::I64,
            Kind::F32 => NumberType::F32,
            Kind::F64 => NumberType::F64,
        }
    }

    #[inline]
    pub(super) fn bytes(self) -> usize {
        self.number_type().bits() as usize / 8
    }

    #[inline]
    pub(super) fn is_integer(self) -> bool {
        self.number_type().is_signed_integer()
    }

    pub(super) fn name(self) -> &'static str {
        if self == Kind::Object {
            "an object"
        } else {
            self.number_type().name()
        }
    }
}

/// The type of a field, parameter or result. An object type names its class by a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Number(Kind),
    Object(RefId),
}

impl Type {
    #[inline]
    pub(super) fn kind(self) -> Kind {
        match self {
            Type::Number(kind) => kind,
            Type::Object(_) => Kind::Object,
        }
    }

    pub(super) fn class(self) -> Option<RefId> {
        match self {
            Type::Number(_) => None,
            Type::Object(class) => Some(class),
        }
    }
}

/// The types of a field or method. A package or class has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    /// A field's type or a method's result.
    pub value: Option<Type>,
    pub parameters: SmallVec<[Type; 2]>,
}

impl Signature {
    pub(super) fn of_field(ty: Type) -> Self {
        Signature {
            value: Some(ty),
            ..Signature::default()
        }
    }

    /// The classes among its types, with those of the parameters first.
    pub(super) fn classes(&self) -> impl Iterator<Item = RefId> {
        self.parameters
            .iter()
            .chain(&self.value)
            .filter_map(|ty| ty.class())
    }

    pub(super) fn classes_mut(&mut self) -> impl Iterator<Item = &mut RefId> {
        self.parameters
            .iter_mut()
            .chain(&mut self.value)
            .filter_map(|ty| match ty {
                Type::Number(_) => None,
                Type::Object(class) => Some(class),
            })
    }
}

/// A number of any kind. An integer's bits are sign-extended, and an `f32` is in the low half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Number {
    pub kind: Kind,
    pub bits: u64,
}

impl Number {
    #[inline]
    pub(super) fn new(kind: Kind, bits: u64) -> Self {
        Number {
            kind,
            bits: kind.number_type().wrap(bits),
        }
    }
}

/// An entry of the constant pool.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Number(Number),
    String(Arc<[u8]>),
}

impl Constant {
    pub(super) const STRING_TAG: u8 = 6;

    pub(super) fn kind(&self) -> Kind {
        match self {
            Constant::Number(number) => number.kind,
            Constant::String(_) => Kind::Object,
        }
    }
}

/// What a reference names, in the order of the codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Package,
    Class,
    Field,
    Method,
}

impl Sort {
    pub(super) const ALL: [Sort; 4] = [Sort::Package, Sort::Class, Sort::Field, Sort::Method];

    pub(super) fn noun(self) -> &'static str {
        match self {
            Sort::Package => "package",
            Sort::Class => "class",
            Sort::Field => "field",
            Sort::Method => "method",
        }
    }

    pub(super) fn is_member(self) -> bool {
        matches!(self, Sort::Field | Sort::Method)
    }
}

/// An entry of the reference pool, which names something within its parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reference {
    pub sort: Sort,
    pub parent: Option<RefId>,
    pub name: Ident,
    pub signature: Signature,
}

impl Reference {
    /// Makes a reference to a package or class, which has no types.
    pub(super) fn scope(sort: Sort, parent: Option<RefId>, name: &[u8]) -> Self {
        Reference {
            sort,
            parent,
            name: Ident::new(name),
            signature: Signature::default(),
        }
    }

    /// The other references that this one is made of.
    pub(super) fn parts(&self) -> impl Iterator<Item = RefId> {
        self.parent.into_iter().chain(self.signature.classes())
    }

    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut RefId> {
        self.parent.iter_mut().chain(self.signature.classes_mut())
    }

    #[inline]
    pub(super) fn is_init(&self) -> bool {
        self.sort == Sort::Method && *self.name == *INIT
    }
}

/// A method's code, or one of the three initialisers of a field.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Method(Vec<u8>),
    /// Code that computes the first value. If it is empty, the field stays zero or null.
    Code(Vec<u8>),
    Constant(ConstantId),
    Value(Number),
}

/// The definition of a field or method.
#[derive(Clone, Debug)]
pub(super) struct Member {
    /// Its class, or `None` at the top level.
    pub owner: Option<ClassId>,
    pub name: Ident,
    pub signature: Signature,
    pub content: Content,
    /// The bits of its flags that mean nothing, kept so that the file can be written again.
    pub spare: u8,
}

impl Member {
    pub(super) fn sort(&self) -> Sort {
        if matches!(self.content, Content::Method(_)) {
            Sort::Method
        } else {
            Sort::Field
        }
    }

    /// Returns its code, or `None` for a field that runs nothing.
    pub(super) fn code(&self) -> Option<&[u8]> {
        match &self.content {
            Content::Method(code) => Some(code),
            Content::Code(code) if !code.is_empty() => Some(code),
            _ => None,
        }
    }

    pub(super) fn code_mut(&mut self) -> Option<&mut Vec<u8>> {
        match &mut self.content {
            Content::Method(code) | Content::Code(code) => Some(code),
            _ => None,
        }
    }

    /// The kinds in `r0`, `r1`, … when its code starts.
    pub(super) fn arguments(&self) -> impl Iterator<Item = Kind> {
        let receiver = self.owner.map(|_| Kind::Object);
        receiver
            .into_iter()
            .chain(self.signature.parameters.iter().map(|ty| ty.kind()))
    }

    /// Members lie in a file in the order of this key.
    pub(super) fn table(&self) -> (Option<ClassId>, bool) {
        (self.owner, self.sort() == Sort::Method)
    }

    /// The entry by which errors and debug information know it, given its number.
    pub(super) fn item(&self, id: MemberId) -> Item {
        let kind = if self.sort() == Sort::Field {
            ItemKind::Field
        } else {
            ItemKind::Function
        };
        kind.item(id.index())
    }
}

/// The definition of a class. Its members and nested classes point at it.
#[derive(Clone, Debug)]
pub(super) struct Class {
    /// The class that it is nested in.
    pub outer: Option<ClassId>,
    pub name: Ident,
    pub supers: Vec<RefId>,
}

/// Every table is in the order of the file, so a class comes right before those nested in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(super) constants: Vec<Constant>,
    pub(super) references: Vec<Reference>,
    pub(super) members: Vec<Member>,
    pub(super) classes: Vec<Class>,
}

impl Module {
    pub(super) fn numbered_members(&self) -> impl Iterator<Item = (MemberId, &Member)> + Clone {
        (0..).map(FunctionId).zip(&self.members)
    }

    pub(super) fn numbered_classes(&self) -> impl Iterator<Item = (ClassId, &Class)> {
        (0..).map(ClassId).zip(&self.classes)
    }

    pub(super) fn numbered_references(&self) -> impl Iterator<Item = (RefId, &Reference)> {
        (0..).map(RefId).zip(&self.references)
    }

    /// The fields and then the methods of a class, or of the top level.
    pub(super) fn members_of(
        &self,
        owner: Option<ClassId>,
    ) -> impl Iterator<Item = (MemberId, &Member)> + Clone {
        // The members are sorted by their owners.
        let first = self.members.partition_point(|member| member.owner < owner);
        let numbered = (first as u32..).map(FunctionId).zip(&self.members[first..]);
        numbered.take_while(move |(_, member)| member.owner == owner)
    }

    /// The size of all its code.
    pub(super) fn code_bytes(&self) -> usize {
        let bodies = self.members.iter().filter_map(Member::code);
        bodies.map(|code| code.len()).sum()
    }

    /// Finds the top-level `main()`, at which a program starts.
    pub(super) fn main(&self) -> Option<(MemberId, &Member)> {
        self.members_of(None).find(|(_, member)| {
            member.sort() == Sort::Method
                && *member.name == *MAIN
                && member.signature.parameters.is_empty()
        })
    }

    /// Whether a reference's parent is a class.
    #[inline]
    pub(super) fn is_in_class(&self, reference: &Reference) -> bool {
        let parent = reference
            .parent
            .and_then(|parent| self.references.get(parent.index()));
        parent.is_some_and(|parent| parent.sort == Sort::Class)
    }

    /// Whether a call of this reference takes a receiver.
    #[inline]
    pub(super) fn is_virtual(&self, method: RefId) -> bool {
        let method = self.references.get(method.index());
        method.is_some_and(|method| self.is_in_class(method) && !method.is_init())
    }

    /// The references that definitions use outside their code: members' types, and then supers.
    pub(super) fn declared_classes(&self) -> impl Iterator<Item = RefId> {
        let signatures = self.members.iter().map(|member| &member.signature);
        let supers = self.classes.iter().flat_map(|class| &class.supers);
        signatures
            .flat_map(Signature::classes)
            .chain(supers.copied())
    }

    pub(super) fn declared_classes_mut(&mut self) -> impl Iterator<Item = &mut RefId> {
        let types = self
            .members
            .iter_mut()
            .flat_map(|member| member.signature.classes_mut());
        types.chain(self.classes.iter_mut().flat_map(|class| &mut class.supers))
    }

    /// The references, each after its parts. One that leads to a cycle or a bad index is left out.
    pub(super) fn dependency_order(&self) -> Vec<RefId> {
        let count = self.references.len();
        let add_parts = |index: usize, parts: &mut Vec<usize>| {
            // The last part comes first. That shows in the order of a listing's `.package` lines.
            let first = parts.len();
            parts.extend(self.references[index].parts().map(RefId::index));
            parts[first..].reverse();
        };

        let mut is_listed = vec![false; count];
        let mut order = Vec::with_capacity(count);
        for index in post_order(count, 0..count, add_parts, |_| {}) {
            let mut parts = self.references[index].parts();
            if parts.all(|part| is_listed.get(part.index()) == Some(&true)) {
                is_listed[index] = true;
                order.push(RefId(index as u32));
            }
        }
        order
    }
}
