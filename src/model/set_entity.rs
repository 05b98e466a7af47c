//! Changing the entity of an instance.

use super::{Cell, Handle, Key, Model, Value, edit::check_capacity, referrers::Use};
use crate::{Code, Error, Result, diagnostic::quoted, schema::Entity};

impl Model {
    /// Makes an instance one of another entity. It keeps its handle, id, extra and referrers, and each value
    /// goes to the attribute of the same name.
    ///
    /// Nothing is dropped: it is an error if a value has no place in the other entity, or if an attribute that
    /// refers to the instance does not admit that entity. Unset those first.
    ///
    /// ```
    /// let mut model = ifcxml::open("examples/house.ifcxml")?;
    /// let wall = model.by_id("south").unwrap().handle();
    /// model.set_entity(wall, "IfcWallStandardCase")?;
    /// assert_eq!(model.by_id("south").unwrap().type_name(), "IfcWallStandardCase");
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn set_entity(&mut self, instance: impl Key, entity: &str) -> Result<()> {
        let instance = self.require(instance)?;
        let (handle, old) = (instance.handle(), instance.try_entity()?);
        let new = self.concrete_entity(entity).map_err(|error| error.about(instance, None))?;
        if new == old {
            return Ok(());
        }

        self.check_referrers_admit(handle, new)?;
        self.check_extra_keeps_meaning(handle, old, new)?;
        let cells = self.cells_as(handle, new)?;
        check_capacity(self.records.len(), self.store.cells.len() + cells.len())?;

        self.remember(handle);
        for index in 0..old.attributes().len() {
            self.replace(Use::new(handle, Some(index)), Cell::ABSENT);
        }
        self.provenance.count_edit();
        let record = &mut self.records[handle.index()];
        record.entity = new.index();
        if cells.len() > old.attributes().len() {
            record.slots = self.store.cells.len() as u32;
            self.store.cells.resize(self.store.cells.len() + cells.len(), Cell::ABSENT);
        }
        for (index, cell) in cells.into_iter().enumerate() {
            self.replace(Use::new(handle, Some(index)), cell);
        }
        self.compact_if_wasteful();
        Ok(())
    }

    fn check_referrers_admit(&self, handle: Handle, entity: &Entity) -> Result<()> {
        for site in self.uses_of(handle) {
            let Some(index) = site.attribute() else { continue };
            let referrer = self.at(site.source);
            let attribute = &referrer.declared()[index];

            let ty = attribute.ty().leaf();
            if !ty.any_alternative(&|alternative| alternative.leaf().admits_entity(entity)) {
                let id = self.at(handle).id();
                let message = format!("{id} cannot become an {}, which is not an {ty}", entity.name());
                return Err(Error::new(Code::WrongReference, message).about(referrer, Some(attribute.name())));
            }
        }
        Ok(())
    }

    /// A key that names an attribute holds a value of that attribute's type, and any other key holds markup.
    fn check_extra_keeps_meaning(&self, handle: Handle, old: &Entity, new: &Entity) -> Result<()> {
        let extra = self.at(handle).extra();
        for name in extra.iter().map(|(key, _)| key).map(extra.names()) {
            let meaning =
                |entity: &Entity| entity.attribute(name).map(|found| (found.ty(), found.is_derived()));
            if meaning(old) != meaning(new) {
                let message =
                    format!("{} in `extra` would change its meaning in {}", quoted(name), new.name());
                return Err(Error::new(Code::InvalidArgument, message).about(self.at(handle), None));
            }
        }
        Ok(())
    }

    /// The instance's values, in the places that `entity` has for them.
    fn cells_as(&mut self, handle: Handle, entity: &'static Entity) -> Result<Vec<Cell>> {
        let mut cells = vec![Cell::ABSENT; entity.attributes().len()];
        for old in self.at(handle).declared() {
            let cell = self.at(handle).slots()[old.index()];
            if cell == Cell::ABSENT {
                continue;
            }

            let moved = super::edit::settable(entity, old.name()).and_then(|new| {
                if new.ty() == old.ty() {
                    return Ok((new.index(), cell));
                }
                let value = Value::into_owned(self.value(cell));
                Ok((new.index(), self.encode(&value, new.ty(), 0)?))
            });
            let (index, cell) = moved.map_err(|error| error.about(self.at(handle), Some(old.name())))?;
            cells[index] = cell;
        }
        Ok(cells)
    }
}
