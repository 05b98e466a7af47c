//! Splits a start tag that quick-xml found into its name and attributes.
//!
//! quick-xml's attribute iterator leaves out checks that well-formedness needs.

use super::{
    Cursor, Shape, XmlAttribute,
    characters::normalized,
    scan::{plain_value_end, space_end},
    tag::declared_prefix,
};
use crate::{Error, Result, diagnostic::quoted, model::lexical::is_space, xml::is_name};
use std::{borrow::Cow, ops::Range};

/// What a well-formed start tag has besides its attributes. Offsets count from its `<`.
#[derive(Clone, Copy)]
pub(super) struct TagForm {
    pub local_name_start: usize,
    pub name_end: usize,
    pub is_empty: bool,
    pub declares_prefixes: bool,
    pub shape: Option<Shape>,
}

/// Where the name and the attributes of a start tag lie.
#[inline(always)]
pub(super) fn content_of(tag: Range<usize>, is_empty: bool) -> Range<usize> {
    tag.start + "<".len()..tag.end - if is_empty { "/>".len() } else { ">".len() }
}

/// Checks the start tag at `tag`, and puts its attributes in place of the given ones.
pub(super) fn split<'t>(
    piece: &'t str,
    tag: Range<usize>,
    is_empty: bool,
    attributes: &mut Vec<XmlAttribute<'t>>,
    cursor: &mut Cursor<'_>,
) -> Result<TagForm> {
    let content = content_of(tag.clone(), is_empty);
    let text = &piece[..content.end];
    let name = name_at(text, content.start).map_err(|error| error.at(cursor.locate(tag.start)))?;

    attributes.clear();
    let mut names = Vec::new();
    let mut at = name.end;
    while let offset = space_end(text.as_bytes(), at)
        && offset < text.len()
    {
        let mut located = |error: Error| error.at(cursor.locate(offset));
        if offset == at {
            return Err(located(Error::syntax("expected a space here")));
        }

        let name = name_at(text, offset).map_err(&mut located)?;
        let quote = opening_quote(text, offset..name.end).map_err(&mut located)?;
        let (value, end) = attribute_value(text, quote + 1, text.as_bytes()[quote]).map_err(located)?;
        attributes.push(XmlAttribute { value, offset });
        names.push((name.prefix, name.local));
        at = end;
    }

    if let Some(index) = first_repeat(&names) {
        let (_, local) = names[index];
        let error = Error::syntax(format!("the attribute {} is given twice", quoted(local)));
        return Err(error.at(cursor.locate(attributes[index].offset)));
    }

    let name_end = name.end - tag.start;
    Ok(TagForm {
        local_name_start: name_end - name.local.len(),
        name_end,
        is_empty,
        declares_prefixes: names.iter().any(|(prefix, local)| declared_prefix(prefix, local).is_some()),
        shape: None,
    })
}

fn first_repeat(names: &[(&str, &str)]) -> Option<usize> {
    if names.len() <= 16 {
        return (1..names.len()).find(|&index| names[..index].contains(&names[index]));
    }

    let mut seen = foldhash::HashSet::default();
    names.iter().position(|name| !seen.insert(name))
}

struct WrittenName<'t> {
    prefix: &'t str,
    local: &'t str,
    end: usize,
}

/// The name at `start`. Here and below, `text` ends where the tag's content does.
fn name_at(text: &str, start: usize) -> Result<WrittenName<'_>> {
    let end = start + text[start..].bytes().take_while(|&byte| byte != b'=' && !is_space(byte)).count();
    let whole = &text[start..end];
    if whole.is_empty() {
        return Err(Error::syntax("a name is missing; in text, write `<` as `&lt;`"));
    }

    let (prefix, local) = whole.split_once(':').filter(|(prefix, _)| is_name(prefix)).unwrap_or(("", whole));
    if !is_name(local) {
        return Err(Error::syntax(format!("{} is not an XML name", quoted(whole))));
    }
    Ok(WrittenName { prefix, local, end })
}

fn opening_quote(text: &str, name: Range<usize>) -> Result<usize> {
    let bytes = text.as_bytes();
    let equals = space_end(bytes, name.end);
    if bytes.get(equals) == Some(&b'=') {
        let quote = space_end(bytes, equals + 1);
        if matches!(bytes.get(quote), Some(b'"' | b'\'')) {
            return Ok(quote);
        }
    }
    Err(Error::syntax(format!("the attribute {} needs `=` and a value in quotes", quoted(&text[name]))))
}

/// The value that starts at `start`, and where its closing `quote` ends.
pub(super) fn attribute_value(text: &str, start: usize, quote: u8) -> Result<(Cow<'_, str>, usize)> {
    let end = plain_value_end(text.as_bytes(), start);
    if text.as_bytes().get(end) == Some(&quote) {
        return Ok((text[start..end].into(), end + 1));
    }

    let rest = &text.as_bytes()[end..];
    let end = end + memchr::memchr(quote, rest).ok_or_else(|| Error::syntax("a quote is not closed"))?;
    Ok((normalized(&text[start..end])?, end + 1))
}
