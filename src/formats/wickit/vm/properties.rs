//! Reading and writing properties, and comparing values by identity.

use super::builtins::BuiltIn;
use super::load::Member;
use super::machine::{Machine, growth_for_push, receiver};
use super::trap::{Result, RunError, Trap};
use super::value::{Callee, Cell, Key, Property, Tag, Value};
use crate::index::Index;

/// A property's value, as lookup finds it.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub value: Value,
    /// Whether it is a function that is to be bound to its owner.
    pub binds: bool,
}

impl Found {
    fn unbound(value: Value) -> Found {
        Found {
            value,
            binds: false,
        }
    }
}

impl Machine<'_, '_> {
    /// Looks up a property. An object's own properties come before the built-in ones.
    pub(super) fn look_up(&self, owner: Value, key: Key) -> Option<Found> {
        // A scope has only its static members, and its functions are not bound to it.
        if owner.tag == Tag::Scope {
            let value = match *self.program.members.get(&(owner, key))? {
                Member::Static(id) => self.roots.statics[id.index()],
                Member::Fixed(value) => value,
            };
            return Some(Found::unbound(value));
        }

        match self.own_property(owner, key) {
            Some(value) => Some(Found {
                value,
                binds: value.tag == Tag::Function,
            }),
            None => self.look_up_built_in(owner, key),
        }
    }

    fn look_up_built_in(&self, owner: Value, key: Key) -> Option<Found> {
        let built_in = self.program.built_in(key)?;
        if !self.has_built_in(owner, built_in) {
            return None;
        }

        // All but `length` and `call` are functions.
        Some(match built_in {
            BuiltIn::Length => Found::unbound(Value::int(self.length(owner)? as i32)),
            BuiltIn::Call => Found::unbound(owner),
            _ => Found {
                value: Value::function(Callee::BuiltIn(key)),
                binds: true,
            },
        })
    }

    /// Looks up a property that must exist.
    pub(super) fn find_property(&self, owner: Value, key: Key) -> Result<Found> {
        self.look_up(owner, key).ok_or_else(|| {
            let property = self.program.ticked(key);
            RunError::NoProperty {
                owner: self.noun(owner),
                property,
            }
            .into()
        })
    }

    /// Does what `getprop` does. `owner` must be among the roots.
    pub(super) fn get_property(&mut self, owner: Value, key: Key) -> Result<Value> {
        let found = self.find_property(owner, key)?;
        if !found.binds {
            return Ok(found.value);
        }

        // A bound function has room only for a handle, so any other receiver needs a cell.
        let receiver = match owner.tag {
            Tag::Object | Tag::String => owner.handle(),
            _ => self.allocate(Cell::Receiver(owner))?,
        };
        Ok(found.value.bound_to(receiver))
    }

    /// Does what `setprop` does. Both values must be among the roots.
    pub(super) fn set_property(&mut self, owner: Value, key: Key, value: Value) -> Result<()> {
        if owner.tag == Tag::Scope
            && let Some(&Member::Static(id)) = self.program.members.get(&(owner, key))
        {
            self.roots.statics[id.index()] = value;
            self.last_written = Some(id);
            return Ok(());
        }

        let Some(object) = self.object_mut(owner) else {
            return Err(self.cannot_set(owner, key));
        };
        match object.find(key) {
            Ok(index) => {
                object.properties[index].value = value;
                Ok(())
            }
            Err(index) => self.insert_property(owner, index, Property { key, value }),
        }
    }

    /// Gives an object a new property, whose key belongs at `index`.
    #[inline]
    pub(super) fn insert_property(
        &mut self,
        owner: Value,
        index: usize,
        property: Property,
    ) -> Result<()> {
        let Some(object) = self.object(owner) else {
            return Ok(());
        };

        let moved = object.properties.len() - index;
        let growth = growth_for_push(&object.properties);
        self.fuel.spend_on_work(moved)?;
        self.reserve(growth * size_of::<Property>())?;

        if let Some(object) = self.object_mut(owner) {
            object.properties.reserve_exact(growth);
            object.properties.insert(index, property);
        }
        Ok(())
    }

    #[cold]
    fn cannot_set(&self, value: Value, key: Key) -> Trap {
        let owner = self.noun(value);
        let property = self.program.ticked(key);
        match value.tag {
            Tag::Scope => RunError::NoStaticProperty { owner, property }.into(),
            _ => RunError::CannotSetProperty { owner, property }.into(),
        }
    }

    /// Does the test of `refequ`: the same object, or the same type and content.
    pub(super) fn is_same(&mut self, mut lhs: Value, mut rhs: Value) -> Result<bool> {
        // Two bindings of one function are the same if their receivers are, which may be functions.
        let mut links = 0;
        while lhs != rhs
            && lhs.tag == Tag::Bound
            && rhs.tag == Tag::Bound
            && lhs.callee() == rhs.callee()
        {
            lhs = receiver(&self.heap, lhs);
            rhs = receiver(&self.heap, rhs);
            links += 1;
        }

        let (Some(left_units), Some(right_units)) = (self.string(lhs), self.string(rhs)) else {
            self.fuel.spend_on_work(links)?;
            return Ok(lhs == rhs);
        };
        let compared = left_units.len().min(right_units.len());
        self.fuel.spend_on_work(links + compared)?;
        Ok(lhs == rhs || self.string(lhs) == self.string(rhs))
    }
}
