//! A module made ready to run: names interned, paths resolved and instructions decoded.

use std::borrow::Cow;

use super::builtins::BuiltIn;
use super::value::{Callee, Key, Tag, Value};
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::wickit::host::{HOST, HostFunction};
use crate::formats::wickit::isa::{Instruction, Op, Operand, instructions};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, Kind, Module};
use crate::formats::wickit::scopes::{Named, Paths, Scopes};
use crate::index::Index;

/// One instruction. A jump holds the number of the step that it goes to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Nop,
    New,
    Store(u16),
    Load(u16),
    /// A value whose bits are these, extended by their sign.
    Push(Tag, i32),
    /// A number or a string.
    Literal(ConstId),
    Static(DeclId),
    Invoke,
    Get(Key),
    Set(Key),
    Construct(ConstId),
    This,
    Satisfies(ConstId),
    Check(ConstId),
    Unary(Op),
    Binary(Op),
    /// Pushes whether being the same is as this says.
    Same(bool),
    Goto(u32),
    GotoIf(u32),
    GotoIfTruthy(u32),
    /// Jumps if being `null` is as this says.
    GotoIfNull(bool, u32),
    Dup,
    Return,
    ReturnValue,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Function {
    /// The number of its first step.
    pub start: u32,
    /// The highest local that it uses, plus one.
    pub locals: u32,
    /// Its locals, and more than its operand stack can ever hold.
    pub room: u32,
}

/// What a name in a scope gives.
#[derive(Clone, Copy)]
pub(super) enum Member {
    Static(DeclId),
    Fixed(Value),
}

pub(super) struct Program<'m> {
    pub module: &'m Module,
    pub scopes: Scopes<'m>,
    pub paths: Paths,
    /// By key. The built-in properties come first.
    names: IndexSet<Cow<'m, str>>,
    pub built_ins: Vec<BuiltIn>,
    /// By the index of a name.
    keys: Vec<Key>,
    pub members: HashMap<(Value, Key), Member>,
    /// Of all functions, one after another.
    pub steps: Vec<Step>,
    positions: Vec<u16>,
    /// By index.
    pub functions: Vec<Function>,
    starts: Vec<(u32, ConstId)>,
    /// For each declaration, how many generic parameters are in scope inside it.
    pub parameter_counts: Vec<usize>,
}

impl<'m> Program<'m> {
    /// Locals that `debug` names get a slot even if no instruction uses them.
    pub(super) fn new(module: &'m Module, debug: Option<&DebugInfo>) -> Self {
        let scopes = Scopes::new(module);
        let built_ins: Vec<_> = BuiltIn::all().collect();
        let mut program = Program {
            module,
            paths: scopes.resolve_all(),
            scopes,
            names: built_ins.iter().map(|built_in| built_in.name()).collect(),
            built_ins,
            keys: Vec::new(),
            members: HashMap::default(),
            steps: Vec::new(),
            positions: Vec::new(),
            functions: vec![Function::default(); module.slots()],
            starts: Vec::new(),
            parameter_counts: module.parameter_counts(),
        };
        let names = (0..module.slots() as u32).map(|id| module.name(ConstId(id)));
        program.keys = names
            .map(|name| name.map_or(Key(0), |name| program.intern(name)))
            .collect();
        program.list_members();
        for (id, code) in module.functions() {
            let named = debug
                .and_then(|debug| debug.function(id.function()))
                .into_iter()
                .flat_map(|info| &info.locals);
            let locals = named
                .map(|local| local.index.min(u16::MAX.into()) + 1)
                .max();
            program.add_function(id, code, locals.unwrap_or(0));
        }
        program
    }

    fn intern(&mut self, name: &'m str) -> Key {
        Key(self.names.insert_full(Cow::Borrowed(name)).0 as u32)
    }

    /// The key of a constant that is a name.
    pub(super) fn key(&self, name: ConstId) -> Key {
        self.keys[name.index()]
    }

    pub(super) fn name(&self, key: Key) -> &str {
        &self.names[key.index()]
    }

