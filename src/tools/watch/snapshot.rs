//! Finding what an instruction changed, by comparing the machine before and after.

use crate::collections::HashMap;
use crate::debug_info::FunctionId;
use crate::vm::{Inspect, Variable, VariableKind};

/// How many of the heap objects that a frame points at are compared.
const WATCHED_OBJECTS: usize = 32;

/// A variable or a heap object, with the text of its new value.
pub(super) struct Change {
    pub name: String,
    pub value: String,
}

impl From<Variable> for Change {
    fn from(variable: Variable) -> Self {
        Change {
            name: variable.name,
            value: variable.value.text,
        }
    }
}

/// The values that were in sight before the instruction in progress.
#[derive(Default)]
pub(super) struct Snapshot {
    depth: usize,
    function: FunctionId,
    frame: Vec<Variable>,
    /// The caller's frame, kept so that a return can show what it gave back.
    caller: Vec<Variable>,
    /// The text of each global's value, by its name.
    globals: HashMap<String, String>,
    objects: Vec<HeapObject>,
}

#[derive(PartialEq)]
struct HeapObject {
    number: u64,
    contents: String,
}

impl Snapshot {
    /// Catches up with `machine`, and returns the values that differ from last time.
    pub(super) fn advance(&mut self, machine: &dyn Inspect) -> Vec<Change> {
        let depth = machine.depth();
        let function = machine.place(0).function;
        let frame = machine.variables(0);
        let objects = objects_of(&frame, machine);

        // After a call there is no earlier state of the frame to compare with.
        let is_same_frame = depth == self.depth && function == self.function;
        let has_returned = depth + 1 == self.depth;
        let in_frame = if is_same_frame {
            changed(&self.frame, &frame)
        } else if has_returned {
            changed(&self.caller, &frame)
        } else {
            Vec::new()
        };
        let mut changes: Vec<_> = in_frame.into_iter().map(Change::from).collect();
        self.update_globals(machine, &mut changes);

        // An object can change in the very instruction that takes it out of the frame.
        for old in self.objects.iter().filter(|old| !objects.contains(old)) {
            let contents = machine.object(old.number);
            let contents = contents.unwrap_or_else(|| "freed".to_owned());
            if contents != old.contents {
                changes.push(Change {
                    name: format!("@{}", old.number),
                    value: contents,
                });
            }
        }

        if !is_same_frame {
            self.caller = match depth {
                1 => Vec::new(),
                _ => machine.variables(1),
            };
        }
        self.depth = depth;
        self.function = function;
        self.frame = frame;
        self.objects = objects;
        changes
    }

    /// Notes the values of the globals, and adds those that differ from last time to `changes`.
    fn update_globals(&mut self, machine: &dyn Inspect, changes: &mut Vec<Change>) {
        let is_first_step = self.depth == 0;
        let globals = if is_first_step {
            machine.globals()
        } else {
            machine.written_globals()
        };

        for global in globals.into_iter().map(Change::from) {
            if self.globals.get(&global.name) != Some(&global.value) {
                self.globals
                    .insert(global.name.clone(), global.value.clone());
                changes.push(global);
            }
        }
    }
}

/// Returns the variables of `after` that are new or have another value.
pub(crate) fn changed(before: &[Variable], after: &[Variable]) -> Vec<Variable> {
    // Most variables keep their place in the list, and need no look-up by name.
    let mut changes = Vec::new();
    let mut aligned = 0;
    for (old, new) in before.iter().zip(after) {
        if identity(old) != identity(new) {
            break;
        }
        if old.value != new.value {
            changes.push(new.clone());
        }
        aligned += 1;
    }

    let moved: HashMap<_, _> = before[aligned..]
        .iter()
        .map(|old| (identity(old), old))
        .collect();
    for new in &after[aligned..] {
        if moved.get(&identity(new)) != Some(&new) {
            changes.push(new.clone());
        }
    }
    changes
}

/// What tells a frame's variables apart. The name is not enough: a local may be `stack0`.
fn identity(variable: &Variable) -> (VariableKind, &str) {
    (variable.kind, &variable.name)
}

/// Returns the objects that a frame points at. The search starts at the end of the frame, where the
/// operands of the next instruction are.
fn objects_of(frame: &[Variable], machine: &dyn Inspect) -> Vec<HeapObject> {
    let mut objects: Vec<HeapObject> = Vec::new();
    for variable in frame.iter().rev() {
        if objects.len() == WATCHED_OBJECTS {
            break;
        }
        if let Some(number) = variable.value.pointee.number()
            && objects.iter().all(|seen| seen.number != number)
            && let Some(contents) = machine.object(number)
        {
            objects.push(HeapObject { number, contents });
        }
    }
    objects
}
