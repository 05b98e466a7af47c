//! The segments of IFC4X1 and IFC4X2, which state an alignment by its design values.

use super::{Station, follow, number, steps_for};
use crate::{
    Instance,
    topology::geometry::{Transform, cartesian},
};
use std::f64::consts::{PI, TAU};

/// A segment in plan.
pub(in super::super) struct Turn {
    /// Its `PredefinedType` in IFC4X3.
    pub kind: &'static str,
    pub length: f64,
    /// At the start and the end: positive to the left, and zero where it is straight.
    pub radii: [f64; 2],
}

impl Turn {
    pub fn read(curve: Instance<'_>) -> Option<Self> {
        let radius = |name, is_left| {
            let radius = number(curve, name).unwrap_or(0.0);
            if holds(curve, is_left) || radius == 0.0 { radius } else { -radius }
        };

        let (kind, radii) = match curve.type_name() {
            "IfcLineSegment2D" => ("LINE", [0.0; 2]),
            "IfcCircularArcSegment2D" => ("CIRCULARARC", [radius("Radius", "IsCCW"); 2]),
            _ => {
                let kind = match curve.get("TransitionCurveType")?.as_str()? {
                    "BIQUADRATICPARABOLA" => "HELMERTCURVE",
                    "BLOSSCURVE" => "BLOSSCURVE",
                    "COSINECURVE" => "COSINECURVE",
                    "CUBICPARABOLA" => "CUBIC",
                    "SINECURVE" => "SINECURVE",
                    _ => "CLOTHOID",
                };
                (kind, [radius("StartRadius", "IsStartRadiusCCW"), radius("EndRadius", "IsEndRadiusCCW")])
            }
        };
        Some(Self { kind, length: number(curve, "SegmentLength")?, radii })
    }

    fn curvature(&self, along: f64) -> f64 {
        let t = along / self.length;
        let share = match self.kind {
            "HELMERTCURVE" if t < 0.5 => 2.0 * t * t,
            "HELMERTCURVE" => 1.0 - 2.0 * (1.0 - t) * (1.0 - t),
            "BLOSSCURVE" => t * t * (3.0 - 2.0 * t),
            "COSINECURVE" => (1.0 - (PI * t).cos()) / 2.0,
            "SINECURVE" => t - (TAU * t).sin() / TAU,
            // The cubic parabola is the clothoid's approximation.
            _ => t,
        };

        let [start, end] = self.radii.map(|radius| if radius == 0.0 { 0.0 } else { 1.0 / radius });
        start + (end - start) * share
    }
}

/// A segment of the profile of heights.
pub(in super::super) struct Grade {
    /// Its `PredefinedType` in IFC4X3.
    pub kind: &'static str,
    pub start: f64,
    pub length: f64,
    pub height: f64,
    pub gradient: f64,
    /// Positive in a sag, and negative on a crest.
    pub radius: Option<f64>,
}

impl Grade {
    pub fn read(segment: Instance<'_>) -> Option<Self> {
        let (kind, radius) = match (number(segment, "Radius"), number(segment, "ParabolaConstant")) {
            (Some(radius), _) => ("CIRCULARARC", Some(radius)),
            (None, Some(radius)) => ("PARABOLICARC", Some(radius)),
            (None, None) => ("CONSTANTGRADIENT", None),
        };
        Some(Self {
            kind,
            start: number(segment, "StartDistAlong")?,
            length: number(segment, "HorizontalLength")?,
            height: number(segment, "StartHeight")?,
            gradient: number(segment, "StartGradient")?,
            radius: radius.map(|radius| if holds(segment, "IsConvex") { -radius } else { radius }),
        })
    }

    /// The height and the gradient at a distance from its start. `None` where an arc has turned upright.
    pub fn at(&self, along: f64) -> Option<(f64, f64)> {
        let (rise, gradient) = match self.radius {
            None => (self.gradient * along, self.gradient),
            Some(radius) if self.kind == "PARABOLICARC" => {
                (along * (self.gradient + along / (2.0 * radius)), self.gradient + along / radius)
            }
            Some(radius) => {
                let first = self.gradient.atan();
                let angle = (first.sin() + along / radius).asin();
                (along * first.midpoint(angle).tan(), angle.tan())
            }
        };
        (rise.is_finite() && gradient.is_finite()).then_some((self.height + rise, gradient))
    }
}

pub(super) fn plan(horizontal: Instance<'_>, radians_per_unit: f64) -> Option<Vec<Station>> {
    let mut stations = Vec::new();

    for segment in horizontal.follow_all("Segments") {
        let curve = segment.follow("CurveGeometry")?;
        let (sin, cos) = (number(curve, "StartDirection")? * radians_per_unit).sin_cos();
        let frame = Transform::frame(cartesian(curve.follow("StartPoint")?)?.0, None, Some([cos, sin, 0.0]));

        let turn = Turn::read(curve)?;
        follow(&mut stations, &frame, turn.length, |along| turn.curvature(along));
    }
    Some(stations)
}

pub(super) fn heights(vertical: Instance<'_>) -> Option<Vec<Station>> {
    let mut stations = Vec::new();

    for segment in vertical.follow_all("Segments") {
        let grade = Grade::read(segment)?;
        let steps = steps_for(grade.radius.map_or(0.0, |radius| grade.length / radius));

        for along in (0..=steps).map(|index| grade.length * index as f64 / steps as f64) {
            let (height, gradient) = grade.at(along)?;
            let along = grade.start + along;
            stations.push(Station { along, point: [along, height, 0.0], tangent: [1.0, gradient, 0.0] });
        }
    }
    Some(super::by_first_coordinate(stations))
}

fn holds(instance: Instance<'_>, attribute: &str) -> bool {
    instance.get(attribute).and_then(|value| value.as_bool()) == Some(true)
}
