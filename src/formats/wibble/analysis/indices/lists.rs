//! Many short linked lists in one allocation, for a graph that has several for each node.

/// The first link of a list in some [`Lists`], counted from 1. The default is the empty list.
#[derive(Clone, Copy, Default)]
pub(super) struct List(u32);

struct Link<T> {
    value: T,
    rest: List,
}

/// The links of any number of lists.
pub(super) struct Lists<T>(Vec<Link<T>>);

impl<T: Copy> Lists<T> {
    pub(super) fn new() -> Self {
        Lists(Vec::new())
    }

    /// Puts `value` at the front of `list`.
    #[inline]
    pub(super) fn push(&mut self, list: &mut List, value: T) {
        self.0.push(Link { value, rest: *list });
        *list = List(self.0.len() as u32);
    }

    /// Returns the first value of `list`, and makes that the list of the others.
    #[inline]
    pub(super) fn next_mut(&mut self, list: &mut List) -> Option<&mut T> {
        let link = &mut self.0[list.0.checked_sub(1)? as usize];
        *list = link.rest;
        Some(&mut link.value)
    }

    /// Like [`Lists::next_mut`], but returns a copy.
    #[inline]
    pub(super) fn next(&mut self, list: &mut List) -> Option<T> {
        self.next_mut(list).copied()
    }
}
