//! What an element is made of.

use super::{Element, Unit, Units};
use crate::{
    Instance,
    semantics::{
        attributes::{self, text},
        relationships::{self, Kind},
        units::{LENGTH, UnitClues},
    },
};

/// A material of an element: the only one, or that of one layer, profile, constituent or item of a list.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct MaterialPart<'a> {
    /// The `IfcMaterial`, whose [`property_sets`](Element::property_sets) are its material properties. An air gap has
    /// none.
    pub material: Option<Element<'a>>,
    /// The name of the layer, profile or constituent.
    pub name: Option<&'a str>,
    /// A layer's thickness, in its [`thickness_unit`](Self::thickness_unit).
    pub thickness: Option<f64>,
    /// A constituent's share of the whole.
    pub fraction: Option<f64>,
    /// The `IfcProfileDef`, whose [`property_sets`](Element::property_sets) are its profile properties.
    pub profile: Option<Element<'a>>,
    /// The layer, profile or constituent itself.
    pub(super) instance: Option<Instance<'a>>,
}

impl<'a> MaterialPart<'a> {
    /// The unit of its thickness: that of the library which the layer comes from, or else the project's.
    pub fn thickness_unit(&self, units: &Units) -> Option<Unit> {
        Some(units.find(self.unit_clues())?.unit.clone())
    }

    pub(super) fn unit_clues(&self) -> UnitClues<'a> {
        let kind = self.thickness.map(|_| LENGTH);
        UnitClues { kind, owner: self.instance.map(Instance::handle), ..UnitClues::default() }
    }
}

/// Two are equal when their public fields are.
impl PartialEq for MaterialPart<'_> {
    fn eq(&self, other: &Self) -> bool {
        let fields = |part: &Self| (part.material, part.name, part.thickness, part.fraction, part.profile);
        fields(self) == fields(other)
    }
}

impl<'a> Element<'a> {
    /// Its materials in their order, or its type's if it has none. A set of layers, profiles or constituents has
    /// its own parts here.
    pub fn materials(self) -> Vec<MaterialPart<'a>> {
        let of_type = || match self.type_object() {
            Some(type_object) => with_fallback(type_object.0, Vec::new),
            None => Vec::new(),
        };
        with_fallback(self.0, of_type)
    }
}

/// An instance's own materials, or else `from_type`.
pub(super) fn with_fallback<'a>(
    instance: Instance<'a>,
    from_type: impl FnOnce() -> Vec<MaterialPart<'a>>,
) -> Vec<MaterialPart<'a>> {
    let mut parts = Vec::new();
    if instance.type_name() != "IfcMaterial" {
        add_parts(instance, &mut parts);
    }
    relationships::relating(instance, Kind::Material).for_each(|assigned| add_parts(assigned, &mut parts));

    if parts.is_empty() {
        parts = from_type();
    }

    // IFC2X3 assigns a profile apart from the material, and by way of its properties.
    for assigned in relationships::relating(instance, Kind::Profile) {
        let profile = if assigned.is_a("IfcProfileDef") {
            Some(assigned)
        } else {
            assigned.follow("ProfileDefinition")
        };
        let profile = profile.map(Element);
        match &mut parts[..] {
            _ if profile.is_none() => {}
            [only] if only.profile.is_none() => only.profile = profile,
            _ => parts.push(MaterialPart { profile, ..MaterialPart::default() }),
        }
    }
    parts
}

fn add_parts<'a>(assigned: Instance<'a>, parts: &mut Vec<MaterialPart<'a>>) {
    let sets: &[&str] = match assigned.type_name() {
        "IfcMaterialLayerSetUsage" => &["ForLayerSet"],
        "IfcMaterialProfileSetUsage" => &["ForProfileSet"],
        "IfcMaterialProfileSetUsageTapering" => &["ForProfileSet", "ForProfileEndSet"],
        _ => return add_members(assigned, parts),
    };
    sets.iter().filter_map(|attribute| assigned.follow(attribute)).for_each(|set| add_members(set, parts));
}

fn add_members<'a>(set: Instance<'a>, parts: &mut Vec<MaterialPart<'a>>) {
    let members = match set.type_name() {
        "IfcMaterialLayerSet" => "MaterialLayers",
        "IfcMaterialProfileSet" => "MaterialProfiles",
        "IfcMaterialConstituentSet" => "MaterialConstituents",
        "IfcMaterialList" => "Materials",
        _ => return parts.extend(part(set)),
    };
    parts.extend(set.follow_all(members).filter_map(part));
}

fn part(member: Instance<'_>) -> Option<MaterialPart<'_>> {
    let number = |attribute| attributes::number(member, attribute).filter(|number| !number.is_nan());

    match member.type_name() {
        "IfcMaterial" => Some(MaterialPart { material: Some(Element(member)), ..MaterialPart::default() }),
        "IfcMaterialLayer"
        | "IfcMaterialLayerWithOffsets"
        | "IfcMaterialProfile"
        | "IfcMaterialProfileWithOffsets"
        | "IfcMaterialConstituent" => Some(MaterialPart {
            material: member.follow("Material").map(Element),
            name: text(member, "Name"),
            thickness: number("LayerThickness"),
            fraction: number("Fraction"),
            profile: member.follow("Profile").map(Element),
            instance: Some(member),
        }),
        _ => None,
    }
}
