//! Reads whole sibling elements from the middle of a document, which the document's own parser can then skip.

use super::{Handler, Parser, Stage, characters, events::Events};
use crate::Position;

/// A run of whole elements that follow one another. Positions count from its start.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Siblings {
    /// The bytes up to the end of the last. Zero if there is none.
    pub len: usize,
    /// No element in the run lies deeper. The siblings themselves lie at 1.
    pub(super) depth: usize,
    pub(super) end: Position,
    pub(super) cursor_position: Position,
}

/// How far a [`SiblingParser`] came.
pub(crate) struct Attempt {
    pub siblings: Siblings,
    /// The end of the token that ended the run, or of the text.
    pub stop: usize,
    /// Where the start tags lie of the elements that were open there, the outermost first.
    pub open_tags: Vec<usize>,
}

/// A parser that knows the namespaces in scope at some place in a document, and nothing else of it.
pub(crate) struct SiblingParser(Parser);

impl SiblingParser {
    /// The start of `bytes` that [`Self::read`] can take.
    pub fn readable(bytes: &[u8]) -> &str {
        let legal = characters::legal_prefix(bytes);
        &legal[..characters::noncharacters(legal).next().unwrap_or(legal.len())]
    }

    /// Reads elements from the start of `text` until the handler refuses one, or anything else stands between
    /// them but white space, comments and processing instructions.
    pub fn read(&mut self, text: &str, handler: &mut impl Handler) -> Attempt {
        let mut events = Events::new(&mut self.0, text);
        // An error only ends the run. If it is a real fault, the document's own parser meets it too.
        let _ = events.read(false, handler);

        let open_tags = events.open_tags().collect();
        let attempt = Attempt { siblings: events.siblings(), stop: events.token_end(), open_tags };
        self.0.namespaces.leave(1);
        attempt
    }
}

impl Clone for SiblingParser {
    fn clone(&self) -> Self {
        self.0.sibling_parser()
    }
}

impl Parser {
    /// A parser for siblings that have the same namespaces in scope as the next piece.
    pub fn sibling_parser(&self) -> SiblingParser {
        let namespaces = self.namespaces.inherited();
        SiblingParser(Self { stage: Stage::Siblings, namespaces, ..Self::new(self.limits, self.encoding) })
    }

    /// Whether the next piece has the namespaces in scope that `other` assumes.
    pub fn has_namespaces_of(&self, other: &SiblingParser) -> bool {
        self.namespaces.binds_like(&other.0.namespaces)
    }

    /// Whether `siblings` are well-formed as the next piece, given that their namespaces are right.
    pub fn can_skip(&self, siblings: &Siblings) -> bool {
        let is_between_tags = self.unfinished.is_empty() && self.text.is_empty();
        let depth = self.open.len();
        is_between_tags && depth > 0 && depth + siblings.depth <= self.limits.max_depth
    }

    /// Goes on as if `siblings` had been the next piece.
    pub fn skip(&mut self, siblings: &Siblings) {
        self.cursor_position = siblings.cursor_position.counted_from(self.position);
        self.position = siblings.end.counted_from(self.position);
        self.text.clear();
    }
}
