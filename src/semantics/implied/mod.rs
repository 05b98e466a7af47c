//! What the numbers measure whose type does not say it: the parameters of curves and surfaces, the points of a curve
//! in a surface's parameters, and coefficients.
//!
//! A line's parameter counts its vector, whose `Magnitude` is the length, so the parameter is a plain number. So are
//! knots, normals and texture coordinates.

mod parameter_space;
mod parameters;

use super::{
    attributes::items,
    georeference::{MAP_COORDINATES, is_conversion_set, property},
};
use crate::{
    Instance, Model, Value,
    model::Use,
    schema::{Attribute, Entity},
};
use foldhash::HashMap;
use parameters::Parameters;

/// What one number measures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Implied {
    /// It is the same in any units.
    Number,
    Angle,
    Length,
    /// A length raised to this power.
    LengthPower(i32),
    /// The parameter of a composite curve: these shares of it are lengths and angles, and the rest is a plain number.
    Sum {
        length: f64,
        angle: f64,
    },
    /// It depends on the units in a way that cannot be worked out.
    Unknown,
}

impl Implied {
    /// The factor on the number, where lengths and angles have these.
    pub fn factor(self, of_lengths: f64, of_angles: f64) -> Option<f64> {
        Some(match self {
            Self::Number => 1.0,
            Self::Angle => of_angles,
            Self::Length => of_lengths,
            Self::LengthPower(power) => of_lengths.powi(power),
            Self::Sum { length, angle } => 1.0 + length * (of_lengths - 1.0) + angle * (of_angles - 1.0),
            Self::Unknown => return None,
        })
    }
}

/// What the numbers of one attribute measure.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Numbers {
    All(Implied),
    /// A point in the two parameters of a surface.
    ByCoordinate([Implied; 2]),
    /// Those of a polynomial that gives a length for a length.
    Coefficients,
}

#[derive(Clone, Copy)]
enum Rule {
    /// Parameters of the curve in this attribute.
    OnCurve(&'static str),
    /// The first or the second parameter of the `BasisSurface`.
    OnSurface(usize),
    Fixed(Numbers),
    /// The curve in the attribute lies in the parameters of the `BasisSurface`.
    ParameterSpace,
    /// The properties that stand in for a map conversion are lengths, however they are labelled.
    MapCoordinates,
}

const SWEEP_ENDS: &[&str] = &["StartParam", "EndParam"];

const RULES: [(&str, &[&str], Rule); 16] = [
    ("IfcTrimmedCurve", &["Trim1", "Trim2"], Rule::OnCurve("BasisCurve")),
    ("IfcPointOnCurve", &["PointParameter"], Rule::OnCurve("BasisCurve")),
    ("IfcPointByDistanceExpression", &["DistanceAlong"], Rule::OnCurve("BasisCurve")),
    ("IfcCurveSegment", &["SegmentStart", "SegmentLength"], Rule::OnCurve("ParentCurve")),
    ("IfcSweptDiskSolid", SWEEP_ENDS, Rule::OnCurve("Directrix")),
    ("IfcSurfaceCurveSweptAreaSolid", SWEEP_ENDS, Rule::OnCurve("Directrix")),
    ("IfcFixedReferenceSweptAreaSolid", SWEEP_ENDS, Rule::OnCurve("Directrix")),
    ("IfcRectangularTrimmedSurface", &["U1", "U2"], Rule::OnSurface(0)),
    ("IfcRectangularTrimmedSurface", &["V1", "V2"], Rule::OnSurface(1)),
    ("IfcPointOnSurface", &["PointParameterU"], Rule::OnSurface(0)),
    ("IfcPointOnSurface", &["PointParameterV"], Rule::OnSurface(1)),
    (
        "IfcPolynomialCurve",
        &["CoefficientsX", "CoefficientsY", "CoefficientsZ"],
        Rule::Fixed(Numbers::Coefficients),
    ),
    (
        "IfcLightSourcePositional",
        &["DistanceAttenuation"],
        Rule::Fixed(Numbers::All(Implied::LengthPower(-1))),
    ),
    (
        "IfcLightSourcePositional",
        &["QuadricAttenuation"],
        Rule::Fixed(Numbers::All(Implied::LengthPower(-2))),
    ),
    ("IfcPcurve", &["ReferenceCurve"], Rule::ParameterSpace),
    ("IfcPropertySet", &["HasProperties"], Rule::MapCoordinates),
];

/// The numbers of one model that do not measure what their type says.
pub(crate) struct ImpliedMeasures {
    by_site: HashMap<Use, Numbers>,
    /// By entity, whether any of its instances has such numbers.
    is_concerned: Vec<bool>,
}

impl ImpliedMeasures {
    /// It passes over the whole model, so keep the result.
    pub fn of(model: &Model) -> Self {
        let entity_count = model.schema().entities().len();
        let mut rules: Vec<Vec<(&Attribute, Rule)>> = vec![Vec::new(); entity_count];
        for (name, attributes, rule) in RULES {
            let Some(entity) = model.schema().entity(name) else { continue };
            for attribute in attributes.iter().filter_map(|name| entity.attribute(name)) {
                rules[entity.family()].iter_mut().for_each(|own| own.push((attribute, rule)));
            }
        }

        let mut measures = Self { by_site: HashMap::default(), is_concerned: vec![false; entity_count] };
        let mut parameters = Parameters::new(model);
        let mut pcurves = Vec::new();

        for instance in model.instances() {
            let Some(entity) = instance.entity() else { continue };
            for &(attribute, rule) in &rules[usize::from(entity.index())] {
                match rule {
                    Rule::Fixed(numbers) => measures.insert(instance, attribute, numbers),
                    Rule::ParameterSpace => pcurves.push(instance),
                    Rule::MapCoordinates => measures.add_map_coordinates(instance),
                    Rule::OnCurve(_) | Rule::OnSurface(_) => {
                        let implied = parameter(instance, attribute, rule, &mut parameters);
                        if let Some(implied) = implied.filter(|implied| *implied != Implied::Number) {
                            measures.insert(instance, attribute, Numbers::All(implied));
                        }
                    }
                }
            }
        }
        parameter_space::add(&pcurves, &mut parameters, &mut measures);
        measures
    }

