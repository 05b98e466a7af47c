//! Python's dates and times as the text that IFC has for them.

use ifcxml::{
    OwnedValue, Value,
    elements::{Cell, Element},
};
use pyo3::prelude::*;

const MIDNIGHT: &str = "T00:00:00";

/// A `datetime.date`, `datetime.time` or `datetime.datetime`.
pub struct Date {
    type_name: &'static str,
    text: String,
}

impl Date {
    pub fn of(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if !object.hasattr("isoformat")? {
            return Ok(None);
        }

        // A `datetime` is also a `date`, so it comes first.
        let module = object.py().import("datetime")?;
        for (class, type_name) in [("datetime", "IfcDateTime"), ("date", "IfcDate"), ("time", "IfcTime")] {
            if object.is_instance(&module.getattr(class)?)? {
                return Ok(Some(Self { type_name, text: object.call_method0("isoformat")?.extract()? }));
            }
        }
        Ok(None)
    }

    /// pandas has `NaT` where a column of dates has a blank.
    fn is_blank(&self) -> bool {
        self.text == "NaT"
    }

    pub fn into_value(self) -> OwnedValue {
        if self.is_blank() { OwnedValue::Nil } else { self.text.into() }
    }

    /// A time, or a moment with a zone, stays text.
    pub fn into_cell(self) -> Cell {
        if self.is_blank() {
            Cell::Empty
        } else if let Ok(moment) = self.text.parse() {
            Cell::DateTime(moment)
        } else if let Ok(day) = self.text.parse() {
            Cell::Date(day)
        } else {
            Cell::Text(self.text)
        }
    }

    /// The value to give an element's property, unless the property has it already.
    pub fn for_property(self, element: Element<'_>, set: &str, name: &str) -> Option<OwnedValue> {
        let old =
            element.property(set, name).and_then(|property| Some((property.value.single()?, property.value)));
        let Some((old, shown)) = old.filter(|_| !self.is_blank()) else {
            let has_type = element.instance().model().schema().named_type(self.type_name).is_some();
            let is_typed = has_type && !self.is_blank();
            return Some(if is_typed {
                OwnedValue::typed(self.type_name, self.text)
            } else {
                self.into_value()
            });
        };

        // pandas makes a moment of each day in a column.
        let day = self.text.strip_suffix(MIDNIGHT).unwrap_or(&self.text);
        match old {
            // The dates of IFC2X3 are instances, which text would replace.
            Value::Ref(_) if [day, &self.text].contains(&shown.to_string().as_str()) => None,
            Value::Typed(old) if old.type_name() == "IfcDate" && day != self.text => Some(day.into()),
            Value::Typed(old) if old.type_name() == "IfcDateTime" && self.type_name == "IfcDate" => {
                Some(format!("{day}{MIDNIGHT}").into())
            }
            Value::Typed(old) if old.type_name() == "IfcDate" => {
                Some(OwnedValue::typed(self.type_name, self.text))
            }
            _ => Some(self.text.into()),
        }
    }
}
