//! Writes the curves and surfaces that the model lacks, which are those of solids' shells.

use super::{Writer, refuse};
use crate::{
    Handle, OwnedValue, Result,
    geometry::{Curve, Extrusion, Surface, Transform, Unrolled, Vector, polygon},
    topology::{Face, FaceId, OrientedEdge},
};

/// An arc of up to a whole turn is written as so many rational quadratic pieces.
const ARC_PIECES: usize = 4;

/// The control points of a rail, each with its weight.
type Rail = Vec<(Vector, f64)>;

/// The two rails of a ruled face, if both are lines or both are conic arcs.
pub(super) fn ruled_net(face: Face<'_>) -> Option<[Rail; 2]> {
    let [near, far] = face.rails()?.map(rail);
    Some([near?, far?]).filter(|[near, far]| near.len() == far.len())
}

fn rail(used: OrientedEdge<'_>) -> Option<Rail> {
    let edge = used.edge();
    let [start, end] = edge.end_points()?;
    let mut points = vec![(start, 1.0)];
    if !edge.is_line() {
        let span = edge.span().filter(|span| matches!(span.curve, Curve::Conic { .. }))?;
        let half = (span.to - span.from) / (2 * ARC_PIECES) as f64;
        for piece in 0..ARC_PIECES {
            let [point, tangent] = span.curve.at(span.from + 2.0 * half * piece as f64);
            points.extend((piece > 0).then_some((point, 1.0)));
            points.push((point + tangent * half.tan(), half.cos()));
        }
    }

    points.push((end, 1.0));
    if !used.is_forward() {
        points.reverse();
    }
    Some(points)
}

/// The multiplicities and the values of knots that are given with repeats.
fn knots(all: &[f64]) -> [OwnedValue; 2] {
    let runs = || all.chunk_by(|a, b| a == b);
    [runs().map(|run| run.len() as i64).collect(), runs().map(|run| run[0]).collect()]
}

