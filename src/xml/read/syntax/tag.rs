//! Splits a start tag into its name and attributes, and resolves their prefixes.
//!
//! quick-xml's attribute iterator leaves out checks that well-formedness needs, and this is the hottest
//! loop of the reader.

use super::{
    Cursor, Namespace, Namespaces,
    characters::normalized,
    scan::{plain_name_end, plain_value_len, skip_space},
};
use crate::{Error, Result, diagnostic::quoted, xml::is_name};
use std::{borrow::Cow, ops::Range};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Name<'t> {
    /// Empty if there is none.
    pub prefix: &'t str,
    pub local: &'t str,
    pub namespace: Namespace,
}

pub(crate) struct XmlAttribute<'t> {
    pub name: Name<'t>,
    pub value: Cow<'t, str>,
    /// Where it starts, for a [`Cursor`].
    pub offset: usize,
}

pub(crate) struct StartTag<'t> {
    pub name: Name<'t>,
    /// In the order written, declarations of namespaces included.
    pub attributes: &'t [XmlAttribute<'t>],
    /// The bindings in scope, this tag's own included.
    pub namespaces: &'t Namespaces,
    /// How many of the last of those are this tag's own.
    pub new_bindings: usize,
    /// Where its `<` is, for a [`Cursor`].
    pub offset: usize,
    /// Whether it is an empty-element tag.
    pub is_empty: bool,
}

/// Splits the start tags of one piece of text.
pub(super) struct Splitter<'t> {
    piece: &'t str,
    /// Those of the last tag.
    attributes: Vec<XmlAttribute<'t>>,
}

impl<'t> Splitter<'t> {
    pub fn new(piece: &'t str) -> Self {
        Self { piece, attributes: Vec::new() }
    }

    /// Splits the tag whose `content` lies between `<` and `>` or `/>`, and binds the prefixes that it declares
    /// for an element at `depth`.
    #[inline(always)]
    pub fn split<'s>(
        &'s mut self,
        content: Range<usize>,
        is_empty: bool,
        namespaces: &'s mut Namespaces,
        depth: usize,
        cursor: &mut Cursor<'_>,
    ) -> Result<StartTag<'s>> {
        let offset = content.start - 1;
        let (mut name, name_end) = name_at(self.piece, content.start, content.end)
            .map_err(|error| error.at(cursor.locate(offset)))?;

        self.attributes.clear();
        let mut new_bindings = 0;
        if name_end < content.end {
            new_bindings = self.split_attributes(name_end..content.end, namespaces, depth, cursor)?;
        }

        name.namespace = namespaces.resolve(name.prefix);
        Ok(StartTag { name, attributes: &self.attributes, namespaces, new_bindings, offset, is_empty })
    }

    /// Returns how many prefixes they bind.
    #[inline]
    fn split_attributes(
        &mut self,
        Range { start: mut at, end }: Range<usize>,
        namespaces: &mut Namespaces,
        depth: usize,
        cursor: &mut Cursor<'_>,
    ) -> Result<usize> {
        let mut new_bindings = 0;
        let mut seen = NameFilter::default();
        while let offset = skip_space(self.piece.as_bytes(), at)
            && offset < end
        {
            let mut located = |error: Error| error.at(cursor.locate(offset));
            if offset == at {
                return Err(located(Error::syntax("expected a space here")));
            }

            let (mut name, name_end) = name_at(self.piece, offset, end).map_err(&mut located)?;
            let (value, value_end) = value_after(self.piece, offset..name_end, end).map_err(&mut located)?;
            at = value_end;

            if let Some(prefix) = name.declared_prefix() {
                name.namespace = Namespace::Declaration;
                new_bindings += usize::from(namespaces.bind(prefix, &value, depth).map_err(located)?);
            } else if !name.prefix.is_empty() {
                name.namespace = namespaces.resolve(name.prefix);
            }
            seen.insert(name.local);
            self.attributes.push(XmlAttribute { name, value, offset });
        }

        if new_bindings > 0 {
            self.resolve_again(namespaces);
        }
        if seen.may_have_repeat {
            self.check_repeats(cursor)?;
        }
        Ok(new_bindings)
    }

    /// A declaration also holds for the attributes before it.
    #[cold]
    fn resolve_again(&mut self, namespaces: &Namespaces) {
        for XmlAttribute { name, .. } in &mut self.attributes {
            if !matches!(name.namespace, Namespace::None | Namespace::Declaration) {
                name.namespace = namespaces.resolve(name.prefix);
            }
        }
    }

    fn check_repeats(&self, cursor: &mut Cursor<'_>) -> Result<()> {
        let all = &self.attributes;
        let written = |index: usize| (all[index].name.local, all[index].name.prefix);
        let repeat = if all.len() <= 16 {
            (1..all.len()).find(|&later| (0..later).any(|earlier| written(earlier) == written(later)))
        } else {
            let mut seen = foldhash::HashSet::default();
            (0..all.len()).find(|&index| !seen.insert(written(index)))
        };

        let Some(repeat) = repeat.map(|index| &all[index]) else { return Ok(()) };
        let message = format!("the attribute {} is given twice", quoted(repeat.name.local));
        Err(Error::syntax(message).at(cursor.locate(repeat.offset)))
    }
}

