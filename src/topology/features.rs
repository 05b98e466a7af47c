//! IFC2X3's edge features. They are products that cut an element, not topological edges.

use crate::{
    Handle, Instance, Model,
    semantics::attributes::{number, text},
};
use foldhash::HashMap;

/// An IfcChamferEdgeFeature or IfcRoundedEdgeFeature, or what [`Model::migrate`] has made of one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EdgeFeature<'a> {
    /// The feature itself.
    pub instance: Instance<'a>,
    /// The element that it subtracts from, through an IfcRelVoidsElement.
    pub host: Option<Instance<'a>>,
    /// Its `FeatureLength`.
    pub length: Option<f64>,
    /// Its cross section.
    pub profile: EdgeProfile,
}

/// The cross section of an [`EdgeFeature`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum EdgeProfile {
    /// A straight cut.
    Chamfer {
        /// Its `Width`.
        width: Option<f64>,
        /// Its `Height`.
        height: Option<f64>,
    },
    /// A rounding.
    Rounded {
        /// Its `Radius`.
        radius: Option<f64>,
    },
}

/// Every edge feature of a model: those of IFC2X3, and the IfcVoidingFeature that migration makes of each.
pub fn edge_features(model: &Model) -> impl Iterator<Item = EdgeFeature<'_>> {
    let mut migrated = Migrated::default();
    model.by_type("IfcFeatureElementSubtraction").filter_map(move |instance| {
        let Sizes { length, profile } = if instance.is_a("IfcVoidingFeature") {
            migrated.sizes(instance)?
        } else {
            Sizes::read(instance.type_name(), &|name| number(instance, name))?
        };
        let host =
            instance.inverse("VoidsElements").find_map(|voids| voids.follow("RelatingBuildingElement"));
        Some(EdgeFeature { instance, host, length, profile })
    })
}

#[derive(Clone, Copy)]
struct Sizes {
    length: Option<f64>,
    profile: EdgeProfile,
}

impl Sizes {
    /// The sizes of an entity of IFC2X3, if it is an edge feature. `size` gives an attribute by its name.
    fn read(entity: &str, size: &dyn Fn(&str) -> Option<f64>) -> Option<Self> {
        let profile = match entity {
            "IfcChamferEdgeFeature" => EdgeProfile::Chamfer { width: size("Width"), height: size("Height") },
            "IfcRoundedEdgeFeature" => EdgeProfile::Rounded { radius: size("Radius") },
            _ => return None,
        };
        Some(Self { length: size("FeatureLength"), profile })
    }
}

/// Migration keeps a feature's attributes in a property set that is named for its entity. Features may share the
/// sets and their relationships, so each is read once.
#[derive(Default)]
struct Migrated {
    by_relationship: HashMap<Handle, Option<Sizes>>,
    by_set: HashMap<Handle, Option<Sizes>>,
}

impl Migrated {
    fn sizes(&mut self, feature: Instance<'_>) -> Option<Sizes> {
        let mut in_set =
            |set: Instance<'_>| *self.by_set.entry(set.handle()).or_insert_with(|| sizes_in(set));
        feature.inverse("IsDefinedBy").find_map(|relationship| {
            let mut sets = relationship.follow_all("RelatingPropertyDefinition");
            *self.by_relationship.entry(relationship.handle()).or_insert_with(|| sets.find_map(&mut in_set))
        })
    }
}

fn sizes_in(set: Instance<'_>) -> Option<Sizes> {
    let entity = text(set, "Name")?.strip_prefix("IFC2X3_")?;
    Sizes::read(entity, &|name| {
        let property =
            set.follow_all("HasProperties").find(|&property| text(property, "Name") == Some(name))?;
        number(property, "NominalValue")
    })
}
