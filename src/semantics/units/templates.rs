//! The template of each property, which may say what its unit is.

use crate::{
    Handle, Instance,
    semantics::{attributes::text, relationships::Relationship},
};
use foldhash::HashMap;

/// Each property or quantity with the template of its name. Where sets share a property, the first counts.
pub(super) fn by_property(definitions: &[Relationship<'_>]) -> HashMap<Handle, Handle> {
    let mut templates = HashMap::default();
    let mut members_by_name: HashMap<Handle, HashMap<&str, Instance<'_>>> = HashMap::default();

    let mut pending = Vec::new();
    for definition in definitions.iter().rev() {
        let Some(template) = definition.relating().next() else { continue };
        pending.extend(definition.related().map(|set| (set, template)));
    }

    while let Some((instance, template)) = pending.pop() {
        if templates.contains_key(&instance.handle()) {
            continue;
        }
        templates.insert(instance.handle(), template.handle());

        let by_name = members_by_name.entry(template.handle()).or_insert_with(|| {
            let members = template.follow_all("HasPropertyTemplates");
            members.filter_map(|member| Some((text(member, "Name")?, member))).collect()
        });
        for attribute in ["HasProperties", "Quantities", "HasQuantities"] {
            for member in instance.follow_all(attribute) {
                if let Some(&template) = text(member, "Name").and_then(|name| by_name.get(name)) {
                    pending.push((member, template));
                }
            }
        }
    }
    templates
}

/// The unit that a template gives to its property's values, or to the defined values of a table.
pub(crate) fn template_unit(template: Instance<'_>, is_defined_value: bool) -> Option<Instance<'_>> {
    template.follow(if is_defined_value { "SecondaryUnit" } else { "PrimaryUnit" })
}
