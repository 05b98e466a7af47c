//! Finds where each topological item stands, through object placements and mapped items.

mod content;
mod placement;
mod products;

pub use products::Product;

use super::{
    Node, Topology,
    attributes::{has_text, members},
    fault::Fault,
    geometry::Transform,
};
use crate::{Code, Error, Handle, Instance, Model, Result};
use content::Contents;
use foldhash::HashSet;
use placement::{Flaw, Placements};
use std::ops::Range;

/// Real files map an item once or twice. The bound also ends a cycle.
const MAX_MAPPING_DEPTH: usize = 16;

/// What each product may still take once another has used up the budget.
const RESERVE: usize = 1000;

const TOO_MANY: &str = "the picture would have more than a million placed items plus ten for each instance";

/// One item in one place.
pub(super) struct Placed {
    pub node: Node,
    pub transform: Transform,
    /// The product that it shows, or else the item's own instance.
    pub owner: Option<Handle>,
    /// Whether it is a cavity in a B-rep.
    pub is_void: bool,
}

/// What the Body representations of one product show.
pub(super) struct Body {
    pub product: Handle,
    pub placed: Range<usize>,
    pub left_out: usize,
}

#[derive(Default)]
pub(super) struct Scene {
    pub placed: Vec<Placed>,
    pub bodies: Vec<Body>,
    /// Why things are left out, once each.
    pub faults: Vec<Fault>,
    /// The instances of items that a picture of products does not show.
    pub unshown: Vec<Handle>,
}

struct Arranger<'a> {
    topology: &'a Topology,

    placements: Placements<'a>,
    contents: Contents<'a>,
    scene: Scene,
    reported: HashSet<Fault>,
    budget: Budget,
    /// The representations that lead to the one being placed.
    path: Vec<Handle>,
    /// How much of the current product is left out.
    left_out: usize,
}

/// The steps that are left. Maps inside maps multiply, so a small file could describe an endless picture.
struct Budget(usize);

/// The budget is used up.
struct Exhausted;

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.0 = self.0.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }
}

pub(super) fn arrange(topology: &Topology, model: &Model) -> Result<Scene> {
    topology.check_model(model)?;
    let mut arranger = Arranger {
        topology,

        placements: Placements::default(),
        contents: Contents::new(topology, model),
        scene: Scene::default(),
        reported: HashSet::default(),
        budget: Budget(1_000_000 + 10 * model.len()),
        path: Vec::new(),
        left_out: 0,
    };
    for product in model.by_type("IfcProduct").filter(|product| topology.covers(*product)) {
        arranger.place_product(product).map_err(|Exhausted| Error::new(Code::Limit, TOO_MANY))?;
    }
    arranger.place_the_rest();

    let mut solids: Vec<_> = topology.solids.iter().flatten().collect();
    solids.sort_unstable_by_key(|(handle, _)| **handle);
    solids
        .iter()
        .flat_map(|(_, solid)| solid.faults.iter().chain(&solid.repairs))
        .for_each(|fault| arranger.report(fault));
    Ok(arranger.scene)
}

fn is_body(representation: Instance<'_>) -> bool {
    has_text(representation, "RepresentationIdentifier", "Body")
}

impl<'a> Arranger<'a> {
    fn has_solids(&self) -> bool {
        self.topology.solids.is_some()
    }

    fn report(&mut self, fault: &Fault) {
        if !self.reported.contains(fault) {
            self.reported.insert(fault.clone());
            self.scene.faults.push(fault.clone());
        }
    }

    fn leave_out(&mut self, fault: &Fault) {
        self.left_out += 1;
        self.report(fault);
    }

    fn place_product(&mut self, product: Instance<'a>) -> Result<(), Exhausted> {
        let Some(shape) = product.follow("Representation") else { return Ok(()) };
        let (bodies, others): (Vec<_>, Vec<_>) =
            shape.follow_all("Representations").partition(|each| is_body(*each));

        self.left_out = 0;
        let placement = self.placements.of_product(product);
        if let Some(flaw) = placement.flaw {
            self.leave_out(&flaw.fault());
        }

        if !bodies.is_empty() {
            let first = self.scene.placed.len();
            self.place_all(&bodies, &placement.transform, product)?;
            let placed = first..self.scene.placed.len();
            self.scene.bodies.push(Body { product: product.handle(), placed, left_out: self.left_out });
        }
        // Among solids, a clearance or a footprint would be taken for a part of the body.
        if bodies.is_empty() || !self.has_solids() {
            self.place_all(&others, &placement.transform, product)?;
        }
        Ok(())
    }

