//! Where in the text each function stands, and what it and other constants are called.
//!
//! A file has only function literals and code that stores them. This finds the directives that
//! would have made that code.

use super::startup::Startup;
use super::usage::ConstantUsage;
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::wickit::isa::{Assignment, Instruction, Opcode, instructions, jump_targets};
use crate::formats::wickit::keywords::{self, ASSIGNMENTS_PER_HELPER, function_name};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, Module};
use crate::formats::wickit::scopes::Scopes;
use crate::index::Index;
use crate::print::{Names, PrintRequest};
use crate::source::Ident;

/// Function literals written in place nest at most this deep.
const MAX_DEPTH: usize = 8;

/// A name constant that is no longer than this is called after its own text.
const SHORT_NAME: usize = 40;

/// The block that holds a function's code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// The block of a `.func`, `.constructor` or `.case`.
    Declared(DeclId),
    Initialiser,
    /// It has none, since the assembler writes it for the initialiser.
    Helper,
    Method,
    Lambda,
    CodeBlock,
}

#[derive(Clone)]
struct Placed {
    home: Home,
    /// The name that follows from where the file stores it. It is empty if there is none.
    default_name: Ident,
}

impl Placed {
    fn initialiser() -> Self {
        Placed {
            home: Home::Initialiser,
            default_name: Ident::new(keywords::INIT),
        }
    }

    fn nameless(home: Home) -> Self {
        Placed {
            home,
            default_name: Ident::default(),
        }
    }
}

pub(super) struct ModuleNames<'m> {
    pub constants: ConstantUsage<'m>,
    pub scopes: Scopes<'m>,
    /// The place of each function, by its index.
    places: Vec<Option<Placed>>,
    /// The function of each static property that is printed as a `.func`.
    pub static_functions: HashMap<DeclId, ConstId>,
    /// The position in the initialiser at which the code that stores those ends.
    pub prologue_end: usize,
    /// The function that is printed as `.init`, or 0.
    pub initialiser: ConstId,
    /// In tidy text, what follows the `=` of each `.global` that has a value.
    pub initial_values: HashMap<DeclId, String>,
    /// In tidy text, the instructions that declarations stand for.
    pub omitted: HashSet<CodePlace>,
}

impl<'m> ModuleNames<'m> {
    pub(super) fn new(module: &'m Module, request: &PrintRequest) -> Self {
        let scopes = Scopes::new(module);
        let (constants, startup) = if request.is_tidy {
            let constants = ConstantUsage::tidy(module);
            let startup = Startup::find(&constants, &scopes);
            (constants, startup)
        } else {
            (ConstantUsage::exact(module), None)
        };

        let names = ModuleNames {
            constants,
            scopes,
            places: vec![None; module.slot_count()],
            static_functions: HashMap::default(),
            prologue_end: 0,
            initialiser: module.initialiser,
            initial_values: HashMap::default(),
            omitted: HashSet::default(),
        };
        let mut builder = NamesBuilder {
            names,
            module,
            debug: request.debug,
            is_tidy: request.is_tidy,
            taken: Names::default(),
            pending: Vec::new(),
            unplaced_count: module.functions().count(),
        };

        match startup {
            Some(startup) => builder.place_startup(startup),
            None => builder.place_initialiser(),
        }
        builder.place_constructors();
        builder.place_literals();
        builder.place_remaining_functions();
        builder.name_other_constants();
        builder.names
    }

    fn placed(&self, function: ConstId) -> Option<&Placed> {
        self.places.get(function.index())?.as_ref()
    }

    pub(super) fn home(&self, function: ConstId) -> Option<Home> {
        Some(self.placed(function)?.home)
    }

    /// The name that a function's directive gives it without `as=`. It is empty if there is none.
    pub(super) fn default_name(&self, function: ConstId) -> Option<&Ident> {
        Some(&self.placed(function)?.default_name)
    }
}

struct NamesBuilder<'a, 'm> {
    names: ModuleNames<'m>,
    module: &'m Module,
    debug: &'a DebugInfo,
    is_tidy: bool,
    /// The names that constants have so far.
    taken: Names,
    /// The functions whose code is not yet searched for literals, with how deep each stands.
    pending: Vec<(ConstId, usize)>,
    /// How many functions have no place yet.
    unplaced_count: usize,
}

/// Code that stores a function in a static property, just as the assembler does for a `.func`.
struct FunctionStore {
    property: DeclId,
    function: ConstId,
    /// The position just after it.
    end: usize,
}

impl NamesBuilder<'_, '_> {
    fn is_unplaced_function(&self, id: ConstId) -> bool {
        self.module.code(id).is_some() && self.names.placed(id).is_none()
    }

    fn is_used_once(&self, id: ConstId) -> bool {
        self.names.constants.of(id).uses == 1
    }

