//! The kind of property, and the attributes, that a caller's value becomes.

use super::{
    editor::Changes,
    labels::{base_measure, fitted, is_no_value, label_of, labelled},
};
use crate::{
    Code, Error, Handle, Instance, OwnedValue, Result,
    schema::{NamedType, Schema, Type},
};

pub(in crate::elements) const SINGLE: &str = "IfcPropertySingleValue";
pub(in crate::elements) const LIST: &str = "IfcPropertyListValue";
pub(in crate::elements) const ENUMERATED: &str = "IfcPropertyEnumeratedValue";
const REFERENCE: &str = "IfcPropertyReferenceValue";
const BOUNDED: &str = "IfcPropertyBoundedValue";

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

/// A value, and what else a caller knows of the property that is to hold it.
#[derive(Debug, Clone)]
pub(in crate::elements) struct NewValue {
    pub value: OwnedValue,
    /// The attribute of a bounded property that the value is for.
    pub bound: Option<&'static str>,
    /// The entity of a property that has to be added.
    pub entity: Option<&'static str>,
    /// The enumeration of an enumerated property that has to be added.
    pub enumeration: Option<Handle>,
    /// The unit that the property is to name.
    pub unit: Option<Handle>,
}

impl NewValue {
    pub fn plain(value: OwnedValue) -> Self {
        Self { value, bound: None, entity: None, enumeration: None, unit: None }
    }
}

/// A property's entity, and what differs from the property that it is based on.
pub(super) struct Recipe {
    pub entity: &'static str,
    pub changes: Changes<'static>,
    /// Whether the value is meant in the unit of the property that it is based on.
    pub keeps_unit: bool,
    /// What the property has so far and loses, though the caller has not asked for that.
    pub loss: Option<String>,
}

/// What an element has so far under a property's name.
#[derive(Clone, Copy, Default)]
pub(super) struct Basis<'a> {
    /// The property, on itself or its type.
    pub property: Option<Instance<'a>>,
    /// The type of value on its type, which counts where the property has no value.
    pub inherited_label: Option<&'static NamedType>,
}

impl Recipe {
    pub fn new(schema: &Schema, basis: Basis<'_>, is_quantity: bool, new: &NewValue) -> Result<Self> {
        let mut recipe = if is_quantity {
            Self::quantity(schema, basis.property, &new.value)?
        } else if let Some(bound) = new.bound {
            let value = Some(new.value.clone()).filter(|value| !is_no_value(value));
            Self { entity: BOUNDED, changes: vec![(bound, value)], keeps_unit: true, loss: None }
        } else {
            Self::property(schema, basis, new)
        };

        if let Some(old) = basis.property.filter(|old| !recipe.fits(*old)) {
            recipe.take_over(schema, old);
        }
        if let Some(unit) = new.unit {
            recipe.name_unit(unit)?;
        }
        Ok(recipe)
    }

