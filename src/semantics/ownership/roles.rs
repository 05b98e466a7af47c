//! What the tables and the schema say of each entity, and so of each reference.

use super::tables::{ANCHORS, FOLLOWERS, OWNERS};
use crate::{
    Instance, Model, Release,
    model::Use,
    schema::{Entity, Inverse, Schema},
};
use std::sync::OnceLock;

/// A later row overrides an earlier one.
const KINDS: &[(&str, Kind)] = &[
    ("IfcObjectDefinition", Kind::Object),
    ("IfcTypeObject", Kind::Type),
    ("IfcPropertyTemplateDefinition", Kind::Template),
    ("IfcRelationship", Kind::Relationship),
    ("IfcRepresentationItem", Kind::Geometry),
    ("IfcProfileDef", Kind::Geometry),
];

#[derive(Clone, Copy, PartialEq, Default)]
pub(crate) enum Kind {
    /// An IfcObjectDefinition other than a type.
    Object,
    Type,
    Template,
    Relationship,
    Geometry,
    #[default]
    Resource,
}

/// What one entity is to others. Attributes are given by their index.
#[derive(Clone, Default)]
pub(crate) struct Role {
    pub kind: Kind,
    /// The attribute with what it describes.
    pub anchor: Option<usize>,
    /// The anchor, if that is an aggregate, which lists only what is there.
    pub anchor_list: Option<usize>,
    owned: Vec<usize>,
    followed: Vec<usize>,
    /// The inverse in which the schema requires a holder, as a curve for a segment. Unlike an owner, any one will do.
    pub(super) holders: Option<&'static Inverse>,
    /// The attributes in which it is such a holder.
    pub(super) held: Vec<usize>,
}

impl Role {
    #[inline]
    pub fn of(instance: Instance<'_>) -> &'static Self {
        static BY_RELEASE: [OnceLock<Vec<Role>>; Release::ALL.len()] =
            [const { OnceLock::new() }; Release::ALL.len()];

        let schema = instance.model().schema();
        let roles = BY_RELEASE[schema.release() as usize].get_or_init(|| roles(schema));
        &roles[instance.entity().map_or(roles.len() - 1, |entity| entity.index().into())]
    }

    /// Whether it is an object or a type.
    pub fn is_object(&self) -> bool {
        matches!(self.kind, Kind::Object | Kind::Type)
    }

    fn is_resource(&self) -> bool {
        matches!(self.kind, Kind::Geometry | Kind::Resource)
    }

    /// Whether it joins equals, as a connection or a space boundary does, so that neither end brings the other.
    pub fn is_between_peers(&self) -> bool {
        self.kind == Kind::Relationship && self.anchor.is_none()
    }
}

/// What a reference means for its target.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tie {
    /// The target is in use, and a change to it changes the source.
    Uses,
    /// The target is in use, and the source is meant to follow a change to it.
    Follows,
    /// The source only says something about the target, and is no reason to keep it.
    Describes,
}

impl Tie {
    pub fn of(model: &Model, found: Use) -> Self {
        // Nothing is known of a reference in an extra.
        let Some(attribute) = found.attribute() else { return Self::Uses };

        let role = Role::of(model.at(found.source));
        if role.anchor == Some(attribute) {
            Self::Describes
        } else if role.followed.contains(&attribute) {
            Self::Follows
        } else {
            Self::Uses
        }
    }
}

/// The instances that describe this one or own it, in the model's order.
#[inline]
pub(crate) fn dependents(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let model = instance.model();
    model.uses_of(instance.handle()).filter_map(move |found| {
        let attribute = found.attribute()?;
        let source = model.at(found.source);
        let role = Role::of(source);
        (role.anchor == Some(attribute) || role.owned.contains(&attribute)).then_some(source)
    })
}

