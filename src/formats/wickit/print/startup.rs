//! For tidy text, finding the stores of an initialiser that declarations can stand for.
//!
//! The initialiser of a linked file calls that of each input, and each of those starts by storing
//! its own functions and initial values. As a `.func` or a `.global` with a value, such a store
//! comes before all other code. That is the same program if no code that ran before it could have
//! looked at its property.

use std::ops::Range;

use super::initial_value::initial_value_text;
use super::mentions::Mentions;
use super::usage::ConstantUsage;
use crate::collections::{HashMap, HashSet};
use crate::debug_info::CodePlace;
use crate::formats::wickit::isa::{
    Assignment, Instruction, Opcode, jump_targets, valid_instructions,
};
use crate::formats::wickit::module::{ConstId, DeclId, Module};
use crate::formats::wickit::scopes::Scopes;

/// Calls are followed this deep. Each link of finished files adds one level.
const MAX_DEPTH: usize = 32;

/// An initialiser, divided into what declarations say and what remains as code.
#[derive(Default)]
pub(super) struct Startup {
    /// The static properties that are printed as `.func`, each with its function.
    pub functions: Vec<(DeclId, ConstId)>,
    /// What follows the `=` of each `.global` that has a value.
    pub values: HashMap<DeclId, String>,
    /// The instructions that are not printed.
    pub omitted: HashSet<CodePlace>,
    /// The functions of which nothing is printed.
    pub emptied: Vec<ConstId>,
    /// The function that is printed as `.init`, or 0.
    pub remainder: ConstId,
}

impl Startup {
    /// Returns `None` if there is no initialiser, or if code can call it again.
    pub(super) fn find<'m>(constants: &ConstantUsage<'m>, scopes: &Scopes<'m>) -> Option<Self> {
        let module = constants.module;
        let initialiser = module.initialiser;
        if module.code(initialiser).is_none() || constants.of(initialiser).uses != 1 {
            return None;
        }

        let mut finder = Finder {
            module,
            constants,
            scopes,
            mentions: Mentions::new(module, scopes),
            declared_properties: HashSet::default(),
            declared_functions: HashSet::default(),
            startup: Startup::default(),
        };
        let remainder = finder.visit(initialiser, 0);

        let mut startup = finder.startup;
        match remainder {
            Remainder::Nothing => startup.emptied.push(initialiser),
            Remainder::Code { body, wrappers } => {
                startup.remainder = body;
                startup.emptied.extend(wrappers);
            }
        }
        Some(startup)
    }
}

/// What a function still does, once declarations stand for some of its stores.
enum Remainder {
    Nothing,
    /// It does what `body` does. That is the function itself, or else `wrappers` has it and any
    /// others that do no more than pass the call on.
    Code {
        body: ConstId,
        wrappers: Vec<ConstId>,
    },
}

impl Remainder {
    fn own_code(function: ConstId) -> Self {
        Remainder::Code {
            body: function,
            wrappers: Vec::new(),
        }
    }
}

/// Code that sets a static property.
struct Store {
    property: DeclId,
    value: Instruction,
    /// The position just after it.
    end: usize,
}

struct Finder<'a, 'm> {
    module: &'m Module,
    constants: &'a ConstantUsage<'m>,
    scopes: &'a Scopes<'m>,
    /// What the code that remains so far can look at.
    mentions: Mentions<'a, 'm>,
    // A declaration has one value, and a function has one block.
    declared_properties: HashSet<DeclId>,
    declared_functions: HashSet<ConstId>,
    startup: Startup,
}

impl Finder<'_, '_> {
    /// Goes through the stores and calls that `function` starts with, in the order that they run.
    fn visit(&mut self, function: ConstId, depth: usize) -> Remainder {
        let code = self.module.code(function).unwrap_or_default();

        // What a jump can lead back to may run more than once.
        let first_target = jump_targets(code).first().map(|&target| target as usize);
        let run_once = first_target.and_then(|end| code.get(..end)).unwrap_or(code);

        let mut remainder = Remainder::Nothing;
        let mut position = 0;
        loop {
            if let Some(store) = self.find_store(run_once, position) {
                if self.declare(&store) {
                    self.omit(function, code, position..store.end);
                } else {
                    self.mentions.add_code(&code[position..store.end]);
                    remainder = Remainder::own_code(function);
                }
                position = store.end;
            } else if depth < MAX_DEPTH
                && let Some((callee, end)) = self.find_call(run_once, position)
            {
                remainder = match (remainder, self.visit(callee, depth + 1)) {
                    (so_far, Remainder::Nothing) => {
                        self.omit(function, code, position..end);
                        self.startup.emptied.push(callee);
                        so_far
                    }
                    (Remainder::Nothing, Remainder::Code { body, mut wrappers }) => {
                        wrappers.push(function);
                        Remainder::Code { body, wrappers }
                    }
                    _ => Remainder::own_code(function),
                };
                position = end;
            } else {
                break;
            }
        }

        let rest = &code[position..];
        if rest == [Opcode::Return as u8] {
            return remainder;
        }
        self.mentions.add_code(rest);
        Remainder::own_code(function)
    }

    fn find_store(&self, code: &[u8], position: usize) -> Option<Store> {
        let assignment = Assignment::at(code, position, &[])?;
        let path = self.module.name(assignment.owner.pushed_constant()?)?;
        let scope = self.scopes.resolve(path)?;
        Some(Store {
            property: self.scopes.static_property(scope, assignment.name)?,
            value: assignment.value,
            end: assignment.end,
        })
    }

    /// If the code at `position` is the only use of a function, and calls it for no result, returns
    /// that function and where the call ends.
    fn find_call(&self, code: &[u8], position: usize) -> Option<(ConstId, usize)> {
        let push = Instruction::at(code, position)?;
        let callee = push.pushed_constant()?;
        let callee_code = self.module.code(callee)?;

        let invoke_position = position + push.row.size();
        let is_call = code.get(invoke_position) == Some(&(Opcode::Invoke as u8));
        if !is_call || self.constants.of(callee).uses != 1 {
            return None;
        }

        // A result would stay on the stack, and be taken for the callee of the next call.
        let mut instructions = valid_instructions(callee_code);
        let may_give_result =
            instructions.any(|(_, instruction)| instruction.opcode() == Opcode::VReturn);
        (!may_give_result).then_some((callee, invoke_position + 1))
    }

    /// Lets the property's declaration stand for a store if it can, and returns whether it does.
    fn declare(&mut self, store: &Store) -> bool {
        let property = store.property;
        if self.mentions.may_see(property) || self.declared_properties.contains(&property) {
            return false;
        }

        if let Some(function) = store.value.pushed_constant()
            && self.module.code(function).is_some()
        {
            let is_first_block = self.declared_functions.insert(function);
            if !is_first_block {
                return false;
            }
            self.mentions.add_stored_function(property, function);
            self.startup.functions.push((property, function));
        } else {
            let declared_type = self.module[property].ty;
            let Some(text) = initial_value_text(store.value, declared_type, self.constants) else {
                return false;
            };
            self.startup.values.insert(property, text);
        }

        self.declared_properties.insert(property);
        true
    }

    fn omit(&mut self, function: ConstId, code: &[u8], range: Range<usize>) {
        for (offset, _) in valid_instructions(&code[range.clone()]) {
            let place = function.function().at(range.start + offset);
            self.startup.omitted.insert(place);
        }
    }
}
