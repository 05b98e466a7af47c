//! Where a product is: local placements, placements on a grid, and linear placements.

mod grid;

use super::{alignment::Alignments, attributes::has_dangling, axes, fault::Fault};
use crate::{Code, Handle, Instance, Value, diagnostic::Budget, geometry::Transform};
use foldhash::HashMap;
use grid::Grids;

/// A placement in the coordinates of the model's world, and in its length unit.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    /// It leaves out the links that could not be applied.
    pub transform: Transform,
    /// The first link of its chain that could not be applied.
    pub flaw: Option<Flaw<'a>>,
}

impl Placement<'_> {
    const WORLD: Self = Self { transform: Transform::IDENTITY, flaw: None };
}

#[derive(Clone, Copy)]
pub(crate) enum Flaw<'a> {
    NoAxes(Instance<'a>),
    Cycle(Instance<'a>),
    /// A product or a placement rests on a placement that the model lacks.
    Missing(Instance<'a>),
    /// Following the grid axes or the curve of a placement would pass the budget.
    Limit(Instance<'a>),
}

impl Flaw<'_> {
    pub fn fault(self) -> Fault {
        match self {
            Self::NoAxes(link) => {
                let message = "this placement has no Cartesian axes, and is not applied";
                Fault::new(Code::NotRepresentable, link, message)
            }
            Self::Cycle(link) => Fault::new(Code::Cycle, link, "this placement is relative to itself"),
            Self::Limit(link) => {
                let message =
                    "following its curves would make more than max-expansion allows, so it is not applied";
                Fault::new(Code::Limit, link, message)
            }
            Self::Missing(owner) => {
                Fault::new(Code::LeftOut, owner, "what it is placed by is missing, and is not applied")
            }
        }
    }
}

/// Resolves each placement of one model once.
#[derive(Default)]
pub(crate) struct Placements<'a> {
    known: HashMap<Handle, Placement<'a>>,
    /// It is made for the first grid placement.
    grids: Option<Grids<'a>>,
    /// Likewise, for the first placement that only a curve gives.
    alignments: Option<(Alignments, Budget)>,
}

impl<'a> Placements<'a> {
    /// Where a product is. One without a placement is at the origin.
    pub fn of_product(&mut self, product: Instance<'a>) -> Placement<'a> {
        match product.get("ObjectPlacement") {
            Some(Value::Ref(placement)) => self.world(placement),
            Some(Value::Dangling(_)) => Placement { flaw: Some(Flaw::Missing(product)), ..Placement::WORLD },
            _ => Placement::WORLD,
        }
    }

    /// Where an IfcObjectPlacement is.
    pub fn world(&mut self, placement: Instance<'a>) -> Placement<'a> {
        let mut resolved = Placement::WORLD;
        let mut chain = Vec::new();
        let mut next = Some(placement);
        while let Some(link) = next {
            if let Some(known) = self.known.get(&link.handle()) {
                resolved = *known;
                break;
            }
            // Only a cycle comes back to this stand-in.
            self.known.insert(link.handle(), Placement { flaw: Some(Flaw::Cycle(link)), ..Placement::WORLD });
            chain.push(link);
            next = self.parent(link);
        }

        for link in chain.into_iter().rev() {
            match self.relative(link) {
                Some(relative) => resolved.transform = resolved.transform * relative,
                None if self.is_refused(link) => resolved.flaw = resolved.flaw.or(Some(Flaw::Limit(link))),
                None => resolved.flaw = resolved.flaw.or(Some(Flaw::NoAxes(link))),
            }
            if has_dangling(link) {
                resolved.flaw = resolved.flaw.or(Some(Flaw::Missing(link)));
            }
            self.known.insert(link.handle(), resolved);
        }
        resolved
    }

    /// The placement that an IfcObjectPlacement is relative to. On a grid, that is the grid's by default.
    pub fn parent(&mut self, placement: Instance<'a>) -> Option<Instance<'a>> {
        match placement.follow("PlacementRelTo") {
            // In IFC4X1, the attribute of that name holds the curve that a linear placement is measured along.
            Some(curve) if placement.is_a("IfcLinearPlacement") && curve.is_a("IfcCurve") => None,
            Some(parent) => Some(parent),
            None => self.grid(placement)?.follow("ObjectPlacement"),
        }
    }

    /// The IfcGrid whose axes an IfcGridPlacement uses.
    pub fn grid(&mut self, placement: Instance<'a>) -> Option<Instance<'a>> {
        let intersection = placement.follow("PlacementLocation")?;
        self.grids(placement).grid_of(intersection)
    }

    /// Where an IfcObjectPlacement is within its [parent](Self::parent).
    pub fn relative(&mut self, placement: Instance<'a>) -> Option<Transform> {
        if placement.is_a("IfcGridPlacement") {
            return self.grids(placement).frame(placement);
        }
        match placement.follow("CartesianPosition") {
            Some(position) => axes::frame(position),
            None if placement.is_a("IfcLinearPlacement") => self.along_curve(placement),
            None => axes::frame(placement.follow("RelativePlacement")?),
        }
    }

    /// A placement that cant would lift or tilt is not known.
    fn along_curve(&mut self, placement: Instance<'a>) -> Option<Transform> {
        let model = placement.model();
        let (alignments, budget) =
            self.alignments.get_or_insert_with(|| (Alignments::new(model), model.budget()));
        if alignments.has_cant(Alignments::curve_of(placement)?) {
            return None;
        }
        alignments.linear_axes(placement, budget).ok()
    }

    /// Whether the budget for placements of this kind is used up.
    fn is_refused(&self, placement: Instance<'_>) -> bool {
        let budget = match placement.type_name() {
            "IfcGridPlacement" => self.grids.as_ref().map(|grids| &grids.budget),
            "IfcLinearPlacement" => self.alignments.as_ref().map(|(_, budget)| budget),
            _ => None,
        };
        budget.is_some_and(|budget| budget.check(0, "placing").is_err())
    }

    fn grids(&mut self, placement: Instance<'a>) -> &mut Grids<'a> {
        self.grids.get_or_insert_with(|| Grids::new(placement.model()))
    }
}