/// Rules out repeated names in most tags, with one bit for each name.
#[derive(Default)]
struct NameFilter {
    bits: u64,
    may_have_repeat: bool,
}

impl NameFilter {
    #[inline(always)]
    fn insert(&mut self, name: &str) {
        let first = name.bytes().next().unwrap_or_default();
        let bit = 1 << ((usize::from(first) + 7 * name.len()) % 64);
        self.may_have_repeat |= self.bits & bit != 0;
        self.bits |= bit;
    }
}

impl<'t> Name<'t> {
    /// The length as written, with any prefix.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.local.len() + if self.prefix.is_empty() { 0 } else { self.prefix.len() + 1 }
    }

    /// The prefix that an attribute of this name binds, which is empty for the default.
    #[inline(always)]
    fn declared_prefix(&self) -> Option<&'t str> {
        match (self.prefix, self.local) {
            ("", "xmlns") => Some(""),
            ("xmlns", prefix) => Some(prefix),
            _ => None,
        }
    }
}

/// The name at `start`, in a tag that ends at `tag_end`, and where the name ends.
#[inline(always)]
fn name_at(piece: &str, start: usize, tag_end: usize) -> Result<(Name<'_>, usize)> {
    // The `/` or `>` at the tag's end stops each scan.
    let bytes = piece.as_bytes();
    let mut local = start..plain_name_end(bytes, start);
    if bytes[local.end] == b':' && bytes[start] >= b'A' {
        local = local.end + 1..plain_name_end(bytes, local.end + 1);
    }

    let starts_well = local.end > local.start && bytes[local.start] >= b'A';
    let ends_well = local.end == tag_end || bytes[local.end] == b'=' || bytes[local.end] <= b' ';
    if !(starts_well && ends_well) {
        local = unusual_local_name(piece, start, tag_end)?;
    }

    let end = local.end;
    let prefix = if local.start == start { "" } else { &piece[start..local.start - 1] };
    Ok((Name { prefix, local: &piece[local], namespace: Namespace::None }, end))
}

/// Where the local part of a name lies that is not plain ASCII.
#[cold]
fn unusual_local_name(piece: &str, start: usize, tag_end: usize) -> Result<Range<usize>> {
    let whole = piece[start..tag_end].split(['=', ' ', '\t', '\r', '\n']).next().unwrap_or_default();
    if whole.is_empty() {
        return Err(Error::syntax("a name is missing; in text, write `<` as `&lt;`"));
    }

    let parts = whole.split_once(':').filter(|(prefix, _)| is_name(prefix));
    let local = parts.map_or(whole, |(_, local)| local);
    if !is_name(local) {
        return Err(Error::syntax(format!("{} is not an XML name", quoted(whole))));
    }

    let end = start + whole.len();
    Ok(end - local.len()..end)
}

/// The value of the attribute whose name lies at `name`, and where its closing quote ends.
#[inline(always)]
fn value_after(piece: &str, name: Range<usize>, tag_end: usize) -> Result<(Cow<'_, str>, usize)> {
    let tag = &piece.as_bytes()[..tag_end];
    let start = match tag.get(name.end..name.end + 2) {
        Some(b"=\"") => name.end + 2,
        _ => opening_quote(&piece[..tag_end], name)? + 1,
    };
    let quote = tag[start - 1];

    // Looking past the tag is harmless, and lets a short value be read as one word.
    let end = start + plain_value_len(&piece.as_bytes()[start..], quote);
    if tag.get(end) == Some(&quote) {
        return Ok((piece[start..end].into(), end + 1));
    }

    let len = memchr::memchr(quote, &tag[start..]).ok_or_else(|| Error::syntax("a quote is not closed"))?;
    Ok((normalized(&piece[start..start + len])?, start + len + 1))
}

fn opening_quote(tag: &str, name: Range<usize>) -> Result<usize> {
    let bytes = tag.as_bytes();
    let equals = skip_space(bytes, name.end);
    if bytes.get(equals) == Some(&b'=') {
        let quote = skip_space(bytes, equals + 1);
        if matches!(bytes.get(quote), Some(b'"' | b'\'')) {
            return Ok(quote);
        }
    }
    Err(Error::syntax(format!("the attribute {} needs `=` and a value in quotes", quoted(&tag[name]))))
}
