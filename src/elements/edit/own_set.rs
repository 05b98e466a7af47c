//! One set of one element, and how it is made that element's alone.

use super::{
    copy::{Changes, copy, discard},
    is_named,
};
use crate::{
    Code, Error, GlobalId, Handle, Instance, Model, OwnedValue, Result,
    elements::properties::{
        Attachment, Tie, attachments, is_property_attribute, member_attribute, member_name, set_name,
    },
    semantics::{attributes::items, ownership, relationships::Relationship},
};

/// An [`Attachment`] that does not borrow the model.
#[derive(Clone, Copy)]
pub(super) struct OwnSet {
    owner: Handle,
    pub set: Handle,
    tie: Tie,
}

impl OwnSet {
    /// The owner's sets that are listed under `name`.
    pub fn all(owner: Instance<'_>, name: &str) -> Vec<Self> {
        let own =
            |found: &Attachment<'_>| Self { owner: owner.handle(), set: found.set.handle(), tie: found.tie };
        let all = attachments(owner);
        let (listed, predefined): (Vec<&Attachment<'_>>, Vec<_>) =
            all.iter().partition(|found: &&Attachment<'_>| member_attribute(found.set).is_some());

        // The second predefined set of a kind is listed as `IfcDoorPanelProperties#2`.
        let (entity, number) = name.split_once('#').unwrap_or((name, "1"));
        let mut of_entity = predefined.into_iter().filter(|found| found.set.type_name() == entity);
        let numbered = number.parse::<usize>().ok().and_then(|number| of_entity.nth(number.checked_sub(1)?));

        listed.into_iter().filter(|found| set_name(found.set) == name).chain(numbered).map(own).collect()
    }

    pub fn is_predefined(self, model: &Model) -> bool {
        member_attribute(model.at(self.set)).is_none()
    }

    pub fn has(self, model: &Model, name: &str) -> bool {
        if self.is_predefined(model) {
            return is_property_attribute(name)
                && model.at(self.set).attributes().any(|(attribute, _)| attribute.name() == name);
        }
        self.member(model, name).is_some()
    }

    /// The member that is listed under `name`.
    pub fn member(self, model: &Model, name: &str) -> Option<Handle> {
        match self.members(model).into_iter().rfind(|member| is_named(model, member, name))? {
            OwnedValue::Ref(handle) => Some(handle),
            _ => None,
        }
    }

    /// The members as the owner has them, dangling ones included.
    pub fn members(self, model: &Model) -> Vec<OwnedValue> {
        let set = model.at(self.set);
        let listed = member_attribute(set).map_or_else(Vec::new, |attribute| items(set, attribute));
        let mut members: Vec<_> = listed.into_iter().map(|member| member.into_owned()).collect();

        for overriding in (Attachment { set, tie: self.tie }).overrides() {
            members.retain(|member| !is_named(model, member, member_name(overriding)));
            members.push(overriding.handle().into());
        }
        members
    }

    /// Whether changing `member` in place would touch this owner alone.
    pub fn is_sole_holder_of(self, model: &Model, member: Handle) -> bool {
        !self.is_shared(model) && ownership::is_private_to(model.at(member), model.at(self.set))
    }

    pub fn set_members(self, model: &mut Model, members: Vec<OwnedValue>) -> Result<()> {
        let attribute = member_attribute(model.at(self.set)).unwrap_or_default();

        if members.is_empty() && self.set != self.owner {
            self.detach(model)?;
            return discard(model, self.set);
        }
        self.change(model, vec![(attribute, Some(members.into()))])
    }

    /// Changes the set, or else a copy that takes its place for this owner.
    pub fn change(self, model: &mut Model, changes: Changes<'_>) -> Result<()> {
        if !self.is_shared(model) {
            return model.set_all(self.set, changes);
        }

        let later = self.later_namesakes(model);
        let private = copy(model, self.set, changes)?;
        self.replace_by(model, private)?;

        // The copy comes last among the owner's sets, and the order decides between repeated names.
        for set in later {
            let current =
                attachments(model.at(self.owner)).into_iter().find(|found| found.set.handle() == set);
            if let Some(tie) = current.map(|current| current.tie) {
                Self { set, tie, ..self }.replace_by(model, set)?;
            }
        }
        discard(model, self.set)
    }

    fn later_namesakes(self, model: &Model) -> Vec<Handle> {
        let all = attachments(model.at(self.owner)).into_iter().map(|found| found.set);
        let later = all.skip_while(|set| set.handle() != self.set).filter(|set| set.handle() != self.set);
        later.filter(|set| set_name(*set) == set_name(model.at(self.set))).map(Instance::handle).collect()
    }

    fn relation(self, model: &Model) -> Option<Relationship<'_>> {
        match self.tie {
            Tie::Relationship(relationship) => Relationship::of(model.at(relationship)),
            Tie::Listed | Tie::Direct => None,
        }
    }

    /// Whether another element has the set, or the owner has it with overrides.
    fn is_shared(self, model: &Model) -> bool {
        let set = model.at(self.set);
        let has_overrides = || !Attachment { set, tie: self.tie }.overrides().is_empty();
        self.tie != Tie::Direct && (has_overrides() || !ownership::is_private_to(set, model.at(self.owner)))
    }

    /// Puts `set` in the place of this one, after all the owner's other sets.
    fn replace_by(self, model: &mut Model, set: Handle) -> Result<()> {
        if self.tie == Tie::Listed {
            model.remove_item(self.owner, "HasPropertySets", self.set)?;
            return model.append(self.owner, "HasPropertySets", set);
        }

        // A copy of the set has the overrides among its members.
        let has_overrides = !Attachment { set: model.at(self.set), tie: self.tie }.overrides().is_empty();
        if has_overrides && set != self.set {
            relate(model, self.owner, set)?;
        } else {
            self.relate_likewise(model, set)?;
        }
        self.detach(model)
    }

    /// Gives the owner `set` through a copy of this set's relationship.
    fn relate_likewise(self, model: &mut Model, set: Handle) -> Result<()> {
        let Some(relation) = self.relation(model) else { return Ok(()) };

        let changes = vec![
            (relation.related_attribute().name(), Some([self.owner].into())),
            (relation.relating_attribute().name(), Some(set.into())),
        ];
        copy(model, relation.instance.handle(), changes).map(drop)
    }

    /// Takes the set from the owner, and from nobody else.
    fn detach(self, model: &mut Model) -> Result<()> {
        if self.tie == Tie::Listed {
            model.remove_item(self.owner, "HasPropertySets", self.set)?;
            let is_empty = items(model.at(self.owner), "HasPropertySets").is_empty();
            return if is_empty { model.unset(self.owner, "HasPropertySets") } else { Ok(()) };
        }
        let Some(relation) = self.relation(model) else { return Ok(()) };

        let relationship = relation.instance.handle();
        let attribute = relation.related_attribute().name();
        let is_only_member = relation.related().all(|member| member.handle() == self.owner);
        let overrides: Vec<_> =
            relation.instance.follow_all("OverridingProperties").map(Instance::handle).collect();

        // From IFC4 on, one relationship may hold several sets.
        let others: Vec<_> =
            relation.relating().map(Instance::handle).filter(|set| *set != self.set).collect();
        others.into_iter().try_for_each(|set| self.relate_likewise(model, set))?;

        if is_only_member {
            model.remove(relationship)?;
            overrides.into_iter().try_for_each(|property| discard(model, property))
        } else {
            model.remove_item(relationship, attribute, self.owner)
        }
    }
}

/// The entity of a set that is added to `owner`.
pub(super) fn new_set_entity(owner: Instance<'_>, holds_quantities: bool) -> Result<&'static str> {
    let is_ifc2x3 = owner.model().schema().entity("IfcExtendedMaterialProperties").is_some();

    match (holds_quantities, is_ifc2x3) {
        (true, _) if owner.is_a("IfcObjectDefinition") => Ok("IfcElementQuantity"),
        (false, _) if owner.is_a("IfcObjectDefinition") => Ok("IfcPropertySet"),
        (false, true) if owner.is_a("IfcMaterial") => Ok("IfcExtendedMaterialProperties"),
        (false, false) if owner.is_a("IfcMaterialDefinition") => Ok("IfcMaterialProperties"),
        (false, false) if owner.is_a("IfcProfileDef") => Ok("IfcProfileProperties"),
        _ => {
            let what = if holds_quantities { "quantities" } else { "named property sets" };
            let message = format!("{} takes no {what} in {}", owner.type_name(), owner.model().release());
            Err(Error::new(Code::InvalidArgument, message))
        }
    }
}

/// Gives `owner` a set with one member.
pub(super) fn add(model: &mut Model, owner: Handle, entity: &str, name: &str, member: Handle) -> Result<()> {
    let (members, subject) = match entity {
        "IfcPropertySet" => ("HasProperties", None),
        "IfcElementQuantity" => ("Quantities", None),
        "IfcExtendedMaterialProperties" => ("ExtendedProperties", Some("Material")),
        "IfcMaterialProperties" => ("Properties", Some("Material")),
        _ => ("Properties", Some("ProfileDefinition")),
    };
    let mut values = vec![("Name", name.into()), (members, [member].into())];

    if let Some(subject) = subject {
        values.push((subject, owner.into()));
        return model.add(entity, values).map(drop);
    }

    values.extend(root_values(model.at(owner)));
    let set = model.add(entity, values)?;

    let is_type = model.at(owner).is_a("IfcTypeObject");
    if is_type { model.append(owner, "HasPropertySets", set) } else { relate(model, owner, set) }
}

fn relate(model: &mut Model, owner: Handle, set: Handle) -> Result<()> {
    let mut values = root_values(model.at(owner));
    values.extend([("RelatedObjects", [owner].into()), ("RelatingPropertyDefinition", set.into())]);
    model.add("IfcRelDefinesByProperties", values).map(drop)
}

/// A fresh GlobalId, and the owner's history, which IFC2X3 requires.
fn root_values(owner: Instance<'_>) -> Vec<(&'static str, OwnedValue)> {
    let history = owner.follow("OwnerHistory").filter(|history| history.is_a("IfcOwnerHistory"));

    let mut values = vec![("GlobalId", GlobalId::random().into())];
    values.extend(history.map(|history| ("OwnerHistory", history.handle().into())));
    values
}
