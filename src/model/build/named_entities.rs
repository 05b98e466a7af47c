//! References that name their target's entity, as `<IfcWall ref="i7"/>` does, and may be wrong about it.

use super::{Builder, finish::Finisher};
use crate::{
    Code, Instance,
    diagnostic::quoted,
    model::{Cell, Handle, Id, Record},
    schema::{Attribute, Entity, Type},
};

/// The entity that a reference names, in two bytes: a large file has millions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NamedEntity(u16);

impl NamedEntity {
    pub const NONE: Self = Self(Record::UNKNOWN_ENTITY - 1);
    /// One that the release lacks.
    pub const UNKNOWN: Self = Self(Record::UNKNOWN_ENTITY);

    #[inline]
    pub fn of(entity: &Entity) -> Self {
        Self(entity.index())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Expectation {
    pub id: Cell,
    pub owner: Handle,
    pub entity: NamedEntity,
}

impl Builder {
    /// Has the target of a reference in `owner` compared with the entity that it names. Where that only repeats
    /// the `declared` type, a wrong target is a matter for validation.
    #[inline(always)]
    pub fn expect_entity(&mut self, owner: Handle, declared: Type, id: Cell, entity: NamedEntity) {
        if entity == NamedEntity::NONE {
            return;
        }

        // This spares most items of a list the general walk to their type.
        let declared = if let Type::Aggregate(list) = declared { list.item } else { declared };
        let leaf = if let Type::Entity(_) = declared { declared } else { declared.leaf() };
        if !matches!(leaf, Type::Entity(declared) if NamedEntity::of(declared) == entity) {
            self.expectations.push(Expectation { id, owner, entity });
        }
    }
}

impl Finisher {
    pub fn check_expectations(&mut self, expectations: Vec<Expectation>) {
        let model = &self.model;
        let entities = model.schema().entities();
        let named = |entity: NamedEntity| entities.get(usize::from(entity.0));

        let mut wrong = Vec::new();
        for Expectation { id, owner, entity } in expectations {
            let Some(target) = model.ids.get(Id::of(id, &model.store), &model.records, &model.store) else {
                continue;
            };
            let actual = model.records[target.index()].entity;
            if actual != Record::UNKNOWN_ENTITY && !named(entity).is_some_and(|named| named.covers(actual)) {
                wrong.push((owner, target, entity));
            }
        }

        // The order in which they were met depends on the threads.
        wrong.sort_unstable();
        let Some(&(owner, target, entity)) = wrong.first() else { return };

        let target = model.at(target);
        let attribute = attribute_with(model.at(owner), target.handle());
        let said = named(entity).map_or("an unknown entity", Entity::name);
        let id = quoted(&target.id().to_string());
        let message = format!("a reference names {said}, but its target {id} is an {}", target.type_name());
        for _ in wrong {
            self.warn(Code::ReferenceType, owner, attribute, || message.clone());
        }
    }
}

fn attribute_with(owner: Instance<'_>, target: Handle) -> Option<&'static Attribute> {
    let mut found = None;
    owner.visit_cells(|attribute, cell| {
        if cell.as_handle() == Some(target) {
            found = found.or(attribute);
        }
    });
    found
}
