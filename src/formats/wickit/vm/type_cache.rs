//! Remembering the verdicts of type tests.
//!
//! A type is shallow if a test against it looks only at the value's origins and at the tags of some
//! of its properties. Values that agree in those facts get the same verdict for the same number of
//! steps, so the test is run for only the first of them.

use super::builtins::CALL;
use super::load::Program;
use super::machine::Machine;
use super::satisfies::Verdict;
use super::trap::Result;
use super::value::{Key, Tag, Value};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, Term};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;

/// A type with more terms and properties than this is not analysed.
const MAX_PARTS: usize = 96;

/// How many verdicts are kept for one type.
const MAX_VERDICTS: usize = 16;

/// The tables of a test count against the memory limit, so their size is one of the facts. With
/// more entries than these bits can count, a test might ask the heap for room, and is always run.
const ENTRY_COUNT_BITS: u32 = 10;

/// The bits for what is known of one value: its tag, or one of the two codes that follow.
const KIND_BITS: u32 = 5;
const CALLABLE_OBJECT: u8 = Tag::Scope as u8 + 1;
const MISSING_PROPERTY: u8 = Tag::Scope as u8 + 2;

/// All the facts on which one verdict rests, packed without loss.
type Facts = u128;

/// What is known of each type, by the index of its constant.
#[derive(Default)]
pub(super) struct TypeCache(Vec<CachedType>);

#[derive(Default)]
enum CachedType {
    #[default]
    NotAnalysed,
    Deep,
    Shallow(Box<ShallowType>),
}

#[derive(Default)]
struct ShallowType {
    /// The properties that a test may look up.
    keys: Vec<Key>,
    /// The origins that a test may ask for.
    templates: Vec<DeclId>,
    verdicts: Vec<(Facts, Verdict)>,
}

impl Machine<'_, '_> {
    /// Tests `value`, which must be among the roots, against a type.
    pub(super) fn satisfies(&mut self, value: Value, ty: ConstId) -> Result<bool> {
        if self.host.plain {
            return Ok(self.run_type_test(value, ty)?.holds);
        }
        if let Some(holds) = self.try_satisfies(value, ty) {
            return Ok(holds);
        }

        let verdict = self.run_type_test(value, ty)?;
        self.remember_verdict(value, ty, verdict);
        Ok(verdict.holds)
    }

    /// Answers a type test from the cache, and pays for it. With `None`, nothing has changed.
    #[inline(never)]
    pub(super) fn try_satisfies(&mut self, value: Value, ty: ConstId) -> Option<bool> {
        let verdict = self.cached_verdict(value, ty)?;
        self.spend_ticks(verdict.ticks).ok()?;
        Some(verdict.holds)
    }

    /// Like [`Self::try_satisfies`], but a test that fails is not paid for, and gives `None`.
    #[inline(never)]
    pub(super) fn try_check_type(&mut self, value: Value, ty: ConstId) -> Option<()> {
        let verdict = self.cached_verdict(value, ty)?;
        if !verdict.holds {
            return None;
        }
        self.spend_ticks(verdict.ticks).ok()
    }

    #[inline]
    fn cached_verdict(&self, value: Value, ty: ConstId) -> Option<Verdict> {
        let CachedType::Shallow(shallow) = self.type_cache.0.get(ty.index())? else {
            return None;
        };
        let facts = self.facts(value, shallow)?;
        let &(_, verdict) = shallow.verdicts.iter().find(|(known, _)| *known == facts)?;
        Some(verdict)
    }

    fn remember_verdict(&mut self, value: Value, ty: ConstId, verdict: Verdict) {
        let types = &mut self.type_cache.0;
        if types.len() <= ty.index() {
            types.resize_with(ty.index() + 1, CachedType::default);
        }
        if let CachedType::NotAnalysed = types[ty.index()] {
            types[ty.index()] = analyse(self.program, ty);
        }

        if let CachedType::Shallow(shallow) = &self.type_cache.0[ty.index()]
            && shallow.verdicts.len() < MAX_VERDICTS
            && let Some(facts) = self.facts(value, shallow)
            && let CachedType::Shallow(shallow) = &mut self.type_cache.0[ty.index()]
        {
            shallow.verdicts.push((facts, verdict));
        }
    }

