//! Puts items in the place of others wherever a representation or layer has them.

use super::Writer;
use crate::{Handle, Instance, OwnedValue, Result, Value, topology::ShellId};
use std::collections::{BTreeMap, BTreeSet};

/// By item, those that stand in its place. It may be one of them.
pub(super) type Substitutes = BTreeMap<Handle, Vec<Handle>>;

impl Writer<'_> {
    /// Writes the B-reps that are to stand for solids.
    pub(super) fn replace_solids(
        &mut self,
        solids: BTreeMap<Handle, Vec<ShellId>>,
        substitutes: &mut Substitutes,
    ) -> Result<()> {
        for (solid, shells) in solids {
            let items: Vec<_> =
                shells.into_iter().map(|shell| self.shape_item(shell)).collect::<Result<_>>()?;
            let wrappers = self.model.require(solid)?.referrers().filter(|user| user.is_a("IfcCsgSolid"));
            for old in wrappers.map(|wrapper| wrapper.handle()).chain([solid]) {
                substitutes.insert(old, items.clone());
                self.replaced.push(old);
            }
        }
        Ok(())
    }

    pub(super) fn substitute(&mut self, substitutes: &Substitutes) -> Result<()> {
        let users =
            substitutes.keys().filter_map(|&old| self.model.instance(old)).flat_map(Instance::referrers);
        // Other geometry, such as a boolean result, goes on using the item as it is.
        let users = users.filter(|user| !user.is_a("IfcRepresentationItem")).map(|user| user.handle());

        for user in users.collect::<BTreeSet<_>>() {
            let instance = self.model.at(user);
            let new_for = |value: Value<'_>| substitutes.get(&value.as_instance()?.handle());
            let mut lists = Vec::new();
            for (attribute, value) in instance.attributes() {
                if let Some(new) = new_for(value) {
                    self.changes.push((user, attribute.name(), Some(new[0].into())));
                } else if let Some(list) =
                    value.as_list().filter(|list| list.iter().any(|item| new_for(item).is_some()))
                {
                    let items = list.iter().flat_map(|item| match new_for(item) {
                        Some(new) => new.iter().map(|&handle| handle.into()).collect(),
                        None => vec![item.into_owned()],
                    });
                    lists.push((attribute.name(), items.collect::<Vec<OwnedValue>>()));
                }
            }

            let is_shape = instance.is_a("IfcShapeRepresentation");
            for (attribute, mut items) in lists {
                if is_shape {
                    self.retype(user, &mut items)?;
                }
                self.set(user, attribute, OwnedValue::List(items));
            }
        }
        Ok(())
    }

    /// Gives a shape representation the type that fits its next items.
    fn retype(&mut self, representation: Handle, items: &mut [OwnedValue]) -> Result<()> {
        let mut handles = Vec::new();
        for item in items {
            let OwnedValue::Ref(handle) = item else { continue };
            // No type of representation has both B-reps and bare boolean results.
            if ["IfcBooleanResult", "IfcCsgPrimitive3D"]
                .iter()
                .any(|entity| self.model.at(*handle).is_a(entity))
            {
                *handle = self.model.add("IfcCsgSolid", [("TreeRootExpression", (*handle).into())])?;
            }
            handles.push(*handle);
        }
        if let Some(kind) = self.shape_type(&handles) {
            self.set(representation, "RepresentationType", kind);
        }
        Ok(())
    }

    /// The `RepresentationType` for solids, surface models and meshes.
    pub(super) fn shape_type(&self, items: &[Handle]) -> Option<&'static str> {
        const SURFACES: [&str; 3] =
            ["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcTessellatedItem"];
        let are = |entities: &[&str]| {
            items.iter().all(|&item| entities.iter().any(|entity| self.model.at(item).is_a(entity)))
        };
        let is_ifc2x3 = self.model.schema().entity("IfcAdvancedBrep").is_none();
        let kinds: [(&str, &[&str]); 6] = [
            ("Brep", &["IfcFacetedBrep", "IfcFacetedBrepWithVoids"]),
            ("AdvancedBrep", &["IfcManifoldSolidBrep"]),
            ("SolidModel", &["IfcSolidModel"]),
            ("Tessellation", &["IfcTessellatedItem"]),
            ("SurfaceModel", &SURFACES),
            (
                if is_ifc2x3 { "SurfaceModel" } else { "SurfaceOrSolidModel" },
                &[&SURFACES[..], &["IfcSolidModel"]].concat(),
            ),
        ];
        kinds.into_iter().find(|(_, entities)| are(entities)).map(|(kind, _)| kind)
    }
}
