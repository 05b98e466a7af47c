//! Runs jobs on several threads and takes their results in order, so that output never depends on timing.

use crate::{Model, Result, model::Warnings};
use std::{
    io::Write,
    ops::Range,
    sync::{Mutex, mpsc},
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

/// Passes each job through `work` and then, in order and on the calling thread, through `take`.
pub(crate) fn ordered<J: Send, R: Send>(
    requested_threads: usize,
    jobs: impl Iterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let mut jobs = jobs.fuse();
    let first_two: Vec<J> = jobs.by_ref().take(2).collect();
    let threads = if first_two.len() < 2 { 1 } else { thread_count(requested_threads) };
    let mut jobs = first_two.into_iter().chain(jobs);
    thread::scope(|scope| {
        let work = &work;
        let spawn = |_| {
            let ((to_worker, inbox), (outbox, from_worker)) = (mpsc::channel(), mpsc::channel());
            let run = move || inbox.into_iter().try_for_each(|job| outbox.send(work(job)).ok());
            thread::Builder::new().spawn_scoped(scope, run).ok().map(|_| (to_worker, from_worker))
        };
        let workers: Vec<_> = (0..if threads > 1 { threads } else { 0 }).map_while(spawn).collect();
        if workers.is_empty() {
            return jobs.try_for_each(|job| take(work(job)));
        }
        let (mut sent, mut taken) = (0, 0);
        loop {
            while sent < taken + 4 * workers.len()
                && let Some(job) = jobs.next()
            {
                // A worker is only gone if it panicked, which the scope passes on.
                let _ = workers[sent % workers.len()].0.send(job);
                sent += 1;
            }
            match (taken < sent).then(|| workers[taken % workers.len()].1.recv()) {
                Some(Ok(result)) => take(result)?,
                _ => return Ok(()),
            }
            taken += 1;
        }
    })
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
