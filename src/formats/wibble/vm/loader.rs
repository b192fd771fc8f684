//! Verifying and decoding functions when they are first called.

use super::fault::Stop;
use super::memory::{constant_reference, function_number};
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::formats::wibble::decoded::Node;
use crate::formats::wibble::isa::{Binary, Op, Unary};
use crate::formats::wibble::module::{CodeObject, Module};
use crate::formats::wibble::natives::Native;
use crate::formats::wibble::survey::Results;
use crate::formats::wibble::varint;
use crate::formats::wibble::verify::Checker;
use crate::index::{Index, index_type};

index_type! {
    /// An instruction's place among those of all loaded functions.
    pub(super) struct StepId(u32);
}

impl StepId {
    pub(super) fn plus(self, steps: u32) -> StepId {
        StepId(self.0 + steps)
    }
}

/// An instruction with its operands ready to use. Those that do the same thing are one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Break,
    Nop,
    Dup,
    Drop,
    Push(i64),
    LoadLocal(u8),
    StoreLocal(u8),
    LoadGlobal(u8),
    StoreGlobal(u8),
    /// `None` where the number comes from the stack, here and below.
    LoadSlot(Option<i64>),
    StoreSlot(Option<i64>),
    Size,
    Unary(Unary),
    Binary(Binary),
    If,
    Jump(StepId),
    Call(Option<u8>),
    Return(Option<u8>),
    New {
        slots: Option<u8>,
        filled: Option<u8>,
    },
    Native(Native),
    /// What lies past a function's last instruction.
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub action: Action,
    pub function: FunctionId,
    pub position: u16,
    /// What it pops and pushes, without the values that a count on the stack stands for.
    pub pops: u16,
    pub pushes: u8,
    /// Those of its function.
    pub locals: u8,
    pub max_stack: u8,
    /// Whether execution can arrive here from elsewhere than the instruction before.
    pub is_join: bool,
}

impl Step {
    /// The end of the function's frame, from its start.
    #[inline]
    pub(super) fn frame_size(&self) -> usize {
        usize::from(self.locals) + usize::from(self.max_stack)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Function {
    pub first: StepId,
    pub locals: u8,
    /// How many values it most likely returns.
    pub results: Option<u8>,
}

pub(super) struct Loader<'m> {
    checker: Checker<'m>,
    pub steps: Vec<Step>,
    /// The highest global that loaded code uses, plus one.
    pub globals: usize,
    functions: HashMap<FunctionId, Function>,
}

impl<'m> Loader<'m> {
    pub(super) fn new(module: &'m Module, debug: &'m DebugInfo) -> Self {
        Loader {
            checker: Checker::new(module, debug),
            steps: Vec::new(),
            globals: 0,
            functions: HashMap::default(),
        }
    }

    #[inline]
    pub(super) fn step(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }

    pub(super) fn place(&self, id: StepId) -> CodePlace {
        self.step(id).function.at(self.step(id).position.into())
    }

    /// The function that a value names, if it is loaded.
    #[inline]
    pub(super) fn loaded(&self, value: i64) -> Option<Function> {
        let number = function_number(value, self.checker.code.dialect)?;
        self.functions
            .get(&FunctionId(u32::try_from(number).ok()?))
            .copied()
    }

    #[inline]
    pub(super) fn function(&mut self, value: i64) -> Result<Function, Stop> {
        self.loaded(value)
            .map_or_else(|| self.load_value(value), Ok)
    }

    #[cold]
    fn load_value(&mut self, value: i64) -> Result<Function, Stop> {
        let module = self.checker.survey.module;
        let object = function_number(value, module.dialect).and_then(|it| module.code_object(it));
        self.load(object.ok_or(Stop::InvalidCodeObject)?)
    }

