//! Makes one round of changes in a draft's text.

mod attributes;
mod extras;
mod header;
mod identity;
mod links;
mod lists;
mod new_markup;
mod placing;

use super::{
    super::Plan,
    changes::{Change, Changes},
    draft::Draft,
    sites::Sites,
    style::Style,
    tree::{Node, Tree},
};
use crate::{Handle, Instance, model::Warnings};
use placing::Top;

pub(super) struct Editor<'a> {
    draft: &'a Draft<'a>,
    plan: &'a Plan<'a>,
    tree: Tree<'a>,
    sites: Sites,
    style: Style,
    top: Top,
    /// By new handle.
    definitions: Vec<Option<Definition>>,
    /// The references that this round has written, each with its new instance.
    new_references: Vec<(Node, Instance<'a>)>,
    warnings: Warnings,
}

#[derive(Clone, Copy)]
struct Definition {
    node: Node,
    /// Whether the text gives it the id that references will name.
    has_id: bool,
}

pub(super) struct Edited {
    pub text: String,
    /// Where each element starts, and the new instance that it defines.
    pub elements: Vec<(usize, Option<Handle>)>,
    pub warnings: Warnings,
}

impl<'a> Editor<'a> {
    pub fn new(
        draft: &'a Draft<'a>,
        plan: &'a Plan<'a>,
        tree: Tree<'a>,
        sites: Sites,
        style: Style,
    ) -> Option<Self> {
        let mut definitions = vec![None; plan.model.handle_count()];
        for old in draft.model.instances() {
            let node = sites.definition(old)?;
            if let Some(new) = draft.counterpart(old) {
                definitions[new.index()] = Some(Definition { node, has_id: !old.has_made_up_id() });
            }
        }

        let top = Top::find(&tree, &sites);
        let (new_references, warnings) = (Vec::new(), Warnings::default());
        Some(Self { draft, plan, tree, sites, style, top, definitions, new_references, warnings })
    }

    pub fn apply(mut self, changes: &Changes<'a>) -> Option<Edited> {
        if changes.removed.iter().any(|&old| self.sites.definition(old) == self.top.fragment_root()) {
            self.container()?;
        }

        // Every element exists before any gets content, since a relationship may go under any owner.
        for &new in &changes.added {
            self.add_definition(new)?;
        }
        for change in &changes.changed {
            self.change_identity(change)?;
        }

        for change in &changes.changed {
            self.change_content(change)?;
        }
        for &new in &changes.added {
            self.add_content(new)?;
        }
        for &old in &changes.removed {
            self.remove_instance(old)?;
        }

        for name in &changes.extra {
            self.change_own_extra(name)?;
        }
        self.change_header(&changes.header_fields)?;

        self.place_homeless_definitions()?;
        self.give_ids_to_targets()?;
        Some(self.finish())
    }

    fn change_content(&mut self, change: &Change<'a>) -> Option<()> {
        for name in &change.extra {
            self.change_extra(Some(change.old), change.new, name)?;
        }
        for attribute in &change.attributes {
            self.change_attribute(Some(change.old), change.new, attribute)?;
        }
        Some(())
    }

    fn add_content(&mut self, new: Instance<'a>) -> Option<()> {
        for attribute in new.declared() {
            self.change_attribute(None, new, attribute)?;
        }

        let mut names = Vec::new();
        for name in new.extra().iter().map(|(key, _)| key).map(new.extra().names()) {
            if !names.contains(&name) {
                names.push(name);
                self.change_extra(None, new, name)?;
            }
        }
        Some(())
    }

    fn remove_instance(&mut self, old: Instance<'_>) -> Option<()> {
        for link in self.sites.links(old) {
            self.remove_link(link);
        }
        for reference in self.sites.references(old) {
            self.tree.remove(reference);
        }
        self.tree.remove(self.sites.definition(old)?);
        Some(())
    }

    fn definition(&self, new: Instance<'_>) -> Option<Node> {
        Some(self.definitions[new.handle().index()]?.node)
    }

    /// By node: the new instance that it defines.
    fn defined_instances(&self) -> Vec<Option<Handle>> {
        let mut defined = vec![None; self.tree.len()];
        for (index, definition) in self.definitions.iter().enumerate() {
            if let Some(Definition { node, .. }) = definition {
                defined[node.index()] = Some(Handle::from_index(index));
            }
        }
        defined
    }

    fn finish(self) -> Edited {
        let defined = self.defined_instances();
        let (text, starts) = self.tree.print(self.draft.text.len() + 4096);
        let elements = starts.into_iter().map(|(offset, node)| (offset, defined[node.index()])).collect();
        Edited { text, elements, warnings: self.warnings }
    }
}
