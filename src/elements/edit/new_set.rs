//! Gives an element a set that it lacks.

use super::{Editor, checks::check_changed};
use crate::{Code, Error, Handle, Instance, Result};

impl Editor<'_> {
    /// Gives `owner` a set with one member.
    pub(super) fn add_set(
        &mut self,
        owner: Handle,
        holds_quantities: bool,
        name: &str,
        member: Handle,
    ) -> Result<()> {
        let entity = new_set_entity(self.model.at(owner), holds_quantities)?;
        let (members, subject) = match entity {
            "IfcPropertySet" => ("HasProperties", None),
            "IfcElementQuantity" => ("Quantities", None),
            "IfcExtendedMaterialProperties" => ("ExtendedProperties", Some("Material")),
            "IfcMaterialProperties" => ("Properties", Some("Material")),
            _ => ("Properties", Some("ProfileDefinition")),
        };
        let mut values = vec![("Name", name.into()), (members, [member].into())];

        let set = match subject {
            Some(subject) => {
                values.push((subject, owner.into()));
                self.model.add(entity, values)?
            }
            None => self.add_rooted(owner, entity, name, values)?,
        };
        check_changed(self.model.at(set), &["Name"])?;

        match subject {
            Some(_) => Ok(()),
            None if self.model.at(owner).is_a("IfcTypeObject") => {
                self.model.append(owner, "HasPropertySets", set)
            }
            None => self.relate(owner, set),
        }
    }

    pub(super) fn relate(&mut self, owner: Handle, set: Handle) -> Result<()> {
        let purpose = self.model.at(set).global_id().unwrap_or_default().to_owned();
        let values = vec![("RelatedObjects", [owner].into()), ("RelatingPropertyDefinition", set.into())];
        self.add_rooted(owner, "IfcRelDefinesByProperties", &purpose, values).map(drop)
    }
}

/// The entity of a set that is added to `owner`.
fn new_set_entity(owner: Instance<'_>, holds_quantities: bool) -> Result<&'static str> {
    let is_ifc2x3 = owner.model().schema().entity("IfcExtendedMaterialProperties").is_some();

    match (holds_quantities, is_ifc2x3) {
        (true, _) if owner.is_a("IfcObjectDefinition") => Ok("IfcElementQuantity"),
        (false, _) if owner.is_a("IfcObjectDefinition") => Ok("IfcPropertySet"),
        (false, true) if owner.is_a("IfcMaterial") => Ok("IfcExtendedMaterialProperties"),
        (false, false) if owner.is_a("IfcMaterialDefinition") => Ok("IfcMaterialProperties"),
        (false, false) if owner.is_a("IfcProfileDef") => Ok("IfcProfileProperties"),
        _ => {
            let what = if holds_quantities { "quantities" } else { "named property sets" };
            let message = format!("{} takes no {what} in {}", owner.type_name(), owner.model().release());
            Err(Error::new(Code::InvalidArgument, message))
        }
    }
}
