//! Joins the parser and the interpreter: for a whole document, and for runs of elements read ahead of it.

use super::{
    Document,
    meaning::{Interpreter, Run, RunInterpreter, RunSetting},
    syntax::{Parser, SiblingParser, Siblings},
};
use crate::{Position, ReadOptions, Release, Result, codec::parallel::Spares};

/// Reads a document piece by piece.
pub(super) struct Reader {
    parser: Parser,
    interpreter: Interpreter,
}

/// What a [`Reader`] knew at one moment: the release, the layout and the namespaces in scope.
pub(super) struct Snapshot {
    parser: SiblingParser,
    setting: RunSetting,
    /// They are kept for the shapes of tag that they have learnt.
    idle_readers: Spares<RunReader>,
}

/// Reads ahead, on the assumption that a [`Snapshot`] still holds.
pub(super) struct RunReader {
    parser: SiblingParser,
    interpreter: RunInterpreter,
}

/// A run of sibling entity elements that a [`RunReader`] read.
pub(super) struct ParsedRun {
    siblings: Siblings,
    run: Run,
}

/// Where a [`RunReader`] could not go on.
pub(super) struct Stop {
    /// The end of the token that it could not take, or of the text.
    pub offset: usize,
    /// Where the start tags lie of the elements that were still open, the outermost first.
    pub open_tags: Vec<usize>,
}

impl Reader {
    /// `encoding` names what the text was decoded from. `default` is the release of a document that names none.
    pub fn new(options: &ReadOptions, encoding: &'static str, default: Option<Release>) -> Self {
        Self {
            parser: Parser::new(options.limits, encoding),
            interpreter: Interpreter::new(options, default),
        }
    }

    /// Leaves every token to quick-xml.
    #[cfg(any(test, fuzzing))]
    pub fn without_fast_path(mut self) -> Self {
        self.parser.turn_off_fast_path();
        self
    }

    /// Where the next piece starts.
    pub fn position(&self) -> Position {
        self.parser.position()
    }

    /// Reads the next piece, which ends before a `<` or after a tag unless it is the last.
    pub fn feed(&mut self, piece: &[u8], is_last: bool) -> Result<()> {
        self.parser.feed(piece, is_last, &mut self.interpreter)?;
        self.interpreter.group_warnings();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Document> {
        let position = self.parser.finish(&mut self.interpreter)?;
        self.interpreter.finish(position)
    }

    /// What the reader knows here. There is none before the first instance.
    pub fn snapshot(&self) -> Option<Snapshot> {
        let setting = self.interpreter.run_setting()?;
        Some(Snapshot { parser: self.parser.sibling_parser(), setting, idle_readers: Spares::default() })
    }

    /// Whether all of `snapshot` holds here.
    pub fn agrees_with(&self, snapshot: &Snapshot) -> bool {
        self.parser.has_namespaces_of(&snapshot.parser) && self.interpreter.has_setting(&snapshot.setting)
    }

    /// Takes a run that was read under `snapshot` in place of the next piece, if reading that piece would give just
    /// the same. Returns whether it did.
    pub fn take_over(&mut self, parsed: &mut ParsedRun, snapshot: &Snapshot) -> bool {
        let is_taken = self.agrees_with(snapshot)
            && self.parser.can_skip(&parsed.siblings)
            && self.interpreter.take_over(&mut parsed.run, self.parser.position());
        if is_taken {
            self.parser.skip(&parsed.siblings);
        }
        is_taken
    }
}

impl Snapshot {
    /// A reader for one thread, which should give it back.
    pub fn lend_reader(&self) -> RunReader {
        let new = || RunReader { parser: self.parser.clone(), interpreter: self.setting.interpreter() };
        self.idle_readers.take().unwrap_or_else(new)
    }

    pub fn take_back(&self, reader: RunReader) {
        self.idle_readers.put(reader);
    }
}

impl RunReader {
    /// The start of `bytes` that [`Self::read`] can take.
    pub fn readable(bytes: &[u8]) -> &str {
        SiblingParser::readable(bytes)
    }

    /// Reads the run that `text` starts with, which may be empty, into the memory of `spent`.
    pub fn read(&mut self, text: &str, spent: Option<ParsedRun>) -> (ParsedRun, Stop) {
        let handler = self.interpreter.start(spent.map(|parsed| parsed.run));
        let attempt = self.parser.read(text, handler);

        let parsed = ParsedRun { siblings: attempt.siblings, run: self.interpreter.finish() };
        (parsed, Stop { offset: attempt.stop, open_tags: attempt.open_tags })
    }
}

impl ParsedRun {
    /// How many bytes the elements take.
    pub fn len(&self) -> usize {
        self.siblings.len
    }
}
