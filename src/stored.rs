//! Reading the payload of one of our own files, without keeping the lists that are seldom used.
//!
//! Line tables are most of an object, and a link needs them only for an error, a debug file or a
//! listing, or where it moves instructions.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};

pub(crate) use postcard::Result;

/// Reads values in the wire format of `postcard`, one after another.
pub(crate) struct Decoder<'a> {
    file: &'a Arc<Vec<u8>>,
    /// The end of `file` that is not yet read.
    rest: &'a [u8],
}

impl<'a> Decoder<'a> {
    /// Starts at `offset`, which must be within `file`.
    pub(crate) fn new(file: &'a Arc<Vec<u8>>, offset: usize) -> Self {
        Decoder {
            file,
            rest: &file[offset..],
        }
    }

    /// Returns the offset in the file of the next value.
    fn offset(&self) -> usize {
        self.file.len() - self.rest.len()
    }

    #[inline]
    pub(crate) fn value<T: Deserialize<'a>>(&mut self) -> Result<T> {
        let (value, rest) = postcard::take_from_bytes(self.rest)?;
        self.rest = rest;
        Ok(value)
    }

    /// Reads a count, and then that many entries with `read_entry`.
    pub(crate) fn list<T>(&mut self, read_entry: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        /// A damaged count must not be trusted with memory, so a longer list grows as it is read.
        const MAX_RESERVED: usize = 1 << 12;

        let count: usize = self.value()?;
        let mut entries = Vec::with_capacity(count.min(MAX_RESERVED));
        for _ in 0..count {
            entries.push(read_entry(self)?);
        }
        Ok(entries)
    }

    /// Checks a list and passes over it. The result keeps the file, to decode the list from.
    pub(crate) fn lazy_list<T: Entry>(&mut self) -> Result<LazyList<T>> {
        let offset = self.offset();
        let count: usize = self.value()?;
        for _ in 0..count {
            self.value::<T>()?;
        }

        Ok(LazyList::Stored(Box::new(StoredList {
            file: self.file.clone(),
            offset,
            distance: 0,
            decoded: OnceLock::new(),
        })))
    }
}

/// What a [`LazyList`] can hold.
pub(crate) trait Entry: DeserializeOwned {
    /// Moves up any source position in it.
    fn shift(&mut self, _by: u32) {}
}

/// A list that acts as a vector. If it comes from a file, it is decoded when it is first used.
#[derive(Clone)]
pub(crate) enum LazyList<T> {
    InMemory(Vec<T>),
    /// The box keeps a list as small as a vector.
    Stored(Box<StoredList<T>>),
}

/// A list in a file.
#[derive(Clone)]
pub(crate) struct StoredList<T> {
    file: Arc<Vec<u8>>,
    offset: usize,
    /// How far its source positions have been shifted since it was read.
    distance: u32,
    decoded: OnceLock<Vec<T>>,
}

impl<T: Entry> StoredList<T> {
    fn decode(&self) -> Vec<T> {
        let decoded = Decoder::new(&self.file, self.offset).value();
        let mut entries: Vec<T> = decoded.expect("it was checked when the file was read");
        for entry in &mut entries {
            entry.shift(self.distance);
        }
        entries
    }
}

impl<T: Entry> LazyList<T> {
    /// Moves up the source positions of all entries, which does not need them decoded.
    pub(crate) fn shift(&mut self, by: u32) {
        match self {
            LazyList::InMemory(entries) => {
                for entry in entries {
                    entry.shift(by);
                }
            }
            LazyList::Stored(stored) => {
                stored.distance = stored.distance.saturating_add(by);
                stored.decoded = OnceLock::new();
            }
        }
    }
}

impl<T> Default for LazyList<T> {
    fn default() -> Self {
        LazyList::InMemory(Vec::new())
    }
}

impl<T> From<Vec<T>> for LazyList<T> {
    fn from(entries: Vec<T>) -> Self {
        LazyList::InMemory(entries)
    }
}

impl<T: Entry> Deref for LazyList<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        match self {
            LazyList::InMemory(entries) => entries,
            LazyList::Stored(stored) => stored.decoded.get_or_init(|| stored.decode()),
        }
    }
}

impl<T: Entry> DerefMut for LazyList<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        match self {
            LazyList::InMemory(entries) => entries,
            LazyList::Stored(stored) => {
                *self = LazyList::InMemory(stored.decode());
                self.deref_mut()
            }
        }
    }
}

impl<T: Entry + Serialize> Serialize for LazyList<T> {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        self.as_slice().serialize(out)
    }
}

impl<T: Entry + fmt::Debug> fmt::Debug for LazyList<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Position(u32);

    impl Entry for Position {
        fn shift(&mut self, by: u32) {
            self.0 += by;
        }
    }

    fn file() -> Vec<u8> {
        postcard::to_stdvec(&(7u8, vec![Position(1), Position(300)], 9u8)).unwrap()
    }

    #[test]
    fn a_list_is_shifted_alike_before_and_after_it_is_decoded() {
        let file = Arc::new(file());
        let mut decoder = Decoder::new(&file, 1);
        let mut list = decoder.lazy_list::<Position>().unwrap();
        assert_eq!(decoder.value::<u8>(), Ok(9));

        list.shift(10);
        list.shift(5);
        assert_eq!(*list, [Position(16), Position(315)]);

        list.shift(15);
        assert_eq!(*list, [Position(31), Position(330)]);

        list.push(Position(0));
        list.shift(1);
        assert_eq!(*list, [Position(32), Position(331), Position(1)]);
    }

    #[test]
    fn a_damaged_list_is_refused_when_it_is_passed_over() {
        let cut_short = file()[..4].to_vec();
        let too_large = vec![7, 1, 0xff, 0xff, 0xff, 0xff, 0x7f];
        for bytes in [cut_short, too_large] {
            let file = Arc::new(bytes);
            assert!(Decoder::new(&file, 1).lazy_list::<Position>().is_err());
        }
    }
}
