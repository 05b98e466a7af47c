//! Takes a half-space from a solid.

use super::{
    Context,
    area::{self, Area},
    clip::{ClipPlane, Patch, ThroughRuledFace},
    position, sew,
    solid::{FaceSurface, Solid},
};
use crate::{
    Code, Instance,
    geometry::{
        BoundingBox, Plane, Segment, Vector,
        polygon::{is_convex, signed_area},
        segment,
        triangulation::triangulate,
    },
    semantics::{
        attributes::is_forward,
        fault::{Fault, Outcome, required},
    },
};

/// Shares of a solid's size within which points coincide. Exporters mean a cut to be flush with a face when it
/// is only nearly so, so the first is generous. Where a cut falls just at one tolerance, another gives a shell.
const TOLERANCES: [f64; 4] = [1e-5, 1e-7, 1e-4, 1e-9];

pub(super) struct HalfSpace {
    /// It looks away from what is cut off.
    plane: Plane,
    /// The convex parts of a polygonal boundary. Without any there is no boundary.
    cells: Vec<Vec<Wall>>,
}

/// One side of a convex part, looking out of it.
struct Wall {
    plane: Plane,
    /// Whether another part lies beyond.
    is_inner: bool,
}

impl HalfSpace {
    /// The box of an IfcBoxedHalfSpace only says where to look, and has no bearing on the result.
    pub fn read(tool: Instance<'_>, context: &mut Context<'_>) -> Outcome<Self> {
        let surface = required(tool, "BaseSurface")?;
        if !surface.is_a("IfcPlane") {
            let message = format!("a half-space on an {} is not built", surface.type_name());
            return Err(Fault::new(Code::LeftOut, tool, message));
        }
        let frame = position(surface)?;
        let plane = Plane { origin: frame.origin, normal: frame.axes[2] };
        let plane = if is_forward(tool, "AgreementFlag") { plane } else { plane.flipped() };

        let cells =
            if tool.is_a("IfcPolygonalBoundedHalfSpace") { cells(tool, context)? } else { Vec::new() };
        Ok(Self { plane, cells })
    }

    /// The other side of one without a boundary.
    pub fn complement(self) -> Self {
        Self { plane: self.plane.flipped(), ..self }
    }

    /// The pieces that are left of a solid. Faults are those of the boolean `result`.
    pub fn subtract_from(
        &self,
        solid: &Solid,
        result: Instance<'_>,
        context: &mut Context<'_>,
    ) -> Outcome<Vec<Solid>> {
        let left_out = |message| Fault::new(Code::LeftOut, result, message);
        context.spend(solid.edges.len(), result)?;
        let size = BoundingBox::of(solid.segments().flat_map(|segment| [segment.ends[0], segment.middle()]))
            .diagonal();
        let lengths = solid.segments().map(|segment| segment.ends[0].distance(segment.ends[1]));
        // A foil on a large slab must keep its thickness.
        let thinnest = lengths.fold(size, f64::min).max(1e-7 * size);

        let cuts = 1 + self.cells.iter().map(|cell| 1 + cell.len()).sum::<usize>();
        // Each cut passes every edge, and may add a face that later ones are compared with.
        let edge_points: usize = solid.segments().map(|segment| segment.point_count()).sum();
        let work = 1 + cuts.saturating_mul(edge_points + cuts / 64);
        for share in TOLERANCES {
            context.spend(work, result)?;
            let tolerance = (share * size).min(thinnest / 8.0);
            let patches = self.remainder(solid, tolerance);
            let patches = patches.map_err(|ThroughRuledFace| {
                left_out("a cut through a twisted or conical face is not built")
            })?;
            let Some(patches) = patches else { return Ok(vec![solid.clone()]) };

            if let Some(pieces) = sew::sew(&patches, tolerance, &mut |steps| context.spend(steps, result))? {
                return Ok(pieces);
            }
        }
        Err(left_out("the cut leaves no closed shell with two faces at each edge"))
    }