    /// What `const` of a path to `named` gives, if it may be used so.
    pub(super) fn member(&self, named: Named) -> Option<Member> {
        Some(match named {
            Named::Root => Member::Fixed(Value::ROOT),
            Named::Host => Member::Fixed(Value::HOST),
            Named::HostFunction(function) => {
                let key = Key::from_index(self.names.get_index_of(function.name())?)?;
                Member::Fixed(Value::function(Callee::BuiltIn(key)))
            }
            Named::Declared(id) if self.module[id].kind == Kind::Static => Member::Static(id),
            Named::Declared(id) if self.module[id].kind.is_scope() => {
                Member::Fixed(Value::scope(id))
            }
            Named::Declared(_) | Named::Type(_) => return None,
        })
    }

    fn list_members(&mut self) {
        let module = self.module;
        let declared = module.numbered_declarations().map(|(id, own)| {
            let name = module.name(own.name).unwrap_or_default();
            (
                own.parent.map_or(Value::ROOT, Value::scope),
                name,
                Named::Declared(id),
            )
        });
        let host = HostFunction::ALL
            .map(|function| (Value::HOST, function.name(), Named::HostFunction(function)));
        for (scope, name, named) in declared
            .chain(host)
            .chain([(Value::ROOT, HOST, Named::Host)])
        {
            if let Some(member) = self.member(named) {
                let key = self.intern(name);
                self.members.insert((scope, key), member);
            }
        }
    }

    fn add_function(&mut self, id: ConstId, code: &[u8], mut locals: u32) {
        let start = self.steps.len();
        let decoded =
            || instructions(code).filter_map(|(position, found)| Some((position as u16, found?)));
        self.positions
            .extend(decoded().map(|(position, _)| position));
        let mut pushes = 0;
        for (_, instruction) in decoded() {
            let row = instruction.row;
            pushes += u32::from(row.pushes > row.pops);
            if row.operand == Operand::Local {
                locals = locals.max(instruction.value as u32 + 1);
            }
            self.steps.push(self.step(instruction, start));
        }
        // A loop that verifies cannot deepen the stack, so no push counts twice. One more slot is
        // for a call of `toString`.
        self.functions[id.index()] = Function {
            start: start as u32,
            locals,
            room: locals + pushes + 2,
        };
        self.starts.push((start as u32, id));
    }

    fn step(&self, Instruction { row, value }: Instruction, start: usize) -> Step {
        let id = ConstId(value as u32);
        let target = || {
            (start + self.positions[start..].partition_point(|&own| i32::from(own) < value)) as u32
        };
        let push = |value: Value| Step::Push(value.tag, value.bits as i32);
        match row.op {
            Op::Nop => Step::Nop,
            Op::Null => push(Value::NULL),
            Op::True | Op::False => push(Value::bool(row.op == Op::True)),
            Op::Char => Step::Push(Tag::Char, value),
            Op::New => Step::New,
            Op::Store => Step::Store(value as u16),
            Op::Load => Step::Load(value as u16),
            Op::Const => match (
                self.module.constant(id),
                self.paths.get(id).and_then(|named| self.member(named)),
            ) {
                (_, Some(Member::Static(id))) => Step::Static(id),
                (_, Some(Member::Fixed(value))) => push(value),
                (Some(Constant::Function(_)), None) => push(Value::function(Callee::Code(id))),
                _ => Step::Literal(id),
            },
            Op::Invoke => Step::Invoke,
            Op::GetProp => Step::Get(self.key(id)),
            Op::SetProp => Step::Set(self.key(id)),
            Op::InvokeCon => Step::Construct(id),
            Op::This => Step::This,
            Op::Satisfies => Step::Satisfies(id),
            Op::CheckType => Step::Check(id),
            Op::RefEqu | Op::RefNeq => Step::Same(row.op == Op::RefEqu),
            Op::Goto => Step::Goto(target()),
            Op::GotoIf => Step::GotoIf(target()),
            Op::GotoIfTruthy => Step::GotoIfTruthy(target()),
            Op::GotoIfNull | Op::GotoIfNonNull => {
                Step::GotoIfNull(row.op == Op::GotoIfNull, target())
            }
            Op::Dup => Step::Dup,
            Op::Return => Step::Return,
            Op::VReturn => Step::ReturnValue,
            op => match row.operand {
                Operand::Integer(ty) => Step::Push(Tag::Number(ty), value),
                _ if row.pops == 1 => Step::Unary(op),
                _ => Step::Binary(op),
            },
        }
    }

    pub(super) fn place(&self, step: u32) -> CodePlace {
        let (_, id) = self.starts[self.starts.partition_point(|&(start, _)| start <= step) - 1];
        id.function().at(self.positions[step as usize].into())
    }
}
