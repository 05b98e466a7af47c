//! Reads ifcXML of either layout as a stream of chunks.
//!
//! One parser goes through the chunks in order. With several threads, workers read ahead: each guesses that
//! its chunk lies between top-level instances and builds those. When the parser gets there and finds the
//! guess right, it takes the result over; otherwise it reads the text itself. The model is the same either way.

mod chunks;
mod envelope;
mod events;
mod instances;
mod lists;
mod markup;
mod namespaces;
mod slots;
mod state;
mod tag;

use crate::{Error, Model, ReadOptions, Release, Result, codec::parallel, model::build::Builder};
use chunks::{Chunk, Chunks};
use events::{Guess, Reader};
use state::State;
use std::{
    cell::{Cell, LazyCell, RefCell},
    io::Read,
};

const CHUNK_SIZE: usize = 256 * 1024;

/// Reads UTF-8. `encoding` names what that was decoded from, for messages.
pub(crate) fn read(input: &mut dyn Read, encoding: &'static str, options: &ReadOptions) -> Result<Model> {
    Ok(read_in_chunks(input, encoding, options, None, CHUNK_SIZE)?.model)
}

/// A model, and what kind of document held it.
pub(crate) struct Document {
    pub model: Model,
    /// Whether the root is an entity's element. Unless that is nil or a reference, it is the first instance.
    pub is_fragment: bool,
}

/// Reads text. If it names no release it is of `default`, without a warning.
pub(crate) fn read_document(text: &str, default: Release, options: &ReadOptions) -> Result<Document> {
    let mut input = text.strip_prefix('\u{feff}').unwrap_or(text).as_bytes();
    read_in_chunks(&mut input, "UTF-8", options, Some(default), CHUNK_SIZE)
}

fn read_in_chunks(
    input: &mut dyn Read,
    encoding: &'static str,
    options: &ReadOptions,
    default: Option<Release>,
    size: usize,
) -> Result<Document> {
    let spare_buffers = RefCell::new(Vec::new());
    let mut chunks = Chunks::new(input, size, options.limits, &spare_buffers);
    let mut state = State::new(options, encoding);
    state.envelope.default = default;
    let builder = Builder::new(state.release_guess(), options.limits.max_warnings);
    let mut parser = Parser { state, builder, unfinished: Vec::new(), retry_at: 0 };
    let is_alone = LazyCell::new(|| parallel::thread_count(options.threads) == 1);
    while parser.state.lookout.is_none() || *is_alone {
        let Some(chunk) = chunks.next() else { return parser.finish() };
        let chunk = chunk.map_err(|error| parser.positioned(error))?;
        parser.feed(&chunk.bytes, chunk.is_last)?;
        spare_buffers.borrow_mut().push(chunk.bytes);
        if chunk.is_last {
            return parser.finish();
        }
    }

    let (lookout, release) = (parser.state.lookout.take(), parser.builder.release);
    let (spare_parts, misses) = (RefCell::new(Vec::new()), Cell::new(0));
    let jobs = chunks.enumerate().map(|(number, chunk)| {
        // In a file that nests everything inside its project, guesses only cost time.
        let is_promising = misses.get() < 4 || number % 16 == 0;
        (
            chunk,
            is_promising.then(|| spare_parts.borrow_mut().pop().unwrap_or_else(|| Builder::new(release, 0))),
        )
    });
    let read_ahead = |(chunk, mut part): (Result<Chunk>, Option<Builder>)| {
        let guess = match (&chunk, &mut part, &lookout) {
            (Ok(chunk), Some(part), Some(lookout)) => {
                events::guess(State::clone(lookout), part, &chunk.bytes)
            }
            _ => None,
        };
        (chunk, part, guess)
    };
    parallel::ordered(options.threads, jobs, read_ahead, |(chunk, mut part, guess)| {
        let Chunk { bytes, is_last } = chunk.map_err(|error| parser.positioned(error))?;
        let mut done = 0;
        if let Some(part) = &mut part {
            misses.set(misses.get() + 1);
            if let Some(guess) = guess {
                parser.feed(&bytes[..guess.start], false)?;
                done = guess.start;
                if parser.adopt(part, &guess) {
                    done = guess.end;
                    misses.set(0);
                }
            }
            part.roll_back(Default::default());
        }
        parser.feed(&bytes[done..], is_last)?;
        spare_parts.borrow_mut().extend(part);
        spare_buffers.borrow_mut().push(bytes);
        Ok(())
    })?;
    parser.finish()
}

