//! What follows from stored values for the instances that they do not mention.

use crate::{
    Code, Handle, Instance, Model, Result,
    semantics::ownership::{self, Copies, Role},
};

/// What is no more than a part of its users, and has no reason to stay without one.
const PARTS: [&str; 7] = [
    "IfcProperty",
    "IfcPhysicalQuantity",
    "IfcObjectPlacement",
    "IfcProductRepresentation",
    "IfcRepresentation",
    "IfcRepresentationItem",
    "IfcProfileDef",
];

const CHANGED_FOR_ALL: &str = "other objects have this too, and change with it; `elements::set_property` changes a \
                               property for one object alone";

#[derive(Default)]
pub(super) struct Consequences {
    /// Each shared instance with a copy that was changed in its place.
    pub copies: Vec<(Handle, Handle)>,
    /// Each product that has changed from a shared placement to a copy, with those two.
    pub moves: Vec<[Handle; 3]>,
    /// The instances that structs without an identity may have displaced.
    pub displaced: Vec<Handle>,
    pub warnings: Vec<(Code, Handle, &'static str)>,
}

impl Consequences {
    /// Warns if an instance that is changed in place describes several objects.
    pub fn note_change_in_place(&mut self, instance: Instance<'_>) {
        let is_shared = if instance.is_a("IfcRelDefines") || instance.is_a("IfcRelAssociates") {
            instance.follow_all("RelatedObjects").nth(1).is_some()
        } else {
            instance.is_a("IfcPropertySetDefinition") && ownership::is_shared(instance, None)
        };
        if is_shared {
            self.warnings.push((Code::SharedEdit, instance.handle(), CHANGED_FOR_ALL));
        }
    }

    /// `root` is the instance that the call was about.
    pub fn apply(self, model: &mut Model, root: Handle) -> Result<()> {
        for (code, instance, message) in self.warnings {
            model.warn(code, Some(instance), None, message);
        }
        for (original, copy) in self.copies {
            let mut copies = Copies::default();
            copies.insert(original, copy);
            copies.complete(model)?;
        }
        for [product, old, new] in self.moves {
            ownership::take_dependents_along(model, product, old, new)?;
        }

        if self.displaced.is_empty() {
            return Ok(());
        }
        let may_go = |instance: Instance<'_>| {
            let is_description = Role::of(instance).anchor.is_some()
                && !instance.is_a("IfcRoot")
                && !instance.is_a("IfcRepresentationContext");
            instance.handle() != root && (is_description || PARTS.iter().any(|entity| instance.is_a(entity)))
        };
        let unused = ownership::left_unused(model, Vec::new(), self.displaced, &may_go);
        model.remove_all(unused)
    }
}
