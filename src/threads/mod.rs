//! Using other cores. Results never depend on whether there are any.

mod cores;
mod heap;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// For less input than this, starting a thread costs more than it saves.
const MIN_BYTES: usize = 128 << 10;

/// A batch has about this much input: enough to hide the cost of handing it out, and little enough
/// that the threads finish together.
const BATCH_BYTES: usize = 16 << 10;

/// One thread takes every output, so more threads than this would only wait for it.
const MAX_THREADS: usize = 8;

/// A helper does the same work as the main thread, and so gets the stack that is usual for that.
const STACK_BYTES: usize = 8 << 20;

/// Whether this is WebAssembly with no operating system, as in a browser. It has no threads.
pub(crate) const IS_BARE_WASM: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

thread_local! {
    /// Whether the job on this thread must start no other. Such a job never leaves its thread, so
    /// the ban reaches all of it, down to the parser of one line, without being passed along.
    static IS_BANNED: Cell<bool> = const { Cell::new(false) };
}

/// Whether a job may start threads.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Threads {
    #[default]
    Allowed,
    Banned,
}

impl Threads {
    /// Puts this choice in force until the result is dropped. A job inside a job cannot lift a ban.
    #[must_use]
    pub(crate) fn enter(self) -> ThreadScope {
        let was_banned = IS_BANNED.get();
        IS_BANNED.set(was_banned || self == Threads::Banned);
        ThreadScope { was_banned }
    }
}

/// The time for which a choice of [`Threads`] holds.
pub(crate) struct ThreadScope {
    was_banned: bool,
}

impl Drop for ThreadScope {
    fn drop(&mut self) {
        IS_BANNED.set(self.was_banned);
    }
}

/// Whether the current job may start a thread.
pub(crate) fn are_allowed() -> bool {
    !IS_BANNED.get()
}

/// Whether work on an input of this size is worth sharing with another thread.
pub(crate) fn worth_sharing(bytes: usize) -> bool {
    bytes >= MIN_BYTES && are_allowed() && cores::count() > 1
}

/// Runs `here` on this thread and `beside` on another, and returns the two results.
///
/// They run one after the other if an input of `bytes` is too small to be worth a thread, or if no
/// thread can be started.
pub(crate) fn both<Here, Beside: Send>(
    bytes: usize,
    here: impl FnOnce() -> Here,
    beside: impl Fn() -> Beside + Sync,
) -> (Here, Beside) {
    thread::scope(|scope| {
        let helper = if worth_sharing(bytes) {
            start_helper(scope, &beside)
        } else {
            None
        };

        let first = here();
        match helper {
            Some(helper) => (first, join(helper)),
            None => (first, beside()),
        }
    })
}

/// Starts `work` on a thread of its own, unless the system has none to give.
fn start_helper<'scope, Output: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> Output + Send + 'scope,
) -> Option<thread::ScopedJoinHandle<'scope, Output>> {
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn_scoped(scope, work).ok()
}

