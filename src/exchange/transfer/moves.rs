//! Keeps what is copied in its place in the world, or says that it moves.

use super::{counterparts::Inventory, plan::Planner, twins::MAX_ANCESTORS};
use crate::{
    Code, Handle, Instance, Model, Result,
    exchange::{
        placements::{self, LocalPosition, Replacements},
        rescale::tidy,
    },
    geometry::Transform,
    semantics::{
        attributes::number,
        georeference::is_map_set,
        ownership::{Kind, Role},
        relationships::{self, Relationship},
    },
};
use foldhash::HashSet;

/// The edits in the part that keep its products where they are.
#[derive(Default)]
pub(super) struct Moves {
    placements: Vec<(Handle, LocalPosition)>,
    /// The products that need a placement of their own.
    products: Vec<(Handle, LocalPosition)>,
    /// The storeys that come to lie at another height above their parent.
    elevations: Vec<(Handle, f64)>,
}

impl Moves {
    pub fn is_empty(&self) -> bool {
        self.placements.is_empty() && self.products.is_empty()
    }

    pub fn apply(self, part: &mut Model) -> Result<()> {
        Replacements(self.placements).apply(part)?;

        for (product, position) in self.products {
            let placement = part.add("IfcLocalPlacement", Vec::new())?;
            Replacements(vec![(placement, position)]).apply(part)?;
            part.set(product, "ObjectPlacement", placement)?;
        }
        self.elevations
            .into_iter()
            .try_for_each(|(storey, elevation)| part.set(storey, "Elevation", elevation))
    }
}

/// The instances that [`Planner::keep_in_place`] has to warn of.
#[derive(Default)]
struct Troubles<'a> {
    moved: Vec<Instance<'a>>,
    detached: Vec<Instance<'a>>,
}

impl<'a> Planner<'a> {
    /// The target's georeference is the one that counts, also in the contexts that it gains.
    pub(super) fn adopt_georeference(&mut self, theirs: &Inventory<'a>) {
        let Some(main) = self.positions.context else { return };
        self.plan
            .excluded
            .extend(theirs.resources_of("IfcCoordinateOperation").iter().map(|found| found.handle()));

        for context in theirs.resources_of("IfcGeometricRepresentationContext") {
            if context.entity() != main.entity() || self.counterpart(context).is_some() {
                continue;
            }
            for attribute in main.declared().iter().filter(|attribute| attribute.ty().holds_references()) {
                let (index, value) = (attribute.index(), main.follow(attribute.name()));
                let differs = self.their_contents.of_attribute(context, index)
                    != self.our_contents.of_attribute(main, index);
                if differs && (value.is_some() || attribute.is_optional()) {
                    self.plan.context_values.push((context.handle(), index, value.map(Instance::handle)));
                }
            }
        }

        if self.rules.merges {
            for definition in theirs.rooted.iter().filter_map(|found| Relationship::of(*found)) {
                if definition.kind == relationships::Kind::Properties && definition.relating().any(is_map_set)
                {
                    self.plan.excluded.insert(definition.instance.handle());
                }
            }
        }
    }

    pub(super) fn keep_in_place(&mut self) {
        let part = &self.part.model;
        let schema = part.schema();
        let (Some(product), Some(placement)) =
            (schema.entity("IfcProduct"), schema.entity("IfcObjectPlacement"))
        else {
            return;
        };

        let (mut products, mut placements) = (Vec::new(), Vec::new());
        for copy in self.plan.copies.iter().map(|copy| part.at(*copy)) {
            if copy.is(product) {
                products.push(copy);
            } else if copy.is(placement) {
                placements.push(copy);
            }
        }
        products.retain(|found| found.follow("ObjectPlacement").or(found.follow("Representation")).is_some());

        let gaining = self.plan.attributes.iter().map(|(object, _)| part.at(*object));
        let owners = products.iter().copied().chain(gaining);
        let in_use: HashSet<_> =
            owners.filter_map(|owner| owner.follow("ObjectPlacement")).map(Instance::handle).collect();

        let mut troubles = Troubles::default();
        for link in placements {
            self.keep_placement(link, &in_use, &mut troubles);
        }
        for &product in &products {
            self.keep_product(product, &mut troubles);
        }
        self.warn_of_positions(&products, &troubles);
    }

