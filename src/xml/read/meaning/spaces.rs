//! Whose each namespace is. Only what a URI means matters, never the prefix.

use crate::xml::{
    XSI, is_foreign,
    read::syntax::{Name, Namespace, StartTag},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    /// No namespace, or any of IFC's or ISO 10303-28's: exporters mix these up freely.
    Ifc,
    Xsi,
    Foreign,
}

#[derive(Clone, Default)]
pub(super) struct Spaces {
    /// One for each binding in scope. Those of closed elements stay until others take their place.
    bound: Vec<Space>,
    /// The URIs of the first root and of the latest container or first instance, which are IFC's whatever they say.
    adopted: Vec<String>,
}

impl Spaces {
    #[inline(always)]
    pub fn of(&self, name: Name<'_>) -> Space {
        match name.namespace {
            Namespace::None | Namespace::Declaration => Space::Ifc,
            Namespace::Bound(index) => self.bound[usize::from(index)],
            Namespace::Xml => Space::Foreign,
            Namespace::Undeclared if name.prefix == "xsi" => Space::Xsi,
            Namespace::Undeclared => Space::Ifc,
        }
    }

    /// Takes in the bindings that a tag adds.
    #[cold]
    pub fn declare(&mut self, tag: &StartTag<'_>) {
        let inherited = tag.namespaces.uris().count() - tag.new_bindings;
        self.bound.truncate(inherited);
        for uri in tag.namespaces.uris().skip(inherited) {
            self.bound.push(self.space_of(uri));
        }
    }

    fn space_of(&self, uri: &str) -> Space {
        if uri.eq_ignore_ascii_case(XSI) {
            Space::Xsi
        } else if is_foreign(uri) && !self.adopted.iter().any(|adopted| adopted == uri) {
            Space::Foreign
        } else {
            Space::Ifc
        }
    }

    /// Counts the namespace of a tag's name as IFC's from here on.
    #[cold]
    pub fn adopt(&mut self, tag: &StartTag<'_>) {
        let Some(adopted) = tag.namespaces.uri(tag.name().namespace) else { return };
        for (space, uri) in self.bound.iter_mut().zip(tag.namespaces.uris()) {
            if uri == adopted {
                *space = Space::Ifc;
            }
        }

        self.adopted.truncate(1);
        self.adopted.push(adopted.into());
    }

    /// Whether both give each binding that they share the same meaning, and would do so for any other.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.adopted == other.adopted && self.bound.iter().zip(&other.bound).all(|(a, b)| a == b)
    }
}
