//! `invokecon`: choosing a constructor, and running it on an object.

use super::load::Program;
use super::machine::{Continuation, Machine};
use super::trap::{Result, RunError, StackHint};
use super::value::{Tag, Value};
use crate::formats::wickit::module::{ConstId, DeclId, DeclKind, Module};

/// What the path of an `invokecon` asks for.
pub(super) struct Construction {
    /// The template that the object gains as an origin, if there is one.
    pub template: Option<DeclId>,
    /// A constructor, a case or a switch. A template need not have any.
    pub constructor: Option<DeclId>,
}

impl Construction {
    pub(super) fn of(program: &Program, named: DeclId) -> Construction {
        let module = program.module;
        if module[named].kind.is_template() {
            return Construction {
                template: Some(named),
                constructor: program.scopes.constructor_of(named),
            };
        }

        // A case of a template's nameless switch gives an origin too. Named constructors give none.
        let is_templates_own = module[named]
            .parent
            .is_some_and(|parent| module.is_nameless(parent));
        Construction {
            template: if is_templates_own {
                module.owner(named)
            } else {
                None
            },
            constructor: Some(named),
        }
    }
}

impl Machine<'_, '_> {
    /// Runs what `path` names on the object at `slot`, with all above it as arguments.
    pub(super) fn construct(&mut self, path: ConstId, slot: usize) -> Result<()> {
        let object = self.roots.stack[slot];
        if object.tag != Tag::Object {
            let applies = self
                .arguments(slot)
                .iter()
                .any(|value| value.tag == Tag::Object);
            let hint = StackHint { applies };
            return Err(RunError::NotAnObject {
                found: self.noun(object),
                hint,
            }
            .into());
        }

        // The only path that verifies here without a declaration is `Array`.
        let Some(named) = self.program.paths.declaration(path) else {
            return self.construct_array(object, slot);
        };

        let Construction {
            template,
            constructor,
        } = Construction::of(self.program, named);
        if let Some(template) = template {
            self.check_partial_template(template, object)?;
        }
        let chosen = self.choose_constructor(named, constructor, slot)?;

        // The origin is added before the body starts, so the body can test for it.
        if let Some(template) = template {
            self.add_origin(object, template)?;
        }
        match chosen {
            Some(id) => self.enter(self.program.module[id].body, slot, Continuation::KeepObject),
            None => self.finish_call(None, slot, Continuation::KeepObject),
        }
    }

    fn construct_array(&mut self, object: Value, slot: usize) -> Result<()> {
        self.reserve(size_of_val(self.arguments(slot)))?;
        let elements = self.arguments(slot).to_vec();
        if let Some(array) = self.object_mut(object) {
            array.elements = Some(elements);
        }
        self.finish_call(None, slot, Continuation::KeepObject)
    }

    /// Returns the constructor or case to run for the arguments above `slot`, if there is code.
    fn choose_constructor(
        &mut self,
        named: DeclId,
        constructor: Option<DeclId>,
        slot: usize,
    ) -> Result<Option<DeclId>> {
        let module = self.program.module;
        if let Some(switch) = constructor
            && module[switch].kind == DeclKind::Switch
        {
            for (case, _) in module.entries(switch) {
                self.tick()?;
                if self.arguments_satisfy(argument_types(module, case), slot)? {
                    return Ok(Some(case));
                }
            }
            return Err(RunError::NoFittingCase {
                switch: module.ticked_path(named),
            }
            .into());
        }

        // Outside a switch, only the count of the arguments is checked.
        let wanted = constructor.map_or(0, |id| argument_types(module, id).len());
        let given = self.arguments(slot).len();
        if given != wanted {
            let callee = module.ticked_path(named);
            let hint = StackHint {
                applies: given > wanted,
            };
            return Err(RunError::ArgumentCount {
                callee,
                wanted,
                given,
                hint,
            }
            .into());
        }
        Ok(constructor)
    }

    fn arguments_satisfy(&mut self, types: &[ConstId], slot: usize) -> Result<bool> {
        if types.len() != self.arguments(slot).len() {
            return Ok(false);
        }
        for (number, &ty) in types.iter().enumerate() {
            if !self.satisfies(self.arguments(slot)[number], ty)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A partial template can be constructed only from another constructor of the same object, or
    /// on an object that has all its partial properties already.
    fn check_partial_template(&mut self, template: DeclId, object: Value) -> Result<()> {
        let module = self.program.module;
        let frame = *self.frame();
        let is_delegated = frame.constructs(object, &self.roots.stack);
        if module[template].kind != DeclKind::PartialTemplate || is_delegated {
            return Ok(());
        }

        for (_, property) in module.entries(template) {
            self.tick()?;
            let key = self.program.key(property.name);
            if property.kind == DeclKind::PartialProperty
                && self.own_property(object, key).is_none()
            {
                let template = module.ticked_path(template);
                let property = self.program.ticked(key);
                return Err(RunError::MissingPartialProperty { template, property }.into());
            }
        }
        Ok(())
    }

    pub(super) fn add_origin(&mut self, object: Value, template: DeclId) -> Result<()> {
        self.reserve(size_of::<DeclId>())?;
        if let Some(object) = self.object_mut(object)
            && let Err(index) = object.origins.binary_search(&template)
        {
            object.origins.insert(index, template);
            let moved = object.origins.len() - index;
            self.fuel.spend_on_work(moved)?;
        }
        Ok(())
    }
}

pub(super) fn argument_types(module: &Module, constructor: DeclId) -> &[ConstId] {
    match module.signature(module[constructor].ty) {
        Some(signature) => &signature.arguments,
        None => &[],
    }
}
