//! Remembering what a reference finds in a class.

use super::classes::Rank;
use crate::formats::aplang::module::RefId;

const ENTRIES: usize = 2048;

/// References lie this far apart in the table, so that each has room for a family of classes.
const REFERENCE_STRIDE: u32 = 37;

/// No pair of a class and a reference has this key.
const VACANT: u64 = u64::MAX;

/// A table in which each pair of a class and a reference has one place. A call that meets several
/// classes finds them all here, which it would not in a cache of its own.
pub(super) struct MemberCache<T> {
    entries: Box<[Entry<T>; ENTRIES]>,
}

#[derive(Clone, Copy)]
struct Entry<T> {
    key: u64,
    found: T,
}

#[inline(always)]
fn key(class: Rank, member: RefId) -> u64 {
    u64::from(member.0) << u32::BITS | u64::from(class.0)
}

#[inline(always)]
fn place(class: Rank, member: RefId) -> usize {
    let spread = member.0.wrapping_mul(REFERENCE_STRIDE);
    spread.wrapping_add(class.0) as usize % ENTRIES
}

impl<T: Copy + Default> MemberCache<T> {
    pub(super) fn new() -> Self {
        let vacant = Entry {
            key: VACANT,
            found: T::default(),
        };
        MemberCache {
            entries: Box::new([vacant; ENTRIES]),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, class: Rank, member: RefId) -> Option<&T> {
        let entry = &self.entries[place(class, member)];
        (entry.key == key(class, member)).then_some(&entry.found)
    }

    /// Remembers `found`, and forgets whatever had its place.
    pub(super) fn insert(&mut self, class: Rank, member: RefId, found: T) {
        let key = key(class, member);
        self.entries[place(class, member)] = Entry { key, found };
    }
}
