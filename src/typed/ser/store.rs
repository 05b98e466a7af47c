//! Puts written values into a model, with an instance for each nested struct.

use super::{
    Fields, Written,
    compare::{self, is_same_instance},
    consequences::Consequences,
    pairing::pair_items,
    shape::{Nested, Shape, markup, shape},
};
use crate::{
    Code, Error, Handle, Model, OwnedValue, Result, Value,
    diagnostic::quoted,
    model::{Use, batch::Batch},
    schema::{Attribute, Entity, Inverse, Type},
    semantics::ownership,
    typed::names::Member,
};
use foldhash::{HashMap, HashSet};

pub(in crate::typed) struct Store<'b, 'm, 'w> {
    batch: &'b mut Batch<'m>,
    purpose: Purpose,
    /// Handles from here on are of instances that this call adds.
    first_new: usize,
    /// The instances that were written under an id or GlobalId, which further mentions refer to.
    named: HashMap<&'w str, Handle>,
    /// What those mentions have said of each attribute.
    said: HashMap<(Handle, usize), &'w Written>,
    /// The last copy of each shared instance, so that equal changes to it stay shared.
    copies: HashMap<Handle, (Nested<'w>, Handle)>,
    /// The attributes that were given a struct without an identity.
    given_values: HashSet<Use>,
    consequences: Consequences,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// The model is empty, so an `id` field gives a new instance its id.
    Fill,
    Insert,
    Update,
}

/// The instance that fields are written to.
#[derive(Clone, Copy)]
struct Target {
    handle: Handle,
    /// The instance whose values it has so far: itself, the one that it is a copy of, or none.
    base: Option<Handle>,
    is_named: bool,
}

/// How a nested struct is reached.
#[derive(Clone, Copy)]
struct Route {
    /// The attribute that holds its instance. An inverse has none.
    through: Option<Use>,
    /// Whether the way there shares it already, as a copy does with its original.
    is_shared: bool,
}

impl<'w> Store<'_, '_, 'w> {
    /// Adds an instance of `entity`, or of the subtype that a variant names.
    pub fn insert(model: &mut Model, entity: &str, fields: &'w Fields) -> Result<Handle> {
        let (given, nested) = (model.schema().try_entity(entity)?, Nested::of(fields));
        let named = nested.named_entity(model.schema(), Some(Type::Entity(given))).unwrap_or_default();
        let entity = match named {
            Some(named) if given.is_abstract() && named.is_a(given) => {
                nested.new_entity(model.schema(), Some(Type::Entity(given)))?
            }
            Some(named) if named.is_a(given) && nested.misfit(given).is_some() => named,
            _ => given,
        };
        model.concrete_entity(entity.name())?;
        Self::run(model, fields, Purpose::Insert, |store| store.add(nested, entity))
    }

    /// Fills an empty model from a struct that is named after its entity.
    pub fn fill(model: &mut Model, fields: &'w Fields) -> Result<Handle> {
        let nested = Nested::of(fields);
        let entity = nested.new_entity(model.schema(), None)?;
        Self::run(model, fields, Purpose::Fill, |store| store.add(nested, entity))
    }

    pub fn update(model: &mut Model, handle: Handle, fields: &'w Fields) -> Result<()> {
        model.at(handle).try_entity()?;
        Self::run(model, fields, Purpose::Update, |store| {
            store.write(Nested::of(fields), handle, Some(handle))
        })
        .map(drop)
    }

