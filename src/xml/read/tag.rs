//! Splits a start tag into its name, the attributes that are ifcXML's own markup, and the rest.
//!
//! quick-xml's attribute iterator leaves out checks that well-formedness needs, and this is the hottest
//! loop of the reader.

use super::{events::Reader, namespaces::Space, state::Pos};
use crate::{
    Code, Error, Result,
    diagnostic::quoted,
    model::lexical::is_space,
    xml::{is_name, is_xml_char},
};
use quick_xml::{XmlVersion, events::attributes::Attribute, name::QName};
use std::borrow::Cow;

#[derive(Clone, Copy, Default)]
pub(super) struct Name<'a> {
    pub prefix: &'a str,
    pub local: &'a str,
    pub space: Space,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Id,
    Ref,
    Href,
    Type,
    Nil,
    Pos,
    ArraySize,
    ExtraBits,
    /// It repeats what the schema says, or where to find the schema.
    Hint,
    Namespace,
    Data,
}

pub(super) struct XmlAttribute<'a> {
    pub name: Name<'a>,
    pub value: Cow<'a, str>,
    pub kind: Kind,
    /// Where it starts in the chunk.
    pub offset: usize,
}

#[derive(Default)]
pub(super) struct Tag<'a> {
    pub name: Name<'a>,
    pub attributes: Vec<XmlAttribute<'a>>,
    /// A bit for each [`Kind`] that occurs.
    kinds: u16,
    pub is_empty: bool,
}

impl<'a> Tag<'a> {
    #[inline]
    pub fn has(&self, kind: Kind) -> bool {
        self.kinds & 1 << kind as u16 != 0
    }

    #[inline]
    pub fn get(&self, kind: Kind) -> Option<&str> {
        if !self.has(kind) {
            return None;
        }
        self.attributes
            .iter()
            .find(|attribute| attribute.kind == kind)
            .map(|attribute| attribute.value.trim_ascii())
    }

    pub fn named(&self, local: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.name.local == local)
            .map(|attribute| &*attribute.value)
    }

    #[inline]
    pub fn data(&self) -> impl Iterator<Item = &XmlAttribute<'a>> {
        self.attributes.iter().filter(|attribute| attribute.kind == Kind::Data)
    }

    #[inline]
    pub fn is_nil(&self) -> bool {
        self.get(Kind::Nil)
            .is_some_and(|value| value == "true" || value == "1" || value.eq_ignore_ascii_case("true"))
    }

    /// The local part of `xsi:type`.
    #[inline]
    pub fn type_name(&self) -> Option<&str> {
        self.get(Kind::Type)
            .map(|name| name.bytes().position(|b| b == b':').map_or(name, |colon| &name[colon + 1..]))
    }

    /// The id that the element refers to. An `href` can also be a web link on a definition.
    #[inline]
    pub fn target(&self) -> Option<&str> {
        self.get(Kind::Ref).filter(|id| !id.is_empty() || self.is_nil()).or_else(|| {
            let href = self.get(Kind::Href)?;
            let is_local =
                href.starts_with('#') || !(href.is_empty() || href.contains([':', '/', '\\', '.']));
            (self.is_nil() || is_local || self.is_empty && !self.has(Kind::Data) && !href.is_empty())
                .then(|| href.strip_prefix('#').unwrap_or(href))
        })
    }

    #[inline]
    pub fn pos(&self) -> Pos {
        let Some(text) = self.get(Kind::Pos) else { return Pos::NONE };
        if let Ok(place) = text.parse() {
            return Pos { row: 0, place };
        }
        let numbers = text.split_ascii_whitespace().map(|word| word.parse::<u32>().ok());
        match numbers.take(3).collect::<Vec<_>>()[..] {
            [Some(row), Some(place)] => Pos { row: row.saturating_add(1), place },
            _ => Pos::NONE,
        }
    }
}

/// The bytes that continue a name without a second look: ASCII letters, digits, `_`, `-` and `.`.
static PLAIN_NAME_BYTE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

const ONES: u64 = u64::MAX / 255;

#[inline(always)]
fn plain_name_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        // Names are nearly all letters, which are passed over eight at a time.
        if let Some(word) = bytes[at..].first_chunk::<8>() {
            let word = u64::from_le_bytes(*word);
            let lower = (word | (ONES * 0x20)) & (ONES * 0x7F);
            let letters = (lower + ONES * (0x80 - 0x61)) & !(lower + ONES * (0x80 - 0x7B)) & !word;
            let len = (!letters & (ONES << 7)).trailing_zeros() as usize / 8;
            at += len;
            if len == 8 {
                continue;
            }
        }
        match bytes.get(at) {
            Some(&byte) if PLAIN_NAME_BYTE[usize::from(byte)] => at += 1,
            _ => return at,
        }
    }
}

