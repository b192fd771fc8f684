//! A mark-and-sweep heap with a byte limit. Objects never move, and cycles are reclaimed.

use std::ops::{Index, IndexMut};

use super::footprint::FootprintLimit;
use super::{Exhausted, Fuel, Limits};

/// The heap is not collected before it holds this much.
const FIRST_COLLECTION: usize = 1 << 20;

/// A large heap counts as full once this many collections in a row have been tight. Otherwise
/// every allocation could cost a whole collection, and a step limit would not bound time.
const MAX_TIGHT_COLLECTIONS: u32 = 64;

/// A collection is tight if it leaves less than one part in this many of the limit free.
const TIGHT_DIVISOR: usize = 32;

/// No collection is tight while the heap holds no more than this, since such a one is cheap.
const LARGE_HEAP: usize = 64 << 10;

/// How many bytes may be allocated between collections for each entry or root that one must visit.
const BYTES_PER_VISIT: usize = 8;

/// What the collector keeps for each entry: its mark, and room in the pending and the free list.
const BOOKKEEPING_BYTES: usize = size_of::<bool>() + 2 * size_of::<Handle>();

/// The number of a live object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Handle(pub u32);

/// What the collector needs to know of an object.
pub(crate) trait Trace {
    /// No object really takes more than this many times its [size](Trace::size).
    const MAX_EXPANSION: usize;

    /// Marks every handle that this object holds.
    fn trace(&self, tracer: &mut Tracer);

    /// Returns how many bytes it counts for at present, its entry in the heap included.
    fn size(&self) -> usize;

    /// Returns how many bytes it really takes outside its entry.
    fn footprint(&self) -> usize;
}

/// Collects the handles found in roots and in objects. One that names no live object is ignored.
#[derive(Default)]
pub(crate) struct Tracer {
    marked: Vec<bool>,
    /// The marked objects whose own handles are not yet marked.
    pending: Vec<Handle>,
}

impl Tracer {
    #[inline]
    pub(crate) fn mark(&mut self, handle: Handle) {
        if let Some(is_marked) = self.marked.get_mut(handle.0 as usize)
            && !*is_marked
        {
            *is_marked = true;
            self.pending.push(handle);
        }
    }
}

/// The objects of one run. To allocate, call [`Heap::reserve`] while every operand is still among
/// the roots, then [`Heap::insert`]. To grow an object, or to hold memory outside the heap, only
/// reserve.
pub(crate) struct Heap<T> {
    objects: Vec<Option<T>>,
    free: Vec<Handle>,
    /// The bytes that were live at the last collection, and all reserved since.
    used: usize,
    /// The part of `used` that is in no object, such as frames.
    outside: usize,
    /// The value of `used` past which to collect.
    next_collection: usize,
    /// How many collections in a row have been tight.
    tight_collections: u32,
    limit: usize,
    footprint_limit: FootprintLimit,
    /// How many values outside the heap a collection looks at, besides those in `outside`.
    root_count: usize,
    /// Collections have as many steps again as the program has. They cannot share the program's,
    /// which a fast loop pays ahead.
    fuel: Fuel,
    tracer: Tracer,
}

impl<T: Trace> Heap<T> {
    /// Makes a heap that holds `default_limit` bytes, unless `limits` states another figure.
    pub(crate) fn new(limits: &Limits, default_limit: usize) -> Self {
        let limit = limits.memory_or(default_limit);
        let footprint_limit = match limits.memory {
            Some(_) => FootprintLimit::of(limit),
            None => FootprintLimit::NONE,
        };

        Heap {
            objects: Vec::new(),
            free: Vec::new(),
            used: 0,
            outside: 0,
            next_collection: FIRST_COLLECTION
                .min(limit)
                .min(footprint_limit.heap / T::MAX_EXPANSION),
            tight_collections: 0,
            limit,
            footprint_limit,
            root_count: 0,
            fuel: limits.fuel(),
            tracer: Tracer::default(),
        }
    }

    /// Notes that there are `count` more roots, whose memory is not reserved.
    pub(crate) fn add_roots(&mut self, count: usize) {
        self.root_count += count;
    }

