//! Testing a value against a type.
//!
//! Data can nest as deep as a program likes, so the test does not recurse. It keeps a stack of
//! open checks, each of which goes through its parts in order. Beginning a part either answers it
//! at once, or opens another check whose answer comes when that is closed.

use super::assumptions::{Assumption, Assumptions};
use super::generics::{Instance, KEPT_CAPACITY, Substitutions, TypeArguments};
use super::machine::Machine;
use super::trap::{Result, RunError};
use super::value::{Tag, Value};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, PropertyType, Term};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;
use crate::vm::Exhausted;

/// How many levels of data one test may go through.
const MAX_LEVELS: usize = 100_000;

/// How many checks may be open within one level. Only types that keep growing, or a very long chain
/// of declarations, come near this.
const MAX_CHECKS_PER_LEVEL: usize = 2 * MAX_LEVELS;

/// This many small pieces of work count as one step.
const TICKS_PER_STEP: usize = 32;

/// Looking at this many of an object's properties is one such piece.
const PROPERTIES_PER_TICK: usize = 8;

/// About what a table takes for each entry, to hold the tables to the memory limit.
const ENTRY_BYTES: usize = 96;

/// The result of a test.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub holds: bool,
    /// The small pieces of work that it took, besides those for type arguments and switches.
    pub ticks: usize,
}

/// What has just happened in a test.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// A part has turned out true.
    Passed,
    /// A part has turned out false.
    Failed,
    /// The innermost check is at its start, and has no answer from any part yet.
    Opened,
}

impl Progress {
    fn passed_if(holds: bool) -> Progress {
        if holds {
            Progress::Passed
        } else {
            Progress::Failed
        }
    }
}

/// What a value is checked against. Each holds if all its parts do.
#[derive(Clone, Copy)]
enum Goal<'a> {
    /// The alternatives of a type that are left to try. The parts are the terms of the first.
    Union(&'a [Vec<Term>]),
    /// The parts are the properties of an inline contract.
    Properties(&'a [PropertyType]),
    /// The parts are the type that a declaration extends or stands for, and then its properties.
    Declared(DeclId),
    /// The parts are the elements of an array, which must each have this type.
    Elements(Instance),
}

impl Goal<'_> {
    /// Whether its check is that of an [`Assumption`].
    fn is_assumed(self) -> bool {
        matches!(self, Goal::Declared(_) | Goal::Elements(_))
    }
}

/// How far inside the tested value a check is.
#[derive(Clone, Copy, Default)]
struct Depth {
    /// The number of objects on the way to its value, that value included.
    levels: u32,
    /// How many checks are open on the last of them.
    checks: u32,
}

/// A check that has begun and has no answer yet.
#[derive(Clone, Copy)]
struct OpenCheck<'a> {
    value: Value,
    goal: Goal<'a>,
    arguments: TypeArguments,
    /// The number of the part to begin next.
    next_part: usize,
    depth: Depth,
}

/// The state of a type test. Its tables are reused from one test to the next.
#[derive(Default)]
pub(super) struct TypeChecks<'a> {
    /// The innermost is last.
    open: Vec<OpenCheck<'a>>,
    /// The depth of the part that is being begun.
    depth: Depth,
    assumptions: Assumptions,
    substitutions: Substitutions,
    /// The small pieces of work that are not yet paid for with a step.
    ticks: usize,
    /// How much memory the tables may take before the heap is asked again.
    admitted_bytes: usize,
}

impl<'a> TypeChecks<'a> {
    fn open(&mut self, value: Value, goal: Goal<'a>, arguments: TypeArguments) -> Progress {
        self.depth.checks += 1;
        self.open.push(OpenCheck {
            value,
            goal,
            arguments,
            next_part: 0,
            depth: self.depth,
        });
        Progress::Opened
    }

    /// Opens the check of an assumption, unless its answer is known or assumed already.
    fn open_assuming(&mut self, assumption: Assumption, goal: Goal<'a>) -> Progress {
        match self.assumptions.look_up_or_open(assumption) {
            Some(holds) => Progress::passed_if(holds),
            None => self.open(assumption.value, goal, assumption.arguments),
        }
    }

    /// Notes that the next part is about `value`, which is the tested value or one inside it.
    fn descend_to(&mut self, value: Value) {
        if value.tag == Tag::Object {
            self.depth = Depth {
                levels: self.depth.levels + 1,
                checks: 0,
            };
        }
    }

