//! Testing a value against a type, with a stack of its own so that data of any shape can be tested.

use std::rc::Rc;

use super::machine::{Machine, Result, fail};
use super::value::{Tag, Value};
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, Module, Term, Type};
use crate::formats::wickit::scopes::Named;
use crate::index::{Index, index_type};
use crate::vm::Exhausted;

/// How many tasks may wait on each other. A level of data takes two.
const MAX_TASKS: usize = 200_000;
/// This many small pieces of work count as one step.
const TICKS_PER_STEP: usize = 32;
/// About what a table takes for each entry, to hold the tables to the memory limit.
const ENTRY_BYTES: usize = 64;

index_type! {
    /// The arguments of some generic parameters: an interned list of [`Binding`]s, or 0 for none.
    struct Arguments(u32);
}

/// A type, with arguments for just the parameters that it mentions. Two that are alike after
/// substitution are therefore equal, which is what lets a test of cyclic data end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Instance(ConstId, Arguments);

/// A parameter's number, and its argument.
type Binding = (u32, Instance);

/// A value, a declaration (or `Array`), and type arguments.
type Claim = (Value, Option<DeclId>, Arguments);

/// A test in progress. `next` counts the parts that it has started, and `mark` is the number of
/// claims made before it.
#[derive(Clone, Copy)]
struct Task<'a> {
    value: Value,
    arguments: Arguments,
    next: usize,
    mark: usize,
    goal: Goal<'a>,
}

#[derive(Clone, Copy)]
enum Goal<'a> {
    /// The alternatives that are left.
    Union(&'a [Vec<Term>]),
    Properties(&'a [(ConstId, ConstId)]),
    Declared(DeclId),
    Elements(Instance),
}

#[derive(Default)]
pub(super) struct Checks<'a> {
    tasks: Vec<Task<'a>>,
    /// What is being tested or has passed, and so counts as true. A failure withdraws the claims
    /// made under it, since they may have relied on it.
    claims: IndexSet<Claim>,
    lists: IndexSet<Rc<[Binding]>>,
    /// The parameters that each type mentions, in order.
    mentioned: HashMap<ConstId, Rc<[u32]>>,
    list_entries: usize,
    mentioned_entries: usize,
    ticks: usize,
}

impl Checks<'_> {
    fn intern(&mut self, bindings: Vec<Binding>) -> Arguments {
        if bindings.is_empty() {
            return Arguments(0);
        }
        let length = bindings.len();
        let (index, is_new) = self.lists.insert_full(bindings.into());
        self.ticks += length;
        self.list_entries += if is_new { length } else { 0 };
        Arguments(index as u32 + 1)
    }

    fn argument(&self, arguments: Arguments, parameter: u32) -> Option<Instance> {
        let list = self.lists.get_index(arguments.index().checked_sub(1)?)?;
        list.binary_search_by_key(&parameter, |&(own, _)| own)
            .ok()
            .map(|at| list[at].1)
    }

    /// `None` for a parameter that has no argument, which every value satisfies.
    fn instantiate(
        &mut self,
        module: &Module,
        ty: ConstId,
        arguments: Arguments,
    ) -> Option<Instance> {
        if let Some(&Term::Parameter(number)) = module.ty(ty)?.only_term() {
            return self.argument(arguments, number);
        }
        if arguments == Arguments(0) {
            return Some(Instance(ty, arguments));
        }
        let mentioned = self.mentioned(module, ty);
        self.ticks += mentioned.len();
        let bound = mentioned
            .iter()
            .filter_map(|&own| Some((own, self.argument(arguments, own)?)));
        Some(Instance(ty, self.intern(bound.collect())))
    }

    /// Signatures are never compared, so what they mention does not count.
    fn mentioned(&mut self, module: &Module, ty: ConstId) -> Rc<[u32]> {
        if let Some(known) = self.mentioned.get(&ty) {
            return known.clone();
        }
        let (mut parameters, mut pending, mut seen) = (Vec::new(), vec![ty], HashSet::default());
        while let Some(id) = pending.pop() {
            self.ticks += 1;
            for term in module
                .ty(id)
                .filter(|_| seen.insert(id))
                .into_iter()
                .flat_map(Type::terms)
            {
                self.ticks += 1;
                match term {
                    Term::Parameter(number) => parameters.push(*number),
                    Term::Contract(properties) => {
                        pending.extend(properties.iter().map(|&(_, ty)| ty))
                    }
                    Term::Reference(_, arguments) => pending.extend(arguments),
                    Term::Function(_) | Term::Switch(_) => {}
                }
            }
        }
        parameters.sort_unstable();
        parameters.dedup();
        self.mentioned_entries += 1 + parameters.len();
        self.mentioned
            .entry(ty)
            .or_insert(parameters.into())
            .clone()
    }
}

