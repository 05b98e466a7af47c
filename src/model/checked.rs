//! Look-ups that tell a misspelt name from an absent value.

use super::{Instance, Model, Value};
use crate::{
    Code, Error, Result,
    diagnostic::quoted,
    schema::{Attribute, Entity},
};

impl Model {
    /// Like [`Self::by_type`], but a name that neither the release nor any instance has is an error.
    ///
    /// ```
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// assert_eq!(model.try_by_type("IfcWall")?.count(), 4);
    ///
    /// let error = model.try_by_type("IfcWal").err().unwrap();
    /// assert!(error.to_string().ends_with("did you mean `IfcWall`?"));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn try_by_type<'a>(&'a self, name: &str) -> Result<impl Iterator<Item = Instance<'a>> + use<'a>> {
        if self.schema.entity(name).is_none() && self.by_type(name).next().is_none() {
            self.schema.try_entity(name)?;
        }
        Ok(self.by_type(name))
    }
}

impl<'a> Instance<'a> {
    /// Like [`Self::get`], but a name that the entity lacks is an error. `None` means absent.
    pub fn try_get(self, attribute: &str) -> Result<Option<Value<'a>>> {
        Ok(self.at(self.try_attribute(attribute)?.index()))
    }

    /// Like [`Self::follow`], but `None` means only absent or nil. A name that the entity lacks is an error, and
    /// so is a dangling reference or any other value.
    pub fn try_follow(self, attribute: &str) -> Result<Option<Instance<'a>>> {
        let attribute = self.try_reference_attribute(attribute)?;
        let error = match self.at(attribute.index()).map(Value::untyped) {
            Some(Value::Ref(target)) => return Ok(Some(target)),
            _ if attribute.ty().as_aggregate().is_some() => {
                Error::new(Code::WrongType, "the attribute is an aggregate; use `try_follow_all`")
            }
            None | Some(Value::Nil) => return Ok(None),
            Some(Value::Dangling(id)) => Error::dangling(id),
            Some(other) => Error::new(Code::WrongType, format!("{} is not a reference", other.describe())),
        };
        Err(error.about(self, Some(attribute.name())))
    }

    /// Like [`Self::follow_all`], but a name that the entity lacks is an error, and so is a dangling reference.
    pub fn try_follow_all(self, attribute: &str) -> Result<impl Iterator<Item = Instance<'a>> + use<'a>> {
        let attribute = self.try_reference_attribute(attribute)?;
        let store = &self.model.store;

        let mut dangling = None;
        store.visit(self.slots()[attribute.index()], &mut |cell| {
            dangling = dangling.or(cell.is_id().then_some(cell));
        });
        match dangling {
            Some(id) => Err(Error::dangling(super::Id::of(id, store)).about(self, Some(attribute.name()))),
            None => Ok(self.follow_all(attribute.name())),
        }
    }

    /// Like [`Self::inverse`], but a name that the entity lacks is an error.
    pub fn try_inverse(self, name: &str) -> Result<impl Iterator<Item = Instance<'a>> + use<'a>> {
        let inverse = self.try_entity()?.try_inverse(name).map_err(|error| error.about(self, None))?;
        Ok(self.inverse_of(inverse))
    }

    /// Its entity, or an error if the release lacks that.
    pub(crate) fn try_entity(self) -> Result<&'static Entity> {
        let entity = self.entity().map_or_else(|| self.model.schema.try_entity(self.type_name()), Ok);
        entity.map_err(|error| error.about(self, None))
    }

    fn try_attribute(self, name: &str) -> Result<&'static Attribute> {
        self.try_entity()?.try_attribute(name).map_err(|error| error.about(self, None))
    }

    fn try_reference_attribute(self, name: &str) -> Result<&'static Attribute> {
        let attribute = self.try_attribute(name)?;
        if !attribute.ty().leaf().holds_references() {
            let message = format!("a value of {} is never a reference", attribute.ty());
            return Err(Error::new(Code::WrongType, message).about(self, Some(attribute.name())));
        }
        Ok(attribute)
    }
}

impl Error {
    pub(crate) fn dangling(id: super::Id<'_>) -> Self {
        Self::new(Code::DanglingReference, format!("no instance has the id {}", quoted(&id.to_string())))
    }
}
