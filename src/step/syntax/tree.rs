//! A parsed record, as a flat list of nodes that point into its text.

use super::{
    lexer::{Kind, is_line_end},
    strings,
};
use std::borrow::Cow;

/// A parameter, followed in the list by all that it holds. A [`Kind::Typed`] holds a keyword and a list.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub kind: Kind,
    /// Offsets from the start of the statement, which is shorter than 4 GiB.
    pub start: u32,
    pub end: u32,
    pub descendants: u32,
}

/// A view of one node and all that it holds.
#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    text: &'a [u8],
    nodes: &'a [Node],
}

/// Text that is not UTF-8 is taken for Latin-1, in which every byte is a character.
pub(crate) fn lossless_text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// A token without the line ends in it.
#[inline]
pub(crate) fn joined(bytes: &[u8]) -> Cow<'_, str> {
    if !bytes.iter().any(|&byte| is_line_end(byte)) {
        return lossless_text(bytes);
    }
    let kept: Vec<u8> = bytes.iter().copied().filter(|&byte| !is_line_end(byte)).collect();
    lossless_text(&kept).into_owned().into()
}

impl<'a> Parameter<'a> {
    /// The first of `nodes`, which holds all the others.
    pub(super) fn new(text: &'a [u8], nodes: &'a [Node]) -> Self {
        Self { text, nodes }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.nodes[0].kind
    }

    /// Where it starts in its statement.
    #[inline]
    pub fn offset(self) -> usize {
        self.nodes[0].start as usize
    }

    /// Its text, as the file has it.
    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        &self.text[self.offset()..self.nodes[0].end as usize]
    }

    /// The text of a string, enumerator or binary between its delimiters.
    #[inline]
    pub fn content(self) -> &'a [u8] {
        let bytes = self.bytes();
        &bytes[1..bytes.len() - 1]
    }

    /// The items of a list.
    #[inline]
    pub fn items(self) -> impl Iterator<Item = Parameter<'a>> + Clone {
        let mut rest = &self.nodes[1..];
        std::iter::from_fn(move || {
            let (nodes, later) = rest.split_at(rest.first()?.descendants as usize + 1);
            rest = later;
            Some(Parameter { text: self.text, nodes })
        })
    }

    /// The keyword of a typed value.
    #[inline]
    pub fn label(self) -> Cow<'a, str> {
        joined(Self { nodes: &self.nodes[1..2], ..self }.bytes())
    }

    /// The list that follows the keyword of a typed value.
    #[inline]
    pub fn arguments(self) -> Parameter<'a> {
        Self { nodes: &self.nodes[2..], ..self }
    }

    /// The item of a list that has exactly one.
    #[inline]
    pub fn only_item(self) -> Option<Parameter<'a>> {
        self.items().next().filter(|item| item.nodes.len() + 1 == self.nodes.len())
    }

    pub fn is_typed(self) -> bool {
        self.kind() == Kind::Typed
    }

    pub fn is_unset(self) -> bool {
        matches!(self.kind(), Kind::Unset | Kind::Empty)
    }

    /// Whether it is of this kind or holds something that is.
    pub fn holds(self, kind: Kind) -> bool {
        self.nodes.iter().any(|node| node.kind == kind)
    }

    /// Its text with every slip mended, and without spaces, comments and line ends.
    pub fn respelled(self) -> String {
        let mut out = Vec::new();
        self.respell(&mut out);
        lossless_text(&out).into_owned()
    }

    fn respell(self, out: &mut Vec<u8>) {
        match self.kind() {
            Kind::Empty => out.push(b'$'),
            Kind::Text => strings::encode(out, &strings::decode(self.content()).0),
            Kind::Typed => {
                out.extend(self.label().to_ascii_uppercase().bytes());
                self.arguments().respell(out);
            }
            Kind::List => {
                out.push(b'(');
                for (index, item) in self.items().enumerate() {
                    out.extend((index > 0).then_some(b','));
                    item.respell(out);
                }
                out.push(b')');
            }
            _ => out.extend(joined(self.bytes()).bytes()),
        }
    }
}
