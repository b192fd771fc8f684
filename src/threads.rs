//! Using a second core. Results never depend on whether there is one.

use std::thread;

/// For less input than this, starting a thread costs more than it saves.
const MIN_BYTES: usize = 128 << 10;

/// Whether work on an input of this size is worth sharing with another thread.
pub(crate) fn worth_sharing(bytes: usize) -> bool {
    bytes >= MIN_BYTES && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

/// Runs `here` on this thread and `beside` on another, and returns the result of `beside`.
///
/// They run one after the other if an input of `bytes` is too small to be worth a thread, or if no
/// thread can be started.
pub(crate) fn both<T: Send>(bytes: usize, here: impl FnOnce(), beside: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        let helper = if worth_sharing(bytes) {
            thread::Builder::new().spawn_scoped(scope, &beside).ok()
        } else {
            None
        };

        here();

        match helper {
            Some(helper) => join(helper),
            None => beside(),
        }
    })
}

/// Waits for a thread's result. If the thread panicked, the panic continues on this one.
pub(crate) fn join<T>(thread: thread::ScopedJoinHandle<'_, T>) -> T {
    thread
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
