//! Doing jobs on several threads, with their results in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

/// Whenever a job ends, `progress` is called on this thread with the number that have ended and
/// the results that are next in order.
pub(crate) fn in_parallel<Job: Sync, Output: Send>(
    jobs: &[Job],
    threads: NonZeroUsize,
    work: impl Fn(&Job) -> Output + Sync,
    mut progress: impl FnMut(usize, Vec<Output>),
) {
    let taken = AtomicUsize::new(0);
    let (sender, results) = mpsc::channel();
    std::thread::scope(|scope| {
        for _ in 0..threads.get().min(jobs.len()) {
            let (sender, taken, work) = (sender.clone(), &taken, &work);
            scope.spawn(move || {
                loop {
                    let index = taken.fetch_add(1, Ordering::Relaxed);
                    if jobs
                        .get(index)
                        .is_none_or(|job| sender.send((index, work(job))).is_err())
                    {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let mut early = BTreeMap::new();
        let mut next = 0;
        for (earlier, (index, output)) in results.into_iter().enumerate() {
            early.insert(index, output);
            let ready = std::iter::from_fn(|| early.remove(&next).inspect(|_| next += 1));
            progress(earlier + 1, ready.collect());
        }
    });
}
