//! The surface of a face, as far as it is of a known kind.

use crate::{
    Instance,
    topology::{
        Face, Point,
        geometry::{self, Curve, Extent, Surface, Sweep, Transform, curve, distance, unit},
    },
};

impl Surface {
    /// The surface of an IfcFaceSurface, whose bounds are read already.
    pub(super) fn read(instance: Instance<'_>, face: Face<'_>) -> Self {
        let known = instance.follow("FaceSurface").and_then(|surface| match surface.type_name() {
            "IfcPlane" | "IfcCurveBoundedPlane" => Some(Self::Flat),
            "IfcCylindricalSurface" => Self::cylinder(surface),
            "IfcSurfaceOfLinearExtrusion" => Self::extrusion(surface),
            _ => is_whole_ruled_patch(surface, face)?.then_some(Self::Ruled),
        });
        known.unwrap_or(Self::Unknown)
    }

    fn cylinder(surface: Instance<'_>) -> Option<Self> {
        let (frame, radius) = (Transform::position_of(surface)?, surface.get("Radius")?.as_f64()?);
        let circle = Curve::Conic { frame, radii: [radius; 2] };
        Some(Self::Swept(Box::new(Sweep::new(&circle, frame.axes[2]))))
    }

    fn extrusion(surface: Instance<'_>) -> Option<Self> {
        let (profile, frame) = (surface.follow("SweptCurve")?, Transform::position_of(surface)?);
        let (basis, _) = curve::basis(profile.follow("Curve").or(profile.follow("OuterCurve"))?);
        if basis.is_a("IfcLine") {
            return Some(Self::Flat);
        }
        let direction = unit(frame.turn(geometry::direction(surface, "ExtrudedDirection")?))?;
        Some(Self::Swept(Box::new(Sweep::new(&Curve::read(basis)?.mapped(&frame), direction))))
    }
}

/// Whether a B-spline surface has two rows of control points, and the face has its four corners.
fn is_whole_ruled_patch(surface: Instance<'_>, face: Face<'_>) -> Option<bool> {
    let rows = surface.get("ControlPointsList")?.as_list()?;
    let rows: Vec<_> = rows.iter().map(geometry::points).collect::<Option<_>>()?;
    let (first, last) = (rows.first()?, rows.last()?);
    let corners = [*first.first()?, *first.last()?, *last.first()?, *last.last()?];

    let tolerance = 1e-6 * Extent::of(corners).diagonal();
    let vertices: Vec<_> = face.edges().filter_map(|used| used.start()?.point()).collect();
    let is_vertex = |corner: &Point| vertices.iter().any(|&vertex| distance(vertex, *corner) <= tolerance);
    Some((rows.len() == 2 || first.len() == 2) && face.rails().is_some() && corners.iter().all(is_vertex))
}
