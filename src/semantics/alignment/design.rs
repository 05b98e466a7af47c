//! The segments of IFC4X1 and IFC4X2, which state an alignment by its design values.

use super::{Alignments, undefined};
use crate::{
    Instance,
    diagnostic::Budget,
    geometry::{
        Transform, Vector,
        polynomial::Polynomial,
        smooth_curve::SmoothCurve,
        spiral::{Spiral, Transition},
        trace::Trace,
    },
    semantics::{
        attributes::{flag, number, text},
        axes,
        fault::{Outcome, required},
    },
};

/// A segment in plan: an IfcCurveSegment2D.
pub(crate) struct HorizontalSegment {
    shape: HorizontalShape,
    pub length: f64,
    /// At the start and the end: positive to the left, and zero where it is straight.
    pub radii: [f64; 2],
}

#[derive(Clone, Copy)]
enum HorizontalShape {
    Line,
    CircularArc,
    CubicParabola,
    Spiral(Transition),
}

impl HorizontalSegment {
    pub fn read(curve: Instance<'_>) -> Option<Self> {
        let radius = |name, is_left| {
            let radius = number(curve, name).unwrap_or(0.0);
            if flag(curve, is_left) == Some(true) || radius == 0.0 { radius } else { -radius }
        };

        let (shape, radii) = match curve.type_name() {
            "IfcLineSegment2D" => (HorizontalShape::Line, [0.0; 2]),
            "IfcCircularArcSegment2D" => (HorizontalShape::CircularArc, [radius("Radius", "IsCCW"); 2]),
            _ => {
                let shape = match text(curve, "TransitionCurveType")? {
                    "BIQUADRATICPARABOLA" => HorizontalShape::Spiral(Transition::Helmert),
                    "BLOSSCURVE" => HorizontalShape::Spiral(Transition::Bloss),
                    "CLOTHOIDCURVE" => HorizontalShape::Spiral(Transition::Clothoid),
                    "COSINECURVE" => HorizontalShape::Spiral(Transition::Cosine),
                    "SINECURVE" => HorizontalShape::Spiral(Transition::Sine),
                    "CUBICPARABOLA" => HorizontalShape::CubicParabola,
                    _ => return None,
                };
                (shape, [radius("StartRadius", "IsStartRadiusCCW"), radius("EndRadius", "IsEndRadiusCCW")])
            }
        };
        Some(Self { shape, length: number(curve, "SegmentLength")?, radii })
    }

    /// What IFC4X3 calls its shape.
    pub fn predefined_type(&self) -> &'static str {
        match self.shape {
            HorizontalShape::Line => "LINE",
            HorizontalShape::CircularArc => "CIRCULARARC",
            HorizontalShape::CubicParabola => "CUBIC",
            HorizontalShape::Spiral(Transition::Clothoid) => "CLOTHOID",
            HorizontalShape::Spiral(Transition::Helmert) => "HELMERTCURVE",
            HorizontalShape::Spiral(Transition::Bloss) => "BLOSSCURVE",
            HorizontalShape::Spiral(Transition::Cosine) => "COSINECURVE",
            HorizontalShape::Spiral(Transition::Sine) => "SINECURVE",
        }
    }
}

/// A segment of the profile of heights: an IfcAlignment2DVerticalSegment.
pub(crate) struct VerticalSegment {
    is_parabola: bool,
    pub start: f64,
    pub length: f64,
    pub height: f64,
    pub gradient: f64,
    /// Positive in a sag, and negative on a crest.
    pub radius: Option<f64>,
}

impl VerticalSegment {
    pub fn read(segment: Instance<'_>) -> Option<Self> {
        let parabola_constant = number(segment, "ParabolaConstant");
        let sign = if flag(segment, "IsConvex") == Some(true) { -1.0 } else { 1.0 };
        Some(Self {
            is_parabola: parabola_constant.is_some(),
            start: number(segment, "StartDistAlong")?,
            length: number(segment, "HorizontalLength")?,
            height: number(segment, "StartHeight")?,
            gradient: number(segment, "StartGradient")?,
            radius: parabola_constant.or(number(segment, "Radius")).map(|radius| sign * radius),
        })
    }

