//! `.equ` names and the evaluation of expressions.
//!
//! Lines are assembled as they are read, so a constant used before its `.equ` is unknown at first.
//! Each such miss is noted. If the name has a value by the end of the file, the file is assembled
//! again with that value known from the start.

use super::arithmetic::{self, Float, Operator, Value};
use super::tree::Shape;
use super::{Expr, Name};
use crate::collections::{HashMap, HashSet, NameMap};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::source::{Ident, Span};

/// One step of an expression in postfix order.
#[derive(Clone)]
pub(super) enum Step {
    Push(Value),
    Load(Ident),
    Unary(Operator),
    Binary(Operator),
    Choose,
    Nan,
}

pub(super) type Postfix = Vec<(Step, Span)>;

enum State {
    Known(Value),
    /// It names a constant that has no value yet.
    Waiting(Postfix),
    Solving,
    Failed,
}

#[derive(Default)]
pub(crate) struct Constants {
    defined: NameMap<Ident, (Span, State)>,
    /// Values found by the pass before.
    earlier: HashMap<Ident, Value>,
    missed: HashSet<Ident>,
    /// Set once so many errors are known that looking for near spellings would be wasted.
    pub hurried: bool,
}

impl Constants {
    /// Whether an `.equ` or `-D` for `name` has been read so far.
    pub(crate) fn is_defined(&self, name: &[u8]) -> bool {
        self.defined.contains_key(name)
    }

    /// Whether `name` is a constant, for an operand that may also name something else.
    pub(crate) fn contains(&mut self, name: &[u8]) -> bool {
        let known = self.is_defined(name) || self.earlier.contains_key(name);
        if !known {
            self.miss(name);
        }
        known
    }

    /// Whether another pass might go differently.
    pub(crate) fn any_missed(&self) -> bool {
        !self.missed.is_empty()
    }

    fn miss(&mut self, name: &[u8]) {
        if !self.missed.contains(name) {
            self.missed.insert(Ident::new(name));
        }
    }

    pub(super) fn define(&mut self, name: &Name, value: Result<Postfix>) -> Result<()> {
        if let Some((first, _)) = self.defined.get(&**name) {
            let error = RawDiagnostic::duplicate("constant", name, name.span, *first);
            return Err(error.note("to give a default that `-D` can replace, use `.ifndef`"));
        }
        let state = value.and_then(|steps| {
            let waits =
                |(step, _): &(Step, Span)| matches!(step, Step::Load(n) if self.get(n).is_none());
            if steps.iter().any(waits) {
                Ok(State::Waiting(steps))
            } else {
                self.run(&steps).map(State::Known)
            }
        });
        let (state, outcome) = match state {
            Ok(state) => (state, Ok(())),
            Err(error) => (State::Failed, Err(error)),
        };
        self.defined.insert(name.ident(), (name.span, state));
        outcome
    }

    fn get(&self, name: &[u8]) -> Option<&Value> {
        match self.defined.get(name) {
            Some((_, State::Known(value))) => Some(value),
            _ => self.earlier.get(name),
        }
    }

    fn load(&mut self, name: &Ident, span: Span, explain: bool) -> Result<Value> {
        if let Some(value) = self.get(name) {
            return Ok(value.clone());
        }
        self.miss(name);
        if self.is_defined(name) {
            return Err(RawDiagnostic::follow_on());
        }
        let error = RawDiagnostic::undefined("constant", name, span);
        Err(if explain && !self.hurried {
            error.suggest(name, self.defined.keys())
        } else {
            error
        })
    }

    pub(super) fn run(&mut self, steps: &Postfix) -> Result<Value> {
        // Errors are values here, so that `0 && 1 / 0` is 0.
        let mut stack: smallvec::SmallVec<[Result<Value>; 8]> = smallvec::SmallVec::new();
        let mut explain = true;
        for (step, span) in steps {
            let mut pop = || {
                stack
                    .pop()
                    .unwrap_or_else(|| Err(RawDiagnostic::follow_on()))
            };
            let value = match step {
                Step::Push(value) => Ok(value.clone()),
                Step::Load(name) => self.load(name, *span, explain),
                Step::Unary(operator) => pop().and_then(|a| arithmetic::unary(*operator, a, *span)),
                Step::Binary(operator) => {
                    let right = pop();
                    pop().and_then(|left| arithmetic::binary(*operator, left, right, *span))
                }
                Step::Choose => {
                    let (no, yes) = (pop(), pop());
                    pop().and_then(|test| if test.int(*span)? != 0 { yes } else { no })
                }
                Step::Nan => pop().and_then(|bits| {
                    let message = "these bits are not a NaN, as an f32 or as an f64";
                    let nan = Float::nan_with(bits.int(*span)?).map(Value::Float);
                    nan.ok_or_else(|| RawDiagnostic::new(Code::Range, message).at(*span))
                }),
            };
            explain &= value.is_ok();
            stack.push(value);
        }
        stack
            .pop()
            .unwrap_or_else(|| Err(RawDiagnostic::follow_on()))
    }

