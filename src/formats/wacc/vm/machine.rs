//! The state and the operations that both ways of running share.

use byteorder::{ByteOrder, LE};

use super::UNSIGNED;
use super::fault::Fault;
use super::heap::{Heap, Shape};
use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::Op;
use crate::formats::wacc::module::{ClassId, Function, Module};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel, Host, Limits};

const DEFAULT_DEPTH: usize = 4_000_000;

/// The words at the start of a frame that lead back to its caller.
pub(super) const LINK_WORDS: usize = 3;

/// A frame is one run of words: the link, the arguments, the variables and the registers.
#[derive(Clone, Copy)]
pub(super) struct FrameShape {
    pub variables: usize,
    pub registers: usize,
    pub size: usize,
}

impl FrameShape {
    pub(super) fn of(function: &Function) -> Self {
        let variables = LINK_WORDS + usize::from(function.args);
        let registers = variables + usize::from(function.vars);
        FrameShape {
            variables,
            registers,
            size: registers + usize::from(function.regs),
        }
    }
}

pub(super) struct Machine<'a, 'h> {
    pub module: &'a Module,
    pub host: &'a mut Host<'h>,
    pub heap: Heap,
    pub fuel: Fuel,
    pub max_depth: usize,
    /// The most words that frames have ever taken. That much is charged as memory.
    pub high_water: usize,
    pub unsigned: bool,
    pub read_failed: bool,
    pub bytes_read: u64,
}

impl<'a, 'h> Machine<'a, 'h> {
    pub(super) fn new(module: &'a Module, host: &'a mut Host<'h>) -> Self {
        Machine {
            module,
            heap: Heap::new(host.limits.memory_or(Limits::DEFAULT_MEMORY)),
            fuel: host.limits.fuel(),
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            high_water: 0,
            unsigned: host.switches.iter().any(|name| name == UNSIGNED.name),
            read_failed: false,
            bytes_read: 0,
            host,
        }
    }

    pub(super) fn entry(&self) -> FunctionId {
        FunctionId(self.module.functions.len() as u32 - 1)
    }

    /// Checks that frame number `depth`, counted from 1, may end at word `top`.
    pub(super) fn admit_frame(&mut self, depth: usize, top: usize) -> Result<(), Fault> {
        if depth > self.max_depth {
            return Err(Exhausted::Depth.into());
        }
        if top > self.high_water {
            // A link holds a frame's start in one word.
            u32::try_from(top).map_err(|_| Exhausted::Memory)?;
            self.heap
                .charge(size_of::<u32>() * (top - self.high_water))?;
            self.high_water = top;
        }
        Ok(())
    }

    /// The function that a virtual call reaches.
    #[inline]
    pub(super) fn method(
        &self,
        receiver: u32,
        slot: usize,
        passed: usize,
    ) -> Result<FunctionId, Fault> {
        let class = &self.module.classes[self.heap.block(receiver, Shape::Object)?.class.index()];
        let function = *class.vtable.get(slot).ok_or(Fault::NoSuchSlot)?;
        if usize::from(self.module.functions[function.index()].args) == passed {
            Ok(function)
        } else {
            Err(Fault::ArgumentCount)
        }
    }

    #[inline]
    fn allocate(
        &mut self,
        shape: Shape,
        class: ClassId,
        size: usize,
    ) -> Result<(u32, &mut [u8]), Fault> {
        self.fuel.spend_on_work(size)?;
        self.heap.allocate(shape, class, size)
    }

    pub(super) fn new_array(&mut self, width: u32, length: u32) -> Result<u32, Fault> {
        let size = (width as usize)
            .checked_mul(length as usize)
            .ok_or(Exhausted::Memory)?;
        Ok(self.allocate(Shape::array(width), ClassId(0), size)?.0)
    }

    #[inline]
    pub(super) fn new_object(&mut self, class: ClassId) -> Result<u32, Fault> {
        Ok(self
            .allocate(
                Shape::Object,
                class,
                self.module.classes[class.index()].size.into(),
            )?
            .0)
    }

    #[inline]
    pub(super) fn new_pair(&mut self, first: u32, second: u32) -> Result<u32, Fault> {
        let (handle, data) = self.heap.allocate(Shape::Pair, ClassId(0), 8)?;
        LE::write_u32_into(&[first, second], data);
        Ok(handle)
    }

    pub(super) fn new_string(&mut self, index: u32) -> Result<u32, Fault> {
        let text = &self.module.strings[index as usize];
        let text = &text[..memchr::memchr(0, text).unwrap_or(text.len())];
        let (handle, data) = self.allocate(Shape::Bytes, ClassId(0), text.len())?;
        data.copy_from_slice(text);
        Ok(handle)
    }

    pub(super) fn length(&self, array: u32) -> Result<u32, Fault> {
        self.heap
            .array(array)
            .map(|(data, width)| (data.len() / width) as u32)
    }
}

/// The instructions from `add` to `or`.
#[inline(always)]
pub(super) fn binary(op: Op, a: u32, b: u32, unsigned: bool) -> Result<u32, Fault> {
    let order = || {
        if unsigned {
            a.cmp(&b)
        } else {
            (a as i32).cmp(&(b as i32))
        }
    };
    Ok(match op {
        Op::Add => a.wrapping_add(b),
        Op::Sub => a.wrapping_sub(b),
        Op::Mul => a.wrapping_mul(b),
        Op::Div | Op::Mod if b == 0 => return Err(Fault::DivideByZero),
        Op::Div if unsigned => a / b,
        Op::Mod if unsigned => a % b,
        Op::Div => (a as i32).wrapping_div(b as i32) as u32,
        Op::Mod => (a as i32).wrapping_rem(b as i32) as u32,
        Op::Eq => (a == b).into(),
        Op::Ne => (a != b).into(),
        Op::Gt => order().is_gt().into(),
        Op::Lt => order().is_lt().into(),
        Op::Ge => order().is_ge().into(),
        Op::Le => order().is_le().into(),
        Op::And => (a != 0 && b != 0).into(),
        _ => (a != 0 || b != 0).into(),
    })
}
