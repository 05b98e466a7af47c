//! The namespace prefixes in scope. Only what a URI means matters, never the prefix.

use crate::{
    Code, Error, Result,
    xml::{XSI, is_foreign},
};

/// Far above any real file; it bounds the cost of a look-up.
const MAX_BINDINGS: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Space {
    /// No namespace, or any of IFC's or ISO 10303-28's: exporters mix these up freely.
    #[default]
    Ifc,
    Xsi,
    Foreign,
}

#[derive(Clone)]
struct Binding {
    prefix: String,
    uri: String,
    space: Space,
    depth: usize,
}

#[derive(Clone, Default)]
pub(super) struct Namespaces {
    bindings: Vec<Binding>,
    /// What the two most used prefixes stand for: none, and `xsi`.
    default: Space,
    xsi: Option<Space>,
    /// The URIs of the root and `uos` elements, which are IFC's whatever they say.
    adopted: Vec<String>,
}

impl Namespaces {
    /// Binds a prefix, which is empty for the default, on an element with `depth` ancestors.
    pub fn bind(&mut self, prefix: &str, uri: &str, depth: usize) -> Result<()> {
        // Some exporters repeat their declaration on every element.
        if self.uri(prefix) == Some(uri) {
            return Ok(());
        }
        if self.bindings.len() == MAX_BINDINGS {
            return Err(Error::new(
                Code::Limit,
                format!("more than {MAX_BINDINGS} namespace prefixes are in scope"),
            ));
        }
        let is_ifc = !is_foreign(uri) || self.adopted.iter().any(|adopted| adopted == uri);
        let space = match (uri.eq_ignore_ascii_case(XSI), is_ifc) {
            (true, _) => Space::Xsi,
            (_, true) => Space::Ifc,
            _ => Space::Foreign,
        };
        self.bindings.push(Binding { prefix: prefix.into(), uri: uri.into(), space, depth });
        self.refresh();
        Ok(())
    }

    /// Drops the bindings of an element with `depth` ancestors.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        while self.bindings.pop_if(|binding| binding.depth >= depth).is_some() {
            self.refresh();
        }
    }

    pub fn adopt(&mut self, prefix: &str) {
        let Some(uri) = self.uri(prefix).map(String::from) else { return };
        self.bindings
            .iter_mut()
            .filter(|binding| binding.uri == uri)
            .for_each(|binding| binding.space = Space::Ifc);
        self.adopted.truncate(1);
        self.adopted.push(uri);
        self.refresh();
    }

    fn refresh(&mut self) {
        self.default = self.find("").map_or(Space::Ifc, |binding| binding.space);
        self.xsi = self.find("xsi").map(|binding| binding.space);
    }

    #[inline]
    fn find(&self, prefix: &str) -> Option<&Binding> {
        let same = |known: &str| {
            known.len() == prefix.len() && known.bytes().zip(prefix.bytes()).all(|(a, b)| a == b)
        };
        self.bindings.iter().rfind(|binding| same(&binding.prefix))
    }

    pub fn default_space(&self) -> Space {
        self.default
    }

    /// What a prefix stands for, unless it is undeclared.
    #[inline]
    pub fn space(&self, prefix: &str) -> Option<Space> {
        match prefix {
            "xsi" => self.xsi,
            "xml" => Some(Space::Foreign),
            _ => self.find(prefix).map(|binding| binding.space),
        }
    }

    pub fn uri(&self, prefix: &str) -> Option<&str> {
        self.find(prefix).map(|binding| binding.uri.as_str())
    }

    pub fn uris(&self) -> impl Iterator<Item = &str> {
        self.bindings.iter().map(|binding| binding.uri.as_str())
    }
}
