//! Changes to an extra, one name at a time.

use super::{
    Editor,
    attributes::{Edit, Statement},
    new_markup::{Spot, qualified},
};
use crate::{
    Extra, Instance, Value,
    model::markup::TEXT_KEY,
    schema::Attribute,
    xml::write::edited::{
        changes::{Entry, entries},
        markers::Marker,
        sites::Role,
        tree::{Node, Piece, attributes_of, pieces, split_name},
    },
};

/// Something in the text that an extra keeps.
enum Stray {
    XmlAttribute(Node, String),
    Element(Node),
}

impl<'a> Editor<'a> {
    pub(super) fn change_extra(
        &mut self,
        old: Option<Instance<'a>>,
        new: Instance<'a>,
        name: &str,
    ) -> Option<()> {
        if let Some(attribute) = new.entity().and_then(|entity| entity.attribute(name)) {
            return self.change_further_values(old, new, attribute);
        }

        let mut strays = Vec::new();
        if let Some(old) = old.filter(|old| has_name(old.extra(), name)) {
            for element in [self.definition(new)?].into_iter().chain(self.sites.references(old)) {
                strays.extend(self.take_strays(element, old.extra(), name));
            }
        }
        self.replace_strays(strays, self.definition(new)?, Some(new), name)
    }

    pub(super) fn change_own_extra(&mut self, name: &str) -> Option<()> {
        let (container, old) = (self.container()?, self.draft.model.extra());
        let strays = if has_name(old, name) { self.take_strays(container, old, name) } else { Vec::new() };
        self.replace_strays(strays, container, None, name)
    }

    /// Finds what an instance's element or the container holds under a name. Text is removed at once.
    fn take_strays(&mut self, element: Node, extra: Extra<'_>, name: &str) -> Vec<Stray> {
        let held: Vec<_> = entries(extra, None).filter(|entry| entry.name == name).collect();
        let is_named = |key: String| key == name || held.iter().any(|entry| entry.key == key);
        let is_container = self.top.is_container(Some(element));

        let mut strays = Vec::new();
        let mut open = vec![(element, String::new())];
        while let Some((node, within)) = open.pop() {
            for found in self.tree.attributes(node).filter(|found| found.declared_prefix().is_none()) {
                // The reader keeps ifcXML's own markup only where it is of no use.
                let is_held = || held.iter().any(|entry| entry.value == Value::Text(&found.value()));
                let is_data =
                    !self.tree.is_marker(node, &found) || is_held() && !self.identifies(node, found.name);
                if is_data && is_named(self.tree.attribute_key(node, found.name, &within)) {
                    strays.push(Stray::XmlAttribute(node, found.name.into()));
                }
            }

            // What a reference has inside it is its target's.
            if node != element && self.sites.subject(node).is_some() {
                continue;
            }
            if name == TEXT_KEY {
                self.remove_stray_text(node, node == element);
            }

            for child in self.tree.children(node) {
                let role = self.sites.subject(child).map(|(role, _)| role);
                if is_container && role.is_some() && !self.is_bare_reference(child) {
                    continue;
                }
                if is_named(self.tree.child_key(child, &within)) {
                    strays.push(Stray::Element(child));
                } else if role != Some(Role::Definition) && !is_container {
                    let member =
                        if node == element { self.member_name(element, child) } else { Some(within.clone()) };
                    open.extend(member.map(|member| (child, member)));
                }
            }
        }
        strays
    }

    /// Whether an XML attribute is the one that tells which instance an element stands for.
    fn identifies(&self, node: Node, name: &str) -> bool {
        let link = self.tree.link_marker(node);
        let marker = match self.sites.subject(node) {
            Some((Role::Definition, handle)) => {
                // The link of a definition without an id is mere data, unless it gave the instance its id.
                let has_id = !self.draft.model.at(handle).has_made_up_id();
                self.tree.marker(node, Marker::Id).or(link.filter(|_| has_id))
            }
            _ => link,
        };
        marker.is_some_and(|found| found.name == name)
    }

    /// The name of the attribute or inverse that a child of an instance's element stands for.
    fn member_name(&self, element: Node, child: Node) -> Option<String> {
        let entity = self.draft.model.at(self.sites.subject(element)?.1).entity()?;
        let name = self.tree.local_name(child);
        let attribute = entity.attribute(name).map(Attribute::name);
        attribute.or(entity.inverse(name).map(|inverse| inverse.name())).map(Into::into)
    }

    /// In a value's element, text is stray only beside children.
    fn remove_stray_text(&mut self, node: Node, is_instance: bool) {
        let without_text = |gap: &str| -> String {
            pieces(gap).filter(|(piece, _)| *piece != Piece::Text).map(|(_, text)| text).collect()
        };

        let children: Vec<_> = self.tree.children(node).collect();
        if is_instance || !children.is_empty() {
            self.tree[node].tail = without_text(&self.tree[node].tail).into();
        }
        for child in children {
            self.tree[child].lead = without_text(&self.tree[child].lead).into();
        }
    }

