//! What the initialisers read, set and call, from which the shared linker orders them.
//!
//! Every call goes through a value. Since all values are made by code that an initialiser runs, a
//! property can hold only the functions that such code stores in it.

use super::merge::Merge;
use super::origins::{IndexShift, Origins};
use super::prologue::only_stores_literals;
use super::values::{Interpreter, Returns, interpret};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::DebugInfo;
use crate::formats::wickit::host::HostFunction;
use crate::formats::wickit::isa::{Instruction, Opcode, valid_instructions};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, DeclKind, Module};
use crate::formats::wickit::scopes::{Named, ResolvedPaths, Scopes};
use crate::formats::wickit::vm::BuiltIn;
use crate::index::Index;
use crate::link::{InitGraph, Linker, Reached, Site, Store, Unit};

/// Returns the initialisers in the order in which to run them. `initialisers` has one for each
/// unit, which is 0 if the unit has none.
pub(super) fn order(merge: &Merge, initialisers: &[ConstId], linker: &mut Linker) -> Vec<ConstId> {
    let program = Program {
        module: &merge.output.module,
        debug: &merge.output.debug,
        origins: Some(&merge.origins),
    };
    let units = program.order_units(initialisers, linker);
    let ordered = units.into_iter().map(|unit| initialisers[unit]);
    ordered.filter(|id| id.is_given()).collect()
}

/// Warns of the early reads in a unit that is linked alone.
pub(super) fn check_alone(unit: &Unit<Module>, linker: &mut Linker) {
    if only_stores_literals(&unit.module) {
        return;
    }

    let program = Program {
        module: &unit.module,
        debug: &unit.debug,
        origins: None,
    };
    program.order_units(&[unit.module.initialiser], linker);
}

#[derive(Clone, Copy)]
struct Program<'a> {
    /// The indices in its code are still those of each function's own unit.
    module: &'a Module,
    debug: &'a DebugInfo,
    /// This is `None` for a lone unit that was not merged.
    origins: Option<&'a Origins>,
}

