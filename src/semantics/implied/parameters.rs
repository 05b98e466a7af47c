//! What the parameter of each curve and surface measures.

use super::Implied;
use crate::{
    Handle, Instance, Model,
    diagnostic::Budget,
    semantics::{
        alignment::Measure,
        attributes::{members, number},
        curves::{Curves, MAX_DEPTH},
    },
};
use foldhash::HashMap;

/// The attributes that hold the curve whose parameter a curve shares.
const BASES: [&str; 3] = ["BasisCurve", "Curve3D", "ReferenceCurve"];

/// The parameter of a composite curve, which runs through the ranges of its segments one after another.
enum Composite {
    /// It measures the same on every segment.
    Uniform(Implied),
    Mixed(Vec<Stretch>),
}

/// The range of one segment.
struct Stretch {
    implied: Implied,
    start: f64,
    /// How much of `start` is lengths, and how much angles.
    before: [f64; 2],
}

impl Stretch {
    /// How much of a parameter on this stretch is lengths, and how much angles.
    fn parts_of(&self, parameter: f64) -> [f64; 2] {
        let [length, angle] = self.before;
        match self.implied {
            Implied::Length => [length + parameter - self.start, angle],
            Implied::Angle => [length, angle + parameter - self.start],
            _ => self.before,
        }
    }
}

pub(super) struct Parameters<'a> {
    model: &'a Model,
    /// It is made for the first composite curve whose ranges are needed.
    curves: Option<(Curves, Budget)>,
    composites: HashMap<Handle, Composite>,
}

impl<'a> Parameters<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, curves: None, composites: HashMap::default() }
    }

    /// On a composite curve, the answer may depend on the `parameter`.
    pub fn on_curve(&mut self, curve: Instance<'_>, parameter: Option<f64>) -> Implied {
        let curve = basis_of(curve);
        if !curve.is_a("IfcCompositeCurve") {
            return on_elementary(curve);
        }
        if !self.composites.contains_key(&curve.handle()) {
            let composite = self.composite(curve).unwrap_or(Composite::Uniform(Implied::Unknown));
            self.composites.insert(curve.handle(), composite);
        }

        match (&self.composites[&curve.handle()], parameter) {
            (Composite::Uniform(implied), _) => *implied,
            (Composite::Mixed(_), None) => Implied::Unknown,
            (Composite::Mixed(_), Some(parameter)) if !parameter.is_normal() => Implied::Number,
            (Composite::Mixed(stretches), Some(parameter)) => {
                let index = stretches.partition_point(|stretch| stretch.start < parameter).saturating_sub(1);
                let [length, angle] = stretches[index].parts_of(parameter);
                Implied::Sum { length: length / parameter, angle: angle / parameter }
            }
        }
    }

    /// Its parameters u and v.
    pub fn on_surface(&mut self, mut surface: Instance<'_>) -> [Implied; 2] {
        for _ in 0..MAX_DEPTH {
            let Some(basis) = surface.follow("BasisSurface") else { break };
            surface = basis;
        }
        let mut swept = || {
            let curve = surface.follow("SweptCurve").and_then(|profile| profile.follow("Curve"));
            curve.map_or(Implied::Unknown, |curve| self.on_curve(curve, None))
        };

        match surface.type_name() {
            "IfcPlane" => [Implied::Length; 2],
            "IfcCylindricalSurface" => [Implied::Angle, Implied::Length],
            "IfcSphericalSurface" | "IfcToroidalSurface" => [Implied::Angle; 2],
            "IfcSurfaceOfRevolution" => [Implied::Angle, swept()],
            // The second parameter counts the `Depth`.
            "IfcSurfaceOfLinearExtrusion" => [swept(), Implied::Number],
            _ => [Implied::Number; 2],
        }
    }

    fn composite(&mut self, curve: Instance<'_>) -> Option<Composite> {
        let segments: Vec<_> = members(curve, "Segments").collect::<Option<_>>()?;
        let measures: Vec<_> = segments.iter().copied().map(on_segment).collect::<Option<_>>()?;
        let first = *measures.first()?;
        if measures.iter().all(|implied| *implied == first) {
            return Some(Composite::Uniform(first));
        }

        let mut stretches = Vec::new();
        let (mut start, mut before) = (0.0, [0.0; 2]);
        for (segment, implied) in segments.into_iter().zip(measures) {
            let stretch = Stretch { implied, start, before };
            start += self.range_of(segment).filter(|range| range.is_finite())?;
            before = stretch.parts_of(start);
            stretches.push(stretch);
        }
        Some(Composite::Mixed(stretches))
    }

    /// How far the parameter runs on a segment of a composite curve.
    fn range_of(&mut self, segment: Instance<'_>) -> Option<f64> {
        if let Some(stated) = number(segment, "ParamLength").or_else(|| number(segment, "SegmentLength")) {
            return Some(stated.abs());
        }
        let parent = segment.follow("ParentCurve")?;
        let (curves, budget) =
            self.curves.get_or_insert_with(|| (Curves::new(self.model), self.model.budget()));

        let pieces = curves.segments(parent, budget).ok()?;
        pieces.iter().map(|piece| curves.parametric_length(parent, piece)).sum()
    }
}

fn basis_of(mut curve: Instance<'_>) -> Instance<'_> {
    for _ in 0..MAX_DEPTH {
        let Some(basis) = BASES.iter().find_map(|attribute| curve.follow(attribute)) else { break };
        curve = basis;
    }
    curve
}

/// For a curve that is not made of others.
fn on_elementary(curve: Instance<'_>) -> Implied {
    match curve.type_name() {
        "IfcCircle" | "IfcEllipse" => Implied::Angle,
        "IfcPolynomialCurve" => Implied::Length,
        // Its parameter counts its constant.
        "IfcClothoid" => Implied::Number,
        _ if curve.is_a("IfcSpiral") => Implied::Length,
        _ => Implied::Number,
    }
}

/// `None` for a segment that is a composite curve itself.
fn on_segment(segment: Instance<'_>) -> Option<Implied> {
    if number(segment, "ParamLength").is_some() {
        return Some(Implied::Number);
    }
    if let Some(Measure::Length(_)) = segment.get("SegmentLength").and_then(Measure::read) {
        return Some(Implied::Length);
    }
    let parent = basis_of(segment.follow("ParentCurve")?);
    (!parent.is_a("IfcCompositeCurve")).then(|| on_elementary(parent))
}
