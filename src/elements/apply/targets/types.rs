//! Which kind of property, and which type of value, an edited cell stands for.

use super::{EditedCell, Targets};
use crate::{
    Code, Error, Instance, Result,
    elements::{
        Cell,
        apply::{columns::Field, findings::refusal, spelling},
        edit::{ENUMERATED, LIST, SINGLE, label_of},
        list::Origin,
        properties::{attachments, member_attribute, set_name},
    },
    schema::{NamedType, Type},
    semantics::attributes::text,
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

impl<'d> Targets<'d> {
    /// The declared type, if the column is for an attribute of a predefined set such as `IfcDoorLiningProperties`.
    pub(super) fn predefined_type(&self, cell: EditedCell<'_, 'd>) -> Result<Option<Type>> {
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
    pub(super) fn template(&mut self, cell: EditedCell<'_, 'd>, path: &[String]) -> Option<Instance<'d>> {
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
    pub(super) fn own_set(&self, cell: EditedCell<'_, 'd>) -> Option<Instance<'d>> {
        attachments(cell.element.0)
            .into_iter()
            .map(|found| found.set)
            .rfind(|set| set_name(*set) == cell.field.set)
    }

    pub(super) fn own_template(&mut self, cell: EditedCell<'_, 'd>, path: &[String]) -> Option<Instance<'d>> {
        let set_template = self.sets.template(self.own_set(cell)?)?;
        self.member_template(set_template, path)
    }

    fn member_template(&mut self, set_template: Instance<'d>, path: &[String]) -> Option<Instance<'d>> {
        path.iter().try_fold(set_template, |holder, name| self.sets.member_template(holder, name))
    }

    /// The type of a value that replaces none: its enumeration's, its template's, its column's, and only then its own.
    pub(super) fn new_label(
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
}

/// Whether the property is single, a list or enumerated, and its enumeration.
pub(super) fn kind_of<'d>(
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

pub(super) fn label_of_origin(origin: &Origin<'_>) -> Option<&'static NamedType> {
    origin.property.declared_type().or_else(|| label_of(origin.property.instance))
}