#[inline]
fn skip_space(bytes: &[u8], start: usize) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| is_space(byte)).count()
}

/// Finds where the local part of the name at `start` starts and ends, in a tag that ends at `tag_end`.
#[inline(always)]
fn split_name(chunk: &str, start: usize, tag_end: usize) -> Result<(usize, usize)> {
    // The `/` or `>` at the tag's end stops the scan.
    let bytes = chunk.as_bytes();
    let (mut local, mut end) = (start, plain_name_end(bytes, start));
    if bytes[end] == b':' && bytes[start] >= b'A' {
        local = end + 1;
        end = plain_name_end(bytes, local);
    }
    if end > local && bytes[local] >= b'A' && (end == tag_end || bytes[end] == b'=' || bytes[end] <= b' ') {
        return Ok((local, end));
    }
    split_unusual_name(&chunk[start..tag_end]).map(|(local, end)| (start + local, start + end))
}

#[cold]
fn split_unusual_name(text: &str) -> Result<(usize, usize)> {
    let whole = text.split(['=', ' ', '\t', '\r', '\n']).next().unwrap_or_default();
    let local = whole.split_once(':').filter(|(prefix, _)| is_name(prefix)).map_or(whole, |(_, local)| local);
    match is_name(local) {
        true => Ok((whole.len() - local.len(), whole.len())),
        false if whole.is_empty() => Err(Error::syntax("a name is missing; in text, write `<` as `&lt;`")),
        false => Err(Error::syntax(format!("{} is not an XML name", quoted(whole)))),
    }
}

impl<'a> Name<'a> {
    #[inline(always)]
    fn new(chunk: &'a str, start: usize, (local, end): (usize, usize)) -> Self {
        Self {
            prefix: if local == start { "" } else { &chunk[start..local - 1] },
            local: &chunk[local..end],
            space: Space::Ifc,
        }
    }
}

