//! The one bounds-checked reader. Every read names its field, for errors and for `dump`.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use byteorder::ByteOrder;

use super::Notes;
use crate::debug_info::{FunctionId, Item};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result, plural};
use crate::source::Excerpt;

/// Tables may point at the same bytes, so a small file could take long to decode. A decoder may
/// read the whole file twice, and this many bytes more.
const MAX_REREAD_BYTES: usize = 8 << 20;

/// A cursor over a range of a file. Offsets are always from the start of the file.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    file: &'a [u8],
    offset: usize,
    end: usize,
    /// What ends at `end`, for errors.
    bound: &'static str,
    notes: Option<&'a Notes>,
    /// How much more may be read, by this reader and all made from it.
    allowance: Rc<Cell<usize>>,
}

impl<'a> Reader<'a> {
    /// Starts at the beginning of `file`. What is read is recorded in `notes`, if they are given.
    pub(crate) fn new(file: &'a [u8], notes: Option<&'a Notes>) -> Self {
        let allowance = file
            .len()
            .saturating_mul(2)
            .saturating_add(MAX_REREAD_BYTES);
        Reader {
            file,
            offset: 0,
            end: file.len(),
            bound: "file",
            notes,
            allowance: Rc::new(Cell::new(allowance)),
        }
    }

