//! Goes through quick-xml's events for one piece of text, checks them, and calls the handler.

mod fast_path;

use super::{
    Cursor, Handler, Notice, Parser, Siblings, Stage, StartTag, Text, XmlAttribute, characters,
    split::{self, TagForm},
    tag::{declared_prefix, name_parts},
};
use crate::{Error, Position, Result, diagnostic::quoted};
use quick_xml::events::{BytesText, Event};
use std::{borrow::Cow, io::BufRead, ops::Range};

pub(super) struct Events<'p, 't> {
    parser: &'p mut Parser,
    piece: &'t str,
    cursor: Cursor<'t>,
    /// Those of the last start tag.
    attributes: Vec<XmlAttribute<'t>>,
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
            attributes: Vec::new(),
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
        let mut tokens = tokens_of(self.piece);
        let origin = tokens.buffer_position();
        let mut is_after_tag = self.text.is_empty();

        loop {
            // After a tag, quick-xml has not looked ahead, so it can go on from wherever the fast path stops.
            if is_after_tag && self.parser.has_fast_path {
                let start = self.token_end;
                self.read_plain_tokens(handler)?;
                tokens.stream().consume(self.token_end - start);
            }

            tokens.config_mut().trim_text_start = self.text.is_empty() && !handler.keeps_leading_space();
            let event = tokens.read_event();
            let before = self.token_end;
            let end = (tokens.buffer_position() - origin) as usize;
            self.token_end = end;
            is_after_tag = matches!(event, Ok(Event::Start(_) | Event::Empty(_) | Event::End(_)));

            match &event {
                Ok(token @ (Event::Start(content) | Event::Empty(content))) => {
                    let is_empty = matches!(token, Event::Empty(_));
                    let start = end - content.len() - if is_empty { "</>".len() } else { "<>".len() };
                    self.start_tag(start..end, is_empty, handler)?;
                }
                Ok(Event::End(name)) => self.end_tag(name, before, handler)?,
                Ok(Event::Text(text)) => self.character_data(text)?,
                Ok(Event::Eof) => return Ok(self.piece.len()),
                Ok(rare) => {
                    let offset = self.after_space(before);
                    self.rare_event(rare, offset, handler).map_err(|error| error.at(self.locate(offset)))?;
                }
                Err(error) => {
                    let offset = tokens.error_position().saturating_sub(origin) as usize;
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

    fn start_tag(&mut self, range: Range<usize>, is_empty: bool, handler: &mut impl Handler) -> Result<()> {
        let depth = self.admit_element(range.clone(), is_empty, handler)?;
        let mut form =
            split::split(self.piece, range.clone(), is_empty, &mut self.attributes, &mut self.cursor)?;
        if self.parser.has_fast_path {
            form.shape = self.parser.shapes.learn(self.piece, range.clone(), form, &self.attributes);
        }
        self.open_element(range.start, form, depth, handler)
    }

    /// Hands over the text before a start tag, and checks the limits. Returns the element's depth.
    #[inline(always)]
    fn admit_element(
        &mut self,
        tag: Range<usize>,
        is_empty: bool,
        handler: &mut impl Handler,
    ) -> Result<usize> {
        let depth = self.depth() + 1;
        if !self.text.is_empty() {
            if depth == 1 {
                self.text.refuse_outside_root(&mut self.cursor)?;
            } else {
                handler.text_before_child(&self.text, &mut self.cursor);
            }
        }
        self.text.clear();

        let (limits, offset) = (&self.parser.limits, tag.start);
        if depth > limits.max_depth {
            return Err(limits.too_deep().at(self.cursor.locate(offset)));
        }
        let size = split::content_of(tag, is_empty).len();
        limits.check_value_size(size).map_err(|error| error.at(self.cursor.locate(offset)))?;
        self.deepest = self.deepest.max(depth);
        Ok(depth)
    }

    /// `offset` is where the start tag lies, whose attributes have just been split.
    #[inline(always)]
    fn open_element(
        &mut self,
        offset: usize,
        form: TagForm,
        depth: usize,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let TagForm { local_name_start, name_end, is_empty, declares_prefixes, shape } = form;
        let new_bindings = if declares_prefixes { self.bind_prefixes(depth)? } else { 0 };

        let Parser { namespaces, stage, .. } = &mut *self.parser;
        let (piece, attributes) = (self.piece, &self.attributes);
        let local_name = &piece[offset + local_name_start..offset + name_end];
        if depth == 1 {
            stage.enter_outermost(local_name).map_err(|error| error.at(self.cursor.locate(offset)))?;
        }

        let tag =
            StartTag { piece, local_name, attributes, namespaces, new_bindings, offset, is_empty, shape };
        handler.start(&tag, &mut self.cursor)?;

        if is_empty {
            self.leave(depth);
        } else {
            self.open.push(offset + "<".len()..offset + name_end);
        }
        Ok(())
    }

    /// Binds the prefixes that the last start tag declares. Returns how many bindings that adds.
    fn bind_prefixes(&mut self, depth: usize) -> Result<usize> {
        let mut new_bindings = 0;
        for attribute in &self.attributes {
            let (prefix, local) = name_parts(self.piece, attribute.offset);
            let Some(declared) = declared_prefix(prefix, local) else { continue };

            let is_new = self.parser.namespaces.bind(declared, &attribute.value, depth);
            new_bindings +=
                usize::from(is_new.map_err(|error| error.at(self.cursor.locate(attribute.offset)))?);
        }
        Ok(new_bindings)
    }

    /// `before` is where the token before this one ends.
    fn end_tag(&mut self, name: &str, before: usize, handler: &mut impl Handler) -> Result<()> {
        let expected = match self.open.last() {
            Some(name) => Some(&self.piece[name.clone()]),
            None => self.parser.open.last().map(String::as_str),
        };
        if expected != Some(name) {
            let error = mismatch(name, expected);
            return Err(error.at(self.locate(self.after_space(before))));
        }

        self.close_element(name, handler);
        Ok(())
    }

    #[inline(always)]
    fn close_element(&mut self, name: &str, handler: &mut impl Handler) {
        let depth = self.depth();
        handler.end(name, &self.text, &mut self.cursor);
        self.text.clear();
        if self.open.pop().is_none() {
            self.parser.open.pop();
        }
        self.leave(depth);
    }

    /// Ends the element at `depth`.
    #[inline(always)]
    fn leave(&mut self, depth: usize) {
        self.parser.namespaces.leave(depth);
        if depth == 1 {
            self.last_whole = (self.token_end, self.cursor);
        }
    }

    fn character_data(&mut self, text: &BytesText<'t>) -> Result<()> {
        let offset = self.token_end - text.len();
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

/// A reader for a piece from the middle of a document. Its positions do not start at zero.
fn tokens_of(piece: &str) -> quick_xml::Reader<&[u8]> {
    // Before its first token, quick-xml would take U+FEFF for a byte-order mark, and drop it without counting it.
    let mut tokens = quick_xml::Reader::from_str("<a/>");
    let _ = tokens.read_event();
    *tokens.get_mut() = piece.as_bytes();

    // A piece has end tags whose start tags quick-xml never saw.
    tokens.config_mut().check_end_names = false;
    tokens.config_mut().allow_unmatched_ends = true;
    tokens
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
