//! The native functions as they run. Each pays for its work in steps.

mod bigint;
mod bytes;
mod strings;

use std::ops::Range;

use super::machine::Machine;
use super::memory::{OBJECT_BYTES, Object};
use super::trap::{RunError, Trap};
use crate::formats::wibble::host::{Native, NativeModule};

const MAX_ARRAY_BYTES: usize = 1 << 24;
const MAX_ARGUMENTS: usize = 5;

/// Work on big integers holds copies of them, partial results and digits. These take up to about
/// this many times the size of the arguments.
const BIG_INTEGER_EXPANSION: usize = 8;

/// A native function's arguments, deepest first, and then zeros.
type Arguments = [i64; MAX_ARGUMENTS];

/// What a native function gives back.
enum Returned {
    Nothing,
    Word(i64),
    Array(Vec<u8>),
    /// A word and 1, or two zeros.
    MaybeWord(Option<i64>),
    /// An array and 1, or two zeros.
    MaybeArray(Option<Vec<u8>>),
    TwoArrays([Vec<u8>; 2]),
}

impl Returned {
    /// The result of a search, which is -1 if nothing was found.
    fn position(found: Option<usize>) -> Self {
        Returned::Word(found.map_or(-1, |position| position as i64))
    }
}

impl Machine<'_, '_> {
    /// Replaces the arguments, which start at `first`, with the results.
    pub(super) fn call_native(&mut self, native: Native, first: usize) -> Result<(), Trap> {
        let mut arguments = [0; MAX_ARGUMENTS];
        for (argument, &word) in arguments.iter_mut().zip(&self.stack[first..self.top]) {
            *argument = word;
        }

        let scratch = self.scratch_bytes(native, arguments);
        self.memory
            .admit_scratch(scratch, &self.stack[..self.top])?;

        let returned = match native.module() {
            NativeModule::Bytes => self.call_on_bytes(native, arguments)?,
            NativeModule::String => self.call_on_strings(native, arguments)?,
            NativeModule::BigInt => self.call_on_big_integers(native, arguments)?,
            NativeModule::Io => self.call_io(native, arguments[0])?,
        };

        let results = match returned {
            Returned::Nothing | Returned::MaybeWord(None) | Returned::MaybeArray(None) => [0, 0],
            Returned::Word(word) => [word, 0],
            Returned::Array(bytes) => [self.store_array(bytes)?, 0],
            Returned::MaybeWord(Some(word)) => [word, 1],
            Returned::MaybeArray(Some(bytes)) => [self.store_array(bytes)?, 1],
            Returned::TwoArrays(arrays) => self.store_arrays(arrays)?,
        };

        // Words past the function's own results are above the stack, and mean nothing.
        self.stack[first..][..results.len()].copy_from_slice(&results);
        Ok(())
    }

    /// A bound on the memory that a function holds before its results are on the heap. It is 0 for
    /// arguments that the function will refuse.
    fn scratch_bytes(&self, native: Native, arguments: Arguments) -> usize {
        let length = |word| self.memory.bytes(word).map_or(0, <[u8]>::len);
        let [first, second, third, ..] = arguments;

        match native {
            Native::BytesNew => checked_length(first).unwrap_or(0),
            Native::BytesConcat => checked_length(length(first) + length(second)).unwrap_or(0),
            Native::BytesSlice | Native::BytesCopy => {
                checked_range(second, third, length(first)).map_or(0, |part| part.len())
            }
            Native::StringSlice => {
                let characters =
                    checked_range(second, third, length(first)).map_or(0, |part| part.len());
                length(first).min(characters * size_of::<char>())
            }
            Native::BigFromInt => 0,
            _ if matches!(native.module(), NativeModule::BigInt) => {
                let operands = &arguments[..native.effect().pops as usize];
                BIG_INTEGER_EXPANSION * operands.iter().copied().map(length).sum::<usize>()
            }
            _ => 0,
        }
    }

    fn store_array(&mut self, bytes: Vec<u8>) -> Result<i64, Trap> {
        let [reference] = self.store_arrays([bytes])?;
        Ok(reference)
    }

    /// Puts arrays on the heap, and returns their references.
    fn store_arrays<const N: usize>(&mut self, arrays: [Vec<u8>; N]) -> Result<[i64; N], Trap> {
        // Room for all is made at once, since one is no root while the next is added.
        let mut size = 0;
        for bytes in &arrays {
            size += OBJECT_BYTES + checked_length(bytes.len())?;
        }
        self.memory.reserve(size, &self.stack[..self.top])?;

        let mut references = [0; N];
        for (reference, bytes) in references.iter_mut().zip(arrays) {
            *reference = self.memory.insert(|| Object::Bytes(bytes.into()))?;
        }
        Ok(references)
    }

    fn call_io(&mut self, native: Native, argument: i64) -> Result<Returned, Trap> {
        let console = &mut self.host.console;
        match native {
            Native::Write => {
                let bytes = self.memory.bytes(argument)?;
                self.fuel.spend_on_work(bytes.len())?;
                console.write(bytes)?;
            }
            Native::WriteInt => console.write_int(argument)?,
            Native::WriteByte => console.write(&[argument as u8])?,
            Native::ReadByte => {
                let byte = console.read()?;
                return Ok(Returned::Word(byte.map_or(-1, i64::from)));
            }
            Native::Exit => return Err(Trap::Exit(argument as u8)),
            _ => unreachable!("{native:?} is in another module"),
        }
        Ok(Returned::Nothing)
    }
}

/// Checks that `0 <= start <= end <= length`.
fn checked_range(start: i64, end: i64, length: usize) -> Result<Range<usize>, RunError> {
    // Taken as unsigned, a negative number is too large.
    let is_inside = start as u64 <= end as u64 && end as u64 <= length as u64;
    if !is_inside {
        return Err(RunError::OutOfBounds);
    }
    Ok(start as usize..end as usize)
}

/// Checks that a byte array can be this long.
fn checked_length(length: impl TryInto<usize>) -> Result<usize, RunError> {
    match length.try_into() {
        Ok(length) if length <= MAX_ARRAY_BYTES => Ok(length),
        _ => Err(RunError::InvalidSize),
    }
}

/// Parses an optional `-` and one or more digits. Rust's own parsers take more than that.
fn parse_decimal<Number: std::str::FromStr>(text: &[u8]) -> Option<Number> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    std::str::from_utf8(text).ok()?.parse().ok()
}
