//! Finding what an instruction changed, by comparing the machine before and after.

use crate::collections::HashMap;
use crate::debug_info::FunctionId;
use crate::vm::{Inspect, Variable};

/// How many of the heap objects that a frame points at are compared.
const WATCHED_OBJECTS: usize = 32;

#[derive(Default)]
pub(super) struct Snapshot {
    depth: usize,
    function: FunctionId,
    frame: Vec<Variable>,
    /// Kept so that a return can show what it gave back.
    caller: Vec<Variable>,
    globals: Vec<Variable>,
    objects: Vec<(u64, String)>,
}

impl Snapshot {
    /// Catches up with `machine`, and returns the values that differ from last time.
    pub(super) fn advance(&mut self, machine: &dyn Inspect) -> Vec<Variable> {
        let (depth, function) = (machine.depth(), machine.place(0).function);
        let (frame, globals) = (machine.variables(0), machine.globals());
        let same_frame = (depth, function) == (self.depth, self.function);
        let mut changes = match () {
            _ if same_frame => changed(&self.frame, &frame),
            _ if depth + 1 == self.depth => changed(&self.caller, &frame),
            _ => Vec::new(),
        };
        changes.extend(changed(&self.globals, &globals));
        let objects = objects_of(&frame, machine);
        for (number, before) in &self.objects {
            let now = objects.iter().find(|(other, _)| other == number);
            if now.is_some_and(|(_, now)| now == before) {
                continue;
            }
            let now = machine
                .object(*number)
                .unwrap_or_else(|| "freed".to_owned());
            changes.extend((now != *before).then(|| Variable::new(format!("@{number}"), now)));
        }
        let caller = match depth {
            _ if same_frame => std::mem::take(&mut self.caller),
            1 => Vec::new(),
            _ => machine.variables(1),
        };
        *self = Snapshot {
            depth,
            function,
            frame,
            caller,
            globals,
            objects,
        };
        changes
    }
}

/// The variables of `after` that are new or have another value.
pub(crate) fn changed(before: &[Variable], after: &[Variable]) -> Vec<Variable> {
    let aligned = before
        .iter()
        .zip(after)
        .take_while(|(old, new)| old.name == new.name)
        .count();
    let moved: HashMap<_, _> = before[aligned..]
        .iter()
        .map(|old| (&old.name, old))
        .collect();
    let differs = |&(index, new): &(usize, &Variable)| match index < aligned {
        true => before[index].value != new.value,
        false => moved.get(&new.name) != Some(&new),
    };
    after
        .iter()
        .enumerate()
        .filter(differs)
        .map(|(_, new)| new.clone())
        .collect()
}

/// The heap object that a value may stand for. A format whose words have no type shows a handle as
/// a plain number.
pub(crate) fn object_number(value: &str) -> Option<u64> {
    match value.strip_prefix('@') {
        Some(rest) => rest
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok(),
        None => value.parse().ok(),
    }
}

/// From the end of the frame, where the operands of the next instruction are.
fn objects_of(frame: &[Variable], machine: &dyn Inspect) -> Vec<(u64, String)> {
    let mut objects: Vec<(u64, String)> = Vec::new();
    for number in frame
        .iter()
        .rev()
        .filter_map(|variable| object_number(&variable.value))
    {
        if objects.len() < WATCHED_OBJECTS && objects.iter().all(|&(seen, _)| seen != number) {
            objects.extend(machine.object(number).map(|text| (number, text)));
        }
    }
    objects
}
