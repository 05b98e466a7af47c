//! Runs jobs on several threads and takes their results in order, so that output never depends on timing.

use crate::{Model, Result, model::Warnings};
use std::{
    io::Write,
    ops::Range,
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
    thread,
};

/// Past this many threads, the one that joins the results is the bottleneck.
const MAX_THREADS: usize = 8;

/// The thread count to use where a caller asked for `requested`, and zero means "choose".
pub(crate) fn thread_count(requested: usize) -> usize {
    match requested {
        0 => thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS),
        count => count.min(8 * MAX_THREADS),
    }
}

/// How many jobs for each thread may be queued, at work or waiting to be taken.
const JOBS_PER_THREAD: usize = 4;

/// Passes each job through `work` and then, in order and on the calling thread, through `take`.
///
/// This only holds the jobs and their results. All else is in [`run`], which is compiled once for all callers.
pub(crate) fn ordered<J: Send, R: Send>(
    requested_threads: usize,
    jobs: impl Iterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let mut jobs = jobs.fuse();
    let (mut first, mut second) = (jobs.next(), jobs.next());
    let threads = if second.is_none() { 1 } else { thread_count(requested_threads) };

    let mut slots: Vec<Mutex<(Option<J>, Option<R>)>> = Vec::new();
    for _ in 0..if threads == 1 { 1 } else { JOBS_PER_THREAD * threads } {
        slots.push(Mutex::new((None, None)));
    }

    let mut fill_slot = |slot: usize| {
        let Some(job) = first.take().or_else(|| second.take()).or_else(|| jobs.next()) else { return false };
        lock(&slots[slot]).0 = Some(job);
        true
    };
    let work_on_slot = |slot: usize| {
        let (job, result) = &mut *lock(&slots[slot]);
        *result = job.take().map(&work);
    };
    let mut take_from_slot = |slot: usize| lock(&slots[slot]).1.take().map_or(Ok(()), &mut take);
    run(threads, slots.len(), &mut fill_slot, &work_on_slot, &mut take_from_slot)
}

/// Leads each job through a ring of slots. The calling thread is one of the `threads`, and works on a job whenever it
/// has no result to take.
fn run(
    threads: usize,
    slot_count: usize,
    fill: &mut dyn FnMut(usize) -> bool,
    work: &(dyn Fn(usize) + Sync),
    take: &mut dyn FnMut(usize) -> Result<()>,
) -> Result<()> {
    let progress = Progress { queued: 0, started: 0, is_done: vec![false; slot_count], is_over: false };
    let queue = Queue { progress: Mutex::new(progress), has_changed: Condvar::new(), work };

    thread::scope(|scope| {
        let _end = EndOnDrop(&queue);
        for _ in 1..threads {
            // Where no thread can be had, the caller does all the work.
            let _ = thread::Builder::new().spawn_scoped(scope, || {
                let _end = EndOnDrop(&queue);
                queue.work_until(None);
            });
        }

        let (mut queued, mut taken) = (0, 0);
        loop {
            while queued < taken + slot_count && fill(queued % slot_count) {
                queued += 1;
                lock(&queue.progress).queued = queued;
                queue.has_changed.notify_one();
            }

            // The queue only ends early if a worker panicked, which the scope passes on.
            if taken == queued || !queue.work_until(Some(taken % slot_count)) {
                return Ok(());
            }
            take(taken % slot_count)?;
            taken += 1;
        }
    })
}

struct Queue<'a> {
    progress: Mutex<Progress>,
    has_changed: Condvar,
    work: &'a (dyn Fn(usize) + Sync),
}

struct Progress {
    /// How many jobs have been put into slots, and how many of those some thread has begun.
    queued: usize,
    started: usize,
    /// For each slot: whether it holds a result.
    is_done: Vec<bool>,
    is_over: bool,
}

impl Queue<'_> {
    /// Works on jobs until the `awaited` slot holds a result. Returns false if the queue ends first.
    fn work_until(&self, awaited: Option<usize>) -> bool {
        let mut progress = lock(&self.progress);
        while !progress.is_over {
            if let Some(slot) = awaited
                && std::mem::take(&mut progress.is_done[slot])
            {
                return true;
            }
            if progress.started == progress.queued {
                progress = self.has_changed.wait(progress).unwrap_or_else(PoisonError::into_inner);
                continue;
            }

            let slot = progress.started % progress.is_done.len();
            progress.started += 1;
            drop(progress);
            (self.work)(slot);

            progress = lock(&self.progress);
            progress.is_done[slot] = true;
            self.has_changed.notify_all();
        }
        false
    }
}

/// Ends the queue when a thread leaves it, be that by a panic, so that no other waits for ever.
struct EndOnDrop<'a>(&'a Queue<'a>);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        lock(&self.0.progress).is_over = true;
        self.0.has_changed.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Buffers that are done with, for any thread to use again: fresh memory costs a page fault for each page.
pub(crate) struct Spares<T>(Mutex<Vec<T>>);

impl<T> Default for Spares<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Spares<T> {
    /// More would hold memory that is not likely to be asked for.
    const MOST: usize = 64;

    pub fn take(&self) -> Option<T> {
        self.0.lock().ok()?.pop()
    }

    pub fn put(&self, spare: T) {
        if let Ok(mut spares) = self.0.lock()
            && spares.len() < Self::MOST
        {
            spares.push(spare);
        }
    }
}

/// Formats a model's instances in batches, and writes the batches in order.
pub(crate) fn write_batches(
    model: &Model,
    threads: usize,
    out: &mut dyn Write,
    all_warnings: &mut Warnings,
    format: impl Fn(Range<usize>, &mut Vec<u8>) -> Warnings + Sync,
) -> Result<()> {
    let spares = Spares::default();
    let jobs = model.batches().map(|batch| (batch, spares.take().unwrap_or_default()));
    let work = |(batch, mut text): (Range<usize>, Vec<u8>)| (format(batch, &mut text), text);
    ordered(threads, jobs, work, |(warnings, mut text)| {
        all_warnings.merge(warnings);
        out.write_all(&text)?;
        text.clear();
        spares.put(text);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Code, Error};

    #[test]
    fn results_come_in_order_until_one_is_refused() {
        for threads in [1, 2, 5] {
            for count in [0, 1, 2, 3, 200] {
                let mut taken = Vec::new();
                let result = ordered(
                    threads,
                    0..count,
                    |job| 2 * job,
                    |double| {
                        taken.push(double / 2);
                        if double == 200 { Err(Error::new(Code::Limit, "enough")) } else { Ok(()) }
                    },
                );
                assert_eq!(taken, (0..count.min(101)).collect::<Vec<_>>());
                assert_eq!(result.is_err(), count == 200);
            }
        }
    }

    #[test]
    fn a_panic_in_any_job_reaches_the_caller() {
        for failing in 0..8 {
            let run = || ordered(3, 0..50, |job| assert_ne!(job, failing), |()| Ok(()));
            assert!(std::panic::catch_unwind(run).is_err());
        }
    }
}
