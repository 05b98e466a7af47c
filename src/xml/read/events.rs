//! Goes through quick-xml's events for one chunk, and checks that they are well-formed.

use super::{
    state::{FieldText, Frame, InstanceFrame, State},
    tag::Tag,
};
use crate::{
    Code, Error, Position, Result,
    diagnostic::Locator,
    diagnostic::quoted,
    model::{
        Handle,
        build::{Builder, Mark, Site},
    },
    xml::{ABSENT_FIELD, is_xml_char},
};
use quick_xml::{
    errors::{IllFormedError, SyntaxError},
    escape::{EscapeError, resolve_xml_entity},
    events::{BytesRef, Event},
};

pub(super) struct Reader<'a> {
    pub state: &'a mut State,
    pub builder: &'a mut Builder,
    pub chunk: &'a str,
    locator: Locator,
    /// Where the last tag, attribute or stray text starts, if that is in this chunk.
    pub site_offset: Option<usize>,
    /// While guessing: how many elements enclose the instances, and the run of whole instances so far.
    base_depth: usize,
    start: usize,
    boundary: (usize, Mark, Locator),
}

/// A run of whole instances that a worker built, on the guess that they are top-level.
pub(super) struct Guess {
    pub start: usize,
    pub end: usize,
    /// Counted from `start`.
    pub end_position: Position,
    pub container: usize,
}

pub(super) fn guess(mut state: State, part: &mut Builder, bytes: &[u8]) -> Option<Guess> {
    (state.is_guessing, state.position) = (true, Position::START);
    let container = state.containers;
    let mut reader = Reader::new(&mut state, part, legal_prefix(bytes));
    reader.base_depth = reader.state.open_starts.len();
    // The parser meets the same fault when it reads on from the boundary, and reports it in place.
    let _ = reader.run(false);
    let (start, (end, mark, mut locator)) = (reader.start, reader.boundary);
    part.roll_back(mark);
    (end > start).then(|| Guess { start, end, end_position: locator.locate(bytes, end), container })
}

/// The text before the first byte that is not UTF-8 or is a control character that XML forbids.
fn legal_prefix(bytes: &[u8]) -> &str {
    let is_illegal = |byte: u8| (byte < b' ') & (byte != b'\n') & (byte != b'\t') & (byte != b'\r');
    // Without an early exit inside a block, the compiler checks many bytes at once.
    let clean = bytes
        .chunks(1024)
        .take_while(|block| block.iter().fold(0, |any, &b| any | u8::from(is_illegal(b))) == 0);
    let clean = (clean.count() * 1024).min(bytes.len());
    let bytes = &bytes[..clean + bytes[clean..].iter().take_while(|&&byte| !is_illegal(byte)).count()];
    str::from_utf8(bytes).unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
}

impl<'a> Reader<'a> {
    fn new(state: &'a mut State, builder: &'a mut Builder, chunk: &'a str) -> Self {
        let locator = Locator::new(0, state.position);
        Self {
            state,
            builder,
            chunk,
            locator,
            site_offset: None,
            base_depth: 0,
            start: 0,
            boundary: (0, Mark::default(), locator),
        }
    }

    /// Reads as much of `bytes` as is complete, and returns how much that was.
    pub fn feed(state: &mut State, builder: &mut Builder, bytes: &[u8], is_last: bool) -> Result<usize> {
        let mut reader = Reader::new(state, builder, legal_prefix(bytes));
        let bad_byte = bytes.get(reader.chunk.len());
        let used = reader.run(is_last && bad_byte.is_none()).map_err(|error| error.at(reader.here()))?;
        reader.state.last_site = reader.here();
        if let Some(&byte) = bad_byte {
            let error = if byte < b' ' {
                illegal_character(byte.into())
            } else {
                crate::codec::input::undecodable(reader.state.encoding)
            };
            return Err(error.at(reader.locate(reader.chunk.len())));
        }
        reader.state.position = reader.locate(used);
        if is_last {
            reader.end_document().map_err(|error| error.at(reader.state.position))?;
        }
        Ok(used)
    }

    pub fn locate(&mut self, offset: usize) -> Position {
        self.locator.locate(self.chunk.as_bytes(), offset)
    }

    #[inline]
    pub fn here(&mut self) -> Position {
        self.site_offset
            .map_or(self.state.last_site, |offset| self.locator.locate(self.chunk.as_bytes(), offset))
    }

    pub fn site(&mut self, instance: Option<Handle>, attribute: Option<&'static str>) -> Site {
        Site { position: self.here(), instance, attribute }
    }

