//! The one bounds-checked reader. Every read names its field, for errors and for `dump`.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use byteorder::ByteOrder;

use super::{Note, Notes};
use crate::debug_info::{FunctionId, Item};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result, plural};
use crate::source::Excerpt;

/// Tables may point at the same bytes, but only until this much has been read again.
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
    pub(crate) fn new(file: &'a [u8], notes: Option<&'a Notes>) -> Self {
        let allowance = Rc::new(Cell::new(
            file.len()
                .saturating_mul(2)
                .saturating_add(MAX_REREAD_BYTES),
        ));
        Reader {
            file,
            offset: 0,
            end: file.len(),
            bound: "file",
            notes,
            allowance,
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

    /// A reader from `offset` to the end of the file. `stated_at` is where the file gave the offset.
    pub(crate) fn at(
        &self,
        offset: usize,
        what: impl Display,
        stated_at: usize,
    ) -> Result<Reader<'a>> {
        if offset > self.file.len() {
            let size = plural(self.file.len(), "byte");
            return Err(Reader::error_at(
                stated_at,
                format!("{what} is at offset {offset}, but the file has {size}"),
            ));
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
        self.offset += length;
        Ok(Reader {
            offset: self.offset - length,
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
        let (needed, left) = (plural(length, "byte"), self.end - self.offset);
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
        self.offset += length;
        Ok(&self.file[self.offset - length..self.offset])
    }

    /// Counts bytes that are used without being read, such as a body that several entries share.
    #[inline]
    pub(crate) fn charge(&self, length: usize) -> Result<()> {
        let message = "tables point at the same bytes too many times: the limit is the file's size plus 8 MiB";
        let left = self.allowance.get().checked_sub(length);
        self.allowance.set(left.ok_or_else(|| {
            RawDiagnostic::new(Code::Limit, message).at(Place::Byte(self.offset))
        })?);
        Ok(())
    }

    /// Reads a field of `length` bytes; `meaning` runs only when notes are kept.
    #[inline]
    pub(crate) fn field<T: Display>(
        &mut self,
        length: usize,
        what: &str,
        meaning: impl FnOnce(&'a [u8]) -> T,
    ) -> Result<&'a [u8]> {
        let bytes = self.take(length, what)?;
        self.note(self.offset - length..self.offset, what, || meaning(bytes));
        Ok(bytes)
    }

    /// Bytes with no further meaning.
    pub(crate) fn bytes(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        self.field(length, what, |bytes| plural(bytes.len(), "byte"))
    }

    /// Bytes that are shown as text.
    pub(crate) fn text(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        self.field(length, what, |bytes| format!("\"{}\"", Excerpt(bytes)))
    }

    pub(crate) fn magic(&mut self, magic: &[u8], format: &str) -> Result<()> {
        let differs = magic.iter().zip(self.rest()).position(|(a, b)| a != b);
        if let Some(at) = differs {
            let hex: Vec<_> = magic.iter().map(|byte| format!("{byte:02x}")).collect();
            let message = format!("wrong magic: {format} file starts with {}", hex.join(" "));
            return Err(Reader::error_at(self.offset + at, message));
        }
        self.text(magic.len(), "magic").map(drop)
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
        let start = self.offset;
        if let Some(notes) = self.notes {
            notes.code.borrow_mut().insert(function, start);
        }
        // Explained first, so that code which is cut short is still shown.
        let code = &self.rest()[..length.min(self.rest().len())];
        let mut position = 0;
        while self.is_noting() && position < code.len() {
            let (size, text) =
                explain(code, position).unwrap_or_else(|| (1, "not an instruction".to_owned()));
            let at = start + position;
            self.note(at..at + size, &format!("position {position}"), || text);
            position += size.max(1);
        }
        self.take(length, "code")
    }

    /// Whether notes are kept, for work that only `dump` needs.
    #[inline]
    pub(crate) fn is_noting(&self) -> bool {
        self.notes.is_some_and(|notes| notes.detailed)
    }

    /// Says what some bytes of the file mean.
    #[inline]
    pub(crate) fn note<T: Display>(
        &self,
        bytes: Range<usize>,
        what: &str,
        meaning: impl FnOnce() -> T,
    ) {
        if let Some(notes) = self
            .notes
            .filter(|notes| notes.detailed && !bytes.is_empty())
        {
            let (depth, value) = (notes.depth.get(), Some(meaning().to_string()));
            notes.list.borrow_mut().push(Note {
                bytes,
                depth,
                name: what.to_owned(),
                value,
            });
        }
    }

    /// Reads a structure whose fields belong together. `format_args!` makes a free `name`.
    #[inline]
    pub(crate) fn group<T>(
        &mut self,
        name: impl Display,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let noting = self.notes.filter(|notes| notes.detailed);
        let opened = noting.map(|notes| {
            let depth = notes.depth.replace(notes.depth.get() + 1);
            let mut list = notes.list.borrow_mut();
            list.push(Note {
                bytes: self.offset..self.offset,
                depth,
                name: name.to_string(),
                value: None,
            });
            (notes, list.len() - 1, depth)
        });
        let result = read(self);
        if let Some((notes, index, depth)) = opened {
            notes.depth.set(depth);
            notes.list.borrow_mut()[index].bytes.end = self.offset;
        }
        result
    }

    /// A [`Reader::group`] for a table entry that a verifier may point at.
    #[inline]
    pub(crate) fn item<T>(
        &mut self,
        item: Item,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if let Some(notes) = self.notes {
            notes.items.borrow_mut().entry(item).or_insert(self.offset);
        }
        self.group(item, read)
    }
}
