//! How many cores the process can use.

use std::sync::LazyLock;
use std::{fs, thread};

/// How much of a limit on memory it takes to use one core.
///
/// A thread reserves a stack, and an allocator may reserve 128 MiB more for it. Little of that is
/// ever used, but all of it counts against the limit, and an allocation that fails ends the process.
const BYTES_PER_CORE: u64 = 1 << 30;

/// What Linux calls the limits that `ulimit -v` and `ulimit -d` set.
const MEMORY_LIMITS: [&str; 2] = ["Max address space", "Max data size"];

/// Returns how many cores can be used, which is at least 1.
pub(super) fn count() -> usize {
    // Finding out opens files, for which a later moment may have no descriptor to spare.
    static COUNT: LazyLock<usize> = LazyLock::new(|| {
        let available = thread::available_parallelism().map_or(1, usize::from);

        // Only Linux lists the limits. Elsewhere none is taken to be set.
        let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
        match least_memory_limit(&limits) {
            Some(bytes) => (bytes / BYTES_PER_CORE).clamp(1, available as u64) as usize,
            None => available,
        }
    });
    *COUNT
}

/// Returns the least limit on memory in Linux's table of `limits`, unless all are `unlimited`.
fn least_memory_limit(limits: &str) -> Option<u64> {
    let soft_limit = |name: &str| {
        let columns = limits.lines().find_map(|line| line.strip_prefix(name))?;
        columns.split_whitespace().next()?.parse::<u64>().ok()
    };
    MEMORY_LIMITS.into_iter().filter_map(soft_limit).min()
}