/// The instances that describe this one. The uses of one that many share, such as the origin, are not all passed over.
pub(super) fn descriptions(instance: Instance<'_>) -> Vec<Instance<'_>> {
    let model = instance.model();
    let mut descriptions = Vec::new();

    if model.uses_of(instance.handle()).nth(ANCHORS.len()).is_none() {
        for found in model.uses_of(instance.handle()) {
            if Tie::of(model, found) == Tie::Describes {
                descriptions.push(model.at(found.source));
            }
        }
        return descriptions;
    }

    for &(entity, attribute) in ANCHORS {
        if let Some(entity) = model.schema().entity(entity)
            && let Some(attribute) = entity.attribute(attribute)
            && instance.entity().is_some_and(|own| attribute.ty().leaf().admits_entity(own))
        {
            descriptions.extend(instance.referrers_through(entity, attribute.index()));
        }
    }
    descriptions
}

/// Whether it has a reason to be in the model though nothing refers to it.
pub(super) fn stands_alone(instance: Instance<'_>) -> bool {
    let role = Role::of(instance);
    role.is_object() || role.kind == Kind::Template || is_declared(instance)
}

/// Whether a project or a library lists it as its own.
pub(super) fn is_declared(instance: Instance<'_>) -> bool {
    // Only what has a GlobalId can be declared, and most instances are spared the look-up.
    if instance.declared().first().is_none_or(|first| first.name() != "GlobalId") {
        return false;
    }
    let Some(declares) = instance.model().schema().entity("IfcRelDeclares") else { return false };
    let definitions = declares.attribute("RelatedDefinitions");
    definitions.is_some_and(|list| instance.referrers_through(declares, list.index()).next().is_some())
}

/// By entity, and last for an unknown one.
fn roles(schema: &Schema) -> Vec<Role> {
    let mut roles = vec![Role::default(); schema.entities().len() + 1];

    for &(name, kind) in KINDS {
        for index in schema.entity(name).into_iter().flat_map(Entity::family) {
            roles[index].kind = kind;
        }
    }

    let mut assign = |table: &[(&str, &str)], set: fn(&mut Role, usize, bool)| {
        for &(entity, attribute) in table {
            if let Some(entity) = schema.entity(entity)
                && let Some(attribute) = entity.attribute(attribute)
            {
                for role in &mut roles[entity.family()] {
                    set(role, attribute.index(), attribute.ty().as_aggregate().is_some());
                }
            }
        }
    };
    assign(ANCHORS, |role, attribute, is_list| {
        role.anchor = Some(attribute);
        role.anchor_list = is_list.then_some(attribute);
    });
    assign(OWNERS, |role, attribute, _| role.owned.push(attribute));
    assign(FOLLOWERS, |role, attribute, _| role.followed.push(attribute));

    for (entity, inverse) in own_inverses(schema).filter(|(_, inverse)| inverse.min() > 0) {
        let attribute = inverse.source_attribute().index();
        let [part, holder] = [entity, inverse.source()].map(|entity| &roles[usize::from(entity.index())]);

        if part.is_resource() && holder.is_resource() && holder.anchor != Some(attribute) {
            roles[entity.family()].iter_mut().for_each(|role| role.holders = Some(inverse));
            roles[inverse.source().family()].iter_mut().for_each(|role| role.held.push(attribute));
        }
    }
    roles
}

/// Each inverse attribute, with the entity that declares it.
pub(crate) fn own_inverses(schema: &Schema) -> impl Iterator<Item = (&'static Entity, &'static Inverse)> {
    schema.entities().iter().flat_map(|entity| {
        let inherited = entity.supertype().map_or(0, |supertype| supertype.inverses().len());
        entity.inverses()[inherited..].iter().map(move |inverse| (entity, inverse))
    })
}

/// The inverses in which the schema does not allow an instance to have nothing.
pub(super) fn required_inverses(instance: Instance<'_>) -> impl Iterator<Item = &'static Inverse> {
    let inverses = instance.entity().map_or(&[][..], Entity::inverses);
    inverses.iter().filter(|inverse| inverse.min() > 0)
}
