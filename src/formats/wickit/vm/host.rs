//! Running the functions of the `host` namespace.

use super::machine::Machine;
use super::trap::{Result, Trap, TrapKind};
use super::value::{Tag, Value};
use crate::formats::wickit::host::HostFunction;
use crate::source::Escaped;
use crate::vm::{Exhausted, NumberType};

/// Input is paid for in chunks of this many bytes.
const INPUT_CHUNK: usize = 256;

/// A line of input is held as bytes, and then also as UTF-16 at twice the size.
const MEMORY_PER_INPUT_BYTE: usize = 3;

impl Machine<'_, '_> {
    /// Runs a host function and returns its result. `readLine` ignores `argument`.
    pub(super) fn run_host(
        &mut self,
        function: HostFunction,
        argument: Value,
    ) -> Result<Option<Value>> {
        match function {
            HostFunction::Print => {
                let text = self.utf8_text(argument)?;
                self.host.console.write(text.as_bytes())?;
                Ok(None)
            }
            HostFunction::Println => {
                let line = self.utf8_text(argument)? + "\n";
                self.host.console.write(line.as_bytes())?;
                Ok(None)
            }
            HostFunction::Eprintln => {
                let line = self.utf8_text(argument)? + "\n";
                self.host.console.write_error(line.as_bytes())?;
                Ok(None)
            }
            HostFunction::ReadLine => Ok(Some(self.read_line()?)),
            HostFunction::ParseLong => {
                if argument.tag != Tag::String {
                    return Err(self.wrong_argument(&function.path(), "a `String`", argument));
                }
                Ok(Some(parse_long(&self.utf8_text(argument)?)))
            }
            HostFunction::Exit => match argument.integer() {
                Some(status) => Err(Trap::Exit(status as u8)),
                None => Err(self.wrong_argument(&function.path(), "an integer", argument)),
            },
            HostFunction::Fail => {
                let text = Escaped(self.utf8_text(argument)?).to_string();
                Err(TrapKind::Failed(text).into())
            }
        }
    }

    /// Returns the text form as UTF-8, in which a lone surrogate becomes U+FFFD.
    fn utf8_text(&mut self, value: Value) -> Result<String> {
        let length = self.string(value).map_or(0, <[u16]>::len);
        self.fuel.spend_on_work(length)?;
        Ok(String::from_utf16_lossy(&self.text(value)))
    }

    /// Returns the next line of input without its end, or `null` if there is no more.
    fn read_line(&mut self) -> Result<Value> {
        let line = self.read_line_bytes()?;
        let content = match &line[..] {
            [] => return Ok(Value::NULL),
            [content @ .., b'\r', b'\n'] | [content @ .., b'\n'] => content,
            unterminated => unterminated,
        };

        let text = String::from_utf8_lossy(content);
        let length = text.encode_utf16().count();
        self.new_string(length, |_, out| out.extend(text.encode_utf16()))
    }

    fn read_line_bytes(&mut self) -> Result<Vec<u8>> {
        let mut line = Vec::new();
        while let Some(byte) = self.host.console.read()? {
            line.push(byte);

            // The limits must hold even for a line that never ends.
            if line.len() % INPUT_CHUNK == 0 {
                self.fuel.spend_on_work(INPUT_CHUNK)?;
                if line.len() > self.max_memory / MEMORY_PER_INPUT_BYTE {
                    return Err(Exhausted::Memory.into());
                }
            }
            if byte == b'\n' {
                break;
            }
        }
        Ok(line)
    }
}

/// Returns the `Long` for an optional `-` and digits, or else `null`.
fn parse_long(text: &str) -> Value {
    match text.parse::<i64>() {
        // Rust takes a plus sign too.
        Ok(long) if !text.starts_with('+') => Value::number(NumberType::I64, long as u64),
        _ => Value::NULL,
    }
}
