//! One entry as a row.

use super::{
    Cell, Entry,
    draft::{Draft, Key, Origin, Section},
    templates,
};
use crate::{
    Instance, Value,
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

/// The columns between the attributes and the properties.
const RELATED: [&str; 18] = [
    "parent",
    "parent_name",
    "storey",
    "type_object",
    "predefined_type",
    "library",
    "materials",
    "material_parts",
    "classification_system",
    "classification_code",
    "classification_name",
    "documents",
    "groups",
    "property_set",
    "unit",
    "values",
    "templates",
    "si_factor",
];

/// The instances whose attributes are further columns, as in `room.LongName`. `space` is IFC's word for a room.
const FURTHER: [&str; 5] = ["building", "storey", "room", "space", "type_object"];

/// The name of a column that is no attribute and no property, for a heading in any letter case.
pub(in crate::elements) fn fixed_column(heading: &str) -> Option<&'static str> {
    let all = ["file", "id", "type"].iter().chain(&RELATED).chain(&FURTHER);
    all.copied().find(|name| name.eq_ignore_ascii_case(heading))
}

/// Whether a heading or a pattern asks for a further column.
pub(in crate::elements) fn names_further_column(heading: &str) -> bool {
    // A set may well be named `Room`, so before a dot the letter case counts.
    match heading.split_once(['.', '*']) {
        Some((first_word, _)) => FURTHER.contains(&first_word),
        None => fixed_column(heading).is_some_and(|name| FURTHER.contains(&name) && !RELATED.contains(&name)),
    }
}

fn own_key(name: &str) -> Key<'_> {
    let position = LEADING.iter().position(|leading| *leading == name);
    Key::new(position.map_or(Section::Attribute, |position| Section::Leading(position as u8)), "", name)
}

/// The columns that even a table without rows has.
pub(super) fn add_fixed_columns(draft: &mut Draft<'_>) {
    for name in ["id", "type", "Name"] {
        draft.put(own_key(name), Cell::Empty);
    }
}

pub(super) fn add<'a>(entry: &Entry<'a>, draft: &mut Draft<'a>) {
    draft.start_row();
    add_own(entry, draft);

    let factor = entry.own_unit.as_ref().and_then(Unit::factor).map_or(Cell::Empty, Cell::Real);
    let cells = related(entry).map(text).into_iter().chain([factor]);
    for ((position, name), cell) in (0..).zip(RELATED).zip(cells) {
        if cell != Cell::Empty {
            draft.put(Key::new(Section::Related(position), "", name), cell);
        }
    }
    if entry.listing.has_further_columns {
        add_further(entry, draft);
    }

    let sets = &entry.facts.sets;
    for (section, sets) in [(Section::Property, &sets.properties), (Section::Quantity, &sets.quantities)] {
        for set in sets {
            for property in &set.properties {
                add_property(entry, Key::new(section, &set.name, &property.name), property, &[], draft);
            }
        }
    }
}

fn add_own(entry: &Entry<'_>, draft: &mut Draft<'_>) {
    let element = entry.element;
    if let Some(file) = &entry.listing.file {
        draft.put(own_key("file"), text(file.clone()));
    }
    draft.put(own_key("id"), text(element.id().to_string()));
    draft.put(own_key("type"), text(element.type_name().to_owned()));

    for (name, value) in simple_attributes(element.0) {
        add_attribute(entry, element.0, own_key(name), value, draft);
    }
}

fn add_attribute(
    entry: &Entry<'_>,
    holder: Instance<'_>,
    key: Key<'_>,
    value: Value<'_>,
    draft: &mut Draft<'_>,
) {
    let declared = match holder.entity().and_then(|entity| Some(entity.attribute(key.name)?.ty())) {
        Some(Type::Named(named)) => Some(named.name()),
        _ => None,
    };
    let unit =
        entry.listing.attribute_clues(holder, key.name, value).and_then(|clues| entry.listing.symbol(clues));
    draft.put(key.with_unit(unit), cell(value, declared));
}

