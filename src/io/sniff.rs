//! Tells the formats apart by content.

use crate::{
    Code, Error, Format, Position, Result,
    diagnostic::{Locator, quoted},
};

/// Tells the format from the start of the decoded text. JSON Lines counts as JSON here.
pub(super) fn sniff(head: &[u8]) -> Result<Format> {
    let text = head.trim_ascii_start();
    let message = match text {
        [b'<', ..] => return Ok(Format::Xml),
        [b'{', ..] => return Ok(Format::Json),
        [b'/', b'*', ..] => return Ok(Format::Step),
        [] => "the input is empty".into(),
        _ if text.iter().zip(b"ISO-10303-21").all(|(a, b)| a.eq_ignore_ascii_case(b)) => {
            return Ok(Format::Step);
        }
        _ if crate::step::starts_file(head) => return Ok(Format::Step),
        _ => {
            let start = String::from_utf8_lossy(&text[..text.len().min(30)]);
            format!(
                "not ifcXML, JSON or STEP: the input starts with {}",
                quoted(start.lines().next().unwrap_or(""))
            )
        }
    };
    Err(Error::new(Code::UnknownFormat, message)
        .at(Locator::new(0, Position::START).locate(head, head.len() - text.len())))
}
