//! Finds where each topological item stands, through object placements and mapped items.

mod content;
mod products;

pub use products::Product;

use super::{Node, Topology};
use crate::{
    Code, Handle, Instance, Model, Result,
    diagnostic::Budget,
    geometry::Transform,
    semantics::{
        attributes::{members, text},
        axes,
        body::{Bodies, MAX_MAPPING_DEPTH, mapped_representation},
        fault::Fault,
        placement::{Flaw, Placements},
    },
};
use content::{Contents, TRANSFORM_COST};
use foldhash::HashSet;
use products::Shape;
use std::ops::Range;

/// The subject of a refusal.
const WORK: &str = "placing the items";

/// One item in one place.
pub(super) struct Placed {
    pub node: Node,
    pub transform: Transform,
    /// The product that it shows, or else the item's own instance.
    pub owner: Option<Handle>,
    /// Whether it is a cavity in a B-rep.
    pub is_void: bool,
}

/// What the body of one product shows.
pub(super) struct PlacedBody {
    pub product: Handle,
    pub placed: Range<usize>,
    pub left_out: usize,
}

#[derive(Default)]
pub(super) struct Scene {
    pub placed: Vec<Placed>,
    pub bodies: Vec<PlacedBody>,
    /// Why things are left out, once each.
    pub faults: Vec<Fault>,
    /// The instances of items that a picture of products does not show.
    pub unshown: Vec<Handle>,
}

struct Arranger<'a> {
    topology: &'a Topology,
    /// Maps inside maps multiply, so a small file could describe an endless scene.
    budget: &'a Budget,
    placements: Placements<'a>,
    bodies: Bodies<'a>,
    contents: Contents<'a>,
    scene: Scene,
    reported: HashSet<Fault>,
    /// The representations that lead to the one being placed.
    path: Vec<Handle>,
    /// How much of the current product is left out.
    left_out: usize,
}

/// For whom, and where, a representation is placed.
#[derive(Clone, Copy)]
struct Target<'a> {
    product: Instance<'a>,
    transform: Transform,
    is_body: bool,
}

