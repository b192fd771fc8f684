//! One function's instructions, with its jumps followed and its literal operands found.

use std::ops::{Deref, Range};

use crate::analysis::Boundaries;
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Instruction, Opcode, instructions};

/// An instruction, with what the function's jumps say about it.
#[derive(Clone, Copy)]
pub(crate) struct DecodedInstruction {
    instruction: Instruction,
    /// For a jump that lands on an instruction, the index of that one.
    pub target: Option<u32>,
    /// Whether some jump lands here.
    pub is_target: bool,
}

impl Deref for DecodedInstruction {
    type Target = Instruction;

    #[inline]
    fn deref(&self) -> &Instruction {
        &self.instruction
    }
}

/// What to do at a byte that starts no instruction.
#[derive(Clone, Copy, PartialEq)]
enum OnBadByte {
    Stop,
    Skip,
}

/// The instructions of one function. Its memory is reused from one function to the next.
#[derive(Clone)]
pub(crate) struct DecodedCode {
    pub dialect: Dialect,
    pub instructions: Vec<DecodedInstruction>,
    /// The position of the first byte that starts no instruction.
    pub first_bad_byte: Option<usize>,
    boundaries: Boundaries,
}

impl DecodedCode {
    pub(crate) fn new(dialect: Dialect) -> Self {
        DecodedCode {
            dialect,
            instructions: Vec::new(),
            first_bad_byte: None,
            boundaries: Boundaries::default(),
        }
    }

    /// Reads `code` up to the first byte that starts no instruction.
    pub(crate) fn read(&mut self, code: &[u8]) {
        self.read_with(code, OnBadByte::Stop);
    }

    /// Reads `code` to its end, passing over each byte that starts no instruction.
    pub(crate) fn read_past_bad_bytes(&mut self, code: &[u8]) {
        self.read_with(code, OnBadByte::Skip);
    }

    fn read_with(&mut self, code: &[u8], on_bad_byte: OnBadByte) {
        self.instructions.clear();
        self.boundaries.reset(code);
        self.first_bad_byte = None;

        for scanned in instructions(code, self.dialect) {
            if let Some(instruction) = scanned.instruction {
                self.boundaries.push(scanned.position);
                self.instructions.push(DecodedInstruction {
                    instruction,
                    target: None,
                    is_target: false,
                });
            } else {
                self.first_bad_byte.get_or_insert(scanned.position);
                if on_bad_byte == OnBadByte::Stop {
                    break;
                }
            }
        }

        self.follow_jumps();
    }

    fn follow_jumps(&mut self) {
        for index in 0..self.instructions.len() {
            let instruction = &self.instructions[index];
            if instruction.opcode == Opcode::Jump
                && let Some(target) = self.boundaries.instruction_at(instruction.operand())
            {
                self.instructions[index].target = Some(target as u32);
                self.instructions[target].is_target = true;
            }
        }
    }

    /// Returns the same code without the `nop`s that no `if` guards and no jump lands on. The
    /// instructions keep their positions, but [`Self::index_at`] does not find them.
    pub(super) fn without_nops(&self) -> DecodedCode {
        let mut code = DecodedCode::new(self.dialect);
        code.first_bad_byte = self.first_bad_byte;

        let mut new_indices = Vec::with_capacity(self.instructions.len());
        for (index, instruction) in self.instructions.iter().enumerate() {
            new_indices.push(code.instructions.len() as u32);
            let shapes_flow = instruction.is_target || self.is_conditional(index);
            if instruction.opcode != Opcode::Nop || shapes_flow {
                code.instructions.push(*instruction);
            }
        }

        for instruction in &mut code.instructions {
            instruction.target = instruction.target.map(|old| new_indices[old as usize]);
        }
        code
    }

    /// The index of the instruction that starts at `position`, if one does.
    pub(crate) fn index_at(&self, position: u32) -> Option<usize> {
        self.boundaries.instruction_at(position)
    }

    /// Whether instruction `index` comes right after an `if`, and so may be skipped.
    #[inline]
    pub(crate) fn is_conditional(&self, index: usize) -> bool {
        index > 0 && self.instructions[index - 1].opcode == Opcode::If
    }

