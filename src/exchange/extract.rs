//! Makes a whole model of some elements.

use super::{handles_of, placements};
use crate::{Handle, Key, Model, Result, elements::Selection, semantics::ownership};

impl Model {
    /// A whole model of these elements: with their types, properties, materials, classifications, styles, layers,
    /// openings and parts, their groups, their chain of parents with the openings of each, and the project with its
    /// units and contexts. Relationships are trimmed to what is kept. Ids, GlobalIds and the header stay.
    ///
    /// [`extract_selection`](Self::extract_selection) chooses the elements by entity and place.
    ///
    /// ```
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let wall = model.by_type("IfcWall").next().unwrap();
    ///
    /// let part = model.extract([wall.handle()])?;
    /// assert_eq!(part.by_type("IfcWall").count(), 1);
    /// assert!(part.by_global_id(wall.global_id().unwrap()).is_some());
    /// assert!(ifcxml::validate(&part).is_empty());
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn extract(&self, elements: impl IntoIterator<Item = impl Key>) -> Result<Model> {
        let chosen = handles_of(self, elements)?;
        Ok(Extract::of(self, &chosen)?.model)
    }

    /// Like [`extract`](Self::extract), for the elements that a selection chooses. One that is unrestricted takes
    /// all that [`prune`](Self::prune) would leave, such as templates and instances of unknown entities.
    ///
    /// ```
    /// use ifcxml::elements::Selection;
    ///
    /// let model = ifcxml::open("examples/office.ifc")?;
    /// let part = model.extract_selection(&Selection::new().entity("IfcWall").within("First floor"))?;
    /// assert_eq!(part.by_type("IfcWall").count(), 1);
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn extract_selection(&self, selection: &Selection) -> Result<Model> {
        let chosen = if selection.is_unrestricted() {
            ownership::roots(self)
        } else {
            selection.select(self)?.iter().map(|element| element.handle()).collect()
        };
        Ok(Extract::of(self, &chosen)?.model)
    }
}

pub(super) struct Extract {
    pub model: Model,
    /// By handle in `model`, the instance that it is a copy of. Placements that were made anew come after these.
    pub originals: Vec<Handle>,
}

impl Extract {
    pub fn of(source: &Model, chosen: &[Handle]) -> Result<Self> {
        Self::of_exactly(source, ownership::needed_by(source, chosen, &|_| true))
    }

    /// `originals` have all that they need among them, and are in the source's order.
    pub fn of_exactly(source: &Model, originals: Vec<Handle>) -> Result<Self> {
        let mut model = source.part(&originals)?;
        placements::remove_idle(&mut model)?;
        Ok(Self { model, originals })
    }
}
