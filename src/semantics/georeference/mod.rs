//! Where a model lies on the map.

mod property_sets;
mod relation;

pub(crate) use property_sets::{
    MAP_COORDINATES, MapSets, MapUnit, is_conversion_set, is_map_set, number_of_property, property,
};
pub(crate) use relation::WorldFrame;

use super::{
    attributes::{number, text},
    axes,
    units::{LENGTH, Unit, Units},
};
use crate::{
    Instance, Model, Value,
    geometry::{Transform, Vector},
};
use foldhash::HashMap;

/// What ties one representation context to the earth.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Georeference<'a> {
    pub context: Instance<'a>,
    /// Its `WorldCoordinateSystem`: the axes, in the model's coordinates, that the conversion starts from.
    pub world: Transform,
    /// Its `TrueNorth` in plan, with unit length. It only informs: the conversion alone turns the model.
    pub true_north: Vector,
    pub conversion: Option<MapConversion>,
    /// The name of the map's reference system, such as `EPSG:25832`.
    pub system: Option<&'a str>,
    /// The size in metres of the unit that the map states.
    pub map_unit: Option<f64>,
}

/// A conversion, with the system and the unit of its map.
type OnMap<'a> = (MapConversion, Option<&'a str>, Option<f64>);

fn on_map<'a>(operation: Instance<'a>, units: &Units) -> Option<OnMap<'a>> {
    let map = operation.follow("TargetCRS");
    let unit = map.and_then(|map| Unit::of(map.follow("MapUnit")?)?.factor());
    Some((MapConversion::of(operation, units)?, map.and_then(|map| text(map, "Name")), unit))
}

impl<'a> Georeference<'a> {
    /// That of each context that is no subcontext, in the model's order.
    pub fn all(model: &'a Model) -> Vec<Self> {
        let operations: Vec<_> = model.by_type("IfcCoordinateOperation").collect();
        let mut by_source = HashMap::default();
        if !operations.is_empty() {
            let units = Units::of(model);
            for operation in operations {
                let Some(source) = operation.follow("SourceCRS") else { continue };
                by_source.entry(source.handle()).or_insert_with(|| on_map(operation, &units));
            }
        }
        let of_sets = MapSets::find(model).and_then(Result::ok).map(|sets| {
            let system =
                sets.labels.iter().find(|(attribute, _)| *attribute == "Name").map(|(_, name)| *name);
            (sets.conversion, system, sets.unit.map(|unit| unit.metres))
        });

        let mut all = Vec::new();
        for context in model.by_exact_type("IfcGeometricRepresentationContext") {
            let world = context.follow("WorldCoordinateSystem").and_then(axes::frame);
            let north = axes::direction(context, "TrueNorth");
            let map = by_source.get(&context.handle()).copied().flatten().or(of_sets);
            all.push(Self {
                context,
                world: world.unwrap_or(Transform::IDENTITY),
                true_north: north
                    .and_then(|north| Vector::xy(north.x, north.y).normalized())
                    .unwrap_or(Vector::Y),
                conversion: map.map(|(conversion, ..)| conversion),
                system: map.and_then(|(_, system, _)| system),
                map_unit: map.and_then(|(.., unit)| unit),
            });
        }
        all
    }

    /// From the model's coordinates to easting, northing and height in the map's unit.
    pub fn model_to_map(&self) -> Option<Transform> {
        Some(self.conversion?.transform() * self.world.inverse()?)
    }

    /// Whether both put each point at the same coordinates on the map, and have north in the same direction.
    pub fn agrees_with(&self, other: &Georeference<'_>) -> bool {
        let is_same = |a: Vector, b: Vector| a.distance(b) <= 1e-12 * a.length();
        let maps_agree = match (self.model_to_map(), other.model_to_map()) {
            (Some(a), Some(b)) => {
                is_same(a.origin, b.origin) && (0..3).all(|n| is_same(a.axes[n], b.axes[n]))
            }
            (None, None) => true,
            _ => false,
        };
        maps_agree && is_same(self.true_north, other.true_north)
    }
}

/// A coordinate operation onto a projected map, in the terms of IfcMapConversionScaled.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MapConversion {
    /// Easting, northing and height, in the map's unit.
    pub origin: Vector,
    /// Where the x axis points on the map. It need not have unit length.
    pub x_axis: Option<Vector>,
    /// The map's units for each of the model's.
    pub scale: Option<f64>,
    /// Further factors along the model's axes.
    pub factors: Vector,
}

impl MapConversion {
    const NO_FACTORS: Vector = Vector::new(1.0, 1.0, 1.0);

    /// Reads an IfcMapConversion, or an IfcRigidOperation that shifts by lengths.
    pub fn of(operation: Instance<'_>, units: &Units) -> Option<Self> {
        if operation.is_a("IfcRigidOperation") {
            return Self::of_rigid_operation(operation, units);
        }
        Self::from_values(&|name| number(operation, name))
    }

