//! The constants that `.equ` and `-D` define.
//!
//! Lines are assembled as they are read, so a constant used before its `.equ` is unknown at first.
//! Each such miss is noted. If the name has a value by the end of the file, the file is assembled
//! again with that value known from the start.

use super::missed::MissedNames;
use super::postfix::{self, ConstantUse, Postfix, Step};
use super::quota::OperatorQuota;
use super::{Name, Value};
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, Sought};
use crate::source::{Ident, Span};

/// How many constants of a cycle its error shows.
const MAX_CYCLE_SHOWN: usize = 6;

struct Definition {
    /// The name in the `.equ` line.
    span: Span,
    state: State,
}

enum State {
    Known(Value),
    /// Its expression names a constant that has no value yet.
    Waiting(Postfix),
    /// It is on the path of [`Constants::solve`], so meeting it again means a cycle.
    Solving,
    /// Its expression has an error, which has been reported.
    Failed,
}

/// A constant on the path of [`Constants::solve`].
struct Visit {
    /// Its index in [`Constants::defined`].
    index: usize,
    steps: Postfix,
    /// The first step whose constant, if it reads one, has not been visited.
    next_step: usize,
}

/// The constants of one pass over a source.
#[derive(Default)]
pub(crate) struct Constants {
    defined: IndexMap<Ident, Definition>,
    /// The values that earlier passes found for constants that are used before their `.equ`.
    earlier: HashMap<Ident, Value>,
    /// The names that this pass asked for when they had no value.
    missed: MissedNames,
    /// Set once so many errors are known that looking for near spellings would be wasted.
    pub(super) skip_suggestions: bool,
    quota: OperatorQuota,
}

impl Constants {
    /// Whether an `.equ` or `-D` for `name` has been read so far.
    pub(crate) fn is_defined(&self, name: &[u8]) -> bool {
        self.defined.contains_key(name)
    }

    /// Whether `name` is a constant, for an operand that may also name something else. If it is
    /// not, the miss is noted, since a later line may define it.
    pub(crate) fn contains(&mut self, name: &[u8]) -> bool {
        let is_known = self.is_defined(name) || self.earlier.contains_key(name);
        if !is_known {
            self.missed.add(name);
        }
        is_known
    }

    /// Whether another pass might go differently.
    pub(crate) fn any_missed(&self) -> bool {
        !self.missed.is_empty()
    }

    /// Defines a constant. It is defined even if its value is an error, so that its uses are not
    /// reported too.
    pub(super) fn define(&mut self, name: &Name, value: Result<Postfix>) -> Result<()> {
        if let Some(first) = self.defined.get(&**name) {
            let error = RawDiagnostic::duplicate("constant", name, name.span, first.span);
            return Err(error.note("to give a default that `-D` can replace, use `.ifndef`"));
        }

        let (state, outcome) = match value.and_then(|steps| self.initial_state(steps)) {
            Ok(state) => (state, Ok(())),
            Err(error) => (State::Failed, Err(error)),
        };
        let span = name.span;
        self.defined
            .insert(name.ident(), Definition { span, state });
        outcome
    }

    /// Evaluates a new constant at once, unless it needs one that has no value yet.
    fn initial_state(&mut self, steps: Postfix) -> Result<State> {
        let must_wait = steps
            .iter()
            .filter_map(Step::constant)
            .any(|name| self.value(name).is_none());
        if must_wait {
            Ok(State::Waiting(steps))
        } else {
            self.evaluate(&steps).map(State::Known)
        }
    }

    fn value(&self, name: &[u8]) -> Option<&Value> {
        match self.defined.get(name).map(|definition| &definition.state) {
            Some(State::Known(value)) => Some(value),
            _ => self.earlier.get(name),
        }
    }

    /// Evaluates an expression with the values that are known so far.
    pub(super) fn evaluate(&mut self, steps: &[Step]) -> Result<Value> {
        // Loading a constant borrows the whole table, so the quota is lent from outside it.
        let mut quota = std::mem::take(&mut self.quota);
        let value = postfix::evaluate(steps, &mut quota, |used| self.load(used));
        self.quota = quota;
        value
    }

    /// Returns the value of a constant, or notes that it has none yet.
    pub(super) fn load(&mut self, used: ConstantUse) -> Result<Value> {
        let name = used.name;
        if let Some(value) = self.value(name) {
            return Ok(value.clone());
        }
        self.missed.add(name);

        // Either the next pass will know its value, or its own line has an error.
        if self.is_defined(name) {
            return Err(RawDiagnostic::follow_on());
        }

        // An expression reports one error, so it searches for a near spelling at most once.
        let error =
            RawDiagnostic::undefined("constant", name, used.span).sought(Sought::Constant, name);
        if used.is_after_error || self.skip_suggestions {
            return Err(error);
        }
        Err(error.suggest(name, self.defined.keys()))
    }

