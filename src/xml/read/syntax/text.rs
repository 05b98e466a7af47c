//! The text between two tags, joined across references, CDATA sections and comments.

use super::cursor::{Cursor, Spot};
use crate::{Error, Result, diagnostic::quoted};
use std::borrow::Cow;

pub(crate) struct Text<'t> {
    /// Nearly all text is one run of the input, and is borrowed.
    content: Cow<'t, str>,
    start: Spot,
    starts_escaped: bool,
}

impl Default for Text<'_> {
    #[inline]
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<'t> Text<'t> {
    pub const NONE: &'static Text<'static> = &Text::EMPTY;
    const EMPTY: Self = Self { content: Cow::Borrowed(""), start: Spot::Offset(0), starts_escaped: false };

    #[inline]
    pub fn as_str(&self) -> &str {
        &self.content
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.content.is_empty()
    }

    /// Whether it starts with a reference or a CDATA section, which shows that its white space is meant.
    pub fn starts_escaped(&self) -> bool {
        self.starts_escaped
    }

    pub(super) fn start(&self) -> Spot {
        self.start
    }

    #[inline(always)]
    pub(super) fn push(&mut self, run: Cow<'t, str>, offset: usize) {
        if self.is_empty() {
            self.content = run;
            self.start = Spot::Offset(offset);
        } else {
            self.content.to_mut().push_str(&run);
        }
    }

    /// Adds what a reference or a CDATA section stands for.
    pub(super) fn push_escaped(&mut self, run: Cow<'t, str>, offset: usize) {
        self.starts_escaped |= self.is_empty();
        self.push(run, offset);
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.content = Cow::Borrowed("");
        self.starts_escaped = false;
    }

    /// The same text, free of the piece that it was found in.
    pub(super) fn into_owned(self, cursor: &mut Cursor<'_>) -> Text<'static> {
        let start = Spot::Position(cursor.position_of(self.start));
        Text { content: self.content.into_owned().into(), start, starts_escaped: self.starts_escaped }
    }

    /// Only white space may stand outside the root element.
    pub(super) fn refuse_outside_root(&self, cursor: &mut Cursor<'_>) -> Result<()> {
        let words = self.content.trim_ascii();
        if words.is_empty() {
            return Ok(());
        }

        let message = format!("the text {} stands outside the root element", quoted(words));
        Err(Error::syntax(message).at(cursor.position_of(self.start)))
    }
}