/// The length of the run at the start of `bytes` that has no `quote`, `&`, `<` or control character.
#[inline]
fn plain_value_len(bytes: &[u8], quote: u8) -> usize {
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let found =
            (equal(word, quote) | equal(word, b'&') | equal(word, b'<') | below(word, b' ')) & (ONES << 7);
        if found != 0 {
            return 8 * index + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len()
        + rest.iter().take_while(|&&byte| byte != quote && byte >= b' ' && !b"&<".contains(&byte)).count()
}

impl<'a> Reader<'a> {
    /// Fills `tag` from the text between `<` and `>` or `/>`, which lies at `start..end` in the chunk.
    #[inline]
    pub fn split_tag(&mut self, tag: &mut Tag<'a>, start: usize, end: usize) -> Result<()> {
        let parts = split_name(self.chunk, start, end)?;
        tag.name = Name::new(self.chunk, start, parts);
        tag.attributes.clear();
        tag.kinds = 0;
        let mut at = parts.1;
        while let offset = skip_space(self.chunk.as_bytes(), at)
            && offset < end
        {
            let after = if offset == at {
                Err(Error::syntax("expected a space here"))
            } else {
                self.push_attribute(tag, offset, end)
            };
            at = after.map_err(|error| error.at(self.locate(offset)))?;
        }
        tag.name.space = if tag.name.prefix.is_empty() {
            self.state.namespaces.default_space()
        } else {
            self.space_of(tag.name.prefix)
        };
        let mut may_repeat = false;
        for attribute in &mut tag.attributes {
            attribute.kind = self.classify(&mut attribute.name);
            may_repeat |= tag.kinds & 1 << attribute.kind as u16 != 0;
            tag.kinds |= 1 << attribute.kind as u16;
        }
        if may_repeat { self.check_repeats(tag) } else { Ok(()) }
    }

    /// Adds the attribute at `offset` to `tag`, and returns where it ends.
    #[inline(always)]
    fn push_attribute(&mut self, tag: &mut Tag<'a>, offset: usize, tag_end: usize) -> Result<usize> {
        let (chunk, bytes) = (self.chunk, &self.chunk.as_bytes()[..tag_end]);
        let parts = split_name(chunk, offset, tag_end)?;
        let open = match bytes.get(parts.1..parts.1 + 2) {
            Some(b"=\"") => parts.1 + 1,
            _ => opening_quote(bytes, parts.1).ok_or_else(|| {
                Error::syntax(format!(
                    "the attribute {} needs `=` and a value in quotes",
                    quoted(&chunk[offset..parts.1])
                ))
            })?,
        };
        // Looking past the tag is harmless, and lets a short value be read as one word.
        let mut close = open + 1 + plain_value_len(&chunk.as_bytes()[open + 1..], bytes[open]);
        let name = Name::new(chunk, offset, parts);
        if bytes.get(close) == Some(&bytes[open]) {
            tag.attributes.push(XmlAttribute {
                name,
                value: chunk[open + 1..close].into(),
                kind: Kind::Data,
                offset,
            });
        } else {
            let len = memchr::memchr(bytes[open], &bytes[open + 1..]);
            close = open + 1 + len.ok_or_else(|| Error::syntax("a quote is not closed"))?;
            tag.attributes.push(XmlAttribute {
                name,
                value: normalized(&chunk[open + 1..close])?,
                kind: Kind::Data,
                offset,
            });
        }
        if name.prefix == "xmlns" || name.prefix.is_empty() && name.local == "xmlns" {
            let (prefix, uri) = (
                if name.prefix.is_empty() { "" } else { name.local },
                &tag.attributes[tag.attributes.len() - 1].value,
            );
            self.state.namespaces.bind(prefix, uri, self.state.open_starts.len())?;
        }
        Ok(close + 1)
    }

    #[inline]
    fn space_of(&mut self, prefix: &str) -> Space {
        self.state.namespaces.space(prefix).unwrap_or_else(|| {
            let (site, message) =
                (self.site(None, None), format!("the prefix {} is not declared", quoted(prefix)));
            self.builder.warn(Code::UndeclaredPrefix, site, prefix, message);
            if prefix == "xsi" { Space::Xsi } else { Space::Ifc }
        })
    }

    #[inline(always)]
    fn classify(&mut self, name: &mut Name<'a>) -> Kind {
        if !name.prefix.is_empty() {
            if name.prefix == "xmlns" {
                return Kind::Namespace;
            }
            name.space = self.space_of(name.prefix);
        }
        match (name.space, name.local) {
            (Space::Ifc, "id") => Kind::Id,
            (Space::Ifc, "ref") => Kind::Ref,
            (Space::Ifc, "href") => Kind::Href,
            (Space::Ifc, "pos") => Kind::Pos,
            (Space::Ifc | Space::Xsi, "nil") => Kind::Nil,
            (Space::Xsi, "type") => Kind::Type,
            (Space::Ifc, "arraySize") => Kind::ArraySize,
            (Space::Ifc, "extraBits") => Kind::ExtraBits,
            (Space::Ifc, "cType" | "itemType")
            | (Space::Xsi, "schemaLocation" | "noNamespaceSchemaLocation") => Kind::Hint,
            (Space::Ifc, "xmlns") => Kind::Namespace,
            // `Id` is left alone: it is an attribute of several IFC2X3 entities.
            (Space::Ifc, "ID") => self.miscased(name, Kind::Id),
            (Space::Ifc, "Ref" | "REF") => self.miscased(name, Kind::Ref),
            (Space::Xsi, "Nil" | "NIL") => self.miscased(name, Kind::Nil),
            (Space::Xsi, "Type" | "TYPE") => self.miscased(name, Kind::Type),
            _ => Kind::Data,
        }
    }

    #[cold]
    fn miscased(&mut self, name: &Name<'_>, kind: Kind) -> Kind {
        let site = self.site(None, None);
        self.builder.warn_letter_case(site, name.local, &name.local.to_lowercase());
        kind
    }

    fn check_repeats(&mut self, tag: &Tag<'a>) -> Result<()> {
        let all = &tag.attributes;
        let repeat = if all.len() <= 16 {
            let same = |a: &Name, b: &Name| a.local == b.local && a.prefix == b.prefix;
            (1..all.len())
                .find(|&later| all[..later].iter().any(|earlier| same(&earlier.name, &all[later].name)))
        } else {
            let mut seen = foldhash::HashSet::default();
            all.iter().position(|attribute| !seen.insert((attribute.name.prefix, attribute.name.local)))
        };
        let Some(repeat) = repeat.map(|index| &all[index]) else { return Ok(()) };
        let message = format!("the attribute {} is given twice", quoted(repeat.name.local));
        Err(Error::syntax(message).at(self.locate(repeat.offset)))
    }
}

fn opening_quote(bytes: &[u8], name_end: usize) -> Option<usize> {
    let equals = Some(skip_space(bytes, name_end)).filter(|&at| bytes.get(at) == Some(&b'='))?;
    Some(skip_space(bytes, equals + 1)).filter(|&at| matches!(bytes.get(at), Some(b'"' | b'\'')))
}

/// Resolves references and turns line ends and tabs into spaces (XML 1.0, 3.3.3).
fn normalized(raw: &str) -> Result<Cow<'_, str>> {
    if raw.contains('<') {
        return Err(Error::syntax("an attribute's value holds `<`: write it as `&lt;`, or close the quote"));
    }
    let attribute = Attribute { key: QName(""), value: raw.into() };
    let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(super::events::describe)?;
    match value.chars().find(|&c| !is_xml_char(c)) {
        Some(c) => Err(super::events::illegal_character(c)),
        None => Ok(value),
    }
}
