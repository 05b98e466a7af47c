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
    reader::{Find, Reader, Scout},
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
struct Scouted {
    chunk: Chunk,
    scout: Arc<Scout>,
    finds: Vec<(usize, Find)>,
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
    let scout = loop {
        let Some(chunk) = chunks.next() else { return reader.finish() };
        let chunk = chunk.map_err(|error| error.at(reader.position()))?;
        reader.feed(chunk.bytes(), chunk.is_last)?;

        let scout = (!chunk.is_last && *has_workers).then(|| reader.scout()).flatten();
        spare_chunks.put(chunk);
        if let Some(scout) = scout {
            break RefCell::new(Arc::new(scout));
        }
    };

    let spare_finds = Spares::default();
    let jobs = chunks.map(|chunk| (chunk, Arc::clone(&scout.borrow())));
    let work = |(chunk, scout): (Result<Chunk>, Arc<Scout>)| {
        let chunk = chunk?;
        let finds = Search::run(&scout, chunk.bytes(), chunk_size / RUNS_PER_CHUNK, &spare_finds);
        Ok(Scouted { chunk, scout, finds })
    };
    parallel::ordered(options.threads, jobs, work, |scouted: Result<Scouted>| {
        let mut scouted = scouted.map_err(|error| error.at(reader.position()))?;
        let taken = scouted.feed_to(&mut reader)?;

        // Namespaces may be declared anywhere, so what the workers assume can go out of date.
        let is_mostly_missed = 2 * taken < scouted.chunk.bytes().len();
        if is_mostly_missed && !reader.agrees_with(&scout.borrow()) {
            reader.scout().map(|fresh| scout.replace(Arc::new(fresh)));
        }

        scouted.finds.into_iter().for_each(|(_, find)| spare_finds.put(find));
        spare_chunks.put(scouted.chunk);
        Ok(())
    })?;
    reader.finish()
}

impl Scouted {
    /// Returns how many bytes the reader was spared.
    fn feed_to(&mut self, reader: &mut Reader) -> Result<usize> {
        let bytes = self.chunk.bytes();
        let (mut done, mut taken) = (0, 0);
        for (start, find) in &mut self.finds {
            reader.feed(&bytes[done..*start], false)?;
            done = *start;
            if reader.take_over(find, &self.scout) {
                done += find.len();
                taken += find.len();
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
