//! Markup that an edit adds: the writer makes it, and it is then spelt as the file spells its own.

use super::Editor;
use crate::{
    Instance,
    schema::{Entity, Member},
    xml::{
        XSI, escaped_names,
        write::{
            Writer,
            edited::tree::{Node, split_name},
        },
    },
};

/// Where new elements go.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    /// Behind that child, or first.
    Inside {
        parent: Node,
        after: Option<Node>,
    },
    InsteadOf(Node),
}

impl<'a> Editor<'a> {
    /// What `content` writes, with its warnings about `owner`.
    pub(super) fn write(
        &mut self,
        owner: Option<Instance<'a>>,
        attribute: Option<&'static str>,
        content: impl FnOnce(&mut Writer<'a>),
    ) -> String {
        let mut writer = Writer { instance: owner, attribute, ..Writer::new(self.plan, Vec::new(), 0) };
        content(&mut writer);
        self.warnings.merge(writer.warnings);
        String::from_utf8_lossy(&writer.out).into()
    }

    /// For a part of something that has had its warnings.
    pub(super) fn write_quietly(&self, content: impl FnOnce(&mut Writer<'a>)) -> String {
        let mut writer = Writer::new(self.plan, Vec::new(), 0);
        content(&mut writer);
        String::from_utf8_lossy(&writer.out).into()
    }

    pub(super) fn at_end_of(&self, parent: Node) -> Spot {
        Spot::Inside { parent, after: self.tree.last_child(parent) }
    }

    /// Where the XSD's order puts the child `name` of an instance's element.
    pub(super) fn spot_for(&self, parent: Node, entity: &Entity, name: &str) -> Spot {
        let rank = |name: &str| match self.has_usual_layout() {
            true => entity.xml_children().iter().position(|child| match child.member {
                Member::Explicit(index) => entity.attributes()[index].name().eq_ignore_ascii_case(name),
                Member::Inverse(index) => entity.inverses()[index].name().eq_ignore_ascii_case(name),
            }),
            false => entity.attribute(name).map(|attribute| attribute.index()),
        };

        let Some(own) = rank(name) else { return self.at_end_of(parent) };
        let is_earlier = |&child: &Node| rank(self.tree.local_name(child)).is_some_and(|rank| rank <= own);
        Spot::Inside { parent, after: self.tree.children(parent).filter(is_earlier).last() }
    }

    /// Whether the file has the layout of its release's XSD.
    pub(super) fn has_usual_layout(&self) -> bool {
        self.plan.has_element_layout == (self.plan.model.release() == crate::Release::Ifc2x3)
    }

    /// Puts the elements that the writer made into the tree, and returns the last.
    pub(super) fn put(&mut self, text: &str, mut spot: Spot) -> Option<Node> {
        let holder = self.tree.parse_loose(text)?;
        let mut last = None;
        for node in self.tree.children(holder).collect::<Vec<_>>() {
            self.put_node(node, spot);
            self.tree.lay_out(node);
            self.respell(node)?;

            spot = Spot::Inside { parent: self.tree.parent(node)?, after: Some(node) };
            last = Some(node);
        }
        last
    }

    pub(super) fn put_node(&mut self, node: Node, spot: Spot) {
        match spot {
            Spot::Inside { parent, after } => self.tree.insert(node, parent, after),
            Spot::InsteadOf(old) => self.tree.replace(old, node),
        }
    }

    fn respell(&mut self, root: Node) -> Option<()> {
        let parent = self.tree.parent(root)?;
        let (prefix, model) = self.top.naming_in(parent, &self.tree);

        for node in self.tree.subtree(root).collect::<Vec<_>>() {
            let name = self.tree.name(node).to_owned();
            let attributes =
                self.tree.attributes(node).map(|found| (found.name.into(), found.spelling.into()));
            let attributes: Vec<(String, String)> = attributes.collect();

            self.tree.reset_tag(node, &name);
            if let Some(model) = model.filter(|_| node == root) {
                self.tree.copy_scope(node, model, parent);
            }
            let name = match split_name(&name) {
                ("", local) => qualified(&prefix, local),
                _ => self.rebound(node, &name),
            };
            self.tree.rename(node, &self.storable(&name));
            self.respell_attributes(node, &prefix, attributes);
        }
        Some(())
    }

    fn respell_attributes(&mut self, node: Node, prefix: &str, mut attributes: Vec<(String, String)>) {
        if let [.., (link, id), (nil, _)] = &mut attributes[..]
            && (link.as_str(), nil.as_str()) == ("ref", "xsi:nil")
        {
            let id_text = quick_xml::escape::unescape(id).unwrap_or_default().into_owned();
            self.new_references.extend(self.plan.model.by_id(&id_text).map(|target| (node, target)));

            link.clone_from(&self.style.link_name);
            id.insert_str(0, self.style.link_start);
            if self.style.is_nil_before_link {
                let len = attributes.len();
                attributes.swap(len - 2, len - 1);
            }
        }

        for (name, mut value) in attributes {
            if name == "xsi:type" && Self::is_entity_name(&value) {
                value = qualified(prefix, &value);
            }
            let name = match name.as_str() {
                "pos" if self.style.has_qualified_pos => self.rebound(node, "ex:pos"),
                _ => self.rebound(node, &name),
            };
            self.tree.push_attribute(node, &self.storable(&name), &value);
        }
    }

    fn is_entity_name(name: &str) -> bool {
        crate::xml::looks_like_entity(name) && !name.contains(':')
    }

    /// A name under one of the writer's own prefixes, under the prefix that the file has for that namespace.
    pub(super) fn rebound(&mut self, node: Node, name: &str) -> String {
        let (prefix, local) = split_name(name);
        let uri = match prefix {
            "xsi" => XSI.into(),
            "ex" => self.style.envelope_namespace.clone(),
            "ifc" if self.plan.has_element_layout => self.style.envelope_namespace.clone(),
            "ifc" => self.tree.namespace(node, self.tree.prefix(node)).unwrap_or_default().into(),
            _ => return name.into(),
        };

        if uri.is_empty() {
            return local.into();
        }
        qualified(&self.tree.bind(node, &uri, prefix), local)
    }

    /// A name cannot hold a character reference, so in a code page it gets escapes of its own.
    pub(super) fn storable(&self, name: &str) -> String {
        if self.style.is_unicode {
            return name.into();
        }

        let (prefix, local) = split_name(name);
        let escape = |c: char| if c.is_ascii() { c.into() } else { escaped_names::escape_char(c) };
        qualified(prefix, &local.chars().map(escape).collect::<String>())
    }
}

pub(super) fn qualified(prefix: &str, local: &str) -> String {
    if prefix.is_empty() { local.into() } else { format!("{prefix}:{local}") }
}
