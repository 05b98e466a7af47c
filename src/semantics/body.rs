//! Which of a product's representations are its body.
//!
//! Representations in different contexts are alternatives, of which the 3D model view counts. Those in one context
//! are parts of the body, unless they state [the same shape](is_same_shape) twice.

use super::attributes::{has_text, integer, text};
use crate::{Handle, Instance, geometry::BoundingBox};
use foldhash::HashMap;
use std::rc::Rc;

/// Real files map an item once or twice. The bound also ends a cycle.
pub(crate) const MAX_MAPPING_DEPTH: usize = 16;

/// The items that have a volume, or faces that may enclose one.
const SOLID_ITEMS: [&str; 6] = [
    "IfcSolidModel",
    "IfcTessellatedFaceSet",
    "IfcBooleanResult",
    "IfcCsgPrimitive3D",
    "IfcShellBasedSurfaceModel",
    "IfcFaceBasedSurfaceModel",
];

/// Identifiers of shapes that stand for something other than the product's matter, even where they are solids.
const NEVER_BODY: [&str; 7] = ["Annotation", "Axis", "Box", "Clearance", "CoG", "FootPrint", "Lighting"];

/// The views of a drawing, whose shapes are symbols.
const DRAWING_VIEWS: [&str; 4] = ["PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW"];

/// A mesh of a round shape falls short of it by up to this share of its size along an axis.
const SAME_EXTENT: f64 = 0.02;

/// A product's representations, sorted out.
#[derive(Default)]
pub(crate) struct Body<'a> {
    /// The representations of the body, which have one context. A product without a body has none.
    pub parts: Vec<Instance<'a>>,
    pub others: Vec<Instance<'a>>,
    /// One of the others that has a solid shape, if the body has none.
    pub passed_over: Option<Instance<'a>>,
}

/// How well a representation serves as the body. The lowest is the best, and the fields count in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_drawing: bool,
    lacks_label: bool,
    lacks_solid: bool,
    view: View,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum View {
    Model,
    Unstated,
    Other,
}

/// Finds the bodies of one model's products, which may share their shapes and maps.
#[derive(Default)]
pub(crate) struct Bodies<'a> {
    by_shape: HashMap<Handle, Rc<Body<'a>>>,
    has_solid: HashMap<Handle, bool>,
}

impl<'a> Bodies<'a> {
    pub fn of(&mut self, product: Instance<'a>) -> Rc<Body<'a>> {
        let Some(shape) = product.follow("Representation") else { return Rc::default() };
        if let Some(known) = self.by_shape.get(&shape.handle()) {
            return Rc::clone(known);
        }
        let body = Rc::new(self.choose(shape));
        self.by_shape.insert(shape.handle(), Rc::clone(&body));
        body
    }

    fn choose(&mut self, shape: Instance<'a>) -> Body<'a> {
        let mut best: Option<(Rank, Instance<'a>)> = None;
        for representation in shape.follow_all("Representations") {
            if let Some(rank) = self.rank(representation)
                && best.is_none_or(|(best_rank, _)| rank < best_rank)
            {
                best = Some((rank, representation));
            }
        }

        let mut body = Body::default();
        for representation in shape.follow_all("Representations") {
            let is_part = best.is_some_and(|(_, best)| are_siblings(representation, best));
            if is_part && self.rank(representation).is_some() {
                body.parts.push(representation);
            } else {
                body.others.push(representation);
            }
        }

        if best.is_none_or(|(rank, _)| rank.lacks_solid) {
            body.passed_over = body.others.iter().copied().find(|&other| self.has_solid(other, 0));
        }
        body
    }

    /// `None` for a representation that cannot be the body.
    fn rank(&mut self, representation: Instance<'a>) -> Option<Rank> {
        let is_labelled = |label: &str| has_text(representation, "RepresentationIdentifier", label);
        if NEVER_BODY.into_iter().any(is_labelled) {
            return None;
        }

        let context = representation.follow("ContextOfItems");
        let rank = Rank {
            is_drawing: context.is_some_and(is_drawing),
            lacks_label: !is_labelled("Body"),
            lacks_solid: !self.has_solid(representation, 0),
            view: match context.and_then(|context| text(context, "TargetView")) {
                Some(view) if view.eq_ignore_ascii_case("MODEL_VIEW") => View::Model,
                Some(view) if !view.eq_ignore_ascii_case("NOTDEFINED") => View::Other,
                _ => View::Unstated,
            },
        };

        let has_type = |kind: &str| has_text(representation, "RepresentationType", kind);
        let is_symbol = rank.is_drawing || has_type("Curve2D") || has_type("Annotation2D");
        let is_candidate = !rank.lacks_solid || !(rank.lacks_label || is_symbol);
        is_candidate.then_some(rank)
    }

    /// Whether a representation shows a solid item, itself or through mapped items.
    fn has_solid(&mut self, representation: Instance<'a>, depth: usize) -> bool {
        if depth > MAX_MAPPING_DEPTH {
            return false;
        }
        if let Some(&known) = self.has_solid.get(&representation.handle()) {
            return known;
        }
        // Only a cycle comes back to this stand-in.
        self.has_solid.insert(representation.handle(), false);

        let is_found = representation.follow_all("Items").any(|item| match mapped_representation(item) {
            Some(inner) => self.has_solid(inner, depth + 1),
            None => SOLID_ITEMS.iter().any(|entity| item.is_a(entity)),
        });
        self.has_solid.insert(representation.handle(), is_found);
        is_found
    }
}

/// What an IfcMappedItem shows.
pub(crate) fn mapped_representation(item: Instance<'_>) -> Option<Instance<'_>> {
    item.follow("MappingSource")?.follow("MappedRepresentation")
}

/// Whether two parts of a body with these extents are one shape stated twice, such as an extrusion and its mesh.
pub(crate) fn is_same_shape(a: BoundingBox, b: BoundingBox) -> bool {
    let both = a.union(b);
    let is_same_along = |axis: usize| {
        let tolerance = SAME_EXTENT * both.size()[axis] + 1e-9 * both.diagonal();
        (a.min[axis] - b.min[axis]).abs() <= tolerance && (a.max[axis] - b.max[axis]).abs() <= tolerance
    };
    a.is_finite() && b.is_finite() && (0..3).all(is_same_along)
}

/// Whether two representations have one context and one identifier.
fn are_siblings(a: Instance<'_>, b: Instance<'_>) -> bool {
    let [label, other_label] = [a, b].map(|each| text(each, "RepresentationIdentifier").unwrap_or(""));
    a.follow("ContextOfItems") == b.follow("ContextOfItems") && label.eq_ignore_ascii_case(other_label)
}

fn is_drawing(context: Instance<'_>) -> bool {
    let parent = context.follow("ParentContext").unwrap_or(context);
    DRAWING_VIEWS.iter().any(|view| has_text(context, "TargetView", view))
        || integer(parent, "CoordinateSpaceDimension") == Some(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vector;

    fn slab(bottom: f64, top: f64) -> BoundingBox {
        BoundingBox { min: Vector::Z * bottom, max: Vector::new(100.0, 100.0, top) }
    }

    #[test]
    fn extents_are_compared_along_each_axis() {
        assert!(is_same_shape(slab(0.0, 1.0), slab(0.0, 0.99)));
        assert!(is_same_shape(slab(1.0, 1.0), slab(1.0, 1.0)));
        assert!(!is_same_shape(slab(0.0, 0.01), slab(0.01, 0.02)));
        assert!(!is_same_shape(BoundingBox::EMPTY, BoundingBox::EMPTY));
    }
}
