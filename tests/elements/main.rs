//! The building's view: hierarchy, properties, units, materials, catalogues, edits and tables.

#[path = "../support/mod.rs"]
mod support;

mod applying;
mod associations;
mod authoring;
mod bad_input;
mod columns;
mod editing;
mod exact_edits;
mod growth;
mod hierarchy;
mod libraries;
mod predefined_types;
mod properties;
mod releases;
#[cfg(feature = "spreadsheet")]
mod saved_sheets;
mod tables;
mod units;

use ifcxml::{
    Model,
    elements::{self, Element, ListFormat, Listing, Selection},
};
use serde_json::Value;
use support::{codes, step_text};

fn office() -> Model {
    ifcxml::from_str(include_str!("../../examples/office.ifc")).unwrap()
}

/// A STEP model in which `..` stands for the GlobalId and the owner history. Attributes at the end may be left out.
fn model_of(schema: &str, data: &str) -> Model {
    ifcxml::from_str(&text_of(schema, data)).unwrap()
}

fn text_of(schema: &str, data: &str) -> String {
    let mut text = String::new();
    for (number, piece) in data.split("(..").enumerate() {
        if number > 0 {
            text += &format!("('{number:022}',$");
        }
        text += piece;
    }
    step_text(schema, &text)
}

fn model(data: &str) -> Model {
    model_of("IFC4", data)
}

/// Wall `#1`, with one set `Set` of these members.
fn wall_with(members: &str, data: &str) -> Model {
    model(&format!(
        "#1=IFCWALL(..,'Wall'); #2=IFCPROPERTYSET(..,'Set',$,({members}));
         #3=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#2); {data}"
    ))
}

fn element<'a>(model: &'a Model, id: &str) -> Element<'a> {
    Element::new(model.by_id(id).unwrap_or_else(|| panic!("no instance {id}")))
}

fn named<'a>(model: &'a Model, name: &str) -> Element<'a> {
    let mut objects = model.by_type("IfcObjectDefinition").map(Element::new);
    objects.find(|object| object.name() == Some(name)).unwrap_or_else(|| panic!("no object {name}"))
}

fn names<'a>(elements: impl IntoIterator<Item = Element<'a>>) -> Vec<&'a str> {
    elements.into_iter().map(|element| element.name().unwrap_or_default()).collect()
}

fn entries(model: &Model, selection: &Selection) -> Vec<Value> {
    let listing = Listing::new(model, selection).unwrap();
    listing.entries().map(|entry| serde_json::to_value(entry).unwrap()).collect()
}

fn entry(model: &Model, id: &str) -> Value {
    entries(model, &Selection::new().id(id)).remove(0)
}

/// The codes of the warnings that listing every object gives.
fn warnings(model: &Model) -> Vec<&'static str> {
    codes(Listing::new(model, &Selection::new()).unwrap().warnings())
}

fn written(model: &Model, selection: &Selection, format: ListFormat) -> String {
    let mut bytes = Vec::new();
    elements::write(&mut bytes, &[Listing::new(model, selection).unwrap()], format).unwrap();
    String::from_utf8(bytes).unwrap()
}
