//! The bounds and volume of each product's body.

use super::Scene;
use crate::{
    Code, Handle, Instance, Model, Result,
    topology::{
        Node, Point, Shell, ShellId, Topology,
        fault::Fault,
        geometry::{Extent, is_finite},
        graph::measure::Measures,
    },
};
use foldhash::HashMap;

/// A product with a Body representation, measured in world coordinates and the model's length unit.
/// Openings are not cut.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Product<'a> {
    /// The product itself.
    pub instance: Instance<'a>,
    /// The shells of its body, once for each time that it shows them. Their coordinates are their own.
    pub shells: Vec<ShellId>,
    /// The lowest and the highest corner of the box around it, unless it shows nothing.
    pub bounds: Option<[Point; 2]>,
    /// The sum of its shells' volumes less their voids, if every [`Shell::volume`] is known.
    pub volume: Option<f64>,
    /// How many items, cuts and placements could not be built or measured. The other figures lack them.
    pub left_out: usize,
}

impl Topology {
    /// Each product that has a Body representation, in the model's order. It fails unless this topology is up
    /// to date with `model`.
    ///
    /// ```
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let products = ifcxml::topology::Topology::from_model(&model).products(&model)?;
    /// assert!(products.iter().all(|product| product.left_out == 0 && product.volume > Some(0.0)));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn products<'a>(&self, model: &'a Model) -> Result<Vec<Product<'a>>> {
        self.check_current(model)?;
        let scene = super::arrange(self, model)?;
        let mut measures: HashMap<Node, Measures<'_>> = HashMap::default();

        let mut products = Vec::with_capacity(scene.bodies.len());
        for body in &scene.bodies {
            let (mut extent, mut volume, mut left_out) = (Extent::EMPTY, Some(0.0), body.left_out);
            let mut shells = Vec::new();
            for placed in &scene.placed[body.placed.clone()] {
                let item = measures.entry(placed.node).or_insert_with(|| Measures::of(self, placed.node));
                item.widen(&mut extent, &placed.transform);
                left_out += usize::from(item.is_partial);

                let sign = if placed.is_void { -1.0 } else { 1.0 };
                let own = item.volume.map(|own| sign * (own * placed.transform.determinant()).abs());
                volume = volume.zip(own).map(|(sum, own)| sum + own);
                if let Node::Shell(shell) = placed.node {
                    shells.push(shell);
                }
            }

            let bounds = Some(extent.0).filter(|corners| corners.iter().all(is_finite));
            // Numbers that overflow must not pass for an empty body.
            left_out = left_out.max(usize::from(bounds.is_none() && !body.placed.is_empty()));
            let volume = volume.filter(|volume| volume.is_finite() && bounds.is_some());
            products.push(Product { instance: model.at(body.product), shells, bounds, volume, left_out });
        }
        Ok(products)
    }

    /// Why solids, cuts and placements are left out, if solids were asked for.
    pub(crate) fn solid_faults(&self, model: &Model) -> Result<Vec<Fault>> {
        if self.solids.is_none() {
            return Ok(Vec::new());
        }
        let Scene { mut faults, .. } = super::arrange(self, model)?;
        let unknown = |shell: &Shell<'_>| !shell.faces().all(|face| face.is_measurable());
        let unmeasured = self.shells().filter(unknown).filter_map(|shell| shell.handle().or(shell.solid()));
        let fault = |instance: Handle| Fault {
            code: Code::LeftOut,
            instance,
            message: "a face is on a surface that is not built, so the shell's bounds are those of its edges"
                .into(),
        };
        faults.extend(unmeasured.map(fault));
        Ok(faults)
    }
}
