//! Which instances come from a project library with units of its own.
//!
//! A library declares only its types and templates. Their properties, materials, profiles, shapes and parts come
//! with them. A project may use what a library holds, but not the other way round, so what both reach is the
//! library's.

use super::Units;
use crate::{
    Handle, Instance,
    semantics::relationships::{self, Kind, Relationship},
};
use foldhash::{HashMap, HashSet};

/// References that lead out of a definition, to what it merely lies in.
const OUTWARD: [&str; 4] = ["OwnerHistory", "ContextOfItems", "ParentContext", "PlacementRelTo"];

/// Entities that describe what one attribute refers to, and so come with it.
const DESCRIPTIONS: [(&str, &str); 5] = [
    ("IfcMaterialProperties", "Material"),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcStyledItem", "Item"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
];

impl Units {
    /// Whether any library has units of its own.
    pub(crate) fn has_libraries(&self) -> bool {
        !self.library_assignments.is_empty()
    }

    /// The IfcUnitAssignment of the library that an instance comes from, or that it is.
    pub(crate) fn library_assignment(&self, instance: Handle) -> Option<Handle> {
        self.library_assignments.get(&instance).copied()
    }
}

/// The library of each instance that has one. Of several, the one that declares it counts, and then the first.
pub(super) fn members<'a>(libraries: &[Instance<'a>], projects: &[Instance<'a>]) -> HashMap<Handle, Handle> {
    let mut walk = Walk::default();
    for project in projects {
        walk.seen.insert(project.handle());
        walk.seen.extend(project.follow_all("RepresentationContexts").map(Instance::handle));
    }

    let mut starts: Vec<Vec<Instance<'a>>> = Vec::new();
    for &library in libraries {
        starts.push(walk.claim([library], library));
    }
    for (&library, start) in libraries.iter().zip(&mut starts) {
        start.extend(walk.claim(relationships::related(library, Kind::Declaration), library));
    }

    for (&library, mut pending) in libraries.iter().zip(starts) {
        while let Some(instance) = pending.pop() {
            let next = walk.what_comes_with(instance);
            pending.extend(walk.claim(next, library));
        }
    }
    walk.library_of
}

/// The nearest library with units above one object, type or property set. It gives what [`members`] does for these,
/// without a walk through the whole library.
pub(super) fn above(definition: Instance<'_>) -> Option<Instance<'_>> {
    /// No real definition lies deeper, and the bound ends a circle.
    const MAX_DEPTH: usize = 32;

    let mut current = definition;
    for _ in 0..MAX_DEPTH {
        if current.type_name() == "IfcProjectLibrary" && current.follow("UnitsInContext").is_some() {
            return Some(current);
        }
        let mut parents =
            relationships::upward_where(current, Kind::gives_parent).flat_map(Relationship::relating);
        current = relationships::declaring_library(current).or_else(|| parents.next())?;
    }
    None
}

#[derive(Default)]
struct Walk {
    library_of: HashMap<Handle, Handle>,
    /// The instances that are settled, and the relationships that have been followed.
    seen: HashSet<Handle>,
}

impl Walk {
    /// Gives the library those of the instances that are not settled yet, and returns them.
    fn claim<'a>(
        &mut self,
        instances: impl IntoIterator<Item = Instance<'a>>,
        library: Instance<'a>,
    ) -> Vec<Instance<'a>> {
        let mut claimed = Vec::new();
        for instance in instances {
            if self.seen.insert(instance.handle()) {
                self.library_of.insert(instance.handle(), library.handle());
                claimed.push(instance);
            }
        }
        claimed
    }

    fn what_comes_with<'a>(&mut self, instance: Instance<'a>) -> Vec<Instance<'a>> {
        let model = instance.model();
        let mut next = Vec::new();

        instance.visit_cells(|attribute, cell| {
            if let (Some(attribute), Some(target)) = (attribute, cell.as_handle())
                && !OUTWARD.contains(&attribute.name())
            {
                next.push(model.at(target));
            }
        });

        let describes = |kind| matches!(kind, Kind::Properties | Kind::Material | Kind::Profile);
        for found in relationships::upward_where(instance, describes) {
            if self.seen.insert(found.instance.handle()) {
                next.extend(found.relating());
            }
        }
        for found in relationships::downward(instance) {
            if found.kind.gives_parent() || found.kind == Kind::Declaration {
                next.extend(found.related());
            }
        }

        for (entity, attribute) in DESCRIPTIONS {
            next.extend(relationships::holders(instance, entity, attribute));
        }
        next
    }
}
