//! Names and attributes in start tags.

use super::{
    Indentation, Node, Tree,
    gaps::{LINE_ENDS, remarks},
};
use std::{borrow::Cow, ops::Range};

#[derive(Clone)]
pub(crate) struct XmlAttribute<'t> {
    /// The white space before the name.
    pub separator: &'t str,
    /// With any prefix.
    pub name: &'t str,
    /// As it is spelt between the quotes.
    pub spelling: &'t str,
    pub quote: char,
    /// Where it lies in the tag, from the separator to the closing quote.
    span: Range<usize>,
}

impl<'t> XmlAttribute<'t> {
    pub fn value(&self) -> Cow<'t, str> {
        quick_xml::escape::unescape(self.spelling).unwrap_or(self.spelling.into())
    }
}

/// The prefix, which may be empty, and the local name.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    // Names are too short for `split_once` to pay.
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => ("", name),
    }
}

fn name_end(tag: &str) -> usize {
    let mut rest = tag.as_bytes();
    while let [byte, after @ ..] = rest
        && !matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | b'/' | b'>')
    {
        rest = after;
    }
    tag.len() - rest.len()
}

/// With any prefix.
pub(crate) fn name_of(tag: &str) -> &str {
    tag.get(1..name_end(tag)).unwrap_or_default()
}

pub(crate) fn attributes_of(tag: &str) -> impl Iterator<Item = XmlAttribute<'_>> {
    let mut start = name_end(tag);
    std::iter::from_fn(move || {
        let equals = start + tag[start..].bytes().position(|byte| byte == b'=')?;
        let (head, rest) = (&tag[start..equals], &tag[equals + 1..]);
        let name = head.trim_ascii_start();
        let separator = &head[..head.len() - name.len()];

        let quoted = rest.trim_ascii_start();
        let [quote @ (b'"' | b'\''), value @ ..] = quoted.as_bytes() else { return None };
        let len = memchr::memchr(*quote, value)?;
        let (quote, spelling, after) = (char::from(*quote), &quoted[1..=len], &quoted[len + 2..]);

        let span = start..tag.len() - after.len();
        start = span.end;
        Some(XmlAttribute { separator, name: name.trim_ascii_end(), spelling, quote, span })
    })
}

/// Adapts text that is escaped for double quotes.
fn between(quote: char, escaped: &str) -> Cow<'_, str> {
    match quote {
        '\'' => escaped.replace("&quot;", "\"").replace('\'', "&apos;").into(),
        _ => escaped.into(),
    }
}

