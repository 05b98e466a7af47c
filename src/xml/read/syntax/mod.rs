//! Text to well-formed, namespace-resolved elements. Nothing here knows IFC.
//!
//! A [`Parser`] takes a document piece by piece and calls a [`Handler`] for each tag. quick-xml finds the tokens;
//! this layer adds the checks of well-formedness that it leaves out, and joins text across references, CDATA
//! sections and comments. A fast path takes plain text and end tags, and start tags that differ from an earlier one
//! only in their values.

mod characters;
mod cursor;
mod events;
mod namespaces;
mod scan;
mod shapes;
mod siblings;
mod split;
mod tag;
#[cfg(test)]
mod tests;
mod text;

pub(super) use cursor::Cursor;
pub(super) use namespaces::{Namespace, Namespaces};
pub(super) use shapes::Shape;
pub(super) use siblings::{SiblingParser, Siblings};
pub(super) use tag::{Name, StartTag, XmlAttribute};
pub(super) use text::Text;

use crate::{
    Error, Limits, Position, Result,
    diagnostic::{Locator, quoted},
};
use events::Events;
use shapes::Shapes;

/// What a parser calls, in document order. An error without a position gets the cursor's.
pub(super) trait Handler {
    /// Whether white space at the start of the next text could be data. If not, it is passed over.
    fn keeps_leading_space(&self) -> bool;

    /// Text that a start tag follows. It is never empty.
    fn text_before_child(&mut self, text: &Text<'_>, cursor: &mut Cursor<'_>);

    /// A start tag. For an empty-element tag, no call of [`Self::end`] follows.
    fn start(&mut self, tag: &StartTag<'_>, cursor: &mut Cursor<'_>) -> Result<()>;

    /// An end tag, with the text since the tag before it.
    fn end(&mut self, name: &str, text: &Text<'_>, cursor: &mut Cursor<'_>);

    /// What stands between `<?` and `?>`.
    fn instruction(&mut self, content: &str);

    /// Something that is no reason to refuse the document, but that its reader should know.
    fn notice(&mut self, notice: Notice, position: Position);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Notice {
    /// A DOCTYPE declares attributes, whose defaults are not applied.
    AttributeDefaults,
    /// U+FFFE or U+FFFF stands in the document this many times. It comes once, at the end.
    Noncharacters(usize),
}

/// What a parser remembers from one piece of the document to the next.
pub(super) struct Parser {
    limits: Limits,
    /// What the text was decoded from, for messages.
    encoding: &'static str,
    stage: Stage,
    namespaces: Namespaces,
    shapes: Shapes,
    /// Only tests turn it off, to compare the results.
    has_fast_path: bool,
    /// The names of the open elements, the outermost first.
    open: Vec<String>,
    /// The text since the last tag.
    text: Text<'static>,
    /// Where the next piece starts.
    position: Position,
    /// Where the handler left the cursor.
    cursor_position: Position,
    /// A comment or the like that a piece ended inside, and what has followed it.
    unfinished: Vec<u8>,
    /// The length at which `unfinished` is worth another try. Doubling it keeps a long comment linear.
    retry_at: usize,
    /// Where the first U+FFFE or U+FFFF stands, and how many there are.
    noncharacters: Option<(Position, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    BeforeRoot,
    /// Inside the root element, or after it.
    Root,
    /// Somewhere inside a document whose open elements are not known.
    Siblings,
}

impl Parser {
    pub fn new(limits: Limits, encoding: &'static str) -> Self {
        Self {
            limits,
            encoding,
            stage: Stage::BeforeRoot,
            namespaces: Namespaces::default(),
            shapes: Shapes::default(),
            has_fast_path: true,
            open: Vec::new(),
            text: Text::default(),
            position: Position::START,
            cursor_position: Position::START,
            unfinished: Vec::new(),
            retry_at: 0,
            noncharacters: None,
        }
    }

    /// Leaves every token to quick-xml.
    #[cfg(any(test, fuzzing))]
    pub fn turn_off_fast_path(&mut self) {
        self.has_fast_path = false;
    }

    /// Where the next piece starts.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Reads the next piece, which ends before a `<` or after a tag unless it is the last.
    pub fn feed(&mut self, piece: &[u8], is_last: bool, handler: &mut impl Handler) -> Result<()> {
        let mut joined = std::mem::take(&mut self.unfinished);
        let mut bytes = piece;
        if !joined.is_empty() {
            joined.extend_from_slice(piece);
            if joined.len() < self.retry_at && !is_last {
                self.unfinished = joined;
                return Ok(());
            }
            bytes = &joined;
        }

        let used = self.read_whole_tokens(bytes, is_last, handler)?;

        let rest = &bytes[used..];
        self.limits.check_value_size(rest.len()).map_err(|error| error.at(self.position))?;
        self.unfinished = rest.to_vec();
        self.retry_at = 2 * rest.len();
        Ok(())
    }

    /// Returns how many bytes the whole tokens took.
    fn read_whole_tokens(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        handler: &mut impl Handler,
    ) -> Result<usize> {
        let legal = characters::legal_prefix(bytes);
        let bad_byte = bytes.get(legal.len());
        let (encoding, start) = (self.encoding, self.position);

        let mut events = Events::new(self, legal);
        let used = events.read(is_last && bad_byte.is_none(), handler)?;
        if let Some(&byte) = bad_byte {
            let error = characters::bad_byte(byte, encoding);
            return Err(error.at(events.locate(legal.len())));
        }

        events.suspend(used);
        self.count_noncharacters(&legal[..used], start);
        Ok(used)
    }

    fn count_noncharacters(&mut self, text: &str, start: Position) {
        for offset in characters::noncharacters(text) {
            let first = || (Locator::new(0, start).locate(text.as_bytes(), offset), 0);
            self.noncharacters.get_or_insert_with(first).1 += 1;
        }
    }

    /// Checks that the document is whole, after its last piece. Returns where the handler left the cursor.
    pub fn finish(self, handler: &mut impl Handler) -> Result<Position> {
        if let Some(name) = self.open.last() {
            let message = format!("the file is cut short: {} is not closed", quoted(name));
            return Err(Error::syntax(message).at(self.position));
        }

        let mut cursor = Cursor::new("", self.position, self.cursor_position);
        self.text.refuse_outside_root(&mut cursor)?;

        if self.stage == Stage::BeforeRoot {
            return Err(Error::syntax("the file is cut short: it has no root element").at(self.position));
        }

        if let Some((position, count)) = self.noncharacters {
            handler.notice(Notice::Noncharacters(count), position);
        }
        Ok(cursor.position())
    }
}
