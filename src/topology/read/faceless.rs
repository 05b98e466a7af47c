//! The solids that have no faces of their own, such as extrusions.

use crate::{Instance, Model, schema::Entity, topology::Topology};

/// Tells the solids that have no faces of their own. An IfcCsgSolid only wraps one.
pub(in crate::topology) struct FacelessSolids {
    included: Vec<&'static Entity>,
    excluded: Vec<&'static Entity>,
}

impl FacelessSolids {
    pub fn of(model: &Model) -> Self {
        let entities = |names: &[&str]| names.iter().filter_map(|name| model.schema().entity(name)).collect();
        Self {
            included: entities(&["IfcSolidModel", "IfcBooleanResult", "IfcCsgPrimitive3D"]),
            excluded: entities(&["IfcManifoldSolidBrep", "IfcCsgSolid"]),
        }
    }

    #[inline]
    pub fn contain(&self, instance: Instance<'_>) -> bool {
        let is_any = |entities: &[&Entity]| entities.iter().any(|entity| instance.is(entity));
        is_any(&self.included) && !is_any(&self.excluded)
    }
}

impl Topology {
    /// The solids without faces that stand for themselves, and are not only operands of others.
    pub(in crate::topology) fn whole_solids<'a>(&self, model: &'a Model) -> Vec<Instance<'a>> {
        let kinds = FacelessSolids::of(model);
        let mut solids: Vec<_> =
            model.instances().filter(|&each| kinds.contain(each) && self.covers(each)).collect();

        let operands =
            solids.iter().flat_map(|solid| [solid.follow("FirstOperand"), solid.follow("SecondOperand")]);
        let mut operands: foldhash::HashSet<_> = operands.flatten().map(|operand| operand.handle()).collect();
        if !operands.is_empty() {
            let representations = model.by_type("IfcRepresentation").filter(|each| self.covers(*each));
            for item in representations.flat_map(|representation| representation.follow_all("Items")) {
                operands.remove(&item.handle());
            }
        }
        for root in model.by_type("IfcCsgSolid").filter_map(|solid| solid.follow("TreeRootExpression")) {
            operands.remove(&root.handle());
        }
        solids.retain(|solid| !operands.contains(&solid.handle()));
        solids
    }

    /// How many of the model's extrusions, sweeps and boolean results have no shell here. Without
    /// the option `solids` that is all of them.
    pub fn solids_left_out(&self, model: &Model) -> usize {
        let has_shell = |solid: &Instance<'_>| {
            let built = self.solids.as_ref().and_then(|solids| solids.get(&solid.handle()));
            built.is_some_and(|built| !built.shells.is_empty() || built.stand_in.is_some())
        };
        self.whole_solids(model).iter().filter(|solid| !has_shell(solid)).count()
    }
}
