//! Turns an edited cell into an edit, with the type and the unit that its value must have.

use super::{
    columns::{Field, SheetColumn},
    compare::Dialect,
    edits::{Action, ValueChange, as_shown, is_same, plain},
    findings::refusal,
    headings::BOUNDS,
    spelling,
    units::{Conversion, Converter},
    values::ValueReader,
};
use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result, Value,
    diagnostic::quoted,
    elements::{
        Cell, Element, Listing, PropertyValue,
        edit::{ENUMERATED, LIST, NewValue, SINGLE, label_of},
        list::Origin,
        properties::{SetReader, attachments, label, member_attribute, set_name},
    },
    schema::{NamedType, Type},
    semantics::{
        attributes::{items, text},
        units::{UnitClues, UnitSource, kind_of_measure, template_unit},
    },
};
use foldhash::HashMap;

/// The measure of each kind of template for a quantity.
const QUANTITY_TEMPLATES: [(&str, &str); 7] = [
    ("Q_LENGTH", "IfcLengthMeasure"),
    ("Q_AREA", "IfcAreaMeasure"),
    ("Q_VOLUME", "IfcVolumeMeasure"),
    ("Q_WEIGHT", "IfcMassMeasure"),
    ("Q_TIME", "IfcTimeMeasure"),
    ("Q_COUNT", "IfcCountMeasure"),
    ("Q_NUMBER", "IfcNumericMeasure"),
];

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

