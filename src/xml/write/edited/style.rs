//! How a file spells what ifcXML leaves open.

use super::{
    markers::Marker,
    sites::{Role, Sites},
    tree::{Node, Tree, split_name},
};
use crate::{
    model::kept::Storage,
    xml::{is_header, write::document::ENVELOPE_NAMESPACE},
};

pub(super) struct Style {
    /// `ref` or `href`.
    pub link_name: String,
    /// What stands before the id in it: `#` or nothing.
    pub link_start: &'static str,
    pub is_nil_before_link: bool,
    /// ISO 10303-28's namespace for `cType` and the simple wrappers.
    pub envelope_namespace: String,
    /// Whether `pos` is in that namespace.
    pub has_qualified_pos: bool,
    /// Whether a value in a select has `-wrapper` after its type's name, as Revit's has in the element layout.
    pub wraps_typed_values: bool,
    /// Whether the file's encoding has every character.
    pub is_unicode: bool,
}

impl Style {
    pub fn of(tree: &Tree<'_>, sites: &Sites, storage: Storage) -> Self {
        let nodes = || tree.subtree(Node::DOCUMENT);
        let first = |marker| nodes().find_map(|node| Some((node, tree.marker(node, marker)?)));

        let reference = nodes().find(|&node| matches!(sites.subject(node), Some((Role::Reference, _))));
        let link = reference.and_then(|node| tree.link_marker(node));
        let is_nil_before_link = reference.zip(link.as_ref()).is_some_and(|(node, link)| {
            let before = tree.attributes(node).take_while(|attribute| attribute.name != link.name);
            before.map(|attribute| split_name(attribute.name).1).any(|local| local == "nil")
        });

        let is_envelope = |name: &str| is_header(name) || name.eq_ignore_ascii_case("iso_10303_28");
        let has_envelope = nodes().any(|node| tree.local_name(node).eq_ignore_ascii_case("iso_10303_28"));
        let container_type = has_envelope.then(|| first(Marker::ContainerType)).flatten();
        let witness = match container_type.map(|(node, found)| (node, split_name(found.name).0)) {
            Some((node, prefix)) if !prefix.is_empty() => Some((node, prefix)),
            _ if !has_envelope => None,
            _ => nodes()
                .filter(|&node| is_envelope(tree.local_name(node)))
                .last()
                .map(|node| (node, tree.prefix(node))),
        };
        let envelope_namespace = witness.and_then(|(node, prefix)| tree.namespace(node, prefix));

        let is_typed_wrapper = |name: &str| {
            crate::xml::looks_like_entity(name.trim_end_matches("-wrapper")) && name.contains('-')
        };
        Self {
            is_unicode: storage.encoding.output_encoding() == encoding_rs::UTF_8,
            link_name: link.as_ref().map_or("ref", |link| split_name(link.name).1).to_lowercase(),
            link_start: if link.is_some_and(|link| link.spelling.starts_with('#')) { "#" } else { "" },
            is_nil_before_link,
            envelope_namespace: envelope_namespace.as_deref().unwrap_or(ENVELOPE_NAMESPACE).into(),
            has_qualified_pos: has_envelope && first(Marker::Pos).is_some_and(|(_, pos)| pos.name != "pos"),
            wraps_typed_values: nodes().any(|node| is_typed_wrapper(tree.local_name(node))),
        }
    }
}
