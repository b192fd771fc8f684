//! Follows one value from instruction to instruction, for `watch`.

use std::borrow::Cow;
use std::fmt;

use super::command::{Reply, number, unknown};
use super::evaluate::keyword;
use super::expression::{Expression, Node};
use super::scope::{Scope, find_variable};
use crate::debug_info::{DebugInfo, FunctionId};
use crate::vm::{Inspect, ShownValue, SlotNames, Variable, VariableKind};

/// What is shown for a variable that is not set yet, or an expression that fails.
const NO_VALUE: &str = "<no value>";

/// What the user asked to watch. `Display` gives it as they wrote it.
pub(super) enum Subject {
    Value(Expression),
    /// The object that a variable points at. The expression is the variable's name.
    Pointee(Expression),
    Object(u64),
}

impl Subject {
    pub(super) fn parse(text: &str) -> Reply<Self> {
        if text.is_empty() {
            return Err("name a value to watch".to_owned());
        }
        if let Some(digits) = text.strip_prefix('@') {
            return Ok(Subject::Object(number(digits)? as u64));
        }
        let Some(pointer) = text.strip_prefix('*') else {
            return Ok(Subject::Value(Expression::parse(text)?));
        };

        let pointer = Expression::parse(pointer.trim())?;
        if !matches!(pointer.root, Node::Name(_)) {
            return Err("`*` takes only a name".to_owned());
        }
        Ok(Subject::Pointee(pointer))
    }

    pub(super) fn names(&self) -> &[String] {
        match self {
            Subject::Value(expression) | Subject::Pointee(expression) => &expression.names,
            Subject::Object(_) => &[],
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Subject::Value(expression) => write!(f, "{expression}"),
            Subject::Pointee(pointer) => write!(f, "*{pointer}"),
            Subject::Object(number) => write!(f, "@{number}"),
        }
    }
}

/// One call in progress.
#[derive(Clone, Copy)]
struct Activation {
    /// How many frames there are while it is the innermost.
    depth: usize,
    function: FunctionId,
}

impl Activation {
    /// Returns its frame, counting from the innermost, unless it has returned.
    fn frame_in(self, machine: &dyn Inspect) -> Option<usize> {
        // An initialiser can give its place to another function, with no instruction between.
        let frame = machine.depth().checked_sub(self.depth)?;
        (machine.place(frame).function == self.function).then_some(frame)
    }
}

/// A name in the subject, with the last value that was seen for it.
struct Binding {
    name: String,
    /// The full name of the global that it stands for, or `None` for a variable of the frame.
    global: Option<String>,
    value: Option<ShownValue>,
}

/// What a watchpoint finds before an instruction.
pub(super) enum Observation {
    Same,
    Changed {
        old: String,
        new: String,
    },
    /// There is nothing left to watch, for this reason.
    Ended(String),
}

pub(super) struct Watchpoint {
    pub subject: Subject,
    /// This is `None` until the names are looked up in a running program.
    bindings: Option<Vec<Binding>>,
    /// The call whose variables it names, if it names any.
    activation: Option<Activation>,
    /// The function that must be entered before its names can be looked up, if any must.
    pub awaited: Option<FunctionId>,
    /// The text of the last value.
    value: Option<String>,
    /// What that text leaves out of a large object.
    hidden: Vec<u8>,
}

impl Watchpoint {
    /// Makes a watchpoint whose names are not looked up yet.
    pub(super) fn pending(subject: Subject) -> Reply<Self> {
        if subject.names().is_empty() && !matches!(subject, Subject::Object(_)) {
            return Err(format!("`{subject}` never changes"));
        }
        Ok(Watchpoint {
            subject,
            bindings: None,
            activation: None,
            awaited: None,
            value: None,
            hidden: Vec::new(),
        })
    }

    /// Looks its names up from `frame`, and takes its first value.
    pub(super) fn bind(&mut self, machine: &dyn Inspect, frame: usize, debug: &DebugInfo) -> Reply {
        let scope = Scope::new(machine, frame);
        let function = machine.place(frame).function;
        let is_local = |name: &str| {
            let mut locals = debug.locals(function).iter();
            locals.any(|local| local.name.to_string() == name)
        };

        let mut bindings = Vec::new();
        for name in self.subject.names() {
            // In some formats a slot is in sight only once something is stored there.
            let binding = match scope.find(name) {
                Some(global) if global.kind == VariableKind::Global && is_local(name) => {
                    Binding::unset(name)
                }
                Some(variable) => Binding::to(name, variable),
                None if is_local(name) || SlotNames::is_numbered(name) => Binding::unset(name),
                None if keyword(name).is_some() => continue,
                None => return Err(scope.missing(name)),
            };
            bindings.push(binding);
        }

        if bindings.iter().any(|binding| binding.global.is_none()) {
            let depth = machine.depth() - frame;
            self.activation = Some(Activation { depth, function });
        }
        self.start(bindings, machine);
        if matches!(self.subject, Subject::Object(_)) && self.value.is_none() {
            return Err(format!("there is no heap object {}", self.subject));
        }
        Ok(())
    }

