//! Markup that an edit adds: the writer makes it, and it is then spelt as the file spells its own.

use super::Editor;
use crate::{
    Instance,
    schema::{Entity, Member},
    xml::{
        XSI, escaped_names,
        write::{
            Writer,
            edited::tree::{Node, attributes_of, name_of, split_name},
        },
    },
};
use std::borrow::Cow;

/// Room for what most edits write, in bytes.
const USUAL_LEN: usize = 128;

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
        let mut writer =
            Writer { instance: owner, attribute, ..Writer::new(self.plan, Vec::with_capacity(USUAL_LEN), 0) };
        content(&mut writer);
        self.warnings.merge(writer.warnings);
        into_text(writer.out)
    }

    /// For a part of something that has had its warnings.
    pub(super) fn write_quietly(&self, content: impl FnOnce(&mut Writer<'a>)) -> String {
        let mut writer = Writer::new(self.plan, Vec::with_capacity(USUAL_LEN), 0);
        content(&mut writer);
        into_text(writer.out)
    }

    pub(super) fn at_end_of(&self, parent: Node) -> Spot {
        Spot::Inside { parent, after: self.tree.last_child(parent) }
    }

    /// Where the XSD's order puts the child `name` of an instance's element.
    pub(super) fn spot_for(&self, parent: Node, entity: &Entity, name: &str) -> Spot {
        if self.tree.last_child(parent).is_none() {
            return Spot::Inside { parent, after: None };
        }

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
        while let Some(node) = self.tree.first_child(holder) {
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

        let mut next = Some(root);
        while let Some(node) = next {
            let written = self.tree.reset_tag(node);
            if let Some(model) = model.filter(|_| node == root) {
                self.tree.copy_scope(node, model, parent);
            }

            let written_name = name_of(&written);
            let name = match split_name(written_name) {
                ("", local) if prefix.is_empty() => local.into(),
                ("", local) => qualified(&prefix, local).into(),
                _ => self.rebound(node, written_name),
            };
            let name = self.storable(&name);
            if name != written_name {
                self.tree.rename(node, &name);
            }

            self.respell_attributes(node, &prefix, &written);
            next = self.tree.step(node, root, true);
        }
        Some(())
    }

    /// Gives an element the attributes of the tag that the writer made for it.
    fn respell_attributes(&mut self, node: Node, prefix: &str, written: &str) {
        let mut attributes: Vec<(&str, Cow<'_, str>)> =
            attributes_of(written).map(|found| (found.name, found.spelling.into())).collect();

        if let [.., (link @ "ref", id), ("xsi:nil", _)] = &mut attributes[..] {
            let id_text = quick_xml::escape::unescape(id).unwrap_or_default();
            self.new_references.extend(self.plan.model.by_id(&id_text).map(|target| (node, target)));

            *link = self.style.link_name;
            if !self.style.link_start.is_empty() {
                id.to_mut().insert_str(0, self.style.link_start);
            }
            if self.style.is_nil_before_link {
                let len = attributes.len();
                attributes.swap(len - 2, len - 1);
            }
        }

        for (name, mut value) in attributes {
            if name == "xsi:type" && Self::is_entity_name(&value) {
                value = qualified(prefix, &value).into();
            }
            let name = match name {
                "pos" if self.style.has_qualified_pos => self.rebound(node, "ex:pos"),
                _ => self.rebound(node, name),
            };
            self.tree.push_plain_attribute(node, &self.storable(&name), &value);
        }
    }

    fn is_entity_name(name: &str) -> bool {
        crate::xml::looks_like_entity(name) && !name.contains(':')
    }

    /// A name under one of the writer's own prefixes, under the prefix that the file has for that namespace.
    pub(super) fn rebound<'n>(&mut self, node: Node, name: &'n str) -> Cow<'n, str> {
        let (prefix, local) = split_name(name);
        let uri: Cow<'_, str> = match prefix {
            "xsi" => XSI.into(),
            "ex" => self.style.envelope_namespace.as_str().into(),
            "ifc" if self.plan.has_element_layout => self.style.envelope_namespace.as_str().into(),
            "ifc" => self.tree.namespace(node, self.tree.prefix(node)).unwrap_or_default(),
            _ => return name.into(),
        };

        if uri.is_empty() {
            return local.into();
        }
        if self.tree.namespace(node, prefix).is_some_and(|bound| bound == uri) {
            return name.into();
        }
        let uri = uri.into_owned();
        qualified(&self.tree.bind(node, &uri, prefix), local).into()
    }

    /// A name cannot hold a character reference, so in a code page it gets escapes of its own.
    pub(super) fn storable<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.style.is_unicode {
            return name.into();
        }

        let (prefix, local) = split_name(name);
        let escape = |c: char| if c.is_ascii() { c.into() } else { escaped_names::escape_char(c) };
        qualified(prefix, &local.chars().map(escape).collect::<String>()).into()
    }
}

fn into_text(written: Vec<u8>) -> String {
    String::from_utf8(written).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
}

pub(super) fn qualified(prefix: &str, local: &str) -> String {
    if prefix.is_empty() { local.into() } else { format!("{prefix}:{local}") }
}
