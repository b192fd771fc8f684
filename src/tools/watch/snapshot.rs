//! Finding what an instruction changed, by comparing the machine before and after.

use crate::collections::HashMap;
use crate::debug_info::FunctionId;
use crate::vm::{Inspect, Variable};

/// How many of the heap objects that a frame points at are compared.
const WATCHED_OBJECTS: usize = 32;

/// The values that were in sight before the instruction in progress.
#[derive(Default)]
pub(super) struct Snapshot {
    depth: usize,
    function: FunctionId,
    frame: Vec<Variable>,
    /// The caller's frame, kept so that a return can show what it gave back.
    caller: Vec<Variable>,
    globals: Vec<Variable>,
    objects: Vec<HeapObject>,
}

#[derive(PartialEq)]
struct HeapObject {
    number: u64,
    contents: String,
}

impl Snapshot {
    /// Catches up with `machine`, and returns the values that differ from last time.
    pub(super) fn advance(&mut self, machine: &dyn Inspect) -> Vec<Variable> {
        let depth = machine.depth();
        let function = machine.place(0).function;
        let frame = machine.variables(0);
        let globals = machine.globals();
        let objects = objects_of(&frame, machine);

        // After a call there is no earlier state of the frame to compare with.
        let is_same_frame = depth == self.depth && function == self.function;
        let has_returned = depth + 1 == self.depth;
        let mut changes = if is_same_frame {
            changed(&self.frame, &frame)
        } else if has_returned {
            changed(&self.caller, &frame)
        } else {
            Vec::new()
        };
        changes.extend(changed(&self.globals, &globals));

        // An object can change in the very instruction that takes it out of the frame.
        for old in self.objects.iter().filter(|old| !objects.contains(old)) {
            let contents = machine.object(old.number);
            let contents = contents.unwrap_or_else(|| "freed".to_owned());
            if contents != old.contents {
                changes.push(Variable::new(format!("@{}", old.number), contents));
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
        self.globals = globals;
        self.objects = objects;
        changes
    }
}

/// Returns the variables of `after` that are new or have another value.
pub(crate) fn changed(before: &[Variable], after: &[Variable]) -> Vec<Variable> {
    // Most variables keep their place in the list, and need no look-up by name.
    let mut changes = Vec::new();
    let mut aligned = 0;
    for (old, new) in before.iter().zip(after) {
        if old.name != new.name {
            break;
        }
        if old.value != new.value {
            changes.push(new.clone());
        }
        aligned += 1;
    }

    let moved: HashMap<_, _> = before[aligned..]
        .iter()
        .map(|old| (&old.name, old))
        .collect();
    for new in &after[aligned..] {
        if moved.get(&new.name) != Some(&new) {
            changes.push(new.clone());
        }
    }
    changes
}

/// Returns the number of the heap object that a value may stand for.
pub(crate) fn object_number(value: &str) -> Option<u64> {
    let digits = match value.strip_prefix('@') {
        Some(rest) => rest.split(|c: char| !c.is_ascii_digit()).next()?,
        // A format whose words have no type shows a handle as a plain number.
        None => value,
    };
    digits.parse().ok()
}

/// Returns the objects that a frame points at. The search starts at the end of the frame, where the
/// operands of the next instruction are.
fn objects_of(frame: &[Variable], machine: &dyn Inspect) -> Vec<HeapObject> {
    let mut objects: Vec<HeapObject> = Vec::new();
    for variable in frame.iter().rev() {
        if objects.len() == WATCHED_OBJECTS {
            break;
        }
        if let Some(number) = object_number(&variable.value)
            && objects.iter().all(|seen| seen.number != number)
            && let Some(contents) = machine.object(number)
        {
            objects.push(HeapObject { number, contents });
        }
    }
    objects
}