    /// Whether [`Self::of_item`] has an answer for any instance of this entity.
    #[inline]
    pub fn concerns(&self, entity: &Entity) -> bool {
        self.is_concerned[usize::from(entity.index())]
    }

    /// What the number in an attribute measures, or the one at `index` of its list. `None` leaves that to its type.
    #[inline]
    pub fn of_item(&self, instance: Instance<'_>, attribute: &Attribute, index: usize) -> Option<Implied> {
        if !self.concerns(instance.entity()?) {
            return None;
        }
        Some(match *self.by_site.get(&Use::new(instance.handle(), Some(attribute.index())))? {
            Numbers::All(implied) => implied,
            Numbers::ByCoordinate(both) => both[index.min(1)],
            Numbers::Coefficients => Implied::LengthPower(1 - i32::try_from(index).ok()?),
        })
    }

    fn insert(&mut self, instance: Instance<'_>, attribute: &Attribute, numbers: Numbers) {
        let Some(entity) = instance.entity() else { return };
        self.is_concerned[usize::from(entity.index())] = true;
        self.by_site.insert(Use::new(instance.handle(), Some(attribute.index())), numbers);
    }

    fn add_map_coordinates(&mut self, set: Instance<'_>) {
        if !is_conversion_set(set) {
            return;
        }
        for coordinate in MAP_COORDINATES.iter().filter_map(|name| property(set, name)) {
            if let Some(attribute) = coordinate.entity().and_then(|entity| entity.attribute("NominalValue")) {
                self.insert(coordinate, attribute, Numbers::All(Implied::Length));
            }
        }
    }
}

/// What the parameter in an attribute measures, if it has one.
fn parameter(
    instance: Instance<'_>,
    attribute: &Attribute,
    rule: Rule,
    parameters: &mut Parameters<'_>,
) -> Option<Implied> {
    // A trim may have a point beside its parameter.
    let value = items(instance, attribute.name()).into_iter().find(|item| item.as_f64().is_some())?;
    match value {
        Value::Typed(typed) if typed.type_name() != "IfcParameterValue" => return None,
        Value::Typed(_) => {}
        // Where either is allowed, a number without a label is a length.
        _ if attribute.ty().select_members().is_some() => return Some(Implied::Length),
        _ => {}
    }

    match rule {
        Rule::OnCurve(curve) => Some(parameters.on_curve(instance.follow(curve)?, value.as_f64())),
        Rule::OnSurface(index) => Some(parameters.on_surface(instance.follow("BasisSurface")?)[index]),
        _ => None,
    }
}
