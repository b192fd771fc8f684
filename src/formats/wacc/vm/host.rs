//! The instructions that print and read.

use super::heap::NULL;
use super::machine::{Machine, up_to_zero};
use super::trap::Trap;
use crate::formats::wacc::isa::Opcode;

/// Reading costs a step for every this many bytes.
const BYTES_PER_STEP: u64 = 256;

/// What the read instructions remember.
#[derive(Default)]
pub(super) struct InputState {
    has_failed: bool,
    bytes_read: u64,
}

impl Machine<'_, '_> {
    /// Runs any of the ten print instructions.
    pub(super) fn print(&mut self, opcode: Opcode, value: u32) -> Result<(), Trap> {
        let console = &mut self.host.console;
        match opcode {
            Opcode::PrintInt | Opcode::PrintlnInt => console.write_int(value as i32)?,
            Opcode::PrintBool | Opcode::PrintlnBool => {
                console.write(if value == 0 { b"false" } else { b"true" })?;
            }
            Opcode::PrintChar | Opcode::PrintlnChar => console.write(&[value as u8])?,
            Opcode::PrintString | Opcode::PrintlnString => {
                let text = up_to_zero(&self.heap.array(value)?.data);
                self.fuel.spend_on_work(text.len())?;
                console.write(text)?;
            }
            // The rest print a reference.
            _ if value == NULL => console.write(b"null")?,
            _ => {
                self.heap.live_block(value)?;
                console.write(format!("0x{value:08X}").as_bytes())?;
            }
        }

        // The five forms that end the line follow the five that do not.
        let ends_line = opcode as u8 >= Opcode::PrintlnInt as u8;
        if ends_line {
            console.write(b"\n")?;
        }
        Ok(())
    }

    /// Runs `read_int` or `read_char`. After one failure, every read gives 0 and takes nothing.
    pub(super) fn read(&mut self, opcode: Opcode) -> Result<u32, Trap> {
        if self.input.has_failed {
            return Ok(0);
        }

        let is_white_space = |byte| matches!(byte, b'\t'..=b'\r' | b' ');
        while self.read_byte_if(is_white_space)?.is_some() {}

        let value = match opcode {
            Opcode::ReadChar => self
                .read_byte_if(|_| true)?
                .map(|byte| i64::from(byte as i8)),
            _ => self.read_integer()?,
        };
        let Some(value) = value else {
            self.input.has_failed = true;
            return Ok(0);
        };

        // A number that does not fit is a failure too, and gives the nearest one that does.
        let nearest = value.clamp(i32::MIN.into(), i32::MAX.into());
        self.input.has_failed = nearest != value;
        Ok(nearest as u32)
    }

    /// Reads a sign and digits. Returns `None` if there is no digit.
    fn read_integer(&mut self) -> Result<Option<i64>, Trap> {
        let sign = self.read_byte_if(|byte| matches!(byte, b'+' | b'-'))?;

        let mut magnitude: Option<i64> = None;
        while let Some(digit) = self.read_byte_if(|byte| byte.is_ascii_digit())? {
            let tens = magnitude.unwrap_or(0).saturating_mul(10);
            magnitude = Some(tens.saturating_add((digit - b'0').into()));
        }

        Ok(match sign {
            Some(b'-') => magnitude.map(|magnitude| -magnitude),
            _ => magnitude,
        })
    }

    /// Takes the next byte of input, if there is one and it is `wanted`.
    fn read_byte_if(&mut self, wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Trap> {
        if !self.host.console.peek()?.is_some_and(wanted) {
            return Ok(None);
        }

        // Endless white space must not outlast the step limit.
        self.input.bytes_read += 1;
        if self.input.bytes_read.is_multiple_of(BYTES_PER_STEP) {
            self.fuel.spend(1)?;
        }
        Ok(self.host.console.read()?)
    }
}
