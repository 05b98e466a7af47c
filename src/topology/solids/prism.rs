//! Sweeps an area along a straight line, to itself or to another area.

use super::{
    Context,
    area::{Area, Ring},
    length, position, profile, shapes,
    solid::{FaceSurface, Solid, SolidEdge, SolidFace},
};
use crate::{
    Code, Instance,
    geometry::{Plane, Segment, Transform, Vector, polygon},
    semantics::{
        axes,
        fault::{Fault, Outcome, required},
    },
    topology::EdgeId,
};

/// Each corner of a profile becomes two vertices, three edges, a loop, a bound and a face.
const PARTS_PER_CORNER: usize = 8;

/// The solids of an extrusion, a block or a cylinder: one for each area of its profile.
pub(super) fn read(solid: Instance<'_>, context: &mut Context<'_>) -> Outcome<Vec<Solid>> {
    let (areas, direction, depth) = match solid.type_name() {
        "IfcExtrudedAreaSolid" | "IfcExtrudedAreaSolidTapered" => {
            let direction =
                axes::direction(solid, "ExtrudedDirection").filter(|direction| direction.z.abs() > 1e-9);
            let direction = direction.ok_or_else(|| {
                Fault::broken(solid, "its ExtrudedDirection does not leave the profile's plane")
            })?;
            (profile::read(required(solid, "SweptArea")?, context)?, direction, length(solid, "Depth")?)
        }
        "IfcBlock" => {
            let (x, y) = (length(solid, "XLength")?, length(solid, "YLength")?);
            let base = shapes::polygon(&[[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]]);
            (vec![Area::checked(vec![base], solid, context)?], Vector::Z, length(solid, "ZLength")?)
        }
        "IfcRightCircularCylinder" => {
            let base = shapes::ellipse([length(solid, "Radius")?; 2]);
            (vec![Area::checked(vec![base], solid, context)?], Vector::Z, length(solid, "Height")?)
        }
        _ => return Err(Fault::unsupported(solid)),
    };

    let is_tapered = solid.type_name() == "IfcExtrudedAreaSolidTapered";
    let ends = is_tapered.then(|| profile::read(required(solid, "EndSweptArea")?, context)).transpose()?;
    let counts = |areas: &[Area]| -> Vec<Vec<usize>> {
        areas.iter().map(|area| area.rings.iter().map(Vec::len).collect()).collect()
    };
    if ends.as_ref().is_some_and(|ends| counts(ends) != counts(&areas)) {
        return Err(Fault::new(Code::LeftOut, solid, "its two profiles have different numbers of edges"));
    }

    let frame = position(solid)?;
    context.spend(PARTS_PER_CORNER * areas.iter().map(Area::point_count).sum::<usize>(), solid)?;
    let sweep = Sweep {
        frames: [frame, frame * Transform::translation(direction * depth)],
        direction: frame.apply_to_direction(direction),
        is_downward: direction.z < 0.0,
        is_tapered,
    };
    let prisms =
        areas.iter().zip(ends.as_ref().unwrap_or(&areas)).map(|(start, end)| sweep.between(start, end));
    let prisms = prisms.collect::<Option<Vec<_>>>();
    prisms.ok_or_else(|| Fault::broken(solid, "its sides collapse, cross or have no finite size"))
}

struct Sweep {
    /// Where the first and the last area lie.
    frames: [Transform; 2],
    direction: Vector,
    /// Whether it goes to the back of the profile's plane.
    is_downward: bool,
    is_tapered: bool,
}

impl Sweep {
    /// The ring in space, running anticlockwise about the direction if it is an outer one.
    fn placed_ring(&self, ring: &Ring, end: usize) -> Ring {
        let placed = ring.iter().map(|segment| segment.mapped(&self.frames[end]));
        if self.is_downward {
            placed.rev().map(|segment| segment.reversed()).collect()
        } else {
            placed.collect()
        }
    }

    fn between(&self, start: &Area, end: &Area) -> Option<Solid> {
        if self.is_tapered && !start.blends_into(end) {
            return None;
        }
        let up = self.frames[0].axes[2];
        let onward = if self.is_downward { -up } else { up };
        let [base, top] = self.frames.map(|frame| Plane { origin: frame.origin, normal: onward });
        let mut caps = [base.flipped(), top]
            .map(|plane| SolidFace { surface: FaceSurface::Flat(plane), rings: Vec::new() });

        let mut solid = Solid::default();
        for (lower, upper) in start.rings.iter().zip(&end.rings) {
            let (lower, upper) = (self.placed_ring(lower, 0), self.placed_ring(upper, 1));
            let (count, first_point, first_edge) = (lower.len(), solid.points.len(), solid.edges.len());
            // Each corner has a lower and an upper point, and a lower, an upper and a rising edge.
            let point = |corner: usize, level: usize| (first_point + 2 * (corner % count) + level) as u32;
            let edge =
                |corner: usize, which: usize| EdgeId((first_edge + 3 * (corner % count) + which) as u32);

            for (corner, (low, high)) in lower.iter().zip(&upper).enumerate() {
                solid.points.extend([low.ends[0], high.ends[0]]);
                solid.edges.extend([
                    SolidEdge { ends: [point(corner, 0), point(corner + 1, 0)], curve: low.curve.clone() },
                    SolidEdge { ends: [point(corner, 1), point(corner + 1, 1)], curve: high.curve.clone() },
                    SolidEdge { ends: [point(corner, 0), point(corner, 1)], curve: None },
                ]);
                let ring = vec![
                    edge(corner, 0).forward(),
                    edge(corner + 1, 2).forward(),
                    edge(corner, 1).backward(),
                    edge(corner, 2).backward(),
                ];
                solid.faces.push(SolidFace { surface: self.side(low, high, base)?, rings: vec![ring] });
            }
            caps[0].rings.push((0..count).rev().map(|corner| edge(corner, 0).backward()).collect());
            caps[1].rings.push((0..count).map(|corner| edge(corner, 1).forward()).collect());
        }
        solid.faces.extend(caps);

        // Far from the origin, rounding can swallow a whole edge.
        let has_extent =
            |edge: &SolidEdge| solid.points[edge.ends[0] as usize] != solid.points[edge.ends[1] as usize];
        (solid.points.iter().all(|point| point.is_finite()) && solid.edges.iter().all(has_extent))
            .then_some(solid)
    }

    fn side(&self, low: &Segment, high: &Segment, base: Plane) -> Option<FaceSurface> {
        if low.curve.is_some() || high.curve.is_some() {
            let extruded =
                || FaceSurface::Extruded { rail: Box::new(low.clone()), base, direction: self.direction };
            return Some(if self.is_tapered { FaceSurface::Ruled } else { extruded() });
        }
        let corners = [low.ends[0], low.ends[1], high.ends[1], high.ends[0]];
        let plane = Plane::new(corners[0], polygon::normal(&corners))?;
        let is_twisted = || {
            let tolerance = 1e-9 * corners[0].distance(corners[2]);
            corners.iter().any(|&corner| plane.height(corner).abs() > tolerance)
        };
        Some(if self.is_tapered && is_twisted() { FaceSurface::Ruled } else { FaceSurface::Flat(plane) })
    }
}
