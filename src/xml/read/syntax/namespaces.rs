//! The namespace prefixes in scope.

use crate::{Code, Error, Result};

/// Far above any real file. It bounds the cost of a look-up, and lets a byte name a binding.
const MAX_BINDINGS: usize = 256;

/// What the prefix of a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Namespace {
    None,
    /// The URI at this index in [`Namespaces::uris`].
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
    /// See [`Namespaces::scope`].
    scope: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Namespaces {
    /// The outermost first.
    bindings: Vec<Binding>,
    /// How many bindings there have been.
    bind_count: u64,
}

impl Namespaces {
    /// A number that stands for the bindings in scope: where it is the same, so are they.
    #[inline]
    pub fn scope(&self) -> u64 {
        self.bindings.last().map_or(0, |binding| binding.scope)
    }

    /// The URI of every binding, those that an inner one hides included.
    pub fn uris(&self) -> impl Iterator<Item = &str> {
        self.bindings.iter().map(|binding| binding.uri.as_str())
    }

    pub fn uri(&self, namespace: Namespace) -> Option<&str> {
        match namespace {
            Namespace::Bound(index) => Some(&self.bindings[usize::from(index)].uri),
            _ => None,
        }
    }

    /// The namespace of an element's name with this prefix, which may be empty.
    pub fn resolve(&self, prefix: &str) -> Namespace {
        match prefix {
            "" => self.find(prefix).unwrap_or(Namespace::None),
            "xml" => Namespace::Xml,
            _ => self.find(prefix).unwrap_or(Namespace::Undeclared),
        }
    }

    fn find(&self, prefix: &str) -> Option<Namespace> {
        let index = self.bindings.iter().rposition(|binding| binding.prefix == prefix)?;
        Some(Namespace::Bound(index as u8))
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

        self.bind_count += 1;
        self.bindings.push(Binding { prefix: prefix.into(), uri: uri.into(), depth, scope: self.bind_count });
        Ok(true)
    }

    /// Drops the bindings of the element at `depth`, and of any inside it.
    #[inline]
    pub(super) fn leave(&mut self, depth: usize) {
        while let Some(binding) = self.bindings.last()
            && binding.depth >= depth
        {
            self.bindings.pop();
        }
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