    /// Gives a function its place and its name. The first place that it is offered wins.
    fn place(&mut self, id: ConstId, placed: Placed, depth: usize) {
        if self.is_unplaced_function(id) {
            self.name_function(id, &placed);
            self.names.places[id.index()] = Some(placed);
            self.pending.push((id, depth));
            self.unplaced_count -= 1;
        }
    }

    fn name_function(&mut self, id: ConstId, placed: &Placed) {
        // Other directives derive the name, so one from debug information would need an `as=`.
        let source_name = match placed.home {
            Home::Lambda | Home::CodeBlock => self.debug.name(id.function_item()),
            _ => None,
        };
        let wanted = source_name.unwrap_or(&placed.default_name);

        // A lambda can do without a name, unless `.pool` or `.layout` must mention it.
        let constants = &mut self.names.constants;
        let has_layout = !self.is_tidy && !self.module.layout.is_empty();
        let is_listed = constants.needs_pool || has_layout;
        if placed.home == Home::Lambda && wanted.is_empty() && !is_listed {
            return;
        }

        let wanted = (!wanted.is_empty()).then_some(&**wanted);
        let name = self.taken.choose(wanted, "f", id.index());
        if placed.home == Home::CodeBlock {
            constants.defined_names.insert(name.clone());
        }
        constants.set_name(id, name);
    }

    fn place_in_declaration(&mut self, function: ConstId, declaration: DeclId) {
        let placed = Placed {
            home: Home::Declared(declaration),
            default_name: function_name(b"", self.module.path(declaration).as_bytes()),
        };
        self.place(function, placed, 0);
    }

    fn place_constructors(&mut self) {
        for (id, declaration) in self.module.numbered_declarations() {
            if declaration.kind.has_body() {
                self.place_in_declaration(declaration.body, id);
            }
        }
    }

    /// Places the functions of an initialiser that is printed as declarations where it can be.
    fn place_startup(&mut self, startup: Startup) {
        for function in startup.emptied {
            self.names.places[function.index()] = Some(Placed::nameless(Home::Helper));
        }
        for (property, function) in startup.functions {
            self.place_in_declaration(function, property);
            self.names.static_functions.insert(property, function);
        }
        self.place(startup.remainder, Placed::initialiser(), 0);

        self.names.initialiser = startup.remainder;
        self.names.initial_values = startup.values;
        self.names.omitted = startup.omitted;
    }

    /// Places the initialiser, and the functions that its prologue stores as `.func` would.
    fn place_initialiser(&mut self) {
        let initialiser = self.module.initialiser;
        let Some(code) = self.module.code(initialiser) else {
            return;
        };
        self.place(initialiser, Placed::initialiser(), 0);

        // The prologue is not printed, so no label can stand inside it.
        let code = match jump_targets(code).first() {
            Some(&target) => &code[..code.len().min(target as usize)],
            None => code,
        };

        let mut last_property = None;
        let mut helper_count = 0;
        while let Some((helper, call_end)) = self.find_call(code, self.names.prologue_end)
            && let Some(stores) = self.stores_of_helper(helper, last_property)
        {
            helper_count += 1;
            let placed = Placed {
                home: Home::Helper,
                default_name: keywords::helper_name(helper_count),
            };
            self.place(helper, placed, 0);
            self.place_stored_functions(&stores);

            last_property = stores.last().map(|store| store.property);
            self.names.prologue_end = call_end;
        }

        // The assembler would hand a full batch to one more helper.
        let limit = ASSIGNMENTS_PER_HELPER - 1;
        let stores = self.find_stores(code, self.names.prologue_end, last_property, limit);
        self.place_stored_functions(&stores);
        if let Some(last) = stores.last() {
            self.names.prologue_end = last.end;
        }
    }

    /// If an unplaced function is called at `position`, returns it and where the call ends.
    fn find_call(&self, code: &[u8], position: usize) -> Option<(ConstId, usize)> {
        let push = Instruction::at(code, position)?;
        let callee = push.pushed_constant()?;
        let invoke_position = position + push.row.size();

        let is_call = code.get(invoke_position) == Some(&(Opcode::Invoke as u8));
        let matches = is_call && !push.is_padded() && self.is_unplaced_function(callee);
        matches.then_some((callee, invoke_position + 1))
    }

    /// Returns the stores of a function if it is exactly what the assembler writes as a helper.
    fn stores_of_helper(
        &self,
        helper: ConstId,
        last_property: Option<DeclId>,
    ) -> Option<Vec<FunctionStore>> {
        let code = self.module.code(helper)?;
        let stores = self.find_stores(code, 0, last_property, ASSIGNMENTS_PER_HELPER);

        let is_full_batch = stores.len() == ASSIGNMENTS_PER_HELPER;
        let then_returns = code[stores.last()?.end..] == [Opcode::Return as u8];
        let stores_itself = stores.iter().any(|store| store.function == helper);
        (is_full_batch && then_returns && !stores_itself).then_some(stores)
    }