    /// Ends a pass. Returns the constants to start another with, if one is needed.
    pub(crate) fn finish(mut self, sink: &mut DiagnosticSink) -> Option<Constants> {
        for index in 0..self.defined.len() {
            self.solve(index, sink);
        }
        if let Some(name) = self
            .earlier
            .keys()
            .filter(|name| !self.is_defined(name))
            .min()
        {
            let message = format!(
                "whether {} is defined depends on a later constant",
                Ident::ticked(name)
            );
            sink.push(
                RawDiagnostic::new(Code::Cycle, message)
                    .help("define constants before the `.if` lines that use them"),
            );
        }
        let mut again = false;
        for (name, (span, state)) in self.defined {
            let State::Known(value) = state else { continue };
            match self.earlier.get(&name) {
                Some(assumed) if *assumed != value => {
                    let message =
                        format!("the value of {} depends on itself", Ident::ticked(&name));
                    sink.push(RawDiagnostic::new(Code::Cycle, message).at(span));
                }
                Some(_) => {}
                None if self.missed.contains(&name) => {
                    self.earlier.insert(name, value);
                    again = true;
                }
                None => {}
            }
        }
        again.then(|| Constants {
            earlier: self.earlier,
            ..Constants::default()
        })
    }

    /// Evaluates a waiting constant after those it needs, without recursion.
    fn solve(&mut self, root: usize, sink: &mut DiagnosticSink) {
        let mut path: Vec<(usize, Postfix, usize)> = Vec::new();
        let mut next = Some(root);
        loop {
            if let Some(index) = next.take() {
                match std::mem::replace(&mut self.defined[index].1, State::Solving) {
                    State::Waiting(steps) => path.push((index, steps, 0)),
                    State::Solving if sink.is_full() => {}
                    State::Solving => sink.push(self.cycle(index, &path)),
                    done => self.defined[index].1 = done,
                }
            }
            let Some((index, steps, cursor)) = path.last_mut() else {
                return;
            };
            if let Some((step, _)) = steps.get(*cursor) {
                *cursor += 1;
                if let Step::Load(name) = step {
                    next = self.defined.get_index_of(name);
                }
                continue;
            }
            self.hurried = sink.is_full();
            self.defined[*index].1 = sink
                .check(self.run(steps))
                .map_or(State::Failed, State::Known);
            path.pop();
        }
    }

    fn cycle(&self, start: usize, path: &[(usize, Postfix, usize)]) -> RawDiagnostic {
        const SHOWN: usize = 6;
        let entry = |index| {
            self.defined
                .get_index(index)
                .map(|(name, (span, _))| (Ident::ticked(name), *span))
        };
        let members = path
            .iter()
            .map(|step| step.0)
            .skip_while(|&index| index != start);
        let mut members = members.filter_map(entry).take(SHOWN);
        let Some((name, span)) = members.next() else {
            return RawDiagnostic::follow_on();
        };
        let error = RawDiagnostic::new(
            Code::Cycle,
            format!("constant {name} is defined in terms of itself"),
        );
        members.fold(error.at(span), |error, (name, span)| {
            error.also(span, format!("through {name}"))
        })
    }
}

/// `read_file` serves `incbin("path")`.
pub(super) fn compile(
    root: Expr,
    mut read_file: impl FnMut(Expr) -> Result<Value>,
) -> Result<Postfix> {
    // Visiting a node and then its children from the right gives postfix order backwards.
    let mut steps = Vec::new();
    let mut pending = vec![root];
    while let Some(expr) = pending.pop() {
        let expr = expr.bare();
        let mut children = expr.children();
        let mut span = expr.span();
        let step = match expr.shape() {
            Shape::Literal => Step::Push(Value::of_literal(expr.first_token())?),
            Shape::Name if expr.is_word("inf") => Step::Push(Value::Float(Float::INFINITY)),
            Shape::Name if expr.is_word("nan") => Step::Push(Value::Float(Float::NAN)),
            Shape::Name => Step::Load(Name::of(expr.first_token()).ident()),
            Shape::Unary => Step::Unary(arithmetic::operator(expr.first_token())),
            Shape::Binary => {
                span = expr.operator().span;
                Step::Binary(arithmetic::operator(expr.operator()))
            }
            Shape::Choice => Step::Choose,
            shape => {
                let call = (shape == Shape::Call && children.count() == 2).then(|| children.next());
                match call.flatten() {
                    Some(function) if function.is_word("nan") => Step::Nan,
                    Some(function) if function.is_word("incbin") => {
                        Step::Push(read_file(children.next().unwrap_or(expr))?)
                    }
                    _ => return Err(expr.expected("a number, a string or a constant")),
                }
            }
        };
        steps.push((step, span));
        pending.extend(children);
    }
    steps.reverse();
    Ok(steps)
}