    fn run(&mut self, is_last: bool) -> Result<usize> {
        // quick-xml would drop a leading U+FEFF without counting it.
        let skipped = self.chunk.len() - self.chunk.trim_start_matches('\u{feff}').len();
        self.add_text(&self.chunk[..skipped], 0)?;
        let mut events = quick_xml::Reader::from_str(&self.chunk[skipped..]);
        let config = events.config_mut();
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        let mut tag = Tag::default();
        let mut end = skipped;
        loop {
            events.config_mut().trim_text_start = self.state.text.is_empty() && !self.state.wants_text();
            let (event, before) = (events.read_event(), end);
            end = skipped + events.buffer_position() as usize;
            match event {
                Ok(Event::Start(content)) => {
                    self.start_tag(&mut tag, end - 1 - content.len(), end - 1, false)?
                }
                Ok(Event::Empty(content)) => {
                    self.start_tag(&mut tag, end - 2 - content.len(), end - 2, true)?;
                    self.note_boundary(end);
                }
                Ok(Event::End(name)) => self.end_tag(&name, before, end)?,
                Ok(Event::Text(text)) => {
                    let offset = end - text.len();
                    if text.bytes().fold(false, |any, byte| any | (byte == b'\r') | (byte == b'>')) {
                        self.add_unusual_text(&text.xml10_content(), offset)?;
                    } else {
                        self.add_text(&text, offset)?;
                    }
                }
                Ok(Event::Eof) => return Ok(self.chunk.len()),
                Ok(other) => self.rare_event(other, self.after_space(before))?,
                Err(error) => {
                    let start = skipped + events.error_position() as usize;
                    let is_cut = matches!(error, quick_xml::Error::Syntax(kind) if kind != SyntaxError::InvalidBangMarkup);
                    return if is_cut && !is_last {
                        Ok(start)
                    } else {
                        Err(describe(error).at(self.locate(start)))
                    };
                }
            }
        }
    }

    fn after_space(&self, offset: usize) -> usize {
        self.chunk.len() - self.chunk[offset..].trim_ascii_start().len()
    }

    #[inline]
    fn start_tag(&mut self, tag: &mut Tag<'a>, start: usize, end: usize, is_empty: bool) -> Result<()> {
        let depth = self.state.open_starts.len();
        if !self.state.text.is_empty() {
            self.keep_stray_text()?;
        }
        if let Some(Frame::Slot(_)) = self.state.frames.last() {
            self.settle_slot(start, end);
        }
        self.site_offset = Some(start - 1);
        if depth >= self.state.limits.max_depth {
            return Err(self.state.limits.too_deep());
        }
        self.state.limits.check_value_size(end - start)?;
        self.split_tag(tag, start, end)?;
        tag.is_empty = is_empty;
        self.state.tentative = None;
        let frames = self.state.frames.len();
        match self.state.frames.last() {
            Some(&Frame::Instance(InstanceFrame { handle, entity, .. })) => {
                self.open_attribute(tag, handle, entity)?
            }
            Some(Frame::Slot(_)) => self.open_item(tag)?,
            Some(&Frame::Markup(parent)) => self.open_markup(tag, parent.owner, "", parent.depth + 1)?,
            _ => self.open_in_envelope(tag)?,
        }
        if !is_empty {
            let name_len =
                tag.name.local.len() + tag.name.prefix.len() + usize::from(!tag.name.prefix.is_empty());
            self.state.open_starts.push(self.state.open_names.len());
            self.state.open_names.extend_from_slice(&self.chunk.as_bytes()[start..start + name_len]);
            return Ok(());
        }
        // An empty element may have been dealt with at once, without a frame.
        if self.state.frames.len() > frames {
            self.close()?;
        }
        self.state.namespaces.leave(depth);
        Ok(())
    }

    #[inline]
    fn end_tag(&mut self, name: &str, before: usize, end: usize) -> Result<()> {
        let matches = self.state.innermost_name() == Some(name.as_bytes());
        if self.state.is_guessing && self.state.open_starts.len() == self.base_depth {
            return if matches {
                Err(Error::syntax("the instances end here"))
            } else {
                self.guess_again(end)
            };
        }
        if !matches {
            let message = match self.state.innermost_name().map(String::from_utf8_lossy) {
                Some(open) => format!("the end tag {} does not close {}", quoted(name), quoted(&open)),
                None => format!("the end tag {} closes nothing", quoted(name)),
            };
            return Err(Error::syntax(message).at(self.locate(self.after_space(before))));
        }
        self.close()?;
        let start = self.state.open_starts.pop().unwrap_or_default();
        self.state.open_names.truncate(start);
        self.state.namespaces.leave(self.state.open_starts.len());
        self.note_boundary(end);
        Ok(())
    }

    /// Ends the innermost element's frame, or its two frames.
    #[inline]
    fn close(&mut self) -> Result<()> {
        loop {
            if !self.state.text.is_empty() && !self.takes_text() {
                self.keep_stray_text()?;
            }
            let shares_element = match self.state.frames.pop() {
                Some(Frame::Instance(frame)) => self.close_instance(frame),
                Some(Frame::Slot(slot)) => self.close_slot(slot),
                Some(Frame::Markup(frame)) => self.close_markup(frame),
                other => self.close_in_envelope(other),
            };
            self.state.text.clear();
            if !shares_element {
                return Ok(());
            }
        }
    }

