//! Starting calls and constructors, and passing on their results. Nothing here recurses with the
//! program: a call only pushes a frame.

use super::builtins::CALL;
use super::load::Step;
use super::machine::{Frame, Machine, Result, Stop, Then, fail};
use super::value::{Callee, Key, Tag, Value};
use crate::diagnostic::plural;
use crate::formats::wickit::module::{ConstId, DeclId, Kind};
use crate::formats::wickit::scopes::Named;
use crate::formats::wickit::verify::WHOLE_STACK;
use crate::index::Index;
use crate::source::Ident;

/// For an error that a value left below a call would explain.
fn hint_if(is_likely: bool) -> String {
    if is_likely {
        format!(" ({WHOLE_STACK})")
    } else {
        String::new()
    }
}

impl Machine<'_, '_> {
    /// What calling `value` runs, and with which `this`.
    pub(super) fn callable(&self, value: Value) -> Option<(Callee, Value)> {
        let function = self.own_property(value, CALL).unwrap_or(value);
        match function.tag {
            Tag::Function if value.tag == Tag::Object => Some((function.callee(), value)),
            _ => function
                .is_function()
                .then(|| (function.callee(), self.receiver(function))),
        }
    }

    /// Calls the value at `slot` with all above it.
    pub(super) fn invoke(&mut self, slot: usize, then: Then) -> Result<()> {
        let value = self.roots.stack[slot];
        let Some((callee, this)) = self.callable(value) else {
            let above = &self.roots.stack[slot + 1..self.roots.top];
            let hint = hint_if(above.iter().any(|&other| self.callable(other).is_some()));
            return fail(format!("cannot call {}{hint}", self.noun(value)));
        };
        self.start(callee, this, slot, then)
    }

    /// Calls a property of the value at `slot` with all above it.
    pub(super) fn invoke_property(&mut self, key: Key, slot: usize, then: Then) -> Result<()> {
        let owner = self.roots.stack[slot];
        let found = self.find(owner, key)?;
        match self.callable(found.value) {
            Some((callee, this)) => {
                self.start(callee, if found.binds { owner } else { this }, slot, then)
            }
            None => fail(format!(
                "cannot call {}, which is {}",
                self.ticked(key),
                self.noun(found.value)
            )),
        }
    }

    fn start(&mut self, callee: Callee, this: Value, slot: usize, then: Then) -> Result<()> {
        self.roots.stack[slot] = this;
        match callee {
            Callee::Code(id) => self.enter(id, slot, then),
            Callee::BuiltIn(key) => {
                self.run_built_in(self.program.built_ins[key.index()], slot, then)
            }
        }
    }

    /// The arguments, above `slot`, become the first locals where they are.
    fn enter(&mut self, id: ConstId, slot: usize, then: Then) -> Result<()> {
        let function = self.program.functions[id.index()];
        let (base, locals) = (slot + 1, function.locals as usize);
        self.fuel.spend_on_work(locals)?;
        self.admit_frame(base + function.room as usize)?;
        let (given, floor) = (self.roots.top, base + locals);
        self.roots.stack[given.min(floor)..floor].fill(Value::NULL);
        self.roots.top = floor;
        self.frames.push(Frame {
            at: function.start,
            base: base as u32,
            floor: floor as u32,
            then,
        });
        Ok(())
    }

    pub(super) fn leave(&mut self, result: Option<Value>) -> Result<()> {
        let Frame { base, then, .. } = *self.frame();
        self.frames.pop();
        self.deliver(result, base as usize - 1, then)
    }

    /// Ends the call that started at `slot`, and with it the caller's instruction.
    pub(super) fn deliver(&mut self, result: Option<Value>, slot: usize, then: Then) -> Result<()> {
        self.roots.top = slot;
        let wrong = |machine: &Self, property: &str, wanted: &str| {
            let found = result.map_or("nothing".to_owned(), |value| machine.noun(value));
            fail(format!(
                "`{property}` must return a `{wanted}`, but returned {found}"
            ))
        };
        match (then, result) {
            (Then::Finish, _) => {
                return Err(Stop::Returned(
                    result.and_then(Value::integer).unwrap_or(0) as u8
                ));
            }
            (Then::Push | Then::Require, Some(value)) => self.push(value),
            (Then::Push, None) => {}
            (Then::Require, None) => {
                return fail("an operator must return a value, but returned nothing");
            }
            (Then::KeepObject, _) => self.roots.top += 1,
            (
                Then::Branch,
                Some(Value {
                    tag: Tag::Bool,
                    bits,
                }),
            ) => {
                if let (Step::GotoIfTruthy(target), 1) =
                    (self.program.steps[self.frame().at as usize], bits)
                {
                    self.frame().at = target;
                    return Ok(());
                }
            }
            (Then::Branch, _) => return wrong(self, "truthy", "Bool"),
            (
                Then::Resume,
                Some(
                    text @ Value {
                        tag: Tag::String, ..
                    },
                ),
            ) => {
                self.put(slot - 1, text);
                let waiting = self.waiting.pop();
                return waiting.map_or(Ok(()), |(built_in, slot, then)| {
                    self.run_built_in(built_in, slot, then)
                });
            }
            (Then::Resume, _) => return wrong(self, "toString", "String"),
        }
        self.frame().at += 1;
        Ok(())
    }

