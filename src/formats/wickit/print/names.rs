//! Where in the text each function stands, and what it is called. A file only has function
//! literals and code that stores them; this finds the directives that would have made that code.

use super::constants::Spelling;
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::wickit::isa::{Assignment, Instruction, Op, instructions, jump_targets};
use crate::formats::wickit::keywords::{self, ASSIGNMENTS_PER_HELPER, function_name};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, Module};
use crate::formats::wickit::scopes::Scopes;
use crate::index::Index;
use crate::print::Names;
use crate::source::Ident;

/// Function literals written in place nest at most this deep.
const MAX_DEPTH: usize = 8;
/// A second constant with the text of a name this short is called after it.
const SHORT_NAME: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// The block of a `.func`, `.constructor` or `.case`.
    Declared(DeclId),
    Initialiser,
    /// The assembler writes it for the initialiser.
    Helper,
    Method,
    Lambda,
    /// A `.code` block.
    Alone,
}

#[derive(Clone)]
pub(super) struct Placed {
    pub home: Home,
    /// What the file calls it, by storing it; empty if nothing.
    pub usual_name: Ident,
}

pub(super) struct Plan<'m> {
    pub spelling: Spelling<'m>,
    pub scopes: Scopes<'m>,
    /// By index.
    places: Vec<Option<Placed>>,
    /// The function of each static property that is a `.func`.
    pub functions: HashMap<DeclId, ConstId>,
    /// Where the code that stores those ends, in the initialiser.
    pub prologue_end: usize,
}

struct Planner<'a, 'm> {
    plan: Plan<'m>,
    module: &'m Module,
    debug: &'a DebugInfo,
    names: Names,
    /// Functions whose code has not been searched for literals, with how deep each stands.
    pending: Vec<(ConstId, usize)>,
}

impl<'m> Plan<'m> {
    pub(super) fn new(module: &'m Module, debug: &DebugInfo) -> Self {
        let plan = Plan {
            spelling: Spelling::new(module),
            scopes: Scopes::new(module),
            places: vec![None; module.slots()],
            functions: HashMap::default(),
            prologue_end: 0,
        };
        let mut planner = Planner {
            plan,
            module,
            debug,
            names: Names::default(),
            pending: Vec::new(),
        };
        planner.place(
            module.initialiser,
            Home::Initialiser,
            Ident::new(keywords::INIT),
            0,
        );
        planner.match_prologue();
        for (id, declaration) in module
            .numbered_declarations()
            .filter(|(_, own)| own.kind.has_body())
        {
            planner.place_declared(declaration.body, id);
        }
        planner.place_literals();
        // What is used once may yet find a place inside another function, so it comes last.
        for used_once in [false, true] {
            for (id, _) in module.functions() {
                if (planner.plan.spelling.usage(id).uses == 1) == used_once {
                    planner.place(id, Home::Alone, Ident::default(), 0);
                    planner.place_literals();
                }
            }
        }
        planner.name_other_constants();
        planner.plan
    }

    pub(super) fn placed(&self, id: ConstId) -> Option<&Placed> {
        self.places.get(id.index())?.as_ref()
    }

    pub(super) fn home(&self, id: ConstId) -> Option<Home> {
        self.placed(id).map(|placed| placed.home)
    }
}

/// The constant that `instruction` pushes.
pub(super) fn pushed(instruction: Instruction) -> Option<ConstId> {
    (instruction.row.op == Op::Const).then_some(ConstId(instruction.value as u32))
}

impl Planner<'_, '_> {
    fn is_homeless(&self, id: ConstId) -> bool {
        self.module.code(id).is_some() && self.plan.placed(id).is_none()
    }

    /// Does nothing unless `id` is a function that has no place yet.
    fn place(&mut self, id: ConstId, home: Home, usual_name: Ident, depth: usize) {
        if !self.is_homeless(id) {
            return;
        }
        let is_free = matches!(home, Home::Lambda | Home::Alone);
        let known = self
            .debug
            .name(ItemKind::Function.item(id.index()))
            .filter(|_| is_free);
        let wanted = known.or(Some(&usual_name)).filter(|name| !name.is_empty());
        let is_listed = self.plan.spelling.needs_pool || !self.module.layout.is_empty();
        if home != Home::Lambda || is_listed || wanted.is_some() {
            let name = self
                .names
                .choose(wanted.map(|name| &**name), "f", id.index());
            self.plan
                .spelling
                .defined
                .extend((home == Home::Alone).then(|| name.clone()));
            self.plan.spelling.set_name(id, name);
        }
        self.plan.places[id.index()] = Some(Placed { home, usual_name });
        self.pending.push((id, depth));
    }

    fn place_declared(&mut self, function: ConstId, id: DeclId) {
        let name = function_name(b"", self.module.path(id).as_bytes());
        self.place(function, Home::Declared(id), name, 0);
    }

