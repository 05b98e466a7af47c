//! What sets and their members are called, and what kind of set one is.

use crate::{
    Instance,
    semantics::{
        attributes::text,
        relationships::{self, Kind},
    },
};

/// Whether an attribute of a predefined set is one of its properties, and not there to identify or attach the set.
pub(in crate::elements) fn is_property_attribute(name: &str) -> bool {
    const BOOKKEEPING: [&str; 5] =
        ["GlobalId", "OwnerHistory", "Material", "ProfileDefinition", "ShapeAspectStyle"];

    !BOOKKEEPING.iter().any(|other| other.eq_ignore_ascii_case(name))
}

/// The attribute that lists the members of a set or a complex property. A predefined set has none.
pub(crate) fn member_attribute(holder: Instance<'_>) -> Option<&'static str> {
    let attribute = match holder.type_name() {
        "IfcPropertySet" | "IfcComplexProperty" => "HasProperties",
        "IfcElementQuantity" => "Quantities",
        "IfcPhysicalComplexQuantity" => "HasQuantities",
        "IfcExtendedMaterialProperties" => "ExtendedProperties",
        "IfcMaterialProperties" | "IfcProfileProperties" => holder.entity()?.attribute("Properties")?.name(),
        _ => return None,
    };
    Some(attribute)
}

pub(crate) fn is_quantity_set(set: Instance<'_>) -> bool {
    matches!(set.type_name(), "IfcElementQuantity" | "IfcPhysicalComplexQuantity")
}

/// The name under which a set is listed.
pub(in crate::elements) fn set_name(set: Instance<'_>) -> &str {
    name_with_template(set, || template_of(set))
}

pub(super) fn name_with_template<'a>(
    set: Instance<'a>,
    template: impl FnOnce() -> Option<Instance<'a>>,
) -> &'a str {
    let name = member_attribute(set).and_then(|_| text(set, "Name").or_else(|| text(template()?, "Name")));
    name.unwrap_or(set.type_name())
}

pub(in crate::elements) fn template_of(set: Instance<'_>) -> Option<Instance<'_>> {
    relationships::relating(set, Kind::Template).next()
}

/// The name under which a property or quantity is listed.
pub(crate) fn member_name(member: Instance<'_>) -> &str {
    text(member, "Name")
        .or_else(|| text(member, "UsageName"))
        .or_else(|| member.extra().get("Name")?.as_str())
        .unwrap_or(member.type_name())
}
