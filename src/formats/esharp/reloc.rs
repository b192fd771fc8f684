//! Finding and replacing the constant indices in a module.
//!
//! A file shows where all its indices are, so an E# unit needs no list of relocations. Visiting and
//! renumbering both go in the order of the file, on which the assembler and the printer rely.

use byteorder::{BE, ByteOrder};
use smallvec::SmallVec;

use super::isa::{Instruction, OPCODE_SIZE, Opcode, instructions};
use super::module::{Class, ConstantId, Entry, Field, Function, INDEX_SIZE, Module};
use super::types::{Type, TypeRef};
use crate::debug_info::ItemKind;

/// What a constant is used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The value that an `ldc` pushes.
    Value,
    /// The name of a class, function, field or global.
    Name(ItemKind),
}

impl TypeRef<'_> {
    /// Visits the type's constant index, if it has one.
    #[inline]
    pub(super) fn visit_index(self, mut visit: impl FnMut(ConstantId, Role)) {
        if let Some((name, kind)) = self.name() {
            visit(name, Role::Name(kind));
        }
    }
}

impl Instruction<'_> {
    /// Visits each constant index, with its offset in the instruction.
    #[inline]
    fn visit_indices(self, mut visit: impl FnMut(usize, ConstantId, Role)) {
        match self.opcode() {
            Opcode::Ldc => visit(OPCODE_SIZE, self.constant(), Role::Value),
            Opcode::Call => visit(OPCODE_SIZE, self.constant(), Role::Name(ItemKind::Function)),
            _ => {
                // An index is the last part of its type.
                let mut end = OPCODE_SIZE;
                for ty in self.type_operands() {
                    end += ty.bytes().len();
                    ty.visit_index(|index, role| visit(end - INDEX_SIZE, index, role));
                }
            }
        }
    }
}

impl Entry<'_> {
    /// Visits each constant index, starting with the entry's own name.
    pub(super) fn visit_indices(self, mut visit: impl FnMut(ConstantId, Role)) {
        visit(self.name(), Role::Name(self.kind()));

        match self {
            Entry::Class(class) => visit(class.parent, Role::Name(ItemKind::Class)),
            Entry::Field(field) | Entry::Global(field) => field.ty.view().visit_index(visit),
            Entry::Function(function) => {
                for ty in function.signature() {
                    ty.visit_index(&mut visit);
                }
                for scanned in instructions(&function.code) {
                    if let Some(instruction) = scanned.instruction {
                        instruction.visit_indices(|_, index, role| visit(index, role));
                    }
                }
            }
        }
    }
}

/// A function that is given an old constant index and its role, and returns the new index.
pub(super) trait NewIndex: FnMut(ConstantId, Role) -> ConstantId {}

impl<F: FnMut(ConstantId, Role) -> ConstantId> NewIndex for F {}

impl Type {
    /// Replaces the type's constant index, if it has one.
    pub(super) fn renumber(&mut self, mut new_index: impl NewIndex) {
        if let Some((old, kind)) = self.view().name() {
            self.set_name(new_index(old, Role::Name(kind)));
        }
    }
}

impl Class {
    /// Replaces the indices of its name and its parent, and leaves its fields alone.
    pub(super) fn renumber_head(&mut self, mut new_index: impl NewIndex) {
        self.name = new_index(self.name, Role::Name(ItemKind::Class));
        self.parent = new_index(self.parent, Role::Name(ItemKind::Class));
    }
}

impl Field {
    /// Replaces the indices of its name and in its type. `kind` tells a field from a global.
    pub(super) fn renumber(&mut self, kind: ItemKind, mut new_index: impl NewIndex) {
        self.name = new_index(self.name, Role::Name(kind));
        self.ty.renumber(new_index);
    }
}

impl Function {
    /// Replaces the indices of its name and in its signature, and leaves its code alone.
    pub(super) fn renumber_head(&mut self, mut new_index: impl NewIndex) {
        self.name = new_index(self.name, Role::Name(ItemKind::Function));
        self.result.renumber(&mut new_index);
        for parameter in &mut self.parameters {
            parameter.renumber(&mut new_index);
        }
    }

    fn renumber_code(&mut self, mut new_index: impl NewIndex) {
        let mut position = 0;
        while position < self.code.len() {
            let Some(instruction) = Instruction::at(&self.code, position) else {
                // The byte is passed over alone, as `instructions` does.
                position += 1;
                continue;
            };

            // The instruction borrows the code, so its new indices are written afterwards.
            let mut changes = SmallVec::<[_; 2]>::new();
            instruction.visit_indices(|offset, old, role| {
                changes.push((position + offset, new_index(old, role)));
            });
            position += instruction.bytes.len();

            for (index_position, index) in changes {
                self.set_index(index_position, index);
            }
        }
    }

    /// Writes a constant index at `position` in the code.
    #[inline]
    pub(super) fn set_index(&mut self, position: usize, index: ConstantId) {
        BE::write_u16(&mut self.code[position..], index.0);
    }
}

impl Module {
    /// Replaces every constant index. The table of constants itself keeps its order.
    pub(super) fn renumber(&mut self, mut new_index: impl NewIndex) {
        for constant in &mut self.constants {
            constant.ty.renumber(&mut new_index);
        }
        for class in &mut self.classes {
            class.renumber_head(&mut new_index);
            for field in &mut class.fields {
                field.renumber(ItemKind::Field, &mut new_index);
            }
        }
        for function in &mut self.functions {
            function.renumber_head(&mut new_index);
            function.renumber_code(&mut new_index);
        }
        for global in &mut self.globals {
            global.renumber(ItemKind::Global, &mut new_index);
        }
    }
}