    /// Whether `bytes` more can be reserved without a collection.
    #[inline]
    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.used.saturating_add(bytes) <= self.next_collection
    }

    /// Makes room for `bytes` more, collecting if it is time. `roots` marks what is in use.
    #[inline]
    pub(crate) fn reserve(
        &mut self,
        bytes: usize,
        roots: impl FnOnce(&mut Tracer),
    ) -> Result<(), Exhausted> {
        if !self.has_room(bytes) {
            let footprint = self.collect(roots)?;
            self.plan_next_collection(bytes, footprint)?;
        }
        self.used += bytes;
        Ok(())
    }

    /// Makes room for `bytes` more, unless it is time to collect. Returns whether it did.
    #[inline]
    pub(crate) fn reserve_without_collecting(&mut self, bytes: usize) -> bool {
        let has_room = self.used.saturating_add(bytes) <= self.next_collection;
        if has_room {
            self.used += bytes;
        }
        has_room
    }

    /// Decides, just after a collection, whether `bytes` more fit, and when to collect again.
    fn plan_next_collection(&mut self, bytes: usize, footprint: usize) -> Result<(), Exhausted> {
        let needed = self.used.saturating_add(bytes);
        let nearly_full = self.limit - self.limit / TIGHT_DIVISOR;
        if needed > nearly_full.max(LARGE_HEAP) {
            self.tight_collections += 1;
        } else {
            self.tight_collections = 0;
        }
        if needed > self.limit || self.tight_collections >= MAX_TIGHT_COLLECTIONS {
            return Err(Exhausted::Memory);
        }

        // What is allocated before the next collection must fit even at its most wasteful. If
        // that is very little, collections would follow each other too closely.
        let real_bytes = footprint.saturating_add(bytes);
        let safe_gap = self.footprint_limit.heap.saturating_sub(real_bytes) / T::MAX_EXPANSION;
        if safe_gap < self.limit / (TIGHT_DIVISOR * T::MAX_EXPANSION) {
            return Err(Exhausted::Memory);
        }

        // Marking visits the roots and what is live, and sweeping visits every entry, so the gap
        // to the next collection must grow with all of them.
        let for_visits = (self.objects.len() + self.root_count) * BYTES_PER_VISIT;
        let gap = needed.max(for_visits).max(FIRST_COLLECTION).min(safe_gap);
        self.next_collection = needed.saturating_add(gap).min(self.limit);
        Ok(())
    }

    /// Checks that a built-in function can have `bytes` of working space, which it gives back
    /// before the next instruction. This may collect, as [`Heap::reserve`] does.
    #[inline]
    pub(crate) fn admit_scratch(
        &mut self,
        bytes: usize,
        roots: impl FnOnce(&mut Tracer),
    ) -> Result<(), Exhausted> {
        let FootprintLimit { heap, scratch } = self.footprint_limit;
        if bytes <= scratch {
            return Ok(());
        }

        let footprint = self.collect(roots)?;
        if bytes - scratch > heap.saturating_sub(footprint) {
            return Err(Exhausted::Memory);
        }
        self.plan_next_collection(0, footprint)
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
        self.insert_with(|| object)
    }

    /// Like [`Heap::insert`], but the object is made in its place, which saves copying it.
    #[inline(always)]
    pub(crate) fn insert_with(&mut self, make: impl FnOnce() -> T) -> Handle {
        let handle = self.free.pop().unwrap_or_else(|| {
            self.objects.push(None);
            Handle(self.objects.len() as u32 - 1)
        });

        // A free entry is always empty.
        self.objects[handle.0 as usize].get_or_insert_with(make);
        handle
    }

    /// Returns the object, or `None` if the handle names no live one.
    #[inline]
    pub(crate) fn get(&self, handle: Handle) -> Option<&T> {
        self.objects.get(handle.0 as usize)?.as_ref()
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, handle: Handle) -> Option<&mut T> {
        self.objects.get_mut(handle.0 as usize)?.as_mut()
    }

    /// Drops what `roots` does not lead to, and returns the bytes that the heap then really takes.
    #[cold]
    fn collect(&mut self, roots: impl FnOnce(&mut Tracer)) -> Result<usize, Exhausted> {
        self.tracer.marked.clear();
        self.tracer.marked.resize(self.objects.len(), false);
        roots(&mut self.tracer);

        let contents = self.mark_reachable();
        let visits = self.objects.len() + self.root_count + self.used / BYTES_PER_VISIT;
        if self.footprint_limit.heap < usize::MAX {
            self.trim_table();
        }
        self.sweep();
        self.fuel.spend_on_work(visits)?;

        let table = self.objects.len() * (size_of::<Option<T>>() + BOOKKEEPING_BYTES);
        Ok(self.outside + table + contents)
    }

    /// Marks all that the marked roots lead to, and counts the bytes in use afresh. Returns the
    /// sum of the marked objects' footprints.
    fn mark_reachable(&mut self) -> usize {
        let mut footprint = 0;
        self.used = self.outside;
        while let Some(handle) = self.tracer.pending.pop() {
            if let Some(object) = &self.objects[handle.0 as usize] {
                self.used += object.size();
                footprint += object.footprint();
                object.trace(&mut self.tracer);
            }
        }
        footprint
    }

    /// Gives back the end of a large table, if most of the table is unused. A program that has
    /// dropped many small objects can then use their memory for large ones.
    fn trim_table(&mut self) {
        let last_marked = self.tracer.marked.iter().rposition(|&is_marked| is_marked);
        let length = last_marked.map_or(0, |last| last + 1);

        // A table that only holds the garbage of one gap would at once grow again.
        let unused = self.objects.len() - length;
        if unused < length || unused * size_of::<Option<T>>() < FIRST_COLLECTION * T::MAX_EXPANSION
        {
            return;
        }

        self.objects.truncate(length);
        self.objects.shrink_to_fit();
        self.tracer.marked.truncate(length);
        self.tracer.marked.shrink_to_fit();
        self.tracer.pending = Vec::new();
        self.free = Vec::new();
    }

    /// Drops the unmarked objects, and lists every empty entry as free.
    fn sweep(&mut self) {
        self.free.clear();

        // The list is used as a stack, so going from the top has low numbers taken first.
        let entries = self.objects.iter_mut().zip(&self.tracer.marked);
        for (number, (entry, &is_marked)) in entries.enumerate().rev() {
            if !is_marked || entry.is_none() {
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
        const MAX_EXPANSION: usize = 1;

        fn trace(&self, tracer: &mut Tracer) {
            if let Some(next) = self.0 {
                tracer.mark(next);
            }
        }

        fn size(&self) -> usize {
            NODE_BYTES
        }

        fn footprint(&self) -> usize {
            0
        }
    }

    /// Keeps a list of `live` nodes in a heap with room for 1000, then makes dead cycles. Returns
    /// how many of 10,000 it could make.
    fn cycles_beside(live: usize) -> usize {
        let mut heap = Heap::new(&Limits::default(), 1000 * NODE_BYTES);
        let mut list = None;
        let add = |heap: &mut Heap<Node>, root: Option<Handle>| {
            heap.reserve(NODE_BYTES, |tracer| Node(root).trace(tracer))
                .ok()?;
            Some(heap.insert(Node(root)))
        };
        for _ in 0..live {
            list = Some(add(&mut heap, list).unwrap());
        }

        let mut made = 0;
        while made < 10_000
            && let Some(node) = add(&mut heap, list)
        {
            heap[node].0 = Some(node);
            made += 1;
        }

        let survivors = std::iter::successors(list, |&node| heap[node].0).count();
        assert_eq!(survivors, live);
        made
    }

    #[test]
    fn reclaims_cycles_until_it_is_nearly_full() {
        assert_eq!(cycles_beside(950), 10_000);
        assert_eq!(cycles_beside(999), MAX_TIGHT_COLLECTIONS as usize);
        assert_eq!(cycles_beside(1000), 0);
    }
}
