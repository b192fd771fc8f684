//! Reading and writing properties, and comparing values.

use super::builtins::BuiltIn;
use super::load::Member;
use super::machine::{Machine, Result, Stop, fail, growth};
use super::value::{Callee, Cell, Key, Tag, Value};
use crate::index::Index;
use crate::source::Ident;

/// A property's value, and whether it is a function to be bound to its owner.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub value: Value,
    pub binds: bool,
}

impl Machine<'_, '_> {
    /// An object's own properties come before the built-in ones.
    pub(super) fn look_up(&self, owner: Value, key: Key) -> Option<Found> {
        let plain = |value| {
            Some(Found {
                value,
                binds: false,
            })
        };
        if owner.tag == Tag::Scope {
            return match *self.program.members.get(&(owner, key))? {
                Member::Static(id) => plain(self.roots.statics[id.index()]),
                Member::Fixed(value) => plain(value),
            };
        }
        if let Some(value) = self.own_property(owner, key) {
            return Some(Found {
                value,
                binds: value.tag == Tag::Function,
            });
        }
        let built_in = *self.program.built_ins.get(key.index())?;
        let elements = self.elements(owner).map(Vec::len);
        match built_in {
            _ if !built_in.belongs_to(owner, elements.is_some()) => None,
            BuiltIn::Length => plain(Value::int(
                elements.or(self.string(owner).map(<[u16]>::len))? as i32,
            )),
            BuiltIn::Call => plain(owner),
            _ => Some(Found {
                value: Value::function(Callee::BuiltIn(key)),
                binds: true,
            }),
        }
    }

    pub(super) fn find(&self, owner: Value, key: Key) -> Result<Found> {
        self.look_up(owner, key).ok_or_else(|| {
            Stop::Error(format!(
                "{} has no property {}",
                self.noun(owner),
                self.ticked(key)
            ))
        })
    }

    pub(super) fn ticked(&self, key: Key) -> String {
        Ident::ticked(self.program.name(key).as_bytes())
    }

    /// `owner` must be among the roots.
    pub(super) fn get(&mut self, owner: Value, key: Key) -> Result<Value> {
        let Found { value, binds } = self.find(owner, key)?;
        Ok(match owner.tag {
            _ if !binds => value,
            Tag::Object | Tag::String => value.bound_to(owner.handle()),
            _ => value.bound_to(self.allocate(Cell::Receiver(owner))?),
        })
    }

    /// Both values must be among the roots.
    pub(super) fn set(&mut self, owner: Value, key: Key, value: Value) -> Result<()> {
        if let Some(&Member::Static(id)) = self.program.members.get(&(owner, key)) {
            self.roots.statics[id.index()] = value;
            return Ok(());
        }
        let Some(object) = self.object_mut(owner) else {
            let (owner_noun, name) = (self.noun(owner), self.ticked(key));
            return fail(match owner.tag {
                Tag::Scope => format!("{owner_noun} declares no static property {name}"),
                _ => format!("cannot set the property {name} of {owner_noun}"),
            });
        };
        let at = match object.find(key) {
            Ok(at) => {
                object.properties[at].1 = value;
                return Ok(());
            }
            Err(at) => at,
        };
        let length = object.properties.len();
        let more = if length == object.properties.capacity() {
            growth(length)
        } else {
            0
        };
        self.fuel.spend_on_work(length - at)?;
        self.reserve(more * size_of::<(Key, Value)>())?;
        if let Some(object) = self.object_mut(owner) {
            object.properties.reserve_exact(more);
            object.properties.insert(at, (key, value));
        }
        Ok(())
    }

    /// What `refequ` tests.
    pub(super) fn is_same(&mut self, mut a: Value, mut b: Value) -> Result<bool> {
        // A function's receiver can be a function, and so on.
        let mut links = 0;
        while a != b && [a.tag, b.tag] == [Tag::Bound; 2] && a.callee() == b.callee() {
            (a, b, links) = (self.receiver(a), self.receiver(b), links + 1);
        }
        let lengths = self
            .string(a)
            .zip(self.string(b))
            .map(|(a, b)| a.len().min(b.len()));
        self.fuel.spend_on_work(links + lengths.unwrap_or(0))?;
        Ok(a == b || lengths.is_some() && self.string(a) == self.string(b))
    }
}
