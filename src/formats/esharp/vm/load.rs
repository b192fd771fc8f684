//! Reading verified code once, so that a run looks up no name, constant or type.

use super::op::Op;
use super::value::Value;
use crate::formats::esharp::intern::{NameTable, TypeId, TypeTable};
use crate::formats::esharp::isa::{Instruction, Opcode, instructions};
use crate::formats::esharp::module::{Function, Module};
use crate::index::Index;
use crate::vm::Arithmetic;

#[derive(Clone, Copy)]
pub(super) struct LoadedInstruction {
    pub op: Op,
    /// Where it is in its function's code.
    pub position: u32,
}

pub(super) struct Program {
    /// For each function, its instructions up to the first return.
    pub functions: Vec<Vec<LoadedInstruction>>,
    /// The types that values and casts refer to.
    pub types: TypeTable,
}

/// `module` must have verified as runnable.
pub(super) fn load(module: &Module) -> Program {
    let names = NameTable::new(module);
    let mut types = TypeTable::default();

    let mut constants = Vec::with_capacity(module.constants.len());
    for (index, constant) in module.numbered_constants() {
        constants.push(match constant.number() {
            Some((number, bits)) => Value::Number(number, bits),
            None => Value::Constant(index, types.intern(constant.ty.view(), &names)),
        });
    }

    let mut loader = Loader {
        names,
        types,
        constants,
    };
    let functions = module
        .functions
        .iter()
        .map(|function| loader.load_function(function))
        .collect();
    Program {
        functions,
        types: loader.types,
    }
}

struct Loader<'a> {
    names: NameTable<'a>,
    types: TypeTable,
    constants: Vec<Value>,
}

impl Loader<'_> {
    fn load_function(&mut self, function: &Function) -> Vec<LoadedInstruction> {
        let mut loaded = Vec::new();
        for scanned in instructions(&function.code) {
            let instruction = scanned.instruction.expect("verified code decodes");
            loaded.push(LoadedInstruction {
                op: self.translate(instruction),
                position: scanned.position as u32,
            });

            if instruction.opcode().is_return() {
                break;
            }
        }
        loaded
    }

    fn translate(&mut self, instruction: Instruction) -> Op {
        match instruction.opcode() {
            Opcode::Nop => Op::Nop,
            Opcode::Add => Op::Binary(Arithmetic::Add),
            Opcode::Sub => Op::Binary(Arithmetic::Sub),
            Opcode::Mul => Op::Binary(Arithmetic::Mul),
            Opcode::Div => Op::Binary(Arithmetic::Div),
            Opcode::Inc => Op::ByOne(Arithmetic::Add),
            Opcode::Dec => Op::ByOne(Arithmetic::Sub),
            Opcode::Push => Op::PushLocal(instruction.local()),
            Opcode::Pop => Op::Pop,
            Opcode::Cast => {
                let [_, to] = instruction.types;
                match self.types.intern(to, &self.names) {
                    TypeId::DYN => Op::Nop,
                    to => Op::Cast(to),
                }
            }
            Opcode::Call => {
                let callee = self.names.callee(instruction.constant());
                Op::Call(callee.expect("a verified call has a callee"))
            }
            Opcode::Ret => Op::Return { has_value: false },
            Opcode::Vret => Op::Return { has_value: true },
            Opcode::Ldc => Op::PushConstant(self.constants[instruction.constant().index()]),
        }
    }
}