    fn bind_to_globals(&mut self, machine: &dyn Inspect) -> Reply {
        let globals = machine.globals();
        let mut bindings = Vec::new();
        for name in self.subject.names() {
            if let Some(global) = find_variable(name, &globals) {
                bindings.push(Binding::to(name, global));
            } else if keyword(name).is_none() {
                return Err(unknown(
                    "global",
                    name,
                    globals.iter().map(|known| &known.name),
                ));
            }
        }
        self.start(bindings, machine);
        Ok(())
    }

    fn start(&mut self, bindings: Vec<Binding>, machine: &dyn Inspect) {
        self.bindings = Some(bindings);
        self.value = self.read(machine);
        self.hidden = self.read_hidden(machine).into_owned();
    }

    pub(super) fn has_value(&self) -> bool {
        self.value.is_some()
    }

    /// The frame in which its condition is tested, counting from the innermost.
    pub(super) fn frame(&self, machine: &dyn Inspect) -> usize {
        let own = self.activation.and_then(|call| call.frame_in(machine));
        own.unwrap_or(0)
    }

    /// Forgets a run that has ended. Returns whether the subject means anything in the next.
    pub(super) fn outlives_run(&mut self) -> bool {
        self.bindings = None;
        self.activation.is_none() && !matches!(self.subject, Subject::Object(_))
    }

    /// Catches up with the machine. It must be called before every instruction.
    pub(super) fn observe(&mut self, machine: &dyn Inspect, debug: &DebugInfo) -> Observation {
        let Some(bindings) = &mut self.bindings else {
            let bound = match self.awaited {
                None => self.bind_to_globals(machine),
                Some(function) if function != machine.place(0).function => Ok(()),
                Some(_) => self.bind(machine, 0, debug),
            };
            return match bound {
                Ok(()) => Observation::Same,
                Err(reason) => Observation::Ended(reason),
            };
        };

        // A callee cannot change the variables of a frame that waits for it.
        let frame = match self.activation.map(|call| call.frame_in(machine)) {
            Some(None) => return Observation::Ended("its frame has returned".to_owned()),
            Some(Some(0)) => machine.variables(0),
            _ => Vec::new(),
        };
        let mut globals = Vec::new();
        if bindings.iter().any(|binding| binding.global.is_some()) {
            globals = machine.written_globals();
        }
        for binding in bindings {
            binding.update(&frame, &globals);
        }

        let new = self.read(machine);
        let hidden = self.read_hidden(machine);
        if new == self.value && *hidden == *self.hidden {
            return Observation::Same;
        }
        if new.is_none() && matches!(self.subject, Subject::Object(_)) {
            return Observation::Ended("its object is freed".to_owned());
        }

        let shown = |value: &Option<String>| value.as_deref().unwrap_or(NO_VALUE).to_owned();
        let change = Observation::Changed {
            old: shown(&self.value),
            new: shown(&new),
        };
        self.value = new;
        self.hidden = hidden.into_owned();
        change
    }

    fn read(&self, machine: &dyn Inspect) -> Option<String> {
        let Subject::Value(expression) = &self.subject else {
            return machine.object(self.object()?);
        };
        let lookup = |name: &str| self.value_of(name).cloned().ok_or_else(String::new);
        expression.show(&lookup).ok()
    }

    fn read_hidden<'m>(&self, machine: &'m dyn Inspect) -> Cow<'m, [u8]> {
        let hidden = self.object().and_then(|number| machine.hidden_part(number));
        hidden.unwrap_or_default()
    }

    /// The number of the heap object that is watched, if one is.
    fn object(&self) -> Option<u64> {
        match &self.subject {
            Subject::Value(_) => None,
            Subject::Pointee(pointer) => self.value_of(pointer.names.first()?)?.pointee.number(),
            Subject::Object(number) => Some(*number),
        }
    }

    fn value_of(&self, name: &str) -> Option<&ShownValue> {
        let mut bindings = self.bindings.iter().flatten();
        let binding = bindings.find(|binding| binding.name == name)?;
        binding.value.as_ref()
    }
}

impl Binding {
    fn unset(name: &str) -> Self {
        Binding {
            name: name.to_owned(),
            global: None,
            value: None,
        }
    }

    fn to(name: &str, variable: &Variable) -> Self {
        let is_global = variable.kind == VariableKind::Global;
        Binding {
            name: name.to_owned(),
            global: is_global.then(|| variable.name.clone()),
            value: Some(variable.value.clone()),
        }
    }

    /// Takes the variable's new value. One that is out of sight, such as a popped entry of the
    /// stack, keeps its last.
    fn update(&mut self, frame: &[Variable], globals: &[Variable]) {
        let variable = match &self.global {
            Some(name) => globals.iter().find(|global| global.name == *name),
            None => find_variable(&self.name, frame),
        };
        if let Some(variable) = variable {
            self.value = Some(variable.value.clone());
        }
    }
}
