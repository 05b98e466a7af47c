//! Rules on an instance as a whole: its entity, required attributes, extra and inverses.

use super::{Findings, unparsed, values};
use crate::{
    Code, Instance, Model, Severity, Value,
    diagnostic::quoted,
    model::markup::{PARAMETER_KEY, TEXT_KEY, UNPARSED_KEY, UNPARSED_REFERENCES_KEY},
    schema::{Entity, Inverse},
};

/// The inverses of an entity that have bounds, each with the index of the attribute that it inverts.
type Bounded = Vec<(&'static Inverse, usize)>;

pub(super) fn check(model: &Model, findings: &mut Findings) {
    check_some(model, model.instances(), findings);
}

pub(super) fn check_some<'a>(
    model: &Model,
    chosen: impl Iterator<Item = Instance<'a>>,
    findings: &mut Findings,
) {
    let mut bounded: Vec<Option<Bounded>> = vec![None; model.schema().entities().len()];
    for instance in chosen {
        if instance.is_unparsed() {
            findings.error(Code::UnparsedInstance, instance, None, unparsed::MESSAGE);
            continue;
        }
        let Some(entity) = instance.entity() else {
            unknown_entity(instance, findings);
            continue;
        };
        if entity.is_abstract() {
            findings.error(
                Code::AbstractEntity,
                instance,
                None,
                format!("{} is abstract: use one of its subtypes", entity.name()),
            );
        }
        for attribute in entity.attributes().iter().filter(|attribute| !attribute.is_derived()) {
            match instance.at(attribute.index()) {
                None | Some(Value::Nil) if attribute.is_optional() => {}
                unset @ (None | Some(Value::Nil)) => {
                    let message = format!(
                        "{} is required, but is {}",
                        attribute.name(),
                        if unset.is_none() { "absent" } else { "nil" }
                    );
                    findings.error(Code::MissingAttribute, instance, Some(attribute.name()), message);
                }
                Some(value) => values::check(instance, attribute, value, findings),
            }
        }
        extra(instance, entity, findings);

        let inverses = bounded[usize::from(entity.index())].get_or_insert_with(|| {
            let with_bounds = entity.inverses().iter().filter(|inverse| has_bounds(inverse));
            with_bounds.map(|inverse| (inverse, inverse.source_attribute().index())).collect()
        });
        inverse_counts(instance, inverses, findings);
    }
}

/// Whether the schema limits how many may refer to an instance in this way.
pub(crate) fn has_bounds(inverse: &Inverse) -> bool {
    // IFC4X2 demands that every bounded curve be the axis of an alignment, which is a slip.
    (inverse.min() > 0 || inverse.max().is_some()) && inverse.name() != "PositioningElement"
}

fn unknown_entity(instance: Instance<'_>, findings: &mut Findings) {
    let (schema, name) = (instance.model().schema(), instance.type_name());
    let hint = findings.suggestion(
        (instance, Code::UnknownEntity),
        name,
        "",
        schema.entities().iter().map(Entity::name),
        |other| other.entity(name).is_some(),
    );
    let message = format!("{} has no entity {}{hint}", schema.release(), quoted(name));
    findings.error(Code::UnknownEntity, instance, None, message);
}

fn extra(instance: Instance<'_>, entity: &'static Entity, findings: &mut Findings) {
    for name in instance.extra().iter().map(|(key, _)| key).map(instance.extra().names()) {
        // XML's own attributes and other vocabularies say nothing against the model.
        let last_part = name.rsplit('.').next().unwrap_or(name);
        let is_foreign = matches!(last_part, "href" | "path" | "ref" | "edo" | "proxy")
            || name.starts_with(['{'])
            || name.starts_with("xml:");
        let (severity, code, message) = match entity.attribute(name) {
            Some(attribute) if attribute.is_derived() => (
                Severity::Error,
                Code::DerivedAttribute,
                format!("{name} is derived here, and may have no value"),
            ),
            Some(_) => (
                Severity::Error,
                Code::RepeatedAttribute,
                format!("{name} is given again, with another value"),
            ),
            None if is_foreign => (
                Severity::Warning,
                Code::UnknownAttribute,
                format!("{} is no part of the model", quoted(name)),
            ),
            None if name == UNPARSED_REFERENCES_KEY => continue,
            None if name == UNPARSED_KEY => (
                Severity::Warning,
                Code::UnparsedInstance,
                "the text that could not be parsed is still kept".into(),
            ),
            None if name == TEXT_KEY => {
                (Severity::Error, Code::UnknownContent, "text stands between the attributes".into())
            }
            None if name == PARAMETER_KEY => {
                (Severity::Error, Code::AttributeCount, "there are more parameters than attributes".into())
            }
            None if let Some(inverse) = entity.inverse(name) => (
                Severity::Error,
                Code::WrongReference,
                format!("{name} holds something that is not an {}", inverse.source().name()),
            ),
            None => {
                let known = entity
                    .attributes()
                    .iter()
                    .map(|attribute| attribute.name())
                    .chain(entity.inverses().iter().map(Inverse::name));
                let hint = findings.suggestion(
                    (instance, Code::UnknownAttribute),
                    name,
                    entity.name(),
                    known,
                    |other| other.entity(entity.name()).is_some_and(|e| e.attribute(name).is_some()),
                );
                (
                    Severity::Error,
                    Code::UnknownAttribute,
                    format!("{} has no attribute {}{hint}", entity.name(), quoted(name)),
                )
            }
        };
        findings.add(severity, code, instance, Some(name), message);
    }
}

fn inverse_counts(instance: Instance<'_>, inverses: &Bounded, findings: &mut Findings) {
    let model = instance.model();
    for &(inverse, index) in inverses {
        let uses = model.uses_of(instance.handle()).filter(|found| found.attribute() == Some(index));
        let count = uses.filter(|found| model.at(found.source).is(inverse.source())).count();
        let is_short = count < inverse.min() && !unparsed::may_use(inverse.source(), instance);

        if is_short || inverse.max().is_some_and(|max| count > max) {
            let (source, attribute) = (inverse.source().name(), inverse.source_attribute().name());
            let message = format!(
                "{} {source} must refer to this through {attribute}, but {count} do",
                values::bounds(inverse.min(), inverse.max())
            );
            findings.error(Code::InverseCardinality, instance, Some(inverse.name()), message);
        }
    }
}
