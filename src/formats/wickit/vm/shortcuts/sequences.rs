//! The built-in properties of arrays and strings.

use std::hint::cold_path;

use super::is_free;
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::vm::builtins::operator_key;
use crate::formats::wickit::vm::machine::{Machine, growth_for_push};
use crate::formats::wickit::vm::op::CachedKey;
use crate::formats::wickit::vm::text::Text;
use crate::formats::wickit::vm::value::{Cell, Tag, Value};

/// An integer as an index. One that is negative becomes too large for any length.
#[inline(always)]
fn as_index(index: Value) -> Option<usize> {
    if !index.tag.fits_long() && index.tag != Tag::ULong {
        return None;
    }
    usize::try_from(index.bits).ok()
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub(in super::super) fn try_length(&self, owner: Value, key: &CachedKey) -> Option<Value> {
        let length = match self.object(owner) {
            Some(object) if object.properties.is_empty() => object.elements.as_ref()?.len(),
            Some(_) => return self.try_get(owner, key),
            None => self.string(owner)?.len(),
        };
        Some(Value::int(length as i32))
    }

    /// Applies `[]`.
    #[inline(always)]
    pub(in super::super) fn try_element(&self, owner: Value, index: Value) -> Option<Value> {
        let index = as_index(index)?;
        if owner.tag != Tag::Object {
            cold_path();
            return Some(Value::char(*self.string(owner)?.get(index)?));
        }

        let object = self.object(owner)?;
        if object.overrides(operator_key(Opcode::Index)) {
            return None;
        }
        Some(object.elements.as_ref()?.get(index)?.load())
    }

    #[inline(always)]
    pub(in super::super) fn try_set_element(
        &mut self,
        array: Value,
        index: Value,
        value: Value,
    ) -> Option<()> {
        *self.elements_mut(array)?.get_mut(as_index(index)?)? = value;
        Some(())
    }

    #[inline(never)]
    pub(in super::super) fn try_push(&mut self, array: Value, value: Value) -> Option<()> {
        let elements = self.elements_mut(array)?;
        let growth = growth_for_push(elements);
        if growth == 0 {
            elements.push(value);
            return Some(());
        }

        if !self.can_afford(growth.checked_mul(size_of::<Value>())?) {
            return None;
        }
        self.push_element(array, value).ok()
    }

    #[inline(always)]
    pub(in super::super) fn try_pop(&mut self, array: Value) -> Option<Value> {
        self.elements_mut(array)?.pop()
    }

    #[inline(never)]
    pub(in super::super) fn try_make_array(
        &mut self,
        object: Value,
        elements: &[Value],
    ) -> Option<()> {
        if object.tag != Tag::Object {
            return None;
        }

        self.try_reserve(size_of_val(elements))?;
        self.object_mut(object)?.elements = Some(elements.to_vec());
        Some(())
    }

    /// Applies a string's `+`.
    pub(super) fn try_join(&mut self, string: Value, suffix: Value) -> Option<Value> {
        // An object may have a `toString` of its own.
        if suffix.tag == Tag::Object {
            return None;
        }

        let units = self.try_copy_units(self.string(string)?, &self.text(suffix))?;
        self.try_new_string(units)
    }

    #[inline(never)]
    pub(in super::super) fn try_substring(
        &mut self,
        string: Value,
        from: Value,
        to: Value,
    ) -> Option<Value> {
        let part = self.string(string)?.get(as_index(from)?..as_index(to)?)?;
        let units = self.try_copy_units(part, &[])?;
        self.try_new_string(units)
    }

    #[inline(never)]
    pub(in super::super) fn try_to_string(&mut self, value: Value) -> Option<Value> {
        if value.tag == Tag::String {
            return Some(value);
        }
        value.built_in_type()?;

        // Reading `toString` makes a cell for its receiver, and the call makes another.
        let text = Text::of_non_string(value);
        let bytes = 2 * Cell::SIZE + size_of_val(&*text);
        if !is_free(bytes) || !self.can_afford(bytes) {
            return None;
        }
        self.try_allocate(0, || Cell::Receiver(value))?;
        self.try_new_string(Box::from(&*text))
    }

    /// Joins two lists of units, if a string of them can be afforded.
    #[inline(always)]
    fn try_copy_units(&self, first: &[u16], second: &[u16]) -> Option<Box<[u16]>> {
        // A string's `length` property is an `Int`.
        let length = first.len() + second.len();
        i32::try_from(length).ok()?;
        if !self.can_afford(Cell::SIZE + length * size_of::<u16>()) {
            return None;
        }

        let mut units = Vec::with_capacity(length);
        units.extend_from_slice(first);
        units.extend_from_slice(second);
        Some(units.into())
    }

    #[inline(always)]
    fn try_new_string(&mut self, units: Box<[u16]>) -> Option<Value> {
        let handle = self.try_allocate(size_of_val(&*units), || Cell::String(units))?;
        Some(Value::on_heap(Tag::String, handle))
    }
}
