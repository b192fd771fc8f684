//! Doing jobs on several threads, with their results in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// Does `work` for each job, on up to `threads` threads.
///
/// Whenever a job ends, `progress` is called on this thread with the number that have ended and
/// the results that are next in order.
pub(crate) fn in_parallel<Job: Sync, Output: Send>(
    jobs: &[Job],
    threads: NonZeroUsize,
    work: impl Fn(&Job) -> Output + Sync,
    mut progress: impl FnMut(usize, Vec<Output>),
) {
    let next_job = AtomicUsize::new(0);
    let worker = |results: mpsc::Sender<(usize, Output)>| {
        loop {
            let index = next_job.fetch_add(1, Ordering::Relaxed);
            let Some(job) = jobs.get(index) else { break };
            if results.send((index, work(job))).is_err() {
                break;
            }
        }
    };

    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let mut has_worker = false;
        for _ in 0..threads.get().min(jobs.len()) {
            let sender = sender.clone();
            let started = thread::Builder::new().spawn_scoped(scope, || worker(sender));
            has_worker |= started.is_ok();
        }

        // If the system has no thread to give, all results come at the end.
        if !has_worker {
            worker(sender.clone());
        }

        // The results end when the last sender is dropped.
        drop(sender);

        let mut waiting = BTreeMap::new();
        let mut delivered = 0;
        for (index, output) in results {
            waiting.insert(index, output);

            let mut ready = Vec::new();
            while let Some(output) = waiting.remove(&delivered) {
                ready.push(output);
                delivered += 1;
            }
            progress(delivered + waiting.len(), ready);
        }
    });
}
