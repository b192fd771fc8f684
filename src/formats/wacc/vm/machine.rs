//! The state and the operations that both ways of running share.

use super::UNSIGNED;
use super::heap::{BlockKind, Heap};
use super::host::InputState;
use super::trap::{RunError, Trap};
use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::{ClassId, Function, Module};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Host, Limits};

const DEFAULT_DEPTH: usize = 4_000_000;

/// The class of a block that is no object.
const NO_CLASS: ClassId = ClassId(0);

pub(super) struct Machine<'a, 'h> {
    pub module: &'a Module,
    pub host: &'a mut Host<'h>,
    pub heap: Heap,
    pub fuel: Fuel,
    pub max_depth: usize,
    /// The most words that frames have ever taken. That much is charged as memory.
    pub peak_frame_words: usize,
    /// Whether division and comparison take their operands as unsigned.
    pub unsigned: bool,
    pub input: InputState,
}

impl<'a, 'h> Machine<'a, 'h> {
    /// `module` must have verified.
    pub(super) fn new(module: &'a Module, host: &'a mut Host<'h>) -> Self {
        Machine {
            module,
            heap: Heap::new(host.limits.memory_or(Limits::DEFAULT_MEMORY)),
            fuel: host.limits.fuel(),
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            peak_frame_words: 0,
            unsigned: host.switches.contains(&UNSIGNED),
            input: InputState::default(),
            host,
        }
    }

    pub(super) fn entry_point(&self) -> FunctionId {
        let entry = self.module.entry_point();
        entry.expect("a verified program has a function")
    }

    #[inline]
    pub(super) fn function(&self, id: FunctionId) -> &'a Function {
        &self.module.functions[id.index()]
    }

    /// Checks the limits for frame number `depth`, counted from 1, which is to end at word `end`.
    pub(super) fn admit_frame(&mut self, depth: usize, end: usize) -> Result<(), Trap> {
        if depth > self.max_depth {
            return Err(Exhausted::Depth.into());
        }

        if end > self.peak_frame_words {
            // A link holds a frame's start in one word.
            u32::try_from(end).map_err(|_| Exhausted::Memory)?;
            let new_words = end - self.peak_frame_words;
            self.heap.charge(new_words * size_of::<u32>())?;
            self.peak_frame_words = end;
        }
        Ok(())
    }

    /// The function that a virtual call with `passed` arguments reaches.
    pub(super) fn find_method(
        &self,
        receiver: u32,
        slot: usize,
        passed: usize,
    ) -> Result<FunctionId, Trap> {
        let method = self.try_find_method(receiver, slot, passed);
        method.ok_or_else(|| self.explain_method(receiver, slot))
    }

    #[inline(always)]
    pub(super) fn try_find_method(
        &self,
        receiver: u32,
        slot: usize,
        passed: usize,
    ) -> Option<FunctionId> {
        let method = self.method_in_slot(receiver, slot)?;
        (usize::from(self.function(method).args) == passed).then_some(method)
    }

    #[inline(always)]
    fn method_in_slot(&self, receiver: u32, slot: usize) -> Option<FunctionId> {
        let object = self.heap.block(receiver, BlockKind::Object)?;
        let vtable = &self.module.classes[object.class.index()].vtable;
        vtable.get(slot).copied()
    }

    /// Says why a virtual call has found no method.
    #[cold]
    pub(super) fn explain_method(&self, receiver: u32, slot: usize) -> Trap {
        if let Some(trap) = self.heap.fault_of(receiver, BlockKind::Object) {
            return trap;
        }
        match self.method_in_slot(receiver, slot) {
            Some(_) => RunError::ArgumentCount.into(),
            None => RunError::NoSuchSlot.into(),
        }
    }

    /// Makes a block whose size the program chooses, and pays for clearing it.
    #[inline(always)]
    fn allocate(
        &mut self,
        kind: BlockKind,
        class: ClassId,
        size: usize,
    ) -> Result<(u32, &mut [u8]), Trap> {
        self.fuel.spend_on_work(size)?;
        self.heap.allocate(kind, class, size)
    }

    #[inline(never)]
    pub(super) fn new_array(&mut self, width: u32, length: u32) -> Result<u32, Trap> {
        let size = (width as usize)
            .checked_mul(length as usize)
            .ok_or(Exhausted::Memory)?;
        let (handle, _) = self.allocate(BlockKind::array(width), NO_CLASS, size)?;
        Ok(handle)
    }

    #[inline(never)]
    pub(super) fn new_object(&mut self, class: ClassId) -> Result<u32, Trap> {
        let size = self.module.classes[class.index()].size;
        let (handle, _) = self.allocate(BlockKind::Object, class, size.into())?;
        Ok(handle)
    }

    #[inline(never)]
    pub(super) fn new_pair(&mut self, first: u32, second: u32) -> Result<u32, Trap> {
        let (handle, data) =
            self.heap
                .allocate(BlockKind::Pair, NO_CLASS, size_of::<[u32; 2]>())?;
        if let [first_bytes, second_bytes] = data.as_chunks_mut().0 {
            *first_bytes = first.to_le_bytes();
            *second_bytes = second.to_le_bytes();
        }
        Ok(handle)
    }

    #[inline(never)]
    pub(super) fn new_string(&mut self, index: u32) -> Result<u32, Trap> {
        let text = up_to_zero(&self.module.strings[index as usize]);
        let (handle, data) = self.allocate(BlockKind::ByteArray, NO_CLASS, text.len())?;
        data.copy_from_slice(text);
        Ok(handle)
    }

    #[inline(always)]
    pub(super) fn array_length(&self, handle: u32) -> Result<u32, Trap> {
        let array = self.heap.array(handle)?;
        Ok(array.length() as u32)
    }
}

/// A string ends at its first 0, as in C, or else with its bytes.
pub(super) fn up_to_zero(bytes: &[u8]) -> &[u8] {
    let end = memchr::memchr(0, bytes).unwrap_or(bytes.len());
    &bytes[..end]
}

/// Runs one of the instructions from `add` to `or`.
#[inline(always)]
pub(super) fn binary(opcode: Opcode, lhs: u32, rhs: u32, unsigned: bool) -> Result<u32, Trap> {
    let order = || {
        if unsigned {
            lhs.cmp(&rhs)
        } else {
            (lhs as i32).cmp(&(rhs as i32))
        }
    };

    Ok(match opcode {
        Opcode::Add => lhs.wrapping_add(rhs),
        Opcode::Sub => lhs.wrapping_sub(rhs),
        Opcode::Mul => lhs.wrapping_mul(rhs),
        Opcode::Div | Opcode::Mod if rhs == 0 => return Err(RunError::DivideByZero.into()),
        Opcode::Div if unsigned => lhs / rhs,
        Opcode::Mod if unsigned => lhs % rhs,
        Opcode::Div => (lhs as i32).wrapping_div(rhs as i32) as u32,
        Opcode::Mod => (lhs as i32).wrapping_rem(rhs as i32) as u32,
        Opcode::Eq => (lhs == rhs).into(),
        Opcode::Ne => (lhs != rhs).into(),
        Opcode::Gt => order().is_gt().into(),
        Opcode::Lt => order().is_lt().into(),
        Opcode::Ge => order().is_ge().into(),
        Opcode::Le => order().is_le().into(),
        Opcode::And => (lhs != 0 && rhs != 0).into(),
        _ => (lhs != 0 || rhs != 0).into(),
    })
}
