//! Spreads the reading of chunks over threads.
//!
//! One reader takes the chunks in order. Workers read ahead, each on the guess that its chunk starts between
//! two statements of a data section. If the reader arrives there in that state, it takes over the worker's
//! instances and goes on where the worker stopped. If not, it reads the text itself.

use super::{
    chunks::Chunks,
    instances::{Dialect, Instances},
    place::Place,
    sections::Sections,
};
use crate::{
    Model, Position, ReadOptions, Result,
    codec::parallel::{self, Spares},
    diagnostic::Locator,
    step::syntax::{Content, Input, Scanner},
};

pub(super) fn read(mut chunks: Chunks<'_>, options: &ReadOptions) -> Result<Model> {
    let mut reader = Reader::new(options);

    // Until the header is read, no worker could know the release.
    let is_parallel = parallel::thread_count(options.threads) > 1;
    let mut buffer = Vec::new();
    while !(is_parallel && reader.sections.is_in_data()) {
        let Some(chunk) = chunks.next_into(buffer) else { return reader.finish() };
        buffer = chunk?;
        reader.take_text(&buffer)?;
    }

    let dialect = reader.sections.instances.dialect;
    let spares = Spares::<Worker>::default();
    let jobs = std::iter::from_fn(|| {
        let mut worker = spares.take().unwrap_or_else(|| Worker::new(dialect, options));
        let chunk = chunks.next_into(std::mem::take(&mut worker.chunk))?;
        Some(chunk.map(|chunk| Worker { chunk, ..worker }))
    });
    let work = |job: Result<Worker>| job.map(|worker| worker.read_ahead(options));
    parallel::ordered(options.threads, jobs, work, |done| {
        let mut worker = done?;
        if reader.take_work(&mut worker)? {
            spares.put(worker);
        }
        Ok(())
    })?;

    drop(spares);
    reader.finish()
}

/// Reads the file from start to end.
struct Reader {
    sections: Sections,
    scanner: Scanner,
    /// Text that has arrived and starts with a statement that is not yet whole.
    pending: Vec<u8>,
    /// Where `pending` starts.
    origin: Position,
    /// The length that `pending` must reach to be tried again. It doubles, which keeps the time linear.
    retry_len: usize,
}

impl Reader {
    fn new(options: &ReadOptions) -> Self {
        Self {
            sections: Sections::new(options),
            scanner: Scanner::new(options.limits),
            pending: Vec::new(),
            origin: Position::START,
            retry_len: 0,
        }
    }

    fn take_text(&mut self, text: &[u8]) -> Result<()> {
        if self.sections.is_over() {
            return Ok(());
        }
        self.pending.extend_from_slice(text);
        if self.pending.len() >= self.retry_len {
            self.read_pending(false)?;
        }
        Ok(())
    }

    /// Returns whether the worker's guess was right, and so its instances have moved out.
    fn take_work(&mut self, worker: &mut Worker) -> Result<bool> {
        let is_right = self.pending.is_empty() && self.sections.is_in_data();
        if is_right {
            self.sections.instances.append(&mut worker.instances, self.origin);
            self.origin = worker.end.counted_from(self.origin);
            std::mem::swap(&mut self.scanner, &mut worker.scanner);
        }
        self.take_text(&worker.chunk[if is_right { worker.len } else { 0 }..])?;
        Ok(is_right)
    }

    fn read_pending(&mut self, is_last: bool) -> Result<()> {
        let mut input = Input { text: &self.pending, at: 0, is_last };
        let mut locator = Locator::new(0, self.origin);

        while !self.sections.is_over() {
            if self.sections.is_in_data() {
                self.sections.instances.read_plain(&mut input, &self.scanner, &mut locator);
            }
            let statement = match self.scanner.next(&mut input, &|name| self.sections.arity(name)) {
                Ok(Some(statement)) => statement,
                Ok(None) => break,
                Err(error) => return Err(error.at(locator.locate(input.text, input.at))),
            };
            let position = locator.locate(input.text, statement.start);
            self.sections.statement(&statement, &mut Place::new(statement.text, position))?;
        }

        let len = input.at;
        self.origin = locator.locate(&self.pending, len);
        self.scanner.advance(len);
        self.pending.drain(..len);
        self.retry_len = 2 * self.pending.len();
        Ok(())
    }

    fn finish(mut self) -> Result<Model> {
        self.read_pending(true)?;
        let Self { sections, origin, scanner, pending, .. } = self;
        drop((scanner, pending));
        sections.finish(origin)
    }
}

/// A chunk, and what was read of it.
struct Worker {
    chunk: Vec<u8>,
    instances: Instances,
    scanner: Scanner,
    /// How much of the chunk was read.
    len: usize,
    /// Where that ends, counted from the chunk's start.
    end: Position,
}

impl Worker {
    fn new(dialect: Dialect, options: &ReadOptions) -> Self {
        Self {
            chunk: Vec::new(),
            instances: Instances::new(dialect, options.limits),
            scanner: Scanner::new(options.limits),
            len: 0,
            end: Position::START,
        }
    }

    /// Leaves a marker, an error or an unfinished statement to the reader.
    fn read_ahead(mut self, options: &ReadOptions) -> Self {
        self.scanner = Scanner::new(options.limits);
        let mut input = Input { text: &self.chunk, at: 0, is_last: false };
        let mut locator = Locator::new(0, Position::START);
        let dialect = self.instances.dialect;

        loop {
            self.instances.read_plain(&mut input, &self.scanner, &mut locator);
            let Ok(Some(statement)) = self.scanner.next(&mut input, &|name| dialect.arity(name)) else {
                break;
            };
            if let Content::Marker(_) = statement.content {
                input.at = statement.start;
                break;
            }
            let position = locator.locate(input.text, statement.start);
            self.instances.statement(&statement, &mut Place::new(statement.text, position));
        }

        self.len = input.at;
        self.end = locator.locate(&self.chunk, self.len);
        self.scanner.advance(self.len);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Format;

    const FILE: &str = "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC2X3'));ENDSEC;DATA;
#1=IFCMATERIAL('a');#2=IFCMATERIAL('b'); /* ); #3=A(); */ #4=IFCMATERIAL('é);#5=A();')
#6=IFCMATERIAL('open);
#7=IFCMATERIALLIST((#1,,#2));;#8=IFCMATERIAL('it's');ENDSEC;DATA;#9=IFCMATERIAL('\\S\\''); /* open
#10=IFCMATERIALLIST((#11));#1=IFCOTHER(1);
ENDSEC;END-ISO-10303-21;#11=IFCMATERIAL('late');text);#12=A();";

    fn outcome(chunk_len: usize, threads: usize) -> String {
        let options = ReadOptions::new().threads(threads);
        let model = read(Chunks::new(&mut FILE.as_bytes(), chunk_len), &options).unwrap();

        let positions: Vec<_> = model.instances().map(|instance| instance.position()).collect();
        format!("{} {:?} {positions:?}", crate::to_string(&model, Format::Json).unwrap(), model.warnings())
    }

    #[test]
    fn the_cuts_and_the_threads_change_nothing() {
        let whole = outcome(FILE.len() + 1, 1);
        for chunk_len in 1..FILE.len() {
            assert_eq!(outcome(chunk_len, 1), whole, "{chunk_len}");
            assert_eq!(outcome(chunk_len, 2), whole, "{chunk_len}");
        }
    }
}
