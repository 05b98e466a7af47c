//! How a file spells what ifcXML leaves open.

use super::{
    markers::Marker,
    sites::{Role, Sites},
    tree::{Node, Tree, split_name},
};
use crate::{
    model::kept::Storage,
    xml::{is_header, looks_like_entity, write::document::ENVELOPE_NAMESPACE},
};
use std::borrow::Cow;

pub(super) struct Style {
    /// `ref` or `href`.
    pub link_name: &'static str,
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
        let nodes = || tree.subtree(sites.root());
        let is_reference = |&node: &Node| matches!(sites.subject(node), Some((Role::Reference, _)));
        let reference = nodes().find(is_reference);
        let link = reference.and_then(|node| tree.link_marker(node));
        let is_href = link.as_ref().is_some_and(|link| split_name(link.name).1 == "href");
        let is_nil_before_link = reference.zip(link.as_ref()).is_some_and(|(node, link)| {
            let mut before = tree.attributes(node).take_while(|attribute| attribute.name != link.name);
            before.any(|attribute| split_name(attribute.name).1 == "nil")
        });

        let has_envelope = tree.is_document(sites.root());
        let envelope_namespace = has_envelope.then(|| envelope_namespace(tree, sites.root())).flatten();
        let first_pos = || nodes().find_map(|node| tree.marker(node, Marker::Pos));
        let is_typed_wrapper =
            |node| tree.local_name(node).strip_suffix("-wrapper").is_some_and(looks_like_entity);

        Self {
            link_name: if is_href { "href" } else { "ref" },
            link_start: if link.is_some_and(|link| link.spelling.starts_with('#')) { "#" } else { "" },
            is_nil_before_link,
            envelope_namespace: envelope_namespace.as_deref().unwrap_or(ENVELOPE_NAMESPACE).into(),
            has_qualified_pos: has_envelope && first_pos().is_some_and(|pos| pos.name != "pos"),
            wraps_typed_values: nodes().any(is_typed_wrapper),
            is_unicode: storage.encoding.output_encoding() == encoding_rs::UTF_8,
        }
    }
}

/// That of `cType`, or else of the header or the root, which Revit has in two namespaces.
fn envelope_namespace<'t>(tree: &'t Tree<'_>, root: Node) -> Option<Cow<'t, str>> {
    let container_type =
        tree.subtree(root).find_map(|node| Some((node, tree.marker(node, Marker::ContainerType)?)));
    if let Some((node, found)) = container_type
        && let Some((prefix, _)) = found.name.split_once(':')
    {
        return tree.namespace(node, prefix);
    }

    let witness = tree.children(root).find(|&node| is_header(tree.local_name(node))).unwrap_or(root);
    tree.namespace(witness, tree.prefix(witness))
}
