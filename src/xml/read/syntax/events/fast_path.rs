//! Reads plain tokens without quick-xml: text that means what it says, start tags of a known shape, and the end tag
//! that is due. It stops before anything else, so it never has to find or explain a fault of syntax.

use super::Events;
use crate::{
    Result,
    xml::read::syntax::{
        Handler,
        scan::{plain_text_end, space_end, stands_at},
    },
};

impl Events<'_, '_> {
    /// Goes on from where no text is pending, and leaves `token_end` where quick-xml must take over.
    #[inline(never)]
    pub(super) fn read_plain_tokens(&mut self, handler: &mut impl Handler) -> Result<()> {
        while let Some(start) = self.text_before_tag(handler)? {
            let is_read = match self.piece.as_bytes().get(start + 1) {
                Some(b'/') => self.due_end_tag(start, handler),
                _ => self.known_start_tag(start, handler)?,
            };
            if !is_read {
                break;
            }
        }
        Ok(())
    }

    /// Reads up to the next `<` and returns where that is, unless the text before it is not plain.
    #[inline(always)]
    fn text_before_tag(&mut self, handler: &impl Handler) -> Result<Option<usize>> {
        let bytes = self.piece.as_bytes();
        let is_at_tag = |offset: usize| bytes.get(offset) == Some(&b'<');

        let mut start = self.token_end;
        if is_at_tag(start) {
            return Ok(Some(start));
        }
        if bytes.get(start).is_some_and(|&byte| byte <= b' ') && !handler.keeps_leading_space() {
            start = space_end(bytes, start);
            if is_at_tag(start) {
                return Ok(Some(start));
            }
        }

        let end = plain_text_end(bytes, start);
        if !is_at_tag(end) {
            return Ok(None);
        }
        self.token_end = end;
        self.add_text(self.piece[start..end].into(), start)?;
        Ok(Some(end))
    }

    /// Reads the start tag at `start` if its shape is known. Returns whether it did.
    #[inline(always)]
    fn known_start_tag(&mut self, start: usize, handler: &mut impl Handler) -> Result<bool> {
        let Some((form, end)) = self.parser.shapes.split(self.piece, start, &mut self.attributes) else {
            return Ok(false);
        };

        self.token_end = end;
        let depth = self.admit_element(start..end, form.is_empty, handler)?;
        self.open_element(start, form, depth, handler)?;
        Ok(true)
    }

    /// Reads the end tag at `start` if it closes an element of this piece. Returns whether it did.
    #[inline(always)]
    fn due_end_tag(&mut self, start: usize, handler: &mut impl Handler) -> bool {
        let Some(name) = self.open.last() else { return false };
        let name = &self.piece[name.clone()];

        let bytes = self.piece.as_bytes();
        let name_start = start + "</".len();
        let name_end = name_start + name.len();
        if bytes.get(name_end) != Some(&b'>') || !stands_at(bytes, name_start, name.as_bytes()) {
            return false;
        }

        self.token_end = name_end + 1;
        self.close_element(name, handler);
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        Limits,
        xml::read::syntax::{Parser, events::Events, tests::Log},
    };

    #[test]
    fn it_stops_only_before_what_is_new_or_not_plain() {
        for (plain, rest) in [
            ("<b x='2' y=\"it's &lt;\">text</b>\n<c /><b x='' y=\"\"><c /></b>", ""),
            ("<c />", "<c/>"),
            ("", "<b x='2'>"),
            ("", "<b x='<' y=\"\">"),
            ("", "<b x='&nbsp;' y=\"\">"),
            ("", "<b x='2' y=\"cut"),
            ("<b x='' y=\"\">", "1 &amp; 2</b>"),
            ("<b x='' y=\"\">", "]]></b>"),
            ("<b x='' y=\"\">text", "</c>"),
            ("<b x='' y=\"\">", "</b >"),
            ("<c />", "<!-- -->"),
            ("<c />", "</a>"),
        ] {
            let (mut parser, mut log) = (Parser::new(Limits::default(), "UTF-8"), Log::default());
            parser.feed(b"<a><b x='1' y=\"\"></b><c />", false, &mut log).unwrap();

            let piece = [plain, rest].concat();
            let mut events = Events::new(&mut parser, &piece);
            events.read_plain_tokens(&mut log).unwrap();
            assert_eq!(&piece[events.token_end..], rest);
        }
    }
}
