//! Routines for histories, classifications, properties and other resources.

use super::{super::twin, Migrator};
use crate::{
    Instance, OwnedValue,
    model::lexical,
    schema::Type,
    semantics::attributes::{integer, text},
};

/// From IFC4 on, a history that tells of a change has to date it.
pub fn dated_change<'a>(migrator: &mut Migrator<'a>, history: Instance<'a>) -> Option<()> {
    text(history, "ChangeAction").filter(|action| !matches!(*action, "NOCHANGE" | "NOTDEFINED"))?;
    migrator.fill(twin(history), "LastModifiedDate", integer(history, "CreationDate")?)?;

    let message = "a change needs a date, which is taken from CreationDate";
    migrator.report.changed(history, Some("LastModifiedDate"), message);
    Some(())
}

/// A property that refers to a date holds it as text.
pub fn date_property<'a>(migrator: &mut Migrator<'a>, property: Instance<'a>) -> Option<()> {
    let select = Type::Named(migrator.target.schema().named_type("IfcValue")?);
    let date = migrator.fit_as_text(property.follow("PropertyReference")?, select)?;

    migrator.recast(property, "IfcPropertySingleValue")?;
    let destination = migrator.attribute(twin(property), "NominalValue")?;
    migrator.target.put_cell(twin(property), destination.index(), date.cell);

    if property.get("UsageName").is_some() {
        migrator.report.lost(property, Some("UsageName"), "a single value has no place for it");
    }
    Some(())
}

/// From IFC4 on, a time series needs an external reference.
pub fn series_reference<'a>(migrator: &mut Migrator<'a>, series: Instance<'a>) -> Option<()> {
    let inverse = migrator.new_entity(series)?.inverse("HasExternalReference")?;
    if inverse.min() == 0 || series.inverse("DocumentedBy").next().is_some() {
        return None;
    }

    let reference = migrator.add("IfcLibraryReference", [("Name", series.get("Name")?.into_owned())])?;
    let ends = [("RelatingReference", reference.into()), ("RelatedResourceObjects", [twin(series)].into())];
    migrator.add("IfcExternalReferenceRelationship", ends)?;

    migrator.report.changed(
        series,
        None,
        "a time series needs an external reference, and gets one of its name",
    );
    Some(())
}

/// The facets of a notation make up one code.
pub fn notation<'a>(migrator: &mut Migrator<'a>, notation: Instance<'a>) -> Option<()> {
    let facets: Vec<_> = notation.follow_all("NotationFacets").collect();
    let values: Vec<_> = facets.iter().filter_map(|facet| text(*facet, "NotationValue")).collect();
    migrator
        .spend(values.iter().map(|value| value.len()).sum::<usize>(), "joining the facets of notations")?;
    migrator.put(twin(notation), "Identification", values.join(" "))?;

    migrator.folded.extend(facets.into_iter().map(twin));
    migrator.report.changed(notation, Some("NotationFacets"), "the facets are joined in Identification");
    Some(())
}

/// Only an item at the top names its classification. The others name their parent.
pub fn item_source<'a>(migrator: &mut Migrator<'a>, item: Instance<'a>) -> Option<()> {
    if item.inverse("IsClassifiedItemIn").next().is_some() {
        migrator.report.changed(item, Some("ItemOf"), "the value is left out: the item's parent leads to it");
        return Some(());
    }

    migrator.put(twin(item), "ReferencedSource", twin(item.follow("ItemOf")?))?;
    migrator.report.changed(item, Some("ItemOf"), "the value moves to ReferencedSource");
    Some(())
}

pub fn font_family<'a>(migrator: &mut Migrator<'a>, font: Instance<'a>) -> Option<()> {
    migrator.fill(twin(font), "FontFamily", [font.get("Name")?.as_str()?])?;
    migrator.report.changed(font, Some("FontFamily"), "a font needs a family, which is taken from Name");
    Some(())
}

/// In IFC4X3 a count is whole, and any other number is a quantity of its own kind.
pub fn count<'a>(migrator: &mut Migrator<'a>, quantity: Instance<'a>) -> Option<()> {
    let value = quantity.get("CountValue")?;

    match value.as_f64() {
        Some(number) if lexical::whole(number).is_none() => {
            migrator.recast(quantity, "IfcQuantityNumber")?;
            migrator.put(twin(quantity), "NumberValue", number)
        }
        Some(number) => migrator.put(twin(quantity), "CountValue", OwnedValue::Real(number)),
        None => migrator.put(twin(quantity), "CountValue", value.into_owned()),
    }
}