/// Waits for a thread's result. If the thread panicked, the panic continues on this one.
pub(crate) fn join<T>(thread: thread::ScopedJoinHandle<'_, T>) -> T {
    thread
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Shares `items` among the cores in batches, and passes the output of each batch to `take`, in
/// order and on this thread, until that breaks.
///
/// `bytes` is the size of all the items, and so a measure of the work. This thread works with
/// `state` and each helper with a copy, so no output may depend on what other batches left there.
pub(crate) fn for_each_batch<'a, Item: Sync, State: Clone + Send, Output: Send>(
    items: &'a [Item],
    bytes: usize,
    state: &mut State,
    work: impl Fn(&mut State, &'a [Item]) -> Output + Sync,
    mut take: impl FnMut(Output) -> ControlFlow<()>,
) {
    let wanted_count = bytes.div_ceil(BATCH_BYTES).max(1);
    let batch_length = items.len().div_ceil(wanted_count).max(1);
    let batches: Vec<_> = items.chunks(batch_length).collect();
    let outputs: Vec<Slot<Output>> = batches.iter().map(|_| Slot::default()).collect();

    let next_batch = AtomicUsize::new(0);
    let work_on_next = |state: &mut State| {
        let number = next_batch.fetch_add(1, Ordering::Relaxed);
        let Some(batch) = batches.get(number) else {
            return false;
        };
        outputs[number].put(work(state, batch));
        true
    };

    let mut taken = 0;
    let mut take_ready = || {
        while let Some(output) = outputs.get(taken).and_then(Slot::take) {
            taken += 1;
            if take(output).is_break() {
                taken = batches.len();
                next_batch.store(batches.len(), Ordering::Relaxed);
            }
        }
    };

    let mut helpers: Vec<Helper> = Vec::new();
    for _ in 0..helper_count(bytes, batches.len()) {
        let mut state = state.clone();
        let work_on_next = &work_on_next;
        helpers.push(Box::new(move || {
            // What is made of an input is usually a few times its size, and is split among threads.
            heap::reserve(bytes.saturating_mul(2));
            while work_on_next(&mut state) {}
        }));
    }

    // Outputs are taken as they come, so that few of them are in memory at once.
    with_helpers(helpers, &mut || {
        while work_on_next(state) {
            take_ready();
        }
    });
    take_ready();
}

/// Returns what `work` makes of each item. The items are shared out as by [`for_each_batch`].
pub(crate) fn map<'a, Item: Sync, State: Clone + Send, Output: Send>(
    items: &'a [Item],
    bytes: usize,
    state: &mut State,
    work: impl Fn(&mut State, &'a Item) -> Output + Sync,
) -> Vec<Output> {
    let mut all = Vec::with_capacity(items.len());
    let map_batch = |state: &mut State, batch: &'a [Item]| -> Vec<Output> {
        batch.iter().map(|item| work(state, item)).collect()
    };
    for_each_batch(items, bytes, state, map_batch, |outputs| {
        all.extend(outputs);
        ControlFlow::Continue(())
    });
    all
}

/// Where one thread leaves a value for another.
struct Slot<T>(Mutex<Option<T>>);

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Slot(Mutex::new(None))
    }
}

/// Nothing can panic under the lock, so it is never poisoned in earnest.
impl<T> Slot<T> {
    fn put(&self, value: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
    }

    fn take(&self) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// What a helper thread does. It must not matter if it is never done.
type Helper<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Returns how many threads should join this one for `batch_count` batches of `bytes` in all.
fn helper_count(bytes: usize, batch_count: usize) -> usize {
    if batch_count < 2 || !worth_sharing(bytes) {
        return 0;
    }
    let cores = cores::count();
    let worthwhile = 1 + bytes / MIN_BYTES;
    cores.min(worthwhile).min(batch_count).min(MAX_THREADS) - 1
}

/// Runs `here` while each helper runs on a thread of its own, and waits for them all.
fn with_helpers(helpers: Vec<Helper>, here: &mut dyn FnMut()) {
    if helpers.is_empty() {
        return here();
    }

    thread::scope(|scope| {
        let start = |helper| start_helper(scope, helper);
        let started: Vec<_> = helpers.into_iter().map_while(start).collect();

        here();

        for helper in started {
            join(helper);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    const LARGE: usize = 16 * MIN_BYTES;

    #[test]
    fn outputs_keep_the_order_of_their_items() {
        let items: Vec<u32> = (0..10_000).collect();
        let doubled: Vec<u32> = items.iter().map(|item| 2 * item).collect();
        for bytes in [0, LARGE] {
            assert_eq!(map(&items, bytes, &mut (), |(), item| 2 * item), doubled);
        }
    }

    #[test]
    fn nothing_is_taken_after_a_break() {
        let items: Vec<u32> = (0..100).collect();
        let mut taken = Vec::new();
        let take = |first| {
            taken.push(first);
            if first == 2 {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };

        for_each_batch(&items, LARGE, &mut (), |(), batch| batch[0], take);
        assert_eq!(taken, [0, 1, 2]);
    }
}