    /// Whether the innermost element's text is its value.
    #[inline]
    fn takes_text(&self) -> bool {
        match self.state.frames.last() {
            Some(Frame::Slot(slot)) => slot.first_item == self.state.items.len(),
            Some(Frame::Markup(_) | Frame::HeaderField(..)) => true,
            _ => false,
        }
    }

    #[inline]
    fn note_boundary(&mut self, end: usize) {
        if self.state.is_guessing && self.state.open_starts.len() == self.base_depth {
            self.boundary = (end, self.builder.mark(), self.locator);
        }
    }

    /// An end tag without a start shows that all before it was nested.
    fn guess_again(&mut self, start: usize) -> Result<()> {
        self.builder.roll_back(Mark::default());
        self.state.text.clear();
        (self.start, self.locator) = (start, Locator::new(start, Position::START));
        self.note_boundary(start);
        Ok(())
    }

    #[inline]
    fn add_text(&mut self, text: &str, offset: usize) -> Result<()> {
        if self.state.text.is_empty() && !text.is_empty() && !self.takes_text() {
            self.site_offset = Some(offset);
        }
        self.state.limits.check_value_size(self.state.text.len() + text.len())?;
        self.state.text.push_str(text);
        Ok(())
    }

    #[cold]
    fn add_unusual_text(&mut self, text: &str, offset: usize) -> Result<()> {
        if text.contains("]]>") {
            return Err(
                Error::syntax("text may not hold `]]>`; write it as `]]&gt;`").at(self.locate(offset))
            );
        }
        self.add_text(text, offset)
    }

    #[cold]
    fn rare_event(&mut self, event: Event<'_>, offset: usize) -> Result<()> {
        let is_prolog = self.state.envelope.source.layout.is_none();
        if let Some(Frame::HeaderField(_, kind)) =
            self.state.frames.last_mut().filter(|_| self.state.text.is_empty())
        {
            match &event {
                Event::PI(instruction) if &**instruction == ABSENT_FIELD => *kind = FieldText::Absent,
                Event::CData(_) | Event::GeneralRef(_) => *kind = FieldText::Exact,
                _ => {}
            }
        }
        let outcome = match event {
            Event::CData(data) => self.add_text(&data.xml10_content(), offset),
            Event::GeneralRef(name) => {
                resolve(&name).and_then(|c| self.add_text(c.encode_utf8(&mut [0; 4]), offset))
            }
            Event::Decl(_) | Event::DocType(_) if !is_prolog => {
                Err(Error::syntax("a declaration must come before the root element"))
            }
            Event::DocType(declaration) if declaration.contains("<!ATTLIST") => {
                self.site_offset = Some(offset);
                let site = self.site(None, None);
                self.builder.warn(
                    Code::UnknownContent,
                    site,
                    "DOCTYPE",
                    "attribute defaults in a DOCTYPE are not applied".into(),
                );
                Ok(())
            }
            _ => Ok(()),
        };
        outcome.map_err(|error| error.at(self.locate(offset)))
    }
}

fn resolve(reference: &BytesRef<'_>) -> Result<char> {
    match reference.resolve_char_ref().map_err(describe)? {
        Some(c) if is_xml_char(c) => Ok(c),
        Some(c) => Err(illegal_character(c)),
        None => resolve_xml_entity(reference)
            .and_then(|text| text.chars().next())
            .ok_or_else(|| unknown_entity(reference)),
    }
}

fn unknown_entity(name: &str) -> Error {
    let reference = quoted(&format!("&{name};"));
    Error::syntax(format!("{reference} is not one of XML's five entities, and no others are expanded"))
}

pub(super) fn illegal_character(c: char) -> Error {
    Error::syntax(format!("XML 1.0 does not allow the character U+{:04X}", u32::from(c)))
}

pub(super) fn describe(error: quick_xml::Error) -> Error {
    use quick_xml::Error::{Escape, IllFormed, Syntax};
    match error {
        Escape(EscapeError::UnrecognizedEntity(_, name)) => unknown_entity(&name),
        Escape(EscapeError::UnterminatedEntity(_)) | IllFormed(IllFormedError::UnclosedReference) => {
            Error::syntax("`&` starts no reference; write it as `&amp;`")
        }
        Syntax(SyntaxError::InvalidBangMarkup) => {
            Error::syntax("`<!` starts no comment, CDATA section or DOCTYPE")
        }
        Syntax(cause) => Error::syntax(format!("the file is cut short: {cause}")),
        other => Error::syntax(other.to_string()),
    }
}