fn add_further(entry: &Entry<'_>, draft: &mut Draft<'_>) {
    let instances = [entry.building, entry.location.storey, entry.room, entry.room, entry.type_object];

    for ((position, prefix), instance) in (0..).zip(FURTHER).zip(instances) {
        let Some(instance) = instance else { continue };
        let section = Section::Further(position);

        if !RELATED.contains(&prefix) {
            draft.put(Key::new(section, "", prefix), text(instance.name().unwrap_or_default().to_owned()));
        }
        draft.put(Key::new(section, prefix, "id"), text(instance.id().to_string()));
        draft.put(Key::new(section, prefix, "type"), text(instance.type_name().to_owned()));
        for (name, value) in simple_attributes(instance.0) {
            add_attribute(entry, instance.0, Key::new(section, prefix, name), value, draft);
        }
    }
}

/// The text under each of [`RELATED`] but the last.
fn related(entry: &Entry<'_>) -> [String; 17] {
    let Entry { element, location, facts, listing, .. } = entry;
    let name = |element: Option<Element<'_>>| element.and_then(Element::name).unwrap_or_default().to_owned();
    let classes = || facts.classifications.iter();
    let unit = templates::unit(element.0).and_then(|unit| listing.defined_symbol(unit));
    let unit = unit.or(entry.own_unit.as_ref().map(Unit::symbol));

    [
        location.parent.map(|parent| parent.id().to_string()).unwrap_or_default(),
        name(location.parent),
        name(location.storey),
        name(entry.type_object),
        entry.predefined_type.unwrap_or_default().to_owned(),
        name(entry.library),
        joined(entry.material_names()),
        joined(entry.material_parts().iter().map(|part| part_words(part, entry))),
        joined(classes().map(|class| class.system.unwrap_or_default())),
        joined(classes().map(|class| class.code.unwrap_or_default())),
        joined(classes().map(|class| class.name.unwrap_or_default())),
        joined(facts.documents.iter().map(document_words)),
        joined(entry.groups.iter().map(|group| group.name().unwrap_or(group.type_name()))),
        name(entry.set_template),
        unit.unwrap_or_default().to_owned(),
        joined(templates::values(element.0).into_iter().map(words)),
        joined(entry.templates.iter().map(|template| member_name(template.instance))),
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

/// `within` has the complex properties around it, the outermost first.
fn add_property<'a>(
    entry: &Entry<'_>,
    key: Key<'_>,
    property: &Property<'a>,
    within: &[&Property<'a>],
    draft: &mut Draft<'a>,
) {
    let unit = entry.listing.symbol(property.unit_clues());
    let below = |name: &str| format!("{}.{name}", key.name);
    let origin = || {
        let mut property = property.clone();
        property.is_inherited |= within.first().is_some_and(|outermost| outermost.is_inherited);
        Origin { property, within: within.iter().map(|complex| complex.name.to_string()).collect() }
    };

    match &property.value {
        PropertyValue::Complex(members) if !members.is_empty() => {
            let within = [within, &[property]].concat();
            for member in members {
                add_property(entry, key.with_name(&below(&member.name)), member, &within, draft);
            }
        }
        PropertyValue::Bounded(bounds) if bounds.named().next().is_some() => {
            for (name, value) in bounds.named() {
                let cell = cell(value, None);
                draft.put_property(key.with_name(&below(name)).with_unit(unit), cell, &origin);
            }
        }
        PropertyValue::Table { defining, .. } => {
            let defining_unit = entry.listing.symbol(property.defining_unit_clues(defining));
            let units = defining_unit
                .or(unit)
                .map(|_| format!("{} → {}", defining_unit.unwrap_or("1"), unit.unwrap_or("1")));
            draft.put_property(key.with_unit(units.as_deref()), text(property.value.to_string()), &origin);
        }
        other => {
            let cell = other.single().map_or_else(|| text(other.to_string()), |value| cell(value, None));
            draft.put_property(key.with_unit(unit), cell, &origin);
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
