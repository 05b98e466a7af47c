//! Keys that the schema lacks, which become markup under `extra`.

use super::{Lowering, check_value_depth};
use crate::{
    Code, Result,
    diagnostic::quoted,
    json::node::Node,
    model::{Cell, Handle, Tag, markup::Entry},
    schema::Entity,
};

impl Lowering {
    pub(super) fn keep_unknown(
        &mut self,
        owner: Option<Handle>,
        entity: Option<&Entity>,
        name: &str,
        node: Node<'_>,
    ) -> Result<()> {
        check_value_depth(1 + node.depth())?;
        let site = self.site(owner, None);
        match (owner, entity) {
            (_, Some(entity)) => self.builder.warn_unknown_attribute(site, entity, name),
            (None, _) => {
                let message = format!("{} is kept under `extra`", quoted(name));
                self.builder.warn(Code::UnknownContent, site, name, message);
            }
            // The warning about an unknown entity covers all that it holds.
            (Some(_), None) => {}
        }

        for entry in self.markup_entries(name, node) {
            self.builder.keep_entry(owner, entry);
        }
        Ok(())
    }

    /// Arrays and objects become elements, and all else an XML attribute.
    fn markup_entries(&mut self, name: &str, node: Node<'_>) -> Vec<Entry> {
        let mut entry = |node, is_element| {
            let value = self.markup_value(node);
            self.builder.store.entry(name, value, is_element)
        };
        match node {
            Node::Array(items) if !items.is_empty() => items.map(|item| entry(item, true)).collect(),
            _ => vec![entry(node, matches!(node, Node::Object(_)))],
        }
    }

    fn markup_value(&mut self, node: Node<'_>) -> Cell {
        match node {
            Node::Object(members) if let Some(("ref", Node::Text(id))) = members.only() => {
                self.builder.store.add_id(id)
            }
            Node::Object(members) if members.count() > 0 => {
                let entries: Vec<_> =
                    members.flat_map(|(key, node)| self.markup_entries(key, node)).collect();
                self.builder.store.add_markup(&entries)
            }
            _ => self.builder.store.add_text(Tag::Text, &node.to_text()),
        }
    }
}
