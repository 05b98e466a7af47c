//! The input's own words, made fit for a message.

use std::borrow::Cow;

/// Escapes what could end a line, steer a terminal or reorder the text around it.
///
/// ```
/// assert_eq!(ifcxml::inert("Wand \u{1b}[2J\n"), r"Wand \u{1b}[2J\n");
/// ```
pub fn inert(text: &str) -> Cow<'_, str> {
    let is_active = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(is_active) {
        return text.into();
    }
    text.chars().map(|c| if is_active(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The input's own words in backticks, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
