//! A start tag as a handler sees it. Its names are only taken apart and resolved when they are asked for.

use super::{Namespace, Namespaces, Shape};
use crate::model::lexical::is_space;
use std::borrow::Cow;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Name<'t> {
    /// Empty if there is none.
    pub prefix: &'t str,
    pub local: &'t str,
    pub namespace: Namespace,
}

pub(crate) struct XmlAttribute<'t> {
    pub value: Cow<'t, str>,
    /// Where it starts, for a [`Cursor`](super::Cursor).
    pub offset: usize,
}

pub(crate) struct StartTag<'t> {
    /// The text that the offsets count in.
    pub(super) piece: &'t str,
    pub local_name: &'t str,
    /// In the order written, declarations of namespaces included.
    pub attributes: &'t [XmlAttribute<'t>],
    /// The bindings in scope, this tag's own included.
    pub namespaces: &'t Namespaces,
    /// How many of the last of those are this tag's own.
    pub new_bindings: usize,
    /// Where its `<` is, for a [`Cursor`](super::Cursor).
    pub offset: usize,
    /// Whether it is an empty-element tag.
    pub is_empty: bool,
    /// Tags of one shape, from one parser, differ only in their values and in the bindings in scope.
    pub shape: Option<Shape>,
}

impl<'t> StartTag<'t> {
    pub fn name(&self) -> Name<'t> {
        let (prefix, local) = name_parts(self.piece, self.offset + "<".len());
        Name { prefix, local, namespace: self.namespaces.resolve(prefix) }
    }

    /// The name of one of its attributes.
    pub fn name_of(&self, attribute: &XmlAttribute<'_>) -> Name<'t> {
        let (prefix, local) = name_parts(self.piece, attribute.offset);
        let namespace = match prefix {
            _ if declared_prefix(prefix, local).is_some() => Namespace::Declaration,
            "" => Namespace::None,
            _ => self.namespaces.resolve(prefix),
        };
        Name { prefix, local, namespace }
    }
}

/// The prefix and the local part of the well-formed name at `start`.
pub(super) fn name_parts(piece: &str, start: usize) -> (&str, &str) {
    let (mut prefix, mut local_start) = ("", start);
    for (at, byte) in (start..).zip(piece[start..].bytes()) {
        if byte == b':' {
            (prefix, local_start) = (&piece[start..at], at + 1);
        } else if matches!(byte, b'=' | b'/' | b'>') || is_space(byte) {
            return (prefix, &piece[local_start..at]);
        }
    }
    (prefix, &piece[local_start..])
}

/// The prefix that an attribute of this name binds, which is empty for the default.
pub(super) fn declared_prefix<'t>(prefix: &str, local: &'t str) -> Option<&'t str> {
    match (prefix, local) {
        ("", "xmlns") => Some(""),
        ("xmlns", _) => Some(local),
        _ => None,
    }
}
