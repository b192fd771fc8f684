//! Preparing a new thread's heap.

use std::hint::black_box;

/// glibc takes a block of this size from the thread's heap. A larger one gets a mapping of its own.
const BLOCK_BYTES: usize = 120 << 10;

/// One heap of glibc's holds 64 MiB, and a second is given back as soon as it is empty.
const MAX_BYTES: usize = 48 << 20;

/// Makes room for about `bytes` in this thread's heap, without using them.
///
/// glibc grows the heap of any thread but the first by one page at a time. Each step is a system
/// call, during which the other threads' page faults wait, so work that mostly allocates would be
/// no faster on two cores than on one. A heap keeps the size that it has once had.
pub(super) fn reserve(bytes: usize) {
    if !cfg!(target_env = "gnu") {
        return;
    }

    let count = bytes.min(MAX_BYTES) / BLOCK_BYTES;
    let mut blocks = Vec::with_capacity(count);
    for _ in 0..count {
        blocks.push(Vec::<u8>::with_capacity(BLOCK_BYTES));
    }

    // The compiler would otherwise remove allocations that nothing uses.
    black_box(&blocks);
}
