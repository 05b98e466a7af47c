//! Object placements: local ones, those on a grid, and linear ones with a Cartesian position.

use crate::{
    Code, Handle, Instance, Value,
    topology::{
        Point,
        attributes::{has_dangling, holds},
        fault::Fault,
        geometry::{
            self, Outlines, Transform,
            segment::{self, crossing},
            sub,
        },
    },
};
use foldhash::HashMap;

/// A placement in world coordinates.
#[derive(Clone, Copy)]
pub(super) struct Placement<'a> {
    pub transform: Transform,
    /// The first link of its chain that could not be applied.
    pub flaw: Option<Flaw<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Flaw<'a> {
    NoAxes(Instance<'a>),
    Cycle(Instance<'a>),
    /// A product or a placement rests on a placement that the model lacks.
    Missing(Instance<'a>),
}

impl Flaw<'_> {
    pub fn fault(self) -> Fault {
        match self {
            Self::NoAxes(link) => Fault::new(
                Code::NotRepresentable,
                link,
                "this placement has no Cartesian axes, and is not applied",
            ),
            Self::Cycle(link) => Fault::new(Code::Cycle, link, "this placement is relative to itself"),
            Self::Missing(owner) => {
                Fault::new(Code::LeftOut, owner, "what it is placed by is missing, and is not applied")
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Placements<'a> {
    known: HashMap<Handle, Placement<'a>>,
    /// Only grids need it.
    outlines: Option<Outlines>,
}

impl<'a> Placements<'a> {
    pub fn of_product(&mut self, product: Instance<'a>) -> Placement<'a> {
        if let Some(Value::Dangling(_)) = product.get("ObjectPlacement") {
            return Placement { transform: Transform::IDENTITY, flaw: Some(Flaw::Missing(product)) };
        }
        self.resolve(product.follow("ObjectPlacement"))
    }

    fn resolve(&mut self, placement: Option<Instance<'a>>) -> Placement<'a> {
        let mut resolved = Placement { transform: Transform::IDENTITY, flaw: None };
        let (mut chain, mut next) = (Vec::new(), placement);
        while let Some(link) = next {
            if let Some(known) = self.known.get(&link.handle()) {
                resolved = *known;
                break;
            }
            // Only a cycle comes back to this stand-in.
            self.known.insert(link.handle(), Placement { flaw: Some(Flaw::Cycle(link)), ..resolved });
            chain.push(link);
            next = link.follow("PlacementRelTo").or_else(|| grid_of(link)?.follow("ObjectPlacement"));
        }

        for link in chain.into_iter().rev() {
            match self.relative(link) {
                Some(relative) => resolved.transform = resolved.transform.after(&relative),
                None => resolved.flaw = resolved.flaw.or(Some(Flaw::NoAxes(link))),
            }
            if has_dangling(link) {
                resolved.flaw = resolved.flaw.or(Some(Flaw::Missing(link)));
            }
            self.known.insert(link.handle(), resolved);
        }
        resolved
    }

    fn relative(&mut self, link: Instance<'_>) -> Option<Transform> {
        let Some(location) = link.follow("PlacementLocation") else {
            return Transform::from_axes(
                link.follow("CartesianPosition").or(link.follow("RelativePlacement"))?,
            );
        };
        let [origin, tangent] = self.intersection(location)?;
        let x = match link.follow("PlacementRefDirection") {
            Some(other) if other.is_a("IfcDirection") => geometry::direction(link, "PlacementRefDirection")?,
            Some(other) => sub(self.intersection(other)?[0], origin),
            None => tangent,
        };
        Some(Transform::frame(origin, None, Some(x)))
    }

    /// The point of an IfcVirtualGridIntersection, and the direction of its first axis there.
    fn intersection(&mut self, intersection: Instance<'_>) -> Option<[Point; 2]> {
        let outlines = self.outlines.get_or_insert_with(|| Outlines::new(intersection.model()));
        let mut axes = intersection.follow_all("IntersectingAxes").map(|axis| {
            let segments = outlines.read(axis, "AxisCurve").ok()?;
            Some(if holds(axis, "SameSense") { segments } else { segment::reversed(&segments) })
        });
        let (first, second) = (axes.next()??, axes.next()??);
        outlines.spend(first.len() * second.len(), intersection).ok()?;
        let offsets =
            intersection.get("OffsetDistances").and_then(|list| geometry::coordinates(list.as_list()?));
        let [first_offset, second_offset, height] = offsets.unwrap_or_default();

        // Axes often stop short of each other, so the crossing that lies least beyond their ends counts.
        let overshoot =
            |shares: &[f64; 2]| shares.iter().map(|share| (share - share.clamp(0.0, 1.0)).abs()).sum::<f64>();
        let pairs =
            first.iter().flat_map(|a| second.iter().map(move |b| [(a, first_offset), (b, second_offset)]));
        let guesses = pairs.flat_map(|pair| [0.5, 0.2, 0.8].map(|guess| (pair, [guess; 2])));
        let crossings = guesses.filter_map(|(pair, guess)| Some((pair[0].0, crossing(pair, guess)?)));
        let (segment, [share, _]) = crossings.min_by(|a, b| overshoot(&a.1).total_cmp(&overshoot(&b.1)))?;

        let [x, y, _] = segment.beside(share, first_offset);
        Some([[x, y, height], segment.at(share)[1]])
    }
}

/// The grid whose axes an IfcGridPlacement uses.
fn grid_of(placement: Instance<'_>) -> Option<Instance<'_>> {
    let axis = placement.follow("PlacementLocation")?.follow_all("IntersectingAxes").next()?;
    ["PartOfU", "PartOfV", "PartOfW"].into_iter().find_map(|part| axis.inverse(part).next())
}
