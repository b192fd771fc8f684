//! The memory that a heap really takes, which can be several times what its format counts.
//!
//! `--max-memory` promises a process of at most twice the limit. Objects, their table and frames
//! may take seven quarters of the limit. A built-in function's working space may take an eighth,
//! and also whatever those leave. The last eighth is for the allocator's waste.

/// What a heap may take whatever the limit, so that a small limit depends on the count alone.
const GRACE_BYTES: usize = 1 << 20;

/// A common allocator adds a header to each block, rounds it up, and has a smallest size.
const BLOCK_HEADER: usize = 8;
const BLOCK_ALIGNMENT: usize = 16;
const SMALLEST_BLOCK: usize = 32;

/// About what the allocator takes for a block of `bytes`. An empty one needs no block.
#[inline]
pub(crate) fn allocated_size(bytes: usize) -> usize {
    if bytes == 0 {
        return 0;
    }
    let rounded = (bytes + BLOCK_HEADER).next_multiple_of(BLOCK_ALIGNMENT);
    rounded.max(SMALLEST_BLOCK)
}

/// Bounds on real memory, in bytes.
#[derive(Clone, Copy)]
pub(super) struct FootprintLimit {
    /// For objects, their table and frames.
    pub heap: usize,
    /// For working space, however full the heap is.
    pub scratch: usize,
}

impl FootprintLimit {
    /// A format's default limit is in its own measure alone.
    pub(super) const NONE: FootprintLimit = FootprintLimit {
        heap: usize::MAX,
        scratch: usize::MAX,
    };

    /// The bounds that keep the promise of `--max-memory`.
    pub(super) fn of(max_memory: usize) -> Self {
        let eighth = max_memory / 8;
        FootprintLimit {
            heap: eighth.saturating_mul(14).saturating_add(GRACE_BYTES),
            scratch: eighth + GRACE_BYTES,
        }
    }
}