/// The unit of a new value.
#[derive(Default)]
struct TargetUnit {
    conversion: Option<Conversion>,
    /// The unit that the property has to name.
    to_name: Option<Handle>,
    symbol: Option<String>,
}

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

    /// The declared type, if the column is for an attribute of a predefined set such as `IfcDoorLiningProperties`.
    fn predefined_type(&self, cell: EditedCell<'_, 'd>) -> Result<Option<Type>> {
        let Field { set, name, .. } = cell.field;
        let entity_name = set.split_once('#').map_or(set.as_str(), |(entity, _)| entity);
        let is_predefined =
            |set: Instance<'_>| member_attribute(set).is_none() && set.type_name() == entity_name;

        let is_listed_so =
            cell.origin.or(cell.column.sample).map(|known| is_predefined(known.property.instance));
        let Some(entity) = self.model.schema().entity(entity_name).filter(|_| is_listed_so != Some(false))
        else {
            return Ok(None);
        };
        if attachments(cell.element.0).iter().any(|found| is_predefined(found.set)) {
            return Ok(Some(entity.try_attribute(name)?.ty()));
        }
        match is_listed_so {
            Some(_) => Err(refusal(format!(
                "the element has no {set} of its own; one of its type is edited in the type's row"
            ))),
            None => Ok(None),
        }
    }

    /// The template of the property: that of the element's set, of the same column, or of a set template of that name.
    fn template(&mut self, cell: EditedCell<'_, 'd>, path: &[String]) -> Option<Instance<'d>> {
        if let Some(origin) = cell
            .origin
            .filter(|origin| origin.property.template().is_some() || label_of_origin(origin).is_some())
        {
            return origin.property.template();
        }
        let own = self.own_template(cell, path);
        own.or_else(|| cell.column.sample?.property.template()).or_else(|| {
            let model = self.model;
            let by_name = self.set_templates.get_or_insert_with(|| {
                let mut by_name = HashMap::default();
                for template in model.by_type("IfcPropertySetTemplate") {
                    by_name.entry(text(template, "Name").unwrap_or_default()).or_insert(template);
                }
                by_name
            });
            let set_template = *by_name.get(cell.field.set.as_str())?;
            self.member_template(set_template, path)
        })
    }

    /// The set that a new property joins.
    fn own_set(&self, cell: EditedCell<'_, 'd>) -> Option<Instance<'d>> {
        attachments(cell.element.0)
            .into_iter()
            .map(|found| found.set)
            .rfind(|set| set_name(*set) == cell.field.set)
    }

    fn own_template(&mut self, cell: EditedCell<'_, 'd>, path: &[String]) -> Option<Instance<'d>> {
        let set_template = self.sets.template(self.own_set(cell)?)?;
        self.member_template(set_template, path)
    }

    fn member_template(&mut self, set_template: Instance<'d>, path: &[String]) -> Option<Instance<'d>> {
        path.iter().try_fold(set_template, |holder, name| self.sets.member_template(holder, name))
    }

    /// The type of a value that replaces none: its enumeration's, its template's, its column's, and only then its own.
    fn new_label(
        &self,
        cell: EditedCell<'_, 'd>,
        entered: &Cell,
        template: Option<Instance<'d>>,
        enumeration: Option<Instance<'d>>,
        is_quantity: bool,
    ) -> Result<&'static NamedType> {
        let schema = self.model.schema();
        let of_template = || {
            let kind = text(template?, "TemplateType");
            let quantity =
                QUANTITY_TEMPLATES.iter().find(|(own, _)| Some(*own) == kind).map(|(_, measure)| *measure);
            let named = schema.named_type(quantity.or_else(|| text(template?, "PrimaryMeasureType"))?)?;
            let value = Type::Named(schema.named_type("IfcValue")?);
            (value.admits_named(named) && Type::Named(named).select_members().is_none()).then_some(named)
        };
        let known = enumeration
            .and_then(label_of)
            .or_else(of_template)
            .or_else(|| label_of_origin(cell.column.sample?))
            .or_else(|| cell.column.unit.as_ref()?.measure(self.model));
        if let Some(known) = known {
            return Ok(known);
        }
        if is_quantity {
            let message = "a new quantity needs the unit of a length, an area, a volume, a mass or a time in its heading, \
                           such as `[m²]`";
            return Err(Error::new(Code::WrongType, message));
        }

        let entries = cell.column.entries;
        let is_boolean_word =
            |text: &str| !entries.has_other_than_boolean && spelling::boolean(text).is_some();
        let name = match entered {
            Cell::Boolean(_) => "IfcBoolean",
            Cell::Integer(_) if !entries.has_fraction && cell.column.unit.is_none() => "IfcInteger",
            Cell::Integer(_) | Cell::Real(_) => "IfcReal",
            Cell::Date(_) => "IfcDate",
            Cell::DateTime(_) => "IfcDateTime",
            // CSV has no other way to hold a boolean, and a catalogue's labels have units too.
            Cell::Text(text) if cell.dialect.is_csv() && is_boolean_word(text) => "IfcBoolean",
            Cell::Text(_) if cell.column.unit.is_some() && !cell.column.is_listed => "IfcReal",
            Cell::Text(text) if text.chars().count() > 255 => "IfcText",
            _ => "IfcLabel",
        };
        // IFC2X3 has no type for a date.
        schema
            .named_type(name)
            .or_else(|| schema.named_type("IfcLabel"))
            .ok_or_else(|| refusal("the release has no labels"))
    }

    /// What gives the value its unit if the property names no other.
    fn unit_clues(
        &mut self,
        cell: EditedCell<'_, 'd>,
        path: &[String],
        value_label: Option<&NamedType>,
        enumeration: Option<Instance<'d>>,
    ) -> UnitClues<'d> {
        let kind = value_label.and_then(|measure| kind_of_measure(self.model.release(), measure));
        let owner = Some(cell.element.handle());

        match cell.origin {
            // A property without a value has no measure yet, and so no unit from its type's library.
            Some(origin) if origin.property.is_inherited && label_of_origin(origin).is_none() => {
                UnitClues { kind, owner, ..origin.property.unit_clues() }
            }
            Some(origin) => UnitClues { kind, ..origin.property.unit_clues() },
            None => UnitClues {
                stated: enumeration.and_then(|enumeration| enumeration.get("Unit")),
                kind,
                owner: self
                    .own_set(cell)
                    .filter(|set| self.sets.is_declared_by_library(*set))
                    .map(Instance::handle)
                    .or(owner),
                template: self.own_template(cell, path).and_then(|template| template_unit(template, false)),
                holder: None,
            },
        }
    }

    fn unit(
        &mut self,
        cell: EditedCell<'_, 'd>,
        clues: UnitClues<'d>,
        measure: Option<&NamedType>,
        may_name: bool,
    ) -> Result<TargetUnit> {
        let units = &self.listing.units;
        let own = units.find(clues);
        let unchanged =
            TargetUnit { symbol: own.map(|own| own.unit.symbol().to_owned()), ..TargetUnit::default() };
        let Some(heading) = cell.column.unit.as_ref().filter(|_| cell.entered.is_some()) else {
            return Ok(unchanged);
        };
        if unchanged.symbol.as_ref() == Some(&heading.symbol) {
            return Ok(unchanged);
        }

        // A new value takes the unit of the others in its column, unless it has one from its property or its template.
        let is_free = own.is_none_or(|own| {
            cell.column.is_listed && matches!(own.source, UnitSource::Project | UnitSource::Library)
        });
        let of_column = cell.column.sample.and_then(|sample| units.find(sample.property.unit_clues()));
        let definition = of_column
            .filter(|found| found.unit.symbol() == heading.symbol)
            .and_then(|found| found.definition);
        let fits_measure = clues.kind.is_none() || heading.to_si(self.model, measure).is_ok();
        let to_name =
            definition.or(heading.definition.filter(|_| fits_measure)).filter(|_| may_name && is_free);

        match own {
            _ if to_name.is_some() => {
                Ok(TargetUnit { to_name, symbol: Some(heading.symbol.clone()), conversion: None })
            }
            Some(own) => Ok(TargetUnit {
                conversion: Some(self.converter.between(self.model, heading, own)?),
                ..unchanged
            }),
            None => Ok(TargetUnit { conversion: Some(heading.to_si(self.model, measure)?), ..unchanged }),
        }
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

/// Whether the property is single, a list or enumerated, and its enumeration.
fn kind_of<'d>(
    cell: EditedCell<'_, 'd>,
    template: Option<Instance<'d>>,
) -> (&'static str, Option<Instance<'d>>) {
    let of_property = |origin: &Origin<'d>| {
        let instance = origin.property.instance;
        let entity = [LIST, ENUMERATED].into_iter().find(|entity| *entity == instance.type_name());
        (entity.unwrap_or(SINGLE), instance.follow("EnumerationReference"))
    };

    match (cell.origin, template.and_then(|template| text(template, "TemplateType"))) {
        (Some(origin), _) => of_property(origin),
        (None, Some("P_ENUMERATEDVALUE")) => {
            (ENUMERATED, template.and_then(|template| template.follow("Enumerators")))
        }
        (None, Some("P_LISTVALUE")) => (LIST, None),
        (None, Some("P_SINGLEVALUE")) => (SINGLE, None),
        (None, _) => cell.column.sample.map_or((SINGLE, None), of_property),
    }
}

fn label_of_origin(origin: &Origin<'_>) -> Option<&'static NamedType> {
    origin.property.declared_type().or_else(|| label_of(origin.property.instance))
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
