//! Removes elements, and what nothing uses.

use super::{handles_of, links::Links, placements, reach::Reach, removal::Removal};
use crate::{Handle, Instance, Key, Model, Result, schema::Attribute, validate::is_unparsed};

impl Model {
    /// Removes elements with their openings, ports and parts, and with all that only they used: shapes, properties,
    /// materials, styles, and a type that no project or library declares. Relationships are trimmed, and go when
    /// they have nothing left to relate. It returns the number of instances that went.
    ///
    /// What a spatial element contains and what fills an opening are no parts, and stay where they are. Each call
    /// passes over the whole model, so remove many elements in one.
    ///
    /// ```
    /// let mut model = ifcxml::open("examples/house.ifcxml")?;
    /// let walls: Vec<_> = model.by_type("IfcWall").map(|wall| wall.handle()).collect();
    /// assert!(model.remove_elements(walls.clone())? > walls.len());
    /// assert!(ifcxml::validate(&model).is_empty());
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn remove_elements(&mut self, elements: impl IntoIterator<Item = impl Key>) -> Result<usize> {
        let chosen = handles_of(self, elements)?;

        let links = Links::of(self);
        let removal = Removal::plan(&links, links.with_parts(&chosen), Vec::new());
        let removed = removal.apply(self);

        Ok(removed + placements::rebase(self)?)
    }

    /// Removes what no object, type or template uses, such as stray geometry, materials, property sets and empty
    /// relationships. Instances that are of an unknown entity or could not be parsed stay, with what they refer to.
    /// It returns the number of instances that went.
    ///
    /// ```
    /// let mut model = ifcxml::open("examples/house.ifcxml")?;
    /// model.prune();
    /// model.add("IfcMaterial", [("Name", "Unused".into())])?;
    /// assert_eq!(model.prune(), 1);
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn prune(&mut self) -> usize {
        let links = Links::of(self);

        let mut used = Reach::new(&links);
        used.spread(links.roots(), |_| true);
        let is_sound = |handle: &Handle| !lacks_an_end(self.at(*handle));
        used.spread(used.joining(|_| false).into_iter().filter(is_sound), |_| true);
        used.add_holders(|_| true);

        let mut unused: Vec<_> =
            self.instances().map(Instance::handle).filter(|found| !used.has(*found)).collect();
        let relationships = self.by_type("IfcRelationship").filter(|found| used.has(found.handle()));
        unused.extend(relationships.filter(|found| lacks_an_end(*found)).map(Instance::handle));

        Removal::plan(&links, unused, Vec::new()).apply(self)
    }
}

/// Whether a relationship has nothing at one of its ends, as after [`Model::remove`].
fn lacks_an_end(relationship: Instance<'_>) -> bool {
    let is_end = |attribute: &&Attribute| {
        !attribute.is_optional()
            && attribute.name() != "OwnerHistory"
            && attribute.ty().leaf().holds_references()
    };
    let is_empty = |attribute: &Attribute| {
        let value = relationship.at(attribute.index());
        value.is_none_or(|value| value.as_list().is_some_and(|list| list.is_empty()))
    };
    !is_unparsed(relationship) && relationship.declared().iter().filter(is_end).any(is_empty)
}
