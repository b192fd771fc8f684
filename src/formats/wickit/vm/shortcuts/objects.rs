//! Making objects, and using their properties through inline caches.

use super::is_free;
use crate::formats::wickit::module::DeclId;
use crate::formats::wickit::vm::machine::{MIN_GROWTH, Machine, growth_for_push};
use crate::formats::wickit::vm::op::CachedKey;
use crate::formats::wickit::vm::value::{Cell, Object, Property, Tag, Value};

impl CachedKey {
    /// The object's own property of this name, if it is where the last one was.
    #[inline(always)]
    pub(super) fn hit(&self, object: &Object) -> Option<Value> {
        let property = object.properties.get(usize::from(self.index.get()))?;
        (property.key == self.key).then(|| property.value.load())
    }

    /// Like [`Object::find`], and it remembers where the property is.
    #[inline]
    pub(super) fn search(&self, object: &Object) -> Result<usize, usize> {
        let index = object.find(self.key)?;

        // An index that is cut short only makes the next use search again.
        self.index.set(index as u16);
        Ok(index)
    }
}

/// What `getprop` gives for an object's own property.
#[inline(always)]
pub(super) fn bound_if_function(value: Value, owner: Value) -> Value {
    if value.tag == Tag::Function {
        value.bound_to(owner.handle())
    } else {
        value
    }
}

impl Machine<'_, '_> {
    #[inline(never)]
    pub(in super::super) fn try_new_object(&mut self) -> Option<Value> {
        let handle = self.try_allocate(0, || Cell::Object(Object::default()))?;
        Some(Value::on_heap(Tag::Object, handle))
    }

    #[inline(always)]
    pub(in super::super) fn try_get(&self, owner: Value, key: &CachedKey) -> Option<Value> {
        match self.object(owner).and_then(|object| key.hit(object)) {
            Some(value) => Some(bound_if_function(value, owner)),
            None => self.try_get_uncached(owner, key),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn try_get_uncached(&self, owner: Value, key: &CachedKey) -> Option<Value> {
        if let Some(object) = self.object(owner)
            && let Ok(index) = key.search(object)
        {
            return Some(bound_if_function(object.properties[index].value, owner));
        }

        let found = self.look_up(owner, key.key)?;
        match owner.tag {
            _ if !found.binds => Some(found.value),
            Tag::Object | Tag::String => Some(found.value.bound_to(owner.handle())),
            // Any other receiver needs a cell, and reading a property must have no lasting effect.
            _ => None,
        }
    }

    #[inline(always)]
    pub(in super::super) fn try_set(
        &mut self,
        owner: Value,
        key: &CachedKey,
        value: Value,
    ) -> Option<()> {
        let properties = &mut self.object_mut(owner)?.properties;
        match properties.get_mut(usize::from(key.index.get())) {
            Some(property) if property.key == key.key => {
                property.value = value;
                Some(())
            }
            _ => self.try_set_uncached(owner, key, value),
        }
    }

    /// Sets a property that is most likely new, and most likely belongs after all the others, since
    /// names get their keys in about the order in which constructors use them.
    #[inline(never)]
    fn try_set_uncached(&mut self, owner: Value, key: &CachedKey, value: Value) -> Option<()> {
        let properties = &mut self.object_mut(owner)?.properties;
        let property = Property {
            key: key.key,
            value,
        };

        let is_last = properties.last().is_some_and(|last| last.key < key.key);
        if is_last && properties.len() < properties.capacity() {
            properties.push(property);
            return Some(());
        }
        if properties.capacity() == 0 {
            return self.try_add_first_property(owner, property);
        }
        self.try_set_by_search(owner, key, value)
    }

    #[inline(never)]
    fn try_add_first_property(&mut self, owner: Value, property: Property) -> Option<()> {
        self.try_reserve(MIN_GROWTH * size_of::<Property>())?;

        let mut properties = Vec::with_capacity(MIN_GROWTH);
        properties.push(property);
        self.object_mut(owner)?.properties = properties;
        Some(())
    }

    #[inline(never)]
    fn try_set_by_search(&mut self, owner: Value, key: &CachedKey, value: Value) -> Option<()> {
        let object = self.object_mut(owner)?;
        let index = match key.search(object) {
            Ok(index) => {
                object.properties[index].value = value;
                return Some(());
            }
            Err(index) => index,
        };

        let moved = object.properties.len() - index;
        let growth = growth_for_push(&object.properties);
        if !is_free(moved) || !self.can_afford(growth * size_of::<Property>()) {
            return None;
        }

        let key = key.key;
        self.insert_property(owner, index, Property { key, value })
            .ok()
    }

    #[inline(never)]
    pub(in super::super) fn try_add_origin(
        &mut self,
        object: Value,
        template: DeclId,
    ) -> Option<()> {
        let count = self.object(object)?.origins.len();
        if count == 0 {
            self.try_reserve(size_of::<DeclId>())?;
            self.object_mut(object)?.origins.push(template);
            return Some(());
        }

        if !is_free(count + 1) || !self.can_afford(size_of::<DeclId>()) {
            return None;
        }
        self.add_origin(object, template).ok()
    }
}
