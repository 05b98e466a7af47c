//! IFC2X3's edge features. They are products that cut an element, not topological edges.

use crate::{Instance, Model};

/// An IfcChamferEdgeFeature or IfcRoundedEdgeFeature.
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

/// Every edge feature of a model. Only IFC2X3 has any.
pub fn edge_features(model: &Model) -> impl Iterator<Item = EdgeFeature<'_>> {
    model.by_type("IfcEdgeFeature").filter_map(|instance| {
        let number = |name| instance.get(name)?.as_f64();
        let profile = match instance.type_name() {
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