    /// Loads a function and all that its literal calls lead to. A failure ends the run.
    pub(super) fn load(&mut self, root: CodeObject) -> Result<Function, Stop> {
        let module = self.checker.survey.module;
        let mut pending = vec![root.id];
        while let Some(object) = pending.pop().and_then(|id| module.function(id)) {
            if self.functions.contains_key(&object.id) {
                continue;
            }
            if !self.checker.passes(object) {
                return Err(Stop::InvalidCodeObject);
            }
            pending.extend(self.checker.callees(object.id));
            let results = match self.checker.survey.summary(object).map(|it| it.results) {
                Some(Results::AtMost(count)) => Some(count),
                _ => None,
            };
            let first = self.append(object).ok_or(Stop::InvalidCodeObject)?;
            self.functions.insert(
                object.id,
                Function {
                    first,
                    locals: object.locals,
                    results,
                },
            );
        }
        Ok(self.functions[&root.id])
    }

    /// Adds the steps of the function that was checked last.
    fn append(&mut self, object: CodeObject) -> Option<StepId> {
        let (nodes, module) = (&self.checker.code.nodes, self.checker.survey.module);
        let first = StepId::from_index(self.steps.len())?;
        let end = Step {
            action: Action::End,
            function: object.id,
            position: object.code.len() as u16,
            pops: 0,
            pushes: 0,
            locals: object.locals,
            max_stack: object.max_stack,
            is_join: true,
        };
        for (index, node) in nodes.iter().enumerate() {
            let (pops, pushes) = node.effect();
            if matches!(node.op, Op::Ldg | Op::Stg) {
                self.globals = self.globals.max(node.operand() as usize + 1);
            }
            let before = |steps| index.checked_sub(steps).map(|earlier| nodes[earlier].op);
            self.steps.push(Step {
                action: action(node, first, module)?,
                position: node.position as u16,
                pops: pops as u16,
                pushes: pushes as u8,
                is_join: node.is_target
                    || before(1).is_none_or(Op::is_call)
                    || before(2) == Some(Op::If),
                ..end
            });
        }
        self.steps.push(end);
        Some(first)
    }
}

/// `None` only for an instruction that does not verify.
fn action(node: &Node, first: StepId, module: &Module) -> Option<Action> {
    let operand = node.operand();
    let [small, second] = node.operands.map(|operand| operand as u8);
    Some(match node.op {
        Op::Break => Action::Break,
        Op::Nop => Action::Nop,
        Op::Dup => Action::Dup,
        Op::Drop => Action::Drop,
        Op::Ld => Action::Push(operand),
        Op::Ldc => Action::Push(constant_reference(operand, module.dialect)),
        Op::Ldk => Action::Push(varint::whole_signed(module.entry(operand)?)?),
        Op::Ldl => Action::LoadLocal(small),
        Op::Stl => Action::StoreLocal(small),
        Op::Ldg => Action::LoadGlobal(small),
        Op::Stg => Action::StoreGlobal(small),
        Op::Lds => Action::LoadSlot(None),
        Op::Ldsn => Action::LoadSlot(Some(operand)),
        Op::Sts => Action::StoreSlot(None),
        Op::Stsn => Action::StoreSlot(Some(operand)),
        Op::Size | Op::Sizen => Action::Size,
        Op::Unary => Action::Unary(Unary::from_number(operand)?),
        Op::Binary => Action::Binary(Binary::from_number(operand)?),
        Op::If => Action::If,
        Op::Jump => Action::Jump(first.plus(node.target?)),
        Op::Call => Action::Call(None),
        Op::Calln => Action::Call(Some(small)),
        Op::Ret => Action::Return(None),
        Op::Retn => Action::Return(Some(small)),
        Op::New => Action::New {
            slots: None,
            filled: None,
        },
        Op::Newn => Action::New {
            slots: Some(small),
            filled: None,
        },
        Op::Newnn => Action::New {
            slots: Some(small),
            filled: Some(second),
        },
        Op::Sys => Action::Native(node.native()?),
    })
}
