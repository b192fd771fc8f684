//! Making a verified module ready to run: names are interned, and paths resolved.

use std::borrow::Cow;

use super::builtins::BuiltIn;
use super::code::{Code, resolve};
use super::value::{Callee, Key, Value};
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::DebugInfo;
use crate::formats::wickit::host::{HOST, HostFunction};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, DeclKind, Module};
use crate::formats::wickit::scopes::{Named, ResolvedPaths, Scopes};
use crate::index::Index;
use crate::source::Ident;

/// What a name in a scope gives at run time.
#[derive(Clone, Copy)]
pub(super) enum Member {
    Static(DeclId),
    /// A scope or a host function, which cannot be assigned to.
    Fixed(Value),
}

pub(super) struct Program<'m> {
    pub module: &'m Module,
    pub scopes: Scopes<'m>,
    pub paths: ResolvedPaths,
    /// The text of each key.
    names: IndexSet<Cow<'m, str>>,
    /// The built-in properties, which have the first keys.
    pub built_ins: Vec<BuiltIn>,
    /// The key of each constant that is a name, by its index.
    keys: Vec<Key>,
    /// What each scope holds under each key.
    pub members: HashMap<(Value, Key), Member>,
    pub code: Code,
    /// For each declaration, how many generic parameters are in scope inside it.
    pub parameter_counts: Vec<usize>,
}

impl<'m> Program<'m> {
    /// Locals that `debug` names get a slot even if no instruction uses them.
    pub(super) fn new(module: &'m Module, debug: Option<&DebugInfo>) -> Self {
        let scopes = Scopes::new(module);
        let built_ins: Vec<_> = BuiltIn::all().collect();
        let mut program = Program {
            module,
            paths: scopes.resolve_all(),
            scopes,
            names: built_ins.iter().map(|built_in| built_in.name()).collect(),
            built_ins,
            keys: vec![Key::default(); module.slot_count()],
            members: HashMap::default(),
            code: Code::default(),
            parameter_counts: module.parameter_counts(),
        };

        for id in module.constant_ids() {
            if let Some(name) = module.name(id) {
                program.keys[id.index()] = program.intern(name);
            }
        }
        program.add_members();
        program.code = resolve(&program, debug);
        program
    }

    fn intern(&mut self, name: &'m str) -> Key {
        let (index, _) = self.names.insert_full(Cow::Borrowed(name));
        Key(index as u32)
    }

    fn add_members(&mut self) {
        let module = self.module;
        for (id, declaration) in module.numbered_declarations() {
            let scope = declaration.parent.map_or(Value::ROOT, Value::scope);
            let name = module.name(declaration.name).unwrap_or_default();
            self.add_member(scope, name, Named::Declared(id));
        }

        for function in HostFunction::ALL {
            self.add_member(Value::HOST, function.name(), Named::HostFunction(function));
        }
        self.add_member(Value::ROOT, HOST, Named::Host);
    }

    fn add_member(&mut self, scope: Value, name: &'m str, named: Named) {
        if let Some(member) = self.member(named) {
            let key = self.intern(name);
            self.members.insert((scope, key), member);
        }
    }

    /// The key of a constant that is a name.
    pub(super) fn key(&self, name: ConstId) -> Key {
        self.keys[name.index()]
    }

    #[inline]
    pub(super) fn built_in(&self, key: Key) -> Option<BuiltIn> {
        self.built_ins.get(key.index()).copied()
    }

    /// The value of a constant, if it is a number.
    pub(super) fn number(&self, id: ConstId) -> Option<Value> {
        match *self.module.constant(id)? {
            Constant::Number(ty, bits) => Some(Value::number(ty, bits)),
            _ => None,
        }
    }

    pub(super) fn name(&self, key: Key) -> &str {
        &self.names[key.index()]
    }

    /// The text of a key in backticks, for a message.
    pub(super) fn ticked(&self, key: Key) -> String {
        Ident::ticked(self.name(key).as_bytes())
    }

    /// What `const` of a path to `named` gives, or `None` if that is no value.
    pub(super) fn member(&self, named: Named) -> Option<Member> {
        let value = match named {
            Named::Root => Value::ROOT,
            Named::Host => Value::HOST,
            Named::HostFunction(function) => {
                let key = Key::from_index(self.names.get_index_of(function.name())?)?;
                Value::function(Callee::BuiltIn(key))
            }
            Named::Declared(id) if self.module[id].kind == DeclKind::Static => {
                return Some(Member::Static(id));
            }
            Named::Declared(id) if self.module[id].kind.is_scope() => Value::scope(id),
            Named::Declared(_) | Named::Type(_) => return None,
        };
        Some(Member::Fixed(value))
    }
}
