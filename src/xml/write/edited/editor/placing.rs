//! Where definitions go: those that are added, and those whose place an edit has removed.

use super::{Editor, new_markup::Spot};
use crate::{
    Handle, Instance,
    xml::write::{
        edited::{
            markers::Marker,
            sites::{Role, Sites},
            tree::{Node, Tree},
        },
        nested::{MAX_DEPTH, may_nest},
    },
};
use foldhash::HashMap;

#[derive(Clone, Copy)]
pub(super) enum Top {
    /// The element whose children are instances, and one of those to take namespaces from.
    Container { node: Node, model: Option<Node> },
    /// An instance is the root, so that others have no place but inside it.
    Fragment(Node),
}

impl Top {
    pub fn find(tree: &Tree<'_>, sites: &Sites) -> Self {
        let root = sites.root();
        let node = match tree.is_document(root) {
            true => tree.children(root).filter(|&child| tree.is_container(child)).last().unwrap_or(root),
            false if tree.is_container(root) => root,
            false => return Self::Fragment(root),
        };

        let is_definition = |&node: &Node| matches!(sites.subject(node), Some((Role::Definition, _)));
        Self::Container { node, model: tree.children(node).filter(is_definition).last() }
    }

    pub fn fragment_root(self) -> Option<Node> {
        if let Self::Fragment(root) = self { Some(root) } else { None }
    }

    pub fn is_container(self, candidate: Option<Node>) -> bool {
        matches!(self, Self::Container { node, .. } if Some(node) == candidate)
    }

    /// The prefix for a new element of IFC's inside `parent`, and an element whose declarations it needs.
    pub fn naming_in(self, parent: Node, tree: &Tree<'_>) -> (String, Option<Node>) {
        match self {
            Self::Container { node, model: Some(model) } if node == parent => {
                (tree.prefix(model).into(), Some(model))
            }
            Self::Container { node, .. } if node == parent && tree.namespace(node, "").is_some() => {
                ("".into(), None)
            }
            _ => (tree.prefix(parent).into(), None),
        }
    }
}

impl<'a> Editor<'a> {
    /// The element whose children are instances. A fragment gets one around it.
    pub(super) fn container(&mut self) -> Option<Node> {
        let root = match self.top {
            Top::Container { node, .. } => return Some(node),
            Top::Fragment(root) => root,
        };

        let model = self.plan.model;
        let namespace = model.source().namespace.as_deref().unwrap_or(model.release().namespace());
        let text = self.write_quietly(|writer| {
            writer.start_document(namespace);
            writer.end_document();
        });
        let holder = self.tree.parse_loose(&text)?;
        let envelope = self.tree.children(holder).next()?;
        let container = self.tree.last_child(envelope).unwrap_or(envelope);

        self.tree.replace(root, envelope);
        self.tree.lay_out(envelope);
        self.move_definition(root, Spot::Inside { parent: container, after: None })?;
        self.top = Top::Container { node: container, model: None };
        Some(container)
    }

    /// Adds a definition at the end of the top level. In a fragment it is left homeless.
    pub(super) fn put_at_top(&mut self, text: &str) -> Option<Node> {
        let (Top::Container { node: parent, .. } | Top::Fragment(parent)) = self.top;
        let node = self.put(text, self.at_end_of(parent))?;
        if self.top.fragment_root().is_some() {
            self.tree.remove(node);
        }
        Some(node)
    }

    /// Saves the definitions that stand in removed elements, though their instances remain. One goes where an edit
    /// has written a reference to it, or in a fragment where there is any. Otherwise it goes to the top level,
    /// behind the instance that it stood in.
    pub(super) fn place_homeless_definitions(&mut self) -> Option<()> {
        let defined = self.defined_instances();
        let homeless = self.homeless(&defined);
        if homeless.is_empty() {
            return Some(());
        }

        let is_top_level = |&node: &Node| self.top.is_container(self.tree.parent(node));
        let anchors: Vec<_> =
            homeless.iter().map(|&(_, node)| self.tree.ancestors(node).find(is_top_level)).collect();
        let mut waiting = homeless.iter().copied().collect();
        self.move_into_references(&mut waiting, &defined)?;

        let mut last_behind = HashMap::default();
        for (&(handle, node), anchor) in homeless.iter().zip(anchors) {
            if !waiting.contains_key(&handle) {
                continue;
            }

            let parent = self.container()?;
            let anchor = anchor.filter(|&anchor| anchor != node && self.tree.parent(anchor) == Some(parent));
            let after = anchor.map(|anchor| last_behind.insert(anchor, node).unwrap_or(anchor));
            self.move_definition(
                node,
                Spot::Inside { parent, after: after.or_else(|| self.tree.last_child(parent)) },
            )?;

            let instance = self.plan.model.at(handle);
            self.tree.remove_marker(node, Marker::Pos);
            self.define_by_own_id(instance)?;
            if !self.is_item(node) {
                self.name_as_item(node, instance);
            }
        }
        Some(())
    }