impl Tree<'_> {
    /// With any prefix.
    pub fn name(&self, node: Node) -> &str {
        name_of(&self[node].start_tag)
    }

    pub fn prefix(&self, node: Node) -> &str {
        split_name(self.name(node)).0
    }

    pub fn local_name(&self, node: Node) -> &str {
        split_name(self.name(node)).1
    }

    pub fn start_tag(&self, node: Node) -> &str {
        &self[node].start_tag
    }

    pub fn attributes(&self, node: Node) -> impl Iterator<Item = XmlAttribute<'_>> {
        attributes_of(&self[node].start_tag)
    }

    pub fn attribute(&self, node: Node, name: &str) -> Option<XmlAttribute<'_>> {
        self.attributes(node).find(|attribute| attribute.name == name)
    }

    pub fn rename(&mut self, node: Node, name: &str) {
        let (old_len, element) = (self.name(node).len(), &mut self[node]);
        element.start_tag.to_mut().replace_range(1..1 + old_len, name);
        if !element.end_tag.is_empty() {
            element.end_tag.to_mut().replace_range(2..2 + old_len, name);
        }
    }

    /// Gives an attribute that is there another value, which is escaped for double quotes.
    pub fn set_attribute(&mut self, node: Node, name: &str, escaped: &str) {
        let Some(XmlAttribute { spelling, quote, span, .. }) = self.attribute(node, name) else { return };
        let value = span.end - 1 - spelling.len()..span.end - 1;
        self[node].start_tag.to_mut().replace_range(value, &between(quote, escaped));
    }

    /// Adds an attribute behind the first `place` of the others, spaced and quoted as they are.
    pub fn insert_attribute(&mut self, node: Node, place: usize, name: &str, escaped: &str) {
        self.remove_attribute(node, name);
        let others: Vec<_> = self.attributes(node).collect();
        let before = others[..place.min(others.len())].last();
        let offset = before.map_or(1 + self.name(node).len(), |before| before.span.end);

        // The first attribute often shares the name's line where the others have their own.
        let model = others.get(place.max(1)).or(others.last());
        let separator = if place == 0 { others.first() } else { model };
        let separator =
            separator.map(|model| model.separator).filter(|space| space.contains(LINE_ENDS)).unwrap_or(" ");
        let quote = model.map_or(self.indentation.quote, |model| model.quote);

        let text = format!("{separator}{name}={quote}{}{quote}", between(quote, escaped));
        self[node].start_tag.to_mut().insert_str(offset, &text);
    }

    pub fn push_attribute(&mut self, node: Node, name: &str, escaped: &str) {
        self.insert_attribute(node, usize::MAX, name, escaped);
    }

    /// Like [`Self::push_attribute`], for a tag that [`Self::reset_tag`] made, which has no style of its own to follow.
    pub fn push_plain_attribute(&mut self, node: Node, name: &str, escaped: &str) {
        if self[node].start_tag.contains(name) {
            self.remove_attribute(node, name);
        }

        let Indentation { quote, empty_tag_end, .. } = self.indentation;
        let end = if self[node].end_tag.is_empty() { empty_tag_end } else { ">" };
        let tag = self[node].start_tag.to_mut();
        tag.truncate(tag.len() - end.len());
        tag.push(' ');
        tag.push_str(name);
        tag.push('=');
        tag.push(quote);
        tag.push_str(&between(quote, escaped));
        tag.push(quote);
        tag.push_str(end);
    }

    pub fn remove_attribute(&mut self, node: Node, name: &str) {
        if let Some(XmlAttribute { span, .. }) = self.attribute(node, name) {
            self[node].start_tag.to_mut().replace_range(span, "");
        }
    }

    /// Replaces the start tag of a node that [`Self::parse_loose`] gave with one that has no attributes.
    /// Returns the old one.
    pub fn reset_tag(&mut self, node: Node) -> String {
        let end = if self[node].end_tag.is_empty() { self.indentation.empty_tag_end } else { ">" };
        let old = std::mem::take(&mut self[node].start_tag).into_owned();

        let mut tag = String::with_capacity(old.len() + end.len());
        tag.push_str(&old[..name_end(&old)]);
        tag.push_str(end);
        self[node].start_tag = tag.into();
        old
    }

    /// Replaces the text of an element without children. Its comments stay.
    pub fn set_text(&mut self, node: Node, escaped: &str) {
        let content: String = [escaped].into_iter().chain(remarks(&self[node].tail)).collect();
        if !content.is_empty() {
            self.give_end_tag(node);
        } else if !self[node].end_tag.is_empty() {
            let (end, element) = (self.indentation.empty_tag_end, &mut self[node]);
            let open = element.start_tag.trim_end_matches('>').trim_ascii_end();
            (element.start_tag, element.end_tag) = (format!("{open}{end}").into(), "".into());
        }
        self[node].tail = content.into();
    }

    /// Turns an empty-element tag into a start tag and an end tag.
    pub fn give_end_tag(&mut self, node: Node) {
        let Some(open) = self[node].start_tag.strip_suffix("/>") else { return };
        let (open_len, end_tag) = (open.trim_ascii_end().len(), ["</", self.name(node), ">"].concat());
        let start_tag = self[node].start_tag.to_mut();
        start_tag.truncate(open_len);
        start_tag.push('>');
        self[node].end_tag = end_tag.into();
    }

    /// Passes the white space before each attribute through `change`.
    pub(super) fn respace_tag(&mut self, node: Node, change: impl Fn(&str) -> String) {
        let tag = &self[node].start_tag;
        let (mut spaced, mut copied) = (String::new(), 0);
        for XmlAttribute { separator, span, .. } in attributes_of(tag) {
            spaced.extend([&tag[copied..span.start], &change(separator)]);
            copied = span.start + separator.len();
        }
        self[node].start_tag = (spaced + &tag[copied..]).into();
    }
}