    fn innermost(&mut self) -> &mut OpenCheck<'a> {
        self.open
            .last_mut()
            .expect("a part belongs to an open check")
    }

    /// Goes on after a part of the innermost check has failed.
    fn fail_part(&mut self) -> Progress {
        // Only a union has another way to hold.
        let check = self.innermost();
        if let Goal::Union([_, others @ ..]) = check.goal
            && !others.is_empty()
        {
            check.goal = Goal::Union(others);
            check.next_part = 0;
            return Progress::Opened;
        }

        if check.goal.is_assumed() {
            self.assumptions.refute();
        }
        self.open.pop();
        Progress::Failed
    }

    /// Closes the innermost check, all of whose parts have passed.
    fn pass(&mut self) -> Progress {
        if self.innermost().goal.is_assumed() {
            self.assumptions.confirm();
        }
        self.open.pop();
        Progress::Passed
    }

    fn is_too_deep(&self) -> bool {
        let Depth { levels, checks } = self.depth;
        levels as usize > MAX_LEVELS || checks as usize > MAX_CHECKS_PER_LEVEL
    }

    /// How many entries stay in the tables from one test to the next.
    #[inline]
    pub(super) fn lasting_entries(&self) -> usize {
        self.substitutions.entry_count()
    }

    /// About how much memory the tables take.
    fn bytes(&self) -> usize {
        let known = self.assumptions.entry_count() + self.substitutions.entry_count();
        (self.open.len() + known) * ENTRY_BYTES
    }

    /// Forgets all about the values, since the program may change them before the next test.
    fn end_test(&mut self) {
        self.open.shrink_to(KEPT_CAPACITY);
        self.depth = Depth::default();
        self.admitted_bytes = 0;
        self.assumptions.end_test();
        self.substitutions.end_test();
    }
}