impl Writer<'_> {
    fn cartesian(&mut self, point: Vector, dimensions: usize) -> Result<Handle> {
        self.model.add(
            "IfcCartesianPoint",
            [("Coordinates", point.to_array().into_iter().take(dimensions).collect())],
        )
    }

    fn direction(&mut self, vector: Vector, dimensions: usize) -> Result<OwnedValue> {
        let ratios = vector.to_array().into_iter().take(dimensions).collect();
        self.model.add("IfcDirection", [("DirectionRatios", ratios)]).map(Into::into)
    }

    fn axes(&mut self, frame: &Transform, dimensions: usize) -> Result<OwnedValue> {
        let location = self.cartesian(frame.origin, dimensions)?.into();
        let mut values =
            vec![("Location", location), ("RefDirection", self.direction(frame.axes[0], dimensions)?)];
        if dimensions == 2 {
            return self.model.add("IfcAxis2Placement2D", values).map(Into::into);
        }
        values.push(("Axis", self.direction(frame.axes[2], 3)?));
        self.model.add("IfcAxis2Placement3D", values).map(Into::into)
    }

    /// The instance for one of the topology's curves, which an edge may take as a whole line.
    pub(super) fn own_curve(&mut self, index: usize, is_straight: bool) -> Result<Handle> {
        if let Some(&known) = self.curves.get(&index) {
            return Ok(known);
        }
        let curve = self.topology.curves[index].clone();
        let handle = if is_straight { self.line(curve.at(0.0))? } else { self.curve(&curve, 3)? };
        self.curves.insert(index, handle);
        Ok(handle)
    }

    fn line(&mut self, [origin, step]: [Vector; 2]) -> Result<Handle> {
        let (origin, orientation) =
            (self.cartesian(origin, 3)?, self.direction(step * (1.0 / step.length()), 3)?);
        let vector =
            self.model.add("IfcVector", [("Orientation", orientation), ("Magnitude", 1.0.into())])?;
        self.model.add("IfcLine", [("Pnt", origin.into()), ("Dir", vector.into())])
    }

    fn curve(&mut self, curve: &Curve, dimensions: usize) -> Result<Handle> {
        let mut points = |points: &[Vector]| -> Result<OwnedValue> {
            points.iter().map(|&point| self.cartesian(point, dimensions)).collect()
        };
        let (entity, values) = match curve {
            Curve::Polyline(corners) => ("IfcPolyline", vec![("Points", points(corners)?)]),
            Curve::Conic { frame, radii: [a, b] } => {
                let position = ("Position", self.axes(frame, dimensions)?);
                match a == b {
                    true => ("IfcCircle", vec![position, ("Radius", (*a).into())]),
                    false => {
                        ("IfcEllipse", vec![position, ("SemiAxis1", (*a).into()), ("SemiAxis2", (*b).into())])
                    }
                }
            }
            Curve::Spline(spline) => {
                let [multiplicities, values] = knots(&spline.knots);
                (
                    "IfcRationalBSplineCurveWithKnots",
                    vec![
                        ("Degree", (spline.degree as i64).into()),
                        ("ControlPointsList", points(&spline.points)?),
                        ("CurveForm", "unspecified".into()),
                        ("ClosedCurve", curve.period(&curve.breaks()).is_some().into()),
                        ("SelfIntersect", false.into()),
                        ("KnotMultiplicities", multiplicities),
                        ("Knots", values),
                        ("KnotSpec", "unspecified".into()),
                        ("WeightsData", spline.weights.iter().copied().collect()),
                    ],
                )
            }
        };
        self.model.add(entity, values)
    }

    /// The surface of a face, and its `SameSense`.
    pub(super) fn own_surface(&mut self, id: FaceId) -> Result<(Handle, bool)> {
        let face = self.topology.face(id);
        let outlines = face.outlines();
        match face.surface().clone() {
            Surface::Flat if let Some(outer) = outlines.first() => {
                let normal = polygon::normal(outer);
                let frame = Transform::frame(outer[0], (normal * (1.0 / normal.length())).normalized(), None);
                let position = self.axes(&frame, 3)?;
                Ok((self.model.add("IfcPlane", [("Position", position)])?, true))
            }
            Surface::Extruded(surface) if let Some(unrolled) = Unrolled::new(&surface, outlines.clone()) => {
                self.extruded_surface(&surface, &outlines[0], unrolled.agrees())
            }
            Surface::Ruled if let Some(rails) = ruled_net(face) => Ok((self.ruled_surface(rails)?, true)),
            _ => refuse("a face has no surface that could be written", None),
        }
    }

    fn extruded_surface(
        &mut self,
        surface: &Extrusion,
        outline: &[Vector],
        agrees: bool,
    ) -> Result<(Handle, bool)> {
        let heights = outline.iter().map(|&point| point.dot(surface.direction));
        let (low, high) = (heights.clone().fold(f64::MAX, f64::min), heights.fold(f64::MIN, f64::max));
        let frame = Transform::frame(surface.direction * low, Some(surface.direction), None);
        let into_frame = Transform {
            axes: [0, 1, 2].map(|axis| frame.axes.map(|own| own[axis]).into()),
            origin: Vector::ZERO,
        };
        let section = surface.section.mapped(&into_frame).on_principal_axes();

        // A conic of the plane always runs anticlockwise.
        let same_sense = agrees != matches!(&section, Curve::Conic { frame, .. } if frame.axes[2].z < 0.0);
        if let Curve::Conic { frame: own, radii: [a, b] } = section
            && a == b
        {
            let position = self.axes(&Transform { origin: frame.apply(own.origin), ..frame }, 3)?;
            let values = [("Position", position), ("Radius", a.into())];
            return Ok((self.model.add("IfcCylindricalSurface", values)?, same_sense));
        }

        let (entity, attribute) = match section {
            Curve::Conic { .. } => ("IfcArbitraryClosedProfileDef", "OuterCurve"),
            _ => ("IfcArbitraryOpenProfileDef", "Curve"),
        };
        let curve = self.curve(&section, 2)?;
        let profile = self.model.add(entity, [("ProfileType", "curve".into()), (attribute, curve.into())])?;
        let values = [
            ("SweptCurve", profile.into()),
            ("Position", self.axes(&frame, 3)?),
            ("ExtrudedDirection", self.direction(Vector::Z, 3)?),
            ("Depth", (high - low).into()),
        ];
        Ok((self.model.add("IfcSurfaceOfLinearExtrusion", values)?, same_sense))
    }

    fn ruled_surface(&mut self, [near, far]: [Rail; 2]) -> Result<Handle> {
        let (degree, pieces) = if near.len() == 2 { (1, 1) } else { (2, ARC_PIECES) };
        let repeats =
            |knot: usize| std::iter::repeat_n(knot as f64, degree + usize::from(knot == 0 || knot == pieces));
        let [u_multiplicities, u_knots] = knots(&(0..=pieces).flat_map(repeats).collect::<Vec<_>>());
        let [v_multiplicities, v_knots] = knots(&[0.0, 0.0, 1.0, 1.0]);

        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for ((here, here_weight), (there, there_weight)) in near.into_iter().zip(far) {
            points.push(OwnedValue::from([self.cartesian(here, 3)?, self.cartesian(there, 3)?]));
            weights.push(OwnedValue::from([here_weight, there_weight]));
        }
        self.model.add(
            "IfcRationalBSplineSurfaceWithKnots",
            [
                ("UDegree", (degree as i64).into()),
                ("VDegree", 1.into()),
                ("ControlPointsList", OwnedValue::List(points)),
                ("SurfaceForm", "ruled_surf".into()),
                ("UClosed", false.into()),
                ("VClosed", false.into()),
                ("SelfIntersect", false.into()),
                ("UMultiplicities", u_multiplicities),
                ("VMultiplicities", v_multiplicities),
                ("UKnots", u_knots),
                ("VKnots", v_knots),
                ("KnotSpec", "unspecified".into()),
                ("WeightsData", OwnedValue::List(weights)),
            ],
        )
    }
}
