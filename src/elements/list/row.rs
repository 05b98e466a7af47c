//! One entry as a row.

use super::{
    Cell, Entry,
    draft::{Draft, Key, Section},
    templates,
};
use crate::{
    Value,
    elements::{
        Document, Element, MaterialPart, Property, PropertyValue, Unit,
        properties::{member_name, words},
        summary::simple_attributes,
        summary::summary,
    },
    model::time,
    schema::Type,
    semantics::dates::DateText,
};

/// The columns before the other attributes.
const LEADING: [&str; 5] = ["file", "id", "type", "GlobalId", "Name"];

fn own_key(name: &str) -> Key<'_> {
    let position = LEADING.iter().position(|leading| *leading == name);
    Key::new(position.map_or(Section::Attribute, |position| Section::Leading(position as u8)), "", name)
}

/// The columns that even a table without rows has.
pub(super) fn add_fixed_columns(draft: &mut Draft) {
    for name in ["id", "type", "Name"] {
        draft.put(own_key(name), Cell::Empty);
    }
}

pub(super) fn add(entry: &Entry<'_>, draft: &mut Draft) {
    draft.start_row();
    add_own(entry, draft);

    let factor = entry.own_unit.as_ref().and_then(Unit::factor).map_or(Cell::Empty, Cell::Real);
    let cells = related(entry).map(|(name, words)| (name, text(words)));
    for (position, (name, cell)) in (0..).zip(cells.into_iter().chain([("si_factor", factor)])) {
        if cell != Cell::Empty {
            draft.put(Key::new(Section::Related(position), "", name), cell);
        }
    }

    let sets = &entry.facts.sets;
    for (section, sets) in [(Section::Property, &sets.properties), (Section::Quantity, &sets.quantities)] {
        for set in sets {
            for property in &set.properties {
                add_property(entry, Key::new(section, &set.name, &property.name), property, draft);
            }
        }
    }
}

fn add_own(entry: &Entry<'_>, draft: &mut Draft) {
    let element = entry.element;
    if let Some(file) = &entry.listing.file {
        draft.put(own_key("file"), text(file.clone()));
    }
    draft.put(own_key("id"), text(element.id().to_string()));
    draft.put(own_key("type"), text(element.type_name().to_owned()));

    for (name, value) in simple_attributes(element.0) {
        let declared = match element.entity().and_then(|entity| Some(entity.attribute(name)?.ty())) {
            Some(Type::Named(named)) => Some(named.name()),
            _ => None,
        };
        let unit = entry.attribute_clues(name, value).and_then(|clues| entry.listing.symbol(clues));
        draft.put(own_key(name).with_unit(unit), cell(value, declared));
    }
}

/// The columns between the attributes and the properties.
fn related(entry: &Entry<'_>) -> [(&'static str, String); 17] {
    let Entry { element, location, facts, listing, .. } = entry;
    let name = |element: Option<Element<'_>>| element.and_then(Element::name).unwrap_or_default().to_owned();
    let classes = || facts.classifications.iter();
    let unit = templates::unit(element.0).and_then(|unit| listing.defined_symbol(unit));
    let unit = unit.or(entry.own_unit.as_ref().map(Unit::symbol));

    [
        ("parent", location.parent.map(|parent| parent.id().to_string()).unwrap_or_default()),
        ("parent_name", name(location.parent)),
        ("storey", name(location.storey)),
        ("type_object", name(entry.type_object)),
        ("predefined_type", entry.predefined_type.unwrap_or_default().to_owned()),
        ("library", name(entry.library)),
        ("materials", joined(entry.material_names())),
        ("material_parts", joined(entry.material_parts().iter().map(|part| part_words(part, entry)))),
        ("classification_system", joined(classes().map(|class| class.system.unwrap_or_default()))),
        ("classification_code", joined(classes().map(|class| class.code.unwrap_or_default()))),
        ("classification_name", joined(classes().map(|class| class.name.unwrap_or_default()))),
        ("documents", joined(facts.documents.iter().map(document_words))),
        ("groups", joined(entry.groups.iter().map(|group| group.name().unwrap_or(group.type_name())))),
        ("property_set", name(entry.set_template)),
        ("unit", unit.unwrap_or_default().to_owned()),
        ("values", joined(templates::values(element.0).into_iter().map(words))),
        ("templates", joined(entry.templates.iter().map(|template| member_name(template.instance)))),
    ]
}

