//! Attributes that the text gives through inverses: a relationship stands under each instance that it names.

use super::{Editor, attributes::Edit};
use crate::{
    Handle, Instance, Value,
    schema::{Member, Type, XmlForm},
    xml::write::{
        edited::sites::Link,
        instances::ONLY_ONCE,
        inverses::{Carried, carry},
        values::Pos,
    },
};
use foldhash::HashSet;

impl<'a> Editor<'a> {
    /// Takes the instance out from under owners that its attribute does not name. Returns those that remain.
    pub(super) fn prune_links(&mut self, old: Instance<'_>, edit: Edit<'_>) -> HashSet<Handle> {
        let name = edit.attribute.name();
        let mut links = self.sites.links(old);
        links.retain(|link| link.inverse.source_attribute().name() == name);
        if links.is_empty() {
            return HashSet::default();
        }

        let targets: HashSet<_> = edit.owner.follow_all(name).map(Instance::handle).collect();
        let mut remaining = HashSet::default();
        for link in links {
            let owner = self.draft.counterpart(self.draft.model.at(link.owner));
            match owner.filter(|owner| targets.contains(owner)) {
                Some(owner) => drop(remaining.insert(owner)),
                None => self.remove_link(link),
            }
        }
        remaining
    }

    pub(super) fn remove_link(&mut self, link: Link) {
        self.tree.remove(link.node);
        if let Some(holder) = link.holder.filter(|&holder| self.tree.last_child(holder).is_none()) {
            self.tree.remove(holder);
        }
    }

    /// Puts the instance under the owners that are not `linked` yet, if that is where the XSD has its attribute.
    /// Returns whether inverses then give the whole value.
    pub(super) fn state_by_links(&mut self, edit: Edit<'a>, linked: &HashSet<Handle>) -> Option<bool> {
        let Edit { owner: source, attribute, .. } = edit;
        let len = match edit.new {
            Some(Value::Ref(_)) => 1,
            Some(Value::List(list)) if !list.is_empty() && (attribute.ty().is_set() || list.len() == 1) => {
                list.len()
            }
            _ => return Some(false),
        };
        if linked.len() == len {
            return Some(true);
        }

        let mut carried = Vec::new();
        let is_left_out = self.has_usual_layout() && attribute.xml_form() == XmlForm::Absent;
        if !is_left_out || !carry(source, attribute, &mut carried) {
            return Some(false);
        }
        for link in carried.into_iter().filter(|link| !linked.contains(&link.owner)) {
            self.add_link(link)?;
        }
        Some(true)
    }

    fn add_link(&mut self, link: Carried) -> Option<()> {
        let (owner, source) = (self.plan.model.at(link.owner), self.plan.model.at(link.source));
        let (entity, element) = (owner.entity()?, self.definition(owner)?);
        let child = &entity.xml_children()[link.child as usize];
        let Member::Inverse(index) = child.member else { return None };
        let inverse = &entity.inverses()[index];

        let existing = self.tree.children_named(element, inverse.name()).last();
        let is_single = child.form == XmlForm::Direct && !child.repeats || inverse.max() == Some(1);
        if is_single && owner.inverse_of(inverse).nth(1).is_some() {
            self.write(Some(owner), Some(inverse.name()), |writer| writer.beyond_xsd(ONLY_ONCE));
        }

        let (text, spot) = match existing.filter(|&holder| !self.is_its_own_value(holder)) {
            Some(holder) => {
                let ty = Type::Entity(inverse.source());
                (
                    self.write_quietly(|writer| writer.item(Value::Ref(source), ty, Pos::Unnumbered)),
                    self.at_end_of(holder),
                )
            }
            None => {
                let text = self.write_quietly(|writer| writer.inverse(inverse, child, &[link]));
                (text, self.spot_for(element, entity, inverse.name()))
            }
        };

        let node = self.put(&text, spot)?;
        self.continue_numbering(node);
        Some(())
    }
}
