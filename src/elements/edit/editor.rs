//! The steps that every edit of an element is made of: changing, copying, adding and discarding instances.

use super::checks::check_changed;
use crate::{
    Handle, Instance, Model, OwnedValue, Result,
    elements::Units,
    semantics::{
        attributes::is_missing,
        ownership::{self, Original, Role},
    },
};
use foldhash::HashMap;
use std::cell::OnceCell;

/// New values by attribute. `None` makes one absent.
pub(super) type Changes<'n> = Vec<(&'n str, Option<OwnedValue>)>;

/// Makes one edit or many. Use it inside [`Model::atomically`], since a call that fails may have done half its work.
pub(in crate::elements) struct Editor<'m> {
    pub model: &'m mut Model,
    /// The model's units, if the caller has them anyway.
    pub units: Option<&'m Units>,
    /// Whether a property that would lose its type or its kind is an error, and not a warning.
    pub refuses_losses: bool,
    originals: HashMap<Handle, Original>,
    /// The model's first owner history, or that it has none, once that has been looked for.
    first_history: OnceCell<Option<Handle>>,
}

impl<'m> Editor<'m> {
    pub fn new(model: &'m mut Model) -> Self {
        Self {
            model,
            units: None,
            refuses_losses: false,
            originals: HashMap::default(),
            first_history: OnceCell::new(),
        }
    }

    pub fn set_attribute(
        &mut self,
        instance: Handle,
        attribute: &str,
        value: Option<OwnedValue>,
    ) -> Result<()> {
        self.model.set_all(instance, vec![(attribute, value)])?;
        check_changed(self.model.at(instance), &[attribute])
    }

    /// Drops the changes that would leave `instance` as it is.
    pub(super) fn drop_idle(&mut self, instance: Handle, changes: &mut Changes<'_>) {
        changes.retain(|(attribute, value)| !self.has_value(instance, attribute, value.as_ref()));
    }

    fn has_value(&mut self, instance: Handle, attribute: &str, value: Option<&OwnedValue>) -> bool {
        let Some(attribute) = self.model.at(instance).entity().and_then(|entity| entity.attribute(attribute))
        else {
            return false;
        };
        let Some(value) = value else {
            let old = self.model.at(instance).at(attribute.index());
            return old
                .is_none_or(|old| is_missing(old) || old.as_list().is_some_and(|list| list.is_empty()));
        };

        let Ok(new) = self.model.encode(value, attribute.ty(), 0) else { return false };
        self.model.at(instance).at(attribute.index()) == Some(self.model.value(new))
    }

    /// Changes an instance if it `is_private`, and otherwise a copy of it. It returns the one that has the changes.
    pub(super) fn change_or_copy(
        &mut self,
        owner: Handle,
        instance: Handle,
        is_private: bool,
        changes: Changes<'_>,
    ) -> Result<Handle> {
        if !is_private {
            return self.copy(owner, instance, changes);
        }
        self.model.set_all(instance, changes)?;
        Ok(instance)
    }

    /// Adds an instance for `owner` that is like `original` but for the changes. It has a GlobalId of its own, and the
    /// original's template, classifications and documents.
    pub(super) fn copy(
        &mut self,
        owner: Handle,
        original: Handle,
        mut changes: Changes<'_>,
    ) -> Result<Handle> {
        let model = &mut *self.model;
        if model.at(original).is_a("IfcRoot") {
            let purpose = format!("copy of {}", model.at(original).id());
            changes.push(("GlobalId", Some(model.derive_global_id(model.at(owner), &purpose).into())));
        }

        let original = self.originals.entry(original).or_insert_with(|| Original::new(model, original));
        original.add_copy(model, changes)
    }

    /// Adds a set or a relationship for `owner`.
    pub(super) fn add_rooted(
        &mut self,
        owner: Handle,
        entity: &str,
        purpose: &str,
        mut values: Vec<(&str, OwnedValue)>,
    ) -> Result<Handle> {
        let owner = self.model.at(owner);
        values.push(("GlobalId", self.model.derive_global_id(owner, &format!("{entity} {purpose}")).into()));

        if let Some(history) = self.history_for(owner, entity) {
            values.push(("OwnerHistory", history.into()));
        }
        self.model.add(entity, values)
    }

    /// The owner's history, or else the model's first if `entity` requires one, as it does in IFC2X3.
    fn history_for(&self, owner: Instance<'_>, entity: &str) -> Option<Handle> {
        if let Some(own) = owner.follow("OwnerHistory").filter(|history| history.is_a("IfcOwnerHistory")) {
            return Some(own.handle());
        }

        let model = owner.model();
        if model.schema().entity(entity)?.attribute("OwnerHistory")?.is_optional() {
            return None;
        }
        *self.first_history.get_or_init(|| model.by_type("IfcOwnerHistory").next().map(Instance::handle))
    }

    /// Removes a set or a property unless something still uses it. With it go the members that it alone held, and the
    /// relationships that describe nothing else.
    pub(super) fn discard(&mut self, handle: Handle) -> Result<()> {
        if self.model.instance(handle).is_none_or(ownership::is_used) {
            return Ok(());
        }

        // Units, enumerations and classifications stay, since the next property may want them.
        let may_go = |instance: Instance<'_>| {
            instance.is_a("IfcProperty")
                || instance.is_a("IfcPhysicalQuantity")
                || Role::of(instance).anchor.is_some()
        };
        let unused = ownership::left_unused(self.model, vec![handle], Vec::new(), &may_go);
        self.model.remove_all(unused)
    }
}
