//! The ways in which a set belongs to an instance.

use super::member_attribute;
use crate::{
    Handle, Instance,
    semantics::relationships::{self, Kind},
};

/// One set of one owner.
#[derive(Clone, Copy)]
pub(in crate::elements) struct Attachment<'a> {
    pub set: Instance<'a>,
    pub tie: Tie,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::elements) enum Tie {
    /// Through this relationship.
    Relationship(Handle),
    /// In a type's `HasPropertySets`.
    Listed,
    /// The set names its material or profile, or is the owner itself.
    Direct,
}

impl<'a> Attachment<'a> {
    /// The properties with which an IFC2X3 relationship overrides those of the set.
    pub fn overrides(self) -> Vec<Instance<'a>> {
        let Tie::Relationship(handle) = self.tie else { return Vec::new() };
        let relationship = self.set.model().at(handle);

        let overrides = relationship.type_name() == "IfcRelOverridesProperties";
        if overrides { relationship.follow_all("OverridingProperties").collect() } else { Vec::new() }
    }
}

/// An instance's own sets. Where names repeat, a later set counts for more than an earlier one.
pub(in crate::elements) fn attachments(owner: Instance<'_>) -> Vec<Attachment<'_>> {
    let mut all = Vec::new();

    for found in relationships::upward_where(owner, |kind| matches!(kind, Kind::Properties | Kind::Profile)) {
        if found.kind == Kind::Properties || found.instance.type_name() == "IfcRelAssociatesProfileProperties"
        {
            let tie = Tie::Relationship(found.instance.handle());
            all.extend(found.relating().map(|set| Attachment { set, tie }));
        }
    }

    if owner.is_a("IfcTypeObject") {
        all.extend(owner.follow_all("HasPropertySets").map(|set| Attachment { set, tie: Tie::Listed }));
    } else if !owner.is_a("IfcObjectDefinition") {
        let of_material = relationships::holders(owner, "IfcMaterialProperties", "Material");
        let of_profile = relationships::holders(owner, "IfcProfileProperties", "ProfileDefinition");
        let itself = member_attribute(owner).map(|_| owner);

        let direct = of_material.chain(of_profile).chain(itself);
        all.extend(direct.map(|set| Attachment { set, tie: Tie::Direct }));
    }
    all
}
