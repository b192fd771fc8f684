//! Verifying and decoding functions when they are first called.

use super::memory::{constant_reference, function_number};
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::formats::wibble::analysis::{DecodedCode, DecodedInstruction, Results};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Binary, Opcode, Unary};
use crate::formats::wibble::module::{CodeObject, Module};
use crate::formats::wibble::varint;
use crate::formats::wibble::verify::FunctionVerifier;
use crate::index::{Index, index_type};

index_type! {
    /// An instruction's place among those of all loaded functions.
    pub(super) struct InstructionId(u32);
}

impl InstructionId {
    #[inline]
    pub(super) fn plus(self, count: u32) -> InstructionId {
        InstructionId(self.0 + count)
    }
}

/// What an instruction does, with its operands ready to use. Opcodes that do the same thing share a
/// variant. An operand is `None` where its number comes from the stack.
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
    LoadSlot(Option<i64>),
    StoreSlot(Option<i64>),
    Size,
    Unary(Unary),
    Binary(Binary),
    If,
    Jump(InstructionId),
    /// A call with this many arguments.
    Call(Option<u8>),
    /// A return of this many values.
    Return(Option<u8>),
    New {
        slots: Option<u8>,
        filled: Option<u8>,
    },
    Native(Native),
    /// What lies past a function's last instruction. It ends the whole program.
    End,
}

#[derive(Clone, Copy)]
pub(super) struct LoadedInstruction {
    pub action: Action,
    pub function: FunctionId,
    pub position: u16,
    /// How many values it pops, without those that a count on the stack stands for.
    pub pops: u16,
    /// How many values it pushes, without the results of a call.
    pub pushes: u8,
    /// The local count of its function.
    pub locals: u8,
    /// The max stack of its function.
    pub max_stack: u8,
    /// Whether execution can arrive here from elsewhere than the instruction before.
    pub is_join: bool,
}

impl LoadedInstruction {
    /// The most words that its function's frame can have.
    #[inline]
    pub(super) fn frame_size(&self) -> usize {
        usize::from(self.locals) + usize::from(self.max_stack)
    }
}

#[derive(Clone, Copy)]
pub(super) struct LoadedFunction {
    pub first: InstructionId,
    pub locals: u8,
    /// How many values it most likely returns.
    pub results: Option<u8>,
}

/// The functions that are loaded so far.
pub(super) struct Loader<'m> {
    module: &'m Module,
    pool_bytes: usize,
    verifier: FunctionVerifier<'m>,
    pub instructions: Vec<LoadedInstruction>,
    /// The highest global that loaded code uses, plus one.
    pub global_count: usize,
    functions: HashMap<FunctionId, LoadedFunction>,
}

impl<'m> Loader<'m> {
    pub(super) fn new(module: &'m Module, debug: &'m DebugInfo) -> Self {
        Loader {
            module,
            pool_bytes: module.pool_bytes(),
            verifier: FunctionVerifier::new(module, debug),
            instructions: Vec::new(),
            global_count: 0,
            functions: HashMap::default(),
        }
    }

    #[inline]
    pub(super) fn instruction(&self, id: InstructionId) -> &LoadedInstruction {
        &self.instructions[id.index()]
    }

    pub(super) fn place(&self, id: InstructionId) -> CodePlace {
        let instruction = self.instruction(id);
        instruction.function.at(instruction.position.into())
    }

    /// The function that a value names, if it is loaded.
    #[inline]
    pub(super) fn find(&self, value: i64) -> Option<LoadedFunction> {
        let number = function_number(value, self.module.dialect)?;
        let id = FunctionId(u32::try_from(number).ok()?);
        self.functions.get(&id).copied()
    }

    /// How many more instructions are loaded than the pool has bytes.
    pub(super) fn excess_instructions(&self) -> usize {
        self.instructions.len().saturating_sub(self.pool_bytes)
    }

    /// Like [`Loader::load`], for the function that a value names.
    pub(super) fn load_value(&mut self, value: i64) -> Option<LoadedFunction> {
        let number = function_number(value, self.module.dialect)?;
        self.load(self.module.code_object(number)?)
    }

