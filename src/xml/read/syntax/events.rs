//! Goes through quick-xml's events for one piece of text, checks them, and calls the handler.

use super::{Cursor, Handler, Notice, Parser, Siblings, Stage, Text, characters, tag::Splitter};
use crate::{Error, Position, Result, diagnostic::quoted};
use quick_xml::events::{BytesText, Event};
use std::{borrow::Cow, ops::Range};

pub(super) struct Events<'p, 't> {
    parser: &'p mut Parser,
    piece: &'t str,
    cursor: Cursor<'t>,
    splitter: Splitter<'t>,
    /// Where the name lies of each element that was opened in this piece and is still open.
    open: Vec<Range<usize>>,
    text: Text<'t>,
    /// Where the last token ends.
    token_end: usize,
    deepest: usize,
    /// Where the last outermost element ends, and the cursor as it was there.
    last_whole: (usize, Cursor<'t>),
}

impl<'p, 't> Events<'p, 't> {
    pub fn new(parser: &'p mut Parser, piece: &'t str) -> Self {
        let cursor = Cursor::new(piece, parser.position, parser.cursor_position);
        let text = std::mem::take(&mut parser.text);
        Self {
            parser,
            piece,
            cursor,
            splitter: Splitter::new(piece),
            open: Vec::new(),
            text,
            token_end: 0,
            deepest: 0,
            last_whole: (0, cursor),
        }
    }

    /// Reads all whole tokens, and returns where they end. A token that is cut off is an error if `is_last`.
    pub fn read(&mut self, is_last: bool, handler: &mut impl Handler) -> Result<usize> {
        self.read_tokens(is_last, handler).map_err(|error| error.at(self.cursor.position()))
    }

    /// Leaves to the parser all that the next piece needs, which starts at `offset`.
    pub fn suspend(mut self, offset: usize) {
        let parser = self.parser;
        parser.open.extend(self.open.into_iter().map(|name| self.piece[name].to_owned()));
        parser.cursor_position = self.cursor.position();
        parser.text = self.text.into_owned(&mut self.cursor);
        parser.position = self.cursor.locate(offset);
    }

    pub fn locate(&mut self, offset: usize) -> Position {
        self.cursor.locate(offset)
    }

    /// Where the last token ends, be it one that caused an error.
    pub fn token_end(&self) -> usize {
        self.token_end
    }

    /// Where the start tags lie of the elements that this piece leaves open, the outermost first.
    pub fn open_tags(&self) -> impl Iterator<Item = usize> {
        self.open.iter().map(|name| name.start - 1)
    }

    /// The whole outermost elements so far.
    pub fn siblings(&self) -> Siblings {
        let (len, mut cursor) = self.last_whole;
        Siblings { len, depth: self.deepest, cursor_position: cursor.position(), end: cursor.locate(len) }
    }

    #[inline]
    fn depth(&self) -> usize {
        self.parser.open.len() + self.open.len()
    }

    fn read_tokens(&mut self, is_last: bool, handler: &mut impl Handler) -> Result<usize> {
        // quick-xml would drop a leading U+FEFF without counting it.
        let source = self.piece.trim_start_matches('\u{feff}');
        let skipped = self.piece.len() - source.len();
        self.add_text(self.piece[..skipped].into(), 0)?;
        self.token_end = skipped;

        // A piece has end tags whose start tags quick-xml never saw.
        let mut tokens = quick_xml::Reader::from_str(source);
        tokens.config_mut().check_end_names = false;
        tokens.config_mut().allow_unmatched_ends = true;

        loop {
            tokens.config_mut().trim_text_start = self.text.is_empty() && !handler.keeps_leading_space();
            let event = tokens.read_event();
            let before = self.token_end;
            let end = skipped + tokens.buffer_position() as usize;
            self.token_end = end;

            match &event {
                Ok(token @ (Event::Start(content) | Event::Empty(content))) => {
                    let is_empty = matches!(token, Event::Empty(_));
                    let content_end = end - if is_empty { "/>".len() } else { ">".len() };
                    self.start_tag(content_end - content.len()..content_end, is_empty, handler)?;
                }
                Ok(Event::End(name)) => self.end_tag(name, before, handler)?,
                Ok(Event::Text(text)) => self.plain_text(text)?,
                Ok(Event::Eof) => return Ok(self.piece.len()),
                Ok(rare) => {
                    let offset = self.after_space(before);
                    self.rare_event(rare, offset, handler).map_err(|error| error.at(self.locate(offset)))?;
                }
                Err(error) => {
                    let offset = skipped + tokens.error_position() as usize;
                    if characters::is_cut_short(error) && !is_last {
                        return Ok(offset);
                    }
                    return Err(characters::describe(error.clone()).at(self.locate(offset)));
                }
            }
        }
    }

