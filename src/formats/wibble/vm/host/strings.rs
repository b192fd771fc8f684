//! The native functions on strings, which are byte arrays of UTF-8. Positions count characters.

use super::{Arguments, Returned, checked_range, parse_decimal};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::vm::machine::Machine;
use crate::formats::wibble::vm::memory::{Memory, unsigned_index};
use crate::formats::wibble::vm::trap::{RunError, Trap};
use crate::vm::Fuel;

impl Machine<'_, '_> {
    pub(super) fn call_on_strings(
        &mut self,
        native: Native,
        arguments: Arguments,
    ) -> Result<Returned, Trap> {
        let Machine { memory, fuel, .. } = self;
        Ok(match native {
            Native::StringValid => {
                let bytes = read_bytes(memory, fuel, arguments[0])?;
                Returned::Word(std::str::from_utf8(bytes).is_ok().into())
            }
            Native::StringLength => {
                let text = read_text(memory, fuel, arguments[0])?;
                Returned::Word(text.chars().count() as i64)
            }
            Native::StringCharAt => {
                let [string, index, ..] = arguments;
                let text = read_text(memory, fuel, string)?;
                let character = text.chars().nth(unsigned_index(index));
                Returned::Word(character.ok_or(RunError::OutOfBounds)? as i64)
            }
            Native::StringSlice => {
                let [string, start, end, ..] = arguments;
                let text = read_text(memory, fuel, string)?;
                let part = checked_range(start, end, text.chars().count())?;
                let bytes = byte_offset(text, part.start)..byte_offset(text, part.end);
                Returned::Array(text[bytes].into())
            }
            Native::StringFromChar => {
                let character = u32::try_from(arguments[0]).ok().and_then(char::from_u32);
                let character = character.ok_or(RunError::InvalidArgument)?;
                Returned::Array(character.to_string().into())
            }
            Native::StringFind => {
                let whole = read_text(memory, fuel, arguments[0])?;
                let wanted = read_text(memory, fuel, arguments[1])?;
                let offset = whole.find(wanted);
                Returned::position(offset.map(|offset| whole[..offset].chars().count()))
            }
            Native::StringFromInt => Returned::Array(arguments[0].to_string().into()),
            Native::StringToInt => {
                let number = parse_decimal(read_bytes(memory, fuel, arguments[0])?);
                Returned::MaybeWord(number.filter(|&number| self.dialect.fits(number)))
            }
            _ => unreachable!("{native:?} is in another module"),
        })
    }
}

/// Returns the bytes that `word` refers to, and pays for reading them all.
fn read_bytes<'a>(memory: &'a Memory, fuel: &mut Fuel, word: i64) -> Result<&'a [u8], Trap> {
    let bytes = memory.bytes(word)?;
    fuel.spend_on_work(bytes.len())?;
    Ok(bytes)
}

/// Like [`read_bytes`], for bytes that must be UTF-8.
fn read_text<'a>(memory: &'a Memory, fuel: &mut Fuel, word: i64) -> Result<&'a str, Trap> {
    let bytes = read_bytes(memory, fuel, word)?;
    std::str::from_utf8(bytes).map_err(|_| RunError::InvalidArgument.into())
}

/// Where character number `index` starts, or else the end of the text.
fn byte_offset(text: &str, index: usize) -> usize {
    match text.char_indices().nth(index) {
        Some((offset, _)) => offset,
        None => text.len(),
    }
}
