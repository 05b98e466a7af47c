//! The attributes whose values have a unit stated for them, and where it stands.

use super::{
    Units,
    measures::{LENGTH, PLANE_ANGLE},
};
use crate::{
    Instance, Release, Value,
    schema::{Attribute, Schema},
};
use std::sync::OnceLock;

/// Where the unit of an attribute's values may be stated.
#[derive(Debug, Clone, Copy)]
pub(super) enum Statement {
    /// In this attribute of the same instance.
    Beside(&'static str),
    /// In the `Unit` of the property's enumeration.
    Enumeration,
    /// In the `Unit` of the time series that lists the instance.
    TimeSeries,
    /// In the `Unit` of the table's column.
    TableColumn,
    /// In the target coordinate reference system.
    Map,
    /// Nowhere, but it is a length though its type is a plain real.
    UntypedLength,
}

const STATEMENTS: [(&str, &[&str], Statement); 21] = [
    ("IfcPropertySingleValue", &["NominalValue"], Statement::Beside("Unit")),
    ("IfcPropertyListValue", &["ListValues"], Statement::Beside("Unit")),
    (
        "IfcPropertyBoundedValue",
        &["LowerBoundValue", "UpperBoundValue", "SetPointValue"],
        Statement::Beside("Unit"),
    ),
    ("IfcPropertyTableValue", &["DefiningValues"], Statement::Beside("DefiningUnit")),
    ("IfcPropertyTableValue", &["DefinedValues"], Statement::Beside("DefinedUnit")),
    ("IfcPropertyEnumeratedValue", &["EnumerationValues"], Statement::Enumeration),
    ("IfcPropertyEnumeration", &["EnumerationValues"], Statement::Beside("Unit")),
    ("IfcQuantityLength", &["LengthValue"], Statement::Beside("Unit")),
    ("IfcQuantityArea", &["AreaValue"], Statement::Beside("Unit")),
    ("IfcQuantityVolume", &["VolumeValue"], Statement::Beside("Unit")),
    ("IfcQuantityWeight", &["WeightValue"], Statement::Beside("Unit")),
    ("IfcQuantityTime", &["TimeValue"], Statement::Beside("Unit")),
    ("IfcQuantityCount", &["CountValue"], Statement::Beside("Unit")),
    ("IfcQuantityNumber", &["NumberValue"], Statement::Beside("Unit")),
    ("IfcMeasureWithUnit", &["ValueComponent"], Statement::Beside("UnitComponent")),
    ("IfcTimeSeriesValue", &["ListValues"], Statement::TimeSeries),
    ("IfcIrregularTimeSeriesValue", &["ListValues"], Statement::TimeSeries),
    ("IfcTableRow", &["RowCells"], Statement::TableColumn),
    ("IfcMapConversion", &["Eastings", "Northings", "OrthogonalHeight"], Statement::Map),
    ("IfcRigidOperation", &["FirstCoordinate", "SecondCoordinate", "Height"], Statement::Map),
    ("IfcGeometricRepresentationContext", &["Precision"], Statement::UntypedLength),
];

/// The statements of one entity, each with the index of its attribute.
type OfEntity = Vec<(usize, Statement)>;

impl Statement {
    pub fn of(instance: Instance<'_>, attribute: &Attribute) -> Option<Self> {
        static BY_RELEASE: [OnceLock<Vec<OfEntity>>; Release::ALL.len()] =
            [const { OnceLock::new() }; Release::ALL.len()];

        let model = instance.model();
        let by_entity = BY_RELEASE[model.release() as usize].get_or_init(|| by_entity(model.schema()));
        let statements = &by_entity[usize::from(instance.entity()?.index())];
        statements.iter().find(|(index, _)| *index == attribute.index()).map(|(_, statement)| *statement)
    }
}

impl Units {
    /// The instance and attribute in which a unit can be stated for a value, or for the item at `index` of its list.
    pub(crate) fn site_of_unit<'a>(
        &self,
        instance: Instance<'a>,
        attribute: &Attribute,
        index: usize,
    ) -> Option<(Instance<'a>, &'static Attribute)> {
        let holder = || instance.model().instance(*self.holders.get(&instance.handle())?);
        let (site, name) = match Statement::of(instance, attribute)? {
            Statement::Beside(name) => (instance, name),
            Statement::Enumeration => (instance.follow("EnumerationReference")?, "Unit"),
            Statement::TimeSeries => (holder()?, "Unit"),
            Statement::TableColumn => {
                (holder()?.get("Columns")?.as_list()?.get(index)?.as_instance()?, "Unit")
            }
            Statement::Map | Statement::UntypedLength => return None,
        };
        Some((site, site.entity()?.attribute(name)?))
    }
}

fn by_entity(schema: &Schema) -> Vec<OfEntity> {
    let mut all = vec![OfEntity::new(); schema.entities().len()];

    for (entity, attributes, statement) in STATEMENTS {
        let Some(entity) = schema.entity(entity) else { continue };
        for attribute in attributes.iter().filter_map(|name| entity.attribute(name)) {
            for statements in &mut all[entity.family()] {
                statements.push((attribute.index(), statement));
            }
        }
    }
    all
}

/// What the target of a coordinate operation states for its lengths or angles.
pub(super) fn map_unit<'a>(operation: Instance<'a>, kind: &str) -> Option<Value<'a>> {
    let target = operation.follow("TargetCRS")?;
    match kind {
        LENGTH => target.get("MapUnit").or_else(|| target.get("HeightUnit")),
        PLANE_ANGLE => target.get("AngleUnit"),
        _ => None,
    }
}
