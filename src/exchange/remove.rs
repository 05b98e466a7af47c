//! Removes elements, and what nothing uses.

use super::{
    handles_of,
    placements::{self, Replacements},
    rescale,
    template_units::TemplateUnits,
};
use crate::{
    Instance, Key, Model, Result,
    semantics::{
        ownership::{self, Removal},
        units::Units,
    },
};

impl Model {
    /// Removes elements with their openings, ports and parts, and with all that only they used: shapes, properties,
    /// materials, styles, and a type that no project or library declares. Relationships are trimmed, and go when
    /// they have nothing left to relate. It returns the number of instances that went.
    ///
    /// What a spatial element contains and what fills an opening are no parts, and stay where they are. So does
    /// what stands on a removed grid or alignment. What a removed library declares keeps its size, in the project's
    /// units, and a property that had its unit from a removed template names it. A call that fails changes nothing.
    /// Each call passes over the whole model, so remove many elements in one.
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
        let doomed = ownership::with_parts(self, &chosen);
        let (old_len, old_handles) = (self.len(), self.handle_count());
        let takes = |entity: &str| doomed.iter().any(|handle| self.at(*handle).is_a(entity));
        let old_units = takes("IfcProjectLibrary").then(|| Units::of(self));
        let template_units = if takes("IfcPropertyTemplateDefinition") || takes("IfcRelDefinesByTemplate") {
            TemplateUnits::of(self, &Units::of(self))
        } else {
            TemplateUnits::default()
        };
        let stays = |instance: Instance<'_>| template_units.has(instance);

        self.atomically(|model| {
            let mut removal = Removal::plan_keeping(model, doomed.clone(), Vec::new(), &stays);

            let replacements = Replacements::off_removed_grids(model, &removal)?;
            if !replacements.is_empty() {
                let released = replacements.apply(model)?;
                removal = Removal::plan_keeping(model, doomed, released, &stays);
            }
            removal.apply(model);
            placements::remove_idle(model)?;
            template_units.keep(model)?;
            old_units.map_or(Ok(()), |old| rescale::keep_sizes_without_libraries(model, &old))
        })?;
        Ok(old_len - self.instances_in(0..old_handles).count())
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
        Removal::plan(self, ownership::unused(self), Vec::new()).apply(self)
    }
}