    /// The `ld` or `ldc` that is sure to have pushed the value `depth` places down the stack when
    /// instruction `index` runs. The top value has depth 1.
    #[inline]
    fn pusher(&self, index: usize, depth: usize) -> Option<&DecodedInstruction> {
        let first = index.checked_sub(depth)?;
        let run = &self.instructions[first..=index];

        // The run must consist of pushes, and be executed whole: nothing jumps into it, and no
        // `if` skips its start.
        let is_push =
            |pusher: &DecodedInstruction| matches!(pusher.opcode, Opcode::Ld | Opcode::Ldc);
        let is_sure = run[..depth].iter().all(is_push)
            && !run[1..].iter().any(|later| later.is_target)
            && !self.is_conditional(first);
        is_sure.then_some(&run[0])
    }

    /// The number that an `ld` is sure to have put `depth` places down the stack.
    #[inline]
    fn literal(&self, index: usize, depth: usize) -> Option<i64> {
        let pusher = self.pusher(index, depth)?;
        (pusher.opcode == Opcode::Ld).then_some(pusher.operand())
    }

    /// If instruction `index` is a literal call, returns the instruction that names its function.
    #[inline]
    pub(crate) fn literal_callee(&self, index: usize) -> Option<&DecodedInstruction> {
        let loader = match self.instructions.get(index)?.opcode {
            Opcode::Call if self.dialect.is_mwrt => {
                // The count lies on top of the function, and must be a literal too.
                self.literal(index, 1)?;
                self.pusher(index, 2)?
            }
            Opcode::Call | Opcode::Calln => self.pusher(index, 1)?,
            _ => return None,
        };
        (loader.opcode == self.dialect.function_loader()).then_some(loader)
    }

    /// Whether instruction `index` names the function of a literal call.
    #[inline]
    pub(crate) fn names_callee(&self, index: usize) -> bool {
        // In `mwrt`, the count of a `call` comes between the two.
        let position = self.instructions[index].position;
        let mut loaders = (index + 1..=index + 2).filter_map(|call| self.literal_callee(call));
        loaders.any(|loader| loader.position == position)
    }

    /// The index of each literal call, with the instruction that names its function.
    pub(crate) fn literal_calls(&self) -> impl Iterator<Item = (usize, &DecodedInstruction)> {
        (0..self.instructions.len()).filter_map(|index| Some((index, self.literal_callee(index)?)))
    }

    /// The first call whose function is known only when it runs.
    pub(crate) fn first_computed_call(&self) -> Option<&DecodedInstruction> {
        let mut numbered = self.instructions.iter().enumerate();
        let (_, call) = numbered.find(|&(index, instruction)| {
            instruction.opcode.is_call() && self.literal_callee(index).is_none()
        })?;
        Some(call)
    }

    /// How many values a call passes, a return returns or an allocation takes, if its operand or
    /// an `ld` just before it says so.
    #[inline]
    pub(crate) fn literal_count(&self, index: usize) -> Option<i64> {
        let instruction = &self.instructions[index];
        match instruction.opcode {
            Opcode::Calln | Opcode::Retn => Some(instruction.operand()),
            // The function lies on top of the count.
            Opcode::Call if !self.dialect.is_mwrt => self.literal(index, 2),
            Opcode::Call | Opcode::Ret | Opcode::New | Opcode::Newn => self.literal(index, 1),
            _ => None,
        }
    }

    /// The highest possible global that the code uses, plus one.
    pub(crate) fn global_count(&self) -> usize {
        let globals = self
            .instructions
            .iter()
            .filter_map(|instruction| instruction.global());
        globals.max().map_or(0, |highest| highest + 1)
    }

    /// Whether instruction `index` leads to the next alone, and nothing else leads there. A
    /// dataflow analysis need keep no state for that one.
    #[inline]
    pub(crate) fn continues_block(&self, index: usize) -> bool {
        let opcode = self.instructions[index].opcode;
        opcode != Opcode::If
            && !opcode.ends_flow()
            && self
                .instructions
                .get(index + 1)
                .is_some_and(|next| !next.is_target)
            && !self.is_conditional(index)
    }

    /// The instructions that can run right after instruction `index`. The number of instructions
    /// stands for the end of the code.
    #[inline]
    pub(crate) fn successors(&self, index: usize) -> Range<usize> {
        let instruction = &self.instructions[index];
        if let Some(target) = instruction.target {
            let target = target as usize;
            return target..target + 1;
        }

        let next = index + 1;
        if instruction.opcode == Opcode::If && next < self.instructions.len() {
            next..next + 2
        } else if instruction.opcode.ends_flow() {
            next..next
        } else {
            next..next + 1
        }
    }
}
