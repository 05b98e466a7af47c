//! The bounds and volume of each product's body.

use super::{Placed, Scene, WORK};
use crate::{
    Code, Handle, Instance, Model, Result,
    diagnostic::Budget,
    geometry::{BoundingBox, Vector},
    semantics::{body::is_same_shape, fault::Fault},
    topology::{Node, Point, Shell, ShellId, Topology, graph::bounds::Hull},
};

/// A product with a body, measured in world coordinates and the model's length unit.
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
    /// Each product that has a [body](crate::topology#the-body-of-a-product), in the model's order. It fails unless this
    /// topology is up to date with `model`.
    ///
    /// ```
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let products = ifcxml::topology::Topology::from_model(&model).products(&model)?;
    /// assert!(products.iter().all(|product| product.left_out == 0 && product.volume > Some(0.0)));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn products<'a>(&self, model: &'a Model) -> Result<Vec<Product<'a>>> {
        self.check_current(model)?;
        let scene = super::arrange(self, model, &model.budget())?;
        let items = measure(self, &scene.placed);

        let mut products = Vec::with_capacity(scene.bodies.len());
        for body in &scene.bodies {
            let total = Measures::sum(&items[body.placed.clone()]);
            let BoundingBox { min, max } = total.bounds;
            let bounds = total.bounds.is_finite().then_some([min, max].map(Vector::to_array));
            let volume = total.volume.filter(|volume| volume.is_finite() && bounds.is_some());

            // Numbers that overflow must not pass for an empty body.
            let has_overflowed = bounds.is_none() && !body.placed.is_empty();
            let left_out = (body.left_out + total.partial_items).max(usize::from(has_overflowed));

            let mut shells = Vec::new();
            for placed in &scene.placed[body.placed.clone()] {
                if let Node::Shell(shell) = placed.node {
                    shells.push(shell);
                }
            }
            products.push(Product { instance: model.at(body.product), shells, bounds, volume, left_out });
        }
        Ok(products)
    }

    /// Why solids, cuts and placements are left out, if solids were asked for.
    pub(crate) fn solid_faults(&self, model: &Model) -> Result<Vec<Fault>> {
        if self.solids.is_none() {
            return Ok(Vec::new());
        }
        let Scene { mut faults, .. } = super::arrange(self, model, &model.budget())?;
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

/// The figures of one or more placed items.
#[derive(Clone, Copy)]
struct Measures {
    bounds: BoundingBox,
    /// A void's is negative.
    volume: Option<f64>,
    /// How many of the items may reach further than is known.
    partial_items: usize,
}

impl Measures {
    const NOTHING: Self = Self { bounds: BoundingBox::EMPTY, volume: Some(0.0), partial_items: 0 };

    fn sum(items: &[Self]) -> Self {
        let mut total = Self::NOTHING;
        for item in items {
            total.bounds = total.bounds.union(item.bounds);
            total.volume = total.volume.zip(item.volume).map(|(sum, own)| sum + own);
            total.partial_items += item.partial_items;
        }
        total
    }
}

/// The measures of each placed item. All placements of one item are taken together, so that one hull is kept at a time.
fn measure(topology: &Topology, placed: &[Placed]) -> Vec<Measures> {
    let mut order: Vec<usize> = (0..placed.len()).collect();
    order.sort_unstable_by_key(|&index| placed[index].node);

    let mut measures = vec![Measures::NOTHING; placed.len()];
    for indices in order.chunk_by(|&a, &b| placed[a].node == placed[b].node) {
        let node = placed[indices[0]].node;
        let hull = Hull::of(topology, node);
        let own_volume = if let Node::Shell(shell) = node { topology.shell(shell).volume() } else { None };

        for &index in indices {
            let Placed { transform, is_void, .. } = &placed[index];
            let sign = if *is_void { -1.0 } else { 1.0 };
            measures[index] = Measures {
                bounds: hull.bounds(transform),
                volume: own_volume.map(|volume| sign * (volume * transform.determinant()).abs()),
                partial_items: usize::from(hull.is_partial),
            };
        }
    }
    measures
}

/// What one of the several representations of a body shows.
pub(super) struct Shape {
    pub placed: Vec<Placed>,
    pub left_out: usize,
    total: Measures,
}

impl Shape {
    pub fn measure(
        topology: &Topology,
        placed: Vec<Placed>,
        left_out: usize,
        budget: &Budget,
    ) -> Result<Self> {
        // Products may share the items, which are then measured again for each.
        for item in &placed {
            let uses: usize = topology.faces_of(item.node).map(|face| face.use_count()).sum();
            budget.spend(uses / 4 + 8 * Hull::cost(topology, item.node), WORK)?;
        }
        let total = Measures::sum(&measure(topology, &placed));
        Ok(Self { placed, left_out, total })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        is_same_shape(self.total.bounds, other.total.bounds)
    }

    /// Of two statements of one shape, the better is the complete one, and then the one with a volume.
    pub fn is_better_than(&self, other: &Self) -> bool {
        let flaws =
            |shape: &Self| (shape.left_out + shape.total.partial_items > 0, shape.total.volume.is_none());
        flaws(self) < flaws(other)
    }
}