impl<'a> Machine<'a, '_> {
    /// Counts a small piece of work against the step limit.
    pub(super) fn tick(&mut self) -> Result<()> {
        let ticks = self.checks.ticks + 1;
        self.checks.ticks = ticks % TICKS_PER_STEP;
        Ok(self.fuel.spend((ticks / TICKS_PER_STEP) as u64)?)
    }

    pub(super) fn satisfies(&mut self, value: Value, ty: ConstId) -> Result<bool> {
        // The answer of the part that ended last. A task that has just begun sees true.
        let mut holds = self.begin_type(value, Instance(ty, Arguments(0)));
        while let Some(&task) = self.checks.tasks.last() {
            self.tick()?;
            let Checks {
                tasks,
                claims,
                list_entries,
                mentioned_entries,
                ..
            } = &self.checks;
            if tasks.len() > MAX_TASKS {
                return fail(format!(
                    "a type check nests more than {} levels deep",
                    MAX_TASKS / 2
                ));
            }
            if (tasks.len() + claims.len() + list_entries + mentioned_entries) * ENTRY_BYTES
                > self.max_memory
            {
                return Err(Exhausted::Memory.into());
            }
            holds = self.advance(task, holds);
        }
        // Emptying a large table costs as much each time, however little it then holds.
        let Checks {
            claims,
            lists,
            list_entries,
            ..
        } = &mut self.checks;
        claims.clear();
        claims.shrink_to(64);
        lists.clear();
        lists.shrink_to(64);
        *list_entries = 0;
        Ok(holds)
    }

    fn begin(&mut self, goal: Goal<'a>, value: Value, arguments: Arguments, mark: usize) -> bool {
        self.checks.tasks.push(Task {
            value,
            arguments,
            next: 0,
            mark,
            goal,
        });
        true
    }

    fn begin_type(&mut self, value: Value, Instance(ty, arguments): Instance) -> bool {
        match self.program.module.ty(ty) {
            Some(ty) if !(ty.optional && value.tag == Tag::Null) => self.begin(
                Goal::Union(&ty.alternatives),
                value,
                arguments,
                self.checks.claims.len(),
            ),
            _ => true,
        }
    }

    /// Begins `goal`, unless the same is claimed already.
    fn begin_claim(&mut self, goal: Goal<'a>, claim: Claim) -> bool {
        let (mark, is_new) = self.checks.claims.insert_full(claim);
        !is_new || self.begin(goal, claim.0, claim.2, mark)
    }

    fn begin_property(&mut self, owner: Value, name: ConstId, ty: Instance) -> bool {
        self.look_up(owner, self.program.key(name))
            .is_some_and(|found| self.begin_type(found.value, ty))
    }

    /// Starts the next part of the innermost task, or ends that task.
    fn advance(&mut self, task: Task<'a>, holds: bool) -> bool {
        let Task {
            value,
            arguments,
            next,
            mark,
            goal,
        } = task;
        let (module, innermost) = (self.program.module, self.checks.tasks.len() - 1);
        self.checks.tasks[innermost].next += 1;
        let started = match goal {
            Goal::Union([_, others @ ..]) if !holds && !others.is_empty() => {
                self.checks.tasks[innermost] = Task {
                    goal: Goal::Union(others),
                    next: 0,
                    ..task
                };
                Some(true)
            }
            _ if !holds => None,
            Goal::Union(alternatives) => {
                let term = alternatives.first().and_then(|terms| terms.get(next));
                term.map(|term| self.begin_term(value, term, arguments))
            }
            Goal::Properties(properties) => properties
                .get(next)
                .map(|&(name, ty)| self.begin_property(value, name, Instance(ty, arguments))),
            Goal::Declared(id) if next == 0 => {
                Some(self.begin_type(value, Instance(module[id].ty, arguments)))
            }
            Goal::Declared(id) => (module.declarations.get(id.index() + next))
                .filter(|own| own.kind.is_property() && own.parent == Some(id))
                .map(|own| self.begin_property(value, own.name, Instance(own.ty, arguments))),
            Goal::Elements(ty) => {
                let element = self
                    .elements(value)
                    .and_then(|elements| elements.get(next).copied());
                element.map(|element| self.begin_type(element, ty))
            }
        };
        started.unwrap_or_else(|| {
            self.checks.tasks.pop();
            // One at a time, since `truncate` may go through the whole table.
            while !holds && self.checks.claims.len() > mark {
                self.checks.claims.pop();
            }
            holds
        })
    }

    fn begin_term(&mut self, value: Value, term: &'a Term, arguments: Arguments) -> bool {
        match term {
            Term::Contract(properties) => {
                value.tag != Tag::Null
                    && self.begin(
                        Goal::Properties(properties),
                        value,
                        arguments,
                        self.checks.claims.len(),
                    )
            }
            Term::Function(_) => self.callable(value).is_some(),
            Term::Switch(cases) => {
                let Some(properties) = self.object(value).map(|object| &object.properties) else {
                    return false;
                };
                let functions = properties
                    .iter()
                    .filter(|(_, own)| own.is_function())
                    .count();
                self.checks.ticks += properties.len() / 8;
                functions >= cases.len()
            }
            Term::Parameter(number) => self
                .checks
                .argument(arguments, *number)
                .is_none_or(|ty| self.begin_type(value, ty)),
            Term::Reference(path, given) => match self.program.paths.get(*path) {
                Some(Named::Type(BuiltInType::Array)) if self.elements(value).is_some() => {
                    let arguments = self.bind(0, given, arguments);
                    let element = self.checks.argument(arguments, 0);
                    element.is_none_or(|ty| {
                        self.begin_claim(Goal::Elements(ty), (value, None, arguments))
                    })
                }
                Some(Named::Type(ty)) => value.built_in_type() == Some(ty),
                Some(Named::Declared(id)) => self.begin_declared(value, id, given, arguments),
                _ => false,
            },
        }
    }

    fn begin_declared(
        &mut self,
        value: Value,
        id: DeclId,
        given: &[ConstId],
        arguments: Arguments,
    ) -> bool {
        let kind = self.program.module[id].kind;
        let is_origin = || {
            self.object(value)
                .is_some_and(|own| own.origins.binary_search(&id).is_ok())
        };
        if kind.has_properties() && value.tag == Tag::Null || kind.is_template() && !is_origin() {
            return false;
        }
        let first = self.program.parameter_counts[id.index()] - given.len();
        let arguments = self.bind(first as u32, given, arguments);
        self.begin_claim(Goal::Declared(id), (value, Some(id), arguments))
    }

    /// Gives the parameters from `first` on the types `given`, which are read with `outer`.
    fn bind(&mut self, first: u32, given: &[ConstId], outer: Arguments) -> Arguments {
        let (module, checks) = (self.program.module, &mut self.checks);
        checks.ticks += given.len();
        let bound = (first..)
            .zip(given)
            .filter_map(|(own, &ty)| Some((own, checks.instantiate(module, ty, outer)?)));
        let bindings = bound.collect();
        checks.intern(bindings)
    }
}