    /// What IFC4X3 calls its shape.
    pub fn predefined_type(&self) -> &'static str {
        match self.radius {
            None => "CONSTANTGRADIENT",
            Some(_) if self.is_parabola => "PARABOLICARC",
            Some(_) => "CIRCULARARC",
        }
    }

    /// `None` where an arc has turned upright.
    pub fn end_gradient(&self) -> Option<f64> {
        Some(self.at(self.length)[1].y).filter(|gradient| gradient.is_finite())
    }

    /// The point of distance and height that lies `run` from its start, and its derivative.
    fn at(&self, run: f64) -> [Vector; 2] {
        let (rise, gradient) = match self.radius {
            None => (self.gradient * run, self.gradient),
            Some(radius) if self.is_parabola => {
                (run * (self.gradient + run / (2.0 * radius)), self.gradient + run / radius)
            }
            Some(radius) => {
                let first = self.gradient.atan();
                let angle = (first.sin() + run / radius).asin();
                (run * first.midpoint(angle).tan(), angle.tan())
            }
        };
        [Vector::xy(self.start + run, self.height + rise), Vector::xy(1.0, gradient)]
    }
}

impl Alignments {
    pub(super) fn horizontal_segment(&self, segment: Instance<'_>, budget: &Budget) -> Outcome<Trace> {
        let curve = required(segment, "CurveGeometry")?;
        let (Some(design), Some(frame)) = (HorizontalSegment::read(curve), self.start_of(curve)) else {
            return Err(undefined(curve));
        };
        let length = design.length;
        if length <= 0.0 {
            return Ok(Trace::EMPTY);
        }

        let [first, last] = design.radii.map(|radius| if radius == 0.0 { 0.0 } else { 1.0 / radius });
        let trace = match design.shape {
            HorizontalShape::CubicParabola if first != last => {
                // It is a stretch of y = x³ / (6 R L), whose second derivative stands for the curvature.
                let rate = (last - first) / length;
                let coefficients = vec![Vector::ZERO, Vector::X, Vector::ZERO, Vector::Y * (rate / 6.0)];
                let cubic = Polynomial { coefficients };

                let from = cubic.parameter_after(0.0, first / rate).ok_or_else(|| undefined(curve))?;
                let to = cubic.parameter_after(from, length).ok_or_else(|| undefined(curve))?;
                self.trace_smooth(&SmoothCurve { at: &|x| cubic.at(x), from, to }, curve, budget)?
            }
            HorizontalShape::Spiral(transition) => {
                let curvature =
                    |distance: f64| first + (last - first) * transition.progress(distance / length);
                self.trace_spiral(&Spiral { length, curvature: &curvature }, curve, budget)?
            }
            _ => self.trace_spiral(&Spiral { length, curvature: &|_| first }, curve, budget)?,
        };
        trace.parametrised_by_length().starting_at(frame).ok_or_else(|| undefined(curve))
    }

    pub(super) fn vertical_segment(&self, segment: Instance<'_>, budget: &Budget) -> Outcome<Trace> {
        let design = VerticalSegment::read(segment).ok_or_else(|| undefined(segment))?;
        if design.length <= 0.0 {
            return Ok(Trace::EMPTY);
        }
        let curve = SmoothCurve { at: &|run| design.at(run), from: 0.0, to: design.length };
        self.trace_smooth(&curve, segment, budget)
    }

    fn start_of(&self, curve: Instance<'_>) -> Option<Transform> {
        let (sin, cos) = (number(curve, "StartDirection")? * self.curves.radians_per_unit(curve)).sin_cos();
        let origin = axes::point(curve.follow("StartPoint")?)?;
        Some(Transform::frame(origin, None, Some(Vector::xy(cos, sin))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vertical_curves_bend_by_their_radius() {
        let crest = |is_parabola| VerticalSegment {
            is_parabola,
            start: 100.0,
            length: 30.0,
            height: 10.0,
            gradient: 0.0,
            radius: Some(-50.0),
        };
        // A circle of radius 50 has dropped by 10 after 30, and the parabola by 30² / 100.
        for (is_parabola, height, gradient) in [(false, 0.0, -0.75), (true, 1.0, -0.6)] {
            let segment = crest(is_parabola);
            assert!(segment.at(30.0)[0].distance(Vector::xy(130.0, height)) < 1e-12);
            assert!((segment.end_gradient().unwrap() - gradient).abs() < 1e-12);
        }
        assert_eq!(VerticalSegment { length: 60.0, ..crest(false) }.end_gradient(), None);
    }
}
