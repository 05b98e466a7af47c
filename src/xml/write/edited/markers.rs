//! Which names in a tree are IFC's, and which XML attributes are ifcXML's own.

use super::tree::{Node, Tree, XmlAttribute, split_name};
use crate::xml::{XSI, escaped_names, is_foreign};
use std::borrow::Cow;

/// An XML attribute that holds no data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Id,
    Ref,
    Href,
    Type,
    Nil,
    Pos,
    ArraySize,
    ContainerType,
}

impl Marker {
    fn named(local: &str) -> Option<Self> {
        Some(match local {
            "id" | "ID" => Self::Id,
            "ref" | "Ref" | "REF" => Self::Ref,
            "href" => Self::Href,
            "type" | "Type" | "TYPE" => Self::Type,
            "nil" | "Nil" | "NIL" => Self::Nil,
            "pos" => Self::Pos,
            "arraySize" => Self::ArraySize,
            "cType" => Self::ContainerType,
            _ => return None,
        })
    }
}

#[derive(PartialEq, Eq)]
enum Space<'t> {
    Ifc,
    Xsi,
    Xml,
    Foreign(Cow<'t, str>),
}

impl Tree<'_> {
    /// Whose a prefix is. An element's own namespace counts as IFC's if the element is `known` to be IFC's.
    fn space(&self, node: Node, prefix: &str, known: Node) -> Space<'_> {
        let is_adopted = |uri: &str| self.namespace(known, self.prefix(known)).as_deref() == Some(uri);
        match self.namespace(node, prefix) {
            Some(uri) if uri.eq_ignore_ascii_case(XSI) => Space::Xsi,
            Some(uri) if is_foreign(&uri) && !is_adopted(&uri) => Space::Foreign(uri),
            None if prefix == "xsi" => Space::Xsi,
            None if prefix == "xml" => Space::Xml,
            _ => Space::Ifc,
        }
    }

    fn space_of_attribute(&self, node: Node, name: &str) -> Space<'_> {
        match split_name(name) {
            ("", _) => Space::Ifc,
            (prefix, _) => self.space(node, prefix, node),
        }
    }

    fn space_of_child(&self, child: Node) -> Space<'_> {
        let parent = self.parent(child).unwrap_or(child);
        if self.prefix(child) == self.prefix(parent) && self.declarations(child).next().is_none() {
            return Space::Ifc;
        }
        self.space(child, self.prefix(child), parent)
    }

    /// Whether it is the element layout's root.
    pub fn is_document(&self, node: Node) -> bool {
        self.local_name(node).eq_ignore_ascii_case("iso_10303_28")
    }

    /// Whether it has the name of an element whose children are instances.
    pub fn is_container(&self, node: Node) -> bool {
        ["uos", "ifcXML"].iter().any(|name| self.local_name(node).eq_ignore_ascii_case(name))
    }

    /// The children of an element of IFC's that are IFC's too.
    pub fn ifc_children(&self, node: Node) -> impl Iterator<Item = Node> {
        self.children(node).filter(|&child| self.space_of_child(child) == Space::Ifc)
    }

    /// Those with this name, in any letter case.
    pub fn children_named(&self, node: Node, name: &str) -> impl Iterator<Item = Node> {
        let named =
            self.children(node).filter(move |&child| self.local_name(child).eq_ignore_ascii_case(name));
        named.filter(|&child| self.space_of_child(child) == Space::Ifc)
    }

    pub fn marker(&self, node: Node, marker: Marker) -> Option<XmlAttribute<'_>> {
        self.attributes(node).find(|attribute| {
            Marker::named(split_name(attribute.name).1) == Some(marker) && self.is_marker(node, attribute)
        })
    }

    pub fn is_marker(&self, node: Node, attribute: &XmlAttribute<'_>) -> bool {
        let space = || self.space_of_attribute(node, attribute.name);
        match Marker::named(split_name(attribute.name).1) {
            None => false,
            Some(Marker::Type) => space() == Space::Xsi,
            Some(Marker::Nil) => attribute.name == "nil" || space() == Space::Xsi,
            Some(_) => space() == Space::Ifc,
        }
    }

    /// The marker's name as it is written.
    pub fn marker_name(&self, node: Node, marker: Marker) -> Option<String> {
        self.marker(node, marker).map(|attribute| attribute.name.into())
    }

    pub fn remove_marker(&mut self, node: Node, marker: Marker) {
        if let Some(name) = self.marker_name(node, marker) {
            self.remove_attribute(node, &name);
        }
    }

    /// The attribute through which an element would refer to an id.
    pub fn link_marker(&self, node: Node) -> Option<XmlAttribute<'_>> {
        let named = |marker| self.marker(node, marker).filter(|found| !found.spelling.is_empty());
        named(Marker::Ref).or_else(|| named(Marker::Href))
    }

    /// The key that an XML attribute would have in an extra. `within` is the name of the entity's attribute
    /// in whose value it stands, or empty.
    pub fn attribute_key(&self, node: Node, name: &str, within: &str) -> String {
        key(self.space_of_attribute(node, name), name, within)
    }

    /// Like [`Self::attribute_key`], for a child element.
    pub fn child_key(&self, child: Node, within: &str) -> String {
        key(self.space_of_child(child), self.name(child), within)
    }
}

fn key(space: Space<'_>, name: &str, within: &str) -> String {
    let namespace = match space {
        Space::Ifc => String::new(),
        Space::Xsi => "xsi:".into(),
        Space::Xml => "xml:".into(),
        Space::Foreign(uri) => format!("{{{uri}}}"),
    };
    let dot = if within.is_empty() { "" } else { "." };
    format!("{namespace}{within}{dot}{}", escaped_names::unescape(split_name(name).1))
}
