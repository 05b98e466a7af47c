//! Keys from JSON may hold any character. As XML names they use the `_x0020_` escapes of SQL/XML and .NET.

use super::{is_name_char, is_name_start};
use std::borrow::Cow;

/// The escape that stands for an empty name.
const EMPTY: &str = "_x_";

pub(super) fn escape(name: &str) -> String {
    let mut escaped = String::from(if name.is_empty() { EMPTY } else { "" });
    for (at, c) in name.char_indices() {
        let is_legal = if at == 0 { is_name_start(c) } else { is_name_char(c) };
        let is_ambiguous =
            leading_escape(&name[at..]).is_some() || at == 0 && matches!(name, EMPTY | "xmlns");
        if is_legal && !is_ambiguous {
            escaped.push(c);
        } else {
            escaped += &escape_char(c);
        }
    }
    escaped
}

pub(super) fn escape_char(c: char) -> String {
    format!("_x{:04X}_", u32::from(c))
}

pub(super) fn unescape(name: &str) -> Cow<'_, str> {
    if !name.contains("_x") {
        return name.into();
    }
    let (mut plain, mut rest) = (String::new(), if name == EMPTY { "" } else { name });
    while let Some(first) = rest.chars().next() {
        let (c, len) = leading_escape(rest).unwrap_or((first, first.len_utf8()));
        plain.push(c);
        rest = &rest[len..];
    }
    plain.into()
}

fn leading_escape(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix("_x")?;
    let len = rest.bytes().take(7).take_while(u8::is_ascii_hexdigit).count();
    // What follows the digits may be escaped itself, and so start with `_`.
    let is_closed = (4..=6).contains(&len) && rest[len..].starts_with(|c| c == '_' || !is_name_char(c));
    Some((char::from_u32(u32::from_str_radix(&rest[..len], 16).ok().filter(|_| is_closed)?)?, len + 3))
}