    /// In a building, one product that has too many items does not cost the others.
    fn place_all(
        &mut self,
        representations: &[Instance<'_>],
        transform: &Transform,
        product: Instance<'_>,
    ) -> Result<(), Exhausted> {
        let (first, left_out) = (self.scene.placed.len(), self.left_out);
        let outcome =
            representations.iter().try_for_each(|&each| self.place(each, transform, product, is_body(each)));
        if !self.has_solids() {
            return outcome;
        }
        if outcome.is_err() {
            self.path.clear();
            self.scene.placed.truncate(first);
            self.left_out = left_out;
            self.leave_out(&Fault::new(Code::Limit, product, TOO_MANY));
        }
        self.budget.0 = self.budget.0.max(RESERVE);
        Ok(())
    }

    fn place(
        &mut self,
        representation: Instance<'_>,
        transform: &Transform,
        product: Instance<'_>,
        is_body: bool,
    ) -> Result<(), Exhausted> {
        self.path.push(representation.handle());
        for item in members(representation, "Items") {
            self.budget.spend(1)?;
            let Some(item) = item else {
                self.leave_out(&Fault::new(Code::LeftOut, representation, "an item is missing"));
                continue;
            };
            if item.type_name() == "IfcMappedItem" {
                self.place_mapped(item, transform, product, is_body)?;
                continue;
            }

            let content = self.contents.of(item, &mut self.budget)?;
            self.budget.spend(content.steps)?;
            if is_body || content.is_solid {
                content.faults.iter().for_each(|fault| self.leave_out(fault));
            }
            let owner = Some(product.handle());
            let placed = content.nodes.iter().map(|&(node, is_void)| Placed {
                node,
                transform: *transform,
                owner,
                is_void,
            });
            self.scene.placed.extend(placed);
        }
        self.path.pop();
        Ok(())
    }

    fn place_mapped(
        &mut self,
        item: Instance<'_>,
        transform: &Transform,
        product: Instance<'_>,
        is_body: bool,
    ) -> Result<(), Exhausted> {
        let map = item.follow("MappingSource");
        let inner = map.and_then(|map| map.follow("MappedRepresentation"));
        // A wireframe shows each round of a cycle down to the deepest. A solid must count only once.
        if self.has_solids() && inner.is_some_and(|inner| self.path.contains(&inner.handle())) {
            self.leave_out(&Fault::new(Code::Cycle, item, "this mapped item is cyclic; left out"));
            return Ok(());
        }
        let Some((map, inner)) = map.zip(inner).filter(|_| self.path.len() <= MAX_MAPPING_DEPTH) else {
            let message = "this mapped item is empty, cyclic or too deep; left out";
            self.leave_out(&Fault::new(Code::NotRepresentable, item, message));
            return Ok(());
        };

        let mut applied = |transform: Option<Transform>, owner| {
            transform.unwrap_or_else(|| {
                self.leave_out(&Flaw::NoAxes(owner).fault());
                Transform::IDENTITY
            })
        };
        let target = applied(item.follow("MappingTarget").and_then(Transform::from_operator), item);
        let origin = applied(map.follow("MappingOrigin").and_then(Transform::from_axes), map);
        self.place(inner, &transform.after(&target).after(&origin), product, is_body)
    }

    /// What no product shows stays in its own coordinates. In a building it would lie about at the origin.
    fn place_the_rest(&mut self) {
        let is_building = self.has_solids() && !self.scene.placed.is_empty();
        let shown: HashSet<Node> = self.scene.placed.iter().map(|placed| placed.node).collect();
        for (node, owner) in self.topology.outermost(&shown) {
            match owner {
                Some(instance) if is_building => self.scene.unshown.push(instance),
                _ => self.scene.placed.push(Placed {
                    node,
                    transform: Transform::IDENTITY,
                    owner,
                    is_void: false,
                }),
            }
        }
    }
}