    /// The patches of what is left, unless nothing is cut off.
    fn remainder(&self, solid: &Solid, tolerance: f64) -> Result<Option<Vec<Patch>>, ThroughRuledFace> {
        let cut = |patches: &mut Vec<Patch>, plane| ClipPlane { plane, tolerance }.cut(patches);
        let own_count = solid.faces.len();
        let mut rest = Patch::all_of(solid);
        let mut inside = rest.clone();
        cut(&mut inside, self.plane)?;
        if inside.iter().all(|patch| patch.segments.is_empty()) {
            return Ok(None);
        }
        if self.cells.is_empty() {
            cut(&mut rest, self.plane.flipped())?;
            return Ok(Some(rest));
        }

        for cell in &self.cells {
            let mut piece = inside.clone();
            cell.iter().try_for_each(|wall| cut(&mut piece, wall.plane))?;

            // The solid loses the piece's share of its faces, and gains the piece's caps turned inside out.
            let caps = piece.split_off(own_count);
            for (patch, lost) in rest.iter_mut().zip(&piece) {
                patch.segments.extend(lost.segments.iter().map(Segment::reversed));
            }
            let planes = [Some(self.plane)]
                .into_iter()
                .chain(cell.iter().map(|wall| (!wall.is_inner).then_some(wall.plane)));
            for (cap, plane) in caps.iter().zip(planes) {
                if let Some(plane) = plane.filter(|_| !cap.segments.is_empty()) {
                    add_flat(
                        &mut rest,
                        plane.flipped(),
                        cap.segments.iter().map(Segment::reversed).collect(),
                        tolerance,
                    );
                }
            }
        }
        Ok(Some(rest))
    }
}

/// Adds segments to the patch in their plane, so that neighbouring cuts leave one face.
fn add_flat(patches: &mut Vec<Patch>, plane: Plane, segments: Vec<Segment>, tolerance: f64) {
    let holds_them = |patch: &&mut Patch| match patch.surface {
        FaceSurface::Flat(own) => {
            let mut ends = segments.iter().flat_map(|segment| segment.ends);
            own.normal.dot(plane.normal) > 1.0 - 1e-9 && ends.all(|end| own.height(end).abs() <= tolerance)
        }
        _ => false,
    };
    match patches.iter_mut().find(holds_them) {
        Some(patch) => patch.segments.extend(segments),
        None => patches.push(Patch { surface: FaceSurface::Flat(plane), segments }),
    }
}

/// The prism over a polygonal boundary, which has no end either way, in convex parts.
fn cells(tool: Instance<'_>, context: &mut Context<'_>) -> Outcome<Vec<Vec<Wall>>> {
    let mut boundary = context.segments(required(tool, "PolygonalBoundary")?)?;
    if boundary.iter().any(|segment| segment.curve.is_some()) {
        return Err(Fault::new(Code::LeftOut, tool, "a half-space with a curved boundary is not built"));
    }
    // Exporters leave out the last side.
    let [start, end] = segment::ends(&boundary);
    boundary.push(Segment::line(end, start));
    let corners =
        without_straight_corners(area::flat(&Area::checked(vec![boundary], tool, context)?.rings[0]));

    let count = corners.len();
    let parts: Vec<Vec<usize>> = if is_convex(&corners) {
        vec![(0..count).collect()]
    } else {
        context.spend(count.saturating_mul(count) / 256, tool)?;
        let triangles = triangulate(std::slice::from_ref(&corners));
        triangles.iter().map(|triangle| triangle.map(|corner| corner as usize).to_vec()).collect()
    };

    let frame = position(tool)?;
    let wall = |from: usize, to: usize| {
        let [start, end] =
            [from, to].map(|corner| frame.apply(Vector::xy(corners[corner][0], corners[corner][1])));
        let plane = Plane::new(start, (end - start).cross(frame.axes[2]))?;
        Some(Wall { plane, is_inner: (from + 1) % count != to })
    };
    let walls = |part: &Vec<usize>| {
        (0..part.len()).map(|side| wall(part[side], part[(side + 1) % part.len()])).collect()
    };
    let cells =
        parts.iter().map(walls).collect::<Option<Vec<_>>>().filter(|cells| count > 2 && !cells.is_empty());
    cells.ok_or_else(|| Fault::broken(tool, "the outline encloses no area"))
}

fn without_straight_corners(polygon: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let count = polygon.len();
    let turns = |index: &usize| {
        let [a, b, c] = [index + count - 1, *index, index + 1].map(|corner| polygon[corner % count]);
        signed_area(&[a, b, c]).abs()
            > 1e-10 * (b[0] - a[0]).hypot(b[1] - a[1]) * (c[0] - b[0]).hypot(c[1] - b[1])
    };
    (0..count).filter(turns).map(|index| polygon[index]).collect()
}