impl<'a> Machine<'a, '_> {
    /// Counts a small piece of work, and pays for all whole steps of such work so far.
    pub(super) fn tick(&mut self) -> Result<()> {
        Ok(self.spend_ticks(1)?)
    }

    /// Pays for `count` small pieces of work. If too few steps are left, it changes nothing.
    #[inline]
    pub(super) fn spend_ticks(&mut self, count: usize) -> std::result::Result<(), Exhausted> {
        let ticks = self.checks.ticks + count;
        self.fuel.spend((ticks / TICKS_PER_STEP) as u64)?;
        self.checks.ticks = ticks % TICKS_PER_STEP;
        Ok(())
    }

    /// `value` must be among the roots.
    pub(super) fn run_type_test(&mut self, value: Value, ty: ConstId) -> Result<Verdict> {
        let mut ticks = 0;
        self.checks.descend_to(value);
        let mut progress = self.begin_type(value, ty, TypeArguments::NONE);
        while !self.checks.open.is_empty() {
            ticks += 1;
            self.tick()?;
            self.check_test_limits()?;
            progress = self.advance(progress);
        }

        self.checks.end_test();
        Ok(Verdict {
            holds: progress == Progress::Passed,
            ticks,
        })
    }

    fn check_test_limits(&mut self) -> Result<()> {
        if self.checks.is_too_deep() {
            return Err(RunError::TypeCheckTooDeep { limit: MAX_LEVELS }.into());
        }

        let bytes = self.checks.bytes();
        if bytes > self.max_memory {
            return Err(Exhausted::Memory.into());
        }

        // Asking may cost a collection, so it is done for a quarter more than is needed.
        if bytes > self.checks.admitted_bytes {
            self.checks.admitted_bytes = (bytes + bytes / 4).max(KEPT_CAPACITY * ENTRY_BYTES);
            self.admit_scratch(self.checks.admitted_bytes)?;
        }
        Ok(())
    }

    /// Begins the next part of the innermost check, or closes that check and returns its answer.
    fn advance(&mut self, last: Progress) -> Progress {
        if last == Progress::Failed {
            return self.checks.fail_part();
        }

        // The count goes up first, since beginning the part may open another check on top.
        let check = *self.checks.innermost();
        self.checks.innermost().next_part += 1;
        self.checks.depth = check.depth;

        match self.begin_next_part(check) {
            Some(progress) => progress,
            None => self.checks.pass(),
        }
    }

    /// Returns `None` if `check` has no more parts.
    fn begin_next_part(&mut self, check: OpenCheck<'a>) -> Option<Progress> {
        let OpenCheck {
            value,
            arguments,
            next_part,
            ..
        } = check;
        let module = self.program.module;

        Some(match check.goal {
            Goal::Union(alternatives) => {
                let term = alternatives.first()?.get(next_part)?;
                self.begin_term(value, term, arguments)
            }
            Goal::Properties(properties) => {
                self.begin_property(value, *properties.get(next_part)?, arguments)
            }
            Goal::Declared(id) if next_part == 0 => {
                self.begin_type(value, module[id].ty, arguments)
            }
            Goal::Declared(id) => {
                // A declaration's properties come straight after it.
                let member = module.declarations.get(id.index() + next_part)?;
                if !member.kind.is_property() || member.parent != Some(id) {
                    return None;
                }
                let property = PropertyType {
                    name: member.name,
                    ty: member.ty,
                };
                self.begin_property(value, property, arguments)
            }
            Goal::Elements(instance) => {
                let element = *self.elements(value)?.get(next_part)?;
                self.checks.descend_to(element);
                self.begin_type(element, instance.ty, instance.arguments)
            }
        })
    }

    fn begin_type(&mut self, value: Value, ty: ConstId, arguments: TypeArguments) -> Progress {
        // The index is 0 for a contract or template that extends nothing.
        let Some(ty) = self.program.module.ty(ty) else {
            return Progress::Passed;
        };
        if ty.optional && value.tag == Tag::Null {
            return Progress::Passed;
        }
        self.checks
            .open(value, Goal::Union(&ty.alternatives), arguments)
    }

    fn begin_property(
        &mut self,
        owner: Value,
        property: PropertyType,
        arguments: TypeArguments,
    ) -> Progress {
        // Even a property of an optional type must exist. Built-in ones count.
        let Some(found) = self.look_up(owner, self.program.key(property.name)) else {
            return Progress::Failed;
        };
        self.checks.descend_to(found.value);
        self.begin_type(found.value, property.ty, arguments)
    }

    fn begin_term(&mut self, value: Value, term: &'a Term, arguments: TypeArguments) -> Progress {
        match term {
            Term::Contract(_) if value.tag == Tag::Null => Progress::Failed,
            Term::Contract(properties) => {
                self.checks
                    .open(value, Goal::Properties(properties), arguments)
            }
            // A function has no signature at run time, so none is compared.
            Term::Function(_) => Progress::passed_if(self.as_callable(value).is_some()),
            Term::Switch(cases) => Progress::passed_if(self.has_functions(value, cases.len())),
            Term::Parameter(number) => {
                let argument = self.checks.substitutions.argument(arguments, *number);
                match argument {
                    Some(instance) => self.begin_type(value, instance.ty, instance.arguments),
                    None => Progress::Passed,
                }
            }
            Term::Reference(path, given) => match self.program.paths.get(*path) {
                Some(Named::Type(BuiltInType::Array)) => self.begin_array(value, given, arguments),
                Some(Named::Type(ty)) => Progress::passed_if(value.built_in_type() == Some(ty)),
                Some(Named::Declared(id)) => self.begin_declared(value, id, given, arguments),
                _ => Progress::Failed,
            },
        }
    }

    /// Whether `value` is an object with at least `wanted` functions among its own properties.
    fn has_functions(&mut self, value: Value, wanted: usize) -> bool {
        let Some(object) = self.object(value) else {
            return false;
        };
        let properties = &object.properties;
        let functions = properties
            .iter()
            .filter(|property| property.value.is_function())
            .count();

        self.checks.ticks += properties.len() / PROPERTIES_PER_TICK;
        functions >= wanted
    }

    /// Begins the check against `Array<given>`, whose type argument is read under `outer`.
    fn begin_array(&mut self, value: Value, given: &[ConstId], outer: TypeArguments) -> Progress {
        if self.elements(value).is_none() {
            return Progress::Failed;
        }

        let arguments = self.bind(0, given, outer);
        let Some(element_type) = self.checks.substitutions.argument(arguments, 0) else {
            return Progress::Passed;
        };
        let assumption = Assumption {
            value,
            declaration: None,
            arguments,
        };
        self.checks
            .open_assuming(assumption, Goal::Elements(element_type))
    }

    /// Begins the check against `id<given>`, whose type arguments are read under `outer`.
    fn begin_declared(
        &mut self,
        value: Value,
        id: DeclId,
        given: &[ConstId],
        outer: TypeArguments,
    ) -> Progress {
        let kind = self.program.module[id].kind;
        if kind.has_properties() && value.tag == Tag::Null {
            return Progress::Failed;
        }
        if kind.is_template() && !self.has_origin(value, id) {
            return Progress::Failed;
        }

        // The arguments fill the declaration's own parameters, which are the last in its scope.
        let first_parameter = self.program.parameter_counts[id.index()] - given.len();
        let arguments = self.bind(first_parameter as u32, given, outer);
        let assumption = Assumption {
            value,
            declaration: Some(id),
            arguments,
        };
        self.checks.open_assuming(assumption, Goal::Declared(id))
    }

    #[inline]
    pub(super) fn has_origin(&self, value: Value, template: DeclId) -> bool {
        self.object(value)
            .is_some_and(|object| object.origins.binary_search(&template).is_ok())
    }

    fn bind(&mut self, first: u32, given: &[ConstId], outer: TypeArguments) -> TypeArguments {
        let TypeChecks {
            substitutions,
            ticks,
            ..
        } = &mut self.checks;
        substitutions.bind(self.program.module, first, given, outer, ticks)
    }
}
