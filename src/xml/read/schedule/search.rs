//! Looks through a chunk for runs of elements that can be read without knowing what encloses them.

use crate::{
    codec::parallel::Spares,
    xml::read::reader::{ParsedRun, RunReader, Snapshot},
};
use std::ops::Range;

pub(super) struct Search<'a> {
    reader: RunReader,
    text: &'a str,
    /// A shorter run costs more to take over than to read again.
    shortest_run: usize,
    spares: &'a Spares<ParsedRun>,
    /// The last attempt, if it was too short to keep.
    spent: Option<ParsedRun>,
    /// Each with its offset, in order.
    runs: Vec<(usize, ParsedRun)>,
}

impl<'a> Search<'a> {
    /// Returns the runs in `chunk`, each with its offset.
    pub fn run(
        snapshot: &Snapshot,
        chunk: &'a [u8],
        shortest_run: usize,
        spares: &'a Spares<ParsedRun>,
    ) -> Vec<(usize, ParsedRun)> {
        let text = RunReader::readable(chunk);
        let mut search = Self {
            reader: snapshot.lend_reader(),
            text,
            shortest_run,
            spares,
            spent: None,
            runs: Vec::new(),
        };

        // The chunk may end deep inside an element that is large itself. Between the start tags that are left
        // open, all elements are whole, so a second pass over that part finds them.
        let open_tags = search.pass(0..text.len());
        if open_tags.first().is_some_and(|first| text.len() - first > 8 * shortest_run) {
            let ends = open_tags.iter().skip(1).copied().chain([text.len()]);
            for (open_tag, end) in open_tags.iter().zip(ends) {
                search.pass(open_tag + 1..end);
            }
        }

        search.spent.into_iter().for_each(|spent| spares.put(spent));
        snapshot.take_back(search.reader);
        search.runs
    }

    /// Tries each start tag that no earlier attempt has passed. Returns where those lie that stay open at the end.
    fn pass(&mut self, Range { start: mut from, end }: Range<usize>) -> Vec<usize> {
        while let Some(start) = self.next_start_tag(from..end) {
            let spent = self.spent.take().or_else(|| self.spares.take());
            let (run, stop) = self.reader.read(&self.text[start..end], spent);
            if run.len() > self.shortest_run {
                self.runs.push((start, run));
            } else {
                self.spent = Some(run);
            }

            from = start + stop.offset.max(1);
            if from == end {
                return stop.open_tags.iter().map(|offset| start + offset).collect();
            }
        }
        Vec::new()
    }

    /// What looks like one. It may lie in a comment, which the reader will know.
    fn next_start_tag(&self, range: Range<usize>) -> Option<usize> {
        let start = range.start;
        let bytes = &self.text.as_bytes()[range];
        let found = memchr::memchr_iter(b'<', bytes).find(|at| super::starts_name(bytes.get(at + 1)))?;
        Some(start + found)
    }
}
