//! Joins the parser and the interpreter: for a whole document, and for runs of elements read ahead of it.

use super::{
    Document,
    meaning::{Interpreter, Run, RunInterpreter},
    syntax::{Parser, SiblingParser, Siblings},
};
use crate::{Position, ReadOptions, Release, Result};

/// Reads a document piece by piece.
pub(super) struct Reader {
    parser: Parser,
    interpreter: Interpreter,
}

/// Reads ahead, on what a [`Reader`] knew at one moment: the release, the layout and the namespaces in scope.
pub(super) struct Scout {
    parser: SiblingParser,
    interpreter: RunInterpreter,
}

/// A run of sibling entity elements that a [`Scout`] read.
pub(super) struct Find {
    siblings: Siblings,
    run: Run,
}

/// Where a [`Scout`] could not go on.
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

    /// A scout that knows what the reader knows here. There is none before the first instance.
    pub fn scout(&self) -> Option<Scout> {
        Some(Scout { interpreter: self.interpreter.run_interpreter()?, parser: self.parser.sibling_parser() })
    }

    /// Whether all that `scout` assumes holds here.
    pub fn agrees_with(&self, scout: &Scout) -> bool {
        self.parser.has_namespaces_of(&scout.parser) && self.interpreter.reads_like(&scout.interpreter)
    }

    /// Takes what `scout` found in place of the next piece, if reading that piece would give just the same. Returns
    /// whether it did.
    pub fn take_over(&mut self, find: &mut Find, scout: &Scout) -> bool {
        let is_taken = self.agrees_with(scout)
            && self.parser.can_skip(&find.siblings)
            && self.interpreter.take_over(&mut find.run, self.parser.position());
        if is_taken {
            self.parser.skip(&find.siblings);
        }
        is_taken
    }
}

impl Scout {
    /// The start of `bytes` that [`Self::read`] can take.
    pub fn readable(bytes: &[u8]) -> &str {
        SiblingParser::readable(bytes)
    }

    /// Another scout with the same knowledge.
    pub fn fork(&self) -> Self {
        Self { parser: self.parser.clone(), interpreter: self.interpreter.fork() }
    }

    /// Reads the run that `text` starts with, which may be empty, into the memory of `spent`.
    pub fn read(&mut self, text: &str, spent: Option<Find>) -> (Find, Stop) {
        let handler = self.interpreter.start(spent.map(|find| find.run));
        let attempt = self.parser.read(text, handler);

        let find = Find { siblings: attempt.siblings, run: self.interpreter.finish() };
        (find, Stop { offset: attempt.stop, open_tags: attempt.open_tags })
    }
}

impl Find {
    /// How many bytes the elements take.
    pub fn len(&self) -> usize {
        self.siblings.len
    }
}