struct Parser {
    state: State,
    builder: Builder,
    /// A comment or the like that a chunk ended inside, and what has followed it.
    unfinished: Vec<u8>,
    /// The length at which `unfinished` is worth another try. Doubling it keeps a long comment linear.
    retry_at: usize,
}

impl Parser {
    fn feed(&mut self, bytes: &[u8], is_last: bool) -> Result<()> {
        let mut joined = std::mem::take(&mut self.unfinished);
        let text = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            if joined.len() < self.retry_at && !is_last {
                self.unfinished = joined;
                return Ok(());
            }
            &joined
        };
        let used = Reader::feed(&mut self.state, &mut self.builder, text, is_last)?;
        self.state.limits.check_value_size(text.len() - used).map_err(|error| self.positioned(error))?;
        self.unfinished = text[used..].to_vec();
        self.retry_at = 2 * self.unfinished.len();
        self.builder.group_warnings();
        Ok(())
    }

    /// Takes over what a worker built, if the parser is where the worker guessed.
    fn adopt(&mut self, part: &mut Builder, guess: &Guess) -> bool {
        let is_right = self.unfinished.is_empty() && self.state.is_between_instances_of(guess.container);
        if is_right {
            self.builder.append(part, self.state.position);
            self.state.position = guess.end_position.counted_from(self.state.position);
        }
        is_right
    }

    fn positioned(&self, error: Error) -> Error {
        error.at(self.state.position)
    }

    fn finish(self) -> Result<Document> {
        let envelope = self.state.envelope;
        let model = self.builder.finish(envelope.header, envelope.source)?;
        Ok(Document { model, is_fragment: envelope.fragment.is_some() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Format;

    /// Everything that a caller could see of reading `text`.
    fn outcome(text: &str, size: usize, threads: usize) -> String {
        match read_in_chunks(&mut text.as_bytes(), "UTF-8", &ReadOptions::new().threads(threads), None, size)
        {
            Ok(Document { model, .. }) => {
                let positions: Vec<_> = model.instances().map(|instance| instance.position()).collect();
                format!(
                    "{}{:?}{positions:?}",
                    crate::to_string(&model, Format::Json).unwrap(),
                    model.warnings()
                )
            }
            Err(error) => format!("{error:?}"),
        }
    }

    #[test]
    fn the_result_is_the_same_at_any_chunk_size_and_thread_count() {
        let oddities = include_str!("../../../tests/fixtures/oddities.ifcxml");
        let texts = [
            include_str!("../../../examples/house.ifcxml"),
            include_str!("../../../tests/fixtures/element-layout.ifcxml"),
            oddities,
            &oddities.replace('\n', ""),
            &oddities.replace("<IfcBeam", "<IfcBeam a='1' a='2'"),
            &oddities.replace("</IfcBeam>", "</IfcColumn>"),
            &oddities.replace("<IfcBeam", "<!-- <IfcBeam"),
            &oddities[..oddities.len() - 40],
        ];
        for text in texts {
            let whole = outcome(text, CHUNK_SIZE, 1);
            for size in [1, 37, 100, 211, 400, 777, 1500] {
                assert_eq!(outcome(text, size, 1), whole, "chunks of {size}");
                assert_eq!(outcome(text, size, 3), whole, "chunks of {size} on three threads");
            }
        }
    }
}
