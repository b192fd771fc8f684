//! The native functions on byte arrays.

use super::{Arguments, Returned, checked_length, checked_range};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::vm::machine::Machine;
use crate::formats::wibble::vm::trap::Trap;

impl Machine<'_, '_> {
    pub(super) fn call_on_bytes(
        &mut self,
        native: Native,
        arguments: Arguments,
    ) -> Result<Returned, Trap> {
        let Machine { memory, fuel, .. } = self;
        Ok(match native {
            Native::BytesNew => {
                let [length, byte, ..] = arguments;
                let length = checked_length(length)?;
                fuel.spend_on_work(length)?;
                Returned::Array(vec![byte as u8; length])
            }
            Native::BytesLength => Returned::Word(memory.bytes(arguments[0])?.len() as i64),
            Native::BytesCompare => {
                let left = memory.bytes(arguments[0])?;
                let right = memory.bytes(arguments[1])?;
                fuel.spend_on_work(left.len().min(right.len()))?;
                Returned::Word(left.cmp(right) as i64)
            }
            Native::BytesConcat => {
                let left = memory.bytes(arguments[0])?;
                let right = memory.bytes(arguments[1])?;
                fuel.spend_on_work(checked_length(left.len() + right.len())?)?;
                Returned::Array([left, right].concat())
            }

            // A search pays afterwards, since it may stop long before the end.
            Native::BytesIndexOf => {
                let [array, byte, start, ..] = arguments;
                let bytes = memory.bytes(array)?;
                let rest = checked_range(start, bytes.len() as i64, bytes.len())?;
                let found = memchr::memchr(byte as u8, &bytes[rest.clone()]);
                fuel.spend_on_work(found.unwrap_or(rest.len()))?;
                Returned::position(found.map(|offset| rest.start + offset))
            }
            Native::BytesLastIndexOf => {
                let [array, byte, end, ..] = arguments;
                let bytes = memory.bytes(array)?;
                let before = &bytes[checked_range(0, end, bytes.len())?];
                let found = memchr::memrchr(byte as u8, before);
                fuel.spend_on_work(before.len() - found.unwrap_or(0))?;
                Returned::position(found)
            }

            Native::BytesSlice => {
                let [array, start, end, ..] = arguments;
                let bytes = memory.bytes(array)?;
                let part = &bytes[checked_range(start, end, bytes.len())?];
                fuel.spend_on_work(checked_length(part.len())?)?;
                Returned::Array(part.to_vec())
            }
            Native::BytesGet => {
                let [array, index, ..] = arguments;
                Returned::Word(memory.byte(array, index)?)
            }
            Native::BytesSet => {
                let [array, index, value, ..] = arguments;
                memory.set_byte(array, index, value)?;
                Returned::Nothing
            }
            Native::BytesCopy => {
                let [source, start, end, dest, dest_start] = arguments;
                let from = checked_range(start, end, memory.bytes(source)?.len())?;
                let dest_end = dest_start.wrapping_add(from.len() as i64);
                let to = checked_range(dest_start, dest_end, memory.bytes_mut(dest)?.len())?;
                fuel.spend_on_work(from.len())?;

                // The two ranges may overlap in one array.
                let part = memory.bytes(source)?[from].to_vec();
                memory.bytes_mut(dest)?[to].copy_from_slice(&part);
                Returned::Nothing
            }
            Native::BytesFill => {
                let [array, start, end, byte, _] = arguments;
                let bytes = memory.bytes_mut(array)?;
                let part = checked_range(start, end, bytes.len())?;
                fuel.spend_on_work(part.len())?;
                bytes[part].fill(byte as u8);
                Returned::Nothing
            }
            _ => unreachable!("{native:?} is in another module"),
        })
    }
}
