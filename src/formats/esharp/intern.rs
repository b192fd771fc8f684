//! Giving equal names, and equal types, one small ID.
//!
//! A file may hold the same text in several constants, as most linked files do. So two indices can
//! differ and still name the same thing, and only their IDs can be compared.

use super::host::Native;
use super::module::{Constant, ConstantId, Module};
use super::types::{Type, TypeFlags, TypeKind, TypeRef};
use crate::collections::{HashMap, HashMapExt, IndexSet};
use crate::debug_info::FunctionId;
use crate::index::Index;
use crate::vm::NumberType;

/// A name, known by the first constant that holds its text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NameId(ConstantId);

/// What a `call` reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Callee {
    Native(Native),
    Function(FunctionId),
}

/// The constants of a module that are valid names, and the function that each stands for.
pub(super) struct NameTable<'a> {
    by_text: HashMap<&'a [u8], NameId>,
    by_constant: Vec<Option<NameId>>,
    /// For each [`NameId`], the first function that has the name.
    callees: Vec<Option<Callee>>,
}

/// The text of a constant that can serve as a name: a string of valid UTF-8 that is not empty.
fn name_text(constant: &Constant) -> Option<&[u8]> {
    let text = constant.text()?;
    let is_valid = !text.is_empty() && str::from_utf8(text).is_ok();
    is_valid.then_some(text)
}

impl<'a> NameTable<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        let count = module.constants.len();
        let mut table = NameTable {
            by_text: HashMap::with_capacity(count),
            by_constant: vec![None; count],
            callees: vec![None; count],
        };

        for (index, constant) in module.numbered_constants() {
            if let Some(text) = name_text(constant) {
                let id = *table.by_text.entry(text).or_insert(NameId(index));
                table.by_constant[index.index()] = Some(id);
            }
        }

        // Host functions come first, so that the verifier sees when a file takes such a name.
        for native in Native::ALL {
            if let Some(name) = table.find(native.name().as_bytes()) {
                table.add_callee(name, Callee::Native(native));
            }
        }
        for (id, function) in module.numbered_functions() {
            if let Some(name) = table.get(function.name) {
                table.add_callee(name, Callee::Function(id));
            }
        }
        table
    }

    fn add_callee(&mut self, NameId(index): NameId, callee: Callee) {
        self.callees[index.index()].get_or_insert(callee);
    }

    /// Returns `None` if the constant does not exist, or is no valid name.
    #[inline]
    pub(super) fn get(&self, index: ConstantId) -> Option<NameId> {
        *self.by_constant.get(index.index())?
    }

    /// Returns `None` if no constant holds `text`.
    pub(super) fn find(&self, text: &[u8]) -> Option<NameId> {
        self.by_text.get(text).copied()
    }

    /// What a `call` with this operand reaches, if the module or the host has it.
    #[inline]
    pub(super) fn callee(&self, index: ConstantId) -> Option<Callee> {
        let NameId(first) = self.get(index)?;
        self.callees[first.index()]
    }
}

/// A number that is equal for equal types.
///
/// The ID of a type of one byte is that byte, so that the usual types need no lookup.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypeId(u32);

impl TypeId {
    pub(super) const DYN: TypeId = TypeId::of(TypeKind::Dyn);
    pub(super) const VOID: TypeId = TypeId::of(TypeKind::Void);

    /// Longer types are numbered from here, in the order of a [`TypeTable`].
    const FIRST_COMPOUND: u32 = 256;

    /// The ID of a type that needs no operand.
    pub(super) const fn of(kind: TypeKind) -> TypeId {
        TypeId(kind.flags().0 as u32)
    }

    /// The number type that it stands for, if it is one.
    #[inline]
    pub(super) fn number(self) -> Option<NumberType> {
        let flags = TypeFlags(u8::try_from(self.0).ok()?);
        match flags.kind()? {
            TypeKind::Number(number) => Some(number),
            _ => None,
        }
    }
}

/// The types of more than one byte that have been given an ID.
#[derive(Default)]
pub(super) struct TypeTable(IndexSet<Type>);

impl TypeTable {
    #[inline]
    pub(super) fn intern(&mut self, ty: TypeRef, names: &NameTable) -> TypeId {
        if let &[flags] = ty.bytes() {
            return TypeId(flags.into());
        }

        // Equal types have equal bytes once each name is given by its first constant.
        let mut canonical = ty.to_owned();
        canonical.renumber(|index, _| names.get(index).map_or(index, |NameId(first)| first));

        let (number, _) = self.0.insert_full(canonical);
        TypeId(TypeId::FIRST_COMPOUND + number as u32)
    }

    pub(super) fn get(&self, id: TypeId) -> Type {
        match id.0.checked_sub(TypeId::FIRST_COMPOUND) {
            Some(number) => self.0[number as usize].clone(),
            None => Type::new(&[], TypeFlags(id.0 as u8)),
        }
    }
}