    /// Finds the start of the initialiser that the assembler would write for `.func` blocks.
    fn match_prologue(&mut self) {
        let Some(code) = self.module.code(self.module.initialiser) else {
            return;
        };
        let first_target = jump_targets(code)
            .first()
            .map_or(code.len(), |&target| target as usize);
        let code = &code[..first_target.min(code.len())];
        let (mut last, mut helpers) = (None, 0);
        while let Some((helper, end)) = self.helper_call(code) {
            let body = self.module.code(helper).unwrap_or_default();
            let (run, run_end) = self.stored_functions(body, 0, last, ASSIGNMENTS_PER_HELPER);
            let stores_itself = run.iter().any(|&(_, function)| function == helper);
            if run.len() < ASSIGNMENTS_PER_HELPER
                || body[run_end..] != [Op::Return as u8]
                || stores_itself
            {
                break;
            }
            helpers += 1;
            self.place(helper, Home::Helper, keywords::helper_name(helpers), 0);
            last = self.adopt(&run);
            self.plan.prologue_end = end;
        }
        let (run, end) = self.stored_functions(
            code,
            self.plan.prologue_end,
            last,
            ASSIGNMENTS_PER_HELPER - 1,
        );
        self.adopt(&run);
        self.plan.prologue_end = end;
    }

    /// The function that the prologue calls next, and where that call ends.
    fn helper_call(&self, code: &[u8]) -> Option<(ConstId, usize)> {
        let push =
            Instruction::at(code, self.plan.prologue_end).filter(|push| !push.is_padded())?;
        let call = self.plan.prologue_end + push.row.size();
        let helper = pushed(push).filter(|&id| self.is_homeless(id))?;
        (code.get(call) == Some(&(Op::Invoke as u8))).then_some((helper, call + 1))
    }

    /// Up to `most` assignments from `position` on that each store another function, in a static
    /// property that is declared after the last. Also returns where they end.
    fn stored_functions(
        &self,
        code: &[u8],
        mut position: usize,
        mut last: Option<DeclId>,
        most: usize,
    ) -> (Vec<(DeclId, ConstId)>, usize) {
        let Plan {
            spelling, scopes, ..
        } = &self.plan;
        let mut seen = HashSet::default();
        let next = || {
            let assignment = Assignment::at(code, position, &[]).filter(|found| found.is_tight)?;
            let (owner, function) = (pushed(assignment.owner)?, pushed(assignment.value)?);
            let scope = scopes.resolve(self.module.name(owner)?)?;
            let id = scopes.static_property(scope, assignment.name)?;
            let is_usual =
                spelling.usage(owner).copy == 1 && self.module[id].name == assignment.name;
            (is_usual && Some(id) > last && self.is_homeless(function) && seen.insert(function))
                .then(|| {
                    (position, last) = (assignment.end, Some(id));
                    (id, function)
                })
        };
        (std::iter::from_fn(next).take(most).collect(), position)
    }

    /// Returns the last declaration.
    fn adopt(&mut self, run: &[(DeclId, ConstId)]) -> Option<DeclId> {
        for &(id, function) in run {
            self.place_declared(function, id);
            self.plan.functions.insert(id, function);
        }
        run.last().map(|&(id, _)| id)
    }

    /// Puts each function that is used once where it is used.
    fn place_literals(&mut self) {
        while let Some((outer, depth)) = self.pending.pop() {
            let code = self.module.code(outer).unwrap_or_default();
            let (mut previous, mut targets) = (None, None);
            for (position, instruction) in instructions(code) {
                let before = previous.replace(position);
                let literal = instruction
                    .filter(|found| !found.is_padded())
                    .and_then(pushed);
                let Some(id) = literal.filter(|&id| self.is_homeless(id) && depth < MAX_DEPTH)
                else {
                    continue;
                };
                if self.plan.spelling.usage(id).uses == 1 {
                    let targets = targets.get_or_insert_with(|| jump_targets(code));
                    let stored = before.and_then(|before| Assignment::at(code, before, targets));
                    let (home, name) = stored
                        .and_then(|stored| self.stored_as(stored, outer))
                        .unzip();
                    self.place(
                        id,
                        home.unwrap_or(Home::Lambda),
                        name.unwrap_or_default(),
                        depth + 1,
                    );
                }
            }
        }
    }

    fn stored_as(&self, stored: Assignment, outer: ConstId) -> Option<(Home, Ident)> {
        let spelling = &self.plan.spelling;
        if let Some(owner) = pushed(stored.owner) {
            let [owner, name] =
                [owner, stored.name].map(|id| self.module.name(id).map(str::as_bytes));
            return Some((Home::Lambda, function_name(owner?, name?)));
        }
        let name = spelling
            .plain_name(stored.name)
            .filter(|_| stored.is_tight)?;
        let owner = spelling.usage(outer).name.as_deref().unwrap_or_default();
        Some((Home::Method, function_name(owner, name.as_bytes())))
    }

    fn name_other_constants(&mut self) {
        let spelling = &mut self.plan.spelling;
        for (id, constant) in self.module.numbered_constants() {
            let usage = spelling.usage(id);
            let name = match constant {
                _ if !usage.needs_name => continue,
                Constant::Name(text) if text.len() <= SHORT_NAME => self.names.choose(
                    Some(format!("{text}_{}", usage.copy).as_bytes()),
                    "",
                    id.index(),
                ),
                Constant::Type(_) => self.names.choose(None, "t", id.index()),
                _ => self.names.choose(None, "k", id.index()),
            };
            spelling.defined.insert(name.clone());
            spelling.set_name(id, name);
        }
    }
}