impl Program<'_> {
    fn order_units(self, initialisers: &[ConstId], linker: &mut Linker) -> Vec<usize> {
        if !linker.wants_init_graph() {
            return (0..initialisers.len()).collect();
        }

        let graph = Reporter::new(self, initialisers).report_all();
        let name_of = |global: usize| self.module.ticked_path(DeclId(global as u32));
        linker.order_initialisers(graph, name_of)
    }

    fn unit_of_function(self, id: ConstId) -> usize {
        let unit = self.origins.and_then(|origins| origins.unit_of(id));
        unit.unwrap_or(0)
    }

    fn unit_of_static(self, id: DeclId) -> usize {
        self.origins
            .map_or(0, |origins| origins.declaration(id).unit)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Routine<'a> {
    Function(ConstId),
    /// What `invokecon` runs for this declaration.
    Constructor(DeclId),
    /// A call of the function that a static property holds.
    InStatic(DeclId),
    /// A call of the function that a property of this name holds, on an unknown owner.
    InProperty(&'a str),
    /// A call of an unknown value, which may be any function that has escaped.
    Unknown,
    /// `getprop` on an unknown owner, which may be any scope that has escaped.
    GetAny(&'a str),
    /// `setprop` on an unknown owner.
    SetAny(&'a str),
    /// The targets of those two.
    Get(DeclId),
    Set(DeclId),
}

#[derive(Clone, Copy, PartialEq)]
enum Value<'a> {
    /// A literal that is no function.
    Data,
    Scope(Named),
    Host(HostFunction),
    /// Anything else that is known, by what a call of it would run.
    Callable(Routine<'a>),
}

/// The function that is being read.
#[derive(Default)]
struct Current {
    function: ConstId,
    unit: usize,
    shift: IndexShift,
    is_initialiser: bool,
    /// Whether it is an initialiser that has so far only stored functions and initial values.
    is_in_prologue: bool,
    /// The instruction that is being read, and the one before.
    reached: Option<Reached<Instruction>>,
    previous: Option<Instruction>,
}

struct Reporter<'a> {
    program: Program<'a>,
    scopes: Scopes<'a>,
    paths: ResolvedPaths,
    graph: InitGraph<Routine<'a>>,
    /// The units' initialisers, and the function literals that their prologues call.
    initialisers: HashSet<ConstId>,
    /// The static properties and inner scopes of each scope, until it escapes. The root is `None`.
    hidden_members: HashMap<Option<DeclId>, Vec<DeclId>>,
    /// Whether each function literal that has been called returns a value.
    returns_value: HashMap<ConstId, bool>,
    current: Current,
}

impl<'a> Reporter<'a> {
    fn new(program: Program<'a>, initialisers: &[ConstId]) -> Self {
        let module = program.module;
        let mut graph = InitGraph::new(module.declarations.len());
        for (unit, &function) in initialisers.iter().enumerate() {
            graph.add_initialiser(unit, Routine::Function(function));
        }

        let mut hidden_members: HashMap<_, Vec<_>> = HashMap::default();
        for (id, declaration) in module.numbered_declarations() {
            if declaration.kind == DeclKind::Static || declaration.kind.is_scope() {
                hidden_members
                    .entry(declaration.parent)
                    .or_default()
                    .push(id);
            }
        }

        let scopes = Scopes::new(module);
        Reporter {
            program,
            paths: scopes.resolve_all(),
            scopes,
            graph,
            initialisers: initialisers.iter().copied().collect(),
            hidden_members,
            returns_value: HashMap::default(),
            current: Current::default(),
        }
    }

    fn report_all(mut self) -> InitGraph<Routine<'a>> {
        let built_in: HashSet<_> = BuiltIn::all().map(BuiltIn::name).collect();

        while let Some(routine) = self.graph.next_reached() {
            match routine {
                Routine::Function(id) => self.report_function(id),
                Routine::Constructor(id) => self.report_constructor(id),
                Routine::InProperty(name) if built_in.contains(name) => {
                    self.graph.add_unknown_target(routine);
                }
                Routine::Unknown => {
                    // An object is called through its own `call`.
                    self.graph.add_target(routine, Routine::InProperty("call"));
                    self.graph.add_unknown_target(routine);
                }
                Routine::Get(id) => self.graph.read(id.index(), Site::IMPLIED),
                Routine::Set(id) => self.graph.write(id.index(), Store::ByOther, Site::IMPLIED),
                // These get their targets from the code that stores a value or lets one escape.
                Routine::InStatic(_)
                | Routine::InProperty(_)
                | Routine::GetAny(_)
                | Routine::SetAny(_) => {}
            }
        }
        self.graph
    }

    fn report_function(&mut self, function: ConstId) {
        let Some(code) = self.program.module.code(function) else {
            return;
        };

        let unit = self.program.unit_of_function(function);
        let shift = self.program.origins.map(|origins| origins.shift(unit));
        let is_initialiser = self.initialisers.contains(&function);
        self.current = Current {
            function,
            unit,
            shift: shift.unwrap_or_default(),
            is_initialiser,
            is_in_prologue: is_initialiser,
            ..Current::default()
        };
        self.graph.set_unit(unit);
        interpret(code, self);
    }

    fn report_constructor(&mut self, id: DeclId) {
        let module = self.program.module;
        let routine = Routine::Constructor(id);

        // A template runs its nameless constructor, and a switch one of its cases.
        let constructor = self.scopes.constructor_of(id).unwrap_or(id);
        let cases = module.entries(constructor).map(|(_, case)| case);
        for declaration in std::iter::once(&module[constructor]).chain(cases) {
            if declaration.kind.has_body() {
                self.graph
                    .add_target(routine, Routine::Function(declaration.body));
            }
        }
    }

    /// The site of the instruction that is being read.
    fn site(&self) -> Site {
        let Some(reached) = self.current.reached else {
            return Site::IMPLIED;
        };
        let place = self.current.function.function().at(reached.position);
        Site::new(self.program.debug.span_at(place), reached.is_conditional)
    }

    /// The text of a name that the current function refers to.
    fn name(&self, own: ConstId) -> Option<&'a str> {
        self.program.module.name(self.current.shift.apply(own))
    }

    /// Returns the value of a static member, and reports the read if it is a property.
    fn read(&mut self, named: Named) -> Value<'a> {
        match named {
            Named::Declared(id) if self.program.module[id].kind == DeclKind::Static => {
                self.graph.read(id.index(), self.site());
                Value::Callable(Routine::InStatic(id))
            }
            Named::HostFunction(function) => Value::Host(function),
            _ => Value::Scope(named),
        }
    }

    fn write(&mut self, property: DeclId) {
        let site = self.site();
        let current = &self.current;
        let pushed = current
            .previous
            .filter(|previous| previous.pushes_literal());

        let store = if self.program.unit_of_static(property) != current.unit {
            Store::ByOther
        } else if !current.is_in_prologue {
            Store::ByOwner
        } else if pushed.is_some_and(|pushed| pushed.opcode() == Opcode::Null) {
            Store::BlankValue
        } else {
            Store::InitialValue
        };

        // One initialiser computes all the values of its file, each in a statement that ends with a
        // store. A literal is a statement by itself, since it owes nothing to earlier reads.
        let is_conditional = current
            .reached
            .is_some_and(|reached| reached.is_conditional);
        let ends_statement = current.is_initialiser && !is_conditional;
        if ends_statement && pushed.is_some() {
            self.graph.end_step();
        }
        self.graph.write(property.index(), store, site);
        if ends_statement {
            self.graph.end_step();
        }
    }

    /// Reports that `value` is stored in the property that `holder` calls.
    fn store_in(&mut self, holder: Routine<'a>, value: Option<Value<'a>>) {
        match value {
            Some(Value::Data) => {}
            Some(Value::Scope(scope)) => self.expose(scope),
            Some(Value::Host(_)) => self.graph.add_unknown_target(holder),
            Some(Value::Callable(routine)) => self.graph.add_target(holder, routine),
            None => self.graph.add_target(holder, Routine::Unknown),
        }
    }

    /// Makes the members of a scope, however deep, what a use of an unknown owner may reach.
    fn expose(&mut self, scope: Named) {
        let module = self.program.module;
        let mut pending = match scope {
            Named::Root => vec![None],
            Named::Declared(id) => vec![Some(id)],
            _ => return,
        };

        while let Some(scope) = pending.pop() {
            for id in self.hidden_members.remove(&scope).unwrap_or_default() {
                if module[id].kind.is_scope() {
                    pending.push(Some(id));
                } else if let Some(name) = module.name(module[id].name) {
                    let graph = &mut self.graph;
                    graph.add_target(Routine::GetAny(name), Routine::Get(id));
                    graph.add_target(Routine::SetAny(name), Routine::Set(id));
                    graph.add_target(Routine::InProperty(name), Routine::InStatic(id));
                    graph.add_unknown_target(Routine::InProperty(name));
                }
            }
        }
    }

    /// Reports that the current instruction may call a property that no operand names.
    fn call_implied(&mut self, name: &'a str) {
        self.graph
            .call(Routine::InProperty(name), self.site().possibly());
    }

    /// Tells what a call leaves by the callee's code, or else by its declared type.
    fn result_of(&mut self, callee: Routine) -> Returns {
        let module = self.program.module;
        let returns_value = match callee {
            Routine::Function(id) => *self.returns_value.entry(id).or_insert_with(|| {
                let mut code = valid_instructions(module.code(id).unwrap_or_default());
                code.any(|(_, instruction)| instruction.opcode() == Opcode::VReturn)
            }),
            Routine::InStatic(id) => match module.signature(module[id].ty) {
                Some(signature) => signature.result.is_given(),
                None => return Returns::Unknown,
            },
            _ => return Returns::Unknown,
        };
        if returns_value {
            Returns::Value
        } else {
            Returns::Nothing
        }
    }
}

