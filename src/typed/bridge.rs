//! The calls that take serde types into and out of a model.

use super::{
    ANY_ENTITY, Entity, Ref, de,
    ser::{Fields, Store},
};
use crate::{Code, Error, Handle, Instance, Key, Model, Result, Value, model::key::Address};
use serde::{Deserialize, Serialize};

fn check_release<T: Entity>(model: &Model) -> Result<()> {
    if T::RELEASES.contains(&model.release()) {
        return Ok(());
    }
    let releases = T::RELEASES.iter().map(|release| release.name()).collect::<Vec<_>>().join(", ");
    let message =
        format!("this `{}` is a type for {releases}, but the model is {}", T::NAME, model.release());
    Err(Error::new(Code::InvalidArgument, message))
}

impl<'a> Instance<'a> {
    /// A typed reference to this instance, if it is a `T` or of a subtype.
    pub fn to_ref<T: Entity>(self) -> Result<Ref<T>> {
        check_release::<T>(self.model())?;
        if T::NAME != ANY_ENTITY && !self.is_a(T::NAME) {
            return Err(Error::new(Code::WrongReference, format!("the instance is not an {}", T::NAME))
                .about(self, None));
        }
        Ok(Ref::new(Address::of(self)))
    }

    /// This instance as a generated struct or group. The struct of a supertype shows the attributes that it has.
    pub fn to_typed<T: Entity>(self) -> Result<T> {
        self.to_ref::<T>()?;
        // An `Option` would take nil for absent.
        let is_lost = |attribute| self.entity().is_some_and(|entity| !entity.may_be_nil(attribute));
        if let Some((attribute, _)) =
            self.attributes().find(|(attribute, value)| matches!(value, Value::Nil) && is_lost(attribute))
        {
            return Err(Error::new(Code::WrongType, "this attribute cannot be nil")
                .about(self, Some(attribute.name())));
        }
        T::read(self).map_err(|error| error.about(self, None))
    }

    /// This instance as a serde type of your own, which names only the fields that it wants.
    ///
    /// A field's name matches an attribute, an inverse, `id`, `type` or `extra`, whatever its letter case and
    /// underscores. A field that is itself a struct follows the reference.
    pub fn deserialize<T: Deserialize<'a>>(self) -> Result<T> {
        de::read(self, de::Input::Model)
    }
}

/// The typed interface. See [`typed`](crate::typed) for a guide.
impl Model {
    /// A copy of the instance that a typed reference leads to.
    pub fn get<T: Entity>(&self, reference: Ref<T>) -> Result<T> {
        self.require(reference)?.to_typed()
    }

    /// Every instance of `T` and of its subtypes, with a reference to it.
    ///
    /// An instance that does not fit gives an error in its place. If `T` belongs to another release, that
    /// error is the only item.
    pub fn all<T: Entity>(&self) -> impl Iterator<Item = Result<(Ref<T>, T)>> {
        let mismatch = check_release::<T>(self).err();
        let entity = self.schema().entity(T::NAME);
        let instances = mismatch.is_none().then(|| self.instances()).into_iter().flatten();
        let instances = instances
            .filter(move |instance| entity.map_or(T::NAME == ANY_ENTITY, |entity| instance.is(entity)));
        mismatch
            .map(Err)
            .into_iter()
            .chain(instances.map(|instance| Ok((Ref::new(Address::of(instance)), instance.to_typed()?))))
    }

    /// Adds an instance under a fresh id.
    pub fn insert<T: Entity>(&mut self, value: &T) -> Result<Ref<T>> {
        check_release::<T>(self)?;
        let fields = Fields::of(value)?;
        let handle = Store::insert(self, fields.names[0], &fields)?;
        Ok(Ref::new(Address::of(self.at(handle))))
    }

    /// Puts a changed copy back. The instance keeps its id, its extra, and any attribute that `T` lacks.
    pub fn update<T: Entity>(&mut self, reference: Ref<T>, value: &T) -> Result<()> {
        let (instance, fields) = (self.require(reference)?, Fields::of(value)?);
        instance.to_ref::<T>()?;
        if T::IS_GROUP && fields.names[0] != instance.type_name() {
            let message =
                format!("an update cannot turn the instance into an {}; use `set_entity`", fields.names[0]);
            return Err(Error::new(Code::InvalidArgument, message).about(instance, None));
        }
        Store::update(self, instance.handle(), &fields)
    }

    /// Adds an instance of `entity` from a struct or map of your own, whose fields match attributes as in
    /// [`Instance::deserialize`]. Each nested struct becomes an instance too.
    pub fn insert_from(&mut self, entity: &str, value: &impl Serialize) -> Result<Handle> {
        Store::insert(self, entity, &Fields::of(value)?)
    }

    /// Sets the attributes that a struct or map of your own names, and leaves the others. `None` makes an
    /// attribute absent, unless it is nil.
    ///
    /// A nested struct changes the instance that it stands for. If that is shared, and has neither a GlobalId nor
    /// an `id` field in the struct, a copy of it is changed instead. An item of a list is known by its id, its
    /// GlobalId or its name. See [`typed`](crate::typed#which-instance-a-struct-is-written-to) for the rules, and
    /// [`Self::edit_warnings`] for the doubts that they leave.
    pub fn update_from(&mut self, instance: impl Key, value: &impl Serialize) -> Result<()> {
        Store::update(self, self.require(instance)?.handle(), &Fields::of(value)?)
    }
}
