//! Finds the instances that only removed or replaced ones used.

use crate::{Handle, Instance, Model};
use std::collections::BTreeSet;

/// The instances that only say something about another, with the attribute that names it.
const ANNOTATIONS: [(&str, &str); 6] = [
    ("IfcStyledItem", "Item"),
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    ("IfcTextureMap", "MappedTo"),
    ("IfcTextureCoordinateIndices", "TexCoordsOf"),
    ("IfcPresentationLayerAssignment", "AssignedItems"),
];

/// The `doomed` instances, those `candidates` that nothing else uses, and all that only these use or describe.
pub(super) fn find(model: &Model, doomed: Vec<Handle>, candidates: Vec<Handle>) -> BTreeSet<Handle> {
    let mut search = Search { gone: BTreeSet::new(), candidates };
    doomed.into_iter().filter_map(|handle| model.instance(handle)).for_each(|instance| search.take(instance));

    // An oriented edge has no meaning without its edge, and may stand in a representation by itself.
    let wrappers = search.gone.iter().flat_map(|&edge| model.at(edge).referrers());
    let wrappers: Vec<_> = wrappers.filter(|user| user.is_a("IfcOrientedEdge")).collect();
    wrappers.into_iter().for_each(|wrapper| search.take(wrapper));

    // In rounds, an instance that thousands share is looked at once for each depth, not once for each of them.
    while !search.candidates.is_empty() {
        let round: BTreeSet<_> = std::mem::take(&mut search.candidates).into_iter().collect();
        for candidate in round.into_iter().filter_map(|handle| model.instance(handle)) {
            if search.is_unused(candidate) {
                search.take(candidate);
            }
        }
    }
    search.gone
}

struct Search {
    gone: BTreeSet<Handle>,
    candidates: Vec<Handle>,
}

/// The attribute in which an annotation names what it is about.
fn subject_attribute(instance: Instance<'_>) -> Option<&'static str> {
    ANNOTATIONS.iter().find(|(entity, _)| instance.is_a(entity)).map(|(_, attribute)| *attribute)
}

fn describes(user: Instance<'_>, subject: Instance<'_>) -> bool {
    // A layer refers to nothing but its styles and its items, of which it may have very many.
    if user.is_a("IfcPresentationLayerAssignment") {
        return subject.is_a("IfcRepresentationItem") || subject.is_a("IfcRepresentation");
    }
    subject_attribute(user).is_some_and(|attribute| user.follow(attribute) == Some(subject))
}

impl Search {
    fn take(&mut self, instance: Instance<'_>) {
        if self.gone.insert(instance.handle()) {
            instance.visit_cells(|_, cell| self.candidates.extend(cell.as_handle()));
            let annotations = instance.referrers().filter(|&user| describes(user, instance));
            self.candidates.extend(annotations.map(|annotation| annotation.handle()));
        }
    }

    fn is_unused(&self, instance: Instance<'_>) -> bool {
        let is_gone = |other: Instance<'_>| self.gone.contains(&other.handle());
        if instance.is_a("IfcRoot") || instance.is_a("IfcRepresentationContext") {
            return false;
        }
        match subject_attribute(instance) {
            Some(attribute) if instance.get(attribute).is_some() => {
                instance.follow_all(attribute).all(is_gone)
            }
            _ => instance.referrers().all(|user| is_gone(user) || describes(user, instance)),
        }
    }
}
