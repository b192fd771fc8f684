//! Verified code with its names, constants and types looked up: one step for each instruction.

use crate::formats::esharp::isa::{Instruction, Op, decodable};
use crate::formats::esharp::module::{ConstantId, Module};
use crate::formats::esharp::names::{Callee, NameTable, TypeId, TypeTable};
use crate::index::Index;
use crate::vm::{Arithmetic, NumberType};

#[derive(Clone, Copy)]
pub(super) enum Value {
    Number(NumberType, u64),
    /// An array or an object. No instruction makes or changes one, so it is always a constant.
    Constant(ConstantId, TypeId),
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Nothing,
    Binary(Arithmetic),
    ByOne(Arithmetic),
    Local(u8),
    Pop,
    /// To any type but `dyn`. Values carry their types, so the one it starts from is not needed.
    Cast(TypeId),
    Call(Callee),
    Return {
        with_value: bool,
    },
    Load(Value),
}

pub(super) struct Program {
    /// For each function, its steps up to the first return, with their positions.
    pub functions: Vec<Vec<(Step, u32)>>,
    pub types: TypeTable,
}

pub(super) fn load(module: &Module) -> Program {
    let names = NameTable::new(module);
    let mut types = TypeTable::default();
    let constants = module
        .numbered_constants()
        .map(|(index, constant)| match constant.number() {
            Some((number, bits)) => Value::Number(number, bits),
            None => Value::Constant(index, types.id(constant.ty.get(), &names)),
        });
    let constants: Vec<_> = constants.collect();
    let mut step = |instruction: Instruction| match instruction.row.op {
        Op::Nop => Step::Nothing,
        Op::Binary(operation) => Step::Binary(operation),
        Op::ByOne(operation) => Step::ByOne(operation),
        Op::Push => Step::Local(instruction.local()),
        Op::Pop => Step::Pop,
        Op::Cast => match types.id(instruction.types[1], &names) {
            TypeId::DYN => Step::Nothing,
            to => Step::Cast(to),
        },
        Op::Call => Step::Call(
            names
                .callee(instruction.constant())
                .expect("calls are verified"),
        ),
        Op::Ret => Step::Return { with_value: false },
        Op::Vret => Step::Return { with_value: true },
        Op::Ldc => Step::Load(constants[instruction.constant().index()]),
    };
    let functions = module.functions.iter().map(|function| {
        let mut returned = false;
        decodable(&function.code)
            .take_while(|(_, next)| !std::mem::replace(&mut returned, next.row.op.returns()))
            .map(|(position, instruction)| (step(instruction), position as u32))
            .collect()
    });
    Program {
        functions: functions.collect(),
        types,
    }
}
