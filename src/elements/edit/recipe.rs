//! The kind of property, and the type of value, that a caller's value becomes.

use super::copy::{Changes, copy};
use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result,
    elements::properties::label,
    schema::{NamedType, Schema, Type},
    semantics::attributes::items,
};

/// The most characters of an `IfcLabel`.
const MAX_LABEL: usize = 255;

/// Each simple quantity, with its attribute for the value and its measure.
const QUANTITIES: [(&str, &str, &str); 7] = [
    ("IfcQuantityLength", "LengthValue", "IfcLengthMeasure"),
    ("IfcQuantityArea", "AreaValue", "IfcAreaMeasure"),
    ("IfcQuantityVolume", "VolumeValue", "IfcVolumeMeasure"),
    ("IfcQuantityWeight", "WeightValue", "IfcMassMeasure"),
    ("IfcQuantityTime", "TimeValue", "IfcTimeMeasure"),
    ("IfcQuantityCount", "CountValue", "IfcCountMeasure"),
    ("IfcQuantityNumber", "NumberValue", "IfcNumericMeasure"),
];

/// A property's entity, and what differs from the property that it is based on.
pub(super) struct Recipe {
    entity: &'static str,
    pub changes: Changes<'static>,
    /// Whether the value is meant in the unit of the property that it is based on.
    pub keeps_unit: bool,
}

impl Recipe {
    /// `basis` is the property that the element has so far, on itself or its type.
    pub fn new(
        schema: &Schema,
        basis: Option<Instance<'_>>,
        is_quantity: bool,
        value: OwnedValue,
    ) -> Result<Self> {
        if is_quantity {
            Self::quantity(schema, basis, value)
        } else {
            Ok(Self::property(schema, basis, value))
        }
    }

    /// Makes the property name its unit.
    pub fn name_unit(&mut self, unit: Handle) -> Result<()> {
        if self.entity == "IfcPropertyEnumeratedValue" {
            let message = "the property has another unit on the type than it would have here, and an enumerated \
                           one cannot name its unit; give the enumeration a Unit, or set the property on the type";
            return Err(Error::new(Code::UnitMismatch, message));
        }
        self.changes.retain(|(attribute, _)| *attribute != "Unit");
        self.changes.push(("Unit", Some(unit.into())));
        Ok(())
    }

    /// Whether the changes can be made to `property`.
    pub fn fits(&self, property: Instance<'_>) -> bool {
        property.type_name() == self.entity
    }

    /// Adds the property to the model, but to no set.
    pub fn add(self, model: &mut Model, basis: Option<Handle>, name: &str) -> Result<Handle> {
        if let Some(basis) = basis.filter(|basis| self.fits(model.at(*basis))) {
            return copy(model, basis, self.changes);
        }
        let given = self.changes.into_iter().filter_map(|(attribute, value)| Some((attribute, value?)));
        model.add(self.entity, given.chain([("Name", name.into())]))
    }

    fn quantity(schema: &Schema, basis: Option<Instance<'_>>, value: OwnedValue) -> Result<Self> {
        let (kind, number) = match value {
            OwnedValue::Typed(measure, number) => {
                let measure = base_measure(schema, &measure);
                (QUANTITIES.iter().find(|(.., known)| measure == Some(known)), *number)
            }
            plain => {
                (basis.and_then(|basis| QUANTITIES.iter().find(|(entity, ..)| basis.is_a(entity))), plain)
            }
        };

        let Some(&(entity, attribute, _)) = kind else {
            let message = "a quantity is a length, area, volume, mass, time or count; \
                           give the value its type, such as `IfcLengthMeasure`";
            return Err(Error::new(Code::WrongType, message));
        };
        let number = Some(number).filter(|number| *number != OwnedValue::Nil);
        let keeps_unit = basis.is_some_and(|basis| basis.is_a(entity));
        Ok(Self { entity, changes: vec![(attribute, number)], keeps_unit })
    }

