//! Takes a half-space from a solid.

use super::{
    area::{self, Area},
    clip::{Knife, Sheet, ThroughRuledFace},
    position, sew,
    solid::{Plane, Solid, Support},
};
use crate::{
    Code, Instance,
    topology::{
        attributes::holds,
        fault::{Fault, Outcome, part},
        geometry::{
            Extent, Outlines, Segment, cross, distance, dot, segment, signed_area, sub,
            triangles::triangulate,
        },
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
    pub fn read(tool: Instance<'_>, outlines: &mut Outlines) -> Outcome<Self> {
        let surface = part(tool, "BaseSurface")?;
        if !surface.is_a("IfcPlane") {
            let message = format!("a half-space on an {} is not built", surface.type_name());
            return Err(Fault::new(Code::LeftOut, tool, message));
        }
        let frame = position(surface)?;
        let plane = Plane { origin: frame.origin, normal: frame.axes[2] };
        let plane = if holds(tool, "AgreementFlag") { plane } else { plane.flipped() };

        let cells =
            if tool.is_a("IfcPolygonalBoundedHalfSpace") { cells(tool, outlines)? } else { Vec::new() };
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
        budget: &mut Outlines,
    ) -> Outcome<Vec<Solid>> {
        let left_out = |message| Fault::new(Code::LeftOut, result, message);
        let size =
            Extent::of(solid.segments().flat_map(|segment| [segment.ends[0], segment.middle()])).diagonal();
        let lengths = solid.segments().map(|segment| distance(segment.ends[0], segment.ends[1]));
        // A foil on a large slab must keep its thickness.
        let thinnest = lengths.fold(size, f64::min).max(1e-7 * size);

        let cuts = 1 + self.cells.iter().map(|cell| 1 + cell.len()).sum::<usize>();
        for share in TOLERANCES {
            budget.spend(cuts * solid.edges.len() / 4 + 1, result)?;
            let tolerance = (share * size).min(thinnest / 8.0);
            let sheets = self.remainder(solid, tolerance);
            let sheets = sheets.map_err(|ThroughRuledFace| {
                left_out("a cut through a twisted or conical face is not built")
            })?;
            let Some(sheets) = sheets else { return Ok(vec![solid.clone()]) };

            if let Some(pieces) = sew::sew(&sheets, tolerance, &mut |steps| budget.spend(steps, result))? {
                return Ok(pieces);
            }
        }
        Err(left_out("the cut leaves no closed shell with two faces at each edge"))
    }

    /// The sheets of what is left, unless nothing is cut off.
    fn remainder(&self, solid: &Solid, tolerance: f64) -> Result<Option<Vec<Sheet>>, ThroughRuledFace> {
        let cut = |sheets: &mut Vec<Sheet>, plane| Knife { plane, tolerance }.cut(sheets);
        let own_count = solid.faces.len();
        let mut rest = Sheet::all_of(solid);
        let mut inside = rest.clone();
        cut(&mut inside, self.plane)?;
        if inside.iter().all(|sheet| sheet.segments.is_empty()) {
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
            for (sheet, lost) in rest.iter_mut().zip(&piece) {
                sheet.segments.extend(lost.segments.iter().map(Segment::reversed));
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

/// Adds segments to the sheet in their plane, so that neighbouring cuts leave one face.
fn add_flat(sheets: &mut Vec<Sheet>, plane: Plane, segments: Vec<Segment>, tolerance: f64) {
    let holds_them = |sheet: &&mut Sheet| match sheet.support {
        Support::Flat(own) => {
            let mut ends = segments.iter().flat_map(|segment| segment.ends);
            dot(own.normal, plane.normal) > 1.0 - 1e-9 && ends.all(|end| own.height(end).abs() <= tolerance)
        }
        _ => false,
    };
    match sheets.iter_mut().find(holds_them) {
        Some(sheet) => sheet.segments.extend(segments),
        None => sheets.push(Sheet { support: Support::Flat(plane), segments }),
    }
}

/// The prism over a polygonal boundary, which has no end either way, in convex parts.
fn cells(tool: Instance<'_>, outlines: &mut Outlines) -> Outcome<Vec<Vec<Wall>>> {
    let mut boundary = outlines.read(tool, "PolygonalBoundary")?;
    if boundary.iter().any(|segment| segment.bend.is_some()) {
        return Err(Fault::new(Code::LeftOut, tool, "a half-space with a curved boundary is not built"));
    }
    // Exporters leave out the last side.
    let [start, end] = segment::ends(&boundary);
    boundary.push(Segment::line(end, start));
    let corners =
        without_straight_corners(area::flat(&Area::checked(vec![boundary], tool, outlines)?.rings[0]));

    let count = corners.len();
    let parts: Vec<Vec<usize>> = if area::is_convex(&corners) {
        vec![(0..count).collect()]
    } else {
        let triangles = triangulate(std::slice::from_ref(&corners));
        triangles.iter().map(|triangle| triangle.map(|corner| corner as usize).to_vec()).collect()
    };

    let frame = position(tool)?;
    let wall = |from: usize, to: usize| {
        let [start, end] =
            [from, to].map(|corner| frame.apply([corners[corner][0], corners[corner][1], 0.0]));
        let plane = Plane::new(start, cross(sub(end, start), frame.axes[2]))?;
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
    let turns = |place: &usize| {
        let [a, b, c] = [place + count - 1, *place, place + 1].map(|corner| polygon[corner % count]);
        signed_area(&[a, b, c]).abs()
            > 1e-10 * (b[0] - a[0]).hypot(b[1] - a[1]) * (c[0] - b[0]).hypot(c[1] - b[1])
    };
    (0..count).filter(turns).map(|place| polygon[place]).collect()
}
