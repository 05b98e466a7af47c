//! Which entity a struct stands for.

use super::{Written, shape::Nested};
use crate::{
    Code, Error, Release, Result,
    diagnostic::quoted,
    schema::{Declaration, Entity, Schema, Type, suggest},
    typed::names::{self, Member},
};
use std::sync::LazyLock;

impl Nested<'_> {
    /// The entity that its `type`, its own name or a variant's name gives: the most specific of them.
    ///
    /// A name without `Ifc` may be chance, so it counts only where `ty` has room for it.
    pub fn named_entity(self, schema: &Schema, ty: Option<Type>) -> Result<Option<&'static Entity>> {
        let entity_for = |name: &str| match names::declaration(schema, name)? {
            Declaration::Entity(entity) => Some(entity),
            Declaration::Type(_) => None,
        };
        if let Some(name) = self.type_name() {
            return entity_for(name).map_or_else(|| schema.try_entity(name), Ok).map(Some);
        }

        let counts = |name: &str, entity: &'static Entity| {
            let has_room = |each| ty.is_none_or(|ty| ty.admits_entity(each)) && self.misfit(each).is_none();
            name.starts_with("Ifc") || with_subtypes(entity).any(has_room)
        };
        let named =
            self.names.iter().filter_map(|name| entity_for(name).filter(|entity| counts(name, entity)));
        Ok(named.reduce(|first, other| if other.is_a(first) { other } else { first }))
    }

    /// The first field with a value that `entity` has no place for.
    pub fn misfit(&self, entity: &'static Entity) -> Option<&str> {
        let has_place = |key| match Member::of(Some(entity), key) {
            Some(Member::Attribute(attribute)) => !attribute.is_derived(),
            other => other.is_some(),
        };
        let present =
            self.entries.iter().filter(|(_, value)| !matches!(value, Written::Absent | Written::None));
        present.map(|(key, _)| &**key).find(|key| !has_place(key))
    }

    /// Whether it may be written over an instance of `entity`.
    pub fn may_be(self, schema: &Schema, entity: &'static Entity, ty: Option<Type>) -> bool {
        let is_named_so =
            self.named_entity(schema, ty).is_ok_and(|named| named.is_none_or(|it| entity.is_a(it)));
        is_named_so && self.misfit(entity).is_none()
    }

    /// Whether it may be an entity with an attribute `Id`, which only IFC2X3 has.
    pub fn may_have_id_attribute(self, schema: &Schema) -> bool {
        static OWNERS: LazyLock<Vec<&Entity>> = LazyLock::new(|| {
            let entities = Release::Ifc2x3.schema().entities().iter();
            entities.filter(|entity| entity.attribute("Id").is_some()).collect()
        });
        schema.release() == Release::Ifc2x3 && OWNERS.iter().any(|owner| self.may_be(schema, owner, None))
    }

    /// The entity for an instance made of it: of those that its names and `ty` allow, the most general that has
    /// all its fields.
    pub fn new_entity(self, schema: &Schema, ty: Option<Type>) -> Result<&'static Entity> {
        let named = self.named_entity(schema, ty)?;
        let head = match (named, ty.map(Type::base)) {
            (Some(entity), _) | (None, Some(Type::Entity(entity))) => Some(entity),
            (None, None) => return Err(self.nameless(schema)),
            (None, Some(_)) => None,
        };
        let is_allowed =
            |entity: &&Entity| !entity.is_abstract() && ty.is_none_or(|ty| ty.admits_entity(entity));
        let candidates = head.map_or(schema.entities(), |head| &schema.entities()[head.family()]);
        let candidates = candidates.iter().filter(is_allowed);

        // Each entity comes before its subtypes.
        let mut fitting: Vec<&'static Entity> = Vec::new();
        for entity in candidates.clone() {
            if !fitting.last().is_some_and(|last| entity.is_a(last)) && self.misfit(entity).is_none() {
                fitting.push(entity);
            }
        }

        let subject = self.names.first().map_or("the value".into(), |name| quoted(name));
        let message = match (&fitting[..], named, ty) {
            ([only], ..) => return Ok(only),
            ([first, second, ..], ..) => format!(
                "{subject} may be an {first:?} or an {second:?}; name it after its entity, as with \
                 `#[serde(rename = \"{first:?}\")]`"
            ),
            ([], Some(named), Some(ty)) if !with_subtypes(named).any(|entity| ty.admits_entity(entity)) => {
                return Err(Error::new(Code::WrongReference, format!("an {named:?} is not an {ty}")));
            }
            // Writing the fields tells which of them is at fault.
            _ if let Some(nearest) = self.nearest(candidates) => {
                return Ok(nearest);
            }
            _ => format!("no entity fits {subject}"),
        };
        Err(Error::new(Code::AbstractEntity, message))
    }

    /// The first of the entities that have the most of its fields.
    fn nearest(self, entities: impl Iterator<Item = &'static Entity>) -> Option<&'static Entity> {
        entities.min_by_key(|entity| {
            self.entries.iter().filter(|(key, _)| Member::of(Some(entity), key).is_none()).count()
        })
    }

    fn nameless(self, schema: &Schema) -> Error {
        let advice = "name it after its entity with `#[serde(rename = \"Ifc…\")]`";
        let message = match self.names.last() {
            Some(name) => {
                let known = schema.entities().iter().map(Entity::name);
                let hint = suggest::hint(name, known, |other| other.entity(name).is_some());
                let hint = if hint.is_empty() { format!("; {advice}") } else { hint };
                format!("{} has no entity {}{hint}", schema.release(), quoted(name))
            }
            None => "a map, or a struct with a flattened field, needs its entity as `type`: give the struct \
                     `#[serde(tag = \"type\")]`"
                .into(),
        };
        Error::new(Code::UnknownEntity, message)
    }
}

fn with_subtypes(entity: &'static Entity) -> impl Iterator<Item = &'static Entity> {
    [entity].into_iter().chain(entity.subtypes())
}
