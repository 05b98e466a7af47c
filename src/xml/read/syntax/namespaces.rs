//! The namespace prefixes in scope.

use crate::{Code, Error, Result};

/// Far above any real file. It bounds the cost of a look-up, and lets a byte name a binding.
const MAX_BINDINGS: usize = 256;

/// What the prefix of a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Namespace {
    #[default]
    None,
    /// The URI at this place in [`Namespaces::uris`].
    Bound(u8),
    /// The prefix `xml`.
    Xml,
    /// The attribute is a declaration: `xmlns`, or one with that prefix.
    Declaration,
    Undeclared,
}

#[derive(Clone)]
struct Binding {
    prefix: String,
    uri: String,
    /// That of the element that declares it. The root's is 1.
    depth: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Namespaces {
    /// The outermost first.
    bindings: Vec<Binding>,
    /// What an element without a prefix is in.
    default: Namespace,
    /// The prefix that most attributes have, if they have one.
    xsi: Option<Namespace>,
}

impl Namespaces {
    /// The URI of every binding, those that an inner one hides included.
    pub fn uris(&self) -> impl Iterator<Item = &str> {
        self.bindings.iter().map(|binding| binding.uri.as_str())
    }

    pub fn uri(&self, namespace: Namespace) -> Option<&str> {
        match namespace {
            Namespace::Bound(place) => Some(&self.bindings[usize::from(place)].uri),
            _ => None,
        }
    }

    /// The namespace of an element's name with this prefix, which may be empty.
    #[inline]
    pub fn resolve(&self, prefix: &str) -> Namespace {
        let bound = match prefix {
            "" => return self.default,
            "xml" => return Namespace::Xml,
            "xsi" => self.xsi,
            _ => self.find(prefix),
        };
        bound.unwrap_or(Namespace::Undeclared)
    }

    #[inline]
    fn find(&self, prefix: &str) -> Option<Namespace> {
        // Prefixes are too short for a call of `memcmp` to pay.
        let is_it = |known: &str| known.len() == prefix.len() && known.bytes().eq(prefix.bytes());
        let place = self.bindings.iter().rposition(|binding| is_it(&binding.prefix))?;
        Some(Namespace::Bound(place as u8))
    }

    /// Binds a prefix, which is empty for the default, on an element at `depth`. Returns whether that changes anything.
    pub(super) fn bind(&mut self, prefix: &str, uri: &str, depth: usize) -> Result<bool> {
        // Some exporters repeat their declaration on every element.
        if self.find(prefix).and_then(|namespace| self.uri(namespace)) == Some(uri) {
            return Ok(false);
        }
        if self.bindings.len() == MAX_BINDINGS {
            let message = format!("more than {MAX_BINDINGS} namespace prefixes are in scope");
            return Err(Error::new(Code::Limit, message));
        }

        self.bindings.push(Binding { prefix: prefix.into(), uri: uri.into(), depth });
        self.refresh();
        Ok(true)
    }

    /// Drops the bindings of the element at `depth`, and of any inside it.
    #[inline]
    pub(super) fn leave(&mut self, depth: usize) {
        while self.bindings.pop_if(|binding| binding.depth >= depth).is_some() {
            self.refresh();
        }
    }

    #[cold]
    fn refresh(&mut self) {
        self.default = self.find("").unwrap_or(Namespace::None);
        self.xsi = self.find("xsi");
    }

    /// The same bindings, as if an element outside the root had declared them all.
    pub(super) fn inherited(&self) -> Self {
        let mut inherited = self.clone();
        inherited.bindings.iter_mut().for_each(|binding| binding.depth = 0);
        inherited
    }

    /// Whether both have the same bindings in the same order, wherever those were declared.
    pub(super) fn binds_like(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&Binding, &Binding)| a.prefix == b.prefix && a.uri == b.uri;
        self.bindings.len() == other.bindings.len() && self.bindings.iter().zip(&other.bindings).all(is_same)
    }
}