    fn after_space(&self, offset: usize) -> usize {
        self.piece.len() - self.piece[offset..].trim_ascii_start().len()
    }

    #[inline(always)]
    fn start_tag(&mut self, content: Range<usize>, is_empty: bool, handler: &mut impl Handler) -> Result<()> {
        let depth = self.depth() + 1;
        if !self.text.is_empty() {
            if depth == 1 {
                self.text.refuse_outside_root(&mut self.cursor)?;
            } else {
                handler.text_before_child(&self.text, &mut self.cursor);
            }
        }
        self.text.clear();

        let Parser { limits, namespaces, stage, .. } = &mut *self.parser;
        let name_start = content.start;
        let offset = name_start - 1;
        if depth > limits.max_depth {
            return Err(limits.too_deep().at(self.cursor.locate(offset)));
        }
        limits.check_value_size(content.len()).map_err(|error| error.at(self.cursor.locate(offset)))?;
        self.deepest = self.deepest.max(depth);

        let tag = self.splitter.split(content, is_empty, namespaces, depth, &mut self.cursor)?;
        if depth == 1 {
            stage.enter_outermost(tag.name.local).map_err(|error| error.at(self.cursor.locate(offset)))?;
        }
        handler.start(&tag, &mut self.cursor)?;

        if is_empty {
            self.leave(depth);
        } else {
            self.open.push(name_start..name_start + tag.name.len());
        }
        Ok(())
    }

    /// `before` is where the token before this one ends.
    #[inline(always)]
    fn end_tag(&mut self, name: &str, before: usize, handler: &mut impl Handler) -> Result<()> {
        let depth = self.depth();
        let expected = match self.open.last() {
            Some(name) => Some(&self.piece[name.clone()]),
            None => self.parser.open.last().map(String::as_str),
        };
        if expected != Some(name) {
            let error = mismatch(name, expected);
            return Err(error.at(self.locate(self.after_space(before))));
        }

        handler.end(name, &self.text, &mut self.cursor);
        self.text.clear();
        if self.open.pop().is_none() {
            self.parser.open.pop();
        }
        self.leave(depth);
        Ok(())
    }

    /// Ends the element at `depth`.
    #[inline(always)]
    fn leave(&mut self, depth: usize) {
        self.parser.namespaces.leave(depth);
        if depth == 1 {
            self.last_whole = (self.token_end, self.cursor);
        }
    }

    #[inline]
    fn plain_text(&mut self, text: &BytesText<'t>) -> Result<()> {
        let offset = self.token_end - text.len();
        let needs_look = text.bytes().fold(false, |any, byte| any | (byte == b'\r') | (byte == b'>'));
        if !needs_look {
            return self.add_text(self.piece[offset..self.token_end].into(), offset);
        }

        if text.contains("]]>") {
            let error = Error::syntax("text may not hold `]]>`; write it as `]]&gt;`");
            return Err(error.at(self.locate(offset)));
        }
        self.add_text(text.xml10_content(), offset)
    }

    #[inline(always)]
    fn add_text(&mut self, run: Cow<'t, str>, offset: usize) -> Result<()> {
        self.text.push(run, offset);
        self.parser.limits.check_value_size(self.text.as_str().len())
    }

    #[cold]
    fn rare_event(&mut self, event: &Event<'t>, offset: usize, handler: &mut impl Handler) -> Result<()> {
        match event {
            Event::CData(data) => self.text.push_escaped(data.xml10_content(), offset),
            Event::GeneralRef(name) => {
                self.text.push_escaped(characters::resolve(name)?.to_string().into(), offset);
            }
            Event::PI(content) => handler.instruction(content),
            Event::Decl(_) | Event::DocType(_) if self.parser.stage != Stage::BeforeRoot => {
                return Err(Error::syntax("a declaration must come before the root element"));
            }
            Event::DocType(content) if content.contains("<!ATTLIST") => {
                // A copy looks ahead, since text before the DOCTYPE is still to be located.
                let position = { self.cursor }.locate(offset);
                handler.notice(Notice::AttributeDefaults, position);
            }
            _ => {}
        }
        self.parser.limits.check_value_size(self.text.as_str().len())
    }
}

impl Stage {
    /// Moves on at the start tag of an element that has no parent.
    #[inline]
    fn enter_outermost(&mut self, name: &str) -> Result<()> {
        match self {
            Stage::BeforeRoot => *self = Stage::Root,
            Stage::Root => return Err(Error::syntax(format!("{} follows the root element", quoted(name)))),
            Stage::Siblings => {}
        }
        Ok(())
    }
}

#[cold]
fn mismatch(name: &str, expected: Option<&str>) -> Error {
    Error::syntax(match expected {
        Some(open) => format!("the end tag {} does not close {}", quoted(name), quoted(open)),
        None => format!("the end tag {} closes nothing", quoted(name)),
    })
}
