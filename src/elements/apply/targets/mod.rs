//! Turns an edited cell into an edit, with the type and the unit that its value must have.

mod types;
mod units;

use super::{
    columns::{Field, SheetColumn},
    compare::Dialect,
    edits::{Action, ValueChange, as_shown, is_same, plain},
    headings::BOUNDS,
    units::Converter,
    values::ValueReader,
};
use crate::{
    Code, Error, Instance, Model, OwnedValue, Result, Value,
    diagnostic::quoted,
    elements::{
        Cell, Element, Listing, PropertyValue,
        edit::{ENUMERATED, NewValue, SINGLE},
        list::Origin,
        properties::{SetReader, label},
    },
    schema::{NamedType, Type},
    semantics::attributes::items,
};
use foldhash::HashMap;
use types::{kind_of, label_of_origin};

/// A cell that differs from the model.
#[derive(Clone, Copy)]
pub(super) struct EditedCell<'c, 'd> {
    pub element: Element<'d>,
    pub field: &'c Field,
    pub column: &'c SheetColumn<'d>,
    /// `None` for an emptied one.
    pub entered: Option<&'c Cell>,
    /// The property that the element shows there, or the bounded one that lacks this bound.
    pub origin: Option<&'d Origin<'d>>,
    pub dialect: Dialect,
}

/// What an edit does and how it is reported, unless the value turns out to be the one that is there.
pub(super) type Planned = Option<(Action, ValueChange)>;

pub(super) struct Targets<'d> {
    model: &'d Model,
    listing: &'d Listing<'d>,
    sets: SetReader<'d>,
    /// The model's set templates by name, once they are needed.
    set_templates: Option<HashMap<&'d str, Instance<'d>>>,
    converter: Converter,
}

impl<'d> Targets<'d> {
    pub fn new(model: &'d Model, listing: &'d Listing<'d>) -> Self {
        Self {
            model,
            listing,
            sets: SetReader::default(),
            set_templates: None,
            converter: Converter::default(),
        }
    }

    /// `None` stands for an entity without such an attribute.
    pub fn attribute(&mut self, cell: EditedCell<'_, 'd>) -> Option<Result<Planned>> {
        let attribute = cell.element.entity()?.attribute(&cell.field.name)?;
        Some(self.declared_attribute(cell, attribute.name(), attribute.ty()))
    }

    fn declared_attribute(
        &mut self,
        cell: EditedCell<'_, 'd>,
        name: &'static str,
        declared: Type,
    ) -> Result<Planned> {
        let old = cell.element.get(name);
        let mut change =
            ValueChange { path: vec![name.to_owned()], old: old.and_then(plain), ..ValueChange::default() };

        // In a select, a value keeps the type that it has.
        let old_label = old.and_then(label);
        let ty = old_label.map_or(declared, Type::Named);
        let measure = if let Type::Named(named) = ty { Some(named) } else { None };
        let sample = old.filter(|old| plain(*old).is_some()).unwrap_or(Value::Real(0.0));
        let clues = self.listing.attribute_clues(cell.element.0, name, sample).unwrap_or_default();

        let unit = self.unit(cell, clues, measure, false)?;
        change.unit = unit.symbol;
        let Some(entered) = cell.entered else { return Ok(Some((Action::Attribute(name, None), change))) };

        let value =
            ValueReader { dialect: cell.dialect, conversion: unit.conversion.as_ref() }.read(entered, ty)?;
        let shown = as_shown(&value);
        if change.old.as_ref().is_some_and(|old| is_same(old, &shown)) {
            return Ok(None);
        }
        change.new = Some(shown);
        Ok(Some((Action::Attribute(name, Some(with_label(value, old_label))), change)))
    }