    /// `invokecon`, on the object at `slot`.
    pub(super) fn construct(&mut self, path: ConstId, slot: usize) -> Result<()> {
        let (module, object) = (self.program.module, self.roots.stack[slot]);
        if object.tag != Tag::Object {
            let above = &self.roots.stack[slot + 1..self.roots.top];
            let hint = hint_if(above.iter().any(|other| other.tag == Tag::Object));
            return fail(format!(
                "`invokecon` needs an object, not {}{hint}",
                self.noun(object)
            ));
        }
        let Some(Named::Declared(named)) = self.program.paths.get(path) else {
            self.reserve((self.roots.top - slot - 1) * size_of::<Value>())?;
            let elements = self.roots.stack[slot + 1..self.roots.top].to_vec();
            if let Some(array) = self.object_mut(object) {
                array.elements = Some(elements);
            }
            return self.deliver(None, slot, Then::KeepObject);
        };
        let (template, constructor) = match module[named].kind.is_template() {
            true => (Some(named), self.program.scopes.constructor_of(named)),
            false => (
                module
                    .owner(named)
                    .filter(|&owner| Some(owner) != module[named].parent),
                Some(named),
            ),
        };
        if let Some(template) = template {
            self.check_partial(template, object)?;
        }
        let chosen = self.choose(named, constructor, slot)?;
        if let Some(template) = template {
            self.add_origin(object, template)?;
        }
        match chosen {
            Some(id) => self.enter(module[id].body, slot, Then::KeepObject),
            None => self.deliver(None, slot, Then::KeepObject),
        }
    }

    fn path(&self, id: DeclId) -> String {
        Ident::ticked(self.program.module.path(id).as_bytes())
    }

    /// The constructor or case that the arguments above `slot` fit.
    fn choose(
        &mut self,
        named: DeclId,
        constructor: Option<DeclId>,
        slot: usize,
    ) -> Result<Option<DeclId>> {
        let (module, given) = (self.program.module, self.roots.top - slot - 1);
        let types = |id: DeclId| {
            module
                .signature(module[id].ty)
                .map_or(&[][..], |own| &own.arguments)
        };
        let Some(switch) = constructor.filter(|&id| module[id].kind == Kind::Switch) else {
            let wanted = constructor.map_or(0, |id| types(id).len());
            if wanted == given {
                return Ok(constructor);
            }
            let hint = hint_if(given > wanted);
            return fail(format!(
                "{} takes {}, but is given {given}{hint}",
                self.path(named),
                plural(wanted, "argument")
            ));
        };
        'cases: for (case, _) in module.entries(switch) {
            self.tick()?;
            if types(case).len() == given {
                for (argument, &ty) in (slot + 1..).zip(types(case)) {
                    if !self.satisfies(self.roots.stack[argument], ty)? {
                        continue 'cases;
                    }
                }
                return Ok(Some(case));
            }
        }
        fail(format!(
            "no case of {} fits these arguments",
            self.path(named)
        ))
    }

    fn check_partial(&mut self, template: DeclId, object: Value) -> Result<()> {
        let (module, frame) = (self.program.module, *self.frame());
        let is_delegated =
            frame.then == Then::KeepObject && self.roots.stack[frame.base as usize - 1] == object;
        if module[template].kind != Kind::PartialTemplate || is_delegated {
            return Ok(());
        }
        for (_, property) in module.entries(template) {
            self.tick()?;
            let key = self.program.key(property.name);
            if property.kind == Kind::PartialProperty && self.own_property(object, key).is_none() {
                let (template, name) = (self.path(template), self.ticked(key));
                return fail(format!(
                    "the partial template {template} cannot be constructed on an object without {name}"
                ));
            }
        }
        Ok(())
    }

    fn add_origin(&mut self, object: Value, template: DeclId) -> Result<()> {
        self.reserve(size_of::<DeclId>())?;
        let Some(origins) = self.object_mut(object).map(|own| &mut own.origins) else {
            return Ok(());
        };
        if let Err(at) = origins.binary_search(&template) {
            origins.insert(at, template);
            let moved = origins.len() - at;
            self.fuel.spend_on_work(moved)?;
        }
        Ok(())
    }
}
