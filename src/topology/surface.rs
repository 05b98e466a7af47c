//! The surfaces that faces lie on, as far as measuring and drawing need them.

use super::{
    Face, FaceId, OrientedEdge, Point, Shell, Slot, Topology,
    curve::{self, Curve},
    geometry::{self, Extent, Transform, distance, unit},
};
use crate::Instance;

#[derive(Clone)]
pub(super) enum Surface {
    Flat,
    Swept(Box<Sweep>),
    /// Straight lines join two opposite edges of a face with four.
    Ruled,
    Unknown,
}

/// A curve that moves along a straight line, as a cylinder's circle does.
#[derive(Clone)]
pub(super) struct Sweep {
    /// Of unit length.
    pub direction: Point,
    /// It lies in the plane through the origin that is at right angles to the direction.
    pub section: Curve,
}

impl Sweep {
    pub fn new(curve: &Curve, direction: Point) -> Self {
        Self { direction, section: curve.mapped(&Transform::projection(direction, [0.0; 3], direction)) }
    }

    /// Where a point of the surface is: the section's parameter, and the distance along the direction.
    pub fn unrolled(&self, point: Point, breaks: &[f64]) -> [f64; 2] {
        let height = geometry::dot(point, self.direction);
        [self.section.locate(geometry::sub(point, geometry::scale(self.direction, height)), breaks), height]
    }
}

impl Surface {
    /// The surface of an IfcFaceSurface, whose bounds are read already.
    pub fn read(instance: Instance<'_>, face: Face<'_>) -> Self {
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

impl<'a> Face<'a> {
    /// A face that names no surface is flat.
    pub(super) fn surface(self) -> &'a Surface {
        let index = self.topology.faces[self.id.index()].surface.get();
        index.map_or(&Surface::Flat, |index| &self.topology.surfaces[index as usize])
    }

    pub(super) fn is_flat(self) -> bool {
        matches!(self.surface(), Surface::Flat)
    }

    /// The two edges of a ruled face that its lines join. The first runs with the face, and the second beside it.
    pub(super) fn rails(self) -> Option<[OrientedEdge<'a>; 2]> {
        let edges: [_; 4] = self.edges().take(5).collect::<Vec<_>>().try_into().ok()?;
        let is_line = |place: usize| edges[place].edge().is_line();
        let first = (0..2).find(|&first| is_line(1 - first) && is_line(3 - first))?;
        let rails = [edges[first].id, edges[first + 2].id.reversed()];
        (self.bounds().len() == 1).then(|| rails.map(|id| self.topology.oriented_edge(id)))
    }
}

impl Shell<'_> {
    /// Whether it has only flat faces and straight edges.
    pub(super) fn is_polyhedral(self) -> bool {
        self.faces().all(|face| face.is_flat() && face.edges().all(|used| used.edge().is_line()))
    }
}

impl Topology {
    pub(super) fn set_surface(&mut self, face: FaceId, surface: Surface) {
        self.faces[face.index()].surface = Slot(self.surfaces.len() as u32);
        self.surfaces.push(surface);
    }
}
