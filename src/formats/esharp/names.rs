//! Names and types by what they say rather than by index, since equal constants may repeat.

use super::isa::Native;
use super::module::{ConstantId, Module};
use super::types::{Flags, Shape, Type, TypeRef};
use crate::collections::{HashMap, HashMapExt, IndexSet};
use crate::debug_info::FunctionId;
use crate::index::Index;
use crate::vm::NumberType;

/// The first constant that holds a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NameId(ConstantId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Callee {
    Native(Native),
    Function(FunctionId),
}

/// The valid names of a module: non-empty UTF-8 in an `[i8]` or a `[u8]`.
pub(super) struct NameTable<'a> {
    by_text: HashMap<&'a [u8], NameId>,
    by_constant: Vec<Option<NameId>>,
    /// By [`NameId`]. Of several functions with one name, the first.
    callees: Vec<Option<Callee>>,
}

impl<'a> NameTable<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        let mut by_text = HashMap::with_capacity(module.constants.len());
        let by_constant = module.numbered_constants().map(|(index, constant)| {
            let text = constant
                .text()
                .filter(|text| !text.is_empty() && str::from_utf8(text).is_ok());
            text.map(|text| *by_text.entry(text).or_insert(NameId(index)))
        });
        let by_constant: Vec<_> = by_constant.collect();
        let mut table = NameTable {
            callees: vec![None; by_constant.len()],
            by_text,
            by_constant,
        };
        for native in Native::ALL {
            table.add_callee(table.find(native.name().as_bytes()), Callee::Native(native));
        }
        for (id, function) in module.numbered_functions() {
            table.add_callee(table.get(function.name), Callee::Function(id));
        }
        table
    }

    fn add_callee(&mut self, name: Option<NameId>, callee: Callee) {
        if let Some(NameId(index)) = name {
            self.callees[index.index()].get_or_insert(callee);
        }
    }

    /// `None` if the constant is no valid name.
    #[inline]
    pub(super) fn get(&self, index: ConstantId) -> Option<NameId> {
        *self.by_constant.get(index.index())?
    }

    pub(super) fn find(&self, text: &[u8]) -> Option<NameId> {
        self.by_text.get(text).copied()
    }

    /// What a `call` with this operand reaches.
    #[inline]
    pub(super) fn callee(&self, index: ConstantId) -> Option<Callee> {
        self.callees[self.get(index)?.0.index()]
    }
}

/// Equal for equal types. A type of one byte is that byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypeId(u32);

impl TypeId {
    pub(super) const DYN: TypeId = TypeId::of(Shape::Dyn);
    pub(super) const VOID: TypeId = TypeId::of(Shape::Void);
    const FIRST_LONG: u32 = 256;

    /// For a shape that has no operand.
    pub(super) const fn of(shape: Shape) -> TypeId {
        TypeId(shape.flags().0 as u32)
    }

    #[inline]
    pub(super) fn number(self) -> Option<NumberType> {
        match Flags(u8::try_from(self.0).ok()?).shape()? {
            Shape::Number(number) => Some(number),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct TypeTable(IndexSet<Type>);

impl TypeTable {
    #[inline]
    pub(super) fn id(&mut self, ty: TypeRef, names: &NameTable) -> TypeId {
        if let [only] = ty.bytes() {
            return TypeId((*only).into());
        }
        let mut ty = ty.to_owned();
        ty.rename(|index, _| names.get(index).map_or(index, |NameId(first)| first));
        TypeId(TypeId::FIRST_LONG + self.0.insert_full(ty).0 as u32)
    }

    pub(super) fn get(&self, id: TypeId) -> Type {
        match id.0.checked_sub(TypeId::FIRST_LONG) {
            Some(long) => self.0[long as usize].clone(),
            None => Type::new(&[], Flags(id.0 as u8)),
        }
    }
}
