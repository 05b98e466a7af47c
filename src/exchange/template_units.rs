//! Keeps the units that properties have from their templates, through a removal that may take these away.

use crate::{
    Code, Handle, Instance, Model, Result, Value,
    schema::Attribute,
    semantics::{
        ownership,
        units::{UnitSource, Units},
    },
};
use foldhash::HashSet;

/// The values that have their unit from a template.
#[derive(Default)]
pub(super) struct TemplateUnits {
    /// Each property or quantity, the attribute with its value, and the unit.
    values: Vec<(Handle, &'static Attribute, Handle)>,
    units: HashSet<Handle>,
}

impl TemplateUnits {
    pub fn of(model: &Model, units: &Units) -> Self {
        let mut found = Self::default();

        for entity in ["IfcProperty", "IfcPhysicalQuantity"] {
            for property in model.by_type(entity) {
                for attribute in property.declared() {
                    if let Some(unit) = unit_from_template(units, property, attribute) {
                        found.values.push((property.handle(), attribute, unit));
                        found.units.insert(unit);
                    }
                }
            }
        }
        found
    }

    /// Whether it is one of the units, which must stay until [`Self::keep`] has run.
    pub fn has(&self, instance: Instance<'_>) -> bool {
        self.units.contains(&instance.handle())
    }

    /// Names its unit on each property that has lost it, and removes the units that nothing needs.
    pub fn keep(&self, model: &mut Model) -> Result<()> {
        if self.values.is_empty() {
            return Ok(());
        }
        let units = Units::of(model);

        for &(handle, attribute, unit) in &self.values {
            let Some(property) = model.instance(handle) else { continue };
            if unit_from_template(&units, property, attribute) == Some(unit) {
                continue;
            }

            // An enumerated property has its unit in its enumeration, which others may share.
            let entity = model.instance(unit).and_then(Instance::entity);
            match (units.site_of_unit(property, attribute, 0), entity) {
                (Some((holder, site)), Some(entity))
                    if holder.handle() == handle && site.ty().admits_entity(entity) =>
                {
                    model.set(handle, site.name(), unit)?;
                }
                _ => {
                    let message = "this value had its unit from a template, and cannot name that unit itself";
                    model.warn(Code::Lost, Some(handle), Some(attribute.name()), message);
                }
            }
        }

        let released = self.values.iter().map(|&(_, _, unit)| unit).collect();
        let unused = ownership::left_unused(model, Vec::new(), released, &|_| true);
        model.remove_all(unused)
    }
}

fn unit_from_template(units: &Units, property: Instance<'_>, attribute: &Attribute) -> Option<Handle> {
    let value = match property.at(attribute.index())? {
        Value::Nil => return None,
        Value::List(items) => items.get(0)?,
        single => single,
    };
    let found = units.of_value(property, attribute, value)?;
    if found.source == UnitSource::Template { found.definition } else { None }
}