    /// Loads a function and all that its literal calls lead to. Returns `None` if one of them does
    /// not verify. The run must then end, since loaded code may lack its callees.
    pub(super) fn load(&mut self, root: CodeObject) -> Option<LoadedFunction> {
        let mut pending = vec![root.id];
        while let Some(id) = pending.pop() {
            if self.functions.contains_key(&id) {
                continue;
            }

            let function = self.module.function(id)?;
            if !self.verifier.accepts(function) {
                return None;
            }
            pending.extend(self.verifier.callees(id));

            let loaded = LoadedFunction {
                first: self.append(function)?,
                locals: function.locals,
                results: self.likely_results(function),
            };
            self.functions.insert(id, loaded);
        }
        Some(self.functions[&root.id])
    }

    fn likely_results(&mut self, function: CodeObject) -> Option<u8> {
        match self.verifier.calls.summary(function)?.results {
            Results::AtMost(count) => Some(count),
            Results::Never | Results::Unknown => None,
        }
    }

    /// Adds the instructions of `function`, which was verified last, and returns the first.
    fn append(&mut self, function: CodeObject) -> Option<InstructionId> {
        let code = &self.verifier.code;
        let first = InstructionId::from_index(self.instructions.len())?;
        self.global_count = self.global_count.max(code.global_count());

        let end = LoadedInstruction {
            action: Action::End,
            function: function.id,
            position: function.code.len() as u16,
            pops: 0,
            pushes: 0,
            locals: function.locals,
            max_stack: function.max_stack,
            is_join: true,
        };
        for (index, instruction) in code.instructions.iter().enumerate() {
            let effect = instruction.effect();
            self.instructions.push(LoadedInstruction {
                action: action_of(instruction, first, self.module)?,
                position: instruction.position as u16,
                pops: effect.pops as u16,
                pushes: effect.pushes as u8,
                is_join: is_join(code, index),
                ..end
            });
        }

        self.instructions.push(end);
        Some(first)
    }
}

/// Whether a call, a return, a jump or a skip can lead to instruction `index`.
fn is_join(code: &DecodedCode, index: usize) -> bool {
    let Some(previous) = index.checked_sub(1) else {
        return true;
    };
    code.instructions[index].is_target
        || code.instructions[previous].opcode.is_call()
        || code.is_conditional(previous)
}

/// `first` is the first instruction of the function. Returns `None` only for an instruction that
/// does not verify.
fn action_of(
    instruction: &DecodedInstruction,
    first: InstructionId,
    module: &Module,
) -> Option<Action> {
    // In verified code, every local, global, count and size fits a byte.
    let operand = instruction.operand();
    let [byte, second_byte] = instruction.operands.map(|operand| operand as u8);

    Some(match instruction.opcode {
        Opcode::Break => Action::Break,
        Opcode::Nop => Action::Nop,
        Opcode::Dup => Action::Dup,
        Opcode::Drop => Action::Drop,
        Opcode::Ld => Action::Push(operand),
        Opcode::Ldc => Action::Push(constant_reference(operand, module.dialect)),
        Opcode::Ldk => Action::Push(varint::read_integer_entry(module.entry(operand)?)?),
        Opcode::Ldl => Action::LoadLocal(byte),
        Opcode::Stl => Action::StoreLocal(byte),
        Opcode::Ldg => Action::LoadGlobal(byte),
        Opcode::Stg => Action::StoreGlobal(byte),
        Opcode::Lds => Action::LoadSlot(None),
        Opcode::Ldsn => Action::LoadSlot(Some(operand)),
        Opcode::Sts => Action::StoreSlot(None),
        Opcode::Stsn => Action::StoreSlot(Some(operand)),
        Opcode::Size | Opcode::Sizen => Action::Size,
        Opcode::Unary => Action::Unary(Unary::from_number(operand)?),
        Opcode::Binary => Action::Binary(Binary::from_number(operand)?),
        Opcode::If => Action::If,
        Opcode::Jump => Action::Jump(first.plus(instruction.target?)),
        Opcode::Call => Action::Call(None),
        Opcode::Calln => Action::Call(Some(byte)),
        Opcode::Ret => Action::Return(None),
        Opcode::Retn => Action::Return(Some(byte)),
        Opcode::New => Action::New {
            slots: None,
            filled: None,
        },
        Opcode::Newn => Action::New {
            slots: Some(byte),
            filled: None,
        },
        Opcode::Newnn => Action::New {
            slots: Some(byte),
            filled: Some(second_byte),
        },
        Opcode::Sys => Action::Native(instruction.native()?),
    })
}
