//! The native functions on byte arrays, strings and the standard streams. Each pays for its work
//! in steps.

use std::ops::Range;

use super::fault::Stop;
use super::machine::Machine;
use super::memory::{OBJECT_BYTES, Object};
use crate::formats::wibble::natives::Native;

pub(super) const MAX_ARRAY_BYTES: usize = 1 << 24;

/// What a native function gives back.
pub(super) enum Answer {
    Nothing,
    Word(i64),
    Array(Vec<u8>),
    /// A value and 1, or two zeros.
    MaybeWord(Option<i64>),
    MaybeArray(Option<Vec<u8>>),
    Arrays(Vec<u8>, Vec<u8>),
}

fn range(start: i64, end: i64, length: usize) -> Result<Range<usize>, Stop> {
    let is_inside = start as u64 <= end as u64 && end as u64 <= length as u64;
    is_inside
        .then_some(start as usize..end as usize)
        .ok_or(Stop::OutOfBounds)
}

fn array_length(length: impl TryInto<usize>) -> Result<usize, Stop> {
    length
        .try_into()
        .ok()
        .filter(|&length| length <= MAX_ARRAY_BYTES)
        .ok_or(Stop::InvalidSize)
}

fn position(found: Option<usize>) -> Answer {
    Answer::Word(found.map_or(-1, |at| at as i64))
}

/// The text, if it is an optional `-` and one or more digits.
pub(super) fn decimal(text: &[u8]) -> Option<&str> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let is_number = !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
    std::str::from_utf8(text).ok().filter(|_| is_number)
}

impl Machine<'_, '_> {
    /// Replaces the arguments, which start at `first`, with the results.
    pub(super) fn native(&mut self, native: Native, first: usize) -> Result<(), Stop> {
        let mut arguments = [0; 5];
        arguments
            .iter_mut()
            .zip(&self.stack[first..self.top])
            .for_each(|(to, &from)| *to = from);
        let results = match self.answer(native, arguments)? {
            Answer::Nothing | Answer::MaybeWord(None) | Answer::MaybeArray(None) => [0, 0],
            Answer::Word(word) => [word, 0],
            Answer::Array(bytes) => [self.store([bytes])?[0], 0],
            Answer::MaybeWord(Some(word)) => [word, 1],
            Answer::MaybeArray(Some(bytes)) => [self.store([bytes])?[0], 1],
            Answer::Arrays(one, other) => self.store([one, other])?,
        };
        // Words past the results are above the stack, and mean nothing.
        self.stack[first..][..2].copy_from_slice(&results);
        Ok(())
    }

    /// Room for all is made at once, since one is no root while the next is added.
    fn store<const N: usize>(&mut self, arrays: [Vec<u8>; N]) -> Result<[i64; N], Stop> {
        let sizes = arrays
            .iter()
            .map(|bytes| Ok(OBJECT_BYTES + array_length(bytes.len())?));
        self.memory
            .reserve(sizes.sum::<Result<_, Stop>>()?, &self.stack[..self.top])?;
        let mut words = [0; N];
        for (word, bytes) in words.iter_mut().zip(arrays) {
            *word = self.memory.insert(Object::Bytes(bytes.into()))?;
        }
        Ok(words)
    }

    fn answer(&mut self, native: Native, arguments: [i64; 5]) -> Result<Answer, Stop> {
        use Native::*;
        let ([a, b, ..], console) = (arguments, &mut self.host.console);
        match native {
            Write => {
                let bytes = self.memory.bytes(a)?;
                self.fuel.spend_on_work(bytes.len())?;
                console.write(bytes)?;
            }
            WriteInt => console.write_int(a)?,
            WriteByte => console.write(&[a as u8])?,
            ReadByte => return Ok(Answer::Word(console.read()?.map_or(-1, i64::from))),
            Exit => return Err(Stop::Exit(a as u8)),
            _ => {
                return match native.numbers()[0] {
                    0 => self.on_bytes(native, arguments),
                    1 => self.on_strings(native, arguments),
                    _ => self.on_big_integers(native, a, b),
                };
            }
        }
        Ok(Answer::Nothing)
    }

