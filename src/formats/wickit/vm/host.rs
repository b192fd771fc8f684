//! The functions of the `host` namespace.

use super::machine::{Machine, Result, Stop, fail};
use super::value::Value;
use crate::formats::wickit::host::HostFunction;
use crate::source::Escaped;
use crate::vm::{Exhausted, NumberType};

/// Input is paid for in pieces of this size.
const INPUT_PIECE: usize = 256;

impl Machine<'_, '_> {
    pub(super) fn run_host(
        &mut self,
        function: HostFunction,
        argument: Value,
    ) -> Result<Option<Value>> {
        match function {
            HostFunction::Print | HostFunction::Println | HostFunction::Eprintln => {
                let mut text = self.outside_text(argument)?;
                text.extend((function != HostFunction::Print).then_some('\n'));
                match function {
                    HostFunction::Eprintln => self.host.console.write_error(text.as_bytes())?,
                    _ => self.host.console.write(text.as_bytes())?,
                }
                Ok(None)
            }
            HostFunction::ReadLine => self.read_line().map(Some),
            HostFunction::ParseLong if self.string(argument).is_some() => {
                let text = self.outside_text(argument)?;
                let parsed = text.parse::<i64>().ok().filter(|_| !text.starts_with('+'));
                Ok(Some(parsed.map_or(Value::NULL, |long| {
                    Value::number(NumberType::I64, long as u64)
                })))
            }
            HostFunction::ParseLong => self.wrong_argument(function.path(), "a `String`", argument),
            HostFunction::Exit => match argument.integer() {
                Some(status) => Err(Stop::Exit(status as u8)),
                None => self.wrong_argument(function.path(), "an integer", argument),
            },
            HostFunction::Fail => fail(Escaped(self.outside_text(argument)?).to_string()),
        }
    }

    /// The text form as UTF-8, in which a lone surrogate becomes U+FFFD.
    fn outside_text(&mut self, value: Value) -> Result<String> {
        self.fuel
            .spend_on_work(self.string(value).map_or(0, <[u16]>::len))?;
        Ok(String::from_utf16_lossy(&self.text(value)))
    }

    fn read_line(&mut self) -> Result<Value> {
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            let Some(byte) = self.host.console.read()? else {
                break;
            };
            line.push(byte);
            if line.len() % INPUT_PIECE == 0 {
                self.fuel.spend_on_work(INPUT_PIECE)?;
                // The line is held as bytes, and then at twice the size.
                if line.len() > self.max_memory / 3 {
                    return Err(Exhausted::Memory.into());
                }
            }
        }
        if line.is_empty() {
            return Ok(Value::NULL);
        }
        let content = line
            .strip_suffix(b"\r\n")
            .or(line.strip_suffix(b"\n"))
            .unwrap_or(&line);
        let text = String::from_utf8_lossy(content);
        self.new_string(text.encode_utf16().count(), |_, out| {
            out.extend(text.encode_utf16())
        })
    }
}