    /// `in_use` are the placements that are going to have a product.
    fn keep_placement(&mut self, link: Instance<'a>, in_use: &HashSet<Handle>, troubles: &mut Troubles<'a>) {
        let mut parent = self.positions.theirs.parent(link);
        let mut bypassed = None;
        for _ in 0..MAX_ANCESTORS {
            let Some(idle) = parent.filter(|parent| self.would_be_idle(*parent, in_use)) else { break };
            let Some(step) = self.positions.theirs.relative(idle) else { break };
            bypassed = Some(step * bypassed.unwrap_or(Transform::IDENTITY));
            parent = self.positions.theirs.parent(idle);
        }

        let mut correction = self.correction_below(parent);
        if correction.is_some() && !self.rules.merges {
            troubles.moved.push(link);
            correction = None;
        }
        if correction.is_none() && bypassed.is_none() && !self.would_lack_its_grid(link) {
            return;
        }

        let Some(old) = self.positions.theirs.relative(link).filter(Transform::is_finite) else {
            return troubles.moved.push(link);
        };
        if link.type_name() != "IfcLocalPlacement" {
            troubles.detached.push(link);
        }
        let [correction, bypassed] = [correction, bypassed].map(|step| step.unwrap_or(Transform::IDENTITY));
        let position = tidied(parent, correction * bypassed * old);
        self.plan.moves.placements.push((link.handle(), position));

        let rise = position.transform.origin.z - old.origin.z;
        for storey in relationships::holders(link, "IfcBuildingStorey", "ObjectPlacement") {
            if let Some(elevation) = number(storey, "Elevation").filter(|_| self.rules.merges && rise != 0.0)
            {
                self.plan.moves.elevations.push((storey.handle(), tidy(elevation + rise)));
            }
        }
    }

    /// What has to be applied to all that lies in one of their placements, or else in the world, lest it move.
    fn correction_below(&mut self, placement: Option<Instance<'a>>) -> Option<Transform> {
        match placement {
            None => Some(self.positions.shift).filter(|shift| *shift != Transform::IDENTITY),
            Some(theirs) => self.counterpart(theirs).and_then(|ours| self.positions.correction(theirs, ours)),
        }
    }

    /// For a product that has no placement, or shares one that the target has.
    fn keep_product(&mut self, product: Instance<'a>, troubles: &mut Troubles<'a>) {
        let placement = product.follow("ObjectPlacement");
        match self.correction_below(placement) {
            Some(correction) if self.rules.merges => {
                self.plan.moves.products.push((product.handle(), tidied(placement, correction)));
            }
            Some(_) => troubles.moved.push(product),
            None => {}
        }
    }

    /// Whether a placement would be copied without its product, where the release does not allow that.
    fn would_be_idle(&self, placement: Instance<'_>, in_use: &HashSet<Handle>) -> bool {
        let has_product =
            || placement.inverse("PlacesObject").any(|found| Role::of(found).kind == Kind::Object);
        !in_use.contains(&placement.handle())
            && self.counterpart(placement).is_none()
            && placements::need_products(placement.model())
            && has_product()
    }

    /// Whether a placement is on a grid that the target has, but on axes that it lacks.
    fn would_lack_its_grid(&mut self, link: Instance<'a>) -> bool {
        if link.type_name() != "IfcGridPlacement" {
            return false;
        }
        let intersections =
            ["PlacementLocation", "PlacementRefDirection"].map(|attribute| link.follow(attribute));
        let mut axes =
            intersections.into_iter().flatten().flat_map(|found| found.follow_all("IntersectingAxes"));

        let grid = self.positions.theirs.grid(link);
        grid.is_some_and(|grid| self.counterpart(grid).is_some())
            && axes.any(|axis| self.counterpart(axis).is_none())
    }

    fn warn_of_positions(&mut self, products: &[Instance<'a>], troubles: &Troubles<'a>) {
        let (consequence, why_moved) = if self.rules.merges {
            ("so this product may not lie where it should", "its position cannot be worked out")
        } else {
            (
                "and an import copies coordinates as they are",
                "an import keeps its position relative to its parent",
            )
        };

        for doubt in &self.positions.doubts {
            self.report.warn(Code::PlaceMismatch, products, &format!("{doubt}, {consequence}"));
        }
        let message =
            format!("this moves with what it is placed in, which lies elsewhere in the target: {why_moved}");
        self.report.warn(Code::PlaceMismatch, &troubles.moved, &message);

        let message = "this placement keeps its position, but not its tie to a grid or a curve";
        self.report.warn(Code::PlaceMismatch, &troubles.detached, message);
    }
}

fn tidied(parent: Option<Instance<'_>>, transform: Transform) -> LocalPosition {
    let origin = transform.origin.to_array().map(tidy).into();
    LocalPosition { parent: parent.map(Instance::handle), transform: Transform { origin, ..transform } }
}