    fn on_bytes(&mut self, native: Native, [a, b, c, d, e]: [i64; 5]) -> Result<Answer, Stop> {
        let Machine { memory, fuel, .. } = self;
        Ok(match native {
            Native::BytesNew => {
                fuel.spend_on_work(array_length(a)?)?;
                Answer::Array(vec![b as u8; a as usize])
            }
            Native::BytesLength => Answer::Word(memory.bytes(a)?.len() as i64),
            Native::BytesCompare => {
                let (left, right) = (memory.bytes(a)?, memory.bytes(b)?);
                fuel.spend_on_work(left.len().min(right.len()))?;
                Answer::Word(left.cmp(right) as i64)
            }
            Native::BytesConcat => {
                let (left, right) = (memory.bytes(a)?, memory.bytes(b)?);
                fuel.spend_on_work(array_length(left.len() + right.len())?)?;
                Answer::Array([left, right].concat())
            }
            // A search pays afterwards, since it may stop long before the end.
            Native::BytesIndexOf => {
                let bytes = memory.bytes(a)?;
                let rest = range(c, bytes.len() as i64, bytes.len())?;
                let found = memchr::memchr(b as u8, &bytes[rest.clone()]);
                fuel.spend_on_work(found.unwrap_or(rest.len()))?;
                position(found.map(|at| rest.start + at))
            }
            Native::BytesLastIndexOf => {
                let bytes = memory.bytes(a)?;
                let before = &bytes[range(0, c, bytes.len())?];
                let found = memchr::memrchr(b as u8, before);
                fuel.spend_on_work(before.len() - found.unwrap_or(0))?;
                position(found)
            }
            Native::BytesSlice => {
                let bytes = memory.bytes(a)?;
                let part = &bytes[range(b, c, bytes.len())?];
                fuel.spend_on_work(array_length(part.len())?)?;
                Answer::Array(part.to_vec())
            }
            Native::BytesGet => {
                let bytes = memory.bytes(a)?;
                Answer::Word(bytes[range(b, b.wrapping_add(1), bytes.len())?.start].into())
            }
            Native::BytesSet => {
                let bytes = memory.bytes_mut(a)?;
                bytes[range(b, b.wrapping_add(1), bytes.len())?.start] = c as u8;
                Answer::Nothing
            }
            Native::BytesCopy => {
                let from = range(b, c, memory.bytes(a)?.len())?;
                let to = range(
                    e,
                    e.wrapping_add(from.len() as i64),
                    memory.bytes_mut(d)?.len(),
                )?;
                fuel.spend_on_work(from.len())?;
                let part = memory.bytes(a)?[from].to_vec();
                memory.bytes_mut(d)?[to].copy_from_slice(&part);
                Answer::Nothing
            }
            _ => {
                let bytes = memory.bytes_mut(a)?;
                let part = range(b, c, bytes.len())?;
                fuel.spend_on_work(part.len())?;
                bytes[part].fill(d as u8);
                Answer::Nothing
            }
        })
    }

    fn on_strings(&mut self, native: Native, [a, b, c, ..]: [i64; 5]) -> Result<Answer, Stop> {
        let Machine {
            memory,
            fuel,
            dialect,
            ..
        } = self;
        let mut bytes = |word| {
            let bytes = memory.bytes(word)?;
            fuel.spend_on_work(bytes.len())?;
            Ok::<_, Stop>(bytes)
        };
        let text = |bytes| std::str::from_utf8(bytes).map_err(|_| Stop::InvalidArgument);
        Ok(match native {
            Native::StringValid => Answer::Word(text(bytes(a)?).is_ok().into()),
            Native::StringLength => Answer::Word(text(bytes(a)?)?.chars().count() as i64),
            Native::StringCharAt => {
                let index = usize::try_from(b).unwrap_or(usize::MAX);
                Answer::Word(
                    text(bytes(a)?)?
                        .chars()
                        .nth(index)
                        .ok_or(Stop::OutOfBounds)? as i64,
                )
            }
            Native::StringSlice => {
                let text = text(bytes(a)?)?;
                let part = range(b, c, text.chars().count())?;
                let offset = |index| {
                    text.char_indices()
                        .nth(index)
                        .map_or(text.len(), |(at, _)| at)
                };
                Answer::Array(text[offset(part.start)..offset(part.end)].into())
            }
            Native::StringFromChar => {
                let scalar = u32::try_from(a).ok().and_then(char::from_u32);
                Answer::Array(scalar.ok_or(Stop::InvalidArgument)?.to_string().into())
            }
            Native::StringFind => {
                let (whole, wanted) = (text(bytes(a)?)?, text(bytes(b)?)?);
                position(whole.find(wanted).map(|at| whole[..at].chars().count()))
            }
            Native::StringFromInt => Answer::Array(a.to_string().into()),
            _ => {
                let number = decimal(bytes(a)?).and_then(|text| text.parse().ok());
                Answer::MaybeWord(number.filter(|&number| dialect.fits(number)))
            }
        })
    }
}