    /// Makes the property name its unit.
    pub fn name_unit(&mut self, unit: Handle) -> Result<()> {
        if self.entity == ENUMERATED {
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

    /// Keeps the description of a property of another kind.
    fn take_over(&mut self, schema: &Schema, old: Instance<'_>) {
        // IFC4X3 has renamed the attribute for properties.
        for name in ["Description", "Specification"] {
            let is_declared =
                schema.entity(self.entity).is_some_and(|entity| entity.attribute(name).is_some());
            if let Some(description) = old.get(name).filter(|_| is_declared) {
                self.changes.push((name, Some(description.into_owned())));
            }
        }

        let is_asked_for = old.type_name() == SINGLE || old.is_a("IfcPhysicalSimpleQuantity");
        if !is_asked_for || self.entity == BOUNDED {
            self.loss = Some(format!("an {} is replaced by an {}", old.type_name(), self.entity));
        }
    }

    fn quantity(schema: &Schema, basis: Option<Instance<'_>>, value: &OwnedValue) -> Result<Self> {
        let (kind, number) = match value {
            OwnedValue::Typed(measure, number) => {
                let measure = base_measure(schema, measure);
                (QUANTITIES.iter().find(|(.., known)| measure == Some(known)), &**number)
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
        let number = (!is_no_value(number)).then(|| number.clone());
        let keeps_unit = basis.is_some_and(|basis| basis.is_a(entity));
        Ok(Self { entity, changes: vec![(attribute, number)], keeps_unit, loss: None })
    }

    fn property(schema: &Schema, basis: Basis<'_>, new: &NewValue) -> Self {
        let old_label = basis.property.and_then(label_of).or(basis.inherited_label);

        // A list is one value of a type such as `IfcComplexNumber`.
        let is_one_value = old_label.is_some_and(|old| fitted(&new.value, Type::Named(old)).is_some());
        let values: Vec<_> = match &new.value {
            OwnedValue::List(items) if !is_one_value => {
                items.iter().filter(|item| !is_no_value(item)).cloned().collect()
            }
            nothing if is_no_value(nothing) => Vec::new(),
            single => vec![single.clone()],
        };

        let (entity, attribute) = match (basis.property.map(Instance::type_name).or(new.entity), &new.value) {
            (_, OwnedValue::Ref(_)) => (REFERENCE, "PropertyReference"),
            (Some(REFERENCE), _) if values.is_empty() => (REFERENCE, "PropertyReference"),
            (Some(ENUMERATED), _) => (ENUMERATED, "EnumerationValues"),
            (Some(LIST), _) => (LIST, "ListValues"),
            (_, OwnedValue::List(_)) if !is_one_value => (LIST, "ListValues"),
            _ => (SINGLE, "NominalValue"),
        };
        let (values, is_retyped) = labelled(values, old_label);
        let keeps_unit = entity != REFERENCE && is_same_measure(schema, old_label, values.first());

        let mut changes = Vec::new();
        if let Some(old) = basis.property.filter(|_| matches!(entity, SINGLE | LIST)) {
            let unit = old.get("Unit").filter(|_| keeps_unit);
            changes.push(("Unit", unit.map(|unit| unit.into_owned())));
        }
        if let Some(enumeration) =
            new.enumeration.filter(|_| entity == ENUMERATED && basis.property.is_none())
        {
            changes.push(("EnumerationReference", Some(enumeration.into())));
        }

        let loss = match (old_label, values.first()) {
            (Some(old), Some(OwnedValue::Typed(general, _))) if is_retyped => Some(format!(
                "the value does not fit the property's {}, which becomes an {general}",
                old.name()
            )),
            _ => None,
        };

        let is_list = matches!(entity, ENUMERATED | LIST) && !values.is_empty();
        changes.push((attribute, if is_list { Some(values.into()) } else { values.into_iter().next() }));
        Self { entity, changes, keeps_unit, loss }
    }
}

/// Whether the release has no way to say that this property or quantity has no value.
pub(super) fn requires_value(member: Instance<'_>) -> bool {
    let is_required = |name: &str| {
        let attribute = member.entity().and_then(|entity| entity.attribute(name));
        attribute.is_some_and(|attribute| !attribute.is_optional())
    };
    member.is_a("IfcPhysicalSimpleQuantity")
        || ["EnumerationValues", "ListValues", "PropertyReference"].into_iter().any(is_required)
}

/// A unit stays unless the value becomes another measure, or stops being a number.
fn is_same_measure(schema: &Schema, old: Option<&NamedType>, new: Option<&OwnedValue>) -> bool {
    let (Some(old), Some(OwnedValue::Typed(new, value))) = (old, new) else { return true };
    let is_number = matches!(**value, OwnedValue::Real(_) | OwnedValue::Integer(_));

    match (base_measure(schema, old.name()), base_measure(schema, new)) {
        (Some(old), Some(new)) => old == new,
        _ => is_number || old.name().eq_ignore_ascii_case(new),
    }
}
