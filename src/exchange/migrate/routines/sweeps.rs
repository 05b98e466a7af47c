//! Routines for the solids along an alignment, which IFC4 lacks.

use super::{super::twin, Migrator};
use crate::{
    Handle, Instance,
    diagnostic::Budget,
    geometry::{
        Facet, Transform, Vector,
        loft::{CrossSection, Loft, skin},
        trace::Side,
    },
    model::Cell,
    semantics::{
        alignment::{Alignments, BasisCurve, section_axes},
        attributes::flag,
        fault::{Fault, Outcome, required, spend},
    },
};

/// The subject of a refusal.
const WORK: &str = "sweeping the sectioned solids";

/// Each point of a rib is made with two triangles.
const MADE_PER_POINT: usize = 3;

struct Mesh {
    points: Vec<Vector>,
    triangles: Vec<[usize; 3]>,
}

/// A solid between cross sections becomes a mesh, with a section wherever its directrix bends.
pub fn sectioned_mesh<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    let (alignments, budget) = migrator.alignments();
    let has_cant = solid.follow("Directrix").is_some_and(|curve| alignments.has_cant(curve));
    let mesh = mesh(solid, alignments, budget);
    let mesh = migrator.or_discard(mesh, solid, "the solid cannot be made a mesh")?;

    let list = migrator.add("IfcCartesianPointList3D", [])?;
    let coordinates = mesh.points.iter().flat_map(|point| point.to_array()).map(Cell::real);
    put_triples(migrator, list, "CoordList", coordinates.collect())?;
    migrator.put(twin(solid), "Coordinates", list)?;

    let indices = mesh.triangles.as_flattened().iter().map(|corner| Cell::narrow_integer(*corner as i64 + 1));
    put_triples(migrator, twin(solid), "CoordIndex", indices.collect::<Option<_>>()?)?;
    migrator.put(twin(solid), "Closed", true)?;

    migrator.report.lost(solid, None, "the solid is approximated by a mesh");
    if has_cant {
        migrator.report.lost(solid, None, "the mesh is neither lifted nor tilted by its directrix's cant");
    }
    Some(())
}

/// Stores rows of three as one grid. As owned values, each row would be an allocation of its own.
fn put_triples(migrator: &mut Migrator<'_>, owner: Handle, attribute: &str, cells: Vec<Cell>) -> Option<()> {
    let index = migrator.attribute(owner, attribute)?.index();
    let flat = migrator.target.store.add_list(cells);
    let grid = migrator.target.store.add_grid(flat, 3);
    migrator.target.put_cell(owner, index, grid);
    Some(())
}

fn mesh(solid: Instance<'_>, alignments: &mut Alignments, budget: &Budget) -> Outcome<Mesh> {
    let directrix = alignments.basis_curve(required(solid, "Directrix")?, budget)?;
    let mut outlines = Vec::new();
    for profile in solid.follow_all("CrossSections") {
        outlines.push(alignments.curves.rings(profile, budget)?);
    }
    let (sections, faces_backwards) = cross_sections(solid, &outlines, &directrix, alignments, budget)?;
    let (first, last) = (&sections[0], &sections[sections.len() - 1]);
    directrix.covers(first.distance, last.distance, solid)?;

    let is_upright = flag(solid, "FixedAxisVertical") == Some(true);
    let loft = Loft { centreline: &directrix.centreline, sections: &sections, is_upright };
    let stations = loft.stations();
    let per_rib = MADE_PER_POINT * first.corners.len();
    spend(budget, stations.len().saturating_mul(per_rib), WORK, solid)?;

    let ribs =
        loft.ribs(&stations).ok_or_else(|| Fault::broken(solid, "its directrix turns back on itself"))?;
    spend(budget, (ribs.len() - stations.len()) * per_rib, WORK, solid)?;
    if !ribs.iter().flatten().all(|point| point.is_finite()) {
        return Err(Fault::broken(solid, "a section is not finite"));
    }

    let mut triangles = skin(&outlines[0], &outlines[outlines.len() - 1], ribs.len());
    if faces_backwards {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    Ok(Mesh { points: ribs.concat(), triangles })
}

/// Two or more sections, and whether they face against the directrix.
fn cross_sections(
    solid: Instance<'_>,
    outlines: &[Facet],
    directrix: &BasisCurve,
    alignments: &mut Alignments,
    budget: &Budget,
) -> Outcome<(Vec<CrossSection>, bool)> {
    let fault = |message: &str| Err(Fault::broken(solid, message));
    let is_upright = flag(solid, "FixedAxisVertical") == Some(true);
    let mut sections = Vec::<CrossSection>::new();
    let mut faces_backwards = false;

    for (rings, position) in outlines.iter().zip(solid.follow_all("CrossSectionPositions")) {
        if !rings.iter().map(Vec::len).eq(outlines[0].iter().map(Vec::len)) {
            return fault("its sections do not have equally many corners");
        }
        let distance = directrix.distance_of(position)?;
        if sections.last().is_some_and(|last| last.distance >= distance) {
            return fault("its sections are not in order");
        }
        if let Some(curve) = position.follow("Location").and_then(|point| point.follow("BasisCurve")) {
            let own = alignments.basis_curve(curve, budget)?;
            let [stated, _] = own.centreline.at(own.distance_of(position)?, Side::Before);
            let [swept, _] = directrix.centreline.at(distance, Side::Before);
            if (stated - swept).perpendicular_to(Vector::Z).length() > directrix.centreline.slack() {
                return fault("a section is placed along another curve");
            }
        }

        let curve_axes = directrix.centreline.frame(distance, Side::Before).filter(|_| !is_upright);
        let axes = section_axes(position, &curve_axes.unwrap_or(Transform::IDENTITY));
        faces_backwards = axes.axes[0].x < 0.0;

        // A profile's x axis points to the left, and its y axis up.
        let corners = rings.iter().flatten().map(|corner| axes.apply(Vector::new(0.0, corner.x, corner.y)));
        sections.push(CrossSection { distance, corners: corners.collect() });
    }

    if sections.len() < 2 || sections.len() != outlines.len() {
        return fault("it needs two or more sections, each with a position");
    }
    Ok((sections, faces_backwards))
}

/// The profile keeps to the fixed reference.
pub fn untwisted<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    migrator.report.lost(solid, None, "the solid does not twist with its directrix");
    Some(())
}
