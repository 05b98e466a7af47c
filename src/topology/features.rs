//! IFC2X3's edge features. They are products that cut an element, not topological edges.

use crate::{Instance, Model};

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
    model.by_type("IfcFeatureElementSubtraction").filter_map(|instance| {
        let kept = instance.is_a("IfcVoidingFeature").then(|| kept_attributes(instance)).flatten();
        let (entity, properties) = kept.map_or((instance.type_name(), None), |(name, set)| (name, Some(set)));

        let number = |name| {
            let Some(set) = properties else { return instance.get(name)?.as_f64() };
            let property =
                set.follow_all("HasProperties").find(|property| name_of(*property) == Some(name))?;
            property.get("NominalValue")?.as_f64()
        };
        let profile = match entity {
            "IfcChamferEdgeFeature" => {
                EdgeProfile::Chamfer { width: number("Width"), height: number("Height") }
            }
            "IfcRoundedEdgeFeature" => EdgeProfile::Rounded { radius: number("Radius") },
            _ => return None,
        };

        let host =
            instance.inverse("VoidsElements").find_map(|voids| voids.follow("RelatingBuildingElement"));
        Some(EdgeFeature { instance, host, length: number("FeatureLength"), profile })
    })
}

/// The entity that a migrated feature had in IFC2X3, and the property set that holds its attributes.
fn kept_attributes(feature: Instance<'_>) -> Option<(&str, Instance<'_>)> {
    let mut sets =
        feature.inverse("IsDefinedBy").flat_map(|found| found.follow_all("RelatingPropertyDefinition"));
    sets.find_map(|set| Some((name_of(set)?.strip_prefix("IFC2X3_")?, set)))
}

fn name_of(instance: Instance<'_>) -> Option<&str> {
    instance.get("Name")?.as_str()
}
