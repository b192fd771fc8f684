//! Using a second core. Results never depend on whether there is one.

use std::cell::Cell;
use std::thread;

/// For less input than this, starting a thread costs more than it saves.
const MIN_BYTES: usize = 128 << 10;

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
    bytes >= MIN_BYTES
        && are_allowed()
        && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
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