    /// From the attributes of IfcMapConversion, or properties with their names.
    fn from_values(value: &dyn Fn(&str) -> Option<f64>) -> Option<Self> {
        let x_axis = match (value("XAxisAbscissa"), value("XAxisOrdinate")) {
            (None, None) => None,
            (abscissa, ordinate) => Some(Vector::xy(abscissa.unwrap_or(1.0), ordinate.unwrap_or(0.0))),
        };
        let origin =
            Vector::new(value("Eastings")?, value("Northings")?, value("OrthogonalHeight").unwrap_or(0.0));
        let factors = ["FactorX", "FactorY", "FactorZ"].map(|name| value(name).unwrap_or(1.0)).into();

        let conversion = Self { origin, x_axis, scale: value("Scale"), factors };
        conversion.transform().is_finite().then_some(conversion)
    }

    fn of_rigid_operation(operation: Instance<'_>, units: &Units) -> Option<Self> {
        let target = operation.follow("TargetCRS").filter(|target| target.is_a("IfcProjectedCRS"))?;
        let source = operation.follow("SourceCRS").filter(|source| !source.is_a("IfcGeographicCRS"))?;
        let length = |name| match operation.get(name)? {
            Value::Typed(typed) if !typed.type_name().ends_with("LengthMeasure") => None,
            value => value.as_f64(),
        };
        let height = number(operation, "Height").unwrap_or(0.0);
        let origin = Vector::new(length("FirstCoordinate")?, length("SecondCoordinate")?, height);

        // The operation keeps every length, so only a change of unit scales the numbers.
        let metres_per_unit = |system: Instance<'_>| match system.follow("MapUnit") {
            Some(unit) => Unit::of(unit)?.factor(),
            None => units.si_factor(system, LENGTH),
        };
        let scale = metres_per_unit(source)? / metres_per_unit(target)?;
        Some(Self { origin, x_axis: None, scale: (scale != 1.0).then_some(scale), factors: Self::NO_FACTORS })
    }

    /// It scales, turns about z and then shifts.
    pub fn transform(&self) -> Transform {
        let [x, y, z] = Transform::frame(Vector::ZERO, None, self.x_axis).axes;
        let scales = self.factors * self.scale.unwrap_or(1.0);
        Transform { axes: [x * scales.x, y * scales.y, z * scales.z], origin: self.origin }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semantics::testing::step_model;

    /// A project in millimetres, whose world starts at (1000, 0, 0) and has north along x. #9 is a map in metres.
    fn model(operation: &str) -> Model {
        let data = format!(
            "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#2=IFCUNITASSIGNMENT((#1));
             #3=IFCCARTESIANPOINT((1000.,0.,0.));#4=IFCAXIS2PLACEMENT3D(#3,$,$);#7=IFCDIRECTION((2.,0.));
             #5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#4,#7);
             #6=IFCPROJECT('0000000000000000000006',$,'Project',$,$,$,$,(#5),#2);
             #8=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#9=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#8);
             {operation}"
        );
        step_model("IFC4X3_ADD2", &data)
    }

    const SHIFT: &str = "#10=IFCRIGIDOPERATION(#5,#9,IFCLENGTHMEASURE(500.),IFCLENGTHMEASURE(600.),70.);";

    #[test]
    fn each_operation_puts_a_point_on_the_map() {
        for (operation, expected) in [
            (SHIFT, [505.0, 600.0, 72.0]),
            ("#10=IFCMAPCONVERSION(#5,#9,500.,600.,70.,3.,4.,0.001);", [503.0, 604.0, 72.0]),
            ("#10=IFCMAPCONVERSIONSCALED(#5,#9,500.,600.,70.,0.,1.,0.001,2.,3.,0.5);", [500.0, 610.0, 71.0]),
        ] {
            let model = model(operation);
            let to_map = Georeference::all(&model)[0].model_to_map().unwrap();
            assert!(
                to_map.apply(Vector::new(6000.0, 0.0, 2000.0)).distance(expected.into()) < 1e-9,
                "{operation}"
            );
        }
    }

    #[test]
    fn true_north_alone_is_no_place_on_the_map() {
        let model = model("");
        let georeference = Georeference::all(&model)[0];
        assert_eq!((georeference.true_north, georeference.model_to_map()), (Vector::X, None));
    }

    #[test]
    fn only_the_place_counts_and_not_how_it_is_stated() {
        let shifted = model(SHIFT);
        let agrees =
            |operation| Georeference::all(&shifted)[0].agrees_with(&Georeference::all(&model(operation))[0]);

        assert!(agrees("#10=IFCMAPCONVERSION(#5,#9,500.,600.,70.,5.,0.,0.001);"));
        assert!(!agrees("#10=IFCMAPCONVERSION(#5,#9,500.,600.001,70.,$,$,0.001);"));
        assert!(!agrees("#10=IFCMAPCONVERSION(#5,#9,500.,600.,70.,$,$,$);"));
        assert!(!agrees(""));
    }
}