/// Empty parts keep their places, so that columns side by side line up, unless all are empty.
fn joined<T: std::borrow::Borrow<str>>(parts: impl IntoIterator<Item = T>) -> String {
    let parts: Vec<T> = parts.into_iter().collect();
    if parts.iter().all(|part| part.borrow().is_empty()) { String::new() } else { parts.join("; ") }
}

/// Such as `Brick 240 mm`, `Frame: Oak 0.3` or `S235 IPE200`.
fn part_words(part: &MaterialPart<'_>, entry: &Entry<'_>) -> String {
    let material = part.material.and_then(Element::name);
    let words = [
        part.name.filter(|name| Some(*name) != material).map(|name| format!("{name}:")),
        material.map(str::to_owned),
        part.profile.map(|profile| summary(profile.0)),
        part.thickness.map(|thickness| thickness.to_string()),
        entry.listing.symbol(part.unit_clues()).map(str::to_owned),
        part.fraction.map(|fraction| fraction.to_string()),
    ];
    let words: Vec<_> = words.into_iter().flatten().collect();
    words.join(" ").trim_end_matches(':').to_owned()
}

fn document_words(document: &Document<'_>) -> String {
    match (document.name.or(document.code).or(document.description), document.location) {
        (Some(name), Some(location)) => format!("{name} ({location})"),
        (name, location) => name.or(location).unwrap_or(document.instance.type_name()).to_owned(),
    }
}

fn add_property(entry: &Entry<'_>, key: Key<'_>, property: &Property<'_>, draft: &mut Draft) {
    let unit = entry.listing.symbol(property.unit_clues());
    let below = |name: &str| format!("{}.{name}", key.name);

    match &property.value {
        PropertyValue::Complex(members) if !members.is_empty() => {
            for member in members {
                add_property(entry, key.with_name(&below(&member.name)), member, draft);
            }
        }
        PropertyValue::Bounded(bounds) if bounds.named().next().is_some() => {
            for (name, value) in bounds.named() {
                draft.put(key.with_name(&below(name)).with_unit(unit), cell(value, None));
            }
        }
        PropertyValue::Table { defining, .. } => {
            let defining_unit = entry.listing.symbol(property.defining_unit_clues(defining));
            let units = defining_unit
                .or(unit)
                .map(|_| format!("{} → {}", defining_unit.unwrap_or("1"), unit.unwrap_or("1")));
            draft.put(key.with_unit(units.as_deref()), text(property.value.to_string()));
        }
        other => {
            let cell = other.single().map_or_else(|| text(other.to_string()), |value| cell(value, None));
            draft.put(key.with_unit(unit), cell);
        }
    }
}

fn text(text: String) -> Cell {
    if text.is_empty() { Cell::Empty } else { Cell::Text(text) }
}

/// `declared` is the type of a value that has no label.
fn cell(value: Value<'_>, declared: Option<&str>) -> Cell {
    match value {
        Value::Typed(typed) => cell(typed.value(), Some(typed.type_name())),
        Value::Boolean(boolean) => Cell::Boolean(boolean),
        Value::Integer(integer) => Cell::Integer(integer),
        Value::Real(real) => Cell::Real(real),
        Value::Text(written) if matches!(declared, Some("IfcDate" | "IfcDateTime")) => calendar_cell(written),
        Value::Text(written) => text(written.to_owned()),
        Value::Ref(target) => {
            DateText::of(target).map_or_else(|| text(summary(target)), |date| calendar_cell(&date.text))
        }
        other => text(words(other)),
    }
}

fn calendar_cell(written: &str) -> Cell {
    let has_no_zone = written.len() == "2026-01-31".len();

    match (time::date(written), time::date_time(written)) {
        (Some(date), _) if has_no_zone => Cell::Date(date),
        (_, Some((moment, None))) => Cell::DateTime(moment),
        _ => text(written.to_owned()),
    }
}
