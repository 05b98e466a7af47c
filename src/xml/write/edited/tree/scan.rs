//! Finds the tags in a text that is known to be well-formed.

use quick_xml::Reader;
use std::ops::Range;

/// Where the first start tag, end tag or empty-element tag at or after `offset` lies.
pub(super) fn next_tag(text: &str, mut offset: usize) -> Option<Range<usize>> {
    let bytes = text.as_bytes();
    loop {
        let start = offset + memchr::memchr(b'<', &bytes[offset..])?;
        if !matches!(bytes.get(start + 1)?, b'!' | b'?') {
            return Some(start..tag_end(bytes, start)?);
        }

        // Comments, CDATA sections, processing instructions and the DOCTYPE may hold what looks like a tag.
        let mut reader = Reader::from_str(&text[start..]);
        reader.read_event().ok()?;
        offset = start + usize::try_from(reader.buffer_position()).ok()?;
    }
}

/// Behind the first `>` that is not between quotes.
fn tag_end(bytes: &[u8], mut offset: usize) -> Option<usize> {
    loop {
        offset += memchr::memchr3(b'>', b'"', b'\'', &bytes[offset..])?;
        let found = bytes[offset];
        offset += 1;
        if found == b'>' {
            return Some(offset);
        }
        offset += memchr::memchr(found, &bytes[offset..])? + 1;
    }
}