    fn run(
        model: &mut Model,
        fields: &'w Fields,
        purpose: Purpose,
        write: impl FnOnce(&mut Store<'_, '_, 'w>) -> Result<Handle>,
    ) -> Result<Handle> {
        let first_new = model.handle_count();
        model.atomically(|model| {
            let (root, consequences) = model.batch(|batch| {
                let (named, said, copies, given_values, consequences) = Default::default();
                let mut store =
                    Store { batch, purpose, first_new, named, said, copies, given_values, consequences };
                store.reserve_ids_of(fields);
                Ok((write(&mut store)?, store.consequences))
            })?;
            consequences.apply(model, root)?;
            Ok(root)
        })
    }

    /// A fresh id must not be one that the value refers to or gives out later.
    fn reserve_ids_of(&mut self, fields: &Fields) {
        let nested = Nested::of(fields);
        let own = nested.id(self.model()).filter(|_| self.purpose == Purpose::Fill);
        own.into_iter().chain(nested.target()).for_each(|id| self.batch.reserve_id(id));
        fields.entries.iter().for_each(|(_, value)| self.reserve_ids(value));
    }

    fn reserve_ids(&mut self, written: &Written) {
        match written {
            Written::Reference(address)
                if let (None, Some(number)) = (address.handle(), address.number()) =>
            {
                self.batch.reserve_id(&format!("i{number}"));
            }
            Written::Fields(fields) => self.reserve_ids_of(fields),
            Written::Named(_, content) => self.reserve_ids(content),
            Written::List { items, .. } => items.iter().for_each(|item| self.reserve_ids(item)),
            _ => {}
        }
    }

    fn model(&self) -> &Model {
        self.batch.model()
    }

    fn name_of(&self, nested: Nested<'w>) -> Option<&'w str> {
        nested.id(self.model()).or(nested.global_id())
    }

    fn add(&mut self, nested: Nested<'w>, entity: &'static Entity) -> Result<Handle> {
        let id = nested.id(self.model()).filter(|_| self.purpose == Purpose::Fill);
        let handle = self.batch.add(entity, id)?;
        self.write(nested, handle, None)
    }

    /// The instance that a nested struct stands for, in place of `old`.
    fn instance(
        &mut self,
        nested: Nested<'w>,
        ty: Type,
        old: Option<Handle>,
        route: Route,
    ) -> Result<Handle> {
        let model = self.batch.model();
        let may_be = |handle| {
            model.at(handle).entity().is_some_and(|entity| nested.may_be(model.schema(), entity, Some(ty)))
        };
        if let Some((name, &handle)) = self.name_of(nested).and_then(|name| self.named.get_key_value(name)) {
            if !may_be(handle) {
                return Err(twice(name));
            }
            return self.write(nested, handle, (handle.index() < self.first_new).then_some(handle));
        }

        let identity = compare::identity(model, nested);
        if identity.is_none() {
            self.given_values.extend(route.through);
        }
        let meant = identity.unwrap_or(old).filter(|handle| handle.index() < self.first_new);
        if let Some(unchanged) = meant.filter(|&handle| is_same_instance(nested, ty, model.at(handle))) {
            return Ok(unchanged);
        }

        // An id may come from another model, but a second instance with one GlobalId would be a fault.
        let is_known = |handle| {
            let has_global_id = nested.global_id().is_some_and(|id| model.at(handle).global_id() == Some(id));
            old == Some(handle) || self.purpose == Purpose::Update && has_global_id
        };
        let Some(old) = meant.filter(|&meant| is_known(meant) && may_be(meant)) else {
            return self.add(nested, nested.new_entity(model.schema(), Some(ty))?);
        };

        let has_identity = identity.is_some() || model.at(old).global_id().is_some();
        if has_identity || !route.is_shared && !ownership::is_shared(model.at(old), route.through) {
            self.consequences.note_change_in_place(model.at(old));
            return self.write(nested, old, Some(old));
        }
        self.write_to_copy(nested, old, route)
    }

    /// A struct without an identity is a value, and changing it must not change what others refer to.
    fn write_to_copy(&mut self, nested: Nested<'w>, old: Handle, route: Route) -> Result<Handle> {
        let copy = match self.copies.get(&old) {
            Some(&(same, copy)) if same == nested => copy,
            _ => {
                let copy = self.batch.add_copy(old)?;
                self.copies.insert(old, (nested, copy));
                self.consequences.copies.push((old, copy));
                self.write(nested, copy, Some(old))?
            }
        };

        if let Some(through) = route.through
            && self.model().at(through.source).is_a("IfcProduct")
            && self.model().at(old).is_a("IfcObjectPlacement")
        {
            self.consequences.moves.push([through.source, old, copy]);
        }
        Ok(copy)
    }

    fn write(&mut self, nested: Nested<'w>, handle: Handle, base: Option<Handle>) -> Result<Handle> {
        let name = self.name_of(nested);
        self.named.extend(name.map(|name| (name, handle)));

        let entity = self.model().at(handle).try_entity()?;
        let target = Target { handle, base, is_named: name.is_some() };
        for (key, written) in nested.entries {
            let member = Member::of(Some(entity), key);
            let outcome = match member {
                Some(Member::Attribute(attribute)) => self.attribute(target, attribute, written),
                Some(Member::Inverse(inverse)) => self.inverse(target, inverse, written),
                Some(Member::Extra) => self.extra(target, written),
                Some(Member::Id | Member::Type) => Ok(()),
                None if matches!(written, Written::Absent | Written::None) => Ok(()),
                None => entity.try_attribute(key).map(drop),
            };
            outcome.map_err(|error| match (base, member.map(Member::name)) {
                _ if error.diagnostic().type_name.is_some() => error,
                (Some(base), name) => error.about(self.model().at(base), name),
                (None, name) => error.in_entity(entity.name(), name),
            })?;
        }
        Ok(handle)
    }

    fn attribute(
        &mut self,
        target: Target,
        attribute: &'static Attribute,
        written: &'w Written,
    ) -> Result<()> {
        let model = self.batch.model();
        let old = target.base.and_then(|base| model.at(base).at(attribute.index())).map(Value::into_owned);
        if compare::is_same_attribute(model, written, attribute, old.as_ref()) {
            return Ok(());
        }
        if attribute.is_derived() {
            return Err(Error::new(Code::DerivedAttribute, "a derived attribute holds no value"));
        }

        let earlier = target.is_named.then(|| self.said.insert((target.handle, attribute.index()), written));
        match earlier.flatten() {
            Some(earlier) if earlier == written => return Ok(()),
            Some(_) => {
                let name =
                    self.named.iter().filter(|(_, handle)| **handle == target.handle).map(|(name, _)| name);
                return Err(twice(name.min().unwrap_or(&"")));
            }
            None => {}
        }

        // What a copy refers to, its original refers to as well.
        let is_shared = target.base.is_some_and(|base| base != target.handle);
        let route =
            Route { through: target.base.map(|base| Use::new(base, Some(attribute.index()))), is_shared };
        let is_present = !compare::means_absent(written, attribute);
        let value =
            is_present.then(|| self.value(written, attribute.ty(), old.as_ref(), route)).transpose()?;

        // What a caller holds by its id or by a reference may be wanted elsewhere, and so stays.
        if let Some(through) = route.through.filter(|through| self.given_values.contains(through)) {
            let holder = self.batch.model().at(through.source);
            holder.visit_targets(attribute.index(), |old| self.consequences.displaced.push(old));
        }
        self.batch.set(target.handle, attribute, value.as_ref())
    }

    fn value(
        &mut self,
        written: &'w Written,
        ty: Type,
        old: Option<&OwnedValue>,
        route: Route,
    ) -> Result<OwnedValue> {
        Ok(match shape(self.model(), written, ty, old)? {
            Shape::Plain(value) => value,
            // An unchanged value may have a narrower type than the one that it is written with.
            Shape::Labelled(..)
                if let Some(old) = old.filter(|old| compare::is_same(self.model(), written, ty, old)) =>
            {
                old.clone()
            }
            Shape::Labelled(named, content) => {
                let old = if let Some(OwnedValue::Typed(_, old)) = old { Some(&**old) } else { None };
                OwnedValue::typed(named.name(), self.value(content, Type::Named(named), old, route)?)
            }
            Shape::Instance(nested) => self.instance(nested, ty, old.and_then(as_handle), route)?.into(),
            Shape::List(items) => {
                let old = if let Some(OwnedValue::List(old)) = old { &old[..] } else { &[] };
                let misfit = || Error::new(Code::WrongType, format!("a list is not a value of {ty}"));
                let item_type = ty.as_aggregate().ok_or_else(misfit)?.item;
                OwnedValue::List(self.items(&items, item_type, old, route)?)
            }
        })
    }

    fn items(
        &mut self,
        items: &[&'w Written],
        ty: Type,
        old: &[OwnedValue],
        route: Route,
    ) -> Result<Vec<OwnedValue>> {
        let mut seen = HashSet::default();
        let repeated: HashSet<_> =
            old.iter().filter_map(as_handle).filter(|handle| !seen.insert(*handle)).collect();

        // Only nested structs and labels have any use for the old items.
        let needs_old = ty.leaf().holds_references() || ty.leaf().select_members().is_some();
        let pairs = pair_items(self.model(), items, ty, if needs_old { old } else { &[] });
        for (instance, message) in pairs.doubts {
            self.consequences.warnings.push((Code::AmbiguousItem, instance, message));
        }

        let values = items.iter().zip(pairs.replaced).map(|(item, old)| {
            let is_repeated = old.and_then(as_handle).is_some_and(|handle| repeated.contains(&handle));
            self.value(item, ty, old, Route { is_shared: route.is_shared || is_repeated, ..route })
        });
        values.collect()
    }

    /// Writes each struct as an instance that refers to the target. Those that the field leaves out stay.
    fn inverse(&mut self, target: Target, inverse: &'static Inverse, written: &'w Written) -> Result<()> {
        let items = compare::inverse_items(written);
        if items.is_empty() {
            return Ok(());
        }
        let is_old = target.handle.index() < self.first_new;
        let old = is_old.then(|| compare::inverse_members(self.model().at(target.handle), inverse));

        let (attribute, owner) = (inverse.source_attribute(), OwnedValue::Ref(target.handle));
        let route = Route { through: None, is_shared: false };
        let members = self.items(&items, Type::Entity(inverse.source()), &old.unwrap_or_default(), route)?;
        for member in members.iter().filter_map(as_handle) {
            let linked = match self.batch.get(member, attribute) {
                Some(held) if holds(&held, target.handle) => continue,
                Some(OwnedValue::List(held)) => held.into_iter().chain([owner.clone()]).collect(),
                _ if attribute.ty().as_aggregate().is_some() => [owner.clone()].into(),
                Some(OwnedValue::Ref(other)) => {
                    let (member, other) = (self.model().at(member), self.model().at(other));
                    let message = format!("the {} of {member:?} is {other:?} already", attribute.name());
                    return Err(Error::new(Code::InvalidArgument, message));
                }
                _ => owner.clone(),
            };
            self.batch.set(member, attribute, Some(&linked))?;
        }
        Ok(())
    }

    fn extra(&mut self, target: Target, written: &Written) -> Result<()> {
        for (key, value) in compare::extra_entries(written) {
            if !target.base.is_some_and(|base| compare::is_same_extra(self.model().at(base), key, value)) {
                let value = markup(self.model(), value)?;
                self.batch.set_extra(target.handle, key, value.as_ref())?;
            }
        }
        Ok(())
    }
}

fn as_handle(value: &OwnedValue) -> Option<Handle> {
    if let OwnedValue::Ref(handle) = value { Some(*handle) } else { None }
}

fn holds(value: &OwnedValue, target: Handle) -> bool {
    match value {
        OwnedValue::List(items) => items.iter().any(|item| holds(item, target)),
        OwnedValue::Typed(_, content) => holds(content, target),
        other => as_handle(other) == Some(target),
    }
}

fn twice(name: &str) -> Error {
    Error::new(Code::DuplicateId, format!("two structs with the id {} differ", quoted(name)))
}
