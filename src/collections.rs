//! Hash tables with a fast, randomly seeded hasher. Output never depends on their order.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::{FoldHasher, RandomState};
pub(crate) use foldhash::{HashMap, HashMapExt, HashSet};

pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, RandomState>;
pub(crate) type IndexSet<T> = indexmap::IndexSet<T, RandomState>;

/// For a table of names that may outgrow the processor's caches.
///
/// Compilers number the names that they make up, and mostly mention them in order. Here names that
/// differ only in their last byte are neighbours, so `t120` to `t129` share one cache miss.
pub(crate) type NameMap<K, V> = indexmap::IndexMap<K, V, NameHashing>;

#[derive(Clone, Debug, Default)]
pub(crate) struct NameHashing(RandomState);

impl BuildHasher for NameHashing {
    type Hasher = NameHasher;

    #[inline]
    fn build_hasher(&self) -> NameHasher {
        NameHasher {
            rest: self.0.build_hasher(),
            last: 0,
        }
    }
}

pub(crate) struct NameHasher {
    rest: FoldHasher<'static>,
    last: u8,
}

impl Hasher for NameHasher {
    /// Of several names in a key, the last decides who its neighbours are.
    #[inline]
    fn write(&mut self, name: &[u8]) {
        if let Some((&last, start)) = name.split_last() {
            self.rest.write_u8(std::mem::replace(&mut self.last, last));
            self.rest.write(start);
        }
    }

    #[inline]
    fn write_u8(&mut self, number: u8) {
        self.rest.write_u8(number);
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.rest.write_u32(number);
    }

    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.rest.write_usize(number);
    }

    /// A table takes the place from the low bits, and tells neighbours apart by the top seven.
    #[inline]
    fn finish(&self) -> u64 {
        self.rest
            .finish()
            .wrapping_add(u64::from(self.last).wrapping_mul(1 << 57 | 1))
    }
}
