//! Finding the static properties that some code may read or set, through its calls too.
//!
//! Code reaches a property only by its name, in a path, a `getprop`, a `setprop` or a type. Any
//! scope can be a value, so a name counts for every declaration that has it.

use crate::collections::{HashMap, HashSet};
use crate::formats::wickit::isa::{TABLE, valid_instructions};
use crate::formats::wickit::module::{ConstId, DeclId, DeclKind, Module};
use crate::formats::wickit::scopes::Scopes;
use crate::index::Index;

/// The names that the code added so far can come to use.
pub(super) struct Mentions<'a, 'm> {
    module: &'m Module,
    scopes: &'a Scopes<'m>,
    names: HashSet<&'m str>,
    has_code: bool,
    /// Whether the module calls for another file, whose code may use any name.
    has_imports: bool,
    /// The types and constructors whose names are not yet mentioned.
    declarations: HashMap<&'m str, Vec<DeclId>>,
    /// The functions in static properties whose names are not yet mentioned.
    stored_functions: HashMap<&'m str, Vec<ConstId>>,
    is_followed: Vec<bool>,
    pending: Vec<ConstId>,
}

impl<'a, 'm> Mentions<'a, 'm> {
    pub(super) fn new(module: &'m Module, scopes: &'a Scopes<'m>) -> Self {
        let mut declarations: HashMap<&str, Vec<DeclId>> = HashMap::default();
        for (id, declaration) in module.numbered_declarations() {
            // No store is tested against its property's type, so that type leads nowhere.
            if declaration.kind != DeclKind::Static
                && let Some(name) = module.name(declaration.name)
            {
                declarations.entry(name).or_default().push(id);
            }
        }

        let mut paths = module.used_paths();
        Mentions {
            module,
            scopes,
            names: HashSet::default(),
            has_code: false,
            has_imports: paths.any(|path| scopes.resolve(path).is_none()),
            declarations,
            stored_functions: HashMap::default(),
            is_followed: vec![false; module.slot_count()],
            pending: Vec::new(),
        }
    }

    /// Whether the code so far may read or set a static property.
    pub(super) fn may_see(&self, property: DeclId) -> bool {
        let name = self.name_of(property);
        self.has_code && (self.has_imports || self.names.contains(name))
    }

    /// Notes that later code can call `function` through a property that no code so far may see.
    pub(super) fn add_stored_function(&mut self, property: DeclId, function: ConstId) {
        let name = self.name_of(property);
        self.stored_functions
            .entry(name)
            .or_default()
            .push(function);
    }

    /// Adds whole instructions, and all that they can reach.
    pub(super) fn add_code(&mut self, code: &[u8]) {
        if !self.has_code {
            self.has_code = true;

            // An operator looks up its property with no constant that holds the name.
            for name in TABLE.iter().filter_map(|row| row.property) {
                self.mention(name);
            }
        }

        for (_, instruction) in valid_instructions(code) {
            if let Some((id, _)) = instruction.constant() {
                self.pending.push(id);
            }
        }
        while let Some(id) = self.pending.pop() {
            self.follow_constant(id);
        }
    }

    fn name_of(&self, id: DeclId) -> &'m str {
        self.module.name(self.module[id].name).unwrap_or_default()
    }

    fn follow_constant(&mut self, id: ConstId) {
        let Some(constant) = self.module.constant(id) else {
            return;
        };
        if self.is_followed[id.index()] {
            return;
        }
        self.is_followed[id.index()] = true;

        constant.visit_indices(|inner, _| self.pending.push(inner));
        if let Some(path) = self.module.name(id) {
            for name in path.split('.') {
                self.mention(name);
            }
        }
    }

    fn mention(&mut self, name: &'m str) {
        self.names.insert(name);

        let functions = self.stored_functions.remove(name).unwrap_or_default();
        self.pending.extend(functions);

        for id in self.declarations.remove(name).unwrap_or_default() {
            self.follow_declaration(id);
            if let Some(constructor) = self.scopes.constructor_of(id) {
                self.follow_declaration(constructor);
            }
        }
    }

    /// Follows a declaration with its properties or cases.
    fn follow_declaration(&mut self, id: DeclId) {
        let module = self.module;
        module[id].visit_indices(|constant, _| self.pending.push(constant));
        for (_, entry) in module.entries(id) {
            entry.visit_indices(|constant, _| self.pending.push(constant));
        }
    }
}
