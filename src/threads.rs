//! Using a second core. Results never depend on whether there is one.

use std::thread;

/// For less input than this, starting a thread costs more than it saves.
const MIN_BYTES: usize = 128 << 10;

/// Whether work on an input of this size is worth sharing with another thread.
pub(crate) fn worth_sharing(bytes: usize) -> bool {
    bytes >= MIN_BYTES && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

/// Does `here` and `beside`, at once if an input of `bytes` is worth it and a thread can be had.
pub(crate) fn both<T: Send>(bytes: usize, here: impl FnOnce(), beside: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        let start = || thread::Builder::new().spawn_scoped(scope, &beside).ok();
        let helper = worth_sharing(bytes).then(start).flatten();
        here();
        match helper {
            Some(helper) => helper
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => beside(),
        }
    })
}
