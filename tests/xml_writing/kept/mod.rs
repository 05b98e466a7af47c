//! Saving into the kept source.

mod corpus;
mod labels;
mod places;
mod random;
mod styles;

use crate::support::*;
use ifcxml::{
    Code, Extra, Format, Handle, Instance, List, Model, ReadOptions, Release, Value, schema::AggregateKind,
};
use std::{
    collections::HashMap,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash},
};

fn kept(text: &str) -> Model {
    ReadOptions::new().keep_source(true).read_str(text).unwrap()
}

fn at(model: &Model, id: &str) -> Handle {
    model.by_id(id).unwrap_or_else(|| panic!("no instance {id}")).handle()
}

/// The saved text, which must have been edited in place and read as the model.
#[track_caller]
fn saved(model: &Model) -> String {
    let (text, warnings) = write(model, Format::Xml);
    assert!(warnings.iter().all(|warning| warning.code != Code::SourceNotKept), "{warnings:?}");

    let again = ifcxml::from_str(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert_eq!((again.release(), again.header()), (model.release(), model.header()));
    assert!(shape(&again) == shape(model), "another model:\n{text}");
    text
}

/// Edits the instances in `before`, and expects `after`.
#[track_caller]
fn assert_edit(before: &str, edit: impl FnOnce(&mut Model) -> ifcxml::Result<()>, after: &str) {
    let document = |body: &str| attribute_layout(Release::Ifc4Add2, body.trim_start_matches('\n'));
    assert_document_edit(&document(before), edit, &document(after));
}

#[track_caller]
fn assert_document_edit(before: &str, edit: impl FnOnce(&mut Model) -> ifcxml::Result<()>, after: &str) {
    let mut model = kept(before);
    edit(&mut model).unwrap();
    let text = saved(&model);
    assert!(text == after, "expected\n{after}\nbut found\n{text}");
}

/// The graph without its ids and its order, since reading makes up the ids that a file leaves out.
fn shape(model: &Model) -> (u64, Vec<u64>) {
    let mut colours = Colours(model.instances().map(|instance| (instance.handle(), 0)).collect());
    for _ in 0..3 {
        colours = Colours(model.instances().map(|each| (each.handle(), colours.of_instance(each))).collect());
    }
    (colours.of_extra(model.extra(), None), sorted(colours.0.into_values()))
}

/// A hash for each instance, of what it holds and of the hashes around it.
struct Colours(HashMap<Handle, u64>);

impl Colours {
    fn of_instance(&self, instance: Instance<'_>) -> u64 {
        let values = instance.attributes().map(|(attribute, value)| {
            let is_set = attribute.ty().as_aggregate().is_some_and(|found| found.kind == AggregateKind::Set);
            match value {
                Value::List(list) if is_set => {
                    hash((attribute.name(), sorted(list.iter().map(|item| self.of(item)))))
                }
                _ => hash((attribute.name(), self.of(value))),
            }
        });
        hash((instance.type_name(), sorted(values), self.of_extra(instance.extra(), Some(instance))))
    }

    fn of(&self, value: Value<'_>) -> u64 {
        match value {
            Value::Ref(target) => self.0[&target.handle()],
            Value::Typed(typed) => hash((typed.type_name(), self.of(typed.value()))),
            Value::List(list) => hash(list.iter().map(|item| self.of(item)).collect::<Vec<_>>()),
            Value::Markup(markup)
                if markup.iter().all(|(_, value)| value.as_list().is_some_and(List::is_empty)) =>
            {
                self.of(Value::Text(""))
            }
            Value::Markup(markup) => self.of_extra(markup, None),
            simple => hash(format!("{simple:?}")),
        }
    }

    fn of_extra(&self, extra: Extra<'_>, owner: Option<Instance<'_>>) -> u64 {
        let mut entries = Vec::new();
        for (key, value) in extra.iter() {
            let name = key.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('#');
            match value {
                // No text can hold a second value that repeats the first.
                _ if owner.and_then(|owner| owner.get(name)) == Some(value) => {}
                Value::List(nodes) => entries.extend(nodes.iter().map(|node| hash((name, self.of(node))))),
                _ => entries.push(hash((name, self.of(value), "attribute"))),
            }
        }
        hash(sorted(entries.into_iter()))
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

fn sorted(hashes: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut hashes: Vec<_> = hashes.collect();
    hashes.sort_unstable();
    hashes
}
