//! Running the functions of the `host` namespace.

use std::ops::Range;

use super::machine::Machine;
use super::trap::{Result, RunError, Trap};
use super::value::{Tag, Value};
use crate::formats::wickit::host::HostFunction;
use crate::source::Escaped;
use crate::vm::{Console, Exhausted, NumberType};

/// Input is paid for in chunks of this many bytes.
const INPUT_CHUNK: usize = 256;

/// A line of input is held as bytes, and then also as UTF-16 at twice the size.
const MEMORY_PER_INPUT_BYTE: usize = 3;

/// Text is printed in pieces of this many units, so that a huge string is never copied whole.
const OUTPUT_CHUNK: usize = 32 << 10;

/// The units that start a surrogate pair.
const HIGH_SURROGATES: Range<u16> = 0xd800..0xdc00;

/// The most bytes of UTF-8 that one unit of a string becomes.
const BYTES_PER_UNIT: usize = 3;

/// The most bytes that one unit takes while the message of `fail` is escaped and passed on.
const MESSAGE_BYTES_PER_UNIT: usize = 32;

impl<'h> Machine<'_, 'h> {
    /// Runs a host function and returns its result. `readLine` ignores `argument`.
    pub(super) fn run_host(
        &mut self,
        function: HostFunction,
        argument: Value,
    ) -> Result<Option<Value>> {
        match function {
            HostFunction::Print => {
                self.print(argument, "", Console::write)?;
                Ok(None)
            }
            HostFunction::Println => {
                self.print(argument, "\n", Console::write)?;
                Ok(None)
            }
            HostFunction::Eprintln => {
                self.print(argument, "\n", Console::write_error)?;
                Ok(None)
            }
            HostFunction::ReadLine => Ok(Some(self.read_line()?)),
            HostFunction::ParseLong => {
                if argument.tag != Tag::String {
                    return Err(self.wrong_argument(&function.path(), "a `String`", argument));
                }
                Ok(Some(parse_long(&self.utf8_text(argument, BYTES_PER_UNIT)?)))
            }
            HostFunction::Exit => match argument.integer() {
                Some(status) => Err(Trap::Exit(status as u8)),
                None => Err(self.wrong_argument(&function.path(), "an integer", argument)),
            },
            HostFunction::Fail => {
                let text = Escaped(self.utf8_text(argument, MESSAGE_BYTES_PER_UNIT)?).to_string();
                Err(RunError::Failed(text).into())
            }
        }
    }

    /// Gives `write` the text form of `value` as UTF-8, and then `ending`.
    fn print(
        &mut self,
        value: Value,
        ending: &str,
        write: fn(&mut Console<'h>, &[u8]) -> std::result::Result<(), Exhausted>,
    ) -> Result<()> {
        let length = self.string(value).map_or(0, <[u16]>::len);
        self.fuel.spend_on_work(length)?;

        let mut start = 0;
        while length - start > OUTPUT_CHUNK {
            let rest = &self.string(value).unwrap_or_default()[start..];
            let splits_pair = HIGH_SURROGATES.contains(&rest[OUTPUT_CHUNK - 1]);
            let piece = &rest[..OUTPUT_CHUNK - usize::from(splits_pair)];
            start += piece.len();

            let text = String::from_utf16_lossy(piece);
            write(&mut self.host.console, text.as_bytes())?;
        }

        let text = String::from_utf16_lossy(&self.text(value)[start..]) + ending;
        Ok(write(&mut self.host.console, text.as_bytes())?)
    }

    /// Returns the text form as UTF-8, in which a lone surrogate becomes U+FFFD. The caller's work
    /// on it takes up to `bytes_per_unit` of memory for each unit of a string.
    fn utf8_text(&mut self, value: Value, bytes_per_unit: usize) -> Result<String> {
        let length = self.string(value).map_or(0, <[u16]>::len);
        self.fuel.spend_on_work(length)?;
        self.admit_scratch(length.saturating_mul(bytes_per_unit))?;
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

        let length = decode_utf8(content).count();
        self.new_string(length, |_, out| out.extend(decode_utf8(content)))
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
            if line.len() == line.capacity() {
                self.admit_scratch(2 * line.len())?;
            }
            if byte == b'\n' {
                break;
            }
        }
        Ok(line)
    }
}

/// Converts UTF-8 to UTF-16 without a copy in between. An invalid sequence becomes U+FFFD.
fn decode_utf8(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let is_followed_by_invalid = !chunk.invalid().is_empty();
        let replacement = is_followed_by_invalid.then_some(char::REPLACEMENT_CHARACTER as u16);
        chunk.valid().encode_utf16().chain(replacement)
    })
}

/// Returns the `Long` for an optional `-` and digits, or else `null`.
fn parse_long(text: &str) -> Value {
    match text.parse::<i64>() {
        // Rust takes a plus sign too.
        Ok(long) if !text.starts_with('+') => Value::number(NumberType::I64, long as u64),
        _ => Value::NULL,
    }
}
