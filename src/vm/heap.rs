//! A mark-and-sweep heap with a byte limit. Objects never move, and cycles are reclaimed.

use std::ops::{Index, IndexMut};

use super::Exhausted;

/// The heap is not collected before it holds this much.
const FIRST_COLLECTION: usize = 1 << 20;

/// A large heap counts as full once this many collections in a row leave under 1/32 of it free.
/// Otherwise every allocation could cost a whole collection, and a step limit would not bound time.
const MAX_TIGHT_COLLECTIONS: u32 = 64;
const LARGE_HEAP: usize = 64 << 10;

/// The number of a live object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Handle(pub u32);

pub(crate) trait Trace {
    /// Marks every handle that this object holds.
    fn trace(&self, tracer: &mut Tracer);

    /// The bytes it counts for now, the entry itself included.
    fn size(&self) -> usize;
}

/// Collects the handles found in roots and in objects. One that names no live object is ignored.
#[derive(Default)]
pub(crate) struct Tracer {
    marked: Vec<bool>,
    pending: Vec<Handle>,
}

impl Tracer {
    #[inline]
    pub(crate) fn mark(&mut self, handle: Handle) {
        if self
            .marked
            .get_mut(handle.0 as usize)
            .is_some_and(|mark| !std::mem::replace(mark, true))
        {
            self.pending.push(handle);
        }
    }
}

/// To allocate, call [`Heap::reserve`] while every operand is still among the roots, then
/// [`Heap::insert`]. To grow an object, or to hold memory outside the heap, only reserve.
pub(crate) struct Heap<T> {
    objects: Vec<Option<T>>,
    free: Vec<Handle>,
    used: usize,
    /// The part of `used` that is in no object, such as frames.
    outside: usize,
    next_collection: usize,
    tight_collections: u32,
    limit: usize,
    tracer: Tracer,
}

impl<T: Trace> Heap<T> {
    pub(crate) fn new(limit: usize) -> Self {
        let (objects, free, tracer) = Default::default();
        Heap {
            objects,
            free,
            used: 0,
            outside: 0,
            next_collection: FIRST_COLLECTION.min(limit),
            tight_collections: 0,
            limit,
            tracer,
        }
    }

    /// Makes room for `bytes` more, collecting if it is time. `roots` marks what is in use.
    #[inline]
    pub(crate) fn reserve(
        &mut self,
        bytes: usize,
        roots: impl FnOnce(&mut Tracer),
    ) -> Result<(), Exhausted> {
        if self.used.saturating_add(bytes) > self.next_collection {
            self.collect(roots);
            let needed = self.used.saturating_add(bytes);
            let is_tight = needed > (self.limit - self.limit / 32).max(LARGE_HEAP);
            self.tight_collections = if is_tight {
                self.tight_collections + 1
            } else {
                0
            };
            if needed > self.limit || self.tight_collections >= MAX_TIGHT_COLLECTIONS {
                return Err(Exhausted::Memory);
            }
            // A sweep visits every entry, so the gap to the next must grow with their number.
            let gap = needed.max(self.objects.len() * 8).max(FIRST_COLLECTION);
            self.next_collection = needed.saturating_add(gap).min(self.limit);
        }
        self.used += bytes;
        Ok(())
    }

    /// Like [`Heap::reserve`], for memory that stays in use for the rest of the run, such as the
    /// room that the frames have grown to.
    pub(crate) fn reserve_outside(
        &mut self,
        bytes: usize,
        roots: impl FnOnce(&mut Tracer),
    ) -> Result<(), Exhausted> {
        self.reserve(bytes, roots)?;
        self.outside += bytes;
        Ok(())
    }

    /// Adds an object whose size has been reserved.
    #[inline]
    pub(crate) fn insert(&mut self, object: T) -> Handle {
        let handle = self.free.pop().unwrap_or_else(|| {
            self.objects.push(None);
            Handle(self.objects.len() as u32 - 1)
        });
        self.objects[handle.0 as usize] = Some(object);
        handle
    }

    #[inline]
    pub(crate) fn get(&self, handle: Handle) -> Option<&T> {
        self.objects.get(handle.0 as usize)?.as_ref()
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, handle: Handle) -> Option<&mut T> {
        self.objects.get_mut(handle.0 as usize)?.as_mut()
    }

    #[cold]
    fn collect(&mut self, roots: impl FnOnce(&mut Tracer)) {
        self.tracer.marked.clear();
        self.tracer.marked.resize(self.objects.len(), false);
        roots(&mut self.tracer);
        self.used = self.outside;
        while let Some(handle) = self.tracer.pending.pop() {
            if let Some(object) = &self.objects[handle.0 as usize] {
                self.used += object.size();
                object.trace(&mut self.tracer);
            }
        }
        // From the top, so that low numbers are taken first.
        self.free.clear();
        for (number, (entry, &marked)) in self
            .objects
            .iter_mut()
            .zip(&self.tracer.marked)
            .enumerate()
            .rev()
        {
            if !marked || entry.is_none() {
                *entry = None;
                self.free.push(Handle(number as u32));
            }
        }
    }
}

/// For VMs whose handles are always live.
impl<T> Index<Handle> for Heap<T> {
    type Output = T;

    #[inline]
    fn index(&self, handle: Handle) -> &T {
        self.objects[handle.0 as usize]
            .as_ref()
            .expect("a reachable object is never collected")
    }
}

impl<T> IndexMut<Handle> for Heap<T> {
    #[inline]
    fn index_mut(&mut self, handle: Handle) -> &mut T {
        self.objects[handle.0 as usize]
            .as_mut()
            .expect("a reachable object is never collected")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODE_BYTES: usize = 100;

    struct Node(Option<Handle>);

    impl Trace for Node {
        fn trace(&self, tracer: &mut Tracer) {
            self.0.into_iter().for_each(|next| tracer.mark(next));
        }

        fn size(&self) -> usize {
            NODE_BYTES
        }
    }

    /// Keeps a list of `live` nodes in a heap with room for 1000, then makes dead cycles. Returns
    /// how many of 10,000 it could make.
    fn cycles_beside(live: usize) -> usize {
        let (mut heap, mut list) = (Heap::new(1000 * NODE_BYTES), None);
        let add = |heap: &mut Heap<Node>, root: Option<Handle>| {
            heap.reserve(NODE_BYTES, |tracer| Node(root).trace(tracer))
                .ok()?;
            Some(heap.insert(Node(root)))
        };
        for _ in 0..live {
            list = Some(add(&mut heap, list).unwrap());
        }
        let cycle = |_| add(&mut heap, list).map(|node| heap[node].0 = Some(node));
        let made = (0..10_000).map_while(cycle).count();
        assert_eq!(
            std::iter::successors(list, |&node| heap[node].0).count(),
            live
        );
        made
    }

    #[test]
    fn reclaims_cycles_until_it_is_nearly_full() {
        assert_eq!(cycles_beside(950), 10_000);
        assert_eq!(cycles_beside(999), MAX_TIGHT_COLLECTIONS as usize);
        assert_eq!(cycles_beside(1000), 0);
    }
}