    #[inline]
    fn facts(&self, value: Value, ty: &ShallowType) -> Option<Facts> {
        let entry_count = self.checks.lasting_entries();
        if entry_count >= 1 << ENTRY_COUNT_BITS {
            return None;
        }

        let mut facts = ((entry_count as Facts) << KIND_BITS) | Facts::from(self.kind(value));
        for &key in &ty.keys {
            let property = self
                .own_property(value, key)
                .or_else(|| Some(self.look_up(value, key)?.value));
            let kind = property.map_or(MISSING_PROPERTY, |property| self.kind(property));
            facts = (facts << KIND_BITS) | Facts::from(kind);
        }
        for &template in &ty.templates {
            facts = (facts << 1) | Facts::from(self.has_origin(value, template));
        }
        Some(facts)
    }

    #[inline]
    fn kind(&self, value: Value) -> u8 {
        if self
            .own_property(value, CALL)
            .is_some_and(Value::is_function)
        {
            CALLABLE_OBJECT
        } else {
            value.tag as u8
        }
    }
}

fn analyse(program: &Program, ty: ConstId) -> CachedType {
    let mut analysis = Analysis {
        program,
        found: ShallowType::default(),
        parts_left: MAX_PARTS,
    };
    if analysis.add_type(ty, Subject::Value).is_none() {
        return CachedType::Deep;
    }

    let found = analysis.found;
    let kinds = 1 + found.keys.len() as u32;
    let bits = ENTRY_COUNT_BITS + kinds * KIND_BITS + found.templates.len() as u32;
    if bits > Facts::BITS {
        return CachedType::Deep;
    }
    CachedType::Shallow(Box::new(found))
}

/// What a part of a type is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Value,
    /// A property of the tested value, of which only the kind is known.
    Property,
}

/// Collects what a test may look at. Its methods return `None` if the type is not shallow.
struct Analysis<'a> {
    program: &'a Program<'a>,
    found: ShallowType,
    /// This also bounds the recursion.
    parts_left: usize,
}

impl Analysis<'_> {
    fn add_type(&mut self, ty: ConstId, subject: Subject) -> Option<()> {
        // The index is 0 for a contract or template that extends nothing.
        let Some(ty) = self.program.module.ty(ty) else {
            return Some(());
        };
        for term in ty.terms() {
            self.parts_left = self.parts_left.checked_sub(1)?;
            self.add_term(term, subject)?;
        }
        Some(())
    }

    fn add_term(&mut self, term: &Term, subject: Subject) -> Option<()> {
        match term {
            Term::Function(_) | Term::Parameter(_) => Some(()),
            Term::Contract(properties) if properties.is_empty() => Some(()),
            Term::Contract(properties) if subject == Subject::Value => {
                for property in properties {
                    self.add_property(property.name, property.ty)?;
                }
                Some(())
            }
            Term::Reference(path, arguments) if arguments.is_empty() => {
                match self.program.paths.get(*path)? {
                    Named::Type(ty) if ty != BuiltInType::Array => Some(()),
                    Named::Declared(id) if subject == Subject::Value => self.add_declared(id),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn add_declared(&mut self, id: DeclId) -> Option<()> {
        let module = self.program.module;
        if module[id].kind.is_template() && !self.found.templates.contains(&id) {
            self.found.templates.push(id);
        }

        self.add_type(module[id].ty, Subject::Value)?;
        for (_, property) in module.entries(id) {
            self.add_property(property.name, property.ty)?;
        }
        Some(())
    }

    fn add_property(&mut self, name: ConstId, ty: ConstId) -> Option<()> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        let key = self.program.key(name);
        if !self.found.keys.contains(&key) {
            self.found.keys.push(key);
        }
        self.add_type(ty, Subject::Property)
    }
}