    /// The whole file.
    pub(crate) fn file(&self) -> &'a [u8] {
        self.file
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// What is left to read, without reading it.
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.file[self.offset..self.end]
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.offset == self.end
    }

    /// A decoding error at a byte offset.
    pub(crate) fn error_at(offset: usize, message: impl Into<String>) -> RawDiagnostic {
        RawDiagnostic::new(Code::Malformed, message).at(Place::Byte(offset))
    }

    /// Returns a reader from `offset` to the end of the file. `stated_at` is where the file gave
    /// the offset, and is where the error points if it is too large.
    pub(crate) fn at(
        &self,
        offset: usize,
        what: impl Display,
        stated_at: usize,
    ) -> Result<Reader<'a>> {
        if offset > self.file.len() {
            let size = plural(self.file.len(), "byte");
            let message = format!("{what} is at offset {offset}, but the file has {size}");
            return Err(Reader::error_at(stated_at, message));
        }

        Ok(Reader {
            offset,
            end: self.file.len(),
            bound: "file",
            ..self.clone()
        })
    }

    /// Splits off the next `length` bytes, to be read as `what`.
    pub(crate) fn part(&mut self, length: usize, what: &'static str) -> Result<Reader<'a>> {
        self.need(length, what)?;

        let start = self.offset;
        self.offset += length;
        Ok(Reader {
            offset: start,
            end: self.offset,
            bound: what,
            ..self.clone()
        })
    }

    /// Fails unless `count` entries of at least `size` bytes can follow. Call it before reserving.
    pub(crate) fn expect_room(&self, count: usize, size: usize, what: &str) -> Result<()> {
        self.need(count.saturating_mul(size), what)
    }

    #[inline]
    fn need(&self, length: usize, what: &str) -> Result<()> {
        if length > self.end - self.offset {
            Err(self.cut_short(length, what))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn cut_short(&self, length: usize, what: &str) -> RawDiagnostic {
        let needed = plural(length, "byte");
        let left = self.end - self.offset;
        let message = format!(
            "the {} ends too soon: `{what}` needs {needed}, with {left} left",
            self.bound
        );
        Reader::error_at(self.offset, message)
    }

    /// Reads bytes and notes nothing: follow it with [`Reader::note`].
    #[inline]
    pub(crate) fn take(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        self.need(length, what)?;
        self.charge(length)?;

        let start = self.offset;
        self.offset += length;
        Ok(&self.file[start..self.offset])
    }

    /// Counts bytes that are used without being read, such as a body that several entries share.
    #[inline]
    pub(crate) fn charge(&self, length: usize) -> Result<()> {
        let Some(left) = self.allowance.get().checked_sub(length) else {
            return Err(self.read_too_often());
        };
        self.allowance.set(left);
        Ok(())
    }

    #[cold]
    fn read_too_often(&self) -> RawDiagnostic {
        let message = format!(
            "tables point at the same bytes too many times: \
             in all, twice the file's size plus {} MiB may be read",
            MAX_REREAD_BYTES >> 20
        );
        RawDiagnostic::new(Code::Limit, message).at(Place::Byte(self.offset))
    }

    /// Reads a field of `length` bytes; `meaning` runs only when notes are kept.
    #[inline]
    pub(crate) fn field<T: Display>(
        &mut self,
        length: usize,
        what: &str,
        meaning: impl FnOnce(&'a [u8]) -> T,
    ) -> Result<&'a [u8]> {
        let start = self.offset;
        let bytes = self.take(length, what)?;
        self.note(start..self.offset, what, || meaning(bytes));
        Ok(bytes)
    }

    /// Reads a field of bytes that have no further meaning.
    pub(crate) fn bytes(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        self.field(length, what, |bytes| plural(bytes.len(), "byte"))
    }

    /// Reads a field of bytes that are shown as text.
    pub(crate) fn text(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        self.field(length, what, |bytes| format!("\"{}\"", Excerpt(bytes)))
    }

    /// Reads the bytes `magic`, or fails at the first that differs. `format` is such as "an
    /// object".
    pub(crate) fn magic(&mut self, magic: &[u8], format: &str) -> Result<()> {
        let differs = magic.iter().zip(self.rest()).position(|(a, b)| a != b);
        if let Some(at) = differs {
            let hex: Vec<_> = magic.iter().map(|byte| format!("{byte:02x}")).collect();
            let message = format!("wrong magic: {format} file starts with {}", hex.join(" "));
            return Err(Reader::error_at(self.offset + at, message));
        }

        // A file that ends within the magic is reported here, as cut short.
        self.text(magic.len(), "magic")?;
        Ok(())
    }

    #[inline]
    pub(crate) fn u8(&mut self, what: &str) -> Result<u8> {
        self.field(1, what, |bytes| bytes[0]).map(|bytes| bytes[0])
    }

    #[inline]
    pub(crate) fn u16<Order: ByteOrder>(&mut self, what: &str) -> Result<u16> {
        self.field(2, what, Order::read_u16).map(Order::read_u16)
    }

    #[inline]
    pub(crate) fn u32<Order: ByteOrder>(&mut self, what: &str) -> Result<u32> {
        self.field(4, what, Order::read_u32).map(Order::read_u32)
    }

    #[inline]
    pub(crate) fn u64<Order: ByteOrder>(&mut self, what: &str) -> Result<u64> {
        self.field(8, what, Order::read_u64).map(Order::read_u64)
    }

    /// Reads a function's code. When notes are kept, `explain` is given the code and a position
    /// and returns that instruction's length and meaning, or `None` if none is there.
    pub(crate) fn code(
        &mut self,
        function: FunctionId,
        length: usize,
        explain: impl Fn(&[u8], usize) -> Option<(usize, String)>,
    ) -> Result<&'a [u8]> {
        if let Some(notes) = self.notes {
            notes.record_code(function, self.offset);
        }

        // It is explained before it is taken, so that code which is cut short is still shown.
        if let Some(notes) = self.detailed_notes() {
            let rest = self.rest();
            let code = &rest[..length.min(rest.len())];
            note_instructions(notes, code, self.offset, explain);
        }
        self.take(length, "code")
    }

    /// Whether every field is noted, for work that only `dump` needs.
    #[inline]
    pub(crate) fn is_noting(&self) -> bool {
        self.detailed_notes().is_some()
    }

    #[inline]
    fn detailed_notes(&self) -> Option<&'a Notes> {
        self.notes.filter(|notes| notes.is_detailed())
    }

    /// Says what some bytes of the file mean. `meaning` runs only when every field is noted.
    #[inline]
    pub(crate) fn note<T: Display>(
        &self,
        bytes: Range<usize>,
        what: &str,
        meaning: impl FnOnce() -> T,
    ) {
        if let Some(notes) = self.detailed_notes()
            && !bytes.is_empty()
        {
            notes.add_field(bytes, what, meaning().to_string());
        }
    }

    /// Reads a structure whose fields belong together. `name` is formatted only when every field is
    /// noted, so one from `format_args!` costs nothing otherwise.
    #[inline]
    pub(crate) fn group<T>(
        &mut self,
        name: impl Display,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut opened = None;
        if let Some(notes) = self.detailed_notes() {
            let index = notes.open_group(self.offset, name.to_string());
            opened = Some((notes, index));
        }

        // The group is closed after an error too, since `dump` shows what was read until then.
        let result = read(self);
        if let Some((notes, index)) = opened {
            notes.close_group(index, self.offset);
        }
        result
    }

    /// Reads a [`Reader::group`] that is a table entry, which a verifier may point at.
    #[inline]
    pub(crate) fn item<T>(
        &mut self,
        item: Item,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if let Some(notes) = self.notes {
            notes.record_item(item, self.offset);
        }
        self.group(item, read)
    }
}

/// Notes each instruction of `code`, which starts at `offset` in the file.
fn note_instructions(
    notes: &Notes,
    code: &[u8],
    offset: usize,
    explain: impl Fn(&[u8], usize) -> Option<(usize, String)>,
) {
    let mut position = 0;
    while position < code.len() {
        let (size, text) = match explain(code, position) {
            Some((size, text)) => (size, Some(text)),
            None => (1, None),
        };
        if size > 0 {
            let start = offset + position;
            notes.add_instruction(start..start + size, position, text);
        }
        position += size.max(1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_on_reading_again_is_the_one_that_its_error_states() {
        let file = [0; 100];
        let reader = Reader::new(&file, None);
        reader.charge(2 * 100 + (8 << 20)).unwrap();

        let error = reader.charge(1).unwrap_err();
        assert!(error.message().contains("twice the file's size plus 8 MiB"));
    }
}
