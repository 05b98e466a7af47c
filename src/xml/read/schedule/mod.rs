//! Spreads the reading of one document over threads.
//!
//! The input is cut into chunks, and one [`Reader`] goes through them in order. Workers look through the chunks
//! ahead of it for runs of entity elements, at any depth. When the reader comes to a run it takes the result over,
//! or reads the text itself if the worker's assumptions do not hold there. The model is the same either way.

mod chunks;
mod search;
#[cfg(test)]
mod tests;

use super::{
    Document,
    reader::{ParsedRun, Reader, Snapshot},
};
use crate::{
    ReadOptions, Result,
    codec::parallel::{self, Spares},
};
use chunks::{Chunk, Chunks};
use search::Search;
use std::{cell::RefCell, io::Read, sync::Arc};

/// A chunk and what is built from it fit the cache of one core.
pub(super) const CHUNK_SIZE: usize = 256 * 1024;
/// A run is worth taking over from this fraction of a chunk on.
const RUNS_PER_CHUNK: usize = 512;

/// A chunk, and what a worker found in it.
struct SearchedChunk {
    chunk: Chunk,
    snapshot: Arc<Snapshot>,
    runs: Vec<(usize, ParsedRun)>,
}

pub(super) fn read(
    input: &mut dyn Read,
    mut reader: Reader,
    options: &ReadOptions,
    chunk_size: usize,
) -> Result<Document> {
    let spare_chunks = Spares::default();
    let mut chunks = Chunks::new(input, chunk_size, options.limits, &spare_chunks);

    // Asking for the number of cores takes as long as reading a small file.
    let has_workers = std::cell::LazyCell::new(|| parallel::thread_count(options.threads) > 1);
    let snapshot = loop {
        let Some(chunk) = chunks.next() else { return reader.finish() };
        let chunk = chunk.map_err(|error| error.at(reader.position()))?;
        reader.feed(chunk.bytes(), chunk.is_last)?;

        let snapshot = (!chunk.is_last && *has_workers).then(|| reader.snapshot()).flatten();
        spare_chunks.put(chunk);
        if let Some(snapshot) = snapshot {
            break RefCell::new(Arc::new(snapshot));
        }
    };

    let spare_runs = Spares::default();
    let jobs = chunks.map(|chunk| (chunk, Arc::clone(&snapshot.borrow())));
    let work = |(chunk, snapshot): (Result<Chunk>, Arc<Snapshot>)| {
        let chunk = chunk?;
        let runs = Search::run(&snapshot, chunk.bytes(), chunk_size / RUNS_PER_CHUNK, &spare_runs);
        Ok(SearchedChunk { chunk, snapshot, runs })
    };
    parallel::ordered(options.threads, jobs, work, |searched: Result<SearchedChunk>| {
        let mut searched = searched.map_err(|error| error.at(reader.position()))?;
        let taken = searched.feed_to(&mut reader)?;

        // Namespaces may be declared anywhere, so what the workers assume can go out of date.
        let is_mostly_missed = 2 * taken < searched.chunk.bytes().len();
        if is_mostly_missed && !reader.agrees_with(&snapshot.borrow()) {
            reader.snapshot().map(|fresh| snapshot.replace(Arc::new(fresh)));
        }

        searched.runs.into_iter().for_each(|(_, run)| spare_runs.put(run));
        spare_chunks.put(searched.chunk);
        Ok(())
    })?;
    reader.finish()
}

impl SearchedChunk {
    /// Returns how many bytes the reader was spared.
    fn feed_to(&mut self, reader: &mut Reader) -> Result<usize> {
        let bytes = self.chunk.bytes();
        let (mut done, mut taken) = (0, 0);
        for (start, run) in &mut self.runs {
            reader.feed(&bytes[done..*start], false)?;
            done = *start;
            if reader.take_over(run, &self.snapshot) {
                done += run.len();
                taken += run.len();
            }
        }

        reader.feed(&bytes[done..], self.chunk.is_last)?;
        Ok(taken)
    }
}

/// Whether the byte after a `<` makes it a start tag.
fn starts_name(byte: Option<&u8>) -> bool {
    byte.is_some_and(u8::is_ascii_alphabetic)
}
