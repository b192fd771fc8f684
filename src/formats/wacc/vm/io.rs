//! The print and read instructions.

use super::fault::Fault;
use super::machine::Machine;
use crate::formats::wacc::isa::Op;

impl Machine<'_, '_> {
    /// Any of the ten print instructions.
    pub(super) fn print(&mut self, op: Op, value: u32) -> Result<(), Fault> {
        let console = &mut self.host.console;
        match op {
            Op::PrintInt | Op::PrintlnInt => console.write_int(value as i32),
            Op::PrintBool | Op::PrintlnBool => {
                console.write(if value == 0 { b"false" } else { b"true" })
            }
            Op::PrintChar | Op::PrintlnChar => console.write(&[value as u8]),
            Op::PrintString | Op::PrintlnString => {
                let (data, _) = self.heap.array(value)?;
                let text = &data[..memchr::memchr(0, data).unwrap_or(data.len())];
                self.fuel.spend_on_work(text.len())?;
                console.write(text)
            }
            _ if value == 0 => console.write(b"null"),
            _ => console.write(
                self.heap
                    .live(value)
                    .map(|_| format!("0x{value:08X}"))?
                    .as_bytes(),
            ),
        }?;
        if op as u8 >= Op::PrintlnInt as u8 {
            console.write(b"\n")?;
        }
        Ok(())
    }

    /// `read_int` or `read_char`. After one failure, every read gives 0 and takes nothing.
    pub(super) fn read(&mut self, op: Op) -> Result<u32, Fault> {
        if self.read_failed {
            return Ok(0);
        }
        while self
            .read_if(|byte| matches!(byte, 0x09..=0x0d | b' '))?
            .is_some()
        {}
        let value = match op {
            Op::ReadChar => self.read_if(|_| true)?.map(|byte| i64::from(byte as i8)),
            _ => self.read_integer()?,
        };
        self.read_failed = value.is_none_or(|value| i32::try_from(value).is_err());
        Ok(value.unwrap_or(0).clamp(i32::MIN.into(), i32::MAX.into()) as u32)
    }

    fn read_integer(&mut self) -> Result<Option<i64>, Fault> {
        let sign = self.read_if(|byte| matches!(byte, b'+' | b'-'))?;
        let mut value = None;
        while let Some(digit) = self.read_if(|byte| byte.is_ascii_digit())? {
            value = Some(
                value
                    .unwrap_or(0i64)
                    .saturating_mul(10)
                    .saturating_add((digit - b'0').into()),
            );
        }
        Ok(value.map(|value| if sign == Some(b'-') { -value } else { value }))
    }

    fn read_if(&mut self, wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Fault> {
        if !self.host.console.peek()?.is_some_and(wanted) {
            return Ok(None);
        }
        // Endless white space must not outlast the step limit.
        self.bytes_read += 1;
        self.fuel
            .spend_on_work(if self.bytes_read.is_multiple_of(256) {
                256
            } else {
                0
            })?;
        Ok(self.host.console.read()?)
    }
}