    pub fn property(&mut self, cell: EditedCell<'_, 'd>, is_quantity: bool) -> Result<Planned> {
        let EditedCell { field, column, origin, .. } = cell;
        let (path, bound) = path_of(field, origin.or(column.sample));
        if let Some(known) = origin.or(column.sample) {
            check_kind(known, bound.is_some())?;
        }

        let template = self.template(cell, &path);
        let mut new =
            NewValue { bound: bound.map(|(_, attribute)| attribute), ..NewValue::plain(OwnedValue::Nil) };
        let predefined = self.predefined_type(cell)?;
        let (entity, enumeration) = kind_of(cell, template);
        (new.entity, new.enumeration) = (Some(entity), enumeration.map(Instance::handle));

        let own_label = origin.and_then(label_of_origin);
        let value_label = match (predefined, cell.entered) {
            (Some(ty), _) => {
                if let Type::Named(named) = ty {
                    Some(named)
                } else {
                    None
                }
            }
            (None, None) => own_label,
            (None, Some(entered)) => Some(match own_label {
                Some(own) => own,
                None => self.new_label(cell, entered, template, enumeration, is_quantity)?,
            }),
        };

        let clues = self.unit_clues(cell, &path, value_label, enumeration);
        let may_name_unit = own_label.is_none() && predefined.is_none() && entity != ENUMERATED;
        let unit = self.unit(cell, clues, value_label, may_name_unit)?;
        new.unit = unit.to_name;

        let mut shown = None;
        if let (Some(entered), Some(ty)) = (cell.entered, predefined.or(value_label.map(Type::Named))) {
            let reader = ValueReader { dialect: cell.dialect, conversion: unit.conversion.as_ref() };
            let value_label = value_label.filter(|_| predefined.is_none());

            new.value = if entity == SINGLE || bound.is_some() {
                with_label(reader.read(entered, ty)?, value_label)
            } else {
                let mut known =
                    enumeration.map_or_else(Vec::new, |allowed| items(allowed, "EnumerationValues"));
                if let Some(PropertyValue::List(old) | PropertyValue::Enumerated(old)) =
                    origin.map(|origin| &origin.property.value)
                {
                    known.extend(old);
                }
                reader
                    .read_items(entered, ty, &known)?
                    .into_iter()
                    .map(|item| with_label(item, value_label))
                    .collect()
            };
            shown = Some(as_shown(&new.value));
        }

        let old = origin.and_then(|origin| shown_value(origin, new.bound));
        if matches!((&old, &shown), (Some(old), Some(new)) if is_same(old, new)) {
            return Ok(None);
        }

        let mut keys =
            vec![if is_quantity { "quantities" } else { "properties" }.to_owned(), field.set.clone()];
        keys.extend(path.iter().cloned().chain(bound.map(|(key, _)| key.to_owned())));
        let is_override = origin.is_some_and(|origin| origin.property.is_inherited) && shown.is_some();
        let change =
            ValueChange { path: keys, old: old.filter(|_| !is_override), new: shown, unit: unit.symbol };
        Ok(Some((Action::Property { set: field.set.clone(), is_quantity, path, new }, change)))
    }
}

/// The names down to the property, and the key and the attribute of the bound that the field is for.
pub(super) fn path_of(
    field: &Field,
    known: Option<&Origin<'_>>,
) -> (Vec<String>, Option<(&'static str, &'static str)>) {
    let Some(known) = known else { return (vec![field.name.clone()], None) };

    let mut path = known.within.clone();
    path.push(known.property.name.to_string());
    let key = field.name.strip_prefix(&path.join(".")).and_then(|rest| rest.strip_prefix('.'));
    (path, BOUNDS.into_iter().find(|(own, _)| Some(*own) == key))
}

fn check_kind(known: &Origin<'_>, is_for_bound: bool) -> Result<()> {
    let property = &known.property;
    let name = quoted(&property.name);
    let message = match &property.value {
        PropertyValue::Bounded(_) if !is_for_bound => {
            format!("{name} is a range, whose columns end in `.lower` and `.upper`")
        }
        PropertyValue::Table { .. } | PropertyValue::Complex(_) => {
            format!("{name} is an {}, which a cell cannot hold", property.instance.type_name())
        }
        value
            if property.instance.is_a("IfcPropertyReferenceValue")
                || value.single().is_some_and(Value::is_reference) =>
        {
            format!("{name} refers to another instance, which a cell cannot do")
        }
        _ => return Ok(()),
    };
    Err(Error::new(Code::WrongType, message))
}

fn with_label(value: OwnedValue, label: Option<&NamedType>) -> OwnedValue {
    match label {
        Some(label) => OwnedValue::typed(label.name(), value),
        None => value,
    }
}

/// The value that a cell replaces.
fn shown_value(origin: &Origin<'_>, bound: Option<&str>) -> Option<OwnedValue> {
    match &origin.property.value {
        PropertyValue::Single(value) => plain(*value),
        PropertyValue::List(values) | PropertyValue::Enumerated(values) if !values.is_empty() => {
            Some(OwnedValue::List(values.iter().copied().filter_map(plain).collect()))
        }
        PropertyValue::Bounded(_) => plain(origin.property.instance.get(bound?)?),
        _ => None,
    }
}
