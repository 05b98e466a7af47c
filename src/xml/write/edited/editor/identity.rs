//! The id and the entity that definitions and references name.

use super::{Definition, Editor, new_markup::qualified};
use crate::{
    Instance,
    schema::{Entity, Type},
    xml::{
        looks_like_entity,
        write::{
            conformance,
            edited::{
                changes::Change,
                markers::Marker,
                tree::{Node, split_name},
            },
            instances::{ABSTRACT, UNKNOWN_ENTITY, element_name},
        },
    },
};

impl<'a> Editor<'a> {
    /// Adds an element with an id and no content.
    pub(super) fn add_definition(&mut self, new: Instance<'a>) -> Option<()> {
        let text = self.write(Some(new), None, |writer| {
            match new.entity() {
                None => writer.beyond_xsd(UNKNOWN_ENTITY),
                Some(entity) if entity.is_abstract() => writer.beyond_xsd(ABSTRACT),
                Some(_) => {}
            }
            writer.start_tag(&element_name(new));
            writer.own_id(new);
            writer.push("/>");
        });

        let node = self.put_at_top(&text)?;
        let has_own_name = new.entity().is_some_and(|entity| entity.xml_element() == entity);
        if !has_own_name {
            self.name_as_item(node, new);
        }
        self.definitions[new.handle().index()] = Some(Definition { node, has_id: true });
        Some(())
    }

    pub(super) fn change_identity(&mut self, change: &Change<'a>) -> Option<()> {
        let Change { old, new, .. } = *change;
        if change.has_other_id {
            self.write_id(new)?;
            for reference in self.sites.references(old) {
                self.write_link(reference, new)?;
            }
        }

        if let Some(entity) = new.entity().filter(|_| change.has_other_entity()) {
            let definition = self.definition(new)?;
            match self.is_item(definition) {
                true => self.name_as_item(definition, new),
                false => self.write_type(definition, entity.name()),
            }

            for reference in self.sites.references(old) {
                self.rename_reference(reference, new, entity);
            }
        }
        Some(())
    }

    fn rename_reference(&mut self, reference: Node, target: Instance<'_>, entity: &Entity) {
        // The name of a bare reference at the top level is its key in the model's extra.
        let is_in_extra =
            self.top.is_container(self.tree.parent(reference)) && self.is_bare_reference(reference);
        if self.is_item(reference) && !is_in_extra {
            self.name_as_item(reference, target);
        } else if self.tree.marker(reference, Marker::Type).is_some() {
            self.write_type(reference, entity.name());
        }
    }

    /// Turns a bare reference to another instance.
    pub(super) fn retarget(&mut self, node: Node, target: Instance<'a>, ty: Type) -> Option<()> {
        let entity = target
            .entity()
            .filter(|entity| conformance::admits_entity(ty, entity) && !entity.is_abstract())?;
        if !self.is_bare_reference(node) {
            return None;
        }

        self.write_link(node, target)?;
        if self.is_item(node) {
            self.name_as_item(node, target);
        } else if ty != Type::Entity(entity) || self.tree.marker(node, Marker::Type).is_some() {
            self.write_type(node, entity.name());
        }

        self.sites.forget(node);
        self.new_references.push((node, target));
        Some(())
    }

    /// An instance that the file left without an id gets one when something comes to refer to it.
    pub(super) fn give_ids_to_targets(&mut self) -> Option<()> {
        for (reference, target) in std::mem::take(&mut self.new_references) {
            if !self.tree.is_removed(reference) && !self.definitions[target.handle().index()]?.has_id {
                self.write_id(target)?;
            }
        }
        Some(())
    }

    pub(super) fn write_id(&mut self, new: Instance<'_>) -> Option<()> {
        let id = self.escaped_id(new);
        let Definition { node, has_id } = self.definitions[new.handle().index()].as_mut()?;
        let (node, had_id) = (*node, std::mem::replace(has_id, true));

        match self.tree.marker_name(node, Marker::Id) {
            Some(name) => self.tree.set_attribute(node, &name, &id),
            // The content of a reference defines an id that nothing else does.
            None if had_id => self.write_link(node, new)?,
            None => {
                let starts_with_type =
                    self.tree.attributes(node).next().is_some_and(|first| split_name(first.name).1 == "type");
                self.tree.insert_attribute(node, usize::from(starts_with_type), "id", &id);
            }
        }
        Some(())
    }

    /// Turns a definition that is the content of a reference into a plain one.
    pub(super) fn define_by_own_id(&mut self, new: Instance<'_>) -> Option<()> {
        let Definition { node, has_id } = self.definitions[new.handle().index()]?;
        if has_id && self.tree.marker(node, Marker::Id).is_none() {
            let link = self.tree.link_marker(node)?.name.to_owned();
            self.tree.remove_attribute(node, &link);
            self.tree.remove_marker(node, Marker::Nil);
            self.tree.insert_attribute(node, 0, "id", &self.escaped_id(new));
        }
        Some(())
    }

    fn write_link(&mut self, reference: Node, target: Instance<'_>) -> Option<()> {
        let link = self.tree.link_marker(reference)?;
        let (name, start) = (link.name.to_owned(), if link.spelling.starts_with('#') { "#" } else { "" });
        self.tree.set_attribute(reference, &name, &format!("{start}{}", self.escaped_id(target)));
        Some(())
    }

    pub(super) fn escaped_id(&self, new: Instance<'_>) -> String {
        self.write_quietly(|writer| writer.text(&self.plan.ids.written(new).to_string()))
    }

    /// Whether an instance's element is named after an entity, and not after the attribute whose value it is.
    pub(super) fn is_item(&self, node: Node) -> bool {
        looks_like_entity(self.tree.local_name(node))
    }

    pub(super) fn name_as_item(&mut self, node: Node, instance: Instance<'_>) {
        let name = qualified(self.tree.prefix(node), &self.storable(&element_name(instance)));
        self.tree.rename(node, &name);
        match instance.entity().filter(|entity| entity.xml_element() != *entity) {
            Some(entity) => self.write_type(node, entity.name()),
            None => self.tree.remove_marker(node, Marker::Type),
        }
    }

    pub(super) fn write_type(&mut self, node: Node, entity: &str) {
        match self.tree.marker(node, Marker::Type) {
            Some(found) => {
                let (name, value) = (found.name.to_owned(), qualified(split_name(found.spelling).0, entity));
                self.tree.set_attribute(node, &name, &value);
            }
            None => {
                let name = self.rebound(node, "xsi:type");
                self.tree.insert_attribute(node, 0, &name, &qualified(self.tree.prefix(node), entity));
            }
        }
    }
}
