//! Routines for objects and the relationships between them.

use super::{
    super::{edits::KIND_ATTRIBUTES, twin},
    Migrator,
};
use crate::{
    Handle, Instance, OwnedValue,
    semantics::attributes::{has_text, number, text},
};

/// The enumerations of an object whose USERDEFINED needs a word in one of the [`KIND_ATTRIBUTES`].
const KIND_ENUMERATIONS: [&str; 4] = ["PredefinedType", "ActionType", "ActionSource", "TheoryType"];

/// From IFC4 on, USERDEFINED needs a word beside it.
pub fn user_defined_type<'a>(migrator: &mut Migrator<'a>, object: Instance<'a>) -> Option<()> {
    let handle = twin(object);
    let new = migrator.target.at(handle);
    if !KIND_ENUMERATIONS.iter().any(|name| has_text(new, name, "USERDEFINED")) {
        return None;
    }

    let (word, origin) = match text(object, "Name") {
        Some(name) => (name, "Name"),
        None => (object.type_name(), "the entity"),
    };
    let filled = KIND_ATTRIBUTES.into_iter().find(|name| migrator.fill(handle, name, word).is_some())?;

    let message = format_args!("USERDEFINED needs a value here, which is taken from {origin}");
    migrator.report.changed(object, Some(filled), message);
    Some(())
}

/// Each object gets a property that refers to the value.
pub fn applied_value<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let name = format!("AppliedValue {}", relationship.id());
    migrator.keep_on_related(relationship, "RelatingAppliedValue", &name)
}

/// From IFC4 on, a space boundary needs an element.
pub fn bounding_element<'a>(migrator: &mut Migrator<'a>, boundary: Instance<'a>) -> Option<()> {
    if !migrator.is_vacant(twin(boundary), "RelatedBuildingElement") {
        return None;
    }

    let space = boundary.follow("RelatingSpace").unwrap_or(boundary);
    let element = match migrator.memory.virtual_elements.get(&twin(space)) {
        Some(element) => *element,
        None => migrator.add_rooted("IfcVirtualElement", space, [])?,
    };
    migrator.memory.virtual_elements.insert(twin(space), element);
    migrator.put(twin(boundary), "RelatedBuildingElement", element)?;

    let message = "a boundary needs an element, and gets an IfcVirtualElement";
    migrator.report.changed(boundary, Some("RelatedBuildingElement"), message);
    Some(())
}

/// From IFC4 on, only a distribution element is connected to its ports. Any other nests them.
pub fn port_host<'a>(migrator: &mut Migrator<'a>, relationship: Instance<'a>) -> Option<()> {
    let (handle, host) = (twin(relationship), twin(relationship.follow("RelatedElement")?));
    if migrator.put(handle, "RelatedElement", host).is_some() {
        return Some(());
    }

    let port = twin(relationship.follow("RelatingPort")?);
    migrator.recast(relationship, "IfcRelNests")?;
    migrator.put(handle, "RelatingObject", host)?;
    migrator.put(handle, "RelatedObjects", [port])
}

pub fn lag_time<'a>(migrator: &mut Migrator<'a>, sequence: Instance<'a>) -> Option<()> {
    let time = number(sequence, "TimeLag")?;
    if time == 0.0 {
        migrator.report.changed(sequence, Some("TimeLag"), "the value is left out: there is no lag");
        return Some(());
    }

    let duration = OwnedValue::typed("IfcDuration", migrator.duration(time)?);
    let lag = migrator.add("IfcLagTime", [("LagValue", duration), ("DurationType", "NOTDEFINED".into())])?;
    migrator.put(twin(sequence), "TimeLag", lag)?;

    migrator.report.changed(sequence, Some("TimeLag"), "the value becomes an IfcLagTime");
    Some(())
}

/// The IFC4 of 2013 requires a project's history.
pub fn owned_project<'a>(migrator: &mut Migrator<'a>, project: Instance<'a>) -> Option<()> {
    if !migrator.is_vacant(twin(project), "OwnerHistory") {
        return None;
    }

    let history = migrator.memory.unknown_history.or_else(|| add_unknown_history(migrator))?;
    migrator.memory.unknown_history = Some(history);
    migrator.put(twin(project), "OwnerHistory", history)?;

    let message = "a history is required, and names an unknown owner";
    migrator.report.changed(project, Some("OwnerHistory"), message);
    Some(())
}

fn add_unknown_history(migrator: &mut Migrator<'_>) -> Option<Handle> {
    let unknown = || OwnedValue::from("Unknown");
    let person = migrator.add("IfcPerson", [("Identification", unknown()), ("FamilyName", unknown())])?;
    let organization = migrator.add("IfcOrganization", [("Name", unknown())])?;
    let user = [("ThePerson", person.into()), ("TheOrganization", organization.into())];
    let user = migrator.add("IfcPersonAndOrganization", user)?;

    let application = match migrator.source.by_type("IfcApplication").next() {
        Some(application) => twin(application),
        None => {
            let labels =
                ["Version", "ApplicationFullName", "ApplicationIdentifier"].map(|name| (name, unknown()));
            migrator.add(
                "IfcApplication",
                labels.into_iter().chain([("ApplicationDeveloper", organization.into())]),
            )?
        }
    };

    let created = migrator.source.header().naive_date_time().map_or(0, |time| time.and_utc().timestamp());
    let values = [
        ("OwningUser", user.into()),
        ("OwningApplication", application.into()),
        ("CreationDate", created.into()),
    ];
    migrator.add("IfcOwnerHistory", values)
}

/// In IFC4X3 a feature lies where its element does, and in no spatial element of its own.
pub fn uncontained<'a>(migrator: &mut Migrator<'a>, feature: Instance<'a>) -> Option<()> {
    let to_hosts = ["VoidsElements", "ProjectsElements", "Decomposes"];
    if to_hosts.iter().all(|name| feature.inverse(name).next().is_none()) {
        return None;
    }

    for containment in feature.inverse("ContainedInStructure") {
        migrator.withdraw(containment, "RelatedElements", feature);
        migrator.report.changed(
            feature,
            None,
            "a feature lies where its element does, and leaves its container",
        );
    }
    Some(())
}

/// In IFC4X3 a surface feature adheres to its element, and is no part of it.
pub fn adhering<'a>(migrator: &mut Migrator<'a>, feature: Instance<'a>) -> Option<()> {
    let aggregation = feature.inverse("Decomposes").next()?;
    let host = aggregation.follow("RelatingObject").filter(|host| host.is_a("IfcElement"))?;

    let ends = [("RelatingElement", twin(host).into()), ("RelatedSurfaceFeatures", [twin(feature)].into())];
    migrator.add_rooted("IfcRelAdheresToElement", feature, ends)?;
    migrator.withdraw(aggregation, "RelatedObjects", feature);

    migrator.report.changed(feature, None, "a surface feature adheres to the element that it was a part of");
    Some(())
}
