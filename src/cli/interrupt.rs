//! Postponing the signals that end the process, while it has temporary files to remove.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::signal;
use signal_hook::{flag, low_level};

/// The signals with which users and build tools stop a command.
#[cfg(target_os = "linux")]
const STOPPING: &[c_int] = &[
    signal::SIGINT,
    signal::SIGTERM,
    signal::SIGHUP,
    signal::SIGQUIT,
];

/// Other systems do not tell whether `nohup` is in force, so a hang-up is left alone there.
#[cfg(not(target_os = "linux"))]
const STOPPING: &[c_int] = &[signal::SIGINT, signal::SIGTERM];

static HANDLERS: LazyLock<Handlers> = LazyLock::new(Handlers::install);

/// What the signal handlers share with the threads.
#[derive(Default)]
struct Handlers {
    /// Whether a signal ends the process at once.
    is_immediate: Arc<AtomicBool>,
    /// The number of the signal that has arrived, or 0.
    arrived: Arc<AtomicUsize>,
    /// How many postponements are in force.
    count: Mutex<usize>,
}

impl Handlers {
    /// A handler that cannot be installed leaves its signal as it was, which is no reason to fail.
    fn install() -> Self {
        let handlers = Handlers::default();
        let ignored = IgnoredSignals::of_this_process();

        for &number in STOPPING.iter().filter(|&&number| !ignored.contains(number)) {
            let arrived = handlers.arrived.clone();
            let is_immediate = handlers.is_immediate.clone();
            let _ = flag::register_usize(number, arrived, number as usize)
                .and_then(|_| flag::register_conditional_default(number, is_immediate));
        }

        // With any handler, a write past the limit on a file's size fails as other writes do.
        #[cfg(unix)]
        let _ = flag::register(signal::SIGXFSZ, Arc::default());
        handlers
    }

    fn count(&self) -> MutexGuard<'_, usize> {
        self.count.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The signals that whoever started the process wants it to survive, as a mask from signal 1 up.
struct IgnoredSignals(u64);

impl IgnoredSignals {
    /// Only Linux lists them. Elsewhere none is taken to be ignored.
    fn of_this_process() -> Self {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let digits = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        let mask = digits.and_then(|digits| u64::from_str_radix(digits.trim(), 16).ok());
        IgnoredSignals(mask.unwrap_or(0))
    }

    fn contains(&self, number: c_int) -> bool {
        self.0 & (1 << (number - 1)) != 0
    }
}

/// While one of these lives, a signal does not end the process. Dropping the last one does that.
#[must_use]
pub(super) struct Postponement(());

/// Postpones signals. Call it before making temporary files, so that they are dropped first.
pub(super) fn postpone() -> Postponement {
    let mut count = HANDLERS.count();
    *count += 1;
    HANDLERS.is_immediate.store(false, Ordering::SeqCst);
    Postponement(())
}

impl Postponement {
    /// Whether a signal is waiting. Work that may take long should ask, and stop if so.
    pub(super) fn is_interrupted(&self) -> bool {
        HANDLERS.arrived.load(Ordering::SeqCst) != 0
    }
}

impl Drop for Postponement {
    fn drop(&mut self) {
        let mut count = HANDLERS.count();
        *count -= 1;
        let is_last = *count == 0;
        HANDLERS.is_immediate.store(is_last, Ordering::SeqCst);

        let arrived = HANDLERS.arrived.load(Ordering::SeqCst);
        if arrived == 0 {
            return;
        }
        if is_last {
            // Dying of the signal itself tells a shell or make to stop too.
            let _ = low_level::emulate_default_handler(arrived as c_int);
            return;
        }

        // Another thread is still cleaning up, and will end the process.
        drop(count);
        loop {
            std::thread::park();
        }
    }
}
