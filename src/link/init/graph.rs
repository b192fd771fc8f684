//! What the code that runs before the entry point reads, sets and calls.

use std::hash::Hash;

use crate::collections::{HashSet, IndexSet};
use crate::source::Span;

/// How sure it is that something happens, once the routine that holds it runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// It depends on a value that the linker cannot know, such as the class of a receiver.
    Possible,
    /// It happens if a branch leads there.
    Conditional,
    Always,
}

/// The place in a routine at which something happens.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(super) certainty: Certainty,
    /// This is [`Span::NONE`] where there is no source line.
    pub(super) span: Span,
}

impl Site {
    /// The site of something that a routine always does, and that has no line of its own.
    pub(crate) const IMPLIED: Site = Site {
        certainty: Certainty::Always,
        span: Span::NONE,
    };

    pub(crate) fn new(span: Option<Span>, is_conditional: bool) -> Self {
        let certainty = if is_conditional {
            Certainty::Conditional
        } else {
            Certainty::Always
        };
        let span = span.unwrap_or(Span::NONE);
        Site { certainty, span }
    }

    /// Returns the same place, for something that only might happen there.
    pub(crate) fn possibly(self) -> Self {
        Site {
            certainty: Certainty::Possible,
            ..self
        }
    }
}

/// The ways in which a global is set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Store {
    /// It gets the value that it is declared with.
    InitialValue,
    /// The same, where that value is the zero or null which it holds from the start.
    BlankValue,
    /// Other code of the unit that declares it sets it.
    ByOwner,
    /// Code of another unit sets it.
    ByOther,
}

/// Globals go by the format's own numbers, and routines by their place in [`Startup::routines`].
#[derive(Clone, Copy)]
pub(super) enum Action {
    Read(usize),
    Write(usize, Store),
    Call(usize),
    /// See [`InitGraph::end_step`].
    EndStep,
}

#[derive(Clone, Copy)]
pub(super) struct Effect {
    pub action: Action,
    pub site: Site,
}

/// What one routine does.
#[derive(Default)]
pub(super) struct Body {
    /// The unit that holds its code, if it has any.
    pub unit: Option<usize>,
    /// They are in the order in which they can first happen.
    pub effects: Vec<Effect>,
}

/// A routine that a unit runs before the entry point.
#[derive(Clone, Copy)]
pub(super) struct Initialiser {
    pub unit: usize,
    pub routine: usize,
}

/// A finished [`InitGraph`].
pub(super) struct Startup {
    pub routines: Vec<Body>,
    /// They are in the order of their units.
    pub initialisers: Vec<Initialiser>,
    pub global_count: usize,
}

#[derive(Default)]
struct Node {
    body: Body,
    /// Whether an initialiser can come to call it.
    is_reached: bool,
    /// The routines that a call of this one may go to.
    targets: Vec<usize>,
    has_unknown_target: bool,
}

/// The call graph of the initialisers, while a format builds it.
///
/// A `Routine` is the format's name for anything that can be called. It is either code, or an
/// indirect call such as "the method `area` of some class", which has targets in place of code.
/// The format adds the initialisers, and then describes each routine that
/// [`InitGraph::next_reached`] returns.
pub(crate) struct InitGraph<Routine> {
    routines: IndexSet<Routine>,
    /// This runs beside `routines`.
    nodes: Vec<Node>,
    /// The pairs of an indirect call and one of its targets.
    known_targets: HashSet<(usize, usize)>,
    /// The routines that are reached and not yet described.
    pending: Vec<usize>,
    /// The routine that is being described.
    current: usize,
    initialisers: Vec<Initialiser>,
    global_count: usize,
}

impl<Routine: Copy + Eq + Hash> InitGraph<Routine> {
    /// Globals are numbered below `global_count`.
    pub(crate) fn new(global_count: usize) -> Self {
        InitGraph {
            routines: IndexSet::default(),
            nodes: Vec::new(),
            known_targets: HashSet::default(),
            pending: Vec::new(),
            current: 0,
            initialisers: Vec::new(),
            global_count,
        }
    }

    /// Adds the next routine that `unit` runs before the entry point. Units take turns in order.
    pub(crate) fn add_initialiser(&mut self, unit: usize, routine: Routine) {
        let routine = self.number(routine);
        self.initialisers.push(Initialiser { unit, routine });
        self.reach(routine);
    }

    /// Returns a routine that is not described yet. The effects that are added next are its own.
    pub(crate) fn next_reached(&mut self) -> Option<Routine> {
        self.current = self.pending.pop()?;
        for index in 0..self.nodes[self.current].targets.len() {
            self.reach(self.nodes[self.current].targets[index]);
        }
        Some(self.routines[self.current])
    }

    /// Says which unit holds the code of the current routine.
    pub(crate) fn set_unit(&mut self, unit: usize) {
        self.nodes[self.current].body.unit = Some(unit);
    }

    pub(crate) fn read(&mut self, global: usize, site: Site) {
        self.add_effect(Action::Read(global), site);
    }

    pub(crate) fn write(&mut self, global: usize, store: Store, site: Site) {
        self.add_effect(Action::Write(global, store), site);
    }

    pub(crate) fn call(&mut self, routine: Routine, site: Site) {
        let callee = self.number(routine);
        self.reach(callee);
        self.add_effect(Action::Call(callee), site);
    }

    /// Says that what follows computes something else, and so uses no value that was read so far.
    /// Each initialiser begins a step by itself.
    pub(crate) fn end_step(&mut self) {
        self.add_effect(Action::EndStep, Site::IMPLIED);
    }

    /// Says that a call of `indirect` may go to `target`. If it gets no other, it must go there.
    pub(crate) fn add_target(&mut self, indirect: Routine, target: Routine) {
        let indirect = self.number(indirect);
        let target = self.number(target);
        if self.known_targets.insert((indirect, target)) {
            self.nodes[indirect].targets.push(target);
            if self.nodes[indirect].is_reached {
                self.reach(target);
            }
        }
    }

    /// Says that a call of `indirect` may also go to something that has no routine.
    pub(crate) fn add_unknown_target(&mut self, indirect: Routine) {
        let indirect = self.number(indirect);
        self.nodes[indirect].has_unknown_target = true;
    }

    fn number(&mut self, routine: Routine) -> usize {
        let (number, is_new) = self.routines.insert_full(routine);
        if is_new {
            self.nodes.push(Node::default());
        }
        number
    }

    fn reach(&mut self, routine: usize) {
        if !self.nodes[routine].is_reached {
            self.nodes[routine].is_reached = true;
            self.pending.push(routine);
        }
    }

    fn add_effect(&mut self, action: Action, site: Site) {
        let effects = &mut self.nodes[self.current].body.effects;
        effects.push(Effect { action, site });
    }
}

impl<Routine> InitGraph<Routine> {
    pub(super) fn finish(self) -> Startup {
        Startup {
            routines: self.nodes.into_iter().map(Node::into_body).collect(),
            initialisers: self.initialisers,
            global_count: self.global_count,
        }
    }
}

impl Node {
    /// Turns the targets into calls, since all of them are known by now.
    fn into_body(mut self) -> Body {
        if !self.is_reached {
            return self.body;
        }

        let has_one_target = self.targets.len() == 1 && !self.has_unknown_target;
        let site = if has_one_target {
            Site::IMPLIED
        } else {
            Site::IMPLIED.possibly()
        };
        for target in self.targets {
            let action = Action::Call(target);
            self.body.effects.push(Effect { action, site });
        }
        self.body
    }
}