    /// Returns up to `limit` stores in a row that `.func` blocks would give. The assembler writes
    /// them in the order of the declarations, each with a function of its own.
    fn find_stores(
        &self,
        code: &[u8],
        mut position: usize,
        mut last_property: Option<DeclId>,
        limit: usize,
    ) -> Vec<FunctionStore> {
        let mut stores = Vec::new();
        let mut functions = HashSet::default();
        while stores.len() < limit
            && let Some(store) = self.find_store(code, position)
        {
            let is_in_order = last_property.is_none_or(|last| last < store.property);
            if !is_in_order || !functions.insert(store.function) {
                break;
            }
            position = store.end;
            last_property = Some(store.property);
            stores.push(store);
        }
        stores
    }

    fn find_store(&self, code: &[u8], position: usize) -> Option<FunctionStore> {
        let assignment = Assignment::at(code, position, &[])?;
        let path = assignment.owner.pushed_constant()?;
        let function = assignment.value.pushed_constant()?;
        let scope = self.names.scopes.resolve(self.module.name(path)?)?;
        let property = self.names.scopes.static_property(scope, assignment.name)?;

        // The assembler uses the first constant with the path, and the declaration's own name.
        let has_default_operands = self.names.constants.of(path).copy == 1
            && self.module[property].name == assignment.name
            && !assignment.is_padded;
        if !has_default_operands || !self.is_unplaced_function(function) {
            return None;
        }
        Some(FunctionStore {
            property,
            function,
            end: assignment.end,
        })
    }

    fn place_stored_functions(&mut self, stores: &[FunctionStore]) {
        for store in stores {
            self.place_in_declaration(store.function, store.property);
            self.names
                .static_functions
                .insert(store.property, store.function);
        }
    }

    /// Searches the functions placed so far, and puts each literal that is used once where it is.
    fn place_literals(&mut self) {
        while let Some((outer, depth)) = self.pending.pop() {
            if depth < MAX_DEPTH && self.unplaced_count > 0 {
                self.place_literals_in(outer, depth + 1);
            }
        }
    }

    fn place_literals_in(&mut self, outer: ConstId, depth: usize) {
        let code = self.module.code(outer).unwrap_or_default();

        // Most functions hold no literal, so the targets are found only on demand.
        let mut targets = None;
        let mut previous_position = None;
        for scanned in instructions(code) {
            if let Some(instruction) = scanned.instruction
                && let Some(id) = instruction.pushed_constant()
                && (self.is_tidy || !instruction.is_padded())
                && self.is_unplaced_function(id)
                && self.is_used_once(id)
            {
                let targets = targets.get_or_insert_with(|| jump_targets(code));
                let placed = previous_position
                    .and_then(|position| Assignment::at(code, position, targets))
                    .and_then(|assignment| self.place_by_assignment(assignment, outer));
                self.place(id, placed.unwrap_or(Placed::nameless(Home::Lambda)), depth);
            }
            previous_position = Some(scanned.position);
        }
    }

    /// Returns the place for a literal that `outer` stores at once: a method if it goes to `this`,
    /// and otherwise a lambda that is called after the property.
    fn place_by_assignment(&self, assignment: Assignment, outer: ConstId) -> Option<Placed> {
        if let Some(path) = assignment.owner.pushed_constant() {
            let owner = self.module.name(path)?;
            let name = self.module.name(assignment.name)?;
            let default_name = function_name(owner.as_bytes(), name.as_bytes());
            return Some(Placed {
                home: Home::Lambda,
                default_name,
            });
        }

        // `.method` takes no `wide` or `copy=`.
        if assignment.is_padded && !self.is_tidy {
            return None;
        }
        let name = self.names.constants.plain_name(assignment.name)?;
        let owner = self.names.constants.name_of(outer).unwrap_or_default();
        let default_name = function_name(owner, name.as_bytes());
        Some(Placed {
            home: Home::Method,
            default_name,
        })
    }

    /// Gives a `.code` block to each function that has found no other place.
    fn place_remaining_functions(&mut self) {
        // What is used once may yet find a place inside another function, so it comes last.
        let functions = self.module.functions().map(|(id, _)| id);
        let (used_once, others): (Vec<_>, Vec<_>) =
            functions.partition(|&id| self.is_used_once(id));

        for id in others.into_iter().chain(used_once) {
            self.place(id, Placed::nameless(Home::CodeBlock), 0);
            self.place_literals();
        }
    }

    fn name_other_constants(&mut self) {
        let constants = &mut self.names.constants;
        for (id, constant) in self.module.numbered_constants() {
            let usage = constants.of(id);
            if !usage.needs_name {
                continue;
            }

            let name = match constant {
                Constant::Name(text) if text.len() <= SHORT_NAME => {
                    let wanted = format!("{text}_{}", usage.copy);
                    self.taken.choose(Some(wanted.as_bytes()), "", id.index())
                }
                Constant::Type(_) => self.taken.choose(None, "t", id.index()),
                _ => self.taken.choose(None, "k", id.index()),
            };
            constants.defined_names.insert(name.clone());
            constants.set_name(id, name);
        }
    }
}
