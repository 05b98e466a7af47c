//! What becomes of each entity and of each of its attributes, from the schemas and the mappings.

use super::{
    mappings::{Mapping, Mappings},
    routines::Routine,
};
use crate::{
    Handle, Instance, Release,
    schema::{Attribute, Entity, NamedType, Schema, Type},
    validate::demanded_type,
};
use foldhash::HashMap;
use std::cell::OnceCell;

#[derive(Clone, Copy)]
pub(super) enum Fate {
    Stays(&'static Entity),
    /// Paths of attributes, between spaces.
    Gives(&'static str),
    Folded(&'static str),
    Lost(&'static str),
}

/// Where an attribute's value goes.
#[derive(Clone, Copy)]
pub(super) enum Route {
    To(&'static Attribute),
    /// The same, between types that allow the same values and no references.
    Alike(&'static Attribute),
    Handed {
        via: &'static str,
        attribute: &'static str,
    },
    Reversed(&'static str),
    By(Routine),
    Implied(&'static str),
    Nowhere,
}

pub(super) struct Plan {
    pub fate: Fate,
    pub stands_in: bool,
    pub routes: Vec<(&'static Attribute, Route)>,
    /// For attributes of the target.
    pub defaults: Vec<(&'static Attribute, &'static str)>,
    /// The attributes that the target requires, each with the one that the source requires for it.
    pub required: Vec<(&'static Attribute, Option<&'static Attribute>)>,
    pub routines: Vec<Routine>,
    /// For an occurrence, the entity that the rules of the source and of the target demand of its type.
    pub old_demanded_type: Option<&'static Entity>,
    pub new_demanded_type: Option<&'static Entity>,
}

/// The plan for each entity, made when it is first met.
pub(super) struct Plans {
    pub mappings: Mappings,
    from: Release,
    target: &'static Schema,
    by_entity: Vec<EntityPlans>,
}

#[derive(Default)]
struct EntityPlans {
    usual: OnceCell<Plan>,
    /// The instances that become another entity than the usual one, each with that one's index.
    exceptions: HashMap<Handle, u16>,
    by_exception: HashMap<u16, Plan>,
}

impl Plans {
    pub fn new(from: Release, to: Release) -> Self {
        let by_entity = from.schema().entities().iter().map(|_| EntityPlans::default()).collect();
        Self { mappings: Mappings::between(from, to), from, target: to.schema(), by_entity }
    }

    /// `None` for an unknown entity.
    #[inline]
    pub fn of(&self, instance: Instance<'_>) -> Option<&Plan> {
        let entity = instance.entity()?;
        let plans = &self.by_entity[usize::from(entity.index())];

        match plans.exceptions.get(&instance.handle()) {
            Some(chosen) => plans.by_exception.get(chosen),
            None => Some(plans.usual.get_or_init(|| self.make(entity, None))),
        }
    }

    /// Has one instance become `chosen`, whatever the tables say.
    pub fn make_exception(&mut self, instance: Instance<'_>, chosen: &'static Entity) {
        let Some(entity) = instance.entity() else { return };
        let index = usize::from(entity.index());

        if !self.by_entity[index].by_exception.contains_key(&chosen.index()) {
            let plan = self.make(entity, Some(chosen));
            self.by_entity[index].by_exception.insert(chosen.index(), plan);
        }
        self.by_entity[index].exceptions.insert(instance.handle(), chosen.index());
    }

    #[cold]
    fn make(&self, entity: &'static Entity, chosen: Option<&'static Entity>) -> Plan {
        let twin = self.target.entity(entity.name());
        let mut plan = Plan {
            fate: twin.map_or(Fate::Lost("nothing is like it"), Fate::Stays),
            stands_in: false,
            routes: Vec::new(),
            defaults: Vec::new(),
            required: Vec::new(),
            routines: Vec::new(),
            old_demanded_type: demanded_type(entity, self.from),
            new_demanded_type: None,
        };

        let mut own_type = None;
        for mapping in self.mappings.of(entity.name(), None) {
            plan.fate = match mapping {
                Mapping::Becomes { entity, predefined_type, stands_in } => {
                    plan.stands_in = stands_in;
                    own_type = predefined_type.or(stands_in.then_some("USERDEFINED"));
                    self.target.entity(entity).map_or(plan.fate, Fate::Stays)
                }
                Mapping::Gives(paths) => Fate::Gives(paths),
                Mapping::Folded(reason) => Fate::Folded(reason),
                Mapping::Lost(reason) => Fate::Lost(reason),
                _ => plan.fate,
            };
        }

        if let Some(chosen) = chosen {
            // A subtype says all that its supertype did.
            plan.stands_in = twin.is_none_or(|twin| !chosen.is_a(twin));
            plan.fate = Fate::Stays(chosen);
            own_type = None;
        }

        let target = plan.entity();
        plan.routes =
            entity.attributes().iter().map(|found| (found, self.route(entity, found, target))).collect();
        let Some(target) = target else { return plan };
        plan.new_demanded_type = demanded_type(target, self.target.release());

        // An attribute that keeps its name has the first claim to its place.
        plan.routes.sort_by_key(|(attribute, _)| target.attribute(attribute.name()).is_none());

        for mapping in self.mappings.inherited(entity, None) {
            if let Mapping::By(routine) = mapping {
                plan.routines.push(routine);
            }
        }

        plan.defaults.extend(target.attribute("PredefinedType").zip(own_type));
        for attribute in target.attributes().iter().filter(|attribute| !attribute.is_derived()) {
            for mapping in self.mappings.inherited(entity, Some(attribute.name())) {
                if let Mapping::Default(text) = mapping {
                    plan.defaults.push((attribute, text));
                }
            }
            if !attribute.is_optional() {
                plan.required
                    .push((attribute, plan.origin_of(attribute).filter(|origin| !origin.is_optional())));
            }
        }
        plan
    }

    fn route(
        &self,
        entity: &'static Entity,
        attribute: &'static Attribute,
        target: Option<&'static Entity>,
    ) -> Route {
        let to = |name| {
            let destination = target?.attribute(name).filter(|found| !found.is_derived())?;
            Some(if are_alike(attribute.ty(), destination.ty()) {
                Route::Alike(destination)
            } else {
                Route::To(destination)
            })
        };

        let mapped =
            self.mappings.inherited(entity, Some(attribute.name())).find_map(|mapping| match mapping {
                Mapping::Moves(path) => match path.split_once('.') {
                    Some((via, attribute)) => Some(Route::Handed { via, attribute }),
                    None => to(path),
                },
                Mapping::Reverses(name) => Some(Route::Reversed(name)),
                Mapping::By(routine) => Some(Route::By(routine)),
                Mapping::Implied(reason) => Some(Route::Implied(reason)),
                _ => None,
            });
        mapped.or_else(|| to(attribute.name())).unwrap_or(Route::Nowhere)
    }
}

impl Plan {
    /// The entity in the target, unless its instances go.
    #[inline]
    pub fn entity(&self) -> Option<&'static Entity> {
        if let Fate::Stays(entity) = self.fate { Some(entity) } else { None }
    }

    /// Whether its instances go by handing their values to others.
    pub fn hands_over(&self) -> bool {
        self.routes.iter().any(|(_, route)| !matches!(route, Route::Nowhere))
    }

    /// Whether its instances go, and hold nothing but references to what takes their place.
    pub fn is_wrapper(&self) -> bool {
        let is_given =
            |attribute: &Attribute| matches!(self.fate, Fate::Gives(path) if path == attribute.name());
        matches!(self.routes[..], [(only, _)] if is_given(only) && only.ty().leaf().holds_references())
    }

    fn origin_of(&self, destination: &Attribute) -> Option<&'static Attribute> {
        let leads_there = |(attribute, route): &&(&Attribute, Route)| match route {
            Route::To(to) | Route::Alike(to) => to.index() == destination.index(),
            Route::By(_) => attribute.name() == destination.name(),
            _ => false,
        };
        self.routes.iter().find(leads_there).map(|(attribute, _)| *attribute)
    }
}

/// Whether each value of `from` is one of `to` as it stands.
pub(super) fn are_alike(from: Type, to: Type) -> bool {
    match (from.base(), to.base()) {
        (Type::Aggregate(from), Type::Aggregate(to)) => {
            let fits_within = to.max.is_none_or(|max| from.max.is_some_and(|own| own <= max));
            from.min >= to.min && fits_within && are_alike(from.item, to.item)
        }
        (Type::Entity(_) | Type::Named(_), _) => false,
        (Type::String(_), Type::String(None)) => true,
        (Type::Real | Type::Number, Type::Real | Type::Number) | (Type::Integer, Type::Integer) => {
            defined_types(to)
                .all(|to| to.rules().is_empty() || defined_types(from).any(|from| from.rules() == to.rules()))
        }
        (from, to) => from == to,
    }
}

/// The type and each that it is defined from, as far as they have names.
pub(super) fn defined_types(ty: Type) -> impl Iterator<Item = &'static NamedType> {
    let named = if let Type::Named(named) = ty { Some(named) } else { None };
    named.into_iter().flat_map(NamedType::lineage)
}
