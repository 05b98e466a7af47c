//! One model under other ids and in another order.

use crate::support::{generate::Generator, json};
use ifcxml::{Model, schema::AggregateKind};
use serde_json::Value;
use std::collections::HashMap;

fn shuffle<T>(items: &mut [T], random: &mut Generator) {
    for index in (1..items.len()).rev() {
        items.swap(index, random.below(index + 1));
    }
}

/// The same model with other ids, and with its instances and the items of its sets in another order.
pub fn scrambled(model: &Model, seed: u64) -> Model {
    let mut random = Generator::new(model.release(), seed, false);
    let mut document = json(model);
    let instances = document["data"].as_array_mut().unwrap();

    for (instance, written) in model.instances().zip(instances.iter_mut()) {
        for (attribute, _) in instance.attributes() {
            let is_set = attribute.ty().as_aggregate().is_some_and(|found| found.kind == AggregateKind::Set);
            if let Some(items) = written[attribute.name()].as_array_mut().filter(|_| is_set) {
                shuffle(items, &mut random);
            }
        }
    }
    shuffle(instances, &mut random);

    let mut ids = HashMap::new();
    for (number, instance) in instances.iter_mut().enumerate() {
        let id = format!("n{number}");
        ids.insert(instance["id"].as_str().unwrap().to_owned(), id.clone());
        instance["id"] = id.into();
    }
    rename_references(&mut document, &ids);
    ifcxml::from_str(&document.to_string()).unwrap()
}

fn rename_references(value: &mut Value, ids: &HashMap<String, String>) {
    if let Some(id) = value.get("ref").and_then(Value::as_str).and_then(|id| ids.get(id)) {
        value["ref"] = id.clone().into();
    }
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| rename_references(item, ids)),
        Value::Object(fields) => fields.values_mut().for_each(|field| rename_references(field, ids)),
        _ => {}
    }
}
