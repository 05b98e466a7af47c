//! The surface of a face, as far as it is of a known kind.

use crate::{
    Handle, Instance, List,
    diagnostic::Budget,
    geometry::{BoundingBox, Curve, Surface, Vector},
    semantics::{
        attributes::{list, number},
        axes, curves,
    },
    topology::{Face, FaceId, Topology},
};
use foldhash::HashMap;

/// Reads each surface once, however many faces lie on it.
pub(super) struct Surfaces<'a> {
    extruded: HashMap<Handle, Option<Surface>>,
    budget: &'a Budget,
}

impl<'a> Surfaces<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { extruded: HashMap::default(), budget }
    }

    /// The surface of an IfcFaceSurface, whose bounds are read already.
    pub fn of(&mut self, topology: &mut Topology, instance: Instance<'_>, face: FaceId) -> Surface {
        let Some(surface) = instance.follow("FaceSurface") else { return Surface::Unknown };
        let known = match surface.type_name() {
            "IfcPlane" | "IfcCurveBoundedPlane" => Some(Surface::Flat),
            "IfcCylindricalSurface" => cylinder(surface),
            "IfcSurfaceOfLinearExtrusion" => {
                let entry = self.extruded.entry(surface.handle());
                entry.or_insert_with(|| extrusion(topology, surface, self.budget)).clone()
            }
            _ => is_whole_ruled_patch(surface, topology.face(face)).then_some(Surface::Ruled),
        };
        known.unwrap_or(Surface::Unknown)
    }
}

fn cylinder(surface: Instance<'_>) -> Option<Surface> {
    let frame = axes::position(surface)?;
    let circle = Curve::Conic { frame, radii: [number(surface, "Radius")?; 2] };
    Some(Surface::extruded(&circle, frame.axes[2]))
}

fn extrusion(topology: &mut Topology, surface: Instance<'_>, budget: &Budget) -> Option<Surface> {
    let (profile, frame) = (surface.follow("SweptCurve")?, axes::position(surface)?);
    let (basis, _) = curves::untrimmed(profile.follow("Curve").or(profile.follow("OuterCurve"))?);
    if basis.is_a("IfcLine") {
        return Some(Surface::Flat);
    }

    // Surfaces may share a curve, and each has a copy of its own.
    if basis.is_a("IfcIndexedPolyCurve") || !topology.can_afford(curves::stated_size(basis), surface, budget)
    {
        return None;
    }
    let direction = frame.apply_to_direction(axes::direction(surface, "ExtrudedDirection")?).normalized()?;
    Some(Surface::extruded(&curves::whole(basis)?.mapped(&frame), direction))
}

/// Whether a B-spline surface has two rows of control points, and the face has its four corners.
fn is_whole_ruled_patch(surface: Instance<'_>, face: Face<'_>) -> bool {
    let Some(corners) = face.rails().and_then(|_| ruled_corners(surface)) else { return false };
    let tolerance = 1e-6 * BoundingBox::of(corners).diagonal();
    let vertices: Vec<_> = face.edges().filter_map(|used| used.start()?.position()).collect();
    corners.iter().all(|&corner| vertices.iter().any(|vertex| vertex.distance(corner) <= tolerance))
}

/// The corners of a B-spline surface that has just two control points one way.
fn ruled_corners(surface: Instance<'_>) -> Option<[Vector; 4]> {
    let rows = list(surface, "ControlPointsList")?;
    let (first, last) = (rows.get(0)?.as_list()?, rows.get(rows.len() - 1)?.as_list()?);
    if rows.len() != 2 && first.len() != 2 {
        return None;
    }

    let ends = |row: List<'_>| {
        let point = |index| axes::point(row.get(index)?.as_instance()?);
        Some([point(0)?, point(row.len() - 1)?])
    };
    let ([a, b], [c, d]) = (ends(first)?, ends(last)?);
    Some([a, b, c, d])
}