pub(super) fn arrange(topology: &Topology, model: &Model, budget: &Budget) -> Result<Scene> {
    topology.check_model(model)?;
    topology.check_expansion(model, budget)?;

    let mut arranger = Arranger {
        topology,
        budget,
        placements: Placements::default(),
        bodies: Bodies::default(),
        contents: Contents::new(topology, model, budget),
        scene: Scene::default(),
        reported: HashSet::default(),
        path: Vec::new(),
        left_out: 0,
    };
    for product in model.by_type("IfcProduct").filter(|product| topology.covers(*product)) {
        arranger.place_product(product)?;
    }
    arranger.place_the_rest();

    let mut solids: Vec<_> = topology.solids.iter().flatten().collect();
    solids.sort_unstable_by_key(|(handle, _)| **handle);
    for (_, solid) in solids {
        solid.faults.iter().chain(&solid.repairs).for_each(|fault| arranger.report(fault));
    }
    Ok(arranger.scene)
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

    fn place_product(&mut self, product: Instance<'a>) -> Result<()> {
        if product.follow("Representation").is_none() {
            return Ok(());
        }
        let body = self.bodies.of(product);
        if let Some(other) = body.passed_over.filter(|_| self.has_solids()) {
            let label = text(other, "RepresentationIdentifier").unwrap_or("");
            let message = format!("its only solid shape, {label:?}, is not its body, and is not measured");
            self.report(&Fault::new(Code::LeftOut, product, message));
        }

        self.left_out = 0;
        let placement = self.placements.of_product(product);
        if let Some(flaw) = placement.flaw {
            self.leave_out(&flaw.fault());
        }
        let target = Target { product, transform: placement.transform, is_body: true };

        if !body.parts.is_empty() {
            let first = self.scene.placed.len();
            let end = self.place_within_budget(&body.parts, target)?;
            let placed =
                PlacedBody { product: product.handle(), placed: first..end, left_out: self.left_out };
            self.scene.bodies.push(placed);
        }
        // Among solids, a clearance or a footprint would be taken for a part of the body.
        if body.parts.is_empty() || !self.has_solids() {
            self.place_within_budget(&body.others, Target { is_body: false, ..target })?;
        }
        Ok(())
    }

    /// Like [`Self::place_all`]. Among solids, a product with too many items is left out, and the others stay.
    fn place_within_budget(&mut self, representations: &[Instance<'a>], target: Target<'a>) -> Result<usize> {
        let (first, left_out) = (self.scene.placed.len(), self.left_out);
        match self.place_all(representations, target) {
            Err(refusal) if self.has_solids() => {
                self.path.clear();
                self.scene.placed.truncate(first);
                self.left_out = left_out;
                self.leave_out(&Fault::new(Code::Limit, target.product, &refusal.diagnostic().message));
                Ok(first)
            }
            outcome => outcome.map_err(|refusal| refusal.about(target.product, None)),
        }
    }

    /// Places representations, and returns the end of the items that count. Only a wireframe has more after it.
    fn place_all(&mut self, representations: &[Instance<'a>], target: Target<'a>) -> Result<usize> {
        self.budget.spend(representations.len(), WORK)?;
        let mut cost = 0usize;
        for &representation in representations {
            cost = cost.saturating_add(self.contents.cost_of(representation, 0)?);
        }
        self.budget.check(cost, WORK)?;

        if target.is_body && representations.len() > 1 {
            return self.place_distinct(representations, target);
        }
        for &representation in representations {
            self.place(representation, target)?;
        }
        Ok(self.scene.placed.len())
    }

    /// Like [`Self::place_all`], for the parts of a body, of which some may state one shape twice.
    fn place_distinct(&mut self, parts: &[Instance<'a>], target: Target<'a>) -> Result<usize> {
        let (first, left_out) = (self.scene.placed.len(), self.left_out);
        let (mut distinct, mut repeated) = (Vec::<Shape>::new(), Vec::new());

        for &part in parts {
            self.left_out = 0;
            self.place(part, target)?;
            let placed = self.scene.placed.split_off(first);
            let mut shape = Shape::measure(self.topology, placed, self.left_out, self.budget)?;

            self.budget.spend(distinct.len() / 8, WORK)?;
            let Some(same) = distinct.iter_mut().find(|other| other.is_same(&shape)) else {
                distinct.push(shape);
                continue;
            };
            if shape.is_better_than(same) {
                std::mem::swap(same, &mut shape);
            }
            repeated.extend(shape.placed);
        }

        self.left_out = left_out;
        for shape in distinct {
            self.left_out += shape.left_out;
            self.scene.placed.extend(shape.placed);
        }
        let end = self.scene.placed.len();
        if !self.has_solids() {
            self.scene.placed.extend(repeated);
        }
        Ok(end)
    }

    fn place(&mut self, representation: Instance<'_>, target: Target<'_>) -> Result<()> {
        self.path.push(representation.handle());
        for item in members(representation, "Items") {
            match item {
                Some(item) if item.type_name() == "IfcMappedItem" => self.place_mapped(item, target)?,
                Some(item) => self.place_item(item, target)?,
                None => {
                    self.budget.spend(1, WORK)?;
                    self.leave_out(&Fault::new(Code::LeftOut, representation, "an item is missing"));
                }
            }
        }
        self.path.pop();
        Ok(())
    }

    fn place_item(&mut self, item: Instance<'_>, target: Target<'_>) -> Result<()> {
        let content = self.contents.of(item)?;
        self.budget.spend(content.cost, WORK)?;
        if target.is_body || content.is_solid {
            content.faults.iter().for_each(|fault| self.leave_out(fault));
        }

        let owner = Some(target.product.handle());
        for &(node, is_void) in &content.nodes {
            self.scene.placed.push(Placed { node, transform: target.transform, owner, is_void });
        }
        Ok(())
    }

    fn place_mapped(&mut self, item: Instance<'_>, target: Target<'_>) -> Result<()> {
        self.budget.spend(TRANSFORM_COST, WORK)?;
        let inner = mapped_representation(item);
        // A wireframe shows each round of a cycle down to the deepest. A solid must count only once.
        if self.has_solids() && inner.is_some_and(|inner| self.path.contains(&inner.handle())) {
            self.leave_out(&Fault::new(Code::Cycle, item, "this mapped item is cyclic; left out"));
            return Ok(());
        }
        let is_too_deep = self.path.len() > MAX_MAPPING_DEPTH;
        let (Some(map), Some(inner), false) = (item.follow("MappingSource"), inner, is_too_deep) else {
            let message = "this mapped item is empty, cyclic or too deep; left out";
            self.leave_out(&Fault::new(Code::NotRepresentable, item, message));
            return Ok(());
        };

        let operator = self.or_identity(item.follow("MappingTarget").and_then(axes::operator), item);
        let origin = self.or_identity(map.follow("MappingOrigin").and_then(axes::frame), map);
        self.place(inner, Target { transform: target.transform * operator * origin, ..target })
    }

    /// A transform that cannot be read is reported on its owner, and is not applied.
    fn or_identity(&mut self, transform: Option<Transform>, owner: Instance<'_>) -> Transform {
        if transform.is_none() {
            self.leave_out(&Flaw::NoAxes(owner).fault());
        }
        transform.unwrap_or(Transform::IDENTITY)
    }

    /// What no product shows stays in its own coordinates. In a building it would lie about at the origin.
    fn place_the_rest(&mut self) {
        let is_building = self.has_solids() && !self.scene.placed.is_empty();
        let shown: HashSet<Node> = self.scene.placed.iter().map(|placed| placed.node).collect();
        for (node, owner) in self.topology.outermost(&shown) {
            if is_building && let Some(instance) = owner {
                self.scene.unshown.push(instance);
            } else {
                self.scene.placed.push(Placed {
                    node,
                    transform: Transform::IDENTITY,
                    owner,
                    is_void: false,
                });
            }
        }
    }
}