    fn replace_strays(
        &mut self,
        strays: Vec<Stray>,
        element: Node,
        owner: Option<Instance<'a>>,
        name: &str,
    ) -> Option<()> {
        let extra = owner.map_or(self.plan.model.extra(), Instance::extra);
        let wanted: Vec<_> = entries(extra, None).filter(|entry| entry.name == name).collect();
        if let ([Stray::XmlAttribute(node, written_name)], [entry @ Entry { is_element: false, .. }]) =
            (&strays[..], &wanted[..])
        {
            let text = self.write(owner, None, |writer| writer.text(&entry.value.to_string()));
            self.tree.set_attribute(*node, written_name, &text);
            return Some(());
        }

        let mut first_element = None;
        for stray in strays {
            match stray {
                Stray::XmlAttribute(node, name) => self.tree.remove_attribute(node, &name),
                Stray::Element(node) => {
                    first_element =
                        first_element.or(Some(node).filter(|&node| self.tree.parent(node) == Some(element)));
                    self.tree.remove(node);
                }
            }
        }

        let mut last = None;
        for entry in &wanted {
            match entry.value {
                Value::Text(text)
                    if !entry.is_element && name == TEXT_KEY && wanted.len() == 1 && is_content(text) =>
                {
                    self.add_stray_text(element, owner, text);
                }
                Value::Text(text) if !entry.is_element => {
                    self.add_stray_attribute(element, owner, entry.key, text)?
                }
                node => {
                    let spot = match (first_element.take(), last) {
                        (Some(old), _) => Spot::InsteadOf(old),
                        (None, Some(_)) => Spot::Inside { parent: element, after: last },
                        (None, None) => self.at_end_of(element),
                    };
                    let text = self.write(owner, None, |writer| writer.extra_node(name, node, false));
                    last = Some(self.put(&text, spot)?);
                }
            }
        }
        Some(())
    }

    fn add_stray_text(&mut self, element: Node, owner: Option<Instance<'a>>, text: &'a str) {
        let text = self.write(owner, None, |writer| writer.extra_node(TEXT_KEY, Value::Text(text), true));
        self.tree.give_end_tag(element);
        self.tree[element].tail.to_mut().insert_str(0, text.trim_ascii());
    }

    fn add_stray_attribute(
        &mut self,
        element: Node,
        owner: Option<Instance<'a>>,
        key: &'a str,
        text: &str,
    ) -> Option<()> {
        // A link would make a reference of a definition without an id, or of a nested one without data. That one
        // goes to the top level, and the next round finds that its old place lacks a reference.
        if let Some(owner) = owner.filter(|_| matches!(key, "ref" | "href")) {
            self.define_by_own_id(owner)?;
            self.write_id(owner)?;
            let is_nested = !self.top.is_container(self.tree.parent(element))
                && self.top.fragment_root() != Some(element);
            if is_nested && !self.has_data_attributes(element) {
                self.tree.remove(element);
            }
        }

        let tag = self.write(owner, None, |writer| {
            writer.push("<tag");
            writer.extra_attribute(key, text, &mut Vec::new());
        });

        let (name, spelling) = match &attributes_of(&tag).collect::<Vec<_>>()[..] {
            [own] => (self.rebound(element, own.name).into_owned(), own.spelling),
            [declaration, own] => {
                let (prefix, local) = split_name(own.name);
                (qualified(&self.tree.bind(element, &declaration.value(), prefix), local), own.spelling)
            }
            _ => return None,
        };
        self.tree.push_attribute(element, &self.storable(&name), spelling);
        Some(())
    }

    /// Second values of an attribute, and values of a derived one, become references with content.
    fn change_further_values(
        &mut self,
        old: Option<Instance<'a>>,
        new: Instance<'a>,
        attribute: &'static Attribute,
    ) -> Option<()> {
        if let Some(old) = old {
            self.remove_further_values(old, new, attribute)?;
        }

        let entity = new.entity()?;
        let is_its = |entry: &Entry<'_>| entry.name.eq_ignore_ascii_case(attribute.name());
        for entry in entries(new.extra(), Some(entity)).filter(is_its) {
            let given = |index| (index == attribute.index()).then_some(entry.value);
            let text = self.write(Some(new), None, |writer| writer.restatement(new, entity, &given));
            let container = self.container()?;
            let node = self.put(&text, self.at_end_of(container))?;
            self.new_references.push((node, new));
        }
        Some(())
    }

    fn remove_further_values(
        &mut self,
        old: Instance<'a>,
        new: Instance<'a>,
        attribute: &'static Attribute,
    ) -> Option<()> {
        self.prune_links(old, Edit { owner: new, attribute, old: None, new: None });

        let definition = self.definition(new)?;
        let mut statements = self.statements(definition, attribute).into_iter();
        if !attribute.is_derived()
            && let Some(Statement::Elements(first)) = statements.next()
            && attribute.ty().as_aggregate().is_none()
            && !self.is_its_own_value(first[0])
        {
            for surplus in self.tree.ifc_children(first[0]).skip(1).collect::<Vec<_>>() {
                self.tree.remove(surplus);
            }
        }
        statements.for_each(|statement| self.remove_statement(definition, statement));

        for reference in self.sites.references(old) {
            for statement in self.statements(reference, attribute) {
                self.remove_statement(reference, statement);
            }
        }
        Some(())
    }
}

fn has_name(extra: Extra<'_>, name: &str) -> bool {
    entries(extra, None).any(|entry| entry.name == name)
}

/// Whether text comes back as it is from between an instance's children.
fn is_content(text: &str) -> bool {
    !text.is_empty() && text.trim_ascii() == text
}
