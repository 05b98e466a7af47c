//! Routines for the solids along an alignment, which IFC4 lacks.

use super::{
    super::{trace::Position, twin},
    Migrator, meshes,
};
use crate::{
    Instance, OwnedValue,
    topology::{
        Point,
        geometry::{Facet, Sections, lerp, triangulate_facet},
    },
};

/// A mesh may have this many points, so that a small file cannot describe a huge one.
const MAX_POINTS: usize = 1 << 20;

/// A cross section in the axes of its directrix, with the corners of all its rings in one list.
struct Section {
    along: f64,
    corners: Vec<Point>,
}

/// A solid between cross sections becomes a mesh, with a section wherever its directrix bends.
pub fn sectioned_mesh<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    let track = migrator.memory.tracks.of(solid.follow("Directrix")?)?;
    let profiles = migrator.memory.sections.get_or_insert_with(|| Sections::new(solid.model()));
    let outlines: Vec<_> =
        solid.follow_all("CrossSections").map(|profile| profiles.rings(profile)).collect::<Option<_>>()?;
    let sections = place(&outlines, solid)?;

    let mut points = Vec::new();
    for (number, pair) in sections.windows(2).enumerate() {
        let (start, end) = (&pair[0], &pair[1]);
        let first = (number == 0).then_some(start.along);

        for along in first.into_iter().chain(track.bends_between(start.along, end.along)).chain([end.along]) {
            let (frame, share) = (track.frame_at(along)?, (along - start.along) / (end.along - start.along));
            let corners = start.corners.iter().zip(&end.corners);
            points.extend(corners.map(|(from, to)| frame.apply(lerp(*from, *to, share))));

            if points.len() > MAX_POINTS {
                return None;
            }
        }
    }
    let triangles = skin(outlines.first()?, outlines.last()?, points.len());

    let list = migrator.add("IfcCartesianPointList3D", [("CoordList", OwnedValue::from(points))])?;
    migrator.put(twin(solid), "Coordinates", list)?;
    migrator.put(twin(solid), "CoordIndex", meshes::as_triangles(&triangles))?;
    migrator.put(twin(solid), "Closed", true)?;

    migrator.report.lost(solid, None, "the solid is approximated by a mesh");
    Some(())
}

/// `None` unless there are several sections, in order, whose corners correspond.
fn place(outlines: &[Facet], solid: Instance<'_>) -> Option<Vec<Section>> {
    let mut sections = Vec::<Section>::new();

    for (rings, position) in outlines.iter().zip(solid.follow_all("CrossSectionPositions")) {
        let Position { along, axes } = Position::read(position)?;
        let corresponds = rings.iter().map(Vec::len).eq(outlines[0].iter().map(Vec::len));
        if !corresponds || sections.last().is_some_and(|last| last.along >= along) {
            return None;
        }

        // A profile's x axis points to the left, and its y axis up.
        let corners = rings.iter().flatten().map(|[x, y, _]| axes.apply([0.0, *x, *y]));
        sections.push(Section { along, corners: corners.collect() });
    }
    (sections.len() > 1 && sections.len() == outlines.len()).then_some(sections)
}

/// The corners of the triangles that join `len` points, section by section, and close both ends.
fn skin(first: &Facet, last: &Facet, len: usize) -> Vec<usize> {
    let width: usize = first.iter().map(Vec::len).sum();
    let mut corners: Vec<usize> =
        triangulate_facet(first).iter().flatten().rev().map(|place| *place as usize).collect();

    let mut start = 0;
    while start + width < len {
        for ring in first {
            for side in 0..ring.len() {
                let (from, to) = (start + side, start + (side + 1) % ring.len());
                corners.extend([from, to, to + width, from, to + width, from + width]);
            }
            start += ring.len();
        }
    }

    corners.extend(triangulate_facet(last).iter().flatten().map(|place| start + *place as usize));
    corners
}

/// The profile keeps to the fixed reference.
pub fn untwisted<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    migrator.report.lost(solid, None, "the solid does not twist with its directrix");
    Some(())
}