    fn property(schema: &Schema, basis: Option<Instance<'_>>, value: OwnedValue) -> Self {
        let (entity, attribute) = match (basis.map(Instance::type_name), &value) {
            (_, OwnedValue::Ref(_)) | (Some("IfcPropertyReferenceValue"), OwnedValue::Nil) => {
                ("IfcPropertyReferenceValue", "PropertyReference")
            }
            (Some("IfcPropertyEnumeratedValue"), _) => ("IfcPropertyEnumeratedValue", "EnumerationValues"),
            (Some("IfcPropertyListValue"), _) | (_, OwnedValue::List(_)) => {
                ("IfcPropertyListValue", "ListValues")
            }
            _ => ("IfcPropertySingleValue", "NominalValue"),
        };

        let old_label = basis.and_then(label_of);
        let values: Vec<_> = match value {
            OwnedValue::Nil => Vec::new(),
            OwnedValue::List(items) => items.into_iter().map(|item| labelled(item, old_label)).collect(),
            single => vec![labelled(single, old_label)],
        };

        let keeps_unit =
            attribute != "PropertyReference" && is_same_measure(schema, old_label, values.first());
        let mut changes = Vec::new();
        if let Some(basis) = basis.filter(|_| matches!(attribute, "NominalValue" | "ListValues")) {
            let unit = basis.get("Unit").filter(|_| keeps_unit);
            changes.push(("Unit", unit.map(|unit| unit.into_owned())));
        }

        let is_list = matches!(attribute, "EnumerationValues" | "ListValues");
        let value =
            if is_list && !values.is_empty() { Some(values.into()) } else { values.into_iter().next() };
        changes.push((attribute, value));
        Self { entity, changes, keeps_unit }
    }
}

/// The type of a property's values, or else of those that its enumeration allows.
fn label_of(property: Instance<'_>) -> Option<&'static NamedType> {
    let attributes =
        ["NominalValue", "EnumerationValues", "ListValues", "LowerBoundValue", "UpperBoundValue"];
    let holders = [property].into_iter().chain(property.follow("EnumerationReference"));
    holders.flat_map(|holder| attributes.map(|attribute| items(holder, attribute))).flatten().find_map(label)
}

/// `IfcLengthMeasure` for itself and for `IfcPositiveLengthMeasure`.
fn base_measure(schema: &Schema, type_name: &str) -> Option<&'static str> {
    let base = schema.named_type(type_name)?.lineage().last()?.name();
    base.ends_with("Measure").then_some(base)
}

/// A unit stays unless the value becomes another measure, or stops being a number.
fn is_same_measure(schema: &Schema, old: Option<&NamedType>, new: Option<&OwnedValue>) -> bool {
    let Some(OwnedValue::Typed(new, value)) = new else { return true };
    let is_number = matches!(**value, OwnedValue::Real(_) | OwnedValue::Integer(_));

    match (old.and_then(|old| base_measure(schema, old.name())), base_measure(schema, new)) {
        (Some(old), Some(new)) => old == new,
        _ => is_number || old.is_some_and(|old| old.name() == new),
    }
}

fn labelled(value: OwnedValue, old: Option<&'static NamedType>) -> OwnedValue {
    let fallback = match &value {
        OwnedValue::Text(text) | OwnedValue::Enum(text) if text.chars().count() > MAX_LABEL => "IfcText",
        OwnedValue::Text(_) | OwnedValue::Enum(_) => "IfcLabel",
        OwnedValue::Boolean(_) => "IfcBoolean",
        OwnedValue::Unknown => "IfcLogical",
        OwnedValue::Integer(_) => "IfcInteger",
        OwnedValue::Real(_) => "IfcReal",
        OwnedValue::Binary(_) => "IfcBinary",
        _ => return value,
    };

    let fits = |old: &&'static NamedType| match (&value, Type::Named(old).base()) {
        (OwnedValue::Text(text) | OwnedValue::Enum(text), Type::String(width)) => {
            width.is_none_or(|width| width.admits(text.chars().count()))
        }
        (OwnedValue::Boolean(_), Type::Boolean | Type::Logical)
        | (OwnedValue::Integer(_), Type::Integer | Type::Real | Type::Number)
        | (OwnedValue::Real(_), Type::Real | Type::Number) => true,
        _ => false,
    };
    let type_name = old.filter(fits).map_or(fallback, NamedType::name);
    OwnedValue::typed(type_name, value)
}
