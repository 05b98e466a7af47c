//! A view of any JSON value, with its keys in order and its repeats kept, which `serde_json::Value` would lose.

use super::tape::Token;
use serde::{Serialize, Serializer};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(&'a str),
    Array(Items<'a>),
    Object(Members<'a>),
}

pub(super) type Member<'a> = (&'a str, Node<'a>);

/// Values that follow each other on a tape.
#[derive(Clone, Copy)]
pub(super) struct Items<'a>(pub &'a [Token<'a>]);

/// Keys and values in turn.
#[derive(Clone, Copy)]
pub(super) struct Members<'a>(Items<'a>);

impl<'a> Iterator for Items<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let first = self.0.split_off_first()?;
        let mut inner = |len: usize| self.0.split_off(..len).map(Items);
        Some(match first {
            Token::Null => Node::Null,
            Token::Bool(value) => Node::Bool(*value),
            Token::Integer(value) => Node::Integer(*value),
            Token::Real(value) => Node::Real(*value),
            Token::Text(text) => Node::Text(text),
            Token::OwnedText(text) => Node::Text(text),
            Token::Array(len) => Node::Array(inner(*len)?),
            Token::Object(len) => Node::Object(Members(inner(*len)?)),
        })
    }
}

impl<'a> Iterator for Members<'a> {
    type Item = Member<'a>;

    #[inline]
    fn next(&mut self) -> Option<Member<'a>> {
        Some((self.0.next()?.as_str()?, self.0.next()?))
    }
}

impl Items<'_> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> Members<'a> {
    /// The first value under `key`.
    #[inline]
    pub fn get(mut self, key: &str) -> Option<Node<'a>> {
        self.find(|(found, _)| *found == key).map(|(_, node)| node)
    }

    /// The member of an object that has exactly one.
    #[inline]
    pub fn only(mut self) -> Option<Member<'a>> {
        self.next().filter(|_| self.0.is_empty())
    }
}

pub(super) fn find<'a>(members: &[Member<'a>], key: &str) -> Option<Node<'a>> {
    members.iter().find(|(found, _)| *found == key).map(|(_, node)| *node)
}

impl<'a> Node<'a> {
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        if let Node::Text(text) = self { Some(text) } else { None }
    }

    /// A string's text, or the JSON of anything else.
    pub fn to_text(self) -> Cow<'a, str> {
        self.as_str().map_or_else(|| serde_json::to_string(&self).unwrap_or_default().into(), Cow::Borrowed)
    }

    pub fn depth(self) -> usize {
        match self {
            Node::Array(items) => 1 + items.map(Node::depth).max().unwrap_or(0),
            Node::Object(members) => 1 + members.map(|(_, node)| node.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Node::Null => serializer.serialize_unit(),
            Node::Bool(value) => value.serialize(serializer),
            Node::Integer(value) => value.serialize(serializer),
            Node::Real(value) => value.serialize(serializer),
            Node::Text(text) => text.serialize(serializer),
            Node::Array(items) => serializer.collect_seq(items),
            Node::Object(members) => serializer.collect_map(members),
        }
    }
}
