//! Rules across instances: unique ids, the UNIQUE rules, and the single project.

use super::Findings;
use crate::{Code, Handle, Instance, Model, Value, diagnostic::quoted, model::time, schema::Entity};
use std::collections::hash_map::Entry;

/// A value in a form that can be hashed.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Fingerprint<'a> {
    Text(&'a str),
    Ref(Handle),
    Number(u64),
    Parts(&'a str, Vec<Fingerprint<'a>>),
    Other(String),
}

impl<'a> Fingerprint<'a> {
    pub fn of(value: Value<'a>) -> Self {
        match value {
            Value::Text(text) | Value::Enum(text) => Self::Text(text),
            Value::Ref(target) => Self::Ref(target.handle()),
            Value::Integer(number) => Self::Number(number as u64),
            Value::Real(number) => Self::Number((number + 0.0).to_bits()),
            Value::Typed(typed) => Self::Parts(typed.type_name(), vec![Self::of(typed.value())]),
            Value::List(list) => Self::Parts("", list.iter().map(Self::of).collect()),
            other => Self::Other(other.to_string()),
        }
    }
}

pub(super) fn check(model: &Model, findings: &mut Findings) {
    let renamed = if model.provenance.is_edited() { &[] } else { model.renamed() };
    for (instance, id) in renamed.iter().filter_map(|(handle, id)| Some((model.instance(*handle)?, id))) {
        let first = model.by_id(id).map(place).unwrap_or_default();
        findings.error(
            Code::DuplicateId,
            instance,
            None,
            format!("the id {} is also that of {first}", quoted(id)),
        );
    }
    for entity in model.schema().entities() {
        entity.unique_rules().iter().for_each(|attributes| unique_rule(model, entity, attributes, findings));
    }
    let mut projects = model.by_type("IfcProject");
    if let Some(first) = projects.next() {
        projects.for_each(|other| {
            findings.breach(
                "IfcSingleProjectInstance",
                Code::SingleProject,
                other,
                None,
                format!("a model has one project, and {} is another", place(first)),
            )
        });
    }
    if let Some(stamp) = model.header().time_stamp.as_deref().filter(|stamp| time::date_time(stamp).is_none())
    {
        let message = format!("the header's time stamp {} is not like 2026-12-18T09:30:00", quoted(stamp));
        findings.about_file(crate::Diagnostic::warning(Code::DateTime, message));
    }
}

/// An instance, for a message about another.
pub(super) fn place(instance: Instance<'_>) -> String {
    let line = instance.position().map(|position| format!(" on line {}", position.line)).unwrap_or_default();
    format!("{} {}{line}", instance.type_name(), instance.id())
}

fn unique_rule(model: &Model, entity: &'static Entity, attributes: &[usize], findings: &mut Findings) {
    let names: Vec<_> = attributes.iter().map(|&index| entity.attributes()[index].name()).collect();
    let mut firsts = foldhash::HashMap::default();
    for instance in model.instances().filter(|instance| instance.is(entity)) {
        // In EXPRESS an unset value equals nothing.
        let part = |&index: &usize| {
            instance.at(index).filter(|value| !matches!(value, Value::Nil)).map(Fingerprint::of)
        };
        let key = match attributes {
            [only] => part(only),
            _ => {
                attributes.iter().map(part).collect::<Option<_>>().map(|parts| Fingerprint::Parts("", parts))
            }
        };
        match key.map(|key| firsts.entry(key)) {
            Some(Entry::Occupied(first)) => {
                let message = format!(
                    "{} must be unique, but {} has the same",
                    names.join(" with "),
                    place(model.at(*first.get()))
                );
                findings.error(Code::UniqueRule, instance, Some(names[0]), message);
            }
            Some(Entry::Vacant(free)) => drop(free.insert(instance.handle())),
            None => {}
        }
    }
}