impl<'a> Interpreter for Reporter<'a> {
    type Value = Value<'a>;

    fn begin(&mut self, reached: Reached<Instruction>) {
        let current = &mut self.current;
        current.previous = current.reached.map(|before| before.instruction);
        current.reached = Some(reached);

        let instruction = reached.instruction;
        let opcode = instruction.opcode();
        current.is_in_prologue &=
            instruction.pushes_literal() || matches!(opcode, Opcode::SetProp | Opcode::Invoke);

        if let Some(operator) = instruction.row.property {
            self.call_implied(operator);
        }
        match opcode {
            // A string's `+` asks for the text form of its argument.
            Opcode::Add | Opcode::AddEq => self.call_implied("toString"),
            Opcode::GotoIfTruthy => self.call_implied("truthy"),
            Opcode::InvokeCon => {
                let path = self.current.shift.apply(instruction.index());
                if let Some(id) = self.paths.declaration(path) {
                    self.graph.call(Routine::Constructor(id), self.site());
                }
            }
            _ => {}
        }
    }

    fn push(&mut self, instruction: Instruction) -> Option<Value<'a>> {
        let Some(own) = instruction.pushed_constant() else {
            return Some(Value::Data);
        };

        let id = self.current.shift.apply(own);
        Some(match self.program.module.constant(id)? {
            Constant::Name(_) => self.read(self.paths.get(id)?),
            Constant::Function(_) => Value::Callable(Routine::Function(id)),
            _ => Value::Data,
        })
    }

    fn get_property(&mut self, owner: Option<Value<'a>>, name: ConstId) -> Option<Value<'a>> {
        let name = self.name(name)?;
        if let Some(Value::Scope(scope)) = owner {
            return Some(self.read(self.scopes.member(scope, name)?));
        }

        // A function's `call` is the function itself.
        if name == "call" && matches!(owner, Some(Value::Callable(_))) {
            return owner;
        }
        self.graph
            .call(Routine::GetAny(name), self.site().possibly());
        Some(Value::Callable(Routine::InProperty(name)))
    }

    fn set_property(&mut self, owner: Option<Value<'a>>, name: ConstId, value: Option<Value<'a>>) {
        if let Some(Value::Scope(scope)) = owner {
            let name = self.current.shift.apply(name);
            if let Some(property) = self.scopes.static_property(scope, name) {
                self.write(property);
                self.store_in(Routine::InStatic(property), value);
            }
        } else if let Some(name) = self.name(name) {
            self.graph
                .call(Routine::SetAny(name), self.site().possibly());
            self.store_in(Routine::InProperty(name), value);
        }
    }

    fn invoke(&mut self, callee: Option<Value<'a>>) -> Returns {
        // The assembler hands a long prologue to helpers, and a link calls each unit's initialiser.
        if self.current.is_in_prologue
            && let Some(Value::Callable(helper @ Routine::Function(id))) = callee
        {
            self.initialisers.insert(id);
            self.graph.call(helper, Site::IMPLIED);
            return self.result_of(helper);
        }
        self.current.is_in_prologue = false;

        match callee {
            Some(Value::Callable(routine)) => {
                self.graph.call(routine, self.site());
                self.result_of(routine)
            }
            Some(Value::Host(HostFunction::ReadLine | HostFunction::ParseLong)) => Returns::Value,
            Some(Value::Host(_)) => {
                self.call_implied("toString");
                Returns::Nothing
            }
            Some(Value::Data | Value::Scope(_)) | None => {
                self.graph.call(Routine::Unknown, self.site().possibly());
                Returns::Unknown
            }
        }
    }

    fn escape(&mut self, value: Value<'a>) {
        self.store_in(Routine::Unknown, Some(value));
    }
}
