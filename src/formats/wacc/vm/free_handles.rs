//! The set of freed handles, from which the lowest is taken first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many handles share one word of bits.
const GROUP_SIZE: u32 = u64::BITS;

/// Programs mostly free handles that lie close together, so the queue changes seldom.
#[derive(Default)]
pub(super) struct FreeHandles {
    /// A bit for each handle, which is set if it is free.
    groups: Vec<u64>,
    /// The numbers of the groups that have a free handle.
    queue: BinaryHeap<Reverse<u32>>,
}

impl FreeHandles {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    #[inline]
    pub(super) fn insert(&mut self, handle: u32) {
        let number = handle / GROUP_SIZE;
        if self.groups.len() <= number as usize {
            self.groups.resize(number as usize + 1, 0);
        }

        let group = &mut self.groups[number as usize];
        if *group == 0 {
            self.queue.push(Reverse(number));
        }
        *group |= 1 << (handle % GROUP_SIZE);
    }

    #[inline]
    pub(super) fn take_lowest(&mut self) -> Option<u32> {
        let &Reverse(number) = self.queue.peek()?;
        let group = &mut self.groups[number as usize];
        let bit = group.trailing_zeros();

        *group &= !(1 << bit);
        if *group == 0 {
            self.queue.pop();
        }
        Some(number * GROUP_SIZE + bit)
    }
}