    /// Ends a pass. Returns whether another is needed.
    pub(crate) fn finish(&mut self, sink: &mut DiagnosticSink) -> bool {
        for index in 0..self.defined.len() {
            self.solve(index, sink);
        }
        sink.check(self.check_still_defined());

        let missed = self.missed_definitions();
        let mut needs_another_pass = false;
        for (name, definition) in std::mem::take(&mut self.defined) {
            let State::Known(value) = definition.state else {
                continue;
            };
            if let Some(assumed) = self.earlier.get(&name) {
                // Knowing the value from the start must not change it.
                if *assumed != value {
                    let message =
                        format!("the value of {} depends on itself", Ident::ticked(&name));
                    sink.push(RawDiagnostic::new(Code::Cycle, message).at(definition.span));
                }
            } else if missed.contains(&name) {
                self.earlier.insert(name, value);
                needs_another_pass = true;
            }
        }
        needs_another_pass
    }

    /// Returns the names that were missed, and have been defined since.
    fn missed_definitions(&self) -> HashSet<Ident> {
        let missed = self.missed.iter().filter(|name| self.is_defined(name));
        missed.map(Ident::new).collect()
    }

    /// Returns the constants to start another pass with.
    pub(super) fn into_next_pass(self) -> Constants {
        Constants {
            earlier: self.earlier,
            ..Constants::default()
        }
    }

    /// Fails if this pass skipped the definition of a constant whose value it took from an earlier
    /// one.
    fn check_still_defined(&self) -> Result<()> {
        // The least name is chosen, so that the error does not depend on the order of a hash table.
        let vanished = self.earlier.keys().filter(|name| !self.is_defined(name));
        let Some(name) = vanished.min() else {
            return Ok(());
        };

        let name = Ident::ticked(name);
        let message = format!("whether {name} is defined depends on a later constant");
        Err(RawDiagnostic::new(Code::Cycle, message)
            .help("define constants before the `.if` lines that use them"))
    }

    /// Evaluates a waiting constant after those that it needs. The search is depth first, with its
    /// own stack, since a chain of constants may be of any length.
    fn solve(&mut self, root: usize, sink: &mut DiagnosticSink) {
        let mut path = Vec::new();
        self.enter(root, &mut path, sink);

        while let Some(visit) = path.last_mut() {
            if let Some(step) = visit.steps.get(visit.next_step) {
                visit.next_step += 1;
                if let Some(name) = step.constant()
                    && let Some(needed) = self.defined.get_index_of(name)
                {
                    self.enter(needed, &mut path, sink);
                }
                continue;
            }

            // All that it needs has a value by now, or never will.
            self.skip_suggestions = sink.is_full();
            let value = sink.check(self.evaluate(&visit.steps));
            self.defined[visit.index].state = value.map_or(State::Failed, State::Known);
            path.pop();
        }
    }

    /// Puts a waiting constant on the path, or reports a cycle if it is there already.
    fn enter(&mut self, index: usize, path: &mut Vec<Visit>, sink: &mut DiagnosticSink) {
        let state = &mut self.defined[index].state;
        match state {
            State::Waiting(steps) => {
                path.push(Visit {
                    index,
                    steps: std::mem::take(steps),
                    next_step: 0,
                });
                *state = State::Solving;
            }
            // Describing a cycle walks the path, which is wasted on an error that would be dropped.
            State::Solving if !sink.is_full() => sink.push(self.cycle_error(index, path)),
            State::Solving | State::Known(_) | State::Failed => {}
        }
    }

    /// Makes the error for the cycle that runs from constant number `start` to the end of `path`.
    fn cycle_error(&self, start: usize, path: &[Visit]) -> RawDiagnostic {
        let mut members = path
            .iter()
            .skip_while(|visit| visit.index != start)
            .filter_map(|visit| self.defined.get_index(visit.index))
            .take(MAX_CYCLE_SHOWN);
        let Some((name, definition)) = members.next() else {
            return RawDiagnostic::follow_on();
        };

        let name = Ident::ticked(name);
        let message = format!("constant {name} is defined in terms of itself");
        let mut error = RawDiagnostic::new(Code::Cycle, message).at(definition.span);
        for (name, definition) in members {
            error = error.also(definition.span, format!("through {}", Ident::ticked(name)));
        }
        error
    }
}