    /// The outermost definitions of new instances in each removed element, in the order of the text.
    fn homeless(&self, defined: &[Option<Handle>]) -> Vec<(Handle, Node)> {
        let mut homeless = Vec::new();
        for removed in self.tree.subtree(Node::DOCUMENT).filter(|&node| self.tree.is_removed(node)) {
            let mut next = Some(removed);
            while let Some(node) = next {
                let has_own_turn = node != removed && self.tree.is_removed(node);
                let handle = defined[node.index()].filter(|_| !has_own_turn);
                homeless.extend(handle.map(|handle| (handle, node)));
                next = self.tree.step(node, removed, !has_own_turn && handle.is_none());
            }
        }
        homeless.sort_unstable_by_key(|(_, node)| *node);
        homeless
    }

    fn move_into_references(
        &mut self,
        waiting: &mut HashMap<Handle, Node>,
        defined: &[Option<Handle>],
    ) -> Option<()> {
        let written: HashMap<_, _> = self.new_references.iter().copied().collect();
        let mut next = Some(Node::DOCUMENT);
        while let Some(mut node) = next {
            if !self.tree.is_removed(node)
                && let Some(target) = written.get(&node).copied().or_else(|| self.target_in_fragment(node))
                && waiting.contains_key(&target.handle())
                && may_nest(target)
                && self.can_define(node, defined)
            {
                let definition = waiting.remove(&target.handle())?;
                self.move_into(node, definition, target)?;
                node = definition;
            }
            next = self.tree.step(node, Node::DOCUMENT, !self.tree.is_removed(node));
        }
        Some(())
    }

    fn target_in_fragment(&self, reference: Node) -> Option<Instance<'a>> {
        self.top.fragment_root()?;
        let (Role::Reference, old) = self.sites.subject(reference)? else { return None };
        Some(self.plan.model.at(self.draft.counterpart(self.draft.model.at(old))?))
    }

    /// Whether a reference is a value of an instance's attribute or inverse, and not too deep.
    fn can_define(&self, reference: Node, defined: &[Option<Handle>]) -> bool {
        let member = if self.is_item(reference) { self.tree.parent(reference) } else { Some(reference) };
        let is_member = |member: Node| {
            let owner = defined.get(self.tree.parent(member)?.index()).copied()??;
            let (entity, name) = (self.plan.model.at(owner).entity()?, self.tree.local_name(member));
            Some(entity.attribute(name).is_some() || entity.inverse(name).is_some())
        };

        member.and_then(is_member) == Some(true)
            && self.is_bare_reference(reference)
            && self.tree.ancestors(reference).nth(MAX_DEPTH).is_none()
    }

    fn move_into(&mut self, reference: Node, definition: Node, instance: Instance<'_>) -> Option<()> {
        self.move_definition(definition, Spot::InsteadOf(reference))?;
        self.define_by_own_id(instance)?;
        self.tree.remove_marker(definition, Marker::Pos);
        self.copy_pos(reference, definition);

        if self.tree.local_name(reference) == self.tree.local_name(definition) && self.is_item(reference) {
            return Some(());
        }
        if self.is_item(reference) {
            self.name_as_item(definition, instance);
        } else {
            let name = self.tree.name(reference).to_owned();
            self.tree.rename(definition, &name);
            self.write_type(definition, instance.type_name());
        }
        Some(())
    }

    fn move_definition(&mut self, node: Node, spot: Spot) -> Option<()> {
        let parent = match spot {
            Spot::Inside { parent, .. } => parent,
            Spot::InsteadOf(old) => self.tree.parent(old)?,
        };
        self.tree.copy_scope(node, node, parent);

        let indent = self.tree.take_out(node);
        self.put_node(node, spot);
        self.tree.shift(node, indent.as_deref());
        Some(())
    }
}
